"""Exercise sheets, made from a seed. Every answer is read from the engine's own nodes."""

import hashlib
import secrets
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import TypeVar

from explorer.core import Create, Delete, Edit, Forest, History, Insert, NodeView, Version
from explorer.core.interface import ROTATION_CASES, balance, cover
from explorer.formats.addresses import Address
from explorer.lab.teaching.lesson_actions import Stage
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.timeline.by_hand import Attempt
from explorer.scene.timeline.prediction import Question
from explorer.scene.words import Numbering, count

T = TypeVar("T")
TITLES = {
    "copied": "Path copying",
    "rotation": "Rotation",
    "cover": "Range",
    "lce": "LCE",
    "by hand": "Rotating by hand",
}


@dataclass(frozen=True)
class Answer:
    """A student's answer or the solution, with the fields that its kind of exercise uses."""

    nodes: frozenset[str] = frozenset()  # by their characters, which are distinct
    case: str = ""
    number: int | None = None


@dataclass(frozen=True)
class Exercise:
    kind: str
    question: str
    version: Version  # its string `s` is the one to draw
    solution: Answer
    model: Stage  # shows the solution in the stepper
    reason: str  # why that is the solution
    span: tuple[int, int] = (0, 0)  # the range that the question names
    ends: tuple[int, ...] = ()  # the positions of A and B


@dataclass(frozen=True)
class Grade:
    """The verdict on an answer, with the nodes that it missed and those it has too many."""

    right: bool
    missed: frozenset[str]
    extra: frozenset[str]
    words: str
    reason: str


class _StableRandom:
    """Built on SHA-256, since the results of `random` may change between Python versions."""

    def __init__(self, seed: str) -> None:
        self._state = seed.encode("utf-8", "surrogatepass")

    def below(self, limit: int) -> int:
        self._state = hashlib.sha256(self._state).digest()
        return int.from_bytes(self._state, "big") % limit

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.below(len(choices))]


