"""The encoding that a file names for itself: in a mode line, or as XML, HTML or CSS do."""

import codecs
import re
from contextlib import suppress

_REACH = 4096
_NAME = rb"([\w.:-]{1,40})"
_COMMENT = rb"[ \t\f]*(?:[#%;!]|//|/\*|--|<!--|\.\\\")"
_AT_START = [
    rb"\s*<\?xml\s[^>]*?\bencoding\s*=\s*[\"']" + _NAME,
    rb'@charset "' + _NAME,
    # Python's rule for the first two lines, in any language's comment, and Emacs's.
    rb"(?:[^\r\n]*(?:\r\n?|\n))??(?:%b|[^\r\n]*?-\*-)[^\r\n]*?coding[ \t]*[:=][ \t]*" % _COMMENT
    + _NAME,
]
_META = re.compile(rb"<meta\s[^<>]*?charset\s*=\s*[\"']?\s*" + _NAME, re.IGNORECASE)
_HTML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_VIM = re.compile(rb"\svim?:.*?\b(?:fileencoding|fenc)=([\w-]{1,40})")
_SPELLINGS = {
    "windows-31j": "cp932",
    "windows-874": "cp874",
    "windows-949": "cp949",
    "iso-8859-8-i": "iso8859-8",
    "cn-big5": "big5",
}
# Files that declare the first are mostly saved in the second, which extends it.
_EXTENDED = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_ASCII = b"\n <?=\"'#-*:/>09AZaz"


def declared_name(data: bytes) -> str | None:
    """As the file spells it."""
    head = data[:_REACH]
    found = [re.match(pattern, head) for pattern in _AT_START]
    if head.lstrip().startswith(b"<"):  # not a program or a manual that only quotes HTML
        found.append(_META.search(_HTML_COMMENT.sub(b"", head)))
    lines = head.splitlines()[:5] + data[-_REACH:].splitlines()[-5:]
    found += [_VIM.search(line[:200]) for line in lines]
    return next((match[1].decode().rstrip(".:-") for match in found if match), None)


def codec_for(declared: str) -> str | None:
    """None for a name that is unknown, or in which the declaration could not have been written."""
    name = re.sub(r"^x-|^iso-(?=latin)|-(?:unix|dos|mac)$", "", declared.lower())
    with suppress(LookupError, ValueError):
        name = codecs.lookup(_SPELLINGS.get(name, name)).name
        is_escape = "escape" in name or name in ("idna", "charmap")
        if not is_escape and _ASCII.decode(name) == _ASCII.decode():
            return _EXTENDED.get(name, name)
    return None
