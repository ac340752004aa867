"""Running one operation on a user's tree, and judging the result."""

import ast
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from explorer.lab.debugging.own_trees.driver import TreeDriver, TreeHandle
from explorer.lab.debugging.own_trees.operations import Contents, Operation
from explorer.lab.debugging.own_trees.reading import flattened
from explorer.lab.debugging.own_trees.rows import (
    Id,
    Measures,
    NodeRow,
    NodeRows,
    PointerCycle,
    TreeFault,
    labels,
    measure,
    stale,
    unbalanced,
)

_MOST_HARMLESS = 30  # times that a field may be stale and unread before it is no longer looked at


class OperationOutcome(NamedTuple):
    handle: TreeHandle
    finding: TreeFault | None
    rows: dict[Id, NodeRow]
    root: Id | None
    new_nodes: int = 0  # in a persistent tree
    height: int = 0


class _WasRead(BaseException):
    pass


class _Tripwire:
    """Put in the place of a stale number, to learn whether the code uses it."""

    def _trip(self, *_: object) -> NoReturn:
        raise _WasRead

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = _trip
    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = __index__ = __floordiv__ = _trip
    __eq__ = __ne__ = __hash__ = _trip


def _is_kept_up(rows: NodeRows, field: int, history: Sequence[Operation]) -> bool:
    """Whether some node's stored parent came later than it, which only a rotation brings about."""
    born: dict[object, int] = {each.text or each.number: k for k, each in enumerate(history)}
    pairs = ((row, rows.get(row.stored[field])) for row in rows.values())
    return any(
        up and born.get(up.label, 0) > born.get(row.label, len(history)) for row, up in pairs
    )


