"""prodos-run as a filter: its output, and when it takes keys."""
import os
import pty
import subprocess
import termios

from support import Case, run

SHOW_KEYS = ": jsr RDKEY\njsr PRBYTE\nbra :-"

# Waits by polling, with a counter and a blinking cursor.
POLL_AND_SHOW_KEYS = """
:   inc $4E
    inc $400
    lda $C000
    bpl :-
    sta $C010
    jsr PRBYTE
    bra :-"""

# Looks for a key 50,000 times while it does %s, and exits with the keyboard's state.
WORK_AND_LOOK = """
    ldy #0
:   %s
    lda $C000
    bmi done
    iny
    bne :-
    inc count
    lda count
    cmp #200
    bne :-
    lda #0
done: rts
count: .byte 0
list: .byte 1, 0"""


class Filter(Case):
    def test_a_menu_that_shows_the_time_and_blinks_is_waiting(self):
        program = self.assemble("""
            again: mli $82, 0
            lda blink
            eor #$7F
            sta blink
            jsr COUT
            lda #$88
            jsr COUT
            lda $C000
            bpl again
            rts
            blink: .byte $A0""")
        run("prodos-run", "--status=a", "--max-cycles=50000000", program, stdin=b"K", status=0xcb)

    def test_an_interpreter_that_keeps_rewriting_its_registers_is_waiting(self):
        program = self.assemble("""
            again: ldx #63
        :   txa
            sta $4000,x
            dex
            bne :-
            ldx #63
        :   stz $4000,x
            dex
            bne :-
            lda $C000
            bpl again
            rts""")
        run("prodos-run", "--status=a", "--max-cycles=50000000", program, stdin=b"K", status=0xcb)

    def test_output_is_plain_text(self):
        program = self.assemble("""
            ldx #0
        :   lda text,x
            jsr COUT
            inx
            cpx #end - text
            bne :-
            rts
        text: .byte $E1, $87, $9B, $8A, $FF, "B", $8D
            .res 50, $C3
        end:""")
        self.assertEqual(run("prodos-run", program).stdout, "aB\n" + "C" * 50)
        screen = run("prodos-run", "--screen", program).stdout.split("\n")
        self.assertEqual((len(screen), screen[0], screen[2:4]), (25, "a", ["C" * 40, "C" * 10]))

    def test_keys_come_from_the_option_and_then_standard_input(self):
        for code in SHOW_KEYS, POLL_AND_SHOW_KEYS:
            done = run("prodos-run", "--max-cycles", "100000", "--keys",
                       r"a\r\e\x01{up}{down}{left}{right}\\", self.assemble(code),
                       stdin=b"\xef\xbb\xbfZ\n\r\n")
            self.assertEqual(done.stdout, "E18D9B818B8A8895DC" "DA8D8D")
            self.assertIn("end of input", done.stderr)

    def test_apple_keys_are_held_with_one_key(self):
        program = self.assemble(": jsr RDKEY\nlda $C061\nlsr\nora $C062\njsr PRBYTE\nbra :-")
        self.assertEqual(run("prodos-run", "--keys", "{oa}ab{ca}{oa}c", program).stdout, "4000C0")

    def test_a_working_program_is_neither_fed_keys_nor_stopped(self):
        for work in "lda count\nsta $4000,y", "lda #'.'\njsr COUT", "mli $CD, list", "mli $82, 0":
            for typed in b"\x1b", b"":
                done = run("prodos-run", "--status", "a", self.assemble(WORK_AND_LOOK % work),
                           stdin=typed)
                self.assertEqual(done.stderr, "")

    def test_nothing_is_typed_ahead(self):
        self.assemble("jsr RDKEY\nlda $C000\njmp PRBYTE")
        self.assertEqual(run("sh", "-c", "prodos-run TEST.SYS; cat", stdin=b"ABC").stdout, "41BC")

    def test_the_time_limit_holds_while_input_is_silent(self):
        with subprocess.Popen(["prodos-run", "--timeout", "0.3", self.assemble(SHOW_KEYS)],
                              stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            self.assertEqual(process.wait(30), 124)

    def test_a_terminal_gives_single_keys_and_is_restored(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        before = termios.tcgetattr(slave)
        with subprocess.Popen(["prodos-run", "--keys", "a", self.assemble(SHOW_KEYS)], stdin=slave,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            self.assertEqual(process.stdout.read(2), b"E1")
            os.write(master, b"b\x7f\x04")
            self.assertEqual(process.stdout.read(), b"E288")
        self.assertEqual(termios.tcgetattr(slave), before)
