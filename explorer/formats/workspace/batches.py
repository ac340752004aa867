"""The inside of formats 2 and 3: batches of versions, whose steps lie in columns.

docs/workspace.md is the specification. `_BatchEncoder` and `BatchDecoder` mirror each other.
"""

import struct
from codecs import getincrementaldecoder
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from explorer.core import Create, Delete, Edit, Group, History, Insert, Replace
from explorer.core.interface import Ledger, ledger, steps_of, text_brought
from explorer.core.support.progress import report
from explorer.formats.memory_estimate import Size
from explorer.formats.memory_limit import Limit, OverLimit
from explorer.formats.workspace import blocks, records, tables

MOST = 2048  # the versions of a batch, and the steps of a run; part of the format
_CHARACTERS = 1 << 18  # of a batch, unless one version brings more
_OTHER, _INSERT, _DELETE, _REPLACE, _CREATE = range(5)
_HUGE = 1 << 62  # a position from here on stays in JSON


class Batch(NamedTuple):
    parents: list[int]
    edits: list[Edit]  # that of version 0 is an empty group
    extras: list[Any]  # pairs of an id and an object
    check: list[int]


def check_of(history: History, numbers: range) -> list[int]:
    """The sums of the versions' lengths, and of the fingerprints where a run of typing ends."""
    columns, total = ledger(history), 0
    edits = columns.edit[numbers.start : numbers.stop]
    names = [edit.name if isinstance(edit, tables.SINGLE_STRING_EDITS) else None for edit in edits]
    next_parents = [*columns.parent[numbers.start + 1 : numbers.stop], -1]
    for number, name, next_name, next_parent in zip(
        numbers, names, [*names[1:], None], next_parents, strict=True
    ):
        if name != next_name or next_parent != number or name is None:
            total += tables.fingerprint(history, number, columns.edit[number])
    return [sum(columns.length[numbers.start : numbers.stop]), total % history.forest.modulus]


def write(history: History, path: Path) -> None:
    columns, count, forest = ledger(history), len(history.versions), history.forest
    with path.open("wb") as file:
        file.seek(blocks.START)
        writer = _BatchEncoder(file, count)
        while writer.done < count:
            writer.batch(history, range(writer.done, _batch_end(columns, writer.done, count)))
        sizes = max(columns.length), sum(columns.length), writer.characters, writer.steps
        numbers = forest.modulus, forest.base, count, *sizes, writer.creates
        file.seek(0)
        file.write(blocks.Header(forest.engine, *numbers).packed(writer.format))


