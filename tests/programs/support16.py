"""Writing 65816 programs that make calls, and checking what each call gave."""
import functools
import os
import subprocess
import tempfile
from datetime import datetime
from pathlib import Path

import omf
from support import Case, prodos, run

NOW = "1986-08-11T13:05"
DATE, TIME = 0xad0b, 0x0d05
# Test programs are absolute segments at the start of a bank, so they need no linker.
BANK = 0x10
DATA = BANK << 16 | 0x6000
SIZES = {"w": 2, "l": 4}

PRELUDE = """
.p816
.a16
.i16
.org 0
.macro tool number
    ldx #number
    jsl $E10000
.endmacro
.macro prodos number, block
    jsl $E100A8
    .word number, block, BANK
.endmacro
.macro pushptr label
    pea BANK
    pea label
.endmacro
.macro say text
    .local string, after
    phk
    phk
    per string
    tool $200C
    bra after
string: .byte text, 0
after:
.endmacro
.macro quit path, flags
    .local block, string, after
    prodos $29, block
    bra after
block: .word string, BANK, flags
string: .byte .strlen(path), path
after:
.endmacro
"""

# A call's number, and its block: w for a word, l for a long word.
CALLS = {
    "CREATE": (0x01, "lwwlwww"), "DESTROY": (0x02, "l"), "CHANGE_PATH": (0x04, "ll"),
    "SET_FILE_INFO": (0x05, "lwwlwwwww"), "GET_FILE_INFO": (0x06, "lwwlwwwwwl"),
    "VOLUME": (0x08, "llllw"), "SET_PREFIX": (0x09, "wl"), "GET_PREFIX": (0x0a, "wl"),
    "CLEAR_BACKUP_BIT": (0x0b, "l"), "OPEN": (0x10, "wll"), "NEWLINE": (0x11, "www"),
    "READ": (0x12, "wlll"), "WRITE": (0x13, "wlll"), "CLOSE": (0x14, "w"), "FLUSH": (0x15, "w"),
    "SET_MARK": (0x16, "wl"), "GET_MARK": (0x17, "wl"), "SET_EOF": (0x18, "wl"),
    "GET_EOF": (0x19, "wl"), "SET_LEVEL": (0x1a, "w"), "GET_LEVEL": (0x1b, "w"),
    "GET_DIR_ENTRY": (0x1c, "wwwwlwwllllllwlw"), "GET_DEV_NUM": (0x20, "lw"),
    "GET_LAST_DEV": (0x21, "w"), "READ_BLOCK": (0x22, "wll"), "WRITE_BLOCK": (0x23, "wll"),
    "FORMAT": (0x24, "llw"), "ERASE_DISK": (0x25, "llw"), "GET_NAME": (0x27, "l"),
    "GET_BOOT_VOL": (0x28, "l"), "QUIT": (0x29, "lw"), "GET_VERSION": (0x2a, "w"),
    "D_INFO": (0x2c, "wl"), "ALLOC_INTERRUPT": (0x31, "wl"), "DEALLOC_INTERRUPT": (0x32, "w"),
    "NO_SUCH_CALL": (0x03, "w"), "GSOS_CALL": (0x2010, "w"),
}

