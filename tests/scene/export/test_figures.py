"""Figures as data and as source. Nothing here needs another program."""

import json
import re
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from histories import random_history
from specimens import AWKWARD, SHOWN, awkward, figures_of, slides_of, texts

from explorer.core import Create, Forest, History, Insert, Repeat
from explorer.lab import examples
from explorer.scene.export.dot import dot
from explorer.scene.export.figure import Look, structure_figure, wrapped
from explorer.scene.export.slides import MOST_STEPS, step_range
from explorer.scene.export.svg import svg
from explorer.scene.export.tikz import latex, tikz
from explorer.scene.export.versions_figure import MOST_LINES, versions_figure
from explorer.scene.export.web_page import web_page
from explorer.scene.palette import LIGHT, ROLE_COLOURS
from explorer.scene.primitives import Line, Shape, Text
from explorer.scene.structure.request import StructureRequest
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.sheet import HistoryDisplay

ENGINES = ("avl", "grammar", "splay")
SVG = "{http://www.w3.org/2000/svg}"


def svg_texts(source):
    return [element.text or "" for element in ElementTree.fromstring(source).iter(f"{SVG}text")]


def points(mark):
    if isinstance(mark, Line):
        return mark.points
    if isinstance(mark, Shape):
        return [(mark.x - mark.rx, mark.y - mark.ry), (mark.x + mark.rx, mark.y + mark.ry)]
    return [(mark.x, mark.y)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("size", [0, 12, 3000])
def test_every_mark_is_on_the_sheet(engine, size):
    for version in random_history(engine, 5, size, 3).versions[1:]:
        for figure in figures_of(version):
            places = [point for mark in figure.marks for point in points(mark)]
            assert all(0 <= x <= figure.width and 0 <= y <= figure.height for x, y in places)


def test_the_picture_and_legend_hold_the_versions_nodes():
    version = examples.branching(Forest("avl", seed=1))
    figure = structure_figure(StructureRequest(version, "s"), Look())
    legend = ["1 fresh", "2 copied", "2 rotated", "8 shared with v2"]
    assert texts(figure)[:5] == ["v3 · s · insert “x” at 7", *legend]
    cells = [m.text for m in figure.marks if isinstance(m, Text) and m.mono and not m.bold]
    assert "".join(cells) == str(version.strings["s"])
    fills = Counter(element.get("fill") for element in ElementTree.fromstring(svg(figure)))
    in_the_legend = 1
    roles = ("fresh", "copied", "rotated", "shared")
    assert [fills[ROLE_COLOURS[role][0]] - in_the_legend for role in roles] == [1, 2, 2, 8]
    assert len(re.findall(r"n\d+ -> n\d+", dot(figure))) == 12


@pytest.mark.parametrize("engine", ENGINES)
def test_users_text_stays_text(engine):
    for figure in figures_of(awkward(engine)):
        assert any(SHOWN in text for text in texts(figure))
        assert svg_texts(svg(figure).encode()) == texts(figure)
        source = latex(figure)
        assert source.isascii()
        bare = re.sub(r"\\.", "", tikz(figure).partition("useasboundingbox")[2])
        assert not set(bare.removesuffix("%\n")) & set('<>&"%#~')
        depths = [0]
        for char in bare:
            depths.append(depths[-1] + (char == "{") - (char == "}"))
        assert min(depths) == depths[-1] == 0
        unquoted = re.sub(r'"([^"\\]|\\.)*"', "", dot(figure))
        assert re.fullmatch(r"[\w\s/=,;\[\]>-]*\{[\w\s=,;\[\]>-]*\}\n", unquoted, re.ASCII)
        assert r"<b>&amp;\"\\%$_{" in dot(figure)


def test_the_page_holds_every_step_and_refers_to_nothing():
    slides, tags, attributes, words = slides_of(awkward("avl")), Counter(), set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attrs):
            tags[tag] += 1
            attributes.update(name for name, _ in attrs)

        def handle_data(self, data):
            words.append(data)

    Reader().feed(web_page(slides.title, slides, LIGHT))
    assert (tags["figure"], tags["script"], tags["b"]) == (len(slides), 1, 0)
    assert not attributes & {"src", "href"}
    assert slides.title in words
    assert all(any(slides.sentence(k) in text for text in words) for k in range(len(slides)))


