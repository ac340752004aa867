"""The table of readers. The loader, the command line and the window take their formats from it."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from explorer.core import History
from explorer.formats.containers import unpacked_name
from explorer.formats.readers.plan import Document, Options, Plan


class FileFormat(NamedTuple):
    """One format: how it is recognised, if it ever is, and either its `plan` or its `read`."""

    name: str  # as `--format` takes it
    title: str  # as it stands before the word "file"

    by_bytes: Callable[[bytes], bool] | None = None  # given the file's start, before any decoding
    by_name: Callable[[Path], bool] | None = None  # for a format that has no mark of its own
    by_json: str = ""  # a pattern that is found somewhere in a JSON object of this format
    by_text: Callable[[str], bool] | None = None  # given any other decoded text

    # From decoded files; the loader then chooses the engine and holds the memory limit.
    plan: Callable[[Sequence[Document], Options], Plan] | None = None
    # From a path, for a reader that must do all of that itself.
    read: Callable[[Path, Options], History] | None = None

    several: bool = False  # whether several files can become successive versions
    takes: tuple[str, ...] = ()  # which of reference, sequences, samples and region it uses
    # The one of them without which a file opens as text, and the advice that is then given.
    needs: str = ""
    advice: str = ""
    # The files that belong together, given one of them. They may all be named.
    companions: Callable[[Path], Sequence[Path]] = lambda path: ()


def _lazy(module: str, function: str) -> Callable[..., Any]:
    """A function of a module in `readers`, imported when called, so that start-up stays quick."""

    def call(*arguments: object) -> Any:
        return getattr(import_module(f"explorer.formats.readers.{module}"), function)(*arguments)

    return call


def _named(suffix: str) -> Callable[[Path], bool]:
    return lambda path: unpacked_name(path).suffix.lower() == suffix


def _sequences(name: str, title: str) -> FileFormat:
    module = f"sequences.{name}"
    return FileFormat(
        name,
        title,
        by_text=_lazy(module, "looks_like"),
        plan=partial(_lazy("sequences.records", "versions"), _lazy(module, "parse")),
        several=True,
    )


# In the order in which they are listed to the user. Where two rows recognise a file in the same
# way, the later one wins; a file that none recognises is text.
_ROWS = (
    FileFormat(
        "workspace",
        "workspace",
        by_bytes=_lazy("workspace", "looks_like"),
        by_name=_lazy("workspace", "is_remnant"),
        read=_lazy("workspace", "read"),
    ),
    FileFormat("text", "text", plan=_lazy("text", "plan"), several=True),
    _sequences("fasta", "FASTA"),
    _sequences("fastq", "FASTQ"),
    _sequences("pir", "PIR"),
    _sequences("genbank", "GenBank"),
    FileFormat(
        "auspice",
        "Auspice",
        by_json=(
            r'"(?:(?:branch|node)_attrs"\s*:\s*\{|root_sequence"\s*:\s*\{'
            r'|version"\s*:\s*"v2"\s*,\s*"(?:meta"\s*:\s*\{\s*"(?:title|updated|panels)|tree)")'
        ),
        plan=_lazy("auspice", "plan"),
        takes=("reference",),
    ),
    FileFormat(
        "vcf",
        "VCF",
        by_bytes=_lazy("variants.lines", "looks_like"),
        read=_lazy("variants.reader", "read"),
        takes=("reference", "samples", "region"),
        needs="reference",
        advice="add its reference FASTA (--reference) to get a version for each haplotype",
    ),
    FileFormat(
        "newick",
        "Newick or NEXUS",
        by_text=_lazy("newick.syntax", "looks_like"),
        plan=_lazy("newick.reader", "plan"),
        takes=("sequences", "reference", "samples", "region"),
        needs="sequences",
        advice="add its tips as an aligned FASTA or a VCF (--sequences) to get a tree of versions",
    ),
    FileFormat(
        "trace",
        "editing-trace",
        by_json=r'"(?:(?:start|end)Content"\s*:\s*"|txns"\s*:\s*\[\s*\{[^{}]{0,200}"patches")',
        plan=_lazy("editing_trace", "plan"),
    ),
    FileFormat("rules", "rules", by_name=_named(".slp"), read=_lazy("grammars.rules", "read")),
    FileFormat(
        "repair",
        "RePair",
        by_name=_lazy("grammars.repair", "looks_like"),
        read=_lazy("grammars.repair", "read"),
        companions=_lazy("grammars.repair", "files_of"),
    ),
    FileFormat("lz77", "LZ77", by_name=_named(".lz77"), read=_lazy("grammars.lz77", "read")),
    FileFormat("git", "git-tracked", read=_lazy("git", "read")),
)
READERS = {reader.name: reader for reader in _ROWS}
