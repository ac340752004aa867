"""Seeded histories for tests."""

import random

from explorer.core import Create, Delete, Forest, History, Insert, Move


def random_history(engine, seed, size, count=25):
    rng, history = random.Random(seed), History(Forest(engine, seed=seed))
    history.apply(history.root, Create("s", "".join(rng.choices("abc", k=size))))
    for _ in range(count):
        parent = rng.choice(history.versions[1:])
        length = len(parent.strings["s"])
        low, high = sorted(rng.choices(range(length + 1), k=2))
        edits = [
            Insert("s", low, "xy"),
            Delete("s", low, min(high, low + 3)),
            Move("s", low, high, 0),
        ]
        history.apply(parent, rng.choice(edits))
    return history
