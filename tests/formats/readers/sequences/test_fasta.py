import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from explorer.formats import loader
from explorer.formats.errors import ReadError

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "sample").write_bytes(text.encode(encoding))
        return loader.read([tmp_path / "sample"], **options)

    return read


def records(loaded, number=-1):
    assert loaded.format == "fasta"
    return [(name, str(s)) for name, s in loaded.history.versions[number].strings.items()]


@quick
@given(
    st.dictionaries(
        st.text("abcé|/._1", min_size=1), st.text("ACGTacgtN", min_size=10), min_size=1, max_size=5
    ),
    st.integers(1, 70),
    st.sampled_from(["\n", "\r\n", "\r", " \n", "\n\n", "\n; a comment\n"]),
    st.sampled_from(["", "\n", "Some leading text\n", "# header\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.booleans(),
)
def test_records_come_back_however_they_were_saved(read, wanted, width, end, lead, encoding, last):
    lines = []
    for name, bases in wanted.items():
        lines += [f">{name} about it", *(bases[k : k + width] for k in range(0, len(bases), width))]
    loaded = read(lead + end.join(lines) + end * last, encoding)
    assert records(loaded) == list(wanted.items())
    assert len(loaded.history.versions) == 2


def test_repeated_missing_and_empty_records_are_kept(read):
    loaded = read(">a first\nAC\n>a (2)\nGT\n>\nMKV*\n>empty\n\ufeff> a\nA-\n")
    assert records(loaded) == [
        ("a", "AC"),
        ("a (2)", "GT"),
        ("unnamed", "MKV*"),
        ("empty", ""),
        ("a (3)", "A-"),
    ]
    assert loaded.history.versions[1].note == "a first\na (2) (2)"
    assert loaded.remarks == ["Numbered the repeated names in sample: 'a (2)' and 1 more."]


def test_blocks_and_position_numbers(read):
    loaded = read(">a\n  1 acgtacgtac gtac\n 15 ggcc\nTTAA 22\n")
    assert records(loaded) == [("a", "acgtacgtacgtacggccTTAA")]
    assert "position numbers (3)" in loaded.remarks[0]


@pytest.mark.parametrize(
    "text",
    [
        "> Can you come?\nYes, at five.\n",
        "> Can you come?\nThanks\n",
        "Title\n=====\n\n> A quotation\n\n----------------------\n\nMore prose.\n",
        ">>> 1 + 1\n2\n",
        "> only a quotation\n",
    ],
)
def test_quotations_are_not_records(read, text):
    assert read(text).format == "text"


def test_bad_input_names_the_line(read):
    with pytest.raises(ReadError, match=r"line 60,002: '>' .* of 'a'; start each") as caught:
        read(">a\r\n" + "ACGTACGT\r\n" * 60_000 + "AC>b\r\nGG")
    assert caught.value.readable_as_text
    with pytest.raises(ReadError, match="no line starts with '>'"):
        read("ACGT", format="fasta")


def test_several_files_are_successive_versions(tmp_path):
    (tmp_path / "1").write_text(">a\nACGT\n>b\nGG\n")
    (tmp_path / "2").write_text(">a\nACCT\n>c\nTT\n")
    loaded = loader.read([tmp_path / "1", tmp_path / "2"])
    assert records(loaded, 1) == [("a", "ACGT"), ("b", "GG")]
    assert records(loaded, 2) == [("a", "ACCT"), ("c", "TT")]


def test_public_files(shared):
    def sequences(name):
        return [bases for _, bases in records(loader.read([shared(name)]))]

    [aster] = sequences("fasta/aster.pro")
    assert len(aster) == 107
    assert sequences("fasta/aster_blast.pro") == sequences("fasta/aster_pearson.pro") == [aster]
    assert list(map(len, sequences("fasta/dups.fasta"))) == [5, 4, 5, 5, 5]
    assert list(map(len, sequences("fasta/f002"))) == [633, 413, 471]
    assert list(map(len, sequences("genomes/sars-cov-2-reference.fasta"))) == [29_903]


@pytest.mark.parametrize(
    ("body", "sequence", "remark"),
    [
        ("!!GAAATAG\n!ACGT\n! a comment\n", "!!GAAATAG!ACGT", "though '!' is no base"),
        ("ACGTACGT\n= score=3\n", "ACGTACGT", "XMFA"),
        ("GGGAAACCC\n(((...))) (-1.20)\n", "GGGAAACCC", "RNA structures"),
        ("ACGTACGTACGT\nAC&GT\n", "ACGTACGTACGTAC&GT", "line 3 .* though '&' is no base"),
    ],
)
def test_lines_that_are_not_plain_sequence_get_a_remark(read, body, sequence, remark):
    loaded = read(f">a\n{body}")
    assert records(loaded) == [("a", sequence)]
    assert re.search(remark, " ".join(loaded.remarks))


def test_a_short_glued_file_is_refused(read):
    with pytest.raises(ReadError, match="start each record on a new line"):
        read(">a\nACGTAC>b the second one\nTT\n")


def test_repeated_first_words_are_paired_by_the_whole_header(tmp_path):
    one, two = tmp_path / "1", tmp_path / "2"
    one.write_text(">New York/1\nAAAA\n>New York/2\nCCCC\n>x old\nGG\n")
    two.write_text(">New York/2\nCCCC\n>x new\nGG\n")
    loaded = loader.read([one, two])
    assert records(loaded, 1) == [("New", "AAAA"), ("New (2)", "CCCC"), ("x", "GG")]
    assert records(loaded, 2) == [("New (2)", "CCCC"), ("x", "GG")]
    assert "Paired 'x' in 2" in loaded.remarks[-1]
