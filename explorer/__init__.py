"""FeAVL Explorer: fully persistent strings, and a window to explore them. Imports no Qt."""

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from explorer import notebook_hook

if TYPE_CHECKING:
    from explorer.core import DynamicString, History, Version

__all__ = ["load", "save", "show"]


def load(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    engine: str = "auto",
    format: str | None = None,
    encoding: str | None = None,
    reference: str | os.PathLike[str] | None = None,
    sequences: str | os.PathLike[str] | None = None,
    samples: str | Iterable[str] = (),
    region: str | None = None,
) -> "History":
    """A workspace or any importable file, told by its content, compressed or not.

    Several text or sequence files become successive versions. `reference` is a FASTA or GenBank
    file, for a VCF file or a phylogeny without a root sequence. `samples` and `region` choose a
    part of a VCF file. `sequences` holds the tips of a Newick tree. Bad input raises ValueError.
    What was guessed or chosen is logged as a warning on the logger "explorer".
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
        sequences=None if sequences is None else Path(sequences),
        samples=loader.sample_names(samples) if isinstance(samples, str) else tuple(samples),
        region=region,
    )
    for remark in loaded.remarks:
        logging.getLogger(__name__).warning("%s", remark)
    return loaded.history


def save(history: "History", path: str | os.PathLike[str]) -> None:
    """Write a workspace file, which `load` and the window open."""
    import logging
    from pathlib import Path

    from explorer.formats.workspace import file as workspace

    if upgraded := workspace.save(history, Path(path)):
        logging.getLogger(__name__).warning("%s was %s", path, upgraded)


def show(thing: "History | Version | DynamicString") -> None:
    """Open the window on a history, a version or a string. Only this loads Qt.

    In a script it waits until the window is closed. Where Qt's loop is running, as in IPython
    after `%gui qt`, it returns at once, and the window follows later edits of the history.
    """
    from explorer.core import DynamicString, History, Version
    from explorer.ui.display_check import problem

    if not isinstance(thing, History | Version | DynamicString):
        kind = type(thing).__name__
        raise TypeError(f"show takes a History, a Version or a DynamicString, not {kind}")
    _check_binding()
    widgets = sys.modules.get("PySide6.QtWidgets")
    if not (widgets and widgets.QApplication.instance()) and (reason := problem()):
        raise OSError(f"cannot open the window: {reason}")
    from explorer.ui import embedding

    embedding.show(thing)


def _check_binding() -> None:
    """`%gui qt` prefers PyQt6, and IPython then forbids every other binding of Qt."""
    others = [name for name in ("PyQt6", "PyQt5", "PySide2") if sys.modules.get(f"{name}.QtCore")]
    if not others:
        return
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise ImportError(
            f"the window needs PySide6, which cannot be loaded now that {others[0]} is. "
            "Restart Python or the kernel, and type this first:\n"
            "    import PySide6.QtCore\n"
            "and only then, in IPython or Jupyter:\n"
            "    %gui qt"
        ) from error


def _draw(subject: object, form: notebook_hook.OutputForm) -> str | None:
    from explorer.scene.export import notebook  # loaded only when a notebook first asks

    return notebook.output(subject, form)


notebook_hook.install(_draw)