class TreeJudge:
    def __init__(self, driver: TreeDriver, syntax: Sequence[ast.Module]) -> None:
        self.driver, self.reader, self.text = driver, driver.reader, driver.is_sequence
        nodes = (node for module in syntax for node in ast.walk(module))
        self._read_names = {
            node.attr
            for node in nodes
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load)
        }
        self.harmless: dict[str, int] = {}  # how often each field was stale, but never read so
        self.first_stale: list[Operation] = []  # the shortest history that left a number so
        self.is_strict = False  # whether a stale number counts even if it is not read
        self.overlooks_changes = False  # to old versions, which would hide any other fault
        self.last_fault: str | None = None
        self.last_faults: set[str] = set()  # of an operation that returned, which may have several

    def replayed(self, operations: Sequence[Operation]) -> TreeHandle:
        handle = self.driver.empty()
        for operation in operations:
            handle = self.driver.apply(handle, operation)[0]
        return handle

    def run(
        self, handle: TreeHandle, history: Sequence[Operation], before: Contents
    ) -> OperationOutcome:
        """The last operation of `history`, on the tree that the others left. It may raise."""
        old: dict[Id, NodeRow] = {}
        alive: dict[Id, Any] = {}
        if self.driver.persistent:
            self.reader.read(self.reader.root(handle.tree), old, alive)
        self.last_fault = "exception"
        outcome = self.judged(self.driver.apply(handle, history[-1]), history, before, old, alive)
        self.last_fault = outcome.finding.fault if outcome.finding else None
        return outcome

    def judged(
        self,
        results: list[TreeHandle],
        history: Sequence[Operation],
        before: Contents,
        old: dict[Id, NodeRow],
        alive: dict[Id, Any],
    ) -> OperationOutcome:
        """`old` are the rows that no operation may change, and `alive` their objects."""
        last = history[-1]
        other_half = last._replace(kind="right" if last.kind == "left" else "left")
        changed = None if self.overlooks_changes else self.changed(old, alive)
        outcomes = [
            self._checked(handle, operation.result(before), history, old)
            for handle, operation in zip(results, (last, other_half), strict=False)
        ]
        findings = changed, *(each.finding for each in outcomes)
        self.last_faults = {each.fault for each in findings if each}
        wrong = next((each for each in outcomes if each.finding), outcomes[0])
        return wrong._replace(finding=changed) if changed else wrong

    def changed(self, old: dict[Id, NodeRow], alive: dict[Id, Any]) -> TreeFault | None:
        now: dict[Id, NodeRow] = {}
        with suppress(PointerCycle):
            for node in old:
                if node not in now:
                    self.reader.read(alive[node], now, {})
        return next((TreeFault("persistence", n) for n in old if now.get(n) != old[n]), None)

    def _checked(
        self,
        handle: TreeHandle,
        expected: Contents,
        history: Sequence[Operation],
        old: dict[Id, NodeRow],
    ) -> OperationOutcome:
        rows: dict[Id, NodeRow] = {}
        known: dict[Id | None, Measures] = {}
        objects: dict[Id, Any] = {}
        try:
            root = self.reader.read(self.reader.root(handle.tree), rows, objects)
            nodes = measure(rows, root, known, self.text)
        except PointerCycle as cycle:
            return OperationOutcome(handle, TreeFault("cycle", cycle.nodes[-1]), rows, None)
        new = len(rows.keys() - old.keys()) if self.driver.persistent else 0
        outcome = OperationOutcome(handle, None, rows, root, new, known[root].height)
        if flattened(labels(rows, root, len(expected) + 9), self.text) != expected:
            return outcome._replace(finding=TreeFault("text"))
        if (node := unbalanced(rows, nodes, known)) is not None:
            return outcome._replace(finding=TreeFault("balance", node))
        for finding in stale(rows, nodes, known, self.reader.fields):
            if self._matters(finding, rows, history, expected):
                return outcome._replace(finding=finding)
        if "char_at" in self.driver.calls and len(expected) < 14:
            for position, char in enumerate(expected):
                if self.driver.call("char_at", handle, position=position) != char:
                    return outcome._replace(finding=TreeFault("text", field=position))
        return outcome

    def _matters(
        self, finding: TreeFault, rows: NodeRows, history: Sequence[Operation], contents: Contents
    ) -> bool:
        """Some code works a field out anew before each use, and may leave it stale meanwhile."""
        field, way = self.reader.fields[finding.field], self.reader.field_ways[finding.field]
        if field.kind != "parent":
            if self.is_strict:
                return True
            self.first_stale = min(self.first_stale or [*history], [*history], key=len)
        if self.harmless.get(field.name, 0) >= _MOST_HARMLESS:
            return False
        if not isinstance(way[-1], str):
            return True
        if field.kind == "parent":
            is_read = field.name in self._read_names or _is_kept_up(rows, finding.field, history)
        else:
            rank = list(rows).index(finding.node)
            is_read = any(
                self._reads(history, rank, way[-1], each)
                for each in self._following(history, contents)
            )
        if not is_read:
            self.harmless[field.name] = self.harmless.get(field.name, 0) + 1
        return is_read

    def _following(self, history: Sequence[Operation], contents: Contents) -> list[list[Operation]]:
        """For each next operation, the history with it. Keys are doubled, to make room between."""
        if self.text:
            gaps = range(0, len(contents) + 1, 1 + len(contents) // 16)
            return [[*history, Operation("insert_at", at, "?")] for at in gaps]
        doubled = [each._replace(number=2 * each.number + 2) for each in history]
        keys = [2 * key + 2 for key in contents if isinstance(key, int)][:: 1 + len(contents) // 16]
        steps = [Operation("insert", key + 1) for key in (keys[0] - 2, *keys)]
        steps += [Operation("delete", key) for key in keys if "delete" in self.driver.calls]
        return [[*doubled, step] for step in steps]

    def _reads(
        self, history: Sequence[Operation], rank: int, name: str, longer: list[Operation]
    ) -> bool:
        handle, objects = self.replayed(longer[:-1]), dict[Id, Any]()
        self.reader.read(self.reader.root(handle.tree), {}, objects)
        try:
            node = list(objects.values())[rank]
            if isinstance(node, dict):
                node[name] = _Tripwire()
            else:
                setattr(node, name, _Tripwire())
        except (AttributeError, IndexError):  # it cannot be set, so it is never worked out anew
            return True
        try:
            self.driver.apply(handle, longer[-1])
        except _WasRead:
            return True
        except Exception:
            return False
        return False
