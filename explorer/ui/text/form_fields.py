"""The fields that edit forms have in common."""

from contextlib import suppress
from itertools import islice

from explorer.formats.addresses import find_name, find_version, whole_number
from explorer.scene.mutations import POSITION_MARK, read_place, written_place
from explorer.ui.state.session import Session
from explorer.ui.toolkit.form import Field, Values

# A field's key says how it is read, so its title stays true when another string is selected.
SITE_KEYS = {"at": "site", "start": "first site", "stop": "last site", "to": "to site"}
_SITE_HINT = "a site, end, or @ and a position"


class EditFields:
    """Fills fields in from the selection, and reads what was typed against the selected string.

    In a sequence they hold sites, and else positions.
    """

    def __init__(self, session: Session) -> None:
        self.session = session

    @property
    def name(self) -> str:
        return self.session.name or ""

    def at(self, words: str = "Before") -> Field:
        return self._gap("at", words, self.session.span[0])

    def to(self) -> Field:
        return self._gap("to", "Put before", 0)

    def _gap(self, key: str, words: str, position: int) -> Field:
        if not self.session.in_sequence:
            return Field(key, f"{words} position", self.written(key, position))
        key = SITE_KEYS[key]
        return Field(key, f"{words} site", self.written(key, position), _SITE_HINT)

    def range(self, by_site: bool | None = None) -> list[Field]:
        start, stop = self.session.span
        if start == stop:
            start = min(start, self.session.length - 1)
            stop = start + 1
        if self.session.in_sequence if by_site is None else by_site:
            # Left empty, the last follows the first, so one base takes one number.
            end = self.written("last site", stop) if stop > start + 1 else ""
            return [
                Field("first site", "From site", self.written("first site", start), _SITE_HINT),
                Field("last site", "To (included)", end, "the same site"),
            ]
        origin = self.session.numbering.origin
        last = "To (included)" if origin else "Up to (not included)"
        return [Field("start", "From position", start + origin), Field("stop", last, stop)]

    def written(self, key: str, gap: int) -> int | str:
        """What a field holds to name a gap of the selected string."""
        origin = self.session.numbering.origin
        if key in SITE_KEYS:
            return gap if key == "stop" else gap + origin
        position = gap - 1 if key == "last site" else gap
        return written_place(self.session.sites, max(0, position), origin)

    def place(self, values: Values, key: str = "at") -> tuple[int, str]:
        """The gap that `at` or `to` asked for, and a remark if the string lacks that site."""
        self.need_string()
        if key in values:
            return self.position(values[key]), ""
        at, lack = self._site(values[SITE_KEYS[key]])
        return at, lack and f"This version {lack}, so the next is taken. "

    def remark(self, values: Values) -> str:
        return "".join(
            self.place(values, key)[1] for key in ("at", "to") if SITE_KEYS[key] in values
        )

    def _site(self, text: str) -> tuple[int, str]:
        if text.strip().startswith(POSITION_MARK):
            return self.position(text.strip()[1:]), ""
        if self.session.sites is None:
            why = "'s sites are not known yet" if self.session.in_sequence else " has no sites"
            raise ValueError(f"this string{why}; type @ and a position")
        return read_place(self.session.sites, text)

    def _base(self, text: str) -> int:
        """An end of a range. Taking the next for one that is absent would edit the wrong base."""
        at, lack = self._site(text)
        if lack:
            raise IndexError(f"this version {lack}; next comes {self.session.places.at(at)}")
        return at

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
        length = self.session.length
        if "first site" in values:
            start = self._base(values["first site"])
            last = self._base(values["last site"]) if values["last site"].strip() else start
            if last < start:
                raise ValueError("the last site comes before the first")
            stop = min(last + 1, length)
        else:
            start, stop = self.position(values["start"]), whole_number(values["stop"], "a position")
        if stop > length:
            raise IndexError(f"{stop:,} is past the end of a string of length {length:,}")
        if stop <= start:
            raise ValueError("the range holds no character")
        return start, stop

    def destination(self, values: Values) -> int:
        """The form names a gap of the text as it stands, and `Move` one of the text without it."""
        (start, stop), (gap, _) = self.span(values), self.place(values, "to")
        if start < gap < stop:
            where = (
                f"position {values['to'].strip()}"
                if "to" in values
                else self.session.places.at(gap)
            )
            raise ValueError(f"{where} is inside the range that moves")
        return gap if gap <= start else gap - (stop - start)

    def proposal(self, values: Values) -> tuple[int, int, int | None] | None:
        """The range and destination to highlight, as far as they have been typed validly."""
        place: tuple[int, int, int | None] | None = None
        with suppress(ValueError, IndexError):
            self.need_string()
            if "at" in values or "site" in values:
                at, _ = self.place(values)
                place = at, at, None
            elif "start" in values or "first site" in values:
                start, stop = self.span(values)
                place = start, stop, None
                if "to" in values or "to site" in values:
                    place = start, stop, self.place(values, "to")[0]
        return place

    def need_string(self) -> None:
        if self.session.name is None:
            raise ValueError(f"there is no string in v{self.session.version.id}")
