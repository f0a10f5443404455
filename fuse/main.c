/* SPDX-License-Identifier: MIT */
/*
 * mount.prodos: open the image, mount it, and serve it until it is unmounted.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include <prodos/host.h>
#include <prodos/image.h>

#include "cli.h"
#include "driver.h"

const char program_name[] = "mount.prodos";

/* mount(8)'s own statuses, which it passes on from its helper. */
enum {
	EXIT_USAGE = 1,
	EXIT_SYSTEM = 2,
	EXIT_MOUNT_FAILURE = 32
};

#define FUSE_DEVICE "/dev/fuse"

struct mount {
	struct options options;
	/* Absolute, because a daemon leaves its working directory. */
	char *source, *target;
	struct prodos_image *image;
	struct driver driver;
	bool is_daemon;
};

static void warn(void *context, const char *text)
{
	const struct mount *mount = context;

	if (mount->is_daemon)
		syslog(LOG_WARNING, "%s: %s", mount->source, text);
	else
		cli_say("%s: %s", mount->options.image, text);
}

static int open_volume(struct mount *mount)
{
	struct options *options = &mount->options;
	struct prodos_volume_options wanted = {
		.flags = options->syncs ? PRODOS_VOLUME_SYNC : 0,
		.clock.now = prodos_host_now,
		.warnings = { warn, mount },
	};
	struct prodos_image_options opening = {
		.flags = options->is_read_only ? 0 : PRODOS_IMAGE_WRITE,
		.partition = options->partition,
		.warnings = wanted.warnings,
	};
	struct prodos_image_info image_info;
	struct prodos_volume_info info;
	int err = prodos_image_open(options->image, &opening, &mount->image);

	if (!err)
		err = prodos_volume_open(prodos_image_device(mount->image),
					 &wanted, &mount->driver.vol);
	if (!err)
		err = prodos_view_open(mount->driver.vol, &mount->driver.view);
	if (err)
		return err;
	prodos_volume_get_info(mount->driver.vol, &info);
	prodos_image_get_info(mount->image, &image_info);
	if (image_info.write_error)
		info.write_error = image_info.write_error;
	if (info.write_error && !options->is_read_only) {
		cli_say("%s: %s; mounting read-only", options->image,
			prodos_strerror(info.write_error));
		options->is_read_only = true;
	}
	mount->driver.ownership = options->ownership;
	mount->driver.syncs = options->syncs;
	return 0;
}

static bool enter_namespace(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool entered = fd >= 0 && setns(fd, CLONE_NEWNS) == 0;

	if (!entered)
		cli_say("%s: cannot enter that namespace: %s", path,
			strerror(errno));
	if (fd >= 0)
		close(fd);
	return entered;
}

static char *resolve(const char *path, bool must_be_directory)
{
	char *absolute = realpath(path, NULL);
	struct stat status;

	if (absolute && stat(absolute, &status) == 0) {
		if (!must_be_directory || S_ISDIR(status.st_mode))
			return absolute;
		errno = ENOTDIR;
	}
	cli_say("%s: %s%s", path, strerror(errno),
		errno == ENOTCONN ? "; unmount it first" : "");
	free(absolute);
	return NULL;
}

/* With a writeback cache, "disk full" would come too late for the writer. */
static void on_init(void *context, struct fuse_conn_info *connection)
{
	(void)context;
	connection->want &= ~(unsigned int)(FUSE_CAP_WRITEBACK_CACHE |
					    FUSE_CAP_AUTO_INVAL_DATA);
}

static bool add_fuse_options(struct mount *mount, struct fuse_args *args)
{
	char **list = &mount->options.for_fuse, *name;
	bool added;

	/* Naming the image as the source is what makes "umount IMAGE" work. */
	if (asprintf(&name, "fsname=%s", mount->source) < 0)
		return false;
	added = fuse_opt_add_opt_escaped(list, name) == 0 &&
		fuse_opt_add_opt(list, "subtype=prodos,default_permissions") ==
			0 &&
		fuse_opt_add_opt(
			list, mount->options.is_read_only ? "ro" : "rw") == 0 &&
		fuse_opt_add_arg(args, program_name) == 0 &&
		fuse_opt_add_arg(args, "-o") == 0 &&
		fuse_opt_add_arg(args, *list) == 0;
	free(name);
	return added;
}

