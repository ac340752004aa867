import gzip
import os
import random
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest
from effort import EFFORT

import explorer
from explorer.core.interface import ledger
from explorer.core.support.progress import Cancelled, listening
from explorer.formats import loader
from explorer.formats.readers.git import paths, program

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
LINES = [f"line {k} of the file\r\n" for k in range(200)]


class Repository:
    def __init__(self, folder, *flags):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        self.git(*flags or ("init", "-q", "-b", "main"))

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
            (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        self.git("add", "-A")
        self.git("commit", "-qm", subject)

    def three(self):
        for count in (10, 20, 30):
            self.commit(str(count), "a.txt", "".join(LINES[:count]))
        return self

    def read(self, name="a.txt"):
        """The notes of the versions, and the remarks."""
        loaded = loader.read([self.folder / name], format="git")
        return [version.note for version in loaded.history.versions[1:]], " ".join(loaded.remarks)

    def clone(self, flag):
        self.git("config", "uploadpack.allowFilter", "true")
        return Repository(self.folder.with_name("clone"), "clone", flag, self.folder.as_uri(), ".")


POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{0:064}\nsize 5\n"
THREE = ["10", "20", "30"]


@pytest.fixture(params=["program", "dulwich"])
def repo(tmp_path, request, monkeypatch):
    if request.param == "dulwich":
        monkeypatch.setattr(program, "installed", lambda: None)
    return Repository(tmp_path / "repo")


only_program = pytest.mark.parametrize("repo", ["program"], indirect=True)
posix = pytest.mark.skipif(os.name != "posix", reason="needs shell scripts and symbolic links")


def test_branches_merges_and_renames(repo):
    repo.commit("start\n\nwith a body", "old.txt", "".join(LINES))
    repo.commit("unrelated", "other.txt", "other")
    repo.git("checkout", "-qb", "side")
    repo.commit("side é", "old.txt", "".join([*LINES, "side 😀\n"]))
    repo.git("tag", "on-side")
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
    assert ledger(history).credit[by_note["side é"].id].tags == ("on-side",)
    for note, version in by_note.items():
        name = "in/né w.txt" if note == "rename" else "old.txt"
        assert str(version.strings["text"]).encode() == repo.git("show", f"{version.label}:{name}")
        assert note == "start" or len(version.new_nodes()) < 60


def test_a_tag_goes_to_the_version_that_holds_the_file_as_of_it(repo):
    def tagged(tag, *commit):
        repo.commit(*commit)
        repo.git("tag", tag)

    one, two = "".join(LINES[:20]), "".join(LINES[:21])
    tagged("before", "other", "other.txt", "1")
    tagged("v1.10", "one", "old.txt", one)
    tagged("v1.9", "other", "other.txt", "2")
    repo.git("checkout", "-qb", "release")
    tagged("same", "other", "other.txt", "3")
    tagged("differs", "fix", "old.txt", "never on main")
    tagged("picked", "picked", "old.txt", two)
    repo.git("checkout", "-q", "main")
    repo.commit("two", "old.txt", two)
    repo.git("tag", "-am", "annotated", "é/2")
    repo.git("tag", "-am", "of a tag", "nested", "é/2")
    repo.commit("back", "old.txt", one)
    repo.git("pack-refs", "--all")
    (repo.folder / "old.txt").unlink()
    tagged("head", "moved", "a.txt", one)
    repo.git("tag", "blob", "HEAD:a.txt")
    repo.git("tag", "-am", "of a tree", "tree", "HEAD^{tree}")
    (repo.folder / ".git/refs/tags/broken").write_text("1" * 40 + "\n")
    loaded = loader.read([repo.folder / "a.txt"], format="git")
    columns = ledger(loaded.history)
    assert {columns.note[k]: credit.tags for k, credit in columns.credit.items()} == {
        "one": ("same", "v1.9", "v1.10"),
        "two": ("nested", "picked", "é/2"),
        "back": (),
        "moved": ("head",),
    }
    assert not loaded.remarks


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
        if stage == "Walking the commits":
            shutil.rmtree(repo.folder / ".git", ignore_errors=True)

    repo.commit("start", "f.txt", "text")
    repo.commit("next", "f.txt", "more")
    with listening(vanish), pytest.raises(ValueError, match="there is no such file"):
        explorer.load(repo.folder / "f.txt", format="git")


def random_history(repo, seed):
    """Branches that edit, rename and merge, some by discarding the other side. Gives the path."""
    rng, script, states = random.Random(seed), [], []
    for mark in range(1, 41):
        first = rng.randrange(max(0, len(states) - 3), len(states)) if states else None
        name, lines = states[first] if states else ("f0", LINES[:60])
        links, roll = f"from :{first + 1}\n" if states else "", rng.random()
        if roll < 0.3 and len(states) > 2:
            other = rng.choice([k for k in range(len(states))[-5:] if k != first])
            links += f"merge :{other + 1}\n"
            name = max(name, states[other][0], key=lambda each: int(each[1:]))
            lines = rng.choice([lines, states[other][1], [*lines, f"merged {mark}\n"]])
        elif roll < 0.4:
            name = f"f{mark}"
        elif roll < 0.8:
            at = rng.randrange(len(lines))
            lines = [*lines[:at], f"edit {mark}\n", *lines[at + 1 :]]
        states.append((name, lines))
        text = "".join(lines)
        script.append(
            f"commit refs/heads/main\nmark :{mark}\n"
            f"author Zoë {mark} <z@example.invalid> {10**9 - mark} -0330\n"
            f"committer c <c> {10**9 + mark} +0000\ndata 1\nx\n{links}deleteall\n"
            f"M 644 inline {name}\ndata {len(text)}\n{text}\n"
            f"reset refs/tags/{mark}\nfrom :{mark}\n\n"
        )
    data = "".join(script).encode()
    subprocess.run(["git", "fast-import", "--quiet"], cwd=repo.folder, input=data, check=True)
    return name, {str(mark): state for mark, state in enumerate(states, 1)}


@pytest.mark.parametrize("seed", range(2 * EFFORT))
def test_random_histories_agree_with_git(repo, seed):
    name, states = random_history(repo, seed)
    history = explorer.load(repo.folder / name, format="git")
    credits = ledger(history).credit
    ours = {credit.commit for credit in credits.values()}
    assert len(ours) == len(credits)

    def log(*flags):
        return set(repo.git("log", "--format=%H", *flags).decode().split())

    assert log("--follow", "--diff-filter=d", "--", name) <= ours
    # The one file of these commits is always ours, even where --follow has lost it.
    assert ours - log("--merges") <= log("--no-merges", "--full-history", "--", "f*")
    assert str(history.versions[-1].strings["text"]).encode() == repo.git("show", f"HEAD:{name}")
    tagged = {tag for credit in credits.values() for tag in credit.tags}
    held = [states[credit.author.split()[1]] for credit in credits.values()]
    assert tagged >= {tag for tag, state in states.items() if state in held}
    for number, (author, date, commit, _, tags) in credits.items():
        path = repo.git("ls-tree", "--name-only", commit).decode().strip()
        shown = repo.git("show", "-s", "--format=%an <%ae> %aI", commit, f"{commit}:{path}")
        head, _, text = shown.decode().partition("\n")
        assert head == f"{author} {date}"
        assert author.split()[1] in tags  # each commit is tagged with its author's number
        assert all("".join(states[tag][1]) == text.removeprefix("\n") for tag in tags)
        assert text.removeprefix("\n") == str(history.versions[number].strings["text"])


@pytest.mark.parametrize("kind", ["many", "copied", "copy", "line ends"])
def test_kinds_of_rename(repo, kind):
    for k in range(210 if kind == "many" else 0):
        (repo.folder / f"old{k}").write_text(f"file {k}\n" * 30)
    repo.three()
    for path in list(repo.folder.glob("old*")):
        path.rename(path.with_suffix(".new")).write_text(f"file {path.name[3:]}\n" * 31)
    text = "".join(LINES[:31])
    if kind == "copied":
        (repo.folder / "b.txt").write_bytes("".join(LINES[:30]).encode())
    if kind != "copy":
        (repo.folder / "a.txt").unlink()
    repo.commit("moved", "z.txt", text.replace("\r", "") if kind == "line ends" else text)
    assert repo.git("log", "--follow", "--format=%s", "z.txt").count(b"\n") == 4
    assert repo.read("z.txt") == ([*THREE, "moved"], "")


@only_program
def test_configs_extensions_and_a_foreign_environment(repo, tmp_path, monkeypatch):
    other = Repository(tmp_path / "sha", "init", "-q", "--object-format=sha256").three()
    other.git("config", "core.packedGitLimit", "128m")
    other.git("config", "extensions.worktreeConfig", "true")
    other.git("worktree", "add", "-q", str(tmp_path / "tree"))
    monkeypatch.setenv("GIT_DIR", str(repo.folder / ".git"))
    assert other.read() == other.read("../tree/a.txt") == (THREE, "")


@pytest.mark.parametrize("repo", ["dulwich"], indirect=True)
def test_without_the_program_a_refusal_asks_for_it(repo):
    repo.three().git("config", "core.repositoryFormatVersion", "1")
    repo.git("config", "extensions.noop-v1", "true")
    with pytest.raises(ValueError, match="install git"):
        repo.read()


def test_grafts_and_replacements(repo):
    first, _, last = repo.three().git("rev-list", "--reverse", "HEAD").decode().split()
    (repo.folder / ".git/info/grafts").write_text(f"{last} {first}\n")
    assert repo.read() == (["10", "30"], "")
    (repo.folder / ".git/info/grafts").unlink()
    repo.git("replace", "--graft", "HEAD~")
    assert repo.read() == (["20", "30"], "")


@posix
def test_symbolic_links(repo):
    (repo.folder / "a.txt").symlink_to("nowhere")
    repo.commit("link")
    assert repo.read()[0] == ["link"]
    (repo.folder / "a.txt").unlink()
    (repo.three().folder.parent / "outer").symlink_to(repo.folder / "a.txt")
    notes, remarks = repo.read("../outer")
    assert notes == ["link", *THREE]
    assert "the path that it points to" in remarks
    assert "read the history of" in remarks


def test_revisions_share_one_guess_until_the_file_is_converted(repo):
    short = "Cena: 5 Kč\n"
    long = short + "Včera večer jsme šli přes most do města a dlouho jsme čekali.\n"
    russian = "Вчера вечером мы долго гуляли по набережной и говорили о будущей поездке.\n"
    histories = {
        "a.txt": [(short, "cp1250"), (long, "cp1250"), (short, "cp1250"), (long, "utf-8")],
        "b.txt": [(russian, "koi8_r"), (russian * 2, "cp1251")],
    }
    for name, revisions in histories.items():
        for text, encoding in revisions:
            repo.commit("next", name, text.encode(encoding))
        loaded = loader.read([repo.folder / name], format="git")
        texts = [str(version.strings["text"]) for version in loaded.history.versions[1:]]
        assert texts == [text for text, _ in revisions]
        assert len(loaded.remarks) == len({encoding for _, encoding in revisions} - {"utf-8"})


@pytest.mark.parametrize(
    ("data", "text", "remark"),
    [
        ("é à ü ñ".encode() + b"\x92", "é à ü ñ\ufffd", "not valid utf-8"),
        (bytes(range(256)), None, "left out, as it is binary"),
        (gzip.compress(b"packed"), "packed", ""),
        (gzip.compress(b"packed")[:12], None, "cut short"),
        (POINTER.encode(), POINTER, "Git LFS"),
    ],
    ids=["stray", "binary", "packed", "cut", "pointer"],
)
def test_an_odd_revision_does_not_stop_the_rest(repo, data, text, remark):
    for each in (b"one", data, b"three"):
        repo.commit("next", "a.txt", each)
    loaded = loader.read([repo.folder / "a.txt"], format="git")
    versions = loaded.history.versions[1:]
    assert [str(v.strings["text"]) for v in versions] == ["one", *[text] * bool(text), "three"]
    assert [v.parent.id for v in versions] == list(range(len(versions)))
    assert [remark in each for each in loaded.remarks] == [True] * bool(remark)


def test_a_file_that_was_always_binary_is_refused(repo):
    repo.commit("only", "a.txt", bytes(range(256)))
    with pytest.raises(ValueError, match="it is binary"):
        repo.read()


def test_a_shallow_clone(repo):
    notes, remarks = repo.three().clone("--depth=2").read()
    assert notes == THREE[1:]
    assert "git fetch --unshallow" in remarks


@pytest.mark.parametrize("old_git", [False, True])
def test_a_partial_clone_is_never_completed_unasked(repo, monkeypatch, old_git):
    if old_git:
        monkeypatch.delitem(program._ENVIRONMENT, "GIT_NO_LAZY_FETCH")
    clone = repo.three().clone("--filter=blob:none")
    clone.git("config", "protocol.file.allow", "always")
    with pytest.raises(ValueError, match="partial clone") as refusal:
        clone.read()
    clone.git(*str(refusal.value).split("'")[1].split()[1:])
    assert clone.read() == (THREE, "")


@posix
@only_program
def test_none_of_the_repository_s_programs_run(repo, tmp_path):
    repo.three().git("mv", "a.txt", "b.txt")
    repo.commit("moved", "b.txt", "".join(LINES[:31]))
    marker, script = tmp_path / "marker", tmp_path / "script"
    script.write_text(f"#!/bin/sh\ntouch '{marker}'\n")
    script.chmod(0o755)
    (repo.folder / ".git/info/attributes").write_text("* diff=x filter=x\n")
    for hook in ("post-index-change", "reference-transaction", "pre-auto-gc"):
        shutil.copy(script, repo.folder / ".git/hooks" / hook)
    keys = "core.fsmonitor core.pager pager.diff-tree diff.external diff.x.command diff.x.textconv"
    for key in [*keys.split(), "filter.x.clean", "filter.x.smudge", "gpg.program"]:
        repo.git("config", key, str(script))
    assert repo.read("b.txt") == ([*THREE, "moved"], "")
    assert not marker.exists()
    repo.git("diff-tree", "HEAD")  # even this runs one when it is not guarded
    assert marker.exists()


@only_program
def test_another_user_s_repository(repo, monkeypatch):
    repo.three()
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(config := repo.folder.with_name("config")))
    with pytest.raises(ValueError, match=r"another user.*safe\.directory '.*repo'"):
        repo.read()
    config.write_text("[safe]\ndirectory = *\n")
    assert repo.read() == (THREE, "")