def plain_seed(seed: str) -> str:
    """A seed copied from a blackboard is the same whatever its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", seed).casefold().split())


def random_seed() -> str:
    """Four digits, which are easy to read out."""
    return str(1000 + secrets.randbelow(9000))


def sheet(seed: str) -> list[Exercise]:
    """Two of each kind. Each question draws from its own stream, so a new kind changes no other."""
    seed = plain_seed(seed)
    makers = {"copied": _copied, "rotation": _rotation, "cover": _cover, "lce": _lce}
    picked = [
        make(_StableRandom(f"{seed}\n{kind} {hard:d}"), hard)
        for hard in (False, True)
        for kind, make in makers.items()
    ]
    # One takes a single rotation and one a double, in either order.
    rng = _StableRandom(f"{seed}\nby hand")
    cases = [rng.pick(("left-left", "right-right")), rng.pick(("left-right", "right-left"))]
    return [*picked, _by_hand(rng, False, cases.pop(rng.below(2))), _by_hand(rng, True, cases[0])]


def unbalanced_tree(exercise: Exercise) -> Question:
    """The tree that a question of the kind "by hand" gives to rotate, before any rotation."""
    model = exercise.model
    assert model.step is not None
    return Question(EditFilm(model.version, Numbering()), model.step)


def mark_rotations(exercise: Exercise, attempt: Attempt) -> Grade:
    """Right is the engine's shape, at no more than the engine's cost."""
    right, words = False, f"After {attempt.cost()}, the tree is not balanced."
    if attempt.markings:
        shape, cost = attempt.markings
        right = shape.right and cost.right
        words = "Right." if right else f"{shape.words} {cost.words}"
    return Grade(right, frozenset(), frozenset(), words, exercise.reason)


def mark(exercise: Exercise, answer: Answer) -> Grade:
    solution, remarks = exercise.solution, []
    missed, extra = solution.nodes - answer.nodes, answer.nodes - solution.nodes
    if answer.case != solution.case:
        instead = f", not {answer.case}" if answer.case else ""
        remarks.append(f"The case is {solution.case}{instead}.")
    if missed:
        remarks.append(f"Missed: {', '.join(sorted(missed))}.")
    if extra:
        remarks.append(f"Extra: {', '.join(sorted(extra))}.")
    if solution.number is not None and answer.number != solution.number:
        gap = (answer.number or 0) - solution.number
        how = "extra" if gap > 0 else "missed"
        remarks.append(f"The LCE is {solution.number}: {count(abs(gap), 'character')} {how}.")
    return Grade(not remarks, missed, extra, " ".join(remarks) or "Right.", exercise.reason)


def _nodes(node: NodeView | None) -> Iterator[NodeView]:
    """In the order of the text."""
    if node is not None:
        yield from _nodes(node.left)
        yield node
        yield from _nodes(node.right)


def _first_version(edit: Edit | list[Edit]) -> Version:
    history = History(Forest("avl", base=1_000_003))
    return history.apply(history.root, edit, label="the question")


def _tree(rng: _StableRandom, size: int) -> Version:
    """The first letters of the alphabet in order, inserted at random for an uneven shape."""
    waiting, edits, text = list(ascii_lowercase[:size]), [], ""
    while waiting:
        letter = waiting.pop(rng.below(len(waiting)))
        text = "".join(sorted(text + letter))
        edits.append(Insert("s", text.index(letter), letter))
    return _first_version([Create("s", ""), *edits])


def _edited(rng: _StableRandom, delete: bool, cases: Sequence[str]) -> tuple[Version, Version, str]:
    """A tree, and an edit at a leaf that rebalances once, in one of `cases`, or else not at all."""
    while True:
        before = _tree(rng, 11 + rng.below(5))
        string = before.strings["s"]
        edit: Insert | Delete
        if delete:
            at = rng.pick([k for k, node in enumerate(_nodes(string.root)) if node.size == 1])
            edit, words = Delete("s", at, at + 1), f"The leaf {string[at]} is deleted."
        else:
            at = 1 + rng.below(len(string) - 1)
            edit = Insert("s", at, "x")
            words = f"An x is inserted at position {at}, between {string[at - 1]} and {string[at]}."
        after = before.history.apply(before, edit)
        found = [step.case for step in after.trace() if step.kind == "imbalance"]
        if (len(found) == 1 and found[0] in cases) if cases else not found:
            return before, after, words


def _copied(rng: _StableRandom, hard: bool) -> Exercise:
    before, after, words = _edited(rng, hard, ("left-left", "right-right") if hard else ())
    copies = frozenset(n.char or "" for n in after.new_nodes() if after.role(n) != "fresh")
    question = f"{words} Pick every node that the edit copies"
    question += ", on its path or in a rotation. The leaf itself is not copied." if hard else "."
    steps = after.trace()
    path = [step.node.char or "" for step in steps if step.kind in ("descend", "cut") and step.node]
    reason = (
        f"The way down passes {_listed(path)}. Each gets another child, and no node may change, "
        "so each is copied."
    )
    if others := sorted(copies - set(path)):
        reason += f" A rotation then gives {_listed(others)} other children too."
    reason += " All the rest is shared."
    return Exercise("copied", question, before, Answer(copies), Stage(after, "s", step=0), reason)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _heights(node: NodeView) -> str:
    left, right = (child.height if child else -1 for child in (node.left, node.right))
    return f"{left} on the left and {right} on the right".replace("-", "−")


def _rotation(rng: _StableRandom, hard: bool) -> Exercise:
    # Either question may have any case, so that its place on the sheet tells nothing.
    case = rng.pick(ROTATION_CASES)
    before, after, words = _edited(rng, hard, (case,))
    model, pivot, _, reason = _imbalance(after, case)
    question = (
        f"{words} Pick the pivot, the lowest node whose balance reaches 2 or −2, and name the "
        "case by the way from it to its tallest grandchild. In a tie, keep to the same side."
    )
    solution = Answer(frozenset(pivot.char or ""), case)
    return Exercise("rotation", question, before, solution, model, reason)


def _by_hand(rng: _StableRandom, delete: bool, case: str) -> Exercise:
    before, after, words = _edited(rng, delete, (case,))
    model, pivot, child, reason = _imbalance(after, case)
    question = (
        f"{words} This is the tree just after that, before any rotation. Rebalance its lowest node "
        "that is out of balance, with the fewest rotations. "
        "As soon as it is balanced, that is your answer."
    )
    tall, inner = case.split("-")
    rising = child if tall == inner else child.left if inner == "left" else child.right
    assert rising is not None
    first = "" if tall == inner else f"{child.char}, and then above "
    reason += f" That is the {case} case: rotate {rising.char} above {first}{pivot.char}."
    solution = Answer(frozenset(rising.char or ""), case)
    return Exercise("by hand", question, before, solution, model, reason)


def _imbalance(after: Version, case: str) -> tuple[Stage, NodeView, NodeView, str]:
    """The step of an edit's one imbalance, its pivot, the taller child, and why it is that case."""
    steps = after.trace()
    index = next(k for k, step in enumerate(steps) if step.kind == "imbalance")
    pivot = steps[index].node
    assert pivot is not None
    tall, inner = case.split("-")
    child = pivot.left if tall == "left" else pivot.right
    assert child is not None
    tie = "" if balance(child) else ", a tie"
    reason = (
        f"After the edit {pivot.char} has heights {_heights(pivot)} (an empty side has −1), "
        f"so go {tall}. "
        f"There {child.char} has {_heights(child)}{tie}, so go {inner}."
    )
    return Stage(after, "s", step=index), pivot, child, reason


