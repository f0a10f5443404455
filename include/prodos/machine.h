/* SPDX-License-Identifier: MIT */
/*
 * An Apple II that runs ProDOS programs, with no Apple ROM or kernel.
 *
 * It is a 128K enhanced IIe with Applesoft. For a ProDOS 16 program it gains a
 * 65816 and 16 MB, and is a IIgs in text mode. Attach disks, load one program,
 * run it, and read the result.
 */
#ifndef PRODOS_MACHINE_H
#define PRODOS_MACHINE_H

#include <prodos/mli.h>

PRODOS_BEGIN_DECLS

struct prodos_machine;

/* A key is an ASCII code, perhaps with Apple keys held down. */
enum prodos_key {
	/* There will be no more keys. */
	PRODOS_KEY_END = -1,
	/* There is none yet; prodos_machine_run() returns and can go on. */
	PRODOS_KEY_NONE = -2,

	PRODOS_KEY_LEFT = 0x08,
	PRODOS_KEY_DOWN = 0x0a,
	PRODOS_KEY_UP = 0x0b,
	PRODOS_KEY_RETURN = 0x0d,
	PRODOS_KEY_RIGHT = 0x15,
	PRODOS_KEY_ESCAPE = 0x1b,
	PRODOS_KEY_OPEN_APPLE = 0x100,
	PRODOS_KEY_CLOSED_APPLE = 0x200,
};

/**
 * struct prodos_console - The user's side of the machine. Either may be NULL.
 * @write: Gets what reaches the screen's character routine: printable ASCII,
 * and '\n' for Return.
 * @read_key: Asked only when the program waits for a key.
 */
struct prodos_console {
	void (*write)(void *context, char character);
	int (*read_key)(void *context);
	void *context;
	void *reserved[4];
};

struct prodos_machine_options {
	struct prodos_console console;
	/* With no clock, the machine has none. */
	struct prodos_clock clock;
	struct prodos_log warnings;
	/* As for &prodos_mli_options. */
	struct prodos_log trace;
	/* 0 for no limit. Cycles spent waiting for a key do not count. */
	uint64_t max_cycles;
	/* The enum prodos_attach_flags for every drive. */
	unsigned int attach_flags;
	/* Allows prodos_machine_has_drawn(), at some cost to printing. */
	bool watches_for_drawing;
	void *reserved[8];
};

/** prodos_machine_new() - Make a machine. @options may be NULL. */
PRODOS_API int prodos_machine_new(const struct prodos_machine_options *options,
				  struct prodos_machine **out);

/** prodos_machine_free() - Close every file, and release. NULL is allowed. */
PRODOS_API void prodos_machine_free(struct prodos_machine *machine);

/**
 * prodos_machine_attach_device() - As prodos_mli_attach_device(). Attach
 * everything before loading the program.
 */
PRODOS_API int prodos_machine_attach_device(struct prodos_machine *machine,
					    uint8_t unit,
					    struct prodos_device *dev);

/** prodos_machine_attach_directory() - As prodos_mli_attach_directory(). */
PRODOS_API int prodos_machine_attach_directory(struct prodos_machine *machine,
					       uint8_t unit, const char *name,
					       const char *path);

/**
 * prodos_machine_attach_image() - Attach an image file, formatted or not.
 * @partition: As for &prodos_image_options.
 */
PRODOS_API int prodos_machine_attach_image(struct prodos_machine *machine,
					   uint8_t unit, const char *path,
					   unsigned int partition);

/* Where the volume that holds the program goes. */
#define PRODOS_BOOT_UNIT PRODOS_UNIT(7, 1)

struct prodos_launch {
	/* Given as the start-up path at $2006, and as a command line. */
	const char *const *arguments;
	size_t argument_count;
	/* If not 0, these overrule the file's own. An address implies BIN. */
	uint8_t file_type;
	uint16_t load_address;
	/* Of the program's image; as for &prodos_image_options. */
	unsigned int partition;
	void *reserved[4];
};

/**
 * prodos_machine_load() - Load a SYS, BIN, BAS, S16 or EXE program, and attach
 * its volume as PRODOS_BOOT_UNIT. The prefix is the program's directory.
 * @program: A host file (raw, AppleSingle or NAPS), whose volume is the mount
 * that it is in, or else its directory as /HOST; or "IMAGE:PATH"; or an image.
 * Text is tokenised as Applesoft if it is named *.bas or starts with "#!".
 * @launch: May be NULL.
 */
PRODOS_API int prodos_machine_load(struct prodos_machine *machine,
				   const char *program,
				   const struct prodos_launch *launch);

/**
 * prodos_machine_load_attached() - Load from what is in PRODOS_BOOT_UNIT.
 * @path: From its root, or a full path. NULL picks as ProDOS does: an S16 file
 * SYSTEM/START, or the first SYS file named *.SYSTEM or S16 named *.SYS16.
 */
PRODOS_API int prodos_machine_load_attached(struct prodos_machine *machine,
					    const char *path,
					    const struct prodos_launch *launch);

/**
 * prodos_machine_start_basic() - In place of loading a program, start at
 * BASIC's prompt. The prefix is the first volume attached; with none, the
 * current directory is attached as PRODOS_BOOT_UNIT.
 */
PRODOS_API int prodos_machine_start_basic(struct prodos_machine *machine);

/**
 * prodos_machine_boot() - In place of loading a program, start drive 1 of the
 * highest slot that has a disk, from its own boot block.
 * @image: If not NULL, first attached as PRODOS_BOOT_UNIT.
 */
