"""What each command does. A user's mistake is raised as ValueError, IndexError or OSError."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from explorer.cli import questions
from explorer.cli.display import require_display
from explorer.cli.terminal import results, say, write_lines
from explorer.core import History, Version
from explorer.core.interface import StringPair, check_new_nodes, differences, ledger
from explorer.core.support.progress import report
from explorer.formats import export, loader, simulation, source, text_encodings
from explorer.formats.addresses import find_address, find_name, find_string, find_version
from explorer.formats.workspace import file as workspace
from explorer.scene.words import Numbering, count, credited, visible

_SHOWN = 2000  # characters of each side of a difference

_LOG_LANES = 16  # in a deeper line of the log, a count stands for the outer lanes


@contextmanager
def _input_files(arguments: Namespace) -> Iterator[tuple[list[Path], dict[str, Any]]]:
    """The files and the options to read them with. Standard input is copied to a file."""
    options = {key: getattr(arguments, key) for key in ("engine", "format", "encoding", "region")}
    options["samples"] = loader.sample_names(arguments.samples or "")
    paths = [*arguments.files, arguments.reference, arguments.sequences]
    piped = [k for k, path in enumerate(paths) if path is source.STANDARD_INPUT]
    if len(piped) > 1:
        raise ValueError("standard input can be read only once; give '-' for one file")
    if piped and arguments.format == "git":
        raise ValueError("standard input has no git history; name a file that git tracks")
    with ExitStack() as stack:
        for k in piped:
            paths[k] = stack.enter_context(source.standard_input())
            # The window would save into the temporary copy.
            if arguments.command == "window" and workspace.is_workspace(source.head(paths[k], "")):
                raise ValueError("the window edits a workspace in place; give its file, not '-'")
        yield paths[:-2], {**options, "reference": paths[-2], "sequences": paths[-1]}


def _history(arguments: Namespace) -> History:
    with _input_files(arguments) as (files, options):
        loaded = loader.read(files, **options)
    for remark in loaded.remarks:
        say(remark)
    return loaded.history


def _refuse_overwriting(output: Path) -> None:
    """A workspace may be replaced, but a mistyped name must not destroy any other file."""
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            if not workspace.is_workspace(file.read(4096)):
                raise ValueError(f"{output} exists and is not a workspace; choose another name")


def _save(history: History, output: Path) -> None:
    """A workspace that is replaced may hold edits made since it was imported, so it is kept."""
    if backup := export.keep_copy(output):
        say(f"kept the earlier {output} as {backup}")
    if upgraded := workspace.save(history, output):
        say(f"{output} was {upgraded}")
    if sys.stderr.isatty():
        say(f"wrote {count(len(history.versions), 'version')} to {output}")


def run_window(arguments: Namespace) -> int:
    for path in arguments.files:
        if path is not source.STANDARD_INPUT and not path.exists():
            raise ValueError(f"{path}: no such file or command; see 'feavl --help'")
    if arguments.encoding is not None:
        text_encodings.check_encoding(arguments.encoding)
    require_display()
    from explorer.ui.app import run
    from explorer.ui.files.recent_files import OpenRequest

    with _input_files(arguments) as (files, options):
        return run(OpenRequest(tuple(files), **options), arguments.screenshot)


def run_import(arguments: Namespace) -> None:
    _refuse_overwriting(arguments.output)
    _save(_history(arguments), arguments.output)


def run_simulate(arguments: Namespace) -> None:
    _refuse_overwriting(arguments.output)
    simulation.check(arguments.versions, arguments.rates)
    history = _history(arguments)
    start = find_version(history, arguments.version, say)
    name = find_name(start, arguments.name)
    simulation.grow(start, name, arguments.versions, arguments.seed, arguments.rates)
    _save(history, arguments.output)


def run_log(arguments: Namespace) -> None:
    history = _history(arguments)
    if arguments.json:
        write_lines(questions.json_array(_log_entries(history)))
    else:
        write_lines(_tree_log(history, arguments.discarded))


def _tree_log(history: History, discarded: bool) -> Iterator[str]:
    from explorer.scene.versions.outline import Outline  # imports NumPy, which is slow

    outline = Outline(history, () if discarded else None)
    columns, numbering = ledger(history), Numbering()
    for number in outline.preorder:
        lane = outline.lane[number]
        hidden = max(0, (lane - _LOG_LANES // 2 - 1) // (_LOG_LANES // 2)) * (_LOG_LANES // 2)
        graph = (f"+{hidden} " if hidden else "") + "| " * (lane - hidden)
        graph = graph[:-1] + "-" if outline.branches(number) else graph
        links = ", ".join(f"v{other}" for other in columns.links.get(number, ()))
        parts = (
            f"{graph}* v{number}",
            columns.label.get(number, "") and f"[{columns.label[number]}]",
            "(discarded)" if number in columns.discarded else "",
            numbering.describe(columns.edit[number]),
            links and f"(with {links})",
            credited(columns.credit.get(number)),
            columns.note.get(number, "") and f"# {columns.note[number]}",
        )
        yield visible("  ".join(filter(None, parts)))


def _log_entries(history: History) -> Iterator[dict[str, object]]:
    columns, numbering = ledger(history), Numbering()
    for number in range(len(history.versions)):
        yield {
            "id": number,
            "parent": columns.parent[number] if number else None,
            "links": columns.links.get(number, ()),
            "label": columns.label.get(number, ""),
            "note": columns.note.get(number, ""),
            "edit": numbering.describe(columns.edit[number]),
            "length": columns.length[number],
            "new_nodes": columns.new_nodes[number],
            **(credit.signature() if (credit := columns.credit.get(number)) else {}),
            **({"tags": credit.tags} if credit and credit.tags else {}),
            **({"discarded": True} if number in columns.discarded else {}),
        }


def run_cat(arguments: Namespace) -> None:
    version = find_version(_history(arguments), arguments.version, say)
    name = find_name(version, arguments.name)
    header = export.fasta_header(version, name) if arguments.fasta else None
    with results():
        string = version.strings[name]
        export.write(string, sys.stdout.buffer, fasta_name=header, gaps=not arguments.no_gaps)


def run_export(arguments: Namespace) -> None:
    from explorer.cli.export import export

    export(arguments, lambda: _history(arguments))


def run_blame(arguments: Namespace) -> None:
    version = find_version(_history(arguments), arguments.version, say)
    write_lines(questions.blame(version, find_name(version, arguments.name), arguments.json))


def run_grep(arguments: Namespace) -> None:
    search = questions.search(_history(arguments), arguments.text, arguments.ignore_gaps)
    write_lines(
        (questions.changes if arguments.changes else questions.grep)(search, arguments.json)
    )
    if remark := questions.remark_on_gaps(search, arguments.ignore_gaps):
        say(remark)


def run_lce(arguments: Namespace) -> None:
    history = _history(arguments)
    a, b = (find_address(history, text, remark=say) for text in (arguments.a, arguments.b))
    s, t = (history.versions[end.version].strings[end.name] for end in (a, b))
    write_lines([str(s.lce(a.offset, t, b.offset, arguments.exact))])


def run_diff(arguments: Namespace) -> None:
    history = _history(arguments)
    (a, a_name), (b, b_name) = (
        find_string(history, text, say) for text in (arguments.a, arguments.b)
    )
    if a_name or b_name or len(a.strings) == 1 == len(b.strings):
        a_name, b_name = (
            find_name(v, name or (other if other in v.strings else ""))
            for v, name, other in ((a, a_name, b_name), (b, b_name, a_name))
        )
        pairs = [(a_name, b_name)]
    else:
        pairs = [(name, name) for name in dict.fromkeys([*a.strings, *b.strings])]
    for names in pairs:
        if arguments.lines:
            _write_patch((a, b), names)
        else:
            write_lines(_differences((a, b), names))


def _write_patch(versions: tuple[Version, Version], names: tuple[str, str]) -> None:
    from explorer.cli.unified_diff import unified

    held = [v.strings[name] for v, name in zip(versions, names, strict=True) if name in v.strings]
    if len(held) == 1 and not held[0]:
        say(f"left out “{names[0]}”: a unified diff cannot add or remove an empty string")
    if sys.stdout.isatty():
        write_lines(line.expandtabs() for line in unified(versions, names))
    else:
        for line in unified(versions, names):
            sys.stdout.buffer.write(line.encode("utf-8", "surrogatepass") + b"\n")


def _differences(versions: tuple[Version, Version], names: tuple[str, str]) -> Iterator[str]:
    """Ranges are half-open. Texts are JSON strings, cut short where they are long."""
    nothing = versions[0].history.forest.make_string("")
    s, t = (
        version.strings.get(name, nothing) for version, name in zip(versions, names, strict=True)
    )
    for number, difference in enumerate(differences(StringPair(s, t))):
        if not number:
            yield from (
                f"{sign * 3} {v.id}:{visible(name)}"
                for sign, v, name in zip("-+", versions, names, strict=True)
            )
        a_start, a_stop, b_start, b_stop, coarse = difference
        header = f"@@ -{a_start}..{a_stop} +{b_start}..{b_stop} @@"
        yield f"{header} may hold common text" if coarse else header
        for sign, string, start, stop in (("-", s, a_start, a_stop), ("+", t, b_start, b_stop)):
            if start < stop:
                text = json.dumps(
                    "".join(string.chunks(start, min(stop, start + _SHOWN))), ensure_ascii=False
                )
                more = stop - start - _SHOWN
                yield f"{sign}{text} and {more} more" if more > 0 else sign + text


def run_render(arguments: Namespace) -> None:
    from explorer.cli.render import render

    render(arguments, lambda: _history(arguments))


def run_bench(arguments: Namespace) -> None:
    from explorer.cli.bench import bench

    bench(arguments.experiments, arguments.full, arguments.csv, arguments.png)


def run_debug(arguments: Namespace) -> int:
    from explorer.cli.debug import debug

    return debug(arguments)


def run_check(arguments: Namespace) -> None:
    """Every node was made by one version, so checking each version's own nodes checks all."""
    history, total = _history(arguments), 0
    for version in history.versions:
        report("Checking versions", version.id, len(history.versions))
        try:
            total += check_new_nodes(version)
        except AssertionError as error:
            raise ValueError(f"{arguments.files[0]}: in version {version.id}, {error}") from None
    write_lines([f"ok: {count(len(history.versions), 'version')}, {count(total, 'node')}"])
