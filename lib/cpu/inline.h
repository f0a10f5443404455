/* SPDX-License-Identifier: MIT */
/* Hints that a core needs in order to stay in host registers. */
#ifndef CPU_INLINE_H
#define CPU_INLINE_H

/* Under a sanitizer, inlining all of a core takes the compiler many minutes. */
#if defined(__GNUC__) && !defined(SANITIZED)
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define INLINE static inline
#define RARELY(condition) (condition)
#endif

#endif
