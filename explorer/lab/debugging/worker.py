"""The process that runs a user's balancing code in search of the smallest failing edit."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from explorer.core.interface import Guest, GuestForest, UnusableResult
from explorer.lab.child_process import end_with_parent
from explorer.lab.debugging.cases import Case, Cases, Results
from explorer.lab.debugging.channel import CASE, HEARTBEAT, ChannelWriter
from explorer.lab.debugging.code_swap import swapped
from explorer.lab.debugging.conditions import Conditions
from explorer.lab.debugging.confinement import confine
from explorer.lab.debugging.shrinking import shrunk
from explorer.lab.debugging.tracer import LineTracer
from explorer.lab.debugging.trials import try_other_branches

_FEW_LINES, _MANY_LINES = 30_000, 3_000_000  # for an edit that has hung, and for any other
_FEW_TRIES, _MANY_TRIES = 150, 2000  # to shrink it, likewise


class _Output(io.TextIOBase):
    """What the code prints goes with the step that printed it."""

    def __init__(self, tracer: LineTracer) -> None:
        self.write = tracer.write  # type: ignore[method-assign]


class _FailureSearch:
    def __init__(self, task: dict[str, Any]) -> None:
        self.folder, self.file = Path(task["folder"]), task["file"]
        self.engine, self.suspect = task["engine"], task["suspect"]
        self.channel = ChannelWriter(self.folder)
        self.tracer = LineTracer(self.channel, self.file)
        self.conditions = Conditions()
        self.source = (self.folder / "source").read_text("utf-8", "surrogatepass")

    def load(self) -> dict[str, Guest] | None:
        module = sys.modules["balancing"] = ModuleType("balancing")
        module.__file__ = self.file
        sys.path.append(os.path.dirname(self.file))  # for the modules that lie beside it
        sys.dont_write_bytecode = True
        self.channel.progress[HEARTBEAT] += 1
        try:
            self.code = compile(self.source, self.file, "exec", dont_inherit=True)
            with self.tracer.watching(_MANY_LINES // 3, True):
                exec(self.code, vars(module))
        except BaseException as error:
            if not self.tracer.stuck:
                self.tracer.raised(error)
            return None
        found = {name: vars(module)[name] for name in ("rebalance", "join") if name in vars(module)}
        # `from os.path import join` is not an attempt at one.
        return {
            name: function
            for name, function in found.items()
            if getattr(function, "__module__", None) not in ("posixpath", "ntpath", "shlex")
        }

    def run(self) -> None:
        functions = self.load()
        if functions is None:
            return
        self.bench = bench = GuestForest(self.engine, functions)
        cases, progress = Cases(bench), self.channel.progress
        self.channel.send("loaded", functions=list(functions), total=cases.total)
        if not functions:
            return
        series, made = cases.all(), [0, 0]
        case = next(series)
        for number in range(1, cases.total + 1):
            progress[CASE] = number
            before = bench.nodes_made(True)
            suspected = number == self.suspect
            results = self.record(case, _FEW_LINES) if suspected else self.attempt(case)
            if results is None:
                self.explain(case, suspected, number > cases.exhaustive)
                return
            made[0] += bench.nodes_made(True) - before
            before = bench.nodes_made(False)
            case.run()
            made[1] += bench.nodes_made(False) - before
            if number < cases.total:
                case = series.send(results)
        self.channel.send("passed", theirs=made[0], ours=made[1], exhaustive=cases.exhaustive)

    def attempt(self, case: Case) -> Results | None:
        """None if it fails."""
        bench = self.bench
        self.error: BaseException | None = None
        self.results: Results = ()
        bench.use(True)
        try:
            self.results = case.run()
        except BaseException as error:
            self.error = error
        bench.use(False)
        if self.error is None and not bench.faults:
            return self.results
        self.faults = bench.faults[:]
        bench.faults.clear()
        return None

    def explain(self, case: Case, hung: bool, long: bool) -> None:
        """Record the case, then its shrunk form. The last counts, and shrinking may hang."""
        budget, first = _FEW_LINES if hung else _MANY_LINES, (self.error, self.faults)

        def fails(smaller: Case) -> bool:
            with self.tracer.watching(budget + 200 * smaller.size, False):
                return self.attempt(smaller) is None

        if not hung and self.record(case, budget) is not None:
            error, faults = first
            fault = "exception" if error and not isinstance(error, UnusableResult) else faults[0]
            self.channel.send("not_reproducible", fault=fault)
            return
        if long:
            case = shrunk(self.bench, case, fails, _FEW_TRIES if hung else _MANY_TRIES)
            self.record(case, budget)
        # Last of all, since a branch that the code never takes by itself may do anything.
        if not self.tracer.stuck:
            with swapped(self.code, self.telling_code):
                try_other_branches(
                    self.bench, self.tracer, self.conditions, lambda: self.attempt(case)
                )

    @cached_property
    def telling_code(self) -> CodeType:
        """The file, compiled to tell its conditions. That is slower, so no search runs it."""
        try:
            return self.conditions.compiled(self.source, self.file)
        except (RecursionError, MemoryError):
            return self.code

    @contextmanager
    def recording(self, budget: int) -> Iterator[None]:
        tracer = self.tracer
        tracer.suspects, self.conditions.listener = [], tracer.events.tested
        with (
            swapped(self.code, self.telling_code),
            self.bench.reporting_to(tracer),
            tracer.watching(budget, True),
        ):
            yield
        self.conditions.listener = None

    def record(self, case: Case, budget: int) -> Results | None:
        tracer = self.tracer
        self.channel.progress[HEARTBEAT] += 1
        before, expected = (
            [tracer.value(string.root) for string in strings]
            for strings in ((case.string, case.piece), case.run())
        )
        tracer.send("case", edit=case.kind, strings=before, numbers=case[3:], expected=expected)
        with self.recording(budget + 200 * case.size):
            results = self.attempt(case)
        if self.error and not (tracer.stuck or isinstance(self.error, UnusableResult)):
            tracer.raised(self.error)
        tracer.send("end", results=[tracer.value(string.root) for string in self.results])
        return None if tracer.stuck else results


def main(task: dict[str, Any]) -> None:
    end_with_parent()
    search = _FailureSearch(task)
    confine()
    sys.stdout = sys.stderr = _Output(search.tracer)
    try:
        search.run()
        search.channel.send("over")
    finally:
        os._exit(0)
