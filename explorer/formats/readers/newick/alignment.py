"""A tree with aligned sequences. Gaps are kept, so a site is the same column in every version."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.core import Create, Edit, Replace
from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.auspice import NAME
from explorer.formats.readers.newick import matching, parsimony
from explorer.formats.readers.newick.syntax import Phylogeny
from explorer.formats.readers.plan import Plan
from explorer.formats.readers.sequences.records import Record

_ONLY_IN_PROTEINS = b"EFILPQefilpq"
_AMBIGUOUS_BASES = b"NRYSWKMBDHVX?"
_AMBIGUOUS_AMINO_ACIDS = b"XBZJ?"
_RUN = 4  # so many changed sites in a row are one edit, as in a gap; fewer are an edit each


def plan(phylogeny: Phylogeny, records: Sequence[Record], path: Path, remarks: list[str]) -> Plan:
    names = [(record.header, record.word) for record in records]
    tree = matching.match(phylogeny, names, path, remarks)
    given = {node: records[row] for node, row in enumerate(tree.rows) if row is not None}
    _check_aligned(list(given.values()), path)
    start = _codes(next(iter(given.values())).sequence).copy()
    varies = np.zeros(len(start), bool)
    for done, record in enumerate(given.values()):
        if done % 256 == 255:
            report("Finding the sites that vary", done, len(given))
        varies |= _codes(record.sequence) != start
    (sites,) = varies.nonzero()
    parsimony.check_room(len(tree.rows), len(sites))
    letters = np.zeros((len(tree.rows), len(sites)), np.uint8)
    for node, record in given.items():
        letters[node] = _codes(record.sequence)[sites]
    if len(given) < len(tree.rows):
        protein = _is_protein(start.tobytes())
        ambiguous = _AMBIGUOUS_AMINO_ACIDS if protein else _AMBIGUOUS_BASES
        _infer(tree, letters, list(given), ambiguous)
        missing = f"{'X' if protein else 'N'} and ambiguity codes count as missing data"
        remarks += matching.ancestors_remark(tree, f"{missing}, and a gap as a letter")
    start[sites] = letters[0]
    root = start.tobytes().decode()
    steps: list[list[Edit]] = [[Create(NAME, root)]]
    for node in range(1, len(letters)):
        if node % 256 == 255:
            report("Finding the mutations", node, len(letters))
        (changed,) = (letters[node] != letters[tree.parents[node]]).nonzero()
        steps.append(_edits(sites[changed].tolist(), letters[node, changed].tobytes().decode()))
    return tree.plan([root], steps)


def _codes(sequence: str) -> NDArray[np.uint8]:
    return np.frombuffer(sequence.encode("ascii"), np.uint8)


def _check_aligned(records: Sequence[Record], path: Path) -> None:
    ((length, _),) = Counter(len(record.sequence) for record in records).most_common(1)
    usual = next(record for record in records if len(record.sequence) == length)
    for record in records:
        if len(record.sequence) != length:
            cause = (
                f"the sequences are not aligned: {quoted(record.word)} has length "
                f"{len(record.sequence):,}, but {quoted(usual.word)} has {length:,}; "
                "align them, or give their variants as a VCF"
            )
            raise ReadError(path, "newick", cause)


def _is_protein(sequence: bytes) -> bool:
    residues = sequence.translate(None, b"-.?Xx")
    return 20 * sum(map(residues.count, _ONLY_IN_PROTEINS)) > len(residues)


def _infer(
    tree: matching.MatchedTree, letters: NDArray[Any], given: list[int], ambiguous: bytes
) -> None:
    """Fill in the rows of `letters` that are not given. Both cases of a letter are one state."""
    present = np.zeros(128, bool)
    lower = np.zeros(letters.shape[1], np.int64)  # how many have a small letter at each site
    for node in given:
        if node % 256 == 255:
            report("Listing the letters", node, len(letters))
        present[letters[node]] = True
        lower += letters[node] >= ord("a")
    capitals = bytes(range(128)).upper()
    known = {capitals[code] for code in present.nonzero()[0]} - set(ambiguous)
    alphabet = bytes(sorted(known, key=lambda code: (not chr(code).isalpha(), code))) or b"N"
    # `find` gives UNKNOWN for an ambiguity code, and for the zeros of a row that is not given.
    states = np.array([alphabet.find(code) for code in capitals], np.int8)[letters]
    (blank,) = (states.max(axis=0) == parsimony.UNKNOWN).nonzero()
    parsimony.fill(tree.children, states)
    spellings = _codes((alphabet + alphabet.lower()).decode())
    case = np.where(2 * lower > len(given), len(alphabet), 0)
    for node, row in enumerate(tree.rows):
        if node % 256 == 255:
            report("Spelling the ancestors", node, len(letters))
        if row is None:
            letters[node] = spellings[states[node] + case]
            letters[node, blank] = np.where(case[blank], ambiguous.lower()[0], ambiguous[0])


def _edits(sites: list[int], new: str) -> list[Edit]:
    edits: list[Edit] = []
    first = 0
    for stop, site in enumerate(sites, 1):
        if stop < len(sites) and sites[stop] == site + 1:
            continue
        if stop - first >= _RUN:
            edits.append(Replace(NAME, sites[first], site + 1, new[first:stop]))
        else:
            edits += (Replace(NAME, sites[k], sites[k] + 1, new[k]) for k in range(first, stop))
        first = stop
    return edits
