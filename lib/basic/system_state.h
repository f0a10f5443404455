/* SPDX-License-Identifier: MIT */
/* What BASIC.SYSTEM keeps outside its global page. */
#ifndef BASIC_SYSTEM_STATE_H
#define BASIC_SYSTEM_STATE_H

#include <prodos/mli.h>

enum {
	PATH_SIZE = PRODOS_MLI_MAX_PATH + 1,
	CATALOG_WIDTH = 79,
};

enum verdict {
	COMMAND_TAKEN,
	COMMAND_UNKNOWN,
	/* RUN with no file, which is Applesoft's after all. */
	COMMAND_PLAIN_RUN,
};

/* A directory that is being read as lines of text. */
struct catalog {
	uint8_t ref;
	enum {
		CATALOG_TITLE,
		CATALOG_HEADINGS,
		CATALOG_GAP,
		CATALOG_ENTRIES,
		CATALOG_TOTALS,
		CATALOG_DONE,
	} stage;
	/* Negative for files of any type. */
	int wanted_type;
	uint16_t total_blocks, used_blocks;
	uint32_t slot;
	uint8_t block[PRODOS_BLOCK_SIZE];
};

struct text_file {
	/* As it was given, which is how later commands must give it. */
	char name[PATH_SIZE];
	uint8_t ref, buffer_page;
	uint16_t record_length;
	bool is_exec, is_directory;
	struct catalog catalog;
};

struct system {
	bool is_active, is_in_mli;
	enum verdict verdict;

	/* The next character is a PRINT's first, so it may start a command. */
	bool is_at_print_start;
	bool is_collecting;
	/* The next Return is lost, or the one before the next prompt. */
	bool drops_return, skips_blank_line;
	/* A key that came from a file, whose echo is not to be seen; else 0. */
	uint8_t hidden_echo;
	size_t collected, unwritten;

	/* The command's file, as it was given. */
	char name[PATH_SIZE];
	struct text_file files[PRODOS_MLI_MAX_OPEN];
	size_t file_count;
	/* The file that READ or WRITE has chosen. */
	uint8_t active_ref;
	/* A line of a directory, or the prefix, that input is taken from. */
	char line[CATALOG_WIDTH + 2];
	size_t line_taken;

	struct catalog catalog;
	int catalog_width;
};

#endif
