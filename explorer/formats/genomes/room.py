"""The refusal of a file that would be too large, before it is written."""

import os
import shutil
from typing import BinaryIO

MOST_BYTES = 10**11  # some hours of writing
_ADVICE = "export from a version with fewer tips, or shorter strings"


def require_room(size: int, stream: BinaryIO) -> None:
    needs = f"the file would take {size:,} bytes"
    if size > MOST_BYTES:
        raise ValueError(f"{needs}, past the limit of 10^11; {_ADVICE}")
    path = getattr(stream, "name", None)
    if isinstance(path, str) and os.path.isfile(path):
        free = shutil.disk_usage(os.path.dirname(path) or ".").free
        if size > free:
            raise ValueError(f"{needs}, but the disk has {free:,} free; {_ADVICE}")
