"""A seeded simulator of evolution.

From any version's string it grows a tree of versions. Each descends from an earlier one, chosen
uniformly, by a substitution, a short insertion or deletion, or a recombination: the start of its
parent joined to the end of another lineage at the matching site, which copies no characters.
New characters are drawn from those at the start of the string.
"""

import math
import random
from collections import deque
from collections.abc import Iterator, Sequence

from explorer.core import Delete, Edit, Insert, Replace, Version
from explorer.core.interface import recombination
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.memory_estimate import Size

KINDS = ("substitution", "insertion", "deletion", "recombination")
RATES = (80, 8, 8, 4)
MOST_VERSIONS = 5_000_000
_FEWER = "simulate fewer versions"


def grow(
    start: Version, name: str, count: int, seed: int = 0, weights: Sequence[float] = RATES
) -> None:
    """All of `evolve`, within the memory limit. If that stops it, the versions made so far stay."""
    check(count, weights)
    check_memory(start, name, count)
    with memory_limit.watching(advice=_FEWER):
        deque(evolve(start, name, count, seed, weights), 0)


def check_memory(start: Version, name: str, count: int) -> None:
    length = len(start.strings[name])
    size = Size(count, length, lengths=count * length, scattered=True)
    with memory_limit.watching() as limit:
        limit.require(size, start.history.forest.engine, _FEWER)


def evolve(
    start: Version,
    name: str,
    count: int,
    seed: int = 0,
    weights: Sequence[float] = RATES,
) -> Iterator[Version]:
    """Add `count` descendants of `start` to its history, one at a time; `weights` follow KINDS."""
    check(count, weights)
    history, rng = start.history, random.Random(seed)
    alphabet = sorted(set(next(start.strings[name].chunks(), ""))) or list("ACGT")
    first = len(history.versions)

    def random_version(done: int) -> Version:
        number = rng.randrange(-1, done)
        return start if number < 0 else history.versions[first + number]

    for done in range(count):
        if done % 128 == 127:
            report("Evolving", done, count)
        parent, [kind] = random_version(done), rng.choices(KINDS, weights)
        string = parent.strings[name]
        length, at = len(string), rng.randrange(len(string) or 1)
        donor = random_version(done) if kind == "recombination" else parent
        edit: Edit
        if donor is not parent:
            edit = recombination(parent, name, at, donor)
        elif kind == "insertion" or not length:
            edit = Insert(
                name, rng.randint(0, length), "".join(rng.choices(alphabet, k=rng.randint(1, 3)))
            )
        elif kind == "deletion":
            edit = Delete(name, at, min(length, at + rng.randint(1, 3)))
        else:  # also a recombination that found no other lineage
            others = [char for char in alphabet if char != string[at]] or [
                "x" if string[at] != "x" else "y"
            ]
            edit = Replace(name, at, at + 1, rng.choice(others))
        yield history.apply(parent, edit)


def check(count: int, weights: Sequence[float]) -> None:
    if not 0 < count <= MOST_VERSIONS:
        raise ValueError(f"simulate from 1 to {MOST_VERSIONS:,} versions at a time, not {count:,}")
    if min(weights) < 0 or not 0 < sum(weights) < math.inf:
        raise ValueError("no rate may be negative, and at least one must be above 0")
