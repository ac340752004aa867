import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from explorer.formats import loader
from explorer.formats.errors import NeedsReference, ReadError

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def node(name, mutations, *children):
    return {
        "name": name,
        "branch_attrs": {"mutations": {"nuc": mutations}},
        "children": [*children],
    }


def phylogeny(tree, genome="ACGT", **style):
    root = {"root_sequence": {"nuc": genome}} if genome else {}
    return json.dumps({"version": "v2", "meta": {}, "tree": tree, **root}, **style)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "tree.json").write_text(text)
        loaded = loader.read([tmp_path / "tree.json"], **options)
        assert loaded.format == "auspice"
        versions = loaded.history.versions[2:]
        return {v.label: (v.parent.label, str(v.strings["genome"])) for v in versions}

    return read


@quick
@given(st.data(), st.sampled_from(["avl", "grammar"]), st.booleans(), st.sampled_from([None, 1]))
def test_every_node_has_its_parent_and_genome(read, data, engine, sort_keys, indent):
    changes = st.lists(st.tuples(st.integers(0, 7), st.sampled_from("ACGT-N")), max_size=4)
    nodes, wanted = [], {}
    for number in range(data.draw(st.integers(1, 8))):
        parent = nodes[data.draw(st.integers(0, number - 1))] if number else None
        genome = list(wanted[parent["name"]][1] if parent else "GATTACAT")
        mutations = []
        for at, base in data.draw(changes):
            mutations.append(f"{genome[at]}{at + 1}{base}")
            genome[at] = base
        nodes.append(node(f"Réunion/{number}", mutations))
        wanted[nodes[-1]["name"]] = (parent["name"] if parent else "root sequence", "".join(genome))
        if parent:
            parent["children"].append(nodes[-1])
    text = phylogeny(nodes[0], "GATTACAT", sort_keys=sort_keys, indent=indent)
    assert read(text, engine=engine) == wanted


def test_a_ladder_5000_deep_is_ordinary(read):
    rungs = [
        json.dumps(node(f"n{k}", ["C1A" if k % 2 else "A1C"], {"name": f"leaf{k}"}))[:-2] + ","
        for k in range(5000)
    ]
    found = read(phylogeny("TREE").replace('"TREE"', "".join(rungs) + "{}" + "]}" * 5000))
    assert len(found) == 10_001
    assert (found["n4999"], found["leaf4998"]) == (("n4998", "ACGT"), ("n4998", "CCGT"))


def test_several_trees_start_from_the_root_sequence(read):
    assert read(phylogeny([node("a", ["A1T"]), node("b", [])])) == {
        "a": ("root sequence", "TCGT"),
        "b": ("root sequence", "ACGT"),
    }


def test_a_missing_root_sequence_is_taken_from_a_reference(read, tmp_path):
    text, reference = phylogeny(node("a", ["C2T"]), None), tmp_path / "ref.fa"
    with pytest.raises(NeedsReference, match="give its reference as a FASTA or GenBank file"):
        read(text)
    reference.write_text(">ref\nac\ngt")
    assert read(text, reference=reference)["a"][1] == "ATGT"
    (tmp_path / "tree_root-sequence.json").write_text('{"nuc": "CCCC"}')
    assert read(text)["a"][1] == "CTCC"
    reference.write_text(">one\nAC\n>two\nGT")
    with pytest.raises(ReadError, match=r"ref\.fa: a reference is one record") as caught:
        read(text, reference=reference)
    assert not caught.value.readable_as_text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            phylogeny(node("a", ["C2T"], node("b", ["C2G"]))),
            "node 'b': mutation C2G expects C at position 2, but the genome has 'T'",
        ),
        (phylogeny(node("a", ["T0A"])), "node 'a': .* position 0, outside the 4 bases"),
        (phylogeny(node("a", ["T5A"])), "position 5, outside"),
        (phylogeny(node("a", [7])), "7 is not a mutation"),
        (phylogeny(node("a", "A1C")), "mutations should be a list"),
        (phylogeny(node("a", [], 3)), r"line 1, column \d+: a node should be an object"),
        (phylogeny(node("a", []), " ACGT"), "root sequence has ' ' at position 1"),
        (phylogeny(node("a", []))[:-30], "cut short"),
        (phylogeny(node("a", [])).replace("{}", "[" * 10**5), "nested too deep"),
    ],
    ids=range(9),
)
def test_bad_input_names_the_place(read, text, message):
    with pytest.raises(ReadError, match=message) as caught:
        read(text)
    assert caught.value.readable_as_text


def test_public_phylogenies(shared):
    versions = loader.read([shared("phylogeny/sars-cov-2-BA.2.json")]).history.versions[2:]
    genomes = {version.label: version.strings["genome"] for version in versions}
    assert len(versions) == 3857
    assert [genomes["BA.2"].lce(k, genomes["BA.5"], k) for k in (0, 21_562)] == [12_159, 202]
    versions = loader.read([shared("phylogeny/flu-h3n2-ns.json")]).history.versions[2:]
    assert [len(version.strings["genome"]) for version in versions] == [890] * 596
    with pytest.raises(NeedsReference):
        loader.read([shared("phylogeny/zika-no-root-sequence.json")])


def test_the_root_may_differ_a_little_from_a_genbank_reference(read, tmp_path):
    (reference := tmp_path / "r").write_text("LOCUS  r  8 bp\nORIGIN\n  1 acgtacgt\n//\n")
    tree = node("r", [], node("a", ["G2T"], node("b", ["T2A"])), node("c", ["G2C", "T4A"]))
    assert read(phylogeny(tree, None), reference=reference) == {
        "r": ("root sequence", "AGGTACGT"),
        "a": ("r", "ATGTACGT"),
        "b": ("a", "AAGTACGT"),
        "c": ("r", "ACGAACGT"),
    }
    remarks = loader.read([tmp_path / "tree.json"], reference=reference).remarks
    assert "differs from its reference at 1 site (C2G)" in remarks[-1]
    for wrong in (
        node("r", ["T1C", "T2A", "T3A", "A4C"]),
        node("r", [], node("a", ["G2T"]), node("b", ["A2T"])),
    ):
        with pytest.raises(ReadError, match="check the root sequence or reference"):
            read(phylogeny(wrong, None), reference=reference)


def test_a_tree_without_nucleotide_mutations_says_so(tmp_path):
    tree = {"name": "a", "branch_attrs": {"mutations": {"HA1": ["T1A"]}}}
    (path := tmp_path / "tree.json").write_text(phylogeny(tree))
    assert "no nucleotide mutations" in loader.read([path]).remarks[0]
