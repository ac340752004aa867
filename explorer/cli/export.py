"""`feavl export`: a string's grammar, or a tree of versions, in the format of OUT's ending."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from explorer.cli.terminal import say
from explorer.core import History, Version
from explorer.core.interface import hidden_by, ledger
from explorer.formats import grammar_export
from explorer.formats.addresses import find_name, find_version
from explorer.formats.export import keep_copy
from explorer.formats.genomes import files
from explorer.formats.genomes.clade import first_with_a_string


def export(arguments: Namespace, read: Callable[[], History]) -> None:
    output: Path = arguments.output
    kind = files.KINDS.get(output.suffix.lower())
    if not kind and output.suffix not in grammar_export.WRITERS:
        endings = f"{', '.join(files.TITLES)}, {' or '.join(grammar_export.WRITERS)}"
        raise ValueError(f"{output}: the name tells the format; end it in {endings}")
    if arguments.no_gaps and kind != files.FASTA:
        raise ValueError(f"--no-gaps is for FASTA; end the name in {files.FASTA}, or leave it out")
    _refuse_overwriting(output, kind, arguments)
    history = read()
    if kind:
        _export_clade(history, kind, arguments)
    else:
        version = find_version(history, arguments.version or "last", say)
        grammar_export.WRITERS[output.suffix](version, find_name(version, arguments.name), output)


def _refuse_overwriting(output: Path, kind: str | None, arguments: Namespace) -> None:
    if not output.is_file():
        return
    if not kind and not grammar_export.may_replace(output):
        raise ValueError(f"{output} exists and is not an exported grammar; choose another name")
    sources = [*arguments.files, arguments.reference, arguments.sequences]
    if any(path and path.exists() and output.samefile(path) for path in sources):
        raise ValueError(f"{output} is the file that is read; choose another name")
    with output.open("rb") as file:
        if kind and (head := file.read(4096)) and not files.is_of_kind(head, kind):
            raise ValueError(
                f"{output} exists and is not {files.TITLES[kind]}; choose another name"
            )


def _export_clade(history: History, kind: str, arguments: Namespace) -> None:
    output, given = arguments.output, arguments.version
    top = find_version(history, given, say) if given else first_with_a_string(history)

    def keep_the_old_file() -> None:  # nothing tells an earlier export from the user's own data
        if backup := keep_copy(output):
            say(f"kept the earlier {output} as {backup}")

    name = find_name(top, arguments.name) if arguments.name else None
    for remark in files.export_clade(
        top, name, output, kind, gaps=not arguments.no_gaps, before_replacing=keep_the_old_file
    ):
        say(remark)
    if not given and (other := _version_beside(top)):
        say(f"Wrote the tree from version {top.id} down; version {other.id} starts another.")


def _version_beside(top: Version) -> Version | None:
    """The first that holds a string, is not discarded, and does not descend from `top`."""
    columns, versions = ledger(top.history), top.history.versions
    covered = hidden_by({top.id, *columns.discarded}, columns.parent, len(versions))
    return next(
        (versions[k] for k, it in enumerate(covered) if not it and versions[k].strings), None
    )
