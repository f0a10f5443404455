"""Starting ProDOS 16 programs, QUIT between the two systems, and the machine round them."""
from pathlib import Path

import omf
from containers import apple_single
from support import BUILD, prodos, run
from support16 import Case16, absolute, assemble

S16, EXE, SYS, TXT = 0xb3, 0xb5, 0xff, 0x04

# Prints the shell's name and the command line.
ECHO = "phx\n phy\n tool $200C\n"


def program(source, bank=0x10, kind=S16):
    return kind, omf.load_file(absolute(source, bank))


def saying(text, kind=S16):
    return program(f'say "{text}"\n lda #0\n quit "", 0', 0x11, kind)


class Launching(Case16):
    def prodos8(self, text, path=""):
        """Prints its text and its name, and quits."""
        return SYS, self.assemble(f"""
            lda #'{text}' + $80
            jsr COUT
            ldx #0
            : lda $281,x
            ora #$80
            jsr COUT
            inx
            cpx $280
            bcc :-
            mli $65, list
            list: .byte 4, {0xee if path else 0}
            .word path, 0, 0
            path: .byte {len(path)}, "{path}" """).read_bytes()


class Entry(Launching):
    def test_registers_and_the_default_stack(self):
        p = self.p
        stack = p.tool("FindHandle", p.d)
        p.tool("GetHandleSize", stack, gives=[1024])
        record = p.peek(stack, 8)
        self.check()
        self.assertEqual((p.x.value, p.y.value, p.s.value - p.d.value), (0, 0, 1023))
        self.assertEqual(record.bytes, p.d.bytes + b"\0\0\x15\xc1" + p.id.bytes)

    def test_a_stack_segment_and_an_initialisation_segment(self):
        init = omf.segment(assemble('say "first"\n rtl'), kind=omf.INIT)
        self.p.peek(self.p.d, 2, gives=b"dp")
        self.assertEqual(self.check(omf.segment(b"dp", kind=omf.STACK, length=0x2000), init),
                         "first")
        self.assertEqual(self.p.s.value - self.p.d.value, 0x1fff)

    def test_the_prefixes_are_the_program_s_directory(self):
        for number, text in enumerate(["/WORK/D/", "/WORK/D/", "/WORK/SYSTEM/LIBS/"]):
            self.p.call("GET_PREFIX", number, (buffer := self.p.cell(70)).address)
            self.p.expect("the prefix", buffer, text)
        self.add(D__A=(S16, omf.load_file(self.p.segment())))
        self.verify(self.launch("disk.po:D/A").stdout)

    def test_a_shell_program_gets_its_command_line_and_gives_its_status(self):
        self.add(A=program(ECHO + "lda #3\n rtl", kind=EXE))
        self.assertEqual(self.launch("disk.po:A", "-x", "b c", "", 'd"', status=3).stdout,
                         'BYTEWRKSA -x "b c" "" d"')
        for arguments in ["a" * 4095], ['a "b"'], ["é"]:
            self.assertIn("4,096", self.launch("disk.po:A", *arguments, status=2).stderr)
        for ending, status in ("lda #$100\n rtl", 255), ('lda #7\n quit "", 0', 7):
            self.start(ending, kind=EXE, status=status)
        self.start('lda #7\n quit "", 0')
        self.start("lda #7\n rtl", options=["--status=a"], status=7)

    def test_host_files_of_every_kind(self):
        file = omf.load_file(
            omf.segment(b"\x5c\0\0\0", omf.interseg(1, 2, omf.jump_entry(0))),
            omf.jump_table((1, 3, 0)), absolute(ECHO + "lda #0\n rtl", kind=omf.DYNAMIC))
        large = file + omf.encode(**omf.segment(bytes(200000), bank_size=0), number=4)
        for name, data, options in [("a#b50000", file, []), ("b", apple_single(file, EXE, 0), []),
                                    ("c", file, []), ("d", large, ["--type=EXE"]),
                                    ("e#b30000", large, [])]:
            Path(name).write_bytes(data)
            self.assertEqual(self.launch(name, "x", options=options).stdout,
                             f"BYTEWRKS{name[0].upper()} x")
        Path("_FileInformation.txt").write_text("c=Type(B5),AuxType(0000)\n")
        self.assertEqual(self.launch("c").stdout, "BYTEWRKSC")
        Path("f").write_bytes(bytes(200000))
        self.assertIn("too large", self.launch("f", status=126).stderr)

    def test_a_forked_program_runs(self):
        Path("A#b30000").write_bytes(saying("data fork")[1])
        Path("A#b30000r").write_bytes(b"resources")
        prodos("put", self.image, "A#b30000")
        self.assertEqual(self.launch("disk.po:A").stdout, "data fork")

    def test_a_disk_chooses_its_start_up_program(self):
        self.add(A_SYS16=(TXT, b""))
        self.launch(self.image, status=126)
        for files, chosen in [({"B_SYSTEM": self.prodos8("8")}, "8B.SYSTEM"),
                              ({"C_SYS16": saying("sixteen")}, "8B.SYSTEM"),
                              ({"SYSTEM__P16": (0xf9, b"")}, "sixteen"),
                              ({"SYSTEM__P8": (SYS, b"")}, "8B.SYSTEM"),
                              ({"SYSTEM__START": (TXT, b"")}, "8B.SYSTEM"),
                              ({"SYSTEM__START": saying("start")}, "start")]:
            self.add(**files)
            self.assertEqual(self.launch(self.image).stdout, chosen)

    def test_the_example(self):
        self.assertEqual(run("prodos-run", BUILD / "examples/GREET#b50000", "world").stdout,
                         "Hello from a run-time library, to: GREET world\n"
                         "Goodbye from a dynamic segment.\n")


