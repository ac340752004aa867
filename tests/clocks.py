"""Clocks that make a test take the same course on a fast machine and on a slow one."""

from PySide6.QtCore import QEvent, QObject, QThread, QTimer
from shiboken6 import isValid

_prompt_timers = set()  # those without a delay that have been started


class WorkClock:
    """For the deadlines of work: a report of progress takes `step` seconds, and nothing else any.

    So whether a job moves to a thread depends on its size alone.
    """

    def __init__(self):
        self.now, self.step = 0.0, 0.001

    def perf_counter(self):
        self.now += self.step
        return self.now


class HeldTimers(QObject):
    """A timer with a delay goes off only while a test waits, as in `qtbot.waitUntil`."""

    def __init__(self, monkeypatch):
        super().__init__()
        usual = QTimer.start

        def start(timer, *delay):
            timer.installEventFilter(self)
            usual(timer, *delay)
            if not timer.interval():
                _prompt_timers.add(timer)

        monkeypatch.setattr(QTimer, "start", start)

    def eventFilter(self, timer, event):
        waiting = QThread.currentThread().loopLevel() > 0
        return event.type() == QEvent.Type.Timer and timer.interval() > 0 and not waiting


def timer_is_due():
    """Whether one will go off at the next turn of the event loop."""
    due = {t for t in _prompt_timers if isValid(t) and t.isActive() and not t.interval()}
    _prompt_timers.intersection_update(due)
    return bool(due)
