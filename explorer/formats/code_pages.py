"""Ranking the legacy encodings of bytes that are not UTF-8, by chardet's models of languages."""

import codecs
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_SAMPLE, _MOST_CANDIDATES, _PREVIEW = 1 << 14, 10, 70
_WEAK, _WESTERN_LEAD = 0.1, 0.015  # in chardet's confidence, which runs from 0 to 1
# The code pages that files are really saved in. The earlier wins a tie. Mainframe pages and most
# national ones of DOS are left out, since they would win a short text by chance.
PAGES = (
    "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "iso8859-2",
    "koi8-r", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp866", "iso8859-15",
    "big5hkscs", "euc_jis_2004", "shift_jis_2004", "johab", "koi8-u", "cp1258", "iso8859-5",
    "iso8859-6", "iso8859-7", "iso8859-8", "iso8859-13", "mac-roman", "mac-cyrillic", "cp437",
    "cp850", "cp852", "cp855",
)  # fmt: skip
_OTHER_ALPHABETS = (
    "cp1251", "koi8-r", "koi8-u", "cp866", "cp855", "iso8859-5", "mac-cyrillic", "cp1253",
    "iso8859-7", "cp1255", "iso8859-8", "cp1256", "iso8859-6", "cp874",
)  # fmt: skip
_BESIDE_LATIN = re.compile(rb"(?<=[a-zA-Z])[\x80-\xff]|[\x80-\xff](?=[a-zA-Z])")
# chardet has one model for each family of encodings, named by its largest member.
_MODELS = {"cp950": "big5hkscs", "euc_jp": "euc_jis_2004"}


class EncodingCandidate(NamedTuple):
    encoding: str
    preview: str  # a stretch that the likely encodings decode differently


def decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def likely_encodings(data: bytes, at: int, favoured: str | None = None) -> list[EncodingCandidate]:
    """The best, then its rivals. `at` is the first byte that is not UTF-8.

    `favoured` is the best if it decodes the data, unless the text is plainly in another.
    """
    sample = _sample(data, at)
    scores = _scores(sample)
    best = next(name for name in scores if decodes(data, name))  # cp437 decodes anything
    least = min(scores[best] / 2, scores[best] - _WEAK)
    names = [name for name, score in scores.items() if score >= least]
    if favoured:
        alike = (name for name in scores if _text_of(sample, name) == _text_of(sample, favoured))
        fit = scores.get(next(alike, ""))  # None for a page that no model stands for
        names.insert(0 if fit is None or fit >= least else 1 + names.index(best), favoured)
    return candidates(data, at, names)


def _sample(data: bytes, at: int) -> bytes:
    """The lines that are not ASCII, since the others would only dilute the statistics."""
    start = data.rfind(b"\n", 0, at) + 1
    if at - start > _SAMPLE // 2:
        start = at - 256
    lines = data[start : start + 64 * _SAMPLE].splitlines(keepends=True)
    return b"".join(line for line in lines if not line.isascii())[:_SAMPLE]


def _text_of(sample: bytes, encoding: str) -> str:
    """Without the character that the sample's end may cut."""
    return codecs.getincrementaldecoder(encoding)("replace").decode(sample)


@lru_cache(16)  # the revisions of a file often have the same sample
def _scores(sample: bytes) -> dict[str, float]:
    """How well each code page fits, best first."""
    fits = _confidences(sample)
    text = _text_of(sample, "cp950")
    if "big5hkscs" not in fits and "\ufffd" not in text:  # it lacks a few of cp950's, such as €
        fits["big5hkscs"] = _confidences(text.encode("big5hkscs", "ignore")).get("big5hkscs", 0)
    # chardet counts pairs of bytes, and so can take "città" for the Cyrillic "cittа".
    beyond_ascii = len(sample) - len(sample.decode("ascii", "ignore"))
    if 2 * len(_BESIDE_LATIN.findall(sample)) > beyond_ascii:
        fits |= {name: fits.get(name, 0) / 4 for name in _OTHER_ALPHABETS}
    # A few signs or names in English text fit no model. Then the most common page is the best bet.
    doubt = max(0, 1 - max(fits.values(), default=0) / _WEAK)
    fits["cp1252"] = fits.get("cp1252", 0) + _WESTERN_LEAD * doubt
    found = {name: fits.get(_MODELS.get(name, name), 0) for name in PAGES}
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def _confidences(sample: bytes) -> dict[str, float]:
    import chardet  # slow to import, and UTF-8 does not need it

    results = chardet.detect_all(
        sample.replace(b"=", b" ").replace(b"coding:", b" "),  # it would obey a declaration
        ignore_threshold=True,
        compat_names=False,
        empty_input_encoding="cp1252",
        include_encodings={_MODELS.get(name, name) for name in PAGES},
    )
    return {
        codecs.lookup(each["encoding"]).name: each["confidence"]
        for each in results
        if each["encoding"]
    }


def candidates(data: bytes, at: int, encodings: Iterable[str]) -> list[EncodingCandidate]:
    """The first few of `encodings` that decode all of `data`, each to another text from `at` on."""
    sample = _sample(data, at)
    found: dict[str, str] = {}
    for name in encodings:
        text = _text_of(sample, name)
        if len(found) < _MOST_CANDIDATES and text not in found and decodes(data, name):
            found[text] = name
    columns = enumerate(zip(*found, strict=False))
    start = max(0, next((k for k, chars in columns if len(set(chars)) > 1), 0) - _PREVIEW // 3)
    return [
        EncodingCandidate(name, " ".join(text[start : start + _PREVIEW].split()))
        for text, name in found.items()
    ]
