"""The names of a grammar's rules."""

from explorer.core import NodeView
from explorer.scene.words import token


class SymbolNames:
    """Numbers rules as they are first shown, so that a rule keeps its name in every version."""

    def __init__(self) -> None:
        self._numbers: dict[NodeView, int] = {}

    def __call__(self, node: NodeView) -> str:
        if node.char is not None:
            return token(node.char)
        return f"X{self._numbers.setdefault(node, len(self._numbers) + 1)}"
