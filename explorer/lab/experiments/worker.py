"""The process that measures one point. It starts with a fresh heap, and is easy to stop."""

import gc
import json
import os
import threading
from typing import Any

from explorer.lab.experiments.catalogue import Preset
from explorer.lab.experiments.workloads import Unmeasurable, Workload


def _end_with_parent() -> None:
    """The parent holds the other end of standard input, which closes however the parent ends."""
    os.read(0, 1)
    os._exit(1)


def main(order: dict[str, Any]) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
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
