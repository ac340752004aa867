"""Chooses between the compiled core and its source.

The build records a digest of the sources that it compiled. The extensions are used only while
that digest holds, and then all together, because they share C structures. `setup.py` runs this
file too, so it imports nothing from the package.
"""

import hashlib
import os
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

FOLDER = Path(__file__).parent
PACKAGE = "explorer.core"
RECORD = f"built{EXTENSION_SUFFIXES[0]}.txt"
HEADERS_ONLY = {"nodes.modular", "nodes.prefetch", "shortcuts"}


def modules() -> list[str]:
    """The compiled modules, which are those with C declarations, by dotted name in the core."""
    declared = (path.relative_to(FOLDER).with_suffix("") for path in FOLDER.rglob("*.pxd"))
    return sorted({".".join(path.parts) for path in declared} - HEADERS_ONLY)


def file_of(module: str, suffix: str) -> Path:
    return FOLDER / (module.replace(".", "/") + suffix)


def digest() -> str:
    """A digest of every file that goes into the extensions."""
    sha = hashlib.sha256()
    for module in sorted({*modules(), *HEADERS_ONLY}):
        for suffix in (".py", ".pxd", ".pyx", ".h"):
            if (path := file_of(module, suffix)).exists():
                sha.update((module + suffix).encode() + path.read_bytes())
    return sha.hexdigest()


def why_interpreted() -> str:
    """The reason that the extensions cannot be used, or "" where they can."""
    if os.environ.get("FEAVL_PURE", "") not in {"", "0"}:
        return "FEAVL_PURE is set"
    needed = [FOLDER / RECORD, *(file_of(name, EXTENSION_SUFFIXES[0]) for name in modules())]
    if not all(path.exists() for path in needed):
        return "not compiled at install time"
    if (FOLDER / RECORD).read_text(encoding="ascii") != digest():
        return "the source changed since the last build"
    return ""


class SourceFinder:
    """Imports the compiled modules from their `.py` files, whatever lies beside them."""

    def __init__(self) -> None:
        self.files = {f"{PACKAGE}.{name}": file_of(name, ".py") for name in modules()}

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return spec_from_file_location(name, self.files[name]) if name in self.files else None


WHY_INTERPRETED = why_interpreted()
COMPILED = not WHY_INTERPRETED
if not COMPILED and __name__ == f"{PACKAGE}.compilation":
    sys.meta_path.insert(0, SourceFinder())
