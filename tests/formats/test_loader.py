import gzip
import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from effort import EFFORT
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import explorer
from explorer.core.support.progress import Cancelled, listening
from explorer.formats import loader
from explorer.formats.errors import ReadError

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
SAMPLES = {
    "text": '{"tree": {"name": "café"}, "note": "\\"endContent\\": \\"x\\""}\r\n',
    "fasta": "; comment\n>a one\nACGTACGT\nacgt\n>b\nMKV*\n",
    "trace": '{"startContent":"","endContent":"ac","txns":[{"patches":[[0,0,"abc"]]},'
    '{"patches":[[1,1,""]]}]}',
    "auspice": '{"version":"v2","tree":{"name":"r","children":[{"name":"a","branch_attrs":'
    '{"mutations":{"nuc":["C2T"]}}}]},"root_sequence":{"nuc":"ACGT"}}',
}


def contents(history):
    return [{name: str(s) for name, s in v.strings.items()} for v in history.versions]


@pytest.fixture
def file(tmp_path):
    def file(data, name="misnamed.txt"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return file


@pytest.mark.parametrize("format", SAMPLES)
def test_content_tells_the_format_and_a_workspace_keeps_it(file, tmp_path, format):
    history = explorer.load(str(file(SAMPLES[format])))
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        data = SAMPLES[format].encode(encoding)
        for saved in (data, gzip.compress(data[:9]) + gzip.compress(data[9:])):
            assert loader.read([file(saved)]).format == format
            assert contents(explorer.load(file(saved))) == contents(history)
    explorer.save(history, str(tmp_path / "saved"))
    assert loader.read([tmp_path / "saved"]).format == "workspace"
    assert contents(explorer.load(tmp_path / "saved")) == contents(history)
    assert explorer.load(tmp_path / "saved", engine="grammar").forest.engine == "grammar"
    with pytest.raises(ReadError, match="cannot be in gzip"):
        explorer.load(file(gzip.compress((tmp_path / "saved").read_bytes())))


@pytest.mark.parametrize("format", SAMPLES)
@settings(quick, max_examples=75 * EFFORT)
@given(data=st.data())
def test_mangled_input_is_read_soundly_or_refused_in_a_line(file, format, data):
    content = SAMPLES[format].encode(data.draw(st.sampled_from(["utf-8", "utf-8", "utf-16"])))
    if data.draw(st.integers(0, 4)) == 4:
        content = gzip.compress(content, mtime=0)
    tokens = st.sampled_from([b"null", b"[", b"{}", b'"', b"-1", b"1e9", b"\n>", b"\\ud800"])
    for piece in data.draw(st.lists(st.binary(max_size=3) | tokens, min_size=1, max_size=2)):
        at = data.draw(st.integers(0, len(content)))
        content = content[:at] + piece + content[at + data.draw(st.sampled_from([0, 1, 4, 999])) :]
    path, refusal = file(content), None
    try:
        history = loader.read([path], format=data.draw(st.sampled_from([None, format]))).history
    except ReadError as error:
        refusal = error
    if refusal is None:
        assert len(history.versions) > 1
        for string in history.versions[-1].strings.values():
            string.check()
    else:
        assert str(refusal).startswith(f"{path}: ")
        assert str(refusal).isprintable()
        if refusal.readable_as_text:
            assert loader.read([path], format="text").format == "text"


@pytest.mark.parametrize("format", ["trace", "auspice"])
def test_json_cut_anywhere_after_its_first_keys_is_refused(file, format):
    for stop in range(24, len(SAMPLES[format])):
        with pytest.raises(ReadError, match="cut short"):
            loader.read([file(SAMPLES[format][:stop])])


def test_fenced_json_is_text_and_says_so(file):
    loaded = loader.read([file(f"```json\n{SAMPLES['trace']}\n```\n")])
    assert loaded.format == "text"
    assert "to read it in the trace format" in loaded.remarks[0]


def test_files_that_cannot_be_read(file, tmp_path):
    packed = gzip.compress(b"some text " * 50)
    for path, message in [
        (tmp_path / "no\nfile", r"no\\nfile: there is no such file"),
        (tmp_path, "it is a folder"),
        (file("a") / "below", r"cannot be read|no such file"),
        (file(packed[:-9], "cut.gz"), "gzip data is cut short"),
        (file(packed[:-8] + bytes(8), "bad.gz"), "gzip data is damaged"),
    ]:
        for format in (None, "workspace", "fasta"):
            with pytest.raises(ReadError, match=message) as caught:
                loader.read([path], format=format)
            assert (caught.value.path, caught.value.readable_as_text) == (path, False)


def test_wrong_options_and_mixed_files(file):
    text, fasta, trace = (file(SAMPLES[name], name) for name in ("text", "fasta", "trace"))
    for paths, options, message in [
        ([], {}, "no file"),
        ([text], {"format": "csv"}, "there is no format 'csv'"),
        ([text], {"engine": "rope"}, "there is no engine 'rope'"),
        ([text, fasta], {}, "it is fasta, but text is text"),
        ([text, trace], {}, "open it on its own"),
        ([text, text], {"format": "git"}, "open it on its own"),
    ]:
        with pytest.raises(ValueError, match=message):
            explorer.load(paths, **options)
    assert len(explorer.load([text, fasta, trace], format="text").versions) == 4


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[gzip.compress(b">a\nAC")], daemon=True).start()
    assert contents(explorer.load(pipe))[1] == {"a": "AC"}


