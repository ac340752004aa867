"""Figures go through the real Graphviz, TeX and browser, where those are installed."""

import html
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from specimens import AWKWARD, awkward, figures_of, slides_of

from explorer.core import Forest
from explorer.lab import examples
from explorer.scene.export.dot import dot
from explorer.scene.export.figure import Figure, Look, structure_figure
from explorer.scene.export.tikz import latex, tikz
from explorer.scene.export.web_page import web_page
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Network, Room, Text
from explorer.scene.structure.request import StructureRequest

SVG = "{http://www.w3.org/2000/svg}"


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"no {names[0]} here")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, timeout=120, **options)


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_graphviz_draws_every_label_as_it_is(engine):
    for figure in figures_of(awkward(engine)):
        done = run(program("dot"), "-Tsvg", input=dot(figure).encode())
        assert done.returncode == 0, done.stderr
        drawn = {
            group.findtext(f"{SVG}title"): group.findtext(f"{SVG}text", "").replace("\xa0", " ")
            for group in ElementTree.fromstring(done.stdout).iter(f"{SVG}g")
        }
        labels = [label for label, _, _ in figure.network.vertices]
        assert [drawn[f"n{k}"] for k in range(len(labels))] == labels
        assert figure.title in drawn.values()


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex", "xelatex"])
def test_tex_sets_one_page_and_misses_no_character(engine, tmp_path):
    command = [program(engine), "-interaction=nonstopmode", "-halt-on-error", "figure.tex"]
    if not run(program("kpsewhich"), "tikz.sty").stdout:
        pytest.skip("this TeX has no TikZ")
    version = awkward("grammar")
    version.label = AWKWARD + "".join(map(chr, range(32, 127)))[:60]
    version.parent.label = "".join(map(chr, range(91, 127))) + "ßæøçñ–—→⇥⍽␣←⋯×−★✓›ℓ²≤≥≠λ"
    *_, graph, step = figures_of(version)
    (tmp_path / "graph.tikz").write_text(tikz(graph))
    unseen = r"\setbox0\hbox{\input{graph.tikz}}\end{document}"
    (tmp_path / "figure.tex").write_text(latex(step).replace(r"\end{document}", unseen))
    done = run(*command, cwd=tmp_path)
    assert done.returncode == 0, done.stdout[-2000:]
    log = (tmp_path / "figure.log").read_text(errors="replace")
    assert "(1 page" in log
    assert "Missing character" not in log


def test_tex_can_measure_a_very_deep_tree(tmp_path):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "deep.tex"]
    if not run(program("kpsewhich"), "tikz.sty").stdout:
        pytest.skip("this TeX has no TikZ")
    figure = structure_figure(
        StructureRequest(examples.splay_path(Forest("splay"), 400), "s", room=Room(2e4, 2e4)),
        Look(),
    )
    assert figure.width > 4000
    figure.marks = [*figure.marks[::40], figure.marks[-1]]  # TeX's time goes by their number
    (tmp_path / "deep.tex").write_text(latex(figure))
    assert b"(1 page" in run(*command, cwd=tmp_path).stdout


def test_tex_prints_typewriter_text_as_it_is_and_in_its_columns(tmp_path):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "mono.tex"]
    if not run(program("kpsewhich"), "tikz.sty").stdout:
        pytest.skip("this TeX has no TikZ")
    lines = ["“a”–‘b’—\\{|}_ end", "↑↖↗′₂◌⇥…←x↵␣∅ end", "thirteen_char end"]
    marks = [Text(9, 20 + 30 * k, t, "#000000", 20, 0, mono=True) for k, t in enumerate(lines)]
    source = latex(Figure(300, 100, marks, LIGHT, "", [], Network()))
    assert "feavlchar" not in source
    (tmp_path / "mono.tex").write_text(source)
    assert run(*command, cwd=tmp_path).returncode == 0
    page = run(program("pdftotext"), "-bbox", "mono.pdf", "-", cwd=tmp_path).stdout.decode()
    words = re.findall(r'xMin="([0-9.]+)".*>(.+)</word>', page)
    assert lines[0].split()[0] in "".join(word for _, word in words)
    ends = [float(x) for x, word in words if word == "end"]
    assert ends == pytest.approx([0.75 * (9 + 14 * 0.602 * 20)] * 3, abs=1)


CLICKS = """<script>
const seen = [], note = () => seen.push([...document.querySelectorAll("figure")]
  .flatMap((figure, k) => figure.offsetHeight ? [k] : []));
note();
for (const id of ["back", "next", "next", "back", "last", "next", "first"]) {
  document.getElementById(id).click();
  note();
}
document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
note();
for (const key of ["PageDown", " ", "ArrowDown", "PageUp", "Backspace", "ArrowUp"]) {
  document.dispatchEvent(new KeyboardEvent("keydown", {key}));
  note();
}
const box = selector => document.querySelector(selector).getBoundingClientRect();
const picture = box(".shown svg"), bar = box("nav");
seen.push([picture.width - innerWidth, picture.height + bar.height - innerHeight].map(Math.round));
document.getElementById("play").click();
setTimeout(() => { note(); document.title = JSON.stringify([seen, document.title]); }, 2000);
</script></body>"""


def test_the_buttons_work_in_a_browser(tmp_path):
    browser = program("chromium", "chromium-browser", "google-chrome")
    slides, page = slides_of(awkward("avl")), tmp_path / "steps.html"
    page.write_text(web_page(slides.title, slides, LIGHT).replace("</body>", CLICKS), "utf-8")
    done = run(
        browser,
        "--headless",
        "--no-sandbox",  # it cannot start one as root, and the page is our own
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
        "--virtual-time-budget=3000",
        "--dump-dom",
        page.as_uri(),
    )
    seen, title = json.loads(html.unescape(re.search("<title>(.*?)</", done.stdout.decode())[1]))
    last = len(slides) - 1
    assert seen[:9] == [[0], [0], [1], [2], [1], [last], [last], [0], [1]]
    assert seen[9:15] == [[2], [3], [4], [3], [2], [1]]  # a remote's keys
    assert seen[15:] == [[0, 0], [3]]  # the window is filled, and the steps play
    assert title == slides.title
