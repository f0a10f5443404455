/* SPDX-License-Identifier: MIT */
/* Compiled by cc65, and so short that running it is all start-up. */
#include <stdio.h>

int main(void)
{
	puts("Hello, world");
	return 0;
}
