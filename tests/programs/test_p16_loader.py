"""The System Loader: each record, kind of segment, call and error, from 65816 code."""
import json
import struct

import omf
from omf import segment
from support import prodos, refusal
from support16 import DATE, TIME, Case16, assemble

S16, RTL, TXT = 0xb3, 0xb4, 0x04
LINKED = struct.pack("<HH", DATE, TIME)


def returning(value, **header):
    return segment(assemble(f"lda #{value}\n rtl"), **header)


def through(table, index, header=8, **fields):
    """A segment that jumps to an entry of a jump table."""
    return segment(b"\x5c\0\0\0", omf.interseg(1, table, omf.jump_entry(index, header)), **fields)


def counter(**header):
    """Each call gives one more than the last."""
    return segment(assemble("phb\n phk\n plb\n inc a:0\n lda a:0\n plb\n rtl\n .word 0"),
                   omf.reloc(4, 11, size=2), omf.reloc(7, 11, size=2), **header)


class Loader(Case16):
    def load(self, *segments, version=2, user_id=0, flag=0):
        """Gives InitialLoad's user ID, start, stack and size."""
        self.add(CHILD=(S16, omf.load_file(*segments, version=version)))
        return self.p.tool("InitialLoad", user_id, "CHILD", flag)

    def info(self, user_id, number, file=1, error=0):
        """Gives the user ID, handle, file, segment and kind."""
        cells = [self.p.cell(size) for size in (2, 4, 2, 2, 2)]
        self.p.tool("GetLoadSegInfo", user_id, file, number, cells[0].address, error=error)
        return cells

    def record(self, user_id, number, file=1):
        """Gives the address and attributes of a segment's block."""
        handle, copy = self.info(user_id, number, file)[1], [self.p.cell(4), self.p.cell(2)]
        self.p.tool("BlockMove", handle, copy[0].address, 6)
        return copy

    def purge_everything(self):
        self.p.tool("NewHandle", 0x800000, self.p.id, 0, 0, error=0x201)