# A tool call's number, its inputs as pushed, and its results as pulled.
TOOLS = {name: (int(number, 16), *signature.split(">")) for name, number, signature in map(
    str.split, """
    TLStartUp 0201 >, TLVersion 0401 >w, TLStatus 0601 >w, GetTSPtr 0901 ww>l, SetTSPtr 0A01 wwl>,
    GetFuncPtr 0B01 ww>l, GetWAP 0C01 ww>l, SetWAP 0D01 wwl>, LoadTools 0E01 l>,
    LoadOneTool 0F01 ww>, UnloadOneTool 1001 w>,
    MMStartUp 0202 >w, MMShutDown 0302 w>, NewHandle 0902 lwwl>l, ReAllocHandle 0A02 lwwll>,
    RestoreHandle 0B02 l>, DisposeHandle 1002 l>, DisposeAll 1102 w>, PurgeHandle 1202 l>,
    PurgeAll 1302 w>, GetHandleSize 1802 l>l, SetHandleSize 1902 ll>, FindHandle 1A02 l>l,
    FreeMem 1B02 >l, MaxBlock 1C02 >l, TotalMem 1D02 >l, CheckHandle 1E02 l>, CompactMem 1F02 >,
    HLock 2002 l>, HLockAll 2102 w>, HUnlock 2202 l>, HUnlockAll 2302 w>, SetPurge 2402 wl>,
    SetPurgeAll 2502 ww>, PtrToHand 2802 lll>, HandToPtr 2902 lll>, HandToHand 2A02 lll>,
    BlockMove 2B02 lll>, RealFreeMem 2F02 >l, SetHandleID 3002 wl>w,
    ReadTimeHex 0D03 >wwww, WriteTimeHex 0E03 www>, ReadAsciiTime 0F03 l>, SysFailMgr 1503 wl>,
    GetNewID 2003 w>w, DeleteID 2103 w>, StatusID 2203 w>, FWEntry 2403 wwww>wwww, GetTick 2503 >l,
    SysBeep 2C03 >, SANEStartUp 020A w>, SANEShutDown 030A >, SANEStatus 060A >w,
    Multiply 090B ww>l, SDivide 0A0B ww>ww, UDivide 0B0B ww>ww, LongMul 0C0B ll>ll,
    LongDivide 0D0B ll>ll, FixRatio 0E0B ww>l, FixMul 0F0B ll>l, FracMul 100B ll>l,
    FixDiv 110B ll>l, FracDiv 120B ll>l, FixRound 130B l>w, FracSqrt 140B l>l, FracCos 150B l>l,
    FracSin 160B l>l, FixATan2 170B ll>l, HiWord 180B l>w, LoWord 190B l>w, Long2Fix 1A0B l>l,
    Fix2Long 1B0B l>l, Fix2Frac 1C0B l>l, Frac2Fix 1D0B l>l, Fix2X 1E0B ll>, Frac2X 1F0B ll>,
    X2Fix 200B l>l, X2Frac 210B l>l, Int2Hex 220B wlw>, Long2Hex 230B llw>, Hex2Int 240B lw>w,
    Hex2Long 250B lw>l, Int2Dec 260B wlww>, Long2Dec 270B llww>, Dec2Int 280B lww>w,
    Dec2Long 290B lww>l, HexIt 2A0B w>l,
    SetInGlobals 090C ww>, SetOutGlobals 0A0C ww>, SetErrGlobals 0B0C ww>, GetInGlobals 0C0C >ww,
    GetOutGlobals 0D0C >ww, GetErrGlobals 0E0C >ww, SetInputDevice 0F0C wl>,
    SetOutputDevice 100C wl>, SetErrorDevice 110C wl>, GetInputDevice 120C >lw,
    GetOutputDevice 130C >lw, GetErrorDevice 140C >lw, InitTextDev 150C w>, CtlTextDev 160C ww>,
    StatusTextDev 170C ww>, WriteChar 180C w>, ErrWriteChar 190C w>, WriteLine 1A0C l>,
    ErrWriteLine 1B0C l>, WriteString 1C0C l>, ErrWriteString 1D0C l>, TextWriteBlock 1E0C lww>,
    ErrWriteBlock 1F0C lww>, WriteCString 200C l>, ErrWriteCString 210C l>, ReadChar 220C w>w,
    TextReadBlock 230C lwww>, ReadLine 240C lwww>w,
    LoaderInit 0111 >, LoaderStartUp 0211 >, LoaderShutDown 0311 >, LoaderVersion 0411 >w,
    LoaderReset 0511 >, LoaderStatus 0611 >w, InitialLoad 0911 wlw>wlww, Restart 0A11 w>wlww,
    LoadSegNum 0B11 www>l, UnloadSegNum 0C11 www>, LoadSegName 0D11 wll>lww, UnloadSeg 0E11 l>www,
    GetLoadSegInfo 0F11 wwwl>, GetUserID 1011 l>w, LGetPathname 1111 ww>l, UserShutDown 1211 ww>w
    """.split(","))}