PRODOS_API int prodos_machine_boot(struct prodos_machine *machine,
				   const char *image, unsigned int partition);

/**
 * prodos_machine_use_rom() - Before loading, replace our firmware with a IIe's
 * ROM: 16K for $C000-$FFFF, or 32K that ends with that.
 */
PRODOS_API int prodos_machine_use_rom(struct prodos_machine *machine,
				      const void *rom, size_t size);

enum prodos_machine_state {
	/* The first two can be run on from. */
	PRODOS_MACHINE_RUNNING,
	PRODOS_MACHINE_WAITING_FOR_KEY,
	/* By QUIT, by returning, or by the end of input at BASIC's prompt. */
	PRODOS_MACHINE_EXITED,
	PRODOS_MACHINE_INPUT_ENDED,
	PRODOS_MACHINE_OUT_OF_CYCLES,
	PRODOS_MACHINE_CRASHED,
	/* A BASIC program that was loaded has stopped at an untrapped error. */
	PRODOS_MACHINE_BASIC_ERROR,
};

/** prodos_machine_run() - Run for about @cycles, or until the state changes. */
PRODOS_API enum prodos_machine_state
prodos_machine_run(struct prodos_machine *machine, uint64_t cycles);

/**
 * prodos_machine_close_files() - Close what the program has left open, and
 * commit the images that the machine opened.
 */
PRODOS_API int prodos_machine_close_files(struct prodos_machine *machine);

/* Of a 65816, these are the low parts. */
struct prodos_registers {
	uint16_t pc;
	uint8_t a, x, y, s, p;
	void *reserved[2];
};

/**
 * prodos_machine_get_registers() - The registers, as the last run left them.
 */
PRODOS_API void
prodos_machine_get_registers(const struct prodos_machine *machine,
			     struct prodos_registers *out);

/** prodos_machine_cycles() - How long it has run, less waiting for keys. */
PRODOS_API uint64_t prodos_machine_cycles(const struct prodos_machine *machine);

/** prodos_machine_peek() - Read memory as it is mapped, touching no switch. */
PRODOS_API uint8_t prodos_machine_peek(const struct prodos_machine *machine,
				       uint16_t address);

/**
 * prodos_machine_cc65_status() - What a cc65 program gave to exit() or
 * returned from main(); -1 if it has done neither.
 */
PRODOS_API int prodos_machine_cc65_status(const struct prodos_machine *machine);

/**
 * prodos_machine_shell_status() - The word that an EXE program left in A, if
 * the run ended with one; or else -1.
 */
PRODOS_API int
prodos_machine_shell_status(const struct prodos_machine *machine);

#define PRODOS_SCREEN_ROWS 24
#define PRODOS_SCREEN_COLUMNS 80
#define PRODOS_SCREEN_ROW_SIZE (PRODOS_SCREEN_COLUMNS + 1)

/**
 * prodos_machine_get_row() - A row of the text screen, less trailing blanks.
 */
PRODOS_API void prodos_machine_get_row(const struct prodos_machine *machine,
				       unsigned int row,
				       char out[PRODOS_SCREEN_ROW_SIZE]);

struct prodos_cell {
	/* From $20 to $7F; for MouseText, from $40 to $5F. */
	uint8_t character;
	bool is_inverse;
	bool is_mouse_text;
};

/**
 * prodos_machine_get_cells() - A row's 40 or 80 cells; none if it shows
 * graphics.
 */
PRODOS_API size_t
prodos_machine_get_cells(const struct prodos_machine *machine, unsigned int row,
			 struct prodos_cell out[PRODOS_SCREEN_COLUMNS]);

/**
 * prodos_machine_get_cursor() - Whether the firmware is waiting for a key, and
 * where.
 */
PRODOS_API bool prodos_machine_get_cursor(const struct prodos_machine *machine,
					  unsigned int *row,
					  unsigned int *column);

#define PRODOS_PICTURE_WIDTH 560
#define PRODOS_PICTURE_HEIGHT 192

/**
 * prodos_machine_get_picture() - The display, row by row, as colours from 0 to
 * 15.
 */
PRODOS_API void prodos_machine_get_picture(
	const struct prodos_machine *machine,
	uint8_t out[PRODOS_PICTURE_HEIGHT * PRODOS_PICTURE_WIDTH]);

/** prodos_picture_colour() - One of those colours, as 0xRRGGBB. */
PRODOS_API uint32_t prodos_picture_colour(uint8_t index);

/**
 * prodos_machine_has_drawn() - Whether the display is more than what was
 * printed.
 */
PRODOS_API bool prodos_machine_has_drawn(const struct prodos_machine *machine);

/**
 * prodos_machine_is_in_basic() - Whether BASIC is at its prompt or running a
 * program, so that Control-C means something to it.
 */
PRODOS_API bool
prodos_machine_is_in_basic(const struct prodos_machine *machine);

/**
 * prodos_machine_press() - Give a key that the program has not waited for, as a
 * person would. Returns false, and does nothing, while an earlier one is
 * unread.
 */
PRODOS_API bool prodos_machine_press(struct prodos_machine *machine, int key);

/**
 * prodos_machine_report() - Give the cause of any crash, the registers and the
 * last instructions, a line at a time.
 */
PRODOS_API void prodos_machine_report(const struct prodos_machine *machine,
				      const struct prodos_log *log);

PRODOS_END_DECLS

#endif
