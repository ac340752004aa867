"""Light, dark and presentation looks."""

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from explorer.scene.palette import DARK, LIGHT, Palette
from explorer.ui.toolkit.guest_style import GuestStyle, is_guest

_STYLE = """
* {{ font-size: {size}px; }}
QMenuBar, QToolButton, QStatusBar, QStatusBar QLabel {{ font-size: 13px; }}
QMainWindow, QDialog {{ background: {p.window}; }}
QDialog#docked {{ background: transparent; }}
QMainWindow::separator {{ background: {p.window}; width: 8px; height: 8px; }}
QMenuBar {{ background: {p.window}; }}
QToolBar {{ background: {p.card}; }}
QMenuBar::item {{ padding: 3px 9px; background: transparent; }}
QMenuBar::item:selected, QToolButton:hover, QPushButton:hover {{ background: {p.accent_wash}; }}
QToolBar#main {{ border: 1px solid {p.border}; border-radius: 7px; padding: 2px 6px;
    margin: 2px 0 8px 0; }}
QToolBar::separator {{ background: {p.border}; width: 1px; margin: 5px 7px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px 4px;
    background: transparent; color: {p.text}; }}
QToolBar QToolButton {{ padding: 3px 0 3px 2px; }}
QToolBar QToolButton:checked {{ background: {p.accent_wash}; border-color: {p.accent}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton:focus, QPushButton:focus {{ border: 1px solid {p.accent}; }}
QToolButton:disabled, QPushButton:disabled {{ color: {p.line}; }}
QToolButton[look="tab"] {{ color: {p.muted}; border-radius: 0;
    border-bottom: 2px solid transparent; }}
QToolButton[look="tab"]:checked {{ color: {p.accent}; border-bottom: 2px solid {p.accent}; }}
QToolButton[look="link"] {{ color: {p.accent}; }}
QToolButton[look="link"]:disabled {{ color: {p.line}; }}
QToolButton[look="pill"] {{ background: {p.window}; padding: 3px 9px; }}
QToolBar QToolButton[look="pill"] {{ padding: 3px 4px; }}
QToolButton[look="pill"]:checked {{ background: {p.selection}; color: white; }}
QPushButton {{ background: {p.card}; border: 1px solid {p.border}; border-radius: 5px;
    padding: 5px 14px; }}
QPushButton:default:enabled {{ background: {p.selection}; color: white; }}
#card, #head, #body {{ background: {p.card}; border: 1px solid {p.border}; border-radius: 7px; }}
#head {{ border-bottom: none; border-bottom-left-radius: 0; border-bottom-right-radius: 0; }}
#body {{ border-top: none; border-top-left-radius: 0; border-top-right-radius: 0; }}
QAbstractScrollArea, #plain {{ background: {p.card}; border: none; }}
QScrollArea {{ border: 1px solid {p.card}; }}
QScrollArea:focus {{ border-color: {p.accent}; }}
QLabel[look="title"] {{ font-weight: bold; font-size: {title}px; }}
QLabel[look="muted"], QStatusBar, QStatusBar QLabel {{ color: {p.muted}; }}
QLabel[look="hint"] {{ color: {p.muted}; font-size: {small}px; }}
QLabel[look="mono"], QPlainTextEdit[look="mono"], QLineEdit[look="mono"] {{
    font-family: "{mono}"; font-size: {small}px; }}
QLabel[look="answer"] {{ color: {p.accent}; font-weight: bold; font-size: {large}px; }}
QLabel[look="error"] {{ color: {p.error}; }}
QLineEdit, QComboBox {{ background: {p.field}; border: 1px solid {p.border}; border-radius: 5px;
    padding: 3px 6px; }}
QLineEdit:focus, QComboBox:focus {{ border-color: {p.accent}; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox::drop-down {{ border: none; width: 0; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QSplitter::handle {{ background: {p.guide}; }}
QStatusBar::item {{ border: none; }}
#notice QLabel {{ color: {p.text}; }}
QHeaderView::section {{ background: {p.card}; color: {p.muted}; border: none;
    border-bottom: 1px solid {p.border}; padding: 2px 4px; }}
QScrollBar {{ background: transparent; border: none; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {p.border}; border-radius: 3px; margin: 2px; min-height: 24px;
    min-width: 6px; }}
QScrollBar::handle:disabled {{ background: none; }}
QScrollBar::handle:hover {{ background: {p.line}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QToolTip {{ background: {p.card}; color: {p.text}; border: 1px solid {p.border}; }}
"""


def mono_family() -> str:
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()


def font(size: float, *, bold: bool = False, mono: bool = False) -> QFont:
    made = QFont(mono_family()) if mono else QFont()
    if mono:
        made.setStyleHint(QFont.StyleHint.Monospace)
    made.setPixelSize(max(1, round(size)))
    made.setBold(bold)
    return made


class Theme(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.choice = "system"
        self.presenting = False
        self._guest_style = GuestStyle(self) if is_guest() else None
        hints = QGuiApplication.styleHints()
        self._system = hints.colorScheme()
        hints.colorSchemeChanged.connect(self._follow)

    @property
    def palette(self) -> Palette:
        system_dark = self._system == Qt.ColorScheme.Dark
        return DARK if self.choice == "dark" or (self.choice == "system" and system_dark) else LIGHT

    @property
    def scale(self) -> float:
        return 1.35 if self.presenting else 1.0

    def _follow(self, scheme: Qt.ColorScheme) -> None:
        self._system = scheme
        self.apply()

    def recall(self, settings: QSettings) -> None:
        """Read the stored theme. It takes effect at the next `apply`."""
        self.choice = str(settings.value("theme", "system"))
        self.presenting = bool(settings.value("large", False, bool))

    def choose(self, choice: str) -> None:
        self.choice = choice
        self.apply()

    def present(self, presenting: bool) -> None:
        self.presenting = presenting
        self.apply()

    def style_sheet(self) -> str:
        """Large type enlarges what the audience reads; the controls must still fit a projector."""
        sizes = {"size": 13, "title": 14, "small": 12, "large": 19}
        scaled = {name: round(size * self.scale) for name, size in sizes.items()}
        return _STYLE.format(p=self.palette, mono=mono_family(), **scaled)

    def apply(self) -> None:
        ours, role = self.palette, QPalette.ColorRole
        palette = QPalette(QColor(ours.card), QColor(ours.window))
        for roles, colour in (
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), ours.text),
            ((role.Base, role.ToolTipBase), ours.card),
            ((role.AlternateBase,), ours.field),
            ((role.Highlight, role.Accent), ours.selection),
            ((role.HighlightedText,), "#ffffff"),
            ((role.PlaceholderText,), ours.muted),
        ):
            for one in roles:
                palette.setColor(one, QColor(colour))
        for one in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(ours.line))
        if self._guest_style:
            self._guest_style.set_palette(palette)
        else:
            QApplication.setPalette(palette)
        self.changed.emit()
