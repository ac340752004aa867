"""A VCF file as a history: the reference, then each haplotype under its nearest relative."""

from functools import partial
from pathlib import Path

from explorer.core import Create, Forest, History
from explorer.core.support.collector import collector
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.errors import TooMuch
from explorer.formats.readers.plan import Options, as_edit
from explorer.formats.readers.variants.changes import edits_between
from explorer.formats.readers.variants.haplotypes import Variants, read_variants
from explorer.formats.readers.variants.relatives import REFERENCE, Branch, Distances, spanning_tree
from explorer.formats.readers.variants.sizing import ADVICE, CohortSize, foresee
from explorer.formats.samples import REFERENCE_NOTE


def read(path: Path, options: Options) -> History:
    with memory_limit.watching(path, "vcf", ADVICE, TooMuch) as limit, collector.paused():
        variants = read_variants(
            path, options, partial(foresee, wanted=options.engine, limit=limit)
        )
        count, carriers = len(variants.labels), variants.carriers
        tree = list(spanning_tree(Distances(carriers, count)))
        size = CohortSize(
            bases=sum(map(len, variants.reference.values())),
            haplotypes=count,
            distinct=len(carriers),
            carried=sum(map(len, carriers.values())),
            edits=sum(branch.changes for branch in tree),
        )
        size.require(options.engine, limit)
        engine = size.engine(options.engine, limit)
        if options.engine == "auto" and engine == "grammar":
            options.remarks.append(
                "Chose the grammar engine, on which haplotypes with the same variants share nodes."
            )
        if count > 2:
            options.remarks.append(
                "Each haplotype hangs under the one most like it, and lists its changes from that "
                "one. This shows likeness, not ancestry."
            )
        return _history(variants, tree, engine)


def _history(variants: Variants, tree: list[Branch], engine: str) -> History:
    history, reference = History(Forest(engine)), variants.reference
    creation = as_edit([Create(name, bases) for name, bases in reference.items()])
    first = history.apply(history.root, creation, label="reference", note=REFERENCE_NOTE)
    versions = {REFERENCE: first}
    changes = dict(enumerate(variants.haplotypes().values()))
    changes[REFERENCE] = []
    for done, (parent, child, _) in enumerate(tree):
        report("Making versions", done, len(tree))
        edits = edits_between(reference, changes[parent], changes[child])
        versions[child] = history.apply(versions[parent], edits, label=variants.labels[child])
    return history
