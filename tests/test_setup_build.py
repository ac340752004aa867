"""The compiled core, its guard against stale builds, and what the packages hold."""

import ctypes
import itertools
import os
import random
import shutil
import subprocess
import sys
import zipfile

import pytest
from places import ROOT

from explorer.core import COMPILED

MERSENNE = 2**61 - 1


def python(code, folder, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def copy(folder, *names, ignore=()):
    for name in names:
        skipped = shutil.ignore_patterns("__pycache__", *ignore)
        shutil.copytree(ROOT / name, folder / name, ignore=skipped)


LOADED = """
from importlib import import_module
from explorer.core import COMPILED
from explorer.core import Forest
from explorer.core import compilation
assert str(Forest().make_string("banana").insert(3, "d")) == "bandana"
files = [import_module("explorer.core." + name).__file__ for name in compilation.modules()]
print(COMPILED, *{"source" if file.endswith(".py") else "extension" for file in files})
"""


@pytest.mark.parametrize("module", ["explorer", "explorer.core", "explorer.ui.display_check"])
def test_import_loads_no_qt(module):
    loaded = python(f"import sys, {module}; print(*sys.modules)", ROOT).split()
    assert module in loaded
    assert not [name for name in loaded if name.startswith(("PySide", "shiboken", "pyqtgraph"))]


@pytest.mark.skipif(not COMPILED, reason="there is no current build to go stale")
class TestStaleBuild:
    @pytest.fixture
    def core(self, tmp_path):
        copy(tmp_path, "explorer")
        return tmp_path / "explorer/core"

    def test_an_edit_takes_effect_whatever_its_date(self, core, tmp_path):
        assert python(LOADED, tmp_path) == "True extension"
        with (core / "engines/avl.py").open("a") as file:
            file.write("EDITED = 7\n")
        os.utime(core / "engines/avl.py", (1, 1))
        assert python("from explorer.core.engines import avl; print(avl.EDITED)", tmp_path) == "7"

    @pytest.mark.parametrize(
        "name", ["engines/lce.py", "nodes/node.pxd", "engines/intern_table.pyx", "nodes/modular.h"]
    )
    def test_one_edit_sets_every_extension_aside(self, core, tmp_path, name):
        with (core / name).open("a") as file:
            file.write("\n")
        assert python(LOADED, tmp_path) == "False source"

    def test_half_a_build_is_not_used(self, core, tmp_path):
        for path in [*core.glob("engines/lce.*.so"), *core.glob("engines/lce.*.pyd")]:
            path.unlink()
        assert python(LOADED, tmp_path) == "False source"

    def test_feavl_pure_runs_the_source(self, core, tmp_path):
        assert python(LOADED, tmp_path, FEAVL_PURE="1") == "False source"


@pytest.mark.skipif(os.name == "nt", reason="CC does not choose the compiler on Windows")
def test_a_wheel_from_the_sdist_is_whole_and_needs_no_compiler(tmp_path):
    source = tmp_path / "source"
    copy(source, "explorer", "resources", ignore=["*.so", "*.pyd", "built.*.txt"])
    for name in ["LICENSE", "MANIFEST.in", "README.md", "pyproject.toml", "setup.py"]:
        shutil.copy(ROOT / name, source)
    for name in ["explorer/later/__init__.py", "resources/later/deep/lesson.md"]:
        (source / name).parent.mkdir(parents=True)
        (source / name).touch()
    files = [path.relative_to(source).as_posix() for path in source.glob("*/**/*.*")]
    expected = {name if name.startswith("explorer/") else f"explorer/{name}" for name in files}
    (source / "docs").mkdir()
    shutil.copy(ROOT / "docs/lecture.ipynb", source / "docs")

    python("from setuptools.build_meta import build_sdist; build_sdist('..')", source)
    shutil.unpack_archive(next(tmp_path.glob("*.tar.gz")), tmp_path / "sdist")
    assert list(tmp_path.glob("sdist/*/docs/lecture.ipynb"))
    python(
        "from setuptools.build_meta import build_wheel; build_wheel('../..')",
        next((tmp_path / "sdist").iterdir()),
        CC=str(tmp_path / "no-compiler"),
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(tmp_path / "installed")
    assert python(LOADED, tmp_path / "installed") == "False source"


@pytest.mark.skipif(os.name == "nt" or not shutil.which("cc"), reason="needs a POSIX C compiler")
@pytest.mark.parametrize("flags", [[], ["-DFEAVL_NO_INT128"]], ids=["int128", "portable"])
def test_modular_arithmetic_in_c_agrees_with_python(tmp_path, flags):
    source, library = tmp_path / "muladd.c", tmp_path / "muladd.so"
    source.write_text(
        '#include "modular.h"\n'
        "uint64_t muladd(uint64_t a, uint64_t b, uint64_t c, uint64_t p)"
        "{ return feavl_muladd(a, b, c, p); }\n"
    )
    options = ["-O2", "-shared", "-fPIC", "-I", ROOT / "explorer/core/nodes", *flags]
    subprocess.run(["cc", *options, source, "-o", library], check=True)
    muladd = ctypes.CDLL(str(library)).muladd
    muladd.argtypes, muladd.restype = [ctypes.c_uint64] * 4, ctypes.c_uint64

    rng = random.Random(1)
    edges = [0, 1, 2, 0x10FFFF, 2**30, 2**31 - 1, 2**31, 2**60, MERSENNE - 2**31, MERSENNE - 1]
    triples = [*itertools.product(edges, repeat=3)]
    triples += [[rng.randrange(MERSENNE) for _ in range(3)] for _ in range(5000)]
    for p in [2, 101, 2**31 - 1, 2**61 - 31, MERSENNE]:
        for a, b, c in triples:
            assert muladd(a, b, c, p) == (a * b + c) % p, (a, b, c, p)
