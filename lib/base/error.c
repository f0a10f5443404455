/* SPDX-License-Identifier: MIT */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/bytes.h"

#ifndef ENODATA
#define ENODATA ENOATTR
#endif

struct description {
	int error;
	int for_guest;
	int host_errno;
	const char *message;
};

#define OWN(name, host_errno, message)                                    \
	{                                                                 \
		PRODOS_ERR_##name, PRODOS_ERR_##name, host_errno, message \
	}
#define EXTRA(name, for_guest, host_errno, message)                            \
	{                                                                      \
		PRODOS_ERR_##name, PRODOS_ERR_##for_guest, host_errno, message \
	}

static const struct description descriptions[] = {
	{ 0, 0, 0, "no error" },
	OWN(BAD_CALL, ENOSYS, "no such MLI call"),
	OWN(BAD_COUNT, EINVAL, "wrong parameter count"),
	OWN(INTERRUPTS_FULL, EBUSY, "interrupt table is full"),
	OWN(IO, EIO, "I/O error"),
	OWN(NO_DEVICE, ENODEV, "no device connected"),
	OWN(WRITE_PROTECTED, EROFS, "write-protected"),
	OWN(DISK_SWITCHED, EIO, "disk was switched while files were open"),
	OWN(BAD_PATH, EINVAL, "invalid pathname"),
	OWN(TOO_MANY_OPEN, EMFILE, "too many open files"),
	OWN(BAD_REFERENCE, EBADF, "invalid reference number"),
	OWN(PATH_NOT_FOUND, ENOENT, "no such directory"),
	OWN(VOLUME_NOT_FOUND, ENOENT, "no such volume"),
	OWN(FILE_NOT_FOUND, ENOENT, "no such file or directory"),
	OWN(EXISTS, EEXIST, "already exists"),
	OWN(VOLUME_FULL, ENOSPC, "volume is full"),
	/* Not ENOSPC, which would send people looking for blocks to free. */
	OWN(ROOT_FULL, EMLINK, "root directory is full; use a subdirectory"),
	OWN(INCOMPATIBLE, EPERM, "incompatible file format"),
	OWN(STORAGE_TYPE, EPERM, "unsupported storage type"),
	OWN(END_OF_FILE, ENXIO, "end of file"),
	OWN(POSITION, EINVAL, "position out of range"),
	OWN(ACCESS, EACCES, "file is locked"),
	OWN(FILE_OPEN, EBUSY, "file is open"),
	OWN(FILE_COUNT, EIO, "directory's file count is wrong"),
	OWN(NOT_PRODOS, EINVAL, "not a ProDOS volume"),
	OWN(BAD_PARAMETER, EINVAL, "invalid value"),
	OWN(BAD_BUFFER, EFAULT, "buffer is in use or out of range"),
	OWN(DUPLICATE_VOLUME, EEXIST, "another volume has the same name"),
	OWN(BITMAP_ADDRESS, EIO, "file points outside the volume"),
	OWN(BUSY, EBUSY, "ProDOS is busy"),
	OWN(DEVICE_NOT_FOUND, ENODEV, "no device has that name"),
	OWN(BAD_DEVICE, ENODEV, "invalid device number"),
	OWN(BUFFER_TOO_SMALL, ERANGE, "buffer is too small"),
	OWN(GUEST_MEMORY, ENOMEM, "not enough memory in the machine"),
	OWN(VOLUMES_FULL, ENFILE, "too many volumes have open files"),
	OWN(BAD_LEVEL, EINVAL, "invalid file level"),
	OWN(PATH_CHANGE, EXDEV,
	    "cannot move to another volume, or into itself"),
	OWN(NOT_EXECUTABLE, ENOEXEC, "not an S16, EXE or SYS program"),
	OWN(NO_SUCH_SYSTEM, ENOTSUP, "file system is not available"),
	OWN(QUIT_STACK_FULL, ENOSPC,
	    "too many programs are waiting to be returned to"),
	OWN(UNAVAILABLE, ENODATA, "data is unavailable"),
	OWN(END_OF_DIRECTORY, ENXIO, "end of directory"),
	EXTRA(NO_BLOCK, GUEST_MEMORY, ENOMEM,
	      "no room in the machine's memory"),
	EXTRA(EMPTY_HANDLE, GUEST_MEMORY, EINVAL, "handle is empty"),
	EXTRA(HANDLE_NOT_EMPTY, GUEST_MEMORY, EINVAL, "handle is not empty"),
	EXTRA(BLOCK_LOCKED, GUEST_MEMORY, EBUSY, "block is locked"),
	EXTRA(NOT_PURGEABLE, GUEST_MEMORY, EBUSY, "block is not purgeable"),
	EXTRA(BAD_HANDLE, GUEST_MEMORY, EINVAL, "invalid handle"),
	EXTRA(BAD_OWNER, GUEST_MEMORY, EINVAL, "invalid owner for a block"),
	EXTRA(BLOCK_ATTRIBUTES, GUEST_MEMORY, EINVAL,
	      "block's attributes forbid that"),
	EXTRA(NO_USER_ID, GUEST_MEMORY, ENOMEM,
	      "no such user ID, or none is left"),
	EXTRA(NO_SEGMENT, INCOMPATIBLE, ENOEXEC, "no such segment or program"),
	EXTRA(OMF_VERSION, INCOMPATIBLE, ENOEXEC,
	      "load file is not of OMF version 1 or 2"),
	EXTRA(NOT_LOAD_FILE, INCOMPATIBLE, ENOEXEC, "not a load file"),
	EXTRA(LOADER_BUSY, BAD_PARAMETER, EBUSY, "System Loader is busy"),
	EXTRA(LIBRARY_VERSION, INCOMPATIBLE, ENOEXEC,
	      "run-time library is not the one that was linked to"),
	EXTRA(BAD_USER_ID, BAD_PARAMETER, EINVAL, "invalid user ID"),
	EXTRA(SEGMENT_SEQUENCE, INCOMPATIBLE, ENOEXEC,
	      "segment number is out of sequence"),
	EXTRA(BAD_RECORD, INCOMPATIBLE, ENOEXEC,
	      "load file has an illegal record, or is cut short"),
	EXTRA(FOREIGN_SEGMENT, INCOMPATIBLE, ENOEXEC,
	      "segment is foreign: its number format, bank size or alignment is not the IIgs's"),
	EXTRA(NO_MEMORY, IO, ENOMEM, "out of memory"),
	EXTRA(CORRUPT, IO, EIO,
	      "damaged directory or index; fsck.prodos can repair it"),
	EXTRA(UNSAFE_TO_WRITE, WRITE_PROTECTED, EROFS,
	      "volume is damaged, so writing could destroy files; run fsck.prodos"),
	EXTRA(BAD_NAME, BAD_PATH, EINVAL,
	      "a name is a letter followed by letters, digits and periods"),
	EXTRA(NAME_TOO_LONG, BAD_PATH, ENAMETOOLONG,
	      "a name has at most 15 characters"),
	EXTRA(NOT_DIRECTORY, PATH_NOT_FOUND, ENOTDIR, "not a directory"),
	EXTRA(IS_DIRECTORY, ACCESS, EISDIR, "is a directory"),
	EXTRA(NOT_EMPTY, ACCESS, ENOTEMPTY, "directory is not empty"),
	EXTRA(INTO_ITSELF, BAD_PATH, EINVAL,
	      "a directory cannot move into itself"),
	EXTRA(FILE_TOO_LARGE, POSITION, EFBIG,
	      "a file holds at most 16,777,215 bytes"),
	EXTRA(BAD_DATE, BAD_PARAMETER, EINVAL,
	      "not a time from 1940 to 2039, such as 1986-08-11T13:05"),
	EXTRA(BAD_VOLUME_SIZE, BAD_PARAMETER, EINVAL,
	      "a volume has 8 to 65,535 blocks, and must fit its device"),
	EXTRA(NO_FORK, FILE_NOT_FOUND, ENOENT, "file has no resource fork"),
	EXTRA(NO_ATTRIBUTE, BAD_PARAMETER, ENODATA, "no such attribute"),
	EXTRA(UNSUPPORTED, IO, ENOTSUP, "operation not supported"),
	EXTRA(IN_USE, IO, EBUSY, "in use by another program or a mount"),
	EXTRA(HOST_PERMISSION, ACCESS, EACCES, "permission denied"),
	EXTRA(HOST_FULL, VOLUME_FULL, ENOSPC, "no space left on the host"),
	EXTRA(NOT_A_FILE, STORAGE_TYPE, EINVAL, "not a regular file"),
	EXTRA(NO_PARTITION, NO_DEVICE, ENXIO, "no such ProDOS partition"),
	EXTRA(BAD_APPLESINGLE, INCOMPATIBLE, EINVAL,
	      "malformed AppleSingle or AppleDouble file"),
	EXTRA(NEEDS_COPY, BAD_PATH, EXDEV, "can be copied, but not moved"),
	EXTRA(UNIT_TAKEN, BAD_PARAMETER, EBUSY,
	      "slot and drive already in use"),
	EXTRA(NOT_A_PROGRAM, INCOMPATIBLE, ENOEXEC,
	      "not a SYS, BIN, BAS, S16 or EXE program"),
	EXTRA(NOT_PROGRAM_OR_IMAGE, INCOMPATIBLE, ENOEXEC,
	      "not a ProDOS volume, and too large for a program"),
	EXTRA(NO_LOAD_ADDRESS, INCOMPATIBLE, ENOEXEC,
	      "program has no load address"),
	EXTRA(DOES_NOT_FIT, BAD_BUFFER, ENOEXEC,
	      "program is empty or does not lie within $0200-$BEFF"),
	EXTRA(NO_SYSTEM_FILE, FILE_NOT_FOUND, ENOEXEC,
	      "no SYS file named *.SYSTEM, or S16 file named *.SYS16, in the root directory"),
	EXTRA(BAD_ARGUMENTS, BAD_PARAMETER, E2BIG,
	      "a program takes at most 9 arguments and 126 characters, in ASCII with no double quotes"),
	EXTRA(STARTUP_TOO_LONG, BAD_PARAMETER, E2BIG,
	      "first argument is too long for the program's start-up path"),
	EXTRA(PREFIX_TOO_LONG, BAD_PATH, ENAMETOOLONG,
	      "directory's path is longer than the 64 characters of a prefix"),
	EXTRA(BAD_CONTAINER, NOT_PRODOS, EINVAL,
	      "the image's header or track table is malformed"),
	EXTRA(BAD_COMPRESSION, NOT_PRODOS, EIO,
	      "compressed data is damaged or cut short"),
	EXTRA(COMPRESSION_METHOD, NOT_PRODOS, ENOTSUP,
	      "archive is encrypted, or uses a compression that is not supported"),
	EXTRA(NOT_BUILT, NOT_PRODOS, ENOTSUP,
	      "this build lacks the library for that kind of image (zlib or libzip)"),
	EXTRA(TOO_BIG_UNPACKED, NOT_PRODOS, EFBIG,
	      "unpacks to more than the limit of 512 MiB"),
	EXTRA(TOO_NESTED, NOT_PRODOS, EFBIG,
	      "has more than the limit of four nested wrappers"),
	EXTRA(FILE_ARCHIVE, NOT_PRODOS, EINVAL,
	      "a file archive, not a disk image"),
	EXTRA(DOS, NOT_PRODOS, EINVAL, "a DOS 3.3 disk, not a ProDOS volume"),
	EXTRA(13_SECTOR, NOT_PRODOS, EINVAL,
	      "a 13-sector disk from before DOS 3.3, not a ProDOS volume"),
	EXTRA(PASCAL, NOT_PRODOS, EINVAL,
	      "an Apple Pascal disk, not a ProDOS volume"),
	EXTRA(CPM, NOT_PRODOS, EINVAL, "a CP/M disk, not a ProDOS volume"),
	EXTRA(HFS, NOT_PRODOS, EINVAL,
	      "a Macintosh HFS disk, not a ProDOS volume"),
	EXTRA(UNREADABLE_HEADER, IO, EIO,
	      "the sectors of the volume's header cannot be read; the disk may be copy-protected"),
	EXTRA(IMAGE_LOCKED, WRITE_PROTECTED, EROFS,
	      "write-protected by a flag in the image; 'prodos convert' makes a writable copy"),
	EXTRA(COMPRESSED, WRITE_PROTECTED, EROFS,
	      "compressed, so it cannot be written in place; unpack it, or use 'prodos convert' or 'prodos put'"),
	EXTRA(READ_ONLY_KIND, WRITE_PROTECTED, EROFS,
	      "ShrinkIt archives and flux tracks are only read; 'prodos convert' makes a writable copy"),
	EXTRA(FIXED_SIZE, BAD_PARAMETER, EINVAL,
	      "NIB and WOZ 1 hold 140k or 160k, WOZ 2 also 400k or 800k, and DiskCopy 400k, 720k, 800k or 1440k"),
	EXTRA(CANNOT_RESIZE, BAD_PARAMETER, EINVAL,
	      "a NIB, a WOZ, a partition or a device cannot be resized; 'prodos convert' it to a .po file first"),
	EXTRA(UNMOVABLE, BAD_PARAMETER, EINVAL,
	      "a Pascal area, or used blocks that no file owns, would have to move"),
	EXTRA(TOO_DEEP, BAD_PATH, ELOOP,
	      "directories are nested more than 256 deep"),
	EXTRA(BAD_TEXT, BAD_PARAMETER, EILSEQ, "text cannot be converted"),
	EXTRA(BAD_DOCUMENT, INCOMPATIBLE, EINVAL,
	      "not a well-formed file of its type, so it cannot be converted"),
	EXTRA(DOES_NOT_SHRINK, VOLUME_FULL, ENOSPC,
	      "the files do not fit in a volume of that size"),
	EXTRA(OVERWRITTEN, FILE_NOT_FOUND, ENOENT,
	      "its blocks have been used again, so it cannot be restored"),
	EXTRA(MAY_BE_OVERWRITTEN, FILE_NOT_FOUND, ENOENT,
	      "another deleted file had some of its blocks, perhaps later"),
	EXTRA(BAD_ROM, BAD_PARAMETER, EINVAL,
	      "not the 16K or 32K of a IIe's ROM"),
	EXTRA(NOTHING_TO_BOOT, NO_DEVICE, ENOEXEC,
	      "no drive 1 holds a disk with a boot block"),
	EXTRA(BASIC_WITH_ROM, INCOMPATIBLE, ENOEXEC,
	      "with a ROM of its own, BASIC must be started by a disk's BASIC.SYSTEM"),
	EXTRA(BAD_COMMAND_LINE, BAD_PARAMETER, E2BIG,
	      "a command line is at most 4,096 characters of ASCII, and no argument may have both a space and a double quote"),
};

