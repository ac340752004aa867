"""Where in a string nodes stand."""

from collections.abc import Iterator

from explorer.core.nodes.view import NodeView, view_of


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
        if node.size > node.left.size + node.right.size:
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
