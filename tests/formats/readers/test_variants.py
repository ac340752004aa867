import gzip
import random
import shutil
import subprocess
import sys

import pytest

import explorer
from explorer.core import Delete, Insert, Replace
from explorer.core.interface import steps_of
from explorer.formats import containers, loader, source
from explorer.formats.errors import NeedsReference, ReadError, TooMuch
from explorer.formats.readers.variants import regions

REFERENCE = "TTGCAgattCAGGCAT"
HEADER = (
    "##fileformat=VCFv4.2\n##contig=<ID=one>\n"
    '##INFO=<ID=END,Number=1,Type=Integer,Description="">\n'
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n'
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
)


def vcf(rows, names="S"):
    """A row is `[CHROM:]POS REF ALT[;INFO] CALL...`."""
    lines = ["\t".join([HEADER, *["FORMAT"] * bool(names), *names])]
    for row in rows:
        place, ref, alt, *calls = row.split()
        chromosome, _, site = place.rpartition(":")
        alt, _, info = alt.partition(";")
        keys = ["GT:DP" if ":" in calls[0] else "GT"] if calls else []
        fixed = [chromosome or "one", site, ".", ref, alt, ".", "LowQual", info or "."]
        lines.append("\t".join([*fixed, *keys, *calls]))
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(rows, names="S", fasta=f">one\n{REFERENCE}\n", **options):
        data = rows if isinstance(rows, bytes) else vcf(rows, names).encode()
        (tmp_path / "calls.vcf").write_bytes(data)
        (tmp_path / "ref.fa").write_text(fasta)
        return loader.read([tmp_path / "calls.vcf"], reference=tmp_path / "ref.fa", **options)

    return read


def spelled(loaded):
    versions = list(loaded.history.versions)[2:]
    return {v.label: " ".join(str(v.strings[name]) for name in sorted(v.strings)) for v in versions}


@pytest.mark.parametrize(
    ("rows", "first", "remark"),
    [
        (["1 TT T 1|0"], "TGCAgattCAGGCAT", ""),
        (["1 T AT 1|0"], "ATTGCAgattCAGGCAT", ""),
        (["2 TGC T 1|1", "3 G A 1|0"], "TTAgattCAGGCAT", "Left out 1 variant overlapping"),
        (["2 TGC T 1|0", "3 G A,* 2|1"], "TTAgattCAGGCAT", "Left out 1 variant overlapping"),
        (["3 G A,* 2|1"], REFERENCE, ""),
        (["3 G A 1|0", "3 G GCC 1|0"], "TTACCCAgattCAGGCAT", ""),
        (["3 G A 1|0", "3 GCA G 1|0"], "TTAgattCAGGCAT", ""),
        (["3 G GA 1|0", "3 G GC 1|0"], "TTGACAgattCAGGCAT", "first on line 7"),
        (["3 GCA TT 1|0"], "TTTTgattCAGGCAT", ""),
        (["7 A CG 1|0"], "TTGCAgcgttCAGGCAT", ""),
        (["10 C <DEL>;END=13 1|0"], "TTGCAgattCCAT", ""),
        (["10 C <DEL>;SVLEN=-3 1|0"], "TTGCAgattCCAT", ""),
        (["10 C <CN0>;END=13 0|0"], REFERENCE, ""),
        (["10 C <NON_REF>;END=13 1/1"], REFERENCE, ""),
        (["3 G A .|1"], REFERENCE, "1 missing call."),
        (["3 G A 0/1:30"], REFERENCE, "The phase of 1 call is unknown"),
        (["3 G A 1/0"], "TTACAgattCAGGCAT", "The phase of 1 call is unknown"),
        (["3 G " + "C," * 10 + "A 11|0"], "TTACAgattCAGGCAT", ""),
        (["3 G A 0|1", "two:1 A C 1|1"], REFERENCE, "1 line on 'two'"),
        (["3 G A 0|1", "17 A C 1|1"], REFERENCE, "1 line beyond"),
    ],
)
def test_each_kind_of_variant(read, rows, first, remark):
    loaded = read(rows)
    assert spelled(loaded)["S#1"] == first
    assert [remark in each for each in loaded.remarks] == ([True] if remark else [])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["3 T A 1|1"], "line 6: REF is 'T' at one:3, but the reference has 'G'"),
        (["3 G <INV>;END=9 0|1"], "line 6: the allele '<INV>'"),
        (["3 G G]one:9] 0|1"], "line 6: .* is a breakend"),
        (["3 G <DEL> 0|1"], "line 6: <DEL> has no END"),
        (["3 G A 0|2"], "line 6: a genotype has allele 2"),
        (["3 G A 0-1"], "line 6: 'S' has '0-1'"),
        (["3 G A"], "line 6: it has 0 of the 1 samples"),
        (["x G A 1"], "line 6: POS"),
        (["3 G A 1", "2 T A 1"], "line 7: site 2 comes after site 3"),
        (["chr1:3 G A 1"], "on 'chr1', but ref.fa has 'one'"),
        (vcf(["3 G A 1"]).encode()[:-16], "line 6: .* cut short"),
        (b"##fileformat=VCFv4.2\n", "no #CHROM line"),
        (gzip.compress(b"BCF\x02\x02\0\0"), "bcftools view"),
    ],
)
def test_bad_input_names_its_place_and_cause(read, rows, message):
    with pytest.raises(ReadError, match=message):
        read(rows)


