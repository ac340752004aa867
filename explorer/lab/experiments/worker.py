"""The process that measures one point. It starts with a fresh heap, and is easy to stop."""

import gc
import json
import os
import threading
from typing import Any

from explorer.lab.experiments.catalogue import Preset
from explorer.lab.experiments.timing import Unmeasurable
from explorer.lab.experiments.workloads import Workload


def _take_standard_input() -> int:
    """Move the parent's pipe to a descriptor of our own, and leave the null device in its place.

    On Windows, loading NumPy or another extension can inspect standard input, and that waits
    for as long as another thread is reading it (numpy issue 24290).
    """
    pipe, null = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe


def _end_with_parent(pipe: int) -> None:
    """The parent holds the other end, which closes however the parent ends."""
    os.read(pipe, 1)
    os._exit(1)


def main(order: dict[str, Any]) -> None:
    threading.Thread(target=_end_with_parent, args=[_take_standard_input()], daemon=True).start()
    gc.disable()  # as timeit does; strings have no cycles
    workload = Workload(order["engine"], order["size"], Preset(**order["preset"]), order["budget"])
    try:
        answer = getattr(workload, order["experiment"])()._asdict()
    except MemoryError:
        answer = {"skipped": "it ran out of memory"}
    except Unmeasurable as error:
        answer = {"skipped": str(error)}
    print(json.dumps(answer), flush=True)
    os._exit(0)