def _cover(rng: _StableRandom, hard: bool) -> Exercise:
    while True:
        version = _tree(rng, (17 if hard else 12) + rng.below(4))
        string = version.strings["s"]
        start, stop = sorted(1 + rng.below(len(string) - 1) for _ in range(2))
        parts = list(cover(string.root, start, stop))
        if (5 if hard else 3) <= len(parts) <= stop - start - 2:
            break
    question = (
        f"Pick the fewest nodes that cover {string[start]} to {string[stop - 1]}, the range "
        f"{start}..{stop}. A node stands for its whole subtree if that lies inside the range, "
        "and otherwise for its own character."
    )
    # Against a copy that shares no node, an equality query has to read the whole cover.
    both = version.history.apply(version, Create("copy", str(string)))
    asked = Address(version.id, "s", start), Address(both.id, "copy", start), stop - start
    model = Stage(version, "s", span=(start, stop), asked=asked, explaining=True, step=1)

    inside = [node.char or "" for node, _, whole in parts if whole]
    lone = [node.char or "" for node, _, whole in parts if not whole]
    solution = Answer(frozenset(inside + lone))
    reason = f"The largest subtrees inside the range are those of {_listed(inside)}."
    if lone:
        reason += f" Each of the others ({_listed(lone)}) is inside, but its subtree sticks out."
    return Exercise("cover", question, version, solution, model, reason, (start, stop))


def _lce(rng: _StableRandom, hard: bool) -> Exercise:
    length, wanted = (24, 5 + rng.below(7)) if hard else (18, 2 + rng.below(5))
    while True:
        letters = [rng.pick("ab" if hard else "acgt") for _ in range(length)]
        i, j = sorted(rng.below(length - wanted) for _ in range(2))
        for k in range(wanted):
            letters[j + k] = letters[i + k]
        version = _first_version(Create("s", "".join(letters)))
        string = version.strings["s"]
        if j > i + 1 and (common := string.lce(i, string, j, exact=True)) == wanted:
            break
    question = f"Give the LCE of A, at position {i}, and B, at position {j}."
    asked = Address(version.id, "s", i), Address(version.id, "s", j), None
    model = Stage(version, "s", asked=asked, explaining=True, step=0)
    text = str(string)
    reason = f"Both go on with {text[i : i + common]}, and then "
    if j + common < length:
        reason += f"A has {text[i + common]} where B has {text[j + common]}."
    else:
        reason += "B's text ends."
    return Exercise("lce", question, version, Answer(number=common), model, reason, ends=(i, j))
