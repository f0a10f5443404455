"""prodos-run: finding, starting and ending programs."""
import os
import shutil
import signal
import struct
import subprocess
from pathlib import Path

from support import BUILD, Case, patch, run, set_attributes

START = BUILD / "examples/START.SYS"

# Prints the prefix, then the name at $280.
WHERE_AM_I = """
    mli $C7, list
    ldx #<$0300
    lda #>$0300
    jsr show
    ldx #<$0280
    lda #>$0280
show: stx 6
    sta 7
    ldy #0
:   iny
    lda (6),y
    jsr COUT
    tya
    cmp (6)
    bne :-
    rts
list: .byte 1, 0, 3
"""

# Leaves 3,000 bytes unflushed in /WORK/OUT, says so, and goes on to what follows.
LEAVE_FILE_OPEN = """
    mli $C0, create
    mli $C8, open
    mli $CB, write
    lda #'!'
    jsr COUT
    bra on
create: .byte 7, <name, >name, $C3, 6, 0, 0, 1, 0, 0, 0, 0
open: .byte 3, <name, >name, 0, $10, 0
write: .byte 4, 1, 0, $40, <3000, >3000, 0, 0
name: .byte 9, "/WORK/OUT"
on:
"""


def store(image, name, program, file_type="SYS", aux="2000"):
    run(BUILD / "examples/store", image, name, file_type, aux, stdin=Path(program).read_bytes())


class Loading(Case):
    def test_a_host_file_runs_in_its_own_directory(self):
        os.mkdir("sub")
        self.assertEqual(run("prodos-run", self.assemble(WHERE_AM_I, "sub/my_prog.system")).stdout,
                         "/HOST/MY.PROG.SYSTEM")
        run("prodos-run", "--status", "a", shutil.copy(START, "sub"))
        self.assertTrue(Path("sub/HELLO.TXT").exists())

    def test_each_way_to_give_a_type(self):
        code = self.assemble(WHERE_AM_I, "raw", 0x6000).read_bytes()
        header = struct.pack(">II16xH6IHHI", 0x51600, 0x20000, 2, 1, 58, len(code), 11, 50, 8,
                             0xc3, 6, 0x6000)
        for name, content in ("naps#066000", code), ("marked", code), ("single.sys", header + code):
            Path(name).write_bytes(content)
        set_attributes("marked", file_type="06", aux_type="6000")
        for *options, name in (["naps#066000"], ["marked"], ["single.sys"],
                               ["--load", "$6000", "raw"], ["--type", "06", "--load=6000", "raw"]):
            self.assertEqual(run("prodos-run", *options, name).stdout,
                             "/HOST/" + name.split("#")[0].upper())

    def test_in_a_mount_the_volume_is_the_whole_disk(self):
        with self.mounted(self.make_image()) as mount:
            (mount / "A/b").mkdir(parents=True)
            program = shutil.copy(self.assemble(WHERE_AM_I), mount / "A/b")
            self.assertEqual(run("prodos-run", program).stdout, "/WORK/A/B/TEST.SYS")
            shutil.copy(self.assemble("""
                mli $80, list
                lda $4005
                jsr COUT
                mli $81, list
                jmp PRBYTE
            list: .byte 3, $70, 0, $40, 2, 0"""), mount / "A")
            self.assertEqual(run("prodos-run", mount / "A/TEST.SYS").stdout, "W2B")
        for path in "a/b/test.sys", "/work/A/B/TEST.SYS":
            self.assertEqual(run("prodos-run", f"disk.po:{path}").stdout, "/WORK/A/B/TEST.SYS")

    def test_a_directory_cannot_pose_as_a_mount(self):
        os.mkdir("inner")
        set_attributes(".", volume_name="FAKE", file_type="0F")
        set_attributes("inner", file_type="0F")
        self.assertEqual(run("prodos-run", self.assemble(WHERE_AM_I, "inner/A.SYS")).stdout,
                         "/HOST/A.SYS")

    def test_an_image_starts_its_first_system_file(self):
        for image in self.make_image("a.dsk", "140k"), self.make_image("tiny", "20"):
            self.assertIn("IMAGE:PATH", run("prodos-run", image, status=126).stderr)
            store(image, "NOT.SYSTEM", START, "BIN")
            store(image, "Z.SYSTEM", self.assemble(WHERE_AM_I))
            store(image, "A.SYSTEM", START)
            self.assertEqual(run("prodos-run", image).stdout, "/WORK/Z.SYSTEM")

    def test_the_start_up_path(self):
        program = self.assemble("""
            jmp go
            .byte $EE, $EE, 8, 1, "D", 0, 0, 0, 0, 0, 0
        go: ldx $2006
            lda $2006,x
            jmp COUT""")
        self.assertEqual(run("prodos-run", program).stdout, "D")
        self.assertEqual(run("prodos-run", program, "ABCDEFG", "--trace").stdout, "G")
        self.assertIn("too long", run("prodos-run", program, "ABCDEFGH", status=2).stderr)

    def test_what_cannot_be_run(self):
        image = self.make_image()
        store(image, "TEXT", START, "TXT")
        Path("untyped").write_bytes(b"\x60")
        Path("BIG.SYS").write_bytes(bytes(0x9f01))
        Path("EMPTY.SYS").touch()
        Path("CUT.SYS").write_bytes(struct.pack(">II16xH3I", 0x51600, 0x20000, 1, 1, 38, 9))
        for arguments, status, cause in [
                (["none"], 127, "none: no such"), (["none.po:A"], 127, "no such"),
                (["disk.po:NONE"], 127, "no such"), (["disk.po:TEXT/A"], 127, "no such"),
                (["disk.po:/OTHER/A"], 127, "volume"),
                (["disk.po:TEXT"], 126, "SYS, BIN, BAS, S16 or EXE"),
                (["untyped"], 126, "--type"), (["--type", "BIN", "untyped"], 126, "--load"),
                (["BIG.SYS"], 126, "BEFF"), (["EMPTY.SYS"], 126, "empty"),
                (["CUT.SYS"], 126, "AppleSingle"), (["."], 126, "directory"),
                (["--disk", "6,1=none.po", START], 127, "none.po"),
                (["--disk", "7,1=disk.po", START], 2, "own volume"),
                (["--disk", "8,1=disk.po", START], 2, "SLOT"), (["--dir", "1=.", START], 2, "name"),
                (["--time", "noon", START], 2, "1986"), (["--max-cycles", "-1", START], 2, "whole"),
                (["--keys", r"\q", START], 2, "no such key"), ([], 2, "PROGRAM")]:
            done = run("prodos-run", *arguments, status=status)
            self.assertIn(cause, done.stderr)
            self.assertEqual(done.stdout, "")


