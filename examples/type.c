/* SPDX-License-Identifier: MIT */
/* Prints a text file a line at a time, with the calls of <prodos/mli.h>. */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/image.h>
#include <prodos/mli.h>

#define UNIT PRODOS_UNIT(6, 1)

static int set_prefix_to_volume(struct prodos_mli *mli)
{
	uint8_t record[PRODOS_MLI_RECORD_SIZE];
	char path[PRODOS_MLI_PREFIX_SIZE];
	int err = prodos_mli_on_line(mli, UNIT, record);

	if (err)
		return err;
	snprintf(path, sizeof(path), "/%.*s", record[0] & 0x0f,
		 (const char *)record + 1);
	return prodos_mli_set_prefix(mli, path);
}

static int print_lines(struct prodos_mli *mli, const char *path)
{
	uint8_t line[256], ref;
	size_t length;
	int err = prodos_mli_open(mli, path, &ref);

	if (err)
		return err;
	/* Lines end in Return, with or without the high bit. */
	prodos_mli_newline(mli, ref, 0x7f, '\r');
	while ((err = prodos_mli_read(mli, ref, line, sizeof(line), &length)) ==
	       0) {
		for (size_t i = 0; i < length; i++) {
			int c = line[i] & 0x7f;

			if (c == '\r' || c == '\n')
				putchar('\n');
			else if (c >= ' ' && c <= '~')
				putchar(c);
		}
	}
	prodos_mli_close(mli, ref);
	return err == PRODOS_ERR_END_OF_FILE ? 0 : err;
}

int main(int argc, char *argv[])
{
	struct prodos_image *image = NULL;
	struct prodos_mli *mli = NULL;
	int err;

	if (argc != 3) {
		fputs("usage: type IMAGE PATH\n", stderr);
		return EXIT_FAILURE;
	}
	err = prodos_image_open(argv[1], NULL, &image);
	if (!err)
		err = prodos_mli_new(NULL, &mli);
	if (!err)
		err = prodos_mli_attach_device(mli, UNIT,
					       prodos_image_device(image), 0);
	if (!err)
		err = set_prefix_to_volume(mli);
	if (!err)
		err = print_lines(mli, argv[2]);
	prodos_mli_free(mli);
	prodos_image_close(image);
	if (err)
		fprintf(stderr, "type: %s: %s: %s\n", argv[1], argv[2],
			prodos_strerror(err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