def test_a_sample_has_as_many_versions_as_its_longest_call(read):
    loaded = read(["1 A C 1 1 0|0|1", "2 A G 0 0|1 ."], "HDT", ">one\nAA\n")
    wanted = {"H": "CA", "D#1": "CA", "D#2": "AG", "T#1": "AA", "T#2": "AA", "T#3": "CA"}
    assert spelled(loaded) == wanted
    assert spelled(read(["1 A C,G"], "", ">one\nAA\n")) == {"calls.vcf": "CA"}
    with pytest.raises(ReadError, match="two samples are named 'A'"):
        read([], "AA")


def test_each_hangs_under_its_nearest_relative_by_plain_edits(read):
    rows = ["1 T C,G 1 1 2 0", "2 TGC T 1 1 0 0", "10 C CGG 1 1 1 0", "12 G A 1 0 1 0"]
    rows += ["14 C T 1 1 1 0", "15 A T 1 1 1 0", "16 T A 1 0 1 0"]
    versions = {v.label: v for v in read(rows, "ABCD").history.versions}
    parents = {name: versions[name].parent.label for name in "ABCD"}
    assert parents == {"A": "B", "B": "reference", "C": "A", "D": "reference"}
    assert versions["reference"].id == 1
    assert list(steps_of(versions["C"].edit)) == [Insert("one", 2, "GC"), Replace("one", 0, 1, "G")]
    assert Delete("one", 2, 4) in steps_of(versions["B"].edit)


def test_samples_and_a_region_choose_a_part(read):
    rows = ["2 T A 1|0 0|1", "11 A T 0|1 1|0", "two:2 C G 1|0 1|1"]
    fasta = f">one\n{REFERENCE}\n>two\nACA\n"
    assert spelled(read(rows, "AB", fasta, samples=["A"])) == {
        "A#1": "TAGCAgattCAGGCAT AGA",
        "A#2": "TTGCAgattCTGGCAT ACA",
    }
    for region, name, bases in [
        ("one:10-12", "one:10-12", "CTG"),
        ("one:14", "one:14-16", "CAT"),
        ("one:1-3", "one", "TTG"),
        ("two", "two", "AGA"),
    ]:
        loaded = read(rows, "AB", fasta, samples=["B"], region=region)
        assert spelled(loaded)["B#1"] == bases
        assert list(loaded.history.versions[1].strings) == [name]
    part = read(rows, "AB", ">one:10-16 a part\nCAGGCAT\n", region="one:11-1,000")
    assert list(part.history.versions[1].strings) == ["one:11-16"]
    assert spelled(part)["B#1"] == "TGGCAT"
    with pytest.raises(ReadError, match="no sample 'C'; it has 'A', 'B'"):
        read(rows, "AB", samples=["C"])
    with pytest.raises(ReadError, match=r"'one:20-30' is not in this reference, .* 'one:1-16'"):
        read(rows, "AB", region="one:20-30")
    with pytest.raises(ValueError, match="lower site first"):
        regions.parse("one:9-3")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_both_files_are_streamed_in_any_chunks(read, monkeypatch, encoding, end):
    monkeypatch.setattr(source, "CHUNK", 61)
    monkeypatch.setattr(containers, "CHUNK", 61)
    data = vcf(["3 G A 1", "two:99 A G 1"], "é").replace("\n", end).encode(encoding)
    fasta = f">one {'a>b ' * 30}\n{REFERENCE}\n>two\n" + "AAAAAAAAAA\n" * 10
    loaded = read(gzip.compress(data), fasta=fasta.replace("\n", end))
    assert spelled(loaded) == {"é": "TTACAgattCAGGCAT " + "A" * 98 + "GA"}


