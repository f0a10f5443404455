"""Images inside gzip, zip and ShrinkIt."""
import errno
import gzip
import io
import os
import resource
import struct
import zipfile
from pathlib import Path

from containers import binary2, shrinkit, two_img
from support import Case, contents, info, noise, patch, prodos, refusal, run

# Something for each way that a chunk can be stored, and enough to fill LZW/2's table.
DATA = (noise(9000) + b"\xdb" * 700 + bytes(byte & 7 for byte in noise(60000)) + b"ab" * 3000)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        archive.comment = b"comment"
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def little_memory():
    if os.environ.get("PRODOS_SANITIZE", "none") == "none":
        resource.setrlimit(resource.RLIMIT_AS, (128 << 20, 128 << 20))


class GzipAndZip(Case):
    def setUp(self):
        super().setUp()
        if "lacks the library" in run("sh", "-c", "mkfs.prodos p.gz.zip 2>&1; rm -f p.*").stdout:
            self.skipTest("built without zlib or libzip")

    def test_gzip_is_replaced_whole_through_a_link_with_its_mode(self):
        Path("a.gz").write_bytes(gzip.compress(two_img(self.raw_volume(), comment=b"hi")))
        os.chmod("a.gz", 0o640)
        os.symlink("a.gz", "link")
        before = os.stat("a.gz")
        self.put("link", "F", DATA)
        self.assertNotEqual(os.stat("a.gz").st_ino, before.st_ino)
        self.assertEqual(os.stat("a.gz").st_mode, before.st_mode)
        volume = self.unwrapped_volume("a.gz")
        self.assertEqual(volume.files["F"].data, DATA)
        self.assertEqual(gzip.decompress(Path("a.gz").read_bytes()),
                         two_img(volume.image, comment=b"hi"))

    def test_zip_keeps_its_other_members(self):
        others = {"README.txt": b"read me", "__MACOSX/._disk.po": b"junk"}
        Path("a.zip").write_bytes(zipped(others | {"in/disk.po": self.raw_volume()}))
        self.put("a.zip", "F", DATA)
        with zipfile.ZipFile("a.zip") as archive:
            self.assertEqual(archive.comment, b"comment")
            self.assertEqual({name: archive.read(name) for name in archive.namelist()},
                             others | {"in/disk.po": self.unwrapped_volume("a.zip").image})
        self.assertEqual(contents("a.zip", "F"), DATA)

    def test_one_of_several_disks_in_a_zip_is_chosen_as_a_partition(self):
        Path("a.zip").write_bytes(zipped({f"{name}.po": self.raw_volume(name=name)
                                          for name in ("ONE", "TWO")}))
        self.assertEqual([info("a.zip", f"--partition={n}")["volume_name"] for n in (1, 2)],
                         ["ONE", "TWO"])
        self.assertIn("no such ProDOS partition", refusal("ls", "a.zip", "--partition=3"))

    def test_a_failed_write_back_leaves_the_old_file(self):
        packed = gzip.compress(self.raw_volume())
        Path("a.gz").write_bytes(packed)
        Path("F").write_bytes(noise(50000))
        run("sh", "-c", "trap '' XFSZ; ulimit -f 20; exec prodos put a.gz F", status=1)
        self.assertEqual(Path("a.gz").read_bytes(), packed)
        self.assertEqual(sorted(os.listdir()), ["F", "a.gz", "raw.po"])

    def test_a_refused_change_does_not_repack(self):
        Path("a.gz").write_bytes(gzip.compress(self.raw_volume()))
        before = os.stat("a.gz").st_ino
        refusal("rm", "a.gz", "ABSENT")
        self.assertEqual(os.stat("a.gz").st_ino, before)

    def test_a_program_writes_back(self):
        Path("a.gz").write_bytes(gzip.compress(self.raw_volume()))
        self.assemble("""mli $C0, list
                         rts
                         list: .byte 7, <path, >path, $C3, 6, 0, 0, 1, 0, 0, 0, 0
                         path: .byte 9, "/WORK/NEW" """)
        run("prodos-run", "--disk", "6,1=a.gz", "TEST.SYS")
        self.assertEqual(list(self.unwrapped_volume("a.gz").files), ["NEW"])

    def test_a_mount_is_read_only(self):
        Path("a.gz").write_bytes(gzip.compress(self.raw_volume(F=DATA)))
        with self.mounted("a.gz") as mount:
            self.assertEqual((mount / "F").read_bytes(), DATA)
            with self.fails_with(errno.EROFS):
                (mount / "G").touch()

    def test_four_wrappers_and_no_more(self):
        image = zipped({"a.gz": gzip.compress(binary2(shrinkit(self.raw_volume(), 2)))})
        Path("four").write_bytes(gzip.compress(image))
        Path("five").write_bytes(gzip.compress(gzip.compress(image)))
        self.assertEqual(info("four")["wrappers"], ["gzip", "zip", "gzip", "ShrinkIt"])
        self.assertIn("four nested wrappers", refusal("ls", "five"))
        self.assertIn("four nested wrappers", refusal("convert", "four", "a" + ".gz" * 5))

    def test_too_much_is_refused_before_the_memory_is_taken(self):
        liar = bytearray(zipped({"a.po": self.raw_volume()}))
        at = liar.index(b"PK\1\2") + 24
        liar[at:at + 4] = (600 << 20).to_bytes(4, "little")
        for bomb in (gzip.compress(bytes(1 << 20)) * 513, liar,
                     shrinkit(bytes(4096), 2, blocks=2000000)):
            Path("bomb").write_bytes(bomb)
            self.assertIn("512 MiB",
                          prodos("ls", "bomb", status=1, preexec_fn=little_memory).stderr)

    def test_a_size_that_cannot_be_true_takes_no_memory(self):
        liar = bytearray(zipped({"a.po": self.raw_volume()}))
        struct.pack_into("<I", liar, liar.index(b"PK\1\2") + 24, 300 << 20)
        for image in liar, shrinkit(bytes(4096), 2, blocks=600000):
            Path("a").write_bytes(image)
            self.assertIn("damaged", prodos("ls", "a", status=1, preexec_fn=little_memory).stderr)

    def test_a_zip_that_is_encrypted_cut_or_wrong(self):
        whole = zipped({"a.po": self.raw_volume()}, zipfile.ZIP_STORED)
        flags = whole.index(b"PK\1\2") + 8
        for image, cause in [(whole[:flags] + b"\1" + whole[flags + 1:], "encrypted"),
                             (whole[:-30], "damaged"),
                             (whole[:9000] + b"x" + whole[9001:], "damaged"),
                             (zipped({"a.dsk": bytes(143360)}), "not a ProDOS volume")]:
            Path("a.zip").write_bytes(image)
            self.assertIn(cause, refusal("ls", "a.zip"))

    def test_damage_and_archives_of_files_are_named(self):
        packed = gzip.compress(self.raw_volume(F=DATA))
        for image, cause in [(packed[:-100], "damaged or cut short"),
                             (packed[:-8] + bytes(4) + packed[-4:], "damaged or cut short"),
                             (zipped({"a.txt": b"a", "b.txt": b"b"}), "file archive")]:
            Path("a").write_bytes(image)
            self.assertIn(cause, refusal("ls", "a"))


