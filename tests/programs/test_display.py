"""Screenshots, the full-screen terminal, and names in crash reports."""
import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import termios
import zlib
from pathlib import Path

from support import BUILD, Case, run

BLACK, WHITE, GREEN, ORANGE = 0, 15, 12, 9
FULL_SCREEN, NORMAL_SCREEN = b"\x1b[?1049h", b"\x1b[?1049l"


def read_png(path):
    """Rows of palette indexes. libpng does not filter those."""
    data, at, chunks = Path(path).read_bytes(), 8, {}
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        chunks[kind] = chunks.get(kind, b"") + data[at + 8:at + 8 + size]
        at += size + 12
    width, height, depth = struct.unpack_from(">IIB", chunks[b"IHDR"])
    assert (width, height, depth) == (560, 384, 4)
    raw = zlib.decompress(chunks[b"IDAT"])
    return [[int(digit, 16) for digit in raw[y * 281 + 1:][:280].hex()] for y in range(0, 384, 2)]


class Screenshot(Case):
    def picture(self, source):
        self.assemble(source + "\nrts")
        done = run("sh", "-c", "prodos-run --screenshot a.png TEST.SYS || true")
        if "lacks libpng" in done.stderr:
            self.skipTest("built without libpng")
        return read_png("a.png")

    def test_text(self):
        rows = self.picture("lda #'T' | $80\nsta $400\nlda #' '\nsta $401")
        self.assertEqual(rows[0][:28], [BLACK] * 2 + [WHITE] * 10 + [BLACK] * 2 + [WHITE] * 14)
        self.assertEqual(rows[3][:14], [BLACK] * 6 + [WHITE] * 2 + [BLACK] * 6)

    def test_low_resolution_through_the_monitor(self):
        rows = self.picture("""jsr $FB40
                               lda #12
                               jsr $F864
                               lda #3
                               sta $2C
                               ldy #2
                               lda #1
                               jsr $F819""")
        self.assertEqual(rows[4][:70], [BLACK] * 28 + [GREEN] * 28 + [BLACK] * 14)
        self.assertEqual(set(rows[3] + rows[8]), {BLACK})

    def test_high_resolution(self):
        rows = self.picture("""sta $C050
                               sta $C057
                               sta $C055
                               lda #$AA
                               sta $4400
                               lda #$03
                               sta $4428""")
        self.assertEqual((rows[1][2:12], rows[65][:5]), ([ORANGE] * 10, [WHITE] * 4 + [BLACK]))

    def test_double_high_resolution(self):
        rows = self.picture("""sta $C050
                               sta $C057
                               sta $C00D
                               sta $C05E
                               lda #$4C
                               sta $3000
                               sta $C005
                               lda #$66
                               sta $3000
                               sta $C004""")
        self.assertEqual(rows[4][2:12], [GREEN] * 10)

    def test_a_file_that_cannot_be_written_is_an_error(self):
        run("prodos-run", "--screenshot", "absent/a.png", self.assemble("rts"), status=125)


class Terminal(Case):
    # Shows each key's code, and $80 if Open-Apple is down, until it gets Q.
    ECHO = """
        again: lda $C000
        bpl again
        pha
        sta $C010
        jsr PRBYTE
        lda $C061
        jsr PRBYTE
        pla
        cmp #'Q' | $80
        bne again
        rts
    """
    DRAW = "lda #'Z' | $80\nsta $7D0\n"

    def start(self, source):
        self.ours, self.theirs = pty.openpty()
        self.addCleanup(os.close, self.ours)
        self.addCleanup(os.close, self.theirs)
        fcntl.ioctl(self.theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        self.modes, self.shown = termios.tcgetattr(self.theirs), b""
        self.child = subprocess.Popen(
            ["prodos-run", self.assemble(source)], stdin=self.theirs, stdout=self.theirs,
            stderr=self.theirs, env=os.environ | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"})
        self.addCleanup(self.child.kill)

    def start_drawing(self, source):
        if b"libncurses" not in (BUILD / "prodos-run").read_bytes():
            self.skipTest("built without ncurses")
        self.start(source)
        self.expect(FULL_SCREEN)

    def expect(self, text):
        while text not in self.shown:
            self.assertTrue(select.select([self.ours], [], [], 30)[0], (text, self.shown))
            self.shown += os.read(self.ours, 65536)

    def ends_with(self, status):
        self.assertEqual(self.child.wait(30), status)
        self.assertEqual(termios.tcgetattr(self.theirs), self.modes)

    def test_a_program_that_prints_stays_in_the_scrollback(self):
        self.start("jsr $FC58\nlda #$12\njsr PRBYTE\njsr $FD0C\njmp PRBYTE")
        self.expect(b"12")
        os.write(self.ours, b"a\n")
        self.expect(b"E1")
        self.ends_with(0)
        self.assertNotIn(b"\x1b", self.shown)

    def test_one_that_draws_gets_the_screen_and_every_key(self):
        self.start_drawing(self.DRAW + self.ECHO)
        self.expect(b"Z")
        for keys, code in (b"\x1bOA", b"8B00"), (b"\x1bx", b"F880"), (b"\3", b"83"):
            os.write(self.ours, keys)
            self.expect(code)
        os.write(self.ours, b"Q")
        self.expect(NORMAL_SCREEN)
        self.ends_with(0)

    def test_inverse_mouse_text_and_graphics(self):
        self.start_drawing("""jsr $FB40
                              sta $C00F
                              lda #$55
                              sta $7D0
                              lda #$01
                              sta $7D2
                              lda #$CC
                              sta $400
                              bra *""")
        for text in "→", "\x1b[0;7m", "▀":
            self.expect(text.encode())
        os.write(self.ours, b"unread\x1d")
        self.expect(NORMAL_SCREEN)
        self.ends_with(0)

    def test_a_signal_and_a_crash_restore_the_terminal(self):
        self.start_drawing(self.DRAW + self.ECHO)
        self.child.terminate()
        self.expect(NORMAL_SCREEN)
        self.ends_with(-signal.SIGTERM)
        self.start_drawing(self.DRAW + "jsr $FD0C\nbrk")
        os.write(self.ours, b" ")
        self.expect(b"BRK at")
        self.ends_with(125)
        self.assertLess(self.shown.index(NORMAL_SCREEN), self.shown.index(b"BRK at"))


class Labels(Case):
    def test_a_crash_report_has_names(self):
        Path("a.s").write_text("main: nop\njsr helper\nhelper: brk\n")
        run("cl65", "-g", "-t", "none", "--start-addr", 0x2000,
            "-Ln", "a.lbl", "-o", "A.SYS", "a.s")
        self.assertRegex(run("prodos-run", "--labels", "a.lbl", "A.SYS", status=125).stderr,
                         r"JSR +\$2004 <helper>  ; main\+1\n.*BRK  ; helper\+0")
        self.assertIn("line 1", run("prodos-run", "--labels", "a.s", "A.SYS", status=2).stderr)
