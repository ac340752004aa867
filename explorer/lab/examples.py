"""Histories to start from."""

from explorer import core
from explorer.core import Forest, History, Slice, Version
from explorer.core.interface import recombination


def branching(forest: Forest) -> Version:
    """A small tree of edits. Returns a version whose edit rotates on the `avl` engine."""
    history = History(forest)
    word = history.apply(history.root, core.Create("s", "abracadabra"))
    longer = history.apply(word, core.Insert("s", 5, "y"))
    rotated = history.apply(longer, core.Insert("s", 7, "x"))
    shouted = history.apply(rotated, core.Insert("s", 13, "!"))
    history.apply(shouted, core.Replace("s", 0, 1, "A"), label="final draft").bookmarked = True
    shorter = history.apply(longer, core.Delete("s", 0, 4))
    history.apply(shorter, core.Split("s", 3, "t"))
    history.apply(word, core.Insert("s", 11, Slice("s", 0, 4, shorter)))
    return rotated


def haplotypes(forest: Forest) -> Version:
    """Two descendants of a reference, and their recombinant, which is returned."""
    history = History(forest)
    reference = history.apply(
        history.root, core.Create("s", "GATTACAGGCTTAACCGTGCATCG"), label="reference"
    )
    mother = history.apply(
        reference, [core.Replace("s", 2, 3, "C"), core.Delete("s", 7, 9)], label="maternal"
    )
    father = history.apply(
        reference,
        [core.Replace("s", 16, 17, "A"), core.Replace("s", 21, 22, "G")],
        label="paternal",
    )
    return history.apply(mother, recombination(mother, "s", 10, father), label="recombinant")


def fibonacci(forest: Forest, order: int) -> Version:
    """Each word is the one before followed by the one before that: a, ab, aba, abaab, …"""
    history = History(forest)
    older = history.apply(history.root, core.Create("s", "a"), label="F1")
    newer = history.apply(older, core.Insert("s", 1, "b"), label="F2")
    for k in range(3, order + 1):
        edit = core.Concat("s", "s", version=older)
        older, newer = newer, history.apply(newer, edit, label=f"F{k} = F{k - 1} F{k - 2}")
    return newer


def fibonacci_length(order: int) -> int:
    older, newer = 1, 1
    for _ in range(order - 1):
        older, newer = newer, older + newer
    return newer


def thue_morse(forest: Forest, order: int) -> Version:
    """`t` and its complement `u` are each extended by the other: a, ab, abba, abbabaab, …"""
    history = History(forest)
    version = history.apply(
        history.root, [core.Create("t", "a"), core.Create("u", "b")], label="T0"
    )
    for k in range(1, order + 1):
        edits = [core.Concat("t", "u"), core.Concat("u", "t", version=version)]
        version = history.apply(version, edits, label=f"T{k}")
    return version


def run(forest: Forest, length: int) -> Version:
    history = History(forest)
    return history.apply(
        history.apply(history.root, core.Create("s", "a")), core.Repeat("s", length)
    )


def splay_path(forest: Forest, length: int) -> Version:
    """Appending leaves a splay tree a path; three branches then each edit its bottom."""
    history = History(forest)
    letters = [core.Insert("s", at, chr(ord("a") + at % 26)) for at in range(length)]
    path = history.apply(
        history.root, [core.Create("s", ""), *letters], label="typed from left to right"
    )
    for digit in "123":
        history.apply(path, core.Insert("s", 0, digit))
    return path.children[0]
