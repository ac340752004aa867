"""Compiles the core with Cython. Without a C compiler the package installs interpreted."""

import os
import runpy
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

CORE = Path("explorer/core")
BUILD = runpy.run_path(str(CORE / "build.py"))
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; the C types are in the .pxd files
    "auto_pickle": False,
    "cdivision": True,
}


def extension(name: str) -> Extension:
    source = CORE / f"{name}.pyx"
    return Extension(
        f"explorer.core.{name}",
        [(source if source.exists() else source.with_suffix(".py")).as_posix()],
        include_dirs=[str(CORE)],
        extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0"],
        optional=True,
    )


class BuildCore(build_ext):
    """Builds every extension or none, and records which sources they came from."""

    def run(self) -> None:
        places = {Path(self.build_lib) / CORE, *([CORE] if self.inplace else [])}
        for place in places:
            (place / BUILD["RECORD"]).unlink(missing_ok=True)
        digest = BUILD["digest"]()
        self.parallel = self.parallel or os.cpu_count()
        self.failed = False
        translated = cythonize(self.extensions, build_dir="build", compiler_directives=DIRECTIVES)
        for ours, theirs in zip(self.extensions, translated, strict=True):
            ours.sources, ours.depends = theirs.sources, [*theirs.depends, str(CORE / "modular.h")]
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError):
            self.failed = True
        if self.failed:
            print("The core could not be compiled; it will run interpreted.", file=sys.stderr)
            return
        for place in places:
            (place / BUILD["RECORD"]).write_text(digest, encoding="ascii")

    def build_extension(self, ext: Extension) -> None:
        try:
            super().build_extension(ext)
        except Exception:
            self.failed = True
            raise


setup(
    ext_modules=[extension(name) for name in BUILD["modules"]()],
    cmdclass={"build_ext": BuildCore},
)
