"""Finding text, and new nodes, in strings of any length."""

from explorer.core.nodes.node import Node
from explorer.core.nodes.walks import spell
from explorer.core.support.progress import report

_BLOCK = 1 << 14


def find(root: Node, pattern: str, start: int) -> int:
    """The first occurrence at or after `start`, or -1.

    A subtree found to lack the pattern is not read again, so a grammar costs its size at most.
    """
    lacking: set[Node] = set()
    reach = len(pattern) - 1
    pending = [(root, 0, "whole")]
    while pending:
        node, at, task = pending.pop()
        if task == "lacks":
            lacking.add(node)
            continue
        low, high = max(start, at), at + node.size
        if high - low <= reach or node in lacking:
            continue
        after = high - node.right.size
        if task == "seam":
            low, high = max(low, at + node.left.size - reach), min(high, after + reach)
        else:
            if at >= start:
                pending.append((node, at, "lacks"))
            if node.size > _BLOCK:
                pending += (
                    (node.right, after, "whole"),
                    (node, at, "seam"),
                    (node.left, at, "whole"),
                )
                continue
            report("Searching", at, root.size)
        if low < high and (found := spell(node, low - at, high - at).find(pattern)) >= 0:
            return low + found
    return -1


def next_stamped(root: Node, stamp: int, after: tuple[int, int]) -> tuple[Node, int] | None:
    """The next node with this stamp in the order of the text, with where its text starts.

    Nodes are ordered by (position, size): a tree node's own character or a rule's seam.
    """
    found, key = None, (root.size + 1, 0)
    pending = [(root, 0)]
    while pending:
        node, at = pending.pop()
        if node.mark >> 2 == stamp and node.size and at <= key[0] and at + node.size >= after[0]:
            if after < (place := (at + node.left.size, node.size)) < key:
                found, key = (node, at), place
            pending += (node.right, at + node.size - node.right.size), (node.left, at)
    return found
