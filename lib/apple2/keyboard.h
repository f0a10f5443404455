/* SPDX-License-Identifier: MIT */
/*
 * The keyboard. Nothing is typed ahead: a key is fetched only when the program
 * waits for one, in the firmware or by polling while it does nothing else.
 */
#ifndef APPLE2_KEYBOARD_H
#define APPLE2_KEYBOARD_H

#include "apple2/apple2.h"

#define KEY_STROBE 0x80

void keyboard_press(struct apple2 *m, int key);
uint8_t keyboard_poll(struct apple2 *m);
void keyboard_clear_strobe(struct apple2 *m);
bool keyboard_is_held(const struct apple2 *m, enum prodos_key apple_key);

/* For the firmware. Without a key it changes the state and returns false. */
bool keyboard_wait(struct apple2 *m);

/* Output or a system call shows that the polling so far was not waiting. */
static inline void keyboard_note_work(struct apple2 *m)
{
	m->idle.is_polling = false;
}

/* For what may be work, or a menu keeping itself up to date. */
static inline void keyboard_note_stirring(struct apple2 *m)
{
	m->idle.has_stirred = true;
}

/* For a character that changes the screen. Blinking in place is no work. */
void keyboard_note_printing(struct apple2 *m, unsigned int place);

/* Called between slices; fetches a key once polling amounts to waiting. */
void keyboard_check_for_waiting(struct apple2 *m);

/* The cycles run, less those that were, or may yet prove to be, waiting. */
uint64_t keyboard_busy_cycles(const struct apple2 *m);

#endif
