# SPDX-License-Identifier: MIT
"""Running programs."""
from __future__ import annotations

import shutil
from collections.abc import Iterator
from pathlib import Path

from measure import Row, Side, Stopwatch, call, expect, interleave

HERE = Path(__file__).resolve().parent


def compile_for(target: str, source: str) -> str:
    call("cl65", "-O", "-t", target, "-o", target, shutil.copy(HERE / source, "."))
    return target


def printing(expected: bytes, *command: str) -> Side:
    def side(watch: Stopwatch) -> None:
        expect(watch.run(*command) == expected, f"the output of {command[0]}")

    return side


def workload_result() -> bytes:
    """What workload.c should print, worked out with no 6502."""
    flags = [1] * 8192
    for number in range(2, len(flags)):
        if flags[number]:
            flags[2 * number::number] = [0] * len(flags[2 * number::number])
    total = 0
    for _ in range(30):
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
    result = workload_result()
    ours, peer = interleave([
        printing(result, "prodos-run", compile_for("apple2enh", "workload.c")),
        printing(result, "sim65", compile_for("sim65c02", "workload.c"))], 9)
    yield Row("65C02: sieve, CRC and sort", ours, "sim65", peer, 4, is_speed=True)


def start() -> Iterator[Row]:
    ours, peer = interleave([
        printing(b"Hello, world\n", "prodos-run", compile_for("apple2enh", "hello.c")),
        printing(b"", "/bin/true")], 501)
    yield Row("prodos-run of hello-world", ours, "/bin/true", peer, 6)
