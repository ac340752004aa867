"""Having a user's balancing code tried in a process of its own, which may hang or die."""

import tempfile
from pathlib import Path

from explorer.lab.debugging import channel, source_file
from explorer.lab.debugging.cases import HISTORIES, MOST_NODES, shape_count
from explorer.lab.debugging.channel import Message
from explorer.lab.debugging.reconstruction import reconstruct
from explorer.lab.debugging.report import Report
from explorer.lab.debugging.watchdog import run_worker

_ATTEMPTS = 4
_SIGNATURES = {"rebalance": "rebalance(node, make)", "join": "join(left, pivot, right, make)"}


def examine(path: Path, engine: str) -> Report:
    """It reports progress, and can be cancelled. A file that is of no use raises ValueError.

    The search runs at full speed and reports only the number of its case. If it hangs or dies, a
    second process goes to that case, and reports each line before it runs.
    """
    found, suspect = Report(path, source_file.read(path), engine), 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "source").write_text(found.source, "utf-8", "surrogatepass", newline="")
        task = {"folder": name, "file": str(path.absolute()), "engine": engine}
        for _ in range(_ATTEMPTS):
            hung = run_worker("explorer.lab.debugging.worker", folder, {**task, "suspect": suspect})
            messages, (suspect, _, line) = channel.messages(folder), channel.progress(folder)
            kinds = [message["kind"] for message in messages]
            found.functions = [name for each in messages for name in each.get("functions", ())]
            found.driven = ", ".join(_SIGNATURES[name] for name in found.functions)
            if "over" in kinds:
                return _concluded(found, messages)
            ends = [k for k, kind in enumerate(kinds) if kind == "end"]
            failed = any(m["kind"] in ("raised", "stuck") or m.get("fault") for m in messages)
            if ends and failed:  # it was being shrunk, or tried with a test reversed
                return reconstruct(found, messages[: ends[-1] + 1 + kinds.count("trial")])
            if not suspect or kinds.count("case") > len(ends):
                return reconstruct(found, [*messages, {"kind": "cut", "hung": hung, "line": line}])
    raise ValueError(
        f"{path} hangs or ends the process at a different edit each time; "
        "it must not depend on chance or on the clock"
    )


def _concluded(found: Report, messages: list[Message]) -> Report:
    by_kind = {message["kind"]: message for message in messages}
    loaded, passed = by_kind.get("loaded"), by_kind.get("passed")
    if loaded and not loaded["functions"]:
        found.fault = "unrecognised"
        found.message = f"It defines neither {' nor '.join(_SIGNATURES.values())}."
        return found
    if not (loaded and passed):
        return reconstruct(found, messages)
    names, theirs, ours = loaded["functions"], passed["theirs"], passed["ours"]
    found.message = (
        f"Your {' and '.join(names)} passed {loaded['total']:,} edits on {found.engine}: "
        f"{passed['exhaustive']:,} on all {shape_count()} AVL shapes of up to {MOST_NODES} nodes, "
        f"and the rest in {HISTORIES} longer histories. They made {theirs:,} nodes with your code "
        f"and {ours:,} with ours ({theirs / ours:.2f} times as many)."
    )
    return found
