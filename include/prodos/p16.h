/* SPDX-License-Identifier: MIT */
/*
 * ProDOS 16: its calls, as released, and a look inside its load files.
 *
 * The calls work on the drives, open files and level of an MLI, by the same
 * rules as its own. Each is a typed function here, and prodos_p16_dispatch()
 * serves them to an emulated machine. A call returns 0 or a ProDOS error code,
 * always below $100.
 *
 * A path is full ("/VOL/A"), or starts with a prefix's number ("1/A"), with "*"
 * for the boot volume or with a device (".D1/A"), or else follows prefix 0.
 */
#ifndef PRODOS_P16_H
#define PRODOS_P16_H

#include <prodos/mli.h>

PRODOS_BEGIN_DECLS

struct prodos_p16;

#define PRODOS_P16_PREFIXES 8
#define PRODOS_P16_HANDLERS 16
/* The longest path, once its prefix is in it, and a terminator. */
#define PRODOS_P16_PATH_SIZE 130
/* A name between two slashes, and a terminator. */
#define PRODOS_P16_NAME_SIZE 18
/* What GET_VERSION gives: 1.6. */
#define PRODOS_P16_VERSION 0x0106
/* The only file system ID there is: ProDOS. */
#define PRODOS_P16_FILE_SYSTEM 1

enum prodos_p16_call {
	PRODOS_P16_CREATE = 0x01,
	PRODOS_P16_DESTROY = 0x02,
	PRODOS_P16_CHANGE_PATH = 0x04,
	PRODOS_P16_SET_FILE_INFO = 0x05,
	PRODOS_P16_GET_FILE_INFO = 0x06,
	PRODOS_P16_VOLUME = 0x08,
	PRODOS_P16_SET_PREFIX = 0x09,
	PRODOS_P16_GET_PREFIX = 0x0a,
	PRODOS_P16_CLEAR_BACKUP_BIT = 0x0b,
	PRODOS_P16_OPEN = 0x10,
	PRODOS_P16_NEWLINE = 0x11,
	PRODOS_P16_READ = 0x12,
	PRODOS_P16_WRITE = 0x13,
	PRODOS_P16_CLOSE = 0x14,
	PRODOS_P16_FLUSH = 0x15,
	PRODOS_P16_SET_MARK = 0x16,
	PRODOS_P16_GET_MARK = 0x17,
	PRODOS_P16_SET_EOF = 0x18,
	PRODOS_P16_GET_EOF = 0x19,
	PRODOS_P16_SET_LEVEL = 0x1a,
	PRODOS_P16_GET_LEVEL = 0x1b,
	PRODOS_P16_GET_DIR_ENTRY = 0x1c,
	PRODOS_P16_GET_DEV_NUM = 0x20,
	PRODOS_P16_GET_LAST_DEV = 0x21,
	PRODOS_P16_READ_BLOCK = 0x22,
	PRODOS_P16_WRITE_BLOCK = 0x23,
	PRODOS_P16_FORMAT = 0x24,
	PRODOS_P16_ERASE_DISK = 0x25,
	PRODOS_P16_GET_NAME = 0x27,
	PRODOS_P16_GET_BOOT_VOL = 0x28,
	PRODOS_P16_QUIT = 0x29,
	PRODOS_P16_GET_VERSION = 0x2a,
	PRODOS_P16_D_INFO = 0x2c,
	PRODOS_P16_ALLOC_INTERRUPT = 0x31,
	PRODOS_P16_DEALLOC_INTERRUPT = 0x32,
	/* Many programs use nothing else of GS/OS, so this one call is served.
	 */
	PRODOS_P16_GSOS_QUIT = 0x2029,
};

/**
 * prodos_p16_new() - Start ProDOS 16 on an MLI whose drives are attached.
 * @mli: Borrowed; must outlive the result. It gives the clock and the trace.
 *
 * Devices are numbered from 1, from slot 7 down, and the first that holds a
 * volume is the boot volume. Prefixes 0 and 1 are the MLI's prefix, or else
 * that volume. Prefix 2 is its SYSTEM/LIBS.
 */
PRODOS_API int prodos_p16_new(struct prodos_mli *mli, struct prodos_p16 **out);

