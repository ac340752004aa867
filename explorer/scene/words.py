"""Characters, positions and edits in words."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from explorer import core
from explorer.core import DynamicString, Edit, Forest, NodeView, Slice, Version
from explorer.core.interface import MERSENNE, SEQUENCE_HEAD, Credit, SiteMap, names_written, spell
from explorer.scene.mutations import POSITION_MARK, sites_at_once, step_names, written_place
from explorer.scene.symbols import beginning

PROBE_SIGNS = {"agreed": "=", "differed": "≠", "skipped": "≡"}

# Unicode's control pictures would be clearer, but common fonts lack them.
_SIGNS = {"\n": "↵", "\t": "⇥", "\r": "←", "\0": "∅", " ": "␣", "\xa0": "⍽"}

_TELLING = 20  # a shorter text may fit an alphabet by chance
_PLAIN_BASES = re.compile(r"[ACGTUN-]{4,}")
_NUCLEOTIDES = re.compile(r"[ACGTURYSWKMBDHVN*?.-]+", re.IGNORECASE | re.ASCII)
_RESIDUES = re.compile(r"[A-Z*?.-]+")
_LETTERS = re.compile(r"[A-Za-z*?.-]+")
_UNKNOWN = "N*?.-"
_PLACED = (
    core.Insert,
    core.Delete,
    core.Replace,
    core.Move,
    core.Split,
    core.Extract,
    core.Introduce,
)


def sign(char: str) -> str:
    """One visible character that stands for `char` where it is drawn alone."""
    if char in _SIGNS:
        return _SIGNS[char]
    return char if char.isprintable() else "¤"


def token(char: str) -> str:
    """Like `sign`, where there is room to tell control characters apart: ^Z."""
    return f"^{chr(ord(char) ^ 0x40)}" if sign(char) == "¤" and char < "\x80" else sign(char)


def visible(text: str) -> str:
    """The text on one line, character for character, with signs for what cannot be seen."""
    return text if text.isprintable() else "".join(c if c == " " else sign(c) for c in text)


def shorten(text: str, limit: int) -> str:
    return visible(text if len(text) <= limit else beginning(text, limit - 1) + "…")


def excerpt(string: DynamicString, start: int, stop: int, limit: int) -> str:
    """The visible start of a range, clamped to the string."""
    start = max(0, start)
    stop = max(start, min(stop, len(string), start + limit + 1))
    return shorten(spell(string, start, stop), limit)


def is_sequence(string: DynamicString) -> bool:
    """Whether it starts like DNA or a protein."""
    if not _LETTERS.fullmatch(spell(string, 0, min(len(string), _TELLING))):
        return False
    return is_sequence_head(spell(string, 0, min(len(string), SEQUENCE_HEAD)))


def is_nucleic(string: DynamicString) -> bool:
    return _is_nucleic(spell(string, 0, min(len(string), SEQUENCE_HEAD)))


@lru_cache(64)
def is_sequence_head(head: str) -> bool:
    """Nearly every letter is some base or residue, so their proportions decide as well."""
    return _is_nucleic(head) or _is_protein(head)


def _is_nucleic(head: str) -> bool:
    if not _NUCLEOTIDES.fullmatch(head):
        return False
    upper = head.upper()
    bases = [times for times in map(upper.count, "ACGTU") if times]
    unknown = sum(map(upper.count, _UNKNOWN))
    if len(head) == SEQUENCE_HEAD < 2 * unknown:  # as a chromosome or an aligned genome begins
        return True
    if _PLAIN_BASES.fullmatch(head):
        return len(bases) > 1
    return len(head) >= _TELLING and len(bases) > 2 and sum(bases) + unknown >= 0.9 * len(head)


def _is_protein(head: str) -> bool:
    """B, J, O, U and Z are an eighth of English, and hardly occur in a protein."""
    if len(head) < _TELLING or not _RESIDUES.fullmatch(head):
        return False
    letters = Counter(head)
    return len(letters) >= 8 and sum(letters[rare] for rare in "BJOUZ") <= 0.03 * len(head)


def spelling(node: NodeView, limit: int) -> str:
    return shorten(spell(node, 0, min(node.size, limit + 1)), limit)


def character(char: str) -> str:
    return f"{token(char)}  {code_point(char)}"


def code_point(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, '').lower()}".rstrip()


def compact(number: int) -> str:
    """A count in at most four characters."""
    for power, suffix in ((10**12, "T"), (10**9, "G"), (10**6, "M"), (10**3, "k")):
        if number >= power:
            tenths = 10 * number // power
            return f"{tenths / 10:g}{suffix}" if tenths < 100 else f"{tenths // 10}{suffix}"
    return str(number)


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def signed(number: int) -> str:
    return f"{number:+d}".replace("-", "−") if number else "0"


def formula(node: NodeView, forest: Forest) -> str:
    """The paper's formula for a node's fingerprint, and the same with its values."""
    (left, _), (right, power) = (
        (child.fingerprint, child.power) if child else (0, 1) for child in (node.left, node.right)
    )
    p = forest.modulus
    if node.char is None:
        symbols = "(fp(L)·pow(R) + fp(R)) mod p"
        values = f"({left} · {power} + {right})"
    else:
        symbols = "((fp(L)·b + char)·pow(R) + fp(R)) mod p"
        head = f"({left} · {forest.base} + {ord(node.char)})"
        values = f"({head} · {power} + {right})"
    return (
        f"fp = {symbols}\n= {values} mod {'(2^61 − 1)' if p == MERSENNE else p}\n= "
        f"{node.fingerprint}"
    )


def called(version: Version, limit: int = 32) -> str:
    """What a heading calls a version: its id, and its label if it has one."""
    name = f"v{version.id} {shorten(version.label, limit)}".rstrip()
    return f"{name} (discarded)" if version.discarded else name


def title(version: Version, numbering: "Numbering") -> str:
    """A version's label, or else its edit, and the start of its note."""
    name = shorten(version.label, 80) or numbering.caption(version.edit, version.parent)
    name = f"discarded: {name}" if version.discarded else name
    return f"{name}  {shorten(version.note, 80)}".rstrip()


