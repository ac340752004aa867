"""Newick, FASTA and VCF of a tree of versions, through `feavl export`."""

import random
import shutil
import subprocess
from io import StringIO
from pathlib import Path

import pytest

import explorer
from explorer.cli import main
from explorer.core import Create, Delete, Drop, Forest, History, Insert, Move, Repeat, Replace
from explorer.core.interface import ENGINES
from explorer.formats import simulation
from explorer.formats.genomes import files, room


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def founded(text="ACGTACGTAC", name="g", engine="avl"):
    history = History(Forest(engine))
    return history.apply(history.root, Create(name, text), label="ref")


def child(parent, edit=(), label=""):
    return parent.history.apply(parent, edit, label=label)


def command(top, *words):
    explorer.save(top.history, "w.feavl")
    return main(["export", "w.feavl", *words])


def written(top, kind, name=None, **options):
    files.export_clade(top, name, Path(f"o{kind}"), kind, **options)
    return Path(f"o{kind}").read_text(encoding="utf-8")


def records(fasta):
    found = [record.split("\n") for record in fasta.split(">")[1:]]
    assert len({lines[0] for lines in found}) == len(found)
    return {lines[0]: "".join(lines[1:]) for lines in found}


def table(vcf):
    header, *rows = (line.split("\t") for line in vcf.splitlines() if not line.startswith("##"))
    return header[9:], rows


def brief(vcf):
    return [" ".join([*row[:2], *row[3:5], *row[9:]]) for row in table(vcf)[1]]


def consensus(vcf, reference):
    """Each sample's text. No allele is empty, and no two of one sample overlap."""
    samples, rows = table(vcf)
    assert [int(row[1]) for row in rows] == sorted(int(row[1]) for row in rows)
    texts = {}
    for column, sample in enumerate(samples, 9):
        text, done = "", 0
        for row in rows:
            at, alleles = int(row[1]) - 1, [row[3], *row[4].split(",")]
            assert all(alleles)
            assert len(set(alleles)) == len(alleles)
            assert reference[at : at + len(row[3])] == row[3]
            if row[column] not in "0.":
                assert at >= done
                text += reference[done:at] + alleles[int(row[column])]
                done = at + len(row[3])
        texts[sample] = text + reference[done:]
    return texts


def tangled(seed, engine="avl"):
    """A short genome with gaps and N, so that changes meet each other and both ends."""
    rng = random.Random(seed)
    letters = rng.choice(["ACGT", "AC", "AACGTN--"])
    start = founded("".join(rng.choices(letters, k=40)), engine=engine)
    top = child(start, [Insert("g", 7, "GG"), Delete("g", 20, 22)]) if seed % 2 else start
    simulation.grow(top, "g", 40, seed, (4, 3, 3, 2))
    for version in rng.sample(top.history.versions[top.id :], 6):
        edits = Move("g", 2, 9, 5), Repeat("g", 2), Replace("g", 0, 3, "NN-"), Delete("g", 0, 2)
        child(version, rng.choice([*edits, [Drop("g"), Create("g", "TTACAGT" * 5)]]))
    return top


def test_a_sample_with_children_is_a_tip_and_an_ancestor_is_not():
    top = founded()
    ancestor = child(top, Replace("g", 0, 2, "TT"), "NODE_1")
    first = child(ancestor, Delete("g", 4, 8), "P#1")
    child(first, [Insert("g", 3, "CC"), Replace("g", 0, 1, "G")], "P#2")
    child(top)
    assert written(top, ".nwk") == "(((P#1:0,P#2:2):1)NODE_1:2,v5:0)ref;\n"
    tips = {"P#1": "TTGTAC", "P#2": "GTGCCTAC", "v5": "ACGTACGTAC"}
    assert records(written(top, ".fasta")) == tips
    assert consensus(written(top, ".vcf"), "ACGTACGTAC") == tips


def test_haploid_samples_come_back_from_a_vcf_though_they_hang_under_each_other():
    top = founded()
    edits = [Replace("g", at, at + 1, "T") for at in (0, 2, 4)]
    for count, label in enumerate("abc", 1):
        child(top, edits[:count], label)
    tips = records(written(top, ".fasta"))
    written(top, ".vcf")
    Path("ref.fa").write_text(">g\nACGTACGTAC\n")
    assert main(["import", "o.vcf", "--reference", "ref.fa", "-o", "w.feavl"]) == 0
    again = explorer.load("w.feavl").versions[1]
    assert written(again, ".nwk") == "((a:0,(b:0,c:1):1):1)reference;\n"
    assert records(written(again, ".fasta")) == tips


