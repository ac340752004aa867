"""Having a user's own tree tried in processes of its own, which may hang or die."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from explorer.lab.debugging import channel, source_file
from explorer.lab.debugging.channel import Message
from explorer.lab.debugging.own_trees.adapter import write_adapter
from explorer.lab.debugging.own_trees.narration import place_of
from explorer.lab.debugging.own_trees.operations import contents_after, parse
from explorer.lab.debugging.own_trees.reconstruction import add_cards
from explorer.lab.debugging.own_trees.rows import StoredField
from explorer.lab.debugging.own_trees.states import TreeKind
from explorer.lab.debugging.report import TREE_CHECKS, Report, check_of
from explorer.lab.debugging.watchdog import run_worker

_WORKER = "explorer.lab.debugging.own_trees.worker"
_UNSHRUNK = 14  # a failing history of more operations is shortened
_LISTED = 5  # of the operations that lead to a costly one, which only build a large tree
_SAMPLES = {
    False: "+4 +2 +6 +1 +3 +5 +7 +8 +9",
    True: "+a@0 +b@1 +c@2 +d@3 +x@1",
}  # for a right tree


def examine_tree(
    path: Path,
    operations: str | None = None,
    sample: bool = False,
    *,
    survey: bool = True,
    each_failure: bool = False,
    adapter: bool = True,
) -> Report:
    """Search for a failure, or run the given operations. It reports progress, and can be cancelled.

    With `sample`, a tree that passes gets a few cards to look at. Bad input raises ValueError.
    """
    report = Report(path, source_file.read(path), "", own_tree=True)
    report.was_searched = operations is None
    if operations is not None:
        contents_after(parse(operations))
    messages, hung, note = _run(path, None) if operations is None else _record(path, operations)
    kind = _read_guess(report, messages, hung, adapter)
    if kind is None:
        return report
    by_kind = {message["kind"]: message for message in messages}
    if operations is None and "passed" in by_kind:
        _tell_passed(report, kind, by_kind["passed"])
        if sample:
            add_cards(report, kind, _run(path, _SAMPLES[kind.text])[0])
            report.remarks.append("The first versions are only a sample.")
    elif operations is None:
        failing = by_kind["failing"]["operations"] if "failing" in by_kind else note
        messages, hung, _ = _record(path, failing, shrinking=len(failing.split()) > _UNSHRUNK)
        add_cards(report, kind, _ended(messages, hung))
        if report.fault is None:
            raise ValueError(
                f"{path} failed at {failing[-60:]}, but not when that was run again; "
                "it must not depend on chance, on the clock, or on trees that it made before"
            )
    else:
        add_cards(report, kind, _ended(messages, hung))
        if not report.cards:
            raise ValueError(f"{path} stops while an empty tree is being made")
        report.message = report.message or report.cards[-1].steps.message
    checked = [
        "text",
        "balance",
        *(["field"] if kind.fields else []),
        *(["persistence"] if kind.persistent else []),
    ]
    found = by_kind.get("passed", {})
    if report.fault and report.was_searched and survey:
        report.fails = [check_of(report.fault)]
        found = _survey(report, [*checked, *(["cost"] if kind.persistent else [])])
    elif report.fault in (None, *checked):
        report.checks |= {
            name: name != report.fault for name in checked if report.fault in (None, name)
        }
    report.checks = {name: report.checks[name] for name in TREE_CHECKS if name in report.checks}
    if each_failure:
        _add_failures(report, kind, found)
    if report.fault == "balance":
        report.remarks.append(kind.convention)
    return report


def _survey(report: Report, names: list[str]) -> Message:
    """Fill in those checks. An operation that hangs is left out of the next try.

    The result has the operations that fail each check, and the survey's coverage if it ended.
    """
    failed: dict[str, str] = {}
    left_out: list[str] = []
    while True:
        messages, _, note = _run(report.path, None, "survey", left_out)
        if found := next((each for each in messages if each["kind"] == "surveyed"), {}):
            failed = found["failed"] | failed
            break
        failed.setdefault("text", note)
        last = parse(note.split()[-1])[0].needs if note else "insert"
        if last.startswith("insert") or last in left_out:
            break
        left_out.append(last)
    lost = {*failed, *report.fails, *(["cost"] if found.get("costly") else [])}
    report.checks = {
        name: name not in lost for name in names if found.get("can_insert") or name in lost
    }
    return {**found, "failed": failed}


def _add_failures(report: Report, kind: TreeKind, found: Message) -> None:
    """Record the failure of each further check. Those that fail by the same operations share it."""
    failed = {"cost": found.get("costly_history"), **found.get("failed", {})}
    recorded = {failed.get(name): report for name in report.fails}
    for name, held in report.checks.items():
        if held or name in report.fails or not (operations := failed.get(name)):
            continue
        if operations not in recorded:
            other = Report(report.path, report.source, "", own_tree=True, sources=report.sources)
            other.was_searched = name != "cost"
            shrinking = other.was_searched and len(operations.split()) > _UNSHRUNK
            messages, hung, _ = _record(report.path, operations, shrinking, name)
            add_cards(other, kind, _ended(messages, hung))
            if name == "cost" and other.cards and not other.fault:
                _tell_costly(other, found["costly"])
            if not other.fault:
                continue
            report.others.append(recorded.setdefault(operations, other))
        recorded[operations].fails.append(name)


def _tell_costly(report: Report, words: str) -> None:
    del report.cards[:-_LISTED]
    steps = report.cards[-1].steps
    report.fault, report.text = "cost", steps.text
    report.message = f"It copies more than a path: {words}."
    steps.moments[-1] = replace(steps.moments[-1], sentence=report.message, wrong=True)
    steps.roles[-1] = "fault"


def _record(
    path: Path, operations: str, shrinking: bool = False, check: str = ""
) -> tuple[list[Message], int, str]:
    """If the worker hangs or dies while it tries them out, a second one only records them."""
    messages, hung, note = _run(path, operations, "shrink" if shrinking else "try", check=check)
    kinds = {message["kind"] for message in messages}
    if "guessed" in kinds and "operation" not in kinds:
        return _run(path, note if shrinking and note else operations, check=check)
    return messages, hung, note


def _run(
    path: Path,
    operations: str | None,
    first: str = "",
    left_out: Sequence[str] = (),
    check: str = "",
) -> tuple[list[Message], int, str]:
    """The messages, the seconds after which it was stopped, and what it was last trying."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        task: dict[str, object] = {
            "folder": name,
            "file": str(path.absolute()),
            "operations": operations,
            "first": first,
            "left_out": left_out,
            "check": check,
        }
        hung = run_worker(_WORKER, Path(name), task)
        messages = channel.messages(Path(name))
        line = channel.progress(Path(name))[channel.LINE]
        if not messages or messages[-1]["kind"] != "over":
            messages.append({"kind": "cut", "line": line or None})
        if refused := next((each for each in messages if each["kind"] == "refused"), None):
            raise ValueError(refused["why"])
        return messages, hung, channel.last_note(Path(name))


