"""The real engines, with a user's `rebalance` and `join` (the *guest*) in place of their own.

The guest code is trusted with nothing: what it passes to `make` and what it returns are checked
before the engine, which trusts its arguments, sees them.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Protocol

from explorer.core.engines import invariants
from explorer.core.nodes.node import Node, empty
from explorer.core.nodes.view import NodeView, view_of
from explorer.core.strings import ENGINES, DynamicString, Forest
from explorer.core.support.limits import MAX_LENGTH

if TYPE_CHECKING:
    from explorer.core.engines.balanced import Balanced as _Base
else:
    _Base = object

Guest = Callable[..., object]
_NIL = empty()
_COPIED = 0
_MAX_HEIGHT = 100  # the height field holds 127, and the engine builds on what it is given


class UnusableResult(BaseException):
    """The guest returned something that the edit cannot go on with."""


class OversizedNode:
    """Reads like a node, where a stored one could not hold the height or the size."""

    __slots__ = ("char", "fingerprint", "height", "left", "power", "right", "size")

    def __init__(self, left: Any, char: str | None, right: Any, base: int, modulus: int) -> None:
        self.left, self.char, self.right = left, char, right
        self.height: int = 1 + max(side.height for side in (left, right) if side)
        self.size = self.fingerprint = 0
        self.power = 1
        own = (1, ord(char), base) if char else None
        sides = (side and (side.size, side.fingerprint, side.power) for side in (left, right))
        for size, fingerprint, power in filter(None, (next(sides), own, next(sides))):
            self.size = min(self.size + size, 1 << 256)
            self.fingerprint = (self.fingerprint * power + fingerprint) % modulus
            self.power = self.power * power % modulus

    @property
    def id(self) -> int:
        return id(self)


class GuestListener(Protocol):
    """Is told of each call to the guest. `expected` is what our own code returns for it."""

    def called(
        self, function: str, arguments: list[NodeView | None], expected: NodeView | None
    ) -> None: ...
    def made(self, node: object, collapsed: bool) -> None:
        """`collapsed` if it asked for a rule with an empty side, and so got the other side."""

    def returned(self, value: object, fault: str | None) -> None: ...


class _GuestMixin(_Base):
    """Calls the guest and checks its results. It is mixed in ahead of an engine class."""

    ours: _Base
    functions: dict[str, Guest]
    listener: GuestListener | None
    faults: list[str]
    rule_pivot: NodeView  # the pivot of every join in a grammar

    def guest_rebalance(self, node: Node) -> Node:
        node = self.seal(node)
        if self.listener:
            if abs(node.left.height - node.right.height) == 2:
                expected = self.ours.rebalance(node)
            else:  # an earlier result was lower than a rotation leaves it
                expected = self.ours.join(node.left, node, node.right)
            self.listener.called("rebalance", [view_of(node)], view_of(self.ours.seal(expected)))
        value = self.functions["rebalance"](view_of(node), self.make)
        return self._checked(value, node.size, node.fingerprint)

    def guest_join(self, left: Node, model: Node, right: Node) -> Node:
        left, right = self.seal(left), self.seal(right)
        size, head = left.size + right.size, left.fingerprint
        if not self.traits.has_rules:
            # Only a pivot's character is used, so it is passed without its children.
            code = model.plane << 16 | model.unit
            pivot = view_of(model if model.size == 1 and model.power else self.ours.leaf(code))
            size, head = size + 1, head * self.base + code
        elif left is _NIL or right is _NIL:
            return right if left is _NIL else left
        else:
            pivot = self.rule_pivot
        if self.listener:
            ours = view_of(self.ours.seal(self.ours.join(left, model, right)))
            self.listener.called("join", [view_of(left), pivot, view_of(right)], ours)
        value = self.functions["join"](view_of(left), pivot, view_of(right), self.make)
        return self._checked(value, size, (head * right.power + right.fingerprint) % self.modulus)

    def make(self, left: Any, model: Any, right: Any) -> Any:
        """A new node with the model's character, if it has one. None is an empty subtree."""
        has_rules = self.traits.has_rules
        try:
            low = _NIL if left is None else left._node
            high = _NIL if right is None else right._node
            pattern = model._node
            ordinary = (
                max(low.height, high.height) < _MAX_HEIGHT
                and low.size + high.size < MAX_LENGTH
                and not (has_rules and (pattern.size == 1 or not (low.size and high.size)))
            )
        except AttributeError:
            ordinary = False
        node: object
        if ordinary:
            node = view_of(self.seal(self.rebuild(low, pattern, high, _COPIED)))
        else:
            node = self._make_special_case(left, model, right)
        if self.listener:
            self.listener.made(
                node, has_rules and not (model and model.char) and not (left and right)
            )
        return node

    def _make_special_case(self, left: Any, model: Any, right: Any) -> object:
        for name, value in (("left", left), ("model", model), ("right", right)):
            if not (value is None or isinstance(value, NodeView | OversizedNode)):
                kind = type(value).__name__
                raise TypeError(f"make() takes nodes, but its `{name}` is of type {kind}")
        char = model and model.char
        left, right = (side if side and side.size else None for side in (left, right))
        if not self.traits.has_rules and model is None:
            raise TypeError("make() needs a model to take the character from, but got None")
        if self.traits.has_rules and char and (left or right):
            raise ValueError(f"make() cannot give children to {char!r}, a terminal of the grammar")
        if self.traits.has_rules and not (left and right):
            return model if char else left or right  # a rule has two children
        sides = [side for side in (left, right) if side]
        too_high = any(side.height >= _MAX_HEIGHT or type(side) is OversizedNode for side in sides)
        if too_high or sum(side.size for side in sides) >= MAX_LENGTH:
            return OversizedNode(left, char, right, self.base, self.modulus)
        low, high = (side._node if side else _NIL for side in (left, right))
        pattern = self.ours.leaf(ord(char)) if char else _NIL
        return view_of(self.seal(self.rebuild(low, pattern, high, _COPIED)))

    def _checked(self, value: Any, size: int, fingerprint: int) -> Node:
        fault: str | None = None
        usable = value is None or type(value) is NodeView
        node: Node = value._node if usable and value is not None and value.size else _NIL
        whole = node if usable else value
        if not (usable or type(value) is OversizedNode):
            fault = "exception"
        elif whole.size != size or whole.fingerprint != fingerprint:
            fault = "text"
        elif not usable:
            fault = "balance"
        else:
            try:
                invariants.check([node], self)
            except AssertionError:
                fault = "balance"
        if self.listener:
            self.listener.returned(value, fault)
        if fault:
            self.faults.append(fault)
            if not usable or node.height >= _MAX_HEIGHT - 10 or node.size > MAX_LENGTH >> 10:
                raise UnusableResult
        return node


