"""A report as an HTML page for the code's author. It has no script and needs no other file."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from pathlib import Path

from explorer.lab.debugging.page_privacy import PagePrivacy
from explorer.lab.debugging.report import Report
from explorer.lab.debugging.report_film import ReportPicture, lines_around
from explorer.scene.export.figure import Figure, translated
from explorer.scene.export.svg import svg
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Network, Room, Text, safe_width
from explorer.scene.tree.signs import draw_legend
from explorer.scene.words import shorten, visible

PAGE_START = "<!DOCTYPE html>\n<!-- A report by FeAVL Explorer -->\n"
"""It tells a page that may be replaced from any other file."""

_ROOM, _LEGEND_HEIGHT = Room(860, 440), 26
_NEIGHBOURS, _MOST_CALLS, _LONGEST_TEXT = 4, 8, 2000
_BORROWED = "This happens in a file that your code imports, which is not shown here."
_CHECKS = {
    "left-left": "rebalance, when the left side is too tall and leans left",
    "left-right": "rebalance, when the left side is too tall and leans right",
    "right-right": "rebalance, when the right side is too tall and leans right",
    "right-left": "rebalance, when the right side is too tall and leans left",
    "tie": "rebalance, when the side that is too tall leans neither way",
    "join": "join gives a balanced tree with the right text",
    "join-cost": "join makes few new nodes, and shares the rest",
    "text": "The tree holds the right keys or characters, in order",
    "balance": "The heights of every node's sides differ by at most 1",
    "field": "Stored heights, sizes, balances and parents are up to date",
    "cycle": "No node points to one of its ancestors",
    "persistence": "Old versions stay as they were",
    "cost": "An edit copies only a path",
}
_STYLE = f"""
body {{ max-width: 860px; margin: 24px auto; padding: 0 16px; overflow-wrap: anywhere;
  font: 15px/1.45 system-ui, sans-serif; color: {LIGHT.text}; background: {LIGHT.card} }}
h1 {{ font-size: 1.5em; margin: 0 }}
h2, h3 {{ font-size: 1.2em; margin: 1.3em 0 .4em; break-after: avoid }}
h3 {{ font-size: 1em }}
h2.fault {{ padding-top: .5em; border-top: 2px solid {LIGHT.error} }}
p, ul {{ margin: .5em 0 }}
.file, .remarks, .source th {{ color: {LIGHT.muted} }}
.passed {{ color: {LIGHT.agreed} }}
.failed {{ color: {LIGHT.error} }}
code, .source {{ font: .9em/1.5 'DejaVu Sans Mono', Menlo, Consolas, monospace }}
code, .source td {{ white-space: pre-wrap }}
table {{ border-collapse: collapse; break-inside: avoid }}
th, td {{ padding: 0 1em 0 0; text-align: left; vertical-align: top }}
th {{ white-space: nowrap }}
.source {{ width: 100%; border: 1px solid {LIGHT.border} }}
.source th {{ width: 1%; padding: 0 1ch; font-weight: normal; text-align: right }}
.source td {{ padding-left: var(--hang); text-indent: calc(-1 * var(--hang)) }}
.blamed {{ background: {LIGHT.error_wash}; font-weight: bold; print-color-adjust: exact }}
figure {{ margin: 0 0 1em; padding-top: .5em; border-top: 1px solid {LIGHT.border};
  break-inside: avoid }}
