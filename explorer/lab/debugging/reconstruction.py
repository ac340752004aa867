"""Turning the worker's messages about a failing edit into steps, with its nodes rebuilt here."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from explorer.core import NodeView
from explorer.core.interface import GuestForest, spell
from explorer.lab.debugging import diagnosis, source_file
from explorer.lab.debugging.blame import BlamedLine, FailedCall, blame
from explorer.lab.debugging.call_tree import Value, call_tree
from explorer.lab.debugging.channel import Message
from explorer.lab.debugging.convention import convention_of
from explorer.lab.debugging.diagnosis import in_words, quoted
from explorer.lab.debugging.fault_words import error_in_words, result_in_words
from explorer.lab.debugging.line_steps import LineSteps
from explorer.lab.debugging.line_words import LineWords
from explorer.lab.debugging.pitfalls import pitfalls
from explorer.lab.debugging.report import FAULTS, DebugStep, Report
from explorer.scene.steps.film import Chapter
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.structure.tree_row import CaptionedTree, TreeRow, places_in
from explorer.scene.words import count

_MOST_EXHIBITS = 5
_YOURS, _RETURNED, _CORRECT = "your result", "returned", "correct result"  # not "right", a side
_ARGUMENTS = {"rebalance": ["given"], "join": ["given left", "pivot", "given right"]}
_FAULT_VERBS = {
    "timeout": "never ends",
    "exception": "fails",
    "text": "gives a wrong text",
    "balance": "breaks the balance",
    "cost": "makes too many nodes",
}


def reconstruct(report: Report, messages: list[Message]) -> Report:
    """Give every message from the start, since later ones refer to the nodes of earlier ones."""
    builder = _ReportBuilder(report)
    for message in messages:
        builder.read_ahead(message)
    for message in messages:
        builder.handle(message)
    builder.conclude()
    return report


class _ReportBuilder:
    def __init__(self, report: Report) -> None:
        self.report, self.bench = report, GuestForest(report.engine)
        self.nodes: list[NodeView | None] = [None]
        self.states: dict[NodeView | None, Message] = {}  # the state just after each was made
        self.names = SymbolNames(None)
        self.words, self.convention = (
            LineWords(self.nodes, self.names),
            convention_of(report.source),
        )
        self.trials: dict[int, tuple[Value, str | None]] = {}  # by the test that was reversed
        self.caller = "The engine"
        self._reset()

    def _reset(self) -> None:
        self.report.moments, self.report.chapters, self.report.roles = [], [], []
        self.report.calls = []
        self.faults: list[tuple[str, str, int | None, int]] = []  # kind, words, line and moment
        self.findings: dict[int, tuple[str, list[tuple[str, str]]]] = {}  # hint and shapes
        self.edit = self.function = self.printed = ""
        self.given: list[NodeView | None] = []
        self.expected: NodeView | None = None
        self.old: frozenset[NodeView] = frozenset()
        self.met: set[NodeView] = set()  # the new nodes of the steps so far
        self.last: Message = {}  # the latest state of the user's variables
        self.causes: dict[int, str] = {}  # for the moment of a fault, what led to it
        self.lines = LineSteps()
        self.events: list[Message] = []  # of the engine's latest call
        # The moment and the state of a line, by the line and a test's number or a tree it gave.
        self.places: dict[tuple[int, int | Value], tuple[int, Message]] = {}

    def read_ahead(self, message: Message) -> None:
        """Take its nodes and its trial. The trials come after the steps that they explain."""
        for left, char, right in message.get("nodes", ()):
            self.nodes.append(self.bench.assemble(self.nodes[left], char, self.nodes[right]))
            if "variables" in message:
                self.states[self.nodes[-1]] = message
        if message["kind"] == "trial":
            self.trials[message["number"]] = self._value(message["value"]), message["fault"]

    def handle(self, message: Message) -> None:
        self.printed = (self.printed + message.get("printed", ""))[-2000:]
        self.events += message.get("events", ())
        if self.function and (step := self.lines.after(message)):
            self._step(*step)
        if message["kind"] == "loaded":
            self._reset()
        elif handler := getattr(self, f"_{message['kind']}", None):
            handler(message)

    def conclude(self) -> None:
        report = self.report
        kind, words, report.line, report.fault_step = min(
            self.faults, key=lambda fault: list(FAULTS).index(fault[0])
        )
        report.fault = kind
        start = f"{self.edit} {_FAULT_VERBS[kind]}" if self.edit else "The file does not load"
        report.message = f"{start}: {words}."
        if cause := self.causes.get(report.fault_step):
            report.message += f" {cause}"
        if self.faults[0][3] < report.fault_step:
            report.message += f" Before that, {self.faults[0][1]}."
        if self.edit:
            report.message = " ".join([report.message, *pitfalls(report.source)])
            report.remarks.append(str(self.convention))
        report.hint, report.shapes = self.findings.get(report.fault_step, ("", []))
        ends = [chapter.start for chapter in report.chapters[1:]] + [len(report.moments)]
        chapters = zip(report.chapters, ends, strict=False)
        report.chapters = [chapter._replace(stop=end) for chapter, end in chapters]

    def _value(self, value: int | str) -> Value:
        return value if isinstance(value, str) else self.nodes[value]

    def _trees(self, values: Iterable[int | str]) -> list[NodeView | None]:
        return [None if isinstance(value, str) else self.nodes[value] for value in values]

    def _case(self, message: Message) -> None:
        self._reset()
        self.before, self.after = self._trees(message["strings"]), self._trees(message["expected"])
        self.edit = diagnosis.edit_in_words(message["edit"], self.before, message["numbers"])
        string = self.before[0]
        self.report.text = spell(string, 0, string.size if string else 0)
        self.old = _nodes_in(self.before)
        second = "second string" if message["edit"] == "concatenate" else "to put in"
        self._chapter("edit")
        self._add(
            f"{self.edit}. The engine does the edit, and calls your code to keep the balance.",
            map(CaptionedTree, self.before, ("before", second)),
        )

    def _check(self, message: Message) -> None:
        """A check calls one function, outside any edit."""
        self.caller = "The check"

    def _called(self, message: Message) -> None:
        self.function, self.given = message["function"], self._trees(message["arguments"])
        self.expected, self.last = self._trees([message["expected"]])[0], {}
        self.old, self.events, self.places = _nodes_in(self.given), [], {}
        self._chapter(self.function)
        trees = " and ".join(map(quoted, self.given[::2]))
        if self.function == "join":
            deed, what = "Joining", f"to join {trees}"
        else:
            deed, what = "Rebalancing", f"on {trees}, whose top is out of balance"
        if not self.edit:
            self.edit, self.report.text = f"{deed} {trees}", ""
        self._add(f"{self.caller} calls your {self.function} {what}.", self._given_exhibits())

    def _step(self, state: Message, events: list[Message], ending: str) -> None:
        trees, line = self._given_exhibits(), state["line"]
        results = [each["result"] for each in events if each["event"] in ("leave", "make")]
        if "value" in state:
            results = [state["value"]]
            ending = f"it returns {self.words.name(self._value(state['value']))}"
        trees += [CaptionedTree(tree, _RETURNED) for tree in self._trees(results[-1:])]
        place = len(self.report.moments), state
        for event in events:
            if event["event"] == "test":
                self.places[event["line"], event["number"]] = place
            elif event["event"] in ("leave", "make"):
                self.places[event["line"], self._value(event["result"])] = place
        if "value" in state:
            self.places[line, self._value(state["value"])] = place
        self._add(self.words.sentence(line, events, ending), trees, state)

    def _blame(self, message: Message, fault: str, bad: NodeView | None) -> BlamedLine | None:
        """The step of the line that is blamed is marked."""
        top, tests = call_tree(self.events, self.nodes) if message.get("complete") else (None, [])
        if top is None:
            return None
        failed = FailedCall(
            top, tests, self.trials, self.expected, self.bench, self.words.name, self.report.source
        )
        if (found := blame(failed, fault, bad)) is None:
            return None
        moments = self.report.moments
        self.causes[len(moments)] = str(found)
        if found.words and (place := self.places.get((found.line, found.subject))):
            at = place[0]
            sentence = f"{moments[at].sentence} This line leads to the fault."
            moments[at], self.report.roles[at] = replace(moments[at], sentence=sentence), "fault"
        return found

    def _returned(self, message: Message) -> None:
        value, fault = self._value(message["value"]), message["fault"]
        theirs = value if isinstance(value, NodeView) else None
        lossy = fault == "text" and not isinstance(value, str)
        missing = diagnosis.lost(theirs, self.expected) if lossy else []
        lines = ((self.nodes[number], at) for number, at in message["made"])
        makers = {node: at for node, at in lines if node and node not in self.old and at}
        words, line, bad = result_in_words(
            message, self.function, value, self.expected, makers, bool(missing), self.convention.way
        )
        trees = [
            *self._given_exhibits(),
            CaptionedTree(theirs, _YOURS, bad),
            CaptionedTree(self.expected, _CORRECT, lost=missing),
        ]
        sentence = f"Your {words}."
        if message["skipped"]:
            sentence += f" {count(message['skipped'], 'step')} before it are not shown."
        cause, shown_at = self._blame(message, fault, bad) if fault else None, line
        if cause:
            line, sentence = cause.line, f"{sentence} {cause._replace(case='')}".rstrip()
        if fault:
            self._fault(fault, words, line, bool(missing), [("yours", value)])
        state, made_at = self.last, self.states.get(bad) if bad and bad not in self.old else None
        if cause and (place := self.places.get((cause.line, cause.subject))):
            if place[1]["stack"] != state.get("stack"):
                sentence += f" The variables are those of {place[1]['stack'][-1]}, after that line."
            state = place[1]
        elif made_at and fault == "text" and made_at["stack"] != state.get("stack"):
            state = made_at
            sentence += f" The variables are those of {made_at['stack'][-1]}, just after that line."
        if bad and bad.char is None:
            sentence += f" That rule is {self.names(bad)} here."
        made = [at for number, at in message["made"] if made_at and self.nodes[number] == bad]
        made += [shown_at] if cause and shown_at else []
        state = {**state, "line": line, "callers": [*state.get("callers", ()), *made]}
        self._add(sentence, trees, state, bool(fault))

    def _costly(self, message: Message) -> None:
        """It follows the join's result, and takes the place of any other fault of that."""
        report, (left, right) = self.report, map(diagnosis.height, self.given[::2])
        words = (
            f"join makes {message['made']:,} new nodes, and for trees of the heights "
            f"{left} and {right} at most {message['allowed']} are allowed"
        )
        last, self.faults, self.causes = report.moments.pop(), [], {}
        self._fault("cost", words, None, False, [])
        report.moments.append(replace(last, sentence=f"Your {words}.", wrong=True))
        report.roles[-1] = "fault"

    def _raised(self, message: Message) -> None:
        words = error_in_words(message, self.function)
        # The line that raised it stays the one that is lit, since the message is about that line.
        if self.function and (cause := self._blame(message, "exception", None)):
            message = {**message, "callers": [*message["callers"], cause.line]}
        if all(fault[0] not in ("timeout", "exception") for fault in self.faults):
            self._keep_calls(message.get("calls", []))
        self._stopped("exception", words, message)

    def _keep_calls(self, calls: list[tuple[str, str, int]]) -> None:
        sources = self.report.sources
        for file in {file for _, file, _ in calls if file}:
            with suppress(OSError, ValueError):
                sources[file] = source_file.read(Path(file))
        self.report.calls = [(name, file, at) for name, file, at in calls if file in ("", *sources)]

    def _stuck(self, message: Message) -> None:
        self._stopped("timeout", f"the loop at line {message['line']} goes on and on", message)

    def _cut(self, message: Message) -> None:
        """Sent by the supervisor, not the worker: the process hung, or ended by itself."""
        where = f"line {message['line']}" if message["line"] else "the code"
        state = {**self.last, "line": message["line"] or None}
        if message["hung"] and all(fault[0] != "timeout" for fault in self.faults):
            self._stopped("timeout", f"{where} is still running after {message['hung']} s", state)
        elif not message["hung"]:
            self._stopped("exception", f"{where} ends the Python process", state)

    def _not_reproducible(self, message: Message) -> None:
        words = "but not when it is run again, so the code depends on chance or on earlier calls"
        self.faults.append((message["fault"], words, None, 0))

    def _end(self, message: Message) -> None:
        if results := self._trees(message["results"]):
            self.old = _nodes_in(self.before)
            self._chapter("end")
            parts = ["tree"] if len(results) == 1 else ["left part", "right part"]
            trees = [
                CaptionedTree(root, f"{whose} {part}")
                for whose, roots in (("your", results), ("correct", self.after))
                for root, part in zip(roots, parts, strict=True)
            ]
            self._add("The whole edit with your code, beside the same edit with ours.", trees)

    def _stopped(self, kind: str, words: str, state: Message) -> None:
        if not self.report.chapters:
            self._chapter("loading")
        self._fault(kind, words, state["line"], False, [])
        trees = [*self._given_exhibits(), CaptionedTree(self.expected, _CORRECT)]
        cause = self.causes.get(len(self.report.moments), "")
        self._add(f"{words[0].upper()}{words[1:]}. {cause}".rstrip(), trees, state, True)

    def _fault(
        self, kind: str, words: str, line: int | None, missing: bool, trees: list[tuple[str, Value]]
    ) -> None:
        here = len(self.report.moments)
        self.faults.append((kind, words, line, here))
        if self.function:
            given = zip(_ARGUMENTS[self.function], self.given, strict=True)
            shapes = [
                (name, diagnosis.brackets(tree))
                for name, tree in (*given, *trees, ("correct", self.expected))
                if isinstance(tree, NodeView) and tree.size <= 40
            ]
            hint = diagnosis.hint_for(kind, self.function, self.given, missing)
            self.findings[here] = hint, shapes

    def _given_exhibits(self) -> list[CaptionedTree]:
        return list(map(CaptionedTree, self.given, _ARGUMENTS.get(self.function, ())))

    def _chapter(self, title: str) -> None:
        self.report.chapters.append(Chapter(title, len(self.report.moments), 0))

    def _add(
        self,
        sentence: str,
        trees: Iterable[CaptionedTree],
        state: dict[str, Any] | None = None,
        wrong: bool = False,
    ) -> None:
        """Every tree that only a variable holds is drawn too."""
        if state:
            self.last = state
        state = state or {}
        variables = [(name, self._value(value)) for name, value in state.get("variables", ())]
        held = [(name, node) for name, node in variables if isinstance(node, NodeView)]
        shown = [tree for tree in trees if tree.root]
        place = len(shown) - (bool(shown) and shown[-1].caption == _CORRECT)
        seen = _nodes_in(tree.root for tree in shown[:place])
        results = [k for k, each in enumerate(shown) if each.caption in (_YOURS, _RETURNED)]
        gap = min([*results, place])
        for _, node in sorted(held, key=lambda pair: -pair[1].height):
            if node not in seen and len(shown) < _MOST_EXHIBITS:
                shown.insert(gap, CaptionedTree(node, "made by you"))
                gap, place, seen = gap + 1, place + 1, seen | _nodes_in([node])
        report, new, way = self.report, frozenset(seen - self.old), self.convention.way
        made = "copied" if state and new - self.met else "shared"
        report.roles.append("fault" if wrong else made)
        self.met |= new
        report.moments.append(
            DebugStep(
                sentence,
                TreeRow(shown, held, place, self.old, self.names, way),
                state.get("line"),
                tuple(state.get("stack", ())),
                tuple((name, in_words(value, way)) for name, value in variables),
                self.printed,
                wrong,
                tuple(state.get("callers", ())),
            )
        )


def _nodes_in(roots: Iterable[NodeView | None]) -> frozenset[NodeView]:
    return frozenset(node for root in roots if root for node in places_in(root))
