"""Each ProDOS 16 call and each of its errors, from 65816 code."""
import os
import struct
from pathlib import Path

import omf
from support import contents, noise, patch, prodos, run
from support16 import DATE, TIME, Case16, absolute

TXT, BIN, DIR = 0x04, 0x06, 0x0f
FREE_MEMORY = 0x300000


class Calls(Case16):
    def create(self, path, access=0xc3, storage=1, error=0):
        self.p.call("CREATE", path, access, DIR if storage == 0x0d else TXT, 0, storage,
                    error=error)

    def open(self, path, error=0):
        return self.p.call("OPEN", 0, path, error=error)[0]

    def gives_text(self, name, text, *arguments):
        buffer = self.p.cell(70)
        self.p.expect(name, buffer, text)
        return self.p.call(name, *arguments, buffer.address)

    def second_disk(self, name="OTHER", size="140k", place="5,1"):
        run("mkfs.prodos", "-n", name, f"{place}.po", size)
        return f"--disk={place}={place}.po"


class Housekeeping(Calls):
    def test_create_and_file_info(self):
        p = self.p
        p.call("CREATE", "a", 0xc3, BIN, 0x1234, 3, gives={4: 1})
        p.call("GET_FILE_INFO", "/work/A", gives={1: 0xe3, 2: BIN, 3: 0x1234, 4: 1, 5: DATE,
                                                  6: TIME, 7: DATE, 8: TIME, 9: 1})
        p.call("CREATE", "D", 0xc3, DIR, 0, 0x0d, 0xa821, 0, gives={4: 0x0d})
        p.call("GET_FILE_INFO", "D/", gives={4: 0x0d, 5: 0xa821, 6: TIME})
        p.call("CLEAR_BACKUP_BIT", "A")
        p.call("GET_FILE_INFO", "A", gives={1: 0xc3})
        p.call("SET_FILE_INFO", "A", 0x21, TXT, 7, 0xffff, 0x1111, 0x0101, 0xa821, 0x0203)
        p.call("SET_FILE_INFO", "A", 0x01, TXT, 7, 0, 0, 0, 0xa821, 0x0203)
        p.call("GET_FILE_INFO", "A", gives={1: 0x21, 2: TXT, 3: 7, 5: DATE, 7: 0xa821, 8: 0x0203})
        p.call("GET_FILE_INFO", "*/", gives={3: 1600, 4: 0x0f})
        p.call("CLEAR_BACKUP_BIT", "*/")
        self.create("A", error=0x47)
        self.create("B", storage=4, error=0x4b)
        self.create("B", storage=0x101, error=0x4b)
        for name in "CREATE", "SET_FILE_INFO":
            p.call(name, "A", 0x1c3, TXT, error=0x53)
            p.call(name, "A", 0xc3, 0x100, error=0x53)
            p.call(name, "A", 0xc3, TXT, 0x10000, error=0x53)
        p.call("SET_FILE_INFO", "A", 0xdb, error=0x4e)
        self.check()

    def test_errors_of_every_call_that_takes_a_path(self):
        Path("blank.po").write_bytes(bytes(143360))
        for name in ("CREATE DESTROY CHANGE_PATH SET_FILE_INFO GET_FILE_INFO CLEAR_BACKUP_BIT "
                     "OPEN QUIT").split():
            for path, error in [("A B", 0x40), ("8/A", 0x40), ("5/A", 0x40), ("A\0", 0x40),
                                ("A/" * 70, 0x40), ("NO/A", 0x44), ("/NO/A", 0x45),
                                (".D9/A", 0x10), (".D2/A", 0x52), ("NO", 0x46)]:
                if (name, error) != ("CREATE", 0x46):
                    self.p.call(name, *[0] * (name == "OPEN"), path, error=error)
        self.check(options=["--disk=5,1=blank.po"])

    def test_destroy(self):
        Path("F#060000").write_bytes(b"data")
        Path("F#060000r").write_bytes(b"fork")
        prodos("put", self.image, "F#060000")
        self.create("D", storage=0x0d)
        self.create("D/A")
        self.create("LOCKED", access=0x01)
        ref = self.open("D/A")
        for path, error in ("D/A", 0x50), ("D", 0x4e), ("LOCKED", 0x4e), ("F", 0x4b):
            self.p.call("DESTROY", path, error=error)
        self.open("F", error=0x4b)
        self.p.call("CLOSE", ref)
        self.p.call("DESTROY", "D/A")
        self.p.call("DESTROY", "D")
        self.check()
        self.assertEqual(set(self.sound_volume(self.image).files), {"F", "LOCKED", "TEST"})

    def change_paths(self):
        p = self.p
        for name in "D", "D/E", "F":
            self.create(name, storage=0x0d)
        self.create("A")
        self.create("D/LOCKED", access=0x83)
        p.call("CHANGE_PATH", "A", "B")
        p.call("CHANGE_PATH", "B", "D/E/C")
        p.call("CHANGE_PATH", "D/E", "F/G")
        p.call("GET_FILE_INFO", "F/G/C", gives={2: TXT})
        for old, new, error in [("F/G/C", "D/LOCKED", 0x47), ("D/LOCKED", "X", 0x4e),
                                ("F", "F/G/H", 0x5b), ("F", "/OTHER/F", 0x5b),
                                ("F/G/C", "NO/C", 0x44), ("F", "1", 0x5b), ("F", "?", 0x40)]:
            p.call("CHANGE_PATH", old, new, error=error)
        self.open("F/G/C")
        p.call("CHANGE_PATH", "F/G/C", "C", error=0x50)

    def test_change_path(self):
        self.change_paths()
        self.p.call("CHANGE_PATH", "/OTHER", "/NEW")
        self.p.call("GET_FILE_INFO", "/NEW")
        self.check(options=[self.second_disk()])
        self.assertIn("F/G/C", self.sound_volume(self.image).files)

    def test_change_path_in_a_host_directory(self):
        self.change_paths()
        self.p.call("FORMAT", ".D1", "/NEW", 1, error=0x50)
        self.p.call("CLOSE", 0)
        self.p.call("FORMAT", ".D1", "/NEW", 1, error=0x2b)
        self.check(program="TEST#b30000")
        self.assertTrue(Path("F/G/C").is_file())

    def test_prefixes(self):
        p, long = self.p, "/ABCDEFGHIJKLMNO" * 4
        for number, text in enumerate(["/WORK/", "/WORK/", "/WORK/SYSTEM/LIBS/", *[""] * 5]):
            self.gives_text("GET_PREFIX", text, number)
        for number, path, text in [(7, "/no/such/", "/NO/SUCH/"), (6, "7/A", "/NO/SUCH/A/"),
                                   (5, "*/B", "/WORK/B/"), (4, "C", "/WORK/C/"),
                                   (3, "6/", "/NO/SUCH/A/"), (3, ".d1", "/WORK/"),
                                   (3, long, long + "/"), (7, "", "")]:
            p.call("SET_PREFIX", number, path)
            self.gives_text("GET_PREFIX", text, number)
        p.call("SET_PREFIX", 3, "3/A", error=0x40)
        p.call("SET_PREFIX", 8, "/A", error=0x53)
        p.call("GET_PREFIX", 8, FREE_MEMORY, error=0x53)
        p.call("SET_PREFIX", 0, "")
        self.open("TEST", error=0x40)
        self.open("1/TEST")
        self.check()

    def test_a_path_may_have_128_characters_with_its_prefix(self):
        path = "/WORK"
        for _ in range(7):
            path += "/ABCDEFGHIJKLMNO"
            self.create(path, storage=0x0d)
        self.create(path + "/ABCDEFGHIJ")
        self.create(path + "/ABCDEFGHIJKLM", error=0x40)
        self.check()

    def test_a_write_protected_volume(self):
        option = self.second_disk()
        self.add("5,1.po", A=(TXT, b"a"), D__B=(TXT, b"b"))
        os.chmod("5,1.po", 0o444)
        self.p.call("SET_PREFIX", 0, "/OTHER")
        for call in [("CREATE", "B"), ("DESTROY", "A"), ("CHANGE_PATH", "A", "B"),
                     ("CHANGE_PATH", "A", "D/A"), ("SET_FILE_INFO", "A"),
                     ("CLEAR_BACKUP_BIT", "A"), ("WRITE_BLOCK", 2, FREE_MEMORY, 9),
                     ("FORMAT", ".D2", "/NEW", 1)]:
            self.p.call(*call, error=0x2b)
        ref = self.open("A")
        self.p.call("WRITE", ref, b"x", 1, error=0x2b)
        self.p.call("SET_EOF", ref, 0, error=0x2b)
        self.check(options=[option])

    def test_a_full_volume_and_a_full_root(self):
        option = self.second_disk()
        self.add("5,1.po", **{f"F{n}": (TXT, b"") for n in range(50)}, D__A=(TXT, b""))
        self.create("/OTHER/MORE", error=0x49)
        self.p.call("CHANGE_PATH", "/OTHER/D/A", "/OTHER/A", error=0x49)
        written = self.p.call("WRITE", self.open("/OTHER/F0"), 0, 200000, error=0x48)[3]
        self.create("/OTHER/D/B", error=0x48)
        self.check(options=[option])
        self.assertEqual(len(contents("5,1.po", "F0")), written.value)
        self.assertGreater(written.value, 100000)

    def test_damage(self):
        option = self.second_disk()
        self.add("5,1.po", A=(TXT, b"a" * 600), D__B=(TXT, b""), E__B=(TXT, b""))
        image = Path("5,1.po").read_bytes()
        key = {chr(image[at + 1]): struct.unpack_from("<H", image, at + 0x11)[0]
               for at in range(0x42b, 0x42b + 3 * 39, 39)}
        patch("5,1.po", key["A"] * 512 + 257, b"\x7f")
        patch("5,1.po", key["D"] * 512 + 0x25, b"\x09")
        patch("5,1.po", key["E"] * 512 + 0x14, b"\0")
        self.p.call("GET_FILE_INFO", "/OTHER/D/C", error=0x51)
        self.p.call("GET_FILE_INFO", "/OTHER/E/B", error=0x4a)
        self.p.call("READ", self.open("/OTHER/A"), FREE_MEMORY, 600, error=0x27, gives={3: 512})
        self.p.call("CLOSE", 0)
        self.p.call("DESTROY", "/OTHER/A", error=0x5a)
        self.check(options=[option])


