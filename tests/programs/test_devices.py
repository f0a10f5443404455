"""Cards, drivers, /RAM and interrupts, as 6502 programs find them."""
import os
from pathlib import Path

from support import SOURCE, Case, noise, patch, prodos, run

TIME = "1986-08-11T13:05"

# Each prints in hexadecimal: the result of a call, or bytes of memory.
HELPERS = """
.macro show address, count
    ldx #0
:   lda address,x
    jsr PRBYTE
    inx
    cpx #count
    bne :-
    lda #$a0
    jsr COUT
.endmacro
.macro result
    sta $ff
    show $ff, 1
.endmacro
.macro store address, value
    lda #<(value)
    sta address
    lda #>(value)
    sta address+1
.endmacro
.macro driver command, unit, block
    store $42, command | unit << 8
    store $44, $4000
    store $46, block
.endmacro
"""

CREATE_IN_RAM = """
create: .byte 7, <path, >path, $C3, 6, 0, 0, 1, 0, 0, 0, 0
info: .byte 10, <path, >path
    .res 15
path: .byte 6, "/RAM/F"
on_line: .byte 2, $B0, 0, $40
"""


class Machine(Case):
    def output(self, source, *options, status=0):
        program = self.assemble(HELPERS + source)
        self.done = run("prodos-run", "--max-cycles=200000000", *options, program, status=status)
        return self.done.stdout.split()


class RamDisk(Machine):
    def test_it_is_as_the_real_kernel_makes_it(self):
        shown = self.output("""
            show $BF26, 2
            show $BF30, 4
            mli $C4, volume
            show volume+5, 5
            mli $80, bitmap
            show $4000, 17
            rts
            volume: .byte 10, <name, >name
                .res 15
            name: .byte 4, "/RAM"
            bitmap: .byte 3, $B0, 0, $40, 3, 0""")
        self.assertEqual(shown, ["00FF", "70017BBF", "7F000F0800", "00" + "FF" * 14 + "FE00"])

    def test_a_first_file_of_8k_covers_the_hires_page(self):
        self.assertEqual(self.output("""
            store $4000, $2211
            store $5FFE, $4433
            mli $C0, create
            mli $C8, open
            mli $CB, write
            mli $CC, close
            store $3C, $2000
            store $3E, $3FFF
            store $42, $6000
            clc
            jsr $C311
            show $6000, 2
            show $7FFE, 2
            rts
            open: .byte 3, <path, >path, 0, $90, 0
            write: .byte 4, 1, 0, $40, 0, $20, 0, 0
            close: .byte 1, 0""" + CREATE_IN_RAM, "--read-only"), ["1122", "3344"])

    def test_removing_and_restoring_it(self):
        self.assertEqual(self.output("""
            mli $C0, create
            result
            lda $BF16
            sta $BF26
            lda $BF17
            sta $BF27
            dec $BF31
            mli $C5, on_line
            result
            mli $C4, info
            result
            inc $BF31
            store $BF26, $FF00
            driver 3, $B0, 0
            bit $C08B
            bit $C08B
            jsr $FF00
            bit $C082
            result
            mli $C4, info
            result
            mli $C0, create
            result
            rts""" + CREATE_IN_RAM), ["00", "28", "45", "00", "46", "00"])


class Drivers(Machine):
    # Slot 1 takes over the disk in slot 5, by way of its card.
    ALIAS = """
        store $BF12, alias
        lda $BF10
        sta $BF1A
        lda $BF11
        sta $BF1B
        inc $BF31
        ldx $BF31
        lda #$10
        sta $BF32,x
        mli $C0, create
        result
        show $BF30, 1
        rts
        create: .byte 7, <path, >path, $C3, 6, 0, 0, 1, 0, 0, 0, 0
        path: .byte 7, "/WORK/F"
        alias: lda #$50
        sta $43
    """

    def test_the_mli_goes_through_a_programs_own_driver(self):
        self.make_image()
        self.assertEqual(self.output(self.ALIAS + "jmp $C50A", "--disk=5,1=disk.po"), ["00", "10"])
        self.assertEqual(list(self.sound_volume("disk.po").files), ["F"])

    def test_a_drivers_error_reaches_the_caller(self):
        self.make_image()
        self.assertEqual(self.output(self.ALIAS + """
            lda $42
            cmp #2
            beq :+
            jmp $C50A
            : lda #$2B
            rts""", "--disk=5,1=disk.po")[0], "2B")

    def test_a_driver_that_never_returns_ends_the_run(self):
        self.make_image()
        for code, cause in ("bra *", "did not return"), ("mli $82, 0", "inside a disk driver"):
            self.output(self.ALIAS + code, "--disk=5,1=disk.po", status=125)
            self.assertIn(cause, self.done.stderr)

    def test_a_hook_on_the_mli_sees_calls(self):
        self.assertEqual(self.output("""
            lda $BF01
            sta onward+1
            lda $BF02
            sta onward+2
            store $BF01, hook
            mli $C5, list
            result
            rts
            list: .byte 2, $10, 0, $40
            hook: lda #$AB
            result
            onward: jmp $0000"""), ["AB", "28"])