# Prints the data area in hexadecimal, after a line of its own.
ENDING = """
    pea 1
    pea 0
    pea 3
    tool $100C
    pea $7F
    pea 0
    tool $0A0C
    say {13, "@"}
    ldx #0
:   phx
    pha
    pha
    lda f:DATA,x
    xba
    pha
    tool $2A0B
    tsc
    inc
    pea 0
    pha
    pea 0
    pea 4
    tool $1E0C
    pla
    pla
    plx
    inx
    inx
    cpx #DATA_SIZE
    bcc :-
    quit "", 0
"""


@functools.cache
def assemble(source, bank=BANK):
    with tempfile.TemporaryDirectory() as work:
        Path(work, "a.s").write_text(f"BANK = {bank}\n{PRELUDE}{source}\n")
        subprocess.run(["cl65", "-t", "none", "--start-addr", "0", "-o", "a", "a.s"],
                       cwd=work, check=True)
        return Path(work, "a").read_bytes()


def absolute(source, bank=BANK, **header):
    return omf.segment(assemble(source, bank), origin=bank << 16, **header)


class Cell:
    """A place in a program's data area. Once the program has run, it has a value."""

    def __init__(self, program, address, size):
        self.program, self.address, self.size = program, address, size

    @property
    def bytes(self):
        return self.program.memory[self.address - DATA:][:self.size]

    @property
    def value(self):
        return int.from_bytes(self.bytes, "little")

    @property
    def text(self):
        return self.bytes[1:1 + self.bytes[0]].decode()


