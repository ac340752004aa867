"""The list that `Version.trace` returns, whose steps know where they come from."""

from collections import Counter, deque
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple, SupportsIndex, overload

from explorer.core.edits import Create, Edit, Group
from explorer.core.trace.edit_trace import only_builds
from explorer.core.trace.record import Trace
from explorer.core.trace.steps import Step
from explorer.notebook_hook import drawn

_LISTED = 4  # steps in a `repr`; a longer list is summed up by as many kinds, and its rotations


class StepSource(NamedTuple):
    """What it takes to find a step again, when its edit is traced alone to be drawn."""

    version: Any  # a `Version`, which lies above this layer
    edit: Edit | None  # a run of typing gives a version another edit
    expand: bool
    number: int  # which edit of a group
    rank: int  # among that edit's steps other than drops; a drop has that of the step before


class StepList(list[Step]):
    """A list in every way, but with a short `repr`, and a player in a notebook."""

    @overload
    def __getitem__(self, key: SupportsIndex) -> Step: ...
    @overload
    def __getitem__(self, key: slice) -> "StepList": ...
    def __getitem__(self, key: SupportsIndex | slice) -> "Step | StepList":
        if isinstance(key, slice):
            return StepList(super().__getitem__(key))
        return super().__getitem__(key)

    def __repr__(self) -> str:
        if len(self) <= _LISTED or not all(isinstance(step, Step) for step in self):
            return super().__repr__()
        kinds = Counter(step.kind for step in self if step.kind not in ("start", "done"))
        shown = {"rotate", *(kind for kind, _ in kinds.most_common(_LISTED))}
        parts = [f"{number} {kind}" for kind, number in kinds.items() if kind in shown]
        return f"<{len(self)} steps: {', '.join(parts)}{', …' if kinds.keys() - shown else ''}>"

    def _repr_html_(self) -> str | None:
        return drawn(self, "html")

    def _repr_svg_(self) -> str | None:
        return drawn(self)


def step_list(trace: Trace, version: object, edit: Edit | None, expand: bool) -> StepList:
    """The steps do not refer to the trace, since a cycle would keep its temporaries interned."""
    places, place = _places(trace, edit), (0, 0)
    for step in trace.steps:
        place = place if step.kind == "drop" else next(places)
        vars(step)["_source"] = StepSource(version, edit, expand, *place)
    return StepList(trace.steps)


def _places(trace: Trace, edit: Edit | None) -> Iterator[tuple[int, int]]:
    """The number and rank of each step but the drops, with the edits of `EditSeries`."""
    steps = [step for step in trace.steps if step.kind != "drop"]
    if not isinstance(edit, Group) or only_builds(edit):
        yield from ((0, rank) for rank in range(len(steps)))
        return
    yield 0, 0
    texts = deque(
        (number, len(each.text))
        for number, each in enumerate(edit.edits)
        if type(each) is Create and isinstance(each.text, str) and each.text
    )
    for step in steps[1 : trace._edit_starts[0]]:  # a group makes its texts first, together
        yield texts[0][0] if texts else 0, 1
        if texts and step.node and step.node.size == texts[0][1]:
            texts.popleft()
    for number, (start, stop) in enumerate(pairwise([*trace._edit_starts, len(steps)])):
        yield from ((number, rank) for rank in range(1, stop - start + 1))


def source_of(step: object) -> StepSource | None:
    """None for anything that `Version.trace` did not return."""
    return vars(step).get("_source") if isinstance(step, Step) else None
