"""The colouring of versions by whether they hold a text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from explorer.scene.versions.search import NO_VALUE, Colouring
from explorer.scene.words import shorten

# They differ in lightness too, for colour blindness and for print.
ABSENT, PRESENT = "#f6c79a", "#00835f"


class Presence(Colouring):
    """Its values are the text's occurrences in each version."""

    colours = (ABSENT, PRESENT)

    def __init__(self, text: str, totals: Sequence[int]) -> None:
        self.quoted = f"“{shorten(text, 30)}”"
        super().__init__(f"whether {self.quoted} is present (green)", np.array(totals, np.int64))

    def shades(self, versions: NDArray[np.int32]) -> NDArray[np.int64]:
        known = versions < len(self.values)
        return np.where(known, np.sign(self.values[np.where(known, versions, 0)]), -1)

    def tint(self, version: int) -> tuple[str, str]:
        colour, times = super().tint(version)
        return colour, f"×{times}" if colour == PRESENT and times != "1" else ""

    def key(self, versions: int, with_discarded: bool) -> list[tuple[str, str]]:
        """Each colour with its meaning, for a history that now has so many versions."""
        unknown = versions > len(self.values) or (with_discarded and self.values.min() < 0)
        key = [(PRESENT, "present"), (ABSENT, "absent")]
        return [*key, (NO_VALUE, "not searched")] if unknown else key
