"""CPU time of asking a history who wrote its text, and where else a text is.

Usage: python benchmarks/questions.py DATA [TRACKED_FILE ...]

For each tracked file, it also counts the lines for which `git blame` names one of our origins.
"""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import explorer
from explorer.core import Forest, History
from explorer.core.interface import HistorySearch, Origins, ledger
from explorer.formats import loader
from explorer.lab import examples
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


def agreement(path: Path) -> str:
    history = loader.read([path], format="git").history
    last, credit = history.versions[-1], ledger(history).credit
    command = ["git", "-C", str(path.parent), "blame", "--porcelain", credit[last.id].commit]
    listing = subprocess.run([*command, "--", path.name], capture_output=True, check=True).stdout
    theirs = re.findall(rb"^([0-9a-f]{40}) \d+ \d+", listing, re.MULTILINE)
    blame, at, agreed = Origins(history).of(last, "text"), 0, 0
    for line, commit in zip(str(last.strings["text"]).split("\n"), theirs, strict=False):
        ours = {credit[writer].commit for *_, writer in blame.stretches(at, at + len(line) + 1)}
        agreed, at = agreed + (commit.decode() in ours), at + len(line) + 1
    return f"{path.name}: {agreed:,} of {len(theirs):,} lines, {agreed / len(theirs):.1%}"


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
    search(
        "`abaababa` in the Fibonacci words",
        examples.fibonacci(Forest("grammar"), 58).history,
        "abaababa",
    )
    for path in sys.argv[2:]:
        print(agreement(Path(path)))


if __name__ == "__main__":
    main()
