"""File › Export, for a tree of versions."""

import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMessageBox

import explorer
from explorer.core import Create, Forest, History, Replace


@pytest.fixture
def tree(ui, tmp_path):
    history = History(Forest("avl"))
    top = history.apply(history.root, Create("g", "AC-GT"))
    inner = history.apply(top, Replace("g", 0, 1, "T"))
    history.apply(inner, Replace("g", 4, 5, "A"), label="a")
    history.apply(top, (), label="b c")
    explorer.save(history, tmp_path / "w.feavl")
    ui.window.documents.open_files([tmp_path / "w.feavl"])
    ui.settle()
    return ui


def export(ui, key, path, answer=None):
    ui.window.commands[key].trigger()
    if answer:
        box = next(box for box in ui.window.findChildren(QMessageBox) if box.isVisible())
        next(button for button in box.buttons() if answer in button.text()).click()
    dialog = next(d for d in ui.window.findChildren(QFileDialog) if d.isVisible())
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    ui.settle()
    return path.read_bytes()


def test_a_tip_exports_its_whole_tree_and_an_ancestor_asks(tree, tmp_path):
    assert export(tree, "export tips", tmp_path / "a.fasta") == b">a\nTC-GA\n>b_c\nAC-GT\n"
    assert "as 'b_c'" in tree.window.documents.banner.text.text()
    assert (
        export(tree, "export tips without gaps", tmp_path / "b.fasta") == b">a\nTCGA\n>b_c\nACGT\n"
    )
    tree.session.show(tree.session.history.versions[2])
    assert export(tree, "export newick", tmp_path / "a.nwk", "Whole") == b"((a:1)v2:1,b_c:0)v1;\n"
    vcf = export(tree, "export vcf", tmp_path / "a.vcf", "From v2")
    assert vcf.endswith(b"FORMAT\ta\ng\t4\t.\tT\tA\t.\t.\t.\tGT\t1\n")


@pytest.mark.parametrize("key", ["export newick", "string as text"])
def test_no_export_replaces_a_workspace(tree, tmp_path, key):
    other, refusals = tmp_path / "other.feavl", []
    other.write_bytes(content := (tmp_path / "w.feavl").read_bytes())
    tree.session.jobs.refused.connect(lambda _, error: refusals.append(str(error)))
    assert export(tree, key, other) == content
    assert refusals == [f"{other} is a workspace; choose another name"]
