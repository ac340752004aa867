"""What is left of an edit that a learner makes in several parts, such as a cut and a paste."""

from explorer import core
from explorer.core import DynamicString, Edit, Slice, Version
from explorer.lab.teaching.lesson_goals import COMPARED, texts_of


def remainder(wanted: Version, start: Version, now: Version) -> Edit | None:
    """The next edit from `now` towards the texts of `wanted`, or None if it is not on the way.

    `start` is the parent of `wanted`, in the learner's history.
    """
    edit, before, after = wanted.edit, texts_of(start), texts_of(now)
    if before == after:
        return edit
    name, added = getattr(edit, "name", ""), [key for key in after if key not in before]
    if any(after.get(key) != text for key, text in before.items() if key != name):
        return None
    if isinstance(edit, core.Create):
        if len(added) != 1 or not isinstance(edit.text, str):
            return None
        typed = _text(now.strings[added[0]], 0, len(edit.text))
        if typed == edit.text or not edit.text.startswith(typed):
            return None
        return core.Insert(added[0], len(typed), edit.text[len(typed) :])
    if name not in after or name not in wanted.strings:
        return None
    old, string, goal = (version.strings[name] for version in (start, now, wanted))
    match edit:
        case core.Move():
            return _of_move(edit, start, string)
        case core.Split(_, at) if not added and _is_without(string, old, at, len(old)):
            return core.Create(edit.into, Slice(name, at, len(old), start.id))
        case core.Extract(_, first, stop) if not added and _is_without(string, old, first, stop):
            return core.Create(edit.into, Slice(name, first, stop, start.id))
        case core.Repeat() if not added and len(old) < len(string) < len(goal):
            whole = not len(goal) % len(string) and not len(string) % len(old)
            is_start = whole and _agree(string, 0, goal, 0, len(string))
            return core.Repeat(name, len(goal) // len(string)) if is_start else None
        case core.Insert(_, first) | core.Introduce(_, first) if not added:
            return _of_range(wanted, name, old, string, first, first)
        case core.Concat(_, _, None) if not added:
            return _of_range(wanted, name, old, string, len(old), len(old))
        case core.Delete(_, first, stop) | core.Replace(_, first, stop) if not added:
            return _of_range(wanted, name, old, string, first, stop)
    return None


def _of_range(
    wanted: Version, name: str, old: DynamicString, now: DynamicString, start: int, stop: int
) -> Edit | None:
    """The old range may go bit by bit, before or after the new text comes from its start on."""
    tail = len(old) - stop
    end, goal = len(now) - tail, wanted.strings[name]
    if not (start <= end <= start + COMPARED and _agree(now, 0, old, 0, start)):
        return None
    if not _agree(now, end, old, stop, tail):
        return None
    middle, gone = _text(now, start, end), _text(old, start, stop)
    text, source = _text(goal, start, len(goal) - tail), _source(wanted.edit)
    for typed, at in (
        (middle, end),
        (middle.removeprefix(gone), end),
        (middle.removesuffix(gone), end - len(gone)),
    ):
        if typed != text and text.startswith(typed):
            if source is None:
                return core.Insert(name, at, text[len(typed) :])
            rest = Slice(source.name, source.start + len(typed), source.stop, source.version)
            return core.Insert(name, at, rest)
    for left, at in (
        (middle.removeprefix(text), start + len(text)),
        (middle.removesuffix(text), start),
    ):
        if left and len(left) + len(text) == len(middle) and _is_among(left, gone):
            return core.Delete(name, at, at + len(left))
    if middle and middle != gone and _is_among(middle, gone):
        return core.Delete(name, start, end)
    return None


def _of_move(edit: core.Move, start: Version, now: DynamicString) -> Edit | None:
    """A move swaps two neighbouring ranges, and either may be cut, or pasted, first."""
    name, old, size = edit.name, start.strings[edit.name], edit.stop - edit.start
    ways = [(edit.start, edit.stop, edit.to)]
    if edit.to > edit.start:
        ways.append((edit.stop, edit.to + size, edit.start))
    else:
        ways.append((edit.to, edit.start, edit.to + size))
    for first, stop, to in ways:
        length = stop - first
        if _is_without(now, old, first, stop):
            return core.Insert(name, to, Slice(name, first, stop, start.id))
        gap, shift = (to + length, 0) if to > first else (to, length)
        if _is_without(old, now, gap, gap + length) and _agree(now, gap, old, first, length):
            return core.Delete(name, first + shift, stop + shift)
    return None


def _source(edit: Edit | None) -> Slice | None:
    if isinstance(edit, core.Introduce | core.Concat):
        return Slice(edit.source, version=edit.version)
    text = getattr(edit, "text", None)
    return text if isinstance(text, Slice) else None


def _is_among(some: str, text: str) -> bool:
    rest = iter(text)
    return all(char in rest for char in some)


def _is_without(short: DynamicString, long: DynamicString, start: int, stop: int) -> bool:
    return (
        len(short) == len(long) - (stop - start)
        and _agree(short, 0, long, 0, start)
        and _agree(short, start, long, stop, len(long) - stop)
    )


def _agree(s: DynamicString, i: int, t: DynamicString, j: int, length: int) -> bool:
    """By the text at both ends: a lesson's prime may be tiny, and its strings vast."""
    offsets = {0, max(0, length - COMPARED)}
    return all(_text(s, i + k, i + length) == _text(t, j + k, j + length) for k in offsets)


def _text(string: DynamicString, start: int, stop: int) -> str:
    return "".join(string.chunks(start, min(stop, start + COMPARED, len(string))))
