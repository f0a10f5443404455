"""The prodos tool's verbs that look at a volume or rearrange it."""
import json
import os
import pty
import subprocess
from pathlib import Path

from support import Case, contents, info, noise, patch, prodos, refusal


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    child = subprocess.Popen(["prodos", *map(str, arguments)], stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown = b""
    try:
        while piece := os.read(ours, 4096):
            shown += piece
    except OSError:
        pass
    os.close(ours)
    assert child.wait() == 0, shown
    return shown


class Verbs(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image()
        prodos("mkdir", "-p", self.image, "Dir/Deep")
        self.put(self.image, "Game#060803", noise(600))
        self.put(self.image, "A.TXT", b"a")
        self.put(self.image, "B.TXT", b"b", "--to", "Dir")
        prodos("attr", self.image, "game", "access=21", "created=", "modified=1986-08-11T13:05")

    def paths(self):
        return sorted(self.sound_volume(self.image).files)

    def listed(self, *arguments):
        return [file["path"] for file in
                json.loads(prodos("ls", "--json", self.image, *arguments).stdout)]

    def test_ls_looks_like_catalog(self):
        lines = prodos("ls", self.image).stdout.splitlines()
        self.assertEqual(lines[0], "/WORK")
        self.assertIn("*Game            BIN       3  11-AUG-86 13:05  <NO DATE>            600"
                      " A=$0803", lines)
        self.assertEqual(lines[-1].split(), "BLOCKS FREE: 1586 BLOCKS USED: 14 TOTAL BLOCKS: 1600"
                         .split())

    def test_ls_json(self):
        self.assertEqual(json.loads(prodos("ls", "--json", self.image, "/work/GAME").stdout), [{
            "path": "Game", "name": "Game", "directory": False, "file_type": "06",
            "type_name": "BIN", "aux_type": "0803", "access": "21", "storage": 2, "blocks": 3,
            "size": 600, "resource_size": None, "created": None, "modified": "1986-08-11T13:05"}])
        self.assertEqual(self.listed("-R"), ["Dir", "Game", "A.TXT", "Dir/Deep", "Dir/B.TXT"])
        self.assertEqual(self.listed("Dir/Deep"), [])

    def test_wildcards(self):
        self.assertEqual(self.listed("*.txt", "d?r/*.TXT"), ["A.TXT", "Dir/B.TXT"])
        self.assertEqual(contents(self.image, "*/*.TXT"), b"b")
        self.assertIn("Z*: no such file", refusal("ls", self.image, "Z*"))

    def test_info(self):
        self.assertLessEqual({"volume_name": "WORK", "total_blocks": 1600, "free_blocks": 1586,
                              "container": "raw"}.items(), info(self.image).items())
        self.assertIn("1600, of which 1586 are free", prodos("info", self.image).stdout)

    def test_attr(self):
        prodos("attr", self.image, "A.TXT", "file_type=SYS", "aux_type=2000")
        self.assertIn("file_type=FF\naux_type=2000\n", prodos("attr", self.image, "a.txt").stdout)
        before = self.image.read_bytes()
        for setting in "colour=red", "access=100", "created=2040-01-01T00:00", "file_type=":
            self.assertIn(setting, prodos("attr", self.image, "A.TXT", "aux_type=1", setting,
                                          status=2).stderr)
        self.assertEqual(self.image.read_bytes(), before)
        prodos("attr", self.image, "/", "volume_name=Other")
        self.assertEqual(info(self.image)["volume_name"], "Other")

    def test_mkdir(self):
        for path, cause in ("Dir", "exists"), ("X/Y", "no such"), ("1", "letter"):
            self.assertIn(cause, refusal("mkdir", self.image, path))
        prodos("mkdir", "-p", self.image, "/WORK/Dir/New/Newer/")
        self.assertIn("DIR/NEW/NEWER", self.paths())

    def test_rm_takes_all_or_nothing(self):
        before = self.paths()
        self.assertIn("--force", refusal("rm", self.image, "A.TXT", "Game"))
        self.assertIn("-r", refusal("rm", self.image, "A.TXT", "Dir"))
        refusal("rm", "-r", self.image, "/")
        self.assertEqual(self.paths(), before)
        prodos("rm", "-r", "--force", self.image, "*", "Dir/B.TXT")
        self.assertEqual(self.paths(), [])

    def test_mv(self):
        self.assertIn("exists", refusal("mv", self.image, "A.TXT", "Dir/B.TXT"))
        self.assertIn("itself", refusal("mv", self.image, "Dir", "Dir/Deep"))
        prodos("mv", self.image, "A.TXT", "Dir/B.TXT", "Dir/Deep")
        prodos("mv", self.image, "Dir/Deep", "Top")
        prodos("mv", "--force", self.image, "Top/A.TXT", "Top/B.TXT")
        self.assertEqual(self.paths(), ["DIR", "GAME", "TOP", "TOP/B.TXT"])
        self.assertEqual(contents(self.image, "Top/B.TXT"), b"a")

    def test_convert_overwrites_only_with_force(self):
        Path("new.2mg").write_text("precious")
        self.assertIn("--force", refusal("convert", self.image, "new.2mg"))
        self.assertIn("140k", refusal("convert", self.image, "new.nib"))
        self.assertEqual(sorted(os.listdir()), ["disk.po", "new.2mg"])
        self.assertEqual(Path("new.2mg").read_text(), "precious")

    def test_resize_moves_what_is_in_the_way(self):
        self.put(self.image, "Filler", noise(300000))
        Path("Late").mkdir()
        Path("Late/Fork#060000r").write_bytes(noise(140000))
        for i in range(20):
            Path(f"Late/F{i}").write_bytes(noise(i * 100))
        prodos("put", self.image, "Late")
        prodos("rm", self.image, "Filler")
        files = self.sound_volume(self.image).manifest()[1:]
        for size, total in ("32m", 65535), ("400", 400), ("4097", 4097):
            prodos("resize", self.image, size)
            volume = self.sound_volume(self.image)
            self.assertEqual((volume.total, len(volume.image) // 512), (total, total))
            self.assertEqual(volume.manifest()[1:], files)
        self.assertIn("do not fit", refusal("resize", self.image, "140k"))
        self.assertEqual(self.image.read_bytes(), volume.image)

    def test_a_directory_that_contains_itself_ends(self):
        files = self.sound_volume(self.image).files
        patch(self.image, files["DIR/DEEP"].offset + 0x11, files["DIR"].entry[0x11:0x13])
        for verb in ["ls", "-R"], ["get", "--to", "out"], ["rm", "-r", "Dir"]:
            self.assertIn("damaged", refusal(verb[0], self.image, *verb[1:]))
        self.assertEqual(Path("out/Dir/B.TXT").read_text(), "b")

    def test_an_image_with_no_write_permission_is_left_alone(self):
        self.image.chmod(0o444)
        for verb, operand in ("mkdir", "New"), ("rm", "A.TXT"), ("resize", "32m"):
            self.assertIn("write-protected", refusal(verb, self.image, operand))

    def test_usage(self):
        for arguments in ([], ["eject", self.image], ["ls"], ["cat", self.image],
                          ["ls", "--force", self.image], ["get", "--attrs=x", self.image],
                          ["ls", "--partition=0", self.image], ["resize", self.image, "big"]):
            self.assertIn("--help", prodos(*arguments, status=2).stderr)

    def test_a_terminal_gets_progress_and_no_control_codes(self):
        self.put(self.image, "ESC", b"\x1b[2J\x9b\xc1\r")
        self.assertEqual(on_terminal("cat", self.image, "ESC"), b".[2J.A\r\n")
        big = self.make_image("big.po", "32m")
        self.assertIn(b" 50%", on_terminal("convert", big, "a.2mg"))
        self.assertEqual(prodos("convert", big, "b.2mg").stderr, "")
