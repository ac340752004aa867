import pytest

from explorer.formats import loader
from explorer.formats.errors import ReadError

FASTQ = "@a one\nACGT\nAC\n+a one\n@III\n+I\n@empty\n\n+\n\n@b\nGG\n+\n>I\n"
PIR = ">P1;a\nTITLE\n MKV LA\nAG*\nC;Date: today\n\n>DL;b\n\nAC-GT\n*\n"
GENBANK = """LOCUS       ONE    12 bp    DNA
DEFINITION  A made-up
            record.
VERSION     X1.2
FEATURES             Location/Qualifiers
     CDS             /translation="MKV
                     ORIGIN
ORIGIN      somewhere
        1 acgtacgtac gt
//
LOCUS       TWO    9 bp
CONTIG      join(X1.2:1..9)
//
"""
EMBL = "ID   X1; SV 3; linear; DNA; 6 BP.\nXX\nSQ   Sequence 6 BP;\n     acg tac     6\n//\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "f").write_bytes(text.encode())
        return loader.read([tmp_path / "f"], **options)

    return read


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", " \n"])
@pytest.mark.parametrize(
    ("text", "format", "wanted"),
    [
        (FASTQ, "fastq", {"a": "ACGTAC", "empty": "", "b": "GG"}),
        (PIR, "pir", {"a": "MKVLAAG", "b": "AC-GT"}),
        (">P1;a\nACGTACGT\nACGT\n", "fasta", {"P1;a": "ACGTACGTACGT"}),
        (GENBANK, "genbank", {"X1.2": "ACGTACGTACGT"}),
        (EMBL, "genbank", {"X1.3": "ACGTAC"}),
    ],
)
def test_each_format_gives_its_sequences(read, text, format, wanted, end):
    loaded = read(text.replace("\n", end))
    assert loaded.format == format
    assert {name: str(s) for name, s in loaded.history.versions[1].strings.items()} == wanted


def test_genbank_says_what_it_left_out(read):
    loaded = read(GENBANK.replace("12 bp", "13 bp"))
    assert loaded.history.versions[1].note == "X1.2 A made-up record."
    assert "Left out 'TWO'" in loaded.remarks[1]
    assert "The length of 'X1.2' is not" in loaded.remarks[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FASTQ[:-2], "'b' lacks qualities"),
        (FASTQ.replace("+I\n", "+II\n"), "line 6: 'a one' needs one quality"),
        (FASTQ.replace("+\n>", "+c\n>"), "names another read"),
        (FASTQ + "more\n", "line 15: a FASTQ read starts with '@'"),
        (PIR[:-2], "line 7: the sequence of 'b' does not end with"),
        (GENBANK[: GENBANK.index(" gt")], "'X1.2' does not end with '//'"),
        (GENBANK[GENBANK.index("LOCUS       TWO") :], "no sequence for 'TWO'"),
    ],
)
def test_damage_is_refused(read, text, message):
    with pytest.raises(ReadError, match=message) as caught:
        read(text)
    assert caught.value.readable_as_text


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("CLUSTAL W (1.83) multiple sequence alignment\n\na  ACGT\n", "Clustal"),
        ("[&R] ((a:0.1,'b (x)':0.2)90:0.3,\nc);\n", "Newick"),
        ("##fileformat=VCFv4.2\n", "VCF"),
        ("# STOCKHOLM 1.0\na ACGT\n//\n", "Stockholm"),
        ("#nexus\nbegin data;\n", "NEXUS"),
        (" 2 6\nalpha     ACGTAC\nbeta      ACGTAA\n", "PHYLIP"),
        ("##gff-version 3\n##FASTA\n>a\nACGTACGTACGT\n", "GFF"),
        ("@HD\tVN:1.6\n", "SAM"),
        ("a score=1\ns hg.1 0 4 + 9 ACGT\n", "MAF"),
        ('{"strain": "r", "attr": {"div": 0}}', "Auspice v1"),
        (">a\n40 40 38 12\n", "QUAL"),
        (">a\nACGTACGTACGT, and then prose\n", "starts like FASTA"),
    ],
)
def test_a_neighbour_opens_as_text_and_is_named(read, text, name):
    loaded = read(text)
    assert str(loaded.history.versions[1].strings["text"]) == text
    assert name in loaded.remarks[0]
    assert not read(text, format="text").remarks


@pytest.mark.parametrize(
    "text",
    ["", "(print (a, b));", "@echo off\ncls\n", "@@ -1 +1 @@\n\n+\n", "ID   A1\nAC   B2\n//\n"],
)
def test_other_text_is_left_alone(read, text):
    loaded = read(text)
    assert (loaded.format, loaded.remarks) == ("text", [])


@pytest.mark.parametrize(
    ("name", "record"),
    [
        ("f.fq", "@a one\nACGTAC\nGT\n+a one\n@IIIII\n+I\n"),
        ("f.pir", ">P1;a\nA title\nMKV LA\nAG*\n"),
        ("f.gb", "LOCUS       ONE    6 bp\nVERSION     X1.2\nORIGIN\n        1 acgtac\n//\n"),
        ("f.embl", EMBL),
    ],
)
def test_a_cut_at_any_byte_within_a_record_is_reported(tmp_path, name, record):
    path, size = tmp_path / name, len(record)
    for stop in range(2 * size + 1):
        path.write_bytes((2 * record)[:stop].encode())
        try:
            said = " ".join(loader.read([path]).remarks)
        except ReadError as error:
            said = str(error)
        between_records = stop in (size - 1, size, 2 * size - 1, 2 * size)
        assert ("cut short" in said) != between_records, (2 * record)[:stop]


@pytest.mark.parametrize("text", ["@r 1\nACGTAC", "LOCUS       ONE", ">P1;a", ">a\nACGT\n>b"])
def test_a_cut_is_told_without_a_suffix(read, text):
    assert "cut short" in read(text).remarks[-1]


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("LOCUS       scaffold_000000712 bp   DNA", "scaffold_0000007"),
        ("LOCUS       NODE_1_cov_3.1212 bp   DNA", "NODE_1_cov_3.12"),
        ("LOCUS       c12   12 bp   DNA", "c12"),
        ("LOCUS       c1   12 bp\nDEFINITION  .\nACCESSION   <unknown id>", "c1"),
        ("LOCUS       <unknown name>   12 bp\nVERSION     unknown", "unnamed"),
    ],
)
def test_genbank_names_hold_no_length_and_no_placeholder(read, start, name):
    loaded = read(f"{start}\nORIGIN\n        1 acgtacgtac gt\n//\n")
    version = loaded.history.versions[1]
    assert (list(version.strings), version.note, loaded.remarks[1:]) == ([name], "", [])
