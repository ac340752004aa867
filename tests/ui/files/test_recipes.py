"""Recovering a journal whose base was never written, when the encoding is now guessed otherwise."""

import os

import pytest

from explorer.core import Insert
from explorer.formats import loader, text_encodings
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace import journal
from explorer.ui.files import recipes
from explorer.ui.files.recent_files import OpenRequest

KOREAN = "어제 저녁에 우리는 강가를 오래 걸었습니다.\n" * 3


def crashed(tmp_path, monkeypatch, files, guessed):
    """A history with an edit of each file, and the journal that it left."""
    monkeypatch.setattr(journal, "_FEW_CHARACTERS", 0)
    monkeypatch.setattr(journal.Journal, "complete", lambda _: None)
    paths = [tmp_path / f"{k}.txt" for k in range(len(files))]
    for path, data in zip(paths, files, strict=True):
        path.write_bytes(data)
    with text_encodings.assuming({paths[k]: name for k, name in guessed.items()}):
        history = loader.read(paths).history
    kept = journal.Journal(tmp_path / "j", history, journal.Origin("t"))
    kept.begin(later=True, recipe=recipes.recipe_for(OpenRequest(tuple(paths))))
    for version in list(history.versions)[1:]:
        kept.record(history.apply(version, Insert("text", 2, "typed")).id)
    kept.close(wait=False)
    return history, journal.examine(kept.path)


@pytest.mark.parametrize(
    ("encodings", "guessed"),
    [
        (["cp949"], {}),
        (["cp949"], {0: "cp1251"}),
        (["utf-8", "cp949", "johab"], {1: "latin-1"}),
        (["cp949", "cp949"], {0: "cp1251", 1: "cp1251"}),
    ],
)
def test_the_edits_come_back_on_the_text_as_it_was_read(tmp_path, monkeypatch, encodings, guessed):
    files = [(KOREAN + str(k)).encode(name) for k, name in enumerate(encodings)]
    history, left = crashed(tmp_path, monkeypatch, files, guessed)
    found = recipes.recover(left.path, left.recipe)
    after = [str(version.strings["text"]) for version in list(found.versions)[1:]]
    assert after == [str(version.strings["text"]) for version in list(history.versions)[1:]]
    assert all(KOREAN[:9] not in after[k] for k in guessed)


def test_edits_that_fit_no_reading_are_refused_and_kept(tmp_path, monkeypatch):
    _, left = crashed(tmp_path, monkeypatch, [b"caf\xe9 one"], {})
    status = (source := tmp_path / "0.txt").stat()
    source.write_bytes(b"caf\xe9 two")
    os.utime(source, ns=(status.st_atime_ns, status.st_mtime_ns))
    with pytest.raises(workspace.Damaged):
        recipes.recover(left.path, left.recipe)
    assert journal.examine(left.path).versions == left.versions
