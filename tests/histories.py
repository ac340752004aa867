"""Seeded histories for tests."""

import random

from explorer.core import (
    Concat,
    Create,
    Delete,
    Drop,
    Extract,
    Forest,
    History,
    Insert,
    Introduce,
    Move,
    Repeat,
    Replace,
    Slice,
    Split,
)


def random_history(engine, seed, size, count=25):
    rng, history = random.Random(seed), History(Forest(engine, seed=seed))
    history.apply(history.root, Create("s", "".join(rng.choices("abc", k=size))))
    for _ in range(count):
        parent = history.versions[rng.randrange(1, len(history.versions))]
        length = len(parent.strings["s"])
        low, high = sorted(rng.choices(range(length + 1), k=2))
        edits = [
            Insert("s", low, "xy"),
            Delete("s", low, min(high, low + 3)),
            Move("s", low, high, 0),
        ]
        history.apply(parent, rng.choice(edits))
    return history


AWKWARD = 'a\0b\r\n"\\ \ud83d' + "\ude00 \U0001f600 \udc80 \ufeff<b>\u2028'); --"


def every_kind(engine="avl"):
    """format-1.feavl is this history, saved in parts of 9,000 characters. Never save it again."""
    history = History(Forest(engine, modulus=2**61 - 1, base=1234567890123456789))
    edits = [
        Create("s", "abracadabra"),
        Insert("s", 4, "-"),
        Delete("s", 0, 1),
        Replace("s", 0, 2, "XYZ"),
        Move("s", 0, 3, 2),
        Split("s", 5, "t"),
        Extract("t", 1, 3, "u"),
        Introduce("u", 1, "s", version=1),
        Concat("s", "t"),
        Concat("t", "s", into="v", version=2),
        Repeat("t", 2),
        Drop("u"),
        [Create(AWKWARD, AWKWARD), Insert("s", 0, Slice("s", 1, 4, 1)), Create("w", Slice("t", 8))],
        [],
    ]
    version = history.root
    for edit in edits:
        version = history.apply(version, edit)
    v = history.versions
    history.apply(v[1], Create("long", "0123456789" * 1700), label="a branch", links=[v[5], v[3]])
    history.apply(v[2], [Insert("s", k, "x") for k in range(600)])
    v[0].label, v[13].label, v[13].note = "root", AWKWARD, "two\nlines" + AWKWARD
    v[0].bookmarked = v[7].bookmarked = True
    return history


def contents(history):
    return [
        (
            v.parent and v.parent.id,
            v.edit,
            [link.id for link in v.links],
            (v.label, v.note, v.bookmarked),
            {name: str(string) for name, string in v.strings.items()},
        )
        for v in history.versions
    ]
