import codecs
import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from explorer.formats import loader
from explorer.formats.errors import ReadError

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
MARKED = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "a.txt").write_bytes(data)
        loaded = loader.read([tmp_path / "a.txt"], **options)
        return str(loaded.history.versions[-1].strings["text"]), loaded.remarks

    return read


@quick
@given(st.text().filter(lambda t: t[:1] != "\0"), st.sampled_from(MARKED), st.booleans())
def test_only_the_byte_order_mark_is_dropped(read, text, encoding, packed):
    data = ("\ufeff" + text).encode(encoding)
    assert read(gzip.compress(data) if packed else data, format="text") == (text, [])


@pytest.mark.parametrize(
    "text",
    ["", "a\r\nb\rc\n\n \x1a", "e\u0301\xa0😀\u2028", "\x1b[32mgreen", "one stray\0 in a log"],
)
def test_utf8_is_kept_exactly(read, text):
    assert read(text.encode()) == (text, [])


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "café"),
        ("cp1252", "“Größe” – 25 °C, €5\r\n"),
        ("cp1251", "Привет, мир! Это обычный русский текст для проверки кодировки."),
        ("cp1250", "Zażółć gęślą jaźń. Dzisiaj jest piękna pogoda, więc idę na spacer."),
        ("cp932", "これは日本語のテキストです。今日は天気がいいですね。"),
        ("gb18030", "这是一个中文的文本，今天的天气很好，我们去公园散步。"),
        ("utf-16-le", "no mark, café\n"),
        ("utf-32-be", "no mark, café\n"),
    ],
)
def test_a_guessed_encoding_is_named(read, encoding, text):
    found, [remark] = read(text.encode(encoding))
    assert found == text
    assert encoding in remark


def test_an_accent_far_into_a_file_is_found(read):
    text = "plain line\n" * 20_000 + "café\n"
    assert read(text.encode("cp1252"))[0] == text


def test_the_encoding_can_be_given(read):
    assert read("да".encode("koi8_r"), encoding="koi8-r") == ("да", [])
    assert read(b"\0\1\xff", encoding="latin-1") == ("\0\1ÿ", [])
    assert read(codecs.BOM_UTF8 + b"a", encoding="utf-8") == ("a", [])
    assert read("\ufeffa".encode("utf-16"), encoding="utf-16") == ("\ufeffa", [])
    with pytest.raises(ReadError, match=r"a\.txt: byte 3: it is not valid ascii"):
        read("café".encode(), encoding="ascii")
    for wrong in ("klingon", "base64", ""):
        with pytest.raises(ValueError, match="there is no text encoding"):
            read(b"a", encoding=wrong)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", r"binary, not text \(byte 8 is 0x00\)"),
        (bytes(1000), "binary"),
        (b"PK\3\4 and so on", "zip archive"),
        ("שלום עולם".encode()[:-1], "byte 15: .* ends in the middle of a character"),
        ("éèà ".encode() + b"\xff!", "byte 7: it is not valid utf-8"),
        ("abc".encode("utf-16")[:-1], "byte 6: .* ends in the middle of a character"),
    ],
)
def test_what_is_not_text_is_refused(read, data, message):
    with pytest.raises(ReadError, match=message) as caught:
        read(data)
    assert not caught.value.readable_as_text


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_several_files_are_versions_that_share_text(tmp_path, engine):
    first = "".join(f"line {k * k}\r\n" for k in range(2000))
    texts = [first, first.replace("line 49\r", "row 49\r"), "", "", "new"]
    paths = [tmp_path / f"{k}.txt" for k in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode())
    versions = loader.read(paths, engine=engine).history.versions[1:]
    assert [str(version.strings["text"]) for version in versions] == texts
    assert [(v.label, v.parent.id) for v in versions] == [(p.name, k) for k, p in enumerate(paths)]
    assert len(versions[1].new_nodes()) < 100


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("alice29.txt", 152_089),
        ("html_x_4", 409_600),
        ("hebrew.utf8.txt", 146_351),
        ("Emoji-Lipsum.utf8.txt", 16_385),
    ],
)
def test_public_texts(shared, read, name, length):
    data = shared(f"text/{name}").read_bytes()
    text, _ = read(data)
    assert (len(text), text.encode()) == (length, data.removeprefix(codecs.BOM_UTF8))