class ShrinkIt(Case):
    def test_each_method_bare_and_in_binary_ii(self):
        raw = self.raw_volume(F=DATA)
        for version in range(3):
            archive = shrinkit(raw, version)
            for image in archive, binary2(archive):
                Path("a.shk").write_bytes(image)
                self.assertEqual(self.unwrapped_volume("a.shk").image, raw)
            self.assertIn("only read", refusal("mkdir", "a.shk", "D"))

    def test_damage_is_found(self):
        raw = self.raw_volume(F=DATA)
        for version in range(3):
            archive = shrinkit(raw, version)
            for at in range(300, 30000, 2900):
                flipped = archive[:at] + bytes([archive[at] ^ 0x10]) + archive[at + 1:]
                for damaged in archive[:at], flipped:
                    Path("a.sdk").write_bytes(damaged)
                    self.assertIn("damaged", refusal("ls", "a.sdk"))

    def test_another_method_is_named(self):
        Path("a.sdk").write_bytes(shrinkit(self.raw_volume(), 0))
        patch("a.sdk", 48 + 62 + 2, b"\1")
        self.assertIn("compression that is not supported", refusal("ls", "a.sdk"))

    def test_an_archive_of_files_is_refused_as_that(self):
        for image in shrinkit(bytes(4096), 2, kind=0), binary2(b"text"):
            Path("a.sdk").write_bytes(image)
            self.assertIn("a file archive", refusal("ls", "a.sdk"))
