"""The nodes of a very high splay tree, which are freed without deep recursion.

Freeing a node frees its children, one C call inside another. Python bounds that depth only
loosely: 3.13 allows thousands of levels, more than a thread's stack may hold. So every way down a
tall tree meets a *landing* within `FLIGHT` nodes, and a landing hands its children to a loop.
"""

import gc
from operator import attrgetter
from threading import Lock
from typing import Any

from explorer.core.nodes.node import Node, empty

FLIGHT = 64


class Tall(Node):
    """A node too high for the compiled field, which then reads TALL; Python sees its height."""

    __slots__ = ("height",)


class _Release:
    """Lets go of nodes one after another. It needs no global, since it also runs at shutdown."""

    def __init__(self) -> None:
        self._orphans: list[Node] = []
        self._spared: list[Node] = []
        self._busy = Lock()
        self._nil = empty()
        self._by_collector = gc.is_finalized  # it marks an object before the call, not after
        self._callbacks = gc.callbacks

    def landing(self, node: Node) -> None:
        if self._by_collector(node):
            # Another finalizer of the same cycle may still read the string, so it must stay whole.
            self._spared.append(node)
            if self._collected not in self._callbacks:
                self._callbacks.append(self._collected)
            return
        self._orphans += node.left, node.right
        node.left = node.right = self._nil
        self._drain()

    def _collected(self, phase: str, info: dict[str, Any]) -> None:
        if self._spared:
            # The highest goes first, and so each frees only the nodes down to the next landing.
            self._spared.sort(key=attrgetter("height"))
            while self._spared:
                self._spared.pop()

    def _drain(self) -> None:
        while self._orphans and self._busy.acquire(blocking=False):
            try:
                while self._orphans:
                    self._orphans.pop()
            finally:
                self._busy.release()


class Landing(Tall):
    """A tall node with a tall child in a lower flight of heights."""

    __slots__ = ()
    _release = _Release()

    def __del__(self) -> None:
        self._release.landing(self)
