"""The lines of a file that is too large to hold."""

import codecs
import re
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

from explorer.formats import containers, memory_limit, source
from explorer.formats.errors import ReadError

_START = re.compile(rb"\s*(?:##fileformat=VCF|(?:#.*\n\s*)*?#CHROM\s+POS\s)|BCF\x02")


def looks_like(head: bytes) -> bool:
    """Whether a VCF file starts so, or its binary form, which is then refused with advice."""
    head = head.decode(_marked(head) or "utf-8", "replace").encode()
    return _START.match(head) is not None


def _marked(head: bytes) -> str | None:
    """The encoding that a byte-order mark names."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig" if head.startswith(codecs.BOM_UTF8) else None


def blocks(
    path: Path,
    format: str,
    encoding: str | None,
    remarks: list[str],
    told: Callable[[float], object] | None = None,
) -> Generator[bytes, None, None]:
    """The file unpacked, in UTF-8 if its encoding is known, with every line end as LF."""
    with closing(source.chunks(path, format, sys.maxsize, remarks, told)) as stored:
        head = next(stored, b"")
        chunks: Iterator[bytes] = chain([head], stored)
        if encoding := _marked(head) or encoding:
            chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding))
        after_cr = False
        try:
            for chunk in chunks:
                if after_cr:
                    chunk = chunk.removeprefix(b"\n")
                after_cr = chunk.endswith(b"\r")
                yield (
                    chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk
                )
        except UnicodeError:
            cause = f"it is not valid {encoding}; repair it, or give its encoding"
            raise ReadError(path, format, cause) from None


def lines(
    path: Path, encoding: str | None, remarks: list[str], told: Callable[[float], object]
) -> Generator[bytes, None, None]:
    """Without their ends. The last is empty if the file ends as it should."""
    rest, most = b"", memory_limit.most_bytes()
    with closing(blocks(path, "vcf", encoding, remarks, told)) as pieces:
        for piece in pieces:
            *whole, rest = (rest + piece).split(b"\n")
            yield from whole
            if len(rest) > most:
                raise ReadError(path, "vcf", containers.too_large("has a line of", most))
    yield rest
