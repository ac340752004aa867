"""Which versions are samples that were sequenced, and not ancestors that were inferred."""

import re
from collections.abc import Iterator

from explorer.core import History
from explorer.core.interface import hidden_by, ledger

REFERENCE_NOTE = "Every labelled version below is a sample."
_HAPLOTYPE = re.compile(r".+#[0-9]+")


def samples_of(history: History) -> Iterator[int]:
    """Those labelled as haplotypes, and all labelled ones below a version with `REFERENCE_NOTE`."""
    columns = ledger(history)
    marked = [number for number, note in columns.note.items() if REFERENCE_NOTE in note]
    covered = hidden_by(marked, columns.parent, len(history.versions))
    for number, label in columns.label.items():
        if _HAPLOTYPE.fullmatch(label) or (number and covered[columns.parent[number]]):
            yield number
