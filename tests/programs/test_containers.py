"""Containers that hold plain blocks, and what all containers have in common."""
import os
import struct
from pathlib import Path

from containers import diskcopy, dos_order, two_img, two_img_parts
from support import Case, contents, info, noise, patch, prodos, refusal, run

DATA = noise(40000)
WRITABLE = [("po", "140k", "raw"), ("do", "140k", "raw"), ("do", "1001", "raw"),
            ("hdv", "32m", "raw"), ("2mg", "800k", "2IMG"), ("dc", "800k", "DiskCopy 4.2"),
            ("dc", "1440k", "DiskCopy 4.2"), ("nib", "140k", "NIB"), ("nb2", "140k", "NIB"),
            ("woz1", "140k", "WOZ 1"), ("woz", "140k", "WOZ 2"), ("woz", "160k", "WOZ 2"),
            ("woz", "400k", "WOZ 2"), ("woz", "800k", "WOZ 2")]


class EveryContainer(Case):
    def test_made_written_through_a_mount_and_converted_back(self):
        for extension, size, _ in WRITABLE:
            with self.subTest(extension, size=size):
                image = self.make_image(f"{size}.{extension}", size)
                with self.mounted(image) as mount:
                    (mount / "D").mkdir()
                    (mount / "D/F").write_bytes(DATA * 3)
                self.assertEqual(self.unwrapped_volume(image).files["D/F"].data, DATA * 3)

    def test_conversion_keeps_every_block_and_the_name_does_not_matter(self):
        for extension, size, container in WRITABLE:
            with self.subTest(extension, size=size):
                raw = self.raw_volume(size, F=DATA)
                prodos("convert", "raw.po", f"new.{extension}")
                misnamed = Path(f"new.{extension}").rename("x.do" if extension == "po" else "x.po")
                self.assertEqual(info(misnamed)["container"], container)
                self.assertEqual(self.unwrapped_volume(misnamed).image[:len(raw)], raw)

    def test_a_program_runs_from_any(self):
        self.assemble("lda #$c1\njsr COUT\nrts", "GO.SYSTEM")
        for name in "a.nib", "a.woz", "a.2mg":
            prodos("put", self.make_image(name, "140k"), "GO.SYSTEM")
            self.assertEqual(run("prodos-run", name).stdout.strip(), "A")

    def test_other_systems_are_refused_by_name(self):
        vtoc = struct.pack("<BBB36xB12xBB", 4, 17, 15, 122, 35, 16)
        for name, offset, mark in [("DOS 3.3", 17 * 4096, vtoc), ("HFS", 1024, b"BD"),
                                   ("Pascal", 1024, b"\0\0\6\0\0\0\4DISK"),
                                   ("CP/M", 3 * 4096, b"\0PIP     COM".ljust(32) + b"\xe5" * 224),
                                   ("not a ProDOS volume", 0, b"")]:
            Path("a.dsk").write_bytes(bytes(143360))
            patch("a.dsk", offset, mark)
            self.assertIn(name, refusal("ls", "a.dsk"))

    def test_a_cut_or_scrambled_header_never_crashes(self):
        self.raw_volume(F=DATA)
        for extension in "2mg", "woz", "woz1", "nib":
            prodos("convert", "raw.po", f"a.{extension}")
            whole = Path(f"a.{extension}").read_bytes()
            for seed in range(25):
                at = seed * 13 + 4
                for damaged in whole[:at * seed], whole[:at] + noise(4, seed) + whole[at + 4:]:
                    Path("b").write_bytes(damaged)
                    result = run("sh", "-c", "prodos cat b F 2>&1 >out || test $? = 1")
                    self.assertTrue(result.stdout or Path("out").read_bytes() == DATA)


