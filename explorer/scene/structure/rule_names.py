"""The names of a grammar's rules."""

from explorer.core import History, NodeView
from explorer.core.interface import rule_number
from explorer.scene.words import token


class SymbolNames:
    """A rule of a history has one name in every version, mode and figure, and after reopening.

    Other rules are numbered as they are shown: T1, T2, … beside a history, and else X1, X2, …
    """

    def __init__(self, history: History | None) -> None:
        self._history = history
        self._others: dict[NodeView, int] = {}

    def __call__(self, node: NodeView) -> str:
        if node.char is not None:
            return token(node.char)
        if self._history is not None and (number := rule_number(self._history, node)):
            return f"X{number}"
        number = self._others.setdefault(node, len(self._others) + 1)
        return f"X{number}" if self._history is None else f"T{number}"
