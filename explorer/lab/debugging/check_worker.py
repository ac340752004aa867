"""The process that judges each case of a user's `rebalance`, their `join` and its cost apart."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import cycle, islice
from pathlib import Path
from string import ascii_letters
from types import ModuleType
from typing import Any

from explorer.core import NodeView
from explorer.core.interface import Guest, GuestForest, UnusableResult, engine_traits
from explorer.lab.child_process import end_with_parent
from explorer.lab.debugging.cases import tree_of
from explorer.lab.debugging.channel import CASE, HEARTBEAT, ChannelWriter
from explorer.lab.debugging.check_cases import sides_for
from explorer.lab.debugging.confinement import confine
from explorer.lab.debugging.own_trees.recording import Printed, limited
from explorer.lab.debugging.traced_file import TracedFile
from explorer.lab.debugging.tracer import Stuck

_NODES_FOR_ANY_JOIN, _NODES_PER_LEVEL = 12, 10
_SMALL, _MOST_LINES = 8, 200_000  # so that a loop on small trees need not wait for the watchdog
_RECORDED_LINES, _LINES_PER_NODE = 30_000, 1000

Trees = tuple[NodeView | None, NodeView | None]


class _TooManyNodes(BaseException):
    pass


def _height(node: NodeView | None) -> int:
    return node.height if node else -1


def _allowance(left: NodeView | None, right: NodeView | None) -> int:
    """The nodes that a join may make."""
    return _NODES_FOR_ANY_JOIN + _NODES_PER_LEVEL * abs(_height(left) - _height(right))


def _loaded(task: dict[str, Any]) -> dict[str, Any]:
    source = Path(task["folder"], "source").read_text("utf-8", "surrogatepass")
    module = sys.modules["balancing"] = ModuleType("balancing")
    module.__file__ = task["file"]
    exec(compile(source, task["file"], "exec", dont_inherit=True), vars(module))
    return vars(module)


class _Check:
    """`names` are of the file loaded afresh, so that what one check did reaches no other."""

    def __init__(
        self, name: str, names: dict[str, Any], task: dict[str, Any], channel: ChannelWriter
    ) -> None:
        self.name, self.names, self.file = name, names, task["file"]
        self.channel, self.progress = channel, channel.progress
        self.is_of_join = name.startswith("join")
        function = self._counted_join if name == "join-cost" else None
        called = "join" if self.is_of_join else "rebalance"
        self.bench = GuestForest(task["engine"], {called: function or self.names[called]})
        self.pivot = None if engine_traits(self.bench.forest).has_rules else "+"
        self.is_costly = self.has_joined = self.is_recording = False
        self.made = 0  # nodes, by the latest join that was counted

    def failing_case(self) -> int | None:
        """Its number. Each is noted before it is tried, in case that ends the process."""
        with self._with_our_rebalance() if self.is_of_join else nullcontext():
            for number, trees in enumerate(self._trees()):
                self.channel.note(str(number))
                is_right = self._is_right(trees)
                # A wrong result fails "join", and not its cost.
                if self.is_costly if self.name == "join-cost" else not is_right:
                    return number
        return 0 if self.name == "join-cost" and not self.has_joined else None

    def record(self, number: int, code: TracedFile) -> None:
        """Send the steps of that case. A costly join runs to its end, to show what it makes."""
        trees, self.is_recording = next(islice(self._trees(), number, None)), True
        budget = _RECORDED_LINES + _LINES_PER_NODE * sum(tree.size for tree in trees if tree)

        def attempt() -> BaseException | None:
            try:
                self._call(trees)
            except BaseException as error:
                return error
            return None

        with self._with_our_rebalance() if self.is_of_join else nullcontext():
            with code.recording(self.bench, budget):
                error = attempt()
            if error and not (code.tracer.stuck or isinstance(error, UnusableResult)):
                code.tracer.raised(error)
            elif self.is_costly and not error:
                code.tracer.send("costly", made=self.made, allowed=_allowance(*trees))
            code.tracer.send("end", results=[])
            code.try_other_branches(self.bench, attempt)

    def _call(self, trees: Trees) -> None:
        bench, (left, right) = self.bench, trees
        if self.is_of_join:
            bench.guest_join(left, self.pivot, right)
        else:
            bench.guest_rebalance(bench.assemble(left, self.pivot, right))

    def _trees(self) -> Iterator[Trees]:
        """Now and then all letters are the same, so that equal subtrees meet."""
        for number, (left, right) in enumerate(sides_for(self.name)):
            self.progress[CASE] += 1
            for letters in map(cycle, (ascii_letters, "a") if number % 8 == 7 else [ascii_letters]):
                yield tree_of(self.bench, left, letters), tree_of(self.bench, right, letters)

    def _is_right(self, trees: Trees) -> bool:
        self.progress[CASE] += 1
        self.bench.faults.clear()
        is_small = sum(tree.size for tree in trees if tree) <= _SMALL
        try:
            with limited([self.file], _MOST_LINES) if is_small else nullcontext():
                self._call(trees)
        except (Stuck, MemoryError):
            self.is_costly = True
            return False
        except BaseException:
            return False
        return not self.bench.faults

    def _counted_join(
        self, left: NodeView | None, pivot: NodeView, right: NodeView | None, make: Guest
    ) -> object:
        allowed, self.made = _allowance(left, right), 0

        def counted(*arguments: object, **named: object) -> object:
            self.made += 1
            if self.made > allowed:
                self.is_costly = True
                if not self.is_recording:
                    raise _TooManyNodes
            return make(*arguments, **named)

        result = self.names["join"](left, pivot, right, counted)
        self.has_joined |= isinstance(result, NodeView)
        return result

    @contextmanager
    def _with_our_rebalance(self) -> Iterator[None]:
        """Under any name that the file gives it, so that a right `join` is seen to be right.

        Ours serves only for a difference of 2, or it would do the work of `join` as well.
        """
        theirs: Any = self.names.get("rebalance")

        def rebalance(*arguments: Any, **named: Any) -> object:
            node = arguments[0] if arguments else named.get("node")
            is_due = isinstance(node, NodeView) and (
                abs(_height(node.left) - _height(node.right)) == 2
            )
            if node and is_due and len(arguments) + len(named) > 1:
                return self.bench.rebalanced(node)
            return theirs(*arguments, **named)

        scopes = self.names, getattr(self.names["join"], "__globals__", {})
        places = [(s, name) for s in scopes for name in s if callable(theirs) and s[name] is theirs]
        for scope, name in places:
            scope[name] = rebalance
        try:
            yield
        finally:
            for scope, name in places:
                scope[name] = theirs


def main(task: dict[str, Any]) -> None:
    """A check that has a number under "cases" is not judged: that case of it is recorded."""
    end_with_parent()
    channel = ChannelWriter(Path(task["folder"]))
    confine()
    sys.stdout = sys.stderr = Printed()
    sys.path.append(os.path.dirname(task["file"]))  # for the modules that lie beside it
    sys.dont_write_bytecode = True
    try:
        for name in task["checks"]:
            channel.progress[CASE] = 0
            channel.progress[HEARTBEAT] += 1
            channel.note("0")
            channel.send("check")
            if (number := task["cases"].get(name)) is None:
                number = _Check(name, _loaded(task), task, channel).failing_case()
            elif names := (code := TracedFile(task, channel)).load():
                _Check(name, names, task, channel).record(number, code)
            channel.send("checked", case=number)
    finally:
        os._exit(0)
