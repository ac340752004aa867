"""Edits as the JSON of a workspace file. docs/workspace.md is the specification.

Files outlive releases, so the words and the order of the fields are spelt out here, and never
derived from the classes.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from operator import index
from typing import Any

from explorer import core
from explorer.core import Edit, Group, Slice
from explorer.core.interface import Ledger, steps_of

INLINE = 1 << 14  # the characters of an edit that stays in its version's row
PART = 1 << 18  # and of one part of a longer edit, so that no call holds the GIL for long
_STEP = 32  # about what a step takes besides its text
FORMAT_3_STEPS = frozenset({"rules", "factors"})
_PLAIN = frozenset({str, int, type(None)})


class UnknownEdit(Exception):
    """A well-formed step of a kind that this release does not have."""


# Escaping to ASCII would merge a high and a low surrogate into one character when read back.
_dumps = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
_loads = json.JSONDecoder().raw_decode


def pack(value: object) -> bytes:
    return _dumps(value).encode("utf-8", "surrogatepass")


def unpack(data: bytes) -> Any:
    return _loads(data.decode("utf-8", "surrogatepass"))[0]


def typed(value: Any, kind: type, field: str) -> Any:
    """A stored value, if it is of exactly this type: to Python, JSON's `true` is also a number."""
    if type(value) is not kind:
        raise TypeError(f"{field} has the wrong type")
    return value


def _optional(number: Any) -> int | None:
    return None if number is None else index(number)


def _text(text: str | Slice) -> object:
    if isinstance(text, str):
        return text
    return [text.name, index(text.start), _optional(text.stop), _optional(text.version)]


def _piece(text: Any) -> str | Slice:
    return text if type(text) is str else Slice(*typed(text, list, "a text"))


_WRITERS: dict[type, Callable[[Any], list[Any]]] = {
    core.Create: lambda e: ["create", e.name, _text(e.text)],
    core.Insert: lambda e: ["insert", e.name, index(e.at), _text(e.text)],
    core.Delete: lambda e: ["delete", e.name, index(e.start), index(e.stop)],
    core.Replace: lambda e: ["replace", e.name, index(e.start), index(e.stop), _text(e.text)],
    core.Move: lambda e: ["move", e.name, index(e.start), index(e.stop), index(e.to)],
    core.Split: lambda e: ["split", e.name, index(e.at), e.into],
    core.Extract: lambda e: ["extract", e.name, index(e.start), index(e.stop), e.into],
    core.Introduce: lambda e: ["introduce", e.name, index(e.at), e.source, _optional(e.version)],
    core.Concat: lambda e: ["concat", e.name, e.source, e.into, _optional(e.version)],
    core.Repeat: lambda e: ["repeat", e.name, index(e.times)],
    core.Drop: lambda e: ["drop", e.name],
    core.Rename: lambda e: ["rename", e.name, e.into],
    core.CreateFromRules: lambda e: ["rules", e.names, e.sides],
    core.CreateFromFactors: lambda e: ["factors", e.name, e.factors],
}
_READERS: dict[str, Callable[..., Edit]] = {
    "create": lambda name, text: core.Create(name, _piece(text)),
    "insert": lambda name, at, text: core.Insert(name, at, _piece(text)),
    "delete": core.Delete,
    "replace": lambda name, start, stop, text: core.Replace(name, start, stop, _piece(text)),
    "move": core.Move,
    "split": core.Split,
    "extract": core.Extract,
    "introduce": core.Introduce,
    "concat": core.Concat,
    "repeat": core.Repeat,
    "drop": core.Drop,
    "rename": core.Rename,
    "rules": core.CreateFromRules,
    "factors": core.CreateFromFactors,
    "group": lambda *steps: Group(map(decode, steps)),
}


def encode(edit: Edit) -> list[Any]:
    for kind in type(edit).__mro__:
        if kind in _WRITERS:
            return _WRITERS[kind](edit)
    raise ValueError(f"a workspace cannot hold a {type(edit).__name__}; use the built-in edits")


