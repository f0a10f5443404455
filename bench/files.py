# SPDX-License-Identifier: MIT
"""The tools, beside the host's own."""
from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass

import trees
from measure import Row, Stopwatch, expect, interleave


@dataclass
class Tools:
    """Each tool's job on a tree, which is kept in the directory NAME and in NAME.po."""

    tree: trees.Tree
    name: str

    def __post_init__(self) -> None:
        self.image = f"{self.name}.po"
        trees.make_volume(self.tree, self.name)

    def put(self, watch: Stopwatch) -> None:
        trees.new_volume("new.po")
        watch.run("prodos", "put", "new.po", f"{self.name}/.", "--to", "TREE")
        trees.expect_volume(self.tree, "new.po")

    def get(self, watch: Stopwatch) -> None:
        watch.run("prodos", "get", "--attrs=none", self.image, "--to", "copy")
        trees.expect_tree_and_remove(self.tree, "copy/TREE")

    def ls(self, watch: Stopwatch) -> None:
        rows = [line.split() for line in
                watch.run("prodos", "ls", "-R", self.image).decode().splitlines()]
        expect({row[0]: int(row[7]) for row in rows if row[1:2] == ["BIN"]} ==
               {os.path.basename(path): len(data) for path, data in self.tree.items()},
               "the names and sizes listed")

    def fsck(self, watch: Stopwatch) -> None:
        directories = {os.path.dirname(path) for path in self.tree}
        count = len(self.tree) + len(directories) + 1
        expect(watch.run("fsck.prodos", "-n", self.image).startswith(b"%d files" % count),
               "the count of files checked")

    def host_copy(self, watch: Stopwatch) -> None:
        watch.run("cp", "-r", self.name, "host")
        trees.expect_tree_and_remove(self.tree, "host")

    def host_cat(self, watch: Stopwatch) -> None:
        watch.run("cat", self.image, keeps_output=False)


def put() -> Iterator[Row]:
    tools = Tools(trees.usual_tree(), "usual")
    ours, host = interleave([tools.put, tools.host_copy], 15)
    yield Row("prodos put", ours, "cp -r", host, 1.5)


def get() -> Iterator[Row]:
    tools = Tools(trees.usual_tree(), "usual")
    ours, host = interleave([tools.get, tools.host_copy], 15)
    yield Row("prodos get --attrs=none", ours, "cp -r", host, 1.3)


def inspect() -> Iterator[Row]:
    tools = Tools(trees.usual_tree(), "usual")
    ls, fsck, host = interleave([tools.ls, tools.fsck, tools.host_cat], 101)
    yield Row("prodos ls -R", ls, "cat of the image", host, 1.5)
    yield Row("fsck.prodos -n", fsck, "cat of the image", host, 1.5)
