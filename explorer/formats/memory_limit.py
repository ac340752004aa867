"""How much memory an import may take, and which engine suits it."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from explorer.core import Forest, History
from explorer.core.interface import factors_of, ledger, text_brought
from explorer.core.support.limits import MAX_EXPANSION
from explorer.core.support.progress import report
from explorer.formats.errors import ReadError

VARIABLE = "FEAVL_MEMORY_MB"
WAY_ROUND = f"import a part of it, or raise the limit with {VARIABLE}"

# In bytes, rounded up from the peaks in docs/compression.md and docs/formats.md.
NODE = 64
GRAMMAR_CHARACTER = 24  # the text and its suffix array, while the grammar is built
GRAMMAR_FACTOR = 400
EDIT = 400  # besides the path that it copies

SMALL = 100_000  # characters; below this the tree is small enough whatever the text
REPETITIVE = 32  # characters an LZ77 factor; prose and random DNA have under 12


def budget() -> int:
    """In bytes: half of the memory that this process can have, unless the user sets it."""
    if setting := os.environ.get(VARIABLE, "").strip():
        if not setting.isdecimal() or len(setting) > 12 or not int(setting):
            raise ValueError(f"{VARIABLE} is {setting!r}; set it to a whole number of megabytes")
        return int(setting) * 10**6
    if sys.platform == "win32":
        return 4 * 10**9
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for name in ("memory.max", "memory/memory.limit_in_bytes"):  # of a container
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limit for limit in limits if limit > 0) // 2


def most_bytes() -> int:
    """The size past which a file cannot fit on any engine."""
    return min(budget() // GRAMMAR_CHARACTER, MAX_EXPANSION)


def megabytes(size: int) -> str:
    return f"{size / 10**6:,.0f} MB" if size >= 10**7 else f"{size / 10**6:.2g} MB"


def replay_within_limit(history: History, forest: Forest) -> History:
    """`History.replay`, refused at once where the texts alone would not fit."""
    length = 0
    for done, edit in enumerate(ledger(history).edit):
        if done % 4096 == 4095:
            report("Estimating the memory", done, len(history.versions))
        length += text_brought(edit)
    needed = length * (GRAMMAR_CHARACTER if forest.engine == "grammar" else NODE)
    if needed > budget():
        raise ValueError(
            f"it would take about {megabytes(needed)} on the {forest.engine} engine, past the "
            f"memory limit of {megabytes(budget())}; raise the limit with {VARIABLE}"
        )
    return history.replay(forest)


def choose_engine(
    path: Path, format: str, engine: str, texts: Sequence[str], edits: int, remarks: list[str]
) -> str:
    """The engine for a history that brings in `texts` and makes `edits` edits, if it fits."""
    length, limit = sum(map(len, texts)), budget()
    editing = edits * (EDIT + NODE * (length + edits).bit_length())  # typing lengthens the text
    tree = NODE * length + editing
    if engine == "auto" and length < SMALL and tree <= limit:
        return "avl"
    grammar = GRAMMAR_CHARACTER * length + editing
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
        advice = "try the grammar engine, " * (grammar <= limit) + WAY_ROUND
        cause = (
            f"it would take about {megabytes(needed)} on the {engine} engine, "
            f"past the memory limit of {megabytes(limit)}; {advice}"
        )
        raise ReadError(path, format, cause)
    return engine
