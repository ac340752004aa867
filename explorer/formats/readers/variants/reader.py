"""A VCF file as a history: the reference, then each haplotype under its nearest relative."""

from pathlib import Path

from explorer.core import Create, Forest, History
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.readers.plan import Options, as_edit
from explorer.formats.readers.variants.changes import edits_between
from explorer.formats.readers.variants.haplotypes import read_variants
from explorer.formats.readers.variants.relatives import REFERENCE, Distances, spanning_tree
from explorer.formats.samples import REFERENCE_NOTE


def read(path: Path, options: Options) -> History:
    with memory_limit.watching(path, "vcf", "choose fewer samples or a smaller region"):
        variants = read_variants(path, options)
        reference, labels = variants.reference, variants.labels
        tree = list(spanning_tree(Distances(variants.carriers, len(labels))))
        history = History(Forest("grammar" if options.engine == "auto" else options.engine))
        creation = as_edit([Create(name, bases) for name, bases in reference.items()])
        versions = {
            REFERENCE: history.apply(history.root, creation, label="reference", note=REFERENCE_NOTE)
        }
        changes = [*variants.haplotypes().values(), []]  # the last is the reference's
        for done, (parent, child, _) in enumerate(tree):
            report("Making versions", done, len(tree))
            edits = edits_between(reference, changes[parent], changes[child])
            versions[child] = history.apply(versions[parent], edits, label=labels[child])
        return history
