/* SPDX-License-Identifier: MIT */
/* Making a ProDOS 16 call. Every bank is the exerciser's one 64K. */
#include "exercise/exercise.h"

static void read_banks(void *ram, uint32_t address, void *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)data)[i] =
			((uint8_t *)ram)[(uint16_t)(address + i)];
}

static void write_banks(void *ram, uint32_t address, const void *data,
			size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)ram)[(uint16_t)(address + i)] =
			((const uint8_t *)data)[i];
}

/* The global page's level and time serve both systems. */
uint8_t dispatch_prodos16(struct session *session, uint16_t number,
			  uint16_t block)
{
	const struct prodos_p16_guest guest = { .read = read_banks,
						.write = write_banks,
						.context = session->ram };
	const uint8_t *now = session->ram + GLOBAL_DATE;
	uint16_t level;
	uint8_t code;

	prodos_mli_set_time(
		session->mli,
		(struct prodos_date){ (uint16_t)(now[0] | now[1] << 8),
				      (uint16_t)(now[2] | now[3] << 8) });
	prodos_mli_set_level(session->mli, session->ram[GLOBAL_LEVEL]);
	code = prodos_p16_dispatch(session->p16, number, block, &guest);
	prodos_p16_get_level(session->p16, &level);
	session->ram[GLOBAL_LEVEL] = (uint8_t)level;
	return code;
}

/* Not before it is needed, so that the volumes made so far can be booted. */
bool start_prodos16(struct session *session, struct statement *s)
{
	int err =
		session->p16 ? 0 : prodos_p16_new(session->mli, &session->p16);

	if (err)
		statement_fail(s, s->words[0], prodos_strerror(err));
	return !err;
}
