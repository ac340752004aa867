"""The field that shows the seed of an exercise sheet, and takes another."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit


class SeedField(QLineEdit):
    left = Signal()  # by Escape

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Seed")
        self.setPlaceholderText("word or number")
        self.setToolTip("Everyone who types this seed, and Enter, gets the same questions")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setStyleSheet("font-size: 20px; font-weight: bold")  # to be read off a projector
        self.setFixedWidth(190)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            enters = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            if enters and event.type() == QEvent.Type.ShortcutOverride:
                event.accept()  # or Enter would mark the answer
                return True
            if event.key() == Qt.Key.Key_Escape and event.type() == QEvent.Type.KeyPress:
                self.left.emit()
                return True
        return super().event(event)