static struct fuse_session *new_session(struct mount *mount)
{
	struct fuse_args args = FUSE_ARGS_INIT(0, NULL);
	struct fuse_lowlevel_ops ops = { .init = on_init };
	struct fuse_session *session = NULL;

	add_name_operations(&ops);
	add_file_operations(&ops);
	add_metadata_operations(&ops);
	if (add_fuse_options(mount, &args))
		session = fuse_session_new(&args, &ops, sizeof(ops),
					   &mount->driver);
	fuse_opt_free_args(&args);
	return session;
}

static bool is_on_path(const char *name)
{
	const char *rest = getenv("PATH");
	char path[PATH_MAX];

	for (int length; rest && *rest;
	     rest += length + (rest[length] == ':')) {
		length = (int)strcspn(rest, ":");
		snprintf(path, sizeof(path), "%.*s/%s", length, rest, name);
		if (access(path, X_OK) == 0)
			return true;
	}
	return false;
}

static const char *cause_of_refusal(const struct mount *mount)
{
	if (access(FUSE_DEVICE, F_OK))
		return "there is no " FUSE_DEVICE
		       "; load the fuse module, or give the container the device";
	if (access(FUSE_DEVICE, R_OK | W_OK))
		return "only root may use " FUSE_DEVICE
		       " here; mount as root, or give it mode 0666";
	if (geteuid() == 0)
		return "FUSE refused; a container needs CAP_SYS_ADMIN";
	if (!is_on_path("fusermount3"))
		return "users mount through fusermount3; install the fuse3 package";
	if (access(mount->target, W_OK))
		return "you may not write to it; mount on a directory of your own";
	if (mount->options.lets_others_in)
		return "to let others in, put user_allow_other in /etc/fuse.conf";
	return "fusermount3 refused; it must be set-user-ID root, and allowed to take effect";
}

/* Requests wait in the kernel, so the mount is usable once the parent exits. */
static int serve(struct mount *mount, struct fuse_session *session)
{
	int status = EXIT_SYSTEM;

	if (fuse_set_signal_handlers(session))
		return EXIT_SYSTEM;
	if (fuse_session_mount(session, mount->target)) {
		cli_say("%s: cannot mount: %s", mount->options.directory,
			cause_of_refusal(mount));
		fuse_remove_signal_handlers(session);
		return EXIT_MOUNT_FAILURE;
	}
	if (mount->options.is_verbose)
		cli_say("%s mounted on %s", mount->source, mount->target);
	if (fuse_daemonize(mount->options.stays_in_foreground) == 0) {
		mount->is_daemon = !mount->options.stays_in_foreground;
		status = serve_requests(session) ? EXIT_SUCCESS : EXIT_SYSTEM;
	}
	fuse_session_unmount(session);
	fuse_remove_signal_handlers(session);
	return status;
}

static int mount_image(struct mount *mount)
{
	const struct options *options = &mount->options;
	struct fuse_session *session;
	int err, status;

	if (options->mount_namespace &&
	    !enter_namespace(options->mount_namespace))
		return EXIT_SYSTEM;
	mount->source = resolve(options->image, false);
	mount->target = resolve(options->directory, true);
	if (!mount->source || !mount->target)
		return EXIT_MOUNT_FAILURE;
	err = open_volume(mount);
	if (err) {
		warn(mount, prodos_strerror(err));
		return EXIT_MOUNT_FAILURE;
	}
	if (options->is_fake)
		return EXIT_SUCCESS;
	session = new_session(mount);
	if (!session)
		return EXIT_SYSTEM;
	status = serve(mount, session);
	fuse_session_destroy(session);
	return status;
}

int main(int argc, char *argv[])
{
	struct mount mount = { 0 };
	int err, status;

	cli_reserve_standard_streams();
	status = options_parse(&mount.options, argc, argv) ? mount_image(&mount)
							   : EXIT_USAGE;
	err = prodos_view_close(mount.driver.view);
	if (err) {
		warn(&mount, prodos_strerror(err));
		status = EXIT_SYSTEM;
	}
	prodos_volume_close(mount.driver.vol);
	/* Last, so that whoever waits for its lock finds the image complete. */
	prodos_image_close(mount.image);
	free(mount.options.for_fuse);
	free(mount.source);
	free(mount.target);
	return status;
}
