"""Recognising the sequence files that open as text: other formats, and mere beginnings."""

import re
from pathlib import Path

from explorer.formats.containers import unpacked_name
from explorer.formats.readers.sequences.records import CUT_SHORT, opening

_ALIGNMENT = "convert it to FASTA to get a string for each sequence"
_TREE = "convert it to Newick to get a tree of versions"
_PLAIN = "there is no reader for that format"
_NOTES = r"(?:#.*\n+)*"
# Each pattern is matched at the start of the text, and the first that fits names it.
_KINDS = (
    (
        r"(?:CLUSTAL|MUSCLE \(|PROBCONS|MSAPROBS|Kalign \()"
        r"(?:.{0,80}(?i:alignment)|.*\n\n+\S+ +[A-Za-z-]+(?: +\d+)?\n)",
        "a Clustal alignment",
        _ALIGNMENT,
    ),
    (r"# STOCKHOLM \d", "a Stockholm alignment", _ALIGNMENT),
    (r"(?i:#NEXUS)\b", "a NEXUS file", _ALIGNMENT),
    (r"(?i:#MEGA)\s", "a MEGA alignment", _ALIGNMENT),
    (r"(?:.*\n){0,20}?.{0,200}MSF: +\d+ +Type:", "an MSF alignment", _ALIGNMENT),
    (rf"(?:track .*\n)?(?:##maf\b|{_NOTES}a(?: .*)?\ns \S+ +\d)", "a MAF alignment", _ALIGNMENT),
    (
        r"\d+[ \t]+\d+(?: +[A-Z ]+)?\n+(?:.{1,60}?\s(?:[A-Z?.*-]{5}|[acgtun?-]{5})"
        r"|.{10}[A-Z?-]{5})[A-Za-z?.* -]*\n",
        "a PHYLIP alignment",
        _ALIGNMENT,
    ),
    (rf"##fileformat=VCF|{_NOTES}#CHROM\tPOS\t", "a VCF file of variants", "give its reference"),
    (
        rf"##gff-version|{_NOTES}(?:[^\t\n]+\t){{3}}\d+\t\d+\t[^\t\n]+\t[-+.?]\t[012.]\s",
        "a GFF or GTF annotation",
        "the format fasta reads any sequences at its end",
    ),
    (
        r"@(?:HD|SQ|RG|PG)\t[A-Z]{2}:|\S+\t\d+\t\S+\t\d+\t\d+\t(?:\*|(?:\d+[MIDNSHP=X])+)\t",
        "a SAM alignment",
        _ALIGNMENT,
    ),
    (rf"{_NOTES}(?:H\tVN:Z:|S\t\S+\t[ACGTNacgtn*]+\s)", "a GFA graph", _ALIGNMENT),
    (r"(?:HEADER {4}.{40}\d\d-[A-Z]{3}-\d\d|ATOM  [ \d]{4}\d )", "a PDB structure", _PLAIN),
    (r"AS \d+ \d+\n+CO ", "an ACE assembly", _ALIGNMENT),
    (r"(?:<.*\n){0,5}?.{0,200}<(?:phyloxml|(?:nex:)?nexml)\b", "a phyloXML or NeXML tree", _TREE),
    (r"(?:<.*\n){0,3}?T?BLAST[NPX] \d", "a BLAST report", _PLAIN),
    (
        rf"{_NOTES}(?:T?FAST[AXYSFM]|SSEARCH|G[GL]SEARCH|LALIGN) (?:searches|compares|performs"
        r"|produces|finds)",
        "a report of the FASTA search programs",
        _PLAIN,
    ),
    (rf"{_NOTES}>\S.*\n(?:-?\d\d?[ \t]+){{3}}[-\d \t]*\n", "a QUAL file or a motif matrix", _PLAIN),
    (rf"{_NOTES}>\S.*\n[ACGT][0-3.]{{8,}}\n", "colour-space FASTA", "the format fasta reads it"),
)
_AUSPICE_V1 = re.compile(r'"attr"\s*:\s*\{|"(?:aa_)?muts"\s*:\s*[\[{]')
_LIKE_FASTA = re.compile(rf"{_NOTES}>.*\n+.{{0,80}}?(?:[A-Z]{{12}}|[acgtun]{{12}})")

# A file that is cut early in its first record is known by its suffix, or by all that is left.
_BEGINNINGS = (
    ("FASTQ", (".fq", ".fastq"), r"@\S.*\n[ACGTUN]{4,}(?:\n[ACGTUN]+)*(?:\n\+.*)?"),
    ("GenBank", (".gb", ".gbk", ".gbff", ".genbank"), r"LOCUS {3}.*(?:\n[A-Z]{1,10})?"),
    ("EMBL", (".embl",), r"ID   \S+;.*"),
    ("PIR", (".pir", ".nbrf"), r">[PFD]1;.*"),
    ("FASTA", (".fa", ".fasta", ".fna", ".faa", ".fas"), r">[^\s>]+"),
)


def kind_of(text: str) -> tuple[str, str] | None:
    """What the text is, and what the user can do about it."""
    head = opening(text) + "\n"
    for start, kind, advice in _KINDS:
        if re.match(start, head):
            return kind, advice
    if head[0] == "{" and '"strain"' in head and _AUSPICE_V1.search(head):
        return "an Auspice v1 tree", "export it with augur export v2 to get its versions"
    return None


def remark(text: str, label: str) -> str | None:
    """For a file that opened as text without being asked to."""
    if found := kind_of(text):
        return f"Read {label} as plain text, though it looks like {found[0]}; {found[1]}."
    if _LIKE_FASTA.match(opening(text)):
        return (
            f"Read {label} as plain text, though it starts like FASTA; the format fasta reads it."
        )
    suffix, head = unpacked_name(Path(label)).suffix.lower(), opening(text).rstrip("\n")
    named = (title for title, suffixes, _ in _BEGINNINGS if suffix in suffixes)
    begun = (title for title, _, pattern in _BEGINNINGS if re.fullmatch(pattern, head))
    if title := next(begun, None) or next(named, None):
        return f"Read {label} as plain text, since no whole {title} record starts it; {CUT_SHORT}."
    return None