def awkward_names():
    top = founded()
    inner = child(top, label="95")
    for label in ["a b", "a_b", "a_b", "", "v6", "it's:(x);", "^p,q\\", "é\0\n>", "ref", " "]:
        child(inner, label=label)
    return top, ["a_b_v3", "a_b", "a_b_v5", "v6_", "v6", "it's:(x);", "_p_q_", "é__>", "ref", "v12"]


def test_names_are_distinct_words_and_the_same_in_every_file(capsys):
    top, names = awkward_names()
    assert table(written(top, ".vcf"))[0] == names
    assert written(top, ".fasta").splitlines()[::2] == [f">{name}" for name in names]
    leaves = ",".join(f"{name}:0" for name in names).replace("it's:(x);", "'it''s:(x);'")
    assert written(top, ".nwk") == f"(({leaves})95_v2:0)ref_v1;\n"
    assert command(top, "-o", "n.nwk") == 0
    assert "version 3 ('a b') as 'a_b_v3', and renamed 4 more" in capsys.readouterr().err


def test_discarded_versions_and_other_trees_are_left_out(capsys):
    top = founded()
    kept = child(top, label="kept")
    child(child(kept, label="gone"), label="below").parent.discarded = True
    top.history.apply(top, (), label="mixed", links=[kept])
    child(top.history.root, Create("h", "AC"))
    assert command(top, "-o", "o.nwk") == 0
    assert Path("o.nwk").read_text() == "(kept:0,mixed:0)ref;\n"
    said = capsys.readouterr().err
    assert "version 6 starts another" in said
    assert "pastes (1) are left out" in said
    assert command(top, "gone", "-o", "p.nwk") == 0
    assert Path("p.nwk").read_text() == "(below:0)gone;\n"


def test_a_deep_history_needs_no_recursion():
    top = version = founded()
    for step in range(5000):
        version = child(version, Replace("g", 3, 4, "TA"[step % 2]))
    assert written(top, ".nwk").startswith("(" * 5000 + "v5001:1)v5000:1)")
    assert brief(written(top, ".vcf")) == ["g 4 T A 1"]


@pytest.mark.parametrize(
    ("text", "edits", "expected"),
    [
        ("ACGT", [Delete("g", 0, 2)], ["g 1 ACG G 1"]),
        ("ACGT", [Insert("g", 0, "T")], ["g 1 A TA 1"]),
        ("ACGT", [[Replace("g", 1, 2, "T"), Delete("g", 0, 1)]], ["g 1 AC T 1"]),
        ("ACGT", [[Insert("g", 2, "AA"), Replace("g", 1, 2, "T")]], ["g 2 C TAA 1"]),
        ("GCACAT", [Delete("g", 3, 5), Delete("g", 1, 3)], ["g 1 GCA G 1 1"]),
        ("ACGT", [Replace("g", 1, 2, "G"), Replace("g", 1, 2, "T")], ["g 2 C G,T 1 2"]),
        ("ACGTA", [Delete("g", 1, 4), Delete("g", 2, 3)], ["g 1 ACGT A 1 0", "g 2 CG C . 1"]),
        ("AC--GT", [Replace("g", 2, 6, "T-GA")], ["g 2 C CT 1", "g 4 T A 1"]),
        ("A" + "CG" * 9, [Replace("g", 1, 19, "-" * 18)], [f"g 1 A{'CG' * 9} A 1"]),
        ("A" + "CG" * 9, [Replace("g", 1, 19, "N" * 18)], [f"g 2 {'CG' * 9} {'N' * 18} 1"]),
        ("acgt", [Replace("g", 0, 2, "At")], ["g 2 C T 1"]),
    ],
)
def test_variants_are_spelt_as_vcf_asks(text, edits, expected):
    top = founded(text)
    for edit in edits:
        child(top, edit)
    assert brief(written(top, ".vcf")) == expected


def test_several_strings_and_regions():
    top = child(founded("ACGT", "c:101-104"), [Create("m", "GG"), Create("c:11-14", "TTTT")])
    child(top, [Replace(name, 1, 2, "A") for name in top.strings], "x")
    vcf = written(top, ".vcf")
    assert brief(vcf) == ["c 12 T A 1", "c 102 C A 1", "m 2 G A 1"]
    assert "##contig=<ID=c>\n##contig=<ID=m,length=2>\n" in vcf
    assert list(records(written(top, ".fasta"))) == ["x#c:101-104", "x#m", "x#c:11-14"]
    assert records(written(top, ".fasta", "m")) == {"x": "GA"}
    assert (written(top, ".nwk"), written(top, ".nwk", "m")) == ("(x:3)v2;\n", "(x:1)v2;\n")


