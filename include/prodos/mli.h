/* SPDX-License-Identifier: MIT */
/*
 * ProDOS 8's Machine Language Interface, with the results of the 2.4.3 kernel.
 *
 * Each call is a typed function here, and prodos_mli_dispatch() serves the
 * same calls to an emulated machine. A call returns 0 or a ProDOS error code,
 * always below $100.
 */
#ifndef PRODOS_MLI_H
#define PRODOS_MLI_H

#include <prodos/device.h>

PRODOS_BEGIN_DECLS

struct prodos_mli;

/* Slots are 1-7, drives 1 and 2. */
#define PRODOS_UNIT(slot, drive) ((uint8_t)((slot) << 4 | ((drive)-1) << 7))

#define PRODOS_MLI_MAX_PATH 64
#define PRODOS_MLI_MAX_OPEN 8
/* The longest prefix, its final slash and a terminator. */
#define PRODOS_MLI_PREFIX_SIZE 66
#define PRODOS_MLI_RECORD_SIZE 16
#define PRODOS_MLI_RECORDS_SIZE 256

enum prodos_mli_call {
	PRODOS_CALL_ALLOC_INTERRUPT = 0x40,
	PRODOS_CALL_DEALLOC_INTERRUPT = 0x41,
	PRODOS_CALL_QUIT = 0x65,
	PRODOS_CALL_READ_BLOCK = 0x80,
	PRODOS_CALL_WRITE_BLOCK = 0x81,
	PRODOS_CALL_GET_TIME = 0x82,
	PRODOS_CALL_CREATE = 0xc0,
	PRODOS_CALL_DESTROY = 0xc1,
	PRODOS_CALL_RENAME = 0xc2,
	PRODOS_CALL_SET_FILE_INFO = 0xc3,
	PRODOS_CALL_GET_FILE_INFO = 0xc4,
	PRODOS_CALL_ON_LINE = 0xc5,
	PRODOS_CALL_SET_PREFIX = 0xc6,
	PRODOS_CALL_GET_PREFIX = 0xc7,
	PRODOS_CALL_OPEN = 0xc8,
	PRODOS_CALL_NEWLINE = 0xc9,
	PRODOS_CALL_READ = 0xca,
	PRODOS_CALL_WRITE = 0xcb,
	PRODOS_CALL_CLOSE = 0xcc,
	PRODOS_CALL_FLUSH = 0xcd,
	PRODOS_CALL_SET_MARK = 0xce,
	PRODOS_CALL_GET_MARK = 0xcf,
	PRODOS_CALL_SET_EOF = 0xd0,
	PRODOS_CALL_GET_EOF = 0xd1,
	PRODOS_CALL_SET_BUF = 0xd2,
	PRODOS_CALL_GET_BUF = 0xd3,
};

struct prodos_mli_options {
	/* Read by the calls for which the kernel calls its clock driver. */
	struct prodos_clock clock;
	/* Causes that a one-byte code cannot convey. */
	struct prodos_log warnings;
	/* A line for each dispatched call, with its arguments and result. */
	struct prodos_log trace;
	void *reserved[8];
};

/** prodos_mli_new() - Make an MLI with no devices. @options may be NULL. */
PRODOS_API int prodos_mli_new(const struct prodos_mli_options *options,
			      struct prodos_mli **out);

/** prodos_mli_free() - Close every file, and release. NULL is allowed. */
PRODOS_API void prodos_mli_free(struct prodos_mli *mli);

enum prodos_attach_flags {
	PRODOS_ATTACH_READ_ONLY = 1 << 0,
	/* As PRODOS_VOLUME_SYNC. Devices only. */
	PRODOS_ATTACH_SYNC = 1 << 1,
};

/**
 * prodos_mli_attach_device() - Put a disk, formatted or not, in a drive.
 * @dev: Borrowed; must outlive the MLI.
 *
 * Return: 0, PRODOS_ERR_UNIT_TAKEN, PRODOS_ERR_BAD_PARAMETER or
 * PRODOS_ERR_NO_MEMORY.
 */
PRODOS_API int prodos_mli_attach_device(struct prodos_mli *mli, uint8_t unit,
					struct prodos_device *dev,
					unsigned int flags);

