"""Compiling a user's code so that it tells the value of each condition that it tests."""

import ast
import builtins
from collections.abc import Callable
from types import CodeType
from typing import NamedTuple

from explorer.lab.debugging.syntax import parsed

_HOOK = "__feavl_condition__"


class Condition(NamedTuple):
    """The test of an `if`, a `while` or a conditional expression, or one part of an `and` in it."""

    file: str
    line: int
    text: str
    choice: ast.If | ast.While | ast.IfExp
    whole: bool


class Conditions:
    """There is one in a process, since the compiled code finds it among the built-in names."""

    def __init__(self) -> None:
        self.listener: Callable[[Condition, bool], object] | None = None
        self.reverses: Callable[[Condition], bool] | None = None  # to take the other branch
        self._all: list[Condition] = []
        setattr(builtins, _HOOK, self._tested)

    def watch(self, module: ast.Module, file: str) -> None:
        """Wrap its tests, in place. Each is still evaluated once, and lines keep their numbers."""
        for choice in list(ast.walk(module)):
            if isinstance(choice, ast.If | ast.While | ast.IfExp):
                if isinstance(test := choice.test, ast.Constant):
                    continue
                text = ast.unparse(test)
                if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And):
                    parts = [(part, ast.unparse(part)) for part in test.values]
                    test.values = [self._wrapped(*part, choice, file, False) for part in parts]
                choice.test = self._wrapped(test, text, choice, file, True)

    def compiled(self, source: str, file: str) -> CodeType:
        module = parsed(source, file)
        self.watch(module, file)
        return compile(module, file, "exec", dont_inherit=True)

    def _wrapped(
        self,
        test: ast.expr,
        text: str,
        choice: ast.If | ast.While | ast.IfExp,
        file: str,
        whole: bool,
    ) -> ast.expr:
        self._all.append(Condition(file, choice.lineno, text, choice, whole))
        call = ast.Call(ast.Name(_HOOK, ast.Load()), [ast.Constant(len(self._all) - 1), test], [])
        return ast.fix_missing_locations(ast.copy_location(call, test))

    def _tested(self, number: int, value: object) -> bool:
        truth = bool(value)
        if self.reverses and self.reverses(self._all[number]):
            truth = not truth
        if self.listener:
            self.listener(self._all[number], truth)
        return truth
