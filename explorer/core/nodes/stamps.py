"""Reading a node's `mark`: the stamp of the version that made it, and its role there."""

from explorer.core.nodes.node import Node

ROLES = ("copied", "rotated", "fresh")


def stamp_of(node: Node) -> int:
    """0 until a version claims the node."""
    return node.mark >> 2


def role_of(node: Node) -> str:
    return ROLES[node.mark & 3]
