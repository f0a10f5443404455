/* SPDX-License-Identifier: MIT */
/* Offering an interrupt to each handler that ALLOC_INTERRUPT has installed. */
#include "apple2/firmware.h"
#include "mli/globals.h"
#include "p8/kernel.h"

enum {
	HANDLER_COUNT = 4,
	/* Handlers may use the zero page from here up. */
	ZP_SCRATCH = 0xfa,
	MOST_UNCLAIMED = 255,
};

static void resume(struct apple2 *m)
{
	for (unsigned int address = 0xff; address >= ZP_SCRATCH; address--)
		poke(m, address, guest_pull(m));
	m->cpu.y = guest_pull(m);
	m->cpu.x = guest_pull(m);
	m->cpu.a = guest_pull(m);
	guest_return_from_interrupt(m);
}

static void offer(struct kernel *kernel, unsigned int first)
{
	struct apple2 *m = kernel->m;

	for (unsigned int n = first; n < HANDLER_COUNT; n++) {
		uint16_t handler = peek_word(
			m, GLOBAL_PAGE + GLOBAL_INTERRUPT_HANDLERS + 2 * n);

		if (handler > UINT8_MAX) {
			guest_push(m, (uint8_t)n);
			guest_call(m, handler, KERNEL_AFTER_HANDLER);
			return;
		}
	}
	if (++kernel->unclaimed_interrupts < MOST_UNCLAIMED)
		resume(m);
	else
		apple2_crash(m,
			     "system death: no handler claimed an interrupt");
}

void kernel_begin_interrupt(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;

	guest_push(m, m->cpu.a);
	guest_push(m, m->cpu.x);
	guest_push(m, m->cpu.y);
	for (unsigned int address = ZP_SCRATCH; address <= 0xff; address++)
		guest_push(m, peek(m, address));
	offer(kernel, 0);
}

void kernel_after_handler(struct kernel *kernel)
{
	unsigned int next = guest_pull(kernel->m) + 1U;

	if (kernel->m->cpu.p & FLAG_C)
		offer(kernel, next);
	else
		resume(kernel->m);
}
