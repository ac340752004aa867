"""Tests a copy of the built folder, away from the checkout and with an empty PATH.

Run it with `python scripts/project.py check-folder`. The window opens on the display, or offscreen
on a Linux that has none.
"""

import csv
import gzip
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import traceback
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from dulwich import porcelain

from explorer.formats.catalogue import READERS

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

ROOT = Path(__file__).resolve().parents[2]
PNG = b"\x89PNG"
RUSSIAN = "Каждая версия строки сохраняется, и любую из них можно изменить ещё раз. " * 5
FASTA = ">chr\nACGTACGT\n"
FILES = {
    "a.txt": b"banana",
    "a.txt.gz": gzip.compress(b"banana"),
    "a.txt.zst": zstd.compress(b"banana"),
    "russian.txt": RUSSIAN.encode("cp1251"),
    "a.fa": FASTA.encode(),
    "a.fq": b"@r\nACGT\n+\nIIII\n",
    "a.pir": b">P1;p\na title\nMKV*\n",
    "a.gb": b"LOCUS       x 4 bp DNA\nORIGIN\n        1 ACGT\n//\n",
    "tree.json": b'{"version":"v2","tree":{"name":"r","children":[{"name":"a","branch_attrs":'
    b'{"mutations":{"nuc":["C2T"]}}}]},"root_sequence":{"nuc":"ACGT"}}',
    "a.vcf": b"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ts\n"
    b"chr\t2\t.\tC\tT\t.\t.\t.\tGT\t1\n",
    "a.nwk": b"(a,b);\n",
    "tips.fa": b">a\nACGT\n>b\nACGA\n",
    "trace.json": b'{"startContent":"","endContent":"ab","txns":[{"patches":[[0,0,"ab"]]}]}',
    "a.slp": b"S -> X X\nX -> a b\n",
    "pairs.R": struct.pack("<i2s2i", 2, b"ab", 0, 1),
    "pairs.C": struct.pack("<2i", 2, 2),
    "a.lz77": b"".join(number.to_bytes(5, "little") for number in (97, 0, 98, 0, 0, 4)),
}
# For each format, the arguments of an import, and a version that it makes, with its text.
IMPORTS = {
    "text": ("a.txt", "last", "banana"),
    "workspace": ("text.feavl", "last", "banana"),
    "fasta": ("a.fa", "last", "ACGTACGT"),
    "fastq": ("a.fq", "last", "ACGT"),
    "pir": ("a.pir", "last", "MKV"),
    "genbank": ("a.gb", "last", "ACGT"),
    "auspice": ("tree.json", "a", "ATGT"),
    "vcf": ("a.vcf --reference a.fa", "last", "ATGTACGT"),
    "newick": ("a.nwk --sequences tips.fa", "b", "ACGA"),
    "trace": ("trace.json", "last", "ab"),
    "rules": ("a.slp", "last", "abab"),
    "repair": ("pairs.R", "last", "abab"),
    "lz77": ("a.lz77", "last", "ababab"),
    "git": ("--format git repository/a.txt", "last", "second"),
}
# Each is used as well, since the debugger gives a stand-in for a module that it cannot find.
STUDENT_IMPORTS = """
from __future__ import annotations
import argparse, array, bisect, collections.abc, copy, csv, dataclasses, decimal, doctest, enum
import fractions, functools, heapq, itertools, logging, math, operator, pdb, pickle, pprint, queue
import random, statistics, string, textwrap, timeit, typing, unittest, xml.etree.ElementTree
import beside

class Imported:
    assert not [name for name, value in globals().items() if "Mock" in type(value).__name__]
    assert statistics.mean([fractions.Fraction(1), 3]) == beside.TWO
"""


class Folder:
    """A copy of the built folder, and a place to work in beside it."""

    def __init__(self, built: Path, place: Path) -> None:
        self.path = Path(shutil.copytree(built, place / "handed out é", symlinks=True))
        self.work = place / "work"
        self.work.mkdir()
        kept = "DISPLAY", "XAUTHORITY", "QT_QPA_PLATFORM", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR"
        self.environment = {name: os.environ[name] for name in kept if name in os.environ}
        self.environment |= {"PATH": "", "HOME": str(place), "USERPROFILE": str(place)}
        if sys.platform == "linux" and not os.getenv("DISPLAY"):
            self.environment["QT_QPA_PLATFORM"] = "offscreen"
        for name, data in FILES.items():
            (self.work / name).write_bytes(data)

    def run(self, *words: str, status: int = 0, program: str = "feavl") -> str:
        done = subprocess.run(
            [self.path / (f"{program}.exe" if os.name == "nt" else program), *words],
            cwd=self.work,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=300,
        )
        assert done.returncode == status, (words, done.returncode, done.stdout, done.stderr)
        assert "Traceback" not in done.stderr, done.stderr
        return done.stdout

    def read(self, name: str) -> bytes:
        return (self.work / name).read_bytes()


