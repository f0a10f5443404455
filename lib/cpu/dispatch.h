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
#define STEPS_ARE_INLINED 0
#define STEP static __attribute__((noinline)) enum way
#else
#define STEPS_ARE_INLINED 1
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

/* A fusion is named after its line, and numbered in the order of the list. */
#define PASTE(start, end) start##end
#define NAME_AT(start, line) PASTE(start, line)
#define THIS_FUSION NAME_AT(FUSION_, __LINE__)

/* F() of each of up to eight arguments. */
#define EACH(F, ...) \
	PICK_EACH(__VA_ARGS__, 8, 7, 6, 5, 4, 3, 2, 1, 0)(F, __VA_ARGS__)
#define PICK_EACH(a, b, c, d, e, f, g, h, count, ...) EACH_OF_##count
#define EACH_OF_1(F, a) F(a)
#define EACH_OF_2(F, a, ...) F(a) EACH_OF_1(F, __VA_ARGS__)
#define EACH_OF_3(F, a, ...) F(a) EACH_OF_2(F, __VA_ARGS__)
#define EACH_OF_4(F, a, ...) F(a) EACH_OF_3(F, __VA_ARGS__)
#define EACH_OF_5(F, a, ...) F(a) EACH_OF_4(F, __VA_ARGS__)
#define EACH_OF_6(F, a, ...) F(a) EACH_OF_5(F, __VA_ARGS__)
#define EACH_OF_7(F, a, ...) F(a) EACH_OF_6(F, __VA_ARGS__)
#define EACH_OF_8(F, a, ...) F(a) EACH_OF_7(F, __VA_ARGS__)

/*
 * The handler of a kind of step, or of a fusion of several. It needs `c`,
 * `step`, a function step_KIND() for each kind, and for the ways out
 * GO_OFF_TRACE() and two labels.
 */
#define HANDLE(label, ...)    \
	HANDLER(label)        \
	EACH(DO, __VA_ARGS__) \
	DISPATCH(step->handler);

#define DO(kind)                                       \
	{                                              \
		enum way way = step_##kind(&c, step);  \
                                                       \
		if (RARELY(way == WAY_OFF))            \
			GO_OFF_TRACE()                 \
		if (RARELY(way == WAY_ASTRAY))         \
			goto astray;                   \
		if (RARELY(way == WAY_TO_INTERPRETER)) \
			goto to_interpreter;           \
		step++;                                \
	}

#endif
