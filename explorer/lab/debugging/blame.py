"""From a wrong result of `rebalance` or `join` to the line that caused it."""

import ast
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from explorer.core import NodeView
from explorer.core.interface import GuestForest, balance
from explorer.lab.debugging.call_tree import TracedCall, TracedTest, Value
from explorer.lab.debugging.diagnosis import is_part, lost, quoted
from explorer.lab.debugging.rotations import CaseRotation, case_of, has_shape, rotation_between
from explorer.lab.debugging.syntax import parsed
from explorer.scene.structure.tree_row import places_in
from explorer.scene.words import shorten


class BlamedLine(NamedTuple):
    line: int
    words: str  # what that line does; empty if it is just where the result was returned
    subject: int | Value  # the number of its test, or else the tree that it gave
    case: str = ""  # a sentence on the case that was given, and what was done with it

    def __str__(self) -> str:
        pointer = f"Look at line {self.line}, which {self.words}." if self.words else ""
        return f"{self.case} {pointer}".strip()


@dataclass
class FailedCall:
    """A call by the engine that went wrong, with all that is known of it."""

    top: TracedCall
    tests: Sequence[TracedTest]
    trials: Mapping[int, tuple[Value, str | None]]  # result and fault with that test reversed
    expected: NodeView | None
    bench: GuestForest
    name: Callable[[NodeView], str]
    source: str


def blame(failed: FailedCall, fault: str, bad: NodeView | None) -> BlamedLine | None:
    """None leaves the line where the fault showed. `bad` is the node that is out of balance."""
    if fault == "balance" and bad:
        return _imbalance(failed, bad)
    if found := _dropped_result(failed, only_plain=True):
        return found
    if fault == "text" and isinstance(failed.top.result, NodeView):
        return _wrong_wiring(failed, failed.top.result)
    # It raised an exception, or no branch returned anything.
    test = None if failed.top.result else _mending_test(failed, failed.tests, [])
    return _wrong_choice(test) if test else None


def _imbalance(failed: FailedCall, bad: NodeView) -> BlamedLine | None:
    carriers = [call for call in failed.top.walk() if _holds(call.result, bad) and not call.is_make]
    if not carriers:
        return None
    cases = ((call, node) for call in carriers if (node := _unbalanced_input(call, failed.bench)))
    scope, given = next(cases, (carriers[-1], None))
    case, done = "", None
    if given and isinstance(scope.result, NodeView):
        (kind, needed), done = case_of(given), rotation_between(given, scope.result)
        case = f"{scope.name} was given {kind}, which needs {needed}"
        case += f", and made {done}." if done else "."
    if given and scope is not failed.top and not _tests_in(failed, scope):
        scope = scope.caller or scope  # it is a bare rotation, which its caller chose
    tests = _tests_in(failed, scope)
    # Where a proper case was mishandled, the tests that led down to it are not at fault.
    if test := _mending_test(failed, tests if given else failed.tests, tests):
        return _wrong_choice(test)._replace(case=case)
    found = _dropped_result(failed, only_plain=False) or _idle_rotation(failed, scope)
    if not found and given and done and done.turns:
        found = _missing_case(failed, scope, tests, case_of(given)[1], done)
    return (found or _last_return(scope, carriers))._replace(case=case)


def _tests_in(failed: FailedCall, scope: TracedCall) -> list[TracedTest]:
    """Its own and its helpers', but not those of its calls to itself."""
    helpers = (call for call in scope.calls if call.name != scope.name)
    inside = {scope, *(each for call in helpers for each in call.walk())}
    return [test for test in failed.tests if test.within in inside]


def _wrong_wiring(failed: FailedCall, result: NodeView) -> BlamedLine | None:
    """The first node with its parts out of order. A loss shows only in the node above it."""
    if not lost(result, failed.expected):
        for call in failed.top.walk():
            tree = call.result
            if call.is_make and isinstance(tree, NodeView) and not is_part(tree, failed.expected):
                words = f"makes {quoted(tree)}, and that is no part of the correct text"
                return BlamedLine(call.line, words, tree)
    return None


def _holds(tree: Value, node: NodeView) -> bool:
    return isinstance(tree, NodeView) and node in places_in(tree)


def _only_tree(call: TracedCall) -> NodeView | None:
    trees = [each for each in call.arguments if isinstance(each, NodeView)]
    return trees[0] if len(trees) == 1 and None not in call.arguments else None


def _unbalanced_input(call: TracedCall, bench: GuestForest) -> NodeView | None:
    """The node with sides that differ by 2 that it was given, whole or as left, model and right."""
    node = _only_tree(call)
    if len(call.arguments) == 3 and call.name != "join" and not node:
        left, model, right = call.arguments
        if isinstance(model, NodeView) and not (isinstance(left, str) or isinstance(right, str)):
            fits = (model.char and (left or right)) or (left and right)
            node = bench.assemble(left, model.char, right) if fits else None
    return node if node and abs(balance(node)) == 2 else None


