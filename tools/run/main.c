/* SPDX-License-Identifier: MIT */
/* prodos-run: run a ProDOS program as a host command. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <prodos/host.h>
#include <prodos/machine.h>

#include "cli.h"
#include "run/console.h"
#include "run/labels.h"
#include "run/options.h"
#include "run/screenshot.h"

const char program_name[] = "prodos-run";

enum {
	EXIT_USAGE = 2,
	EXIT_LIMIT = 124,
	EXIT_CRASH = 125,
	EXIT_CANNOT_LOAD = 126,
	EXIT_NOT_FOUND = 127,
	/* Between looks at the time and at signals: a few milliseconds. */
	STEP_CYCLES = 4000000,
	WATCHFUL_STEP_CYCLES = 100000,
	PACED_STEPS_PER_SECOND = 60,
};

#define APPLE_MEGAHERTZ 1.02

static volatile sig_atomic_t caught_signal;

static void catch_signal(int number)
{
	caught_signal = number;
}

/* So that open files are closed before the signal is obeyed. */
static void defer_signals(void)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE,
				       SIGTERM };
	const struct sigaction action = { .sa_handler = catch_signal };

	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++) {
		struct sigaction before;

		sigaction(numbers[i], NULL, &before);
		if (before.sa_handler != SIG_IGN || numbers[i] == SIGPIPE)
			sigaction(numbers[i], &action, NULL);
	}
}

static void warn(void *context, const char *text)
{
	(void)context;
	cli_say("%s", text);
}

static void say_of_program(void *program, const char *text)
{
	cli_say("%s: %s", (const char *)program, text);
}

static void trace(void *context, const char *text)
{
	(void)context;
	fflush(stdout);
	fprintf(stderr, "%s\n", text);
}

static struct prodos_date fixed_time(void *date)
{
	return *(const struct prodos_date *)date;
}

static int make_machine(struct options *options, struct console *console,
			struct prodos_machine **out)
{
	struct prodos_machine_options wanted = {
		.console = console_callbacks(console),
		.clock = { options->fixed_time.date ? fixed_time
						    : prodos_host_now,
			   &options->fixed_time },
		.warnings.line = warn,
		.trace.line = options->traces ? trace : NULL,
		.max_cycles = options->max_cycles,
		.watches_for_drawing = console->may_fill_terminal,
		.attach_flags =
			options->is_read_only ? PRODOS_ATTACH_READ_ONLY : 0,
	};

	if (options->has_no_clock)
		wanted.clock.now = NULL;
	return prodos_machine_new(&wanted, out);
}

static int refuse(const char *what, int err)
{
	const char *hint = "";

	if (err == PRODOS_ERR_NOT_A_PROGRAM ||
	    err == PRODOS_ERR_NO_LOAD_ADDRESS)
		hint = "; if it is machine code, give --type FF or --load ADDR";
	else if (err == PRODOS_ERR_NO_SYSTEM_FILE)
		hint = "; name a program as IMAGE:PATH";
	if (err >= PRODOS_ERR_NO_BLOCK)
		cli_say("%s: %s (error $%04X)", what, prodos_strerror(err),
			(unsigned int)err);
	else
		cli_say("%s: %s%s", what, prodos_strerror(err), hint);
	switch (prodos_errno(err)) {
	case ENOENT:
	case ENOTDIR:
		return EXIT_NOT_FOUND;
	case E2BIG:
		return EXIT_USAGE;
	default:
		return EXIT_CANNOT_LOAD;
	}
}

static int load_rom(struct prodos_machine *machine, const char *path)
{
	static uint8_t rom[0x8001];
	FILE *file = fopen(path, "rb");
	size_t size;
	int err;

	if (!file) {
		cli_say("%s: %s", path, strerror(errno));
		return EXIT_NOT_FOUND;
	}
	size = fread(rom, 1, sizeof(rom), file);
	fclose(file);
	err = prodos_machine_use_rom(machine, rom, size);
	return err ? refuse(path, err) : EXIT_SUCCESS;
}

