"""JSON read a piece at a time.

One `json.loads` would hold the interpreter lock for a whole file, and overflow on a deep tree.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from explorer.formats.errors import ReadError

_SPACE = re.compile(r"[ \t\n\r]*")
_COMMA = re.compile(r"[ \t\n\r]*,[ \t\n\r]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


def has_surrogate(text: str) -> bool:
    """JSON can spell half of a character, which no file can then hold."""
    return not text.isascii() and _SURROGATE.search(text) is not None


class Cursor:
    """After each step of `members` or `items`, the caller reads exactly one value."""

    def __init__(self, text: str, path: Path, format: str) -> None:
        self.text, self.path, self.format = text, path, format
        self.at = 0
        self._decoder = json.JSONDecoder()

    def peek(self) -> str:
        """The next character that is not white space; empty at the end."""
        char = self.text[self.at : self.at + 1]
        if char in " \t\n\r":
            self.at = _SPACE.match(self.text, self.at).end()  # type: ignore[union-attr]
            return self.text[self.at : self.at + 1]
        return char

    def value(self) -> Any:
        self.peek()
        try:
            value, self.at = self._decoder.raw_decode(self.text, self.at)
        except json.JSONDecodeError as error:
            self.at = error.pos
            if error.msg.startswith("Unterminated"):
                self.at = len(self.text)
            raise self._malformed(error.msg.removesuffix(" at").lower()) from None
        except RecursionError:
            raise self.error("the value here is nested too deep to read") from None
        except ValueError:
            raise self.error("the value here holds a number with too many digits") from None
        return value

    def members(self, what: str) -> Iterator[str]:
        """The keys of an object."""
        for _ in self._elements("{", "}", f"{what} should be an object"):
            if self.peek() != '"':
                raise self._malformed("expecting a name in double quotes")
            key = self.value()
            if self.peek() != ":":
                raise self._malformed("expecting ':'")
            self.at += 1
            yield key

    def items(self, what: str) -> Iterator[None]:
        return self._elements("[", "]", f"{what} should be a list")

    def values(self, what: str) -> Iterator[Any]:
        """The values of a list. It is `items` with `value`, in fewer calls for a long list."""
        text, comma = self.text, _COMMA.match
        scan = self._decoder.scan_once  # type: ignore[attr-defined]
        for _ in self.items(what):
            yield self.value()
            while found := comma(text, self.at):
                try:
                    value, self.at = scan(text, found.end())
                except (StopIteration, ValueError, RecursionError):
                    break  # `value` meets the same fault, and names it
                yield value

    def finish(self) -> None:
        if self.peek():
            raise self._malformed("more follows the end of the document")

    def error(self, cause: str) -> ReadError:
        line = self.text.count("\n", 0, self.at) + 1
        column = self.at - self.text.rfind("\n", 0, self.at)
        return ReadError(self.path, self.format, cause, place=f"line {line:,}, column {column:,}")

    def _elements(self, opener: str, closer: str, otherwise: str) -> Iterator[None]:
        if self.peek() != opener:
            raise self.error(otherwise) if self.peek() else self._malformed("")
        self.at += 1
        if self.peek() != closer:
            yield
            while self.peek() == ",":
                self.at += 1
                yield
            if self.peek() != closer:
                raise self._malformed(f"expecting ',' or '{closer}'")
        self.at += 1

    def _malformed(self, detail: str) -> ReadError:
        if not self.peek():
            return self.error("the JSON is cut short; copy or download the file again")
        return self.error(f"the JSON is malformed ({detail})")
