import os
import shutil
import subprocess

import pytest

import explorer
from explorer.core.support.progress import listening

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
LINES = [f"line {k} of the file\r\n" for k in range(200)]


class Repository:
    def __init__(self, folder):
        self.folder = folder
        self.git("init", "-q", "-b", "main")

    def git(self, *words):
        who = {
            f"GIT_{role}_{key}": "test"
            for role in ("AUTHOR", "COMMITTER")
            for key in ("NAME", "EMAIL")
        }
        environment = os.environ | who | {"GIT_CONFIG_GLOBAL": os.devnull}
        return subprocess.run(
            ["git", *words], cwd=self.folder, env=environment, check=True, capture_output=True
        ).stdout

    def commit(self, subject, name=None, text=""):
        if name:
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_bytes(text.encode())
        self.git("add", "-A")
        self.git("commit", "-qm", subject)


@pytest.fixture
def repo(tmp_path):
    return Repository(tmp_path)


def test_branches_merges_and_renames(repo):
    repo.commit("start\n\nwith a body", "old.txt", "".join(LINES))
    repo.commit("unrelated", "other.txt", "other")
    repo.git("checkout", "-qb", "side")
    repo.commit("side é", "old.txt", "".join([*LINES, "side 😀\n"]))
    repo.git("checkout", "-q", "main")
    repo.commit("main", "old.txt", "".join(LINES[1:]))
    repo.git("merge", "-q", "side", "-m", "merge")
    (repo.folder / "old.txt").unlink()
    repo.commit("rename", "in/né w.txt", "".join([*LINES[1:], "side 😀\n", "more"]))
    history = explorer.load(repo.folder / "in/né w.txt", format="git", engine="avl")
    by_note = {version.note: version for version in history.versions[1:]}
    parents = {note: version.parent.note for note, version in by_note.items()}
    assert parents == {
        "start": "",
        "main": "start",
        "side é": "start",
        "merge": "main",
        "rename": "merge",
    }
    assert by_note["merge"].links == [by_note["side é"]]
    assert history.versions[-1] is by_note["rename"]
    for note, version in by_note.items():
        name = "in/né w.txt" if note == "rename" else "old.txt"
        assert str(version.strings["text"]).encode() == repo.git("show", f"{version.label}:{name}")
        assert note == "start" or len(version.new_nodes()) < 60


def test_a_file_that_was_deleted_and_came_back(repo):
    repo.commit("first", "a.txt", "one")
    (repo.folder / "a.txt").unlink()
    repo.commit("gone")
    repo.commit("back", "a.txt", "two")
    repo.git("gc", "-q")
    history = explorer.load(repo.folder / "a.txt", format="git")
    assert [(v.note, v.parent.id) for v in history.versions[1:]] == [("first", 0), ("back", 1)]


def test_refusals_name_their_cause(repo, tmp_path_factory):
    loose = tmp_path_factory.mktemp("loose") / "a.txt"
    for path in (loose, repo.folder / "a.txt", repo.folder / "untracked"):
        path.write_text("text")
    with pytest.raises(ValueError, match="not inside a git repository"):
        explorer.load(loose, format="git")
    with pytest.raises(ValueError, match="no commits yet"):
        explorer.load(repo.folder / "a.txt", format="git")
    repo.git("add", "a.txt")
    repo.git("commit", "-qm", "first")
    with pytest.raises(ValueError, match="no commit of the current branch"):
        explorer.load(repo.folder / "untracked", format="git")
    tree = repo.git("rev-parse", "HEAD^{tree}").decode().strip()
    (repo.folder / ".git/objects" / tree[:2] / tree[2:]).unlink()
    with pytest.raises(ValueError, match="missing or damaged"):
        explorer.load(repo.folder / "a.txt", format="git")


def test_the_memory_limit_covers_the_sum_of_the_commits(repo, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "2")
    for letter in "abcd":
        repo.commit(letter, "f.txt", letter * 10_000)
        if letter == "b":
            assert len(explorer.load(repo.folder / "f.txt", format="git").versions) == 3
    with pytest.raises(ValueError, match=r"about 2.6 MB .* limit of 2 MB; try the grammar"):
        explorer.load(repo.folder / "f.txt", format="git")


def test_a_repository_that_vanishes_is_not_called_damaged(repo):
    def vanish(stage, done, total):
        shutil.rmtree(repo.folder / ".git", ignore_errors=True)

    repo.commit("start", "f.txt", "text")
    with listening(vanish), pytest.raises(ValueError, match="there is no such file"):
        explorer.load(repo.folder / "f.txt", format="git")
