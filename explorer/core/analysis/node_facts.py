"""What can be read from a node or a string beyond its public fields."""

from explorer.core.engines import invariants
from explorer.core.history import Version
from explorer.core.nodes import walks
from explorer.core.nodes.stamps import role_of
from explorer.core.nodes.view import NodeView
from explorer.core.strings import DynamicString, Forest


def forest_of(string: DynamicString) -> Forest:
    return string._forest


def spell(holder: NodeView | DynamicString | None, start: int, stop: int) -> str:
    """The text of a range, in O(log n + its length). The caller has checked the range."""
    return "" if holder is None else walks.spell(holder._node, start, stop)


def left_size(node: NodeView) -> int:
    """Where the node's own character, or a rule's seam, lies in the text that it spells."""
    return node._node.left.size


def balance(node: NodeView) -> int:
    """The right child's height less the left child's."""
    return node._node.right.height - node._node.left.height


def birth_role(node: NodeView) -> str:
    """What the node was to the edit that made it: "fresh", "copied" or "rotated"."""
    return role_of(node._node)


def faults(forest: Forest, node: NodeView) -> dict[str, str]:
    """Each invariant that the node breaks, given its children, with what is wrong."""
    return invariants.faults(node._node, forest._engine)


def check_new_nodes(version: Version) -> int:
    """Raise AssertionError if a node that the version made is broken; else return their number."""
    engine = version.history.forest._engine
    return invariants.check(version._changed_roots(), engine, version._stamp)
