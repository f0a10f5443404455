/* SPDX-License-Identifier: MIT */
#include "transfer/export.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include <prodos/host.h>

#include "base/bytes.h"
#include "base/date.h"
#include "device/stream.h"
#include "host/applesingle.h"
#include "host/metadata.h"
#include "host/names.h"

void export_choose_names(const char *name,
			 const struct prodos_attributes *attributes,
			 bool is_directory, enum prodos_convention convention,
			 struct export_names *out)
{
	*out = (struct export_names){ 0 };
	if (convention == PRODOS_CONVENTION_NAPS && !is_directory) {
		snprintf(out->main, sizeof(out->main), "%s#%02x%04x", name,
			 attributes->file_type, attributes->aux_type);
		snprintf(out->sidecar, sizeof(out->sidecar),
			 "%.*s" NAPS_RESOURCE_SUFFIX, EXPORT_NAME_SIZE - 2,
			 out->main);
		return;
	}
	snprintf(out->main, sizeof(out->main), "%s", name);
	if (convention == PRODOS_CONVENTION_APPLEDOUBLE ||
	    (convention == PRODOS_CONVENTION_XATTR && !is_directory))
		snprintf(out->sidecar, sizeof(out->sidecar),
			 COMPANION_PREFIX "%s", name);
}

static void note_loss(struct export *export, enum loss loss, bool is_lost)
{
	export->losses |= (unsigned int)is_lost << loss;
}

/* What a bare file, with only its name, mode and time, cannot tell "put". */
static void note_bare_losses(struct export *export, bool keeps_types)
{
	const struct parcel *parcel = export->parcel;
	const struct prodos_attributes *real = &parcel->attributes;
	struct prodos_attributes guess =
		attributes_for_name(export->name, parcel->is_directory);

	if (!parcel->is_directory)
		guess.access = access_with_lock(guess.access,
						access_is_locked(real->access));
	note_loss(export, LOSS_TYPES,
		  !keeps_types && (guess.file_type != real->file_type ||
				   guess.aux_type != real->aux_type));
	note_loss(export, LOSS_ACCESS, guess.access != real->access);
	note_loss(export, LOSS_CREATED,
		  !date_equal(real->created, real->modified) &&
			  prodos_date_to_time(real->created) !=
				  prodos_date_to_time(real->modified));
	note_loss(export, LOSS_HOLES,
		  parcel->is_sparse &&
			  (!keeps_types || is_boot_file(export->name)));
}

static int put_xattrs(struct export *export, int fd)
{
	int err = metadata_write_xattrs(fd, &export->parcel->attributes);

	if (!err && export->parcel->is_sparse)
		err = metadata_set_text(fd, ATTRIBUTE_SPARSE, "1");
	if (err != PRODOS_ERR_UNSUPPORTED)
		return err;
	note_bare_losses(export, false);
	return 0;
}

static int put_time_and_lock(const struct export *export, int fd)
{
	const struct parcel *parcel = export->parcel;
	const struct timespec times[2] = {
		{ .tv_nsec = UTIME_OMIT },
		{ .tv_sec = (time_t)prodos_date_to_time(
			  parcel->attributes.modified) },
	};
	struct stat status;

	/* Not every host has modes, and only an owner may set a time. */
	if (!parcel->is_directory &&
	    access_is_locked(parcel->attributes.access) &&
	    fstat(fd, &status) == 0)
		fchmod(fd, status.st_mode & 0555);
	return futimens(fd, times) && errno != EPERM ? error_from_errno(errno)
						     : 0;
}

/* What goes into one host file. */
struct content {
	const struct byte_span *pieces;
	size_t count;
	bool is_data_fork;
};

static int write_sparsely(int fd, struct byte_span content)
{
	size_t offset = 0, size, done;
	int err = 0;

	for (; !err && find_data_run(content, &offset, &size); offset += size)
		err = fd_write_at(fd, (off_t)offset, content.bytes + offset,
				  size, &done);
	return !err && ftruncate(fd, (off_t)content.size)
		       ? error_from_errno(errno)
		       : err;
}

static int write_pieces(int fd, const struct byte_span *pieces, size_t count)
{
	size_t offset = 0, done;
	int err = 0;

	for (size_t i = 0; i < count && !err; offset += pieces[i++].size)
		err = fd_write_at(fd, (off_t)offset, pieces[i].bytes,
				  pieces[i].size, &done);
	return err;
}

