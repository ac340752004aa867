"""How to import a history again, for a journal whose window crashed before writing its base."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from explorer.core import Forest, History
from explorer.formats import loader, text_encodings
from explorer.formats.errors import ReadError
from explorer.formats.memory_limit import replay_within_limit
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import stamp_of
from explorer.ui.files.recent_files import OpenRequest

_TRIED_ALONE = 4  # among more files, only one encoding for all of them is tried


def recipe_for(request: OpenRequest) -> dict[str, Any] | None:
    """Call it before reading, so that a later change is noticed. None for a pipe or a folder."""
    named = (*request.paths, request.sequences, request.reference)
    files = [path.absolute() for path in named if path]
    if not all(map(os.path.isfile, files)):
        return None
    return {
        "files": [[str(file), stamp_of(file)] for file in files],
        "reference": bool(request.reference),
        "sequences": bool(request.sequences),
        "samples": list(request.samples),
        "region": request.region,
        "format": request.format,
        "encoding": request.encoding,
    }


def recover(journal: Path, recipe: dict[str, Any]) -> History:
    """The journal's versions on top of the imported ones.

    The release that wrote it may have guessed another encoding. Each row holds its version's
    fingerprint, so the encodings are tried until the rows agree.
    """
    read = partial(workspace.read, journal, None, partial(follow, recipe))
    with text_encodings.assuming({}) as legacy:
        try:
            return read()
        except workspace.Damaged as error:
            damage = error
    files = list(dict.fromkeys(legacy))
    groups = [[file] for file in files] if len(files) <= _TRIED_ALONE else []
    for group in [*groups, files] if len(files) > 1 else groups:
        for encoding in text_encodings.EVER_GUESSED:
            with suppress(ReadError), text_encodings.assuming(dict.fromkeys(group, encoding)):
                return read()
    raise damage


def follow(recipe: dict[str, Any], forest: Forest) -> History:
    paths = [Path(name) for name, _ in recipe["files"]]
    for path, (_, stamp) in zip(paths, recipe["files"], strict=True):
        if stamp_of(path)[:2] != tuple(stamp[:2]):
            cause = "the unsaved edits continue it, but it has since been changed or moved"
            raise ReadError(path, "workspace", f"{cause}; put it back as it was")
    reference = paths.pop() if recipe["reference"] else None
    sequences = paths.pop() if recipe.get("sequences") else None  # earlier releases have no key
    loaded = loader.read(
        paths,
        engine=forest.engine,
        format=recipe["format"],
        encoding=recipe["encoding"],
        reference=reference,
        sequences=sequences,
        samples=recipe.get("samples", ()),
        region=recipe.get("region"),
    )
    # An import draws its own base for the fingerprints, and the journal's rows need theirs.
    return replay_within_limit(loaded.history, forest)
