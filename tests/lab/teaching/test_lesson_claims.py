"""Every figure in the shipped lessons, worked out again on the engine."""

import re
from collections import Counter

import pytest

from explorer.core import Forest
from explorer.core.compression.lz77 import factorise
from explorer.core.interface import ROTATION_CASES
from explorer.core.trace.query_trace import trace_lce
from explorer.lab.teaching import lesson_file


def roles(version):
    return Counter(version.role(node) for node in version.new_nodes())


def new(version):
    return len(version.new_nodes())


def stored(history):
    return sum(map(new, history.versions))


def cases(version):
    return [step.case for step in version.trace() if step.kind == "imbalance"]


def turns(version):
    steps = [step for step in version.trace() if step.kind == "rotate"]
    return [(step.direction, step.sinking.char) for step in steps]


def lce(stage):
    a, b, _ = stage.asked
    s, t = (stage.history.versions[end.version].strings[end.name] for end in (a, b))
    return s.lce(a.offset, t, b.offset, exact=True), trace_lce(s, a.offset, t, b.offset)


def path_copying(end):
    root, small = end[0].string.root, end[1].version
    yield f"{len(end[0].string)} characters"
    assert end[0].node == root.left.right.left
    yield f"through {root.char}, {root.left.char} and {root.left.right.char}"
    yield f"{roles(small)['copied']} copied nodes and {roles(small)['fresh']} fresh"
    yield f"other {end[1].string.node_count() - new(small)} are shared"
    yield f"take {stored(end[2].history)} nodes"
    yield f"would take {sum(end[2].history._columns.length)}"
    yield f"{len(end[4].version.parent.strings['s']):,} characters"
    yield f"Only {roles(end[4].version)['copied']} nodes were copied"


def branching(end):
    rat, bat = end[2].history.versions[1].children
    assert new(rat) == new(bat)
    yield f"cost {new(bat)} new nodes"
    yield f"from position {end[3].asked[0].offset} on"
    yield f"for {lce(end[3])[0]} characters, {end[3].string[5:]}, and"


def rotations(end):
    versions = [end[k].version for k in (0, 2, 3, 4)]
    yield from (f"{case} case" for version in versions for case in cases(version))
    assert [cases(v)[0] for v in versions] == [
        "left-left",
        "right-right",
        "left-right",
        "right-left",
    ]
    assert [turns(version) for version in versions[:2]] == [[("right", "b")], [("left", "e")]]
    yield f"The {roles(versions[0])['rotated']} diamonds"
    yield f"takes {len(turns(versions[2]))} rotations"
    yield from (", then ".join(f"{way} at {c}" for way, c in turns(v)) for v in versions[2:])
    [each] = {new(version) for version in versions}
    yield f"keeps {each} new nodes"
    yield "keys 1 to 4 are {}, {}, {} and {}.".format(*ROTATION_CASES)


def splitting(end):
    yield f"s is {end[0].string}, and"
    yield f"took {new(end[0].version)} new nodes"
    kept = end[1].string.root.right
    assert end[1].version.role(kept) == "shared"
    yield f"subtree of {kept.char}, {kept.size} nodes"
    yield f"so {end[2].string.root.char} was taken"
    yield f"{new(end[2].version)} new nodes turned the text into {end[2].string}."
    assert roles(end[4].version)["fresh"] == 0
    assert [version.id for version in end[5].version.links] == [4]


def fingerprints(end):
    s, forest, node = end[0].string, end[0].history.forest, end[0].node
    yield f"base is {forest.base} and the prime is only {forest.modulus}"
    yield f"spells {s[: node.size]}, with fingerprint {node.fingerprint}"
    yield f"cat gives {s.fingerprint(0, 3)} and cow gives {s.fingerprint(4, 7)}"
    assert (s.equal(8, s, 4, 3), s.equal(8, s, 4, 3, exact=True)) == (True, False)
    cow, fox = (Forest(base=forest.base).make_string(w).fingerprint() for w in ("cow", "fox"))
    yield f"In base {forest.base}, cow is {cow} and fox is {fox}. They are {fox - cow} apart"
    yield f"remainder {s.fingerprint(8, 11)}"
    assert Forest().modulus == 2**61 - 1 > 10**6 * 10**12
    yield from ("2^61−1", "once in 10^12")


def galloping(end):
    common, probes = lce(end[0])
    s = end[0].string
    yield f"LCE is {common}: both go on {s[:common]}, and then {s[common]} meets {s[18 + common]}"
    gallop, bisect = ([p for p in probes if p.kind == kind] for kind in ("gallop", "bisect"))
    assert [p.agrees for p in gallop] == [True, True, True, False]
    yield "probes of {}, {} and {} agree, and the probe of {} fails".format(
        *(p.length for p in gallop)
    )
    yield "with probes of {}, {} and {}.".format(*(p.length for p in bisect))
    yield f"{len(gallop + bisect)} probes against {common + 1} comparisons"
    common, probes = lce(end[3])
    yield f"{common:,} characters agree"
    film = end[-1].film()
    cost = f"{probes[-1].probes} probes, where comparing one by one takes {common + 1:,}"
    assert (end[-1].step, film.frame(end[-1].step).verdict) == (len(film) - 1, cost)
    yield cost


