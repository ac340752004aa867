"""Lesson files, as docs/teaching.md defines them. They are data: nothing in one is ever run."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path
from typing import Any

from explorer.core import Forest, History
from explorer.formats.errors import ReadError, quoted
from explorer.formats.memory_limit import DEFAULT_ENGINE
from explorer.formats.text_encodings import decode
from explorer.lab.teaching.lesson_actions import (
    DRAWABLE_ENGINES,
    KEYS,
    TEXT_KEYS,
    Action,
    Stage,
    one_of,
    perform,
)
from explorer.lab.teaching.lesson_goals import Goal
from explorer.lab.written_files import check_size, head_of, with_plain_ends

FORMAT = 1
PANELS = ("versions", "structure", "legend", "text", "node", "steps", "timeline", "query")
BUTTONS = {  # a file's word for a button, to the key of its command
    **{key: key for key in ("insert", "delete", "replace", "move", "split", "concatenate")},
    **{key: key for key in ("lce", "equal", "verify", "explain", "play", "factors", "rules")},
    **{engine: f"engine {engine}" for engine in DRAWABLE_ENGINES},
    "dag": "dag",
    "version": "mode VERSION",
    "parent": "mode BESIDE",
    "shared": "mode SHARED",
    "forward": "step on",
    "overview": "page overview",
    "predict": "predict",
}
BAR = {  # likewise, for the bar under the selection
    **{word: f"{word} here" for word in ("insert", "split")},
    **{word: f"{word} range" for word in ("delete", "move", "extract", "repeat")},
    "lce": "lce",
    "recombine": "recombine",
}
NUMBERED = ("version", "node", "text", "cell", "gap")
MENUS = ("file", "edit", "query", "steps", "history", "go", "view", "examples")
_NAMED = {"panel": PANELS, "button": tuple(BUTTONS), "bar": tuple(BAR), "menu": MENUS}
_ADVICE = "choose a lesson's .toml file"
_KINDS = {str: "text in quotes", int: "a whole number"}


@dataclass(frozen=True)
class Pointer:
    """Something in the window that a step points at."""

    kind: str  # "panel", "button", "bar", "menu", or one of NUMBERED
    target: str


@dataclass(frozen=True)
class LessonStep:
    """What a step sets up and says, its task, and what it says once the task is done."""

    say: str
    setup: tuple[Action, ...]
    point: tuple[Pointer, ...]
    task: Action | None
    then: str
    then_point: tuple[Pointer, ...]


@dataclass(frozen=True)
class Lesson:
    title: str
    engine: str
    modulus: int
    base: int
    steps: tuple[LessonStep, ...]
    remark: str = ""  # on how its file was read

    def stage(self, index: int, done: bool = False) -> Stage:
        """A step's start or end, made afresh, so that no stray edit shifts a version's number."""
        stage = self.empty()
        for number, step in enumerate(self.steps[: index + 1]):
            for action in step.setup:
                stage = perform(stage, action)
            if step.task and (done or number < index):
                stage = perform(stage, step.task)
        return stage

    def goal(self, index: int) -> Goal | None:
        task = self.steps[index].task
        return Goal(task, self.stage(index), self.stage(index, True)) if task else None

    def empty(self) -> Stage:
        return Stage(History(Forest(self.engine, modulus=self.modulus, base=self.base)).root)


def built_in() -> dict[str, str]:
    """The titles of the lessons that ship, by file name, in order."""
    files = resources.files("explorer.resources").joinpath("lessons").iterdir()
    lessons = (file for file in files if file.name.endswith(".toml"))
    return {
        file.name: tomllib.loads(file.read_text("utf-8"))["title"]
        for file in sorted(lessons, key=lambda file: int(file.name.partition("-")[0]))
    }


def read_built_in(name: str) -> Lesson:
    file = resources.files("explorer.resources").joinpath("lessons").joinpath(name)
    return parse(file.read_bytes(), Path(name))


def read(path: Path) -> Lesson:
    return parse(head_of(path, "lesson", _ADVICE), path)


def parse(data: bytes, path: Path) -> Lesson:
    """Every step is also played on the engine, so that mistakes show when the file is opened."""
    check_size(data, path, "lesson", _ADVICE)
    try:
        text, guess = decode(data, path, "lesson", None)
    except ReadError as error:  # its advice is about options that a lesson does not have
        cause = f"{error.cause.partition(';')[0]}; save the lesson as plain UTF-8 text"
        raise ReadError(path, "lesson", cause, place=error.place) from None
    text = with_plain_ends(text)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _not_toml(path, text, error) from None
    parser = _LessonParser(path)
    lesson = parser.lesson(table)
    parser.check_by_running(lesson)
    if guess is None:
        return lesson
    advice = "if its words look wrong, save it as UTF-8"
    return replace(
        lesson, remark=f"Guessed the encoding {guess.encoding} for this lesson; {advice}."
    )


def _not_toml(path: Path, text: str, error: Exception) -> ReadError:
    found = re.fullmatch(r"(.*) \(at (line (\d+), column \d+|end of document)\)", str(error), re.S)
    cause, place = (found[1], found[2]) if found else ("it is nested or long beyond reason", "")
    line = text.split("\n")[int(found[3]) - 1] if found and found[3] else ""
    advice = "correct it there"
    if re.search("=\\s*[“”‘’„]", line):
        advice = 'put text in straight quotes (")'
    elif odd := re.search("[\xa0\u200b\ufeff\u3000]", line):
        advice = f"remove the invisible character U+{ord(odd[0]):04X}"
    elif line.lstrip().startswith("```"):
        advice = "remove the lines of backticks around the lesson"
    elif "\\" in line:
        advice = "write a backslash twice, or put the text in single quotes"
    cause = f"it is not valid TOML ({cause[:1].lower()}{cause[1:100]}); {advice}"
    return ReadError(path, "lesson", cause, place=place)


class _LessonParser:
    """Checks a lesson file as it reads it, and names the place of each mistake."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except ReadError:
            raise
        except (ValueError, IndexError) as error:
            raise ReadError(self.path, "lesson", str(error), place=place) from None

    def lesson(self, table: dict[str, Any]) -> Lesson:
        with self.at("before the first step"):
            if "format" not in table:
                raise ValueError(f"'format' is missing; a lesson starts with: format = {FORMAT}")
            if (number := _value(table, "format", int)) != FORMAT:
                raise ValueError(
                    f"it has format {number}, and this program reads format {FORMAT}; "
                    "correct the number, or update the program"
                )
            _check_keys(table, ("format", "title", "step"), ("engine", "modulus", "base"))
            title = " ".join(_prose(table, "title").split())
            engine = _value(table, "engine", str, DEFAULT_ENGINE)
            one_of("engine", engine, DRAWABLE_ENGINES)
            modulus, base = _value(table, "modulus", int), _value(table, "base", int)
            forest = Forest(engine, 0, modulus=modulus, base=base)
            if not isinstance(table["step"], list) or not table["step"]:
                raise ValueError("start each step with the line [[step]], in double brackets")
        steps = (self.step(f"step {k}", step) for k, step in enumerate(table["step"], 1))
        return Lesson(title, engine, forest.modulus, forest.base, tuple(steps))

    def step(self, place: str, table: Any) -> LessonStep:
        with self.at(place):
            if not isinstance(table, dict):
                raise ValueError("start each step with the line [[step]]")
            _check_keys(table, ("say",), ("setup", "point", "task", "then", "then_point"))
            if "task" not in table and table.keys() & {"then", "then_point"}:
                raise ValueError("'then' and 'then_point' follow a task; add one, or remove them")
            setup = enumerate(_several(table, "setup"), 1)
            return LessonStep(
                _prose(table, "say"),
                tuple(self.action(f"{place}, setup {k}", action) for k, action in setup),
                tuple(map(_pointer, _several(table, "point"))),
                self.action(f"{place}, task", table["task"]) if "task" in table else None,
                _prose(table, "then") if "then" in table else "",
                tuple(map(_pointer, _several(table, "then_point"))),
            )

    def action(self, place: str, table: Any) -> Action:
        with self.at(place):
            if not isinstance(table, dict) or "do" not in table:
                raise ValueError("an action is one table with 'do', such as { do = \"verify\" }")
            do = _known("action", _value(table, "do", str), tuple(KEYS))
            needed, optional = (keys.split() for keys in KEYS[do])
            _check_keys(table, ("do", *needed), optional)
            keys = (key for key in table if key != "do")
            return Action(do, {k: _value(table, k, str if k in TEXT_KEYS else int) for k in keys})

    def check_by_running(self, lesson: Lesson) -> None:
        stage = lesson.empty()
        for number, step in enumerate(lesson.steps, 1):
            for k, action in enumerate(step.setup, 1):
                with self.at(f"step {number}, setup {k}"):
                    stage = perform(stage, action)
            with self.at(f"step {number}, point"):
                _check_pointers(step.point, stage)
            if step.task:
                with self.at(f"step {number}, task"):
                    before, stage = stage, perform(stage, step.task)
                    # A simulation adds to the history that `before` shows, and is never a no-op.
                    goal = Goal(step.task, before, stage)
                    if step.task.do != "simulate" and goal.reached(before):
                        raise ValueError("it is already done when the step starts; ask for more")
            with self.at(f"step {number}, then_point"):
                _check_pointers(step.then_point, stage)


