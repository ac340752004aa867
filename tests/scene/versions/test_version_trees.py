import math
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Split
from explorer.lab import examples
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Line, Text, safe_width
from explorer.scene.versions.cards import Cards, excerpt_of, link_words
from explorer.scene.versions.drawing import draw_versions
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.overview import Dots, card_view, clamped, dot_view
from explorer.scene.versions.placement import Placement
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.scene.words import Numbering

SHAPES = {
    "bushy": lambda rng, n: rng.randrange(1, n),
    "deep": lambda rng, n: max(1, n - rng.choice([1, 1, 1, 1, 2, 3, 5])),
    "star": lambda rng, n: rng.randrange(1, min(n, 3)),
}


def measure(text, size, bold, mono=False):
    return safe_width(text, size)


def grown(shape, count, seed=0, each=lambda history: None):
    rng, history = random.Random(seed), History(Forest("avl", seed=1))
    history.apply(history.root, Create("s", "abc"))
    for n in range(2, count):
        links = [history.versions[rng.randrange(max(1, n - 9), n)]] * (rng.random() < 0.1)
        parent = history.versions[SHAPES[shape](rng, n)]
        history.apply(parent, Insert("s", 1, "x"), links=links)
        each(history)
    return history


def comb(teeth):
    """Each version of a line gets a younger child, so that every one opens a lane."""
    history = History(Forest("avl", seed=1))
    line = [history.apply(history.root, Create("s", "abc"))]
    for _ in range(teeth):
        line.append(history.apply(line[-1], []))
    for version in line:
        history.apply(version, [])
    return history


def preorder(version):
    children = sorted(version.children, key=lambda child: child.id)
    return [version.id, *(k for child in children for k in preorder(child))]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(4))
def test_the_order_does_not_depend_on_how_the_history_was_loaded(shape, seed):
    outlines = []

    def follow(history):
        outlines[:] = outlines or [Outline(history)]
        outlines[0].update()

    history = grown(shape, 120, seed, follow)
    bulk = Outline(history)
    assert list(bulk.preorder) == preorder(history.root)
    for column in ("preorder", "rank", "order", "row", "lane", "size", "last_child", "depth"):
        assert getattr(outlines[0], column) == getattr(bulk, column), column


@pytest.mark.parametrize("history", [comb(2500), grown("bushy", 3000)], ids=["comb", "bushy"])
def test_the_list_keeps_its_lanes_few_and_narrow(history):
    outline = Outline(history)
    outline.folds.clear()
    for top in range(0, len(outline), 211):
        sheet = HistoryDisplay(280, top, 20, outline.order[top])
        marks = draw_versions(outline, sheet, LIGHT, Numbering())
        assert max(mark.x for mark in marks if isinstance(mark, Text)) < 125
        assert sum(isinstance(mark, Line) for mark in marks) < 20 * 25
        version, way = history.versions[sheet.selected], []
        while version:
            way, version = [*way, version.id], version.parent
        assert outline.path(sheet.selected).tolist() == way[::-1]


def boxes(way):
    return [(min(a, c), min(b, d), max(a, c), max(b, d)) for (a, b), (c, d) in pairwise(way)]


def meet(one, other):
    return all(one[k] <= other[k + 2] and other[k] <= one[k + 2] for k in (0, 1))


