"""Files leave a volume and come back whole."""
import os
from pathlib import Path

from containers import apple_single
from support import Case, noise, patch, prodos, reference_reader, refusal, run

FINDER_INFO = b"TEXTpdos".ljust(32, b"\1")
LOSSLESS = "xattr", "appledouble", "applesingle"


def facts(volume, file):
    """Everything about a file but where it lies."""
    entry = file.entry
    key = volume.block(reference_reader.number(entry, 0x11))
    return {"name": reference_reader.display_name(entry), "storage": entry[0] >> 4,
            "types": (entry[0x10], entry[0x1f:0x21]), "access": entry[0x1e],
            "blocks": entry[0x13:0x15], "created": entry[0x18:0x1c], "modified": entry[0x21:0x25],
            "data": file.data, "resource": file.resource,
            "finder": key[8:44] if file.resource is not None else None}


class Sample(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image(size="4000")
        Path("in/Sub").mkdir(parents=True)
        for name, data in {
            "Sub/Doc#505445": b"data", "Sub/Doc#505445r": noise(200000),
            "Sub/Bare#b30000": b"", "Sub/Bare#b30000r": b"", "Locked#fc0801": b"x",
            "Holes#040080": b"a" + bytes(1500) + b"b" + bytes(300000) + b"c" + bytes(9000),
            "Zeros": b"a" + bytes(5000), "NO.DATES": b"", "Wrapped": b"",
            "Sub/_FileInformation.txt": (
                f"Doc=Type(50),AuxType(5445),Access(E3),FolderInfo1(1201{FINDER_INFO[:16].hex()}),"
                f"FolderInfo2(1202{FINDER_INFO[16:].hex()})\r\n").encode(),
        }.items():
            Path("in", name).write_bytes(data)
        prodos("put", self.image, "in/.")
        prodos("attr", self.image, "Sub/*", "created=1986-08-11T13:05", "modified=2039-12-31T23:59")
        prodos("attr", self.image, "Sub", "created=1990-01-01T00:00", "modified=1991-01-01T00:00")
        prodos("attr", self.image, "Locked", "access=05", "modified=1940-01-01T00:00")
        prodos("attr", self.image, "NO.DATES", "created=", "modified=")
        self.original = self.all_facts(self.image)

    def all_facts(self, image):
        volume = self.sound_volume(image)
        return {path: facts(volume, file) for path, file in volume.files.items()}

    def lost(self, image):
        copy = self.all_facts(image)
        self.assertEqual(sorted(copy), sorted(self.original))
        return {(path, key) for path in copy for key in copy[path]
                if copy[path][key] != self.original[path][key]}

    def round_trip(self, how, **options):
        warnings = prodos("get", f"--attrs={how}", self.image, "--to", how, **options).stderr
        prodos("put", self.make_image(f"{how}.po", "4000"), f"{how}/.", **options)
        return self.lost(f"{how}.po"), warnings


class RoundTrip(Sample):
    def test_the_sample_has_what_it_should(self):
        self.assertEqual(self.original["SUB/DOC"]["finder"][2:18], FINDER_INFO[:16])
        self.assertEqual(self.original["SUB/BARE"]["resource"], b"")
        self.assertEqual((self.original["HOLES"]["blocks"], self.original["ZEROS"]["blocks"]),
                         (b"\6\0", b"\x0b\0"))

    def test_xattr_and_appledouble_lose_nothing_in_any_time_zone(self):
        for how, zone in ("xattr", "JST-9"), ("appledouble", "EST5EDT,M3.2.0,M11.1.0"):
            self.assertEqual(self.round_trip(how, env=os.environ | {"TZ": zone}), (set(), ""))

    def test_applesingle_has_no_place_for_a_directory(self):
        lost, warnings = self.round_trip("applesingle")
        self.assertEqual(lost, {("SUB", "created")})
        self.assertIn("creation date of 1 item, such as Sub", warnings)

    def test_naps_warns_of_what_it_loses(self):
        lost, warnings = self.round_trip("naps")
        self.assertEqual({key for path, key in lost if path != "ZEROS"},
                         {"created", "access", "finder"})
        self.assertRegex(warnings, "(?s)access bits.*creation date.*Finder info")
        self.assertEqual(sorted(os.listdir("naps/Sub")),
                         ["Bare#b30000", "Bare#b30000r", "Doc#505445", "Doc#505445r"])

    def test_none_keeps_the_data_and_warns(self):
        lost, warnings = self.round_trip("none")
        self.assertFalse({"data", "name", "modified"} & {key for _, key in lost})
        self.assertRegex(warnings, "(?s)Sub/Doc: its resource fork.*file type")

    def test_a_file_that_looks_wrapped_stays_as_it_is(self):
        self.put(self.image, "Wrapped", apple_single(b"inner", 6, 0x803), "--force", "--attrs=none")
        self.original = self.all_facts(self.image)
        self.assertEqual(len(self.original["WRAPPED"]["data"]), 63)
        for how in *LOSSLESS, "naps":
            self.assertNotIn(("WRAPPED", "data"), self.round_trip(how)[0])

    def test_the_largest_forks(self):
        Path("Big#060000").write_bytes(b"")
        Path("Big#060000r").write_bytes(noise(0xffffff))
        prodos("put", self.make_image("big.po", "32m"), "Big#060000")
        for how in LOSSLESS:
            prodos("get", f"--attrs={how}", "big.po", "--to", how)
            prodos("put", self.make_image(f"{how}.po", "32m"), f"{how}/Big")
            self.assertTrue(self.sound_volume(f"{how}.po").files["BIG"].resource
                            == noise(0xffffff))

    def test_cp_from_a_mount_to_the_host_and_into_another(self):
        with self.mounted(self.image) as mount:
            run("cp", "-a", mount, "host")
        with self.mounted(self.make_image("copy.po", "4000")) as mount:
            run("cp", "-a", "host/.", mount)
        self.assertEqual(self.lost("copy.po"), set())

    def test_get_shows_what_a_mount_shows(self):
        prodos("get", self.image, "--to", "host")
        with self.mounted(self.make_image("copy.po", "4000")) as mount:
            run("cp", "-a", "host/.", mount)
        self.assertEqual(self.lost("copy.po"), set())
        with self.mounted(self.image) as mount:
            run("diff", "-r", mount, "host")
            prodos("put", self.make_image("put.po", "4000"), f"{mount}/.")
        self.assertEqual(self.lost("put.po"), set())


class Get(Sample):
    def test_nothing_is_written_if_anything_would_be_overwritten(self):
        Path("out/Sub").mkdir(parents=True)
        Path("out/Sub/Doc").write_text("mine")
        self.assertRegex(refusal("get", self.image, "--to", "out"), "(?s)Sub/Doc.*--force")
        self.assertEqual((os.listdir("out"), Path("out/Sub/Doc").read_text()), (["Sub"], "mine"))
        prodos("get", "--force", self.image, "--to", "out")
        self.assertEqual(Path("out/Sub/Doc").read_text(), "data")

    def test_each_image_gets_a_directory_and_a_bad_one_stops_no_other(self):
        Path("box/deep").mkdir(parents=True)
        images = ["box/a..b.po", "box/deep/a..b.po", os.path.abspath("whole.po")]
        for image in images:
            self.put(self.make_image(image), "NAME", image.encode())
        Path("notes.txt").write_text("no image")
        errors = refusal("get", "--each", images[0], "notes.txt", *images[1:], "--to", "out")
        self.assertRegex(errors, r"\Aprodos: notes.txt: .*\n\Z")
        self.assertEqual({str(file): file.read_text() for file in Path("out").rglob("NAME")},
                         {os.path.normpath(f"out/{image}/NAME"): image for image in images})

    def test_each_takes_the_other_options(self):
        command = "get", "--each", "--attrs=naps", self.image, "--to", "out"
        prodos(*command)
        self.assertEqual(Path(f"out/{self.image}/Locked#fc0801").read_bytes(), b"x")
        self.assertIn("--force", refusal(*command))

    def test_each_writes_only_under_its_directory(self):
        Path("box").mkdir()
        before = set(os.listdir())
        self.assertIn("lead out", refusal("get", "--each", f"box/../{self.image}", "--to", "box"))
        for to in [], ["--to", ""]:
            self.assertIn("needs --to", run("prodos", "get", "--each", self.image, *to,
                                            status=2).stderr)
        self.assertEqual((set(os.listdir()), os.listdir("box")), (before, []))

    def test_links_are_not_followed_out_of_the_directory(self):
        Path("elsewhere").mkdir()
        Path("elsewhere/precious").write_text("precious")
        Path("out").mkdir()
        os.symlink("../elsewhere/precious", "out/Zeros")
        prodos("get", "--force", self.image, "Zeros", "--to", "out")
        os.symlink("../elsewhere", "out/Sub")
        refusal("get", "--force", self.image, "Sub", "--to", "out")
        self.assertEqual([file.read_text() for file in Path("elsewhere").iterdir()], ["precious"])

    def test_names_neither_escape_nor_reach_the_terminal(self):
        files = self.sound_volume(self.image).files
        for path, name in ("ZEROS", b"../UP"), ("SUB", b".."), ("HOLES", b'\x1b[2J"\\\x9b'):
            patch(self.image, files[path].offset,
                  bytes([files[path].entry[0] & 0xf0 | len(name)]) + name)
        before = set(os.listdir())
        for verb in ["get", "--to", "out"], ["ls", "-R"], ["ls", "-R", "--json"]:
            result = prodos(*verb, self.image)
            self.assertRegex(result.stdout + result.stderr, r"\A[ -~\n]*\Z")
        self.assertEqual(set(os.listdir()) - before, {"out"})
        self.assertEqual(len(os.listdir("out")), 6)

    def test_the_image_is_never_the_target(self):
        self.put(self.image, "other", b"x")
        prodos("mv", self.image, "other", "disk.po")
        self.assertIn("image itself", refusal("get", "--force", self.image, "disk.po", "--to", "."))