@only_program
def test_cancelling_leaves_no_process(repo, monkeypatch):
    def cancel(stage, done, total):
        if stage == "Reading commits":
            raise Cancelled

    def start(*words, **options):
        started.append(popen(*words, **options))
        return started[-1]

    repo.three()
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", start)
    with listening(cancel), pytest.raises(Cancelled):
        repo.read()
    assert sum("cat-file" in process.args for process in started) == 1
    assert all(process.returncode is not None for process in started)


def test_a_merge_that_moves_the_file_into_a_folder(repo):
    repo.three().git("checkout", "-q", "--orphan", "outer")
    (repo.folder / "a.txt").unlink()
    repo.commit("outer", "other", "other")
    repo.git("merge", "-q", "-sours", "--no-commit", "--allow-unrelated-histories", "main")
    repo.commit("subtree", "[in]/a.txt", "".join(LINES[:30]))
    assert repo.read("[in]/a.txt") == ([*THREE, "subtree"], "")


@only_program
def test_commits_that_leave_the_file_alone_are_not_read_one_by_one(repo, monkeypatch):
    def commit(k):
        name = "in/a.txt" if k % 100 == 0 else "in/other.txt"
        header = f"commit refs/heads/main\ncommitter a <a> {k} +0000\ndata <<.\n{k}\n.\n"
        return f"{header}M {644 if k < 200 else 755} inline {name}\ndata <<.\n{k % 200}\n.\n"

    script = "".join(map(commit, range(350))).encode()
    subprocess.run(["git", "fast-import", "--quiet"], cwd=repo.folder, input=script, check=True)
    read, content = [], program.ProgramRepository.content
    monkeypatch.setattr(program, "_COMMITS_AT_ONCE", 50)
    monkeypatch.setattr(
        program.ProgramRepository,
        "content",
        lambda self, name: read.append(name) or content(self, name),
    )
    assert repo.read("in/a.txt")[0] == ["0", "100", "200", "300"]
    assert len(read) < 30


