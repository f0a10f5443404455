/* SPDX-License-Identifier: MIT */
/*
 * Random operations on the test disk, mirrored in a plain model of its files.
 */
#ifndef TESTS_UNIT_MODEL_H
#define TESTS_UNIT_MODEL_H

#include "disk.h"

enum {
	MODEL_ITEMS = 40,
	/* The aux type of a file that is only there to take up room. */
	FILLER = 0xffff,
};

struct model_fork {
	uint8_t *bytes;
	uint32_t size;
	struct prodos_file *file;
};

struct model_item {
	/* NULL if there is no such item. */
	struct prodos_node *node;
	struct model_item *parent;
	char name[2];
	/* Stored as the aux type, to know it wherever it turns up. */
	uint16_t serial;
	bool is_directory, is_forked;
	/* It has writes that have not been flushed. */
	bool is_dirty;
	/* An operation has been at it since the caller last cleared this. */
	bool is_touched;
	struct model_fork forks[2];
};

enum operation {
	OP_CREATE,
	OP_MKDIR,
	OP_WRITE,
	OP_TRUNCATE,
	OP_MAKE_SPARSE,
	OP_CLOSE,
	OP_TOGGLE_FORK,
	OP_SET_INFO,
	OP_MOVE,
	OP_PUT,
	OP_REMOVE,
	OP_REMOVE_WHILE_OPEN,
	OP_REMOVE_AND_UNDELETE,
	OP_REOPEN,
	OP_COUNT,
};

struct model {
	uint32_t seed, largest_write, largest_offset;
	uint16_t generation;
	struct model_item items[MODEL_ITEMS];

	/*
	 * Of the last step: what it worked on, and what it removed or replaced.
	 */
	enum operation operation;
	struct model_item *subject, fallen;
	bool subject_was_dirty;
	unsigned long refusals_for_room;
};

extern struct model model;

/* Does one random operation, and compares the result with the model's. */
void model_step(void);

void model_close_all(void);
void model_finish(void);

/* Every even byte that is written to an item is this, or zero. */
uint8_t model_tag(uint16_t serial);

bool model_matches(const struct model_item *item, struct prodos_node *node);

/* Compares every item, and that there are no others. */
void model_compare_all(void);

/*
 * The number of rounds that PRODOS_PROOF_SCALE asks for, given the quick one.
 */
unsigned long scaled(unsigned long quick);

#endif
