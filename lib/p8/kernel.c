/* SPDX-License-Identifier: MIT */
#include "p8/kernel.h"

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "base/date.h"
#include "mli/globals.h"
#include "p8/drivers.h"

enum {
	/* An enhanced IIe with 128K and 80 columns. */
	MACHID = 0xb2,
	MACHID_CLOCK = 0x01,
	MLI_IS_ACTIVE = 0x80,
	/* The call number and the address of its list follow the JSR. */
	INLINE_BYTES = 3,
};

static uint16_t global(unsigned int offset)
{
	return (uint16_t)(GLOBAL_PAGE + offset);
}

static void read_memory(void *m, uint16_t address, void *data, size_t size)
{
	apple2_read(m, address, data, size);
}

static void write_memory(void *m, uint16_t address, const void *data,
			 size_t size)
{
	apple2_write(m, address, data, size);
}

static struct prodos_memory memory_of(const struct kernel *kernel)
{
	return (struct prodos_memory){ read_memory, write_memory, kernel->m };
}

static void read_clock(struct kernel *kernel)
{
	uint8_t raw[4];

	if (!kernel->clock.now)
		return;
	date_put(raw, clock_read(&kernel->clock));
	apple2_write(kernel->m, global(GLOBAL_DATE), raw, sizeof(raw));
}

static uint16_t call_address(const struct apple2 *m)
{
	return (uint16_t)(peek_word(m, global(GLOBAL_RETURN_ADDRESS)) -
			  INLINE_BYTES);
}

static void finish_call(struct kernel *kernel)
{
	struct prodos_memory memory = memory_of(kernel);
	struct apple2 *m = kernel->m;
	uint8_t call = peek(m, call_address(m));
	uint16_t list = peek_word(m, call_address(m) + 1U);
	uint8_t a = m->cpu.a;
	uint8_t code =
		drivers_follow_table(kernel)
			? PRODOS_ERR_IO
			: prodos_mli_dispatch(kernel->mli, call, list, &memory);

	if (m->state != PRODOS_MACHINE_RUNNING)
		return;
	poke(m, global(GLOBAL_MLI_ACTIVE), 0);
	if (call == PRODOS_CALL_QUIT && code == 0) {
		m->cpu.a = a;
		kernel_quit(kernel, list);
		return;
	}
	guest_set_result(m, code);
	m->cpu.x = peek(m, global(GLOBAL_SAVED_X));
	m->cpu.y = peek(m, global(GLOBAL_SAVED_Y));
	m->cpu.pc = peek_word(m, global(GLOBAL_RETURN_ADDRESS));
}

/* The clock is reached through its vector, which may be a program's driver. */
static void begin_call(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;
	uint8_t call;

	if (kernel->is_in_driver) {
		apple2_crash(m, "the MLI was called from inside a disk driver");
		return;
	}
	guest_set_flag(m, FLAG_D, false);
	poke(m, global(GLOBAL_MLI_ACTIVE), MLI_IS_ACTIVE);
	poke(m, global(GLOBAL_SAVED_X), m->cpu.x);
	poke(m, global(GLOBAL_SAVED_Y), m->cpu.y);
	poke_word(m, global(GLOBAL_RETURN_ADDRESS),
		  guest_pull_word(m) + 1U + INLINE_BYTES);
	call = peek(m, call_address(m));
	/* Menus show the time while they wait. */
	keyboard_note_stirring(m);
	if (call != PRODOS_CALL_GET_TIME)
		keyboard_note_work(m);
	if (prodos_mli_call_reads_clock(call)) {
		guest_call(m, global(GLOBAL_CLOCK), KERNEL_MLI_AFTER_CLOCK);
		return;
	}
	if (call == PRODOS_CALL_QUIT)
		read_clock(kernel);
	finish_call(kernel);
}

static bool serve_devices(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;

	switch (m->cpu.pc) {
	case KERNEL_NO_DEVICE:
		guest_set_result(m, PRODOS_ERR_NO_DEVICE);
		guest_return(m);
		break;
	case KERNEL_DISK:
		block_card_drive(m);
		break;
	case KERNEL_RAM_DISK:
		drivers_serve_ram_disk(kernel);
		break;
	case KERNEL_DRIVER_RETURN:
		if (!kernel->is_in_driver)
			return false;
		kernel->is_in_driver = false;
		break;
	case KERNEL_INTERRUPT:
		monitor_interrupt(m);
		break;
	case KERNEL_HANDLERS:
		kernel_begin_interrupt(kernel);
		break;
	case KERNEL_AFTER_HANDLER:
		kernel_after_handler(kernel);
		break;
	default:
		return false;
	}
	return true;
}

static bool serve(void *context)
{
	struct kernel *kernel = context;
	struct apple2 *m = kernel->m;

	switch (m->cpu.pc) {
	case KERNEL_MLI:
		begin_call(kernel);
		break;
	case KERNEL_MLI_AFTER_CLOCK:
		if (kernel->is_in_driver)
			return false;
		finish_call(kernel);
		break;
	case KERNEL_EXIT:
		m->state = PRODOS_MACHINE_EXITED;
		break;
	case KERNEL_CLOCK:
		read_clock(kernel);
		guest_return(m);
		break;
	case KERNEL_SYSERR:
		poke(m, global(GLOBAL_LAST_ERROR), m->cpu.a);
		guest_set_flag(m, FLAG_C, true);
		guest_return(m);
		break;
	case KERNEL_SYSDEATH:
		apple2_crash(m, "system death, code $%02X", m->cpu.a);
		break;
	case KERNEL_QUIT:
		kernel_run_quit_code(kernel);
		break;
	default:
		return serve_devices(kernel);
	}
	return true;
}

int kernel_install(struct kernel *kernel)
{
	struct prodos_memory memory = memory_of(kernel);
	struct apple2 *m = kernel->m;
	int err = drivers_add_devices(kernel);

	if (err)
		return err;
	m->serve_system = serve;
	m->system = kernel;
	prodos_mli_write_globals(kernel->mli, &memory);
	poke_jump(m, global(GLOBAL_ENTRY), KERNEL_MLI);
	poke_jump(m, global(GLOBAL_QUIT), KERNEL_QUIT);
	poke_jump(m, global(GLOBAL_CLOCK), KERNEL_CLOCK);
	poke_jump(m, global(GLOBAL_SYSERR), KERNEL_SYSERR);
	poke_jump(m, global(GLOBAL_SYSDEATH), KERNEL_SYSDEATH);
	poke_jump(m, global(GLOBAL_IRQ_ENTRY), KERNEL_HANDLERS);
	poke_word(m, VECTOR_IRQ, global(GLOBAL_IRQ_ENTRY));
	if (!kernel->clock.now)
		poke(m, global(GLOBAL_CLOCK), OPCODE_RTS);
	poke(m, global(GLOBAL_MACHID),
	     kernel->clock.now ? MACHID | MACHID_CLOCK : MACHID);
	drivers_publish(kernel);
	read_clock(kernel);
	/* A BRK must get out even with the language card switched in. */
	for (size_t bank = 0; bank < ARRAY_SIZE(m->ram); bank++)
		put_le16(m->ram[bank] + CPU_IRQ_VECTOR, KERNEL_INTERRUPT);
	return 0;
}

int kernel_close_files(struct kernel *kernel)
{
	if (kernel->clock.now)
		prodos_mli_set_time(kernel->mli, clock_read(&kernel->clock));
	return prodos_mli_quit(kernel->mli);
}
