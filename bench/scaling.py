# SPDX-License-Identifier: MIT
"""Jobs at ten times the usual size, beside the same jobs at a tenth of that."""
from __future__ import annotations

import os
import random
import shutil
import struct
import time
from collections.abc import Iterator
from pathlib import Path

import trees
from files import Tools
from measure import Row, Side, Stopwatch, Unavailable, call, expect, interleave
from mounts import PRODOS, Mount, mounted

# Ten times the work, and a quarter more for outgrowing the processor's caches.
LINEAR = 12.5
BLOCK = 512
LARGEST_FILE = 0xffffff


def growth(work: str, large: Side, against: str, small: Side, runs: int = 3) -> Row:
    ours, baseline = interleave([large, small], runs)
    return Row(work, ours, against, baseline, LINEAR)


def every_job(size: str, large: trees.Tree, small: trees.Tree) -> Iterator[Row]:
    against = f"{len(small):,} files"
    big, little = Tools(large, "large"), Tools(small, "small")
    yield growth(f"{size}: put", big.put, against, little.put)
    yield growth(f"{size}: get", big.get, against, little.get)
    yield growth(f"{size}: ls -R", big.ls, against, little.ls, 9)
    yield growth(f"{size}: fsck", big.fsck, against, little.fsck, 9)
    wide, narrow = Mount(large, "large", PRODOS), Mount(small, "small", PRODOS)
    yield growth(f"{size}: mount, cp -r in", wide.copy_in, against, narrow.copy_in)
    yield growth(f"{size}: mount, find -ls", wide.find, against, narrow.find)


def many() -> Iterator[Row]:
    return every_job("20,000 files", trees.random_tree(20_000, 400, 16_000_000),
                     trees.random_tree(2000, 40, 1_600_000))


def wide() -> Iterator[Row]:
    return every_job("10,000 in a directory", trees.random_tree(10_000, 1, 8_000_000),
                     trees.random_tree(1000, 1, 800_000))


