"""How the process that runs a user's code talks to the one that watches it.

Both parts are files, so whatever was said survives the end of the speaker, however it comes.
"""

import json
import mmap
import struct
from pathlib import Path
from typing import Any

Message = dict[str, Any]
"""Its "say" is the kind. Its "nodes" are those not sent before, each as left, character, right.

A value is a node's number from 1, 0 for None, or words for anything else.
"""

CASE, BEAT, LINE = range(3)
_PULSE = struct.Struct("3q")


def prepare(folder: Path) -> None:
    (folder / "pulse").write_bytes(bytes(_PULSE.size))
    (folder / "log").write_bytes(b"")


class Speaker:
    def __init__(self, folder: Path) -> None:
        self._log = (folder / "log").open("ab", buffering=0)
        with (folder / "pulse").open("r+b") as file:
            self.pulse = memoryview(mmap.mmap(file.fileno(), _PULSE.size)).cast("q")

    def say(self, kind: str, **facts: object) -> None:
        self._log.write(json.dumps({"say": kind, **facts}).encode() + b"\n")


def pulse(folder: Path) -> tuple[int, ...]:
    """The number of the case in hand, a count that rises while there is progress, and a line."""
    return _PULSE.unpack((folder / "pulse").read_bytes())


def messages(folder: Path) -> list[Message]:
    """Without a last one that was cut short."""
    return [json.loads(line) for line in (folder / "log").read_bytes().split(b"\n")[:-1]]
