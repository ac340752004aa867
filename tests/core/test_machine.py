"""A pool of versions, any of which is edited, against dicts of plain `str`."""

import copy
from collections import Counter

import pytest
import reference
from effort import EFFORT
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from explorer.core import (
    COMPILED,
    Concat,
    Create,
    Delete,
    Drop,
    Edit,
    Extract,
    Forest,
    Group,
    History,
    Insert,
    Introduce,
    Move,
    Rename,
    Repeat,
    Replace,
    Slice,
    Split,
)
from explorer.core.nodes.walks import census, holds
from explorer.core.strings import ENGINES

KINDS = [kind for kind in Edit.__subclasses__() if kind.__module__ == Edit.__module__]
LONG = 150  # longer strings only shrink
ALPHABETS = ["a", "ab", "ab", "abcdefgh", "a\0\r\n\xa0😀\ud83d\ude00\U0010ffff"]
RANDOMS = st.randoms(use_true_random=True)


def some_text(rng):
    return "".join(rng.choices(rng.choice(ALPHABETS), k=rng.choice([0, 1, 1, 1, 2, 5, 13, 40])))


def some_range(rng, text):
    start = rng.randint(0, len(text))
    return start, rng.choice([min(start + 1, len(text)), len(text), rng.randint(start, len(text))])


