"""From bytes to text: the one place that knows about encodings."""

import codecs
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from explorer.formats.code_pages import (
    PAGES,
    EncodingCandidate,
    candidates,
    decodes,
    likely_encodings,
)
from explorer.formats.declared_encodings import codec_for, declared_name
from explorer.formats.errors import ReadError, quoted

SAMPLE = 1 << 16
_BOMS = {  # UTF-32's little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = {
    rb"PK\x03\x04": "a zip archive or an office document; unpack it, or save it as plain text",
    rb"BZh[1-9]1AY&SY": "compressed with bzip2; unpack it first",
    rb"\xfd7zXZ\x00": "compressed with xz; unpack it first",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    rb"\x1f\x8b": "still compressed with gzip; unpack it first",
    rb"%PDF-\d\.\d\s+%[\x80-\xff]": "a PDF document; save it as plain text",
    rb"SQLite format 3\x00": "an SQLite database, but not a workspace; choose another file",
}
_CONTROLS = bytes(set(range(32)) - set(b"\a\b\t\n\v\f\r\x1a\x1b"))
_JIS = re.compile(rb"\x1b\$[@B](?:[!-~]{2})+\x1b\([BJ]")
_KOREAN_ESCAPE = b"\x1b$)C"
_NON_ASCII = re.compile(rb"[\x80-\xff]")
_NAMED_RIVALS = 3
# Every encoding that this or an earlier release may have guessed. Never remove one.
EVER_GUESSED = (*PAGES, "big5", "latin-1")
_assumed: ContextVar[tuple[Mapping[Path, str], list[Path]]] = ContextVar("assumed encodings")


class Guess(NamedTuple):
    """An encoding that no mark or option gave, and no declaration put beyond doubt."""

    encoding: str
    rivals: Sequence[EncodingCandidate] = ()  # if in doubt: the likely encodings, itself first
    declared: str | None = None  # as the file spells it

    def remark(self, what: str) -> "GuessRemark":
        others = ", ".join(reading.encoding for reading in self.rivals[1 : 1 + _NAMED_RIVALS])
        advice = f"it could also be {others}" if others else "if the text looks wrong, give another"
        said = f"Guessed the encoding {self.encoding} for {what}"
        if self.declared and codec_for(self.declared) == self.encoding:
            said = f"Read {what} as {self.encoding}, since it declares {self.declared}"
        elif self.declared:
            said += f", though it declares {self.declared}"
        remark = GuessRemark(f"{said}; {advice}.")
        remark.rivals = self.rivals
        return remark


class GuessRemark(str):
    """A remark like any other, from which the window can offer the rival encodings."""

    rivals: Sequence[EncodingCandidate]


@contextmanager
def assuming(encodings: Mapping[Path, str]) -> Iterator[list[Path]]:
    """Read these files so, where they are not UTF-8. Collects the files that are not."""
    legacy: list[Path] = []
    token = _assumed.set((encodings, legacy))
    try:
        yield legacy
    finally:
        _assumed.reset(token)


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise ValueError(
            f"there is no text encoding {quoted(encoding)}; try utf-8, utf-16, cp1252 or latin-1"
        ) from None


def binary_cause(head: bytes) -> str | None:
    """Why a file with this start is not text, if it is not."""
    head = head[:SAMPLE]
    if _encoding_by_bom(head) or _unmarked_wide(head):
        return None
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, head):
            return f"it is {kind}"
    controls = len(head) - len(head.translate(None, _CONTROLS))
    try:
        codecs.utf_8_decode(head, "strict", False)
        binary = 0 in head and 10 * controls > len(head)  # a log may have a stray NUL
    except UnicodeDecodeError:
        binary = 0 in head or 50 * controls > len(head)
    if not binary:
        return None
    at = head.index(0) if 0 in head else next(k for k, b in enumerate(head) if b in _CONTROLS)
    return (
        f"it is binary, not text (byte {at:,} is 0x{head[at]:02X}); "
        "to read each byte as a character, give the encoding latin-1"
    )


