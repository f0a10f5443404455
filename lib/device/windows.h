/* SPDX-License-Identifier: MIT */
/*
 * The POSIX calls that Windows lacks or gets wrong, as far as the library uses
 * them. The build puts this in front of every file there.
 */
#ifndef DEVICE_WINDOWS_H
#define DEVICE_WINDOWS_H

#ifdef _WIN32

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* No handle is inherited, no terminal is taken, and there are no FIFOs. */
#define O_CLOEXEC 0
#define O_NOCTTY 0
#define O_NONBLOCK 0
#define O_DIRECTORY 0x1000000
#define O_NOFOLLOW 0x2000000

#define AT_FDCWD (-100)
#define AT_SYMLINK_NOFOLLOW 1
#define AT_REMOVEDIR 2
#define LOCK_SH 1
#define LOCK_EX 2
#define LOCK_NB 4
#define UTIME_OMIT (-1)
#define EDQUOT ENOSPC
#define S_IFLNK 0xa000
#define S_ISLNK(mode) (((mode)&S_IFMT) == S_IFLNK)
#define ST_RDONLY 1

/* The C library's own has no inode numbers, so all files would be one. */
struct windows_stat {
	uint64_t st_dev, st_ino;
	mode_t st_mode;
	int64_t st_size, st_blocks;
	time_t st_mtime;
	struct timespec st_ctim;
};

struct statvfs {
	uint64_t f_frsize, f_blocks, f_bavail, f_flag;
};

int windows_openat(int dir_fd, const char *name, int flags, ...);
int windows_open(const char *path, int flags, ...);
int windows_fstat(int fd, struct windows_stat *out);
int windows_fstatat(int dir_fd, const char *name, struct windows_stat *out,
		    int flags);
int windows_stat(const char *path, struct windows_stat *out);
int windows_fstatvfs(int fd, struct statvfs *out);
int windows_mkdirat(int dir_fd, const char *name, mode_t mode);
int windows_mkstemp(char *pattern);
int windows_unlinkat(int dir_fd, const char *name, int flags);
int windows_renameat(int dir_fd, const char *name, int new_dir_fd,
		     const char *new_name);
int windows_rename(const char *path, const char *new_path);
ssize_t windows_pread(int fd, void *data, size_t size, int64_t offset);
ssize_t windows_pwrite(int fd, const void *data, size_t size, int64_t offset);
int windows_ftruncate(int fd, int64_t size);
int windows_flock(int fd, int operation);
int windows_fchmod(int fd, mode_t mode);
int windows_futimens(int fd, const struct timespec times[2]);
char *windows_realpath(const char *path, char *unused);
char *windows_strndup(const char *text, size_t most);
int windows_nanosleep(const struct timespec *pause, struct timespec *unused);
struct tm *windows_gmtime_r(const time_t *time, struct tm *out);
struct tm *windows_localtime_r(const time_t *time, struct tm *out);

/* It takes over @fd, as fdopendir() does. */
DIR *windows_fdopendir(int fd);

#undef stat
#undef fstat
#undef ftruncate
#define stat windows_stat
#define fstat windows_fstat
#define fstatat windows_fstatat
#define lstat(path, out) fstatat(AT_FDCWD, path, out, AT_SYMLINK_NOFOLLOW)
#define fstatvfs windows_fstatvfs
#define openat windows_openat
#define mkdirat windows_mkdirat
#define mkdir(path, mode) mkdirat(AT_FDCWD, path, mode)
#define mkstemp windows_mkstemp
#define unlinkat windows_unlinkat
#define renameat windows_renameat
#define pread windows_pread
#define pwrite windows_pwrite
#define ftruncate windows_ftruncate
#define fsync _commit
#define flock windows_flock
#define fchmod windows_fchmod
#define futimens windows_futimens
#define realpath windows_realpath
#define strndup windows_strndup
#define nanosleep windows_nanosleep
#define gmtime_r windows_gmtime_r
#define localtime_r windows_localtime_r
#define fdopendir windows_fdopendir
#define open windows_open
#define rename windows_rename

#endif

#endif
