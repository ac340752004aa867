"""The query between two positions, A and B, and its answer."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from explorer.core import DynamicString
from explorer.core.interface import SiteMap, forest_of, nodes_made
from explorer.formats.addresses import Address, find_address, find_name, find_string
from explorer.scene.mutations import POSITION_MARK, read_place, sites_at_once
from explorer.scene.words import is_sequence
from explorer.ui.state.session import Session


@dataclass(frozen=True)
class QueryAnswer:
    """What an LCE or equality query found."""

    common: int  # how many characters agree; for equality, at most the length asked about
    equal: bool | None  # None for LCE
    exact: bool
    copied: int = 0  # nodes, on the splay engine


class Query(QObject):
    """Holds the ends A and B, and answers the query whenever it changes."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.ends: dict[str, Address] = {}
        self.length: int | None = None  # None asks for the LCE
        self.picking: str | None = None  # the end that the next click sets
        self._pressed: str | None = None
        self.answer: QueryAnswer | None = None
        self.verified: QueryAnswer | None = None
        self.problem = ""
        session.picking = lambda: self.picking is not None
        session.pointed.connect(self._pointed)
        session.replaced.connect(self._replaced)

    def string(self, end: str) -> DynamicString:
        version, name, _ = self.ends[end]
        return self.session.history.versions[version].strings[name]

    def here(self) -> Address:
        session = self.session
        assert session.name is not None
        return Address(session.version.id, session.name, session.span[0])

    def written(self, address: Address) -> str:
        """`version:string:place`, where the place in a sequence is a site."""
        (number, name, at), session = address, self.session
        own = session.numbering.of(session.history.versions[number], name)
        return f"v{number}:{name}:{own.written(at)}"

    def read(self, text: str) -> Address:
        history, numbering = self.session.history, self.session.numbering
        head, colon, place = text.rpartition(":")
        if colon and not place.strip().startswith(POSITION_MARK):
            version, name = find_string(history, head)
            name = find_name(version, name)
            own = numbering.of(version, name)
            if own.sites:
                at, lack = read_place(own.sites, place)
                if lack:
                    raise IndexError(f"v{version.id} {lack}")
                return Address(version.id, name, at)
            if own.mark:
                raise ValueError("its sites are not known yet; type @ and a position")
        position = place.strip().removeprefix(POSITION_MARK)
        return find_address(history, head + colon + position, numbering.origin)

    def set(self, end: str, address: Address) -> None:
        self.ends[end], self._pressed = address, None
        if self.picking == end:
            self.picking = None
        self.session.selected.emit()  # ends a run of typing, which would change the version
        self._evaluate()

    def unset(self, end: str) -> None:
        self.ends.pop(end, None)
        self._evaluate()

    def toggle_picking(self, end: str) -> None:
        """Start or stop picking an end. Only picking that this button began is stopped."""
        self.pick(None if self.picking == end == self._pressed else end)

    def pick(self, end: str | None) -> None:
        self.picking = self._pressed = end
        self.changed.emit()

    def ask(self, length: int | None) -> None:
        self.length = length
        self._evaluate()

    def begin(self, equality: bool) -> None:
        """Put A at the selection. B goes to the compared version, or waits for a click."""
        session, here = self.session, self.here()
        start, stop = session.span
        self.length = (stop - start or min(1, session.length - start)) if equality else None
        self.ends.pop("B", None)
        self.picking = "B"
        if session.compared and here.name in session.compared.strings:
            self.ends["B"] = self._same_place(here, session.compared.id, here.name)
            self.picking = None
        self.set("A", here)

    def sites(self, version: int, name: str) -> SiteMap | None:
        """Of a sequence; None for other text."""
        holder = self.session.history.versions[version]
        return sites_at_once(holder, name) if is_sequence(holder.strings[name]) else None

    def same_site(self) -> Address | None:
        """A's site in B's string or, without a B, in the selected one. None if B is there."""
        session, a, b = self.session, self.ends.get("A"), self.ends.get("B")
        version, name = b[:2] if b and self.picking != "B" else (session.version.id, session.name)
        if a is None or name is None or (version, name) == a[:2]:
            return None
        ours, theirs = self.sites(a.version, a.name), self.sites(version, name)
        if not (ours and theirs and ours.reference == theirs.reference):
            return None
        offer = Address(version, name, ours.matching(min(a.offset, ours.length), theirs))
        return None if offer == b else offer

    def _same_place(self, here: Address, version: int, name: str) -> Address:
        ours, theirs = self.session.sites, self.sites(version, name)
        length = len(self.session.history.versions[version].strings[name])
        at = ours.matching(here.offset, theirs) if ours and theirs else min(here.offset, length)
        return Address(version, name, at)

    def verify(self) -> None:
        self._evaluate(exact=True)

    def _evaluate(self, exact: bool = False) -> None:
        self.verified, self.problem = None, ""
        if not exact:
            self.answer = None
        self.session.jobs.cancel("query")
        if len(self.ends) == 2:
            s, i, t, j = self.string("A"), self.ends["A"][2], self.string("B"), self.ends["B"][2]
            length = self.length

            def work() -> QueryAnswer:
                forest = forest_of(s)
                before = nodes_made(forest)
                if length is None:
                    return QueryAnswer(
                        s.lce(i, t, j, exact), None, exact, nodes_made(forest) - before
                    )
                if length > min(len(s) - i, len(t) - j):
                    end, room = min(("A", len(s) - i), ("B", len(t) - j), key=lambda pair: pair[1])
                    raise IndexError(f"{end} has only {room:,} characters left, not {length:,}")
                equal = s.equal(i, t, j, length, exact)
                copied = nodes_made(forest) - before
                common = length if equal else s[i : i + length].lce(0, t, j, exact)
                return QueryAnswer(common, equal, exact, copied)

            self.session.jobs.compute("Comparing", "query", work, self._answered, self._refused)
        self.changed.emit()

    def _answered(self, answer: QueryAnswer) -> None:
        if answer.exact:
            self.verified = answer
        else:
            self.answer = answer
        self.changed.emit()

    def _refused(self, error: Exception) -> None:
        self.problem = str(error)
        self.changed.emit()

    def _pointed(self, address: Address) -> None:
        if end := self.picking:
            self.picking = "B" if end == "A" and "B" not in self.ends else None
            self.set(end, address)

    def _replaced(self, same_history: bool) -> None:
        if not same_history:
            self.ends, self.picking, self.length = {}, None, None
        self._evaluate()

    def marks_in(self, version: int, name: str | None) -> list[tuple[str, int, int | None]]:
        """The ends in one string: (letter, offset, how many characters agree from there)."""
        answer = self.verified or self.answer
        return [
            (end, address.offset, answer.common if answer else None)
            for end, address in sorted(self.ends.items())
            if address[:2] == (version, name)
        ]

    @property
    def mismatched(self) -> bool:
        """Whether the character after the agreeing ones is part of the answer."""
        answer = self.verified or self.answer
        return answer is not None and not answer.equal
