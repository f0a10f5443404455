/* SPDX-License-Identifier: MIT */
/*
 * Apple II ProDOS volumes, calls and programs.
 *
 * This header includes all the others, each of which also stands alone, in C11
 * or C++. Build with "pkg-config --cflags --libs libprodos".
 *
 * From the bottom up: prodos-image(3) finds the blocks in an image file, and
 * gives a prodos-device(3). On a device, prodos-volume(3) has files and
 * directories, and prodos-check(3) finds damage. On a volume there are
 * prodos-transfer(3), prodos-undelete(3) and, for file system drivers,
 * prodos-view(3). prodos-mli(3) and prodos-p16(3) are the calls of ProDOS 8 and
 * ProDOS 16, and prodos-machine(3) runs their programs. All of them use
 * prodos-types(3), prodos-error(3), prodos-host(3) and prodos-version(3).
 *
 * Errors. A function that returns int returns 0 or a &prodos_error, unless it
 * says otherwise. Its results come last, and are untouched on failure. The
 * library never prints, exits or handles a signal. What an error code cannot
 * convey goes to a &prodos_log.
 *
 * Ownership. Handles are opaque. What is made by a function named _new is ended
 * by one named _free, and what is opened or created is ended by _close. Nodes
 * are counted, and released. Each of these takes NULL. A handle that is given
 * to make another is borrowed, and must outlive it. Options, names and paths
 * are copied; the context of a callback is borrowed.
 *
 * Threads. There is no global state. A handle, with all that borrows it, is for
 * one thread at a time, and separate handles may be used at once. A callback
 * runs on the calling thread, and may not use the handle that calls it unless
 * it says so.
 *
 * Growth. Start every structure that you fill in as all zeros, which is always
 * the default, and name the members that you set. Those called reserved are
 * where later versions will add members. Enumerations gain values only at their
 * ends, so be ready for ones that you do not know. A program built against one
 * version runs with every later one that has the same soname.
 */
#ifndef PRODOS_PRODOS_H
#define PRODOS_PRODOS_H

#include <prodos/check.h>
#include <prodos/host.h>
#include <prodos/image.h>
#include <prodos/machine.h>
#include <prodos/p16.h>
#include <prodos/transfer.h>
#include <prodos/undelete.h>
#include <prodos/version.h>
#include <prodos/view.h>

#endif
