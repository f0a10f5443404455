/* SPDX-License-Identifier: MIT */
/* A circular list whose links live inside its members. */
#ifndef BASE_LIST_H
#define BASE_LIST_H

#include <stdbool.h>
#include <stddef.h>

struct list {
	struct list *previous, *next;
};

/* A link is always its owner's first member, so the two convert by cast. */
#define list_for_each(link, head)                                   \
	for (struct list * (link) = (head)->next; (link) != (head); \
	     (link) = (link)->next)

static inline void list_init(struct list *head)
{
	head->previous = head;
	head->next = head;
}

static inline bool list_is_empty(const struct list *head)
{
	return head->next == head;
}

static inline void list_append(struct list *head, struct list *link)
{
	link->previous = head->previous;
	link->next = head;
	head->previous->next = link;
	head->previous = link;
}

static inline void list_remove(struct list *link)
{
	link->previous->next = link->next;
	link->next->previous = link->previous;
}

/* Takes out the first member; NULL if there is none. */
static inline struct list *list_pop(struct list *head)
{
	struct list *link = head->next;

	if (link == head)
		return NULL;
	head->next = link->next;
	link->next->previous = head;
	return link;
}

#endif
