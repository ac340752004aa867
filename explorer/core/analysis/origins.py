"""Who wrote each character of a whole string.

The edits that led to the version run again on *tags*: strings of the same lengths, in which each
character stands for the version that wrote it. The engine then does all the bookkeeping of moves,
pastes and repeats, in O(log n) for each.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from threading import Lock

from explorer.core.columns import Columns
from explorer.core.edit_facts import footprint
from explorer.core.edits import steps_of
from explorer.core.history import History, Version
from explorer.core.provenance.merges import merged_ranges, merged_versions, written_at
from explorer.core.strings import DynamicString, Forest
from explorer.core.support.progress import report
from explorer.core.working_copy import NO_ROOTS, Numbered, Roots, WorkingCopy

_TAGS = sys.maxunicode + 1
_KEPT_EVERY = 1024  # versions, so that a neighbour's tags need few edits
_MAX_KEPT = 4096
_LONG_RUN = 4096  # the rest of such a run is measured, and not read
_RUN = re.compile(r"(.)\1*", re.DOTALL)


class Blame:
    """The writers of one string."""

    def __init__(self, tags: DynamicString, writers: list[int]) -> None:
        self._tags, self._writers = tags, writers

    def stretches(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, int, int]]:
        """The start, stop and writer's id of each longest stretch within a range."""
        end = len(self._tags) if stop is None else min(stop, len(self._tags))
        if start < end:
            for low, high, tag in _runs(self._tags, start, end):
                yield low, high, self._writers[ord(tag)]


class Origins:
    """Answers for the versions of one history, and remembers enough to answer the next quickly."""

    def __init__(self, history: History) -> None:
        self._columns: Columns = history._columns
        self._forest, self._lock = Forest("avl"), Lock()
        self._forget()

    def _forget(self) -> None:
        self._writers: list[int] = []  # by tag
        self._tags: dict[int, str] = {}
        # Each with the strings that it was made for, since typing amends the newest version.
        self._kept: dict[int, tuple[Roots, Roots]] = {0: (self._columns.roots[0], NO_ROOTS)}

    def of(self, version: Version, name: str) -> Blame:
        version.strings[name]  # refuses a name that it does not hold
        with self._lock:
            if len(self._kept) > _MAX_KEPT or 2 * len(self._writers) > _TAGS:
                self._forget()
            return Blame(self._forest._wrap(self._tagged(version.id)[name]), self._writers)

    def _tagged(self, goal: int) -> Roots:
        columns, live = self._columns, dict[int, Roots]()
        uses, due, waiting = Counter([goal]), [], [goal]
        while waiting:
            number = waiting.pop()
            if not number & 4095:
                report("Finding the ancestors", 0, 0)
            if (kept := self._kept.get(number)) and kept[0] is columns.roots[number]:
                live[number] = kept[1]
                continue
            due.append(number)
            for source in (columns.parent[number], *columns.links.get(number, ())):
                if source not in uses:
                    waiting.append(source)
                uses[source] = uses.get(source, 0) + 1

        def lend(version: int | Numbered) -> tuple[int, Roots]:
            assert isinstance(version, int)
            return version, live[version]

        for done, number in enumerate(sorted(due), 1):
            if not done & 255:
                report("Finding who wrote it", done, len(due))
            strings, parent = columns.roots[number], columns.parent[number]
            copy = WorkingCopy(self._forest, live[parent], lend)
            self._run(number, copy)
            if links := columns.links.get(number, ()):
                self._merge(number, copy)
            live[number] = copy.roots
            recent_commit = number in columns.credit and len(due) - done < _KEPT_EVERY
            if number == goal or not done % _KEPT_EVERY or recent_commit:
                self._kept[number] = strings, copy.roots
            for source in (parent, *links):
                uses[source] -= 1
                if not uses[source]:
                    del live[source]
        return live[goal]

    def _run(self, number: int, copy: WorkingCopy) -> None:
        for done, step in enumerate(steps_of(self._columns.edit[number])):
            if done & 255 == 255:
                report("Finding who wrote it", 0, 0)
            _, writes, text, place, _, lengths, _ = footprint(step)
            if lengths:
                run = self._forest.make_string(self._tag(number)) * max(lengths)
                for name, length in zip(writes, lengths, strict=True):
                    copy.put(name, run[:length])
                continue
            if not text or not isinstance(text, str):
                step._run(copy)
                continue
            tag, name = self._tag(number), writes[0]
            if place and len(text) < 64:
                copy.put(name, copy.get(name).replace(*place, tag * len(text)))
            else:
                piece = self._forest.make_string(tag) * len(text)
                copy.put(name, copy.get(name).replace(*place, piece) if place else piece)

    def _merge(self, number: int, copy: WorkingCopy) -> None:
        """Take a merged side's tags where they are older than ours, or ours are the merge's own."""
        columns, own = self._columns, self._tags.get(number)

        @cache
        def age(tag: str) -> tuple[float, int]:
            return written_at(columns, self._writers[ord(tag)])

        for name in columns.roots[number].names() if merged_versions(columns, number) else ():
            report("Finding who wrote it", 0, 0)
            unmerged = copy.get(name)
            for start, stop, link, source, doubtful in merged_ranges(columns, number, name):
                theirs, shift = copy.borrow(name, link), source - start
                runs = _disagreements(copy.get(name), theirs, start, stop, shift)
                for low, high, our, their in runs:
                    if our != own and age(our) < age(their):
                        continue
                    for a, b, first in _runs(unmerged, low, high):
                        if first == own or not doubtful:
                            piece = theirs[a + shift : b + shift]
                            copy.put(name, copy.get(name).replace(a, b, piece))

    def _tag(self, number: int) -> str:
        if number not in self._tags:
            if len(self._writers) == _TAGS:
                raise ValueError(
                    f"more than {_TAGS:,} versions wrote text on the way to this one; "
                    "ask for the origin of single positions instead"
                )
            self._tags[number] = chr(len(self._writers))
            self._writers.append(number)
        return self._tags[number]


def _runs(tags: DynamicString, start: int, stop: int) -> Iterator[tuple[int, int, str]]:
    at, tag = start, ""
    chunks = tags.chunks(start, stop)
    while chunk := next(chunks, ""):
        report("Listing the stretches", at, stop)
        for run in _RUN.finditer(chunk):
            if run[1] != tag:
                if tag:
                    yield start, at + run.start(), tag
                start, tag = at + run.start(), run[1]
        at += len(chunk)
        if at - start >= _LONG_RUN:  # it goes on for as long as each tag equals the one before
            at = min(stop, at + tags.lce(at - 1, tags, at))
            chunks = tags.chunks(at, stop)
    yield start, stop, tag


def _disagreements(
    ours: DynamicString, theirs: DynamicString, at: int, stop: int, shift: int
) -> Iterator[tuple[int, int, str, str]]:
    """Each run in which we have one tag and they, `shift` further on, have another."""
    while at < stop and (at := at + ours.lce(at, theirs, at + shift)) < stop:
        length = min(stop - at, _run_length(ours, at), _run_length(theirs, at + shift))
        yield at, at + length, ours[at], theirs[at + shift]
        at += length


def _run_length(tags: DynamicString, at: int) -> int:
    return 1 + tags.lce(at, tags, at + 1)
