"""The Query panel."""

from functools import partial
from itertools import accumulate

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit

from explorer.core.interface import engine_traits
from explorer.formats.addresses import whole_number
from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.words import count, excerpt
from explorer.ui.state.query import Query
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import (
    MarksView,
    Panel,
    Scroller,
    ShortLabel,
    button,
    column,
    label,
    named,
    restyle,
    row,
)


class QueryPanel(Panel):
    def __init__(self, query: Query, theme: Theme, commands: Commands) -> None:
        super().__init__("Query")
        self.query, self.theme = query, theme
        self.fields = {end: QLineEdit(placeholderText="version:string:position") for end in "AB"}
        for end, field in self.fields.items():
            field.setAccessibleName(f"Position {end}")
            field.textEdited.connect(partial(self._typed, end))
        self.length = named(QLineEdit(placeholderText="length"), "Length to compare")
        self.length.textEdited.connect(self._length_typed)
        self.answer = ShortLabel(look="answer")
        self.remark = label(look="hint", wrap=True)
        self.excerpts = MarksView("The two texts", self._draw)
        links = [button(commands[key], "link") for key in ("explain", "explain paper", "verify")]
        for link in links:
            link.setMinimumWidth(24)  # in a narrow panel, give way rather than widen the rest
        self.links = row(*links, None, spacing=0)
        self.same_site = QAction("Put B at the same site", self)
        self.same_site.triggered.connect(self._to_same_site)
        self._offer = button(self.same_site, "link")
        self._offer.setMinimumWidth(24)
        ends = (row(button(commands[f"pick {end}"], "pill"), self.fields[end]) for end in "AB")
        body = column(
            *ends,
            self._offer,
            self.length,
            self.answer,
            self.excerpts,
            self.remark,
            self.links,
            None,
            spacing=4,
        )
        tabs = (button(commands[key], "tab") for key in ("ask lce", "ask equal"))
        self.compose(column(Scroller(body, "The query and its answer")), None, *tabs)
        self.last_essential = self.fields["B"]
        self._typing: QLineEdit | None = None
        for signal in (
            query.changed,
            query.session.shown,
            query.session.sites_followed,
            theme.changed,
        ):
            signal.connect(self._refresh)
        query.changed.connect(self._come_forward)
        self._refresh()

    def _come_forward(self) -> None:
        if self.query.picking or self.query.ends:
            self.show()
            self.raise_()

    def _to_same_site(self) -> None:
        if address := self.query.same_site():
            self.query.set("B", address)

    def _typed(self, end: str, text: str) -> None:
        self._typing = self.fields[end]
        try:
            self.query.set(end, self.query.read(text))
        except (ValueError, IndexError) as error:
            self.query.unset(end)
            self._complain(str(error))
        self._typing = None

    def _length_typed(self, text: str) -> None:
        self._typing = self.length
        try:
            length = whole_number(text, "the length")
            if length < 0:
                raise ValueError("the length cannot be negative")
            self.query.ask(length)
        except ValueError as error:
            self._complain(str(error))
        self._typing = None

    def _complain(self, problem: str) -> None:
        self.answer.hide()
        self.excerpts.hide()
        self.remark.setText(problem)
        self.remark.show()
        restyle(self.remark, "error")

    def _refresh(self) -> None:
        query = self.query
        texts = {self.length: "" if query.length is None else str(query.length)}
        unit = "site" if query.session.in_sequence else "position"
        for end, field in self.fields.items():
            at = query.ends.get(end)
            texts[field] = query.written(at) if at else ""
            field.setPlaceholderText(f"version:string:{unit}")
        for field, text in texts.items():
            if field is not self._typing and field.text() != text:
                field.setText(text)
        self.length.setVisible(query.length is not None)
        if offer := query.same_site():
            self.same_site.setText(f"Put B at the same site in v{offer.version}")
        self._offer.setVisible(offer is not None)
        answer = query.verified or query.answer
        self.answer.setVisible(answer is not None)
        self.excerpts.setVisible(answer is not None)
        self.excerpts.setFixedHeight(round(42 * self.theme.scale))
        self.excerpts.update()
        if answer is not None:
            verdict = {None: f"LCE = {answer.common:,}", True: "Equal", False: "Not equal"}
            self.answer.setText(verdict[answer.equal])
        self.remark.setText(query.problem or self._remark())
        self.remark.setVisible(bool(self.remark.text()))
        restyle(self.remark, "error" if query.problem else "hint")

    def _remark(self) -> str:
        query = self.query
        if query.picking:
            return (
                f"Click {query.picking} in the text or structure of any version, or go there and "
                "press Enter."
            )
        if query.answer is None:
            return "Press A or B, then click in the text or the structure of any version."
        if query.verified is None:
            splays = engine_traits(query.session.history.forest).splays
            copied = query.answer.copied if splays else 0
            return (
                f"It copied {count(copied, 'node')}, and kept none." if copied else self._in_sites()
            )
        if (query.verified.common, query.verified.equal) == (
            query.answer.common,
            query.answer.equal,
        ):
            return "✓ Verified exactly: shared nodes by identity, the rest by characters."
        claim = "equal" if query.answer.equal else f"{query.answer.common:,}"
        return f"A collision: the fingerprints said {claim}."

    def _in_sites(self) -> str:
        """Where the LCE of two sequences starts and ends, in A's sites."""
        query, (version, name, start) = self.query, self.query.ends["A"]
        sites = query.sites(version, name)
        if not (sites and query.answer and query.answer.equal is None and start < sites.length):
            return ""
        stop, first = start + query.answer.common, sites.label(start, commas=True)
        if stop == start:
            return f"They differ at site {first} of A."
        if stop >= sites.length:
            return f"They agree from site {first} to the end of A."
        return f"They agree from site {first} to {sites.label(stop - 1, commas=True)} of A."

    def _draw(self, width: int, height: int) -> list[Mark]:
        """Both texts, with the end of the match and the first mismatch in view."""
        query, palette, size = self.query, self.theme.palette, 14 * self.theme.scale
        answer = query.verified or query.answer
        if answer is None:
            return []
        cell = width_of("0", size, mono=True)
        room = max(6, int(width / cell) - 1)
        skipped = max(0, answer.common - 2 * room // 3)
        for end in "AB":  # wide characters must not push the mismatch out of view
            at = query.ends[end].offset
            lead = excerpt(query.string(end), at + skipped, at + answer.common, room)
            steps = accumulate(max(cell, width_of(char, size, mono=True)) for char in lead[::-1])
            skipped += sum(reach > (2 * room // 3 + 0.5) * cell for reach in steps)
        marks: list[Mark] = []
        for line, end in enumerate("AB"):
            y, start = height * (line + 0.5) / 2, query.ends[end].offset + skipped
            text = excerpt(query.string(end), start, start + room + 1, room)
            text = "…" + text[1:] if skipped else text
            x = 1.0
            for at, char in enumerate(text, skipped):
                step = max(cell, width_of(char, size, mono=True))
                if x + step > width:
                    break
                if at < answer.common or (at == answer.common and query.mismatched):
                    wash = palette.accent_wash if at < answer.common else palette.error_wash
                    marks.append(Shape("box", x + step / 2, y, step / 2 + 1, height / 4 - 1, wash))
                marks.append(Text(x + step / 2, y, char, palette.text, size, mono=True))
                x += step
        return sorted(marks, key=lambda mark: isinstance(mark, Text))
