"""What a notebook shows, and the example notebook in a real kernel."""

import copy
import gc
import pickle
import re
import weakref
from base64 import b64decode
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest
from histories import random_history
from IPython.lib.pretty import pretty
from nbclient import NotebookClient
from specimens import AWKWARD

from explorer.core import Create, Delete, Drop, Forest, History, Insert, Repeat, Split, Step
from explorer.core.interface import amend
from explorer.scene.export.notebook_steps import MOST_PLAYED, _stills

ROOT = Path(__file__).parents[3]
ENGINES = ("avl", "grammar", "splay")


def edited(edit=None, engine="avl", text="abracadabra"):
    history = History(Forest(engine, seed=1))
    first = history.apply(history.root, Create("s", text))
    return history.apply(first, Insert("s", 4, "x") if edit is None else edit)


def words(svg):
    """Its title and its description."""
    return " | ".join(part.text or "" for part in ElementTree.fromstring(svg)[:2])


def image_in(html):
    return b64decode(re.search(r'<img src="data:image/svg\+xml;base64,(.*?)"', html)[1]).decode()


class Output(HTMLParser):
    """The tags that a player puts on the notebook's own page."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text = {}, ""
        self.feed(html)
        self.frames = re.findall(r"<svg.*?</svg>", self.tags["iframe"]["srcdoc"], re.DOTALL)

    def handle_starttag(self, tag, attributes):
        assert "id" not in dict(attributes)
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.text += data


def test_a_version_and_its_string_show_new_and_shared_nodes():
    version = edited()
    for svg in (version._repr_svg_(), version.strings["s"]._repr_svg_()):
        assert "1 fresh, 2 copied, 2 rotated, 7 shared with v1" in words(svg)
        assert all(f'class="node {role}' in svg for role in ("fresh", "rotated", "shared"))
    assert "No version made this string" in words(version.strings["s"].delete(0, 1)._repr_svg_())


def test_pictures_are_also_images_which_an_untrusted_notebook_keeps():
    version = edited(Insert("s", 0, "\ud800"), text=AWKWARD)
    for subject in (version, version.history, version.trace()[1]):
        assert image_in(subject._repr_html_()) == subject._repr_svg_()


def test_a_string_names_the_version_that_made_it_and_is_shown_alone():
    split = edited(Split("s", 4, "t"))
    later = split.history.apply(split, Create("u", "new"))
    assert "made by v2" in words(svg := later.strings["s"]._repr_svg_())
    assert len(re.findall(r'class="node ', svg)) == 4
    assert "Not shown: 2 other strings" in words(later._repr_svg_())


@pytest.mark.parametrize("engine", ENGINES)
def test_versions_without_text_display(engine):
    for edit, message in ((Drop("s"), "No string."), (Delete("s", 0, 11), "v2"), ([], "v2")):
        version = edited(edit, engine)
        assert message in words(version._repr_svg_())
        assert len(Output(version.trace()._repr_html_()).frames) == len(version.trace())
    assert "No string." in words(version.history.root._repr_svg_())


def test_what_cannot_be_drawn_keeps_its_repr():
    version = edited()
    steps = version.trace()
    assert edited(engine="array")._repr_svg_() is None
    assert version.history.root.trace()._repr_html_() is None
    assert Step("start")._repr_svg_() is None
    mixed = steps[:]
    mixed.append("mine")
    assert mixed._repr_html_() is None
    assert repr(mixed).endswith("'mine']")
    amend(version.history, Insert("s", 4, "xy"))  # as typing on in the window does
    assert steps._repr_html_() is steps._repr_svg_() is None


def test_a_trace_is_still_a_list():
    steps = edited().trace()
    plain = list(steps)
    assert isinstance(steps, list)
    assert isinstance(steps[1:3], list)
    assert steps == plain == copy.copy(steps) == steps[:2] + steps[2:]
    assert (steps[-1], steps[::-2], len(steps)) == (plain[-1], plain[::-2], len(plain))
    assert pickle.loads(pickle.dumps(steps[:1]))[0].kind == "start"
    assert steps.pop().kind == "done"
    assert len(Output(steps._repr_html_()).frames) == len(plain) - 1


def test_steps_are_freed_without_the_collector():
    gc.disable()
    try:
        step = weakref.ref(edited(engine="grammar").trace()[2])
        assert step() is None
    finally:
        gc.enable()


def test_plain_text_is_short():
    version = edited()
    steps = version.trace()
    assert repr(version) == "<Version 2>"
    assert pretty(version) == "<Version 2: insert “x” at 4, from v1, 5 new nodes>"
    assert pretty(steps) == repr(steps)
    assert re.fullmatch(rf"<{len(steps)} steps: .*2 rotate.*>", repr(steps))
    assert len(repr(steps)) < 100
    assert all(len(repr(step)) < 70 for step in steps)
    assert repr(version.parent.trace()[1]) == "<Step build at 'a' (size 11), 11 made>"


def test_a_player_keeps_to_its_frame_and_lies_over_a_picture():
    steps = edited(Insert("s", 4, '$"</iframe>$'), text=AWKWARD).trace()[:6]
    output = Output(html := steps._repr_html_())
    assert output.tags.keys() == {"div", "img", "iframe"}
    assert output.tags["iframe"]["sandbox"] == "allow-scripts"
    assert "$" not in html
    assert list(map(words, output.frames)) == [words(step._repr_svg_()) for step in steps]
    assert words(image_in(html)) in map(words, output.frames)
    assert "One of 6 steps." in words(steps._repr_svg_())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("expand", [False, True])
def test_each_step_gets_its_own_frame(engine, expand):
    group = [Insert("s", 3, "xyz"), Create("t", "hello"), Create("u", "help"), Delete("t", 1, 3)]
    for version in [edited(group, engine), *random_history(engine, 3, 20, 8).versions]:
        steps = version.trace(expand=expand)
        for step, (film, at, note) in zip(steps, _stills(steps), strict=True):
            shown = film.steps[at]
            if step.node and not (expand and step.kind == "fresh" and note):
                assert shown.node.fingerprint == step.node.fingerprint
            assert shown.kind == step.kind or (note and len(film.series) > 1)


def test_a_long_trace_says_what_is_left_out():
    steps = edited([Insert("s", 0, "x")] * 100).trace()
    output = Output(steps._repr_html_())
    assert len(output.frames) == MOST_PLAYED
    assert f"the first {MOST_PLAYED} of {len(steps):,} steps" in output.text
    assert "edit 100 of 100" in words(steps[-2]._repr_svg_())


def test_a_huge_version_has_a_small_picture():
    long = edited(Repeat("s", 10**10))
    version = long.history.apply(long, Insert("s", 10**10, "x"))
    assert len(version._repr_svg_()) < 100_000


def test_the_lecture_runs_in_a_kernel(tmp_path, monkeypatch):
    lecture = nbformat.read(ROOT / "docs/lecture.ipynb", 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in lecture.cells)
    lecture.cells.append(nbformat.v4.new_code_cell("import sys; 'PySide6' in sys.modules"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    NotebookClient(lecture, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in lecture.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.output_type == "error"]
    *results, has_qt = (output.data for output in outputs if "data" in output)
    assert has_qt == {"text/plain": "False"}
    assert [each["text/plain"] for each in results if "image/svg+xml" not in each] == [
        "(4, 5000000000)"
    ]
    assert sum("<iframe" in each.get("text/html", "") for each in results) == 2
    assert all(len(each["text/plain"]) < 200 for each in results)
