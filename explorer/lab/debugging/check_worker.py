"""The process that judges each case of a user's `rebalance`, their `join` and its cost apart."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import cycle
from pathlib import Path
from string import ascii_letters
from types import ModuleType
from typing import Any

from explorer.core import NodeView
from explorer.core.interface import Guest, GuestForest, engine_traits
from explorer.lab.child_process import end_with_parent
from explorer.lab.debugging.cases import tree_of
from explorer.lab.debugging.channel import CASE, HEARTBEAT, ChannelWriter
from explorer.lab.debugging.check_cases import sides_for
from explorer.lab.debugging.confinement import confine
from explorer.lab.debugging.own_trees.recording import Printed, limited
from explorer.lab.debugging.tracer import Stuck

_NODES_FOR_ANY_JOIN, _NODES_PER_LEVEL = 12, 10
_SMALL, _MOST_LINES = 8, 200_000  # so that a loop on small trees need not wait for the watchdog

Trees = tuple[NodeView | None, NodeView | None]


class _TooManyNodes(BaseException):
    pass


def _height(node: NodeView | None) -> int:
    return node.height if node else -1


class _Check:
    """It loads the file afresh, so that what one check did to its variables reaches no other."""

    def __init__(self, name: str, task: dict[str, Any], channel: ChannelWriter) -> None:
        self.name, self.file, self.progress = name, task["file"], channel.progress
        self.progress[CASE] = 0
        self.progress[HEARTBEAT] += 1
        source = Path(task["folder"], "source").read_text("utf-8", "surrogatepass")
        module = sys.modules["balancing"] = ModuleType("balancing")
        module.__file__ = self.file
        self.names = vars(module)
        exec(compile(source, self.file, "exec", dont_inherit=True), self.names)
        self.is_of_join = name.startswith("join")
        function = self._counted_join if name == "join-cost" else None
        called = "join" if self.is_of_join else "rebalance"
        self.bench = GuestForest(task["engine"], {called: function or self.names[called]})
        self.pivot = None if engine_traits(self.bench.forest).has_rules else "+"
        self.is_costly = self.has_joined = False

    def holds(self) -> bool:
        if not self.is_of_join:
            return all(map(self._is_right, self._trees()))
        with self._with_our_rebalance():
            if self.name == "join":
                return all(map(self._is_right, self._trees()))
            for trees in self._trees():
                self._is_right(trees)  # a wrong result fails "join", and not its cost
                if self.is_costly:
                    return False
        return self.has_joined

    def _trees(self) -> Iterator[Trees]:
        """Now and then all letters are the same, so that equal subtrees meet."""
        for number, (left, right) in enumerate(sides_for(self.name)):
            self.progress[CASE] += 1
            for letters in map(cycle, (ascii_letters, "a") if number % 8 == 7 else [ascii_letters]):
                yield tree_of(self.bench, left, letters), tree_of(self.bench, right, letters)

    def _is_right(self, trees: Trees) -> bool:
        bench, (left, right) = self.bench, trees
        self.progress[CASE] += 1
        bench.faults.clear()
        is_small = sum(tree.size for tree in trees if tree) <= _SMALL
        try:
            with limited([self.file], _MOST_LINES) if is_small else nullcontext():
                if self.is_of_join:
                    bench.guest_join(left, self.pivot, right)
                else:
                    bench.guest_rebalance(bench.assemble(left, self.pivot, right))
        except (Stuck, MemoryError):
            self.is_costly = True
            return False
        except BaseException:
            return False
        return not bench.faults

    def _counted_join(
        self, left: NodeView | None, pivot: NodeView, right: NodeView | None, make: Guest
    ) -> object:
        allowed = _NODES_FOR_ANY_JOIN + _NODES_PER_LEVEL * abs(_height(left) - _height(right))

        def counted(*arguments: object, **named: object) -> object:
            nonlocal allowed
            if (allowed := allowed - 1) < 0:
                self.is_costly = True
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
    end_with_parent()
    channel = ChannelWriter(Path(task["folder"]))
    confine()
    sys.stdout = sys.stderr = Printed()
    sys.path.append(os.path.dirname(task["file"]))  # for the modules that lie beside it
    sys.dont_write_bytecode = True
    try:
        for name in task["checks"]:
            channel.send("check", holds=_Check(name, task, channel).holds())
    finally:
        os._exit(0)
