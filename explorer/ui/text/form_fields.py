"""The fields that edit forms have in common."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from explorer.formats.addresses import find_name, find_version, whole_number
from explorer.scene.mutations import site_in
from explorer.ui.state.session import Session
from explorer.ui.toolkit.form import Field, Values


class EditFields:
    """Fills fields in from the selection, and reads what was typed against the selected string."""

    def __init__(self, session: Session) -> None:
        self.session = session

    @property
    def name(self) -> str:
        return self.session.name or ""

    def at(self) -> Field:
        return Field("at", "Before position", self.session.span[0] + self.session.numbering.origin)

    def site(self, title: str, without_sites: str) -> Field:
        """The caret's place: as a site in a sequence, and else as a position."""
        if not self.session.sites:
            return replace(self.at(), title=without_sites)
        return Field("site", title, self.site_here(), "a site, or @ and a position")

    def site_here(self) -> str:
        session, at = self.session, self.session.span[0]
        if (sites := session.sites) and at < session.length:
            return sites.label(at)
        return f"@{at + session.numbering.origin}"

    def place(self, values: Values) -> tuple[int, str]:
        """Read the field that `site` made."""
        self.need_string()
        return self._site(values["site"]) if "site" in values else (self.position(values["at"]), "")

    def _site(self, text: str) -> tuple[int, str]:
        """The position that the text names, and a remark if the string lacks that site."""
        sites, written = self.session.sites, site_in(text)
        if text.strip().startswith("@"):
            return self.position(text.strip()[1:]), ""
        if sites is None:
            raise ValueError("this string has no sites; type @ and a position")
        if written is None:
            raise ValueError("type a site such as 23403 or 23403+2, or a position such as @0")
        first, last = sites.first, sites.first + sites.reference_length - 1
        if not (first - 1 if written.inserted else first) <= written.number <= last:
            raise IndexError(f"site {written.number:,} is outside {first:,} to {last:,}")
        if (at := written.position(sites)) is not None:
            return at, ""
        lack = "has no such inserted base" if written.inserted else "lacks that site"
        return written.nearest(sites), f"This version {lack}, so the next is taken. "

    def range(self) -> list[Field]:
        start, stop = self.session.span
        if start == stop:
            start = min(start, self.session.length - 1)
            stop = start + 1
        origin = self.session.numbering.origin
        last = "To (included)" if origin else "Up to (not included)"
        return [Field("start", "From position", start + origin), Field("stop", last, stop)]

    def new_name(self, key: str, title: str = "Name") -> Field:
        return Field(key, title, self.session.unused_name())

    def source_fields(self) -> list[Field]:
        version = self.session.compared or self.session.version
        names = tuple(islice(version.strings, 10_000))
        other = next((name for name in names if name != self.session.name), self.session.name)
        return [
            Field("source", "The string", other, choices=names),
            Field("version", "Of version", f"v{version.id}", "an id, a label or last"),
        ]

    def source(self, values: Values) -> tuple[str, int | None]:
        version = find_version(self.session.history, values["version"])
        name = find_name(version, values["source"])
        return name, None if version is self.session.version else version.id

    def position(self, text: str, length: int | None = None) -> int:
        origin = self.session.numbering.origin
        length = self.session.length if length is None else length
        number = whole_number(text, "a position")
        if not origin <= number <= length + origin:
            raise IndexError(f"position {number:,} is outside {origin} to {length + origin:,}")
        return number - origin

    def span(self, values: Values) -> tuple[int, int]:
        start, stop = self.position(values["start"]), whole_number(values["stop"], "a position")
        if stop > self.session.length:
            raise IndexError(
                f"{stop:,} is past the end of a string of length {self.session.length:,}"
            )
        if stop <= start:
            raise ValueError("the range holds no character")
        return start, stop

    def destination(self, values: Values) -> int:
        """The form names a gap of the text as it stands, and `Move` one of the text without it."""
        (start, stop), gap = self.span(values), self.position(values["to"])
        if start < gap < stop:
            raise ValueError(f"position {values['to'].strip()} is inside the range that moves")
        return gap if gap <= start else gap - (stop - start)

    def proposal(self, values: Values) -> tuple[int, int, int | None] | None:
        """The range and destination to highlight, as far as they have been typed validly."""
        place: tuple[int, int, int | None] | None = None
        with suppress(ValueError, IndexError):
            self.need_string()
            if "at" in values or "site" in values:
                at, _ = self.place(values)
                place = at, at, None
            elif "start" in values:
                start, stop = self.span(values)
                place = start, stop, None
                if "to" in values:
                    place = start, stop, self.position(values["to"])
        return place

    def need_string(self) -> None:
        if self.session.name is None:
            raise ValueError(f"there is no string in v{self.session.version.id}")
