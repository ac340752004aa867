"""One history, edited and read from several threads."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import explorer
from explorer.core import Create, Forest, History, Insert, Slice, recorder
from explorer.core.interface import amend, ledger, snapshot


@pytest.fixture(autouse=True)
def restless():
    """Threads change at nearly every instruction."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


def together(*jobs):
    with ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


def editor(history, seed):
    def edit():
        rng, made = random.Random(seed), []
        for k in range(150):
            parent = history.versions[rng.randrange(1, len(history.versions))]
            text = str(parent.strings["s"])
            at = rng.randint(0, len(text))
            version = history.apply(parent, Insert("s", at, "abcd"[seed]), label=f"{seed} {k}")
            parent.strings["s"].insert(0, "rotations of its own")
            made.append((version, parent, f"{seed} {k}", text[:at] + "abcd"[seed] + text[at:]))
        return made

    return edit


def test_four_editors_and_a_reader(any_engine, tmp_path):
    history = History(Forest(any_engine, seed=1))
    history.apply(history.root, Create("s", "persistent"))

    def read():
        for _ in range(600):
            newest = history.versions[-1]
            assert newest is history.versions[newest.id]
            assert newest.id == 1 or newest.label
            assert len(newest.strings["s"]) == ledger(history).length[newest.id]
        return []

    made = together(read, *(editor(history, seed) for seed in range(4)))
    for version, parent, label, text in (each for ones in made for each in ones):
        assert (version.parent, version.label, str(version.strings["s"])) == (parent, label, text)
        assert version in parent.children
    again = history.replay(Forest(any_engine))
    assert ledger(again).rotations == ledger(history).rotations
    explorer.save(history, tmp_path / "a.feavl")
    texts = [str(v.strings["s"]) for v in explorer.load(tmp_path / "a.feavl").versions[1:]]
    assert texts == [str(v.strings["s"]) for v in history.versions[1:]]


def test_two_histories_on_one_forest_keep_their_nodes_apart():
    forest = Forest("avl", seed=1)
    both = [History(forest), History(forest)]
    for history in both:
        history.apply(history.root, Create("s", "persistent"))
    together(*(editor(history, seed) for seed, history in enumerate(both)))
    for history in both:
        assert [len(v.new_nodes()) for v in history.versions] == list(ledger(history).new_nodes)
    assert not {*both[0]._columns.stamp} & {*both[1]._columns.stamp}


def test_a_snapshot_stays_as_it_was(history):
    typed = history.apply(history.apply(history.root, Create("s", "ab")), Insert("s", 0, "x"))
    frozen = snapshot(history)
    amend(history, Insert("s", 0, "xy"))
    typed.label = "later"
    history.apply(typed, Insert("s", 0, "z"))
    last = frozen.versions[-1]
    assert (last.id, last.label, last.edit) == (2, "", Insert("s", 0, "x"))
    assert str(last.strings["s"]) == "xab"


def test_an_interrupt_in_the_middle_of_recording_leaves_no_half_version(history, monkeypatch):
    first = history.apply(history.root, Create("s", "ab"))

    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(recorder, "with_ids", interrupt)
        with pytest.raises(KeyboardInterrupt):
            history.apply(first, Insert("s", 0, Slice("s")))
    second = history.apply(first, Insert("s", 0, "y"))
    assert (second.id, str(second.strings["s"])) == (2, "yab")
    assert len(second.new_nodes()) == ledger(history).new_nodes[2] > 0
