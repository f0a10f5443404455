/* SPDX-License-Identifier: MIT */
/* Reading statements, and showing and checking their results. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef HAVE_LIBEDIT
#include <editline/readline.h>
#endif

#include "exercise/exercise.h"

#define PROMPT "mli> "

static void read_memory(void *ram, uint16_t address, void *data, size_t size)
{
	memcpy(data, (uint8_t *)ram + address, size);
}

static void write_memory(void *ram, uint16_t address, const void *data,
			 size_t size)
{
	memcpy((uint8_t *)ram + address, data, size);
}

static void warn(void *context, const char *text)
{
	(void)context;
	cli_say("%s", text);
}

/* Windows has no getline(). */
static char *read_plain_line(void)
{
	size_t length = 0, capacity = 0;
	char *line = NULL;

	for (int c = 0; c != '\n' && (c = getchar()) != EOF;) {
		if (length + 2 > capacity) {
			char *larger =
				realloc(line, capacity = 2 * capacity + 80);

			if (!larger) {
				free(line);
				return NULL;
			}
			line = larger;
		}
		line[length++] = (char)c;
		line[length] = '\0';
	}
	return line;
}

/* The caller frees it. NULL at the end. */
static char *read_line(bool is_interactive)
{
#ifdef HAVE_LIBEDIT
	if (is_interactive) {
		char *line = readline(PROMPT);

		if (line && *line)
			add_history(line);
		return line;
	}
#else
	if (is_interactive)
		fputs(PROMPT, stdout);
#endif
	fflush(stdout);
	return read_plain_line();
}

/* Cuts off "=> RESULT", and returns that part; NULL if there is none. */
static const char *split_expectation(char *line)
{
	char *arrow = strstr(line, " =>");

	if (!arrow)
		return NULL;
	*arrow = '\0';
	arrow += 3 + strspn(arrow + 3, " ");
	for (size_t end = strlen(arrow);
	     end && strchr(" \t\r\n", arrow[end - 1]); end--)
		arrow[end - 1] = '\0';
	return arrow;
}

static void show_result(const struct session *session,
			const struct statement *s, bool is_call,
			bool is_interactive)
{
	int code = is_call ? (int)strtol(s->result, NULL, 16) : 0;

	if (code && is_interactive)
		printf("%s  (%s)\n", s->result, prodos_strerror(code));
	else if (s->result[0])
		puts(s->result);
	if (is_interactive)
		dump_memory(session, session->shown_address,
			    session->shown_size);
}

static int read_statements(struct session *session)
{
	bool is_interactive = isatty(STDIN_FILENO), goes_on = true;
	int status = EXIT_SUCCESS;
	char *line;

	for (unsigned long number = 1;
	     goes_on && (line = read_line(is_interactive)); number++) {
		const char *expected = split_expectation(line);
		struct statement s;

		statement_parse(&s, line);
		session->shown_size = 0;
		goes_on = !s.count || strcmp(s.words[0], "quit") != 0;
		if (s.count && strcmp(s.words[0], "image") == 0) {
			cli_say("line %lu: the final image is not checked here",
				number);
		} else if (goes_on && s.count && s.words[0][0] != '#') {
			bool is_call = perform_call(session, &s);

			if (!is_call)
				perform_directive(session, &s);
			show_result(session, &s, is_call, is_interactive);
			if (expected && strcmp(expected, s.result) != 0)
				statement_fail(&s, "expected", expected);
			fflush(stdout);
			if (s.fault[0])
				cli_say("line %lu: %s", number, s.fault);
			if (s.fault[0] && !is_interactive)
				status = EXIT_FAILURE;
		}
		free(line);
	}
	return status;
}

/* From slot 6 down, drive 1 and then drive 2. */
static int attach_images(struct session *session, char *const *paths, int count,
			 unsigned int partition)
{
	const struct prodos_image_options options = {
		.flags = PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK |
			 PRODOS_IMAGE_ANY_CONTENT,
		.partition = partition,
		.warnings.line = warn,
	};

	for (int i = 0; i < count; i++) {
		uint8_t unit = PRODOS_UNIT(6 - i / 2, 1 + i % 2);
		struct prodos_image **image = &session->disks[unit >> 4].image;
		int err = prodos_image_open(paths[i], &options, image);

		if (!err)
			err = prodos_mli_attach_device(
				session->mli, unit, prodos_image_device(*image),
				0);
		if (err) {
			cli_say("%s: %s", paths[i], prodos_strerror(err));
			return EXIT_FAILURE;
		}
	}
	return EXIT_SUCCESS;
}

static int finish(struct session *session)
{
	int err = prodos_mli_quit(session->mli);

	prodos_p16_free(session->p16);
	prodos_mli_free(session->mli);
	for (size_t i = 0; i < sizeof(session->disks) / sizeof(*session->disks);
	     i++) {
		int commit_err =
			session->disks[i].image
				? prodos_image_commit(session->disks[i].image)
				: 0;

		err = err ? err : commit_err;
		prodos_image_close(session->disks[i].image);
		prodos_device_close(session->disks[i].dev);
		free(session->disks[i].bytes);
	}
	if (err)
		cli_say("closing the disks: %s", prodos_strerror(err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

int exercise(char *const *images, int count, unsigned int partition)
{
	static struct session session;
	int status,
		err = prodos_mli_new(
			&(struct prodos_mli_options){ .warnings.line = warn },
			&session.mli);

	if (err) {
		cli_say("%s", prodos_strerror(err));
		return EXIT_FAILURE;
	}
	session.memory = (struct prodos_memory){ read_memory, write_memory,
						 session.ram };
	status = attach_images(&session, images, count, partition);
	prodos_mli_write_globals(session.mli, &session.memory);
	if (status == EXIT_SUCCESS)
		status = read_statements(&session);
	return status | finish(&session);
}
