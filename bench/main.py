# SPDX-License-Identifier: MIT
"""Measure libprodos beside a baseline for each job, and print a table in Markdown.

The exit status is 0 if every goal is met, 1 if one is missed and 2 for a wrong result.
"""
from __future__ import annotations

import argparse
import contextlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import files
import machine
import mounts
import scaling
from measure import Failure, Row, Unavailable

LINES: dict[str, Callable[[], Iterator[Row]]] = {
    "cpu": machine.cpu,
    "cpu16": machine.cpu16,
    "basic": machine.basic,
    "start": machine.start,
    "mount": mounts.mount,
    "put": files.put,
    "get": files.get,
    "inspect": files.inspect,
    "many": scaling.many,
    "wide": scaling.wide,
    "pieces": scaling.pieces,
    "fragmented": scaling.fragmented,
    "card": scaling.card,
    "memory": scaling.memory,
    "xargs": scaling.xargs,
}
PAGE = machine.HERE.parent / "docs/performance.md"
HEADING = ["| Line | Work | Median | Peak MB | Baseline | Ratio | Goal |", "|---" * 7 + "|"]
MOST_RESIDENT_MB = 64
ROOM_NEEDED = 1 << 30


def default_directory() -> str:
    """In memory if there is room, where the host is fastest and no disk adds noise."""
    if os.access("/dev/shm", os.W_OK) and shutil.disk_usage("/dev/shm").free > ROOM_NEEDED:
        return "/dev/shm"
    return tempfile.gettempdir()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("lines", nargs="*", metavar="LINE",
                        help="any of " + ", ".join(LINES) + "; by default all")
    parser.add_argument("--build", type=Path, default=machine.HERE.parent / "build-bench",
                        help="use the programs in this directory, and build nothing")
    parser.add_argument("--directory", default=default_directory(),
                        help="where to keep the files (default: %(default)s)")
    parser.add_argument("--update", action="store_true",
                        help="put the rows in docs/performance.md, in place of those lines' own")
    arguments = parser.parse_args()
    for name in set(arguments.lines) - set(LINES):
        parser.error(f"there is no line called {name}")
    if not (arguments.build / "prodos").is_file():
        parser.error(f"there are no programs in {arguments.build}")
    return arguments


def describe_machine(directory: str) -> str:
    model = Path("/proc/cpuinfo").read_text().partition("model name")[2].partition("\n")[0]
    return (f"Machine: {model.partition(': ')[2] or os.uname().machine}, "
            f"{len(os.sched_getaffinity(0))} cores, load average {os.getloadavg()[0]:.1f}; "
            f"files in `{directory}`.")


def show_time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def meets_goals(row: Row) -> bool:
    return row.meets_ratio() and row.ours.peak_kb < MOST_RESIDENT_MB * 1024


def format_row(line: str, row: Row) -> str:
    ratio = f"{row.ratio():,.0f}" if row.ratio() >= 100 else f"{row.ratio():.2f}"
    cells = [f"`{line}`", row.work, show_time(row.ours.seconds), f"{row.ours.peak_kb / 1024:.1f}",
             f"{row.against}, {show_time(row.baseline.seconds)}",
             f"{ratio} × {'speed' if row.is_speed else 'time'}",
             ("none" if row.goal is None else f"{'≥' if row.is_speed else '≤'} {row.goal:,g}")
             + ("" if meets_goals(row) else ", **missed**")]
    return f"| {' | '.join(cells)} |\n"


def update_page(line: str, rows: list[Row], setting: str) -> None:
    text = "".join(format_row(line, row) for row in rows)
    page = re.sub(rf"(^\| `{line}` \|.* × .*\n)+", lambda _: text, PAGE.read_text("utf-8"),
                  flags=re.M)
    PAGE.write_text(re.sub(r"^Machine: .*", lambda _: setting, page, flags=re.M), "utf-8")


def run_line(line: str, directory: str, updates: bool) -> int:
    rows = []
    with tempfile.TemporaryDirectory(dir=directory) as work, contextlib.chdir(work):
        try:
            for row in LINES[line]():
                print(format_row(line, row), end="", flush=True)
                rows.append(row)
        except Unavailable as reason:
            print(f"{line}: skipped, as {reason}", file=sys.stderr)
            return 0
        except Failure as failure:
            print(f"{line}: {failure}", file=sys.stderr)
            return 2
    if updates:
        update_page(line, rows, describe_machine(directory))
    return 0 if all(map(meets_goals, rows)) else 1


def main() -> int:
    arguments = parse_arguments()
    directory = os.path.abspath(arguments.directory)
    os.environ["PATH"] = os.pathsep.join(
        [str(arguments.build.resolve()), os.environ["PATH"], "/usr/sbin", "/sbin"])
    # Loading a locale would slow only the baselines.
    os.environ["LC_ALL"] = "C"
    print(describe_machine(directory), "", *HEADING, sep="\n", flush=True)
    return max(run_line(line, directory, arguments.update) for line in arguments.lines or LINES)


if __name__ == "__main__":
    sys.exit(main())
