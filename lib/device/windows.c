/* SPDX-License-Identifier: MIT */
#include "device/windows.h"

#ifdef _WIN32

#include <string.h>
#include <windows.h>

enum {
	PATH_CAPACITY = 4096,
	SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
	/* FileRenameInfoEx, and its flags to replace a file that is open. */
	RENAME_CLASS = 22,
	RENAME_AS_POSIX = 3,
	TICKS_PER_SECOND = 10000000,
};

#define SECONDS_BEFORE_1970 INT64_C(11644473600)

static int fail(void)
{
	static const struct {
		DWORD code;
		int number;
	} errors[] = {
		{ ERROR_FILE_NOT_FOUND, ENOENT },
		{ ERROR_PATH_NOT_FOUND, ENOENT },
		{ ERROR_INVALID_NAME, ENOENT },
		{ ERROR_FILE_EXISTS, EEXIST },
		{ ERROR_ALREADY_EXISTS, EEXIST },
		{ ERROR_ACCESS_DENIED, EACCES },
		{ ERROR_SHARING_VIOLATION, EACCES },
		{ ERROR_WRITE_PROTECT, EROFS },
		{ ERROR_DISK_FULL, ENOSPC },
		{ ERROR_DIR_NOT_EMPTY, ENOTEMPTY },
		{ ERROR_LOCK_VIOLATION, EWOULDBLOCK },
		{ ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG },
	};
	DWORD code = GetLastError();

	errno = EIO;
	for (size_t i = 0; i < sizeof(errors) / sizeof(*errors); i++)
		if (errors[i].code == code)
			errno = errors[i].number;
	return -1;
}

static HANDLE handle_of(int fd)
{
	return (HANDLE)_get_osfhandle(fd);
}

/* It starts with \\?\, so that a file named CON or NUL is only a file. */
static bool path_at(int dir_fd, const char *name, char out[PATH_CAPACITY])
{
	size_t length = 0;

	if (dir_fd != AT_FDCWD) {
		length = GetFinalPathNameByHandleA(handle_of(dir_fd), out,
						   PATH_CAPACITY, 0);
		if (length == 0)
			return false;
		if (strcmp(name, ".") == 0)
			name = "";
		else if (length < PATH_CAPACITY && out[length - 1] != '\\')
			out[length++] = '\\';
	}
	SetLastError(ERROR_FILENAME_EXCED_RANGE);
	if (length + strlen(name) >= PATH_CAPACITY)
		return false;
	memcpy(out + length, name, strlen(name) + 1);
	return true;
}

static HANDLE open_handle(int dir_fd, const char *name, DWORD access, int flags)
{
	char path[PATH_CAPACITY];

	if (!path_at(dir_fd, name, path))
		return INVALID_HANDLE_VALUE;
	return CreateFileA(
		path, access, SHARE_ALL, NULL,
		flags & O_CREAT ? CREATE_NEW : OPEN_EXISTING,
		FILE_FLAG_BACKUP_SEMANTICS |
			(flags & O_NOFOLLOW ? FILE_FLAG_OPEN_REPARSE_POINT : 0),
		NULL);
}

static int64_t ticks(FILETIME time)
{
	return (int64_t)time.dwHighDateTime << 32 | time.dwLowDateTime;
}

static int describe(HANDLE handle, struct windows_stat *out)
{
	BY_HANDLE_FILE_INFORMATION info;
	FILE_ATTRIBUTE_TAG_INFO tag = { 0 };
	int64_t written;

	if (!GetFileInformationByHandle(handle, &info))
		return fail();
	GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag,
				     sizeof(tag));
	written = ticks(info.ftLastWriteTime);
	*out = (struct windows_stat){
		.st_dev = info.dwVolumeSerialNumber,
		.st_ino = (uint64_t)info.nFileIndexHigh << 32 |
			  info.nFileIndexLow,
		.st_mode = S_IFREG | 0666,
		.st_size =
			(int64_t)info.nFileSizeHigh << 32 | info.nFileSizeLow,
		.st_mtime = written / TICKS_PER_SECOND - SECONDS_BEFORE_1970,
	};
	out->st_blocks = (out->st_size + 511) / 512;
	out->st_ctim = (struct timespec){ out->st_mtime,
					  (long)(written % TICKS_PER_SECOND) };
	if (IsReparseTagNameSurrogate(tag.ReparseTag))
		out->st_mode = S_IFLNK;
	else if (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)
		out->st_mode = S_IFDIR | 0777;
	else if (info.dwFileAttributes & FILE_ATTRIBUTE_READONLY)
		out->st_mode = S_IFREG | 0444;
	return 0;
}