def _batch_end(columns: Ledger, first: int, count: int) -> int:
    """Damage loses a whole batch, so each is small compared with all that precedes it."""
    end, weight = min(count, first + min(MOST, max(2, first // 8))), 0
    for number in range(first, end):
        edit = columns.edit[number]
        for step in edit.edits if isinstance(edit, Group) else (edit,):
            text = getattr(step, "text", "")
            weight += 16 + (len(text) if isinstance(text, str) else 0)
            if weight > _CHARACTERS:
                return max(number, first + 1)
    return end


def _zigzag(number: int) -> int:
    return 2 * number if number >= 0 else -2 * number - 1


def _column(numbers: Sequence[int]) -> bytes:
    """All lowest bytes, then all second bytes, and so on: the high ones are mostly zeros."""
    width = (max(numbers, default=0).bit_length() + 7) // 8
    wide = struct.pack(f"<{len(numbers)}Q", *numbers)
    return bytes([width]) + b"".join(wide[plane::8] for plane in range(width))


def _columns(data: bytes, columns: int, count: int) -> list[tuple[int, ...]]:
    found, at = [], 0
    for _ in range(columns):
        wide, width, at = bytearray(8 * count), data[at], at + 1
        if width > 8 or at + width * count > len(data):
            raise ValueError("a column has the wrong size")
        for plane in range(width):
            wide[plane::8] = data[at : at + count]
            at += count
        found.append(struct.unpack(f"<{count}Q", wide))
    if at != len(data):
        raise ValueError("a column has the wrong size")
    return found


def _fields(step: list[Any]) -> tuple[int, int, int, str]:
    """The kind, start, stop and text of a step that fits the columns."""
    word, text = step[0], step[-1]
    if word == "delete":
        fields = _DELETE, step[2], step[3], ""
    elif word not in {"insert", "replace", "create"} or not isinstance(text, str):
        return _OTHER, 0, 0, ""
    elif word == "insert":
        fields = _INSERT, step[2], step[2], text
    elif word == "replace":
        fields = _REPLACE, step[2], step[3], text
    else:
        fields = _CREATE, 0, 0, text
    return fields if 0 <= fields[1] <= fields[2] < _HUGE else (_OTHER, 0, 0, "")


class _BatchEncoder:
    def __init__(self, file: BinaryIO, count: int) -> None:
        self._blocks, self._count = blocks.BlockWriter(file), count
        self.done = self.characters = self.steps = self.creates = 0
        self.format = blocks.FORMAT

    def batch(self, history: History, numbers: range) -> None:
        self._report()
        columns = ledger(history)
        edits = columns.edit[numbers.start : numbers.stop]
        gaps = [number - 1 - columns.parent[number] for number in numbers]
        shapes = [len(e.edits) + 1 if isinstance(e, Group) else int(e is None) for e in edits]
        head = {
            "versions": len(numbers),
            "extras": list(records.extras_among(columns, numbers).items()),
            "check": check_of(history, numbers),
        }
        self._table(head, gaps, shapes)
        steps = chain.from_iterable(map(steps_of, edits))
        while run := list(islice(steps, MOST)):
            self._run(run)
        self.done = numbers.stop

    def _run(self, run: list[Edit]) -> None:
        names: dict[str, int] = {}
        rows, others, texts, caret, before = [], [], [], 0, 0
        for done, step in enumerate(map(records.encode, run)):
            if done % 256 == 255:
                self._report()
            kind, start, stop, text = _fields(step)
            self.creates += step[0] == "create"
            if step[0] in records.FORMAT_3_STEPS:
                self.format = blocks.NEWEST_FORMAT
                self.characters += text_brought(run[done])
            if kind == _OTHER:
                others.append(step)
                rows.append((_OTHER, 0, 0, 0, 0))
                continue
            name = names.setdefault(step[1], len(names))
            jump = _zigzag(stop - caret) if kind != _CREATE else 0
            rows.append((kind, _zigzag(name - before), jump, stop - start, len(text)))
            texts.append(text)
            caret, before = start + len(text), name
        self._table({"names": list(names), "others": others}, *zip(*rows, strict=True))
        self._blocks.message(self._encoded(texts))
        self.steps += len(run)
        self.characters += sum(map(len, texts))

    def _encoded(self, texts: list[str]) -> Iterator[bytes]:
        if sum(map(len, texts)) <= _CHARACTERS:
            texts = ["".join(texts)]
        for text in texts:
            for at in range(0, max(1, len(text)), _CHARACTERS):
                self._report()
                yield text[at : at + _CHARACTERS].encode("utf-8", "surrogatepass")

    def _table(self, head: object, *columns: Sequence[int]) -> None:
        self._blocks.message([records.pack(head), b"\n", *map(_column, columns)])

    def _report(self) -> None:
        report("Writing the versions", self.done, self._count)


class BatchDecoder:
    """The batches of a file, from after its header. What they declare is checked against the limit
    before it is decompressed, whatever the header said."""

    def __init__(self, file: BinaryIO, limit: Limit, engine: str, stage: str, count: int) -> None:
        self.blocks = blocks.BlockReader(file)
        self._limit, self._engine, self._stage, self._count = limit, engine, stage, count
        self.done = self._steps = self._characters = 0

    def batch(self) -> Batch:
        head, data = self._table()
        count = records.typed(head["versions"], int, "the number of versions")
        if not 0 < count <= MOST:
            raise ValueError("a batch has the wrong size")
        gaps, shapes = _columns(data, 2, count)
        numbers = range(self.done, self.done + count)
        parents = [number - 1 - gap for number, gap in zip(numbers, gaps, strict=True)]
        if min(parents[not self.done :], default=0) < 0:
            raise ValueError("a parent is not an earlier version")
        if not self.done and (gaps[0], shapes[0]) != (0, 1):
            raise ValueError("version 0 has an edit")
        extras = records.typed(head["extras"], list, "the list of labels")
        if not all(type(number) is int and number in numbers for number, _ in extras):
            raise ValueError("a label is for another batch")
        total = sum(shapes) + 2 * shapes.count(0) - count
        self._steps += total
        self._require(numbers.stop)
        edits: list[Edit] = []
        for first in range(0, total, MOST):
            edits += self._run(min(MOST, total - first))
        if any(shapes):
            steps = iter(edits)
            edits = [Group(islice(steps, shape - 1)) if shape else next(steps) for shape in shapes]
        self.done = numbers.stop
        return Batch(parents, edits, extras, head["check"])

    def _run(self, count: int) -> list[Edit]:
        head, data = self._table()
        columns, names = _columns(data, 5, count), head["names"]
        for name in records.typed(names, list, "the list of names"):
            records.typed(name, str, "a name")
        if (newest := max(columns[0])) > _CREATE:
            raise records.UnknownEdit(newest)
        if len(records.typed(head["others"], list, "the list of steps")) != columns[0].count(
            _OTHER
        ):
            raise ValueError("a step is missing")
        others, texts = map(records.decode, head["others"]), self._text(sum(columns[4]))
        edits: list[Edit] = []
        add, caret, at, name_index = edits.append, 0, 0, 0
        for kind, name_step, jump, removed, added in zip(*columns, strict=True):
            if name_step:
                name_index += ~(name_step >> 1) if name_step & 1 else name_step >> 1
            if jump:
                caret += ~(jump >> 1) if jump & 1 else jump >> 1
            if kind == _INSERT:
                add(Insert(names[name_index], caret, texts[at : at + added]))
            elif kind == _DELETE:
                add(Delete(names[name_index], caret - removed, caret))
            elif kind == _REPLACE:
                add(Replace(names[name_index], caret - removed, caret, texts[at : at + added]))
            elif kind == _CREATE:
                add(Create(names[name_index], texts[at : at + added]))
                caret = 0
            else:
                add(next(others))
            caret += added - removed
            at += added
        return edits

    def _text(self, characters: int) -> str:
        self._characters += characters
        self._require(self.done)
        decoder, pieces = getincrementaldecoder("utf-8")("surrogatepass"), []
        for block in self._message():
            pieces.append(decoder.decode(block))
            if (characters := characters - len(pieces[-1])) < 0:
                break
        if characters or decoder.getstate()[0]:
            raise ValueError("a text has the wrong length")
        return "".join(pieces)

    def _table(self) -> tuple[Any, bytes]:
        pieces, needed = [], 0
        for block in self._message():
            # Parsed, a character takes up to four bytes, and a value or container about 80.
            needed += 6 * len(block) + 80 * sum(map(block.count, b",[{"))
            if needed > max(self._limit.size, 4 * blocks.BLOCK):
                raise OverLimit(self._limit.refusal(needed, self._engine, ""))
            pieces.append(block)
        head, _, data = b"".join(pieces).partition(b"\n")
        return records.unpack(head), data

    def _message(self) -> Iterator[bytes]:
        for block in self.blocks.message():
            report(self._stage, self.done, self._count)
            yield block

    def _require(self, versions: int) -> None:
        size = Size(versions, 0, self._characters, max(0, self._steps - versions))
        self._limit.require(size, self._engine)