static int fill(struct export *export, int fd, struct content content,
		bool syncs)
{
	bool is_main = content.is_data_fork;
	int err = is_main && export->parcel->is_sparse
			  ? write_sparsely(fd, content.pieces[0])
			  : write_pieces(fd, content.pieces, content.count);

	if (!err && is_main &&
	    export->options->convention == PRODOS_CONVENTION_XATTR)
		err = put_xattrs(export, fd);
	if (!err)
		err = put_time_and_lock(export, fd);
	return !err && syncs && fsync(fd) ? error_from_errno(errno) : err;
}

/*
 * A file that exists is replaced by renaming, so it is never written through.
 */
static int write_file(struct export *export, const char *name,
		      struct content content)
{
	enum {
		FLAGS = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC
	};
	int fd = openat(export->dir_fd, name, FLAGS, 0666), err;
	bool replaces = fd < 0 && errno == EEXIST &&
			export->options->flags & PRODOS_TRANSFER_FORCE;
	char temporary[32];

	if (replaces) {
		snprintf(temporary, sizeof(temporary), "TMP.%lu",
			 (unsigned long)getpid());
		fd = openat(export->dir_fd, temporary, FLAGS, 0666);
	}
	if (fd < 0)
		return error_from_errno(errno);
	err = fill(export, fd, content,
		   replaces || export->options->flags & PRODOS_TRANSFER_SYNC);
	if (close(fd) && !err)
		err = error_from_errno(errno);
	if (!err && replaces &&
	    renameat(export->dir_fd, temporary, export->dir_fd, name))
		err = error_from_errno(errno);
	if (err)
		unlinkat(export->dir_fd, replaces ? temporary : name, 0);
	return err;
}

static int write_fork(struct export *export, const char *name,
		      const struct buffer *fork)
{
	struct byte_span bytes = span_of(fork);

	return write_file(
		export, name,
		(struct content){ &bytes, 1, fork == &export->parcel->data });
}

static int write_wrapped(struct export *export, const char *name,
			 enum applesingle_form form)
{
	struct applesingle_layout layout;

	applesingle_lay_out(&layout, export->parcel, export->name, form);
	return write_file(
		export, name,
		(struct content){ layout.pieces, layout.count, false });
}

static int write_sidecar(struct export *export, const char *name)
{
	enum prodos_convention convention = export->options->convention;

	if (convention == PRODOS_CONVENTION_APPLEDOUBLE)
		return write_wrapped(export, name, FORM_DOUBLE);
	if (export->parcel->is_forked)
		return convention == PRODOS_CONVENTION_XATTR
			       ? write_wrapped(export, name, FORM_COMPANION)
			       : write_fork(export, name,
					    &export->parcel->resource);
	/* That of a replaced file would be taken for this one's. */
	if (export->options->flags & PRODOS_TRANSFER_FORCE)
		unlinkat(export->dir_fd, name, 0);
	return 0;
}

int export_file(struct export *export)
{
	enum prodos_convention convention = export->options->convention;
	const struct parcel *parcel = export->parcel;
	struct export_names names;
	int err;

	export_choose_names(export->name, &parcel->attributes, false,
			    convention, &names);
	if (convention == PRODOS_CONVENTION_APPLESINGLE)
		return write_wrapped(export, names.main, FORM_SINGLE);
	if (convention == PRODOS_CONVENTION_NAPS ||
	    convention == PRODOS_CONVENTION_NONE) {
		note_bare_losses(export, convention == PRODOS_CONVENTION_NAPS);
		note_loss(export, LOSS_FINDER_INFO,
			  !all_zero(parcel->finder_info,
				    PRODOS_FINDER_INFO_SIZE));
		note_loss(export, LOSS_RESOURCE,
			  convention == PRODOS_CONVENTION_NONE &&
				  parcel->is_forked);
	}
	err = write_fork(export, names.main, &parcel->data);
	return err || !names.sidecar[0] ? err
					: write_sidecar(export, names.sidecar);
}

int export_directory_attributes(struct export *export, int fd)
{
	enum prodos_convention convention = export->options->convention;
	struct export_names names;
	int err = 0;

	export_choose_names(export->name, &export->parcel->attributes, true,
			    convention, &names);
	if (convention == PRODOS_CONVENTION_XATTR)
		err = put_xattrs(export, fd);
	else if (convention == PRODOS_CONVENTION_APPLEDOUBLE)
		err = write_sidecar(export, names.sidecar);
	else
		note_bare_losses(export, false);
	return err ? err : put_time_and_lock(export, fd);
}