class GuestForest:
    """A forest whose strings are edited by our code or, after `use(True)`, by the guest's."""

    def __init__(self, engine: str, functions: dict[str, Guest] | None = None) -> None:
        self.forest = Forest(engine, 0)
        ours: Any = self.forest._engine
        self._ours = ours
        calls = {"rebalance": _GuestMixin.guest_rebalance, "join": _GuestMixin.guest_join}
        overrides = {name: calls[name] for name in functions or ()}
        kind = type("GuestEngine", (_GuestMixin, ENGINES[engine]), overrides)
        guest: _GuestMixin = kind(self.forest.modulus, self.forest.base)
        guest.adopt(self._ours)
        guest.ours, guest.functions = ours, functions or {}
        guest.listener, guest.faults = None, []
        rule_pivot = self._ours.rebuild(_NIL, _NIL, _NIL, _COPIED)
        rule_pivot.power = 1
        guest.rule_pivot = view_of(rule_pivot)  # type: ignore[assignment]
        self._guest = guest
        self.faults = guest.faults  # of the guest's results so far; the caller clears it

    def use(self, guest: bool) -> None:
        self.forest._engine = self._guest if guest else self._ours

    @contextmanager
    def reporting_to(self, listener: GuestListener) -> Iterator[None]:
        self._guest.listener = listener
        try:
            yield
        finally:
            self._guest.listener = None

    def guest_rebalance(self, node: NodeView) -> None:
        """One call of the guest's, outside any edit. A wrong result is added to `faults`."""
        self._guest.guest_rebalance(node._node)

    def guest_join(self, left: NodeView | None, char: str | None, right: NodeView | None) -> None:
        """Likewise. A grammar's pivot has no character."""
        low, high = (side._node if side else _NIL for side in (left, right))
        self._guest.guest_join(low, self._ours.leaf(ord(char)) if char else _NIL, high)

    def rebalanced(self, node: NodeView) -> NodeView | None:
        """By our code. Its sides must differ in height by 2."""
        return view_of(self._ours.seal(self._ours.rebalance(node._node)))

    def nodes_made(self, guest: bool) -> int:
        """So far, with the temporaries."""
        return self._guest.made if guest else int(self._ours.made)

    def assemble(self, left: NodeView | None, char: str | None, right: NodeView | None) -> NodeView:
        """A node over these very children, whether or not it is balanced."""
        ours = self._ours
        node = ours.leaf(ord(char)) if char else _NIL
        if left or right:
            low, high = (side._node if side else _NIL for side in (left, right))
            node = ours.seal(ours.rebuild(low, node, high, _COPIED))
        view = view_of(node)
        assert view is not None
        return view

    def string(self, root: NodeView | None) -> DynamicString:
        return self.forest._wrap(root._node if root else _NIL)
