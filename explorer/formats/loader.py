"""Turning files into a history: telling their format, then handing them to its reader."""

import os
import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from explorer.core import Forest, History
from explorer.core.support.progress import report
from explorer.formats import memory_limit, source, text_encodings
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers import auspice, editing_trace, fasta, text
from explorer.formats.readers.plan import Document, Plan

FORMATS = ("workspace", "text", "fasta", "auspice", "trace", "git")

_OBJECT = re.compile(r'\s*\{\s*"')
_WRAPPED = re.compile(r"(?:\s*(?:```|//|#|/\*)[^\n]*\n)+")
_CLUES = {
    "trace": re.compile(
        r'"(?:(?:start|end)Content"\s*:\s*"|txns"\s*:\s*\[\s*\{[^{}]{0,200}"patches")'
    ),
    "auspice": re.compile(
        r'"(?:(?:branch|node)_attrs"\s*:\s*\{|root_sequence"\s*:\s*\{'
        r'|version"\s*:\s*"v2"\s*,\s*"(?:meta"\s*:\s*\{\s*"(?:title|updated|panels)|tree)")'
    ),
}


@dataclass(frozen=True)
class Loaded:
    history: History
    format: str
    remarks: list[str]  # what was guessed, chosen or left out, a sentence each


def detect(path: Path) -> str:
    """The format that a file's content shows; never "git"."""
    head = source.head(path, "text")
    if _is_workspace(head):
        return "workspace"
    return _format_of(_document(path, None, None, []).text)


def read(
    paths: Sequence[Path],
    *,
    engine: str = "auto",
    format: str | None = None,
    encoding: str | None = None,
    reference: Path | None = None,
) -> Loaded:
    """Several text or FASTA files become successive versions. Bad input raises ReadError."""
    if not paths:
        raise ValueError("there is no file to read; give at least one")
    if format is not None and format not in FORMATS:
        raise ValueError(f"there is no format {quoted(format)}; choose from {', '.join(FORMATS)}")
    if engine != "auto":
        Forest(engine)  # refuses an unknown engine before any long work
    if encoding is not None:
        text_encodings.check_encoding(encoding)
    remarks: list[str] = []
    if format is None:
        for path in paths:
            # A pipe can be read only once, and is never a workspace.
            if os.path.isfile(path) and _is_workspace(source.head(path, "text")):
                format = "workspace"
                _alone(path, paths, format)
    try:
        if format == "workspace":
            history = _workspace(_alone(paths[0], paths, format), engine)
        elif format == "git":
            history = _git(_alone(paths[0], paths, format), engine, encoding, remarks)
        else:
            format, plan = _plan(paths, format, encoding, reference, remarks)
            engine = memory_limit.choose_engine(paths[0], format, engine, *plan[:2], remarks)
            history = _built(plan, engine)
    except MemoryError:
        cause = "memory ran out while reading it; close other programs, or import a part of it"
        raise ReadError(paths[0], format or "text", cause) from None
    if reference is not None and format != "auspice":
        remarks.append("The reference was not used: only a phylogeny needs one.")
    return Loaded(history, format, remarks)


def _is_workspace(head: bytes) -> bool:
    if not head.startswith(b"SQLite"):
        return False
    from explorer.formats.workspace import file as workspace

    return workspace.is_workspace(head)


def _alone(path: Path, paths: Sequence[Path], format: str) -> Path:
    if len(paths) > 1:
        cause = f"a file in the {format} format is a whole history; open it on its own"
        raise ReadError(path, format, cause, readable_as_text=format in _CLUES)
    return path


def _workspace(path: Path, engine: str) -> History:
    from explorer.formats.workspace import file as workspace

    source.head(path, "workspace")  # words a missing or unreadable file as for any format
    with path.open("rb") as file:
        if file.read(2) == source.GZIP:
            cause = "a workspace is edited in place, so it cannot be gzipped; unpack it first"
            raise ReadError(path, "workspace", cause)
    return workspace.read(path, None if engine == "auto" else engine)