svg {{ display: block; margin-top: .3em }}
@page {{ margin: 16mm }}
@media print {{ body {{ margin: 0; padding: 0; font-size: 10pt }} svg {{ zoom: .78 }} }}
"""


def student_page(report: Report, name: str, privacy: PagePrivacy) -> str:
    """`name` is what the page calls the file."""
    return PAGE_START + "\n".join(_StudentPage(report, privacy).lines(name)) + "\n"


class _StudentPage:
    def __init__(self, report: Report, privacy: PagePrivacy) -> None:
        self.report, self.privacy = report, privacy
        self.steps = report.cards[-1].steps if report.cards else report
        files = {report.file, *(step.file for step in self.steps.moments)}
        self.borrowed = {file for file in files if not privacy.is_own(file)}

    def lines(self, name: str) -> Iterator[str]:
        report = self.report
        heading = "The file could not be checked" if report.is_refused else report.heading
        passes = not report.fault and all(report.checks.values())
        heading += "" if passes or report.fault else ", but a check fails"
        look, sign = ("passed", "✓") if passes else ("failed", "✗")
        yield '<html lang="en"><head><meta charset="utf-8">'
        yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
        yield f"<title>{_text(name)}: {_text(heading)}</title>"
        yield f"<style>{_STYLE}</style></head><body>"
        yield f'<p class="file">{_text(name)}</p>'
        yield f'<h1 class="{look}">{sign} {_text(heading)}</h1>'
        yield f"<p>{self._verdict()}</p>"
        has_steps = report.fault and self.steps.moments and not report.is_unloadable
        faults = [report, *report.others] if has_steps else report.others
        yield from self._checks(faults)
        if report.fault and not has_steps:
            yield from self._blamed_line()
        for number, fault in enumerate(faults, 1):
            title = f"Fault {number}" if faults[1:] else "The fault"
            yield from _StudentPage(fault, self.privacy).section(title, fault is not report)
        if report.remarks and not self.borrowed:
            remarks = " ".join(map(self._prose, report.remarks))
            yield f'<h2>Remarks</h2>\n<p class="remarks">{remarks}</p>'
        yield "</body></html>"

    def _prose(self, words: str) -> str:
        """What a message has between backticks is code."""
        words = shorten(self.privacy.without_folders(words), _LONGEST_TEXT)
        return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(words))

    def _verdict(self) -> str:
        report = self.report
        quotes_others = report.file in self.borrowed or any(
            f" of {Path(file).name}" in report.message for file in self.borrowed
        )
        return self._prose(_BORROWED if quotes_others else report.message)

    def _checks(self, faults: list[Report]) -> Iterator[str]:
        numbers = {name: k for k, fault in enumerate(faults, 1) for name in fault.fails}
        if checks := self.report.checks:
            yield f"<h2>Checks: {sum(checks.values())} of {len(checks)} passed</h2>\n<table>"
            for name, held in checks.items():
                look, sign = ("passed", "✓") if held else ("failed", "✗")
                where = f"see fault {numbers[name]}" if faults[1:] and name in numbers else ""
                yield (
                    f'<tr><th class="{look}">{sign} {look}</th><th>{_text(name)}</th>'
                    f"<td>{_text(_CHECKS.get(name, ''))}</td><td>{where}</td></tr>"
                )
            yield "</table>"
        report = self.report
        unseen = [name for name, held in checks.items() if not held and name not in numbers]
        if unseen and not report.missing and (report.was_searched or not report.own_tree):
            yield (
                f"<p>There is no picture for {_text(', '.join(unseen))}: the failing case passed "
                "when it was run alone. The code may depend on chance, or on earlier calls.</p>"
            )

    def section(self, title: str, with_verdict: bool) -> Iterator[str]:
        report = self.report
        checks = "checks" if report.fails[1:] else "check"
        fails = f", found by the {checks} {', '.join(report.fails)}" if report.fails else ""
        yield f'<h2 class="fault">{title}{_text(fails)}</h2>'
        if with_verdict:
            yield f"<p>{self._verdict()}</p>"
        if report.fails[1:]:
            alike = "by the same operations" if report.own_tree else "in the same way at one line"
            yield f"<p>These checks fail {alike}, so one example stands for them all.</p>"
        yield from self._operations()
        yield from self._blamed_line()
        yield from self._pictures()
        if report.hint:
            yield f"<h3>A hint</h3>\n<p>{self._prose(report.hint)}</p>"

    def _operations(self) -> Iterator[str]:
        """For our two functions there is one edit, and the verdict begins with it."""
        report = self.report
        if not report.cards:
            return
        *earlier, last = (self._prose(card.title) for card in report.cards)
        if report.is_log:
            yield "<h3>The last operations of the log</h3>"
        elif report.was_searched:
            yield "<h3>The fewest operations that were found to fail</h3>"
        else:
            yield "<h3>The operations that were run</h3>"
        typed = report.cards[-1].operations
        unlisted = ["…"] if len(typed.split()) > len(report.cards) else []
        failing = f'<b class="failed">{last}, which fails</b>'
        yield f"<p>{'; '.join([*unlisted, *earlier, failing])}.</p>"
        if typed:
            command = f'feavl debug {_quoted(report.path.name)} --ops "{typed}" --show'
            yield f"<p>To step through them: <code>{_text(command)}</code></p>"

    def _blamed_line(self) -> Iterator[str]:
        report = self.report
        lines = lines_around(report.source_of(report.file), report.line, _NEIGHBOURS)
        if not lines or report.file in self.borrowed:
            return
        name = Path(report.file or report.path).name
        yield f'<h3>Line {report.line} of {_text(name)}</h3>\n<table class="source">'
        for number, line in lines.items():
            look, sign = (' class="blamed"', "▶ ") if number == report.line else ("", "")
            hang = min(len(line) - len(line.lstrip()) + 6, 40)
            yield (
                f"<tr{look}><th>{sign}{number}</th>"
                f'<td style="--hang: {hang}ch">{_text(line)}</td></tr>'
            )
        yield "</table>"
        calls = [
            f"{_text(function)} (line {line})"
            for function, file, line in report.calls
            if self.privacy.is_own(file)
        ]
        if len(calls) > _MOST_CALLS:
            calls[_MOST_CALLS // 2 : -_MOST_CALLS // 2] = ["…"]
        if len(calls) > 1:
            yield f"<p>It was reached through {' › '.join(calls)}.</p>"

    def _pictures(self) -> Iterator[str]:
        steps = self.steps
        title = "failing operation" if steps.own_tree else "failing call"
        if not steps.own_tree and steps.chapters[0].title == "edit":
            title = "smallest edit that was found to fail"
        yield f"<h3>The {title}</h3>"
        for index, stage in _stages(steps).items():
            yield self._figure(index, stage)

    def _figure(self, index: int, stage: str) -> str:
        step = self.steps.moments[index]
        trees, sentence = step.picture, step.sentence.removeprefix("Before: the")
        sentence = sentence if sentence == step.sentence else f"The{sentence}"
        if step.file in self.borrowed:
            trees, sentence = replace(trees, variables=()), _BORROWED
        room, legend = ReportPicture(trees, _ROOM).needed(), trees.legend()
        legend_width = sum(safe_width(str(entry), 12) + 38 for entry in legend)
        room = room._replace(width=min(_ROOM.width, max(room.width, legend_width)))
        marks = [
            *draw_legend(legend, room.width, _LEGEND_HEIGHT / 2, 1, LIGHT, safe_width),
            *translated(ReportPicture(trees, room).marks(LIGHT), 0, _LEGEND_HEIGHT),
        ]
        hide = self.privacy.without_folders
        marks = [m._replace(text=hide(m.text)) if isinstance(m, Text) else m for m in marks]
        size = math.ceil(room.width), math.ceil(room.height + _LEGEND_HEIGHT)
        picture = svg(Figure(*size, marks, LIGHT, stage, [], Network()))
        look = ' class="failed"' if self.steps.roles[index] == "fault" else ""
        caption = f"<figcaption><b{look}>{stage}.</b> {self._prose(sentence)}</figcaption>"
        return f"<figure>{caption}\n{picture}</figure>"


def _stages(steps: Report) -> dict[int, str]:
    """The first step, the last, and between them the line that is blamed and its result."""
    last, fault = len(steps.moments) - 1, steps.fault_step
    during = {fault}
    if not steps.own_tree:
        call = next(chapter for chapter in steps.chapters if fault < chapter.stop)
        blamed = (k for k in range(call.start, fault) if steps.roles[k] == "fault")
        during.add(next(blamed, call.start))
    elif fault == last:
        changes = [k for k in range(last) if steps.roles[k] == "changed"]
        during.add(max(changes, default=last - 1))
    stages = {0: "Before"} | {k: "During" for k in sorted(during) if 0 < k < last}
    return stages | {last: "Where it stops" if steps.fault in ("exception", "timeout") else "After"}


def _text(words: str) -> str:
    return escape(visible(words))


def _quoted(name: str) -> str:
    """A student may paste the command, so a name that a shell would act on is left to them."""
    if re.fullmatch(r"\w[\w. -]*", name):
        return f'"{name}"' if " " in name else name
    return "FILE"