static int load(struct prodos_machine *machine, const struct options *options)
{
	int err, status = options->rom ? load_rom(machine, options->rom)
				       : EXIT_SUCCESS;

	if (status != EXIT_SUCCESS)
		return status;
	for (size_t i = 0; i < options->attachment_count; i++) {
		const struct attachment *a = &options->attachments[i];

		err = a->name[0] ? prodos_machine_attach_directory(
					   machine, a->unit, a->name, a->path)
				 : prodos_machine_attach_image(machine, a->unit,
							       a->path,
							       a->partition);
		if (err)
			return refuse(a->path, err);
	}
	if (options->starts_basic)
		err = prodos_machine_start_basic(machine);
	else if (options->boots)
		err = prodos_machine_boot(machine, options->image_to_boot,
					  options->launch.partition);
	else
		err = prodos_machine_load(machine, options->program,
					  &options->launch);
	return err ? refuse(options->program, err) : EXIT_SUCCESS;
}

static double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

struct pace {
	uint64_t cycles;
	double due;
};

static void keep_pace(struct pace *pace, uint64_t cycles, double megahertz,
		      double deadline)
{
	double now = seconds_now(), wait;

	if (cycles > pace->cycles) {
		pace->due +=
			(double)(cycles - pace->cycles) / (megahertz * 1e6);
		pace->cycles = cycles;
	}
	/* Time spent waiting for a key is not to be made up afterwards. */
	if (pace->due < now)
		pace->due = now;
	wait = (deadline > 0 && deadline < pace->due ? deadline : pace->due) -
	       now;
	if (wait > 0) {
		struct timespec pause = { .tv_sec = (time_t)wait };

		pause.tv_nsec = (long)((wait - (double)pause.tv_sec) * 1e9);
		nanosleep(&pause, NULL);
	}
}

/* At a terminal, Control-C is BASIC's, unless it has left the last one unread.
 */
static void pass_on_interrupt(struct prodos_machine *machine,
			      const struct console *console)
{
	if (caught_signal == SIGINT && console->may_fill_terminal &&
	    prodos_machine_is_in_basic(machine) &&
	    prodos_machine_press(machine, 'C' - '@'))
		caught_signal = 0;
}

/* A state that could be run on from means a timeout or a signal. */
static enum prodos_machine_state run(struct prodos_machine *machine,
				     const struct options *options,
				     struct console *console)
{
	struct pace pace = { .due = seconds_now() };
	double deadline =
		options->timeout > 0 ? pace.due + options->timeout : 0;
	enum prodos_machine_state state;

	do {
		double megahertz =
			console->fills_terminal && !options->has_speed
				? APPLE_MEGAHERTZ
				: options->megahertz;
		double paced_step = megahertz * 1e6 / PACED_STEPS_PER_SECOND;
		/*
		 * Short steps catch a program that draws before it has run far.
		 */
		uint64_t step = console->may_fill_terminal
					? WATCHFUL_STEP_CYCLES
					: STEP_CYCLES;

		state = prodos_machine_run(
			machine, paced_step > 0 && paced_step < (double)step
					 ? (uint64_t)paced_step + 1
					 : step);
		fflush(stdout);
		pass_on_interrupt(machine, console);
		if (state <= PRODOS_MACHINE_WAITING_FOR_KEY)
			console_update(console, machine);
		if (console->wants_to_leave)
			return PRODOS_MACHINE_EXITED;
		if (megahertz > 0)
			keep_pace(&pace, prodos_machine_cycles(machine),
				  megahertz, deadline);
		else
			pace.cycles = prodos_machine_cycles(machine);
	} while (state <= PRODOS_MACHINE_WAITING_FOR_KEY && !caught_signal &&
		 (deadline <= 0 || seconds_now() < deadline));
	return state;
}

static void print_screen(const struct prodos_machine *machine)
{
	for (unsigned int row = 0; row < PRODOS_SCREEN_ROWS; row++) {
		char text[PRODOS_SCREEN_ROW_SIZE];

		prodos_machine_get_row(machine, row, text);
		puts(text);
	}
}

/* A failure stays one, even if its low byte is 0. */
static int shell_status(const struct prodos_machine *machine)
{
	int status = prodos_machine_shell_status(machine);

	if (status <= 0)
		return EXIT_SUCCESS;
	return status & UINT8_MAX ? status & UINT8_MAX : UINT8_MAX;
}

