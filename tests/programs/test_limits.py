"""The worst volumes that we can think of get an answer within the stated limits."""
import os
import resource
import struct
import subprocess
from pathlib import Path

from support import Case, noise

TOTAL = 65535
FIRST = 1000


def within_limits():
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def entry(storage, key, blocks=1, eof=0, name=b"A", kind=6):
    return struct.pack("<B15sBHHI13xH", storage << 4 | len(name), name, kind, key, blocks, eof, 2)


def index(blocks):
    blocks = [*blocks, *[0] * 256][:256]
    return bytes(block & 255 for block in blocks) + bytes(block >> 8 for block in blocks)


class Worst(Case):
    def setUp(self):
        super().setUp()
        if os.environ.get("PRODOS_SANITIZE", "none") != "none":
            self.skipTest("the limits do not apply under sanitizers")
        self.bytes = bytearray(self.make_image(size="32m").read_bytes())

    def store(self, block, data):
        self.bytes[block * 512:block * 512 + len(data)] = data

    def extend_root(self, entries, end=TOTAL):
        self.store(5, struct.pack("<HH", 4, FIRST))
        for block in range(FIRST, end):
            self.store(block, struct.pack("<HH", block - 1 if block > FIRST else 5,
                                          (block + 1) % end) + entries(block))

    def add_big_tree(self):
        """At block 100. Its 32768 data blocks are the top of the volume."""
        self.store(100, index(range(101, 229)))
        for n in range(128):
            self.store(101 + n, index(range(32767 + 256 * n, TOTAL)[:256]))

    def answers(self, *more):
        Path("disk.po").write_bytes(self.bytes)
        for command in ("prodos ls -R disk.po", "prodos undelete disk.po", "prodos mkdir disk.po N",
                        *more, "fsck.prodos -y disk.po"):
            with self.subTest(command):
                done = subprocess.run(command.split(), stdout=subprocess.DEVNULL,
                                      stderr=subprocess.PIPE, preexec_fn=within_limits)
                self.assertIn(done.returncode, (0, 1, 4))
                self.assertNotIn(b"out of memory", done.stderr)

    def test_every_entry_has_one_name_and_one_tree(self):
        self.add_big_tree()
        self.extend_root(lambda block: b"".join(
            entry(3, 100, 9, block * 13 + slot) for slot in range(13)))
        self.answers()

    def test_every_entry_is_a_deleted_tree(self):
        self.add_big_tree()
        self.extend_root(lambda block: entry(0, 100, 32897, 0xffffff) * 13, 32767)
        self.answers()

    def test_directories_nested_as_deep_as_they_can_be(self):
        self.bytes[1024 + 43:1024 + 82] = entry(13, 22, kind=15)
        for block in range(22, TOTAL):
            self.store(block, bytes(4) + entry(14, 0) + entry(13, block + 1, kind=15))
        self.answers("prodos get disk.po --to out", "prodos rm -r --force disk.po A")

    def test_noise(self):
        self.bytes[1024 + 43:] = noise(len(self.bytes) - 1024 - 43)
        rest = noise(507)
        self.extend_root(lambda block: rest[block % 400:] + rest[:block % 400], 30000)
        self.answers()
