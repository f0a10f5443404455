"""Applesoft and BASIC.SYSTEM, in what the recorded transcripts do not cover."""
import os
import pty
import select
import subprocess
from pathlib import Path

from support import Case, contents, prodos, run

GLOBALS = """
DOSCMD = $BE03
EXTRNCMD = $BE06
PRINTERR = $BE0C
XTRNADDR = $BE50
XLEN = $BE52
XCNUM = $BE53
PBITS = $BE54
VSLOT = $BE61
XRETURN = $BE9E
"""

# Adds the command %(name)s to the chain. It rings, and prints a star, `count` times.
EXTERNAL = GLOBALS + """
    ldx #1
:   lda EXTRNCMD+1,x
    sta next,x
    lda ours,x
    sta EXTRNCMD+1,x
    dex
    bpl :-
    rts
ours: .addr check
next: .addr 0
name: .byte "%(name)s"
check: cld
    ldx #check - name - 1
    stx XLEN
:   lda $200,x
    and #$7F
    cmp name,x
    bne pass
    dex
    bpl :-
    stz XCNUM
    %(claim)s
ring: jsr $FF3A
    lda #'*' | $80
    jsr COUT
    dex
    bne ring
    clc
    rts
pass: sec
    jmp (next)
"""

BEEP = EXTERNAL % {"name": "BEEP", "claim": """
    stz PBITS
    stz PBITS+1
    lda #<XRETURN
    sta XTRNADDR
    lda #>XRETURN
    sta XTRNADDR+1
    ldx #5"""}

BEEPSLOT = EXTERNAL % {"name": "BEEPSLOT", "claim": """
    lda #$10
    sta PBITS
    lda #$04
    sta PBITS+1
    lda #<parsed
    sta XTRNADDR
    lda #>parsed
    sta XTRNADDR+1
    clc
    rts
    parsed: ldx VSLOT"""}


class BasicCase(Case):
    def program(self, source, *options, name="test.bas", **expected):
        Path(name).write_bytes(source if isinstance(source, bytes) else source.encode())
        return run("prodos-run", *options, name, **expected)

    def prints(self, source, *options, stdin=b""):
        return self.program(source, *options, stdin=stdin).stdout

    def typed(self, lines, *options):
        done = run("prodos-run", "--basic", *options, stdin=lines.encode())
        self.assertEqual(done.stderr, "")
        return done.stdout

    def binary(self, source, name="CODE", address=0x300):
        path = self.assemble(source, name, address)
        os.setxattr(path, "user.prodos.file_type", b"06")
        os.setxattr(path, "user.prodos.aux_type", b"%04X" % address)
        return path

    def with_code(self, code, source, *options, **keywords):
        self.binary(code)
        return self.prints(f'1 PRINT CHR$(4)"BLOAD CODE"\n{source}', *options, **keywords)


