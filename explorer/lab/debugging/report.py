"""What was found in a user's balancing code, with the failing edit as steps."""

from dataclasses import dataclass, field
from pathlib import Path

from explorer.scene.steps.film import Chapter
from explorer.scene.structure.pointer_picture import PointerPicture
from explorer.scene.structure.tree_row import TreeRow

FAULTS = {  # the first that applies is the one reported
    "timeout": "It never ends",
    "exception": "It stops with an error",
    "text": "The text is wrong",
    "balance": "The balance is broken",
    "cycle": "The pointers form a cycle",
    "persistence": "An old version has changed",
    "field": "A stored field is stale",
    "cost": "It makes too many nodes",  # only in the report on a check
    "unrecognised": "No tree was found",
}
BALANCING_CHECKS = (
    "left-left", "left-right", "right-right", "right-left", "tie", "join", "join-cost",
)  # fmt: skip
TREE_CHECKS = ("text", "balance", "field", "persistence", "cost")


def check_of(fault: str) -> str:
    """The check of a whole tree that it fails. An operation that gives no tree fails "text"."""
    return fault if fault in TREE_CHECKS else "text"


def is_log(path: Path) -> bool:
    return path.suffix.lower() == ".jsonl"


@dataclass(frozen=True)
class DebugStep:
    """One step of the failing edit."""

    sentence: str
    picture: TreeRow | PointerPicture
    line: int | None = None
    stack: tuple[str, ...] = ()
    variables: tuple[tuple[str, str], ...] = ()  # each with its value in words
    printed: str = ""  # by the code so far
    wrong: bool = False
    others: tuple[int, ...] = ()  # the lines that led to `line`, or that made the bad node
    file: str = ""  # that `line` is in, if not the report's own


@dataclass
class Report:
    path: Path
    source: str
    engine: str
    fault: str | None = None
    message: str = ""
    line: int | None = None
    text: str | None = None  # the string before the failing edit; None if the file does not load
    hint: str = ""
    shapes: list[tuple[str, str]] = field(default_factory=list)  # of the faulty call, in brackets
    moments: list[DebugStep] = field(default_factory=list)
    chapters: list[Chapter] = field(default_factory=list)
    roles: list[str] = field(default_factory=list)  # for each moment, its sign on the timeline
    fault_step: int = 0  # the moment of the fault
    calls: list[tuple[str, str, int]] = field(default_factory=list)  # that led to an exception
    file: str = ""  # that `line` is in, if not `path`
    sources: dict[str, str] = field(default_factory=dict)  # of the user's other files
    driven: str = ""  # the calls that were used
    remarks: list[str] = field(default_factory=list)  # what was guessed, and what was noticed
    checks: dict[str, bool] = field(default_factory=dict)
    fails: list[str] = field(default_factory=list)  # the checks that fail by this very fault
    others: list["Report"] = field(default_factory=list)  # the faults of the other checks
    functions: list[str] = field(default_factory=list)  # that were found, by our names for them
    missing: list[str] = field(default_factory=list)  # the required ones that were not
    is_refused: bool = False  # whether the file was of no use, so that there is only a message
    own_tree: bool = False  # whether it is about a whole tree, or a log of one
    is_sequence: bool = False
    was_searched: bool = False  # or else the operations were given
    operations: str | None = None  # on keys, the shortest sequence that fails
    cards: list["OperationCard"] = field(default_factory=list)  # each leads to the next
    adapter: Path | None = None  # to fill in, where no tree was found

    def largest_picture(self, index: int) -> TreeRow | PointerPicture:
        """The largest picture in a moment's chapter, whose scale the others take if they can."""
        chapter = next(each for each in self.chapters if index < each.stop)
        pictures = (moment.picture for moment in self.moments[chapter.start : chapter.stop])
        return max(pictures, key=lambda each: each.size)

    @property
    def heading(self) -> str:
        if self.missing:
            return "A required function is missing"
        if self.fault is None:
            return "Every operation passes" if self.own_tree else "Every edit passes"
        return "The file does not load" if self.is_unloadable else FAULTS[self.fault]

    @property
    def tally(self) -> str:
        """The checks in one sentence, or nothing if there are none."""
        failed = [name for name, held in self.checks.items() if not held]
        total = len(self.checks)
        passed = f"Checks passed: {total - len(failed)} of {total}" if total else ""
        return f"{passed}; failed: {', '.join(failed)}." if failed else passed and f"{passed}."

    @property
    def is_log(self) -> bool:
        return is_log(self.path)

    @property
    def is_unloadable(self) -> bool:
        return self.fault not in (None, "unrecognised") and self.text is None

    def source_of(self, file: str) -> str:
        return self.sources.get(file, self.source)


@dataclass
class OperationCard:
    """One operation on a user's own tree, as a version."""

    operations: str  # all that lead to it, as they are typed; empty in a log
    title: str
    contents: str
    steps: Report  # with its own verdict
