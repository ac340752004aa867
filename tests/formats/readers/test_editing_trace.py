import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from explorer.formats import loader
from explorer.formats.errors import ReadError

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def trace(transactions, end="", start="", **style):
    txns = [{"time": "2021-04-19", "patches": patches} for patches in transactions]
    return json.dumps({"startContent": start, "endContent": end, "txns": txns}, **style)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "trace").write_bytes(text.encode())
        return loader.read([tmp_path / "trace"], **options)

    return read


@quick
@given(st.data(), st.sampled_from(["avl", "grammar"]), st.booleans(), st.sampled_from([None, 1]))
def test_each_transaction_is_a_version(read, data, engine, flag, indent):
    pieces = st.text('ab\n"\\é😀', max_size=4)
    text = start = data.draw(pieces)
    wanted, transactions = [start] if start else [], []
    for _ in range(data.draw(st.integers(1, 5))):
        transactions.append([])
        for piece in data.draw(st.lists(pieces, max_size=3)):
            at = data.draw(st.integers(0, len(text)))
            deleted = data.draw(st.integers(0, len(text) - at))
            text = text[:at] + piece + text[at + deleted :]
            transactions[-1].append([at, deleted, piece])
        wanted.append(text)
    saved = trace(transactions, text, start, indent=indent, sort_keys=flag, ensure_ascii=flag)
    versions = read(saved, engine=engine).history.versions[1:]
    assert [str(version.strings["text"]) for version in versions] == wanted
    assert [version.parent.id for version in versions] == list(range(len(wanted)))


def test_a_trace_without_its_end_says_that_it_is_unchecked(read):
    loaded = read('{"txns": [{"patches": [[0, 0, "a"]]}]}')
    assert str(loaded.history.versions[1].strings["text"]) == "a"
    assert "unchecked" in loaded.remarks[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (trace([[[0, 0, "abc"]]], "abd"), "'endContent': .* at position 2"),
        (trace([[[0, 0, "a"]], [[0, 2, ""]]]), "transaction 2: position 2 is outside"),
        (trace([[[-1, 0, "a"]]]), "transaction 1: position -1 is outside"),
        (trace([[[0, 0, "a"], [0, -1, ""]]]), "transaction 1: patch 2 is not"),
        (trace([[[True, 0, "a"]]]), "patch 1 is not"),
        (trace([[[0, 0, "\ud83d"]]]), "half of a surrogate pair"),
        (trace([None]), "no list of 'patches'"),
        (trace([[], [[1234, 0, ""]]]).replace("1234", "9" * 5000), "too many digits"),
        (trace([[], []]).replace("}]", "},]"), "column 126: .*expecting value"),
        (trace([[], []])[:-8], "cut short"),
        (trace([[[0, 0, "a"]]])[:-8], "line 1, column .* cut short"),
        (trace([]) + "\n{}", "line 2, column 1: .*more follows"),
        (trace([[[1234, 0, ""]]]).replace("1234", "9" * 5000), "too many digits"),
        ('{"kind": "concurrent", "endContent": ""}', "concurrent trace"),
        ('{"endContent": "", "txns": [{"parents": [3], "patches": []}]}', "concurrent trace"),
    ],
    ids=range(15),
)
def test_bad_input_names_the_place(read, text, message):
    with pytest.raises(ReadError, match=message) as caught:
        read(text)
    assert caught.value.readable_as_text
    assert str(read(text, format="text").history.versions[1].strings["text"]) == text


def test_public_traces(shared):
    for name, count, length in [
        ("sveltecomponent", 18_335, 18_451),
        ("json-crdt-patch", 18_639, 49_302),
    ]:
        last = loader.read([shared(f"traces/{name}.json.gz")]).history.versions[-1]
        assert (last.id, len(last.strings["text"])) == (count, length)
    with pytest.raises(ReadError, match="concurrent"):
        loader.read([shared("traces/concurrent-friendsforever.json.gz")])


def test_a_held_version_stays_the_same_object_in_a_long_history(read):
    versions = read(trace([[[0, 0, "a"]]] * 1000, "a" * 1000)).history.versions
    held = versions[::7]
    assert [version.id for version in versions] == list(range(1001))
    assert all(versions[version.id] is version for version in held)