class BlockCard(Machine):
    def test_the_prodos_driver(self):
        self.make_image("locked.po", "400").chmod(0o444)
        self.make_image()
        shown = self.output("""
            show $C501, 7
            driver 0, $50, 0
            jsr $C50A
            stx $10
            sty $11
            show $10, 2
            driver 1, $D0, 2
            jsr $C50A
            show $4005, 4
            driver 2, $D0, 9
            jsr $C50A
            result
            driver 2, $50, 9
            jsr $C50A
            driver 1, $50, 1600
            jsr $C50A
            result
            rts""", "--disk=5,1=disk.po", "--disk=5,2=locked.po")
        self.assertEqual(shown, ["20000000030000", "4006", b"WORK".hex().upper(), "2B", "27"])
        self.assertEqual(Path("disk.po").read_bytes()[9 * 512 + 5:][:4], b"WORK")

    def test_the_smartport(self):
        self.make_image()
        for command, parameters, length, expected in [
            (0, "3, 0, 0, $40, 0", 1, "00 01"), (0, "3, 1, 0, $40, 0", 4, "00 F8400600"),
            (0, "3, 1, 0, $40, 3", 6, "00 F8400600094C"),
            (1, "3, 1, 0, $40, 2, 0, 0", 5, "00 00000300F4"),
            (1, "3, 1, 0, $40, 0, 0, 1", 1, "2D 00"), (1, "3, 2, 0, $40, 2, 0, 0", 1, "28 00"),
            (0, "2, 1", 1, "04 00"), (9, "3, 1", 1, "01 00"), (3, "1, 1", 1, "00 00"),
        ]:
            self.assertEqual(self.output(f"""
                jsr $C50D
                .byte {command}, <list, >list
                result
                show $4000, {length}
                rts
                list: .byte {parameters}""", "--disk=5,1=disk.po"), expected.split())


class DiskII(Machine):
    # Leaves the head at the data field of physical sector 0 of track 1.
    FIND = """
        bit $C0E9
        bit $C0E3
        bit $C0E2
        bit $C0E5
        bit $C0E4
        address: jsr mark
        cmp #$96
        bne address
        ldy #0
        : lda $C0EC
        sta $4000,y
        iny
        cpy #6
        bne :-
        lda $4004
        and $4005
        cmp #$AA
        bne address
        jsr mark
        bra found
        mark: lda $C0EC
        cmp #$D5
        bne mark
        lda $C0EC
        lda $C0EC
        rts
        found:
    """
    # Every disk byte $96 stands for zero, and so does their checksum.
    WIPE = """
        bit $C0EF
        ldy #343 / 7
        lda #$96
        : .repeat 7
        sta $C0ED
        bit $C0EC
        .endrepeat
        dey
        bne :-
        bit $C0EE
        bit $C0ED
        lda $C0EE
        result
        rts
    """

    def setUp(self):
        super().setUp()
        patch(self.make_image(size="140k"), 4096, noise(4096))
        self.before = Path("disk.po").read_bytes()

    def test_a_track_is_read_and_written_as_disk_bytes(self):
        self.assertEqual(self.output("show $C601, 7" + self.FIND + "show $4002, 2" + self.WIPE,
                                     "--disk=6,1=disk.po"), ["2000000003003C", "AAAB", "00"])
        self.assertEqual(Path("disk.po").read_bytes(),
                         self.before[:4096] + bytes(256) + self.before[4352:])

    def test_write_protection_is_sensed_and_obeyed(self):
        os.chmod("disk.po", 0o444)
        self.assertEqual(self.output(self.FIND + self.WIPE, "--disk=6,1=disk.po"), ["FF"])
        self.assertEqual(Path("disk.po").read_bytes(), self.before)