COMPOSED, DECOMPOSED = "caf\u00e9.txt", "cafe\u0301.txt"


def imitate_macos(monkeypatch):
    """From now on, a name finds a file whatever its case and the composition of its accents."""

    def folded(name):
        return unicodedata.normalize("NFD", name).lower()

    def stored(path):
        if isinstance(path, int):
            return path
        found = ""
        for part in Path(os.fsdecode(path)).absolute().parts:
            names = os.listdir(found) if os.access(found + "/.", os.R_OK) and found else []
            name = next((each for each in names if folded(each) == folded(part)), part)
            found = os.path.join(found, name)
        return found

    for call in ("stat", "lstat"):
        real = getattr(os, call)
        monkeypatch.setattr(os, call, lambda path, real=real, **more: real(stored(path), **more))
    start = subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda words, cwd, **more: start(words, cwd=stored(cwd), **more)
    )
    monkeypatch.setattr(paths, "_IGNORES_COMPOSITION", True)


@posix
@pytest.mark.parametrize("checked_out", [True, False])
def test_a_path_is_matched_as_macos_does(repo, monkeypatch, checked_out):
    repo.git("config", "core.precomposeUnicode", "false")
    tracked = ["Docs/README.md", COMPOSED, f"Docs/{DECOMPOSED}"]
    for name in tracked:
        repo.commit(str(tracked.index(name)), name, f"{tracked.index(name)}" * 9)
    for name in [] if checked_out else tracked:
        (repo.folder / name).unlink()
    given = ["docs/readme.md", DECOMPOSED, f"DOCS/{COMPOSED.upper()}"]
    if program.installed():  # dulwich opens files in ways that are not imitated
        given[0] = "../REPO/docs/readme.md"
    imitate_macos(monkeypatch)
    assert [repo.read(name)[0] for name in given] == [["0"], ["1"], ["2"]]
    with pytest.raises(ValueError, match="no commit of the current branch"):
        repo.read("cafe.txt")


def test_names_stay_apart_where_the_file_system_keeps_them_apart(repo):
    repo.commit("upper", "README.md", "upper")
    if (repo.folder / "readme.md").exists():
        pytest.skip("this file system ignores case")
    with pytest.raises(ValueError, match="no commit of the current branch"):
        repo.read("readme.md")
    (repo.folder / "README.md").unlink()
    with pytest.raises(ValueError, match="no commit of the current branch"):
        repo.read("readme.md")
    repo.commit("lower", "readme.md", "quite another text")
    repo.commit("back", "README.md", "upper again")
    assert [repo.read(name)[0] for name in ("README.md", "readme.md")] == [
        ["upper", "back"],
        ["lower"],
    ]
