"""Telling what kind of file a user has named, and having it tried in the way that fits."""

import ast
import re
from collections.abc import Sequence
from pathlib import Path

from explorer.lab.debugging import source_file
from explorer.lab.debugging.checks import add_failures, failing_cases
from explorer.lab.debugging.own_trees.supervisor import examine_tree
from explorer.lab.debugging.own_trees.tree_log import examine_log
from explorer.lab.debugging.report import Report, is_log
from explorer.lab.debugging.requirements import require
from explorer.lab.debugging.supervisor import examine
from explorer.lab.debugging.syntax import parsed
from explorer.lab.debugging.watchdog import TooSlow

_INSERTING = re.compile(r"^_*(add|put|push|ins)|insert", re.IGNORECASE)
_COSTLY = (
    "But join fails the check of its cost: it may make only a few nodes for each level "
    "by which its sides differ."
)


def examine_file(
    path: Path,
    engine: str,
    *,
    tree: bool = False,
    operations: str | None = None,
    sample: bool = False,
    required: Sequence[str] = (),
    survey: bool = True,
    each_failure: bool = False,
    adapter: bool = True,
) -> Report:
    """It reports progress, and can be cancelled. A file that is of no use raises ValueError.

    With `survey`, a whole tree is tried on past its first fault, for the other checks. With
    `each_failure`, the report also gets the steps of each check that fails. With `adapter`,
    one is written beside a file whose tree cannot be guessed.
    """
    if is_log(path):
        if operations is not None:
            raise ValueError(f"{path} is a log, so no operations can be run on it")
        if required:
            raise ValueError(f"{path} is a log, so it does not define {required[0]}")
        return examine_log(path)
    source = source_file.read(path)
    needs_ours = bool({"rebalance", "join"} & set(required))
    is_tree = tree or operations is not None
    is_tree = is_tree or (not needs_ours and (bool(required) or _is_own_tree(source)))
    try:
        if not is_tree:
            report = examine(path, engine)
            cases = failing_cases(report)
            report.checks = {name: case is None for name, case in cases.items()}
            if each_failure:
                add_failures(report, cases)
            if report.checks.get("join-cost") is False and not report.fault:
                report.remarks.append(_COSTLY)
            is_ours = needs_ours or re.search(r"def \w+\(.*\bmake\b", source)
            is_tree = report.fault == "unrecognised" and "def " in source and not is_ours
        if is_tree:
            report = examine_tree(
                path, operations, sample, survey=survey, each_failure=each_failure, adapter=adapter
            )
    except TooSlow as error:
        return Report(path, source, engine, "timeout", str(error), text="", own_tree=is_tree)
    require(report, required)
    return report


def _is_own_tree(source: str) -> bool:
    """A whole tree may have a `rebalance` or a `join` too, but then it also inserts."""
    try:
        module = parsed(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    functions = [node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]
    called = {getattr(n.func, "id", "") for n in ast.walk(module) if isinstance(n, ast.Call)}
    ours = [
        each for each in functions if each.name in ("rebalance", "join") and each in module.body
    ]
    arguments = {argument.arg for each in ours for argument in each.args.args}
    called -= {each.name for each in functions}
    if "make" in arguments or arguments & called:  # it may have given `make` another name
        return False
    inserts = any(_INSERTING.search(each.name) for each in functions)
    bound = re.search(r"^(def |from .* import .*\b)?(rebalance|join)\b", source, re.MULTILINE)
    return inserts or (not bound and any(isinstance(node, ast.ClassDef) for node in module.body))