/** prodos_p16_free() - Release, leaving files open. NULL is allowed. */
PRODOS_API void prodos_p16_free(struct prodos_p16 *p16);

/** prodos_p16_set_program() - Say what is running, for GET_NAME and prefix 1.
 */
PRODOS_API int prodos_p16_set_program(struct prodos_p16 *p16, const char *path);

/* Housekeeping calls. Where ProDOS 8 has the call, it is as in mli.h. */

/** prodos_p16_create() - CREATE. @attributes->modified is not used. */
PRODOS_API int prodos_p16_create(struct prodos_p16 *p16, const char *path,
				 const struct prodos_attributes *attributes,
				 uint8_t storage);

/** prodos_p16_destroy() - DESTROY. */
PRODOS_API int prodos_p16_destroy(struct prodos_p16 *p16, const char *path);

/** prodos_p16_change_path() - Rename, or move within a volume. */
PRODOS_API int prodos_p16_change_path(struct prodos_p16 *p16, const char *path,
				      const char *new_path);

/** prodos_p16_set_file_info() - SET_FILE_INFO. */
PRODOS_API int
prodos_p16_set_file_info(struct prodos_p16 *p16, const char *path,
			 const struct prodos_attributes *attributes);

/** prodos_p16_get_file_info() - GET_FILE_INFO. */
PRODOS_API int prodos_p16_get_file_info(struct prodos_p16 *p16,
					const char *path,
					struct prodos_file_info *out);

/** prodos_p16_clear_backup_bit() - CLEAR_BACKUP_BIT. */
PRODOS_API int prodos_p16_clear_backup_bit(struct prodos_p16 *p16,
					   const char *path);

/** prodos_p16_set_prefix() - Checks only the syntax. "" empties the prefix. */
PRODOS_API int prodos_p16_set_prefix(struct prodos_p16 *p16, uint16_t number,
				     const char *path);

/** prodos_p16_get_prefix() - GET_PREFIX, by its number. */
PRODOS_API int prodos_p16_get_prefix(struct prodos_p16 *p16, uint16_t number,
				     char out[PRODOS_MLI_PREFIX_SIZE]);

/* File access calls. */

/** prodos_p16_open() - OPEN. */
PRODOS_API int prodos_p16_open(struct prodos_p16 *p16, const char *path,
			       uint16_t *ref);

/** prodos_p16_newline() - NEWLINE. */
PRODOS_API int prodos_p16_newline(struct prodos_p16 *p16, uint16_t ref,
				  uint8_t mask, uint8_t character);

/** prodos_p16_read() - READ. *@done is always set. */
PRODOS_API int prodos_p16_read(struct prodos_p16 *p16, uint16_t ref, void *data,
			       size_t size, size_t *done);

/** prodos_p16_write() - WRITE. *@done is always set. */
PRODOS_API int prodos_p16_write(struct prodos_p16 *p16, uint16_t ref,
				const void *data, size_t size, size_t *done);

/**
 * prodos_p16_close() - CLOSE. A @ref of 0 is every file at or above the level.
 */
PRODOS_API int prodos_p16_close(struct prodos_p16 *p16, uint16_t ref);

/** prodos_p16_flush() - FLUSH, with @ref as for CLOSE. */
PRODOS_API int prodos_p16_flush(struct prodos_p16 *p16, uint16_t ref);

/** prodos_p16_set_mark() - SET_MARK. */
PRODOS_API int prodos_p16_set_mark(struct prodos_p16 *p16, uint16_t ref,
				   uint32_t mark);

/** prodos_p16_get_mark() - GET_MARK. */
PRODOS_API int prodos_p16_get_mark(struct prodos_p16 *p16, uint16_t ref,
				   uint32_t *mark);

/** prodos_p16_set_eof() - SET_EOF. */
PRODOS_API int prodos_p16_set_eof(struct prodos_p16 *p16, uint16_t ref,
				  uint32_t eof);

/** prodos_p16_get_eof() - GET_EOF. */
PRODOS_API int prodos_p16_get_eof(struct prodos_p16 *p16, uint16_t ref,
				  uint32_t *eof);