def test_auto_picks_the_grammar_where_it_is_much_smaller(file, caplog):
    dna = "".join(random.Random(1).choices("ACGT", k=120_000))
    assert explorer.load(file(dna)).forest.engine == "avl"
    assert explorer.load(file(dna[:500] * 240), engine="avl").forest.engine == "avl"
    assert not caplog.messages
    assert explorer.load(file(dna[:500] * 240)).forest.engine == "grammar"
    assert "much smaller" in caplog.text


def test_the_memory_limit(file, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "2")
    loaded = loader.read([file("ab" * 25_000)])
    assert loaded.history.forest.engine == "grammar"
    assert "the tree would take about 3.2 MB, past the limit of 2 MB" in loaded.remarks[0]
    noise = random.Random(1).randbytes(25_000).hex()
    typing = '{"txns":[' + ",".join(['{"patches":[[0,0,"a"]]}'] * 3000) + "]}"
    for data, engine, message in [
        ("ab" * 25_000, "avl", "3.2 MB on the avl engine, .* limit of 2 MB; try the grammar"),
        (noise, "auto", "limit of 2 MB; import a part"),
        (noise, "grammar", "on the grammar engine"),
        (typing, "auto", "limit of 2 MB"),
        ("a" * 10**5, "auto", "it holds more than .* FEAVL_MEMORY_MB"),
        # The damaged end is never reached, so it was not expanded whole.
        (gzip.compress(b"a" * 10**7)[:-8], "auto", "it expands to more than"),
    ]:
        with pytest.raises(ReadError, match=message):
            loader.read([file(data)], engine=engine)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "lots")
    with pytest.raises(ValueError, match="whole number of megabytes"):
        loader.read([file("a")])


@pytest.mark.parametrize("stage", ["Reading transactions", "Making versions"])
def test_an_import_can_be_cancelled(file, stage):
    def listener(now, done, total):
        if now == stage:
            raise Cancelled

    path = file('{"txns":[' + ",".join(['{"patches":[[0,0,"a"]]}'] * 2000) + "]}")
    with listening(listener), pytest.raises(Cancelled):
        loader.read([path])


def test_importing_the_package_is_light_and_loading_needs_no_qt(file):
    code = (
        "import sys, explorer; assert 'explorer.core' not in sys.modules;"
        "explorer.load(sys.argv[1]); print(explorer.__all__, 'PySide6' in sys.modules)"
    )
    root = Path(explorer.__file__).parents[1]
    output = subprocess.check_output([sys.executable, "-c", code, file("a")], cwd=root, text=True)
    assert output == "['load', 'save', 'show'] False\n"
