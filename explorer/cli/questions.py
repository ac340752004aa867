"""What `blame` and `grep` print."""

import json
import re
from collections.abc import Iterable, Iterator

from explorer.core import History, Version
from explorer.core.interface import GAP, HistorySearch, Origins, ledger
from explorer.scene.findings.occurrences import change_word
from explorer.scene.words import called, count, credited, excerpt, is_sequence_head, visible

_LETTERS_AND_GAPS = re.compile(r"[A-Za-z*?.-]+")


def blame(version: Version, name: str, as_json: bool) -> Iterator[str]:
    history, string = version.history, version.strings[name]
    stretches = Origins(history).of(version, name).stretches()
    if as_json:
        return json_array({"start": a, "stop": b, "version": writer} for a, b, writer in stretches)
    credit = ledger(history).credit
    return (
        _line(
            f"{start}..{stop}",
            called(history.versions[writer]),
            credited(credit.get(writer)),
            f"“{excerpt(string, start, stop, 60)}”",
        )
        for start, stop, writer in stretches
    )


def search(history: History, text: str, ignore_gaps: bool) -> HistorySearch:
    """Who asks to ignore gaps has sequences, so even one too short to recognise counts."""
    if ignore_gaps:
        return HistorySearch(history, text, _could_be_sequence, skip_gaps=True)
    return HistorySearch(history, text, is_sequence_head)


def _could_be_sequence(head: str) -> bool:
    return bool(_LETTERS_AND_GAPS.fullmatch(head))


def remark_on_gaps(done: HistorySearch, ignore_gaps: bool) -> str:
    """Where the other choice would have been the right one."""
    if ignore_gaps:
        return (
            "" if done.met_sequence else "no string is a sequence, so the text was matched exactly"
        )
    if GAP in done.text or not done.met_sequence:
        return ""
    across = HistorySearch(done.history, done.text, is_sequence_head, skip_gaps=True)
    more = sum(a > b for a, b in zip(across.totals(), done.totals(), strict=True))
    if not more:
        return ""
    return f"the text lies across a gap in {count(more, 'version')}; --ignore-gaps counts that too"


def changes(done: HistorySearch, as_json: bool) -> Iterator[str]:
    columns = ledger(done.history)
    if as_json:
        return json_array(change._asdict() for change in done.changes())
    return (
        _line(
            f"{change.version}:{visible(change.name)}",
            f"{change_word(change)} {change.before} -> {change.after}",
            credited(columns.credit.get(change.version)),
            (label := columns.label.get(change.version, "")) and f"[{visible(label)}]",
        )
        for change in done.changes()
    )


def grep(done: HistorySearch, as_json: bool) -> Iterator[str]:
    found, labels = done.hits(), ledger(done.history).label
    if as_json:
        keys = "version", "name", "count", "first"
        return json_array(dict(zip(keys, hit, strict=True)) for hit in found)
    return (
        _line(
            f"{number}:{visible(name)}:{first}",
            count(times, "time"),
            labels.get(number, "") and f"[{visible(labels[number])}]",
        )
        for number, name, times, first in found
    )


def _line(*parts: str) -> str:
    return "  ".join(filter(None, parts))


def json_array(entries: Iterable[object]) -> Iterator[str]:
    """An entry to a line. Nothing is written before the first is known, or the work refused."""
    line, comma = "[", ""
    for entry in entries:
        yield line + comma
        line, comma = json.dumps(entry), ","
    yield line
    yield "]"
