"""How near the differences come to the true change, and their CPU time as texts grow.

Usage: python benchmarks/differences.py [SIZE]

Each kind of text is compared at SIZE characters (10^5 unless given) and at ten times that.
"""

import random
import sys
import time
from pathlib import Path

from explorer.core import Forest
from explorer.core.interface import Difference, StringPair, TextPair, differences

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from edited_texts import KINDS, case, reported

EDITS = ("10% substituted", "1% of lines", "blocks")


def best_of(rounds: int, pair: TextPair | StringPair) -> tuple[float, list[Difference]]:
    times = []
    for _ in range(rounds):
        fresh = StringPair(*pair.strings) if isinstance(pair, StringPair) else pair
        start = time.process_time()
        found = list(differences(fresh))
        times.append(time.process_time() - start)
    return min(times), found


def growth(kind: str, edit: str, size: int) -> str:
    small, _ = best_of(2, TextPair(*case(kind, edit, size)[:2]))
    a, b, changed = case(kind, edit, 10 * size)
    large, found = best_of(1, TextPair(a, b))
    return f"{reported(found) / changed:.2f}, {large:.2f} s, ×{large / small:.0f}"


def ten_edits(kind: str) -> str:
    rng, forest = random.Random(3), Forest("avl")
    a = b = forest.make_string(KINDS[kind](rng, 10**7))
    for at in rng.sample(range(10**7 - 1000), 10):
        b = b.replace(at, at + rng.randrange(70), "x" * rng.randrange(20))
    cells = []
    for other in (b, forest.make_string(str(b))):
        seconds, found = best_of(5, StringPair(a, other))
        cells.append(f"{1000 * seconds:.1f} ms, {len(found)} differences")
    return f"Ten edits in 10^7 of {kind}: {cells[0]}; built apart: {cells[1]}"


def main() -> None:
    size = int(sys.argv[1]) if sys.argv[1:] else 10**5
    print(f"| Text | {' | '.join(EDITS)} |\n| --- |{' ---: |' * len(EDITS)}")
    for kind in KINDS:
        print(f"| {kind} | {' | '.join(growth(kind, edit, size) for edit in EDITS)} |", flush=True)
    for kind in ("DNA", "log"):
        print(ten_edits(kind))


if __name__ == "__main__":
    main()