class Records(Loader):
    def relocate(self, version):
        places = struct.pack("<H", 0x1234).ljust(0x300, b"\0") + struct.pack(
            "<HBHBHH", 0x10, 0, 0x20, 2, 0x30, 0x40)
        records = [omf.ds(5), omf.lconst(b"end"),
                   omf.reloc(4, 0x11, size=4), omf.reloc(8, 0x12, size=1, shift=-8, short=True),
                   omf.reloc(9, 0xffffffff, size=2, shift=4), omf.interseg(12, 2, 0x10000),
                   omf.interseg(15, 2, 0x13, size=2, shift=-16, short=True),
                   omf.super_record(0, 0), omf.super_record(1, 0x300), omf.super_record(2, 0x303),
                   omf.super_record(15, 0x306), omf.super_record(27, 0x308)]
        length = len(places) + 12
        self.p.tool("BlockMove", b"\xff" * 20, 0x20300, 20)
        user_id, start, *_ = self.load(segment(places, *records, length=length),
                                       segment(b"data", kind=omf.DATA), version=version)
        image, other = self.p.peek(start, length), self.record(user_id, 2)[0]
        self.check()
        own, other = start.value, other.value

        def stored(value, size):
            return (value % 256 ** size).to_bytes(size, "little")

        self.assertEqual(image.bytes[:17], stored(own + 0x1234, 2) + bytes(2)
                         + stored(own + 0x11, 4)
                         + stored(own + 0x12 >> 8, 1) + stored(own - 1 << 4, 2) + bytes(1)
                         + stored(other + 0x10000, 3) + stored(other >> 16, 2))
        self.assertEqual(image.bytes[0x300:], stored(own + 0x10, 3) + stored(other + 0x20, 3)
                         + stored(other + 0x30, 2) + stored(other >> 16, 2) + bytes(5) + b"end"
                         + bytes(4))

    def test_every_record_in_version_1(self):
        self.relocate(1)

    def test_every_record_in_version_2(self):
        self.relocate(2)

    def test_references_to_another_file(self):
        self.add(LIB=(RTL, omf.load_file(returning(1), returning(2, kind=omf.DYNAMIC))))
        user_id, start, *_ = self.load(
            segment(b"\x5c\0\0\2\x5c\0\0\0", omf.super_record(3, 1), omf.interseg(5, 1, 0, file=2)),
            omf.pathnames((2, LINKED, "LIB")))
        self.p.expect("SUPER INTERSEG2", self.p.jsl(start), 2)
        self.info(user_id, 1, file=2)
        self.check()

    def test_each_fault_has_its_error(self):
        good = omf.load_file(returning(1))
        faults = [(0x1104, b""), (0x1104, good[:40]), (0x110a, good[:-3]), (0x110a, good + b"\1"),
                  (0x110a, bytes(4) + good[4:]), (0x110a, good[:42] + b"\xff\0" + good[44:]),
                  (0x1101, omf.load_file(returning(1, kind=omf.DYNAMIC)))]
        for error, header in [(0x1102, {"version": 3}), (0x1109, {"number": 2}),
                              (0x110b, {"number_length": 2}), (0x110b, {"byte_order": 1}),
                              (0x110b, {"align": 0x20000}), (0x110b, {"bank_size": 0x20000}),
                              (0x110a, {"length": 1}), (0x201, {"length": 0x10001}),
                              (0x201, {"length": 2 ** 32 - 1, "bank_size": 0}),
                              (0x201, {"origin": 0x100000})]:
            faults.append((error, omf.load_file(returning(1, **header))))
        for error, record in [(0x110a, b"\1\xea"), (0x110a, b"\xe0"), (0x110a, omf.ds(1)),
                              (0x110a, omf.reloc(2, 0)), (0x110a, omf.reloc(0, 0, size=0)),
                              (0x110a, omf.reloc(2 ** 32 - 1, 0)), (0x110a, omf.interseg(0, 0, 0)),
                              (0x110a, omf.super_record(38, 0)), (0x110a, omf.super_record(0, 3)),
                              (0x110a, b"\xf7\xff\xff\xff\xff"), (0x1101, omf.interseg(0, 2, 0)),
                              (0x1101, omf.interseg(0, 1, 0, file=2))]:
            faults.append((error, omf.load_file(segment(bytes(4), record))))
        self.add(**{f"D__F{n}": (S16, file) for n, (_, file) in enumerate(faults)},
                 TEXT=(TXT, good), SYS=(0xff, good))
        free = self.p.tool("FreeMem")
        for path, error in [*((f"D/F{n}", error) for n, (error, _) in enumerate(faults)),
                            ("TEXT", 0x1104), ("SYS", 0x1104), ("D", 0x1104), ("NO", 0x46)]:
            self.p.tool("InitialLoad", 0, path, 0, error=error)
        self.p.tool("FreeMem", gives=[free])
        self.p.tool("GetNewID", 0x1000, gives=[0x1002])
        self.check()
        self.assertIn("out of sequence (error $1109)",
                      self.launch("disk.po:D/F8", status=126).stderr)
        self.assertIn("D/F8: segment number is out", refusal("info", self.image, "D/F8"))


