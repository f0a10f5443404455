"""The tool calls, from 65816 code."""
import math
import random
import struct

from support16 import DATE, Case16

LOCKED, FIXED, WITHIN_BANK, NOT_SPECIAL, PAGE, AT_ADDRESS, IN_BANK = \
    0x8000, 0x4000, 0x10, 8, 4, 2, 1
OWNER = 0x1101
MEGABYTE = 0x100000


class Memory(Case16):
    def new(self, size, attributes=0, location=0, owner=OWNER, error=0):
        return self.p.tool("NewHandle", size, owner, attributes, location, error=error)

    def test_a_handle_is_a_record(self):
        p = self.p
        p.tool("MMStartUp", gives=[p.id])
        free = p.tool("FreeMem")
        handle = self.new(1000, LOCKED | FIXED)
        record, less = p.peek(handle, 12), p.tool("FreeMem")
        p.tool("GetHandleSize", handle, gives=[1000])
        p.tool("FindHandle", p.peek(handle), gives=[handle])
        p.tool("FindHandle", 0x7f0000, gives=[0])
        p.tool("SetHandleID", 0x1201, handle, gives=[OWNER])
        p.tool("SetHandleID", 0, handle, gives=[0x1201])
        p.tool("DisposeHandle", handle)
        p.tool("FreeMem", gives=[free])
        p.tool("TotalMem", gives=[0x820000])
        for name in ("CheckHandle DisposeHandle PurgeHandle RestoreHandle GetHandleSize HLock "
                     "HUnlock").split():
            p.tool(name, handle, error=0x206)
        p.tool("SetHandleSize", 1, 0, error=0x206)
        p.tool("SetPurge", 1, 0x800001, error=0x206)
        self.new(1, owner=0, error=0x207)
        p.tool("DisposeAll", 0, error=0x207)
        p.tool("MMShutDown", p.id)
        self.check()
        self.assertEqual(record.bytes[4:], struct.pack("<HHI", LOCKED | FIXED, OWNER, 1000))
        self.assertEqual(free.value - less.value, 1000)

    def test_attributes_decide_the_place(self):
        p, places = self.p, []
        self.new(0xff81, FIXED)
        for attributes in 0, FIXED:
            self.new(0x8001, attributes)
            places += [p.peek(self.new(0x9000, attributes | WITHIN_BANK)),
                       p.peek(self.new(3, attributes | PAGE)),
                       p.peek(self.new(0x100, attributes | IN_BANK, 0xe11234)),
                       p.peek(self.new(0x100, attributes | IN_BANK, 0))]
        p.peek(self.new(0x8000, AT_ADDRESS, 0xe12100), gives=0xe12100)
        for size, attributes, location in [(1, AT_ADDRESS, 0xe12100), (1, AT_ADDRESS, 0x400),
                                           (1, AT_ADDRESS, 0xc000), (1, IN_BANK | NOT_SPECIAL, 0),
                                           (0x10001, WITHIN_BANK, 0), (0xffffffff, 0, 0)]:
            self.new(size, attributes, location, error=0x201)
        self.check()
        for within, aligned, slow, low in places[:4], places[4:]:
            self.assertEqual(within.value >> 16, within.value + 0x8fff >> 16)
            self.assertEqual((aligned.value & 0xff, slow.value >> 16, low.value >> 16),
                             (0, 0xe1, 0))

    def test_purging_goes_by_level_and_spares_what_is_locked(self):
        p = self.p
        locked, one, three, kept = (self.new(MEGABYTE, level)
                                    for level in (0x8300, 0x100, 0x300, 0))
        p.tool("PurgeHandle", locked, error=0x204)
        p.tool("PurgeHandle", kept, error=0x205)
        p.tool("RestoreHandle", kept, error=0x203)
        p.tool("ReAllocHandle", 1, OWNER, 0, 0, kept, error=0x203)
        free, real = p.tool("FreeMem"), p.tool("RealFreeMem")
        big = self.new(3 * MEGABYTE)
        p.peek(three, gives=0)
        survivor = p.peek(one)
        p.tool("GetHandleSize", three, gives=[0])
        p.tool("SetHandleSize", 5, three, error=0x202)
        p.tool("HandToPtr", three, 0x300000, 1, error=0x202)
        self.new(8 * MEGABYTE, error=0x201)
        p.peek(one, gives=0)
        p.tool("GetHandleSize", locked, gives=[MEGABYTE])
        p.tool("DisposeHandle", big)
        p.tool("RestoreHandle", three)
        p.tool("GetHandleSize", three, gives=[MEGABYTE])
        p.tool("ReAllocHandle", 7, OWNER, IN_BANK | 0x100, 0, one)
        p.tool("PurgeHandle", one)
        p.tool("RestoreHandle", one, error=0x208)
        self.check()
        self.assertNotEqual(survivor.value, 0)
        self.assertEqual(real.value - free.value, 2 * MEGABYTE)

    def test_compaction_moves_what_it_may_with_its_contents(self):
        p, text = self.p, self.p.cell(4)
        locked, first, second, third = (self.new(3 * MEGABYTE // 2) for _ in range(4))
        p.tool("HLock", locked)
        p.tool("PtrToHand", b"text", second, 4)
        places = [p.peek(handle) for handle in (locked, second)]
        p.tool("DisposeHandle", first)
        p.tool("DisposeHandle", third)
        largest = p.tool("MaxBlock")
        p.tool("DisposeHandle", self.new(3 * MEGABYTE))
        p.peek(locked, gives=places[0])
        moved = p.peek(second)
        p.tool("HandToHand", second, locked, 4)
        p.tool("HandToPtr", locked, text.address, 4)
        p.expect("the contents", text, b"text")
        p.tool("DisposeHandle", locked)
        p.tool("CompactMem")
        p.peek(second, gives=places[0])
        self.check()
        self.assertLess(largest.value, 3 * MEGABYTE)
        self.assertNotEqual(moved.value, places[1].value)

    def test_resizing(self):
        p = self.p
        handle, fixed = self.new(4), self.new(4, FIXED)
        self.new(4, FIXED)
        p.tool("PtrToHand", b"text", handle, 4)
        p.tool("HLock", handle)
        p.tool("SetHandleSize", 70000, handle, error=0x204)
        p.tool("HUnlock", handle)
        p.tool("SetHandleSize", 70000, handle)
        p.peek(p.peek(handle), gives=b"text")
        p.tool("SetHandleSize", 9 * MEGABYTE, handle, error=0x201)
        p.tool("GetHandleSize", handle, gives=[70000])
        p.tool("SetHandleSize", 5, fixed, error=0x201)
        p.tool("SetHandleSize", 2, fixed)
        p.tool("SetHandleSize", 4, fixed)
        p.tool("SetHandleSize", 0, fixed)
        p.peek(fixed, gives=0)
        p.peek(self.new(0), gives=0)
        self.check()

    def test_calls_for_all_of_an_owner(self):
        p = self.p
        mine, other = self.new(9), self.new(9, owner=0x1201)
        p.tool("PurgeAll", OWNER, error=0x205)
        p.tool("SetPurgeAll", 2, OWNER)
        p.tool("HLockAll", OWNER)
        p.tool("PurgeAll", OWNER, error=0x204)
        p.tool("HUnlockAll", OWNER)
        p.tool("SetPurge", 1, other)
        p.tool("PurgeAll", OWNER)
        p.peek(mine, gives=0)
        p.tool("DisposeAll", OWNER)
        p.tool("CheckHandle", mine, error=0x206)
        p.tool("GetHandleSize", other, gives=[9])
        self.check()

    def test_a_block_move_may_overlap(self):
        up, down = self.p.cell(6, b"abcdef"), self.p.cell(6, b"abcdef")
        self.p.tool("BlockMove", up.address, up.address + 2, 4)
        self.p.tool("BlockMove", down.address + 2, down.address, 4)
        self.check()
        self.assertEqual((up.bytes, down.bytes), (b"ababcd", b"cdefef"))


class Miscellaneous(Case16):
    def test_user_ids(self):
        p = self.p
        p.expect("the program's", p.id, 0x1001)
        p.tool("GetNewID", 0x1100, gives=[0x1002])
        p.tool("StatusID", 0x1502)
        p.tool("DeleteID", 0x1002)
        p.tool("StatusID", 0x1002, error=0x30b)
        p.tool("GetNewID", 0x0100, error=0x30b)
        p.code("ldy #254\n : phy\n pha\n pea $5000\n tool $2003\n pla\n ply\n dey\n bne :-")
        p.tool("GetNewID", 0x5000, gives=[0x50ff])
        p.tool("GetNewID", 0x5000, error=0x30b)
        self.check()

    def test_time(self):
        p, text = self.p, self.p.cell(20)
        p.tool("ReadTimeHex", gives=[0x0500, 86 << 8 | 13, 7 << 8 | 10, 2 << 8])
        p.tool("ReadAsciiTime", text.address)
        p.expect("the text", text, bytes(c | 0x80 for c in b" 8/11/86  1:05:00 PM"))
        for month, day, year, weekday in (2, 29, 2000, 3), (12, 31, 1940, 3), (3, 1, 2039, 3):
            words = [month - 1 << 8 | day - 1, year - 1900 << 8 | 23, 59 << 8]
            p.tool("WriteTimeHex", *words)
            p.tool("ReadTimeHex", gives=[*reversed(words), weekday << 8])
        p.tool("WriteTimeHex", 1 << 8 | 29, 86 << 8, 0, error=0x301)
        p.tool("WriteTimeHex", 7 << 8 | 11, 86 << 8, 1 << 8)
        p.call("CREATE", "A", 0xc3, 4)
        p.call("GET_FILE_INFO", "A", gives={5: DATE + 1, 6: 1})
        before = p.tool("GetTick")
        p.code("ldx #34060\n : dex\n bne :-")
        after = p.tool("GetTick")
        self.check()
        self.assertIn(after.value - before.value, (10, 11))

    def test_system_death(self):
        self.p.tool("SysFailMgr", 0x1234, "Out of\x1b luck")
        self.assertIn("system death, code $1234: Out of  luck", self.check(status=125))

    def test_the_firmware(self):
        p = self.p
        p.tool("FWEntry", 0x5a, 1, 2, 0xfdda, gives=[2, 1])
        p.tool("SysBeep")
        p.tool("BlockMove", b"\xe8\xc8\x38\x60", 0x300, 4)
        flags = p.tool("FWEntry", 7, 0xff, 2, 0x300, gives=[3, 0, 7])[3]
        # From bank 0, in native mode and then in emulation mode; and how a IIgs is known.
        p.tool("BlockMove", p.routine("""sep #$30
            .a8
            lda #'n' + $80
            jsr $FDED
            sec
            jsr $FE1F
            rep #$30
            .a16
            bcs :+
            tsc
            sta $3F0
            phd
            pea 0
            pld
            lda #$1FF
            tcs
            sec
            xce
            .a8
            lda #'e' + $80
            jsr $FDED
            clc
            xce
            rep #$30
            lda $3F0
            dec
            dec
            tcs
            pld
            : rtl"""), 0x300, 0x60)
        p.jsl(0x300)
        self.assertEqual(self.check(), "5Ane")
        self.assertEqual(flags.value & 1, 1)


class Locator(Case16):
    def test_sets_that_are_there(self):
        p = self.p
        p.tool("TLStartUp")
        p.tool("TLVersion", gives=[0x0300])
        p.tool("TLStatus", gives=[0xffff])
        p.tool("LoadTools", struct.pack("<5H", 2, 2, 0x100, 12, 0x100))
        p.tool("LoadOneTool", 11, 0x900, error=0x110)
        p.tool("UnloadOneTool", 11)
        p.tool("SANEStatus", gives=[0])
        p.tool("SANEStartUp", 0x2000)
        p.tool("SANEStatus", gives=[0xffff])
        p.tool("SANEShutDown")
        p.tool("HiWord", 0x12345678, gives=[0x1234], entry=p.routine("jsl $E10004\n rtl"))
        self.check()

    def test_any_other_call_is_named(self):
        for source, words in [("tool $0204", "tool set $04 (QuickDraw II), function $02"),
                              ("tool $090A", "tool set $0A (SANE), function $09"),
                              ("tool $1703", "(Miscellaneous Tools), function $17"),
                              ("tool $02F0", "tool set $F0 (unknown), function $02"),
                              ("pea 14\n pea 0\n tool $0F01", "tool set $0E (Window Manager)"),
                              ("sep #$30\n jsl $E10000", "8-bit registers")]:
            self.assertIn(words, self.start(source, status=125).stderr)

    def test_a_program_installs_its_own(self):
        p, booted = self.p, self.p.cell(2)
        boot = p.routine(f"txa\n sta f:{booted.address}\n lda #0\n clc\n rtl")
        work_area = p.routine("sta 7,s\n tya\n sta 9,s\n lda #0\n clc\n rtl")
        table = p.cell(12, struct.pack("<3I", 3, boot - 1, work_area - 1)).address
        for kind, entry in (0x8000, 0xe10008), (0, 0xe10000):
            p.tool("GetTSPtr", kind, 0x40, error=1)
            p.tool("SetTSPtr", kind, 0x40, table)
            p.tool("GetTSPtr", kind, 0x40, gives=[table])
            p.tool("GetFuncPtr", kind, 0x0240, gives=[work_area - 1])
            p.tool("GetFuncPtr", kind, 0x0340, error=2)
            p.tool("SetWAP", kind, 0x40, 0x123456)
            p.tool("GetWAP", kind, 0x40, gives=[0x123456])
            p.tool((0x0240, "", "l"), gives=[0x123456], entry=entry)
            p.tool((0x0340, "", ""), error=2, entry=entry)
        p.tool((0x0241, "", ""), error=1, entry=0xe10008)
        p.expect("BootInit", booted, 0x0140)
        self.check()


class Text(Case16):
    def test_output(self):
        p = self.p
        for prefix in "", "Err":
            p.tool(prefix + "WriteChar", ord("a"))
            p.tool(prefix + "WriteString", "b")
            p.tool(prefix + "WriteCString", b"c\xe4\0e")
            p.tool((prefix or "Text") + "WriteBlock", b"..ef..", 2, 2)
            p.tool(prefix + "WriteLine", "g")
        p.tool("SetErrGlobals", 0x5f, 0)
        p.tool("ErrWriteString", "upper")
        p.tool("WriteString", "lower")
        self.assertEqual(self.check(), "abcdefg\nabcdefg\nUPPERlower")

    def test_the_screen_has_80_columns_and_pascal_s_controls(self):
        screen = self.start("""say {"gone", 12, "one", 13, 10, "two", 13, 30, 32 + 70, 32 + 3}
            say "0123456789wrap"
            rtl""", options=["--screen"]).stdout.splitlines()
        self.assertEqual(screen[:5], ["one", "two", "", " " * 70 + "0123456789", "wrap"])

    def test_input(self):
        p, line, block = self.p, self.p.cell(8), self.p.cell(4)
        p.tool("ReadChar", 0, gives=[ord("a")])
        p.tool("ReadChar", 1, gives=[ord("b")])
        p.tool("ReadLine", line.address, 8, 0x8d, 1, gives=[3])
        p.tool("ReadLine", line.address + 4, 2, 13, 0, gives=[2])
        p.tool("SetInputDevice", 0, 3)
        p.tool("TextReadBlock", block.address, 1, 2, 0)
        p.tool("SetInGlobals", 0x5f, 0)
        p.tool("ReadChar", 0, gives=[ord("Z")])
        self.assertEqual(self.check(stdin=b"abone\ntwo\nz"), "bone\n")
        self.assertEqual((line.bytes, block.bytes), (b"one\0tw\0\0", b"\0\xef\x8d\0"))

    def test_the_end_of_input_ends_the_run(self):
        done = self.start(": pha\n pea 1\n tool $220C\n pla\n bra :-", stdin=b"xy")
        self.assertEqual(done.stdout, "xy")
        self.assertIn("end of input", done.stderr)

    def test_devices(self):
        p = self.p
        for number, (long, short) in enumerate([("Input", "In"), ("Output", "Out"),
                                                ("Error", "Err")]):
            p.tool(f"Get{long}Device", gives=[3, 1])
            p.tool(f"Get{short}Globals", gives=[0, 0xff])
            p.tool("InitTextDev", number)
            p.tool("CtlTextDev", number, 0)
            p.tool("StatusTextDev", number, 0)
            p.tool(f"Set{long}Device", 3, 3, error=0xc01)
            p.tool(f"Set{long}Device", 1, 8, error=0xc02)
            p.tool(f"Set{long}Device", 0, 1)
            p.tool(f"Set{short}Globals", 0x7f, 0x80)
            p.tool(f"Get{long}Device", gives=[1, 0])
            p.tool(f"Get{short}Globals", gives=[0x80, 0x7f])
            p.tool("InitTextDev", number, error=0xc09)
            p.tool("StatusTextDev", number, 0, error=0xc03)
        p.tool("InitTextDev", 3, error=0xc02)
        p.tool("WriteLine", "lost", error=0xc09)
        p.tool("ReadChar", 0, error=0xc09)
        self.assertEqual(self.check(), "")

    def test_a_program_s_own_driver(self):
        p, line, log = self.p, self.p.cell(4), self.p.cell(18)
        note = f"""pha
            lda f:{log.address + 16}
            tax
            inc
            sta f:{log.address + 16}
            pla
            sta f:{log.address},x
            rtl"""
        entries = [p.routine(source) for source in (
            f"lda #'I'\n{note}", f"lda f:{log.address + 16}\n clc\n adc #'a'\n rtl", note,
            f"lda #'S'\n{note}", note)]
        driver = b"".join(struct.pack("<I", entry << 8 | 0x5c) for entry in entries)
        p.tool("SetInputDevice", 2, driver)
        p.tool("SetOutputDevice", 2, driver)
        p.tool("InitTextDev", 1)
        p.tool("StatusTextDev", 1, 0)
        p.tool("CtlTextDev", 1, ord("C"))
        p.tool("ReadLine", line.address, 4, ord("f"), 1, gives=[2])
        p.tool("ReadChar", 1, gives=[ord("g")])
        p.tool("WriteCString", b"hi\0")
        p.tool("WriteLine", "j")
        self.assertEqual(self.check(), "")
        self.assertEqual((line.bytes, log.bytes[:12]), (b"de\0\0", b"ISCdefghij\r\0"))


def nearest(numerator, denominator):
    size = (2 * abs(numerator) + abs(denominator)) // (2 * abs(denominator))
    return max(-2 ** 31, min(2 ** 31 - 1, size if numerator * denominator >= 0 else -size))


class Arithmetic(Case16):
    def test_integers(self):
        for name, arguments, results in [
                ("Multiply", (0xffff, 0xffff), [0xfffe0001]), ("UDivide", (0xffff, 10), [6553, 5]),
                ("SDivide", (-7, 2), [-3, -1]), ("SDivide", (7, -2), [-3, 1]),
                ("LongMul", (0xffffffff, 0x10), [0xfffffff0, 0xf]),
                ("LongDivide", (0xffffffff, 0x10000), [0xffff, 0xffff]),
                ("HiWord", (0x12345678,), [0x1234]), ("LoWord", (0x12345678,), [0x5678]),
                ("HexIt", (0x12af,), [b"12AF"]), ("FixRatio", (-3, 2), [-0x18000]),
                ("FixRatio", (-3, 0), [-2 ** 31]), ("FixRound", (0x18000,), [2]),
                ("FixRound", (0x7fffffff,), [0x7fff]), ("Fix2Long", (-0x18001,), [-2]),
                ("Long2Fix", (-2,), [-0x20000]), ("Long2Fix", (0x8000,), [0x7fffffff]),
                ("Fix2Frac", (0x18000,), [0x60000000]), ("Fix2Frac", (-0x30000,), [-2 ** 31]),
                ("Frac2Fix", (0x60002000,), [0x18001]), ("FixATan2", (0, 0), [0])]:
            self.p.tool(name, *arguments, gives=results)
        for name in "SDivide", "UDivide", "LongDivide":
            self.p.tool(name, 1, 0, error=0xb01)
        self.check()

    def test_fixed_point_against_exact_arithmetic(self):
        rng, tool = random.Random(1), self.p.tool
        for _ in range(25):
            a, b = (rng.randint(-2 ** 31, 2 ** 31 - 1) >> rng.randrange(20) or 1 for _ in "ab")
            for kind, one in ("Fix", 2 ** 16), ("Frac", 2 ** 30):
                tool(kind + "Mul", a, b, gives=[nearest(a * b, one)])
                tool(kind + "Div", a, b, gives=[nearest(a * one, b)])
            tool("FracSqrt", a, gives=[(math.isqrt(a % 2 ** 32 << 32) + 1) // 2])
            tool("FracSin", a >> 8, gives=[round(math.sin((a >> 8) / 2 ** 16) * 2 ** 30)])
            tool("FracCos", a >> 8, gives=[round(math.cos((a >> 8) / 2 ** 16) * 2 ** 30)])
            tool("FixATan2", a, b, gives=[round(math.atan2(b, a) * 2 ** 16)])
        self.check()

    def test_extended_numbers(self):
        for kind, value, significand, exponent in [
                ("Fix", 0x18000, 0xc000 << 48, 0x3fff), ("Fix", -2 ** 31, 1 << 63, 0xc00e),
                ("Frac", 1, 1 << 63, 0x3fe1), ("Frac", 0, 0, 0)]:
            raw, buffer = struct.pack("<QH", significand, exponent), self.p.cell(10)
            self.p.tool(kind + "2X", value, buffer.address)
            self.p.expect(kind, buffer, raw)
            self.p.tool("X2" + kind, raw, gives=[value])
        for significand, exponent, value in [(3 << 62, 0x3fee, 1), (1 << 63, 0x3fed, 0),
                                             (1 << 63, 0x4100, 2 ** 31 - 1), (0, 0xffff, -2 ** 31)]:
            self.p.tool("X2Fix", struct.pack("<QH", significand, exponent), gives=[value])
        self.check()

    def test_strings(self):
        for name, value, text, *sign in [
                ("Int2Hex", 0xab, b"000AB"), ("Long2Hex", 0xfedcba98, b"FEDCBA98"),
                ("Int2Dec", -5, b"  -5", 1), ("Int2Dec", -5, b"65531", 0), ("Int2Dec", 0, b" 0", 1),
                ("Long2Dec", -2 ** 31, b"-2147483648", 1), ("Long2Dec", 70000, b"70000", 0)]:
            buffer, back = self.p.cell(len(text)), "2".join(reversed(name.split("2")))
            self.p.tool(name, value, buffer.address, len(text), *sign)
            self.p.expect(name, buffer, text)
            self.p.tool(back, text, len(text), *sign, gives=[value])
        self.p.tool("Hex2Int", b" \xe1b", 3, gives=[0xab])
        self.p.tool("Int2Hex", 0x100, 0x300000, 2, error=0xb04)
        self.p.tool("Int2Dec", -10, 0x300000, 2, 1, error=0xb04)
        for name, text, error, *sign in [
                ("Hex2Int", b"1G", 0xb02), ("Hex2Int", b"10000", 0xb03),
                ("Dec2Int", b"-1", 0xb02, 0),
                ("Dec2Int", b"32768", 0xb03, 1), ("Dec2Long", b"4294967296", 0xb03, 0)]:
            self.p.tool(name, text, len(text), *sign, error=error)
        self.check()
