"""Load files for the omf fuzzer: every record and table, and code that makes every call."""
import omf
from support16 import CALLS, TOOLS, Program, assemble


def tables(version):
    records = [omf.ds(2), omf.reloc(5, 1), omf.reloc(5, 1, short=True), omf.interseg(5, 4, 0),
               omf.interseg(5, 1, 0, short=True), omf.interseg(5, 4, 0, file=2),
               *(omf.super_record(kind, 8) for kind in (0, 1, 2, 14, 26))]
    return omf.load_file(
        omf.segment(b"\x22\0\0\0\x6b\0\0\0\0\0\1", omf.interseg(1, 2, omf.jump_entry(0)), *records,
                    length=20),
        omf.jump_table((2, 4, 0), (1, 4, 0)), omf.pathnames((2, bytes(4), "1/A")),
        omf.segment(b"\x6b", kind=omf.DYNAMIC, name="D"), omf.segment(b"\x6b", kind=omf.INIT),
        omf.segment(b"", kind=omf.STACK, length=0x200), version=version)


def calling(steps):
    """Arguments are taken from a few that mean something."""
    program = Program()
    handle = program.tool("NewHandle", 100, program.id, 0x100, 0)
    for name in steps:
        if name in CALLS:
            program.call(name, *("A" if size == "l" else 1 for size in CALLS[name][1]))
        else:
            long = "A" if TOOLS[name][0] & 0xff != 2 else handle
            program.tool(name, *(long if size == "l" else 1 for size in TOOLS[name][1]))
    code = assemble("\n".join(program.lines) + "\n rtl")
    return omf.load_file(omf.segment(code), omf.segment(bytes(program.data), origin=0x106000))


def seeds():
    names = [*CALLS, *TOOLS]
    return [tables(1), tables(2), *(calling(names[at:at + 6]) for at in range(0, len(names), 6))]
