/* SPDX-License-Identifier: MIT */
#include "p8/drivers.h"

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "base/bytes.h"
#include "mli/mli.h"
#include "p8/ram_disk.h"

enum {
	/*
	 * In the language card, where programs look for them and replace them.
	 * One in a slot's page would be taken for that card's.
	 */
	DISK_DRIVER = 0xd000,
	NO_DEVICE_DRIVER = 0xdeac,
	RAM_DISK_DRIVER = 0xff00,
	/*
	 * Where the real kernel has a buffer, so no program keeps anything
	 * there.
	 */
	DRIVER_BUFFER = 0xdc00,
	DRIVER_SWITCHES =
		SWITCH_CARD_BANK2 | SWITCH_CARD_READ | SWITCH_CARD_WRITE,
	/* About a minute of an Apple II's time. */
	LONGEST_DRIVER_CALL = 60000000,
	DRIVER_SLICE = 50000,
};

static bool has_drive(const struct kernel *kernel, unsigned int unit)
{
	uint16_t blocks;

	return mli_card_status(kernel->mli, (uint8_t)unit, &blocks) !=
	       PRODOS_ERR_NO_DEVICE;
}

int drivers_add_devices(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;
	int err;

	cards_insert(m, kernel->mli, &kernel->clock);
	kernel->mli->follows_device_list = true;
	if (has_drive(kernel, RAM_DISK_UNIT))
		return 0;
	err = ram_disk_open(m, &kernel->ram_disk);
	if (!err)
		err = prodos_mli_attach_device(kernel->mli, RAM_DISK_UNIT,
					       kernel->ram_disk, 0);
	return err ? err : ram_disk_format(kernel->mli);
}

static uint16_t own_driver(const struct kernel *kernel, unsigned int index)
{
	unsigned int slot = index % SLOT_COUNT;

	if (!has_drive(kernel, index << 4))
		return NO_DEVICE_DRIVER;
	if (index << 4 == RAM_DISK_UNIT && kernel->ram_disk)
		return RAM_DISK_DRIVER;
	/* Neither of these has a driver in its page. */
	return slot == EIGHTY_COLUMN_SLOT || slot == kernel->m->disk_ii.slot
		       ? DISK_DRIVER
		       : slot_address(slot) + BLOCK_DRIVER_OFFSET;
}

static unsigned int table_entry(unsigned int index)
{
	return GLOBAL_PAGE + GLOBAL_DRIVERS + 2 * index;
}

/* Bank 1 of the language card lies under the I/O space. */
static uint8_t *in_bank_1(struct apple2 *m, unsigned int address)
{
	return m->ram[0] + (address < 0xe000 ? address - 0x1000 : address);
}

static void put_jump(struct apple2 *m, unsigned int address, uint16_t target)
{
	*in_bank_1(m, address) = OPCODE_JMP;
	put_le16(in_bank_1(m, address) + 1, target);
}

void drivers_publish(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;
	unsigned int slots = 1U << EIGHTY_COLUMN_SLOT;

	for (unsigned int index = 0; index < UNIT_COUNT; index++) {
		struct driver *driver = &kernel->drivers[index];

		*driver = (struct driver){ .kernel = kernel,
					   .unit = (uint8_t)(index << 4),
					   .own = own_driver(kernel, index) };
		poke_word(m, table_entry(index), driver->own);
	}
	for (unsigned int slot = 1; slot < SLOT_COUNT; slot++)
		slots |= (unsigned int)slot_has_card(m, slot) << slot;
	poke(m, GLOBAL_PAGE + GLOBAL_SLOTS, slots);
	/* A Disk II has no traits in the list of devices. */
	for (unsigned int i = 0;
	     i <= peek(m, GLOBAL_PAGE + GLOBAL_LAST_DEVICE_INDEX); i++) {
		unsigned int place = GLOBAL_PAGE + GLOBAL_DEVICE_LIST + i;

		if (peek(m, place) / 16U % SLOT_COUNT == m->disk_ii.slot)
			poke(m, place, peek(m, place) & UNIT_MASK);
	}
	put_jump(m, DISK_DRIVER, KERNEL_DISK);
	put_jump(m, NO_DEVICE_DRIVER, KERNEL_NO_DEVICE);
	put_jump(m, RAM_DISK_DRIVER, KERNEL_RAM_DISK);
}

void drivers_serve_ram_disk(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;

	if (!kernel->ram_disk) {
		guest_set_result(m, PRODOS_ERR_NO_DEVICE);
		guest_return(m);
	} else if (peek(m, ZP_DRIVER_COMMAND) == DRIVER_FORMAT) {
		guest_set_result(m, (uint8_t)ram_disk_format(kernel->mli));
		guest_return(m);
	} else {
		/* A program may have moved it to another slot. */
		poke(m, ZP_DRIVER_UNIT, RAM_DISK_UNIT);
		block_card_drive(m);
	}
}

/*
 * The one place where C waits for guest code, as the volume layer cannot be
 * left half-way. A driver that never returns ends the run, and its call fails.
 */
