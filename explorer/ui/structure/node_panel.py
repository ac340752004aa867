"""The Node panel: the selected node's fields, or else the root's."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from explorer.core import NodeView
from explorer.core.interface import balance, birth_role, faults, maker, users
from explorer.scene import words
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.symbols import FLAG_LETTERS
from explorer.ui.state.stepper import Stepper
from explorer.ui.toolkit.widgets import (
    Panel,
    Scroller,
    ShortLabel,
    column,
    label,
    named,
    row,
    tooltip,
)

_LEADING = ("spells", "balance", "created in", "shared by")
_SHOWN = (*_LEADING, "character", "size", "height", "invariants")
_DISCLOSED = ("fingerprint", "power", "code point")
_ROWS = (*_SHOWN, *_DISCLOSED)
_FEW_STRINGS = 100  # over all versions
_LETTERS = (
    "fp is a fingerprint, and L and R are the children. b is the base, p the prime modulus, "
    "char the code point, and pow(R) is b to the power of R's length."
)


def _leaning(difference: int) -> str:
    if not difference:
        return "0: equally tall sides"
    return (
        f"+{difference}: right is taller" if difference > 0 else f"−{-difference}: left is taller"
    )


class NodePanel(Panel):
    def __init__(self, stepper: Stepper) -> None:
        super().__init__("Node")
        self.stepper, self.session = stepper, stepper.session
        session = self.session
        self.formula = label(look="mono", wrap=True)
        self.disclosure = QToolButton()
        self.disclosure.setProperty("look", "link")
        self.disclosure.setCheckable(True)
        self.disclosure.toggled.connect(self._disclose)
        self._letters = label(_LETTERS, "hint", wrap=True)
        self.values = {
            name: ShortLabel(look="" if name in _LEADING[1:] else "mono") for name in _ROWS
        }
        self.subject = ShortLabel(look="hint")
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(1, 1)
        grid.setRowMinimumHeight(len(_LEADING), 6)
        self._details: list[QWidget] = [self._letters, self.formula]
        for first, names in (
            (0, _LEADING),
            (len(_LEADING) + 1, _SHOWN[len(_LEADING) :]),
            (len(_SHOWN) + 2, _DISCLOSED),
        ):
            for line, name in enumerate(names, first):
                heading, value = label(name, "hint"), named(self.values[name], name)
                grid.addWidget(heading, line, 0)
                grid.addWidget(value, line, 1)
                if name in _DISCLOSED:
                    self._details += heading, value
        grid.addLayout(row(self.disclosure, None), len(_SHOWN) + 1, 0, 1, 2)
        body = column(grid, self._letters, self.formula, None)
        self.scroller = Scroller(body, "Fields of the node")
        self.compose(column(self.scroller), self.subject)
        self.last_essential = self.values[_LEADING[-1]]
        self._node: NodeView | None = None
        # In a large history this waits for a pause, so that browsing never waits for it.
        self._later = QTimer(self, singleShot=True, interval=300)
        self._later.timeout.connect(self._count_users)
        session.selected.connect(self._refresh)
        session.sites_followed.connect(self._refresh)
        stepper.changed.connect(self._refresh)
        for signal in (session.edited, session.replaced):
            signal.connect(self._forget)
        self._disclose()

    def _disclose(self) -> None:
        shown = self.disclosure.isChecked()
        self.disclosure.setText(f"Fingerprint, and how it is made {'▾' if shown else '▸'}")
        self.disclosure.setEnabled(self._node is not None)
        for part in self._details:
            part.setVisible(shown and self._node is not None)

    def _rule(self, node: NodeView) -> str:
        """Such as "X4 → X3 e". A temporary rule has its name from the film that shows it."""
        if not (node.char is None and node.left and node.right):
            return ""
        frame = self.stepper.frame
        name = (
            frame.content.name
            if isinstance(frame, StepFrame)
            else SymbolNames(self.session.history)
        )
        rule, left, right = (
            name(each) if each.char is None else words.token(each.char)
            for each in (node, node.left, node.right)
        )
        return f"{rule} → {left} {right}"

    def _waits(self, node: NodeView) -> bool:
        frame = self.stepper.frame
        if not isinstance(frame, StepFrame):
            return False
        places = (p for k in range(len(frame.content.pieces)) for p in frame.content.path(k))
        return any(p.node.state == "waiting" and p.node.node == node for p in places)

    def _forget(self) -> None:
        self._node = None

    def _refresh(self) -> None:
        session = self.session
        film = self.stepper.film if self.stepper.frame else None
        stepped = film.subject(self.stepper.index) if film else None
        root = None if film or session.string is None else session.string.root
        node = session.node or stepped or root
        whose = "" if session.node else "of this step" if stepped else "the root; click any other"
        (version, name, start, stop), history = session.selection, session.history
        if session.node and session.in_sequence and not film and start < stop:
            whose = session.numbering.of(history.versions[version], name).range(start, stop)
        if node and self._waits(node):
            whose = "old fields, until it is copied"
        missing = "click one to see its fields" if film else "none: there is no text yet"
        if self.stepper.question:
            node, missing = None, "hidden while you predict"
        about = " · ".join(filter(None, [self._rule(node), whose])) if node else missing
        self.subject.setText(about)
        self.subject.setToolTip(tooltip(about))
        if node is not None and node == self._node:
            return
        self._node = node
        session.jobs.cancel("users")
        fields = dict.fromkeys(_ROWS, "") if node is None else self._fields(node)
        for name, text in fields.items():
            self._set(name, text)
        self.formula.setText(words.formula(node, history.forest) if node else "")
        self._disclose()
        self._later.stop()
        if len(history.versions) * len(session.version.strings) > _FEW_STRINGS:
            self._later.start()
        else:
            self._count_users()

    def _count_users(self) -> None:
        node, history, jobs = self._node, self.session.history, self.session.jobs
        if node is not None:
            jobs.compute(
                "Finding who shares the node", "users", lambda: users(history, node), self._used
            )

    def _fields(self, node: NodeView) -> dict[str, str]:
        history = self.session.history
        made_in = maker(history, node)
        broken = faults(history.forest, node)
        # A group's edits are shown on a second copy of their nodes, whether kept or not.
        grouped = self.stepper.contents and self.stepper.contents.edits > 1
        unheld = "a rerun of this group" if grouped else "these steps; temporary"
        return {
            "character": "none: it is a rule" if node.char is None else _character(node.char),
            "code point": "none" if node.char is None else words.code_point(node.char),
            "spells": words.spelling(node, 120).replace(" ", words.token(" ")),
            "size": f"{node.size:,}",
            "height": str(node.height),
            "balance": _leaning(balance(node)),
            "fingerprint": str(node.fingerprint),
            "power": str(node.power),
            "created in": f"v{made_in.id} ({birth_role(node)})" if made_in else unheld,
            "shared by": "counting…",
            "invariants": "✗ " + "; ".join(broken.values()) if broken else "✓ hold",
        }

    def _used(self, versions: list[int]) -> None:
        names = " ".join(f"v{number}" for number in versions[:30])
        if len(versions) > 30:
            names += " …"
        self._set("shared by", f"{words.count(len(versions), 'version')}: {names}".rstrip(": "))

    def _set(self, name: str, text: str) -> None:
        self.values[name].setText(text)
        self.values[name].setToolTip(tooltip(text))


def _character(char: str) -> str:
    """With its name, where it cannot be seen or is only a part of a symbol."""
    if char in FLAG_LETTERS:
        return f"{char}  half of a flag"
    return words.character(char) if words.sign(char) == "¤" else words.token(char)
