"""Running operations line by line, with the user's nodes read after each line."""

import io
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import count
from traceback import walk_tb
from types import FrameType
from typing import Any

from explorer.lab.debugging.channel import HEARTBEAT, LINE, ChannelWriter
from explorer.lab.debugging.conditions import Condition, Conditions
from explorer.lab.debugging.own_trees.code_facts import CodeFacts
from explorer.lab.debugging.own_trees.driver import TreeHandle
from explorer.lab.debugging.own_trees.judge import TreeJudge
from explorer.lab.debugging.own_trees.operations import Contents, Operation
from explorer.lab.debugging.own_trees.reading import identity, parts
from explorer.lab.debugging.own_trees.rows import Id, NodeRow, PointerCycle
from explorer.lab.debugging.own_trees.states import Value
from explorer.lab.debugging.tracer import Stuck

_MOST_STEPS, _MOST_LINES = 1500, 200_000  # of one operation: that are kept, and that may run
_DEEPEST, _MOST_VARIABLES = 60, 24
_MOST_REVERSED = 60


@contextmanager
def limited(files: Sequence[str] | dict[str, str], lines: int = 60_000) -> Iterator[None]:
    """Raises Stuck once the user's files have run that many lines."""
    left = lines

    def count(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal left
        if frame.f_code.co_filename not in files:
            return None
        if (left := left - 1) < 0:
            raise Stuck
        return count

    before = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(before)


def _is_test(wanted: int, numbers: Iterator[int], condition: Condition) -> bool:
    return condition.whole and next(numbers) == wanted


class Printed(io.TextIOBase):
    """Stands for the standard output, and keeps the start of what a step prints."""

    text = ""

    def write(self, text: str) -> int:
        if len(self.text) < 2000:
            self.text += text[:2000]
        return len(text)


class StepRecorder:
    """Sends a "step" for each line that has run, and a "result" for each operation.

    Nodes have numbers. A message has the rows that are new or have changed since the one before.
    """

    def __init__(
        self,
        judge: TreeJudge,
        facts: CodeFacts,
        conditions: Conditions,
        files: list[str],
        channel: ChannelWriter,
        printed: Printed,
    ) -> None:
        self.judge, self.reader, self.facts = judge, judge.reader, facts
        self.files, self.channel, self.printed = files, channel, printed
        self.conditions, self._is_helper = conditions, cache(facts.is_helper)
        self._named: list[object] = []  # the nodes that the next step speaks of
        self._choices: list[int] = []  # the numbers of the tests that might lead to a rotation
        self._objects: dict[Id, Any] = {}  # every node that was seen, kept alive
        self._numbers: dict[Id, int] = {}
        self._sent: dict[Id, NodeRow] = {}
        self._handle = TreeHandle(None)
        self._frames: list[list[Any]] = []  # the stepped calls in progress, each with its line
        self._told: list[dict[str, Any]] = []  # conditions and results, since the last step
        self._recent: deque[tuple[int, str, int]] = deque(maxlen=400)
        self._steps = self._lines = self._hidden = self._tests = 0
        self._raising = False

    def record(self, history: Sequence[Operation], stepped: int) -> None:
        """Only the last `stepped` operations have steps; earlier ones show their results."""
        driver, contents = self.judge.driver, Contents()
        self._handle = driver.empty()
        old: dict[Id, NodeRow] = {}  # of all earlier versions
        for done, operation in enumerate(history, 1):
            root = self.reader.root(self._handle.tree)
            if driver.persistent:
                self.reader.read(root, old, self._objects)
            self.channel.send("operation", operation=str(operation), **self._state([root]))
            self._steps = _MOST_STEPS if done <= len(history) - stepped else 0
            try:
                with self._stepping():
                    results = driver.apply(self._handle, operation)
                with limited(self.files, 50 * _MOST_LINES):
                    outcome = self.judge.judged(
                        results, history[:done], contents, old, self._objects
                    )
            except Stuck:
                _, file, line = min(self._recent, default=(0, self.files[0], 0))
                self.channel.send(
                    "result", fault="timeout", file=file, line=line, **self._state([])
                )
                return
            except BaseException as error:
                self._raised(error)
                self._try_other_cases(history[:done], contents)
                return
            self._handle, finding = outcome.handle, outcome.finding
            others = [self.reader.root(each.tree) for each in results if each is not outcome.handle]
            state = self._state(others)
            self.channel.send(
                "result",
                fault=finding and finding.fault,
                node=finding and self._numbers.get(finding.node),
                field=finding and finding.field,
                kept=outcome.handle is results[0],
                skipped=max(0, self._steps - _MOST_STEPS),
                **state,
            )
            if finding:
                if finding.fault == "balance":
                    self._try_other_cases(history[:done], contents)
                return
            contents = operation.result(contents)

    def _try_other_cases(self, history: Sequence[Operation], before: Contents) -> None:
        """Run the last operation again with one test reversed, and tell of each run that passes."""
        conditions = self.conditions
        for number in self._choices[-_MOST_REVERSED:]:
            self.channel.progress[HEARTBEAT] += 1
            handle = self.judge.replayed(history[:-1])
            conditions.reverses = partial(_is_test, number, count(1))
            with suppress(BaseException), limited(self.files):
                if not self.judge.run(handle, history, before).finding:
                    self.channel.send("remedy", number=number)
            conditions.reverses = None

    @contextmanager
    def _stepping(self) -> Iterator[None]:
        conditions = self.conditions
        self._tests, self._choices = 0, []
        self._frames, self._told, self._lines, self._hidden = [], [], 0, 0
        self._recent.clear()
        conditions.listener = self._tested
        sys.settrace(self._entered)
        try:
            yield
        finally:
            sys.settrace(None)
            conditions.listener = None

    def _entered(self, frame: FrameType, event: str, argument: Any) -> Any:
        code = frame.f_code
        if code.co_filename not in self.files:
            return None
        deep = len(self._frames) >= _DEEPEST
        is_helper = bool(self._frames) and self._is_helper(code.co_filename, code.co_firstlineno)
        if self._hidden or deep or is_helper:
            self._hidden += 1
            return self._passed_over
        if self._frames:
            self._step(calls=code.co_name)
        arguments = [frame.f_locals.get(name) for name in code.co_varnames[: code.co_argcount]]
        self._frames.append([frame, 0, arguments])
        return self._stepped

    def _passed_over(self, frame: FrameType, event: str, argument: Any) -> Any:
        self._count(frame, event)
        if event == "return":
            self._hidden -= 1
            code = frame.f_code
            if not self._hidden and code.co_name == "__init__" and code.co_argcount:
                if self._is_node(made := frame.f_locals.get(code.co_varnames[0])):
                    self._gave(type(made).__name__, [...], made)
            elif not self._hidden and argument is not None and not code.co_name.startswith("<"):
                given = [frame.f_locals.get(name) for name in code.co_varnames[: code.co_argcount]]
                self._gave(code.co_name, given, argument)
        return self._passed_over

    def _stepped(self, frame: FrameType, event: str, argument: Any) -> Any:
        self._count(frame, event)
        current = self._frames[-1]
        if event == "line":
            if (current[1] and current[1] != frame.f_lineno) or self._told:
                self._step()
            current[1] = frame.f_lineno
        elif event == "return":
            if not self._raising:
                self._step(returned=[argument])
            self._frames.pop()
            if not self._raising and argument is not None:
                self._gave(frame.f_code.co_name, current[2], argument)
        return self._stepped

    def _count(self, frame: FrameType, event: str) -> None:
        self._raising = event == "exception" or (self._raising and event == "return")
        if event == "line":
            self._lines += 1
            self._recent.append(
                (len(self._frames) + self._hidden, frame.f_code.co_filename, frame.f_lineno)
            )
            self.channel.progress[LINE] = frame.f_lineno
            self.channel.progress[HEARTBEAT] += 1
            if self._lines > _MOST_LINES:
                raise Stuck

    def _tested(self, condition: Condition, truth: bool) -> None:
        self._tests += condition.whole
        if self._frames and not self._hidden and len(self._told) < 12 and self._steps < _MOST_STEPS:
            chooses = self.facts.chooses_rotation(condition.choice)
            if chooses and condition.whole:
                self._choices.append(self._tests)
            self._told.append(
                {
                    "test": condition.text,
                    "truth": truth,
                    "whole": condition.whole,
                    "chooses": chooses,
                    "rotates": self.facts.rotates(condition.choice, truth),
                    "number": self._tests,
                }
            )

    def _gave(self, name: str, arguments: list[object], result: object) -> None:
        if len(self._told) < 12 and self._steps < _MOST_STEPS:
            shown = [
                self._value(each) for each in arguments if self._is_node(each) or not parts(each)
            ]
            self._told.append({"call": name, "arguments": shown, "result": self._value(result)})

    def _step(self, returned: Sequence[object] = (), **facts: object) -> None:
        """What the innermost call's line has done."""
        told, self._told = self._told, []
        self._steps += 1
        frame, line, _ = self._frames[-1]
        if self._steps <= _MOST_STEPS and line:
            if returned:
                facts["returns"] = self._value(returned[0])
                facts["discarded"] = len(self._frames) > 1 and self.facts.discards_result(
                    self._frames[-2][0].f_code.co_filename, self._frames[-2][1]
                )
            stack = [
                (each.f_code.co_name, each.f_code.co_filename, at) for each, at, _ in self._frames
            ]
            self.channel.send("step", told=told, stack=stack, **facts, **self._variables(frame))

    def _variables(self, frame: FrameType) -> dict[str, object]:
        values = [(name, each) for name, each in frame.f_locals.items() if not callable(each)]
        shown = [
            (name, each)
            for name, each in values
            if self._is_node(each) or not parts(each) or type(each) is list
        ]
        variables = [(name, self._value(each)) for name, each in shown[:_MOST_VARIABLES]]
        held = [
            each
            for outer, *_ in self._frames
            for each in outer.f_locals.values()
            if self._is_node(each)
        ]
        named, self._named = self._named, []
        return {"variables": variables, **self._state([*held, *named])}

    def _raised(self, error: BaseException) -> None:
        frames = [
            (f, line)
            for f, line in walk_tb(error.__traceback__)
            if f.f_code.co_filename in self.files
        ]
        stack = [(f.f_code.co_name, f.f_code.co_filename, line) for f, line in frames]
        words = ""
        with suppress(Exception):
            words = str(error)[:300]
        state = self._variables(frames[-1][0]) if frames else self._state([])
        self.channel.send(
            "result",
            fault="exception",
            error=type(error).__name__,
            words=words,
            stack=stack,
            **state,
        )

    def _is_node(self, thing: object) -> bool:
        if type(thing) not in self.reader.node_types or type(thing) in (int, str):
            return False
        try:
            if type(thing) in (tuple, list) and len(thing) != self.reader.node_length:  # type: ignore[arg-type]
                return False
            return not self.reader.is_empty(thing)
        except Exception:
            return False

    def _value(self, thing: object) -> Value:
        """It calls no method that the user may have written."""
        if self._is_node(thing):
            self._objects.setdefault(identity(thing), thing)
            self._named.append(thing)
            return self._number(identity(thing))
        if isinstance(thing, tuple | list) and type(thing) in (tuple, list) and len(thing) <= 6:
            return ["…" if parts(e) and not self._is_node(e) else self._value(e) for e in thing]
        if (
            thing is None
            or type(thing) in (bool, float)
            or (type(thing) is int and abs(thing) < 10**30)
        ):
            return repr(thing)
        if type(thing) is str or thing is ...:
            return repr(thing[:40]) if type(thing) is str else "…"
        return (
            "an empty node"
            if type(thing) in self.reader.node_types
            else f"a {type(thing).__name__}"
        )

    def _number(self, node: Id) -> int:
        return self._numbers.setdefault(node, len(self._numbers) + 1)

    def _state(self, held: Sequence[object]) -> dict[str, object]:
        """The root, the nodes that variables hold, and whatever rows have changed."""
        rows: dict[Id, NodeRow] = {}
        tops: list[Id | None] = []
        for node in (self.reader.root(self._handle.tree), *held, *list(self._objects.values())):
            try:
                tops.append(self.reader.read(node, rows, self._objects))
            except (PointerCycle, Exception):  # such as a node that is still being built
                tops.append(None)
        numbered = [None if top is None else self._number(top) for top in tops[: 1 + len(held)]]
        changed = [
            self._row(node, row) for node, row in rows.items() if self._sent.get(node) != row
        ]
        self._sent |= rows
        printed, self.printed.text = self.printed.text, ""
        return {"root": numbered[0], "held": numbered[1:], "nodes": changed, "printed": printed}

    def _row(self, node: Id, row: NodeRow) -> list[object]:
        def number(other: Any) -> int | None:
            return None if other is None else self._number(other)

        stored = [
            number(value) if field.kind == "parent" else value if type(value) is int else None
            for field, value in zip(self.reader.fields, row.stored, strict=True)
        ]
        label = (
            row.label
            if row.label is None or type(row.label) in (int, str)
            else str(self._value(row.label))
        )
        return [self._number(node), label, number(row.left), number(row.right), stored]
