import io
import lzma
import sys

import pytest

from explorer.cli import main


@pytest.fixture
def piped(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def piped(data, *words):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return main(list(words)), *capsys.readouterr()

    return piped


def test_a_dash_is_standard_input(piped, tmp_path):
    assert piped(lzma.compress(b">a\nACGT\n"), "import", "-", "-o", "w")[0] == 0
    stored = (tmp_path / "w").read_bytes()
    assert piped(stored, "cat", "-", "standard input", "a") == (0, "ACGT", "")
    (tmp_path / "-").write_text("a file")
    assert piped(b"a pipe", "cat", "./-", "1")[1] == "a file"


def test_what_standard_input_cannot_give(piped, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "2")
    for data, words, message in [
        (b"\x1f\x8b", ["log", "-"], " standard input: at its end: its gzip"),
        (b"a" * 10**5, ["log", "-"], " standard input: it holds more than"),
        (b"a", ["import", "-", "-", "-o", "w"], "only once"),
        (b"a", ["log", "-", "--format", "git"], "no git history"),
    ]:
        status, _, said = piped(data, *words)
        assert status == 1
        assert message in said