class Clock(Machine):
    def text(self, mode):
        self.output(f"""
            lda #'{mode}' | $80
            jsr $C20B
            jsr $C208
            ldx #$FF
            : inx
            lda $200,x
            jsr COUT
            cmp #$8D
            bne :-
            rts""", "--time", TIME)
        return self.done.stdout

    def test_its_text(self):
        self.assertEqual(self.text("#"), "08,01,11,13,05,00\n")
        self.assertEqual(self.text("%"), '"MON AUG 11  1:05:00 PM\n')

    def test_its_serial_register(self):
        self.assertEqual(self.output("""
            lda #$1C
            sta $C0A0
            stz $C0A0
            lda #$0C
            sta $C0A0
            ldy #40
            next: lda $C0A0
            asl
            ldx #4
            : ror $10,x
            dex
            bpl :-
            lda #$0A
            sta $C0A0
            lda #$08
            sta $C0A0
            dey
            bne next
            show $10, 5
            rts""", "--time", TIME), ["0005131181"])

    START_TICKING = """
        lda #$AC
        jsr $C20B
        lda #$40
        sta $C0A0
        cli
    """

    def test_handlers_are_tried_in_turn_and_leave_the_program_as_it_was(self):
        # 40 turns of 256 by 256 by 5 cycles are 12.9 seconds, at 64 Hz.
        self.assertEqual(self.output("""
            mli $40, first
            mli $40, second
            store $FA, $1234
            stz $10
            stz $11
            sta $C005
            bit $C08B
            bit $C08B
            """ + self.START_TICKING + """
            lda #40
            ldx #0
            ldy #0
            : dex
            bne :-
            dey
            bne :-
            dec
            bne :-
            stz $C0A0
            lda $C014
            and $C012
            and #$80
            sta $C004
            bit $C082
            sta $12
            show $11, 2
            show $FA, 2
            rts
            first: .byte 2, 0, <not_mine, >not_mine
            second: .byte 2, 0, <tick, >tick
            not_mine: cld
            sec
            rts
            tick: cld
            lda $C0A0
            and #$20
            beq not_mine
            lda $C0A8
            bit $C014
            bmi not_mine
            stz $FA
            ldx #1
            ldy #1
            inc $10
            bne :+
            inc $11
            : clc
            rts"""), ["0380", "3412"])

    def test_an_unclaimed_interrupt_is_reported_and_a_masked_one_waits(self):
        self.output(self.START_TICKING + "bra *", status=125)
        self.assertIn("no handler claimed an interrupt", self.done.stderr)
        self.output(self.START_TICKING + "sei\nbra *", "--max-cycles=3000000", status=124)


class Quit(Machine):
    def test_the_enhanced_quit_starts_the_next_program(self):
        self.assemble(HELPERS + "show $280, 2\nrts", "NEXT.SYSTEM")
        quitting = 'mli $65, list\nlist: .byte 4, $EE, <name, >name, 0, 0, 0\nname: .byte 11, "{}"'
        self.assertEqual(self.output(quitting.format("NEXT.SYSTEM")), ["0B4E"])
        self.output(quitting.format("LOST.SYSTEM"), status=125)
        self.assertIn("no such file", self.done.stderr)

    def test_a_programs_own_quit_code_runs(self):
        for start, first_byte in ("cld", "D8"), ("jmp $1003", "4C"):
            self.assertEqual(self.output(f"{self.INSTALL}{start}\nshow $1000, 1\nrts"),
                             [first_byte])

    INSTALL = """
            bit $C081
            bit $C081
            ldx #0
            : lda code,x
            sta $D100,x
            inx
            bne :-
            mli $65, list
            list: .byte 4, 0, 0, 0, 0, 0, 0
            code: """


class Boot(Machine):
    def test_the_library_holds_the_loader_that_its_source_gives(self):
        run("ca65", "-o", "loader.o", SOURCE / "boot/loader.s")
        run("ld65", "-t", "none", "-o", "loader", "loader.o")
        loader = Path("loader").read_bytes()
        self.assertEqual(self.make_image().read_bytes()[:512], loader.ljust(512, b"\0"))

    def test_it_starts_a_kernel_from_either_card(self):
        """This kernel is sparse, far from track 0, and late in the directory."""
        self.assemble(HELPERS + "show $43, 1\nshow $4000, 1\nshow last, 1\njmp $FD0C\n"
                      ".res 20000\nlast: .byte $5A", "KERNEL#ff0000")
        for i in range(20):
            Path(f"F{i}").write_bytes(noise(3000))
        for size, arguments, unit in [("800k", ["disk.po"], "70"),
                                      ("140k", ["--disk=6,1=disk.po"], "60")]:
            run("mkfs.prodos", "--force", "disk.po", size)
            self.assertIn("NO PRODOS", run("prodos-run", "--boot", *arguments).stdout)
            prodos("put", "disk.po", *Path().glob("F*"), "KERNEL#ff0000")
            prodos("mv", "disk.po", "KERNEL", "PRODOS")
            self.assertEqual(run("prodos-run", "--boot", *arguments).stdout.split(),
                             [unit, "00", "5A"])

    def test_another_disks_boot_blocks_are_copied(self):
        patch(self.make_image("from.po"), 0, noise(1024))
        run("mkfs.prodos", "--boot-from", "from.po", "to.po")
        self.assertEqual(self.sound_volume("to.po").image[:1024], noise(1024))
        run("mkfs.prodos", "--boot-from", "absent", "none.po", status=1)
        self.assertFalse(Path("none.po").exists())

    def test_there_must_be_something_to_boot(self):
        patch(self.make_image(), 0, bytes(512))
        for arguments in [], ["disk.po"]:
            self.assertIn("boot block", run("prodos-run", "--boot", *arguments, status=126).stderr)

    def test_a_users_rom_runs_in_place_of_ours(self):
        rom = bytearray(0x4000)
        rom[0x3123:0x3128] = bytes.fromhex("a9da 4cf0fd")
        rom[0x3df0:0x3df3] = bytes.fromhex("8510 60")
        Path("rom").write_bytes(bytes(0x4000) + rom)
        self.assertEqual(self.output("mli $82, 0\njmp $F123", "--rom=rom", "--status=10",
                                     status=0xda), ["Z"])
        Path("rom").write_bytes(b"short")
        self.output("rts", "--rom=rom", status=126)
