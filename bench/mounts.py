# SPDX-License-Identifier: MIT
"""The mount, beside fuse2fs. Every run has a fresh mount, so the kernel has nothing cached."""
from __future__ import annotations

import contextlib
import os
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import trees
from measure import Failure, Row, Stopwatch, Unavailable, call, expect, interleave, program

PRODOS = ("mount.prodos", "--foreground")
EXT2 = ("fuse2fs", "-f", "-o", "fakeroot")


@contextlib.contextmanager
def mounted(driver: tuple[str, ...], image: str, watch: Stopwatch) -> Iterator[None]:
    """On mnt. The peak that counts is then the driver's."""
    if not os.access("/dev/fuse", os.R_OK | os.W_OK):
        raise Unavailable("/dev/fuse cannot be used")
    os.makedirs("mnt", exist_ok=True)
    with subprocess.Popen([program(driver[0]), image, "mnt", *driver[1:]],
                          stdout=subprocess.DEVNULL) as daemon:
        while not os.path.ismount("mnt"):
            if daemon.poll() is not None:
                raise Failure(f"{driver[0]} did not mount {image}")
            time.sleep(0.002)
        try:
            yield
            status = Path(f"/proc/{daemon.pid}/status").read_text()
            watch.peak_kb = int(status.split("VmHWM:")[1].split()[0])
        finally:
            call("fusermount3", "-uz", "mnt")


@dataclass
class Mount:
    """Each job on a tree that is in the directory NAME. The others need copy_in() first."""

    tree: trees.Tree
    name: str
    driver: tuple[str, ...]

    def __post_init__(self) -> None:
        self.image = self.name + (".po" if self.driver == PRODOS else ".ext2")

    def copy_in(self, watch: Stopwatch) -> None:
        if self.driver == PRODOS:
            trees.new_volume(self.image)
        else:
            Path(self.image).unlink(missing_ok=True)
            call("mke2fs", "-q", "-t", "ext2", "-m", "0", "-N", "4096", self.image, "32m")
        with mounted(self.driver, self.image, watch):
            watch.run("cp", "-r", self.name, "mnt/TREE")
        if self.driver == PRODOS:
            trees.expect_volume(self.tree, self.image)
        else:
            call("e2fsck", "-fn", self.image)

    def read(self, watch: Stopwatch) -> None:
        paths = sorted(self.tree)
        with mounted(self.driver, self.image, watch):
            output = watch.run("cat", *(f"mnt/TREE/{path}" for path in paths))
        expect(output == b"".join(self.tree[path] for path in paths), "the bytes read")

    def find(self, watch: Stopwatch) -> None:
        with mounted(self.driver, self.image, watch):
            lines = watch.run("find", "mnt/TREE", "-ls").decode().splitlines()
        expect({row[-1]: int(row[6]) for row in map(str.split, lines) if row[2][0] == "-"} ==
               {f"mnt/TREE/{path}": len(data) for path, data in self.tree.items()},
               "the names and sizes found")


def mount() -> Iterator[Row]:
    tree = trees.usual_tree()
    trees.write_tree(tree, "usual")
    ours, peer = Mount(tree, "usual", PRODOS), Mount(tree, "usual", EXT2)
    for work, sides in [("cp -r in", [ours.copy_in, peer.copy_in]),
                        ("read all", [ours.read, peer.read]),
                        ("find -ls", [ours.find, peer.find])]:
        figures = interleave(sides, 7)
        yield Row(f"mount: {work}", figures[0], "fuse2fs", figures[1], 1)