def selector(flags, *paths, bank=0x10):
    """Prints how often its image has run, and starts each path in turn by a count on disk."""
    return program("""phk
        plb
        inc a:runs
        lda a:runs
        ora #'0'
        pha
        tool $180C
        prodos $06, info
        inc a:info + 8
        prodos $05, info
        lda a:info + 8
        """ + "".join(f'cmp #{turn}\n bne :+\n quit "{path}", {flags}\n brk\n :\n'
                      for turn, path in enumerate(paths, 1)) + f"""
        quit "", 0
        runs: .word 0
        info: .word name, BANK
        .res 22
        name: .byte 9, "*/COUNT{bank:02x}" """, bank)


class Quitting(Launching):
    def setUp(self):
        super().setUp()
        self.add(COUNT10=(TXT, b""), COUNT12=(TXT, b""), B=saying("b"))

    def test_a_chain_through_both_systems(self):
        self.add(A=self.prodos8("a", "D/C"), D__C=program('say "c"\n quit "1/E", 0'),
                 D__E=self.prodos8("e", "B"))
        self.assertEqual(self.launch("disk.po:A").stdout, "aAce/WORK/D/Eb")

    def test_the_return_stack(self):
        self.add(A=selector(0x8000, "B", "EIGHT", "INNER", "SHELL"), EIGHT=self.prodos8("e", "B"),
                 INNER=selector(0xc000, "LAST", "B", bank=0x12), LAST=self.prodos8("l"),
                 SHELL=program(ECHO + "lda #9\n rtl", 0x11, EXE))
        self.assertEqual(self.launch("disk.po:A").stdout,
                         "1b1e/WORK/EIGHTb11l/WORK/LAST2b31BYTEWRKSSHELL1")
        self.sound_volume(self.image)

    def test_a_prodos_8_program_can_use_its_own_calls_and_ram_disk_twice(self):
        self.add(A=selector(0x8000, "EIGHT", "EIGHT"), EIGHT=(SYS, self.assemble("""
            mli $C0, list
            jsr PRBYTE
            mli $C8, open
            jsr PRBYTE
            rts
            list: .byte 7, <name, >name, $C3, 4, 0, 0, 1, 0, 0, 0, 0
            open: .byte 3, <name, >name, 0, $40, 0
            name: .byte 6, "/RAM/A" """).read_bytes()))
        self.assertEqual(self.launch("disk.po:A").stdout, "10000147001")

    def test_quit_closes_files_and_clears_the_level_and_handlers(self):
        self.add(A=program("""prodos $10, open
            prodos $1A, open
            prodos $31, open
            quit "TEST", 0
            open: .word 0, name, BANK, 0, 0
            name: .byte 1, "B" """, 0x11))
        self.p.call("GET_LEVEL", gives=[0])
        self.p.call("OPEN", 0, "B", gives=[1])
        self.p.call("ALLOC_INTERRUPT", 0, 0x300, gives=[1])
        self.p.tool("FindHandle", 0x110000, gives=[0])
        self.add(TEST=(S16, omf.load_file(self.p.segment())))
        self.verify(self.launch("disk.po:A").stdout)

    def test_gsos_s_quit_is_served_and_its_other_calls_are_named(self):
        for count, output in (0, ""), (1, "b"):
            done = self.start(f"""prodos $2010, block
                prodos $2029, block
                block: .word {count}, name, BANK, $8000
                name: .byte 3, 0, "*:B" """)
            self.assertEqual(done.stdout, output)
            self.assertIn("call $2010 is GS/OS's", done.stderr)

    def test_the_return_stack_has_a_limit(self):
        self.add(A=program('say "."\n quit "A", $8000\n pha\n pea 0\n pea 0\n tool $1503'))
        done = self.launch("disk.po:A", status=125)
        self.assertEqual(done.stdout, "." * 33)
        self.assertIn("$005F", done.stderr)


