"""The `grammar` engine: terminals below interned binary rules (section 5)."""

import cython

from explorer.core.balanced import Balanced
from explorer.core.engine import Engine
from explorer.core.interning import Rule, RuleTable
from explorer.core.node import Node
from explorer.core.progress import report

if not cython.compiled:
    from explorer.core.node import FRESH, NIL


class Grammar(Balanced):
    def __init__(self, modulus: int, base: int) -> None:
        Balanced.__init__(self, modulus, base)
        self.rules = RuleTable()
        self.terminals: dict[int, Node] = {}

    def adopt(self, other: Engine) -> None:
        assert isinstance(other, Grammar)
        self.rules, self.terminals = other.rules, other.terminals

    def blank(self) -> Node:
        return Rule.__new__(Rule)

    def leaf(self, code: int) -> Node:
        node = self.terminals.get(code)
        if node is None:
            node = self.terminals[code] = Balanced.leaf(self, code)
        return node

    def seal(self, node: Node) -> Node:
        return self.intern(node) if node.power == 0 else node

    def intern(self, node: Node) -> Node:
        """The one stored rule with this draft's children: known already, or the draft itself."""
        if node.left.power == 0:
            node.left = self.intern(node.left)
        if node.right.power == 0:
            node.right = self.intern(node.right)
        known = self.rules.find(node.left, node.right)
        if known is not None:
            return known
        self.digest(node)
        self.rules.add(node)  # type: ignore[arg-type]  # `blank` made it
        return node

    def pair(self, left: Node, right: Node) -> Node:
        """The sealed rule over two sealed symbols whose heights differ by at most one."""
        known = self.rules.find(left, right)
        if known is not None:
            return known
        return self.intern(Balanced.rebuild(self, left, NIL, right, FRESH))

    def build(self, text: str) -> Node:
        return self.parse(text, 0, len(text)) if text else NIL

    def parse(self, text: str, start: int, stop: int) -> Node:
        """A balanced parse in linear time, cut at powers of two so that equal blocks meet."""
        if stop - start == 1:
            return Grammar.leaf(self, ord(text[start]))
        half = 1
        while 2 * half < stop - start:
            half *= 2
        if 4 * (stop - start - half) <= half:
            half //= 2
        left = self.parse(text, start, start + half)
        node = self.pair(left, self.parse(text, start + half, stop))
        if node.height == 13:
            report("Parsing", stop, len(text))
        return node

    def concat(self, left: Node, right: Node) -> Node:
        """Rytter's concatenation (Lemma 5). O(1 + the difference in height)."""
        return self.join(left, NIL, right)
