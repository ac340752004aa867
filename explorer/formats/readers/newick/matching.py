"""Which sequence belongs to which node of a tree, and what to say about those left over."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from explorer.core import Edit, History
from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.newick.syntax import Phylogeny
from explorer.formats.readers.plan import Plan, as_edit

_SUPPORT = re.compile(r"[\d.]+(?:[eE][-+]?\d+)?%?(?:/[\d.]*)*")  # as in 95, 0.98 and 87.5/100
_LISTED = 12


class MatchedTree(NamedTuple):
    """The nodes that have a sequence at or below them, parents first."""

    parents: list[int]
    children: list[list[int]]
    labels: list[str]
    notes: list[str]
    rows: list[int | None]  # the place of each node's sequence in its file, if it is there

    def plan(
        self, texts: list[str], steps: Sequence[Sequence[Edit]], reference: Sequence[Edit] = ()
    ) -> Plan:
        """A version for each node, made by its `steps`, below one for any `reference`."""

        def build(history: History) -> None:
            versions = [history.root]
            if reference:
                versions = [history.apply(history.root, as_edit(reference), label="reference")]
            for node, edits in enumerate(steps):
                if node % 32 == 31 or len(edits) > 16:
                    report("Making versions", node, len(steps))
                parent = versions[self.parents[node] + 1]
                label, note = self.labels[node], self.notes[node]
                versions.append(history.apply(parent, as_edit(edits), label=label, note=note))

        return Plan(texts, sum(len(edits) or 1 for edits in steps), build)


def match(
    tree: Phylogeny, names: Sequence[Sequence[str]], path: Path, remarks: list[str]
) -> MatchedTree:
    """`names` has, for each sequence of the file at `path`, what it may be called, best first."""
    children = tree.children()
    tips = Counter(name for name, below in zip(tree.names, children, strict=True) if not below)
    uses, index = Counter(tree.names), _index(names)
    rows: list[int | None] = []
    for name, below in zip(tree.names, children, strict=True):
        # A support value may happen to be the name of a tip.
        usable = name and (not below or uses[name] == 1)
        found = (index.get(name) or index.get(_loosely(name), [])) if usable else []
        if len(found) > 1:
            cause = f"{len(found):,} sequences are named {quoted(name)}; keep one of them"
            raise ReadError(path, "newick", cause)
        rows.append(found[0] if found else None)
    if all(row is None for row in rows):
        cause = (
            f"none of its names is in the tree: it has {listed([each[0] for each in names], 3)}, "
            f"and the tips are {listed(list(tips), 3)}; check that the files belong together"
        )
        raise ReadError(path, "newick", cause)
    if repeated := [name for name, count in tips.items() if name and count > 1]:
        remarks.append(f"Several tips have the same name, and so its sequence: {listed(repeated)}.")
    used = set(rows)
    if spare := [each[0] for row, each in enumerate(names) if row not in used]:
        what = "1 sequence that is" if len(spare) == 1 else f"{len(spare):,} sequences that are"
        remarks.append(f"Left out {what} not in the tree: {listed(spare)}.")
    return _pruned(tree, children, rows, remarks)


def ancestors_remark(tree: MatchedTree, method: str) -> list[str]:
    inner = [row for row, below in zip(tree.rows, tree.children, strict=True) if below]
    inferred = inner.count(None)
    if not inferred:
        return []
    what = "1 ancestor" if inferred == 1 else f"{inferred:,} ancestors"
    given = f" The file gave {len(inner) - inferred:,} more." if inferred < len(inner) else ""
    return [
        f"Inferred {what} by parsimony, as one of the histories with the fewest changes; "
        f"{method}.{given}"
    ]


def _loosely(name: str) -> str:
    """Tree programs write '_' for a space and for the signs that Newick itself uses."""
    return re.sub(r"[\s,:;()\[\]']", "_", name)


def _index(names: Sequence[Sequence[str]]) -> Mapping[str, list[int]]:
    """The sequences that have each name. A better name hides a worse, and any a loose one."""
    index: dict[str, list[int]] = {}
    for spelling, ranked in product((str, _loosely), list(zip(*names, strict=True))):
        found: dict[str, list[int]] = {}
        for row, name in enumerate(ranked):
            found.setdefault(spelling(name), []).append(row)
        index = found | index
    return index


def _pruned(
    tree: Phylogeny, children: list[list[int]], rows: list[int | None], remarks: list[str]
) -> MatchedTree:
    kept = [row is not None for row in rows]
    for node in reversed(range(1, len(rows))):
        kept[tree.parents[node]] |= kept[node]
    matched = MatchedTree([], [], [], [], [])
    places = {-1: -1}  # of each node, or of its nearest ancestor that is kept
    lost: dict[int, list[str]] = {}
    for node, (parent, name) in enumerate(zip(tree.parents, tree.names, strict=True)):
        above = places[parent]
        places[node] = len(matched.rows) if kept[node] else above
        if kept[node]:
            support = children[node] and rows[node] is None and _SUPPORT.fullmatch(name)
            matched.parents.append(above)
            matched.children.append([])
            matched.labels.append("" if support else name)
            matched.notes.append(f"({name} in the file)" if support else "")
            matched.rows.append(rows[node])
            if node:
                matched.children[above].append(places[node])
        elif not children[node]:
            lost.setdefault(above, []).append(name)
    for place, names in lost.items():
        line = f"tips without a sequence: {', '.join(name or 'unnamed' for name in names)}"
        matched.notes[place] = f"{matched.notes[place]}\n{line}".lstrip()
    if missing := [name for names in lost.values() for name in names]:
        what = "1 tip that has" if len(missing) == 1 else f"{len(missing):,} tips that have"
        where = " Each is named in the note of its ancestor." if len(missing) > _LISTED else ""
        remarks.append(f"Left out {what} no sequence: {listed(missing)}.{where}")
    return matched


def listed(names: Sequence[str], most: int = _LISTED) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more