static int chosen_status(const struct prodos_machine *machine,
			 const struct options *options)
{
	struct prodos_registers registers;

	switch (options->status_source) {
	case STATUS_CC65:
		if (prodos_machine_cc65_status(machine) >= 0)
			return prodos_machine_cc65_status(machine);
		cli_say("%s: ended without passing through cc65's exit()",
			options->program);
		return EXIT_SUCCESS;
	case STATUS_A:
		prodos_machine_get_registers(machine, &registers);
		return registers.a;
	case STATUS_MEMORY:
		return prodos_machine_peek(machine, options->status_address);
	default:
		return shell_status(machine);
	}
}

static int conclude(const struct prodos_machine *machine,
		    const struct options *options,
		    enum prodos_machine_state state)
{
	switch (state) {
	case PRODOS_MACHINE_EXITED:
		return chosen_status(machine, options);
	case PRODOS_MACHINE_INPUT_ENDED:
		cli_say("%s: waiting for a key at the end of input",
			options->program);
		/* Memory may hold a result by now. A and main() have none. */
		return options->status_source == STATUS_MEMORY
			       ? chosen_status(machine, options)
			       : EXIT_SUCCESS;
	case PRODOS_MACHINE_CRASHED:
		cli_say("%s: crashed", options->program);
		prodos_machine_report(
			machine,
			&(struct prodos_log){ .line = labels_print_line });
		return EXIT_CRASH;
	case PRODOS_MACHINE_BASIC_ERROR:
		prodos_machine_report(
			machine,
			&(struct prodos_log){ say_of_program,
					      (void *)options->program });
		return EXIT_FAILURE;
	case PRODOS_MACHINE_OUT_OF_CYCLES:
		cli_say("%s: stopped at the limit of %llu cycles",
			options->program,
			(unsigned long long)options->max_cycles);
		return EXIT_LIMIT;
	default:
		if (!caught_signal)
			cli_say("%s: stopped at the time limit of %g s",
				options->program, options->timeout);
		return EXIT_LIMIT;
	}
}

static int run_to_end(struct prodos_machine *machine,
		      const struct options *options, struct console *console)
{
	enum prodos_machine_state state;
	int err, status;

	defer_signals();
	state = run(machine, options, console);
	console_finish(console);
	err = prodos_machine_close_files(machine);
	if (options->shows_screen)
		print_screen(machine);
	status = conclude(machine, options, state);
	if (options->traces && status == EXIT_LIMIT &&
	    state != PRODOS_MACHINE_EXITED)
		prodos_machine_report(machine,
				      &(struct prodos_log){ .line = trace });
	if (options->screenshot &&
	    !screenshot_save(machine, options->screenshot))
		status = EXIT_CRASH;
	if (err) {
		cli_say("%s: closing its files: %s", options->program,
			prodos_strerror(err));
		status = EXIT_CRASH;
	}
	if ((fflush(stdout) || ferror(stdout)) && !caught_signal) {
		cli_say("standard output could not be written");
		status = EXIT_CRASH;
	}
	return status;
}

int main(int argc, char *argv[])
{
	struct prodos_machine *machine = NULL;
	struct console console;
	struct options options;
	int err, status;

	cli_reserve_standard_streams();
	if (!options_parse(&options, argc, argv) ||
	    (options.labels && !labels_load(options.labels)))
		return EXIT_USAGE;
	console =
		(struct console){ .keys = options.keys,
				  .is_silent = options.shows_screen,
				  .may_fill_terminal = !options.shows_screen &&
						       isatty(STDIN_FILENO) &&
						       isatty(STDOUT_FILENO) };
	err = make_machine(&options, &console, &machine);
	status = err ? refuse(options.program, err) : load(machine, &options);
	if (status == EXIT_SUCCESS)
		status = run_to_end(machine, &options, &console);
	prodos_machine_free(machine);
	if (caught_signal) {
		signal(caught_signal, SIG_DFL);
		raise(caught_signal);
	}
	return status;
}
