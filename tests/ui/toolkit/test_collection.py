"""While a window lives, only its thread collects garbage; afterwards the collector is as it was."""

import gc
import subprocess
import sys
import threading
import weakref

import pytest

from explorer.core import Create, Forest, History, Insert
from explorer.core.support.collector import Collector, collector
from explorer.formats.workspace import file as workspace


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture
def passes():
    """The thread and the generation of each collection."""
    seen = []

    def note(phase, info):
        if phase == "start":
            seen.append((threading.current_thread(), info["generation"]))

    gc.callbacks.append(note)
    yield seen
    gc.callbacks.remove(note)


def on_a_thread(work):
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()


def test_cycles_made_in_the_console_are_freed(ui, qtbot):
    ui.keys("Ctrl+Shift+Y")
    console, alive = ui.window.console, weakref.WeakSet()
    console.interpreter.names.update(Cycle=Cycle, alive=alive)
    console.input.setText("any(alive.add(Cycle()) for _ in range(50_000))")
    frozen = gc.get_freeze_count()
    ui.keys("Return")
    ui.settle()
    assert console.output.toPlainText().endswith("False\n")
    qtbot.waitUntil(lambda: len(alive) < 1000)
    assert gc.get_freeze_count() == frozen


def test_the_journals_thread_collects_nothing(ui, passes, qtbot):
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", "a"))
    for at in range(20_000):
        version = history.apply(version, Insert("s", at, "b"))
    ui.open(version)
    ui.session.apply(Insert("s", 0, "c"))
    journal = ui.window.documents.autosave.journal
    journal.complete()
    assert not journal.whole
    qtbot.waitUntil(lambda: journal.complete() or journal.whole)
    assert {thread for thread, _ in passes} <= {threading.main_thread()}


def test_no_other_thread_collects_even_after_reading_a_workspace(ui, passes, tmp_path):
    workspace.save(ui.session.history, tmp_path / "a.feavl")
    on_a_thread(lambda: (workspace.read(tmp_path / "a.feavl"), [Cycle() for _ in range(50_000)]))
    assert {thread for thread, _ in passes} <= {threading.main_thread()}


def test_all_objects_are_visited_only_once_their_number_has_grown(ui, passes):
    def churn():
        for _ in range(300):
            for _ in range(gc.get_threshold()[0] + 100):
                Cycle()
            collector.collect_if_due()

    churn()
    passes.clear()
    churn()
    assert {generation for _, generation in passes} == {0, 1}
    old = [Cycle() for _ in gc.get_objects()]
    gc.collect(1)
    one = weakref.ref(old[0])
    del old
    churn()
    assert one() is None


@pytest.mark.parametrize("enabled", [True, False])
def test_a_host_program_gets_its_collector_back_as_it_was(enabled):
    script = f"""
import gc, explorer
from explorer.core import *
from PySide6.QtCore import QTimer
from explorer.ui import embedding

def work():
    window = embedding._open[0]
    window.jobs.start("Work", "test", lambda: [[] for _ in range(50_000)], lambda _: None)
    window.jobs.finish()
    window.close()

def state():
    return gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()

wait = embedding._wait_for
embedding._wait_for = lambda *both: (QTimer.singleShot(0, work), wait(*both))
gc.enable() if {enabled} else gc.disable()
before = state()
explorer.show(History(Forest("avl")))
assert state() == before, state()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr


def test_no_collection_is_overdue_when_the_last_pause_ends():
    """It would start inside the destructor of the window that ended the pause."""
    own = Collector()
    own.pause()
    kept = [[] for _ in range(5 * gc.get_threshold()[0])]
    overdue = []
    enable, gc.enable = gc.enable, lambda: overdue.append(gc.get_count()[0])
    try:
        own.resume()
    finally:
        gc.enable = enable
        gc.enable()
    assert overdue[0] < gc.get_threshold()[0] < len(kept)
