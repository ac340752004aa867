from edited_texts import case

from explorer.core import Create, Forest, Group, History, Replace
from explorer.core.interface import unshared
from explorer.formats.readers.text_edits import edits_between


def test_a_genome_with_a_tenth_substituted_shares_most_of_its_nodes():
    old, new, _ = case("DNA", "10% substituted", 5000)
    history = History(Forest("avl", seed=1))
    first = history.apply(history.root, Create("s", old))
    second = history.apply(first, Group(tuple(edits_between("s", old, new))))
    assert str(second.strings["s"]) == new
    assert len(unshared([second.strings["s"]], [first.strings["s"]], True)[0]) < 0.4 * len(new)


def test_a_dense_run_of_changes_is_one_edit():
    assert edits_between("s", "<111,222,333>", "<444,555,666>") == [
        Replace("s", 1, 12, "444,555,666")
    ]