/** prodos_p16_set_level() - SET_LEVEL, for files opened from now on. */
PRODOS_API int prodos_p16_set_level(struct prodos_p16 *p16, uint16_t level);

/** prodos_p16_get_level() - GET_LEVEL. */
PRODOS_API int prodos_p16_get_level(struct prodos_p16 *p16, uint16_t *level);

/* What GET_DIR_ENTRY counts from. */
enum prodos_p16_base {
	PRODOS_P16_FROM_START,
	PRODOS_P16_FORWARD,
	PRODOS_P16_BACKWARD,
};

struct prodos_p16_entry {
	char name[PRODOS_P16_NAME_SIZE];
	/* Among the directory's files, from 1. */
	uint16_t number;
	uint32_t eof;
	struct prodos_file_info info;
};

/**
 * prodos_p16_get_dir_entry() - Describe a file in an open directory.
 *
 * A @displacement of 0 from the start rewinds, and gives only the count of
 * files, as @out->number.
 *
 * Return: PRODOS_ERR_END_OF_DIRECTORY past either end.
 */
PRODOS_API int prodos_p16_get_dir_entry(struct prodos_p16 *p16, uint16_t ref,
					uint16_t base, uint16_t displacement,
					struct prodos_p16_entry *out);

/* Device calls. A device's name is ".D1", ".D2" and so on. */

struct prodos_p16_volume {
	/* With a slash before it. */
	char name[PRODOS_P16_NAME_SIZE];
	uint32_t total_blocks, free_blocks;
};

/** prodos_p16_volume() - VOLUME: the name and size of what is in a device. */
PRODOS_API int prodos_p16_volume(struct prodos_p16 *p16, const char *device,
				 struct prodos_p16_volume *out);

/** prodos_p16_get_dev_num() - @name is a device's, or "/VOLUME". */
PRODOS_API int prodos_p16_get_dev_num(struct prodos_p16 *p16, const char *name,
				      uint16_t *device);

/** prodos_p16_get_last_dev() - GET_LAST_DEV: the device last used. */
PRODOS_API int prodos_p16_get_last_dev(struct prodos_p16 *p16,
				       uint16_t *device);

/** prodos_p16_d_info() - D_INFO: a device's name. */
PRODOS_API int prodos_p16_d_info(struct prodos_p16 *p16, uint16_t device,
				 char name[PRODOS_P16_NAME_SIZE]);

/** prodos_p16_read_block() - READ_BLOCK, into PRODOS_BLOCK_SIZE bytes. */
PRODOS_API int prodos_p16_read_block(struct prodos_p16 *p16, uint16_t device,
				     uint32_t block, void *data);

/** prodos_p16_write_block() - WRITE_BLOCK, past the file system. */
PRODOS_API int prodos_p16_write_block(struct prodos_p16 *p16, uint16_t device,
				      uint32_t block, const void *data);

/** prodos_p16_format() - FORMAT, and ERASE_DISK. @volume is "/NAME". */
PRODOS_API int prodos_p16_format(struct prodos_p16 *p16, const char *device,
				 const char *volume, uint16_t file_system);

/* Environment and interrupt calls. */

/** prodos_p16_get_name() - The running program's file name. */
PRODOS_API int prodos_p16_get_name(struct prodos_p16 *p16,
				   char out[PRODOS_P16_NAME_SIZE]);

/** prodos_p16_get_boot_vol() - GET_BOOT_VOL: the boot volume's name. */
PRODOS_API int prodos_p16_get_boot_vol(struct prodos_p16 *p16,
				       char out[PRODOS_P16_NAME_SIZE]);

/** prodos_p16_get_version() - GET_VERSION, which gives PRODOS_P16_VERSION. */
PRODOS_API int prodos_p16_get_version(struct prodos_p16 *p16,
				      uint16_t *version);

/** prodos_p16_quit() - Close every file, clear the level, drop the handlers. */
PRODOS_API int prodos_p16_quit(struct prodos_p16 *p16);

/**
 * prodos_p16_alloc_interrupt() - ALLOC_INTERRUPT: note one of
 * PRODOS_P16_HANDLERS handlers.
 */
PRODOS_API int prodos_p16_alloc_interrupt(struct prodos_p16 *p16,
					  uint32_t handler, uint16_t *number);

