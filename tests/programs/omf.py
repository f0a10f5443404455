"""Builds load files from the published layout, and relocates them without the library."""
import struct

CODE, DATA, JUMP_TABLE, PATHNAMES, INIT, STACK = 0x00, 0x01, 0x02, 0x04, 0x10, 0x12
BANK_RELATIVE, SKIP, RELOAD, ABSOLUTE_BANK = 0x0100, 0x0200, 0x0400, 0x0800
NOT_SPECIAL, MOVABLE, DYNAMIC = 0x1000, 0x2000, 0x8000


def lconst(data):
    return struct.pack("<BI", 0xf2, len(data)) + data


def ds(size):
    return struct.pack("<BI", 0xf1, size)


def reloc(offset, value, size=3, shift=0, short=False):
    return struct.pack("<BBbHH" if short else "<BBbII", 0xf5 if short else 0xe2,
                       size, shift, offset, value)


def interseg(offset, number, value, size=3, shift=0, file=1, short=False):
    if short:
        return struct.pack("<BBbHBH", 0xf6, size, shift, offset, number, value)
    return struct.pack("<BBbIHHI", 0xe3, size, shift, offset, file, number, value)


def super_record(kind, *offsets):
    body, page = bytes([kind]), 0
    for wanted in sorted({offset >> 8 for offset in offsets}):
        lows = bytes(offset & 0xff for offset in offsets if offset >> 8 == wanted)
        body += (bytes([0x80 + wanted - page]) if wanted > page else b"")
        body += bytes([len(lows) - 1]) + lows
        page = wanted + 1
    return struct.pack("<BI", 0xf7, len(body)) + body


def segment(data, *records, **header):
    """Some bytes, and the records after them. load_file() gives it its number."""
    return {"records": lconst(data) + b"".join(records), "length": len(data)} | header


def encode(records, length, number, version=2, kind=CODE, name="", origin=0, align=0,
           bank_size=0x10000, entry=0, number_length=4, byte_order=0, label_length=0):
    label = name.encode("latin-1")
    names = b" " * 10 + (label.ljust(label_length) if label_length else bytes([len(label)]) + label)
    size = 44 + len(names) + len(records) + 1
    old_kind = (0x11 if kind & ABSOLUTE_BANK else kind & 0x1f) | kind >> 8 & 0xe0
    whole = struct.pack("<IIIBBBBIHHIIBBHIHH", -(-size // 512) if version == 1 else size, 0, length,
                        old_kind if version == 1 else 0, label_length, number_length, version,
                        bank_size, 0 if version == 1 else kind, 0, origin, align, byte_order, 0,
                        number, entry, 44, 44 + len(names)) + names + records + b"\0"
    return whole + bytes(-size % 512 if version == 1 else 0)


def load_file(*segments, version=2):
    return b"".join(encode(**{"number": number, "version": version} | fields)
                    for number, fields in enumerate(segments, 1))


def jump_table(*entries, header=8):
    """Each entry is a file, a segment and an offset."""
    return segment(bytes(header) + b"".join(struct.pack("<HHHIB3x", 0, *entry, 0x22)
                                            for entry in entries) + bytes(4), kind=JUMP_TABLE)


def jump_entry(index, header=8):
    """The offset in a jump table that a JSL goes to."""
    return header + 14 * index + 10


def pathnames(*entries):
    """Each entry is a file number, the bytes of a date, and a path."""
    return segment(b"".join(struct.pack("<H", number) + date + bytes([len(path)]) + path.encode()
                            for number, date, path in entries) + bytes(2), kind=PATHNAMES)


def split(file):
    """The (kind, length, records) of each segment, with the kind in version 2's terms."""
    segments = []
    while any(file):
        size, _, length, old_kind, version, kind, body = struct.unpack_from("<IIIB2xB4xH20xH", file)
        if version == 1:
            size, kind = 512 * size, old_kind & 0x1f | old_kind >> 5 << 13
        segments.append((kind, length, file[body:size]))
        file = file[size:]
    return segments


def super_patches(body, image, own):
    kind, at, page = body[0], 1, 0
    while at < len(body):
        count = 0 if body[at] > 0x7f else body[at] + 1
        for offset in (page << 8 | low for low in body[at + 1:at + 1 + count]):
            value = image[offset] | image[offset + 1] << 8
            if kind < 2:
                yield 2 + kind, 0, offset, own, value
            elif kind < 14:
                yield 3, 0, offset, image[offset + 2], value
            else:
                yield 2, -16 if kind > 25 else 0, offset, (kind - 14) % 12 + 1, value
        page += 1 if count else body[at] - 0x80
        at += 1 + count


def relocated(file, number, addresses):
    """A segment's bytes, given the address of each segment by its number."""
    _, length, records = split(file)[number - 1]
    layouts = {0xe2: "<BbII", 0xf5: "<BbHH", 0xe3: "<BbI2xHI", 0xf6: "<BbHBH"}
    image, patches, at = bytearray(), [], 0
    while code := records[at]:
        at += 1
        if code in layouts:
            *fields, value = struct.unpack_from(layouts[code], records, at)
            patches.append((*fields, value) if len(fields) == 4 else (*fields, number, value))
            at += struct.calcsize(layouts[code])
            continue
        size = int.from_bytes(records[at:at + 4], "little")
        body = bytes(size) if code == 0xf1 else records[at + 4:at + 4 + size]
        at += 4 if code == 0xf1 else 4 + size
        if code == 0xf7:
            patches += super_patches(body, image, number)
        else:
            image += body
    image += bytes(length - len(image))
    for size, shift, offset, target, value in patches:
        value = (addresses[target] + value) & 0xffffffff
        value = value << shift if shift > 0 else value >> -shift
        image[offset:offset + size] = value.to_bytes(8, "little")[:size]
    return bytes(image)
