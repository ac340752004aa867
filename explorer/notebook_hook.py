"""How the core's objects get their pictures in a notebook.

The core draws nothing and knows no layer above it. The package's `__init__`, which runs before
any of its modules, puts the function that draws here.
"""

from collections.abc import Callable
from typing import Literal

OutputForm = Literal["svg", "html", "text"]
Artist = Callable[[object, OutputForm], str | None]
_artists: list[Artist] = []


def install(artist: Artist) -> None:
    _artists[:] = [artist]


def drawn(subject: object, form: OutputForm = "svg") -> str | None:
    """The subject in that form, or None where it has none."""
    return _artists[0](subject, form) if _artists else None