class Access(Calls):
    def test_reading_and_writing(self):
        p, buffer = self.p, self.p.cell(8)
        self.create("A")
        ref, _, handle = p.call("OPEN", 0, "A", gives=[1])
        p.tool("GetHandleSize", handle, gives=[1024])
        p.call("WRITE", ref, b"one\x8dtwo", 7, gives={3: 7})
        p.call("GET_MARK", ref, gives={1: 7})
        p.call("READ", ref, buffer.address, 1, 9, error=0x4c, gives={3: 0})
        p.call("SET_MARK", ref, 8, error=0x4d)
        p.call("SET_MARK", ref, 0)
        p.call("NEWLINE", ref, 0x7f, 0x0d)
        p.call("READ", ref, buffer.address, 0xffffffff, gives={3: 4})
        p.expect("the line", buffer, b"one\x8d\0\0\0\0")
        p.call("SET_EOF", ref, 0x1000000, error=0x4d)
        p.call("WRITE", ref, 0, 0x1000000, error=0x53)
        p.call("SET_EOF", ref, 600)
        p.call("GET_EOF", ref, gives={1: 600})
        p.call("SET_MARK", ref, 599)
        p.call("WRITE", ref, b"!", 1)
        p.call("FLUSH", ref)
        p.call("GET_FILE_INFO", "A", gives={4: 2, 9: 3})
        self.open("A", error=0x50)
        p.call("CLOSE", ref)
        p.tool("CheckHandle", handle, error=0x206)
        self.check()
        self.assertEqual(contents(self.image, "A"), b"one\x8dtwo".ljust(599, b"\0") + b"!")

    def test_one_call_moves_more_than_a_bank(self):
        data = bytearray(noise(200000).replace(b"\r", b" "))
        data[65534] = data[150000] = 13
        self.add(BIG=(BIN, data))
        self.create("COPY")
        ref = self.open("BIG")
        self.p.call("READ", ref, FREE_MEMORY + 5, 300000, gives={3: 200000})
        self.p.call("WRITE", self.open("COPY"), FREE_MEMORY + 5, 200000, gives={3: 200000})
        self.p.call("SET_MARK", ref, 0)
        self.p.call("NEWLINE", ref, 0xff, 13)
        for length in 65535, 150001 - 65535, 49999:
            self.p.call("READ", ref, FREE_MEMORY, 300000, gives={3: length})
        self.check()
        self.assertTrue(contents(self.image, "COPY") == data)

    def test_reference_numbers_and_access(self):
        for name in ("NEWLINE READ WRITE CLOSE FLUSH SET_MARK GET_MARK SET_EOF GET_EOF "
                     "GET_DIR_ENTRY").split():
            self.p.call(name, 1, error=0x43)
        self.create("NEITHER", access=0xc0)
        self.open("NEITHER", error=0x4e)
        self.create("W", access=0xc2)
        self.p.call("READ", self.open("W"), FREE_MEMORY, 1, error=0x4e)
        self.p.call("CLOSE", 0x101, error=0x43)
        self.create("R", access=0xc1)
        refs = [self.open("R") for _ in range(7)]
        self.open("R", error=0x42)
        self.p.call("WRITE", refs[0], FREE_MEMORY, 1, error=0x4e)
        self.p.call("SET_EOF", refs[0], 0, error=0x4e)
        self.check()

    def test_levels(self):
        self.create("R", access=0xc1)
        low = self.open("R")
        self.p.call("SET_LEVEL", 255)
        self.p.call("SET_LEVEL", 256, error=0x59)
        self.p.call("GET_LEVEL", gives=[255])
        high = self.open("R")
        self.p.call("CLOSE", 0)
        self.p.call("GET_MARK", low)
        self.p.call("GET_MARK", high, error=0x43)
        self.check()

    def test_open_needs_memory_for_its_buffer(self):
        self.p.code("""more: pha
            pha
            pea 0
            pea 1000
            pea $1101
            pea $C000
            pha
            pha
            tool $0902
            plx
            plx
            bcc more""")
        self.open("TEST", error=0x54)
        self.p.tool("DisposeAll", 0x1101)
        self.p.call("OPEN", 0, "TEST", gives=[1])
        self.check()

    def entry(self, ref, base, displacement, name=None, error=0, room=19, gives=None):
        buffer = self.p.cell(19, struct.pack("<H", room))
        self.p.call("GET_DIR_ENTRY", ref, 0, base, displacement, buffer.address, error=error,
                    gives=gives or {})
        if name:
            self.p.expect(name, buffer,
                          (struct.pack("<HH", room, len(name)) + name.encode()).ljust(19, b"\0"))

    def test_directory_entries(self):
        self.add(**{f"D__F{n:02}": (TXT, bytes(n)) for n in range(1, 31)})
        Path("G#060000").write_bytes(b"data")
        Path("G#060000r").write_bytes(b"fork")
        prodos("put", self.image, "G#060000", "--to=D")
        self.p.call("DESTROY", "D/F02")
        self.p.call("SET_FILE_INFO", "D/F01", 0xe1, BIN, 0x1234, 0, 0, 0, DATE, TIME)
        ref = self.open("D")
        self.entry(ref, 0, 0, gives={5: 30})
        self.entry(ref, 1, 0, error=0x61)
        self.entry(ref, 1, 1, "F01", gives={1: 0, 5: 1, 6: BIN, 7: 1, 8: 1, 11: 0x560d0500,
                                            12: 0x0200070a, 13: 0xe1, 14: 0x1234, 15: 1})
        self.entry(ref, 1, 1, "F03", gives={5: 2})
        self.entry(ref, 0, 27, "F28")
        self.entry(ref, 2, 14, "F14")
        self.entry(ref, 1, 0, "F14", gives={5: 13})
        self.p.call("DESTROY", "D/F14")
        self.entry(ref, 1, 1, "F15")
        self.entry(ref, 2, 20, error=0x61)
        self.entry(ref, 1, 16, "G", gives={1: 0x8000})
        self.entry(ref, 1, 1, error=0x61)
        self.entry(ref, 0, 1, room=6, error=0x4f)
        self.entry(ref, 0, 1, room=3, error=0x53)
        self.entry(ref, 3, 1, error=0x53)
        self.entry(self.open("D/F01"), 1, 1, error=0x4b)
        self.check()


