"""The functions that a file must define, and what it has in place of one that is missing."""

import ast
import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from explorer.lab.debugging.report import Report
from explorer.lab.debugging.syntax import parsed

_ARGUMENTS = {"rebalance": 2, "join": 4}


def require(report: Report, names: Sequence[str]) -> None:
    """Make a missing function the report's fault. What was found of the others is kept."""
    if report.is_unloadable or not (missing := [n for n in names if n not in report.functions]):
        return
    report.missing = list(dict.fromkeys(missing))
    sentences = [
        f"It lacks {name}, which is required{_in_its_place(report, name)}."
        for name in report.missing
    ]
    if report.fault and (report.functions or report.own_tree):
        sentences.append(report.message)
    if "text" in report.checks:  # or leaving an operation out would do better than trying it
        report.checks["text"] = False
    report.fault, report.message = "unrecognised", " ".join(sentences)


def _in_its_place(report: Report, name: str) -> str:
    try:
        module = parsed(report.source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ""
    functions = [node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]
    if same := next((each for each in functions if each.name == name), None):
        if report.own_tree:
            return f"; the {name} on line {same.lineno} could not be called as one"
        if same not in module.body:
            return f"; the {name} on line {same.lineno} is not at the top level of the file"
    others = [each for each in functions if each.name not in (name, *report.functions)]
    likeness = {each: _likeness(each, name) for each in others}
    if likeness and likeness[best := max(others, key=likeness.__getitem__)] >= 0.7:
        return f"; line {best.lineno} defines {best.name} in its place"
    for number, line in enumerate(report.source.split("\n"), 1):
        if re.match(rf"\s*#[#\s]*def {name}\b", line):
            return f"; the {name} on line {number} is in a comment"
    defined = list(dict.fromkeys(each.name for each in functions))
    listed = ", ".join(defined[:8]) + (" and more" if len(defined) > 8 else "")
    return f"; it defines {listed or 'no function'}"


def _likeness(function: ast.FunctionDef, name: str) -> float:
    """From 0 to 1. A name that holds the right one is close, and so are the right arguments."""
    theirs, arguments = function.name.lower(), [each.arg for each in function.args.args]
    fits = len(arguments) == _ARGUMENTS.get(name)
    takes_a_pivot = fits and "pivot" in arguments
    least = (0.85 if fits else 0.8) if name in theirs else 0.7 if takes_a_pivot else 0
    return max(least, SequenceMatcher(None, theirs, name).ratio())