def _known(what: str, word: str, choices: Sequence[str]) -> str:
    if word in choices:
        return word
    near = difflib.get_close_matches(word[:40].strip().lower(), choices, 1)
    advice = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(choices)}"
    raise ValueError(f"there is no {what} {quoted(word)} here; {advice}")


def _check_keys(table: dict[str, Any], needed: Sequence[str], optional: Sequence[str]) -> None:
    for key in table:
        _known("key", key, (*needed, *optional))
    if missing := [key for key in needed if key not in table]:
        raise ValueError(f"{missing[0]!r} is missing; add it")


def _value(table: dict[str, Any], key: str, kind: type, default: Any = None) -> Any:
    if key not in table:
        return default
    value = table[key]
    if type(value) is not kind:
        raise ValueError(f"{key!r} must be {_KINDS[kind]}, not {quoted(value)}")
    if isinstance(value, int) and not 0 <= value < 2**63:
        raise ValueError(f"{key!r} must be from 0 to 2^63 - 1")
    return value


def _several(table: dict[str, Any], key: str) -> list[Any]:
    value = table.get(key, [])
    return value if isinstance(value, list) else [value]


def _prose(table: dict[str, Any], key: str) -> str:
    """Lines are joined, since the panel wraps them itself; an empty line starts a paragraph."""
    paragraphs = re.split(r"\n\s*\n", _value(table, key, str).strip())
    if paragraphs == [""]:
        raise ValueError(f"{key!r} is empty; write some text")
    return "\n\n".join(re.sub(r"[ \t]*\n[ \t]*", " ", part.strip()) for part in paragraphs)


def _pointer(value: object) -> Pointer:
    if not isinstance(value, str) or len(words := value.split()) != 2:
        raise ValueError(f'a pointer is two words, such as "panel text", not {quoted(value)}')
    kind, target = _known("pointer", words[0], (*_NAMED, *NUMBERED)), words[1]
    if kind in _NAMED:
        return Pointer(kind, _known(kind, target, _NAMED[kind]))
    if not re.fullmatch("[0-9]{1,18}", target):
        raise ValueError(f'{quoted(value)} needs a number, such as "{kind} 2"')
    return Pointer(kind, target)


def _check_pointers(pointers: Sequence[Pointer], stage: Stage) -> None:
    for pointer in pointers:
        if pointer.kind == "version":
            stage.history.versions[int(pointer.target)]
        elif pointer.kind in ("node", "cell"):
            stage.node_at(int(pointer.target))
        elif pointer.kind in ("text", "gap"):
            stage.string.split(int(pointer.target))
