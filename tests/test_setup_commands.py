"""The commands of a checkout, and the start of a built folder's program. Nothing is installed."""

import ctypes
import importlib
import os
import runpy
import sys
from types import SimpleNamespace

import pytest
from places import ROOT

from explorer.lab import child_process

ENTRY = ROOT / "scripts/folder/entry.py"


@pytest.fixture
def project(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    monkeypatch.setattr(os, "environ", {**os.environ})
    yield importlib.import_module("project")
    del sys.modules["project"], sys.modules["bootstrap"]


@pytest.fixture
def calls(project, monkeypatch):
    """What a command runs, with a compiled core. A call fails if it has a word of `failing`."""
    seen = SimpleNamespace(commands=[], failing=set(), compiled=True)

    def call(*command, **environment):
        seen.commands.append((command, environment))
        return 1 if seen.failing & {*command} else 0

    monkeypatch.setattr(project, "call", call)
    monkeypatch.setattr(project.bootstrap, "set_up", lambda purpose: None)
    monkeypatch.setattr(project.bootstrap, "core_is_built", lambda: seen.compiled)
    return seen


@pytest.mark.parametrize("words", [[], ["rnu"], ["lint", "extra"]])
def test_a_wrong_command_lists_the_right_ones(project, calls, capsys, words):
    assert project.main(words) == 2
    assert "check-folder" in capsys.readouterr().err
    assert calls.commands == []


def test_the_core_is_tested_again_only_if_it_was_compiled(project, calls):
    assert project.main(["test"]) == 0
    calls.compiled = False
    assert project.main(["test"]) == 0
    runs = [environment for command, environment in calls.commands if "pytest" in command]
    assert runs == [{}, {"FEAVL_PURE": "1"}, {}]


@pytest.mark.parametrize(
    ("command", "word"), [("test", "pytest"), ("test", "tests/core"), ("lint", "format")]
)
def test_any_failure_fails_the_command(project, calls, command, word):
    calls.failing = {word}
    assert project.main([command]) == 1


def test_no_folder_is_built_with_an_interpreted_core(project, calls):
    calls.compiled = False
    with pytest.raises(SystemExit, match="C compiler"):
        project.main(["folder"])


def test_without_a_compiler_only_the_first_run_tries_to_compile(project, monkeypatch, tmp_path):
    commands, bootstrap = [], project.bootstrap
    monkeypatch.setattr(bootstrap, "NOT_COMPILED", tmp_path / "record")
    monkeypatch.setattr(bootstrap, "succeeds", lambda *command: commands.append(command))
    attempts = []
    for retry in (False, False, True):
        bootstrap.build_core(retry)
        attempts.append(sum("build_ext" in command for command in commands))
    assert attempts == [1, 1, 2]


def test_a_built_program_starts_itself_as_a_worker(monkeypatch, tmp_path):
    (tmp_path / "echo.py").write_text("def main(task):\n    print(task['word'])\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    arguments = child_process._command("echo")[1:]
    monkeypatch.setattr(child_process, "_command", lambda _: [sys.executable, ENTRY, *arguments])
    with (
        (tmp_path / "output").open("wb") as output,
        child_process.start("echo", {"word": "hello"}, output) as process,
    ):
        assert process.wait() == 0
    assert (tmp_path / "output").read_text().split() == ["hello"]


@pytest.mark.parametrize(("word", "status"), [("absent.txt", 1), ("--absent", 2)])
def test_without_a_console_an_error_is_shown_in_a_box(monkeypatch, word, status):
    texts = []
    user32 = SimpleNamespace(MessageBoxW=lambda owner, text, title, look: texts.append(text))
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        for name, value in {"argv": ["feavl", word], "stdout": None, "stderr": None}.items():
            patch.setattr(sys, name, value)
        assert runpy.run_path(str(ENTRY))["run_without_console"]() == status
    (text,) = texts
    assert word in text
