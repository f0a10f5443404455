/* SPDX-License-Identifier: MIT */
/* Going from handler to handler, and through the steps of a trace. */
#ifndef CPU_DISPATCH_H
#define CPU_DISPATCH_H

#include "cpu/inline.h"

/*
 * Where the compiler allows, each handler jumps straight to the next, so that
 * the host predicts each of those jumps separately.
 */
#if defined(__GNUC__) && !defined(CPU_PLAIN_SWITCH)
#define THREADED 1
#define HANDLER(kind) handle_##kind:
#define DISPATCH(handler) \
	goto *(handler) /* NOLINT(bugprone-macro-parentheses) */
#define BEGIN_HANDLERS(kind)
#define END_HANDLERS
#else
#define THREADED 0
#define HANDLER(kind) case kind:
#define DISPATCH(handler) goto dispatch
#define BEGIN_HANDLERS(kind) \
dispatch:                    \
	switch (kind) {      \
	default:
#define END_HANDLERS }
#endif

/* A thousand copies of these, unoptimised or instrumented, would take hours. */
#if defined(__GNUC__) && (!defined(__OPTIMIZE__) || defined(SANITIZED) || \
			  defined(__SANITIZE_ADDRESS__))
#define STEP static __attribute__((noinline)) enum way
#else
#define STEP INLINE enum way
#endif

enum way {
	WAY_ON,
	/* The step is done, and leads to where its branch did not go before. */
	WAY_OFF,
	/* The step is done, and leads to somewhere that only it can say. */
	WAY_ASTRAY,
	/* The step is left for the interpreter to do. */
	WAY_TO_INTERPRETER,
};

/*
 * The handler of a kind of step, or of a fusion of several. It needs `c`,
 * `step`, a function step_KIND() for each kind, and a label for each way out.
 */
#define HANDLE(label, ...)                                                \
	HANDLER(label)                                                    \
	DO_UP_TO_8(__VA_ARGS__, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, \
		   0x00)                                                  \
	DISPATCH(step->handler);

#define DO_UP_TO_8(a, b, c, d, e, f, g, h, ...) \
	DO(a) DO(b) DO(c) DO(d) DO(e) DO(f) DO(g) DO(h)

#define DO(kind)                                       \
	if (kind) {                                    \
		enum way way = step_##kind(&c, step);  \
                                                       \
		if (RARELY(way == WAY_OFF))            \
			goto off_trace;                \
		if (RARELY(way == WAY_ASTRAY))         \
			goto astray;                   \
		if (RARELY(way == WAY_TO_INTERPRETER)) \
			goto to_interpreter;           \
		step++;                                \
	}

#endif