class GlobalPage(Case):
    def dump(self, address, count, *options):
        return run("prodos-run", *options, self.assemble(f"""
            ldx #0
        :   lda {address},x
            jsr PRBYTE
            inx
            cpx #{count}
            bne :-
            rts""")).stdout

    def test_what_a_program_finds_on_entry(self):
        self.assertEqual(self.dump(0xbf58, 24), "C0" + "00" * 22 + "01")
        self.assertEqual(self.dump(0xbf90, 11, "--no-clock"), "0000000000000000B288FB")
        self.assertEqual(self.dump(0xbf90, 9, "--time", "1986-08-11T13:05"), "0BAD050D00000000B3")
        self.assertEqual(self.dump(0xbf06, 1, "--no-clock"), "60")
        self.assertEqual(self.dump(0xbffe, 2), "0024")
        self.assertEqual(self.dump(0x3f0, 5), "59FA59FF5A")
        self.assertEqual(self.dump(0xbf30, 6, "--dir", "D=.", "--disk", f"6,2={self.make_image()}"),
                         "7003EBFB7BBF")

    def test_a_programs_own_clock_driver_is_called(self):
        program = self.assemble("""
            lda #$4C
            sta $BF06
            lda #<clock
            sta $BF07
            lda #>clock
            sta $BF08
            mli $82, 0
            mli $CC, close
            mli $C7, close
            rts
        clock: inc $300
            rts
        close: .byte 1, 0, 0""")
        run("prodos-run", "--no-clock", "--status", "300", program, status=2)

    def test_the_mli_works_with_the_language_card_switched_in(self):
        run("prodos-run", "--status", "a", self.assemble("""
            bit $C080
            sta $C007
            mli $CC, close
            rts
        close: .byte 1, 5"""), status=0x43)

    def test_read_only_and_trace(self):
        shutil.copy(START, ".")
        done = run("prodos-run", "--read-only", "--trace", "--status", "a", "START.SYS",
                   status=0x2b)
        self.assertIn('CREATE("HELLO.TXT", access=$C3, type=$04, aux=$0000, storage=$01, '
                      "cdate=$0000, ctime=$0000) = $2B (write-protected)\n", done.stderr)
        self.assertEqual(os.listdir(), ["START.SYS"])

    def test_a_damaged_disk_is_not_written(self):
        image = self.make_image()
        store(image, "START.SYS", START)
        patch(image, 5 * 512 + 2, b"\3")
        before = image.read_bytes()
        done = run("prodos-run", "--status", "a", "disk.po:START.SYS", status=0x2b)
        self.assertIn("damaged", done.stderr)
        self.assertEqual(image.read_bytes(), before)