def test_steps_have_their_words_and_the_old_version_stays_put():
    slides = slides_of(examples.branching(Forest("avl", seed=1)))
    places = set()
    for k, figure in enumerate(slides):
        assert slides.sentence(k) in " ".join(texts(figure))
        assert f"Step {k + 1} of {len(slides)}" in texts(figure)
        places |= {
            (m.x, m.y) for m in figure.marks if isinstance(m, Text) and m.text == "old: v2 · s"
        }
    assert len(places) == 1
    before = [svg(figure) for figure in slides]
    assert "rotate node to its low side" in "".join(before)
    assert sum(len(slides.transition(k, (0.5,))) for k in range(len(slides))) > 2
    assert [svg(figure) for figure in slides] == before


def test_a_long_trace_is_refused_but_a_part_of_it_is_drawn():
    history = History(Forest("avl", seed=1))
    edits = [Create("s", "a"), *(Insert("s", k, "b") for k in range(60))]
    version = history.apply(history.root, edits)
    with pytest.raises(ValueError, match=f"at most {MOST_STEPS}"):
        slides_of(version)
    assert len(slides_of(version, step_range("301-304"))) == 4
    for wrong in ("0", "9-3", "99999", "x", "", "1-"):
        with pytest.raises(ValueError, match="steps"):
            slides_of(version, step_range(wrong))
    with pytest.raises(ValueError, match="no edit"):
        slides_of(history.root)


@pytest.mark.parametrize("selected", [0, 700, 1501])
def test_a_large_graph_counts_what_it_leaves_out(selected):
    outline = Outline(random_history("avl", 2, 8, 1500))
    lines = outline.folds.lines(len(outline))
    figure = versions_figure(outline, HistoryDisplay(0, 0, 0, selected), Look())
    shown = [text.split()[0] for text in texts(figure) if re.match(r"v\d+ ", text)]
    assert {"v0", f"v{selected}"} <= set(shown)
    assert MOST_LINES - 2 <= len(figure.network.vertices) <= MOST_LINES
    assert texts(figure)[-1].startswith(f"{1502 - len(shown):,} of them are left out")
    assert outline.folds.lines(len(outline)) == lines


def test_wrapping_breaks_a_long_word_and_loses_nothing():
    lines = wrapped("a " + "W" * 50 + " b", 10, 100)
    assert "".join(lines).replace(" ", "") == "a" + "W" * 50 + "b"
    assert max(map(len, lines)) == 10


@pytest.mark.parametrize("engine", ENGINES)
def test_a_notebook_shows_strings_and_histories(engine):
    history = History(Forest(engine, seed=1))
    make = history.forest.make_string
    assert "The empty string." in svg_texts(make("")._repr_svg_())
    assert SHOWN in svg_texts(make(AWKWARD)._repr_svg_())[0]
    assert svg_texts(history._repr_svg_()) == ["1 version", "v0", "empty"]
    version = history.apply(history.root, [Create("s", "ab"), Repeat("s", 10**12 // 2)])
    huge = version.strings["s"]._repr_svg_()
    assert "1,000,000,000,000 characters" in svg_texts(huge)[0]
    assert len(huge) < 50_000
    assert svg_texts(history._repr_svg_())[0] == "2 versions"


def test_an_array_leaves_the_notebook_its_repr():
    assert Forest("array").make_string("abc")._repr_svg_() is None


def test_the_core_loads_the_drawing_code_only_when_asked():
    script = """
import json, sys
from explorer.core.strings import Forest
def loaded(): return [name in sys.modules for name in ("explorer.scene", "PySide6")]
before = loaded()
print(json.dumps([before, Forest().make_string("a")._repr_svg_()[:4], loaded()]))
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert json.loads(output) == [[False, False], "<svg", [True, False]]