class Machine(Case16):
    def test_a_crash_report(self):
        report = self.start("lda #$1234\n sep #$20\n .a8\n lda #$56\n brk", status=125).stderr
        self.assertEqual([line.removeprefix("prodos-run: ") for line in report.splitlines()[1:]], [
            "BRK at $10/0007", "PC=10/0007 A=1256 X=0000 Y=0000 P=20 S=0BFF D=0800 B=00 E=0",
            "10/0000: A9 34 12     LDA #$1234", "10/0003: E2 20        SEP #$20",
            "10/0005: A9 56        LDA #$56", "10/0007: 00 00        BRK #$00",
            "at $0007 in segment 1 of /WORK/TEST"])
        for source, cause in [("cop 0", "COP at $10/0000"), ("stp", "STP"), ("wai", "WAI"),
                              ("jml $FE1234", "no firmware at $FE/1234"),
                              ("sec\n xce\n brk", "BRK at $00/0002")]:
            self.assertIn(cause, self.start(source, status=125).stderr)

    def test_a_crash_in_a_hot_loop_shows_the_last_turns(self):
        report = self.start("""ldx #0
            loop: inx
            bmi :+
            jsr nothing
            bra loop
            nothing: rts
            : brk""", status=125).stderr
        turn = ["INX", "BMI", "JSR", "RTS", "BRA"]
        self.assertIn("X=8000", report)
        self.assertEqual([line[34:37] for line in report.splitlines()[3:-1]],
                         (3 * turn)[-9:] + ["INX", "BMI", "BRK"])

    def test_a_hot_loop_follows_the_switch_to_auxiliary_memory(self):
        self.p.code("""ldy #0
            pass: tya
            and #1
            tax
            sep #$20
            sta f:$E0C002,x
            sta f:$E0C004,x
            rep #$20
            ldx #20000
            : inc $3000
            dex
            bne :-
            iny
            cpy #5
            bcc pass""")
        self.p.peek(0x003000, 2, gives=60000)
        self.p.peek(0x013000, 2, gives=40000)
        self.check()

    def test_limits_and_the_trace(self):
        self.start(": bra :-", options=["--max-cycles=100000"], status=124)
        self.start(": tool $0201\n bra :-", options=["--max-cycles=100000"], status=124)
        self.assertEqual(self.start('pha\n tool $0202\n quit "NO", 0\n quit "", 0',
                                    options=["--trace"]).stderr.splitlines(), [
            "Memory Manager: StartUp() = $0000 giving $1001",
            'QUIT("NO", flags=$0000) = $46 (no such file or directory)',
            'QUIT("", flags=$0000) = $00'])

    def test_four_banks_share_the_screen_and_the_switches(self):
        screen = self.start("""sep #$20
            .a8
            sta f:$E1C00D
            .repeat 4, n
            lda #'A' + $80 + n
            sta f:$E00400 * (n / 2) + $400 * (1 - n / 2) + $10000 * (1 - n .mod 2) + n / 2
            .endrepeat
            lda #$10
            sta f:$E0C068
            sta $2000
            lda f:$00C068
            and #$EF
            sta f:$01C068
            lda f:$012000
            eor $2000
            rtl""", options=["--screen", "--status=a"], status=0x10).stdout
        self.assertEqual(screen.splitlines()[0], "ABCD")

    def test_polling_is_waiting_unless_there_is_work_in_any_bank(self):
        poll = "sep #$20\n .a8\n lda f:$E0C000\n rep #$20\n .a16\n"
        self.assertEqual(self.start(f": {poll} bpl :-\n pha\n tool $180C\n rtl", stdin=b"k").stdout,
                         "k")
        self.assertEqual(self.start(f"""ldy #20
            : tya
            sta f:table,x
            {poll} bmi key
            inx
            inx
            cpx #$1000
            bcc :-
            ldx #0
            iny
            cpy #80
            bcc :-
            say "done"
            key: rtl
            table = BANK << 16 | *
            .res $1000""", stdin=b"k").stdout, "done")