int windows_openat(int dir_fd, const char *name, int flags, ...)
{
	DWORD access = flags & (O_WRONLY | O_RDWR)
			       ? GENERIC_READ | GENERIC_WRITE
			       : GENERIC_READ;
	/* POSIX needs no permission on the descriptor to set a time or mode. */
	HANDLE handle = open_handle(dir_fd, name,
				    access | FILE_WRITE_ATTRIBUTES, flags);
	struct windows_stat status;
	int fd = -1;

	if (handle == INVALID_HANDLE_VALUE && access == GENERIC_READ)
		handle = open_handle(dir_fd, name, access, flags);
	if (handle == INVALID_HANDLE_VALUE)
		return fail();
	if (describe(handle, &status) == 0) {
		errno = S_ISLNK(status.st_mode) ? ELOOP : ENOTDIR;
		if (S_ISDIR(status.st_mode) ||
		    (S_ISREG(status.st_mode) && !(flags & O_DIRECTORY)))
			fd = _open_osfhandle((intptr_t)handle, 0);
	}
	if (fd < 0)
		CloseHandle(handle);
	return fd;
}

int windows_open(const char *path, int flags, ...)
{
	return windows_openat(AT_FDCWD, path, flags);
}

int windows_fstat(int fd, struct windows_stat *out)
{
	return describe(handle_of(fd), out);
}

int windows_fstatat(int dir_fd, const char *name, struct windows_stat *out,
		    int flags)
{
	HANDLE handle =
		open_handle(dir_fd, name, FILE_READ_ATTRIBUTES,
			    flags & AT_SYMLINK_NOFOLLOW ? O_NOFOLLOW : 0);
	int result;

	if (handle == INVALID_HANDLE_VALUE)
		return fail();
	result = describe(handle, out);
	CloseHandle(handle);
	return result;
}

int windows_stat(const char *path, struct windows_stat *out)
{
	return windows_fstatat(AT_FDCWD, path, out, 0);
}

int windows_fstatvfs(int fd, struct statvfs *out)
{
	ULARGE_INTEGER available, total;
	char path[PATH_CAPACITY];

	if (!path_at(fd, "", path) ||
	    !GetDiskFreeSpaceExA(path, &available, &total, NULL))
		return fail();
	*out = (struct statvfs){ 1, total.QuadPart, available.QuadPart, 0 };
	return 0;
}

int windows_mkdirat(int dir_fd, const char *name, mode_t mode)
{
	char path[PATH_CAPACITY];

	(void)mode;
	return path_at(dir_fd, name, path) && CreateDirectoryA(path, NULL)
		       ? 0
		       : fail();
}

int windows_mkstemp(char *pattern)
{
	errno = EEXIST;
	return _mktemp(pattern) ? windows_open(pattern, O_RDWR | O_CREAT) : -1;
}

int windows_unlinkat(int dir_fd, const char *name, int flags)
{
	char path[PATH_CAPACITY];

	if (!path_at(dir_fd, name, path))
		return fail();
	if (flags & AT_REMOVEDIR)
		return RemoveDirectoryA(path) ? 0 : fail();
	SetFileAttributesA(path, FILE_ATTRIBUTE_NORMAL);
	return DeleteFileA(path) ? 0 : fail();
}

/* Only this form, from Windows 10 on, replaces a file that is still open. */
static bool rename_as_posix(const char *from, const char *to)
{
	union {
		FILE_RENAME_INFO info;
		char room[sizeof(FILE_RENAME_INFO) +
			  sizeof(WCHAR[PATH_CAPACITY])];
	} request = { .room = { RENAME_AS_POSIX } };
	HANDLE handle = open_handle(AT_FDCWD, from, DELETE, O_NOFOLLOW);
	int length = MultiByteToWideChar(CP_ACP, 0, to, -1,
					 request.info.FileName, PATH_CAPACITY);
	bool is_done;

	if (handle == INVALID_HANDLE_VALUE)
		return false;
	request.info.FileNameLength = (DWORD)(length - 1) * sizeof(WCHAR);
	is_done = length > 0 &&
		  SetFileInformationByHandle(
			  handle, (FILE_INFO_BY_HANDLE_CLASS)RENAME_CLASS,
			  &request, sizeof(request));
	CloseHandle(handle);
	return is_done;
}

/* Elsewhere an open file can still be moved. Cut short, this leaves both. */
static bool replace_in_steps(const char *from, const char *to)
{
	char aside[PATH_CAPACITY + sizeof(".old")];
	DWORD cause;

	snprintf(aside, sizeof(aside), "%s.old", to);
	if (GetFileAttributesA(to) &
		    (FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_READONLY) ||
	    !MoveFileA(to, aside))
		return false;
	if (MoveFileA(from, to)) {
		DeleteFileA(aside);
		return true;
	}
	cause = GetLastError();
	MoveFileA(aside, to);
	SetLastError(cause);
	return false;
}

