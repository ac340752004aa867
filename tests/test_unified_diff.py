import os
import random
import shutil
import subprocess

import pytest

import explorer
from explorer.cli import main, unified_diff
from explorer.core import Create, Drop, Forest, History, Insert, Repeat

TEXT = "".join(f"line {k}\n" for k in range(1, 31))
needs_patch = pytest.mark.skipif(not shutil.which("patch"), reason="patch is not installed")


@pytest.fixture
def diff(tmp_path, capsysbinary):
    def run(old, new):
        history = History(Forest("avl"))
        first = history.apply(history.root, [Create(*each) for each in old.items()])
        history.apply(first, [*map(Drop, old), *(Create(*each) for each in new.items())])
        explorer.save(history, tmp_path / "w.feavl")
        assert main(["diff", str(tmp_path / "w.feavl"), "1", "2", "--lines"]) == 0
        return capsysbinary.readouterr()

    return run


def test_the_format(diff):
    assert diff({"s": TEXT}, {"s": TEXT.replace("line 30\n", "end")}).out.decode() == (
        "--- a/s\t(version 1)\n+++ b/s\t(version 2)\n@@ -27,4 +27,4 @@\n"
        " line 27\n line 28\n line 29\n-line 30\n+end\n\\ No newline at end of file\n"
    )
    assert diff({"s": TEXT}, {"s": TEXT}).out == b""
    assert b"cannot add or remove an empty" in diff({"s": "x"}, {"s": "x", "t": ""}).err


@needs_patch
@pytest.mark.parametrize("most", [2**26, 2000], ids=["read whole", "read around changes"])
def test_patch_applies_it(diff, tmp_path, monkeypatch, most):
    monkeypatch.setattr(unified_diff, "_MOST", most)
    pairs = [
        ("a\nb", "a\nb\n"),
        ("a\nb\n", "a\nb"),
        ("a\nb", "c\nb"),
        ("a\r\nb\r\n", "a\r\nc\r\n"),
        ("a\r\nb\r\n", "a\nb\n"),
        ("a\rb\r", "a\rc\r"),
        ("", "new\n"),
        ("old", ""),
        ("-- a\n\\ b\n\x0c\u2028\n", "++ a\n@@ é\n\x0c\u2028\n"),
    ]
    rng = random.Random(1)
    for _ in range(30):
        old = new = TEXT * 10
        for _ in range(rng.randint(1, 6)):
            at = rng.choice([0, len(new), *rng.sample(range(len(new)), 4)])
            new = new[:at] + rng.choice(["", "x", "\n", "y\r\nz"]) + new[at + rng.randrange(20) :]
        pairs.append((old, new))
    old, new = ({f"s{k}": pair[side] for k, pair in enumerate(pairs)} for side in (0, 1))
    old["gone"], new["come"] = "one\n", "two"
    version = subprocess.run(["patch", "--version"], capture_output=True, check=False).stdout
    if b"GNU" not in version or os.name == "nt":
        pytest.skip("other programs differ on empty files and quoted names")
    for name in ("two words", "日本", 'a"b\\c', "tab\there", "new\nline", "end ", "-x"):
        old[name], new[name] = "one\n", "two\n"
    folder = tmp_path / "files"
    folder.mkdir()
    for name, text in old.items():
        (folder / name).write_bytes(text.encode())
    command = ["patch", "-p1", "--batch", "--fuzz=0"]
    said = subprocess.run(
        command, input=diff(old, new).out, cwd=folder, capture_output=True, check=True
    )
    assert b"offset" not in said.stdout
    assert {path.name: path.read_bytes().decode() for path in folder.iterdir()} == new


def test_a_huge_string_is_read_only_around_its_changes(monkeypatch):
    def lines(unit):
        history = History(Forest("grammar"))
        first = history.apply(history.root, [Create("s", unit), Repeat("s", 10**12 // 3)])
        second = history.apply(first, Insert("s", 3 * 10**11 + 1, "x"))
        return list(unified_diff.unified((first, second), ("s", "s")))

    header = f"@@ -{10**11 - 2},7 +{10**11 - 2},7 @@"
    assert lines("ab\n")[2:] == [header, *[" ab"] * 3, "-ab", "+axb", *[" ab"] * 3]
    monkeypatch.setattr(unified_diff, "_MOST", 2**12)
    with pytest.raises(ValueError, match="leave out --lines"):
        lines("abc")