class Pool(RuleBasedStateMachine):
    def __init__(self, engine, modulus, tried):
        super().__init__()
        self.forest = Forest(engine, seed=7, modulus=modulus)
        self.history = History(self.forest)
        self.tried = tried
        self.texts = [{}]
        self.parents = [None]
        self.stored = [{}]  # for each version, the fields of its nodes when it was made

    def some_source(self, rng, texts, count):
        """A name, its version (None for the one being edited) and its text."""
        number = rng.randrange(count)
        if rng.random() < 0.5 or not self.texts[number]:
            name = rng.choice(list(texts))
            return name, None, texts[name]
        name = rng.choice(list(self.texts[number]))
        return name, rng.choice([number, self.history.versions[number]]), self.texts[number][name]

    def some_step(self, rng, texts, count):
        free = rng.choice([name for name in map(str, range(len(texts) + 2)) if name not in texts])
        if not texts:
            return Create(free, some_text(rng))
        name = rng.choice(list(texts))
        size, (start, stop) = len(texts[name]), some_range(rng, texts[name])
        source, version, lent = self.some_source(rng, texts, count)
        piece = some_text(rng)
        if rng.random() < 0.3:
            piece = Slice(source, *some_range(rng, lent), version)
        edits = [
            Insert(name, start, piece),
            Delete(name, start, stop),
            Replace(name, start, stop, piece),
            Move(name, start, stop, rng.randint(0, size - (stop - start))),
            Split(name, start, free),
            Extract(name, start, stop, free),
            Introduce(name, start, source, version),
            Concat(name, source, rng.choice([None, free]), version),
            Repeat(name, rng.randrange(4)),
            Create(free, piece),
            Drop(name),
            Rename(name, free),
        ]
        return rng.choice(edits) if size <= LONG else Delete(name, start, stop)

    def some_edit(self, rng, parent, count):
        texts, steps = self.texts[parent], []
        for _ in range(rng.choice([1, 1, 1, 2, 4])):
            steps.append(self.some_step(rng, texts, count))
            texts = reference.edited(texts, steps[-1], self.texts)
        edit = steps[0] if len(steps) == 1 else Group(steps)
        self.tried.update(map(type, [edit, *steps]))
        return edit, steps, texts

    def some_version(self, rng):
        return rng.choice([len(self.texts) - 1, rng.randrange(len(self.texts))])

    def accept(self, version, parent, steps, texts):
        self.texts.append(texts)
        self.parents.append(parent)
        assert reference.texts_of(version) == texts
        assert version.parent.id == parent
        lenders = [getattr(getattr(step, "text", step), "version", None) for step in steps]
        lenders = {getattr(lender, "id", lender) for lender in lenders} - {None, parent}
        assert {link.id for link in version.links} == lenders

        found = reference.version_nodes(version)
        new = {key for key in found if not any(key in older for older in self.stored)}
        self.stored.append({key: reference.fields(node) for key, node in found.items()})
        reference.check_nodes([found[key] for key in new], self.forest)
        assert sorted(node.id for node in version.new_nodes()) == sorted(new)
        assert {key for key in found if version.role(found[key]) != "shared"} == new
        assert all(self.history._maker(found[key]) is version for key in new)
        if self.forest.engine in ("avl", "splay"):
            typed = "".join(t for step in steps if isinstance(t := getattr(step, "text", 0), str))
            assert all(n.char in typed for n in found.values() if version.role(n) == "fresh")
        elif self.forest.engine == "grammar":
            assert len({fields[:3] for fields in self.stored[-1].values()}) == len(found)

        columns = self.history._columns
        assert columns.new_nodes[version.id] == len(new)
        assert columns.length[version.id] == sum(map(len, texts.values()))
        for string in version.strings.values():
            own = reference.nodes(string)
            roles = Counter(map(version.role, own.values()))
            counted = census(
                [string._node],
                columns.stamp[version.id],
                columns.no_repeated_nodes[version.id],
                2**40,
            )
            assert counted == tuple(roles[k] for k in ("fresh", "copied", "rotated", "shared"))
            for key in list(found)[::9]:
                assert holds(string._node, found[key]._node, {}) == (key in own)

    @initialize(rng=RANDOMS)
    def create(self, rng):
        edit = Create("s", some_text(rng) + some_text(rng))
        self.accept(self.history.apply(self.history.root, edit), 0, [edit], {"s": edit.text})

    @rule(rng=RANDOMS)
    def edit(self, rng):
        for _ in range(3):
            parent = self.some_version(rng)
            edit, steps, texts = self.some_edit(rng, parent, len(self.texts))
            version = self.history.apply(self.history.versions[parent], edit)
            assert version.id == len(self.texts)
            self.accept(version, parent, steps, texts)

    @rule(rng=RANDOMS)
    def amend(self, rng):
        parent = self.parents.pop()
        del self.texts[-1], self.stored[-1]
        edit, steps, texts = self.some_edit(rng, parent, len(self.texts))
        self.accept(self.history._amend(edit), parent, steps, texts)

    @rule(rng=RANDOMS, amending=st.booleans())
    def refuse(self, rng, amending):
        parent = self.parents[-1] if amending else self.some_version(rng)
        _, steps, _ = self.some_edit(rng, parent, len(self.texts) - 1)
        bad, error = rng.choice(
            [
                (Insert("x", 4, "a"), IndexError),
                (Delete("x", 2, 1), IndexError),
                (Insert("x", 0, Slice("x", 0, 4)), IndexError),
                (Introduce("x", 0, "s", len(self.texts)), IndexError),
                (Split("x", 1, "x"), ValueError),
                (Repeat("x", 2**40), ValueError),
                (Drop("y"), KeyError),
                (Replace("x", 0, 1, None), TypeError),
            ]
        )
        edit = Group([*steps, Create("x", "abc"), bad])
        before = {name: copy.copy(kept) for name, kept in vars(self.history._columns).items()}
        arguments = [edit] if amending else [self.history.versions[parent], edit]
        with pytest.raises(error):
            (self.history._amend if amending else self.history.apply)(*arguments)
        assert vars(self.history._columns) == before

    @rule(rng=RANDOMS)
    def query(self, rng):
        pool = [(k, name) for k, texts in enumerate(self.texts) for name in texts]
        if not pool:
            return
        base, modulus = self.forest.base, self.forest.modulus
        for _ in range(6):
            picks = rng.choices(pool, k=2)
            s, t = (self.history.versions[k].strings[name] for k, name in picks)
            x, y = (self.texts[k][name] for k, name in picks)
            i, stop = some_range(rng, x)
            j = rng.choice([min(i, len(y)), rng.randint(0, len(y)), max(0, y.find(x[i : i + 3]))])
            length = rng.randint(0, min(len(x) - i, len(y) - j))
            common = reference.lce(x, i, y, j)
            assert s.fingerprint(i, stop) == reference.kappa(x[i:stop], base, modulus)
            reference.check_string(s[i:stop], x[i:stop], self.forest)
            assert i == len(x) or s[i] == x[i]
            assert (s == t) == (x == y)
            assert s.lce(i, t, j, exact=True) == common
            assert s.lce(i, t, j, exact=True, method="paper") == common
            assert s.equal(i, t, j, length, exact=True) == (length <= common)
            assert s.equal(i, t, j, length) == (
                length <= common
                if self.forest.engine == "array"
                else reference.kappa(x[i : i + length], base, modulus)
                == reference.kappa(y[j : j + length], base, modulus)
            )
            if modulus > 2**60:
                assert s.lce(i, t, j) == s.lce(i, t, j, method="paper") == common
            else:
                assert common <= s.lce(i, t, j) <= min(len(x) - i, len(y) - j)

    @invariant()
    def versions_spell_their_texts(self):
        assert [reference.texts_of(version) for version in self.history.versions] == self.texts

    def teardown(self):
        """Old nodes are as they were made, and every engine replays the same history."""
        for version, stored in zip(self.history.versions, self.stored, strict=True):
            found = reference.version_nodes(version)
            assert {key: reference.fields(node) for key, node in found.items()} == stored
            children = [k for k, parent in enumerate(self.parents) if parent == version.id]
            assert [child.id for child in version.children] == children
        for engine in ENGINES:
            other = self.history.replay(Forest(engine, seed=2))
            assert [reference.texts_of(version) for version in other.versions] == self.texts
            assert other._columns.links == self.history._columns.links
            if engine == self.forest.engine:
                assert other._columns.new_nodes == self.history._columns.new_nodes


@pytest.mark.parametrize("modulus", [None, 3])
def test_pool_of_versions_against_str(any_engine, modulus):
    tried = set()
    run_state_machine_as_test(
        lambda: Pool(any_engine, modulus, tried),
        settings=settings(
            max_examples=(20 if COMPILED else 12) * EFFORT,
            stateful_step_count=25,
            derandomize=True,
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
    assert {kind.__name__ for kind in tried} == {kind.__name__ for kind in KINDS}
