"""How much memory a history may take, and which engine suits an import.

Whatever builds a history does so inside `watching`, and first gives its `Size` to `Limit.require`.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import copy_context
from pathlib import Path
from traceback import clear_frames
from typing import NamedTuple

from explorer.core import Forest, History
from explorer.core.interface import factors_of
from explorer.core.support.limits import MAX_EXPANSION
from explorer.core.support.progress import listening, report
from explorer.formats import process_memory
from explorer.formats.errors import ReadError
from explorer.formats.memory_estimate import (
    GRAMMAR_CHARACTER,
    GRAMMAR_FACTOR,
    Size,
    estimate,
    size_of,
)

DEFAULT_ENGINE = "avl"
OFFERED_ENGINES = ("avl", "grammar")  # the others are baselines for comparison

VARIABLE = "FEAVL_MEMORY_MB"
IMPORT_LESS = "import a part of it"

SMALL = 100_000  # characters; below this the tree is small enough whatever the text
REPETITIVE = 32  # characters an LZ77 factor; prose and random DNA have under 12

# Room for what happens between two checks: the libraries that load, and a few hundred edits.
_MARGIN = 32 * 10**6


class OverLimit(MemoryError):
    """Caught by `watching`. It is a MemoryError so that no reader mistakes it for bad input."""


class Limit(NamedTuple):
    """In bytes, with what the user can change to raise it."""

    size: int
    setting: str = VARIABLE

    def __str__(self) -> str:
        return f"the memory limit of {megabytes(self.size)}"

    def remedy(self, advice: str) -> str:
        raising = f"raise the limit with {self.setting}"
        return f"{advice}, or {raising}" if advice else raising

    def refusal(self, needed: int, engine: str, advice: str) -> str:
        return (
            f"it would take about {megabytes(needed)} on the {engine} engine, past {self}; "
            + self.remedy(advice)
        )

    def require(self, size: Size, engine: str, advice: str = "") -> None:
        """Refuse what would not fit. Without `advice`, an engine that would fit is named."""
        if (needed := estimate(size, engine)) > self.size:
            fitting = (name for name in OFFERED_ENGINES if estimate(size, name) <= self.size)
            advice = advice or next((f"try the {name} engine" for name in fitting), "")
            raise OverLimit(self.refusal(needed, engine, advice))


def current() -> Limit:
    """Half of the memory, unless the user sets it; never more than the process can still map."""
    used = process_memory.usage()
    if setting := os.environ.get(VARIABLE, "").strip():
        if not setting.isdecimal() or len(setting) > 12 or not int(setting):
            raise ValueError(f"{VARIABLE} is {setting!r}; set it to a whole number of megabytes")
        limit = Limit(int(setting) * 10**6)
    else:
        total = process_memory.installed()
        limit = Limit(min(total // 2, _usable(total - used.resident)))
    if space := process_memory.space_left(used):
        return min(limit, Limit(_usable(space[0]), space[1]))
    return limit


def _usable(left: int) -> int:
    """Three quarters: the rest is for showing and saving the history."""
    return max(0, left) * 3 // 4


def budget() -> int:
    return current().size


@contextmanager
def watching(
    path: Path | None = None, format: str = "", advice: str = "", kind: type[ReadError] = ReadError
) -> Iterator[Limit]:
    """Stop the work inside, at a progress report, once it has really taken more than the limit.

    That must come before an allocation fails, because some libraries then abort the process. Any
    lack of memory leaves as a one-line ValueError, which is a `kind` if there is a `path`.
    """
    limit, outer = current(), copy_context()
    first = last = process_memory.usage()

    def check(stage: str, done: int, total: int) -> None:
        nonlocal last
        outer.run(report, stage, done, total)
        now = process_memory.usage()
        last_growth, last = max(0, now.resident - last.resident), now
        grown, space = now.resident - first.resident, process_memory.space_left(now)
        if space and space[0] < _MARGIN + min(last_growth, grown // 4):
            passed = Limit(min(limit.size, max(0, grown)), space[1])
        elif grown > limit.size + _MARGIN:
            passed = limit
        else:
            return
        place = f", {done / total:.0%} of the way" if total and done else ""
        raise OverLimit(
            f"it was stopped at {megabytes(grown)}{place}, having reached {passed}; "
            + passed.remedy(advice)
        )

    try:
        with listening(check):
            yield limit
    except MemoryError as error:
        clear_frames(error.__traceback__)  # they hold what was built
        cause = str(error)
        if not isinstance(error, OverLimit):
            hint = limit.remedy(advice) if limit.setting != VARIABLE else advice
            cause = "memory ran out; close other programs" + (f", or {hint}" if hint else "")
        raise (kind(path, format, cause) if path else ValueError(cause)) from None


def most_bytes() -> int:
    """The size past which a file cannot fit on any engine."""
    return min(budget() // GRAMMAR_CHARACTER, MAX_EXPANSION)


def megabytes(size: int) -> str:
    return f"{size / 10**6:,.0f} MB" if size >= 10**7 else f"{size / 10**6:.2g} MB"


def replay_within_limit(history: History, forest: Forest) -> History:
    """`History.replay`, refused where it would not fit beside the history itself."""
    advice = f"stay on the {history.forest.engine} engine"
    with watching(advice=advice) as limit:
        limit.require(size_of(history), forest.engine, advice)
        return history.replay(forest)


def choose_engine(
    allowed: Limit, engine: str, texts: Sequence[str], edits: int, remarks: list[str]
) -> str:
    """The engine for a history that brings in `texts` and makes `edits` edits, if it fits."""
    length, limit = sum(map(len, texts)), allowed.size
    size = Size(edits, length + edits, length)  # typing lengthens the text
    tree = estimate(size, "avl")
    if engine == "auto" and length < SMALL and tree <= limit:
        return "avl"
    grammar = estimate(size, "grammar")
    # Counting factors takes a suffix sort, so it is done only where it can change the outcome.
    in_doubt = engine == "grammar" and grammar + GRAMMAR_FACTOR * length > limit
    factors = 0
    if length and grammar <= limit and (engine == "auto" or in_doubt):
        report("Looking for repeats", 0, 0)
        factors = len(factors_of("".join(texts), [length])) // 3
        grammar += GRAMMAR_FACTOR * factors
    if engine == "auto":
        engine = "grammar" if grammar < tree else "avl"
        if tree > limit:
            remarks.append(
                f"Chose the grammar engine: the tree would take about {megabytes(tree)}, "
                f"past the limit of {megabytes(limit)}."
            )
        elif length >= REPETITIVE * factors and grammar <= limit:
            remarks.append(
                f"Chose the grammar engine, which is much smaller here: {length:,} characters "
                f"have only {factors:,} LZ77 factors."
            )
        else:
            engine = "avl"
    needed = grammar if engine == "grammar" else tree
    if needed > limit:
        advice = f"try the grammar engine, {IMPORT_LESS}" if grammar <= limit else IMPORT_LESS
        raise OverLimit(allowed.refusal(needed, engine, advice))
    return engine


def replay_on(history: History, engine: str) -> History:
    """On another engine, with the same fingerprints."""
    old = history.forest
    return replay_within_limit(history, Forest(engine, modulus=old.modulus, base=old.base))