class Kinds(Loader):
    def test_places_and_attributes(self):
        headers = [{}, {"align": 0x100}, {"align": 0x10000}, {"bank_size": 0x200},
                   {"origin": 0x123456}, {"origin": 0xe10000, "kind": omf.ABSOLUTE_BANK},
                   {"origin": 0x1234, "kind": omf.BANK_RELATIVE}, {"kind": omf.MOVABLE},
                   {"length": 0x18000, "bank_size": 0, "kind": omf.DATA}]
        user_id, start, stack, size = self.load(
            returning(9, kind=omf.DYNAMIC | omf.DATA, name="~ExpressLoad"),
            *(returning(1, entry=3, **header) for header in headers),
            segment(b"dp", kind=omf.STACK, length=0x300), returning(1, kind=omf.SKIP))
        records = [self.record(user_id, number) for number in range(2, 12)]
        self.p.peek(stack, 3, gives=b"dp\0")
        self.info(user_id, 1, error=0x1101)
        self.info(user_id, 12, error=0x1101)
        self.check()
        plain, page, bank, small, fixed, slow, relative, _, _, low = (r[0].value for r in records)
        self.assertEqual((start.value, stack.value, size.value), (plain + 3, low, 0x300))
        self.assertEqual((page & 0xff, bank & 0xffff, small & 0xffff, fixed, slow >> 16,
                          relative & 0xffff, low & 0xff00ff), (0, 0, 0, 0x123456, 0xe1, 0x1234, 0))
        self.assertEqual([records[n][1].value & 0xc310 for n in (0, 7, 8, 9)],
                         [0xc010, 0x8010, 0xc000, 0xc110])

    def test_special_memory_can_be_ruled_out(self):
        self.load(returning(1, kind=omf.ABSOLUTE_BANK))
        self.p.tool("InitialLoad", 0, "CHILD", 1, error=0x201)
        self.check()

    def test_version_1_s_absolute_bank_and_stack(self):
        user_id, start, stack, size = self.load(
            returning(1, kind=omf.ABSOLUTE_BANK), segment(b"", kind=omf.STACK | omf.DYNAMIC,
                                                          length=0x200), version=1)
        kind = self.info(user_id, 2)[4]
        self.p.tool("UnloadSegNum", user_id, 0, 0)
        attributes = self.record(user_id, 2)[1]
        self.check()
        self.assertEqual((start.value >> 16, size.value, kind.value), (0, 0x200, 0x92))
        self.assertTrue(stack.value and attributes.value & 0x8000)

    def test_initialisation_segments_run_first_while_the_loader_is_busy(self):
        log = self.p.cell(20)
        calls = "".join(f"""tsc
            tay
            sec
            sbc #20
            tcs
            tool {function << 8 | 0x11}
            sta f:{log.address + 4 + 2 * n}
            tya
            tcs
            """ for n, function in enumerate([9, 10, 11, 12, 13, 14, 15, 18]))
        user_id, start, *_ = self.load(
            segment(assemble(f"sta f:{log.address}\n {calls} rtl"), kind=omf.INIT), returning(7),
            segment(assemble(f"lda f:{log.address}\n sta f:{log.address + 2}\n sep #$30\n rtl"),
                    kind=omf.INIT))
        self.p.expect("the start", self.p.jsl(start), 7)
        self.check()
        self.assertEqual(struct.unpack("<10H", log.bytes), (user_id.value,) * 2 + (0x1105,) * 8)


