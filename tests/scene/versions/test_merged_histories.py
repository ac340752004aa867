import random
from itertools import pairwise

import pytest

from explorer.core import Create, Forest, History, Insert, Introduce
from explorer.core.interface import Credit, ledger, set_credit
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Text, safe_width
from explorer.scene.versions.drawing import draw_versions
from explorer.scene.versions.merge_lanes import MOST_LANES, merged_by
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.overview import Dots, dot_view
from explorer.scene.versions.placement import Placement
from explorer.scene.versions.replay_path import ReplayPath, place_of_change
from explorer.scene.versions.search import matching, named_exactly
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.scene.words import Numbering


def commits(*parents):
    """After a first commit, one for each tuple of parents."""
    history = History(Forest("avl", seed=1))
    for number, (first, *others) in enumerate([(0,), *parents], 1):
        edit = Insert("s", 0, "x") if first else Create("s", "abc")
        links, commit = [history.versions[k] for k in others], f"{number:07x}" + "f" * 33
        version = history.apply(
            history.versions[first], edit, label=commit[:7], note=f"Subject {number}", links=links
        )
        author = "Zoë Ito <z@example.org>" if number % 2 else "Al <a@example.org>"
        set_credit(version, Credit(author, f"2020-01-{number % 28 + 1:02}T10:00:00+00:00", commit))
    return history


def tangled(seed, count, reach):
    rng = random.Random(seed)
    counts = (rng.choice([1, 1, 2, 3]) for _ in range(count))
    return commits(
        *([rng.randrange(max(1, n - reach), n) for _ in range(k)] for n, k in enumerate(counts, 2))
    )


def check_tracks(outline):
    """Each edge runs down one track, which passes through no other version."""
    merges = outline.merges
    for tracks in merges.tracks:
        assert all(upper.bottom <= lower.top for upper, lower in pairwise(tracks))
    for number in outline.order[1:]:
        row, lane, above = outline.row[number], merges.lane[number], outline.parent[number]
        if lane < MOST_LANES:
            track = merges.track_into(lane, row)
            assert track.top <= outline.row[above] < row <= track.tip
            on_it = [k for k in outline.order[track.top + 1 : row] if merges.lane[k] == lane]
            assert [outline.order[track.top], *on_it][-1] == above


@pytest.mark.parametrize(("seed", "reach"), [(0, 3), (1, 6), (2, 12), (3, 150)])
def test_a_version_stands_below_all_that_it_merged(seed, reach):
    history, rng = tangled(seed, 150, reach), random.Random(seed)
    history.versions[140].discarded = True
    outline = Outline(history)
    for _ in range(20):
        parent = history.versions[rng.choice([outline.order[-1], rng.choice(outline.order[1:])])]
        history.apply(parent, [])
        outline.update()
    check_tracks(outline)
    assert list(outline.order) == sorted(outline.preorder) == list(Outline(history).order)
    assert [outline.row[k] for k in outline.order] == list(range(outline.rows))
    outline.fold_descendants(30, True)
    folded = ~outline.folds.unfolded(outline.rows)
    assert all(outline.holds(30, k) for k in outline.order if folded[outline.row[k]])
    for top in range(0, outline.folds.lines(outline.rows), 17):
        marks = draw_versions(outline, HistoryDisplay(280, top, 15, 99), LIGHT, Numbering())
        assert max(m.x for m in marks if isinstance(m, Text) and not m.anchor) < 80


def test_branches_that_merge_each_other_leave_the_main_line_straight():
    outline = Outline(commits((1,), (1,), (3, 2), (2, 4), (5,), (5, 6)))
    assert list(outline.merges.lane) == [0, 0, 0, 2, 2, 0, 1, 0]
    assert outline.merges.joined == {(4, 2), (5, 4), (7, 6)}


def test_a_first_merge_reorders_the_list_and_borrowing_does_not():
    history = commits((1,), (1,), (2,))
    outline, versions = Outline(history), history.versions
    lent = history.apply(versions[4], Introduce("s", 0, "s", versions[3]))
    outline.update()
    assert (merged_by(history, lent.id), list(outline.order)) == ([], [0, 1, 2, 4, 5, 3])
    history.apply(lent, [], links=[versions[3]])
    outline.update()
    assert list(outline.order) == list(range(7))


@pytest.mark.parametrize(("width", "names"), [(220, "v1"), (420, "0000001  v1")])
def test_a_subject_has_a_line_to_itself(width, names):
    sheet = HistoryDisplay(width, 1, 1, 0, two_lines=True)
    marks = draw_versions(Outline(commits((1,))), sheet, LIGHT, Numbering())
    texts = {mark.text: mark for mark in marks if isinstance(mark, Text)}
    assert set(texts) == {"Subject 1", "2020-01-02  Zoë Ito", names}
    assert texts["Subject 1"].room > width - 50


def test_search_finds_authors_and_dates():
    history = commits((1,), (2,))
    assert matching(history, "zoë", Numbering()).nonzero()[0].tolist() == [1, 3]
    assert matching(history, "2020-01-03", Numbering()).nonzero()[0].tolist() == [2]


def test_the_overview_labels_bookmarks_and_named_versions_first():
    history = commits(*((k,) for k in range(1, 1500)))
    history.versions[720].bookmarked, history.versions[1001].label = True, "release"
    tree = Placement(Outline(history))
    dots = Dots(tree, dot_view(tree, 700, 300, 1.0), HistoryDisplay(0, 0, 0, 700))
    labels = dots.labels(Numbering(), lambda text, size, bold: safe_width(text, size))
    assert [number for number, _, _ in labels[:4]] == [700, 720, 1500, 1001]
    assert labels[3][2].text == "2020-01-22  v1001  release  Subject 1001"


def test_tags_are_labelled_before_other_commits_and_are_found():
    history = commits(*((k,) for k in range(1, 500)))
    for number, tags in ((101, ("v1.0", "v1.0.1")), (333, ("v2", "Final"))):
        set_credit(history.versions[number], ledger(history).credit[number]._replace(tags=tags))
    tree = Placement(Outline(history))
    dots = Dots(tree, dot_view(tree, 700, 300, 1.0), HistoryDisplay(0, 0, 0, 500))
    labels = dots.labels(Numbering(), lambda text, size, bold: safe_width(text, size))
    assert [label.version for label in labels[:3]] == [500, 333, 101]
    assert labels[2].text.text == "2020-01-18  v101  [tag v1.0 +1] Subject 101"
    assert matching(history, "1.0.1", Numbering()).nonzero()[0].tolist() == [101]
    assert [named_exactly(history, text) for text in ("final", "v2", "v3")] == [333, 333, 3]


def test_a_replay_goes_on_through_the_merge_of_its_branch():
    outline = Outline(commits((1,), (1,), (3,), (2, 4), (5,)))
    for start, expected in ((2, [0, 1, 2, 5, 6]), (3, [0, 1, 3, 4, 5, 6])):
        path = ReplayPath(outline, start)
        assert (path.versions.tolist(), path.last) == (expected, len(expected) - 1)


def test_the_place_of_a_change_is_found_among_hundreds_of_edits():
    history = History(Forest("avl", seed=1))
    start = history.apply(history.root, [Create("t", ""), Create("s", "a" * 5000)])
    version = history.apply(start, [Insert("s", 3000 + 2 * k, "x") for k in range(300)])
    assert place_of_change(version, "t") == ("s", 3598)
    assert place_of_change(history.apply(version, []), "s") is None
