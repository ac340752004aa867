"""The text of each revision of a file. One that is odd gets a remark and does not stop the rest."""

import re
import stat
from pathlib import Path

from explorer.formats import containers, text_encodings
from explorer.formats.errors import ReadError
from explorer.formats.readers.plan import Document

_LISTED = 3


class Revisions:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self._name = Document(path, "").label
        self._guesses: dict[str, str] = {}
        self._oddities: dict[str, dict[str, None]] = {}  # each remark's commits, in order
        self._favoured: str | None = None
        self._evidence: dict[str, int] = {}  # for each guess, the most characters beyond ASCII
        self.refusal: ReadError | None = None  # of the last revision that was left out

    def text(self, data: bytes, mode: int, label: str) -> str | None:
        """None for a revision that is not text."""
        place = f"commit {label}"
        if stat.S_ISLNK(mode):
            self._note("is a symbolic link, so the text is the path that it points to", label)
            return data.decode("utf-8", "replace")
        try:
            data = containers.unpack(data, self._path, "git", place=place)
            if containers.is_lfs_pointer(data):
                self._note(
                    "is a Git LFS pointer, so the text is the pointer and not the file", label
                )
            return self._decoded(data, label, place)
        except ReadError as error:
            self.refusal = error
            cause = re.split(r" \(|;", error.cause)[0]
            self._note(f"was left out, as {cause}", label)
            return None

    def _decoded(self, data: bytes, label: str, place: str) -> str:
        try:
            text, guess = text_encodings.decode(
                data, self._path, "git", self._encoding, place, self._favoured
            )
        except ReadError:
            if not self._encoding and (0 in data or text_encodings.binary_cause(data)):
                raise
            encoding = self._encoding or "utf-8"
            self._note(f"has bytes that are not valid {encoding}, which became U+FFFD", label)
            return data.decode(encoding, "replace").removeprefix("\ufeff")
        if guess:
            self._guesses.setdefault(guess.encoding, guess.remark(f"{self._name} in {place}"))
        if guess and not guess.declared:
            beyond = len(text) - len(text.encode("ascii", "ignore"))
            self._evidence[guess.encoding] = max(beyond, self._evidence.get(guess.encoding, 0))
        return text

    def settle_encoding(self) -> bool:
        """Favour the guess with the most text behind it. Whether to read the revisions again.

        Guesses that differ would show as changes to lines that no commit touched.
        """
        if len(self._evidence) < 2:
            return False
        self._favoured = max(self._evidence, key=self._evidence.__getitem__)
        self._guesses.clear()
        return True

    def _note(self, oddity: str, label: str) -> None:
        self._oddities.setdefault(oddity, {})[label] = None

    def remarks(self) -> list[str]:
        remarks = list(self._guesses.values())
        for oddity, labels in self._oddities.items():
            listed = ", ".join(list(labels)[:_LISTED])
            more = f" and {len(labels) - _LISTED:,} more" if len(labels) > _LISTED else ""
            commits = "commits" if len(labels) > 1 else "commit"
            remarks.append(f"In {commits} {listed}{more}, {self._name} {oddity}.")
        return remarks
