"""`feavl debug`: the reports on users' trees or balancing code, for a terminal."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from explorer.cli.display import require_display
from explorer.cli.terminal import say, write_lines
from explorer.core.support.progress import listening
from explorer.lab.debugging.batch import examined, files_named
from explorer.lab.debugging.examination import examine_file
from explorer.lab.debugging.mark_sheet import MarkSheet
from explorer.lab.debugging.page_folder import PageFolder
from explorer.lab.debugging.report import Report


def debug(arguments: Namespace) -> int:
    """The status is 1 if any file has a fault."""
    files = files_named(arguments.files)
    if arguments.show:
        if len(files) > 1:
            raise ValueError(f"--show takes one file, and {len(files):,} were named")
        require_display()
    sheet = MarkSheet(arguments.csv, files, arguments.tree) if arguments.csv else None
    pages = PageFolder(arguments.pages, files) if arguments.pages else None
    is_alone = len(files) == 1 and files == arguments.files
    examine = partial(
        examine_file,
        engine=arguments.engine,
        tree=arguments.tree,
        operations=arguments.ops,
        sample=arguments.show,
        required=arguments.require,
        survey=bool(sheet or pages or arguments.json or arguments.show or not is_alone),
        each_failure=bool(pages),
        adapter=is_alone,  # or marking a class again would find more files
    )
    status = 0
    with closing(examined(files, examine)) as reports:
        for file, found in zip(files, reports, strict=True):
            _tell(found, file, arguments.json, is_alone)
            if sheet:
                sheet.add(file, found)
            if pages:
                pages.add(file, found)
            status = 1 if found.fault else status
    if sheet:
        sheet.write()
    if arguments.show and not found.is_refused:
        from explorer.ui import app

        with listening(None):
            app.debug(found)
    return status


def _tell(found: Report, file: str, in_json: bool, is_alone: bool) -> None:
    """A file that is alone gets its whole report, and one of many gets a line."""
    if is_alone and found.is_refused:
        say(found.message)
    elif is_alone and (found.is_unloadable or found.fault == "unrecognised"):
        say(f"{found.path}: {found.message[0].lower()}{found.message[1:-1]}")
    elif not in_json:
        write_lines(in_lines(found) if is_alone else [_in_one_line(found, file)])
    if in_json:
        write_lines([as_json(found, file)])
    sys.stdout.buffer.flush()


def _in_one_line(report: Report, file: str) -> str:
    if report.is_unloadable or report.fault == "unrecognised":
        verdict = report.message.removeprefix(f"{report.path}: ").rstrip(".")
    else:
        verdict = report.heading
    return f"{file}: {verdict}. {report.tally}".rstrip()


def as_json(report: Report, file: str) -> str:
    keys = "fault", "text", "message", "line", "operations", "driven", "checks"
    return json.dumps({"file": file} | {key: getattr(report, key) for key in keys})


def in_lines(report: Report) -> Iterator[str]:
    yield report.message
    if report.line and (place := _place(report, report.file, report.line)):
        yield place
    calls = report.calls if len(report.calls) <= 12 else report.calls[:6] + report.calls[-6:]
    for number, (function, file, line) in enumerate(calls):
        if number == 6 and calls is not report.calls:
            yield f"  … {len(report.calls) - 12:,} more calls"
        yield f"  in {function}, {_place(report, file, line)}"
    for name, shape in report.shapes:
        yield f"  {name:12}{shape}"
    if report.fault and report.cards and report.cards[-1].operations:
        yield f'To run it again: --ops "{report.cards[-1].operations}"'
    yield from report.remarks


def _place(report: Report, file: str, line: int) -> str:
    lines = report.source_of(file).split("\n")
    path = report.path if not file or Path(file) == report.path.absolute() else file
    return (
        f"{path}:{line}: {lines[line - 1].expandtabs().strip()[:200]}" if line <= len(lines) else ""
    )
