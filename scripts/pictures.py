"""Makes the screenshots and the animation of the README and the docs: make pictures

With names, such as `editing`, it makes only those.
"""

import os
import sys
import tempfile
from collections import deque
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QWidget

import explorer
from explorer import cli
from explorer.core import Create, Forest, History, Version
from explorer.core.interface import Credit, set_credit
from explorer.formats.addresses import Address
from explorer.formats.readers.plan import as_edit
from explorer.formats.readers.text_edits import edits_between
from explorer.formats.simulation import evolve
from explorer.lab import examples
from explorer.lab.debugging import source_file
from explorer.lab.debugging.examination import examine_file
from explorer.scene.versions.outline import Outline
from explorer.ui.app import prepare
from explorer.ui.debugging.window import DebugWindow
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window
from explorer.ui.toolkit.theme import Theme

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
SIZE = 1366, 732
FIRST_DRAFT = """\
# Notes on balanced trees

A search tree keeps its keys in order.
A lookup follows one path from the root.

## Balance

The two subtrees of a node differ in hight by one at most.
An insertion may break that, on its own path only.

## Rotations

One rotation mends the outer cases.
"""
# The parent, the author, the message, and a text with what takes its place.
COMMITS = (
    (1, "Writer", "Add the inner cases", "outer cases.\n", "outer cases.\nThe inner need two.\n"),
    (2, "Proofreader", "Spell height", "hight", "height"),
    (2, "Reviewer", "State the cost", "the root.\n", "the root.\nThat takes O(log n) steps.\n"),
    (3, "Writer", "Merge the cost", "the root.\n", "the root.\nThat takes O(log n) steps.\n"),
    (5, "Writer", "Begin on persistence", "two.\n", "two.\n\n## Old versions\n\nCopy the path.\n"),
    (6, "Reviewer", "Say what is shared", "the path.", "the path, and share all the rest."),
    (
        7,
        "Proofreader",
        "Name the kind of tree\n\nThe rule is that of AVL trees alone, so say so.",
        "The two subtrees",
        "In an AVL tree, the two subtrees",
    ),
)


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def shoot(widget: QWidget, name: str) -> None:
    wait(900)  # for pauses, jobs and animations
    widget.grab().save(str(IMAGES / f"{name}.png"))


def run(window: Window, *commands: str) -> None:
    for key in commands:
        window.commands[key].trigger()
        window.jobs.finish()
        wait(150)


def show(window: Window, version: Version) -> None:
    window.session.open(Outline(version.history), version.id)
    wait(150)


def drafts() -> Version:
    """A made-up history of a few commits."""
    history = History(Forest("avl", seed=1))
    history.apply(history.root, Create("notes.md", FIRST_DRAFT), note="Start the notes")
    set_credit(history.versions[1], Credit("Writer", "2025-03-01T10:00:00+00:00", ""))
    for day, (number, author, message, old, new) in enumerate(COMMITS, 2):
        parent, (subject, _, body) = history.versions[number], message.partition("\n\n")
        text = str(parent.strings["notes.md"])
        edit = as_edit(edits_between("notes.md", text, text.replace(old, new)))
        merged = [history.versions[-1]] if subject.startswith("Merge") else []
        version = history.apply(parent, edit, note=subject, links=merged)
        set_credit(version, Credit(author, f"2025-03-{day:02}T10:00:00+00:00", "", body))
    return history.versions[-1]


def editing(window: Window) -> None:
    window.structure.view.setFocus()
    window.session.select(1, 4)


def versions(window: Window) -> None:
    history = History(Forest("avl", seed=1))
    start = history.apply(history.root, Create("s", "ACGTTGCAAGCTTACGGATCCATG" * 8))
    show(window, deque(evolve(start, "s", 300, seed=1), 1)[0])
    run(window, "page overview", "colour new nodes")


def structure(window: Window) -> None:
    run(window, "mode BESIDE")


def grammar(window: Window) -> None:
    show(window, examples.fibonacci(Forest("grammar", seed=1), 8))
    run(window, "dag")


def steps(window: Window) -> None:
    run(window, "first step", "next rotation")


def queries(window: Window) -> None:
    window.query.set("A", Address(1, "s", 0))
    window.query.set("B", Address(1, "s", 7))
    run(window, "explain", "last step")


def history(window: Window) -> None:
    show(window, drafts())
    run(window, "versions as list", "page reading")


def genomes(window: Window) -> None:
    show(window, examples.haplotypes(Forest("avl", seed=1)))
    window.session.select(10, 10)


def teaching(window: Window) -> QWidget:
    run(window, "lesson file 3-rotations.toml")
    room = window.teaching.windows["lesson"]
    assert isinstance(room, Window)
    room.resize(*SIZE)
    run(room, "lesson show", "lesson next", "lesson show")
    return room


SCENES: dict[str, Callable[[Window], QWidget | None]] = {
    "window": lambda window: None,
    **{
        scene.__name__: scene
        for scene in (
            *(editing, versions, structure, grammar, steps),
            *(queries, history, genomes, teaching),
        )
    },
}


def in_a_window(name: str, scratch: Path) -> None:
    settings = QSettings(str(scratch / f"{name}.ini"), QSettings.Format.IniFormat)
    window = Window(examples.branching(Forest("avl", seed=1)), settings, LessonWindow)
    window.documents.autosave.active = False
    window.resize(*SIZE)
    window.show()
    window.activateWindow()
    wait(300)
    shoot(SCENES[name](window) or window, name)
    window.shut_down()
    window.hide()


def in_the_debugger(name: str, scratch: Path) -> None:
    mended = b"""        if height(left.right) > height(left.left):
            node = make(rotate_left(left, make), node, right)
        return rotate_right(node, make)"""
    if name == "debugger":
        file, source = scratch / "mine.py", source_file.template("three_mistakes")
        file.write_bytes(source.replace(b"        return rotate_right(node, make)", mended))
    else:
        file = scratch / "old_version.py"
        file.write_bytes(source_file.template("old_version"))
    theme = Theme(APP)
    theme.apply()
    window = DebugWindow(theme, scratch)
    window.file.adopt(examine_file(file, "avl"))
    window.show()
    shoot(window, name)
    window.close()


def rendered(name: str, scratch: Path) -> None:
    workspace = scratch / f"{name}.feavl"
    explorer.save(examples.branching(Forest("avl", seed=1)).history, workspace)
    flags, suffix = (["--slide", "--step", "10"], "png") if name == "slide" else ([], "gif")
    if cli.main(["render", str(workspace), "3", *flags, "-o", str(IMAGES / f"{name}.{suffix}")]):
        sys.exit(f"{name} could not be drawn")


MAKERS = {
    **dict.fromkeys(SCENES, in_a_window),
    **dict.fromkeys(("debugger", "own-tree"), in_the_debugger),
    **dict.fromkeys(("rotation", "slide"), rendered),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_STATE_HOME=folder)  # not the user's look
        APP = prepare()
        for wanted in sys.argv[1:] or MAKERS:
            MAKERS[wanted](wanted, Path(folder))
