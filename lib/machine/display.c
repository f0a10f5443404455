/* SPDX-License-Identifier: MIT */
/* Looking at a machine's display. */
#include "apple2/firmware.h"
#include "apple2/screen.h"
#include "apple2/window.h"
#include "machine/machine.h"

void prodos_machine_get_row(const struct prodos_machine *machine,
			    unsigned int row, char out[PRODOS_SCREEN_ROW_SIZE])
{
	if (row < PRODOS_SCREEN_ROWS)
		screen_get_row(&machine->apple2, row, out);
	else
		out[0] = '\0';
}

size_t prodos_machine_get_cells(const struct prodos_machine *machine,
				unsigned int row,
				struct prodos_cell out[PRODOS_SCREEN_COLUMNS])
{
	return row < PRODOS_SCREEN_ROWS &&
			       screen_row_is_text(&machine->apple2, row)
		       ? screen_get_cells(&machine->apple2, row, out)
		       : 0;
}

bool prodos_machine_get_cursor(const struct prodos_machine *machine,
			       unsigned int *row, unsigned int *column)
{
	const struct apple2 *m = &machine->apple2;

	*row = peek(m, ZP_ROW);
	*column = peek(m, ZP_WINDOW_LEFT) + text_column(m);
	return m->cpu.pc == ENTRY_KEYIN || m->cpu.pc == ENTRY_PASCAL_READ;
}

void prodos_machine_get_picture(
	const struct prodos_machine *machine,
	uint8_t out[PRODOS_PICTURE_HEIGHT * PRODOS_PICTURE_WIDTH])
{
	screen_draw(&machine->apple2, out);
}

bool prodos_machine_has_drawn(const struct prodos_machine *machine)
{
	return machine->apple2.drawing.is_on &&
	       screen_is_drawn_on(&machine->apple2);
}
