"""Histories to start from."""

from explorer.core import Create, Delete, Forest, History, Insert, Replace, Slice, Split, Version


def branching(forest: Forest) -> Version:
    """A small tree of edits. Returns a version whose edit rotates on the `avl` engine."""
    history = History(forest)
    word = history.apply(history.root, Create("s", "abracadabra"))
    longer = history.apply(word, Insert("s", 5, "y"))
    rotated = history.apply(longer, Insert("s", 7, "x"))
    shouted = history.apply(rotated, Insert("s", 13, "!"))
    history.apply(shouted, Replace("s", 0, 1, "A"), label="final draft")
    shorter = history.apply(longer, Delete("s", 0, 4))
    history.apply(shorter, Split("s", 3, "t"))
    history.apply(word, Insert("s", 11, Slice("s", 0, 4, shorter)))
    return rotated
