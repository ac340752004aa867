"""Importing a tracked file beside git: the CPU time, and how far origins agree with `git blame`.

Usage: python benchmarks/git_history.py [--runs N] TRACKED_FILE ...

Times include those of child processes, which Windows does not report. Each is the median of the
runs, in which the import and `git log --follow -p` take turns; a first import loads the modules.
A line agrees if the newest of its characters' origins is the commit that `git blame` names.
"""

import argparse
import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import median

import explorer
from explorer.core import History
from explorer.core.interface import Origins, ledger


def git(path: Path, *words: str) -> bytes:
    command = ["git", "-C", str(path.parent), *words, "--", path.name]
    return subprocess.run(command, capture_output=True, check=True).stdout


def cpu_time(work: Callable[[], object]) -> float:
    start = sum(os.times()[:4])
    _kept = work()  # freeing the history is no part of the import
    return sum(os.times()[:4]) - start


def agreement(path: Path, history: History) -> tuple[int, int]:
    """The lines that agree, and all lines."""
    last, credit = history.versions[-1], ledger(history).credit
    listing = git(path, "blame", "--porcelain", "HEAD")
    theirs = re.findall(rb"^([0-9a-f]{40,}) \d+ \d+", listing, re.MULTILINE)
    blame, at, agreed = Origins(history).of(last, "text"), 0, 0
    for line, commit in zip(str(last.strings["text"]).split("\n"), theirs, strict=False):
        newest = max(writer for *_, writer in blame.stretches(at, at + len(line) + 1))
        agreed, at = agreed + (credit[newest].commit == commit.decode()), at + len(line) + 1
    return agreed, len(theirs)


def row(path: Path, runs: int) -> str:
    history = explorer.load(path, format="git")
    ours, theirs = [], []
    for _ in range(runs):
        ours.append(cpu_time(lambda: explorer.load(path, format="git")))
        theirs.append(cpu_time(lambda: git(path, "log", "--follow", "-p")))
    agreed, lines = agreement(path, history)
    return (
        f"| {path.name} | {len(history.versions) - 1:,} | {median(ours):.2f} | "
        f"{median(theirs):.2f} | {agreed:,} of {lines:,}, {agreed / max(1, lines):.1%} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    print("| File | Versions | Import, s | `git log --follow -p`, s | Lines that agree |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for path in arguments.files:
        print(row(path, arguments.runs), flush=True)


if __name__ == "__main__":
    main()