def test_without_its_reference_it_is_text(read, tmp_path, monkeypatch):
    read(["3 G A 1"] * 3000)
    path = tmp_path / "calls.vcf"
    loaded = loader.read([path])
    assert loaded.format == "text"
    assert "--reference" in loaded.remarks[0]
    with pytest.raises(NeedsReference):
        loader.read([path], format="vcf")
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    with pytest.raises(NeedsReference, match="--reference"):
        loader.read([path])


def test_what_cannot_fit_is_refused_before_the_file_is_read(read, monkeypatch):
    chance, names = random.Random(1), [f"s{k}" for k in range(100)]
    calls = [" ".join(chance.choices("01", k=100)) for _ in range(64)]
    rows = [f"{k + 1} A C {calls[k % 64]}" for k in range(4000)]
    fasta = ">one\n" + "A" * 4000 + "\n"
    monkeypatch.setattr(source, "CHUNK", 4096)
    monkeypatch.setattr(containers, "CHUNK", 4096)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "20")  # the first 1,024 lines would fit
    rows[1100] = "1101 A <INV> " + calls[0]
    with pytest.raises(TooMuch, match="choose fewer samples or a smaller region"):
        read(rows, names, fasta)
    assert len(spelled(read(rows, names, fasta, samples=names[:3], region="one:1-100"))) == 3
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    fasta = ">one\n" + "A" * 50_000 + "\n"
    with pytest.raises(TooMuch, match="choose a region"):
        read(["5 A C 1"], fasta=fasta)
    assert spelled(read(["5 A C 1"], fasta=fasta, region="one:4-6")) == {"S": "ACA"}


def test_python_and_the_command_line_take_the_options(read, tmp_path):
    read(["3 G A 1 0 1"], "ABC")
    path, reference = tmp_path / "calls.vcf", tmp_path / "ref.fa"
    history = explorer.load(path, reference=reference, samples="B, C", region="one:2-4")
    assert [version.label for version in history.versions][1:] == ["reference", "B", "C"]
    words = ["cat", "-", "last", "--reference", reference, "--samples", "A", "--region", "one:2-4"]
    command = [sys.executable, "-m", "explorer", *words]
    assert subprocess.check_output(command, input=path.read_bytes()) == b"TAC"


def random_rows(chance, reference, samples):
    def bases(least, most):
        return "".join(chance.choices("ACGT", k=chance.randint(least, most)))

    for site in sorted(chance.choices(range(1, len(reference) - 4), k=len(reference) // 3)):
        ref = reference[site - 1 : site - 1 + chance.choice([1, 1, 2, 4])]
        kinds = [bases(len(ref), len(ref)), ref[0], ref + bases(1, 3), bases(1, 5)]
        if alts := [alt for alt in dict.fromkeys(chance.sample(kinds, 2)) if alt != ref]:
            alleles = "00." + "12"[: len(alts)]
            calls = ["|".join(chance.choices(alleles, k=2)) for _ in samples]
            yield " ".join([str(site), ref, ",".join(alts), *calls])


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_a_haplotype_is_the_same_under_any_relative(read, engine):
    chance = random.Random(2)
    reference = "".join(chance.choices("ACGT", k=60))
    rows, fasta = list(random_rows(chance, reference, "ABCDEFGH")), f">one\n{reference}\n"
    alone = {}
    for name in "ABCDEFGH":
        alone |= spelled(read(rows, "ABCDEFGH", fasta, samples=[name]))
    assert spelled(read(rows, "ABCDEFGH", fasta, engine=engine)) == alone


@pytest.mark.skipif(not shutil.which("bcftools"), reason="bcftools is not installed")
def test_random_files_agree_with_bcftools(read, tmp_path):
    def bcftools(*words):
        done = subprocess.run(["bcftools", *words], cwd=tmp_path, capture_output=True, check=True)
        return "".join(done.stdout.decode().split("\n")[1:])

    chance = random.Random(3)
    reference = "".join(chance.choices("ACGT", k=1500))
    rows = list(random_rows(chance, reference, "ABC"))
    found = spelled(read(rows, "ABC", f">one\n{reference}\n"))
    calls = tmp_path / "calls.vcf"
    calls.write_text(calls.read_text().replace("LowQual", "PASS"))
    bcftools("view", "-Oz", "-o", "calls.vcf.gz", "calls.vcf")
    bcftools("index", "calls.vcf.gz")
    assert len(found) == 6
    for label, bases in found.items():
        name, copy = label.split("#")
        assert bases == bcftools(
            "consensus", "-f", "ref.fa", "-s", name, "-H", copy, "calls.vcf.gz"
        )
