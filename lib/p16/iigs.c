/* SPDX-License-Identifier: MIT */
/* Making the IIgs and running it, and the way in to ProDOS 16. */
#include "p16/iigs.h"

#include <stdlib.h>

#include "apple2/cards.h"
#include "apple2/keyboard.h"
#include "p16/launch.h"
#include "p16/tools.h"

enum {
	/* So that a loop made only of services still uses up its budget. */
	SERVICE_CYCLES = 12,
	/* The call number and the address of its block. */
	CALL_BYTES = 6,
	IO_BUFFER_SIZE = 1024,
	KIND_PRODOS_16 = 0x0101,
	BUSY_BIT = 0x8000,
	FIRST_GSOS_CALL = 0x2000,
};

static void install_vectors(struct space *space)
{
	static const struct {
		uint32_t address, service;
	} vectors[] = {
		{ VECTOR_TOOLS, SERVICE_TOOL },
		{ VECTOR_TOOLS + 4, SERVICE_TOOL_BY_GLUE },
		{ VECTOR_TOOLS + 8, SERVICE_USER_TOOL },
		{ VECTOR_TOOLS + 12, SERVICE_USER_TOOL_BY_GLUE },
		{ VECTOR_RAISE_BUSY, SERVICE_RAISE_BUSY },
		{ VECTOR_LOWER_BUSY, SERVICE_LOWER_BUSY },
		{ VECTOR_INLINE_CALL, SERVICE_INLINE_CALL },
		{ VECTOR_STACK_CALL, SERVICE_STACK_CALL },
	};

	/* Real jumps, since shells and debuggers put themselves in between. */
	for (size_t i = 0; i < sizeof(vectors) / sizeof(*vectors); i++)
		space_put(space, vectors[i].address,
			  vectors[i].service << 8 | OPCODE_JML, 4);
	space_put(space, SYSTEM_KIND, KIND_PRODOS_16, 2);
	space_put(space, LONE_RTL, OPCODE_RTL, 1);
}

int iigs_new(struct kernel *kernel, struct iigs **out)
{
	struct iigs *gs = calloc(1, sizeof(*gs));

	if (!gs || space_init(&gs->space, kernel->m, &gs->cpu)) {
		free(gs);
		return PRODOS_ERR_NO_MEMORY;
	}
	gs->space.before_poll = iigs_before_poll;
	gs->space.context = gs;
	gs->m = kernel->m;
	gs->kernel = kernel;
	gs->heap.space = &gs->space;
	gs->loader.heap = &gs->heap;
	gs->loader.operation = 1;
	gs->shell_status = -1;
	list_init(&gs->loader.files);
	user_id_assign(&gs->heap, USER_ID_PRODOS, true);
	install_vectors(&gs->space);
	*out = gs;
	return 0;
}

void iigs_free(struct iigs *gs)
{
	if (!gs)
		return;
	prodos_p16_free(gs->calls);
	loader_release(&gs->loader);
	cpu65816_release(&gs->cpu);
	space_release(&gs->space);
	free(gs->idle_copy);
	free(gs);
}

void iigs_jump(struct iigs *gs, uint32_t address)
{
	gs->cpu.pc = (uint16_t)address;
	gs->cpu.program_bank = (uint8_t)(address >> 16);
}

void iigs_return(struct iigs *gs)
{
	iigs_jump(gs, cpu65816_pull(&gs->cpu, 3));
	gs->cpu.pc++;
}

void iigs_call(struct iigs *gs, uint32_t routine, uint32_t continuation)
{
	cpu65816_push(
		&gs->cpu,
		(continuation & BANK_MASK) | ((continuation - 1) & 0xffff), 3);
	iigs_jump(gs, routine);
}

void iigs_set_result(struct iigs *gs, int code)
{
	gs->cpu.a = (uint16_t)code;
	gs->cpu.p = (uint8_t)((gs->cpu.p & ~(FLAG_N | FLAG_Z | FLAG_C)) |
			      (code ? FLAG_C : FLAG_Z));
}

void iigs_go_native(struct iigs *gs)
{
	gs->cpu.is_emulating = false;
	gs->cpu.p &= (uint8_t) ~(FLAGS_NARROW | FLAG_D);
}

static void read_memory(void *gs, uint32_t address, void *data, size_t size)
{
	space_read(&((struct iigs *)gs)->space, address, data, size);
}

static void write_memory(void *gs, uint32_t address, const void *data,
			 size_t size)
{
	space_write(&((struct iigs *)gs)->space, address, data, size);
}

static uint32_t new_buffer(void *gs)
{
	static const struct block_request request = {
		IO_BUFFER_SIZE, USER_ID_PRODOS,
		BLOCK_LOCKED | BLOCK_FIXED | BLOCK_PAGE_ALIGNED |
			BLOCK_WITHIN_BANK,
		0
	};
	uint32_t handle = 0;

	heap_new(&((struct iigs *)gs)->heap, &request, &handle);
	return handle;
}

static void free_buffer(void *gs, uint32_t handle)
{
	struct heap *heap = &((struct iigs *)gs)->heap;

	if (heap_block(heap, handle) &&
	    heap_owner(heap, handle) == USER_ID_PRODOS)
		heap_dispose(heap, handle);
}

static int may_quit(void *gs, const char *next, uint16_t flags)
{
	return launch_prepare_quit(gs, next, flags);
}

struct prodos_p16_guest iigs_guest(struct iigs *gs)
{
	return (struct prodos_p16_guest){ .read = read_memory,
					  .write = write_memory,
					  .new_buffer = new_buffer,
					  .free_buffer = free_buffer,
					  .may_quit = may_quit,
					  .context = gs };
}

