"""Timing an operation by CPU time, which stands still while other programs have the processor."""

import gc
import time
from array import array
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from explorer.lab.experiments.catalogue import Preset

_ROUNDS = 6  # at most
_FINE = 1e-4  # seconds; a clock with shorter ticks needs no care
_TICKS = 24  # of a coarser clock, that a timing must span
_REPEATS = 3  # of a series of edits that are timed one by one


class Unmeasurable(Exception):
    """This machine cannot give the point; the message says why."""


class Timing(NamedTuple):
    mean: float  # µs an operation
    operations: int
    low: float  # the mean of the fastest round
    high: float
    share: float  # of the time that passed, how much the processor was ours


def _coarse_tick() -> float:
    """0 for a fine clock. Measured, since Windows declares 100 ns and moves every 15.6 ms."""
    steps = []
    for _ in range(2):
        began = time.process_time()
        while (now := time.process_time()) == began:
            pass
        steps.append(now - began)
    return min(steps) if min(steps) > _FINE else 0


def measure(
    operate: Callable[..., object], draw: Callable[[], tuple[Any, ...]], preset: Preset
) -> Timing:
    """In batches, so that operands are drawn and the clock is read outside the timed loop."""
    least = _TICKS * _coarse_tick()
    batches: list[tuple[int, float]] = []
    done, spent, passed = 0, 0.0, 0.0
    while spent < least or (done < preset.operations and spent < preset.sampling):
        # Each batch can be out by a tick, so a coarse clock needs few and long ones.
        most = 200_000 if least else min(1000, preset.operations - done)
        batch = [draw() for _ in range(min(done // 4 + 1, most))]
        wall, began = time.perf_counter(), time.process_time()
        for operands in batch:
            operate(*operands)
        seconds = time.process_time() - began
        passed += time.perf_counter() - wall
        batches.append((len(batch), seconds))
        done, spent = done + len(batch), spent + seconds
    means = _round_means(batches, spent / _ROUNDS)
    return Timing(spent / done * 1e6, done, min(means), max(means), min(1, spent / passed))


Call = tuple[Callable[..., object], tuple[Any, ...]]


def slowest(series: Callable[[], Iterable[Call]], preset: Preset) -> tuple[float, int]:
    """The µs of the slowest call, and the number of calls. `series` gives the same ones each time.

    A call counts with its best time of the repeats. An interrupt strikes another call each time,
    while a rehash or a pass of the garbage collector, which is on here, strikes the same one.
    """
    if _coarse_tick():
        raise Unmeasurable("the CPU clock is too coarse to time a single edit")
    clock, collecting = time.thread_time_ns, gc.isenabled()
    best, first = array("q"), time.perf_counter()
    gc.enable()
    try:
        for repeat in range(_REPEATS):
            gc.collect()
            times = array("q")
            for operate, operands in series():
                began = clock()
                operate(*operands)
                times.append(clock() - began)
            best = array("q", map(min, best, times)) if repeat else times
            if repeat and time.perf_counter() - first > preset.limit / 3:
                break
    finally:
        if not collecting:
            gc.disable()
    return max(best) / 1000, len(best)


def _round_means(batches: list[tuple[int, float]], length: float) -> list[float]:
    """Successive batches make a round once they last `length`. The rest joins the last round."""
    rounds = [(0, 0.0)]
    for count, seconds in batches:
        if rounds[-1][1] >= length:
            rounds.append((0, 0.0))
        rounds[-1] = rounds[-1][0] + count, rounds[-1][1] + seconds
    if rounds[-1][1] < length:
        count, seconds = rounds.pop()
        rounds[-1] = rounds[-1][0] + count, rounds[-1][1] + seconds
    return [seconds / count * 1e6 for count, seconds in rounds]
