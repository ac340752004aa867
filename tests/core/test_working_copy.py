"""The map from names to roots, against a dict."""

import random

from explorer.core import Forest
from explorer.core.working_copy import NO_ROOTS


def test_every_map_stays_like_its_dict():
    rng, forest = random.Random(1), Forest()
    made = [(NO_ROOTS, {})]
    for _ in range(500):
        roots, model = rng.choice(made[-3:])
        name = rng.choice(["", "a", "b", "c"])
        if name in model and rng.random() < 0.5:
            made.append((roots.remove(name), {k: v for k, v in model.items() if k != name}))
        else:
            root = forest.make_string("x")._node
            made.append((roots.insert(name, root), {**model, name: root}))
    for roots, model in made:
        assert dict(zip(roots.names(), roots.values(), strict=True)) == model
        assert len(roots) == len(roots.names()) == len(model)
        for name in ["", "a", "b", "c", None]:
            assert (roots.get(name), name in roots) == (model.get(name), name in model)
