"""What histories and versions promise."""

import pytest
import reference

from explorer.core import (
    Concat,
    Create,
    Delete,
    Drop,
    Extract,
    Forest,
    Group,
    History,
    Insert,
    Introduce,
    Repeat,
    Replace,
    Slice,
)
from explorer.core.interface import amend, snapshot_for_later


@pytest.fixture
def first(history):
    return history.apply(history.root, Create("s", "abracadabra"))


def test_a_branching_history(forest, history, first):
    second = history.apply(first, Insert("s", 4, "x"))
    third = history.apply(first, Delete("s", 0, 4))
    fourth = history.apply(third, Replace("s", 1, 2, "yy"))
    root = history.root
    assert history.forest is forest
    assert list(history.versions) == [root, first, second, third, fourth]
    assert (history.versions[-1], history.versions[1:3]) == (fourth, [first, second])
    assert (root.id, root.parent, root.edit, dict(root.strings)) == (0, None, None, {})
    assert root.new_nodes() == []
    assert (second.id, second.parent, second.edit) == (2, first, Insert("s", 4, "x"))
    assert list(first.children) == [second, third]
    texts = ["abracadabra", "abraxcadabra", "cadabra", "cyydabra"]
    for version, text in zip(history.versions[1:], texts, strict=True):
        assert reference.texts_of(version) == {"s": text}
        assert {node.id for node in version.new_nodes()} == reference.new_nodes(version).keys()
    assert {first.role(node) for node in first.new_nodes()} == {"fresh"}


def test_strings_are_a_read_only_mapping(history, first):
    version = history.apply(first, [Create("z", ""), Create("\ud800", "b"), Create("a", "c")])
    assert list(version.strings) == ["s", "z", "\ud800", "a"]
    assert len(version.strings) == 4
    assert "z" not in first.strings
    assert first.strings.get("z") is None
    with pytest.raises(KeyError, match="version 1 has no string named 'z'; it holds 's'"):
        first.strings["z"]
    with pytest.raises(TypeError):
        first.strings["s"] = version.strings["z"]


def test_labels_and_notes(history, first):
    version = history.apply(first, Drop("s"), label="<b>" * 99, note="why")
    assert (first.label, first.note, version.label, version.note) == ("", "", "<b>" * 99, "why")
    assert len(repr(version)) < 70
    first.label, version.note = "start", ""
    with pytest.raises(TypeError):
        first.label = None
    other = history.replay(Forest())
    assert [(v.label, v.note) for v in other.versions[1:]] == [("start", ""), ("<b>" * 99, "")]


def test_a_group_is_one_version_and_keeps_no_temporaries(history, first):
    steps = [Create("t", "xyz"), Group([Insert("t", 0, "w"), Drop("t")]), Insert("s", 0, "")]
    version = history.apply(first, iter(steps))
    assert (version.id, len(version.edit.edits), version.new_nodes()) == (2, 4, [])
    assert version.strings["s"].root == first.strings["s"].root


def test_borrowing_is_recorded_and_shares_nodes(history, first):
    lender = history.apply(history.root, Create("t", "0123456789"))
    version = history.apply(first, Create("u", Slice("t", version=lender)))
    assert list(version.links) == [lender]
    assert version.edit == Create("u", Slice("t", version=lender.id))
    assert version.new_nodes() == []
    assert version.role(version.strings["u"].root) == "shared"


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (Create("s", "x"), ValueError, "already a string named 's'"),
        (Create("", "x"), ValueError, "needs a name"),
        (Create(None, "x"), TypeError, "name is a str"),
        (Create("t", b"x"), TypeError, "not bytes"),
        (Create("t", Slice("s", -1)), IndexError, "position -1"),
        (Create("t", Slice("s", 0, 12)), IndexError, "position 12"),
        (Insert("t", 0, "x"), KeyError, "no string named 't'"),
        (Insert("s", 12, "x"), IndexError, "position 12 .* 11"),
        (Extract("s", 0, 2, "s"), ValueError, "already"),
        (Concat("s", "s", version=0), KeyError, "version 0 has no string"),
        (Introduce("s", 0, "s", -1), IndexError, "no version -1"),
        (Introduce("s", 0, "s", 2**20000), IndexError, "no version about"),
        (Repeat("s", -1), ValueError, "-1 times"),
        (Repeat("s", 2**40), ValueError, r"2\^40"),
        (Repeat("s", "2"), TypeError, "integer"),
        (None, TypeError, "edit"),
        ("", TypeError, "edit"),
        (Insert, TypeError, "edit"),
        ([Drop("s"), None], TypeError, "edit"),
        ([Drop("s"), Drop("s")], KeyError, "holds none"),
    ],
)
def test_a_refused_edit_leaves_the_history_as_it_was(history, first, edit, error, message):
    with pytest.raises(error, match=message):
        history.apply(first, edit)
    assert list(history.versions) == [history.root, first]
    assert list(first.children) == []
    assert reference.texts_of(first) == {"s": "abracadabra"}


def test_bad_arguments(forest, history, first):
    stranger, edit = History(forest).root, Drop("s")
    for call in [
        lambda: history.apply(stranger, edit),
        lambda: history.apply(first, edit, links=[stranger]),
        lambda: history.apply(first, Concat("s", "s", version=stranger)),
    ]:
        with pytest.raises(ValueError, match="another history"):
            call()
    for call in [
        lambda: History(None),
        lambda: history.apply(None, edit),
        lambda: history.apply(first, edit, note=None),
        lambda: first.role(None),
    ]:
        with pytest.raises(TypeError, match="NoneType"):
            call()
    with pytest.raises(IndexError, match=r"no version 2; .* 0 to 1"):
        history.versions[2]


def test_amending_is_as_if_the_last_edit_had_been_that_one(history, first):
    lender = history.apply(first, Create("t", "xy"))
    last = history.apply(first, Insert("s", 0, "x"), label="kept", links=[history.root])
    assert history._amend(Create("u", Slice("t", version=lender))) is last
    assert reference.texts_of(last) == {"s": "abracadabra", "u": "xy"}
    assert (last.edit.text.version, list(last.links)) == (lender.id, [history.root, lender])
    history._amend(Insert("s", 0, "xyz"))
    assert (last.label, list(last.links)) == ("kept", [history.root])
    assert {node.id for node in last.new_nodes()} == reference.new_nodes(last).keys()


def test_what_cannot_be_amended(history):
    with pytest.raises(ValueError, match="version 0"):
        history._amend(Create("s", "a"))
    last = history.apply(history.root, Create("s", "a"))
    with pytest.raises(ValueError, match="itself"):
        history._amend(Create("t", Slice("s", version=last)))
    assert [reference.texts_of(version) for version in history.versions] == [{}, {"s": "a"}]


def test_a_snapshot_for_later_holds_the_history_as_it_was_when_asked_for(monkeypatch):
    monkeypatch.setattr("explorer.core.columns._SLICE", 2)
    history = History(Forest("avl"))
    last = history.apply(history.root, Create("s", "ab"))
    for char in "cdefg":
        last = history.apply(last, Insert("s", 0, char))
    later = snapshot_for_later(history)
    amend(history, Insert("s", 0, "amended"))
    history.apply(last, Create("t", "more")).label = last.label = "too late"
    for _ in range(2):  # a job may start over
        with later() as frozen:
            assert [str(v.strings["s"]) for v in frozen.versions[5:]] == ["fedcab", "gfedcab"]
            assert (frozen.versions[6].label, frozen.versions[6].children) == ("", [])
    assert str(history.versions[7].strings["s"]) == "amendedfedcab"
