/* SPDX-License-Identifier: MIT */
/* The display as a PNG file. */
#include "run/screenshot.h"

#include "cli.h"

#ifdef HAVE_LIBPNG

#include <png.h>
#include <string.h>

enum {
	COLOUR_COUNT = 16
};

/* Each line is there twice, which gives the screen's proportions. */
bool screenshot_save(const struct prodos_machine *machine, const char *path)
{
	static uint8_t dots[2 * PRODOS_PICTURE_HEIGHT][PRODOS_PICTURE_WIDTH];
	png_image image = { .version = PNG_IMAGE_VERSION,
			    .width = PRODOS_PICTURE_WIDTH,
			    .height = 2 * PRODOS_PICTURE_HEIGHT,
			    .format = PNG_FORMAT_RGB_COLORMAP,
			    .colormap_entries = COLOUR_COUNT };
	uint8_t palette[COLOUR_COUNT][3];

	for (unsigned int i = 0; i < COLOUR_COUNT * 3; i++)
		palette[i / 3][i % 3] =
			(uint8_t)(prodos_picture_colour((uint8_t)(i / 3)) >>
				  (16 - 8 * (i % 3)));
	prodos_machine_get_picture(machine, (uint8_t *)dots);
	for (size_t y = image.height - 1; y > 0; y--)
		memcpy(dots[y], dots[y / 2], sizeof(*dots));
	if (png_image_write_to_file(&image, path, false, dots, 0, palette))
		return true;
	cli_say("%s: %s", path, *image.message ? image.message : "not saved");
	return false;
}

#else

bool screenshot_save(const struct prodos_machine *machine, const char *path)
{
	(void)machine;
	cli_say("%s: this build lacks libpng", path);
	return false;
}

#endif
