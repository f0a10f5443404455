# SPDX-License-Identifier: MIT
"""Timing two commands in turn, and what came of it."""
from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

Word = str | Path


class Failure(Exception):
    """A command failed, or gave a wrong result."""


class Unavailable(Exception):
    """This machine or build cannot run a line."""


def expect(is_right: bool, what: str) -> None:
    if not is_right:
        raise Failure(f"wrong result: {what}")


def program(name: Word) -> str:
    path = shutil.which(str(name))
    if not path:
        raise Unavailable(f"there is no {name}")
    return path


def call(*command: Word, status: int = 0) -> bytes:
    """Run a command off the clock, and give its output."""
    done = subprocess.run([program(command[0]), *command[1:]], capture_output=True,
                          stdin=subprocess.DEVNULL)
    if done.returncode != status:
        raise Failure(f"{command[0]} exited with {done.returncode}: {done.stderr.decode()}")
    return done.stdout


def bytes_read_so_far() -> int:
    """By this process and the children that it has waited for."""
    return int(Path("/proc/self/io").read_text().split()[1])


@dataclass
class Stopwatch:
    """Adds up the commands of one run."""

    # A child starts out with its parent's peak, so time(1) has to come between.
    watches_memory: bool = False
    seconds: float = 0
    peak_kb: int = 0
    bytes_read: int = 0

    def run(self, *command: Word, stdin: Word = os.devnull, keeps_output: bool = True,
            status: int = 0) -> bytes:
        words = [program(command[0]), *map(str, command[1:])]
        if self.watches_memory:
            words = [program("time"), "-q", "-f", "%M", "-o", "peak", *words]
        with open(stdin, "rb") as source, open("errors", "w+b") as errors, \
                open("output" if keeps_output else os.devnull, "w+b") as output:
            streams = [(os.POSIX_SPAWN_DUP2, file.fileno(), number)
                       for number, file in enumerate((source, output, errors))]
            environment = dict(os.environb)
            read_before = bytes_read_so_far()
            start = time.perf_counter()
            child = os.posix_spawn(words[0], words, environment, file_actions=streams)
            ending = os.waitpid(child, 0)[1]
            self.seconds += time.perf_counter() - start
            self.bytes_read += bytes_read_so_far() - read_before
        if os.waitstatus_to_exitcode(ending) != status:
            raise Failure(f"{command[0]} exited with {os.waitstatus_to_exitcode(ending)}: "
                          + Path("errors").read_text(errors="replace"))
        if self.watches_memory:
            self.note_peak(int(Path("peak").read_text()))
        return Path("output").read_bytes() if keeps_output else b""

    def note_peak(self, kb: int) -> None:
        self.peak_kb = max(self.peak_kb, kb)


# Sets up, runs its commands on the stopwatch, checks their results and cleans up.
Side = Callable[[Stopwatch], None]


@dataclass
class Figure:
    seconds: float
    peak_kb: int = 0
    bytes_read: int = 0


def interleave(sides: Sequence[Side], runs: int) -> list[Figure]:
    """Each side's median. A first round, not timed, warms the caches and finds the peak."""
    warm_ups = [Stopwatch(watches_memory=True) for _ in sides]
    timed: list[list[Stopwatch]] = [[] for _ in sides]
    for side, watch in zip(sides, warm_ups):
        side(watch)
    for _ in range(runs):
        for side, watches in zip(sides, timed):
            watches.append(Stopwatch())
            side(watches[-1])
    return [Figure(statistics.median(watch.seconds for watch in watches),
                   warm_up.peak_kb, watches[-1].bytes_read)
            for warm_up, watches in zip(warm_ups, timed)]


def interleave_on_one_core(sides: Sequence[Side], runs: int) -> list[Figure]:
    """Sides that take turns may else keep to a core each, and cores can differ by half."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        return interleave(sides, runs)
    finally:
        os.sched_setaffinity(0, cores)


@dataclass
class Row:
    work: str
    ours: Figure
    against: str
    baseline: Figure
    # The most that our time may be of the baseline's, or the least for our speed.
    # None for a row that is only there to compare with.
    goal: float | None
    is_speed: bool = False

    def ratio(self) -> float:
        times = self.ours.seconds / self.baseline.seconds
        return 1 / times if self.is_speed else times

    def meets_ratio(self) -> bool:
        if self.goal is None:
            return True
        return self.ratio() >= self.goal if self.is_speed else self.ratio() <= self.goal
