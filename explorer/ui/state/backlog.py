"""Input that arrives while a job has the history, kept to be applied in order afterwards."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject

from explorer.ui.toolkit.jobs import Jobs


@dataclass(frozen=True)
class Spot:
    """Where typing would go."""

    document: int  # counts the histories that were opened
    version: int
    name: str | None
    anchor: int
    caret: int
    length: int


class Backlog(QObject):
    """The user may click elsewhere while keys wait, so those moves are replayed between them."""

    def __init__(self, jobs: Jobs, here: Callable[[], Spot], go: Callable[[Spot], object]) -> None:
        super().__init__(jobs)
        self._jobs, self._here, self._go = jobs, here, go
        self._waiting: deque[Callable[[], object]] = deque()
        self._spots: tuple[Spot, Spot] | None = None  # of the first and the latest input
        self._shifts: list[tuple[int, int]] = []  # where replayed input went, and what it added
        jobs.changed.connect(self._rewind)
        jobs.ended.connect(self._drain)

    def holds(self, action: Callable[[], object]) -> bool:
        """If the history is locked, keep `action` for later and say so."""
        if not self._jobs.locked:
            return False
        self._note_move()
        self._waiting.append(action)
        return True

    def in_turn(self, action: Callable[[], object]) -> None:
        if not self.holds(action):
            action()

    def _note_move(self) -> None:
        here = self._here()
        first, latest = self._spots or (here, here)
        if here != latest:
            self._waiting.append(lambda: self._move(latest, here))
        self._spots = first, here

    def _move(self, before: Spot, spot: Spot) -> None:
        """Its positions are in the text as it was shown, without the input that was waiting."""
        now = self._here()
        if (before.version, before.name) != (spot.version, spot.name):
            self._shifts.clear()
            self._go(spot)
            return
        growth = now.length - spot.length - sum(added for _, added in self._shifts)
        self._shifts.append((min(before.anchor, before.caret), growth))
        anchor, caret = (
            max(0, end + sum(added for at, added in self._shifts if at < end))
            for end in (spot.anchor, spot.caret)
        )
        self._go(replace(now, document=spot.document, anchor=anchor, caret=caret))

    def _rewind(self) -> None:
        """This comes before the job shows its result, which may move the caret in its turn."""
        if self._spots and not self._jobs.locked:
            self._note_move()
            (first, latest), self._spots = self._spots, None
            self._shifts.clear()
            if first != latest:
                self._go(first)

    def _drain(self) -> None:
        try:
            while self._waiting and not self._jobs.locked:
                self._waiting.popleft()()
        finally:
            if self._waiting and self._jobs.locked:
                self._note_move()
            elif self._waiting:  # a fault in one input must not strand those behind it
                self._drain()