def decode(
    data: bytes,
    path: Path,
    format: str,
    encoding: str | None,
    place: str = "",
    favoured: str | None = None,
) -> tuple[str, Guess | None]:
    """The text without its byte-order mark, and the encoding if it had to be guessed.

    A guess goes to `favoured`, unless the text is plainly in another encoding.
    """

    def refusal(error: UnicodeError, name: str) -> ReadError:
        at = getattr(error, "start", 0)
        cause = f"it is not valid {name}"
        if "end of data" in str(error) or "truncated" in str(error):
            cause += ", as it ends in the middle of a character"
        where = ", ".join(filter(None, [place, f"byte {at:,}"]))
        advice = "give another encoding" if encoding else "give its encoding"
        return ReadError(path, format, f"{cause}; repair it, or {advice}", place=where)

    if encoding is None and (cause := binary_cause(data)):
        raise ReadError(path, format, cause, place=place)
    known = encoding or _encoding_by_bom(data)
    guess = None if known else _unmarked_wide(data[:SAMPLE]) or _iso_2022(data)
    name = known or guess or "utf-8"
    try:
        text = data.decode(name)
    except UnicodeError as error:
        if known or guess or not isinstance(error, UnicodeDecodeError):
            raise refusal(error, name) from None
        if legacy := _legacy(data, error.start, path, favoured):
            return legacy
        raise refusal(error, name) from None
    if not known and not guess and not text.isascii():
        return text, _against_declaration(data)
    drops_mark = codecs.lookup(name).name in ("utf-8-sig", "utf-16", "utf-32")
    return text if drops_mark else text.removeprefix("\ufeff"), Guess(guess) if guess else None


def _legacy(
    data: bytes, at: int, path: Path, favoured: str | None
) -> tuple[str, Guess | None] | None:
    """`decode` for data that stops being UTF-8 at `at`. None if it is UTF-8, but damaged."""
    assumed, legacy = _assumed.get(({}, []))
    legacy.append(path)
    if path in assumed and decodes(data, assumed[path]):
        return data.decode(assumed[path]), None
    declared = declared_name(data)
    codec = codec_for(declared) if declared else None
    codec = codec if codec and decodes(data, codec) else None
    # Templates declare the Western page whatever is then typed into them, so it is only favoured.
    trusted = None if codec == "cp1252" else codec
    if not trusted and _damaged_utf8(data, at):
        return None
    likely = likely_encodings(data, at, None if trusted else codec or favoured)
    best = likely[0].encoding
    text = data.decode(trusted or best)
    if codec and (best == codec or text == data.decode(best) == data.decode(codec)):
        return text, None
    if trusted:
        likely = candidates(data, at, [trusted, *(each.encoding for each in likely)])
    return text, Guess(trusted or best, tuple(likely) if likely[1:] else (), declared)


def _against_declaration(data: bytes) -> Guess | None:
    """For valid UTF-8. Other text rarely passes for it, and converted files keep old headers."""
    declared = declared_name(data)
    if not (declared and (codec := codec_for(declared)) and (first := _NON_ASCII.search(data))):
        return None
    rivals = candidates(data, first.start(), ["utf-8", codec])
    return Guess("utf-8", tuple(rivals), declared) if rivals[1:] else None


def _encoding_by_bom(data: bytes) -> str | None:
    return next((name for mark, name in _BOMS.items() if data.startswith(mark)), None)


def _unmarked_wide(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by the zero bytes of its ASCII characters."""
    if 0 not in head or len(head) < 4:
        return None
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        try:
            text = codecs.getincrementaldecoder(name)().decode(head, len(head) < SAMPLE)
        except UnicodeError:
            continue
        plain = text.encode("ascii", "ignore")
        if 8 * len(plain) > len(text) and plain.translate(None, _CONTROLS) == plain:
            return name
    return None


def _damaged_utf8(data: bytes, at: int) -> bool:
    """Whether good multi-byte characters outnumber the bad, so that a code page would garble it."""
    text = data[max(0, at - 16 * SAMPLE) : at + SAMPLE].decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def _iso_2022(data: bytes) -> str | None:
    """ISO 2022, which is seven-bit and would pass for UTF-8. Colour codes do not match it."""
    names = []
    if _JIS.search(data, 0, 16 * SAMPLE):
        names += ["iso2022_jp", "iso2022_jp_ext", "iso2022_jp_2"]
    if _KOREAN_ESCAPE in data[:SAMPLE]:
        names.append("iso2022_kr")
    return next((name for name in names if decodes(data, name)), None)