@pytest.mark.parametrize("upright", [True, False])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("count", "seed"), [(9, 0), (25, 1), (25, 2), (60, 3), (90, 4)])
def test_nothing_is_laid_over_a_card_and_edges_never_cross(shape, count, seed, upright):
    history = grown(shape, count, seed)
    tree = Placement(Outline(history), upright)
    view = card_view(tree, 280, 480, 1.0)
    columns, rows = tree.cells
    view = type(view)(
        columns * view.cell_width, rows * view.cell_height, view.cell_width, view.cell_height
    )
    cards = Cards(tree, view, HistoryDisplay(0, 0, 0, count - 1))
    w, h = cards.half[0] - 0.5, cards.half[1] - 0.5
    rects = [(x - w, y - h, x + w, y + h) for x, y in cards.centres.values()]
    assert len(rects) == count
    assert not any(meet(*pair) for pair in combinations(rects, 2))
    down, along = (0, 1) if tree.across else (1, 0)
    for version in history.versions:
        places = [cards.centres[k] for k in sorted(child.id for child in version.children)]
        assert all(place[down] > cards.centres[version.id][down] for place in places)
        assert all(a[along] < b[along] for a, b in pairwise(places))
    edges, links = cards.edges(), cards.links()
    assert len(edges) == count - 1
    assert len(links) == sum(len(version.links) for version in history.versions)
    for _, way in edges + links:
        assert not any(meet(box, rect) for box in boxes(way) for rect in rects)
    for (a, one), (b, other) in combinations(edges, 2):
        if tree.parent[a] != tree.parent[b]:
            assert not any(meet(p, q) for p in boxes(one) for q in boxes(other))
    for mark in cards.marks(LIGHT, Numbering(), measure):
        if isinstance(mark, Text) and not mark.mono:
            end = mark.x + safe_width(mark.text, mark.size)
            assert cards.version_at(mark.x, mark.y) == cards.version_at(end, mark.y) is not None


def check_joined(dots, marks):
    """Each label's dot stands out, and its own point or line reaches from one to the other."""
    labels = dots.labels(Numbering(), measure)
    signs = {(m.x, m.y): m.rx for m in marks if m.classes in ("labelled", "match")}
    signs[dots.tree.point(dots.view, dots.sheet.selected)] = 5.5
    leaders = [mark for mark in marks if mark.classes == "leader"]
    for (_, dot, text), leader in zip(labels, leaders, strict=True):
        assert dot in signs
        if dots.tree.across:
            assert leader.y == text.y == dot[1]
            assert abs(leader.x - dot[0]) - leader.rx <= signs[dot]
            end = text.x + safe_width(text.text, text.size)
            assert min(abs(leader.x - text.x), abs(leader.x - end)) < 4 or "…" in text.text
            hidden = [(x, y) for x, y in signs if text.x < x < end and abs(y - text.y) < 9]
            assert text.bold or not hidden
        else:
            assert (leader.points[0], leader.points[-1]) == (dot, (text.x - 3, text.y))
    heights = [dot[1] for _, dot, _ in sorted(labels, key=lambda label: label.text.y)]
    assert heights == sorted(heights)  # so no two lines cross


@pytest.mark.parametrize("shape", SHAPES)
def test_crowded_bookmarks_keep_their_labels_joined(shape):
    history = grown(shape, 400)
    for version in history.versions[5::7]:
        version.bookmarked = True
    tree = Placement(Outline(history))
    sheet = HistoryDisplay(0, 0, 0, 200, matches=np.arange(3, 400, 9))
    dots = Dots(tree, dot_view(tree, 700, 500, 1.0), sheet)
    assert sum("★" in label.text.text for label in dots.labels(Numbering(), measure)) > 5
    check_joined(dots, dots.marks(LIGHT, Numbering(), measure))


@pytest.mark.parametrize("width", [280, 400, 520])
def test_a_narrow_card_keeps_its_text_when_it_is_selected(width):
    history = History(Forest("avl", seed=1))
    first = history.apply(history.root, Create("s", "abc"))
    for _ in range(6):
        history.apply(first, Insert("s", 1, "QZ"), label="my own first draft")
    tree = Placement(Outline(history), upright=True)
    cards = Cards(tree, card_view(tree, width, 480, 1.0), HistoryDisplay(0, 0, 0, 4))
    assert cards.compact
    texts = [m for m in cards.marks(LIGHT, Numbering(), measure) if isinstance(m, Text) and m.mono]
    assert "QZ" in "".join(m.text for m in texts if cards.version_at(m.x, m.y) == 4)


