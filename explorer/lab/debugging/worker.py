"""The process that runs a user's balancing code in search of the smallest failing edit."""

import os
from pathlib import Path
from typing import Any

from explorer.core.interface import Guest, GuestForest, UnusableResult
from explorer.lab.child_process import end_with_parent
from explorer.lab.debugging.cases import Case, Cases, Results
from explorer.lab.debugging.channel import CASE, HEARTBEAT, ChannelWriter
from explorer.lab.debugging.confinement import confine
from explorer.lab.debugging.shrinking import shrunk
from explorer.lab.debugging.traced_file import TracedFile

_FEW_LINES, _MANY_LINES = 30_000, 3_000_000  # for an edit that has hung, and for any other
_FEW_TRIES, _MANY_TRIES = 150, 2000  # to shrink it, likewise


class _FailureSearch:
    def __init__(self, task: dict[str, Any]) -> None:
        self.engine, self.suspect = task["engine"], task["suspect"]
        self.channel = ChannelWriter(Path(task["folder"]))
        self.code = TracedFile(task, self.channel)
        self.tracer = self.code.tracer

    def load(self) -> dict[str, Guest] | None:
        if (names := self.code.load()) is None:
            return None
        found = {name: names[name] for name in ("rebalance", "join") if name in names}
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
        self.code.try_other_branches(self.bench, lambda: self.attempt(case))

    def record(self, case: Case, budget: int) -> Results | None:
        tracer = self.tracer
        self.channel.progress[HEARTBEAT] += 1
        before, expected = (
            [tracer.value(string.root) for string in strings]
            for strings in ((case.string, case.piece), case.run())
        )
        tracer.send("case", edit=case.kind, strings=before, numbers=case[3:], expected=expected)
        with self.code.recording(self.bench, budget + 200 * case.size):
            results = self.attempt(case)
        if self.error and not (tracer.stuck or isinstance(self.error, UnusableResult)):
            tracer.raised(self.error)
        tracer.send("end", results=[tracer.value(string.root) for string in self.results])
        return None if tracer.stuck else results


def main(task: dict[str, Any]) -> None:
    end_with_parent()
    search = _FailureSearch(task)
    confine()
    try:
        search.run()
        search.channel.send("over")
    finally:
        os._exit(0)
