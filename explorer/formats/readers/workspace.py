"""A workspace as one of the formats. SQLite is imported only for a file that may be one."""

from contextlib import suppress
from pathlib import Path

from explorer.core import History
from explorer.formats import containers, source
from explorer.formats.errors import ReadError
from explorer.formats.readers.plan import Options


def looks_like(head: bytes) -> bool:
    if not head.startswith(b"SQLite"):
        return False
    from explorer.formats.workspace import file as workspace

    return workspace.is_workspace(head)


def is_remnant(path: Path) -> bool:
    """Whether it is named as a workspace, and was cut before its first bytes could tell."""
    if path.suffix.lower() != ".feavl":
        return False
    from explorer.formats.workspace.tables import SQLITE

    return SQLITE.startswith(source.head(path, "workspace"))


def read(path: Path, options: Options) -> History:
    from explorer.formats.workspace import file as workspace

    source.head(path, "workspace")  # raises the usual error for a missing or unreadable file
    with suppress(OSError), path.open("rb") as file:  # `workspace.read` reports a failure
        if kind := containers.kind_of(file.read(512)):
            cause = f"a workspace is edited in place, so it cannot be in {kind}; unpack it first"
            raise ReadError(path, "workspace", cause)
    return workspace.read(path, None if options.engine == "auto" else options.engine)
