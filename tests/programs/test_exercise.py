"""prodos exercise."""
import os
import pty
import subprocess

from support import TESTS, Case, contents, prodos


class Exercise(Case):
    def test_it_gives_the_results_that_the_real_kernel_gave(self):
        scripts = sorted((TESTS / "mli-conformance/scripts").glob("*.mli"))
        self.assertGreater(len(scripts), 30)
        for script in scripts:
            with self.subTest(script.name):
                # The exerciser has no CPU, whose registers that would show.
                lines = [line for line in script.read_bytes().splitlines(True)
                         if not line.startswith(b"peek BF9E")]
                prodos("exercise", stdin=b"".join(lines))

    def test_it_works_on_an_image_and_closes_its_files(self):
        output = prodos("exercise", self.make_image(), stdin=b"""create /WORK/A
            open /WORK/A buf=1
            write ref=1 text=Hi%0D
            dump len=3""").stdout.splitlines()
        self.assertEqual(output[:3], ["00", "00 ref=1", "00 count=3"])
        self.assertRegex(output[3], "^5800: 48 69 0D +Hi.$")
        self.assertEqual(contents("disk.po", "A"), b"Hi\r")

    def test_it_makes_prodos_16_calls_on_the_same_files(self):
        prodos("exercise", self.make_image(), stdin=b"""time date=AD0B time=0D05
            p16 create D type=0F storage=0D => 00
            p16 set_prefix num=3 */d => 00
            p16 get_prefix num=3 => 00 path=/WORK/D/
            p16 create A type=04 => 00
            p16 change_path A 3/B => 00
            p16 set_level level=2 => 00
            peek BF94 => 02
            p16 open 3/B => 00 ref=1
            p16 write ref=1 text=Hi => 00 count=2
            get_mark ref=1 => 00 pos=2
            p16 close ref=0 => 00
            p16 open .D1/D => 00 ref=1
            p16 get_dir_entry ref=1 => 00 flags=0000 num=1 type=0004 eof=2 blocks=1 \
ctime=560D0500 cday=0200070A mtime=560D0500 mday=0200070A access=00E3 aux=00000000 fs=1 path=B
            p16 get_dir_entry ref=1 => 61
            p16 volume .D1 => 00 blocks=1600 free=1591 fs=1 path=/WORK
            p16 volume .D2 => 11
            p16 raw call=03 => 01
            p16 quit "" => 00
            p16 get_level => 00 level=0""")
        self.assertEqual(contents("disk.po", "D/B"), b"Hi")

    def test_mistakes_are_named_with_their_line(self):
        for statement, cause in [("fly", "no such statement"), ("close", "ref: needs a value"),
                                 ("close ref=1 x=2", "x=2: not expected"), ("destroy", "path"),
                                 ("close ref=999", "too large"), ("poke 300 F", "pairs"),
                                 ("close ref=1 => 00", "expected: 00"),
                                 ("volume 1 blocks=280", "letter")]:
            self.assertRegex(prodos("exercise", stdin=b"\n" + statement.encode(), status=1).stderr,
                             f"line 2: .*{cause}")

    def test_a_terminal_gets_a_prompt_help_buffers_and_meanings(self):
        ours, theirs = pty.openpty()
        child = subprocess.Popen(["prodos", "exercise", self.make_image()],
                                 stdin=theirs, stdout=theirs, stderr=theirs)
        for typed, wanted in [(b"", b""), (b"help\n", b"set_mark ref= pos="),
                              (b"read_block block=2\n", b"WORK"), (b"close ref=1\n", b"reference")]:
            os.write(ours, typed)
            shown = b""
            while wanted not in shown or not shown.endswith(b"mli> "):
                shown += os.read(ours, 4096)
        os.write(ours, b"quit\n")
        self.assertEqual(child.wait(30), 0)
        os.close(ours)
        os.close(theirs)
