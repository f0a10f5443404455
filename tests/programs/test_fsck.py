"""fsck.prodos, on each kind of damage. The reference reader judges the result."""
import os
import pty
import random
import struct
import subprocess
from pathlib import Path

from support import Case, contents, noise, patch, prodos, reference_reader, refusal, run

KEY, USED, EOF, HEADER_POINTER = 0x11, 0x13, 0x15, 0x25
BITMAP = 6 * 512
CLEAN, REPAIRED, DAMAGED = 0, 1, 4
VTOC = struct.pack("<BBB36xB12xBB", 4, 17, 15, 122, 35, 16)


def word(value):
    return struct.pack("<H", value)


def fsck(*arguments, status):
    return run("fsck.prodos", *arguments, status=status)


class Damage(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image()
        files = {"SEED": b"seed", "SAP": noise(2000), "TREE": noise(140000, 2),
                 "D/FORK#060000": b"data", "D/FORK#060000r": noise(900, 3), "D/E/DEEP": b"deep"}
        for name, data in (files | {f"D/F{i:02}": b"%d" % i for i in range(14)}).items():
            Path("in", name).parent.mkdir(parents=True, exist_ok=True)
            Path("in", name).write_bytes(data)
        prodos("put", self.image, "in/.")
        self.sound = self.sound_volume(self.image)

    def key(self, path):
        return reference_reader.number(self.sound.files[path].entry, KEY)

    def in_entry(self, path, offset, data):
        patch(self.image, self.sound.files[path].offset + offset, data)

    def in_block(self, block, offset, data):
        patch(self.image, block * 512 + offset, data)

    def mark(self, blocks, free):
        bits = bytearray(self.image.read_bytes()[BITMAP:BITMAP + 512])
        for block in blocks:
            bits[block // 8] = bits[block // 8] & ~(0x80 >> block % 8) | free << 7 - block % 8
        patch(self.image, BITMAP, bits)

    def forks(self, volume):
        return {path: (file.data, file.resource) for path, file in volume.files.items()}

    def repaired(self, message, safe):
        """Goes through each mode, and gives the forks of the repaired volume."""
        damaged = self.image.read_bytes()
        for options in [], ["-n"]:
            self.assertRegex(fsck(*options, self.image, status=DAMAGED).stdout, message)
        self.assertEqual(self.image.read_bytes(), damaged)
        fsck("-p", self.image, status=REPAIRED if safe else DAMAGED)
        if not safe:
            fsck("-y", self.image, status=REPAIRED)
        fsck("-y", self.image, status=CLEAN)
        return self.forks(self.sound_volume(self.image))

    def restored(self, message, safe=True):
        """The repair must give back every byte. The test can then go on to other damage."""
        self.repaired(message, safe)
        self.assertTrue(self.image.read_bytes() == self.sound.image)


class Bitmap(Damage):
    def test_used_but_free(self):
        self.mark([self.key("D/E/DEEP")], True)
        self.restored(f"/WORK/D/E/DEEP, block {self.key('D/E/DEEP')}: in use, but marked free")
        self.mark(range(1600), True)
        self.restored("/WORK, block 0: in use")

    def test_free_past_the_end(self):
        self.mark([1600, 4095], True)
        self.restored("block 1600: blocks past")

    def test_leaks_with_content_need_consent(self):
        self.mark([1000, 1200], False)
        self.restored("block 1000: leaked: empty.*2 blocks")
        self.mark([1000], False)
        self.in_block(1000, 0, b"private")
        self.assertEqual(self.repaired("block 1000: leaked", False), self.forks(self.sound))

    def test_a_wrong_bitmap_pointer(self):
        for pointer in 0, 3, 1600, self.key("SEED") + 1:
            self.in_block(2, 0x27, word(pointer))
            self.restored("bitmap is not where", False)

    def test_a_wrong_total(self):
        for total in 0, 280:
            self.in_block(2, 0x29, word(total))
            self.restored(f"size is wrong .it says {total} blocks", False)

    def test_what_is_not_damage(self):
        self.in_entry("SEED", EOF, b"\xff\xff\xff")
        self.in_block(2, 0x24, b"\x0c")
        self.in_block(self.key("D"), 0x14, b"\x8f")
        self.mark(range(1040, 1600), False)
        self.in_block(1040 + 136, 0, VTOC)
        os.truncate(self.image, 900 * 1024)
        before = self.image.read_bytes()
        self.assertIn("560 blocks hold DOS 3.3", fsck("-y", self.image, status=CLEAN).stderr)
        self.assertEqual(self.image.read_bytes(), before)

    def test_a_hybrid_keeps_its_dos_half_but_a_lost_copy_of_a_disk_does_not(self):
        self.mark(range(1000, 1283), False)
        self.in_block(1001 + 136, 0, VTOC)
        self.repaired("leaked", False)
        self.image = self.make_image("hybrid.po", "140k")
        self.mark(range(136, 280), False)
        self.in_block(136, 0, VTOC)
        fsck("-y", self.image, status=CLEAN)

    def test_a_pascal_area(self):
        self.in_entry("SEED", 0, b"\x4bPASCAL.AREA\0\0\0\0\xef" + word(1500) + word(100))
        self.mark([self.key("SEED")], True)
        self.mark(range(1500, 1600), False)
        fsck("-y", self.image, status=CLEAN)
        self.in_entry("SEED", USED, word(101))
        self.assertIn("Pascal area overlaps", fsck("-y", self.image, status=DAMAGED).stdout)


class Files(Damage):
    def test_counts_and_pointers(self):
        for path, offset in ("TREE", USED), ("D", USED), ("D", EOF), ("D/FORK", USED):
            self.in_entry(path, offset, word(999))
            self.restored(f"/{path}, block .*count or length")
        self.in_block(self.key("D/FORK"), 0x103, word(9))
        self.restored("FORK, block .* says 9 blocks, and has 3")
        self.in_entry("D/F13", HEADER_POINTER, word(2))
        self.restored("F13, block .*header pointer")

    def test_a_cross_link_gives_each_a_copy_and_saves_what_was_lost(self):
        self.in_entry("SEED", KEY, word(self.key("D/F01")))
        self.assertIn("run fsck.prodos", refusal("mkdir", self.image, "NEW"))
        self.assertEqual(self.repaired("F01, block .*cross-linked with /WORK/SEED", False),
                         self.forks(self.sound) | {"SEED": (b"1\0\0\0", None)}
                         | {"FOUND.BLOCKS": (b"seed".ljust(512, b"\0"), None)})

    def test_a_whole_tree_is_copied_and_many_lost_blocks_are_saved(self):
        self.in_entry("SAP", 0, b"\x33")
        self.in_entry("SAP", 0x10, self.sound.files["TREE"].entry[0x10:0x18])
        files = self.repaired("cross-linked", False)
        self.assertEqual((files["SAP"], files["TREE"]), ((noise(140000, 2), None),) * 2)
        self.in_entry("TREE", KEY, word(60000))
        files = self.repaired("TREE, block 60000: pointer is outside", False)
        self.assertEqual(files["TREE"][0], bytes(140000))
        self.assertIn(noise(140000, 2)[-512:], files["FOUND2.BLOCKS"][0])

    def test_data_that_another_file_takes_for_an_index_is_not_changed(self):
        self.in_entry("SAP", KEY, word(self.key("D/E/DEEP")))
        self.assertEqual(self.repaired("cross-linked", False)["D/E/DEEP"], (b"deep", None))

    def test_a_file_that_points_at_the_bitmap_or_a_directory(self):
        self.in_entry("SEED", KEY, word(6))
        self.in_entry("D/F00", KEY, word(2))
        before = [contents(self.image, path) for path in ("SEED", "D/F00")]
        files = self.repaired("SEED, block 6: cross-linked with /WORK\n", False)
        self.assertEqual([files[path][0] for path in ("SEED", "D/F00")], before)

    def test_an_index_in_a_directory_block_that_is_repaired_first(self):
        self.in_block(4, 0, word(250))
        self.in_block(4, 256, b"\4")
        self.in_block(5, 4, b"\x21X".ljust(KEY, b"\0") + word(4))
        self.assertIn("X, block 4: cross-linked", fsck("-y", self.image, status=REPAIRED).stdout)
        self.sound_volume(self.image)

    def test_with_no_room_a_cross_link_stays_and_nothing_is_lost(self):
        self.put(self.image, "FILLER", noise((len(self.sound.free) - 7) * 512))
        self.put(self.image, "LAST", b"")
        self.assertEqual(self.sound_volume(self.image).free, set())
        self.in_block(self.key("SAP"), 9, bytes([self.key("SEED")]))
        before = contents(self.image, "SAP")
        self.assertIn("no room", fsck("-y", self.image, status=DAMAGED).stdout)
        self.assertEqual([contents(self.image, path) for path in ("SAP", "SEED")],
                         [before, b"seed"])

    def test_a_pointer_out_of_range_becomes_a_hole(self):
        self.in_block(self.key("SAP"), 256 + 1, b"\x40")
        files = self.repaired("SAP, block 16[0-9]*: pointer is outside", False)
        self.assertEqual(files["SAP"][0], noise(2000)[:512] + bytes(512) + noise(2000)[1024:])
        self.assertEqual(files["FOUND.BLOCKS"][0], noise(2000)[512:1024])
        self.in_entry("D/FORK", KEY, word(1600))
        self.assertEqual(self.repaired("FORK, block 1600", False)["D/FORK"], (b"", None))

    def test_a_sparse_first_block(self):
        first = self.sound.block(self.key("SAP"))[0]
        self.in_block(self.key("SAP"), 0, b"\0")
        self.mark([first], True)
        self.assertEqual(self.repaired("SAP, .*first block is a hole", True)["SAP"][0],
                         bytes(512) + noise(2000)[512:])

    def test_a_storage_type_is_inferred(self):
        for path, storage in ("SEED", 9), ("SAP", 4), ("TREE", 13), ("D/FORK", 15), ("D/E", 7):
            self.in_entry(path, 0, bytes([storage << 4 | self.sound.files[path].entry[0] & 15]))
            self.restored(f"{path}, block .*storage type", False)
        self.in_block(self.key("D/FORK"), 0x100, b"\0")
        self.restored("FORK, block .*storage type", False)

    def test_names(self):
        self.in_entry("D/F01", 1, b"F00")
        self.in_entry("D/E", 0, b"\xd3F00")
        self.in_block(self.key("D/E"), 4, b"\xe3F00")
        files = self.repaired("F00, block .*same name", True)
        self.assertEqual([files[path][0] for path in ("D/F00/DEEP", "D/F002", "D/F003")],
                         [b"deep", b"0", b"1"])
        self.in_entry("SEED", 1, b"\x1b[2J")
        self.assertEqual(self.repaired("/%1B.2J, block 2: the name", False)["A..2J"][0], b"seed")

    def test_missing_blocks(self):
        self.put(self.image, "LAST", noise(2048))
        end = min(self.sound_volume(self.image).free) - 2
        os.truncate(self.image, end * 512)
        files = self.repaired(f"LAST, block {end}: lies past the end", False)
        self.assertEqual(files["LAST"][0], noise(2048)[:1024] + bytes(1024))

    def test_the_blocks_of_a_wiped_index_are_saved(self):
        self.in_block(self.key("SAP"), 0, bytes(512))
        self.assertEqual(self.repaired("SAP", True)["FOUND.BLOCKS"][0][:2000], noise(2000))


class Directories(Damage):
    def second_block(self):
        return reference_reader.number(self.sound.block(self.key("D")), 2)

    def test_headers(self):
        key = self.key("D")
        for block, offset, data, message in [
            (2, 0x25, word(1), "file count"), (key, 0x25, word(99), "says 99, and has 16"),
            (key, 0x27, word(3), "parent pointer"), (key, 0x29, b"\x09", "parent pointer"),
            (key, 0x14, b"\0", "malformed"), (key, 5, b"X", "malformed"),
            (key, 4, bytes(39), "malformed"), (2, 0x24, b"\0", "malformed"),
            (key, 0, word(5), "back link"), (4, 0, word(2), "back link"),
            (self.second_block(), 0, word(0), "back link"),
        ]:
            self.in_block(block, offset, data)
            self.restored(message)

    def test_files_under_a_bad_header_are_copied_without_a_repair(self):
        self.in_block(self.key("D"), 4, b"\0")
        self.assertIn("fsck.prodos", refusal("get", self.image, "--to", "out"))
        self.assertEqual(Path("out/D/E/DEEP").read_bytes(), b"deep")

    def test_a_wrong_link_is_restored_from_the_blocks_it_lost(self):
        for link in 0, 1, self.key("D"), self.key("D/E"), self.key("SEED"), 3, 9999:
            self.in_block(self.key("D"), 2, word(link))
            self.restored(f"/D, block {self.second_block()}: the link", False)
        for key in 0, 2, self.key("D/E"), self.key("SAP"), 9999:
            self.in_entry("D", KEY, word(key))
            self.restored(f"/D, block {self.key('D')}: the link", False)
        self.in_block(2, 2, word(0))
        self.restored("/WORK, block 3: the link", False)

    def test_a_chain_that_loops_or_strays_is_ended(self):
        for link in self.key("D"), 2, self.key("D/E"), self.key("SAP"), 9999:
            self.in_block(self.second_block(), 2, word(link))
            self.restored("loops or leads astray", False)

    def test_an_entry_that_loops_or_leads_nowhere_is_removed(self):
        for key, message in (self.key("D"), "elsewhere"), (2, "elsewhere"), (1599, "no directory"):
            entry = b"\xd4LOOP".ljust(16, b"\0") + b"\x0f" + word(key) + word(1)
            self.in_entry("D/E/DEEP", 39, entry.ljust(37, b"\0") + word(self.key("D/E")))
            self.restored(f"/D/E/LOOP, block {key}: .*{message}", False)

    def test_a_directory_with_no_entry_gets_it_back(self):
        self.in_entry("D", 0, bytes(39))
        self.assertEqual(self.repaired("has no entry", False), self.forks(self.sound))

    def test_an_index_of_rubbish_hides_neither_the_bitmap_nor_a_lost_directory(self):
        self.in_entry("D", 0, bytes(39))
        self.in_block(self.key("SAP"), 4, bytes([6, self.key("D"), *range(100, 250)]))
        self.in_block(self.key("SAP"), 256 + 6, b"\4" * 150)
        self.assertEqual(self.repaired("has no entry", False)["D/E/DEEP"], (b"deep", None))
        self.assertEqual(self.sound_volume(self.image).bitmap_start, 6)

    def test_a_lost_first_block_costs_only_its_own_entries(self):
        self.in_block(self.key("D"), 0, noise(512))
        files = self.repaired("/D, block", False)
        self.assertEqual((files["D/FORK"], files["D/E/DEEP"]),
                         (self.forks(self.sound)["D/FORK"], (b"deep", None)))
        self.assertIn(b"10".ljust(512, b"\0"), files["FOUND.BLOCKS"][0])

    def test_a_move_cut_half_way(self):
        for path in "TREE", "D/E":
            self.in_entry("D/FORK", 39, self.sound.files[path].entry)
            self.restored(f"{path}, block .*second entry")

    def test_a_move_onto_an_empty_directory_cut_before_the_header_follows(self):
        prodos("mkdir", self.image, "NEW")
        target = self.sound_volume(self.image).files["NEW"].offset
        patch(self.image, target + KEY, word(self.key("D/E")))
        self.in_entry("D/E", USED, word(0))
        files = self.repaired("D/E, block .*second entry", False)
        self.assertEqual((files["NEW/DEEP"][0], "D/E" in files), (b"deep", False))

    def test_random_damage_is_repaired_in_one_run(self):
        chance = random.Random(1)
        places = [file.offset + offset for file in self.sound.files.values()
                  for offset in (0, KEY, KEY + 1, USED, HEADER_POINTER)]
        places += [block * 512 + offset for block in (3, 6, *map(self.key, ("D", "SAP", "TREE")))
                   for offset in (*range(5), 256, 257)] * 2
        for _ in range(60):
            self.image.write_bytes(self.sound.image)
            for place in chance.sample(places, 4):
                patch(self.image, place, bytes([chance.randrange(chance.choice([40, 256]))]))
            run("sh", "-c", "fsck.prodos -y disk.po || test $? = 1")
            self.sound_volume(self.image)
            fsck(self.image, status=CLEAN)


class Command(Damage):
    def test_it_asks_on_a_terminal(self):
        self.in_block(2, 0x25, word(1))
        self.in_entry("SAP", USED, word(1))
        for answers, status, left in [(b"what\ny\nn\n", DAMAGED, 1), (b"\4", DAMAGED, 1),
                                      (b"a\n", REPAIRED, 0)]:
            ours, theirs = pty.openpty()
            os.write(ours, answers)
            self.assertEqual(subprocess.run(["fsck.prodos", self.image], stdin=theirs,
                                            stdout=theirs, stderr=theirs).returncode, status)
            self.assertIn(b"Correct it? [y]es", os.read(ours, 4096))
            os.close(ours)
            os.close(theirs)
            self.assertEqual(len(reference_reader.Volume(self.image.read_bytes()).problems), left)

    def test_statuses_when_it_cannot_run(self):
        Path("junk").write_bytes(noise(5000))
        for image in "absent", "junk":
            self.assertIn(image, fsck(image, status=8).stderr)
        for arguments in [], ["-n", "-y", "disk.po"], ["-z", "disk.po"], ["a", "b"]:
            fsck(*arguments, status=16)

    def test_a_protected_image_is_checked_and_not_repaired(self):
        self.in_block(2, 0x25, word(1))
        self.image.chmod(0o444)
        self.assertIn("write-protected", fsck("-y", self.image, status=DAMAGED).stderr)

    def test_a_container_is_repaired_in_place(self):
        self.in_block(2, 0x25, word(1))
        prodos("convert", self.image, "a.woz")
        fsck("-a", "-f", "a.woz", status=REPAIRED)
        self.assertEqual(self.unwrapped_volume("a.woz").image, self.sound.image)

    def test_an_unreadable_sector_is_named_and_nothing_is_freed(self):
        for track, message in (0, "/WORK, block 4: cannot be read"), (1, "/F, block 12: cannot"):
            self.raw_volume(F=noise(20000))
            prodos("convert", "--force", "raw.po", "a.nib")
            nib = Path("a.nib").read_bytes()
            second_sector = nib.index(b"\xd5\xaa\xad", nib.index(b"\xd5\xaa\xad", track * 6656) + 1)
            patch("a.nib", second_sector + 50, b"\x96\x97\x9a")
            before = Path("a.nib").read_bytes()
            self.assertIn(message, fsck("-y", "a.nib", status=DAMAGED).stdout)
            self.assertEqual(Path("a.nib").read_bytes(), before)
