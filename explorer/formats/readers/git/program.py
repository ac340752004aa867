"""A repository read through the git program, which is kept from running or fetching anything."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from itertools import pairwise
from pathlib import Path
from typing import IO
from uuid import uuid4

from explorer.core.support.progress import report
from explorer.formats.readers.git.repository import (
    NO_COMMITS,
    OUTSIDE,
    BadObject,
    Refusal,
    Repository,
    TreeEntry,
    Untracked,
    check_size,
    tree_entry,
)

_SAFE_OPTIONS = (
    *("--no-pager", "--literal-pathspecs"),
    *("-c", "core.fsmonitor="),
    *("-c", f"core.hooksPath={os.devnull}"),
    *("-c", "protocol.allow=never"),
    *("-c", "diff.renameLimit=0"),
    *("-c", "core.precomposeUnicode=false"),  # paths are given exactly as trees have them
)
_ENVIRONMENT = {
    "GIT_NO_LAZY_FETCH": "1",
    # For a git too old to know the above. No protocol has this name, and no config overrules it.
    "GIT_ALLOW_PROTOCOL": "-",
    "GIT_TERMINAL_PROMPT": "0",
    "GIT_OPTIONAL_LOCKS": "0",
    "LC_ALL": "C",
}
# Only the file's path chooses the repository, even if a hook of another one started us.
_DROPPED = re.compile(
    r"GIT_(DIR|WORK_TREE|COMMON_DIR|OBJECT_DIRECTORY|NAMESPACE|(GRAFT|SHALLOW)_FILE|CONFIG"
    r"|FLUSH|\w+_PATHSPECS|TRACE\w*)"
)
_CHUNK = 1 << 20
_COMMITS_AT_ONCE = 2048
# What diff-tree prints: a pair of trees, then the new mode, object and path of each change.
_COMPARED = re.compile(rb"\w+ (\w+)\n|:\d+ (\d+) \w+ (\w+) \w+\0([^\0]*)\0")


def installed() -> str | None:
    found = shutil.which("git")
    # A relative one lies in the current folder, which may be the repository.
    return found if found and os.path.isabs(found) else None


class NotGit(Exception):
    """What is installed as git is not one, like the stand-in on a Mac without developer tools."""


class ProgramRepository(Repository):
    def __init__(self, git: str, folder: Path) -> None:
        super().__init__()
        self._git, self.top = git, folder
        self._environment = {k: v for k, v in os.environ.items() if not _DROPPED.fullmatch(k)}
        # Without an index, git never takes a blob from the working tree through a filter.
        self._environment |= _ENVIRONMENT | {"GIT_INDEX_FILE": f"no-index-{uuid4()}"}
        self._parents: dict[str, list[str]] = {}
        self._commits: list[str] = []  # newest first
        self._ranks: dict[str, int] = {}  # in that list
        self._compares_trees = True
        self._batch: tuple[subprocess.Popen[bytes], IO[bytes]] | None = None
        self._running = ExitStack()
        try:
            facts = self._run("rev-parse", "--is-inside-work-tree", "--is-shallow-repository")
        except BadObject as error:
            raise self._open_error(str(error)) from None
        checked_out, self.shallow = (word == b"true" for word in facts.split())
        self.top = self._rev_parse_path("--show-toplevel" if checked_out else "--absolute-git-dir")
        self.store = self._rev_parse_path("--git-path", "objects")
        self.promisor = self._promisor()
        self.head = self._run("rev-parse", "--quiet", "--verify", "HEAD", none=1).decode().strip()
        if not self.head:
            raise Untracked(NO_COMMITS)

    def close(self) -> None:
        self._running.close()

    def content(self, name: str) -> bytes:
        self._batch = process, errors = self._batch or self._start(
            self._running, ("cat-file", "--batch"), subprocess.PIPE, subprocess.PIPE
        )
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError):  # it has died, which the lack of an answer shows
            os.write(process.stdin.fileno(), f"{name}\n".encode())
        header = process.stdout.readline().split()
        if len(header) != 3:
            raise BadObject(_cause(errors) or name)
        left, pieces = int(header[2]), []
        check_size(left)
        while left and (piece := process.stdout.read(min(left, _CHUNK))):
            pieces.append(piece)
            if left := left - len(piece):
                report("Reading a large revision", 0, 0)
        if process.stdout.read(1) != b"\n":
            raise BadObject(_cause(errors) or name)
        return b"".join(pieces)

    def parents(self, commit: str) -> Sequence[str]:
        if commit not in self._parents:
            self._list_commits(commit)
        return self._parents[commit]

    def tags(self) -> dict[str, str]:
        wanted = "--format=%(objectname)^{commit} %(refname:strip=2)"
        listed = self._run("for-each-ref", wanted, "refs/tags")
        if not listed:
            return {}
        peeled = self._run("cat-file", "--batch-check=%(objectname) %(rest)", given=listed)
        pairs = re.findall(rb"(?m)^([0-9a-f]+) (.+)$", peeled)  # others end "^{commit} missing"
        return {name.decode("utf-8", "replace"): commit.decode() for commit, name in pairs}

    def _list_commits(self, wanted: str) -> None:
        if not self._commits:
            flags = "--parents", "--format=%T", "--encoding=UTF-8"
            lines = self._run("rev-list", *flags, self.head, "--").decode().splitlines()
            for rank, (line, tree) in enumerate(zip(lines[::2], lines[1::2], strict=True)):
                _, commit, *parents = line.split()
                self._parents[commit], self._roots[commit], self._ranks[commit] = (
                    parents,
                    tree,
                    rank,
                )
                if rank % 4096 == 4095:
                    report("Listing the commits", rank, 0)
            self._commits = list(self._parents)
        if wanted not in self._parents:
            raise BadObject(wanted)

    def _files_near(self, commit: str, path: bytes) -> dict[str, TreeEntry | None]:
        """git compares each commit's tree with the next one's, and tells only where they differ."""
        self._list_commits(self.head)
        if commit not in self._ranks:  # a tag's, on another branch
            return super()._files_near(commit, path)
        start = self._ranks[commit] // _COMMITS_AT_ONCE * _COMMITS_AT_ONCE
        commits = self._commits[start : start + _COMMITS_AT_ONCE]
        if self._compares_trees:
            try:
                first = super()._files_near(commits[0], path)[commits[0]]
                files = self._files_in([self._roots[each] for each in commits], path, first)
                return {each: files[self._roots[each]] for each in commits}
            except BadObject:  # perhaps in a commit that the file's history does not need
                self._compares_trees = False
        return super()._files_near(commit, path)

    def _files_in(
        self, trees: list[str], path: bytes, entry: TreeEntry | None
    ) -> dict[str, TreeEntry | None]:
        """The file in each tree, given its `entry` in the first."""
        trees = list(dict.fromkeys(trees))
        pairs = "".join([f"{old} {new}\n" for old, new in pairwise(trees)]).encode()
        flags = "--stdin", "-r", "-z", "--raw", "--no-renames"
        output = self._run("diff-tree", *flags, "--", os.fsdecode(path), given=pairs)
        files = {(tree := trees[0]): entry}
        for compared, mode, blob, changed in _COMPARED.findall(output):
            if compared:
                tree = compared.decode()
            elif changed == path:
                entry = tree_entry(mode, blob.decode())
                entry = entry if entry.is_file else None
            files[tree] = entry
        if len(files) < len(trees):  # git passes over a pair that it cannot read
            raise BadObject(next(each for each in trees if each not in files))
        return files

    def former_path(self, parent: str, commit: str, path: bytes) -> bytes | None:
        flags = "-r", "-z", "--name-status", "--follow", "--no-ext-diff", "--no-textconv"
        trees = self.root(parent), self.root(commit)
        fields = self._run("diff-tree", *flags, *trees, "--", os.fsdecode(path)).split(b"\0")
        return fields[1] if fields[0][:1] in (b"R", b"C") and fields[2] == path else None

    def _start(
        self,
        stack: ExitStack,
        words: Sequence[str],
        given: IO[bytes] | int,
        output: IO[bytes] | int,
    ) -> tuple[subprocess.Popen[bytes], IO[bytes]]:
        errors = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115 (a pipe could fill)
        process = subprocess.Popen(
            [self._git, *_SAFE_OPTIONS, *words],
            cwd=self.top,
            env=self._environment,
            stdin=given,
            stdout=output,
            stderr=errors,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        return process, errors

    def _run(self, *words: str, none: int = 0, given: bytes = b"") -> bytes:
        """A command's output. `none` is the status with which it says that it found nothing."""
        # Files, since git would wake the reader of a pipe for each line.
        with (
            tempfile.TemporaryFile() as source,
            tempfile.TemporaryFile() as output,
            ExitStack() as stack,
        ):
            source.write(given)
            source.seek(0)
            process, errors = self._start(stack, words, source, output)
            while True:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
                    break
                report("Waiting for git", 0, 0)
            if process.returncode not in (0, none):
                raise BadObject(_cause(errors) or f"git ended with status {process.returncode}")
            output.seek(0)
            return output.read()

    def _rev_parse_path(self, *question: str) -> Path:
        answer = self._run("rev-parse", *question).removesuffix(b"\n")
        return (self.top / os.fsdecode(answer)).resolve()

    def _promisor(self) -> str | None:
        keys = r"^(remote\..*\.promisor|extensions\.partialclone)$"
        for item in self._run("config", "-z", "--get-regexp", keys, none=1).split(b"\0")[:-1]:
            key, _, value = item.decode("utf-8", "replace").partition("\n")
            if key.startswith("extensions."):
                return value
            if value.lower() not in ("false", "no", "off", "0"):
                return key.removeprefix("remote.").removesuffix(".promisor")
        return None

    def _open_error(self, message: str) -> Exception:
        if message.startswith("not a git repository (or any"):
            return Untracked(OUTSIDE)
        if owned := re.search(
            r"(?:dubious ownership in repository at|unsafe repo\w+) \(?('.*')", message
        ):
            return Refusal(
                "its repository belongs to another user, so git will not read it; if you trust "
                f"it, run git config --global --add safe.directory {owned[1]}"
            )
        try:
            self._run("--version")
        except BadObject:
            return NotGit()
        return Refusal(f"git cannot open its repository ({message})")


def _cause(errors: IO[bytes]) -> str:
    """The line of git's messages that gives the cause."""
    errors.seek(0)
    text = errors.read(1 << 16).decode("utf-8", "replace")
    cause = re.search(r"^(?:fatal|error): (.*(?:\n\t.*)?)", text, re.MULTILINE)
    return (cause[1].replace("\n\t", " ") if cause else text.strip())[:1000]