class Calls(Loader):
    def test_housekeeping(self):
        for name in "Init", "StartUp", "ShutDown", "Reset":
            self.p.tool("Loader" + name)
        self.p.tool("LoaderVersion", gives=[0x0106])
        self.p.tool("LoaderStatus", gives=[0xffff])
        self.check()

    def test_user_ids_and_pathnames(self):
        p = self.p
        self.add(CHILD=(S16, omf.load_file(returning(1))))
        for given, made in (0, 0x1002), (0x0500, 0x1503), (0x2300, 0x2301), (0x5007, 0x5007):
            p.tool("InitialLoad", given, "CHILD", 0, gives=[made])
        p.tool("GetUserID", "1/child", gives=[0x1002])
        p.tool("GetUserID", "NO", error=0x1101)
        p.expect("the path", p.peek(p.tool("LGetPathname", 0x1003, 1), 20), "/WORK/CHILD")
        p.tool("LGetPathname", 0x1003, 2, error=0x1101)
        p.tool("UserShutDown", 0, 0, gives=[0x5007])
        p.tool("UserShutDown", 0x5007, 0, error=0x1108)
        self.check()

    def test_loading_and_unloading_by_number(self):
        p = self.p
        address = p.tool("LoadSegNum", 0, 1, 2)
        p.expect("the first call", p.jsl(address), 1)
        p.expect("its attributes", self.record(0, 2)[1], 0xc110)
        p.tool("UnloadSegNum", p.id, 1, 2)
        p.expect("its attributes", self.record(0, 2)[1], 0x4310)
        p.tool("LoadSegNum", p.id, 1, 2, gives=[address])
        p.expect("while it is in memory", p.jsl(address), 2)
        p.tool("UnloadSegNum", 0, 1, 0)
        self.purge_everything()
        for cell, wanted in zip(self.info(0, 2), (p.id, 0, 1, 2, 0x8000)):
            p.expect("once purged", cell, wanted)
        p.expect("from the disk again", p.jsl(p.tool("LoadSegNum", 0, 1, 2)), 1)
        p.tool("UnloadSeg", p.tool("LoadSegNum", 0, 1, 2), gives=[p.id, 1, 2])
        p.tool("UnloadSeg", 0x700000, error=0x1101)
        for file, number, error in [(1, 3, 0x1109), (1, 4, 0x110a), (1, 5, 0x110b), (1, 6, 0x1101),
                                    (1, 0, 0x1101), (2, 1, 0x1101)]:
            p.tool("LoadSegNum", 0, file, number, error=error)
        p.tool("UnloadSegNum", 0, 1, 3, error=0x1101)
        p.tool("UnloadSegNum", 0x1077, 1, 2, error=0x1108)
        self.info(0, 6, error=0x1101)
        self.check(counter(kind=omf.DYNAMIC), returning(1, kind=omf.DYNAMIC, number=9),
                   segment(b"", b"\xe0", kind=omf.DYNAMIC),
                   returning(1, kind=omf.DYNAMIC, byte_order=1))

    def test_loading_by_name(self):
        p = self.p
        self.add(TEXT=(TXT, b""), LIB=(RTL, omf.load_file(
            returning(1, name="ONE"), returning(2, name="Two", label_length=10, kind=omf.DYNAMIC),
            returning(3, name="ODD", number=9), segment(b"", b"\xe0", name="BAD"),
            returning(5, name="FAR", number_length=2))))
        for path, name, error in [("NO", "ONE", 0x46), ("TEXT", "ONE", 0x1104),
                                  ("LIB", "SIX", 0x1101), ("LIB", "ODD", 0x1109),
                                  ("LIB", "BAD", 0x110a), ("LIB", "FAR", 0x110b)]:
            p.tool("LoadSegName", 0, path, name, error=error)
        p.expect("TWO", p.jsl(p.tool("LoadSegName", 0, "LIB", "TWO  ", gives={1: 2, 2: 2})[0]), 2)
        p.expect("ONE", p.jsl(p.tool("LoadSegName", 0, "*/LIB", "ONE", gives={1: 2, 2: 1})[0]), 1)
        p.tool("LoadSegName", p.id, "TEST", "OWN", gives={1: 1, 2: 2})
        self.check(returning(1, name="OWN", kind=omf.DYNAMIC))


class Dynamic(Loader):
    def test_a_jump_table_loads_on_the_first_call_and_after_an_unload(self):
        for header in 8, 0:
            self.setUp()
            p = self.p
            user_id, start, *_ = self.load(
                through(2, 1, header), omf.jump_table((1, 3, 0), (1, 3, 1), header=header),
                segment(assemble("brk\n inc\n rtl"), kind=omf.DYNAMIC))
            self.info(user_id, 3, error=0x1101)
            for _ in range(2):
                p.expect("A", p.jsl(start, 41), 42)
                p.expect("A", p.jsl(start, 42), 43)
                entry = p.cell(4)
                p.tool("BlockMove", start, entry.address, 4)
                p.code(f"lda f:{entry.address + 1}\n sta f:{entry.address}\n"
                       f"lda f:{entry.address + 3}\n and #$FF\n sta f:{entry.address + 2}")
                p.peek(entry, 1, gives=0x5c)
                p.tool("UnloadSeg", entry, gives=[user_id, 1, 3])
                p.peek(entry, 1, gives=0x22)
                self.purge_everything()
            self.check()

    def test_a_library_has_its_own_numbers_and_libraries(self):
        long_date = bytes([0, 5, 13, 86, 10, 7, 0, 2])
        self.add(SYSTEM__LIBS__A=(RTL, omf.load_file(
            through(2, 0, kind=omf.DYNAMIC), omf.jump_table((1, 4, 0), (2, 1, 0)),
            omf.pathnames((2, long_date, "1:B")), through(2, 1, kind=omf.DYNAMIC))),
            B=(RTL, omf.load_file(returning(7, kind=omf.DYNAMIC))))
        user_id, start, *_ = self.load(through(2, 0), omf.jump_table((2, 1, 0)),
                                       omf.pathnames((2, LINKED, "2/A")))
        self.p.expect("through both", self.p.jsl(start), 7)
        self.info(user_id, 1, file=3)
        self.check()

    def test_a_library_must_be_the_one_that_was_linked_to(self):
        self.add(LIB=(RTL, omf.load_file(returning(1, name="A"))), TEXT=(TXT, b""))
        for file, error in (2, 0x1107), (3, 0x1104), (4, 0x46):
            self.p.tool("LoadSegNum", 0, file, 1, error=error)
        self.p.tool("LoadSegName", 0, "LIB", "A", error=0x1107)
        self.check(omf.pathnames((2, struct.pack("<HH", DATE, TIME + 1), "LIB"),
                                 (3, LINKED, "TEXT"), (4, LINKED, "NO")))

    def test_a_failure_through_a_jump_table_is_fatal(self):
        for entry, code in ((2, 1, 0), "0046"), ((1, 9, 0), "1101"), ((3, 1, 0), "1104"):
            self.add(TEXT=(TXT, b""), TEST=(S16, omf.load_file(
                through(2, 0), omf.jump_table(entry),
                omf.pathnames((2, LINKED, "NO"), (3, LINKED, "TEXT")))))
            self.assertIn(f"Error loading Dynamic Segment-{code}",
                          self.launch("disk.po:TEST", status=125).stderr)