class TwoImg(Case):
    def test_writing_keeps_the_order_the_comment_and_the_creators_data(self):
        for kind, order in (0, dos_order), (1, bytes):
            Path("a.2mg").write_bytes(two_img(order(self.raw_volume()), kind, 0x1fe, b"hi", b"x"))
            header = Path("a.2mg").read_bytes()[:64]
            self.put("a.2mg", "F", DATA)
            data, *rest = two_img_parts(Path("a.2mg").read_bytes())
            Path("b.po").write_bytes(order(data))
            self.assertEqual(self.sound_volume("b.po").files["F"].data, DATA)
            self.assertEqual((Path("a.2mg").read_bytes()[:64], rest), (header, [b"hi", b"x"]))

    def test_the_lock_flag_is_obeyed(self):
        locked = two_img(self.raw_volume(), flags=1 << 31)
        Path("a.2mg").write_bytes(locked)
        self.assertIn("write-protected by a flag", refusal("mkdir", "a.2mg", "D"))
        self.assertEqual(Path("a.2mg").read_bytes(), locked)

    def test_a_length_of_zero_and_nibbles_inside(self):
        raw = self.raw_volume(F=DATA)
        prodos("convert", "raw.po", "a.nib")
        for image in two_img(raw, length=0), two_img(Path("a.nib").read_bytes(), kind=2):
            Path("a.2mg").write_bytes(image)
            self.assertEqual(contents("a.2mg", "F"), DATA)

    def test_growing_and_resizing_move_the_comment(self):
        Path("a.2mg").write_bytes(two_img(self.raw_volume()[:4096], comment=b"hi", extra=b"x"))
        self.put("a.2mg", "F", DATA)
        for size in None, "800k", "140k":
            if size:
                prodos("resize", "a.2mg", size)
            self.assertEqual(two_img_parts(Path("a.2mg").read_bytes())[1:], [b"hi", b"x"])
            self.assertEqual(self.unwrapped_volume("a.2mg").files["F"].data, DATA)


class DiskCopy(Case):
    def test_writing_keeps_the_name_and_tags_and_corrects_the_checksum(self):
        tags = noise(1600 * 12)
        Path("a.image").write_bytes(diskcopy(self.raw_volume("800k"), tags))
        self.put("a.image", "F", DATA)
        with self.mounted("a.image") as mount:
            (mount / "G").write_bytes(DATA)
        volume = self.unwrapped_volume("a.image")
        self.assertEqual(list(volume.files), ["F", "G"])
        self.assertEqual(Path("a.image").read_bytes(), diskcopy(volume.image, tags))

    def test_a_cut_file_grows_back_and_a_resized_one_keeps_its_name(self):
        Path("a.dc").write_bytes(diskcopy(self.raw_volume("800k"))[:84 + 8192])
        self.put("a.dc", "F", DATA)
        self.assertEqual(Path("a.dc").read_bytes(), diskcopy(self.unwrapped_volume("a.dc").image))
        self.assertIn("720k", refusal("resize", "a.dc", "1000"))
        prodos("resize", "a.dc", "1440k")
        self.assertEqual(contents("a.dc", "F"), DATA)
        self.assertEqual(Path("a.dc").read_bytes()[1:8], b"My disk")

    def test_a_wrong_checksum_is_a_warning(self):
        Path("a.dc").write_bytes(diskcopy(self.raw_volume("800k", F=DATA)))
        patch("a.dc", 0x48, b"oops")
        self.assertIn("checksum", prodos("ls", "a.dc").stderr)


class Short(Case):
    def test_it_opens_quietly_and_grows(self):
        for name in "a.po", "a.do":
            os.truncate(self.make_image(name), 8192)
            self.assertEqual(prodos("ls", name).stderr, "")
            self.assertEqual(os.path.getsize(name), 8192)
            self.put(name, "F", DATA)
            self.assertEqual(self.unwrapped_volume(name).files["F"].data, DATA)

    def test_missing_blocks_are_zeros_and_their_files_are_named(self):
        self.raw_volume(WHOLE=b"whole", CUT=DATA)
        os.truncate("raw.po", 20 * 512)
        result = prodos("cat", "raw.po", "CUT")
        self.assertIn("CUT", result.stderr)
        self.assertNotIn("WHOLE", result.stderr)
        self.assertEqual(result.stdout.encode("latin-1"), DATA[:11 * 512].ljust(len(DATA), b"\0"))


class BlockDevice(Case):
    def test_a_device_is_formatted_only_with_force_and_written_in_place(self):
        Path("card").write_bytes(bytes(1 << 20))
        device = run("sh", "-c", "losetup --find --show card || true").stdout.strip()
        if not device:
            self.skipTest("no loop device can be set up here")
        self.addCleanup(run, "losetup", "--detach", device)
        self.assertIn("--force", run("mkfs.prodos", device, status=1).stderr)
        self.assertIn("must fit", run("mkfs.prodos", "--force", device, "32m", status=1).stderr)
        run("mkfs.prodos", "--force", device)
        self.put(device, "F", DATA, "--sync")
        volume = self.sound_volume("card")
        self.assertEqual((volume.total, volume.files["F"].data), (2048, DATA))
