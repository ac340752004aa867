"""A weak table of binary rules, keyed by the identity of their two children.

`intern_table.pyx` is the same table without a weak reference and a key object for every rule.
"""

from weakref import WeakValueDictionary

from explorer.core.nodes.node import Node


class Rule(Node):
    """A node that leaves its table when it is freed."""

    __slots__ = ("__weakref__",)


class InternTable:
    """Finds the one stored rule that has a given pair of children."""

    def __init__(self) -> None:
        self._rules: WeakValueDictionary[tuple[int, int], Rule] = WeakValueDictionary()

    def __len__(self) -> int:
        return len(self._rules)

    def find(self, left: Node, right: Node) -> Node | None:
        return self._rules.get((id(left), id(right)))

    def add(self, rule: Rule) -> None:
        """Enter a rule that `find` did not know. Its children must not change afterwards."""
        self._rules[id(rule.left), id(rule.right)] = rule
