/* SPDX-License-Identifier: MIT */
/* Hints that a core needs in order to stay in host registers. */
#ifndef CPU_INLINE_H
#define CPU_INLINE_H

/* Unoptimised or sanitized, a wholly inlined core takes minutes to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(SANITIZED)
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define INLINE static inline
#define RARELY(condition) (condition)
#endif

#endif