/** prodos_p16_dealloc_interrupt() - DEALLOC_INTERRUPT. */
PRODOS_API int prodos_p16_dealloc_interrupt(struct prodos_p16 *p16,
					    uint16_t number);

/** prodos_p16_handler() - The one to poll @index-th, from 0; 0 if none. */
PRODOS_API uint32_t prodos_p16_handler(const struct prodos_p16 *p16,
				       unsigned int index);

/* The dispatcher. */

enum prodos_p16_quit_flags {
	PRODOS_P16_QUIT_RETURNS = 0x8000,
	PRODOS_P16_QUIT_RESTARTS = 0x4000,
};

/**
 * struct prodos_p16_guest - A machine that makes calls.
 * @read: Its memory, as is @write. No range runs past $FFFFFF.
 * @new_buffer: For OPEN, the handle of 1,024 bytes, or 0 if there is no room.
 * If it is NULL, OPEN gives a handle of 0 and @free_buffer is not used.
 * @may_quit: Asked by QUIT before anything is closed, and may refuse with an
 * error. @next is the full path of a program that exists, or "". May be NULL.
 */
struct prodos_p16_guest {
	void (*read)(void *context, uint32_t address, void *data, size_t size);
	void (*write)(void *context, uint32_t address, const void *data,
		      size_t size);
	uint32_t (*new_buffer)(void *context);
	void (*free_buffer)(void *context, uint32_t handle);
	int (*may_quit)(void *context, const char *next, uint16_t flags);
	void *context;
	void *reserved[4];
};

/**
 * prodos_p16_dispatch() - Carry out a call that a guest made through $E100A8.
 * @block: The address of its parameter block.
 *
 * The caller sets the registers, and does not return to the guest when
 * either form of QUIT succeeds.
 *
 * Return: The code for the accumulator.
 */
PRODOS_API uint8_t prodos_p16_dispatch(struct prodos_p16 *p16, uint16_t call,
				       uint32_t block,
				       const struct prodos_p16_guest *guest);

/* Load files, in versions 1 and 2 of the object module format. */

/* Version 2's KIND: a type and flags. Version 1's is given in these terms. */
enum prodos_segment_kind {
	PRODOS_SEGMENT_CODE = 0x00,
	PRODOS_SEGMENT_DATA = 0x01,
	PRODOS_SEGMENT_JUMP_TABLE = 0x02,
	PRODOS_SEGMENT_PATHNAMES = 0x04,
	PRODOS_SEGMENT_DICTIONARY = 0x08,
	PRODOS_SEGMENT_INITIALISATION = 0x10,
	PRODOS_SEGMENT_STACK = 0x12,
	PRODOS_SEGMENT_TYPE_MASK = 0x1f,

	PRODOS_SEGMENT_BANK_RELATIVE = 0x0100,
	PRODOS_SEGMENT_SKIP = 0x0200,
	PRODOS_SEGMENT_RELOAD = 0x0400,
	PRODOS_SEGMENT_ABSOLUTE_BANK = 0x0800,
	PRODOS_SEGMENT_NOT_SPECIAL = 0x1000,
	PRODOS_SEGMENT_POSITION_INDEPENDENT = 0x2000,
	PRODOS_SEGMENT_PRIVATE = 0x4000,
	PRODOS_SEGMENT_DYNAMIC = 0x8000,
};

struct prodos_segment {
	/* Less trailing blanks, and with "?" for what is not printable ASCII.
	 */
	char name[256];
	uint16_t number, kind;
	uint8_t version;
	/* Its size in memory, and the rest as its header has them. */
	uint32_t length, origin, alignment, bank_size, entry;
	/* The places in it that the loader patches. */
	uint32_t relocations;
};

/**
 * prodos_load_file_walk() - Check each segment of a load file, and its records.
 * @visit: Called for each sound one, in order, up to the first that is not.
 *
 * Return: 0, or the System Loader's error for that one.
 */
PRODOS_API int prodos_load_file_walk(
	const void *bytes, size_t size,
	void (*visit)(void *context, const struct prodos_segment *segment),
	void *context);

PRODOS_END_DECLS

#endif