def _tested(test: TracedTest) -> str:
    return f"`{shorten(test.text, 70)}` was {test.truth}"


def _wrong_choice(test: TracedTest) -> BlamedLine:
    words = f"chose the wrong case: {_tested(test)}, and the other branch gives a correct result"
    return BlamedLine(test.line, words, test.number)


def _mending_test(
    failed: FailedCall, tests: Sequence[TracedTest], near: Sequence[TracedTest]
) -> TracedTest | None:
    """The test whose other branch gives a correct result.

    Far from the fault, another way down may avoid it by luck. There, only our own shape counts.
    """
    ranked = []
    for test in tests:
        result, fault = failed.trials.get(test.number, (None, "untried"))
        if fault is None and isinstance(result, NodeView):
            rank = test in near, has_shape(result, failed.expected)
            ranked += [(rank, test.number, test)] if any(rank) else []
    return max(ranked)[2] if ranked else None


def _dropped_result(failed: FailedCall, only_plain: bool) -> BlamedLine | None:
    """A call gave a rearranged subtree, which went into no later call and was not returned.

    Wrong wiring and exceptions leave results unused too. So `only_plain` asks for a call that is a
    statement by itself, or whose caller then returns None.
    """
    statements = _call_statements(failed.source)
    calls = list(failed.top.walk())
    for k, call in reversed(list(enumerate(calls))):
        tree, caller = call.result, call.caller
        if not (k and caller and isinstance(tree, NodeView)) or _holds(caller.result, tree):
            continue
        is_plain = (call.line, call.name) in statements or (caller.end and caller.result is None)
        if only_plain and not is_plain:
            continue
        # `make` gives many a part. Only one with all of its caller's text is a result.
        source = caller if call.is_make else call
        given = [each for each in source.arguments if isinstance(each, NodeView)]
        if call.is_make and tree.size < sum(each.size for each in given):
            continue
        if any(_holds(each, tree) or has_shape(tree, each) for each in given):
            continue
        new = {tree} | {each.result for each in call.walk() if each.is_make}
        later = calls[k + len(list(call.walk())) :]
        if all(new.isdisjoint(each.arguments) for each in later):
            subtree = f"the rebalanced subtree under {failed.name(tree)}"
            return BlamedLine(call.line, f"drops what {call.name} returned, {subtree}", tree)
    return None


def _call_statements(source: str) -> set[tuple[int, str]]:
    """The line and the function of each call that is a whole statement."""
    try:
        values = [each.value for each in ast.walk(parsed(source)) if isinstance(each, ast.Expr)]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set()
    functions = [each.func for each in values if isinstance(each, ast.Call)]
    return {(each.lineno, each.id) for each in functions if isinstance(each, ast.Name)}


def _idle_rotation(failed: FailedCall, scope: TracedCall) -> BlamedLine | None:
    """A helper that tests nothing, and builds the very shape that it was given."""
    testing = {test.within for test in failed.tests}
    for call in scope.walk():
        tree, result = _only_tree(call), call.result
        builds = call is not scope and call.makes_nodes and call not in testing
        if builds and tree and isinstance(result, NodeView) and has_shape(result, tree):
            return BlamedLine(
                call.end, f"ends {call.name} with the same shape that it was given", result
            )
    return None


def _missing_case(
    failed: FailedCall,
    scope: TracedCall,
    tests: Sequence[TracedTest],
    needed: CaseRotation,
    done: CaseRotation,
) -> BlamedLine | None:
    """The last test before the rotation of the side's other case, if the side has one branch."""
    # The tests before a call to itself chose the way down.
    below = {each for call in scope.calls if call.name == scope.name for each in call.walk()}
    start = max((test.number for test in failed.tests if test.within in below), default=0)
    choices = [test for test in tests if test.within is scope or not test.within.makes_nodes]
    choices = [test for test in choices if test.number > start and test.number in failed.trials]
    if not choices or done.towards != needed.towards:
        return None
    # If another branch rotates alike, the cases are told apart, and this one's body is at fault.
    for test in choices:
        result, _ = failed.trials[test.number]
        ours = failed.top.result
        if isinstance(result, NodeView) and isinstance(ours, NodeView) and has_shape(result, ours):
            return None
    test = choices[-1]
    words = f"chose the rotation: {_tested(test)}, and no test after it tells the two cases apart"
    return BlamedLine(test.line, words, test.number)


def _last_return(scope: TracedCall, carriers: Sequence[TracedCall]) -> BlamedLine:
    """The innermost return of the unbalanced node, but not that of a rotation that is sound."""
    inside, found = set(scope.walk()), scope
    for call in carriers:
        tree, result = _only_tree(call), call.result
        turned = tree and isinstance(result, NodeView) and rotation_between(tree, result)
        is_sound = bool(turned and turned.turns and call.makes_nodes)
        if call in inside and call.caller is found and tree and not is_sound:
            found = call
    words = "" if found is carriers[0] else f"returns that node from {found.name}"
    return BlamedLine(found.end, words, found.result)