static bool run_until_return(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;
	uint64_t deadline = m->cpu.cycles + LONGEST_DRIVER_CALL;

	m->cpu.watch = CPU_NO_WATCH;
	kernel->is_in_driver = true;
	while (kernel->is_in_driver && m->state == PRODOS_MACHINE_RUNNING &&
	       m->cpu.cycles < deadline)
		apple2_run(m, DRIVER_SLICE);
	if (!kernel->is_in_driver)
		return true;
	kernel->is_in_driver = false;
	if (m->state == PRODOS_MACHINE_RUNNING ||
	    m->state == PRODOS_MACHINE_WAITING_FOR_KEY)
		apple2_crash(m, "a disk driver did not return");
	return false;
}

static int call_driver(const struct driver *driver, enum driver_command command,
		       uint32_t block)
{
	struct kernel *kernel = driver->kernel;
	struct apple2 *m = kernel->m;
	unsigned int switches = m->switches;
	uint16_t pc = m->cpu.pc;

	/* Open files are still closed after a run has ended well. */
	enum prodos_machine_state state = m->state;

	if (state == PRODOS_MACHINE_CRASHED)
		return PRODOS_ERR_IO;
	m->state = PRODOS_MACHINE_RUNNING;
	poke(m, ZP_DRIVER_COMMAND, command);
	poke(m, ZP_DRIVER_UNIT, driver->unit);
	poke_word(m, ZP_DRIVER_BUFFER, DRIVER_BUFFER);
	poke_word(m, ZP_DRIVER_BLOCK, block);
	apple2_set_switches(m, DRIVER_SWITCHES,
			    SWITCH_CARD_READ | SWITCH_CARD_WRITE);
	guest_call(m, driver->address, KERNEL_DRIVER_RETURN);
	if (!run_until_return(kernel))
		return PRODOS_ERR_IO;
	apple2_set_switches(m, DRIVER_SWITCHES, switches);
	m->cpu.pc = pc;
	m->state = state;
	if (!(m->cpu.p & FLAG_C))
		return 0;
	return m->cpu.a ? m->cpu.a : PRODOS_ERR_IO;
}

static uint8_t *buffer_of(const struct driver *driver)
{
	return in_bank_1(driver->kernel->m, DRIVER_BUFFER);
}

static int read_blocks(void *driver, uint32_t block, uint32_t count, void *data)
{
	int err = 0;

	for (uint32_t i = 0; i < count && !err; i++) {
		err = call_driver(driver, DRIVER_READ, block + i);
		memcpy((uint8_t *)data + (size_t)i * PRODOS_BLOCK_SIZE,
		       buffer_of(driver), PRODOS_BLOCK_SIZE);
	}
	return err;
}

static int write_blocks(void *driver, uint32_t block, uint32_t count,
			const void *data)
{
	int err = 0;

	for (uint32_t i = 0; i < count && !err; i++) {
		memcpy(buffer_of(driver),
		       (const uint8_t *)data + (size_t)i * PRODOS_BLOCK_SIZE,
		       PRODOS_BLOCK_SIZE);
		err = call_driver(driver, DRIVER_WRITE, block + i);
	}
	return err;
}

static bool is_own(const struct driver *driver)
{
	const uint8_t *jump = driver->kernel->m->ram[0] + RAM_DISK_DRIVER;

	return driver->address == driver->own &&
	       (driver->own != RAM_DISK_DRIVER ||
		(jump[0] == OPCODE_JMP &&
		 get_le16(jump + 1) == KERNEL_RAM_DISK));
}

int drivers_follow_table(struct kernel *kernel)
{
	static const struct prodos_device_ops ops = { .read = read_blocks,
						      .write = write_blocks };
	int err = 0;

	disk_ii_put_away(kernel->m);
	for (unsigned int index = 0; index < UNIT_COUNT && !err; index++) {
		struct driver *driver = &kernel->drivers[index];

		driver->address = peek_word(kernel->m, table_entry(index));
		if (is_own(driver) || driver->address == NO_DEVICE_DRIVER) {
			mli_use_card(kernel->mli, driver->unit, is_own(driver));
			continue;
		}
		if (!driver->device)
			err = prodos_device_open_custom(&ops, driver,
							PRODOS_MAX_BLOCKS + 1,
							&driver->device);
		if (!err)
			err = mli_use_driver(kernel->mli, driver->unit,
					     driver->device);
	}
	return err;
}

void drivers_withdraw(struct kernel *kernel)
{
	kernel->mli->follows_device_list = false;
	for (unsigned int index = 0; index < UNIT_COUNT; index++) {
		mli_use_card(kernel->mli, (uint8_t)(index << 4), true);
		prodos_device_close(kernel->drivers[index].device);
		kernel->drivers[index].device = NULL;
	}
}

void drivers_release(struct kernel *kernel)
{
	for (size_t i = 0; i < ARRAY_SIZE(kernel->drivers); i++)
		prodos_device_close(kernel->drivers[i].device);
	prodos_device_close(kernel->ram_disk);
}
