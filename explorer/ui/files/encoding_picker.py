"""Choosing among the encodings that a file may be in, by how each reads."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from explorer.formats.code_pages import EncodingCandidate
from explorer.scene.words import visible
from explorer.ui.toolkit.picker import Picker


class EncodingPicker(Picker):
    def __init__(
        self,
        window: QWidget,
        readings: Sequence[EncodingCandidate],
        chosen: Callable[[str], object],
    ) -> None:
        titles = [f"{visible(preview)}   ({encoding})" for encoding, preview in readings]
        super().__init__(
            window,
            "Pick the line that looks right",
            titles,
            lambda k: chosen(readings[k].encoding),
        )