/**
 * prodos_mli_attach_directory() - Put a host directory in a drive.
 * @name: The volume's name. NULL for a mount's own name, or else "HOST".
 *
 * Programs see regular files and directories that have legal names, and can
 * reach nothing outside @path. Symbolic links are not seen at all.
 */
PRODOS_API int prodos_mli_attach_directory(struct prodos_mli *mli, uint8_t unit,
					   const char *name, const char *path,
					   unsigned int flags);

/** prodos_mli_set_level() - Set what a program would store at $BF94. */
PRODOS_API void prodos_mli_set_level(struct prodos_mli *mli, uint8_t level);

/** prodos_mli_set_time() - Set what a program would store at $BF90. */
PRODOS_API void prodos_mli_set_time(struct prodos_mli *mli,
				    struct prodos_date now);

/* Housekeeping calls. */

struct prodos_file_info {
	/* For a volume, the aux type is its size in blocks. */
	struct prodos_attributes attributes;
	uint8_t storage;
	uint16_t blocks_used;
	void *reserved[2];
};

/** prodos_mli_create() - CREATE. @attributes->modified is not used. */
PRODOS_API int prodos_mli_create(struct prodos_mli *mli, const char *path,
				 const struct prodos_attributes *attributes,
				 uint8_t storage);

/** prodos_mli_destroy() - DESTROY: delete a file or an empty directory. */
PRODOS_API int prodos_mli_destroy(struct prodos_mli *mli, const char *path);

/** prodos_mli_rename() - RENAME, within one directory. */
PRODOS_API int prodos_mli_rename(struct prodos_mli *mli, const char *path,
				 const char *new_path);

/**
 * prodos_mli_set_file_info() - SET_FILE_INFO. @attributes->created is not used.
 * @may_clear_backup: What a program asks for by storing $20 at $BF95.
 */
PRODOS_API int
prodos_mli_set_file_info(struct prodos_mli *mli, const char *path,
			 const struct prodos_attributes *attributes,
			 bool may_clear_backup);

/** prodos_mli_get_file_info() - GET_FILE_INFO, of a file or a volume. */
PRODOS_API int prodos_mli_get_file_info(struct prodos_mli *mli,
					const char *path,
					struct prodos_file_info *out);

/**
 * prodos_mli_on_line() - ON_LINE, for one unit, or for all with unit 0.
 * @records: Room for PRODOS_MLI_RECORD_SIZE bytes, or for all units
 * PRODOS_MLI_RECORDS_SIZE. Filled in even on failure.
 */
PRODOS_API int prodos_mli_on_line(struct prodos_mli *mli, uint8_t unit,
				  uint8_t *records);

/** prodos_mli_set_prefix() - SET_PREFIX. "" or "/" empties it. */
PRODOS_API int prodos_mli_set_prefix(struct prodos_mli *mli, const char *path);

/** prodos_mli_get_prefix() - GET_PREFIX: with both slashes, or "". */
PRODOS_API int prodos_mli_get_prefix(struct prodos_mli *mli,
				     char out[PRODOS_MLI_PREFIX_SIZE]);

/* Filing calls. */

/** prodos_mli_open() - OPEN. A C caller needs no I/O buffer. */
PRODOS_API int prodos_mli_open(struct prodos_mli *mli, const char *path,
			       uint8_t *ref);

/**
 * prodos_mli_newline() - NEWLINE: end each READ after a byte that is @character
 * under @mask. A @mask of 0 turns that off.
 */
PRODOS_API int prodos_mli_newline(struct prodos_mli *mli, uint8_t ref,
				  uint8_t mask, uint8_t character);

/** prodos_mli_read() - READ. *@done is always set. */
PRODOS_API int prodos_mli_read(struct prodos_mli *mli, uint8_t ref, void *data,
			       size_t size, size_t *done);

/** prodos_mli_write() - WRITE. *@done is always set. */
PRODOS_API int prodos_mli_write(struct prodos_mli *mli, uint8_t ref,
				const void *data, size_t size, size_t *done);

/**
 * prodos_mli_close() - CLOSE. A @ref of 0 is every file at or above the level.
 */
PRODOS_API int prodos_mli_close(struct prodos_mli *mli, uint8_t ref);

