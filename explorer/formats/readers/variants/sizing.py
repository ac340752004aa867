"""Whether a VCF file will fit in memory, judged long before it is read to its end."""

from typing import NamedTuple

import numpy as np

from explorer.core.interface import engine_traits
from explorer.formats.memory_estimate import NODE, Size, estimate
from explorer.formats.memory_limit import SMALL, Limit, OverLimit
from explorer.formats.readers.variants.haplotypes import Partial
from explorer.formats.readers.variants.relatives import Distances

ADVICE = "choose fewer samples or a smaller region"

_CARRIED = 20  # bytes for each change of each haplotype, while the history is built
_BASES_A_FACTOR = 24
_SAMPLED = 16  # haplotypes whose nearest relative is looked for, to foresee the edits


class CohortSize(NamedTuple):
    bases: int
    haplotypes: int
    distinct: int  # changes
    carried: int  # changes of all haplotypes together
    edits: int

    def needs(self, engine: str) -> int:
        """The peak, in bytes."""
        bases, count, traits = self.bases, self.haplotypes, engine_traits(engine)
        size = Size(count, bases, bases, self.edits, count * bases, bases // _BASES_A_FACTOR)
        # The edits of one version share the top of their paths. A grammar stores equal nodes once,
        # so there a change pays for its path only the first time.
        levels = (bases * count // max(count, self.edits)).bit_length()
        paths = self.distinct if traits.has_rules else self.edits
        return estimate(size, engine) + NODE * levels * paths + _CARRIED * self.carried

    def engine(self, wanted: str, limit: Limit) -> str:
        if wanted != "auto":
            return wanted
        return "avl" if self.bases < SMALL and self.needs("avl") <= limit.size else "grammar"

    def fits(self, wanted: str, limit: Limit) -> bool:
        return self.needs(self.engine(wanted, limit)) <= limit.size

    def require(self, wanted: str, limit: Limit) -> None:
        if not self.fits(wanted, limit):
            engine = self.engine(wanted, limit)
            other = "try the grammar engine, " if self.fits("grammar", limit) else ""
            raise OverLimit(limit.refusal(self.needs(engine), engine, other + ADVICE))


def foresee(partial: Partial, wanted: str, limit: Limit) -> None:
    """Refuse the file if the rest is like what was read, and the whole would then not fit."""
    count, carriers = partial.haplotypes, partial.carriers
    distinct = round(len(carriers) / partial.share)
    carried = round(sum(map(len, carriers.values())) / partial.share)
    size = CohortSize(partial.bases, count, distinct, carried, carried)
    if size.fits(wanted, limit):  # even if each hung under the reference
        return
    distances, nearest = Distances(carriers, count), []
    for number in range(0, count, max(1, count // _SAMPLED)):
        others = np.delete(distances.to_all(number), number)
        nearest.append(int(others.min(initial=distances.from_reference[number])))
    edits = round(count * sum(nearest) / len(nearest) / partial.share)
    size._replace(edits=max(distinct, edits)).require(wanted, limit)
