"""Time of the core's edits and queries beside `str`, and the nodes that repetition makes.

Usage: python benchmarks/core.py [--length N] [--rounds N]

Times are CPU time, so that waiting for a busy machine does not count. Each round gives every
column a turn, so that a slow spell falls on all of them, and a cell is the median of the rounds.
"""

import argparse
import random
import statistics
import sys
import time
from collections import deque
from collections.abc import Callable
from itertools import starmap
from typing import Any, NamedTuple

from explorer.core import COMPILED, Forest

ENGINES = ("avl", "grammar")
CALLS = 10_000
COPYING_CALLS = 500  # `str` is slow enough to be timed on the first few
CHECKED_CALLS = 20
SHIFT = 7  # keeps two trees over the same text from lining up


class Case(NamedTuple):
    """One call, on the core and on `str`. The texts among its arguments are given by name."""

    method: str
    on_str: Callable[..., object]
    draw: Callable[[], tuple[Any, ...]]


def insert(s: str, at: int, text: str) -> str:
    return "".join((s[:at], text, s[at:]))


def move(s: str, start: int, stop: int, to: int) -> str:
    return insert(s[:start] + s[stop:], to, s[start:stop])


def equal(s: str, i: int, t: str, j: int, length: int) -> bool:
    return s.startswith(t[j : j + length], i)


def lce(s: str, i: int, t: str, j: int) -> int:
    """Bisect on slices, since a loop over characters would time the interpreter."""
    low, high = 0, min(len(s) - i, len(t) - j)
    while low < high:
        middle = (low + high + 1) // 2
        if equal(s, i + low, t, j + low, middle - low):
            low = middle
        else:
            high = middle - 1
    return low


def cases(n: int, rng: random.Random) -> dict[str, Case]:
    def block() -> tuple[Any, ...]:
        start, stop = sorted(rng.sample(range(n + 1), 2))
        return "s", start, stop, rng.randint(0, n - stop + start)

    def ends(other: str, shift: int) -> tuple[Any, ...]:
        at = rng.randrange(n // 4)
        return "s", at, other, at + shift

    return {
        "Insert a character": Case("insert", insert, lambda: ("s", rng.randint(0, n), "A")),
        "Move a random block": Case("move", move, block),
        "Equality of half the text": Case("equal", equal, lambda: (*ends("apart", SHIFT), n // 2)),
        "Long LCE, strings built apart": Case("lce", lce, lambda: ends("apart", SHIFT)),
        "Long LCE, one edit apart": Case("lce", lce, lambda: ends("edited", 0)),
    }


def operands(column: str, text: str) -> dict[str, Any]:
    """The text, and two that differ from it near the end: one built anew, one made by an edit."""
    mark = len(text) * 99 // 100
    edited = insert(text, mark, "#")
    apart = "N" * SHIFT + edited
    if column == "str":
        return {"s": text, "apart": apart, "edited": edited}
    forest = Forest(column, seed=1)
    s = forest.make_string(text)
    return {"s": s, "apart": forest.make_string(apart), "edited": s.insert(mark, "#")}


def microseconds(function: Callable[..., object], calls: list[tuple[Any, ...]]) -> float:
    start = time.process_time()
    deque(starmap(function, calls), maxlen=0)
    return (time.process_time() - start) / len(calls) * 1e6


def measure(case: Case, columns: dict[str, dict[str, Any]], rounds: int) -> list[float]:
    drawn = [case.draw() for _ in range(CALLS)]
    jobs = []
    for column, named in columns.items():
        calls = [tuple(named.get(argument, argument) for argument in call) for call in drawn]
        if column == "str":
            jobs.append((case.on_str, calls[:COPYING_CALLS]))
        else:
            jobs.append((getattr(type(named["s"]), case.method), calls))
    for index in range(CHECKED_CALLS):
        if len({str(function(*calls[index])) for function, calls in jobs}) > 1:
            sys.exit(f"The engines and str disagree on {case.method}{drawn[index]}")
    times = [list(starmap(microseconds, jobs)) for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def heading(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n| --- |" + " ---: |" * (len(titles) - 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=int, default=10**6)
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()
    if arguments.length < 100 or arguments.rounds < 1:
        parser.error("--length must be at least 100, and --rounds at least 1")
    rng = random.Random(1)
    text = "".join(rng.choices("ACGT", k=arguments.length))
    columns = {column: operands(column, text) for column in (*ENGINES, "str")}
    print(f"{'Compiled' if COMPILED else 'Interpreted'} core, {len(text):,} characters")
    heading("Call", *(f"`{column}`, µs" for column in columns))
    for title, case in cases(len(text), rng).items():
        cells = " | ".join(f"{cell:.1f}" for cell in measure(case, columns, arguments.rounds))
        print(f"| {title} | {cells} |", flush=True)
    heading("k", *(f"`{engine}` nodes" for engine in ENGINES))
    for bits in (8, 16, 32):  # all ones, so that every doubling is followed by an append
        repeated = (Forest(engine).make_string("abracadabra") * (2**bits - 1) for engine in ENGINES)
        print(f"| 2^{bits} − 1 | {' | '.join(f'{s.node_count():,}' for s in repeated)} |")


if __name__ == "__main__":
    main()
