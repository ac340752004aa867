"""Nodes and versions go as soon as nothing uses them, without the garbage collector."""

import gc
import random
import subprocess
import sys
import weakref

import pytest
import reference

from explorer.core import COMPILED, Concat, Create, Delete, Forest, History, Insert, Slice
from explorer.core.engines import exact_lce

DEEP = """
import sys, threading, weakref
from explorer.core import *

def run():
    history = History(Forest(sys.argv[1], seed=1))
    version = history.apply(history.root, Create("s", "ab"))
    edits = [Insert("s", 1, "x"), Delete("s", 1, 2)]
    for step in range(int(sys.argv[2])):
        version = history.apply(version, edits[step % 2])
    print(version.id, version.strings["s"])
    alive = weakref.ref(history)
    del history, version
    print(alive())

threading.stack_size(256 * 1024)  # too small for a frame a version
threading.Thread(target=run).start()
"""


@pytest.fixture(autouse=True)
def _no_collector():
    gc.disable()
    yield
    gc.enable()


def test_the_intern_table_holds_exactly_the_rules_in_use(monkeypatch):
    monkeypatch.setattr(exact_lce, "_BLOCK", 16)
    forest, rng = Forest("grammar", seed=1), random.Random(1)
    s = forest.make_string("".join(rng.choices("acgt", k=3000)))
    for _ in range(200):
        a, b, c = sorted(rng.sample(range(len(s)), 3))
        s = s.move(b, c, a).insert(c, "xy")
    assert s == forest.make_string(str(s))
    in_use = sum(node.char is None for node in reference.nodes(s).values())
    assert len(forest._engine.rules) == in_use > 1000
    del s
    assert len(forest._engine.rules) == 0


def test_a_freed_history_leaves_no_rules():
    forest = Forest("grammar", seed=1)
    history = History(forest)
    first = history.apply(history.root, Create("s", "abracadabra"))
    history.apply(first, Concat("s", "s", version=first))
    history._amend(Concat("s", "s", "t", version=first))
    assert len(forest._engine.rules) > 0
    del history, first
    assert len(forest._engine.rules) == 0


def test_a_node_outlives_its_forest(engine):
    forest = Forest(engine)
    root, alive = (forest.make_string("abracadabra") * 3).root, weakref.ref(forest)
    del forest
    assert alive() is None
    assert reference.spell(root) == "abracadabra" * 3


def test_a_deep_history_is_freed_without_recursion(engine):
    depth = 300_000 if COMPILED else 20_000
    command = [sys.executable, "-c", DEEP, engine, str(depth)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{depth + 1} ab\nNone\n", "")


@pytest.mark.skipif(not COMPILED, reason="only C can take an object off the collector's lists")
def test_kept_versions_give_the_collector_nothing_to_visit(history):
    kept = [history.apply(history.root, Create("s", "ab"))]
    before = len(gc.get_objects())
    for _ in range(300):
        kept.append(history.apply(kept[-1], Insert("s", 1, "x")))
        kept.append(history.apply(kept[-1], [Insert("s", 0, Slice("s", 0, 1)), Delete("s", 0, 2)]))
    assert len(gc.get_objects()) - before < 50


def test_a_subclass_that_holds_its_own_version_is_collected():
    class Editor(History):
        pass

    editor = Editor(Forest())
    editor.current = editor.apply(editor.root, Create("s", "ab"))
    alive = weakref.ref(editor)
    del editor
    gc.collect()
    assert alive() is None