def _git(path: Path, engine: str, encoding: str | None, remarks: list[str]) -> History:
    from explorer.formats.readers import git

    engine = "avl" if engine == "auto" else engine
    guesses: dict[str, str] = {}

    def decode(data: bytes, place: str) -> str:
        content, guess = text_encodings.decode(data, path, "git", encoding, place)
        memory_limit.choose_engine(path, "git", engine, [content], 0, remarks)
        if guess:
            guesses.setdefault(guess, place)
        return content

    history = git.read(path, Forest(engine), decode)
    remarks += (_guessed(guess, f"{path.name} in {place}") for guess, place in guesses.items())
    return history


def _guessed(encoding: str, what: str) -> str:
    return f"Guessed the encoding {encoding} for {what}; if the text looks wrong, give another."


def _document(
    path: Path, format: str | None, encoding: str | None, remarks: list[str], most: int = 0
) -> Document:
    format = format or "text"
    with closing(source.chunks(path, format, most or memory_limit.most_bytes())) as chunks:
        head = next(chunks, b"")
        if encoding is None and (
            cause := text_encodings.binary_cause(head)
        ):  # before reading it all
            raise ReadError(path, format, cause)
        data = b"".join([head, *chunks])
    content, guess = text_encodings.decode(data, path, format, encoding)
    document = Document(path, content)
    if guess:
        remarks.append(_guessed(guess, document.label))
    return document


def _format_of(content: str) -> str:
    if _OBJECT.match(content, 0, 4096):
        # Clues, not a parse: a trace that is cut short must be refused, not taken for text.
        for at in range(0, len(content), source.CHUNK):
            if at:
                report("Telling the format", at, len(content))
            for format, clue in _CLUES.items():
                if clue.search(content, at, at + source.CHUNK + 4096):
                    return format
        return "text"
    return "fasta" if fasta.looks_like(content) else "text"


def _plan(
    paths: Sequence[Path],
    format: str | None,
    encoding: str | None,
    reference: Path | None,
    remarks: list[str],
) -> tuple[str, Plan]:
    documents, left = [], memory_limit.budget() // 4  # all are held at once, at up to 4 bytes each
    for path in paths:
        most = max(1, min(left, memory_limit.most_bytes()))
        documents.append(_document(path, format, encoding, remarks, most))
        left -= len(documents[-1].text)
    formats = [format or _format_of(document.text) for document in documents]
    for path, found in zip(paths, formats, strict=True):
        if found in _CLUES:
            _alone(path, paths, found)
        if found != formats[0]:
            cause = (
                f"it is {found}, but {paths[0].name} is {formats[0]}; "
                "open them apart, or all in the text format"
            )
            raise ReadError(path, found, cause, readable_as_text=True)
    first = documents[0]
    if format is None and (wrapped := _WRAPPED.match(first.text, 0, 4096)):
        inner = _format_of(first.text[wrapped.end() : source.CHUNK])
        if inner in _CLUES:
            remarks.append(
                f"Read {first.label} as text; to read it in the {inner} format, "
                "remove the comment or fence around its JSON."
            )
    format = formats[0]
    try:
        if format == "text":
            return format, text.plan(documents)
        if format == "fasta":
            return format, fasta.plan(documents, remarks)
        if format == "trace":
            return format, editing_trace.plan(first, remarks)
        return format, _phylogeny(first, reference, remarks)
    except ReadError as error:
        error.readable_as_text = error.path in paths
        raise


def _phylogeny(document: Document, reference: Path | None, remarks: list[str]) -> Plan:
    stem = document.path.name.removesuffix(".gz").removesuffix(".json")
    beside = document.path.with_name(f"{stem}_root-sequence.json")  # where augur puts it
    if reference is None and '"root_sequence"' not in document.text and os.path.isfile(beside):
        reference = beside
    given = None if reference is None else _document(reference, "fasta", None, remarks)
    return auspice.plan(document, given, remarks)


def _built(plan: Plan, engine: str) -> History:
    history = History(Forest(engine))
    try:
        plan.build(history)
    except ReadError as error:
        error.readable_as_text = True
        raise
    return history
