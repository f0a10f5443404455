# SPDX-License-Identifier: MIT
"""Running programs."""
from __future__ import annotations

import shutil
from collections.abc import Iterator
from pathlib import Path

from measure import Figure, Row, Side, Stopwatch, call, expect, interleave, interleave_on_one_core

HERE = Path(__file__).resolve().parent
# What the three programs take together on a 1 MHz Apple II.
APPLE_II_BASIC_SECONDS = 595
# Fewer than either workload takes.
CYCLES_COMPARED = 700_000_000


def compile_for(target: str, source: str) -> str:
    call("cl65", "-O", "-t", target, "-o", target, shutil.copy(HERE / source, "."))
    return target


def printing(expected: bytes, *command: str) -> Side:
    def side(watch: Stopwatch) -> None:
        expect(watch.run(*command) == expected, f"the output of {command[0]}")

    return side


def workload_result(rounds: int) -> bytes:
    """What a workload should print, worked out with no 6502."""
    flags = [1] * 8192
    for number in range(2, len(flags)):
        if flags[number]:
            flags[2 * number::number] = [0] * len(flags[2 * number::number])
    total = 0
    for _ in range(rounds):
        for flag in flags[:2048]:
            total ^= flag << 8
            for _ in range(8):
                total = (total << 1 ^ (0x1021 if total & 0x8000 else 0)) & 0xffff
        values = [total]
        for _ in range(400):
            values.append((values[-1] * 25173 + 13849) & 0xffff)
        total = (total + sorted(values[1:])[200]) & 0xffff
    return f"{sum(flags[2:])} primes, sum {total:04X}\n".encode()


def cpu() -> Iterator[Row]:
    result = workload_result(30)
    ours, peer = interleave_on_one_core([
        printing(result, "prodos-run", compile_for("apple2enh", "workload.c")),
        printing(result, "sim65", compile_for("sim65c02", "workload.c"))], 9)
    yield Row("65C02: sieve, CRC and sort", ours, "sim65", peer, 4, is_speed=True)


def cpu16() -> Iterator[Row]:
    """Each workload is checked on a whole run, and timed for a set number of cycles."""
    def for_set_cycles(program: str, rounds: int) -> Side:
        expect(call("prodos-run", program) == workload_result(rounds), f"the output of {program}")

        def side(watch: Stopwatch) -> None:
            watch.run("prodos-run", f"--max-cycles={CYCLES_COMPARED}", program, status=124)

        return side

    call("cl65", "-t", "none", "--asm-include-dir", HERE.parent / "examples/65816",
         "-o", "WORKLOAD#b50000", shutil.copy(HERE / "workload.s", "wide.s"))
    ours, peer = interleave_on_one_core([
        for_set_cycles("WORKLOAD#b50000", 200),
        for_set_cycles(compile_for("apple2enh", "workload.c"), 30)], 21)
    yield Row("65816: the same work, per cycle", ours, "our 65C02", peer, 0.5, is_speed=True)


def basic() -> Iterator[Row]:
    def side(watch: Stopwatch) -> None:
        for name in "sieve", "float", "strings":
            case = HERE.parent / "tests/basic-conformance/bench" / name
            output = watch.run("prodos-run", "--no-clock", "--basic", stdin=f"{case}.in")
            expect(output == case.with_suffix(".out").read_bytes(), f"the output of {name}")

    ours, = interleave([side], 15)
    yield Row("Applesoft: three programs", ours, "an Apple II", Figure(APPLE_II_BASIC_SECONDS),
              3000, is_speed=True)


def start() -> Iterator[Row]:
    ours, peer = interleave([
        printing(b"Hello, world\n", "prodos-run", compile_for("apple2enh", "hello.c")),
        printing(b"", "/bin/true")], 501)
    yield Row("prodos-run of hello-world", ours, "/bin/true", peer, 6)
