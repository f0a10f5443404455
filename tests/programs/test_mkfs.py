"""mkfs.prodos."""
import fcntl
import os
import time
from pathlib import Path

from support import Case, run


class Mkfs(Case):
    def test_sizes(self):
        for size, total, free in [(None, 280, 273), ("800K", 1600, 1593), ("32m", 65535, 65513),
                                  ("4097", 4097, 4089), ("8", 8, 1)]:
            run("mkfs.prodos", f"{size}.po", *filter(None, [size]))
            volume = self.sound_volume(f"{size}.po")
            self.assertEqual((volume.total, len(volume.free)), (total, free))
            self.assertEqual(len(volume.image), total * 512)

    def test_bad_arguments_make_nothing(self):
        for arguments, cause in [(["a.po", "33m"], "65535"), (["a.po", "65536"], "65535"),
                                 (["a.po", "7"], "8 to"), (["a.po", "1.4m"], "size"),
                                 (["a.po", "9" * 30], "65535"), (["-n", "1ST", "a.po"], "letter"),
                                 (["--fast", "a.po"], "--fast"), ([], "IMAGE")]:
            self.assertIn(cause, run("mkfs.prodos", *arguments, status=2).stderr)
        self.assertIn("140k", run("mkfs.prodos", "a.nib", "800k", status=1).stderr)
        self.assertIn("only read", run("mkfs.prodos", "a.sdk", status=1).stderr)
        self.assertEqual(os.listdir(), [])

    def test_the_extension_picks_the_order(self):
        for name, size, offset in [("a.po", "140k", 0x404), ("b.DO", "800k", 0xb04),
                                   ("c.dsk", "140k", 0xb04), ("d.dsk", "800k", 0x404)]:
            self.assertEqual(self.make_image(name, size).read_bytes()[offset:][:5], b"\xf4WORK")

    def test_only_force_overwrites(self):
        Path("a.po").write_text("precious")
        os.chmod("a.po", 0o640)
        os.symlink("a.po", "link.po")
        self.assertIn("--force", run("mkfs.prodos", "a.po", status=1).stderr)
        self.assertEqual(Path("a.po").read_text(), "precious")
        run("mkfs.prodos", "--force", "link.po")
        self.sound_volume("a.po")
        self.assertEqual(os.stat("a.po").st_mode & 0o777, 0o640)
        os.chmod("a.po", 0o444)
        self.assertIn("write-protected", run("mkfs.prodos", "--force", "a.po", status=1).stderr)
        self.assertEqual(sorted(os.listdir()), ["a.po", "link.po"])

    def test_an_image_in_use_is_waited_for_and_then_refused(self):
        with open(self.make_image()) as holder:
            fcntl.flock(holder, fcntl.LOCK_SH)
            start = time.monotonic()
            self.assertIn("in use", run("mkfs.prodos", "--force", "disk.po", status=1).stderr)
            self.assertGreater(time.monotonic() - start, 4.9)

    def test_source_date_epoch_gives_the_same_image_anywhere(self):
        for zone in "UTC0", "JST-9":
            run("mkfs.prodos", zone, env=os.environ | {"SOURCE_DATE_EPOCH": "524149500",
                                                       "TZ": zone})
        self.assertEqual(Path("UTC0").read_bytes(), Path("JST-9").read_bytes())
        self.assertEqual(Path("UTC0").read_bytes()[0x41c:0x420], bytes.fromhex("0bad050d"))
