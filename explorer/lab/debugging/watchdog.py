"""Running a worker, and stopping it if it makes no progress."""

import sys
import time
from pathlib import Path

import psutil

from explorer.core.support.progress import report
from explorer.lab import child_process
from explorer.lab.debugging import channel

_TICK, _TICKS_PER_READING = 0.02, 5
# Seconds of the worker's own time: without progress, and for the whole of its work.
TIMEOUTS = {"starting": 120, "loading": 5, "editing": 2, "all": 300}


class TooSlow(Exception):
    """The worker makes progress, but would take too long to finish."""


class _OwnTime:
    """The seconds that a process has computed or slept, without its waits for a free core.

    So a busy machine gives the verdict of an idle one. Sleep is counted in ticks, so that a
    machine that was suspended has no timeout either.
    """

    def __init__(self, pid: int) -> None:
        self._pid, self._ticks = pid, 0
        self._computed = self.seconds = 0.0

    def tick(self) -> None:
        self._ticks += 1
        if self._ticks % _TICKS_PER_READING:
            return
        passed = _TICK * _TICKS_PER_READING
        try:
            process = psutil.Process(self._pid)
            # On Windows, the Python of a virtual environment only starts the real one.
            family = [process, *(process.children() if sys.platform == "win32" else ())]
            computed = sum(sum(each.cpu_times()[:2]) for each in family)
            is_asleep = process.status() == psutil.STATUS_SLEEPING
        except psutil.Error:
            self.seconds += passed
            return
        gained, self._computed = computed - self._computed, computed
        # Windows and macOS call a sleeping process running, so standing still counts a little.
        self.seconds += max(gained, passed if is_asleep else passed / 20)


def run_worker(module: str, folder: Path, task: dict[str, object]) -> int:
    """The seconds after which it was stopped, or 0 if it ended by itself. May raise TooSlow."""
    channel.prepare(folder)
    with (
        (folder / "output").open("w+b") as output,
        child_process.start(module, task, output) as process,
    ):
        try:
            seen, since, total, clock = (0, 0), 0.0, None, _OwnTime(process.pid)
            while process.poll() is None:
                clock.tick()
                case, beat, _ = channel.progress(folder)
                if (case, beat) != seen:
                    seen, since = (case, beat), clock.seconds
                timeout = TIMEOUTS["editing" if case else "loading" if beat else "starting"]
                if clock.seconds - since > timeout:
                    break
                if clock.seconds > TIMEOUTS["all"]:
                    raise TooSlow(f"The search was stopped after {TIMEOUTS['all']} s of its time.")
                if case and total is None:
                    sent = channel.messages(folder)
                    total = max((message.get("total", 0) for message in sent), default=0)
                report("Trying edits", case, total or 0)
                time.sleep(_TICK)
            else:
                timeout = 0
        finally:
            process.kill()
        output.seek(0)
        last_lines = output.read()[-300:].decode(errors="replace").strip().splitlines()
    if not channel.progress(folder)[channel.HEARTBEAT]:
        raise OSError(f"Python could not be started to run the file: {''.join(last_lines[-1:])}")
    return timeout
