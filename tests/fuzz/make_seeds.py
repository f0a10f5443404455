"""make_seeds.py DIR: fill a folder for each fuzzing run with files made by our own programs."""
import gzip
import os
import struct
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "programs"))
import containers  # noqa: E402
import load_file_seeds  # noqa: E402
from support import TESTS, prodos, run  # noqa: E402
from test_text import AppleWorks  # noqa: E402
from test_wrappers import zipped  # noqa: E402


def image(name, size):
    run("mkfs.prodos", "--force", name, size)
    prodos("put", name, "in/.")
    prodos("rm", "-r", name, "Gone", "Old")
    return Path(name).read_bytes()


def make_files():
    files = {"Sapling": b"s" * 1100, "Tree#040000": b"t" + bytes(140000) + b"t",
             "Dir/Forked#060000": b"d", "Dir/Forked#060000r": b"r" * 600,
             "Dir/Deep/A": b"a", "Gone/B": b"b" * 600, "Old": b"o" * 600}
    for name, data in (files | {f"Dir/F{i}": b"" for i in range(11)}).items():
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).write_bytes(data)


def calls():
    paths = b"".join(struct.pack("32p", path) for path in b"/V/A /V/D /V/D/B /V C".split())
    lists = [(0xc0, "07 0003 c3 06 0000 01"), (0xc0, "07 2003 c3 0f 0000 0d"),
             (0xc0, "07 4003 c3 04 0000 01"), (0xc6, "01 6003"), (0xc7, "01 0020"),
             (0xc8, "03 0003 0010"), (0xcb, "04 01 0020 0009"), (0xd0, "02 01 000003"),
             (0xce, "02 01 000102"), (0xcb, "04 01 0020 1000"), (0xcd, "01 01"),
             (0xc9, "03 01 7f 0d"), (0xca, "04 01 0020 0004"), (0xd2, "02 01 0014"),
             (0xd0, "02 01 100000"), (0xc8, "03 2003 0018"), (0xca, "04 02 0020 0002"),
             (0x80, "03 60 0030 0200"), (0x81, "03 60 0030 0700"), (0xcc, "01 00"),
             (0xc2, "02 0003 8003"), (0xc4, "0a 8003"), (0xc3, "07 8003 c3"), (0xc1, "01 4003"),
             (0xc5, "02 00 0020"), (0x40, "02 00 0020"), (0x41, "01 01"), (0x82, "00")]
    return paths.ljust(256, b"\0") + b"".join(
        bytes([call, 0]) + bytes.fromhex(text).ljust(14, b"\0") for call, text in lists)


def wrapped_files():
    for how in "applesingle", "appledouble":
        prodos("get", f"--attrs={how}", "small.po", "Dir/Forked", "--to", how)
    return [Path("applesingle/Forked").read_bytes(), Path("appledouble/._Forked").read_bytes(),
            containers.apple_single(b"code", 6, 0x803)]


def texts():
    source = '10 PRINT "A": REM B\n20 DATA 1,2: GOTO 10\n'
    Path("A.BAS").write_text(source)
    prodos("put", "--text", "small.po", "A.BAS")
    return [b"\xfc" + prodos("cat", "small.po", "A.BAS").stdout.encode("latin-1"),
            b"\xfc" + source.encode(), b"\4" + source.encode("utf-16"), b"\4A LDA #1 ;B\n",
            b"\4\xc1\xa0\xc2\xa0\xc3\xa0\xbb \x8d", b"\x1a" + AppleWorks.LETTER,
            b"\x19" + AppleWorks.PEOPLE, b"\x1b" + AppleWorks.SUMS]


def basic_programs():
    typed = [path.read_bytes() for path in sorted((TESTS / "basic-conformance/cases").glob("*.in"))]
    stored = []
    for text in typed[::4]:
        lines = b"".join(line for line in text.splitlines(True) if line[:1].isdigit())
        run("prodos-run", "--basic", stdin=lines + b"SAVE SEED\n")
        stored.append(b"\0" + Path("SEED").read_bytes())
    return typed + stored


def seeds():
    make_files()
    small = image("small.po", "96")
    disks = [small[:48 * 512], small[:48 * 512 + 1]]
    pair = [small[:24576]] * 2
    nib = image("a.nib", "140k")
    return {
        "volume": disks, "check": disks, "mli": [calls()], "applesingle": wrapped_files(),
        "text": texts(), "omf": load_file_seeds.seeds(), "basic": basic_programs(),
        "blocks": [small, containers.dos_order(small), containers.two_img(small[:8192], 1, 0, b"c"),
                   containers.diskcopy(small, bytes(96 * 12)), containers.microdrive(pair) + b"\0",
                   containers.focusdrive(pair),
                   containers.apple_partition_map(pair, [b"Apple_PRODOS"] * 2)],
        "tracks": [nib, containers.two_img(nib, 2), image("a.woz1", "140k"),
                   image("a.woz", "140k")[:60000], image("a.woz", "800k")[:60000],
                   containers.with_flux_track(image("a.woz", "140k"), 0)],
        "wrappers": [gzip.compress(small), zipped({"a.po": small, "b.po": small, "c": b"c"}),
                     zipped({"a.po": small[:4096]}, 0), containers.shrinkit(small[:4096], 0),
                     containers.shrinkit(small, 1),
                     containers.binary2(containers.shrinkit(small, 2))],
    }


def main(top):
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        for name, files in seeds().items():
            (top / name).mkdir(parents=True, exist_ok=True)
            for number, data in enumerate(files):
                (top / name / f"seed-{number}").write_bytes(data)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
