"""What the system says of this process's memory, in bytes."""

import mmap
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    """Each is 0 where the system does not tell."""

    mapped: int = 0
    resident: int = 0
    data: int = 0


def usage() -> Usage:
    if sys.platform == "win32":
        return Usage()
    with suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as file:
        pages = file.read(256).split()
        return Usage(*(int(pages[column]) * mmap.PAGESIZE for column in (0, 1, 5)))
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Usage(resident=peak if sys.platform == "darwin" else peak * 1024)


def installed() -> int | None:
    """The memory of the machine or container."""
    if sys.platform == "win32":
        return None
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min((size for size in sizes if size > 0), default=None)


def space_left(used: Usage) -> tuple[int, str] | None:
    """What may still be mapped, and the shell command that limits it; None if nothing does."""
    if sys.platform == "win32":
        return None
    import resource

    limits = (
        (resource.getrlimit(resource.RLIMIT_AS)[0], used.mapped, "ulimit -v"),
        (resource.getrlimit(resource.RLIMIT_DATA)[0], used.data, "ulimit -d"),
    )
    return min(
        (
            (max(0, limit - taken), command)
            for limit, taken, command in limits
            if limit != resource.RLIM_INFINITY
        ),
        default=None,
    )
