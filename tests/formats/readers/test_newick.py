import random
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.cli import main
from explorer.core.interface import steps_of
from explorer.formats import loader
from explorer.formats.errors import ReadError
from explorer.formats.readers.newick import parsimony, syntax
from explorer.formats.readers.plan import Document

NEXUS = """#nexus
[written by a program; with [nested] comments]
Begin Taxa; Dimensions ntax=3; TaxLabels a 'b; tree' c; End;
BEGIN NOTES; text = 'tree t = (x,y);'; END;
Begin Trees;
  Translate 1 a, 2 'b; tree',
    3 c;
  tree * first [&lnP=-1.5] = [&U] ((1[&rate={1,2}]:0.1,2:[&x]2E-3)1:0.5,3);
  tree second = (1,(2,3));
End;
"""


def parsed(text):
    return syntax.parse(Document(Path("t.nwk"), text), [])


@pytest.fixture
def read(tmp_path):
    def read(tree, sequences=None, reference=None, **options):
        for name, content in ("sequences", sequences), ("reference", reference):
            if isinstance(content, dict):
                content = "".join(f">{key}\n{value}\n" for key, value in content.items())
            if content is not None:
                options[name] = tmp_path / name
                options[name].write_text(content, "utf-8")
        (tmp_path / "tree").write_text(tree, "utf-8")
        return loader.read([tmp_path / "tree"], **options)

    return read


def texts(loaded):
    """Each version's label, its parent and its strings."""
    return [
        (v.label, v.parent.id, *map(str, v.strings.values())) for v in loaded.history.versions[1:]
    ]


def vcf(samples, *rows):
    lines = ["##fileformat=VCFv4.2", f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}"]
    for row in rows:
        chrom, site, old, new, calls = row.split(None, 4)
        lines.append(f"{chrom} {site} . {old} {new} . . . GT {calls}")
    return "\n".join(lines).replace(" ", "\t") + "\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("(a_1:1,b:2e-3)root:0;", ["root", "a_1", "b"]),
        ("('x;:(),[y]':1,'it''s');", ["", "x;:(),[y]", "it's"]),
        ("(Cote d'Ivoire 1:1, O'Brien ,'t_Zandt);", ["", "Cote d'Ivoire 1", "O'Brien", "'t_Zandt"]),
        ('[&R] ("a b"[c,(d;]:[e]1[f],\r\n b\r\n:2)[g]9/8\r\n;\r\n\x1a', ["9/8", "a b", "b"]),
        ("(chr1:5-9:0.1,b:1:90:,)", ["", "chr1:5-9", "b", ""]),
        (" 2 1\n\n('wrapped \r\nname',b);", ["", "wrapped name", "b"]),
        ("lone;", ["lone"]),
    ],
)
def test_names(text, names):
    assert parsed(text) == ([-1] + [0] * (len(names) - 1), names)


def test_nexus_names_tips_by_its_table_or_its_taxa():
    expected = ([-1, 0, 1, 1, 0], ["", "1", "a", "b; tree", "c"])
    assert parsed(NEXUS) == parsed(NEXUS.replace("Translate", "Other")) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,b),\n(c", "line 2, column 3: the tree ends before its last"),
        ("((a,b),c;", "column 9: this ';' comes before"),
        ("(a,b));", r"this '\)' has no"),
        ("(a (x),b);", r"this '\(' has no ','"),
        ("(a,b),c;", "outside all parentheses"),
        ("(a[x,b);", "column 3: the comment"),
        ("('a':x,b);", "no branch length"),
        ("(a,b);c", "more follows"),
        (" ", "there is no tree"),
        ("#NEXUS begin data; end;", "no TREE"),
        ("#NEXUS begin trees; tree (a,b);", "no '='"),
    ],
)
def test_a_bad_tree_is_refused_with_its_place(text, message):
    with pytest.raises(ReadError, match=message):
        parsed(text)


def test_a_tree_of_any_depth():
    tree = parsed("(" * 30_000 + "a" + ",b)" * 30_000 + ";")
    assert tree.parents[30_000] == 29_999
    assert tree.parents[-1] == 0


def test_parsimony_is_as_good_as_trying_everything():
    rng = random.Random(1)
    for trial in range(60):
        inner = rng.randint(1, 4)
        parents = [-1, *map(rng.randrange, range(1, inner)), *range(inner)]
        parents += [rng.randrange(inner) for _ in range(rng.randint(1, 7))]
        pool = [0, 1, (2, 9, 63, 70)[trial % 4]]  # every width of mask
        choices = [[-1] * 9 + pool if k < inner else [-1, *pool] for k in range(len(parents))]
        given = np.array([rng.choices(each, k=6) for each in choices], np.int8)
        states = given.copy()
        parsimony.fill(syntax.Phylogeny(parents, []).children(), states)
        assert (states >= 0).all()
        assert (states == given)[given >= 0].all()

        def cost(column, parents=parents):
            return sum(0 <= s != column[p] for s, p in zip(column[1:], parents[1:], strict=True))

        for before, after in zip(given.T.tolist(), states.T.tolist(), strict=True):
            ancestors = product(*(pool if s < 0 else [s] for s in before[:inner]))
            assert cost(after) == min(cost([*each, *before[inner:]]) for each in ancestors)


