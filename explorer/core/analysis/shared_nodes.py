"""Which nodes strings have in common, and where in a string a node stands."""

from collections import defaultdict
from collections.abc import Iterator

from explorer.core.history import History
from explorer.core.nodes.node import Node, empty
from explorer.core.nodes.view import NodeView, view_of
from explorer.core.nodes.walks import holds, reachable
from explorer.core.support.progress import report

_NIL = empty()


def unshared(a: Node, b: Node, plain: bool) -> tuple[set[Node], set[Node]]:
    """The nodes that only `a` reaches, and those that only `b` reaches.

    Where no node occurs twice in either (`plain`), the walk goes down by height and stops at
    shared subtrees, so it costs what the difference is worth.
    """
    if not plain:
        ours, theirs = reachable([a]), reachable([b])
        return ours - theirs, theirs - ours
    only: tuple[set[Node], set[Node]] = (set(), set())
    levels: tuple[dict[int, set[Node]], ...] = (defaultdict(set), defaultdict(set))
    levels[0][a.height].add(a)
    levels[1][b.height].add(b)
    for height in range(max(a.height, b.height), -1, -1):
        common = levels[0][height] & levels[1][height]
        for found, level in zip(only, levels, strict=True):
            for node in level.pop(height) - common:
                found.add(node)
                if len(found) % 2048 == 0:
                    report("Comparing nodes", len(found), 0)
                level[node.left.height].add(node.left)
                level[node.right.height].add(node.right)
    return only


def users(history: History, node: NodeView) -> list[int]:
    """The ids of the versions that hold a node."""
    maker = history._maker(node)
    versions, memo, found = history._columns.roots, dict[Node, bool](), []
    for number in range(maker.id if maker else 0, len(versions)):
        if number % 256 == 255:
            report("Looking for the node", number, len(versions))
        if any(holds(root, node._node, memo) for root in versions[number].values()):
            found.append(number)
    return found


def cover(root: NodeView | None, start: int, stop: int) -> Iterator[tuple[NodeView, int, bool]]:
    """The O(log n) pieces that spell a range, from left to right: (node, position, whole).

    A piece that is not whole is just the node's own character.
    """
    pending = [(root._node, 0, True)] if root else []
    while pending:
        node, at, whole = pending.pop()
        end = at + (node.size if whole else 1)
        if max(at, start) >= min(end, stop):
            continue
        if start <= at and end <= stop:
            view = view_of(node)
            assert view is not None
            yield view, at, whole
            continue
        pending.append((node.right, end - node.right.size, True))
        if node.plane != _NIL.plane:
            pending.append((node, at + node.left.size, False))
        pending.append((node.left, at, True))


def occurrences(root: NodeView | None, target: NodeView, start: int, stop: int) -> Iterator[int]:
    """Where `target` starts, for each of its occurrences that overlaps a short range."""
    goal = target._node
    pending = [(root._node, 0)] if root else []
    while pending:
        node, at = pending.pop()
        if at >= stop or at + node.size <= start:
            continue
        if node is goal:
            yield at
        elif node.size > goal.size:
            pending += (node.right, at + node.size - node.right.size), (node.left, at)
