"""The measures of a rule's box in the DAG, in pixels at the least size of type."""

from explorer.scene.primitives import TYPE, mono_width, safe_width
from explorer.scene.symbols import bound
from explorer.scene.tree.nodes import TreeNode, text_of
from explorer.scene.words import compact, token

UNIT, PITCH = 60.0, 48.0  # one step of a scene's x, and from one row to the next
TIER = 15.0  # the height of the head, and of the halves under it
_PADDING = 3.0
_CONTEXT = 16  # characters read before a tail, to find where its symbols begin


def half_text(node: TreeNode, letters: int) -> str:
    """All that a node spells, or its two ends."""
    size, tail = node.size, (letters - 1) // 2
    if size <= letters:
        text = text_of(node, 0, size)
    else:
        first = text_of(node, 0, letters - tail)
        last = text_of(node, max(0, size - tail - _CONTEXT), size)
        text = f"{first[: bound(first, len(first) - 1)]}…{last[bound(last, len(last) - tail, 1) :]}"
    return "".join(map(token, text))


def half_width(text: str) -> float:
    return 1.016 * mono_width(text, TYPE) + 2 * _PADDING


def length_text(length: int) -> str:
    """In brackets, so that it is not read as more digits of the name."""
    return f"({compact(length)})"


def head_widths(title: str, length: int) -> tuple[float, float]:
    """Of the name, which is bold, and of the length after it."""
    return 1.06 * safe_width(title, TYPE) + 4, safe_width(length_text(length), TYPE)


def head_width(title: str, length: int) -> float:
    return sum(head_widths(title, length)) + _PADDING  # a bracket has its own margin
