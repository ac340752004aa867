"""Compiles the core with Cython. Without a C compiler the package installs interpreted."""

import hashlib
import os
import runpy
import sys
from pathlib import Path

import Cython
from Cython.Build import cythonize
from Cython.Compiler.Errors import PyrexError
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

CORE = Path("explorer/core")
BUILD = runpy.run_path(str(CORE / "compilation.py"))
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; the C types are in the .pxd files
    "auto_pickle": False,
    "cdivision": True,
}


def extension(name: str) -> Extension:
    source = CORE / f"{name.replace('.', '/')}.pyx"
    return Extension(
        f"explorer.core.{name}",
        [(source if source.exists() else source.with_suffix(".py")).as_posix()],
        include_dirs=[str(CORE / "nodes")],
        extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0"],
        optional=True,
    )


def recipe(ext: Extension) -> str:
    """A digest of all that one extension is made from."""
    paths = [Path(__file__), Path(ext.sources[0]), *sorted(CORE.rglob("*.pxd"))]
    contents = b"".join(path.read_bytes() for path in [*paths, *sorted(CORE.rglob("*.h"))])
    return hashlib.sha256(Cython.__version__.encode() + contents).hexdigest()


class BuildCore(build_ext):
    """Records which sources the extensions came from, if every one of them was built."""

    def run(self) -> None:
        places = {Path(self.build_lib) / CORE, *([CORE] if self.inplace else [])}
        for place in places:
            (place / BUILD["RECORD"]).unlink(missing_ok=True)
        digest = BUILD["digest"]()
        self.parallel = self.parallel or os.cpu_count()
        self.force = True  # by content, not by dates: a restored file can be older than its build
        try:
            super().run()
            failure = "" if all(map(self.is_current, self.extensions)) else "see the errors above"
        except (BaseError, CCompilerError, PyrexError) as error:
            failure = str(error)
        if failure:
            print(f"The core was not compiled ({failure}); it runs interpreted.", file=sys.stderr)
            return
        for place in places:
            (place / BUILD["RECORD"]).write_text(digest, encoding="ascii")

    def stamp(self, ext: Extension) -> Path:
        return Path(self.build_temp, f"{ext.name}.txt")

    def is_current(self, ext: Extension) -> bool:
        stamp, built = self.stamp(ext), Path(self.build_lib, self.get_ext_filename(ext.name))
        return built.exists() and stamp.exists() and stamp.read_text() == self.recipes[ext.name]

    def build_extensions(self) -> None:
        # Translating takes long, so first learn whether there is a compiler and Python.h.
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=self.build_temp)
        except (BaseError, CCompilerError) as error:
            raise CCompilerError("it needs a C compiler and Python's headers") from error

        self.recipes = {ext.name: recipe(ext) for ext in self.extensions}
        stale = [ext for ext in self.extensions if not self.is_current(ext)]
        translated = cythonize(
            stale,
            build_dir=self.build_temp,
            compiler_directives=DIRECTIVES,
            force=True,
            nthreads=min(self.parallel or 1, len(stale), 8),
        )
        self.sources = {ext.name: ext.sources for ext in translated}
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        if ext.name in self.sources:
            self.stamp(ext).unlink(missing_ok=True)
            ext.sources = self.sources[ext.name]
            super().build_extension(ext)
            self.stamp(ext).write_text(self.recipes[ext.name])


if __name__ == "__main__":  # the processes that translate may import this file
    setup(
        packages=[*find_packages(include=["explorer", "explorer.*"]), "explorer.resources"],
        package_dir={"explorer.resources": "resources"},
        ext_modules=[extension(name) for name in BUILD["modules"]()],
        cmdclass={"build_ext": BuildCore},
    )