def writing_in_pieces(size: int) -> Side:
    chance = random.Random(size)
    data = chance.randbytes(size)
    starts = [0, *sorted(chance.sample(range(1, size), size // 700))]
    spans = list(zip(starts, [*starts[1:], size]))
    chance.shuffle(spans)

    def side(watch: Stopwatch) -> None:
        trees.new_volume("pieces.po")
        with mounted(PRODOS, "pieces.po", watch):
            os.mkdir("mnt/TREE")
            start = time.perf_counter()
            with open("mnt/TREE/FILE", "wb", buffering=0) as file:
                for first, end in spans:
                    os.pwrite(file.fileno(), data[first:end], first)
            watch.seconds += time.perf_counter() - start
        trees.expect_volume({"FILE": data}, "pieces.po")

    return side


def pieces() -> Iterator[Row]:
    yield growth("16 MB in random pieces, mounted", writing_in_pieces(LARGEST_FILE),
                 "1.6 MB", writing_in_pieces(LARGEST_FILE // 10))


def filling_the_gaps(name: str, blocks: int) -> Side:
    """Half of a volume is free, a block at a time. Files then fill 98% of that."""
    count = blocks * 92 // 100
    for number in range(count):
        path = Path(name, f"DIR{number // 1000}", f"F{number:05}{'XY'[number % 2]}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"filler")
    trees.new_volume(f"{name}.po", str(blocks))
    call("prodos", "put", f"{name}.po", name)
    call("prodos", "rm", f"{name}.po", f"{name}/*/*X")
    shutil.rmtree(name)
    tree = trees.random_tree(blocks // 100, 1, count // 2 * BLOCK * 94 // 100)
    trees.write_tree(tree, name)

    def side(watch: Stopwatch) -> None:
        shutil.copy(f"{name}.po", "full.po")
        watch.run("prodos", "put", "full.po", f"{name}/.", "--to", "TREE")
        watch.run("fsck.prodos", "-n", "full.po")
        watch.run("prodos", "get", "--attrs=none", "full.po", "TREE", "--to", "copy")
        trees.expect_tree_and_remove(tree, "copy/TREE")

    return side


def fragmented() -> Iterator[Row]:
    yield growth("Fragmented 32 MB: put, fsck, get", filling_the_gaps("large", 65535),
                 "3.2 MB", filling_the_gaps("small", 6553), 5)


def make_card(name: str, count: int, tree_image: str) -> None:
    """An Apple Partition Map of empty volumes, and then the one in use."""
    step, first = 0x10000, 0x80
    trees.new_volume("empty.po")
    empty = Path("empty.po").read_bytes().rstrip(b"\0")
    with open(name, "wb") as card:
        card.write(b"ER\2\0".ljust(BLOCK, b"\0"))
        for number in range(count):
            card.write(struct.pack(">4sIII32s32s432x", b"PM", count, first + number * step,
                                   step, b"bench", b"Apple_PRODOS"))
        for number in range(count):
            card.seek((first + number * step) * BLOCK)
            card.write(empty if number < count - 1 else Path(tree_image).read_bytes())
        card.truncate((first + count * step) * BLOCK)


def card() -> Iterator[Row]:
    tree = trees.usual_tree()
    trees.make_volume(tree, "usual")

    def using(name: str, count: int) -> Side:
        make_card(name, count, "usual.po")

        def side(watch: Stopwatch) -> None:
            watch.run("prodos", "get", "--attrs=none", f"--partition={count}", name,
                      "--to", "copy")
            trees.expect_tree_and_remove(tree, "copy/TREE")

        return side

    large, small = interleave([using("large.hdv", 64), using("small.hdv", 6)], 11)
    expect(large.bytes_read <= os.path.getsize("usual.po"), "more was read than one partition")
    yield Row(f"2 GB card: get, reading {large.bytes_read / 1e6:.0f} MB", large,
              "200 MB card", small, 1.25)


def memory() -> Iterator[Row]:
    """The largest file there can be, with two forks, in and out by each convention."""
    def round_trip(size: int, convention: str) -> Side:
        forks = {"FILE#060000": random.Random(1).randbytes(size),
                 "FILE#060000r": random.Random(2).randbytes(size)}

        def side(watch: Stopwatch) -> None:
            trees.write_tree(forks, "forks")
            for image in "first.po", "second.po":
                trees.new_volume(image)
            watch.run("prodos", "put", "first.po", "forks/.")
            watch.run("prodos", "get", f"--attrs={convention}", "first.po", "--to", "out")
            watch.run("prodos", "put", "second.po", "out/.")
            watch.run("prodos", "convert", "--force", "second.po", "third.2mg")
            watch.run("prodos", "resize", "third.2mg", "65534")
            watch.run("prodos", "get", "--attrs=naps", "third.2mg", "--to", "copy")
            trees.expect_tree_and_remove(forks, "copy")
            shutil.rmtree("out")

        return side

    for convention in "appledouble", "applesingle":
        yield growth(f"Two 16 MB forks by {convention}", round_trip(16_600_000, convention),
                     "1.6 MB forks", round_trip(1_660_000, convention))


def xargs() -> Iterator[Row]:
    cores = len(os.sched_getaffinity(0))
    if cores < 2:
        raise Unavailable("there is only one core")
    tree = trees.random_tree(10, 1, 100_000)
    trees.write_tree(tree, "floppy")
    trees.new_volume("floppy.po", "140k")
    call("prodos", "put", "floppy.po", "floppy/.")
    images = [shutil.copy("floppy.po", f"disk{number}.po") for number in range(1000)]
    Path("images").write_text("\0".join(images))

    def extracting(jobs: int, *command: str) -> Side:
        def side(watch: Stopwatch) -> None:
            os.mkdir("out")
            watch.run("xargs", "-0", f"-P{jobs}", *command, stdin="images")
            trees.expect_tree_and_remove({f"{image}/{path}": data for image in images
                                          for path, data in tree.items()}, "out")

        return side

    def speed_up(work: str, command: str, runs: int, goal: float | None = None) -> Row:
        ours, alone = interleave([extracting(jobs, *command.split()) for jobs in (cores, 1)], runs)
        return Row(f"1,000 images, -P{cores}: {work}", ours, "-P1", alone, goal, is_speed=True)

    yield speed_up("get --each", "-n100 prodos get --each --to out", 15, 0.8 * cores)
    yield speed_up("a run of get for each", "-I{} prodos get {} --to out/{}", 3)
    # The host's own tool shows how far starting processes can scale at all.
    yield speed_up("a run of cp -r for each", "-I{} cp -r floppy out/{}", 3)