class Devices(Calls):
    def test_names_numbers_and_volumes(self):
        p = self.p
        Path("blank.po").write_bytes(bytes(143360))
        self.gives_text("D_INFO", ".D3", 3)
        p.expect("VOLUME", self.gives_text("VOLUME", "/OTHER", ".d2")[3], 273)
        p.call("VOLUME", ".D2", FREE_MEMORY, gives={2: 280, 4: 1})
        p.call("GET_LAST_DEV", gives=[2])
        p.call("GET_FILE_INFO", "TEST")
        p.call("GET_LAST_DEV", gives=[1])
        p.call("GET_DEV_NUM", ".D3", gives={1: 3})
        p.call("GET_DEV_NUM", "/other", gives={1: 2})
        for name, error in (".D3", 0x52), (".D4", 0x11), (".D0", 0x11), (".X", 0x10), ("D1", 0x40):
            p.call("VOLUME", name, FREE_MEMORY, error=error)
        for name, error in (".D4", 0x10), ("/NO", 0x45), (".", 0x40), ("/WORK/TEST", 0x40):
            p.call("GET_DEV_NUM", name, error=error)
        p.call("D_INFO", 4, FREE_MEMORY, error=0x11)
        self.check(options=[self.second_disk(), "--disk=2,2=blank.po"])

    def test_a_ninth_volume_and_a_namesake(self):
        places = "6,1 6,2 5,1 5,2 4,1 4,2 2,1 2,2".split()
        options = [self.second_disk(f"V{n}", "16", place) for n, place in enumerate(places)]
        for n in range(8):
            self.open(f"/V{n}")
        self.p.call("VOLUME", ".D1", FREE_MEMORY, error=0x55)
        self.p.call("CLOSE", 8)
        self.p.call("VOLUME", ".D1", FREE_MEMORY)
        self.p.call("VOLUME", ".D10", FREE_MEMORY, error=0x57)
        self.check(options=[*options, self.second_disk("V0", "16", "1,1")])

    def test_blocks(self):
        p = self.p
        p.call("READ_BLOCK", 2, FREE_MEMORY, 2)
        p.peek(FREE_MEMORY + 4, 6, gives=b"\xf5OTHER")
        for name in "READ_BLOCK", "WRITE_BLOCK":
            p.call(name, 0, FREE_MEMORY, 2, error=0x11)
            p.call(name, 3, FREE_MEMORY, 2, error=0x11)
            p.call(name, 2, FREE_MEMORY, 280, error=0x27)
            p.call(name, 2, FREE_MEMORY, 0x10002, error=0x53)
        self.open("/OTHER")
        p.tool("BlockMove", b"A", FREE_MEMORY + 5, 1)
        p.call("WRITE_BLOCK", 2, FREE_MEMORY, 2)
        p.call("VOLUME", ".D2", FREE_MEMORY, error=0x2e)
        self.check(options=[self.second_disk()])
        self.assertEqual(self.sound_volume("5,1.po").name, "ATHER")

    def test_format(self):
        p = self.p
        Path("blank.po").write_bytes(bytes(819200))
        for name, volume in ("FORMAT", "/ONE"), ("ERASE_DISK", "/TWO"):
            p.call(name, ".D2", volume, 1)
            self.create(volume + "/" + volume[1:])
            p.call(name, ".D2", "NEW", 1, error=0x40)
            p.call(name, ".D2", "/A/B", 1, error=0x40)
            p.call(name, ".D2", "/NEW", 6, error=0x5d)
            p.call(name, ".D3", "/NEW", 1, error=0x11)
        self.check(options=["--disk=5,1=blank.po"])
        volume = self.sound_volume("blank.po")
        self.assertEqual((volume.name, list(volume.files)), ("TWO", ["TWO"]))


