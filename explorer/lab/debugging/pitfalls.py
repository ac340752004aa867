"""Habits from other trees that make a right algorithm fail here, found in the source."""

import ast

from explorer.lab.debugging.syntax import parsed


def pitfalls(source: str) -> list[str]:
    """A sentence for the first line with each."""
    found: dict[str, int] = {}
    try:
        nodes = list(ast.walk(parsed(source)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    for node in nodes:
        if isinstance(node, ast.Compare) and _by_identity(node):
            found.setdefault("compares with `is`, but nodes must be compared with ==", node.lineno)
        if isinstance(node, ast.IfExp | ast.FunctionDef) and _empty_is_zero(node):
            words = "seems to give None the height 0, but here a leaf has 0, and so None has -1"
            found.setdefault(words, node.lineno)
    return [f"Note that line {line} {words}." for words, line in found.items()]


def _by_identity(comparison: ast.Compare) -> bool:
    sides = comparison.left, *comparison.comparators
    identity = any(isinstance(each, ast.Is | ast.IsNot) for each in comparison.ops)
    return identity and not any(isinstance(side, ast.Constant) for side in sides)


def _empty_is_zero(choice: ast.IfExp | ast.FunctionDef) -> bool:
    """Whether it gives either 0 or a node's height as it is."""
    values: list[ast.expr | None]
    if isinstance(choice, ast.IfExp):
        values = [choice.body, choice.orelse]
    else:
        values = [each.value for each in ast.walk(choice) if isinstance(each, ast.Return)]
    zero = any(isinstance(each, ast.Constant) and each.value == 0 for each in values)
    return zero and any(isinstance(e, ast.Attribute) and e.attr == "height" for e in values)
