"""prodos put, on host files as they come."""
import os
from pathlib import Path

from containers import apple_single
from support import Case, noise, prodos, refusal


class Put(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image(size="140k")
        Path("in").mkdir()

    def files(self):
        return self.sound_volume(self.image).files

    def types(self, name):
        entry = self.files()[name].entry
        return entry[0x10], int.from_bytes(entry[0x1f:0x21], "little")

    def refused_whole(self, *arguments):
        before = self.image.read_bytes()
        message = refusal("put", self.image, *arguments)
        self.assertEqual(self.image.read_bytes(), before)
        return message

    def test_types_come_from_a_wrapper_a_name_or_an_option(self):
        self.put(self.image, "hello", apple_single(b"code", 6, 0x803))
        self.put(self.image, "Prog#FF2000", b"x")
        self.put(self.image, "GO.SYSTEM", b"x")
        self.put(self.image, "PIC", b"x", "--type", "fot", "--aux", "$4000")
        self.assertEqual([self.types(name) for name in ("HELLO", "PROG", "GO.SYSTEM", "PIC")],
                         [(6, 0x803), (0xff, 0x2000), (0xff, 0x2000), (8, 0x4000)])
        self.assertEqual(self.files()["HELLO"].data, b"code")

    def test_a_cadius_tree(self):
        Path("in/Icon#CA0000").write_bytes(b"data")
        Path("in/Icon#CA0000_ResourceFork.bin").write_bytes(b"fork")
        Path("in/_FileInformation.txt").write_text("Icon=Type(CA),AuxType(0000),Access(21)\n")
        prodos("put", self.image, "in/.")
        (name, file), = self.files().items()
        self.assertEqual((name, file.data, file.resource, file.entry[0x1e]),
                         ("ICON", b"data", b"fork", 0x21))

    def test_each_directory_has_its_own_cadius_list(self):
        for directory, access in ("ONE", 0x21), ("TWO", 0xc3):
            Path("in", directory).mkdir()
            for name in "A", "A.B", "AB", "B":
                Path("in", directory, f"{name}#060000").write_bytes(b"data")
            Path("in", directory, "_FileInformation.txt").write_text(
                f"AB=Access({access:02X})\nA=Access(C1)\nrubbish\nA.B=Access(A3)\nA=Access(E1)\n")
        prodos("put", self.image, "in/.")
        access = {name: file.entry[0x1e] for name, file in self.files().items()}
        expected = {"ONE/AB": 0x21, "TWO/AB": 0xc3, "TWO/A": 0xe1, "TWO/A.B": 0xa3, "ONE/B": 0xe3}
        self.assertEqual({name: access[name] for name in expected}, expected)

    def test_a_kernel_gets_no_holes(self):
        for name in "PRODOS", "OTHER":
            self.put(self.image, f"{name}#ff0000", b"a" + bytes(2000) + b"b")
        self.assertEqual([file.entry[0x13] for file in self.files().values()], [5, 3])

    def test_names_are_made_legal_and_never_collide(self):
        names = ["a b", "a_b", "A.B", "a.b", "1st", "café", "\x1b[2J", "a very long name one.txt",
                 "a very long name two.txt", ".hidden"]
        for name in names:
            Path("in", name).write_bytes(name.encode())
        report = prodos("put", self.image, "in/.").stderr
        files = self.files()
        self.assertEqual(sorted(file.data.decode() for file in files.values()), sorted(names))
        self.assertEqual(files["A.B"].data, b"A.B")
        self.assertEqual(sum(name.endswith(".TXT") for name in files), 2)
        self.assertEqual(report.count("is named"), len(names) - 1)
        self.assertNotIn("\x1b", report)

    def test_directories_are_made_and_merged(self):
        Path("in/F").write_text("f")
        prodos("put", self.image, "in/", "--to", "/work/A/B")
        Path("in/F").rename("in/G")
        prodos("put", self.image, "in", "--to", "a/b")
        self.assertEqual(list(self.files()), ["A", "A/B", "A/B/IN", "A/B/IN/F", "A/B/IN/G"])

    def test_only_force_replaces(self):
        self.put(self.image, "F", b"old")
        Path("in/A").write_text("a")
        Path("in/f").write_text("new")
        self.assertIn("--force", self.refused_whole("in/."))
        prodos("put", "--force", self.image, "in/.")
        self.assertEqual(self.files()["F"].data, b"new")

    def test_the_last_block_fits_and_one_more_byte_writes_nothing(self):
        for i in range(13):
            Path(f"in/F{i}").write_text("x")
        # 273 free: 2 for the directory, 12 for small files, and 2 + 1 for the indexes of a tree.
        Path("in/F0").write_bytes(noise(257 * 512))
        self.assertIn("274 blocks, and 273 are free", self.refused_whole("in"))
        Path("in/F0").write_bytes(noise(256 * 512))
        Path("in/F1").write_bytes(noise(513))
        prodos("put", self.image, "in")
        self.assertEqual(self.sound_volume(self.image).free, set())

    def test_a_full_root_is_foreseen(self):
        for i in range(52):
            Path(f"in/F{i}").touch()
        self.assertIn("root directory is full", self.refused_whole("in/."))

    def test_one_bad_file_stops_all(self):
        Path("in/A").touch()
        self.assertIn("absent: no such file", self.refused_whole("in/A", "absent"))
        Path("in/Cut").write_bytes(apple_single(b"code", 6, 0)[:-1])
        self.assertIn("malformed AppleSingle", self.refused_whole("in/."))
        os.truncate("in/Cut", 1 << 40)
        self.assertIn("16,777,215", self.refused_whole("in/."))

    def test_what_is_no_file_is_skipped_and_reported(self):
        os.mkfifo("in/pipe")
        os.symlink("..", "in/loop")
        os.link(self.image, "in/self")
        self.assertEqual(prodos("put", self.image, "in").stderr.count("skipped"), 3)
        self.assertEqual(list(self.files()), ["IN"])

    def test_source_date_epoch_makes_it_reproducible(self):
        for name, stamp in ("a.po", 1.6e9), ("b.po", 1.7e9):
            Path("in/F").write_text("f")
            for path in "in/F", "in":
                os.utime(path, (stamp, stamp))
            Path(name).write_bytes(self.image.read_bytes())
            prodos("put", name, "in", env=os.environ | {"SOURCE_DATE_EPOCH": "524149500"})
        self.assertEqual(Path("a.po").read_bytes(), Path("b.po").read_bytes())
