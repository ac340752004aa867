"""The window counts a sequence in the sites of its reference."""

import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Move, Replace, Split

NAME = "chr20:1001-1240"


@pytest.fixture
def versions(ui):
    history = History(Forest("avl"))
    reference = history.apply(history.root, Create(NAME, "ACGTTGCAAGCT" * 20))
    history.apply(reference, Delete(NAME, 0, 5))
    history.apply(reference, Insert(NAME, 2, "GGG"))
    ui.open(reference)
    return history.versions


def test_the_selection_keeps_its_sites_past_a_version_that_lacks_them(ui, versions):
    ui.session.select(3, 8)
    spans = []
    for number in (2, 3, 1):
        ui.session.show(versions[number])
        spans.append(ui.session.span)
    assert spans == [(0, 3), (6, 11), (3, 8)]
    assert ui.session.site_chosen
    ui.session.show(versions[2], span=(0, 0))
    assert ui.editor.gutter.numbers()[0] == 1006
    assert ui.window.text.place.text() == "before site 1,006 · length 235"


@pytest.mark.parametrize(("site", "at"), [("1,010", 12), ("1002+2", 3), ("T1004C", 6), ("@7", 7)])
def test_going_to_a_site(ui, versions, site, at):
    ui.session.show(versions[3])
    ui.window.commands["go to position"].trigger()
    ui.submit(site=site)
    assert ui.session.span == (at, at)


def test_b_is_offered_at_the_same_site(ui, versions):
    query = ui.window.query
    ui.session.select(20, 20)
    query.begin(False)
    ui.session.show(versions[2])
    ui.window.query_panel.same_site.trigger()
    assert (query.ends["B"], query.answer.common, query.same_site()) == ((2, NAME, 15), 220, None)
    ui.session.compare(versions[3])
    query.begin(False)
    assert query.ends["B"] == (3, NAME, 23)


def numbers_under_the_tree(ui):
    return [mark.text for mark in ui.canvas.marks() if mark.classes == "position"]


def test_the_strip_and_the_forms_count_sites(ui, versions):
    shorter, first, last = versions[2], "first site", "last site"
    for keys, values, edit in [
        ("Ctrl+R", {first: "1,010", "text": "T"}, Replace(NAME, 4, 5, "T")),
        ("Ctrl+D", {first: 1006, last: "@2"}, Delete(NAME, 0, 3)),
        ("Ctrl+I", {"site": "end", "text": "A"}, Insert(NAME, 235, "A")),
        ("Ctrl+M", {first: 1006, last: 1007, "to site": 1010}, Move(NAME, 0, 2, 2)),
        ("Ctrl+T", {"site": 1002, "into": "t"}, Split(NAME, 0, "t")),
    ]:
        ui.session.show(shorter, NAME, (0, 0))
        ui.settle()
        assert numbers_under_the_tree(ui)[0] == "1,006"
        ui.keys(keys)
        ui.submit(**values)
        assert ui.session.version.edit == edit


def test_a_form_names_its_mutation_and_never_takes_another_base(ui, versions):
    ui.session.show(versions[3], span=(3, 4))
    ui.keys("Ctrl+R")
    assert ui.form.values() == {"first site": "1002+2", "last site": "", "text": ""}
    ui.fill(**{"first site": 1004, "text": "G"})
    assert ui.form.outcome.text().startswith("T1004G\n")
    ui.session.show(versions[2])
    assert ui.form.outcome.text() == "This version lacks site 1,004; next comes site 1,006"
    assert not ui.form.ok.isEnabled()
    ui.session.select(1, 4)
    assert ui.form.values() == {"first site": "1007", "last site": "1009", "text": "G"}


def test_positions_are_marked_until_the_sites_are_known(ui, versions, monkeypatch):
    followed = []
    for module in ("explorer.ui.state.site_follower", "explorer.scene.words"):
        monkeypatch.setattr(f"{module}.sites_at_once", lambda *_: None)
    start = ui.session.jobs.start
    monkeypatch.setattr(
        ui.session.jobs,
        "start",
        lambda *job: followed.append(job[2:]) if job[1] == "sites" else start(*job),
    )
    ui.session.show(versions[2], span=(4, 4))
    ui.keys("Ctrl+D")
    assert numbers_under_the_tree(ui)[0] == "@0"
    assert (ui.window.text.place.text(), ui.form.values()["first site"]) == ("@4 of 235", "@4")
    ui.fill(**{"first site": 1010})
    assert "not known yet" in ui.form.outcome.text()
    work, done = followed[-1]
    done(work())
    assert ui.form.outcome.text().startswith("1010del\n")


def test_a_query_is_typed_and_shown_in_sites(ui, versions):
    query, fields = ui.window.query, ui.window.query_panel.fields
    for text in (f"v2:{NAME}:1010", f"v2:{NAME}:@4"):
        assert query.read(text) == (2, NAME, 4)
    with pytest.raises(IndexError, match="v2 lacks site 1,003"):
        query.read(f"v2:{NAME}:1003")
    query.set("A", query.read(f"v3:{NAME}:@3"))
    assert fields["A"].text() == f"v3:{NAME}:1002+2"
