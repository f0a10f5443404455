/* SPDX-License-Identifier: MIT */
/* One line for each call: NAME(arguments) = result, and what it gave back. */
#include "base/text.h"
#include "mli/calls.h"

static void add_path(struct text *text, const char *path)
{
	text_add(text, "\"");
	for (; *path; path++) {
		int c = *path & 0x7f;

		if (c < ' ' || c > '~' || c == '"' || c == '\\')
			text_add(text, "\\x%02X", c);
		else
			text_add(text, "%c", c);
	}
	text_add(text, "\"");
}

static void add_value(struct text *text, const struct parameter *parameter,
		      uint32_t value)
{
	if (parameter->flags & PARAMETER_DECIMAL)
		text_add(text, "%s=%lu", parameter->name, (unsigned long)value);
	else
		text_add(text, "%s=$%0*lX", parameter->name,
			 2 * parameter->size, (unsigned long)value);
}

static void add_arguments(struct text *text, const struct call *call,
			  const struct request *request)
{
	const char *separator = "";

	for (size_t i = 0; call->parameters[i].name; i++) {
		if (call->parameters[i].flags & PARAMETER_RESULT)
			continue;
		text_add(text, "%s", separator);
		separator = ", ";
		if (call->parameters[i].flags & PARAMETER_PATH)
			add_path(text, request->paths[i]);
		else
			add_value(text, &call->parameters[i],
				  request->values[i]);
	}
}

static void add_results(struct text *text, const struct call *call,
			const struct request *request, unsigned int wanted)
{
	for (size_t i = 0; call->parameters[i].name; i++) {
		if (call->parameters[i].flags & wanted) {
			text_add(text, " ");
			add_value(text, &call->parameters[i],
				  request->values[i]);
		}
	}
}

void trace_call(const struct prodos_log *log, uint16_t number,
		const struct call *call, const struct request *request,
		uint8_t result)
{
	char line[512];
	struct text text = text_start(line, sizeof(line));

	if (call)
		text_add(&text, "%s(", call->name);
	else
		text_add(&text, "$%02X(", number);
	if (call && request)
		add_arguments(&text, call, request);
	text_add(&text, ") = $%02X", result);
	if (call && request)
		add_results(&text, call, request,
			    result ? PARAMETER_COUNTED : PARAMETER_RESULT);
	if (request && !result &&
	    (request->answer[0] || number == PRODOS_CALL_GET_PREFIX)) {
		text_add(&text, " path=");
		add_path(&text, request->answer);
	}
	if (result)
		text_add(&text, " (%s)", prodos_strerror(result));
	log->line(log->context, line);
}