class Dormancy(Loader):
    def test_a_restart_needs_no_disk(self):
        p = self.p
        user_id, start, _, size = self.load(
            counter(), counter(kind=omf.RELOAD), counter(kind=omf.DYNAMIC),
            segment(b"", kind=omf.STACK, length=0x200))
        reloaded = self.record(user_id, 2)[0]
        dynamic = p.tool("FindHandle", p.tool("LoadSegNum", user_id, 1, 3))
        p.call("DESTROY", "CHILD")
        for turn in 1, 2:
            p.expect("a static segment", p.jsl(start), turn)
            p.expect("a reload segment", p.jsl(reloaded), 1)
            p.tool("UserShutDown", user_id, 0x4000, gives=[user_id])
            p.tool("CheckHandle", dynamic, error=0x206)
            p.expect("asleep", self.record(user_id, 1)[1], 0x4310)
            p.tool("Restart", user_id, gives={0: user_id, 1: start, 3: size})
            p.expect("awake", self.record(user_id, 1)[1], 0xc010)
        p.tool("Restart", 0, error=0x1108)
        p.tool("Restart", 0x1077, error=0x1101)
        self.check()

    def test_what_has_been_purged_is_loaded_afresh(self):
        p = self.p
        free = p.tool("FreeMem")
        user_id, start, *_ = self.load(counter())
        for flags in 0x4000, 0x8000:
            p.expect("the count", p.jsl(start), 1)
            p.tool("UserShutDown", user_id, flags)
            if flags == 0x4000:
                self.purge_everything()
            user_id, start, *_ = p.tool("Restart", user_id)
        p.expect("the count", p.jsl(start), 1)
        p.tool("NewHandle", 100, user_id, 0xc000, 0)
        p.tool("UserShutDown", user_id, 0)
        p.tool("Restart", user_id, error=0x1101)
        p.tool("StatusID", user_id, error=0x30b)
        p.tool("FreeMem", gives=[free])
        self.check()


class Listing(Case16):
    def test_info_lists_the_segments(self):
        self.add(TEXT=(TXT, b""), A=(S16, omf.load_file(
            counter(name='a"\x1b[2J'), segment(b"x", kind=0x8401, origin=0x1234)) + bytes(70)))
        self.assertEqual([line.split() for line in prodos("info", self.image, "A").stdout.
                          splitlines()[1:]],
                         ['1 a"?[2J 2 0000 code 13 2 static'.split(),
                          "2 2 8401 data 1 0 dynamic, reload, origin $001234".split()])
        first, second = json.loads(prodos("info", "--json", self.image, "A").stdout)["segments"]
        self.assertEqual((first["name"], second["dynamic"], second["origin"]),
                         ('a"?[2J', True, 0x1234))
        self.assertIn("not a load file", refusal("info", self.image, "TEXT"))