def the_window(folder: Folder) -> None:
    for program in ["feavl", "FeAVL Explorer"] if os.name == "nt" else ["feavl"]:
        folder.run("a.fa", "--screenshot", f"{program}.png", program=program)
        assert folder.read(f"{program}.png").startswith(PNG)


def every_format(folder: Folder) -> None:
    assert set(IMPORTS) == set(READERS), "each format needs a row in IMPORTS"
    with porcelain.init(folder.work / "repository") as repository:
        for text in ("first", "second"):
            (file := folder.work / "repository/a.txt").write_text(text)
            porcelain.add(repository, [str(file)])
            person = b"A <a@example.org>"
            porcelain.commit(repository, text.encode(), author=person, committer=person, sign=False)
    for name, (arguments, version, text) in IMPORTS.items():
        folder.run("import", *arguments.split(), "-o", f"{name}.feavl")
        assert folder.run("cat", f"{name}.feavl", version) == text, name
    assert folder.run("cat", "git.feavl", "1") == "first"


def packed_and_encoded_text(folder: Folder) -> None:
    assert folder.run("cat", "a.txt.gz", "last") == "banana"
    assert folder.run("cat", "a.txt.zst", "last") == "banana"
    assert folder.run("cat", "russian.txt", "last") == RUSSIAN
    assert folder.run("cat", "a.txt", "last", "--engine", "grammar") == "banana"


def figures(folder: Folder) -> None:
    for suffix, start in {"png": PNG, "pdf": b"%PDF", "gif": b"GIF8"}.items():
        folder.run("render", "tree.json", "a", "-o", f"figure.{suffix}")
        assert folder.read(f"figure.{suffix}").startswith(start)


def lessons_help_and_the_compiled_core(folder: Folder) -> None:
    shutil.copy(Path(__file__).with_name("window_tour.py"), folder.work)
    task = {"path": [str(folder.work)], "commands": ["page lab", "guide", "own code", "about"]}
    folder.run("--worker", "window_tour", json.dumps(task))
    found = json.loads(folder.read("tour.json"))
    assert found["errors"] == []
    assert len(found["steps"]) == len([*ROOT.glob("resources/lessons/*.toml")])
    assert found["core"]
    for file in found["core"]:
        assert file.endswith(EXTENSION_SUFFIXES[0]), file
        assert Path(file).resolve().is_relative_to(folder.path.resolve()), file
    print(f"      {sum(found['steps'].values())} steps of lessons, on {found['platform']}")


def debug_of_both_kinds(folder: Folder) -> None:
    (folder.work / "beside.py").write_text("TWO = 2\n")
    for name, fault in {"three_mistakes": "balance", "old_version": "persistence"}.items():
        source = (ROOT / f"resources/balancing/{name}.py").read_text(encoding="utf-8")
        (folder.work / f"{name}.py").write_text(STUDENT_IMPORTS + source, encoding="utf-8")
        report = json.loads(folder.run("debug", f"{name}.py", "--json", status=1))
        assert report["fault"] == fault, report
        assert {*report["checks"].values()} == {True, False}, report


def bench(folder: Folder) -> None:
    folder.run("bench", "path", "--csv", "points.csv", "--png", "plots")
    points = [*csv.DictReader(folder.read("points.csv").decode("utf-8-sig").splitlines())]
    assert {(point["core"], point["skipped"]) for point in points} == {("compiled", "")}, points
    assert folder.read("plots/bench-path.png").startswith(PNG)


CHECKS = (
    the_window,
    every_format,
    packed_and_encoded_text,
    figures,
    lessons_help_and_the_compiled_core,
    debug_of_both_kinds,
    bench,
)


def main(built: Path) -> int:
    if not built.is_dir():
        sys.exit(f"{built} is missing. Build it with: python scripts/project.py folder")
    status = 0
    with tempfile.TemporaryDirectory(prefix="feavl-") as place:
        folder = Folder(built, Path(place))
        for check in CHECKS:
            try:
                check(folder)
                verdict = "ok"
            except Exception:
                traceback.print_exc()
                verdict, status = "FAIL", 1
            print(f"{verdict:6}{check.__name__.replace('_', ' ')}", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
