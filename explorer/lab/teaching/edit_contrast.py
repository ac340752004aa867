"""A learner's edit set against the wanted one, in words that leave out what they share."""

from typing import NamedTuple

from explorer import core
from explorer.core import Edit, Slice, Version
from explorer.scene.words import Numbering, count, excerpt, shorten

_QUOTED = 16  # characters
_AT_END = "at the end"


class _Phrase(NamedTuple):
    past: str
    verb: str
    first: str  # what the verb cannot do without
    second: str = ""
    string: str = ""  # empty if `first` names it

    def parts(self, other: "_Phrase") -> str:
        """Those that tell it from the other."""
        alike = self.verb == other.verb
        second = "" if alike and self.second == other.second else self.second
        string = self.string if other.string not in ("", self.string) else ""
        return _joined(self.first, second, string)


def command(edit: Edit, parent: Version) -> str:
    """Such as "insert “x” at 5"."""
    phrase = _phrase(edit, parent)
    string = phrase.string if len(parent.strings) > 1 else ""
    return f"{phrase.verb} {_joined(phrase.first, phrase.second, string)}"


def deed(edit: Edit, parent: Version) -> str:
    """Such as "inserted “x” at 5"."""
    phrase = _phrase(edit, parent)
    return phrase.past + command(edit, parent).removeprefix(phrase.verb)


def contrast(made: Edit, parent: Version, wanted: Edit, wanted_parent: Version) -> str:
    """Such as "You split at 4; split at 5." Empty if the words of both would be the same."""
    typed, text = getattr(made, "text", None), getattr(wanted, "text", None)
    skip = 0
    if isinstance(typed, str) and isinstance(text, str) and typed != text:
        pairs = enumerate(zip(typed, text, strict=False))
        agreed = next((k for k, (x, y) in pairs if x != y), min(len(typed), len(text)))
        skip = agreed - 4 if agreed >= _QUOTED - 1 else 0  # or both quotes would end too soon
    ours, theirs = _phrase(made, parent, skip), _phrase(wanted, wanted_parent, skip)
    if isinstance(made, core.Delete) and isinstance(wanted, core.Move):  # meant as its first half
        ours = ours._replace(past="cut", verb="cut")
        theirs = theirs._replace(verb="cut", second="")
    did, do = ours.parts(theirs), theirs.parts(ours)
    if parent.id != wanted_parent.id:
        did, do = f"{did} on v{parent.id}", f"{do} on v{wanted_parent.id}"
    if (ours.verb, did) == (theirs.verb, do):
        return ""
    return f"You {ours.past} {did}; {theirs.verb} {do}."


def _joined(first: str, second: str, string: str) -> str:
    where = string and f"{'of' if second == _AT_END else 'in'} {string}"
    return " ".join(filter(None, [first, second, where]))


def _phrase(edit: Edit, parent: Version, skip: int = 0) -> _Phrase:
    """Edits that a learner cannot tell apart, such as a paste and a concatenation, read alike."""
    name = getattr(edit, "name", "")
    string, called = parent.strings.get(name), shorten(name, 24)
    own = Numbering(by_site=True).of(parent, name)  # as the strip numbers it

    def old(start: int, stop: int) -> str:
        quote = f"“{excerpt(string, start, stop, _QUOTED)}” " if string else ""
        return f"{quote}at {own.at(start) if stop == start + 1 else own.range(start, stop)}"

    def gap(position: int, word: str = "at") -> str:
        inside = own.sites and position < own.sites.length
        return f"{'before' if inside else word} {own.at(position)}"

    def new(text: str | Slice) -> str:
        if isinstance(text, str):
            return f"“{'…' if skip else ''}{shorten(text[skip:], _QUOTED)}”"
        holder = _holder(text, parent)
        source = holder.strings.get(text.name)
        stop = len(source or "") if text.stop is None else text.stop
        if source is not None and stop - text.start < len(source):
            return f"“{excerpt(source, text.start, stop, _QUOTED)}”"
        return shorten(text.name, 24) + ("" if holder.id == parent.id else f" of v{holder.id}")

    def put(text: Slice, at: int) -> _Phrase:
        place = _AT_END if at == len(string or "") else gap(at)
        return _Phrase("put", "put", new(text), place, called)

    match edit:
        case core.Create(_, text):
            return _Phrase("created", "create", f"a string {new(text)}")
        case core.Insert(_, at, Slice() as text):
            return put(text, at)
        case core.Introduce(_, at, source, version):
            return put(Slice(source, version=version), at)
        case core.Concat(_, source, None, version):
            return put(Slice(source, version=version), len(string or ""))
        case core.Concat(_, source, _, version):
            both = f"{called} and {new(Slice(source, version=version))}"
            return _Phrase("joined", "join", f"{both} as a new string")
        case core.Insert(_, at, text):
            return _Phrase("inserted", "insert", new(text), gap(at), called)
        case core.Delete(_, start, stop):
            return _Phrase("deleted", "delete", old(start, stop), "", called)
        case core.Replace(_, start, stop, Slice() as text) if _is_tail(edit, text, parent):
            donor = f"with v{_holder(text, parent).id}"
            return _Phrase("recombined", "recombine", gap(start), donor, called)
        case core.Replace(_, start, stop, text):
            return _Phrase("replaced", "replace", old(start, stop), f"by {new(text)}", called)
        case core.Move(_, start, stop, to):
            goal = to if to <= start else to + stop - start  # in the text as it stands
            return _Phrase("moved", "move", old(start, stop), gap(goal, "to"), called)
        case core.Split(_, at):
            return _Phrase("split", "split", gap(at), "", called)
        case core.Extract(_, start, stop):
            return _Phrase("extracted", "extract", old(start, stop), "", called)
        case core.Repeat(_, times):
            return _Phrase("repeated", "repeat", f"{called} {count(times, 'time')}")
        case core.Rename(_, into):
            return _Phrase("renamed", "rename", f"{called} to {shorten(into, 24)}")
        case core.Drop():
            return _Phrase("dropped", "drop", called)
    return _Phrase("made", "make", f"the edit “{Numbering().caption(edit)}”")


def _holder(text: Slice, parent: Version) -> Version:
    number = text.version if isinstance(text.version, int | None) else text.version.id
    return parent if number is None else parent.history.versions[number]


def _is_tail(edit: core.Replace, text: Slice, parent: Version) -> bool:
    """Whether the end of a string gives way to the end of another version's."""
    donor = _holder(text, parent)
    ends = (len(version.strings.get(edit.name) or "") for version in (parent, donor))
    return donor.id != parent.id and text.name == edit.name and (edit.stop, text.stop) == (*ends,)
