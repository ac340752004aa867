"""Observing the `splay` engine, whose every step is part of a splay."""

from explorer.core.nodes.node import Node
from explorer.core.nodes.view import view_of, views
from explorer.core.trace.observer import Observer
from explorer.core.trace.steps import Call, DescendStep, ReachStep, SplayStep

_LONG_PATH = 64


class SplayObserver(Observer):
    """Also names each move of a splay: zig, zig-zig or zig-zag."""

    def splay(self, node: Node, position: int) -> Node:
        if not self._stack and node not in self.trace._born:
            self.trace._sources.append(node)
        self._stack.append(Call("splay", view_of(node), (position,)))
        self._plan = self._descend(node, position)
        self.used[node] = len(self.trace.steps)
        result: Node = super().splay(node, position)  # type: ignore[misc]
        self._stack.pop()
        return result

    def _descend(self, node: Node, position: int) -> list[str]:
        """Note the way down, and name the splay's moves, the last one first."""
        path = []
        while position != node.left.size:
            path.append((node, position, position < node.left.size))
            position, node = (
                (position, node.left)
                if path[-1][2]
                else (position - node.left.size - 1, node.right)
            )
        top = self._stack[-1]
        for above, at, left in path if len(path) <= _LONG_PATH else ():
            self._stack[-1] = top._replace(positions=(at,))
            self.note(DescendStep(side="left" if left else "right"), above)
        self._stack[-1] = top
        self.note(ReachStep(depth=len(path)), node)
        odd = len(path) % 2
        pairs = zip(path[odd::2], path[odd + 1 :: 2], strict=True)
        return [
            "root",
            *["zig"] * odd,
            *("zig-zig" if a[2] == b[2] else "zig-zag" for a, b in pairs),
        ]

    def _rebuilt_one(self, node: Node, model: Node, new: bool) -> None:
        if not self._stack or self._stack[-1].function != "splay":
            super()._rebuilt_one(node, model, new)
        elif len(self._pending) == 1 + ("-" in self._plan[-1]):
            self.note(SplayStep(case=self._plan.pop(), model=views([model])[0]), node)

    def _decompose(self, function: str, node: Node, at: tuple[int, ...]) -> None:
        """A splay tree is not split by decomposition."""
