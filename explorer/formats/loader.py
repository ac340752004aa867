"""Turning files into a history: telling their format, then handing them to its reader."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from explorer.core import Forest, History
from explorer.core.support.progress import report
from explorer.formats import memory_limit, source, text_encodings
from explorer.formats.catalogue import READERS, FileFormat
from explorer.formats.errors import NeedsReference, ReadError, quoted
from explorer.formats.readers.decoding import read_document
from explorer.formats.readers.plan import CompanionRemark, Document, Options, Plan

FORMATS = tuple(READERS)

_OBJECT = re.compile(r'\s*\{\s*"')
_LEADING_COMMENTS = re.compile(r"(?:\s*(?:```|//|#|/\*)[^\n]*\n)+")
_TRIED = tuple(reversed(READERS.values()))
_BY_JSON = {reader.name: re.compile(reader.by_json) for reader in _TRIED if reader.by_json}
_UNUSED = {
    "reference": "The reference was not used: only a phylogeny or a VCF file needs one.",
    "sequences": "The sequences were not used: only a Newick or NEXUS tree needs them.",
    "samples": "The samples were not used: only a VCF file has them.",
    "region": "The region was not used: only a VCF file is cut to one.",
}


@dataclass(frozen=True)
class Loaded:
    """A history that was read, with the format that it was read in."""

    history: History
    format: str
    remarks: list[str]  # what was guessed, chosen or left out, a sentence each


def read(
    paths: Sequence[Path],
    *,
    engine: str = "auto",
    format: str | None = None,
    encoding: str | None = None,
    reference: Path | None = None,
    sequences: Path | None = None,
    samples: Sequence[str] = (),
    region: str | None = None,
) -> Loaded:
    """Several text or sequence files become successive versions. Bad input raises ReadError."""
    if not paths:
        raise ValueError("there is no file to read; give at least one")
    if format is not None and format not in FORMATS:
        raise ValueError(f"there is no format {quoted(format)}; choose from {', '.join(FORMATS)}")
    if engine != "auto":
        Forest(engine)  # refuses an unknown engine before any long work
    if encoding is not None:
        text_encodings.check_encoding(encoding)
    remarks: list[str] = []
    options = Options(
        engine, encoding, reference, remarks, sequences, tuple(samples), region or None
    )
    if format is None:
        for path in paths:
            # A pipe can be read only once, and so is taken for some kind of text.
            if os.path.isfile(path) and (format := _format_before_decoding(path, options)):
                _check_alone(path, paths, format)
    if format and (read_path := READERS[format].read):
        _check_alone(paths[0], paths, format)
        history = read_path(paths[0], options)  # such a reader keeps to the memory limit itself
    else:
        format, history = _read_decoded(paths, format, options)
    given = (option for option in _UNUSED if getattr(options, option))
    remarks.extend(_UNUSED[option] for option in given if option not in READERS[format].takes)
    return Loaded(history, format, remarks)


def sample_names(text: str) -> tuple[str, ...]:
    """The names in a list with commas, as a user types it."""
    return tuple(filter(None, (name.strip() for name in text.split(","))))


def _read_decoded(
    paths: Sequence[Path], format: str | None, options: Options
) -> tuple[str, History]:
    first, vcf = paths[0], READERS["vcf"]
    try:
        with memory_limit.watching(first, format or "text", memory_limit.IMPORT_LESS) as limit:
            found, plan = _plan(paths, format, options)
            engine = memory_limit.choose_engine(limit, options.engine, *plan[:2], options.remarks)
            return found, _built(plan, engine)
    except ReadError as error:
        # A VCF file is streamed, so one that is too large as text may still open as what it is.
        as_text = format is None and error.format == "text" and len(paths) == 1
        head = source.head(first, "text") if as_text and os.path.isfile(first) else b""
        if vcf.by_bytes and vcf.by_bytes(head):
            cause = f"it is a VCF file, so {vcf.advice}; as text, {error.cause}"
            raise NeedsReference(first, "vcf", cause, place=error.place) from None
        raise


def _check_alone(path: Path, paths: Sequence[Path], format: str) -> None:
    reader = READERS[format]
    if len(paths) > 1 and not reader.several and not {*paths} <= {*reader.companions(path)}:
        cause = f"a file in the {format} format is a whole history; open it on its own"
        raise ReadError(path, format, cause, readable_as_text=reader.plan is not None)


def _format_before_decoding(path: Path, options: Options) -> str | None:
    head = source.head(path, "text")
    tried = [each for each in _TRIED if not each.needs or getattr(options, each.needs)]
    marked = (each.name for each in tried if each.by_bytes and each.by_bytes(head))
    named = (each.name for each in tried if each.by_name and each.by_name(path))
    return next(chain(marked, named), None)


def _with_companion(document: Document) -> FileFormat | None:
    """The format of this text, if it is one that needs a second file."""
    head = document.text[: source.CHUNK].encode("utf-8", "replace")
    for each in (each for each in _TRIED if each.needs):
        marked = each.by_bytes and each.by_bytes(head)
        if marked or (each.by_text and each.by_text(document.text)):
            return each
    return None


def _format_given(document: Document, options: Options) -> str:
    """As `_format_of`, but a format that needs a second file counts only if that was given."""
    if (reader := _with_companion(document)) is None:
        found = _format_of(document.text)
        # With sequences, a damaged tree is refused for its fault, and an odd one is read.
        return "newick" if found == "text" and options.sequences else found
    if not getattr(options, reader.needs):
        return "text"
    if reader.plan is None:  # it reads the file itself, and a pipe is empty by now
        cause = f"it looks like {reader.title}; to read it so, give the format {reader.name}"
        raise ReadError(document.path, reader.name, cause, readable_as_text=True)
    return reader.name


def _remark_on_text(document: Document) -> str | None:
    from explorer.formats.readers.sequences import other_formats

    if (reader := _with_companion(document)) is None:
        return other_formats.remark(document.text, document.label)
    remark = CompanionRemark(
        f"Read {document.label} as plain text, though it looks like a {reader.title} file; "
        f"{reader.advice}."
    )
    remark.option = reader.needs
    return remark


def _format_of(content: str) -> str:
    from explorer.formats.readers.sequences import other_formats

    if _OBJECT.match(content, 0, 4096):
        # Patterns, not a parse: a trace that is cut short must be refused, not taken for text.
        for at in range(0, len(content), source.CHUNK):
            if at:
                report("Telling the format", at, len(content))
            for format, pattern in _BY_JSON.items():
                if pattern.search(content, at, at + source.CHUNK + 4096):
                    return format
        return "text"
    if other_formats.kind_of(content):  # some of them hold lines like FASTA's
        return "text"
    return next((each.name for each in _TRIED if each.by_text and each.by_text(content)), "text")


def _plan(paths: Sequence[Path], format: str | None, options: Options) -> tuple[str, Plan]:
    remarks = options.remarks
    documents, left = [], memory_limit.budget() // 4  # all are held at once, at up to 4 bytes each
    for path in paths:
        most = max(1, min(left, memory_limit.most_bytes()))
        documents.append(read_document(path, format or "text", options.encoding, remarks, most))
        left -= len(documents[-1].text)
    formats = [format or _format_given(document, options) for document in documents]
    for path, found in zip(paths, formats, strict=True):
        _check_alone(path, paths, found)
        if found != formats[0]:
            cause = (
                f"it is {found}, but {paths[0].name} is {formats[0]}; "
                "open them apart, or all in the text format"
            )
            raise ReadError(path, found, cause, readable_as_text=True)
    if format is None and formats[0] == "text":
        remarks.extend(islice(filter(None, map(_remark_on_text, documents)), 3))
    first = documents[0]
    if format is None and (comments := _LEADING_COMMENTS.match(first.text, 0, 4096)):
        inner = _format_of(first.text[comments.end() : source.CHUNK])
        if inner in _BY_JSON:
            remarks.append(
                f"Read {first.label} as text; to read it in the {inner} format, "
                "remove the comment or fence around its JSON."
            )
    reader = READERS[formats[0]]
    assert reader.plan is not None
    try:
        return reader.name, reader.plan(documents, options)
    except ReadError as error:
        error.readable_as_text = error.path in paths
        raise


def _built(plan: Plan, engine: str) -> History:
    history = History(Forest(engine))
    try:
        plan.build(history)
    except ReadError as error:
        error.readable_as_text = True
        raise
    return history
