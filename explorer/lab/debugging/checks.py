"""Having each check of a user's balancing code run, so that one which hangs costs no other."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from explorer.lab.debugging import channel
from explorer.lab.debugging.channel import Message
from explorer.lab.debugging.reconstruction import reconstruct
from explorer.lab.debugging.report import BALANCING_CHECKS, Report
from explorer.lab.debugging.watchdog import TIMEOUTS, TooSlow, run_worker

_WORKER = "explorer.lab.debugging.check_worker"


def failing_cases(report: Report) -> dict[str, int | None]:
    """For each check of the file's functions, the number of its first failing case, if any."""
    names = [
        name
        for name in BALANCING_CHECKS
        if ("join" if name.startswith("join") else "rebalance") in report.functions
    ]
    return {name: sent[-1]["case"] for name, sent in _runs(report, names, {})}


def add_failures(report: Report, cases: Mapping[str, int | None]) -> None:
    """Record those cases. Checks that fail in one way at one line share the first's report."""
    failed = {name: number for name, number in cases.items() if number is not None}
    for name, sent in _runs(report, list(failed), failed):
        kinds = [message["kind"] for message in sent]
        if "end" in kinds:  # it does not matter how the trials after that ended
            sent.pop()
        has_failed = any(m["kind"] in ("raised", "stuck", "costly", "cut") for m in sent)
        has_failed |= any(m["kind"] == "returned" and m["fault"] for m in sent)
        if "called" in kinds and has_failed:
            found = reconstruct(Report(report.path, report.source, report.engine), sent)
            known = (each for each in (report, *report.others) if each.chapters)
            alike = (each for each in known if _origin(each) == _origin(found))
            if (same := next(alike, None)) is None:
                report.others.append(same := found)
            same.fails.append(name)


def _origin(report: Report) -> tuple[object, ...]:
    """Several mistakes may show at one `return`, so there the way to it counts as well."""
    call = next(chapter for chapter in report.chapters if report.fault_step < chapter.stop)
    lines = [step.line for step in report.moments[call.start : report.fault_step]]
    is_at_the_exit = report.fault == "balance" and lines[-1:] == [report.line]
    place = report.line or report.moments[report.fault_step].sentence
    return report.fault, place, set(lines) if is_at_the_exit else None


def _runs(
    report: Report, names: Sequence[str], cases: Mapping[str, int]
) -> Iterator[tuple[str, list[Message]]]:
    """Each check's messages, of which the last is "checked" or "cut". It can be cancelled."""
    due = list(names)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        (folder / "source").write_text(report.source, "utf-8", "surrogatepass", newline="")
        task = {"folder": temporary, "file": str(report.path.absolute()), "engine": report.engine}
        while due:
            hung = TIMEOUTS["all"]
            with suppress(TooSlow):
                hung = run_worker(_WORKER, folder, {**task, "checks": due, "cases": cases})
            sent: list[Message] = []
            for message in channel.messages(folder):
                sent.append(message)
                if message["kind"] == "checked":
                    yield due.pop(0), sent
                    sent = []
            if due:  # the next one hung, or ended the process
                case, line = channel.last_note(folder), channel.progress(folder)[channel.LINE]
                cut = {"kind": "cut", "hung": hung, "line": line, "case": int(case or 0)}
                yield due.pop(0), [*sent, cut]
