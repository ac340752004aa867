"""A tree as a history, with the sequences of its nodes from a second file."""

import os
from collections.abc import Sequence

from explorer.formats import source
from explorer.formats.errors import ReadError
from explorer.formats.readers.decoding import read_document
from explorer.formats.readers.newick import alignment, genotypes, matrix, syntax
from explorer.formats.readers.plan import Document, Options, Plan
from explorer.formats.readers.sequences import fasta, other_formats
from explorer.formats.readers.variants import lines


def plan(documents: Sequence[Document], options: Options) -> Plan:
    (document,), path, remarks = documents, options.sequences, options.remarks
    tree = syntax.parse(document, remarks)
    if path is None:
        cause = "a tree holds no sequences; give its tips as an aligned FASTA or a VCF file"
        raise ReadError(document.path, "newick", cause)
    if os.path.isfile(path) and lines.looks_like(source.head(path, "newick")):
        return genotypes.plan(tree, path, options)
    sequences = read_document(path, "fasta", options.encoding, remarks)
    if lines.looks_like(sequences.text[: source.CHUNK].encode("utf-8", "replace")):
        raise ReadError(path, "newick", "a tree's VCF cannot come through a pipe; give its file")
    if syntax.NEXUS.match(sequences.text):
        records = matrix.parse(sequences)
    elif other := other_formats.kind_of(sequences.text):
        cause = f"it looks like {other[0]}; give the sequences as an aligned FASTA or a VCF file"
        raise ReadError(path, "fasta", cause)
    else:
        records = fasta.parse(sequences, remarks)
    if unused := [name for name in ("reference", "samples", "region") if getattr(options, name)]:
        remarks.append(f"Did not use the {' or '.join(unused)}, since the sequences are not a VCF.")
    return alignment.plan(tree, records, path, remarks)
