"""How a string or a history gets its picture in a notebook.

The core draws nothing and knows no layer above it. The package's `__init__`, which runs before
any of its modules, puts the function that draws here.
"""

from collections.abc import Callable

Artist = Callable[[object], str | None]
_artists: list[Artist] = []


def install(artist: Artist) -> None:
    _artists[:] = [artist]


def drawn(subject: object) -> str | None:
    """The subject as SVG, or None where it has no picture."""
    return _artists[0](subject) if _artists else None
