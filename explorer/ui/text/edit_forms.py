"""The commands that edit: each opens a form filled in from the selection."""

from collections.abc import Callable, Mapping
from functools import partial

from explorer import core
from explorer.core import Edit
from explorer.scene.words import shorten
from explorer.ui.text.docked_forms import DockedForms
from explorer.ui.text.edit_preview import preview_text
from explorer.ui.text.edit_specs import SPECS
from explorer.ui.text.form_fields import SITE_KEYS
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Values
from explorer.ui.toolkit.places import Bar, MenuGroup

# The key of the command that makes each kind of edit.
FORMS: Mapping[type[Edit], str] = {
    core.Create: "create",
    core.Insert: "insert",
    core.Delete: "delete",
    core.Replace: "replace",
    core.Move: "move",
    core.Split: "split",
    core.Extract: "extract",
    core.Introduce: "introduce",
    core.Concat: "concatenate",
    core.Repeat: "repeat",
    core.Rename: "rename",
    core.Drop: "drop",
}


class EditForms:
    def __init__(self, forms: DockedForms) -> None:
        self.session, self._fields, self._forms = forms.session, forms.fields, forms

    def commands(self) -> list[Command]:
        session = self.session

        def has_string() -> bool:
            return session.unlocked() and session.name is not None

        def has_text() -> bool:
            return session.unlocked() and session.length > 0

        def edit(
            kind: type[Edit], keys: str, enabled: Callable[[], bool], bar: Bar | None = None
        ) -> Command:
            title, run = SPECS[kind].title, partial(self.open, kind)
            short = title if bar else ""
            return Command(
                FORMS[kind], f"{title}…", MenuGroup.EDITS, run, keys, enabled, short=short, bar=bar
            )

        create, rename = partial(self.open, core.Create), partial(self.open, core.Rename)
        return [
            Command(
                FORMS[core.Create],
                "New string…",
                MenuGroup.STRINGS,
                create,
                "Ctrl+Shift+N",
                session.unlocked,
                short="+",
            ),
            edit(core.Insert, "Ctrl+I", has_string, Bar.EDITS),
            edit(core.Delete, "Ctrl+D", has_text, Bar.EDITS),
            edit(core.Replace, "Ctrl+R", has_text, Bar.EDITS),
            edit(core.Move, "Ctrl+M", has_text, Bar.EDITS),
            edit(core.Split, "Ctrl+T", has_string, Bar.EDITS),
            edit(core.Extract, "Ctrl+Shift+X", has_text),
            edit(core.Introduce, "Ctrl+Shift+I", has_string),
            edit(core.Concat, "Ctrl+J", has_string, Bar.EDITS),
            edit(core.Repeat, "Ctrl+Shift+R", has_text),
            Command(
                FORMS[core.Rename], "Rename this string…", MenuGroup.STRINGS, rename, "", has_string
            ),
            Command(
                FORMS[core.Drop],
                "Drop this string",
                MenuGroup.STRINGS,
                lambda: session.apply(core.Drop(self._fields.name)),
                "Ctrl+Shift+D",
                has_string,
            ),
        ]

    def open(self, kind: type[Edit]) -> None:
        session, fields, spec = self.session, self._fields, SPECS[kind]
        creating = kind is core.Create

        def title() -> str:
            subject = "" if creating or not fields.name else f" · {shorten(fields.name, 16)}"
            return f"{spec.title}: a branch from v{session.version.id}{subject}"

        def outcome(values: Values) -> str:
            if session.jobs.locked:
                raise ValueError("wait for the work in progress, or cancel it")
            if not creating:
                fields.need_string()
            preview = preview_text(session, spec.build(fields, values))
            if remark := fields.remark(values):
                preview = f"{remark}\n{preview}"
            if creating and values["text"].startswith("(") and values["text"].endswith(")"):
                preview += "\nFor a tree of this shape, see Edit › Strings."
            return preview

        def accept(values: Values) -> None:
            session.apply(spec.build(fields, values))

        unchosen = spec.focus == "to" and not session.has_range()  # so the range comes first
        focus = "start" if unchosen else spec.focus
        if session.in_sequence:
            focus = SITE_KEYS.get(focus, focus)
        self._forms.open(title, spec.fields(fields), outcome, accept, focus)
