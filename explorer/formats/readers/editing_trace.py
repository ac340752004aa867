"""Editing traces: a version for each transaction, checked against `endContent`."""

from collections.abc import Sequence
from typing import Any

from explorer.core import Create, Delete, Edit, Group, History, Insert, Replace
from explorer.core.interface import apply_at, steps_of
from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.json_cursor import Cursor, has_surrogate
from explorer.formats.readers.plan import Document, Options, Plan
from explorer.formats.readers.text import NAME

_CONCURRENT = (
    "it is a concurrent trace, whose patches need a merge algorithm; use a sequential trace"
)


def plan(documents: Sequence[Document], options: Options) -> Plan:
    (document,), remarks = documents, options.remarks
    path = document.path
    cursor = Cursor(document.text, path, "trace")
    edits: list[Edit] | None = None
    inserted: list[str] = []
    contents: dict[str, str] = {}
    for key in cursor.members("an editing trace"):
        if key == "txns":
            edits, inserted = _transactions(cursor)
            continue
        value = cursor.value()
        if key == "kind" and value == "concurrent":
            raise ReadError(path, "trace", _CONCURRENT, place="'kind'")
        if key in ("startContent", "endContent"):
            if not isinstance(value, str) or has_surrogate(value):
                raise cursor.error(f"'{key}' should be text, not {quoted(value)}")
            contents[key] = value
    cursor.finish()
    if edits is None:
        raise ReadError(path, "trace", "it has no 'txns', so it is not an editing trace")
    start, end = contents.get("startContent", ""), contents.get("endContent")
    if end is None:
        remarks.append(f"{document.label} has no endContent, so its last version is unchecked.")

    def build(history: History) -> None:
        last = 0
        if start or not edits:
            last = history.apply(history.root, Create(NAME, start), label="start").id
        else:  # no version for the empty start, so that version k is transaction k
            edits[0] = Group([Create(NAME, ""), *steps_of(edits[0])])
        for done, edit in enumerate(edits):
            if done % 512 == 511:
                report("Making versions", done, len(edits))
            try:
                last = apply_at(history, last, edit)
            except IndexError as error:
                raise ReadError(
                    path, "trace", str(error), place=f"transaction {done + 1:,}"
                ) from None
        if end is not None and (text := str(history.versions[last].strings[NAME])) != end:
            pairs = enumerate(zip(text, end, strict=False))
            at = next((k for k, (a, b) in pairs if a != b), min(len(text), len(end)))
            cause = (
                f"the patches give a text of {len(text):,} characters that differs from this one "
                f"of {len(end):,} at position {at:,}; "
                "check that the trace is whole and counts code points"
            )
            raise ReadError(path, "trace", cause, place="'endContent'")

    # Typed characters count as edits: no grammar compresses them, as each comes on its own.
    pasted = [text for text in inserted if len(text) > 16]
    return Plan([start, *pasted], max(len(edits), len(inserted)), build)


def _transactions(cursor: Cursor) -> tuple[list[Edit], list[str]]:
    """An edit for each transaction, and the text that each patch inserts."""
    edits: list[Edit] = []
    inserted: list[str] = []

    def refusal(cause: str) -> ReadError:
        return ReadError(cursor.path, "trace", cause, place=f"transaction {len(edits) + 1:,}")

    for transaction in cursor.values("'txns'"):
        if len(edits) % 1024 == 1023:
            report("Reading transactions", cursor.at, len(cursor.text))
        patches = transaction.get("patches") if type(transaction) is dict else None
        if type(patches) is not list:
            raise refusal("it has no list of 'patches'")
        # 'kind' may come after the transactions.
        parents = transaction.get("parents")
        if parents is not None and parents != ([len(edits) - 1] if edits else []):
            raise refusal(_CONCURRENT)
        steps: list[Edit] = []
        for patch in patches:
            if (step := _edit(patch)) is None:
                raise refusal(
                    f"patch {len(steps) + 1} is not [position, characters deleted, text inserted]"
                )
            if has_surrogate(patch[2]):
                raise refusal("it inserts half of a surrogate pair; convert it to code points")
            steps.append(step)
            inserted.append(patch[2])
        edits.append(steps[0] if len(steps) == 1 else Group(steps))
    return edits, inserted


def _edit(patch: Any) -> Edit | None:
    if type(patch) is not list or len(patch) < 3:
        return None
    at, deleted, text = patch[0], patch[1], patch[2]  # some traces add a time
    if type(at) is not int or type(deleted) is not int or type(text) is not str or deleted < 0:
        return None
    if not deleted:
        return Insert(NAME, at, text)
    return Replace(NAME, at, at + deleted, text) if text else Delete(NAME, at, at + deleted)
