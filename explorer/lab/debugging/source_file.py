"""A user's file of balancing code, and the two that are handed out to start from."""

import re
from importlib import resources
from importlib.util import decode_source
from pathlib import Path

from explorer.formats.errors import ReadError
from explorer.formats.text_encodings import decode

_LARGEST = 1 << 20


def read(path: Path) -> str:
    """As Python would decode it or, failing that, as an editor may have saved it."""
    if path.exists() and not path.is_file():
        raise ReadError(path, "Python", "it is not a file; name a .py file")
    with path.open("rb") as file:
        data = file.read(_LARGEST + 1)
    if len(data) > _LARGEST:
        raise ReadError(path, "Python", "it is over 1 MiB; name a .py file")
    data = data if b"\0" in data else data.replace(b"\r\r\n", b"\n")
    try:
        text = decode_source(data)
    except (SyntaxError, UnicodeError, LookupError):
        text = "\0"
    if "\0" in text:
        try:
            text = decode(data, path, "Python", None)[0]
        except ReadError as error:
            cause = f"{error.cause.partition(';')[0]}; name a .py file that is saved as UTF-8"
            raise ReadError(path, "Python", cause, place=error.place) from None
    return re.sub("\r{1,2}\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def template(name: str) -> bytes:
    """Either "starter" or "three_mistakes"."""
    return resources.files("explorer.resources").joinpath(f"balancing/{name}.py").read_bytes()
