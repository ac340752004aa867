"""The strings of a version while an edit is turning them into those of its child."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias, cast

from rpds import HashTrieMap

from explorer.core.edits import Create, Edit, Slice
from explorer.core.nodes.node import Node
from explorer.core.strings import DynamicString, Forest
from explorer.core.support.progress import report

if TYPE_CHECKING:
    from explorer.core.history import Version

Roots: TypeAlias = "HashTrieMap[str, Node]"
Lender: TypeAlias = "Callable[[int | Version], tuple[int, Roots]]"


class NoSuchString(KeyError, ValueError):
    """A name that the version does not hold."""

    def __str__(self) -> str:
        return str(self.args[0])


def root_named(roots: Roots, name: str, holder: str = "this version") -> Node:
    root = roots.get(name)
    if root is None:
        names = ", ".join(repr(known) for known in sorted(roots.keys())[:5])
        held = f"{names}, …" if len(roots) > 5 else names or "none"
        raise NoSuchString(f"{holder} has no string named {name!r}; it holds {held}")
    return root


class Workbench:
    __slots__ = ("borrowed", "changed", "forest", "growth", "lender", "plain", "roots")

    def __init__(self, forest: Forest, roots: Roots, lender: Lender) -> None:
        self.forest = forest
        self.roots = roots
        self.lender = lender
        self.changed: dict[str, Node] = {}
        self.borrowed: tuple[int, ...] = ()
        self.growth = 0  # in characters, over all strings
        self.plain = True  # whether no node can have come to occur twice in one string

    def get(self, name: str) -> DynamicString:
        return self.forest._wrap(root_named(self.roots, name))

    def put(self, name: str, string: DynamicString) -> None:
        old, new = self.roots.get(name), string._node
        self.growth += new.size - (0 if old is None else old.size)
        self.roots = self.roots.insert(name, new)
        self.changed[name] = new

    def add(self, name: str, string: DynamicString) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a string's name is a str, not {type(name).__name__}")
        if not name:
            raise ValueError("a string needs a name")
        if name in self.roots:
            raise ValueError(f"there is already a string named {name!r}; choose another name")
        self.put(name, string)

    def drop(self, name: str) -> None:
        self.growth -= root_named(self.roots, name).size
        self.roots = self.roots.remove(name)
        self.changed.pop(name, None)

    def piece(self, text: str | Slice) -> str | DynamicString:
        if isinstance(text, str):
            return text
        if not isinstance(text, Slice):
            raise TypeError(
                f"an edit's text is a str or a Slice of a named string, not {type(text).__name__}"
            )
        self.plain = False
        if text.version is None:
            source = self.get(text.name)
        else:
            number, roots = self.lender(text.version)
            source = self.forest._wrap(root_named(roots, text.name, f"version {number}"))
            self.borrowed += (number,)
        source.chunks(text.start, text.stop)  # refuses a range that slicing would clamp
        return source[text.start : text.stop]

    def string(self, text: str | Slice) -> DynamicString:
        piece = self.piece(text)
        return self.forest.make_string(piece) if isinstance(piece, str) else piece

    def run_all(self, edits: Sequence[Edit]) -> None:
        """Run edits in order. The texts of their `Create`s are made first, and together."""
        texts = {
            done: edit.text
            for done, edit in enumerate(edits)
            if type(edit) is Create and isinstance(edit.text, str)
        }
        made = {}
        if len(texts) > 1:
            made = dict(zip(texts, self.forest.make_strings(texts.values()), strict=True))
        for done, edit in enumerate(edits):
            if done % 256 == 255:
                report("Editing", done, len(edits))
            if done in made:
                self.add(cast(Create, edit).name, made.pop(done))
            else:
                edit._run(self)