def test_tips_are_exact_and_missing_data_reaches_no_ancestor(read):
    tips = {"a": "NNNNAC--n", "b": "NNRNAC--n", "c": "ACGTaCGTn", "d": "ACGTTCGTN"}
    loaded = read("((a,b)95,c,d)top;", tips)
    assert loaded.format == "newick"
    assert texts(loaded) == [
        ("top", 0, "ACGTACGTn"),
        ("", 1, "ACGTAC--n"),
        *((name, 2 if name < "c" else 1, tip) for name, tip in tips.items()),
    ]
    assert "95" in loaded.history.versions[2].note
    assert len(list(steps_of(loaded.history.versions[3].edit))) == 1  # a run of N is one edit
    assert "Inferred 2 ancestors by parsimony" in loaded.remarks[0]


def test_ancestors_follow_the_case_and_the_alphabet_of_the_tips(read):
    assert texts(read("(a,b,c);", {"a": "acnt", "b": "acnt", "c": "aggt"}))[0][2] == "acgt"
    assert texts(read("(a,b,c);", {"a": "MLNX", "b": "MLNX", "c": "MLAK"}))[0][2] == "MLNK"


def test_ancestors_come_from_the_file_where_it_has_them(read):
    given = {"a": "AA", "b": "AA", "c": "CA", "7": "CN"}
    loaded = read("((a,b)7,c)r;", given)
    assert texts(loaded)[:2] == [("r", 0, "CA"), ("7", 1, "CN")]
    assert "The file gave 1 more" in loaded.remarks[0]
    assert read("((a,b)7,c)r;", given | {"r": "GG"}).remarks == []
    numbered = read("((1,2)3,3);", {"1": "A", "2": "A", "3": "C"})  # the first 3 is a support
    assert texts(numbered)[1] == ("", 1, "A")


def test_what_does_not_match_is_listed(read):
    loaded = read("((x,y),(E_coli,'b 2'),c,c);", {"E coli": "A", "b 2": "C", "c d": "G", "z": ""})
    assert [each[0] for each in texts(loaded)] == ["", "", "E_coli", "b 2", "c", "c"]
    assert "ends with a header that has no sequence" in loaded.remarks[0]
    assert loaded.remarks[1:4] == [
        "Several tips have the same name, and so its sequence: 'c'.",
        "Left out 1 sequence that is not in the tree: 'z'.",
        "Left out 2 tips that have no sequence: 'x', 'y'.",
    ]
    assert loaded.history.versions[1].note == "tips without a sequence: x, y"


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        (">x\nAC\n", "it has 'x', and the tips are 'a', 'b', 'c'"),
        (">a\nA\n>b\nAC\n>c\nAC\n", "not aligned: 'a' has length 1, but 'b' has 2"),
        (">a\nA\n>a\nC\n", "2 sequences are named 'a'"),
        (">a 1\nA\n>a 2\nC\n", "2 sequences are named 'a'"),
        (NEXUS, "no MATRIX"),
        ("#NEXUS begin data; matrix a AC;", "no DIMENSIONS"),
        ("#NEXUS begin data; dimensions nchar=2; matrix a AC\nb A", "'b' has length 1, but NCHAR"),
        ("#NEXUS begin data; dimensions nchar=2; matrix\na A{CG};", "line 2.*one letter for each"),
        ("CLUSTAL W multiple sequence alignment\n", "looks like a Clustal alignment"),
    ],
)
def test_unusable_sequences_are_refused(read, sequences, message):
    with pytest.raises(ReadError, match=message) as caught:
        read("(a,b,c);", sequences)
    assert caught.value.path.name == "sequences"


def test_nexus_opens_with_its_first_tree(read):
    loaded = read(NEXUS, {"a": "AC", "b; tree": "AG", "c": "TG"})
    assert texts(loaded)[2:] == [("a", 2, "AC"), ("b; tree", 2, "AG"), ("c", 1, "TG")]
    assert "only the first was read" in loaded.remarks[0]


@pytest.mark.parametrize(
    "block",
    [
        "matrix\na AC\n G[3]T\n'b; tree'\nAC-T [4]\nc TCGT;",
        "format Interleave MatchChar=.; matrix\na AC\n'b; tree' ..\nc T.\n\n"
        "a GT\n'b;_tree' - .\nc ..\n;",
    ],
)
def test_nexus_may_hold_the_alignment_too(read, block):
    both = f"{NEXUS}begin characters; dimensions NCHAR = 4; {block} end;"
    assert [text for _, _, text in texts(read(both, both))[2:]] == ["ACGT", "AC-T", "TCGT"]


@pytest.mark.parametrize("tree", [NEXUS, "(d'a,(b c,d'e));", "(" * 70_000 + "a,b"])
def test_a_tree_alone_is_text_and_says_what_to_add(read, tree):
    loaded = read(tree)
    assert loaded.format == "text"
    assert "--sequences" in loaded.remarks[0]