def splaying(end):
    path = end[0].version.parent.strings["s"]
    assert path.root.height == len(path) - 1
    yield f"these {len(path)} nodes"
    yield f"rebuilt: {new(end[0].version)} new nodes"
    yield f"from {path.root.height} to {end[0].string.root.height}."
    yield f"Only {new(end[1].version)} new nodes"
    yield f"{new(end[3].version)} new nodes again"
    yield f"now makes {new(end[4].version)} new nodes"


def grammars(end):
    yield f"its {end[0].string.node_count()} characters"
    yield f"into {len(factorise(str(end[0].string)))} factors"
    yield f"{end[1].string.node_count()} symbols spell"
    made = roles(end[2].version)
    yield f"{made['fresh']} fresh letter and {made['copied']} copied rules"
    assert 2 ** new(end[4].version) == 1024
    yield f"{len(end[4].string):,} characters in {end[4].string.node_count()} symbols"


def phylogeny(end):
    history, child = end[0].history, end[1].version
    genomes = {version.id: version.strings["s"] for version in history.versions[1:]}
    bases = sum(map(len, genomes.values()))
    yield f"The {len(genomes)} genomes hold {bases} bases in only {stored(history)} nodes"
    [mate] = child.links
    yield f"first {child.edit.start} bases of v{child.parent.id}, then the end of v{mate.id}"
    yield f"took {new(child)} new nodes"
    common = lce(end[2])[0]
    yield f"For {common} bases, up to the {genomes[5][common]} that"
    shared = {k: genomes[6].lce(0, genome, 0) for k, genome in genomes.items()}
    assert [version.id for version in history.versions[2].children] == [4, 6, 7]
    yield f"at least {min(shared[k] for k in (2, 4, 7))} bases"
    assert max(shared[k] for k in (1, 3, 5)) == history.versions[2].edit.start
    yield f"by site {history.versions[2].edit.start + 1},"


def three_mistakes(end):
    assert cases(end[0].version) == ["left-right"]
    yield f"took {len(turns(end[0].version))} rotations"
    before, after = end[1].version.parent.strings["s"].root, end[1].string.root
    assert (before.char, before.left.char, before.left.right.char) == ("d", "b", "c")
    assert (after.char, after.right.char, after.right.left.char) == ("b", "d", "c")
    assert end[2].version.parent.id == end[1].version.parent.id
    assert before.left.left.height == before.left.right.height
    yield f"takes {len(turns(end[2].version))} rotation."


def corrupted_version(end):
    before, after = end[0].version.parent.strings["s"].root, end[0].string.root
    shared = before.right.left
    assert (shared.char, shared.height, after.char) == ("c", 0, "c")
    assert (end[0].version.role(after), end[1].version.id) == ("rotated", 3)
    yield f"keys 1 to {before.size}"


def recombining(end):
    child = end[1].version
    mother, [father], reference = child.parent, child.links, child.history.versions[1]
    ours, theirs, first = (str(v.strings["s"]) for v in (mother, father, reference))
    yield f"{first[2]}3{ours[2]}"
    yield f"{first[16]}17{theirs[16]}"
    lost = mother.edit
    yield f"sites {lost.start + 1} and {lost.stop}"
    at, there = child.edit.start, child.edit.text.start
    assert str(child.strings["s"]) == ours[:at] + theirs[there:]
    yield f"before site {there + 1}"
    yield f"after {at} bases, and the paternal after {there}"
    made = child.new_nodes()
    assert roles(child)["fresh"] == 0
    assert not any(node.left in made and node.right in made for node in made)  # one path
    yield f"{len(child.strings['s'])} bases took {new(child)} new nodes"


CLAIMS = (
    path_copying,
    branching,
    rotations,
    splitting,
    fingerprints,
    galloping,
    splaying,
    grammars,
    phylogeny,
    three_mistakes,
    corrupted_version,
    recombining,
)


@pytest.mark.parametrize(("name", "claims"), list(zip(lesson_file.built_in(), CLAIMS, strict=True)))
def test_every_number_comes_from_the_engine_or_the_task(name, claims):
    lesson = lesson_file.read_built_in(name)
    ends = [lesson.stage(k, done=True) for k in range(len(lesson.steps))]
    texts = [f"{step.say} {step.then}" for step in lesson.steps]
    for claim in claims(ends):
        assert any(claim in text for text in texts), claim
        texts = [text.replace(claim, "") for text in texts]
    for text, step, end in zip(texts, lesson.steps, ends, strict=True):
        given = {str(value) for value in (step.task.values.values() if step.task else ())}
        assert set(re.findall(r"v\d+:s:\d+|(?<![\w:])\d+", text)) <= given, text
        assert all(int(k) < len(end.history.versions) for k in re.findall(r"\bv(\d+)", text))
