"""The kinds of file that a clade is written to, by their endings."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from explorer.core import Version
from explorer.formats.export import replace_file
from explorer.formats.genomes.clade import Clade
from explorer.formats.genomes.fasta import write_fasta
from explorer.formats.genomes.newick import write_newick
from explorer.formats.genomes.vcf import write_vcf

NEWICK, FASTA, VCF = ".nwk", ".fasta", ".vcf"
KINDS = {NEWICK: NEWICK, ".newick": NEWICK, FASTA: FASTA, ".fa": FASTA, ".fna": FASTA, VCF: VCF}
TITLES = {NEWICK: "Newick", FASTA: "FASTA", VCF: "VCF"}


def export_clade(
    top: Version,
    name: str | None,
    path: Path,
    kind: str,
    *,
    gaps: bool = True,
    before_replacing: Callable[[], object] = lambda: None,
) -> list[str]:
    """Write `top` and its descendants, with one string or all. Returns the remarks."""
    clade = Clade(top)
    remarks = clade.remarks()

    def fill(stream: BinaryIO) -> None:
        if kind == FASTA:
            remarks.extend(write_fasta(clade, name, stream, gaps))
        else:
            remarks.extend((write_vcf if kind == VCF else write_newick)(clade, name, stream))
        before_replacing()

    replace_file(path, fill)
    return remarks


def is_of_kind(head: bytes, kind: str) -> bool:
    """Whether a file that starts so is of that kind."""
    if kind == NEWICK:  # a lone tip has no brackets
        return head.startswith(b"(") or (len(head.split()) == 1 and head.endswith(b";\n"))
    return head.startswith(b">" if kind == FASTA else b"##fileformat=VCF")
