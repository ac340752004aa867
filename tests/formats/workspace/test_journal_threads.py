from explorer.core import Create, Forest, History, Insert
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace import journal, tables


def test_a_version_that_is_added_during_a_record_is_written_by_the_next(tmp_path, monkeypatch):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "a"))
    kept = journal.Journal(tmp_path / "a.journal", history, journal.Origin("a"))
    write = tables.write_versions

    def interrupted(*arguments):
        write(*arguments)
        history.apply(first, Insert("s", 0, str(len(history.versions))))

    with monkeypatch.context() as patch:
        patch.setattr(tables, "write_versions", interrupted)
        kept.record()
    kept.record()
    kept.close()
    assert journal.examine(kept.path)
    texts = [str(version.strings["s"]) for version in workspace.read(kept.path).versions[1:]]
    assert texts == ["a", "2a", "3a"]