class Ending(Case):
    def command(self, code, *options):
        Path("disk.po").unlink(missing_ok=True)
        return ["prodos-run", *options, "--disk", f"6,1={self.make_image()}",
                self.assemble(LEAVE_FILE_OPEN + code)]

    def assert_file_was_closed(self):
        self.assertEqual(len(self.sound_volume("disk.po").files["OUT"].data), 3000)

    def test_files_are_closed_however_it_ends(self):
        for code, options, status, said in [
                ("rts", [], 0, ""), ("jmp $BF03", [], 0, ""),
                ("mli $65, quit\nquit: .byte 4", [], 0, ""),
                ("jsr RDKEY", [], 0, "end of input"),
                ("bra *", ["--max-cycles", "100000"], 124, "100000 cycles"),
                ("bra *", ["--timeout", "0.2"], 124, "time limit"),
                ("bra *", ["--timeout", "0.2", "--speed", "0.00001"], 124, "time limit"),
                ("brk", [], 125, "BRK at $20"), ("bit $C080\nbrk", [], 125, "BRK at $20"),
                ("jmp $FF69", [], 125, "Monitor"), ("lda #$0A\njsr $BF0C", [], 125, "death"),
                ("jsr $F123", [], 125, "no firmware at $F123 (inside Applesoft)"),
                ("jsr $FFBE", [], 125, "$FFBE (TOSUB)")]:
            with self.subTest(code):
                done = run(*self.command(code, *options), status=status)
                self.assertIn(said, done.stderr)
                self.assertEqual(bool(said), bool(done.stderr))
                if "--speed" not in options:
                    self.assert_file_was_closed()

    def test_files_are_closed_before_a_signal_is_obeyed(self):
        for code, number in ("bra *", signal.SIGTERM), (": jsr COUT\nbra :-", signal.SIGPIPE):
            with subprocess.Popen(self.command(code), stdout=subprocess.PIPE) as process:
                self.assertEqual(process.stdout.read(1), b"!")
                if number == signal.SIGPIPE:
                    process.stdout.close()
                else:
                    process.send_signal(number)
                self.assertEqual(process.wait(30), -number)
            self.assert_file_was_closed()

    def test_a_crash_shows_the_registers_and_the_way_there(self):
        program = self.assemble("ldx #2\n: dex\nbne :-\nlda #$41\njsr sub\nsub: ldy #7\nbrk")
        report = run("prodos-run", program, status=125).stderr.replace("prodos-run: ", "")
        lines = report.splitlines()
        self.assertEqual(lines[1:3], ["BRK at $200C", "PC=200C A=41 X=00 Y=07 P=30 S=FB"])
        self.assertEqual([line[20:23] for line in lines[3:]],
                         "LDX DEX BNE DEX BNE LDA JSR LDY BRK".split())

    def test_a_programs_own_brk_handler(self):
        run("prodos-run", "--status", "a", self.assemble("""
            lda #<handler
            sta $3F0
            lda #>handler
            sta $3F1
            ldx #9
            brk
        handler: lda $46
            rts"""), status=9)

    def test_a_binary_returns_through_basics_vector(self):
        run("prodos-run", "--status", "a", self.assemble("lda $74\njmp $3D0", "B#060300", 0x300),
            status=0x96)
