"""Finding the first bad node of a wrong result, and saying what is wrong with it."""

from collections.abc import Collection, Sequence
from difflib import SequenceMatcher

from explorer.core import NodeView
from explorer.core.interface import balance, left_size, spell
from explorer.scene.structure.tree_row import places_in
from explorer.scene.words import signed, spelling

_READ = 3000  # characters


def quoted(node: NodeView | None) -> str:
    return f"“{spelling(node, 30)}”" if node else "the empty string"


def height(node: NodeView | None) -> int:
    return node.height if node else -1


def name_of(node: NodeView) -> str:
    return f"node {node.char}" if node.char else f"the rule for {quoted(node)}"


def in_words(value: NodeView | str | None, way: int) -> str:
    if not isinstance(value, NodeView):
        return str(value)
    return f"{quoted(value)}, height {value.height}, balance {signed(way * balance(value))}"


def brackets(node: NodeView | None) -> str:
    """The shape on one line: each inner node with its two sides in brackets, and · for none."""
    if node is None or node.size == 1:
        return spelling(node, 1) if node else "·"
    return f"({' '.join(filter(None, (brackets(node.left), node.char, brackets(node.right))))})"


def edit_in_words(kind: str, strings: Sequence[NodeView | None], numbers: Sequence[int]) -> str:
    (string, piece), (start, stop, to) = map(quoted, strings), numbers
    if kind == "concatenate":
        return f"Concatenating {string} and {piece}"
    if kind == "split":
        return f"Splitting {string} at {start}"
    if kind == "move":
        return f"Moving {start}..{stop} of {string} to {to}"
    if start == stop:
        return f"Inserting {piece} at {start} of {string}"
    old = (
        f"“{spell(strings[0], start, stop)}” at {start}"
        if stop - start == 1
        else f"{start}..{stop}"
    )
    return (
        f"Replacing {old} of {string} by {piece}" if strings[1] else f"Deleting {old} of {string}"
    )


def lowest_unbalanced(root: NodeView) -> NodeView:
    unbalanced = (node for node in places_in(root) if abs(balance(node)) > 1)
    return min(unbalanced, key=height)


def imbalance(node: NodeView, way: int) -> str:
    left, right = (
        f"a {side} side of height {child.height}" if child else f"an empty {side} side"
        for side, child in (("left", node.left), ("right", node.right))
    )
    return f"has balance {signed(way * balance(node))}: {left}, and {right}"


def _start_of(node: NodeView | None) -> str:
    return spell(node, 0, min(node.size, _READ)) if node else ""


def is_part(node: NodeView, whole: NodeView | None) -> bool:
    """Whether its text occurs in the other's. True where that is too long to read."""
    return bool(whole and whole.size > _READ) or _start_of(node) in _start_of(whole)


def lost(theirs: NodeView | None, ours: NodeView | None) -> list[int]:
    """The positions of the correct text whose characters are missing from theirs."""
    got, wanted = _start_of(theirs), _start_of(ours)
    if len(got) > len(wanted) or max(len(got), len(wanted)) > 300:
        return []
    changes = SequenceMatcher(None, wanted, got, autojunk=False).get_opcodes()
    if any(kind in ("insert", "replace") for kind, *_ in changes):
        return []
    return [at for kind, low, high, *_ in changes if kind == "delete" for at in range(low, high)]


def misplaced(
    theirs: NodeView, ours: NodeView | None, made: Collection[NodeView]
) -> NodeView | None:
    """The lowest node that the user made on the way to where the text first goes wrong."""
    got, wanted = _start_of(theirs), _start_of(ours)
    at = next((k for k, char in enumerate(got) if char != wanted[k : k + 1]), len(got))
    gap = bool(lost(theirs, ours)) or at == theirs.size  # text is missing there, not wrong
    node: NodeView | None = theirs
    found = None
    while node is not None:
        found = node if node in made else found
        own, after = left_size(node), left_size(node) + (node.char is not None)
        if at < own or (gap and at == own and (node.char or node.left in made)):
            node = node.left
        elif at >= after:
            at, node = at - after, node.right
        else:
            break
    return found


def hint_for(fault: str, function: str, given: Sequence[NodeView | None], missing: bool) -> str:
    """What to think about, judged from the trees alone. It knows nothing of the code."""
    if fault == "timeout":
        return "Step through one turn of the loop. Which variable should come nearer to its end?"
    if fault == "cost":
        return (
            "Nodes never change, so a subtree that stays as it is need not be copied. Make new "
            "nodes only along the inner edge of the taller tree, down to the height of the other."
        )
    if fault == "exception":
        return (
            "An empty subtree is None, and has no fields. Nodes cannot be changed: "
            "make(left, model, right) gives a new one, and that must be returned."
        )
    if fault == "text":
        if missing:
            return (
                "A rotation moves three subtrees, and the middle one changes parents. Find the "
                "lost characters in the given tree. Which call of make() should have taken them?"
            )
        return "Read from left to right, the result must hold each given node once, in its order."
    if function == "join" or given[0] is None:
        low, high = (signed(height(given[k])).lstrip("+") for k in (0, -1))
        return (
            f"The sides have heights {low} and {high}. Go down the inner edge of the taller one "
            "until they differ by 1 at most, and rebalance each node on the way back up."
        )
    side, other = ("right", "left") if balance(given[0]) > 0 else ("left", "right")
    child = getattr(given[0], side)
    outer, inner = height(getattr(child, side)), height(getattr(child, other))
    start = f"The given node is too tall on the {side}"
    if outer == inner:
        return (
            f"{start}, and the two sides of that child are equally tall, as happens after a "
            "deletion or in a join. Does a tie need one rotation, or two?"
        )
    if inner > outer:
        return (
            f"{start}, and that child is taller on the {other}. One rotation only carries that "
            "inner subtree over to the other side. What must turn first?"
        )
    return f"{start}, and so is that child. One rotation to the {other} is enough."