def row_title(version: Version, numbering: "Numbering") -> str:
    """Its `title`, where a list has room for a sequence's mutations after a label too."""
    named = version.label and numbering.by_site and mutations(version.edit, version.parent)
    return f"{title(version, numbering)}  {named or ''}".rstrip()


def mutations(edit: Edit | None, parent: Version | None, most: int = 2) -> str:
    """An edit of a sequence in its reference's sites, or else nothing.

    Of more than `most` steps it names one fewer, and counts the rest.
    """
    return Numbering(by_site=True).before(edit, parent).mutations(edit, parent, most)


@dataclass(frozen=True)
class Numbering:
    """Positions from 0 with half-open ranges, or from 1 with both ends included.

    In the window a bare number in a sequence is a site, and a position there is marked: `@12`.
    `of` gives the numbering that does so for one string.
    """

    origin: int = 0
    by_site: bool = False  # whether sequences are counted in sites, as the window does
    mark: str = ""  # before a position
    sites: SiteMap | None = None  # of the one sequence that it counts in, if they are known

    def of(self, version: Version, name: str | None) -> "Numbering":
        string = version.strings.get(name) if self.by_site and name is not None else None
        if name is None or not string or not is_sequence(string):
            return self
        return self.in_sequence(sites_at_once(version, name))

    def of_number(self, history: core.History, version: int, name: str | None) -> "Numbering":
        """Like `of`. A picture or a lesson may name a version that the history lacks."""
        versions = history.versions
        return self.of(versions[version], name) if 0 <= version < len(versions) else self

    def before(self, edit: Edit | None, parent: Version | None) -> "Numbering":
        """That of the string in which an edit, or the first of a group, names a place."""
        first = _first_step(edit)
        return self.of(parent, first.name) if parent and isinstance(first, _PLACED) else self

    def in_sequence(self, sites: SiteMap | None = None) -> "Numbering":
        """Without sites it gives marked positions."""
        return Numbering(self.origin, self.by_site, POSITION_MARK, sites)

    def number(self, position: int) -> str:
        """For under a character, where there is no room for a word."""
        if self.sites and position < self.sites.length:
            return self.sites.label(position, commas=True)
        return f"{self.mark}{position + self.origin:,}"

    def written(self, position: int) -> str:
        """As it is typed into a field."""
        if self.mark:
            return written_place(self.sites, position, self.origin)
        return str(position + self.origin)

    def at(self, position: int) -> str:
        if self.sites and position <= self.sites.length:
            return "the end" if position == self.sites.length else f"site {self.number(position)}"
        return self.number(position)

    def range(self, start: int, stop: int) -> str:
        if self.sites and start < stop <= self.sites.length:
            if stop == start + 1:
                return self.at(start)
            return f"sites {self.number(start)}–{self.number(stop - 1)}"
        return f"{self.mark}{start + self.origin:,}..{stop:,}"

    def mutations(self, edit: Edit | None, parent: Version | None, most: int = 2) -> str:
        """Like the function, in the numbering that `before` gave."""
        first = _first_step(edit)
        if not (
            self.sites and parent and isinstance(first, core.Insert | core.Delete | core.Replace)
        ):
            return ""
        steps = edit.edits if isinstance(edit, core.Group) else (first,)
        shown = core.Group(steps if len(steps) <= most else steps[: most - 1])
        names = list(filter(None, step_names(shown, parent, first.name, self.sites)))
        if not names:
            return ""
        rest = len(steps) - len(names)
        words = visible(", ".join(names)) + (f", and {rest:,} more" if rest else "")
        return f"{_name(first.name)}: {words}" if len(parent.strings) > 1 else words

    def piece(self, text: str | Slice) -> str:
        if isinstance(text, str):
            return f"“{shorten(text, 16)}”"
        positions = self.in_sequence() if self.sites else self  # the source has other sites
        part = "" if text.stop is None else f" {positions.range(text.start, text.stop)}"
        return _source(text.name, text.version, part)

    def caption(self, edit: Edit | None, parent: Version | None = None) -> str:
        """Like `describe`, but every position is one of the text before the edit.

        One character is no range, and is quoted if `parent` is given.
        """
        return self.before(edit, parent).own_caption(edit, parent)

    def own_caption(self, edit: Edit | None, parent: Version | None) -> str:
        """Like `caption`, in the numbering that `before` gave."""
        if named := self.mutations(edit, parent):
            return named
        match edit:
            case core.Split(name, at) if self.sites:
                return f"split {_name(name)} before {self.at(at)}"
            case core.Introduce(_, at, source, version) if self.sites:
                return f"introduce {_source(source, version)} before {self.at(at)}"
            case core.Insert(_, at, text) if self.sites:
                return f"insert {self.piece(text)} before {self.at(at)}"
            case core.Delete(name, start, stop) if stop == start + 1:
                return f"delete {_quoted(parent, name, start)}at {self.at(start)}"
            case core.Replace(name, start, stop, text) if stop == start + 1:
                old = _quoted(parent, name, start)
                return f"replace {old}at {self.at(start)} by {self.piece(text)}"
            case core.Move(name, start, stop, to):
                gap = self.at(to if to <= start else to + stop - start)
                if stop == start + 1:
                    return (
                        f"move {_quoted(parent, name, start)}from {self.at(start)} to before {gap}"
                    )
                return f"move {self.range(start, stop)} before {gap}"
            case core.Group(edits) if edits and not isinstance(edits[0], core.Create):
                more = f", and {len(edits) - 1:,} more" if len(edits) > 1 else ""
                return self.own_caption(edits[0], parent) + more
        return self.describe(edit)

    def describe(self, edit: Edit | None) -> str:
        """As the `feavl` command prints it, which scripts rely on."""
        match edit:
            case core.Create(name):
                return f"create {_name(name)}"
            case core.CreateFromRules(_, sides):
                first, *others = names_written(edit)
                made = f"{len(others) + 1:,} strings" if others else _name(first)
                return f"create {made} from {count(len(sides), 'rule')}"
            case core.CreateFromFactors(name, factors):
                return f"create {_name(name)} from {count(len(factors), 'factor')}"
            case core.Insert(_, at, text):
                return f"insert {self.piece(text)} at {self.at(at)}"
            case core.Delete(_, start, stop):
                return f"delete {self.range(start, stop)}"
            case core.Replace(_, start, stop, text):
                return f"replace {self.range(start, stop)} by {self.piece(text)}"
            case core.Move(_, start, stop, to):
                return f"move {self.range(start, stop)} to {self.at(to)}"
            case core.Split(name, at):
                return f"split {_name(name)} at {self.at(at)}"
            case core.Extract(_, start, stop, into):
                return f"extract {self.range(start, stop)} as {_name(into)}"
            case core.Introduce(_, at, source, version):
                return f"introduce {_source(source, version)} at {self.at(at)}"
            case core.Concat(name, source, into, version):
                both = f"{_name(name)} + {_source(source, version)}"
                return f"{_name(into)} = {both}" if into else f"concatenate {both}"
            case core.Repeat(name, times):
                return f"repeat {_name(name)} × {times:,}"
            case core.Rename(name, into):
                return f"rename {_name(name)} to {_name(into)}"
            case core.Drop(name):
                return f"drop {_name(name)}"
            case core.Group(edits):
                if len(edits) < 2:
                    return self.describe(edits[0]) if edits else "no change"
                if isinstance(edits[0], core.Create) and isinstance(edits[-1], core.Create):
                    return f"create {len(edits):,} strings"
                return f"{self.describe(edits[0])}, and {len(edits) - 1:,} more"
            case None:
                return "empty"
        raise TypeError(f"there are no words for a {type(edit).__name__}")


def _first_step(edit: Edit | None) -> Edit | None:
    return next(iter(edit.edits), None) if isinstance(edit, core.Group) else edit


def _quoted(version: Version | None, name: str, position: int) -> str:
    """One character in quotes and a space, if the version has it."""
    string = version.strings.get(name) if version else None
    if string is None or position >= len(string):
        return ""
    return f"“{visible(spell(string, position, position + 1))}” "


def _name(name: str) -> str:
    return shorten(name, 24)


def _source(name: str, version: object, part: str = "") -> str:
    number = version.id if isinstance(version, Version) else version
    return _name(name) + part + ("" if number is None else f" of v{number}")


def credited(credit: Credit | None) -> str:
    """Who made a version's commit, and when."""
    if credit is None:
        return ""
    return ", ".join(filter(None, [shorten(credit.author, 100), shorten(credit.date, 40)]))
