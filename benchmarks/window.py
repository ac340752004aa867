"""Times the real window, from a gesture to the end of the paint that it causes.

Usage: xvfb-run -s "-screen 0 1600x1000x24" python benchmarks/window.py DATA [CASE...]
DATA is a folder of the public files named in docs/performance.md.
"""

import gc
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from explorer.core import Create, Edit, Forest, History, Insert, Move, Slice, Version
from explorer.formats import process_memory
from explorer.formats.addresses import Address
from explorer.formats.simulation import evolve
from explorer.lab import examples
from explorer.lab.teaching import lesson_file
from explorer.scene.diff_rows import StringDiff
from explorer.scene.structure.request import Mode
from explorer.ui.app import prepare
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window

ROUNDS = 120
LONG = 4 * 10**6
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
FILES = {
    "BA.2": "phylogeny/sars-cov-2-BA.2.json",
    "automerge": "traces/automerge-paper.json.gz",
    "genomes": "genomes/sars-cov-2-418.fasta.gz",
}


def bushy(forest: Forest, versions: int) -> Version:
    history = History(forest)
    text = "".join(random.Random(1).choices("ACGT", k=10_000))
    start = history.apply(history.root, Create("s", text))
    return deque(evolve(start, "s", versions - 2, seed=1), 1)[0]


def after(forest: Forest, edit: Edit) -> Version:
    """A long text, the edit, and a few keys typed afterwards."""
    history, rng = History(forest), random.Random(1)
    version = history.apply(history.root, Create("s", "".join(rng.choices("ACGT", k=LONG))))
    version = history.apply(version, edit)
    for _ in range(20):
        version = history.apply(version, Insert("s", rng.randrange(LONG), "N"))
    return version


PASTE = Insert("s", LONG // 5, Slice("s", LONG // 2, 3 * LONG // 4))
MOVE = Move("s", LONG // 2, 3 * LONG // 4, LONG // 5)
MADE: dict[str, tuple[Callable[[Forest], Version], str]] = {
    "example": (examples.branching, "avl"),
    "1,000": (lambda forest: bushy(forest, 1000), "avl"),
    "Fibonacci": (lambda forest: examples.fibonacci(forest, 58), "grammar"),
    "1,000,000": (lambda forest: bushy(forest, 10**6), "avl"),
    "pasted": (lambda forest: after(forest, PASTE), "avl"),
    "moved": (lambda forest: after(forest, MOVE), "avl"),
}


def longest_stall(window: Window, begin: Callable[[], object]) -> float:
    """The longest time, in ms, that the event loop stood still until the work ended."""
    loop, beats, idle = QEventLoop(), [time.perf_counter()], 0

    def beat() -> None:
        nonlocal idle
        beats.append(time.perf_counter())
        idle = 0 if window.jobs.running else idle + 1
        if idle > 100:
            loop.quit()

    timer = QTimer(interval=3)
    timer.timeout.connect(beat)
    timer.start()
    QTimer.singleShot(0, begin)
    loop.exec()
    timer.stop()
    return 1000 * max(b - a for a, b in pairwise(beats))


def timed(gesture: Callable[[int], object]) -> str:
    times = []
    for k in range(ROUNDS):
        began = time.perf_counter()
        gesture(k)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))
    return summary(times)


def summary(times: list[float]) -> str:
    return f"{statistics.median(times):.1f} / {statistics.quantiles(times, n=20)[-1]:.1f}"