@pytest.mark.parametrize("engine", ENGINES)
def test_the_vcf_spells_every_tip(engine):
    for seed in range(8):
        top = tangled(seed, engine)
        tips = records(written(top, ".fasta", gaps=False))
        for name, text in tips.items():
            assert text == str(top.history.versions[int(name[1:])].strings["g"]).replace("-", "")
        assert consensus(written(top, ".vcf"), str(top.strings["g"]).replace("-", "")) == tips


def test_gaps_are_left_out_on_request(capsys):
    top = founded("A-" * 70)
    assert command(top, "--no-gaps", "-o", "o.fa") == 0
    assert Path("o.fa").read_text() == f">ref\n{'A' * 60}\n{'A' * 10}\n"
    assert main(["cat", "w.feavl", "1", "--no-gaps"]) == 0
    assert capsys.readouterr().out == "A" * 70


@pytest.mark.parametrize(
    ("edit", "words", "cause"),
    [
        (Insert("g", 2, "E"), "-o o.vcf", "'g' of version 2 ('x') has 'E' at position 2"),
        (Insert("g", 2, " "), "-o o.fasta", "in 'g' of version 2 ('x'), position 2 holds ' '"),
        (Repeat("g", 10**11), "-o o.vcf", "has 1,000,000,000,000 characters"),
        (Repeat("g", 10**11), "-o o.fasta", "past the limit of 10^11"),
        (Delete("g", 0, 10), "-o o.vcf", "has no bases"),
        (Drop("g"), "-o o.vcf", "version 2 ('x') has no string 'g'"),
        (Drop("g"), "-o o.fasta", "holds no string"),
        ((), "0 -o o.vcf", "version 0 holds no string to be the reference"),
        (Create("g:5-6", "AC"), "2 -o o.vcf", "would share positions"),
        ((), "--no-gaps -o o.vcf", "--no-gaps is for FASTA"),
        ((), "-o work.nwk", "work.nwk exists and is not Newick"),
    ],
)
def test_a_refusal_changes_no_file(tmp_path, capsys, edit, words, cause):
    explorer.save(child(founded(), edit, "x").history, "w.feavl")
    shutil.copy("w.feavl", "work.nwk")
    Path("o.fasta").write_text(">old\nAC\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    assert main(["export", "w.feavl", *words.split()]) == 1
    assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == before


def test_a_disk_that_is_too_small_is_noticed_first(monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=5)
    monkeypatch.setattr(room.shutil, "disk_usage", lambda _: usage)
    with pytest.raises(ValueError, match="would take 10 bytes, but the disk has 5 free"):
        written(founded(), ".fasta")


def test_a_replaced_file_is_kept_and_the_source_is_never_replaced(capsys):
    Path("o.fasta").write_text(">old\nAC\n")
    assert main(["export", "o.fasta", "-o", "o.fasta"]) == 1
    assert "is the file that is read" in capsys.readouterr().err
    assert command(founded(), "-o", "o.fasta") == 0
    assert Path("o.fasta~").read_text() == ">old\nAC\n"


def test_biopython_reads_the_same_names_from_newick_and_fasta():
    phylo, sequences = pytest.importorskip("Bio.Phylo"), pytest.importorskip("Bio.SeqIO")
    top, names = awkward_names()
    tree, tips = (StringIO(written(top, kind)) for kind in (".nwk", ".fasta"))
    assert [leaf.name for leaf in phylo.read(tree, "newick").get_terminals()] == names
    assert [record.id for record in sequences.parse(tips, "fasta")] == names


@pytest.mark.skipif(not shutil.which("bcftools"), reason="needs bcftools")
def test_bcftools_gives_every_tip_back():
    def bcftools(*words):
        return subprocess.run(
            ["bcftools", *words], capture_output=True, text=True, check=True
        ).stdout

    top = tangled(5)
    written(top, ".vcf")
    Path("ref.fa").write_text(f">g\n{str(top.strings['g']).replace('-', '')}\n")
    bcftools("view", "-Oz", "-o", "o.vcf.gz", "o.vcf")
    bcftools("index", "o.vcf.gz")
    for name, text in records(written(top, ".fasta", gaps=False)).items():
        spelt = bcftools("consensus", "-f", "ref.fa", "-s", name, "-H", "1", "o.vcf.gz")
        assert records(spelt) == {"g": text}