class Environment(Calls):
    def test_names_and_version(self):
        self.gives_text("GET_NAME", "TEST")
        self.gives_text("GET_BOOT_VOL", "/WORK/")
        self.p.call("GET_VERSION", gives=[0x0106])
        self.p.call("NO_SUCH_CALL", error=0x01)
        self.p.call("GSOS_CALL", error=0x01)
        self.p.tool("BlockMove", b"\x80", 0xe100bf, 1)
        self.p.call("GET_VERSION", error=0x07)
        self.p.tool("BlockMove", b"\0", 0xe100bf, 1)
        self.check()

    def test_quit_can_fail(self):
        self.add(TEXT=(TXT, b"x"), HUGE=(0xff, bytes(0xa000)), BAD=(0xb3, b"\1" * 600))
        ref = self.open("TEXT")
        for path, error in ("TEXT", 0x5c), ("HUGE", 0x54), ("BAD", 0x4a):
            self.p.call("QUIT", path, error=error)
        self.p.call("GET_MARK", ref)
        self.check()

    def test_a_call_keeps_the_registers_in_any_mode(self):
        self.assertEqual(self.start("""
            ldx #$1234
            ldy #$5678
            pea BANK
            pea block
            pea $1B
            jsl $E100B0
            cpx #$1234
            bne bad
            cpy #$5678
            bne bad
            sep #$38
            prodos $14, block + 2
            php
            rep #$38
            sta f:$300000
            phk
            pla
            and #$3900
            cmp #$3900
            bne bad
            lda f:$300000
            rtl
            bad: brk
            block: .word 0, 9""", kind=0xb5, status=0x43).stdout, "")
        source = """.org $2000
            tsc
            sta saved
            sec
            xce
            prodos $1A, level
            xce
            rep #$30
            lda saved
            tcs
            lda #0
            rol
            rtl
            level: .word 1
            saved: .word 0"""
        self.add(LOW=(0xb5, omf.load_file(absolute(source, 0) | {"origin": 0x2000})))
        self.assertIn("SET_LEVEL(level=1) = $00",
                      self.launch("disk.po:LOW", options=["--trace"], status=1).stderr)


