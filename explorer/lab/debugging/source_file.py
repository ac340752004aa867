"""A user's file of balancing code, and those that are handed out to start from."""

from importlib import resources
from importlib.util import decode_source
from pathlib import Path

from explorer.formats.errors import ReadError
from explorer.formats.text_encodings import decode
from explorer.lab.written_files import check_size, head_of, with_plain_ends

_ADVICE = "name a .py file"


def read(path: Path) -> str:
    """As Python would decode it or, failing that, as an editor may have saved it."""
    data = head_of(path, "Python", _ADVICE)
    check_size(data, path, "Python", _ADVICE)
    data = data if b"\0" in data else data.replace(b"\r\r\n", b"\n")
    try:
        text = decode_source(data)
    except (SyntaxError, UnicodeError, LookupError):
        text = "\0"
    if "\0" in text:
        try:
            text = decode(data, path, "Python", None)[0]
        except ReadError as error:
            cause = f"{error.cause.partition(';')[0]}; {_ADVICE} that is saved as UTF-8"
            raise ReadError(path, "Python", cause, place=error.place) from None
    return with_plain_ends(text).lstrip("\ufeff")


def template(name: str) -> bytes:
    """One of "starter", "three_mistakes", "old_version" and "sequence"."""
    return resources.files("explorer.resources").joinpath(f"balancing/{name}.py").read_bytes()
