/* SPDX-License-Identifier: MIT */
/* Directory blocks that nothing points to, known by their own back pointers. */
#ifndef CHECK_STRAYS_H
#define CHECK_STRAYS_H

#include "check/checker.h"

struct strays {
	bool is_scanned;
	/* With none there are no strays, and no tables of them. */
	bool has_leaks;
	/* By block: the stray that says it comes next. */
	uint16_t *successors;
	/* By slot: the stray header that says its entry is there. */
	uint16_t *children;
	/* Stray headers with files under them, and their other blocks. */
	uint8_t headers[BLOCK_SET_SIZE], others[BLOCK_SET_SIZE];
};

enum likeness {
	NOT_A_DIRECTORY,
	/* No slot is live, so it could be anything. */
	EMPTY_DIRECTORY,
	FILLED_DIRECTORY,
};

/* Whether the entries from @first_slot on belong to the directory at @key. */
enum likeness judge_entries(const uint8_t *raw, uint32_t first_slot,
			    uint32_t key);

bool has_subdirectory_header(const uint8_t *raw);

/* The slot, counted over all blocks, where a header says that its entry is. */
uint32_t header_parent_slot(const uint8_t *raw);

/* Both give 0 for none. The first call fills in @strays. */
uint16_t stray_successor(struct checker *c, struct strays *strays,
			 uint32_t block, uint32_t key);
uint16_t stray_child(struct checker *c, struct strays *strays,
		     const struct item *item);

#endif
