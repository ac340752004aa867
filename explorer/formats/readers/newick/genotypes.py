"""A tree with a VCF file. Version 1 is the reference, and the tree's root hangs under it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from explorer.core import Create, Edit
from explorer.core.support.progress import report
from explorer.formats.readers.newick import matching, parsimony
from explorer.formats.readers.newick.syntax import Phylogeny
from explorer.formats.readers.plan import Options, Plan
from explorer.formats.readers.variants.changes import SiteChange, edits_between
from explorer.formats.readers.variants.haplotypes import Variants, read_variants

_AMBIGUOUS = re.compile("[^ACGTUacgtu]")


def plan(phylogeny: Phylogeny, path: Path, options: Options) -> Plan:
    variants, remarks = read_variants(path, options), options.remarks
    haplotypes = variants.haplotypes()
    offered = _offered(haplotypes, set(phylogeny.names), remarks)
    tree = matching.match(phylogeny, [(name,) for name in offered], path, remarks)
    labels = list(offered.values())
    given = {node: labels[row] for node, row in enumerate(tree.rows) if row is not None}
    inferred = _Ancestors(tree, variants, given)
    remarks += matching.ancestors_remark(tree, "N and ambiguity codes count as missing data")
    steps: list[list[Edit]] = []
    path_down: list[tuple[int, Sequence[SiteChange]]] = [(-1, [])]
    for node, parent in enumerate(tree.parents):
        if node % 16 == 15:
            report("Finding the mutations", node, len(tree.parents))
        while path_down[-1][0] != parent:
            path_down.pop()
        changes = haplotypes[given[node]] if node in given else inferred.changes(node)
        steps.append(edits_between(variants.reference, path_down[-1][1], changes))
        path_down.append((node, changes))
    reference = [Create(name, bases) for name, bases in variants.reference.items()]
    return tree.plan(list(variants.reference.values()), steps, reference)


def _offered(
    haplotypes: Mapping[str, list[SiteChange]], names: set[str], remarks: list[str]
) -> dict[str, str]:
    """The label of the haplotype for each name that the tree may use.

    Haploid organisms are often called as diploid, so a sample's name stands for its first.
    """
    offered: dict[str, str] = {}
    mixed: dict[str, None] = {}
    for label, changes in haplotypes.items():
        sample, first = label.rpartition("#")[0], f"{label.rpartition('#')[0]}#1"
        if label in names or sample not in names or sample in haplotypes or first not in haplotypes:
            offered[label] = label
        else:
            offered[sample] = first
            if changes != haplotypes[first]:
                mixed[sample] = None
    if mixed:
        remarks.append(
            "Took the first haplotype for tips that are named after a sample whose haplotypes "
            f"differ: {matching.listed(list(mixed))}."
        )
    return offered


class _Ancestors:
    """Each stretch of the reference that a change replaces is a site, and its texts are states."""

    def __init__(
        self, tree: matching.MatchedTree, variants: Variants, given: Mapping[int, str]
    ) -> None:
        sites: dict[tuple[str, int, int], list[SiteChange]] = {}
        for change in sorted(variants.carriers):
            sites.setdefault(change[:3], []).append(change)
        self._alleles = list(sites.values())  # state 0 is the reference, and k is allele k - 1
        parsimony.check_room(max(len(tree.rows), len(variants.labels)), len(sites))
        kind = np.min_scalar_type(-1 - max(map(len, self._alleles), default=0))
        states = np.zeros((len(variants.labels), len(sites)), kind)
        for site, alleles in enumerate(self._alleles):
            if site % 1024 == 1023:
                report("Listing the alleles", site, len(sites))
            for state, change in enumerate(alleles, 1):
                substitutes = len(change.text) == change.stop - change.start
                unread = substitutes and _AMBIGUOUS.search(change.text)
                states[variants.carriers[change], site] = parsimony.UNKNOWN if unread else state
        spans = list(sites)
        for site, (name, start, stop) in enumerate(spans):
            if site % 1024 == 1023:
                report("Listing the alleles", site, len(sites))
            # A run of N or a deletion says nothing about the sites inside it.
            near = range(
                bisect_right(spans, (name, start, start)), bisect_left(spans, (name, stop))
            )
            if inside := [other for other in near if other != site and spans[other][2] <= stop]:
                for change in self._alleles[site]:
                    states[variants.carriers[change][:, None], inside] = parsimony.UNKNOWN
        numbers = {label: number for number, label in enumerate(variants.labels)}
        self._states = np.full((len(tree.rows), len(sites)), parsimony.UNKNOWN, kind)
        for node, label in given.items():
            self._states[node] = states[numbers[label]]
        if len(given) < len(tree.rows):
            parsimony.fill(tree.children, self._states)

    def changes(self, node: int) -> list[SiteChange]:
        """Sites are inferred apart, so two may overlap. The first wins, or else the longer."""
        (sites,) = self._states[node].nonzero()
        found: list[SiteChange] = []
        for site, state in zip(sites.tolist(), self._states[node, sites].tolist(), strict=True):
            change = self._alleles[site][state - 1]
            if not found or found[-1].name != change.name or found[-1].stop <= change.start:
                found.append(change)
            elif found[-1].start == change.start:
                found[-1] = change
        return found