@pytest.mark.parametrize("shape", [*SHAPES, "comb"])
def test_the_overview_is_connected_and_its_labels_are_clear_at_every_zoom(shape):
    history, rng = comb(1500) if shape == "comb" else grown(shape, 4000), random.Random(1)
    tree = Placement(Outline(history))
    for zoom in (1, 2, 7, 30, 200, 5000):
        selected = rng.randrange(tree.count)
        matches = np.array(sorted(rng.sample(range(tree.count), 20)))
        view = dot_view(tree, 700, 500, 1.0, zoom)
        x, y = tree.point(view, selected)
        view = clamped(tree, view.at(view.x + 200 - x, view.y + 250 - y), cards=False)
        dots = Dots(tree, view, HistoryDisplay(0, 0, 0, selected, matches=matches))
        assert len(dots.chains) < 1500
        drawn = set(dots.chains.tolist())
        assert all(tree.chain[tree.parent[tree.head[chain]]] in drawn for chain in drawn)
        left, top, right, bottom = dots.segments.T
        shown = np.array([selected, *dots.marked, *dots.versions[::25]])
        assert set(dots.marked) == set(matches[tree.inside(view, matches)])
        for x, y in zip(*tree.points(view, shown), strict=True):
            assert ((left <= x) & (x <= right) & (top <= y) & (y <= bottom)).any()
        labels = [text for _, _, text in dots.labels(Numbering(), measure)]
        assert len(labels) > 8
        assert all(b - a > 11 for a, b in pairwise(sorted(text.y for text in labels)))
        assert all(math.dist(*pair) > 2 * dots.radius + 4 for pair in combinations(dots.rings, 2))
        for _, (_, y), text in dots.labels(Numbering(), measure):
            assert text.x + safe_width(text.text, text.size) <= view.width
            if not tree.across:
                assert not ((right >= text.x) & (top < y + 6) & (bottom > y - 6)).any()
        marks = dots.marks(LIGHT, Numbering(), measure)
        check_joined(dots, marks)
        roots = [m for m in marks if m.classes == "root"]
        assert len(roots) == (tree.across and tree.inside(view, np.array([0]))[0])


def test_a_history_of_merges_keeps_a_straight_trunk_and_its_links_run_down():
    history = History(Forest("avl"))
    trunk = [history.apply(history.root, Create("s", ""))]
    for _ in range(50):
        side = history.apply(history.apply(trunk[-1], []), [])
        trunk.append(history.apply(trunk[-1], [], links=[side]))
    history.apply(history.apply(trunk[-1], []), [])
    tree = Placement(Outline(history))
    assert tree.slots == 2
    assert len({tree.slot[version.id] for version in trunk}) == 1
    links = Dots(tree, dot_view(tree, 700, 500, 1.0), HistoryDisplay(0, 0, 0, 0)).links()
    assert len(links) == 50
    assert all(way[0][1] < way[-1][1] for _, way in links)
    assert link_words(trunk[1], 3) == "v4 merges v3"


def test_a_card_shows_the_text_around_the_change():
    history = examples.branching(Forest("avl")).history
    assert excerpt_of(history.versions[2], 20) == ("abracyadabra", 5, 6)
    assert excerpt_of(history.versions[8], 9) == ("…abracyad", 5, 9)
    assert link_words(history.versions[8], 6) == "v8 borrows text from v6"
    blank = history.apply(history.root, Create("s", "\r\n" * 9 + "Alice was"))
    assert excerpt_of(blank, 8).text == "…Alice …"
    long = history.apply(history.root, Create("s", "0123456789" * 5))
    assert excerpt_of(history.apply(long, Delete("s", 24, 26)), 8) == ("…123678…", 4, 4)
    assert excerpt_of(history.apply(long, Split("s", 25, "t")), 11).text == "…234 | 567…"
