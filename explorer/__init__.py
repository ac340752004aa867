"""FeAVL Explorer: fully persistent strings, and a window to explore them. Imports no Qt."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from explorer import notebook_hook

if TYPE_CHECKING:
    from explorer.core import History

__all__ = ["load", "save"]


def load(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    engine: str = "auto",
    format: str | None = None,
    encoding: str | None = None,
    reference: str | os.PathLike[str] | None = None,
) -> "History":
    """A workspace or any importable file, told by its content, compressed or not.

    Several text or sequence files become successive versions. `reference` is a FASTA or GenBank
    file for a phylogeny without a root sequence. Bad input raises ValueError. What was
    guessed or chosen is logged as a warning on the logger "explorer".
    """
    import logging
    from pathlib import Path

    from explorer.formats import loader

    paths = [path] if isinstance(path, str | os.PathLike) else path
    loaded = loader.read(
        [Path(each) for each in paths],
        engine=engine,
        format=format,
        encoding=encoding,
        reference=None if reference is None else Path(reference),
    )
    for remark in loaded.remarks:
        logging.getLogger(__name__).warning("%s", remark)
    return loaded.history


def save(history: "History", path: str | os.PathLike[str]) -> None:
    """Write a workspace file, which `load` and the window open."""
    import logging
    from pathlib import Path

    from explorer.formats.workspace import file as workspace

    if workspace.save(history, Path(path)):
        logging.getLogger(__name__).warning("%s was %s", path, workspace.UPGRADED)


def _draw(subject: object) -> str | None:
    from explorer.scene.export import notebook  # loaded only when a notebook first asks

    return notebook.picture(subject)


notebook_hook.install(_draw)