class Interrupts(Calls):
    # The clock is in slot 2.
    ENABLE = "sep #$20\n .a8\n lda #$40\n sta f:$E0C0A0\n rep #$20\n .a16\n"

    def test_the_table_holds_sixteen(self):
        for number in range(1, 17):
            self.p.call("ALLOC_INTERRUPT", 0, 0x123456, gives=[number])
        self.p.call("ALLOC_INTERRUPT", 0, 0x123456, error=0x25)
        self.p.call("DEALLOC_INTERRUPT", 5)
        for number in 0, 5, 17:
            self.p.call("DEALLOC_INTERRUPT", number, error=0x53)
        self.p.call("ALLOC_INTERRUPT", 0, 0, error=0x53)
        self.p.call("ALLOC_INTERRUPT", 0, 0x123456, gives=[5])
        self.check()

    def test_handlers_are_polled_in_the_order_of_their_allocation(self):
        p, log = self.p, self.p.cell(2)

        def handler(digit, ending):
            return p.routine(f"""lda f:{log.address}
                asl
                asl
                asl
                asl
                ora #{digit}
                sta f:{log.address}
                ldx #0
                phx
                pld
                {ending}
                rtl""")

        first = p.call("ALLOC_INTERRUPT", 0, handler(1, "sec"))[0]
        p.call("ALLOC_INTERRUPT", 0, handler(2, "sec"))
        p.call("DEALLOC_INTERRUPT", first)
        p.call("ALLOC_INTERRUPT", 0, handler(3, "sep #$20\n lda f:$C0A8\n rep #$21"))
        p.call("ALLOC_INTERRUPT", 0, handler(4, "sec"))
        kept = p.cell(2)
        p.code(f"{self.ENABLE} ldx #$4321\n wai\n wai\n sei\n txa\n sta f:{kept.address}")
        p.expect("X", kept, 0x4321)
        p.expect("the order", log, 0x2323)
        self.check()

    def test_one_that_is_not_claimed_is_fatal(self):
        self.assertIn("$0001: no handler claimed",
                      self.start(self.ENABLE + ": bra :-", status=125).stderr)
