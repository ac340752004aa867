import pytest

from explorer.core import Create, Delete, Forest, Group, History, Insert, Move, Replace
from explorer.formats import loader
from explorer.scene.versions.cards import short_titles
from explorer.scene.versions.search import matching
from explorer.scene.words import Numbering, is_sequence, title

INSULIN = "MALWMRLLPLLALLALWGPDPAAAFVNQHLCGSHLVEALYLVCGERGFFYTPKT"


def after(edit):
    history = History(Forest("avl"))
    return history.apply(history.apply(history.root, Create("s", "strawberries\n")), edit)


@pytest.mark.parametrize(
    ("edit", "with_parent", "without", "printed"),
    [
        (Delete("s", 11, 12), "delete “s” at 11", "delete at 11", "delete 11..12"),
        (Delete("s", 12, 13), "delete “↵” at 12", "delete at 12", "delete 12..13"),
        (
            Replace("s", 1, 2, "p"),
            "replace “t” at 1 by “p”",
            "replace at 1 by “p”",
            "replace 1..2 by “p”",
        ),
        (
            Move("s", 1, 2, 6),
            "move “t” from 1 to before 7",
            "move from 1 to before 7",
            "move 1..2 to 6",
        ),
        (Move("s", 1, 4, 6), "move 1..4 before 9", "move 1..4 before 9", "move 1..4 to 6"),
        (Move("s", 5, 8, 2), "move 5..8 before 2", "move 5..8 before 2", "move 5..8 to 2"),
        (
            Group((Delete("s", 0, 1), Insert("s", 0, "x"))),
            "delete “s” at 0, and 1 more",
            "delete at 0, and 1 more",
            "delete 0..1, and 1 more",
        ),
        (Delete("s", 1, 4), "delete 1..4", "delete 1..4", "delete 1..4"),
    ],
)
def test_one_character_is_a_range_only_on_the_command_line(edit, with_parent, without, printed):
    version, numbering = after(edit), Numbering()
    assert title(version, numbering) == with_parent
    assert (numbering.caption(edit), numbering.describe(edit)) == (without, printed)
    for words in (with_parent, without):
        found = matching(version.history, words.removesuffix(", and 1 more"), numbering)
        assert found.tolist() == [False, False, True]


def test_a_narrow_card_keeps_the_deleted_character():
    names = short_titles(after(Delete("s", 1, 2)), Numbering(1))
    assert names[1:] == ["delete “t” at 2", "delete “t”", "−t"]


@pytest.mark.parametrize(
    "text",
    [
        "abaababaabaab" * 100,
        "ABAABABAABAAB" * 100,
        "a" * 1100,
        "A" * 1100,
        "abracadabra" * 5,
        "banana" * 9,
        "bandana" * 9,
        "cat",
        "attack",
        "strawberries",
        "HELLO",
        "MISSISSIPPI" * 5,
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
        "THEQUICKBROWNFOXJUMPSOVERTHELAZYDOG",
        "-" * 80,
        "...",
    ],
    ids=lambda text: text[:13],
)
def test_typed_text_is_no_sequence_at_any_key(text):
    forest = Forest("avl")
    lengths = {*range(60), len(text)}
    assert [k for k in lengths if is_sequence(forest.make_string(text[:k]))] == []


@pytest.mark.parametrize(
    "text",
    [
        "ACGT",
        "CCGCC",
        "GAUUACA",
        "ccctaa" * 9,
        "ACGTTGCAacgttgcaRYACGTNNACGT",
        "N" * 2000 + "ACGT",
        "-" * 1020 + "acgt" * 9,
        INSULIN,
        INSULIN[:30] + "--X" + INSULIN[30:] + "*",
    ],
    ids=lambda text: text[:13],
)
def test_bases_and_residues_are_sequences(text):
    assert is_sequence(Forest("avl").make_string(text))


@pytest.mark.parametrize(
    "name",
    [
        "fasta/aster.pro",
        "fasta/dups.fasta",
        "fasta/f002",
        "genomes/sars-cov-2-418.fasta.gz",
        "phylogeny/flu-h3n2-ns.json",
        "phylogeny/zika-reference.fasta",
        "variants/chr20-region.fa.gz",
    ],
)
def test_real_sequences_are_recognised(shared, name):
    strings = loader.read([shared(name)], engine="avl").history.versions[-1].strings
    assert strings
    assert [key for key, string in strings.items() if not is_sequence(string)] == []
