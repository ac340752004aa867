"""CPU time of asking a history who wrote its text, and where else a text is.

Usage: python benchmarks/questions.py DATA

For the agreement of origins with `git blame`, see git_history.py.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import explorer
from explorer.core import Forest, History
from explorer.core.interface import HistorySearch, Origins
from explorer.lab import examples
from explorer.scene.versions.search import lce_against_all
from explorer.scene.words import is_sequence_head


def timed(title: str, work: Callable[[], str]) -> None:
    start = time.process_time()
    outcome = work()
    print(f"| {title} | {outcome} | {time.process_time() - start:.3f} |", flush=True)


def search(title: str, history: History, text: str, skip_gaps: bool = False) -> None:
    def work() -> str:
        hits = HistorySearch(history, text, is_sequence_head, skip_gaps).hits()
        return f"{sum(1 for _ in hits):,} strings"

    timed(title, work)


def main() -> None:
    data = Path(sys.argv[1])
    print("| Question | Answer | CPU time, s |\n| --- | --- | ---: |")
    paper = explorer.load(data / "traces/automerge-paper.json.gz")
    last = paper.versions[-1]
    name = next(iter(last.strings))
    timed("Origin of automerge-paper's first character", lambda: f"v{last.origin(name, 0)[0].id}")
    timed(
        "Origins of its whole text",
        lambda: f"{sum(1 for _ in Origins(paper).of(last, name).stretches()):,} stretches",
    )
    search("`replica` in all its versions", paper, "replica")
    tree = explorer.load(data / "phylogeny/sars-cov-2-BA.2.json")
    genome = next(iter(tree.versions[1].strings.values()))
    search("30 bases in all versions of BA.2", tree, str(genome[22900:22930]))
    search(
        "30 bases across a gap, likewise", tree, "AACAAACCTTGTAAAGGTAAAGGTCCTAAT", skip_gaps=True
    )
    variants = data / "variants"
    people = explorer.load(
        variants / "chr20-300-samples.vcf.gz", reference=variants / "chr20-region.fa.gz"
    )
    one = people.versions[-1]

    def against_all() -> str:
        values = lce_against_all(one, next(iter(one.strings)), 500_000, "").values
        return f"{(values >= 0).sum():,} strings"

    timed("LCE from one site of a megabase against all haplotypes, the first time", against_all)
    timed("The same again", against_all)
    search(
        "`abaababa` in the Fibonacci words",
        examples.fibonacci(Forest("grammar"), 58).history,
        "abaababa",
    )


if __name__ == "__main__":
    main()
