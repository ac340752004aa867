"""A user's balancing code, loaded in a worker so that its lines and tests can be recorded."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from explorer.core.interface import GuestForest
from explorer.lab.debugging.channel import HEARTBEAT, ChannelWriter
from explorer.lab.debugging.code_swap import swapped
from explorer.lab.debugging.conditions import Conditions
from explorer.lab.debugging.tracer import LineTracer
from explorer.lab.debugging.trials import try_other_branches

_LINES_TO_LOAD = 1_000_000


class _Output(io.TextIOBase):
    """What the code prints goes with the step that printed it."""

    def __init__(self, tracer: LineTracer) -> None:
        self.write = tracer.write  # type: ignore[method-assign]


class TracedFile:
    def __init__(self, task: dict[str, Any], channel: ChannelWriter) -> None:
        self.file, self.channel = task["file"], channel
        self.tracer, self.conditions = LineTracer(channel, self.file), Conditions()
        self.source = Path(task["folder"], "source").read_text("utf-8", "surrogatepass")

    def load(self) -> dict[str, Any] | None:
        """Its names, or None if it does not load. From now on, what is printed is recorded."""
        sys.stdout = sys.stderr = _Output(self.tracer)
        module = sys.modules["balancing"] = ModuleType("balancing")
        module.__file__ = self.file
        sys.path.append(os.path.dirname(self.file))  # for the modules that lie beside it
        sys.dont_write_bytecode = True
        self.channel.progress[HEARTBEAT] += 1
        try:
            self.code = compile(self.source, self.file, "exec", dont_inherit=True)
            with self.tracer.watching(_LINES_TO_LOAD, True):
                exec(self.code, vars(module))
        except BaseException as error:
            if not self.tracer.stuck:
                self.tracer.raised(error)
            return None
        return vars(module)

    @cached_property
    def telling_code(self) -> CodeType:
        """The file, compiled to tell its conditions. That is slower, so no search runs it."""
        try:
            return self.conditions.compiled(self.source, self.file)
        except (RecursionError, MemoryError):
            return self.code

    @contextmanager
    def recording(self, bench: GuestForest, budget: int) -> Iterator[None]:
        tracer = self.tracer
        tracer.suspects, self.conditions.listener = [], tracer.events.tested
        with (
            swapped(self.code, self.telling_code),
            bench.reporting_to(tracer),
            tracer.watching(budget, True),
        ):
            yield
        self.conditions.listener = None

    def try_other_branches(self, bench: GuestForest, attempt: Callable[[], object]) -> None:
        """Do it last of all, since a branch that the code never takes by itself may do anything."""
        if not self.tracer.stuck:
            with swapped(self.code, self.telling_code):
                try_other_branches(bench, self.tracer, self.conditions, attempt)
