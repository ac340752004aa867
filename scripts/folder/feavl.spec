"""PyInstaller's recipe for dist/feavl. Run it with `python scripts/project.py folder`."""

import ast
import runpy
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_all, collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent.parent
CORE = runpy.run_path(str(ROOT / "explorer/core/compilation.py"))

# These load modules, tables or libraries by names that PyInstaller cannot see.
WHOLE_PACKAGES = ["chardet", "pydivsufsort"]
# Standard modules that bring in Tk, install things, or act when they are imported.
UNWANTED_STANDARD = """antigravity distutils ensurepip idlelib lib2to3 test this tkinter turtle
turtledemo venv""".split()
# Libraries import these where they find them, as they may in .venv.
UNWANTED = """Cython.Build Cython.Compiler IPython PyQt5 PyQt6 hypothesis jedi matplotlib mypy
pygments pytest rich scipy setuptools""".split()


def own_modules():
    """All of them, because readers and workers are imported by name."""
    paths = (path.relative_to(ROOT).with_suffix("") for path in ROOT.glob("explorer/**/*.py"))
    names = {".".join(path.parts).removesuffix(".__init__") for path in paths}
    return sorted(n for n in names if not n.startswith(("explorer.resources", "explorer.__main__")))


def imports_of_extensions():
    """PyInstaller cannot look into an extension, so its source tells what it imports."""
    for module in CORE["modules"]():
        for node in ast.walk(ast.parse(CORE["file_of"](module, ".py").read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.module.startswith("cython."):
                yield node.module


def standard_modules():
    """A student's file may import any of them."""
    for name in sorted(sys.stdlib_module_names - {*UNWANTED_STANDARD}):
        if (name == "__future__" or not name.startswith("_")) and (spec := find_spec(name)):
            if spec.submodule_search_locations:
                yield from collect_submodules(name, is_for_use, on_error="ignore")
            else:
                yield name


def is_for_use(module):
    return not {"test", "tests", "__main__"} & {*module.split(".")}


def own_files():
    """The resources, and the core's sources, whose digest admits the extensions."""
    for path in (ROOT / "resources").rglob("*"):
        if path.is_file() and "__pycache__" not in path.parts:
            yield str(path), str("explorer" / path.parent.relative_to(ROOT))
    for path in CORE["FOLDER"].rglob("*"):
        if path.suffix in {".py", ".pxd", ".pyx", ".h"} or path.name == CORE["RECORD"]:
            yield str(path), str(path.parent.relative_to(ROOT))
    yield str(ROOT / "LICENSE"), "."


files, libraries = [*own_files(), *copy_metadata("feavl-explorer", recursive=True)], []
modules = [*own_modules(), *imports_of_extensions(), *standard_modules()]
for package in WHOLE_PACKAGES:
    its_files, its_libraries, its_modules = collect_all(package, include_py_files=False)
    files += its_files
    libraries += its_libraries
    modules += its_modules

analysis = Analysis(
    [str(ROOT / "scripts/folder/entry.py")],
    pathex=[str(ROOT)],
    binaries=libraries,
    datas=files,
    hiddenimports=modules,
    excludes=["explorer.resources", *UNWANTED, *UNWANTED_STANDARD],
)
archive = PYZ(analysis.pure)
has_console = {"feavl": True, **({"FeAVL Explorer": False} if sys.platform == "win32" else {})}
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False)
    for name, console in has_console.items()
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="feavl", upx=False)
