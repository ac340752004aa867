"""Steps as one HTML page that needs no other file. Without scripts, or in print, it lists them."""

from collections.abc import Iterable
from html import escape

from explorer.scene.export.figure import SIGNATURE, Figure
from explorer.scene.export.svg import svg
from explorer.scene.palette import Palette
from explorer.scene.words import visible

_STYLE = """
body { margin: 0; background: var(--window); color: var(--text);
  font: 15px system-ui, sans-serif; text-align: center }
nav:not([hidden]) { display: flex; flex-wrap: wrap; gap: 4px; padding: 4px; align-items: center;
  justify-content: center; background: var(--window) }
button { font: inherit; color: inherit; min-width: 4.5em; padding: 4px 10px; cursor: pointer;
  background: var(--card); border: 1px solid var(--border); border-radius: 6px }
button[aria-disabled=true] { opacity: .45; cursor: default }
output { min-width: 5em }
figure { margin: 8px 0; break-inside: avoid }
#announcement { position: absolute; top: 0; left: -999em; width: 40em }
@media screen {
  .stepping { position: fixed; inset: 0; display: flex; flex-direction: column }
  .stepping figure { flex: 1; min-height: 0; margin: 0; background: var(--card) }
  .stepping figure:not(.shown) { display: none }
  .stepping svg { display: block; width: 100%; height: 100% !important }
  .stepping nav { order: 1 }
  :fullscreen nav { position: absolute; inset: auto 0 0; opacity: 0 }
  :fullscreen nav:hover, :fullscreen nav:has(:focus-visible) { opacity: 1 }
  .blank { background: black }
  .blank > * { visibility: hidden }
}
@media print { nav { display: none !important } }
"""
_SCRIPT = """
const steps = [...document.querySelectorAll("figure")], last = steps.length - 1;
const part = id => document.getElementById(id);
let at = 0, timer = 0;
function show(step, playing) {
  at = Math.max(0, Math.min(last, step));
  clearTimeout(timer);
  document.body.classList.remove("blank");
  timer = playing && at < last ? setTimeout(() => show(at + 1, true), 1400) : 0;
  steps.forEach((figure, k) => figure.classList.toggle("shown", k === at));
  part("slider").value = at;
  part("count").textContent = `${at + 1} / ${last + 1}`;
  part("announcement").textContent = steps[at].querySelector("desc").textContent;
  part("play").textContent = timer ? "Pause" : "Play";
  for (const id of ["first", "back"]) part(id).setAttribute("aria-disabled", at === 0);
  for (const id of ["next", "last"]) part(id).setAttribute("aria-disabled", at === last);
}
const moves = {
  first: () => show(0), back: () => show(at - 1), next: () => show(at + 1), last: () => show(last),
  play: () => timer ? show(at) : show(at < last ? at + 1 : 0, true),
  full: () => document.fullscreenElement ? document.exitFullscreen() : present(),
};
function present() {
  if (document.fullscreenEnabled) document.documentElement.requestFullscreen();
}
function blank() {
  const dark = document.body.classList.contains("blank");
  show(at);
  document.body.classList.toggle("blank", !dark);
}
// After a click, the space bar goes on to the next step and does not press that button again.
for (const id in moves) part(id).onclick = event => {
  if (event.detail) part(id).blur();
  moves[id]();
};
part("full").hidden = !document.fullscreenEnabled;
part("slider").max = last;
part("slider").oninput = event => show(Number(event.target.value));
// Presenters' remotes send Page Up and Page Down or the arrows, F5 to begin, and "b" or ".".
const keys = {
  Home: moves.first, End: moves.last, f: moves.full, F: moves.full, b: blank, B: blank, ".": blank,
  ArrowLeft: moves.back, ArrowUp: moves.back, PageUp: moves.back, Backspace: moves.back,
  ArrowRight: moves.next, ArrowDown: moves.next, PageDown: moves.next,
};
if (window === window.top) keys.F5 = present;
document.onkeydown = event => {
  const space = event.key === " " && event.target.tagName !== "BUTTON";
  const move = space ? moves[event.shiftKey ? "back" : "next"] : keys[event.key];
  if (move && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    move();
  }
};
document.body.className = "stepping";
document.querySelector("nav").hidden = false;
for (const control of document.querySelectorAll("nav > :not(#full)")) control.hidden = !last;
show(0);
"""
_CONTROLS = """<nav hidden aria-label="Steps">
<button id="first" title="Home">First</button><button id="back" title="←">Back</button>
<button id="play">Play</button>
<button id="next" title="→">Next</button><button id="last" title="End">Last</button>
<input id="slider" type="range" min="0" aria-label="Step"><output id="count"></output>
<button id="full" title="F">Full screen</button>
</nav>"""


def web_page(title: str, figures: Iterable[Figure], palette: Palette) -> str:
    colours = "".join(
        f"--{n}: {getattr(palette, n)}; " for n in ("window", "card", "text", "border")
    )
    scheme = "dark" if palette.dark else "light"
    lines = [
        f"<!DOCTYPE html>\n<!-- {SIGNATURE} -->",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(visible(title))}</title>",
        f"<style>:root {{ {colours}color-scheme: {scheme} }}{_STYLE}</style></head><body>",
        _CONTROLS,
        *(f"<figure>{svg(figure)}</figure>" for figure in figures),
        f'<p id="announcement" aria-live="polite"></p>\n<script>{_SCRIPT}</script></body></html>\n',
    ]
    return "\n".join(lines)
