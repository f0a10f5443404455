/* SPDX-License-Identifier: MIT */
/*
 * As much of a IIgs as text-mode ProDOS 16 programs need, built round the IIe.
 *
 * Its services follow the firmware's rule: C never waits for guest code. One
 * that must call the guest leaves its state on the guest's stack, under the
 * address of a second service.
 */
#ifndef P16_IIGS_H
#define P16_IIGS_H

#include "cpu/cpu65816.h"
#include "mli/p16.h"
#include "p16/heap.h"
#include "p16/loader.h"
#include "p16/space.h"
#include "p8/kernel.h"

/* They lie in the I/O page, which holds no code whatever the switches say. */
enum iigs_service {
	SERVICE_BRK = 0xc071,
	SERVICE_COP,
	SERVICE_INTERRUPT,
	SERVICE_AFTER_HANDLER,
	SERVICE_INLINE_CALL,
	SERVICE_STACK_CALL,
	/* The four entries of the dispatcher, in the order of their vectors. */
	SERVICE_TOOL,
	SERVICE_TOOL_BY_GLUE,
	SERVICE_USER_TOOL,
	SERVICE_USER_TOOL_BY_GLUE,
	SERVICE_RESUME_TOOL,
	SERVICE_AFTER_FIRMWARE,
	SERVICE_JUMP_TABLE,
	SERVICE_ENTER_PROGRAM,
	SERVICE_PROGRAM_RETURN,
	SERVICE_RAISE_BUSY,
	SERVICE_LOWER_BUSY,
};

/* What bank $E1 holds for programs. */
enum {
	VECTOR_TOOLS = 0xe10000,
	VECTOR_RAISE_BUSY = 0xe10064,
	VECTOR_LOWER_BUSY = 0xe10068,
	VECTOR_INLINE_CALL = 0xe100a8,
	VECTOR_STACK_CALL = 0xe100b0,
	SYSTEM_KIND = 0xe100bc,
	SYSTEM_BUSY = 0xe100be,
	BUSY_COUNT = 0xe100ff,
	/* These two are our own. */
	LONE_RTL = 0xe11000,
	PATHNAME_RESULT = 0xe11002,
};

enum {
	OPCODE_JSL = 0x22,
	OPCODE_JML = 0x5c,
	OPCODE_RTL = 0x6b,
	RETURN_STACK_DEPTH = 32,
	TOOL_SETS = 256,
};

enum text_channel {
	TEXT_INPUT,
	TEXT_OUTPUT,
	TEXT_ERROR,
	TEXT_CHANNELS
};

struct text_device {
	uint16_t type, and_mask, or_mask;
	/* A slot, or a driver's address. */
	uint32_t place;
};

/* A tool set that a program has installed. */
struct own_tool_set {
	uint32_t table, work_area;
};

/* The program that ProDOS 16 itself has started. */
struct running_program {
	char path[PRODOS_P16_PATH_SIZE];
	bool is_for_shell;
	uint32_t command_line;
	struct load_result load;
};

struct iigs {
	struct space space;
	struct cpu65816 cpu;
	struct apple2 *m;
	struct kernel *kernel;
	/* NULL while a ProDOS 8 program has the machine. */
	struct prodos_p16 *calls;
	struct heap heap;
	struct loader loader;

	struct running_program program;
	/* What the last program gave its shell, or -1. */
	int shell_status;
	char return_stack[RETURN_STACK_DEPTH][PRODOS_P16_PATH_SIZE];
	size_t return_depth;
	/* What a QUIT that is under way has asked for. */
	char next_path[PRODOS_P16_PATH_SIZE];
	uint16_t quit_flags;

	struct text_device text[TEXT_CHANNELS];
	uint8_t last_written;
	/* How many more characters belong to a Pascal device's GOTOXY. */
	unsigned int coordinates_due;
	/* The system's, then the user's. */
	struct own_tool_set own_tools[2][TOOL_SETS];
	bool sane_is_started, has_warned_of_gsos;
	/* How far WriteTimeHex has moved the clock. */
	int32_t clock_minutes;

	/* RAM as it was when the program began to poll the keyboard. */
	uint8_t *idle_copy;
	uint64_t idle_checked_at;
};

/* The caller then starts a program. @kernel is borrowed, with its machine. */
int iigs_new(struct kernel *kernel, struct iigs **out);
void iigs_free(struct iigs *gs);

static inline bool iigs_is_running(const struct iigs *gs)
{
	return gs && gs->calls;
}

/* Runs one slice, as apple2_run() does. */
void iigs_run(struct iigs *gs, int32_t budget);

/* How the dispatcher of ProDOS 16's calls reaches this machine. */
struct prodos_p16_guest iigs_guest(struct iigs *gs);

void iigs_jump(struct iigs *gs, uint32_t address);
void iigs_return(struct iigs *gs);

/* Jumps to @routine, whose RTL goes on at @continuation. */
void iigs_call(struct iigs *gs, uint32_t routine, uint32_t continuation);

/* @code in A, and carry set unless it is 0. */
void iigs_set_result(struct iigs *gs, int code);

/* Native mode, with both widths at 16 bits and binary arithmetic. */
void iigs_go_native(struct iigs *gs);

/* In firmware.c. Both go on from the program counter, which is in bank 0. */

/* Into emulation mode, until the RTS that answers the last JSR. */
void iigs_enter_emulation(struct iigs *gs);
void iigs_serve_firmware(struct iigs *gs);
void iigs_leave_emulation(struct iigs *gs);

/* In interrupt.c. */
void iigs_begin_interrupt(struct iigs *gs);
void iigs_after_handler(struct iigs *gs);
void iigs_break(struct iigs *gs, const char *mnemonic);

/* In idle.c. */
void iigs_before_poll(void *context);

/* In clock.c. Zeros if the machine has no clock. */
struct prodos_date iigs_now(const struct iigs *gs);
bool iigs_set_clock(struct iigs *gs, const struct prodos_calendar *when);

/* In report.c. The registers and the last instructions. */
void iigs_report(const struct iigs *gs, const struct prodos_log *log);

#endif
