/* SPDX-License-Identifier: MIT */
/*
 * Making the nth allocation or system call fail, through the linker's --wrap.
 */
#ifndef TESTS_UNIT_FAULTS_H
#define TESTS_UNIT_FAULTS_H

#include <stdbool.h>
#include <stddef.h>

enum fault {
	FAULT_ALLOCATION,
	FAULT_READ,
	/* Also syncs, renames and changes of length. */
	FAULT_WRITE,
	FAULT_COUNT
};

/* The nth call of that kind from now fails. With 0, none does. */
void faults_begin(enum fault kind, unsigned long nth);

struct fault_report {
	bool has_struck;
	/* Allocations and descriptors still held. */
	size_t leaks;
};

struct fault_report faults_end(void);

#endif
