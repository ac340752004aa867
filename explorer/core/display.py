"""Pictures for notebooks, from a layer that the core does not depend on.

The drawing module is found by name when a notebook first asks. It cannot register itself, since
that would make every import of the core load it.
"""

from importlib import import_module


def drawn(function: str, subject: object) -> str | None:
    picture: str | None = getattr(import_module("explorer.scene.notebook"), function)(subject)
    return picture