/** prodos_mli_flush() - FLUSH, with @ref as for CLOSE. */
PRODOS_API int prodos_mli_flush(struct prodos_mli *mli, uint8_t ref);

/** prodos_mli_set_mark() - SET_MARK, to no further than the end. */
PRODOS_API int prodos_mli_set_mark(struct prodos_mli *mli, uint8_t ref,
				   uint32_t mark);

/** prodos_mli_get_mark() - GET_MARK. */
PRODOS_API int prodos_mli_get_mark(struct prodos_mli *mli, uint8_t ref,
				   uint32_t *mark);

/** prodos_mli_set_eof() - SET_EOF. Growth is a hole. */
PRODOS_API int prodos_mli_set_eof(struct prodos_mli *mli, uint8_t ref,
				  uint32_t eof);

/** prodos_mli_get_eof() - GET_EOF. */
PRODOS_API int prodos_mli_get_eof(struct prodos_mli *mli, uint8_t ref,
				  uint32_t *eof);

/**
 * prodos_mli_set_buf() - SET_BUF: move a file's claim in the system bit map.
 */
PRODOS_API int prodos_mli_set_buf(struct prodos_mli *mli, uint8_t ref,
				  uint16_t address);

/** prodos_mli_get_buf() - GET_BUF. It is 0 for a file that C opened. */
PRODOS_API int prodos_mli_get_buf(struct prodos_mli *mli, uint8_t ref,
				  uint16_t *address);

/* System calls. */

/** prodos_mli_get_time() - GET_TIME: read the clock, if there is one. */
PRODOS_API int prodos_mli_get_time(struct prodos_mli *mli,
				   struct prodos_date *out);

/**
 * prodos_mli_alloc_interrupt() - ALLOC_INTERRUPT: note one of four handlers.
 */
PRODOS_API int prodos_mli_alloc_interrupt(struct prodos_mli *mli,
					  uint16_t handler, uint8_t *number);

/** prodos_mli_dealloc_interrupt() - DEALLOC_INTERRUPT. */
PRODOS_API int prodos_mli_dealloc_interrupt(struct prodos_mli *mli,
					    uint8_t number);

/** prodos_mli_read_block() - READ_BLOCK, into PRODOS_BLOCK_SIZE bytes. */
PRODOS_API int prodos_mli_read_block(struct prodos_mli *mli, uint8_t unit,
				     uint16_t block, void *data);

/** prodos_mli_write_block() - WRITE_BLOCK, past the file system. */
PRODOS_API int prodos_mli_write_block(struct prodos_mli *mli, uint8_t unit,
				      uint16_t block, const void *data);

/** prodos_mli_quit() - QUIT: close every file, whatever its level. */
PRODOS_API int prodos_mli_quit(struct prodos_mli *mli);

/* The dispatcher. */

/** A guest's 64K. No range that is asked for runs past $FFFF. */
struct prodos_memory {
	void (*read)(void *context, uint16_t address, void *data, size_t size);
	void (*write)(void *context, uint16_t address, const void *data,
		      size_t size);
	void *context;
};

/**
 * prodos_mli_write_globals() - Fill in the data of the global page.
 *
 * Call it after attaching devices and before the first dispatch. The jumps and
 * driver addresses ($BF00-$BF2F), MACHID and SLTBYT are left as zeros, for the
 * caller to set.
 */
PRODOS_API void prodos_mli_write_globals(struct prodos_mli *mli,
					 const struct prodos_memory *memory);

/**
 * prodos_mli_dispatch() - Carry out a call that a guest made through $BF00.
 * @list: The address of its parameter list.
 *
 * The level, date, system bit map and the like are those in the guest's global
 * page, which is kept up to date. The caller sets the registers, and does not
 * return to the guest when PRODOS_CALL_QUIT succeeds.
 *
 * Return: The code for the accumulator.
 */
PRODOS_API uint8_t prodos_mli_dispatch(struct prodos_mli *mli, uint8_t call,
				       uint16_t list,
				       const struct prodos_memory *memory);

/**
 * prodos_mli_call_reads_clock() - Whether the kernel calls $BF06 before this
 * call, for emulators that run the guest's own clock driver.
 */
PRODOS_API bool prodos_mli_call_reads_clock(uint8_t call);

PRODOS_END_DECLS

#endif