def test_with_a_vcf_the_root_hangs_under_the_reference(read):
    rows = ["x 2 C T 1 1 1 1", "x 3 G GAA 1 1 0 0", "x 5 ACG A 0 0 1 0", "x 6 C G,N 1 2 0 0"]
    calls = vcf("a b c d", *rows, "y 1 T A 0 0 0 1")
    loaded = read("((a,b)ab,c,d)r;", calls, {"x": "ACGTACGT", "y": "TT"})
    assert [each[1:] for each in texts(loaded)] == [
        (0, "ACGTACGT", "TT"),
        (1, "ATGTACGT", "TT"),
        (2, "ATGAATAGGT", "TT"),
        (3, "ATGAATAGGT", "TT"),
        (3, "ATGAATANGT", "TT"),
        (2, "ATGTAT", "TT"),
        (2, "ATGTACGT", "AT"),
    ]
    assert [each[0] for each in texts(loaded)[1:]] == ["r", "ab", "a", "b", "c", "d"]
    with pytest.raises(ReadError, match="reference"):
        read("(a,b);", calls)


@pytest.mark.parametrize(("allele", "hidden"), [("ANNN", "ANNNA"), ("A", "AA")])
def test_a_longer_variant_hides_the_sites_inside_it(read, allele, hidden):
    calls = vcf("a b c d", f"x 1 ACGT {allele} 1 1 0 0", "x 2 C T 0 0 1 0", "x 3 G A 0 0 1 1")
    found = [text for _, _, text in texts(read("((a,b),c,d,c);", calls, {"x": "ACGTA"}))]
    assert found[1:5] == ["ATATA", "AA" if allele == "A" else "ATATA", hidden, hidden]
    votes = texts(read("(a,b,c);", calls, {"x": "ACGTA"}))[1][2]
    assert votes == ("AA" if allele == "A" else "ATATA")


def test_what_is_exported_reads_back(read, tmp_path):
    tips = {"it's(1)": "ACGTAC", "b;": "ACNNAT", "95": "TCGTAT"}
    explorer.save(read("(('it''s(1)','b;'),95);", tips).history, saved := tmp_path / "a.feavl")
    for ending in ("nwk", "fasta", "vcf"):
        assert main(["export", str(saved), "-o", str(tmp_path / f"out.{ending}")]) == 0
    tree, fasta, calls = ((tmp_path / f"out.{e}").read_text() for e in ("nwk", "fasta", "vcf"))
    root = {"genome": str(explorer.load(saved).versions[1].strings["genome"])}
    for loaded in read(tree, fasta), read(tree, calls, root):
        assert {label: text for label, _, text in texts(loaded) if label in tips} == tips


def test_tips_equal_the_haplotypes_of_the_vcf_alone(read, tmp_path):
    rng = random.Random(2)
    genome, names = "".join(rng.choices("ACGT", k=40)), [f"s{k}" for k in range(6)]
    for _ in range(15):
        rows = []
        for site in sorted(rng.choices(range(1, 35), k=25)):
            old = genome[site - 1 : site + rng.choice([0, 0, 1, 4])]
            new = rng.choice([old[0] + "TT", "N", old[0] if old[1:] else "A"])
            calls = " ".join("|".join(rng.choices("011.", k=2)) for _ in names)
            rows.append(f"x {site} {old} {new} {calls}")
        clades = [f"{name}#{k}" for name in names for k in (1, 2)]
        while len(clades) > 1:
            rng.shuffle(clades)
            clades[:3] = [f"({','.join(clades[:3])})"]
        loaded = read(clades[0] + ";", vcf(" ".join(names), *rows), {"x": genome})
        alone = loader.read([tmp_path / "sequences"], reference=tmp_path / "reference")
        tips = {label: text for label, _, text in texts(loaded) if "#" in label}
        assert tips == {label: text for label, _, text in texts(alone) if "#" in label}
        assert len(tips) == 12


def test_a_tip_named_for_a_diploid_sample_is_its_first_haplotype(read):
    loaded = read("(a,b);", vcf("a b", "x 1 A C 1|1 0|1"), {"x": "AA"})
    assert texts(loaded)[2:] == [("a", 2, "CA"), ("b", 2, "AA")]
    assert any("first haplotype" in remark and "'b'" in remark for remark in loaded.remarks)
    assert not any("Left out" in remark for remark in loaded.remarks)


def test_a_damaged_tree_is_refused_once_it_has_sequences(read):
    assert read("((a,b),c;").format == "text"
    with pytest.raises(ReadError, match="comes before the last"):
        read("((a,b),c;", {"a": "A"})


def test_tables_that_cannot_fit_are_refused_beforehand(read, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    with pytest.raises(ReadError, match="303 nodes with 5,000 sites that vary"):
        read("(" * 301 + "a,b" + ")" * 301, {"a": "A" * 5000, "b": "C" * 5000})
