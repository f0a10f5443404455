# SPDX-License-Identifier: MIT
"""The files that are copied, and the volumes that hold them."""
from __future__ import annotations

import os
import random
import shutil
from pathlib import Path

from measure import call, expect

# Each file's path and contents.
Tree = dict[str, bytes]

# So that a file's time is seldom that of the one before.
FIRST_TIME, LAST_TIME = 500_000_000, 1_700_000_000


def random_tree(files: int, directories: int, total_bytes: int) -> Tree:
    """Files of log-normal size, the same on every run."""
    chance = random.Random(files)
    weights = [chance.lognormvariate(0, 1.2) for _ in range(files)]
    scale = total_bytes / sum(weights)
    return {f"DIR{number % directories}/FILE{number}": chance.randbytes(round(weight * scale))
            for number, weight in enumerate(weights)}


def usual_tree() -> Tree:
    return random_tree(2000, 40, 24_000_000)


def write_tree(tree: Tree, top: str) -> None:
    chance = random.Random(0)
    for name, data in tree.items():
        path = Path(top, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        os.utime(path, (0, chance.randrange(FIRST_TIME, LAST_TIME)))


def read_tree(top: str) -> Tree:
    return {f"{directory}/{name}"[len(top) + 1:]: Path(directory, name).read_bytes()
            for directory, _, names in os.walk(top) for name in names}


def expect_tree_and_remove(tree: Tree, top: str) -> None:
    expect(read_tree(top) == tree, f"the files under {top}")
    shutil.rmtree(top)


def new_volume(image: str, size: str = "32m") -> None:
    Path(image).unlink(missing_ok=True)
    call("mkfs.prodos", "-n", "BENCH", image, size)


def make_volume(tree: Tree, name: str) -> None:
    """Leaves the tree in the directory NAME, and as TREE in NAME.po."""
    write_tree(tree, name)
    new_volume(f"{name}.po")
    call("prodos", "put", f"{name}.po", f"{name}/.", "--to", "TREE")


def expect_volume(tree: Tree, image: str, *options: str) -> None:
    """That it is sound, and that its TREE is this one."""
    call("fsck.prodos", "-n", *options, image)
    call("prodos", "get", "--attrs=none", *options, image, "TREE", "--to", "check")
    expect_tree_and_remove(tree, "check/TREE")
