import random

import pytest
from reference import texts_of
from tagged_model import grown

from explorer.core import Create, Forest, History, Insert, Introduce, Repeat, Slice


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("seed", range(8))
def test_the_others_keep_their_texts_parents_and_labels(engine, seed):
    (history, _), rng, kept = grown(engine, seed), random.Random(seed), []
    for version in history.versions:
        version.label, version.bookmarked = f"#{version.id}", version.id % 3 == 0
        if (
            version.id
            and len(version.children) < 2
            and not any(c.children for c in version.children)
        ):
            version.discarded = rng.random() < 0.7
        if not version.discarded and (not version.id or version.parent in kept):
            kept.append(version)

    def facts(v):
        links = [link.label for link in v.links if link.history is clean or link in kept]
        return v.label, v.bookmarked, v.parent and v.parent.label, links, texts_of(v)

    clean = history.pruned()
    assert len(kept) < len(history.versions)
    assert list(map(facts, clean.versions)) == list(map(facts, kept))
    assert clean.forest.engine == engine


def test_only_the_borrowed_part_of_a_discarded_text_stays():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "ab"))
    secret = history.apply(first, Insert("s", 0, "a secret"))
    history.apply(first, Insert("s", 1, Slice("s", 0, 3, secret)))
    secret.discarded = True
    assert [v.edit for v in history.pruned().versions] == [None, first.edit, Insert("s", 1, "a s")]


def test_borrowed_text_that_is_too_long_to_spell_is_refused():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "ab"))
    giant = history.apply(first, Repeat("s", 2**31))
    history.apply(first, Introduce("s", 0, "s", giant))
    giant.discarded = True
    with pytest.raises(ValueError, match=r"version 3 borrows .* restore version 2"):
        history.pruned()