def _weight(step: list[Any]) -> int:
    if step[0] in FORMAT_3_STEPS:
        return _STEP * (1 + len(step[-1]))
    return _STEP + len(step[-1]) if isinstance(step[-1], str) else _STEP


def inline(edit: Edit | None) -> bytes | None:
    """The edit in one piece, or None where it is so long that it needs `parts`."""
    if edit is None:
        return b"null"
    if not isinstance(edit, Group):
        step = encode(edit)
        return pack(step) if _weight(step) <= INLINE else None
    if len(edit.edits) * _STEP > INLINE:
        return None
    steps = [encode(each) for each in edit.edits]
    return pack(["group", *steps]) if sum(map(_weight, steps)) <= INLINE else None


def parts(edit: Edit | None) -> Iterator[bytes]:
    """A long edit as arrays of steps. A bare string goes on with the text of the step before."""
    part: list[object] = []
    weight = 0
    for step in map(encode, steps_of(edit)):
        text = step[-1] if step[0] in {"create", "insert", "replace"} else None
        if isinstance(text, str) and len(text) > PART:
            yield pack([*part, [*step[:-1], text[:PART]]])
            for at in range(PART, len(text), PART):
                yield pack([text[at : at + PART]])
            part, weight = [], 0
            continue
        part.append(step)
        weight += _weight(step) + 2 * _STEP  # many short steps are slower than one long text
        if weight >= PART:
            yield pack(part)
            part, weight = [], 0
    if part:
        yield pack(part)


def decode(step: Any) -> Edit:
    if step[0] == "insert" and type(step[-1]) is str:  # most of a long history
        _, name, at, text = step
        return core.Insert(name, at, text)
    reader = _READERS.get(typed(typed(step, list, "a step")[0], str, "the kind of a step"))
    if reader is None:
        raise UnknownEdit(step[0])
    return reader(*step[1:])


def is_plain(value: Any) -> bool:
    """Whether a step is of a built-in class, with values that cannot have changed since it ran."""
    kind = type(value)
    if kind not in _WRITERS and kind is not Slice:
        return False
    for field in kind.__slots__:
        held = getattr(value, field)
        # NumPy's scalars are Integral; its arrays, which can change, are not.
        if type(held) not in _PLAIN and not isinstance(held, Integral) and not is_plain(held):
            return False
    return True


def extras_among(columns: Ledger, numbers: range) -> dict[int, dict[str, object]]:
    """What is stored of each of these versions besides its edit, where there is anything."""
    sparse = columns.label, columns.note, columns.links, columns.credit
    annotated = set[int]()
    for column in (*sparse, columns.bookmarks, columns.discarded):
        if column:
            annotated.update(filter(column.__contains__, numbers))
    return {number: _extras(columns, number) for number in sorted(annotated)}


def _extras(columns: Ledger, number: int) -> dict[str, object]:
    credit = columns.credit.get(number)
    extras = {
        "label": columns.label.get(number),
        "note": columns.note.get(number),
        "links": columns.links.get(number),
        "bookmark": number in columns.bookmarks,
        "discarded": number in columns.discarded,
        "credit": credit and credit.signature(),
        "body": credit and credit.body,
        "tags": credit and credit.tags,
    }
    return {key: value for key, value in extras.items() if value}


def joined(pieces: Iterable[bytes]) -> Iterator[Edit]:
    """The steps that `parts` took apart."""
    step: list[Any] = []
    more: list[str] = []

    def finished() -> Edit:
        return decode([*step[:-1], "".join([step[-1], *more])] if more else step)

    for piece in pieces:
        for item in unpack(piece):
            if isinstance(item, str):
                more.append(item)
                continue
            if step:
                yield finished()
            step, more = item, []
    if step:
        yield finished()
