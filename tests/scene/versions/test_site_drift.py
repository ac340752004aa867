import math
import random

import pytest

from explorer.core import Create, Forest, History, Move
from explorer.core.interface import ledger
from explorer.formats.simulation import grow
from explorer.scene.versions.mutation_search import MutationSearch
from explorer.scene.versions.site_drift import SiteDrift


@pytest.mark.parametrize(("name", "first"), [("s", 1), ("chr:101-220", 101)])
def test_a_search_finds_the_same_versions_without_the_bound(name, first, monkeypatch):
    history = History(Forest("avl"))
    text = "".join(random.Random(1).choices("ACGT", k=120))
    grow(history.apply(history.root, Create(name, text)), name, 150, 1, (4, 2, 2, 2))
    grow(history.apply(history.versions[40], Move(name, 5, 20, 60)), name, 20, 2)

    def found():
        searches = (MutationSearch(history, str(first + k)) for k in (*range(0, 120, 7), 119))
        return [list(map(each.made_by, range(len(history.versions)))) for each in searches]

    bounds = list(map(SiteDrift(ledger(history)).of, range(len(history.versions))))
    assert sum(bound < 20 for bound in bounds) > 100
    bounded = found()
    assert sum(row.count(True) for row in bounded) > 30
    monkeypatch.setattr(SiteDrift, "of", lambda self, number: math.inf)
    assert found() == bounded
