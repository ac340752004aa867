"""CPU time and peak memory of importing a Newick tree with its sequences.

Usage: python benchmarks/newick.py [--runs N] [TREE SEQUENCES [REFERENCE]]

Without files it makes seeded trees with alignments, with one substitution on each branch. Each
figure is the best of the runs, each in a process of its own.
"""

import argparse
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from explorer.core.interface import steps_of
from explorer.formats import loader, process_memory

CASES = (("random", 2_000, 30_000), ("star", 2_000, 30_000), ("ladder", 100_000, 100))


def write(folder: Path, shape: str, tips: int, sites: int) -> list[Path]:
    rng = random.Random(1)
    tree, alignment = folder / "tree.nwk", folder / "tips.fasta"
    with tree.open("w") as newick, alignment.open("w") as fasta:
        stack: list[str | tuple[range, str]] = [";"]
        stack.append((range(tips), "".join(rng.choices("ACGT", k=sites))))
        while stack:
            if isinstance(top := stack.pop(), str):
                newick.write(top)
                continue
            (clade, genome), site = top, rng.randrange(sites)
            base = rng.choice("ACGT".replace(genome[site], ""))
            genome = genome[:site] + base + genome[site + 1 :]
            if len(clade) == 1:
                newick.write(f"t{clade[0]}")
                fasta.write(f">t{clade[0]}\n{genome}\n")
                continue
            cut = rng.randrange(1, len(clade)) if shape == "random" else 1
            parts = [clade[:cut], clade[cut:]]
            if shape == "star":
                parts = [range(tip, tip + 1) for tip in clade]
            stack.append(")")
            for part in parts:
                stack += [(part, genome), ","]
            stack[-1] = "("
    return [tree, alignment]


def load(tree: Path, sequences: Path, reference: Path | None = None) -> tuple[float, ...]:
    start = time.process_time()
    history = loader.read([tree], sequences=sequences, reference=reference).history
    seconds, megabytes = time.process_time() - start, process_memory.peak() / 1e6
    edits = sum(1 for version in history.versions[2:] for _ in steps_of(version.edit))
    return len(history.versions), edits, seconds, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Tree | Versions | Edits | CPU, s | Peak, MB |\n| --- |" + " ---: |" * 4)
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):

        def measure(title: str, files: list[Path]) -> None:
            runs = [pool.submit(load, *files).result() for _ in range(arguments.runs)]
            versions, edits, seconds, peak = map(min, zip(*runs, strict=True))
            print(
                f"| {title} | {versions:,} | {edits:,} | {seconds:.2f} | {peak:.0f} |", flush=True
            )

        if arguments.files:
            measure(f"`{arguments.files[0].name}`", arguments.files)
            return
        for shape, tips, sites in CASES:
            files = write(Path(folder), shape, tips, sites)
            measure(f"{shape}, {tips:,} tips of {sites:,} sites", files)


if __name__ == "__main__":
    main()