class Starting(BasicCase):
    def test_a_program_is_a_filter_with_no_prompt(self):
        done = self.program('10 INPUT "N? ";N: PRINT N * 2', stdin=b"21\nleft over\n")
        self.assertEqual((done.stdout, done.stderr), ("N? 21\n42\n", ""))

    def test_how_a_program_ends_is_its_status(self):
        for source, status, said in [
                ("10 END", 0, ""), ("10 STOP", 0, ""), ("10 GET A$", 0, "end of input"),
                ("10 ONERR GOTO 30\n20 NEXT\n30 END", 0, ""),
                ("20 PRINT 1 / 0", 1, "test.bas: DIVISION BY ZERO ERROR in line 20\n"),
                ('30 PRINT CHR$(4)"BLOAD NONE"', 1, "PATH NOT FOUND in line 30\n"),
                ("10 GOTO 10", 124, "limit"), ("10 WAIT 768,1", 124, "limit"),
                ("40 CALL -151", 125, "in line 40 of the BASIC program")]:
            with self.subTest(source):
                done = self.program(source, "--max-cycles", "5000000", status=status)
                self.assertIn(said, done.stderr)
                self.assertEqual(bool(said), bool(done.stderr))

    def test_host_source_may_be_saved_in_any_way(self):
        source = '20 print "b"\n\n10 print "a";\n'
        for data in (source.encode("utf-8-sig"), source.encode("utf-16"),
                     source.encode("utf-16-be"), source.replace("\n", "\r").encode(),
                     source.replace("\n", "\r\n").encode(), source.strip().encode()):
            self.assertEqual(self.prints(data), "ab\n")
        self.assertEqual(self.program("#!/usr/bin/env prodos-run\n" + source, name="tool").stdout,
                         "ab\n")
        self.assertEqual(self.program(source, "--type", "BAS", name="a.txt").stdout, "ab\n")

    def test_a_bad_line_is_named(self):
        done = self.program("10 END\n\nPRINT\n", status=126)
        self.assertIn("line 3: has no line number", done.stderr)

    def test_a_repeated_line_replaces_the_first_with_a_warning(self):
        done = self.program("10 PRINT 1\n20 PRINT 2\n10 PRINT 3\n")
        self.assertEqual(done.stdout, "3\n2\n")
        self.assertIn("line 3: the number 10 is also on line 1", done.stderr)

    def test_a_tokenised_program_runs_from_an_image_a_mount_or_the_host(self):
        image = self.make_image()
        self.put(image, "HELLO.BAS", b'10 PRINT "HI": PRINT CHR$(4)"SAVE COPY"', "--text")
        name = prodos("ls", image).stdout.split("\n")[4].split()[0]
        self.assertEqual(run("prodos-run", f"{image}:{name}").stdout, "HI\n")
        Path("raw.bas").write_bytes(contents(image, "COPY"))
        self.assertEqual(run("prodos-run", "raw.bas").stdout, "HI\n")
        with self.mounted(image) as mount:
            self.assertEqual(run("prodos-run", mount / "COPY").stdout, "HI\n")

    def test_the_prompt_is_on_the_current_directory(self):
        Path("NOTES.TXT").write_text("x")
        output = self.typed("10 PRINT 5\nSAVE FIVE\nCAT\n")
        self.assertRegex(output, r"/HOST +\n(.*\n)+ FIVE +BAS.*\n NOTES.TXT +TXT")
        self.assertEqual(run("prodos-run", "FIVE").stdout, "5\n")

    def test_the_prompt_takes_no_program(self):
        self.assertIn("--disk", run("prodos-run", "--basic", "a.po", status=2).stderr)

    def test_a_binary_has_basic_system_round_it(self):
        self.binary(GLOBALS + """
            ldx #end - line
        :   lda line,x
            sta $200,x
            dex
            bpl :-
            jsr DOSCMD
            lda $74
            jmp $3D0
        line: .byte "CREATE MADE"
        end: .byte 13""")
        self.assertEqual(run("prodos-run", "--status=a", "CODE", status=0x96).stdout, "")
        self.assertTrue(Path("MADE").is_dir())

    def test_an_interpreter_that_starts_applesoft_is_replaced(self):
        image = self.make_image()
        self.assemble("""
            jmp start
            .byte $EE, $EE, 65, 7, "STARTUP"
            .res 57
        start: lda #$4C
            ldx #12
        :   sta $BE00,x
            dex
            bpl :-
            lda #$20
            sta $37
            jmp $E000""", "BASIC.SYSTEM")
        prodos("put", image, "BASIC.SYSTEM")
        self.assertEqual(run("prodos-run", image).stdout, "]")
        self.typed('10 PRINT "UP"\nSAVE STARTUP\n10 PRINT "OTHER"\nSAVE OTHER\n',
                   "--disk", f"6,1={image}")
        self.assertEqual(run("prodos-run", image).stdout, "UP\n\n]")
        self.assertEqual(run("prodos-run", image, "OTHER").stdout, "OTHER\n\n]")
        self.assertIn("PATH NOT FOUND", run("prodos-run", image, "NONE").stdout)


class Machine(BasicCase):
    def test_a_delay_loop_keeps_its_pace(self):
        # Ten thousand turns take an Apple II 13 or 14 seconds under BASIC.SYSTEM.
        for cycles, status in (11000000, 124), (15000000, 0):
            self.program("10 FOR I = 1 TO 10000: NEXT", "--max-cycles", cycles, status=status)

    def test_polling_gets_a_key(self):
        for wait in "K = PEEK(49152): IF K < 128 THEN 10", "WAIT 49152,128: K = PEEK(49152)":
            self.assertEqual(self.prints(f"10 {wait}\n20 PRINT K", stdin=b"A"), "193\n")

    def test_eighty_columns(self):
        screen = self.prints('10 PRINT CHR$(4)"PR#3": PRINT 1,2,3,4: HTAB 70: PRINT "X"',
                             "--screen")
        self.assertEqual(screen.split("\n")[:2], [(" " * 15).join("1234"), " " * 69 + "X"])

    def test_catalog_shows_dates(self):
        output = self.typed("CREATE A,TTXT\nCATALOG\n", "--time", "1986-08-01T09:05",
                            "--disk", f"6,1={self.make_image()}")
        self.assertIn(" A               TXT       1   1-AUG-86  9:05   1-AUG-86  9:05 ", output)

    def test_the_monitor_takes_a_line_from_a_program(self):
        self.assertEqual(self.prints("""
            10 C$ = "300:A9 C1 4C ED FD N D9C6G"
            20 FOR I = 1 TO LEN(C$): POKE 511 + I, ASC(MID$(C$,I)) + 128: NEXT
            30 POKE 72,0: CALL -144: CALL 768"""), "A")

    def test_control_c_breaks_at_a_terminal(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)

        def read_until(text):
            seen = b""
            while text not in seen:
                self.assertTrue(select.select([master], [], [], 30)[0], seen)
                seen += os.read(master, 1000)

        with subprocess.Popen("setsid --ctty --wait prodos-run --timeout=60 --basic".split(),
                              stdin=slave, stdout=slave, stderr=slave) as process:
            os.close(slave)
            read_until(b"]")
            os.write(master, b"10 PRINT 6 * 7\r20 GOTO 20\rRUN\r")
            read_until(b"42")
            os.write(master, b"\3")
            read_until(b"BREAK IN 20")
            os.write(master, b"BYE\r")
            self.assertEqual(process.wait(30), 0)


