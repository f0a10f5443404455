"""Containers built from their published layouts, with no code of the library's."""
import binascii
import itertools
import struct
import zlib


def dos_order(image):
    """Its own inverse."""
    return b"".join(image[track + 256 * sector:][:256] for track in range(0, len(image), 4096)
                    for sector in (0, *range(14, 0, -1), 15))


def two_img(data, kind=1, flags=0, comment=b"", extra=b"", length=None):
    end = 64 + len(data)
    return struct.pack("<4s4sHH9I16x", b"2IMG", b"TEST", 64, 1, kind, flags, len(data) // 512, 64,
                       len(data) if length is None else length, comment and end or 0,
                       len(comment), extra and end + len(comment) or 0, len(extra)
                       ) + data + comment + extra


def two_img_parts(image):
    """The data, the comment and the creator's data."""
    return [image[offset:offset + size] for offset, size in struct.iter_unpack("<II", image[24:48])]


def diskcopy_sum(data):
    total = 0
    for word, in struct.iter_unpack(">H", data):
        total = (total + word) & 0xffffffff
        total = total >> 1 | (total & 1) << 31
    return total


def diskcopy(data, tags=b""):
    return struct.pack(">64p4IBBH", b"My disk", len(data), len(tags), diskcopy_sum(data),
                       diskcopy_sum(tags[12:]), 1, 0x24, 0x100) + data + tags


def woz_sealed(image):
    return bytes(image[:8]) + struct.pack("<I", zlib.crc32(image[12:])) + bytes(image[12:])


def woz2_track(image, index):
    """Where a track's bits start, and how many there are."""
    block, _, bits = struct.unpack_from("<HHI", image, 256 + 8 * index)
    return block * 512, bits


def with_flux_track(woz, track):
    """Records one track of a 5.25-inch WOZ 2 as flux, with some jitter."""
    image = bytearray(woz)
    start, count = woz2_track(image, track)
    bits = "".join(f"{byte:08b}" for byte in image[start:start + count // 8 + 1])[:count]
    flux = bytes(31 * (len(zeros) + 1) + i % 3 for i, zeros in enumerate(bits.split("1")[:-1]))
    blocks = -(-len(flux) // 512)
    struct.pack_into("<HHI", image, 256 + 8 * track, len(image) // 512, blocks, len(flux))
    image += flux.ljust(blocks * 512, b"\0")
    struct.pack_into("<I", image, 252, len(image) - 256)
    image[20], image[88:248] = 3, image[88:248].replace(bytes([track]), b"\xff")
    struct.pack_into("<HH", image, 20 + 46, len(image) // 512, blocks)
    flux_map = (b"\xff" * 4 * track + bytes([track])).ljust(160, b"\xff")
    return woz_sealed(image + b"FLUX\xa0\0\0\0" + flux_map)


def lay_out(head, volumes, starts):
    image = bytearray(head)
    for volume, start in zip(volumes, starts):
        image += bytes(start * 512 - len(image)) + volume
    return bytes(image)


def extents(volumes):
    sizes = [len(volume) // 512 for volume in volumes]
    return list(itertools.accumulate(sizes[:-1], initial=64)), sizes


def apple_partition_map(volumes, kinds):
    starts, sizes = extents(volumes)
    entries = [*zip(starts, sizes, kinds), (1, 63, b"Apple_partition_map")]
    head = b"ER\2\0".ljust(512, b"\0") + b"".join(
        struct.pack(">4sIII32s32s432x", b"PM", len(entries), start, size, b"name", kind)
        for start, size, kind in entries)
    return lay_out(head, volumes, starts)


def microdrive(volumes):
    """One partition in the first group, and the rest in the second."""
    starts, sizes = extents(volumes)
    head = bytearray(b"\xca\xcc".ljust(512, b"\0"))
    head[0x0c:0x0e] = 1, len(volumes) - 1
    for place, start, size in zip([0x20, *range(0x80, 0xa0, 4)], starts, sizes):
        struct.pack_into("<I", head, place, start)
        struct.pack_into("<I", head, place + 0x20, size | 0x55000000)
    return lay_out(head, volumes, starts)


def focusdrive(volumes):
    starts, sizes = extents(volumes)
    head = struct.pack("<15sB16x", b"Parsons Engin.", len(volumes))
    return lay_out(head + b"".join(struct.pack("<II8x", *extent) for extent in zip(starts, sizes)),
                   volumes, starts)


def cffa(volumes):
    return lay_out(b"", volumes, itertools.count(0, 0x10000))


def run_length(chunk):
    out = bytearray()
    for byte, group in itertools.groupby(chunk):
        left = len(list(group))
        while left:
            count = min(left, 256)
            out += bytes([0xdb, byte, count - 1] if count > 3 or byte == 0xdb else [byte] * count)
            left -= count
    return bytes(out) if len(out) < 4096 else chunk


class Lzw:
    """Its table lasts from chunk to chunk, as in LZW/2."""

    def __init__(self):
        self.clear()

    def clear(self):
        self.codes = {bytes([byte]): byte for byte in range(256)}
        self.next_code, self.previous = 0x101, None

    def emit(self, code):
        self.bits |= code << self.count
        self.count += min(12, (self.next_code + 1).bit_length())

    def encode(self, data):
        self.bits = self.count = at = 0
        while at < len(data):
            if self.next_code > 0xffd:
                self.emit(0x100)
                self.clear()
            if self.previous:
                self.codes.setdefault(self.previous + data[at:at + 1], self.next_code)
            end = at + 1
            while end < len(data) and data[at:end + 1] in self.codes:
                end += 1
            self.emit(self.codes[data[at:end]])
            self.next_code += bool(self.previous)
            self.previous, at = data[at:end], end
        return self.bits.to_bytes((self.count + 7) // 8, "little")


def lzw(data, version):
    out = struct.pack("<H", binascii.crc_hqx(data, 0)) * (version == 1) + b"\xfe\xdb"
    coder = Lzw()
    for at in range(0, len(data), 4096):
        runs = run_length(data[at:at + 4096])
        coded = coder.encode(runs)
        helps = len(coded) < len(runs)
        if version == 1:
            out += struct.pack("<H?", len(runs), helps)
        elif helps:
            out += struct.pack("<HH", len(runs) | 0x8000, len(coded) + 4)
        else:
            out += struct.pack("<H", len(runs))
        out += coded if helps else runs
        if version == 1 or not helps:
            coder.clear()
    return out


def shrinkit(disk, version, kind=1, blocks=None):
    """Version 0 is stored. Kind 0 makes it a file and not a disk."""
    stored = lzw(disk, version) if version else disk
    record = struct.pack("<4s2xHHI12xIH24xH", b"N\xf5F\xd8", 58, 3, 1,
                         blocks or len(disk) // 512, 512, 4) + b"DISK"
    thread = struct.pack("<4HII", 2, version and version + 1, kind,
                         binascii.crc_hqx(disk, 0xffff), 0, len(stored))
    return struct.pack("<6s2xI36x", b"N\xf5F\xe9l\xe5", 1) + record + thread + stored


def binary2(data):
    return struct.pack("<3s15xB109x", b"\x0aGL", 2) + data


def apple_single(data, file_type, aux_type):
    """As cc65's linker writes it."""
    return struct.pack(">II16xH6IHHI", 0x51600, 0x20000, 2, 1, 58, len(data), 11, 50, 8,
                       0xc3, file_type, aux_type) + data