int windows_renameat(int dir_fd, const char *name, int new_dir_fd,
		     const char *new_name)
{
	char from[PATH_CAPACITY], to[PATH_CAPACITY];

	if (!path_at(dir_fd, name, from) || !path_at(new_dir_fd, new_name, to))
		return fail();
	if (rename_as_posix(from, to) ||
	    MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING))
		return 0;
	return replace_in_steps(from, to) ? 0 : fail();
}

int windows_rename(const char *path, const char *new_path)
{
	return windows_renameat(AT_FDCWD, path, AT_FDCWD, new_path);
}

static OVERLAPPED at_offset(int64_t offset)
{
	return (OVERLAPPED){ .Offset = (DWORD)offset,
			     .OffsetHigh = (DWORD)(offset >> 32) };
}

ssize_t windows_pread(int fd, void *data, size_t size, int64_t offset)
{
	OVERLAPPED place = at_offset(offset);
	DWORD done;

	if (ReadFile(handle_of(fd), data, (DWORD)min(size, INT32_MAX), &done,
		     &place))
		return done;
	return GetLastError() == ERROR_HANDLE_EOF ? 0 : fail();
}

ssize_t windows_pwrite(int fd, const void *data, size_t size, int64_t offset)
{
	OVERLAPPED place = at_offset(offset);
	DWORD done;

	if (WriteFile(handle_of(fd), data, (DWORD)min(size, INT32_MAX), &done,
		      &place))
		return done;
	return fail();
}

int windows_ftruncate(int fd, int64_t size)
{
	FILE_END_OF_FILE_INFO end = { .EndOfFile.QuadPart = size };

	return SetFileInformationByHandle(handle_of(fd), FileEndOfFileInfo,
					  &end, sizeof(end))
		       ? 0
		       : fail();
}

/* Locks here keep others from reading, so this one is of no real byte. */
int windows_flock(int fd, int operation)
{
	OVERLAPPED place = at_offset(INT64_MAX / 2);
	DWORD flags = LOCKFILE_FAIL_IMMEDIATELY |
		      (operation & LOCK_EX ? LOCKFILE_EXCLUSIVE_LOCK : 0);

	return LockFileEx(handle_of(fd), flags, 0, 1, 0, &place) ? 0 : fail();
}

/* What is left as zero is not changed. */
static int set_basics(int fd, FILE_BASIC_INFO basics)
{
	return SetFileInformationByHandle(handle_of(fd), FileBasicInfo, &basics,
					  sizeof(basics))
		       ? 0
		       : fail();
}

int windows_fchmod(int fd, mode_t mode)
{
	return set_basics(
		fd, (FILE_BASIC_INFO){
			    .FileAttributes =
				    mode & S_IWUSR ? FILE_ATTRIBUTE_ARCHIVE
						   : FILE_ATTRIBUTE_READONLY });
}

int windows_futimens(int fd, const struct timespec times[2])
{
	return set_basics(fd, (FILE_BASIC_INFO){ .LastWriteTime.QuadPart =
							 (times[1].tv_sec +
							  SECONDS_BEFORE_1970) *
							 TICKS_PER_SECOND });
}

char *windows_realpath(const char *path, char *unused)
{
	int fd = windows_open(path, O_RDONLY);
	char real[PATH_CAPACITY];
	bool is_found;

	(void)unused;
	if (fd < 0)
		return NULL;
	is_found = path_at(fd, ".", real) || !fail();
	close(fd);
	return is_found ? strdup(real) : NULL;
}

char *windows_strndup(const char *text, size_t most)
{
	size_t length = strnlen(text, most);
	char *copy = calloc(length + 1, 1);

	return copy ? memcpy(copy, text, length) : NULL;
}

int windows_nanosleep(const struct timespec *pause, struct timespec *unused)
{
	(void)unused;
	Sleep((DWORD)(pause->tv_sec * 1000 + pause->tv_nsec / 1000000));
	return 0;
}

struct tm *windows_gmtime_r(const time_t *time, struct tm *out)
{
	return gmtime_s(out, time) ? NULL : out;
}

struct tm *windows_localtime_r(const time_t *time, struct tm *out)
{
	return localtime_s(out, time) ? NULL : out;
}

DIR *windows_fdopendir(int fd)
{
	char path[PATH_CAPACITY];
	DIR *dir = path_at(fd, ".", path) || !fail() ? opendir(path) : NULL;

	if (dir)
		close(fd);
	return dir;
}

#endif
