/* SPDX-License-Identifier: MIT */
/* Putting the parts together, and running routines for a slice of time. */
#include "basic/interpreter.h"

#include <stdlib.h>

enum {
	CYCLES_PER_ROUTINE = 12
};

static void assemble(struct basic *b)
{
	const struct part parts[] = {
		arguments_part(),  calls_part(),      catalog_part(),
		commands_part(),   defined_part(),    entries_part(),
		errors_part(),	   expression_part(), flow_part(),
		functions_part(),  graphics_part(),   hires_entries_part(),
		hooks_part(),	   input_part(),      list_part(),
		loops_part(),	   output_part(),     print_part(),
		program_part(),	   prompt_part(),     real_entries_part(),
		statements_part(), system_part(),     variables_part(),
	};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		for (const struct routine *r = parts[i].routines; r && r->run;
		     r++)
			b->routines[r->address - APPLESOFT_ROM] = r->run;
		for (const struct keyword *k = parts[i].keywords; k && k->run;
		     k++)
			b->keywords[k->token - TOKEN_FIRST] = k;
	}
	b->is_assembled = true;
}

static bool is_at_routine(const struct basic *b)
{
	unsigned int index = b->m->cpu.pc - (unsigned int)APPLESOFT_ROM;

	return index < ARRAY_SIZE(b->routines) && b->routines[index] &&
	       !(b->m->switches & SWITCH_CARD_READ);
}

static void run_routine(struct basic *b)
{
	struct cpu65c02 *cpu = &b->m->cpu;
	void (*run)(struct basic *) = b->routines[cpu->pc - APPLESOFT_ROM];

	cpu->pc = STEP_RETURN;
	spend(b, CYCLES_PER_ROUTINE);
	run(b);
	if (cpu->pc == STEP_RETURN)
		go(b, pull_word(b) + 1U);
}

static void run_slice(struct basic *b)
{
	const struct apple2 *m = b->m;

	while (m->state == PRODOS_MACHINE_RUNNING &&
	       m->cpu.cycles < m->slice_end && is_at_routine(b))
		run_routine(b);
}

static bool serve(void *context)
{
	struct basic *b = context;
	jmp_buf escape, *outer = b->escape;

	if (!b->is_assembled)
		assemble(b);
	if (!is_at_routine(b))
		return false;
	b->escape = &escape;
	if (setjmp(escape) == 0)
		run_routine(b);
	run_slice(b);
	b->escape = outer;
	return true;
}

void basic_abandon(struct basic *b)
{
	longjmp(*b->escape, 1);
}

int basic_new(struct apple2 *m, struct basic **out)
{
	struct basic *b = calloc(1, sizeof(*b));

	if (!b)
		return PRODOS_ERR_NO_MEMORY;
	b->m = m;
	m->serve_applesoft = serve;
	m->applesoft = b;
	*out = b;
	return 0;
}

void basic_free(struct basic *b)
{
	free(b);
}

int basic_line(const struct basic *b)
{
	return b->is_started && !is_direct(b) ? zp_word(b, ZP_LINE) : -1;
}

bool basic_is_at_prompt(const struct basic *b)
{
	return b->is_at_prompt;
}

bool basic_is_in_use(const struct basic *b)
{
	return b->is_started;
}