def _ended(messages: list[Message], hung: int) -> list[Message]:
    """An operation that was cut short gets a result."""
    if messages[-1]["kind"] != "cut" or messages[-2]["kind"] not in ("operation", "step"):
        return messages
    fault, stack = "timeout" if hung else "exception", messages[-2].get("stack", [])
    return [
        *messages,
        {
            "kind": "result",
            "fault": fault,
            "error": "",
            "line": messages[-1]["line"],
            "stack": stack,
        },
    ]


def _read_guess(
    report: Report, messages: list[Message], hung: int, adapter: bool
) -> TreeKind | None:
    """None if there is no tree to try, which the report then says."""
    by_kind = {message["kind"]: message for message in messages}
    loaded = by_kind.get("loaded", {})
    report.sources = loaded.get("sources", {})
    if missing := loaded.get("missing"):
        report.remarks.append(
            f"It was run without {', '.join(dict.fromkeys(missing))}, which could not be imported."
        )
    if failure := by_kind.get("unloadable"):
        report.fault, report.file, report.line = "exception", failure["file"], failure["line"]
        place = f" at {place_of(report, report.file, report.line)}" if report.line else ""
        report.message = f"The file does not load{place}: {failure['error']}: {failure['words']}."
    elif not loaded:
        report.fault = "timeout" if hung else "exception"
        report.message = "The file does not load: it " + (
            "never ends." if hung else "ends the process."
        )
    elif "guessed" not in by_kind:
        _tell_unrecognised(
            report,
            by_kind.get("unrecognised")
            or {"why": "A call that was tried hung, or ended the process."},
            adapter,
        )
    if not (guess := by_kind.get("guessed")):
        return None
    kind = TreeKind(
        [StoredField(*each) for each in guess["fields"]],
        "insert_at" in guess["functions"],
        guess["persistent"],
    )
    report.functions = guess["functions"]
    report.driven, report.is_sequence = guess["driven"], kind.text
    facts = [guess["reading"], *map(_meaning, kind.fields)]
    facts.append(
        "old versions are kept" if kind.persistent else "operations change the tree in place"
    )
    if not any(name.startswith("delete") for name in guess["functions"]):
        guess["remarks"].append("No deletion was found, so none is checked.")
    report.remarks += [
        f"It was run by calling {report.driven}.",
        f"Guessed: {'; '.join(filter(None, facts))}.",
        *guess["remarks"],
    ]
    return kind


def _meaning(field: StoredField) -> str:
    meanings = {
        "height": f"height, with a leaf at {field.base}",
        "balance": f"balance, {'right less left' if field.base > 0 else 'left less right'}",
        "weight": "left side's size",
    }
    name = field.name if field.name.startswith("[") else f".{field.name}"
    return f"{name} is its {meanings.get(field.kind, field.kind)}"


def _tell_unrecognised(report: Report, message: Message, adapter: bool) -> None:
    report.fault, report.message = "unrecognised", message["why"]
    if message.get("adapter"):
        report.message += " Check what empty and insert return, or define root, children and label."
        return
    if not adapter:
        report.message += " Debug this file alone to get an adapter to fill in."
        return
    try:
        report.adapter = write_adapter(
            report.path, message.get("classes", []), message.get("inserting", "insert")
        )
        report.message += (
            f" The file {report.adapter.name} has been put beside it: say there how to insert "
            "a key and how to read a node, and debug that file."
        )
    except OSError as error:
        report.message += f" An adapter could not be written beside it: {error.strerror}."


def _tell_passed(report: Report, kind: TreeKind, passed: Message) -> None:
    things = "characters" if kind.text else "keys"
    report.message = (
        f"Your tree passed {passed['operations']:,} operations: all that are possible on "
        f"{passed['shapes']:,} shapes of up to {passed['keys']} {things}, "
        f"and {passed['histories']} long random runs."
    )
    for name in passed["harmless"]:
        report.remarks.append(
            f"{name} is sometimes stale, but no operation was seen to use it then."
        )
    if kind.persistent:
        report.checks["cost"] = not passed["costly"]
        report.remarks.append(
            f"It copies more than a path: {passed['costly']}."
            if passed["costly"]
            else f"An insertion or deletion made at most {passed['most_new']} new nodes."
        )
