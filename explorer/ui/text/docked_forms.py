"""The form that is open beside the tree, kept in step with the selection."""

from collections.abc import Callable

from explorer.ui.state.session import Session
from explorer.ui.text.form_fields import SITE_KEYS, EditFields
from explorer.ui.toolkit.form import Field, Form, FormDock, Values

_POSITIONS = (*SITE_KEYS, *SITE_KEYS.values())


class DockedForms:
    """Opens one form at a time. It applies to what is selected when it is accepted."""

    def __init__(self, session: Session, dock: FormDock) -> None:
        self.session, self.dock = session, dock
        self.fields = EditFields(session)
        self._title: Callable[[], str] = str
        self._span_seen, self._locked = session.span, False
        self._compared = session.compared
        session.shown.connect(self._shown)
        session.selected.connect(self._selected)
        session.pointed.connect(self._pointed)
        session.sites_followed.connect(self._check)
        session.replaced.connect(self._replaced)
        session.jobs.changed.connect(self._jobs_changed)

    def open(
        self,
        title: Callable[[], str],
        fields: list[Field],
        outcome: Callable[[Values], str],
        accept: Callable[[Values], object],
        focus: str = "",
    ) -> None:
        def marking(values: Values) -> str:
            self.session.proposed.emit(self.fields.proposal(values))
            return outcome(values)

        self.dock.dismiss()
        self._title, self._span_seen = title, self.session.span
        form = Form(self.dock, title(), fields, marking, accept, focus)
        self.session.filling_form = not form.fields.keys().isdisjoint(_POSITIONS)
        form.finished.connect(self._closed)

    def _closed(self) -> None:
        self.session.filling_form = False
        self.session.proposed.emit(None)

    def _replaced(self, same_history: bool) -> None:
        if not same_history:
            self.dock.dismiss()

    def _shown(self) -> None:
        before = self._compared
        compared = self._compared = self.session.compared
        self._span_seen = self.session.span  # another version leaves the typed positions alone
        if form := self.dock.form:
            form.setWindowTitle(self._title())
            if compared and compared is not before and "version" in form.fields:
                form.fields["version"].setText(f"v{compared.id}")  # a Ctrl-click chooses it
            form.check()

    def _selected(self) -> None:
        if self.dock.form and self.session.span != self._span_seen:
            self._span_seen = self.session.span
            self._fill(self.dock.form)

    def _pointed(self) -> None:
        """A click is over: it fills the field in turn, and the next one gets the focus."""
        form, session = self.dock.form, self.session
        if form is None or not session.filling_form:
            return
        if there := session.elsewhere:
            if "source" in form.fields:
                form.fields["source"].setText(there.name)
                form.fields["version"].setText(f"v{there.version}")
                form.go_to(form.current)
                return
            session.go_to_selection()
        keys, filled = list(form.fields), self._fill(form)
        following = keys[min(keys.index(filled) + 1, len(keys) - 1)]
        form.go_to(following if form.current in _POSITIONS else form.current)

    def _fill(self, form: Form) -> str:
        """Put the selection in the field that has the focus, or else in the form's first position.

        Returns the last field that is settled by that.
        """
        start, stop = self.session.span
        key = form.current if form.current in _POSITIONS else ""
        key = key or next((each for each in _POSITIONS if each in form.fields), "")
        by_site = key not in SITE_KEYS
        first, last = ("first site", "last site") if by_site else ("start", "stop")
        if key == first or (key == last and stop - start > 1):
            values = {field.key: field.value for field in self.fields.range(by_site)}
            key = last if stop - start > 1 else key
        else:
            values = {key: self.fields.written(key, stop if key == last else start)} if key else {}
        for each, value in values.items():
            form.fields[each].setText(str(value))
        return key

    def _jobs_changed(self) -> None:
        if self._locked != self.session.jobs.locked:
            self._locked = not self._locked
            self._check()

    def _check(self) -> None:
        if self.dock.form:
            self.dock.form.check()
