"""Looking for the shortest sequence of operations that breaks a user's tree."""

import random
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from string import ascii_letters

from explorer.lab.debugging.own_trees.driver import TreeHandle
from explorer.lab.debugging.own_trees.judge import OperationOutcome, TreeJudge
from explorer.lab.debugging.own_trees.operations import (
    Contents,
    Operation,
    contents_after,
    renumbered,
    written,
)

MOST_KEYS = 12
_LENGTH = 150
_TO_SHRINK = 12_000  # operations
History = list[Operation]


@dataclass
class Coverage:
    """What a tree that passes has been through."""

    operations: int = 0
    shapes: int = 0
    keys: int = 0  # the most in a tree whose every operation was tried
    histories: int = 0
    most_new: int = 0  # nodes made by one insertion or deletion, in a persistent tree
    costly: str = ""  # an operation that made too many for the height
    costly_history: str = ""  # that ends with it, as it is typed


class TreeSearch:
    """`beginning` is told each history before its last operation runs, in case that never ends.

    Its limits are counts and not times, so that a busy machine gives the verdict of an idle one.
    """

    goes_on = False  # whether it leaves a failing operation out, and does not stop there
    # How many operations on shapes, and how many histories. A sequence's operations cost more.
    limits_for_keys, limits_for_text = (10_000, 15), (2500, 6)

    def __init__(
        self, judge: TreeJudge, beginning: Callable[[Sequence[Operation]], object]
    ) -> None:
        self.judge, self.calls, self.beginning = judge, judge.driver.calls, beginning
        self.coverage = Coverage()
        limits = self.limits_for_text if judge.text else self.limits_for_keys
        self._on_shapes, self._histories = limits
        self._replayed = 0  # operations, by `failing_start`

    def failure(self) -> History | None:
        """Stale fields that seemed harmless are the fault after all, if later ones do harm."""
        found, judge = self._among_shapes() or self._among_histories(), self.judge
        if found and judge.first_stale and judge.last_fault in ("balance", "field"):
            judge.is_strict = True
            return min(found, judge.first_stale, key=len)
        return found

    def attempt(
        self, start: Callable[[], TreeHandle], history: History, before: Contents
    ) -> OperationOutcome | None:
        """The last operation, on the tree that `start` gives. None if it fails."""
        self.beginning(history)
        try:
            outcome = self.judge.run(start(), history, before)
        except BaseException:
            outcome = None
        return outcome if self.accepts(history, outcome) else None

    def accepts(self, history: History, outcome: OperationOutcome | None) -> bool:
        """Whether the search goes on from it. There is no outcome if the operation raised."""
        return outcome is not None and not outcome.finding

    def _among_shapes(self) -> History | None:
        """Breadth first, so the first failure is a shortest one."""
        queue: deque[History] = deque([[]])
        seen: set[object] = {()}
        coverage = self.coverage
        end = coverage.operations + self._on_shapes
        while queue and coverage.operations < end:
            history = queue.popleft()
            contents = contents_after(history)
            coverage.shapes, coverage.keys = coverage.shapes + 1, max(coverage.keys, len(contents))
            for longer in self._extensions(history, contents):
                before = contents_after(longer[:-1]) if longer[:-1] != history else contents
                outcome = self.attempt(partial(self.judge.replayed, longer[:-1]), longer, before)
                coverage.operations += 1
                if not outcome:
                    if self.goes_on:
                        continue
                    return longer
                rows = outcome.rows.values()
                shape = tuple(
                    (row.left is None, row.right is None, _length(row.label)) for row in rows
                )
                if shape not in seen and len(longer[-1].result(before)) <= MOST_KEYS:
                    seen.add(shape)
                    queue.append(longer)
        return None

    def _extensions(self, history: History, contents: Contents) -> Iterator[History]:
        if not self.judge.text:
            doubled = [each._replace(number=2 * each.number) for each in history]
            keys = [key for key in contents if isinstance(key, int)]
            for key in (*keys[::-1], 0):
                yield renumbered([*doubled, Operation("insert", 2 * key + 1)])
            if "delete" in self.calls:
                yield from ([*history, Operation("delete", key)] for key in keys)
            return
        unused = "".join(char for char in ascii_letters if char not in contents)
        gaps = range(len(contents) + 1)
        steps = [Operation("insert_at", at, unused[0]) for at in gaps]
        steps += [Operation("delete_at", at) for at in gaps[:-1]]
        steps += [Operation("left", at) for at in gaps if contents]
        steps += [
            Operation(kind, 0, unused[:n]) for kind in ("append", "prepend") for n in (1, 2, 4, 8)
        ]
        yield from ([*history, step] for step in steps if step.needs in self.calls)

    def _among_histories(self) -> History | None:
        for seed in range(self._histories):
            rng, history, contents = random.Random(seed), History(), Contents()
            start: Callable[[], TreeHandle] = self.judge.driver.empty
            for done in range(_LENGTH):
                step = self._random_step(rng, contents, (0.85, 0.6, 0.5)[seed % 3], done)
                if outcome := self.attempt(start, [*history, step], contents):
                    history.append(step)
                    self._count(history, outcome)
                    start, contents = partial(replace, outcome.handle), step.result(contents)
                elif self.goes_on:  # it may have spoilt the tree that it was given
                    start = partial(self.judge.replayed, history)
                else:
                    return [*history, step]
            self.coverage.histories += 1
        return None

    def _random_step(
        self, rng: random.Random, contents: Contents, growth: float, done: int
    ) -> Operation:
        grows = not contents or done < 30 or rng.random() < growth
        if not self.judge.text:
            if grows or "delete" not in self.calls:
                return Operation(
                    "insert", rng.choice([k for k in range(1, 400) if k not in contents])
                )
            return Operation(
                "delete", rng.choice([key for key in contents if isinstance(key, int)])
            )
        at, text = (
            rng.randint(0, len(contents)),
            "".join(rng.choices(ascii_letters, k=rng.randint(1, 30))),
        )
        if grows:
            steps = [Operation("insert_at", at, text[0])] * 12
            steps += Operation("append", 0, text), Operation("prepend", 0, text)
        else:
            steps = [Operation("delete_at", min(at, len(contents) - 1))] * 12
            steps += (
                Operation("left", max(at, len(contents) - at)),
                Operation("right", min(at, len(contents) - at)),
            )
        possible = [step for step in steps if step.needs in self.calls]
        return rng.choice(possible or [Operation("insert_at", at, text[0])])

    def _count(self, history: History, outcome: OperationOutcome) -> None:
        coverage, operation, levels = self.coverage, history[-1], outcome.height + 2
        coverage.operations += 1
        small = operation.needs not in ("split", "concat")
        if small:
            coverage.most_new = max(coverage.most_new, outcome.new_nodes)
        most = 4 * levels if small else 8 * levels + 2 * len(operation.text)
        if outcome.new_nodes > most and not coverage.costly:
            coverage.costly_history = written(history)
            coverage.costly = (
                f"“{operation.in_words()}” made {outcome.new_nodes:,} new nodes "
                f"in a tree of height {outcome.height}"
            )

    def shrunk(
        self,
        history: History,
        limited: Callable[[], AbstractContextManager[object]] = nullcontext,
        fault: str | None = None,
    ) -> History:
        """Leave out operations, and stretches of them, while it still fails, or has that fault."""
        end, length = self._replayed + _TO_SHRINK, len(history) // 2
        while length and self._replayed < end:
            before, start = len(history), 0
            while start < len(history) and self._replayed < end:
                fewer = _applicable(history[:start] + history[start + length :])
                shorter = self.failing_start(fewer, limited)
                if shorter and fault in (None, self.judge.last_fault):
                    history = shorter
                else:
                    start += length
            length = length // 2 or int(len(history) < before)
        return renumbered(history)

    def failing_start(
        self, history: History, limited: Callable[[], AbstractContextManager[object]]
    ) -> History | None:
        handle, contents = self.judge.driver.empty(), Contents()
        for done, operation in enumerate(history, 1):
            self.beginning(history[:done])
            self._replayed += 1
            try:
                with limited():
                    outcome = self.judge.run(handle, history[:done], contents)
            except BaseException:
                return history[:done]
            if outcome.finding:
                return history[:done]
            handle, contents = outcome.handle, operation.result(contents)
        return None


def _length(label: object) -> int:
    return len(label) if isinstance(label, str) else 1


def _applicable(history: History) -> History:
    """Without deletions of keys that are not there, and with positions that are."""
    kept, contents = History(), Contents()
    for operation in history:
        if operation.kind not in ("insert", "delete"):
            last = len(contents) - (operation.kind == "delete_at")
            operation = operation._replace(number=max(0, min(operation.number, last)))
        try:
            contents = operation.result(contents)
        except ValueError:
            continue
        kept.append(operation)
    return kept
