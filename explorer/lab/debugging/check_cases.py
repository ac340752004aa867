"""The trees that each check gives to a user's `rebalance` or `join`, the smallest first."""

import random
from collections.abc import Iterator
from itertools import product

from explorer.lab.debugging.cases import Shape, shapes_of

Sides = tuple[Shape, Shape]

_HIGHEST, _HIGHEST_FOR_COST = 11, 16
_CASES = {  # by the taller side, and by that side's left height less its right height
    ("left", 1): "left-left",
    ("left", -1): "left-right",
    ("right", -1): "right-right",
    ("right", 1): "right-left",
    ("left", 0): "tie",
    ("right", 0): "tie",
}


def sides_for(check: str) -> Iterator[Sides]:
    """The two sides of a node to rebalance, or the two trees to join."""
    if check == "join":
        return _to_join()
    return _far_larger_than_their_difference() if check == "join-cost" else _unbalanced(check)


def _unbalanced(check: str) -> Iterator[Sides]:
    rng, small = random.Random(0), _small(5)
    for height in range(_HIGHEST - 1):  # of the tall grandchild
        for (side, lean), name in _CASES.items():
            heights = (height - 1 if lean < 0 else height, height - 1 if lean > 0 else height)
            heights_of_three = (*heights, height - 1)
            if name != check:
                continue
            triples: list[tuple[Shape, ...]]
            if height <= 2:
                every = ([s for s, h in small if h == wanted] for wanted in heights_of_three)
                triples = list(product(*every))[:: 1 if height < 2 else 5]
            else:
                triples = [tuple(_random(rng, h) for h in heights_of_three) for _ in range(4)]
            for left, right, low in triples:
                yield ((left, right), low) if side == "left" else (low, (left, right))


def _to_join() -> Iterator[Sides]:
    rng, tiny = random.Random(0), [shape for shape, _ in _small(2)]
    yield from product([shape for shape, _ in _small(5)], repeat=2)
    for (shape, _), other in product(_small(9), tiny):
        yield from ((shape, other), (other, shape))
    for high in range(3, _HIGHEST + 1):
        for low in [*range(-1, high + 1)] * (6 if high < 7 else 1):
            tall, short = _random(rng, high), _random(rng, low)
            yield from ((tall, short), (short, tall))


def _far_larger_than_their_difference() -> Iterator[Sides]:
    """Trees so high that even a copy of one whole path is too much for a small difference."""
    rng = random.Random(0)
    for high, difference in ((8, 0), (8, 2), (8, 5), (10, 3), (10, 9), (_HIGHEST_FOR_COST, 0)):
        tall, short = _random(rng, high), _random(rng, high - difference)
        yield from ((tall, short), (short, tall))


def _small(most_nodes: int) -> list[tuple[Shape, int]]:
    return [each for nodes in range(most_nodes + 1) for each in shapes_of(nodes)]


def _random(rng: random.Random, height: int) -> Shape:
    if height < 1:
        return None if height < 0 else (None, None)
    left, right = rng.choice(((1, 1), (1, 2), (2, 1), (1, 2), (2, 1)))
    return _random(rng, height - left), _random(rng, height - right)
