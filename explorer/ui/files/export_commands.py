"""File › Export: one string, its grammar, or a tree of versions, in a file for other programs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from explorer.core import Version
from explorer.core.interface import ledger, snapshot_for_later
from explorer.formats import grammar_export
from explorer.formats.export import export_file, fasta_header
from explorer.formats.genomes import files
from explorer.formats.workspace.file import is_workspace
from explorer.ui.files.save_commands import Saver
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.dialogs import ask, choose_target
from explorer.ui.toolkit.places import MenuGroup

_Writer = Callable[[Path], list[str] | None]  # it returns its remarks


def _export_text(version: Version, name: str, path: Path) -> None:
    export_file(version.strings[name], path)


def _export_fasta(version: Version, name: str, path: Path) -> None:
    export_file(version.strings[name], path, fasta_name=fasta_header(version, name))


_STRING_FORMATS = {
    "Text": (".txt", _export_text),
    "FASTA": (".fasta", _export_fasta),
    "Rules": (grammar_export.RULES, grammar_export.export_rules),
    "RePair": (grammar_export.REPAIR, grammar_export.export_repair),
}


class Exports:
    """Asks what to write and where, and writes it on a thread."""

    def __init__(self, saver: Saver) -> None:
        self.saver, self.session, self.window = saver, saver.session, saver.window
        self._folder: Path | None = None

    def commands(self) -> list[Command]:
        def string(kind: str, title: str) -> Command:
            key, run = f"string as {kind.lower()}", partial(self._string, kind)
            return Command(key, title, MenuGroup.EXPORT_STRING, run, enabled=enabled)

        def clade(key: str, title: str, kind: str, gaps: bool = True) -> Command:
            run = partial(self._choose_clade, kind, gaps)
            return Command(f"export {key}", title, MenuGroup.EXPORT_TREE, run, enabled=enabled)

        enabled = self.session.has_string
        return [
            string("Text", "Export the string as text…"),
            string("FASTA", "Export the string as FASTA…"),
            string("Rules", "Export the string's grammar as rules…"),
            string("RePair", "Export the string's grammar for RePair…"),
            clade("newick", "Export the version tree as Newick…", files.NEWICK),
            clade("tips", "Export the tips and samples as FASTA…", files.FASTA),
            clade(
                "tips without gaps",
                "Export the tips and samples as FASTA without gaps…",
                files.FASTA,
                False,
            ),
            clade("vcf", "Export the tips and samples as VCF…", files.VCF),
        ]

    def _string(self, kind: str) -> None:
        suffix, export = _STRING_FORMATS[kind]
        version, name = self.session.version, self.session.name
        if name is None:
            return
        self.session.selected.emit()  # ends a run of typing, which would change the version
        proposal = self._proposal(f"{name[:60]}-v{version.id}", suffix)
        write = partial(self._write, partial(export, version, name))
        choose_target(self.window, "Export the string", proposal, kind, write)

    def _choose_clade(self, kind: str, gaps: bool) -> None:
        """The whole tree that the selected version is in, unless it heads a part of its own."""
        self.session.selected.emit()
        selected = self.session.version
        top = _top_of(selected)
        whole, part = (partial(self._clade, version, kind, gaps) for version in (top, selected))
        if top is selected or all(child.discarded for child in selected.children):
            whole()
            return
        text = f"Export the whole tree, from v{top.id} down, or only the part from v{selected.id}?"
        if kind == files.VCF:
            text += " The version at the top is the reference."
        answers = {"&Whole tree": whole, f"&From v{selected.id}": part, "Cancel": None}
        ask(self.window, "Export", text, answers)

    def _clade(self, top: Version, kind: str, gaps: bool) -> None:
        snapshot = snapshot_for_later(top.history)

        def export(path: Path) -> list[str]:
            with snapshot() as frozen:
                return files.export_clade(frozen.versions[top.id], None, path, kind, gaps=gaps)

        proposal = self._proposal(f"{self.saver.stem()}-from-v{top.id}", kind)
        title = f"Export the {'tree' if kind == files.NEWICK else 'tips'} from v{top.id} down"
        choose_target(
            self.window, title, proposal, files.TITLES[kind], partial(self._write, export)
        )

    def _proposal(self, stem: str, suffix: str) -> Path:
        """In the folder of the last export, if there has been one."""
        proposal = self.saver.proposal(stem, suffix)
        return self._folder / proposal.name if self._folder else proposal

    def _write(self, export: _Writer, path: Path) -> None:
        self._folder = path.parent
        session = self.session

        def work() -> list[str] | None:
            if path.is_file():
                with path.open("rb") as file:
                    if is_workspace(file.read(100)):
                        raise ValueError(f"{path} is a workspace; choose another name")
            return export(path)

        def written(remarks: list[str] | None) -> None:
            session.noticed.emit(f"Exported to {path}")
            if remarks:  # in the banner, which stays until it is read
                self.saver.autosave.warned.emit(" ".join([f"Exported {path.name}.", *remarks]))

        try:
            self.saver.refuse_the_open_file(path)
        except ValueError as error:
            session.jobs.refused.emit("Exporting", error)
        else:
            session.jobs.start("Exporting", f"export {path}", work, written)


def _top_of(version: Version) -> Version:
    """The oldest of a version and its ancestors that holds a string."""
    parents, line = ledger(version.history).parent, [version.id]
    while line[-1]:
        line.append(parents[line[-1]])
    versions = version.history.versions
    return next((versions[k] for k in reversed(line) if versions[k].strings), version)
