/* SPDX-License-Identifier: MIT */
/*
 * Counts the lines and bytes of files, as an ordinary cc65 program.
 *
 *     cl65 -t apple2enh -O -o COUNT count.c
 *     prodos-run --status cc65 COUNT HELLO.TXT
 */
#include <stdio.h>
#include <stdlib.h>

static int count(const char *path)
{
	unsigned long lines = 0, bytes = 0;
	FILE *file = fopen(path, "rb");
	int c;

	if (!file) {
		perror(path);
		return EXIT_FAILURE;
	}
	while ((c = fgetc(file)) != EOF) {
		bytes++;
		lines += (c & 0x7f) == '\r' || c == '\n';
	}
	fclose(file);
	printf("%s: %lu lines, %lu bytes\n", path, lines, bytes);
	return EXIT_SUCCESS;
}

int main(int argc, char *argv[])
{
	int i, status = EXIT_SUCCESS;

	for (i = 1; i < argc; i++)
		status |= count(argv[i]);
	return status;
}
