/* SPDX-License-Identifier: MIT */
/* prodos attr: attributes as KEY=VALUE, in the forms that a mount uses. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "verbs/command.h"

static void print_attributes(struct prodos_node *node,
			     const struct prodos_stat *status, bool names_it)
{
	const struct prodos_attributes *attributes = &status->attributes;
	char path[PRODOS_PATH_SIZE], created[PRODOS_DATE_TEXT_SIZE],
		modified[PRODOS_DATE_TEXT_SIZE];

	prodos_node_path(node, path);
	prodos_date_format(attributes->created, created);
	prodos_date_format(attributes->modified, modified);
	if (names_it)
		printf("# %s\n", path);
	if (status->id == 0)
		printf("volume_name=%s\n", status->name);
	printf("file_type=%02X\naux_type=%04X\naccess=%02X\ncreated=%s\nmodified=%s\n",
	       attributes->file_type, attributes->aux_type, attributes->access,
	       created, modified);
}

static bool has_key(const char *setting, const char *key)
{
	return strncmp(setting, key, strlen(key)) == 0 &&
	       setting[strlen(key)] == '=';
}

static int apply(const char *setting, struct prodos_stat *status)
{
	struct prodos_attributes *attributes = &status->attributes;
	const char *value =
		strchr(setting, '=') ? strchr(setting, '=') + 1 : "";
	uint16_t access = attributes->access;
	int err;

	if (has_key(setting, "file_type") || has_key(setting, "type"))
		return prodos_file_type_parse(value, &attributes->file_type);
	if (has_key(setting, "aux_type") || has_key(setting, "aux"))
		return prodos_hex_parse(value, UINT16_MAX,
					&attributes->aux_type);
	if (has_key(setting, "created"))
		return prodos_date_parse(value, &attributes->created);
	if (has_key(setting, "modified"))
		return prodos_date_parse(value, &attributes->modified);
	if (has_key(setting, "volume_name") && status->id == 0) {
		snprintf(status->name, sizeof(status->name), "%s", value);
		return prodos_name_check(value);
	}
	err = has_key(setting, "access")
		      ? prodos_hex_parse(value, UINT8_MAX, &access)
		      : PRODOS_ERR_NO_ATTRIBUTE;
	attributes->access = (uint8_t)access;
	return err;
}

static int change(const struct command *command, struct prodos_node *node,
		  struct prodos_stat *status)
{
	struct prodos_stat before = *status;
	int err;

	for (int i = 1; i < command->operand_count; i++) {
		err = apply(command->operands[i], status);
		if (err) {
			cli_usage_error("%s: %s", command->operands[i],
					prodos_strerror(err));
			return EXIT_USAGE;
		}
	}
	err = prodos_node_set_attributes(node, &status->attributes);
	if (!err && strcmp(before.name, status->name) != 0)
		err = prodos_node_move(node, NULL, status->name, 0);
	return report_node(command, node, err);
}

int run_attr(struct command *command)
{
	struct prodos_node_list nodes = { 0 };
	int result = match_operands(command, 1, &nodes);

	for (size_t i = 0; i < nodes.count && result == EXIT_SUCCESS; i++) {
		struct prodos_stat status;
		int err = prodos_node_stat(nodes.nodes[i], &status);

		if (err)
			result = report_node(command, nodes.nodes[i], err);
		else if (command->operand_count > 1)
			result = change(command, nodes.nodes[i], &status);
		else
			print_attributes(nodes.nodes[i], &status,
					 nodes.count > 1);
	}
	prodos_node_list_clear(&nodes);
	return result;
}
