"""Suites on outside data, which PRODOS_REFERENCE_DATA points to."""
import lzma
import os
import shutil
import sys
from pathlib import Path

from support import BUILD, Case, need_fuse, reference_reader, run


class Reference(Case):
    def setUp(self):
        super().setUp()
        if not os.environ.get("PRODOS_REFERENCE_DATA"):
            self.skipTest("PRODOS_REFERENCE_DATA is not set")
        self.data = Path(os.environ["PRODOS_REFERENCE_DATA"])

    def raw_images(self):
        rows = (line.split("\t") for line in (self.data / "corpus/index.tsv").open())
        return [row[0] for row in rows
                if row[0].endswith((".po", ".do", ".dsk")) and row[1] == "opens"]

    def test_65c02_vectors(self):
        vectors = lzma.decompress((self.data / "cpu-vectors/65c02.txt.xz").read_bytes())
        for runner in "cpu_vectors", "cpu_vectors_plain_switch":
            self.assertEqual(run(BUILD / "tests" / runner, stdin=vectors).stdout,
                             "58400 passed, 0 failed\n")

    def test_real_images_match_their_listings(self):
        need_fuse()
        names = self.raw_images()
        output = run(sys.executable, self.data / "corpus/check-corpus", *names).stdout
        self.assertEqual(output, f"{len(names)} passed, 0 failed\n")
        self.assertGreaterEqual(len(names), 9)

    def test_filling_a_real_image_changes_none_of_its_files(self):
        need_fuse()
        for name in self.raw_images():
            with self.subTest(name):
                copy = Path(shutil.copyfile(self.data / "corpus/images" / name, name))
                before = read_volume(copy)
                with self.mounted(copy) as mount:
                    if os.statvfs(mount).f_bfree:
                        run("dd", "if=/dev/urandom", f"of={mount}/FILLER", "bs=4k", status=1)
                    self.assertLess(os.statvfs(mount).f_bfree, 3)
                after = read_volume(copy)
                after.files.pop("FILLER", None)
                self.assertEqual(after.manifest()[1:], before.manifest()[1:])
                self.assertEqual(after.problems, before.problems)


def read_volume(path):
    image = path.read_bytes()
    if image[0x423] != 0x27:
        image = b"".join(image[track + 256 * sector:][:256]
                         for track in range(0, len(image), 4096)
                         for sector in (0, *range(14, 0, -1), 15))
    return reference_reader.Volume(image)
