"""Files that name their own encoding, truly or not."""

from pathlib import Path

import pytest

from explorer.formats.errors import ReadError
from explorer.formats.text_encodings import decode

RUSSIAN = "Вчера вечером мы долго гуляли по набережной и говорили о будущей поездке."


def read(data):
    text, guess = decode(data, Path("a"), "text", None)
    return text, guess.remark("a") if guess else ""


@pytest.mark.parametrize(
    "frame",
    [
        "# -*- coding: {} -*-\nx = '{}'",
        "#!/usr/bin/python\r\n# coding={}\r\nx = '{}'",
        "/* -*- mode: c; coding: {}-unix -*- */\n// {}",
        "{1}\n" + "line\n" * 2000 + "# vim: set ts=4 fenc={0}:\n",
        "<?xml version='1.0' encoding='{}'?><a>{}</a>",
        '<!DOCTYPE html><!-- <meta charset="big5"> --><META CHARSET={}><p>{}',
        '<html><meta http-equiv="Content-Type" content="text/html; charset={}">{}',
        '@charset "{}"; /* {} */',
    ],
    ids=lambda frame: frame[:12],
)
@pytest.mark.parametrize(("name", "word"), [("GBK", "树"), ("koi8-r", "я"), ("iso-8859-4", "ķ")])
def test_a_declaration_decides(frame, name, word):
    text = frame.format(name, word)
    assert read(text.encode(name))[0] == text


def test_a_declaration_that_the_text_bears_out_needs_no_remark():
    text = f"# coding: windows-1251\n# {RUSSIAN}"
    assert read(text.encode("cp1251")) == (text, "")
    assert read(b"# coding: latin-1\nplain") == ("# coding: latin-1\nplain", "")


@pytest.mark.parametrize(
    ("name", "real", "word"),
    [("iso-8859-1", "cp1252", "“é”"), ("gb2312", "gbk", "镕"), ("x-sjis", "cp932", "①")],
)
def test_a_declaration_stands_for_the_page_that_extends_it(name, real, word):
    text = f"<meta charset={name}>{word}"
    assert read(text.encode(real))[0] == text


@pytest.mark.parametrize(
    "name", ["utf-8", "utf-16", "ascii", "klingon", "hex", "rot13", "unicode_escape", "latin-1"]
)
def test_a_false_or_unknown_declaration_is_passed_over_with_a_remark(name):
    text = f"<?xml version='1.0' encoding='{name}'?><a>{RUSSIAN}</a>"
    found, remark = read(text.encode("cp1251"))
    assert found == text
    assert f"cp1251 for a, though it declares {name};" in remark


def test_a_declaration_that_reads_badly_is_obeyed_and_the_likely_encoding_offered():
    data = f"# coding: koi8-r\n# {RUSSIAN}".encode("cp1251")
    text, remark = read(data)
    assert text == data.decode("koi8-r")
    assert remark.startswith("Read a as koi8-r, since it declares koi8-r; it could also be cp1251")


def test_utf8_under_an_old_header_stays_utf8():
    text = "# coding: latin-1\n# café crème à côté"
    found, remark = read(text.encode())
    assert found == text
    assert [rival.encoding for rival in remark.rivals] == ["utf-8", "cp1252"]
    with pytest.raises(ReadError, match="not valid utf-8"):
        read(text.encode() + b"\xff")


@pytest.mark.parametrize(
    "lead",
    [
        "print('<meta charset=koi8-r>')\n",
        "open(f, encoding=koi8-r)\n",
        "\n\n# coding: koi8-r\n",
    ],
)
def test_a_mention_of_an_encoding_is_no_declaration(lead):
    found, remark = read((lead + RUSSIAN).encode("cp1251"))
    assert found == lead + RUSSIAN
    assert "declares" not in remark
