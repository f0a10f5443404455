"""Images of tracks: NIB and WOZ."""
import errno
import struct
from pathlib import Path

from containers import with_flux_track, woz2_track, woz_sealed
from support import Case, contents, noise, patch, prodos, refusal

DATA = noise(20000)
NIB_TRACK = 6656
PHYSICAL_HALVES = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15]


def is_disk_byte(byte):
    """At most one pair of zeros, and two ones together below the top bit."""
    bits = f"{byte:08b}"
    return sum(bits[i:i + 2] == "00" for i in range(7)) <= 1 and "11" in bits[1:]


SYMBOLS = [byte for byte in range(0x80, 0x100) if is_disk_byte(byte)]


def decode_track(nibbles):
    """6-and-2 decoding, as a second opinion. Gives the track in block order."""
    halves = {}
    for field in nibbles.split(b"\xd5\xaa\x96")[1:]:
        values, previous = [], 0
        for symbol in field.split(b"\xd5\xaa\xad")[1][:343]:
            previous ^= SYMBOLS.index(symbol)
            values.append(previous)
        assert previous == 0, "bad checksum"
        pairs = [values[i % 86] >> i // 86 * 2 for i in range(256)]
        halves[PHYSICAL_HALVES[(field[4] << 1 | 1) & field[5]]] = bytes(
            high << 2 | (pair & 1) << 1 | pair >> 1 & 1 for high, pair in zip(values[86:], pairs))
    return b"".join(halves[half] for half in range(16))


class Nib(Case):
    def setUp(self):
        super().setUp()
        self.raw = self.raw_volume(F=DATA, G=b"safe")
        prodos("convert", "raw.po", "a.nib")
        image = Path("a.nib").read_bytes()
        self.tracks = [image[at:at + NIB_TRACK] for at in range(0, len(image), NIB_TRACK)]

    def test_an_independent_decoder_agrees(self):
        self.assertEqual(b"".join(map(decode_track, self.tracks)), self.raw)

    def test_sectors_may_run_round_the_end_of_a_track(self):
        Path("a.nib").write_bytes(b"".join(track[1000:] + track[:1000] for track in self.tracks))
        self.put("a.nib", "H", DATA[::-1])
        files = self.unwrapped_volume("a.nib").files
        self.assertEqual((files["F"].data, files["H"].data), (DATA, DATA[::-1]))

    def test_tracks_of_another_format_are_named(self):
        for mark, cause in (b"\xd5\xaa\xb5", "13-sector"), (b"\xd4\xab\x97", "copy-protected"):
            Path("b.nib").write_bytes(b"".join(self.tracks).replace(b"\xd5\xaa\x96", mark, 16))
            self.assertIn(cause, refusal("ls", "b.nib"))

    def test_a_sector_with_no_data_field_is_not_written(self):
        patch("a.nib", 10 * NIB_TRACK + self.tracks[10].index(b"\xd5\xaa\xad"), b"\xff")
        Path("H").write_bytes(noise(60000))
        self.assertIn("I/O error", refusal("put", "a.nib", "H"))
        self.assertIn("it is free", prodos("convert", "a.nib", "b.po").stderr)
        self.assertEqual(contents("b.po", "F"), DATA)

    def spoil_a_sector_of_f(self):
        at = 2 * NIB_TRACK + self.tracks[2].index(b"\xd5\xaa\xad") + 50
        patch("a.nib", at, b"\x96\x97\x9a\x9b")

    def test_an_unreadable_sector_costs_only_its_file(self):
        self.spoil_a_sector_of_f()
        self.assertIn("F: I/O error", refusal("get", "a.nib", "--to", "out"))
        self.assertEqual([file.name for file in Path("out").iterdir()], ["G"])
        self.assertIn("block 16 cannot be read", refusal("convert", "a.nib", "b.po"))
        self.assertFalse(Path("b.po").exists())

    def test_an_unreadable_sector_in_a_mount(self):
        self.spoil_a_sector_of_f()
        with self.mounted("a.nib") as mount:
            with self.fails_with(errno.EIO):
                (mount / "F").read_bytes()
            self.assertEqual((mount / "G").read_bytes(), b"safe")


class Woz(Case):
    def make_woz(self, size):
        self.raw_volume(size, F=DATA)
        prodos("convert", "--force", "raw.po", "a.woz")
        return bytearray(Path("a.woz").read_bytes())

    def test_writing_keeps_metadata_and_other_tracks_and_corrects_the_checksum(self):
        meta = b"META" + struct.pack("<I", 11) + b"title\tMine\n"
        for size in "140k", "800k":
            before = woz_sealed(self.make_woz(size) + meta)
            Path("a.woz").write_bytes(before)
            self.put("a.woz", "G", DATA)
            after = Path("a.woz").read_bytes()
            untouched = woz2_track(before, 20)[0]
            self.assertEqual(after, woz_sealed(after))
            self.assertEqual((after[12:1536], after[untouched:]),
                             (before[12:1536], before[untouched:]))
            self.assertEqual(contents("a.woz", "G"), DATA)

    def test_a_track_may_start_at_any_bit(self):
        for size, tracks in ("140k", 35), ("800k", 160):
            image = self.make_woz(size)
            for index in range(tracks):
                start, count = woz2_track(image, index)
                length = (count + 7) // 8
                bits = f"{int.from_bytes(image[start:start + length]):0{length * 8}b}"[:count]
                turned = (bits[9001 + index:] + bits[:9001 + index]).ljust(length * 8, "0")
                image[start:start + length] = int(turned, 2).to_bytes(length)
            Path("a.woz").write_bytes(woz_sealed(image))
            self.put("a.woz", "G", DATA[::-1])
            files = self.unwrapped_volume("a.woz").files
            self.assertEqual((files["F"].data, files["G"].data), (DATA, DATA[::-1]))

    def test_the_write_protect_flag_is_obeyed(self):
        image = self.make_woz("140k")
        image[22] = 1
        Path("a.woz").write_bytes(woz_sealed(image))
        self.assertIn("write-protected by a flag", refusal("rm", "a.woz", "F"))
        with self.mounted("a.woz") as mount, self.fails_with(errno.EROFS):
            (mount / "F").unlink()

    def test_a_missing_track_is_an_error_and_not_zeros(self):
        image = self.make_woz("140k")
        image[88 + 7:88 + 10] = b"\xff" * 3
        Path("a.woz").write_bytes(woz_sealed(image))
        self.assertIn("I/O error", refusal("cat", "a.woz", "F"))

    def test_a_flux_track_is_read_and_not_written(self):
        Path("a.woz").write_bytes(with_flux_track(self.make_woz("140k"), 2))
        self.assertEqual(contents("a.woz", "F"), DATA)
        self.assertIn("flux tracks are only read", refusal("rm", "a.woz", "F"))
