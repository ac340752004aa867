"""Importing, saving, reopening and journalling one history: python benchmarks/workspace.py FILE"""

import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

from explorer.core import COMPILED, Insert
from explorer.core.support.progress import listening
from explorer.formats import loader
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import Journal, Origin


def timed(title, work):
    moments, cpu = [time.perf_counter()], time.process_time()
    with listening(lambda *_: moments.append(time.perf_counter())):
        result = work()
    moments.append(time.perf_counter())
    gap = max(later - earlier for earlier, later in pairwise(moments))
    took = f"{moments[-1] - moments[0]:6.2f} s, {time.process_time() - cpu:.2f} s of CPU"
    print(f"{title:14}{took}, at most {gap * 1000:.0f} ms between reports")
    return result


def first_run(source, saved):
    history = timed("import", lambda: loader.read([source])).history
    timed("save", lambda: workspace.save(history, saved))
    print(f"{len(history.versions):,} versions in {saved.stat().st_size:,} bytes")
    journal = Journal(saved.with_name("journal"), history, Origin(source.name))
    timed("begin journal", lambda: journal.begin(later=True))
    version, keys = history.versions[-1], []
    name = next(iter(version.strings))
    for _ in range(2000):
        version = history.apply(version, Insert(name, 0, "k"))
        start = time.perf_counter()
        journal.record(version.id)
        keys.append(1000 * (time.perf_counter() - start))
    timed("finish base", journal.close)
    journal.discard()
    median = statistics.median(keys)
    print(f"a key, ms: first {keys[0]:.2f}, median {median:.2f}, worst {max(keys):.1f}")


def second_run(source, saved):
    timed("reopen", lambda: loader.read([saved]))


if __name__ == "__main__":
    print("compiled core" if COMPILED else "interpreted core", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for run in (first_run, second_run):
            with ProcessPoolExecutor(1) as fresh:  # so that neither finds the other's memory
                fresh.submit(run, Path(sys.argv[1]), Path(folder, "saved.feavl")).result()
