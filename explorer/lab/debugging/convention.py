"""Which way round a user's code counts a balance, found in the source."""

import ast
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from explorer.lab.debugging.syntax import parsed

_SIDE_NAMES = {
    "left": re.compile(r"left|^(h_?)?l(_?h)?$", re.IGNORECASE),
    "right": re.compile(r"right|^(h_?)?r(_?h)?$", re.IGNORECASE),
}
_NOT_HEIGHTS = re.compile("size|len|weight|count")


class Convention(NamedTuple):
    way: int = 1  # 1 for the right height less the left, which is ours; -1 for the reverse
    name: str = ""  # of the user's variable or helper that counts so

    def __str__(self) -> str:
        tall, low = ("right", "left")[:: self.way]
        theirs = f", as your {self.name} is" if self.name else ""
        return f"A balance is counted as the {tall} height less the {low}{theirs}."


def convention_of(source: str) -> Convention:
    """Ours, unless the code keeps balances in variables or helpers, and all one way round."""
    try:
        module = parsed(source)
        scopes: list[ast.FunctionDef | ast.Module]
        scopes = [each for each in ast.walk(module) if isinstance(each, ast.FunctionDef)]
        found = [each for scope in [*scopes, module] for each in _balances(scope)]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return Convention()
    return found[0] if len({each.way for each in found}) == 1 else Convention()


def _balances(scope: ast.FunctionDef | ast.Module) -> Iterator[Convention]:
    stored = list(_stored(scope))
    values = dict(reversed(stored))
    for name, value in stored:
        value = value.body if isinstance(value, ast.Lambda) else value
        for each in (value.body, value.orelse) if isinstance(value, ast.IfExp) else (value,):
            if isinstance(each, ast.BinOp) and isinstance(each.op, ast.Sub):
                sides = _side(each.left, values), _side(each.right, values)
                if set(sides) == {"left", "right"}:
                    yield Convention(1 if sides[0] == "right" else -1, name)


def _stored(scope: ast.FunctionDef | ast.Module) -> Iterator[tuple[str, ast.expr]]:
    """Each name with a value that it is given. A function's name has what it returns."""
    for node in ast.walk(scope) if isinstance(scope, ast.FunctionDef) else scope.body:
        if isinstance(node, ast.Return) and node.value and isinstance(scope, ast.FunctionDef):
            yield scope.name, node.value
        elif isinstance(node, ast.Assign | ast.AnnAssign | ast.NamedExpr) and node.value:
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            pairs = [(target, node.value)]
            if isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple):
                pairs = list(zip(target.elts, node.value.elts, strict=False))
            yield from ((each.id, value) for each, value in pairs if isinstance(each, ast.Name))


def _side(value: ast.expr, values: Mapping[str, ast.expr]) -> str | None:
    """The side whose height, or whose subtree, an expression stands for."""
    match value:
        case ast.Attribute(attr="left" | "right" as side):
            return side
        case ast.Attribute(value=inner, attr="height") | ast.BinOp(inner, _, ast.Constant()):
            return _side(inner, values)
        case ast.Call(function, [inner]) if not _NOT_HEIGHTS.match(ast.unparse(function)):
            return _side(inner, values)
        case ast.IfExp(_, body, orelse):
            return _side(body, values) or _side(orelse, values)
        case ast.Name(name) if name in values:
            return _side(values[name], {key: each for key, each in values.items() if key != name})
        case ast.Name(name):
            return next((side for side, names in _SIDE_NAMES.items() if names.search(name)), None)
    return None
