/* SPDX-License-Identifier: MIT */
/* Linkage macros shared by the public headers. */
#ifndef PRODOS_API_H
#define PRODOS_API_H

#if defined(__GNUC__) && !defined(_WIN32)
#define PRODOS_API __attribute__((visibility("default")))
#else
#define PRODOS_API
#endif

#ifdef __cplusplus
#define PRODOS_BEGIN_DECLS extern "C" {
#define PRODOS_END_DECLS }
#else
#define PRODOS_BEGIN_DECLS
#define PRODOS_END_DECLS
#endif

#endif
