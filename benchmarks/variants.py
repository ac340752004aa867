"""CPU time and peak memory of opening a VCF file with its reference, on each offered engine.

Usage: python benchmarks/variants.py [--runs N] [--samples A,B] [--region R] FILE.vcf REFERENCE.fa

Each figure is the best of the runs, each in a process of its own, whose start-up counts.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from explorer.core import COMPILED
from explorer.core.interface import ledger, steps_of
from explorer.formats import loader, memory_limit, process_memory


def load(arguments: argparse.Namespace, engine: str) -> tuple[int, int, int, float, float]:
    history = loader.read(
        [arguments.file],
        engine=engine,
        reference=arguments.reference,
        samples=loader.sample_names(arguments.samples),
        region=arguments.region,
    ).history
    seconds, peak = time.process_time(), process_memory.peak() / 1e6
    columns, haplotypes = ledger(history), range(2, len(history.versions))
    edits = sum(1 for number in haplotypes for _ in steps_of(columns.edit[number]))
    bases = sum(columns.length[number] for number in haplotypes)
    return len(haplotypes), bases, edits, seconds, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("reference", type=Path)
    parser.add_argument("--samples", default="")
    parser.add_argument("--region")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print(f"{'Compiled' if COMPILED else 'Interpreted'} core\n")
    print("| Engine | Haplotypes | As text, MB | Edits | CPU, s | Peak, MB |")
    print("| --- |" + " ---: |" * 5)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for engine in memory_limit.OFFERED_ENGINES:
            results = [pool.submit(load, arguments, engine).result() for _ in range(arguments.runs)]
            count, bases, edits, seconds, peak = map(min, zip(*results, strict=True))
            print(
                f"| {engine} | {count:,} | {bases / 1e6:,.0f} | {edits:,} | {seconds:.1f} "
                f"| {peak:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