class MachineCode(BasicCase):
    USR = "2 POKE 11,0: POKE 12,3\n"

    def test_usr_may_wait_for_a_key_in_the_middle_of_an_expression(self):
        self.assertEqual(self.with_code("jsr RDKEY\ntay\njmp $E301",
                                        self.USR + "3 PRINT 1000 + 2 * (USR(0) - 128)", stdin=b"A"),
                         "1130\n")

    def test_usr_may_evaluate_more_of_the_program(self):
        self.assertEqual(self.with_code("jsr $DD67\njmp $EA39",
                                        self.USR + "3 PRINT 1 + USR(0) 2 * 3"), "61\n")

    def test_usr_may_never_return(self):
        self.assertEqual(self.with_code("ldx $F8\ntxs\njsr $D995\njmp $D7D2", self.USR + """
            3 FOR I = 1 TO 5000: X = 1 + (2 + USR(0)): NEXT: PRINT I;X"""), "50010\n")

    def test_a_hook_may_print_while_it_is_printed_to(self):
        self.assertEqual(self.with_code("""
            cld
            cmp #'*' | $80
            beq :+
            jmp $FDF0
        :   lda #0
            ldx #42
            jmp $ED24""", '2 PRINT CHR$(4)"PR#A768": PRINT "A*B*C"'), "A42B42C\n")

    def test_a_system_program_can_use_the_graphics_and_arithmetic(self):
        program = self.assemble("""
            jsr $F3D8
            ldx #3
            jsr $F6EC
            ldx #1
            ldy #0
            tya
            jsr $F457
            lda #4
            ldx #0
            ldy #0
            jsr $F53A
            ldy $4000
            jsr $E301
            jsr $EE8D
            jsr $ED34
            jmp $DB3A""")
        # Dots 1 to 4 are 30. The root is what BASIC itself gives.
        self.assertEqual(run("prodos-run", program).stdout, self.prints("1 PRINT SQR(30);"))

    def test_file_work_goes_through_a_hook_on_the_mli(self):
        self.assertEqual(self.with_code("""
            ldx #1
        :   lda $BF01,x
            sta next,x
            lda ours,x
            sta $BF01,x
            dex
            bpl :-
            rts
        hook: inc 6
            jmp (next)
        ours: .addr hook
        next:""", '2 CALL 768: POKE 6,0: PRINT CHR$(4)"CREATE D": PRINT PEEK(6)'), "1\n")

    def test_file_work_is_traced(self):
        self.assertIn('CREATE("D"', self.program('1 PRINT CHR$(4)"CREATE D"', "--trace").stderr)


class AppendixExamples(BasicCase):
    def test_beep_and_beepslot_are_chained(self):
        self.binary(BEEP, "BEEP.0")
        self.binary(BEEPSLOT, "BEEPSLOT.0", 0x2000)
        output = self.typed('BRUN BEEP.0\nBRUN BEEPSLOT.0\nBEEP\nBEEPSLOT\nBEEPSLOT,S3,D2\n'
                            'BEEPSLOT,S8\n10 PRINT CHR$(4)"BEEP": PRINT "!"\nRUN\nBOOP\n')
        for command, result in [("BEEP", "*" * 5), ("BEEPSLOT", "*" * 7), ("BEEPSLOT,S3,D2", "***"),
                                ("BEEPSLOT,S8", "\nRANGE ERROR"), ("RUN", "\n*****!"),
                                ("BOOP", "\n?SYNTAX ERROR")]:
            self.assertIn(f"]{command}\n{result}\n", output)

    def test_beepslot_takes_a_slot_with_no_drive_in_it(self):
        self.binary(BEEPSLOT, "BEEPSLOT.0", 0x2000)
        self.assertIn("S4\n****\n", self.typed("BRUN BEEPSLOT.0\nBEEPSLOT,S4\n"))

    def test_doscmd_runs_typed_commands_until_one_fails(self):
        output = self.with_code(GLOBALS + """
        :   jsr $FD6F
            jsr DOSCMD
            bcc :-
            jsr PRINTERR
            clc
            rts""", '2 CALL 768: PRINT "BACK"', stdin=b"CREATE A\nRENAME A,B\nDELETE A\n")
        self.assertEqual(output, "CREATE A\nRENAME A,B\nDELETE A\n\nPATH NOT FOUND\nBACK\n")
        self.assertTrue(Path("B").is_dir())
