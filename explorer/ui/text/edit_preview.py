"""The result of an edit in a few lines of text, shown before the edit is made."""

from explorer.core import DynamicString, Edit, Move
from explorer.core.interface import footprint, preview
from explorer.scene.words import Numbering, count, excerpt, shorten
from explorer.ui.state.session import Session

EXCERPT = 24  # characters; what fits a line of the form in large type
_PREVIEWED_TEXT = 20_000


def preview_text(session: Session, edit: Edit) -> str:
    """Runs the edit on the selected version, and throws the result away."""
    touched = footprint(edit)
    if len(touched.text) > _PREVIEWED_TEXT:
        return "The text is too long to preview."
    strings, lines = preview(session.version, edit), []
    if isinstance(edit, Move):
        return _move_text(edit, strings[edit.name], session.places)
    if named := session.places.mutations(edit, session.version):
        lines.append(named)
    for name, string in strings.items():
        focus = touched.place[0] if touched.place else 0
        start = max(0, min(focus - 8, len(string) - EXCERPT)) if name == session.name else 0
        text = ("…" if start else "") + excerpt(string, start, len(string), EXCERPT)
        lines.append(f"{shorten(name, 12)} = {text}\n{count(len(string), 'character')}")
    return "\n".join(lines)


def _move_text(edit: Move, moved: DynamicString, numbering: Numbering) -> str:
    size, to, third = edit.stop - edit.start, edit.to, EXCERPT // 3
    before = ("…" if to > third else "") + excerpt(moved, to - third, to, third)
    part = excerpt(moved, to, to + size, third)
    after = excerpt(moved, to + size, len(moved), third)
    now = to + size if to > edit.start else to
    goal = f"then starts at {numbering.at(to)}"
    if numbering.sites:  # the part takes its sites with it
        goal = f"goes before {numbering.at(now)}"
    if to == edit.start or now == len(moved):
        goal = "stays where it is" if to == edit.start else "goes to the end"
    return f"{shorten(edit.name, 12)} = {before}[{part}]{after}\nThe part in [ ] {goal}."