def wheel(widget: QWidget, notches: int) -> None:
    at = QPointF(widget.width() * 0.4, widget.height() * 0.5)
    turn = QPoint(0, 120 * notches)
    event = QWheelEvent(
        at, at, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(widget, event)


def gestures(window: Window) -> dict[str, str]:
    session, canvas, graph, editor = (
        window.session,
        window.structure.view,
        window.versions.view,
        window.text.editor,
    )
    rng, results = random.Random(1), {}

    def to_and_fro(k: int, period: int) -> int:
        return 1 if k // period % 2 == 0 else -1

    def select(k: int) -> None:
        number = rng.randrange(max(1, len(session.outline) // 2), len(session.outline))
        session.show(session.history.versions[number], rng.choice(names))

    def type_key(k: int) -> None:
        if k % 10 == 0:  # a new run, and so a new version
            session.select(*[rng.randint(0, session.length)] * 2)
        QApplication.sendEvent(editor, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_A, PLAIN, "a"))

    def type_until_drawn(k: int) -> None:
        type_key(k)
        QApplication.processEvents()
        window.jobs.finish()

    def query(k: int) -> None:
        window.query.set(
            "B", Address(session.version.id, session.name or "", rng.randint(0, session.length))
        )

    def measure(name: str, gesture: Callable[[int], object]) -> None:
        longest_stall(window, lambda: None)
        results[name] = timed(gesture)

    names = list(session.version.strings)
    QTest.mousePress(canvas, Qt.MouseButton.MiddleButton, PLAIN, QPoint(300, 20))
    measure(
        "pan", lambda k: QTest.mouseMove(canvas, QPoint(320 + abs(k % 40 - 20) * 4, 20 + k % 2))
    )
    QTest.mouseRelease(canvas, Qt.MouseButton.MiddleButton, PLAIN, QPoint(300, 20))
    canvas.fit()
    cells = canvas.scene.cells

    def along_the_strip(k: int) -> None:
        """To another gap at each move, so that each one is painted."""
        cell = cells[3 + k % (len(cells) - 3)]
        QTest.mouseMove(canvas, QPoint(round(canvas.drawing.span(cell)[1]), strip))

    strip = round(canvas.camera.strip)
    first = QPoint(round(canvas.drawing.point(cells[0])[0]), strip)
    QTest.mousePress(canvas, LEFT, PLAIN, first)
    measure("drag a range", along_the_strip)
    QTest.mouseRelease(canvas, LEFT, PLAIN, first)
    session.select(0, cells[1].cell[1])
    QTest.mousePress(canvas, LEFT, PLAIN, first)
    measure("drag the selection", along_the_strip)
    assert canvas.drags.current is not None
    window.commands["cancel"].trigger()
    QTest.mouseRelease(canvas, LEFT, PLAIN, first)
    editor.setFocus()
    session.select(0, 0)
    measure("zoom", lambda k: wheel(canvas, to_and_fro(k, 20)))
    window.commands["unfold all"].trigger()
    measure("scroll graph", lambda k: wheel(graph.viewport(), to_and_fro(k, 10)))
    measure("scroll text", lambda k: wheel(editor.viewport(), to_and_fro(k, 30)))
    window.centre.turn_to("overview")
    overview = window.centre.canvases["overview"]()
    assert isinstance(overview, QWidget)
    overview.repaint()
    QApplication.processEvents()
    window.session.jobs.finish()  # a large tree is laid out on a thread
    measure("zoom overview", lambda k: wheel(overview, to_and_fro(k, 20)))
    window.centre.turn_to("structure")
    measure("select", select)
    measure("type", type_key)
    window.commands[f"mode {Mode.BESIDE.name}"].trigger()
    measure("select with parent", select)
    measure("type with parent", type_key)
    measure("the same, until drawn", type_until_drawn)
    window.commands[f"mode {next(iter(Mode)).name}"].trigger()
    window.query.set("A", window.query.here())
    measure("LCE", query)
    return results


def memory_drift(window: Window) -> str:
    rng, readings = random.Random(2), []
    for k in range(11_000):
        window.session.show(rng.choice(window.session.history.versions))
        QApplication.processEvents()
        if k in (999, 10_999):
            window.jobs.finish()
            gc.collect()
            readings.append(process_memory.usage().resident / 1e6)
    return f"{readings[0]:.1f} MB before 10,000 selections, {readings[1]:.1f} MB after"


def ten_edits_apart() -> str:
    rng = random.Random(3)
    a = b = Forest("avl").make_string("".join(rng.choices("ACGT", k=10**7)))
    for at in rng.sample(range(10**7 - 1000), 10):
        b = b.replace(at, at + rng.randrange(20), "x" * rng.randrange(1, 20))
    return (
        f"{timed(lambda _: StringDiff(a, b))} ms, {len(StringDiff(a, b).differences)} differences"
    )


def lessons(window: Window) -> str:
    """Every press of Show me and of Next, in every lesson, until its work is done and painted."""
    times = []

    def press(room: Window, key: str) -> None:
        began = time.perf_counter()
        room.commands[key].trigger()
        for _ in range(2):
            room.jobs.finish()
            QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))

    for name in lesson_file.built_in():
        window.commands[f"lesson file {name}"].trigger()
        room = window.teaching.windows["lesson"]
        assert isinstance(room, Window)
        longest_stall(room, lambda: None)
        steps = lesson_file.read_built_in(name).steps
        for step in steps:
            if step.task:
                press(room, "lesson show")
            if step is not steps[-1]:
                press(room, "lesson next")
    return f"{summary(times)}, longest {max(times):.0f}"


def run_case(case: str, data: Path, folder: Path) -> None:
    window = Window(
        examples.branching(Forest("avl")),
        QSettings(str(folder / f"{case}.ini"), QSettings.Format.IniFormat),
        LessonWindow,
    )
    window.resize(1440, 860)
    window.show()
    longest_stall(window, lambda: None)
    if case in FILES:
        loading = longest_stall(window, lambda: window.documents.open_files([data / FILES[case]]))
    else:
        loading = longest_stall(window, lambda: window.documents.start(case, *MADE[case]))
    stalls = {
        "stall loading": loading,
        "searching": longest_stall(window, lambda: window.filters.search("12")),
        "saving": longest_stall(
            window, lambda: window.documents.saver.write(folder / "saved.feavl", None)
        ),
    }
    window.filters.search("")
    cells = gestures(window)
    if case == "example":
        cells["lessons"] = lessons(window)
    if case == "BA.2":
        print(memory_drift(window))
    window.documents.autosave.unsaved = False
    stalls["closing"] = longest_stall(window, window.commands["new"].trigger)
    cells |= {name: f"{ms:.0f}" for name, ms in stalls.items()}
    print(f"{case}: " + "; ".join(f"{name} {cell}" for name, cell in cells.items()), flush=True)
    window.shut_down()
    window.hide()
    window.deleteLater()


def main(data: str, *cases: str) -> None:
    if len(cases) != 1:  # a process for each, so that none inherits another's freed memory
        print("median / 95th percentile, in ms; stalls are the longest", flush=True)
        for case in cases or (*MADE, *FILES, "compare"):
            subprocess.run([sys.executable, __file__, data, case], check=True)
    elif cases[0] == "compare":
        print(f"compare: {ten_edits_apart()}")
    else:
        with tempfile.TemporaryDirectory() as folder:
            for variable in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
                os.environ[variable] = folder
            app = prepare()
            run_case(cases[0], Path(data), Path(folder))
            app.sendPostedEvents(None, QEvent.Type.DeferredDelete)


if __name__ == "__main__":
    main(*sys.argv[1:])
