"""Times `feavl debug` from start to exit, as the CPU time of all its processes. Not for Windows.

Usage: python benchmarks/debugging.py [FILES_IN_A_CLASS]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import balancing
import homework
import own_trees

FILES = {
    "right": balancing.RIGHT,
    "tie": balancing.TIE,
    "endless loop": balancing.rebalancing("while node:", "    pass"),
}


def timed(*words: str) -> tuple[float, subprocess.CompletedProcess[bytes]]:
    began = sum(os.times()[2:4])
    done = subprocess.run([sys.executable, "-m", "explorer", "debug", *words], capture_output=True)
    return sum(os.times()[2:4]) - began, done


def seconds(file: Path, engine: str, status: int) -> float:
    spent, done = timed(str(file), "--engine", engine, "--json")
    assert done.returncode == status
    return spent


def mark_a_class(folder: Path, answers: dict[str, str], required: str, size: int) -> None:
    """The answers in turn, until there are so many files. Equal files must get equal verdicts."""
    folder.mkdir()
    for number, (name, source) in zip(range(size), cycle(answers.items())):
        (folder / f"{number:03} {name}.py").write_text(source)
    began = time.perf_counter()
    spent, done = timed(str(folder), "--require", required, "--json")
    told = [{**json.loads(line), "file": ""} for line in done.stdout.splitlines()]
    assert told == [told[number % len(answers)] for number in range(size)]
    print(f"{size} files, {folder.name}: {spent:.0f} s; wall {time.perf_counter() - began:.0f} s")


with tempfile.TemporaryDirectory() as folder:
    size = int(sys.argv[1]) if sys.argv[1:] else 20
    mark_a_class(Path(folder, "first"), homework.BALANCING, "rebalance,join", size)
    mark_a_class(Path(folder, "second"), homework.SEQUENCES, "delete_at,split,concat", size)
    file = Path(folder, "mine.py")
    for name, source in FILES.items():
        file.write_text(source)
        for engine in ("avl", "grammar"):
            times = [seconds(file, engine, int(name != "right")) for _ in range(3)]
            print(f"{name}, {engine}: {statistics.median(times):.1f} s")
    for name in ("IN_PLACE", "PERSISTENT", "ROPE", "TIE"):
        file.write_text(getattr(own_trees, name))
        times = [seconds(file, "avl", int(name == "TIE")) for _ in range(3)]
        print(f"a whole tree, {name.lower()}: {statistics.median(times):.1f} s")
