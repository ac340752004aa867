"""What must hold at every node, worked out again with Python's own integers."""

from explorer.core.engines.base import Engine
from explorer.core.engines.flat_array import Flat
from explorer.core.engines.splay import Splay
from explorer.core.nodes.node import Node, empty
from explorer.core.support.progress import report

_NIL = empty()


def faults(node: Node, engine: Engine) -> dict[str, str]:
    """Each invariant that the node breaks, given its children, with what is wrong."""
    left, right, p = node.left, node.right, engine.modulus
    if isinstance(engine, Flat):  # its other fields are computed from the text when asked for
        length = len(vars(node)["text"])
        return {} if node.size == length else {"size": f"its size is {node.size}, not {length}"}
    own = node.plane != _NIL.plane
    shift, code = (engine.base, node.plane << 16 | node.unit) if own else (1, 0)
    expected = {
        "size": left.size + own + right.size,
        "height": 1 + max(left.height, right.height),
        "fingerprint": ((left.fingerprint * shift + code) * right.power + right.fingerprint) % p,
        "power": left.power * shift * right.power % p,
    }
    found = {
        field: f"its {field} is {getattr(node, field)}, not {value}"
        for field, value in expected.items()
        if getattr(node, field) != value
    }
    if abs(left.height - right.height) > 1 and not isinstance(engine, Splay):
        found["balance"] = f"its children's heights are {left.height} and {right.height}"
    if not own and (left is _NIL or right is _NIL):
        found["shape"] = "it is a binary rule that lacks a child"
    return found


def check(nodes: list[Node], engine: Engine) -> None:
    """Raise AssertionError for the first broken node."""
    for done, node in enumerate(nodes):
        if done % 1024 == 1023:
            report("Checking nodes", done, len(nodes))
        if found := faults(node, engine):
            raise AssertionError(
                f"a node of size {node.size} is broken: " + "; ".join(found.values())
            )
