#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Section 3 of the manual, made from the comments in the public headers.

api.py page HEADER OUT      write the page for one header
api.py links DIR HEADER...  give each function's name to its page, when installing
"""
import os
import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

DATE = "December 20, 2026"
LEFT_OUT = re.compile(r"^(#include|#ifndef|#endif|#define \w+_H$|PRODOS_\w+_DECLS|/\* SPDX).*\n",
                      re.M)
FUNCTION = re.compile(r"PRODOS_API\s+(.*?)\s*(prodos_\w+)\((.*)\);", re.S)
ITEM = re.compile(r"/\*.*?\*/|(?:#define(?:\\\n|[^\n])*\n)+|[^\s][^;{]*(?:\{.*?\n\})?;", re.S)


@dataclass
class Function:
    result: str
    name: str
    parameters: list[str]


def page_name(header: Path) -> str:
    return "libprodos" if header.stem == "prodos" else f"prodos-{header.stem}"


def parse_function(code: str) -> Function | None:
    match = FUNCTION.fullmatch(code)
    if not match:
        return None
    parameters = re.split(r", (?![^(]*\))", " ".join(match[3].split()))
    return Function(match[1], match[2], parameters)


def items(header: Path) -> list[str]:
    return ITEM.findall(LEFT_OUT.sub("", header.read_text()))


def functions(header: Path) -> list[Function]:
    return [function for function in map(parse_function, items(header)) if function]


def escape(text: str) -> str:
    return re.sub(r"^(?=[.'])", r"\\&", text.replace("\\", "\\e"), flags=re.M)


def prose(text: str) -> Iterator[str]:
    """Kernel-doc's marks become macros, and each sentence starts a line."""
    marks = r"((?<!\S)[(]?(?:@[\w>.-]*\w|\*@\w+|&[\w.]*\w|\w+\(\)|[\w.-]+\(\d\))[.,;:)]*)(?!\S)"
    for index, part in enumerate(re.split(marks, " ".join(text.split()))):
        if index % 2 == 0:
            for sentence in re.split(r"(?<=[.?]) (?=[A-Z0-9\"])", part.strip()):
                yield from map(escape, textwrap.wrap(sentence, 76, break_on_hyphens=False))
            continue
        match = re.fullmatch(r"([(]?)(.*?(?:\w|\(\d?\)))([.,;:)]*)", part)
        assert match
        before, word, after = match.groups()
        if word.endswith("()"):
            macro = f"Fn {word[:-2]}"
        elif word.endswith(")"):
            macro = f"Xr {word[:-3]} {word[-2]}"
        else:
            macro = f"Vt {word[1:]}" if word[0] == "&" else f"Fa {word.replace('@', '')}"
        name, arguments = macro.split(" ", 1)
        yield " ".join(filter(None, [f".{name}", before, arguments, *after]))


def paragraphs(comment: str) -> list[str]:
    lines = [re.sub(r"^\s*(/\*+|\*(?!/)) ?|\s*\*/$", "", line) for line in comment.splitlines()]
    return re.split(r"\n\s*\n|\n(?=@\w+:)", "\n".join(lines).strip())


def describe(comment: str) -> Iterator[str]:
    for paragraph in paragraphs(comment):
        yield ".Pp"
        yield from prose(paragraph)


def describe_function(function: Function, comment: str) -> Iterator[str]:
    title = f"{function.name}() - "
    if title not in comment:
        raise SystemExit(f"{function.name} has no comment that starts '{title}'")
    yield f".Ss {function.name}"
    yield from list(describe(comment.replace(title, "", 1)))[1:]


def description(parts: list[str]) -> Iterator[str]:
    """A function takes the comment above it. Anything else is shown as it is."""
    for before, item, after in zip(["", *parts], parts, [*parts[1:], ""]):
        function = parse_function(item)
        if function:
            yield from describe_function(function, before)
        elif not item.startswith("/*"):
            if not re.fullmatch(r"struct \w+;", item):
                yield from [".Bd -literal", escape(item.strip().expandtabs(4)), ".Ed"]
        elif not parse_function(after):
            yield from describe(item)


def page(header: Path) -> Iterator[str]:
    introduction, *parts = items(header)
    summary = " ".join(paragraphs(introduction)[0].split()).rstrip(".")
    yield from [f".Dd {DATE}", f".Dt {page_name(header).upper()} 3", ".Os", ".Sh NAME"]
    names = [page_name(header)] + [function.name for function in functions(header)]
    yield from (f".Nm {name}{' ,' * (name != names[-1])}" for name in names)
    yield from [f".Nd {summary}", ".Sh SYNOPSIS", f".In prodos/{header.name}"]
    for function in functions(header):
        yield from [f".Ft {function.result}", f".Fo {function.name}"]
        yield from (f'.Fa "{parameter}"' for parameter in function.parameters)
        yield ".Fc"
    yield ".Sh DESCRIPTION"
    body = [*describe(introduction), *description(parts)][1:]
    yield from (line for line, following in zip(body, [*body[1:], ""])
                if line != ".Pp" or not following.startswith((".Bd", ".Ss")))
    if header.stem != "prodos":
        yield from [".Sh SEE ALSO", ".Xr libprodos 3"]


def install_links(directory: str, headers: list[Path]) -> None:
    section = Path(os.environ["MESON_INSTALL_DESTDIR_PREFIX"], directory)
    if os.path.isabs(directory):
        section = Path(os.environ.get("DESTDIR", "") + directory)
    for header in headers:
        for function in functions(header):
            (section / f"{function.name}.3").write_text(f".so man3/{page_name(header)}.3\n")


def main(action: str, *arguments: str) -> None:
    if action == "page":
        Path(arguments[1]).write_text("\n".join(page(Path(arguments[0]))) + "\n")
    else:
        install_links(arguments[0], [Path(argument) for argument in arguments[1:]])


if __name__ == "__main__":
    main(*sys.argv[1:])