/* A program for GS/OS may well go on in silence, having printed nothing. */
static void warn_of_gsos(struct iigs *gs, uint16_t call)
{
	if (call < FIRST_GSOS_CALL || gs->has_warned_of_gsos)
		return;
	gs->has_warned_of_gsos = true;
	log_line(&gs->kernel->mli->options.warnings,
		 "call $%04X is GS/OS's, which ProDOS 16 lacks", call);
}

/* The program counter is already where the call is to return to. */
static void make_call(struct iigs *gs, uint32_t parameters)
{
	struct prodos_p16_guest guest = iigs_guest(gs);
	uint16_t call = (uint16_t)space_get(&gs->space, parameters, 2);
	int code = PRODOS_ERR_BUSY;

	keyboard_note_work(gs->m);
	prodos_mli_set_time(gs->kernel->mli, iigs_now(gs));
	if (!(space_get(&gs->space, SYSTEM_BUSY, 2) & BUSY_BIT))
		code = prodos_p16_dispatch(
			gs->calls, call,
			space_get(&gs->space, parameters + 2, 4), &guest);
	if (code == PRODOS_ERR_BAD_CALL)
		warn_of_gsos(gs, call);
	if ((call == PRODOS_P16_QUIT || call == PRODOS_P16_GSOS_QUIT) && !code)
		launch_finish_quit(gs);
	else
		iigs_set_result(gs, code);
}

static void inline_call(struct iigs *gs)
{
	uint32_t parameters;

	iigs_return(gs);
	parameters = cpu65816_address(&gs->cpu);
	gs->cpu.pc += CALL_BYTES;
	make_call(gs, parameters);
}

static void stack_call(struct iigs *gs)
{
	uint32_t parameters;

	iigs_return(gs);
	parameters = gs->cpu.s + 1U;
	gs->cpu.s += CALL_BYTES;
	make_call(gs, parameters);
}

/* Nothing can be returned to a caller that knows nothing of the loader. */
static void load_through_jump_table(struct iigs *gs)
{
	uint32_t target, call = cpu65816_pull(&gs->cpu, 3) - 3;
	int err = jump_table_load(&gs->loader, call, &target);

	if (err)
		apple2_crash(
			gs->m,
			"system death: Error loading Dynamic Segment-%04X (%s)",
			(unsigned int)err, prodos_strerror(err));
	else
		iigs_jump(gs, target);
}

static void count_busy(struct iigs *gs, uint32_t step)
{
	space_put(&gs->space, BUSY_COUNT,
		  space_get(&gs->space, BUSY_COUNT, 2) + step, 2);
	iigs_return(gs);
}

static void serve(struct iigs *gs, uint32_t address)
{
	static void (*const services[])(struct iigs *) = {
		[SERVICE_INTERRUPT - SERVICE_BRK] = iigs_begin_interrupt,
		[SERVICE_AFTER_HANDLER - SERVICE_BRK] = iigs_after_handler,
		[SERVICE_INLINE_CALL - SERVICE_BRK] = inline_call,
		[SERVICE_STACK_CALL - SERVICE_BRK] = stack_call,
		[SERVICE_RESUME_TOOL - SERVICE_BRK] = tools_resume,
		[SERVICE_AFTER_FIRMWARE - SERVICE_BRK] = iigs_leave_emulation,
		[SERVICE_JUMP_TABLE - SERVICE_BRK] = load_through_jump_table,
		[SERVICE_ENTER_PROGRAM - SERVICE_BRK] = launch_enter_program,
		[SERVICE_PROGRAM_RETURN - SERVICE_BRK] = launch_after_return,
	};

	if (address < SERVICE_BRK || address > SERVICE_LOWER_BUSY)
		iigs_serve_firmware(gs);
	else if (address <= SERVICE_COP)
		iigs_break(gs, address == SERVICE_BRK ? "BRK" : "COP");
	else if (address >= SERVICE_RAISE_BUSY)
		count_busy(gs, address == SERVICE_RAISE_BUSY ? 1 : UINT16_MAX);
	else if (services[address - SERVICE_BRK])
		services[address - SERVICE_BRK](gs);
	else
		tools_dispatch(gs, address);
}

/* WAI ends with any interrupt request, even one that is masked. */
static void check_halt(struct iigs *gs, int32_t budget)
{
	struct apple2 *m = gs->m;

	if (gs->cpu.halt == HALT_STOPPED)
		apple2_crash(m, "STP stopped the processor");
	else if (m->clock.is_interrupting)
		gs->cpu.halt = HALT_NONE;
	else if (clock_card_advance(m, INT32_MAX) == INT32_MAX)
		apple2_crash(m, "WAI, with no interrupt to wait for");
	else
		m->cpu.cycles += (uint64_t)budget;
}

void iigs_run(struct iigs *gs, int32_t budget)
{
	struct cpu65816 *cpu = &gs->cpu;
	struct apple2 *m = gs->m;
	bool needs_service;
	uint32_t address;

	budget = clock_card_advance(m, budget);
	if (cpu->halt)
		check_halt(gs, budget);
	if (cpu->halt)
		return;
	cpu->cycles = m->cpu.cycles;
	if (m->clock.is_interrupting && !(cpu->p & FLAG_I))
		cpu65816_interrupt(cpu);
	space_follow_switches(&gs->space);
	needs_service = cpu65816_run(cpu, budget);
	m->cpu.cycles = cpu->cycles;
	address = cpu65816_address(cpu);
	if (needs_service) {
		disk_ii_put_away(m);
		serve(gs, address);
	}
	if (m->state != PRODOS_MACHINE_RUNNING || !iigs_is_running(gs))
		return;
	if (needs_service) {
		m->cpu.cycles += SERVICE_CYCLES;
		cpu65816_record_jump(cpu, address, cpu65816_address(cpu));
	}
	keyboard_check_for_waiting(m);
}