static const struct description *describe(int error)
{
	static const struct description unknown = { 0, PRODOS_ERR_IO, EIO,
						    "unknown error" };

	for (size_t i = 0; i < ARRAY_SIZE(descriptions); i++)
		if (descriptions[i].error == error)
			return &descriptions[i];
	return &unknown;
}

const char *prodos_strerror(int error)
{
	return describe(error)->message;
}

int prodos_errno(int error)
{
	return describe(error)->host_errno;
}

uint8_t error_for_guest(int error)
{
	return (uint8_t)describe(error)->for_guest;
}

int error_from_errno(int host_errno)
{
	static const struct {
		int host_errno, error;
	} causes[] = {
		{ ENOENT, PRODOS_ERR_FILE_NOT_FOUND },
		{ ENOTDIR, PRODOS_ERR_NOT_DIRECTORY },
		{ EISDIR, PRODOS_ERR_IS_DIRECTORY },
		{ EEXIST, PRODOS_ERR_EXISTS },
		{ ENOTEMPTY, PRODOS_ERR_NOT_EMPTY },
		{ EACCES, PRODOS_ERR_HOST_PERMISSION },
		{ EPERM, PRODOS_ERR_HOST_PERMISSION },
		{ EROFS, PRODOS_ERR_WRITE_PROTECTED },
		{ ENOSPC, PRODOS_ERR_HOST_FULL },
		{ EDQUOT, PRODOS_ERR_HOST_FULL },
		{ EFBIG, PRODOS_ERR_HOST_FULL },
		{ EMLINK, PRODOS_ERR_ROOT_FULL },
		{ ENOMEM, PRODOS_ERR_NO_MEMORY },
		{ EMFILE, PRODOS_ERR_TOO_MANY_OPEN },
		{ ENFILE, PRODOS_ERR_TOO_MANY_OPEN },
		{ EBUSY, PRODOS_ERR_IN_USE },
		{ ELOOP, PRODOS_ERR_BAD_PATH },
		{ ENAMETOOLONG, PRODOS_ERR_BAD_PATH },
		{ ENOTSUP, PRODOS_ERR_UNSUPPORTED },
	};

	for (size_t i = 0; i < ARRAY_SIZE(causes); i++)
		if (causes[i].host_errno == host_errno)
			return causes[i].error;
	return PRODOS_ERR_IO;
}

void log_line(const struct prodos_log *log, const char *format, ...)
{
	char text[2048];
	va_list arguments;

	if (!log->line)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	log->line(log->context, text);
}
