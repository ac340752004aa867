"""The verdict on a user's code, with what was guessed about it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from explorer.lab.debugging.report import Report
from explorer.ui.debugging.watched_file import WatchedFile
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import ShortLabel, button, column, label, named, row

_WELCOME = (
    "Open a Python file that holds your own AVL tree or sequence, as you wrote it, or a log of "
    "trees from a program in any language. You get the shortest way to break it, line by line.\n\n"
    "Or write only rebalance or join, and our engine runs with them: begin with the starter file. "
    "There are also two files with mistakes, to practise on.\n\n"
    "Edit the file in any editor: it is run again whenever you save. It is run as a program, so "
    "open only code that you trust."
)


class VerdictView(QFrame):
    def __init__(self, file: WatchedFile, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("card")
        self.file, self.theme = file, theme
        self._verdict: Report | None = None
        self._hinting = False
        commands.add(
            Command("hint", "Hint", None, self._switch_hint, checked=lambda: self._hinting),
            Command("adapter", "Debug the adapter, once it is filled in", None, self._open_adapter),
        )
        self.heading = label(look="title")
        self.about = ShortLabel(look="hint")
        self.message = named(label(wrap=True), "The verdict")
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.checks = named(label(wrap=True), "The checks")
        self.checks.setTextFormat(Qt.TextFormat.RichText)  # it holds only our own names
        self.remarks = named(label(look="hint", wrap=True), "What was guessed")
        self.hint = named(label(look="muted", wrap=True), "Hint")
        self._hint, self._adapter = (button(commands[key], "pill") for key in ("hint", "adapter"))
        head = row(self.heading, self.about, self._hint, self._adapter)
        layout = column(head, self.message, self.checks, self.remarks, self.hint, spacing=2)
        layout.setContentsMargins(12, 6, 6, 8)
        self.setLayout(layout)

    def tell(self, verdict: Report | None) -> None:
        """It is the file's own, or that of an operation that the user has typed."""
        file, palette = self.file, self.theme.palette
        self._hinting &= verdict is self._verdict
        self._verdict = verdict
        if file.is_outdated:
            heading, message, ink = "Running your code again…", self.message.text(), palette.text
        elif verdict:
            sign, ink = ("✗", palette.error) if verdict.fault else ("✓", palette.agreed)
            heading, message = f"{sign} {verdict.heading}", verdict.message
        elif file.trouble:
            heading, message, ink = "Nothing was run", file.trouble, palette.error
        else:
            heading = "Running your code…" if file.path else "Debug my code"
            message, ink = "" if file.path else _WELCOME, palette.text
        self.heading.setText(heading)
        self.heading.setStyleSheet(f"color: {ink}")
        self.about.setText("" if file.is_outdated else self._about())
        self.message.setText(message)
        self.checks.setText(self._checks())
        self.checks.setVisible(bool(self.checks.text()))
        self.remarks.setText(" ".join(file.report.remarks) if file.report else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        self.hint.setText(verdict.hint if verdict else "")
        self.hint.setVisible(self._hinting)
        self._hint.setVisible(bool(self.hint.text()))
        self._adapter.setVisible(bool(verdict and verdict.adapter))
        for part in (self.message, self.checks, self.remarks, self.hint):
            part.setEnabled(not file.is_outdated)

    def _checks(self) -> str:
        """They are the file's, whichever operation is selected."""
        report, palette = self.file.report, self.theme.palette
        if not report or not report.checks:
            return ""
        looks = {True: ("✓", palette.agreed), False: ("✗", palette.error)}
        marks = (
            f'<span style="color: {looks[held][1]}">{looks[held][0]} {name}</span>'
            for name, held in report.checks.items()
        )
        return ("\N{NO-BREAK SPACE}" * 3 + " ").join(["Checks:", *marks])

    def _about(self) -> str:
        verdict = self._verdict
        if not verdict or not verdict.fault or verdict.text is None or verdict.is_log:
            return ""
        if not verdict.own_tree:
            return "in this edit, the smallest that was found to fail"
        if verdict is self.file.report and verdict.was_searched:
            return "by these operations, the fewest that were found to fail"
        return "by the operations that you gave"

    def _switch_hint(self) -> None:
        self._hinting = not self._hinting
        self.tell(self._verdict)

    def _open_adapter(self) -> None:
        if self._verdict and self._verdict.adapter:
            self.file.open(self._verdict.adapter)
