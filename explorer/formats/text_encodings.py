"""From bytes to text: the one place that knows about encodings."""

import codecs
import re
from pathlib import Path

from explorer.formats.errors import ReadError, quoted

SAMPLE = 1 << 16
_MARKS = {  # UTF-32's little-endian mark starts with UTF-16's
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
# The legacy encodings that files are really saved in, most common first.
_LEGACY = (
    "cp1252 cp1251 cp1250 cp932 gb18030 cp949 big5 euc_jp koi8_r cp1253 cp1254 cp1255 cp1256 "
    "cp1257 cp874 iso8859_2 iso8859_5 iso8859_7 cp866 mac_roman cp850"
)
_WORD = re.compile(r"[^\W\d_]+")


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise ValueError(
            f"there is no text encoding {quoted(encoding)}; try utf-8, utf-16, cp1252 or latin-1"
        ) from None


def binary_cause(head: bytes) -> str | None:
    """Why a file that starts so is not text, if it is not."""
    head = head[:SAMPLE]
    if _marked(head) or _unmarked_wide(head):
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
    data: bytes, path: Path, format: str, encoding: str | None, place: str = ""
) -> tuple[str, str | None]:
    """The text without its byte-order mark, and the encoding if it had to be guessed."""

    def refusal(error: UnicodeError, name: str) -> ReadError:
        at = getattr(error, "start", 0)
        cut = "end of data" in str(error) or "truncated" in str(error)
        cause = f"it is not valid {name}" + ", as it ends in the middle of a character" * cut
        where = ", ".join(filter(None, [place, f"byte {at:,}"]))
        return ReadError(path, format, f"{cause}; repair it, or give its encoding", place=where)

    if encoding is None and (cause := binary_cause(data)):
        raise ReadError(path, format, cause, place=place)
    known = encoding or _marked(data)
    guess = None if known else _unmarked_wide(data[:SAMPLE])
    name = known or guess or "utf-8"
    try:
        text = data.decode(name)
    except UnicodeError as error:
        if known or guess or not isinstance(error, UnicodeDecodeError):
            raise refusal(error, name) from None
        if _damaged_utf8(data, error.start):
            raise refusal(error, name) from None
        guess = _guess(data, error.start)
        return data.decode(guess), guess
    drops_mark = codecs.lookup(name).name in ("utf-8-sig", "utf-16", "utf-32")
    return text if drops_mark else text.removeprefix("\ufeff"), guess


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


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


def _guess(data: bytes, at: int) -> str:
    """A legacy encoding that loses no byte. `at` is the first byte that is not UTF-8."""
    from charset_normalizer import from_bytes

    start = data.rfind(b"\n", 0, at) + 1
    if at - start > SAMPLE // 2:
        start = at - 256
    lines = data[start : start + 16 * SAMPLE].splitlines(keepends=True)
    sample = b"".join(line for line in lines if not line.isascii())
    if len(sample) > SAMPLE:  # cut after a space or a line, not inside a character
        cut = max(sample.rfind(b"\n", 0, SAMPLE), sample.rfind(b" ", 0, SAMPLE))
        sample = sample[: cut + 1 or SAMPLE]
    matches = from_bytes(sample, cp_isolation=_LEGACY.split(), preemptive_behaviour=False)
    names = [match.encoding for match in matches]
    for name in ["cp1252"] * _western(sample) + names + ["cp1252"]:
        try:
            if data.decode(name).encode(name) == data:
                return name
        except UnicodeError:
            continue
    return "latin-1"


def _western(sample: bytes) -> bool:
    """Whether it reads as a Western language in cp1252.

    On a few accents the statistics of charset-normalizer pick a code page almost at random.
    """
    text = sample.decode("cp1252", "replace")
    words = _WORD.findall(text)
    foreign = sum(len(word) > 2 and not word.encode("ascii", "ignore") for word in words)
    odd = re.search(r"[\ufffd¹³¾ýÐÝ]|\wþ|\w[¿±¶¥£¼]\w|[ìø]\w*[áí]|[áí]\w*[ìø]", text)
    letters = "".join(words)
    return not (foreign or odd) and 2 * len(letters.encode("ascii", "ignore")) >= len(letters)
