import random

import pytest
from histories import random_history

from explorer.core import Insert
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.placement import Placement


@pytest.mark.parametrize("count", [12, 50, 200])
@pytest.mark.parametrize("upright", [False, True])
def test_hiding_lays_out_as_pruning_does(count, upright):
    history, rng = random_history("avl", count, 20, count), random.Random(count)
    history.apply(history.versions[1], Insert("s", 0, "m"), links=history.versions[2:9])
    for version in rng.sample(history.versions[3:-1], 3):
        version.discarded = True
    ours, clean = Outline(history), Outline(history.pruned())
    for outline in (ours, clean):
        outline.history.apply(outline.history.versions[1], Insert("s", 0, "n"))
        outline.update()
    shown = list(filter(ours.shows, range(len(ours))))
    assert [shown.index(number) for number in ours.order] == list(clean.order)
    assert [ours.lane[number] for number in shown] == list(clean.lane)
    a, b = Placement(ours, upright), Placement(clean, upright)
    assert a.slot[shown].tolist() == b.slot.tolist()
    assert a.level[shown].tolist() == b.level.tolist()
    assert a.cells == b.cells
