/* SPDX-License-Identifier: MIT */
/* The table of problems, and putting one to the caller. */
#include <stdarg.h>
#include <stdio.h>

#include "base/name.h"
#include "check/checker.h"

#define SAFE(name, message, remedy) \
	[PRODOS_PROBLEM_##name] = { message, remedy, true }
#define RISKY(name, message, remedy) \
	[PRODOS_PROBLEM_##name] = { message, remedy, false }

static const struct {
	const char *message, *remedy;
	bool is_safe;
} problems[] = {
	RISKY(VOLUME_SIZE, "the volume's size is wrong",
	      "use the size of the image"),
	RISKY(BITMAP_POINTER, "the bitmap is not where the header says",
	      "rebuild it"),
	SAFE(FREE_PAST_END, "blocks past the volume's end are marked free",
	     "mark them as used"),
	SAFE(USED_BUT_FREE, "in use, but marked free", "mark it as used"),
	SAFE(LEAKED_EMPTY, "leaked: empty and in no file, but marked as used",
	     "free them"),
	RISKY(LEAKED, "leaked: in no file, but marked as used", "free them"),
	SAFE(LOST_BLOCKS, "leaked, and may be what a damaged file has lost",
	     "save them as FOUND.BLOCKS"),
	RISKY(CROSS_LINK, "cross-linked", "give this file its own copy"),
	RISKY(OUT_OF_RANGE, "pointer is outside the volume", "make it a hole"),
	SAFE(SPARSE_FIRST_BLOCK,
	     "the first block is a hole, which ProDOS mishandles",
	     "store a block of zeros"),
	RISKY(STORAGE_TYPE, "the storage type is wrong",
	      "infer it from the file's size"),
	SAFE(BLOCK_COUNT, "the block count or length is wrong", "correct it"),
	SAFE(FILE_COUNT, "the file count is wrong", "correct it"),
	SAFE(HEADER_POINTER, "the header pointer is wrong", "correct it"),
	SAFE(PARENT_POINTER, "the parent pointer is wrong", "correct it"),
	SAFE(BAD_HEADER, "the directory's header is malformed", "rebuild it"),
	SAFE(BACK_LINK, "the directory's back link is wrong", "correct it"),
	RISKY(STRAY_LINK, "the link to this block of the directory is wrong",
	      "restore it"),
	RISKY(BAD_LINK, "the directory's next link loops or leads astray",
	      "end the directory here"),
	RISKY(DIRECTORY_LOOP,
	      "leads to a directory that is elsewhere in the tree",
	      "remove this entry"),
	RISKY(NO_DIRECTORY, "leads to no directory", "remove this entry"),
	RISKY(LOST_DIRECTORY, "a directory with files in it has no entry",
	      "give it one"),
	SAFE(HALF_MOVED,
	     "has a second entry, as a move that was cut short leaves",
	     "remove this one"),
	SAFE(DUPLICATE_NAME, "another file has the same name",
	     "rename this one"),
	RISKY(ILLEGAL_NAME, "the name is not legal", "rename it"),
	RISKY(MISSING_BLOCKS, "lies past the end of the image",
	      "fill the image out with zeros"),
	RISKY(UNREADABLE, "cannot be read", NULL),
	RISKY(PASCAL_AREA,
	      "the Pascal area overlaps a directory or the volume's end", NULL),
	RISKY(NO_ROOM,
	      "there is no room for the repair; 'prodos get' can still copy the files",
	      NULL),
};

_Static_assert(ARRAY_SIZE(problems) <= 32, "an item has a bit for each kind");

static char *prepend(char *start, const struct entry *entry)
{
	char name[PRODOS_SHOWN_NAME_SIZE];
	size_t length;

	name_show(name, entry->name, entry->name_length, entry->version);
	length = strlen(name);
	memcpy(start - length, name, length);
	start -= length + 1;
	*start = '/';
	return start;
}

/* Returns where in @room the path starts. A long one loses its middle. */
static const char *make_path(const struct checker *c, const struct item *item,
			     char room[PRODOS_PATH_SIZE])
{
	enum {
		MOST_NAMES = 8
	};
	char *start = room + PRODOS_PATH_SIZE - 1;
	struct entry entry;

	*start = '\0';
	for (int names = 0; item && names < MOST_NAMES; names++) {
		entry = item_entry(c, item);
		start = prepend(start, &entry);
		item = item->parent->item;
	}
	if (item)
		start = prepend(start, &(struct entry){ .name = "...",
							.name_length = 3 });
	volume_header_decode(&entry, held_block(c, ROOT_KEY_BLOCK)->raw +
					     DIRECTORY_ENTRIES);
	return prepend(start, &entry);
}

static bool frees_blocks(enum prodos_problem_kind kind)
{
	return kind == PRODOS_PROBLEM_LEAKED_EMPTY ||
	       kind == PRODOS_PROBLEM_LEAKED;
}

bool ask(struct checker *c, enum prodos_problem_kind kind,
	 const struct item *item, uint32_t block, const char *detail, ...)
{
	char path[PRODOS_PATH_SIZE], message[PRODOS_PATH_SIZE];
	struct prodos_problem problem = {
		.kind = kind,
		.block = block,
		.message = message,
		.remedy = c->is_incomplete && frees_blocks(kind)
				  ? NULL
				  : problems[kind].remedy,
		/* Writing the bitmap would then change a file. */
		.is_safe = problems[kind].is_safe && !c->bitmap_is_shared,
	};
	va_list arguments;
	int length;

	c->result.found++;
	if (c->error || !c->options.decide)
		return false;
	problem.path = make_path(c, item, path);
	length = snprintf(message, sizeof(message), "%s%s",
			  problems[kind].message, detail ? " " : "");
	va_start(arguments, detail);
	if (detail)
		vsnprintf(message + length, sizeof(message) - (size_t)length,
			  detail, arguments);
	va_end(arguments);
	if (!c->options.decide(c->options.context, &problem) || !problem.remedy)
		return false;
	c->result.repaired++;
	return true;
}

bool ask_once(struct checker *c, enum prodos_problem_kind kind,
	      struct item *item, uint32_t block)
{
	const struct item *other =
		kind == PRODOS_PROBLEM_CROSS_LINK ? user_of(c, block) : item;
	uint32_t bit = 1U << kind;
	char path[PRODOS_PATH_SIZE];

	if (!(item->asked & bit) &&
	    (other == item || (other && other->is_skipped)
		     ? ask(c, kind, item, block, NULL)
		     : ask(c, kind, item, block, "with %s",
			   make_path(c, other, path))))
		item->accepted |= bit;
	item->asked |= bit;
	return item->accepted & bit;
}

void report_unreadable(struct checker *c, struct item *item, uint32_t block)
{
	if (item)
		ask_once(c, PRODOS_PROBLEM_UNREADABLE, item, block);
	else
		ask(c, PRODOS_PROBLEM_UNREADABLE, NULL, block, NULL);
}