class Program:
    """
    Steps for a 65816 to take. An argument is a number, a Cell's value, or the address of a
    counted string (str) or of some bytes. Each step must give the error and results it names.
    """

    def __init__(self):
        self.lines, self.data, self.checks, self.memory = [], bytearray(), [], b""
        self.id, self.x, self.y, self.d, self.s = cells = [self.cell(2) for _ in range(5)]
        for transfer, cell in zip(("", "txa", "tya", "tdc", "tsc"), cells):
            self.code(f"{transfer}\n sta f:{cell.address}")

    def code(self, source):
        self.lines.append(source)

    def cell(self, size, contents=b""):
        self.data += contents.ljust(size, b"\0")
        return Cell(self, DATA + len(self.data) - size, size)

    def routine(self, source):
        """The address of some position-independent code."""
        code = assemble(source)
        return self.cell(len(code), code).address

    def words(self, value, size):
        """Operands for LDA, low word first."""
        if isinstance(value, str):
            value = bytes([len(value)]) + value.encode("latin-1")
        if isinstance(value, bytes):
            value = self.cell(len(value), value).address
        if isinstance(value, Cell):
            return [f"f:{value.address + at}" if at < value.size else "#0"
                    for at in range(0, size, 2)]
        return [f"#{value >> 8 * at & 0xffff}" for at in range(0, size, 2)]

    def store(self, cell, value):
        for at, operand in enumerate(self.words(value, cell.size)):
            self.code(f"lda {operand}\n sta f:{cell.address + 2 * at}")

    def expect(self, what, cell, wanted):
        self.checks.append((what, cell, wanted))

    def outcome(self, what, error):
        code, carry = self.cell(2), self.cell(2)
        self.code(f"sta f:{code.address}\n lda #0\n rol\n sta f:{carry.address}")
        self.expect(f"{what}: error", code, error)
        self.expect(f"{what}: carry", carry, int(error != 0))

    def results(self, what, cells, gives):
        for index, wanted in gives.items() if isinstance(gives, dict) else enumerate(gives):
            self.expect(f"{what}: result {index}", cells[index], wanted)
        return cells

    def call(self, name, *arguments, error=0, gives=()):
        """Gives the fields of the parameter block."""
        number, layout = CALLS[name]
        fields = [self.cell(SIZES[letter]) for letter in layout]
        for field, argument in zip(fields, arguments):
            self.store(field, argument)
        self.code(f"jsl $E100A8\n .word {number}\n .dword {fields[0].address}")
        self.outcome(f"{name}{arguments}", error)
        return self.results(f"{name}{arguments}", fields, gives)

    def tool(self, name, *arguments, error=0, gives=(), entry=0xe10000):
        """Gives the results, or the only one."""
        number, inputs, outputs = TOOLS.get(name, name)
        cells = [self.cell(SIZES[letter]) for letter in outputs]
        self.code(" pha\n" * sum(cell.size // 2 for cell in cells))
        for letter, argument in zip(inputs, arguments, strict=True):
            for operand in reversed(self.words(argument, SIZES[letter])):
                self.code(f"lda {operand}\n pha")
        self.code(f"ldx #{number}\n jsl {entry}")
        self.outcome(f"{name}{arguments}", error)
        for cell in cells:
            for at in range(0, cell.size, 2):
                self.code(f"pla\n sta f:{cell.address + at}")
        self.results(f"{name}{arguments}", cells, gives)
        return cells[0] if len(cells) == 1 else cells

    def peek(self, address, size=4, gives=None):
        """A copy of some memory as it is now. With a handle, that is its block's address."""
        cell = self.cell(size)
        self.tool("BlockMove", address, cell.address, size)
        if gives is not None:
            self.expect("peek", cell, gives)
        return cell

    def jsl(self, address, a=0):
        """Calls a routine with A set, and gives A afterwards."""
        target, result = self.cell(4), self.cell(2)
        self.store(target, address)
        self.code(f"""phk
            per :+ - 1
            lda f:{target.address + 1}
            pha
            phb
            pla
            lda f:{target.address}
            dec
            pha
            lda {self.words(a, 2)[0]}
            rtl
            : sta f:{result.address}""")
        return result

    def segment(self, *records):
        balance = self.cell(2)
        self.code(f"tsc\n sta f:{balance.address}")
        self.expect("the stack pointer", balance, self.s)
        code = assemble("\n".join([f"DATA = {DATA}\nDATA_SIZE = {len(self.data)}",
                                   *self.lines, ENDING]))
        assert len(code) <= DATA & 0xffff
        return omf.segment(code.ljust(DATA & 0xffff, b"\0") + self.data, *records,
                           origin=BANK << 16)


class Case16(Case):
    """Each test has a volume /WORK, and a program to write."""

    def setUp(self):
        super().setUp()
        self.image, self.p = self.make_image(), Program()

    def add(self, image=None, **files):
        """Each file is (type, bytes). In its name, __ is a slash and _ a period."""
        for name, (kind, data) in files.items():
            path = Path("files", name.replace("__", "/").replace("_", ".") + f"#{kind:02x}0000")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            os.utime(path, (datetime.fromisoformat(NOW).timestamp(),) * 2)
        prodos("put", "--force", image or self.image, "files/.")
        run("rm", "-r", "files")

    def launch(self, program, *arguments, options=(), **keywords):
        return run("prodos-run", "--time", NOW, "--max-cycles=200000000", *options, program,
                   *arguments, **keywords)

    def start(self, source, kind=0xb3, **keywords):
        self.add(TEST=(kind, omf.load_file(absolute(source))))
        return self.launch(f"{self.image}:TEST", **keywords)

    def check(self, *segments, program=None, **keywords):
        """Runs self.p, before any other segments. Gives what it printed."""
        file = omf.load_file(self.p.segment(), *segments)
        if program:
            Path(program).write_bytes(file)
        else:
            self.add(TEST=(0xb3, file))
        done = self.launch(program or f"{self.image}:TEST", **keywords)
        if keywords.get("status"):
            return done.stderr
        return self.verify(done.stdout)

    def verify(self, output):
        printed, _, dump = output.rpartition("\n@")
        self.p.memory = bytes.fromhex(dump)
        for what, cell, wanted in self.p.checks:
            if isinstance(wanted, (str, bytes)):
                self.assertEqual(cell.text if isinstance(wanted, str) else cell.bytes, wanted, what)
            else:
                wanted = wanted.value if isinstance(wanted, Cell) else wanted % 256 ** cell.size
                self.assertEqual(hex(cell.value), hex(wanted), what)
        self.sound_volume(self.image)
        return printed
