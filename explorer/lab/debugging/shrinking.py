"""Making a failing edit smaller for as long as it still fails."""

from collections.abc import Callable, Iterator
from string import ascii_letters

from explorer.core import NodeView
from explorer.core.interface import GuestForest
from explorer.lab.debugging.cases import Case


def shrunk(bench: GuestForest, case: Case, fails: Callable[[Case], bool], tries: int) -> Case:
    """Until no one character can go, or the tries are used up. Letters then differ, if they may."""
    size = -1
    while size != case.size:
        size = case.size
        case = next(filter(fails, _subtrees(bench, case)), case)
        for field in ("string", "piece"):
            width = max(1, len(getattr(case, field)) // 2)
            while width:
                at = 0
                while at < len(getattr(case, field)) and tries:
                    tries -= 1
                    smaller = _without(case, field, at, at + width)
                    case, at = (smaller, at) if fails(smaller) else (case, at + width)
                width //= 2
    if case.size > len(ascii_letters):
        return case
    letters = iter(ascii_letters)
    string, piece = (bench.string(_relettered(bench, s.root, letters)) for s in case[1:3])
    plain = case._replace(string=string, piece=piece)
    return plain if fails(plain) else case


def _without(case: Case, field: str, low: int, high: int) -> Case:
    if field == "piece":
        return case._replace(piece=case.piece.delete(low, min(high, len(case.piece))))
    high = min(high, len(case.string))
    start, stop = (at - max(0, min(at, high) - low) for at in (case.start, case.stop))
    goal = case.to if case.to <= case.start else case.to + case.stop - case.start
    goal -= max(0, min(goal, high) - low)
    to = goal if goal <= start else goal - stop + start
    return case._replace(string=case.string.delete(low, high), start=start, stop=stop, to=to)


def _subtrees(bench: GuestForest, case: Case) -> Iterator[Case]:
    """A child in place of its parent keeps its very shape, which a deletion would not."""
    for field in ("string", "piece"):
        root = getattr(case, field).root
        if root and root.left:
            rest = _without(case, field, root.left.size, root.size)
            yield rest._replace(**{field: bench.string(root.left)})  # type: ignore[arg-type]
        if root and root.right:
            rest = _without(case, field, 0, root.size - root.right.size)
            yield rest._replace(**{field: bench.string(root.right)})  # type: ignore[arg-type]


def _relettered(
    bench: GuestForest, node: NodeView | None, letters: Iterator[str]
) -> NodeView | None:
    if node is None:
        return None
    left = _relettered(bench, node.left, letters)
    char = node.char and next(letters)
    return bench.assemble(left, char, _relettered(bench, node.right, letters))
