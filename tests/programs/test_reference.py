"""Suites on outside data, which PRODOS_REFERENCE_DATA points to."""
import lzma
import os
import re
import shutil
import sys
from pathlib import Path

from containers import dos_order
from support import BUILD, Case, need_fuse, prodos, reference_reader, run


class Reference(Case):
    def setUp(self):
        super().setUp()
        if not os.environ.get("PRODOS_REFERENCE_DATA"):
            self.skipTest("PRODOS_REFERENCE_DATA is not set")
        self.data = Path(os.environ["PRODOS_REFERENCE_DATA"])

    def images(self, extensions=""):
        lines = (self.data / "corpus/index.tsv").read_text().splitlines()
        names = [name for name, verdict, *_ in (line.split("\t") for line in lines)
                 if name.endswith(extensions) and verdict.startswith("opens")]
        self.assertTrue(names)
        return names

    def test_65c02_vectors(self):
        vectors = lzma.decompress((self.data / "cpu-vectors/65c02.txt.xz").read_bytes())
        for runner in "cpu_vectors", "cpu_vectors_plain_switch":
            self.assertEqual(run(BUILD / "tests" / runner, stdin=vectors).stdout,
                             "58400 passed, 0 failed\n")

    def test_65816_vectors(self):
        vectors = lzma.decompress((self.data / "cpu-vectors/65816.txt.xz").read_bytes())
        for runner in "cpu65816_vectors", "cpu65816_vectors_plain_switch":
            self.assertEqual(run(BUILD / "tests" / runner, stdin=vectors).stdout,
                             "24080 passed, 0 failed\n")

    def test_apples_basic_system_gives_way_to_ours(self):
        def typed(image, program, keys, *options):
            copy = shutil.copyfile(self.data / "corpus/images" / image, image)
            return run("prodos-run", *options, f"{copy}{program}", stdin=keys).stdout

        self.assertRegex(typed("ProDOS_2_4_3.po", ":BASIC.SYSTEM", b"CAT\n10 PRINT 6 * 7\nRUN\n"),
                         r"(?s)\]CAT\n\n/PRODOS.2.4.3 .* README +TXT.*\]RUN\n\n42\n\n\]$")
        for options in [], ["--boot"]:
            self.assertIn("PLEASE SELECT ONE", typed("prodos-flux.woz", "", b"", *options))

    def test_basic_programs_make_again_the_files_that_they_made(self):
        def made():
            rows = (row.split("\t") for row in self.sound_volume("disk.po").manifest()[1:])
            return {row[0].upper(): row[1:4] + row[5:8] for row in rows}

        shutil.copyfile(self.data / "corpus/images/simple-sparse.po", "disk.po")
        before = made()
        prodos("rm", "disk.po", *(name for name in before
                                  if re.match(r"SIZES/|SPARSE/(MIN|SPARSE|RANDOM)", name)))
        self.assertEqual(len(made()), len(before) - 12)
        for program in "MKSIZES", "MKSPARSE":
            run("prodos-run", f"disk.po:GEN/{program}")
        self.assertEqual(made(), before)

    def test_real_images_match_their_listings(self):
        need_fuse()
        output = run(sys.executable, self.data / "corpus/check-corpus").stdout
        self.assertEqual(output, "30 passed, 0 failed\n")

    def test_real_images_go_through_get_and_put(self):
        def contents(image, *columns):
            rows = (row.split("\t") for row in read_volume(Path(image)).manifest()[1:])
            return [[row[column] for column in columns] for row in rows]

        name, types, access, forks = (0, 10), (2, 3), (4,), (7, 9)
        for image in self.images():
            prodos("convert", "--force", self.data / "corpus/images" / image, "old.po")
            for how, columns in [("xattr", name + types + access + forks),
                                 ("appledouble", name + types + access + forks),
                                 ("applesingle", name + types + forks),
                                 ("naps", name + types + forks), ("none", name + forks[:1])]:
                with self.subTest(image, how=how):
                    prodos("get", f"--attrs={how}", self.data / "corpus/images" / image, "--to=d")
                    run("mkfs.prodos", "--force", "new.po", "4000")
                    prodos("put", "new.po", "d/.")
                    shutil.rmtree("d")
                    self.sound_volume("new.po")
                    self.assertEqual(contents("new.po", *columns), contents("old.po", *columns))

    def test_fsck_finds_only_the_damage_that_the_index_lists(self):
        for line in (self.data / "corpus/index.tsv").read_text().splitlines()[1:]:
            name, verdict, _, faults, *_ = line.split("\t")
            status = 8 if verdict.startswith("refused") else 4 * ("first-block" in faults)
            original = self.data / "corpus/images" / name
            with self.subTest(name):
                run("fsck.prodos", "-y" if status == 0 else "-n", shutil.copyfile(original, name),
                    status=status)
                self.assertTrue(Path(name).read_bytes() == original.read_bytes())
                if status == 4:
                    run("fsck.prodos", "-p", name, status=1)
                    self.unwrapped_volume(name)

    def test_what_the_real_kernel_deleted_comes_back(self):
        shutil.copyfile(self.data / "corpus/images/prodos-ren-del.dsk", "a.dsk")
        prodos("undelete", "a.dsk", "INNER.DIRS")
        tree = self.unwrapped_volume("a.dsk").files["INNER.DIRS/DIR32/TREE"].data
        self.assertEqual((len(tree), tree.strip(b"\0")[:5]), (508016, b"HELLO"))

    def screen(self, keys, *arguments):
        return " ".join(run("prodos-run", "--screen", "--timeout=100", "--time=2025-03-04T13:05",
                            "--keys", keys, *arguments).stdout.split())

    def test_real_programs_show_their_screens(self):
        self.assertEqual(run(sys.executable, self.data / "corpus/check-programs").stdout,
                         "7 passed, 0 failed\n")

    def test_the_real_kernel_boots_and_finds_the_clock(self):
        shutil.copyfile(self.data / "corpus/images/ProDOS_2_4_3.po", "apple.po")
        self.assertIn("BITSY BYE", self.screen("", "--boot", "apple.po"))
        prodos("get", "apple.po", "PRODOS", "QUIT.SYSTEM", "CAT.DOCTOR", "--to=files")
        for size, arguments in ("800k", "800k.po"), ("140k", "--disk=6,1=140k.po"):
            prodos("put", self.make_image(f"{size}.po", size), "files/.")
            self.screen(r"\r//WORK/NEW\r", "--boot", arguments)
            self.sound_volume(f"{size}.po")
            self.assertIn("created=2025-03-04T13:05", prodos("attr", f"{size}.po", "NEW").stdout)

    def test_a_kernel_from_1984_boots(self):
        shutil.copyfile(self.data / "corpus/images/mouse-desk.nib", "a.nib")
        self.assertIn("waiting", run("prodos-run", "--boot", "--timeout=20", "a.nib").stderr)

    def test_real_utilities_check_format_and_copy_our_disks(self):
        images = self.data / "corpus/images"
        prodos("get", images / "test-files.sdk", "--to=files")
        prodos("get", images / "ProDOS_2_4_3.po", "MR.FIXIT.Y2K", "--to=files")
        prodos("put", self.make_image(), "files/.")
        self.assertIn("No errors found", self.screen(r"\r\rT\r", "disk.po:MR.FIXIT.Y2K"))
        filer = f"{images}/prodos-flux.woz:FILER"
        for name in "one.po", "two.po":
            Path(name).write_bytes(bytes(143360))
        self.screen(r"VF61NEW\rY", "--disk=6,1=one.po", filer)
        self.assertEqual(self.sound_volume("one.po").name, "NEW")
        prodos("put", "one.po", "files/Code/ZIPPY.S")
        self.screen(r"VC6162\r\rY", "--disk=6,1=one.po", "--disk=6,2=two.po", filer)
        self.assertTrue(Path("one.po").read_bytes() == Path("two.po").read_bytes())

    def test_real_programs_come_back_from_their_listings(self):
        prodos("get", "--text", self.data / "corpus/images/test-files.sdk", "Code", "--to=.")
        prodos("put", "--text", self.make_image(), "Code/ALL.TOKENS")
        program = prodos("cat", "disk.po", "ALL.TOKENS").stdout
        original = prodos("cat", self.data / "corpus/images/test-files.sdk", "Code/ALL.TOKENS")
        self.assertEqual(program, original.stdout)

    def test_filling_a_real_image_changes_none_of_its_files(self):
        need_fuse()
        for name in self.images((".po", ".do", ".dsk")):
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
    return reference_reader.Volume(image if image[0x423] == 0x27 else dos_order(image))
