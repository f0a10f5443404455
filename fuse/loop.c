/* SPDX-License-Identifier: MIT */
/* Taking requests from the kernel, one at a time. */
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>

#include "driver.h"

enum {
	LINGER_NS = 50000
};

static int64_t nanoseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/*
 * A busy program's next request comes sooner than the driver could go to sleep
 * and be woken. Yielding lets that program run if it shares our processor.
 */
static void linger(struct fuse_session *session)
{
	struct pollfd device = { fuse_session_fd(session), POLLIN, 0 };
	int64_t end = nanoseconds() + LINGER_NS;

	while (poll(&device, 1, 0) == 0 && nanoseconds() < end)
		sched_yield();
}

bool serve_requests(struct fuse_session *session)
{
	struct fuse_buf request = { 0 };
	int size = 0;

	while (size >= 0 && !fuse_session_exited(session)) {
		size = fuse_session_receive_buf(session, &request);
		if (size == -EINTR) {
			size = 0;
		} else if (size > 0) {
			fuse_session_process_buf(session, &request);
			linger(session);
		}
	}
	free(request.mem);
	return size >= 0;
}
