"""What a lesson says to a learner whose window is not yet as its task asks."""

from typing import NamedTuple

from explorer import core
from explorer.core import Edit, History, NodeView, Version
from explorer.core.interface import steps_of
from explorer.formats.addresses import Address
from explorer.lab.teaching.edit_contrast import command, contrast, deed
from explorer.lab.teaching.edit_progress import remainder
from explorer.lab.teaching.lesson_actions import EDITING, Asked, Stage
from explorer.lab.teaching.lesson_goals import Goal, same_query
from explorer.scene.words import Numbering, count, shorten, spelling

_BY_SITE = Numbering(by_site=True)  # as the window counts
_ENGINES = {"avl": "AVL tree", "grammar": "Grammar", "splay": "Splay"}  # as on their buttons


class Advice(NamedTuple):
    """`astray` if the shortest way on is to start the step again. Otherwise it is just a hint."""

    words: str = ""
    astray: bool = False


def advise(goal: Goal, seen: Stage) -> Advice:
    """For a stage that has not reached the goal. The gravest difference is the one told."""
    advisers = _on_engine, _on_edits, _on_query, _on_version, _on_steps, _on_view, _on_node
    return next(filter(None, (adviser(goal, seen) for adviser in advisers)), Advice())


def _on_engine(goal: Goal, seen: Stage) -> Advice | None:
    before, wanted, ours = map(_engine, (goal.before, goal.after, seen))
    if ours in (before, wanted):
        return None
    if goal.task.do == "engine":
        return Advice(f"You switched to {ours}; switch to {wanted}.")
    return Advice(f"You switched to {ours}; this step needs {wanted}.", True)


def _on_edits(goal: Goal, seen: Stage) -> Advice | None:
    do, values = goal.task.do, goal.task.values
    made = len(seen.history.versions) - goal.first_new
    if do == "simulate" and made > 0:
        how = "with another seed, start or weights" if made == values["versions"] else "instead"
        return Advice(f"You made {count(made, 'version')} {how}; {_task(goal)}.", True)
    start, way = goal.way_to(seen.version)
    if not way:
        return None
    if do in EDITING:
        return _on_wanted_edit(goal, start, way)
    if do in ("lce", "equal") and seen.asked != goal.before.asked:
        return None  # an edit on the side does not spoil a query
    words = f"You {deed(_edits(way[0])[0], start)}, but this step needs no edit: {_task(goal)}."
    return Advice(words, True)


def _on_wanted_edit(goal: Goal, start: Version, way: list[Version]) -> Advice:
    wanted, edit = goal.after.version, _wanted_edit(goal)
    assert wanted.parent is not None
    base = start.history.versions[wanted.parent.id]
    if start.id != base.id:
        return Advice(contrast(_edits(way[0])[0], start, edit, base), True)
    for done, version in enumerate(way[:-1], 1):
        if goal.has_the_edit(version):
            more = deed(_edits(way[done])[0], version)
            return Advice(f"v{version.id} was right, but then you {more}. Select it again.", True)
    # The mistake is the edit after the last version that was still on the way.
    for done in range(len(way), -1, -1):
        last = way[done - 1] if done else start
        if not goal.is_typed_out(way[:done]) and (rest := remainder(wanted, start, last)):
            break
    assert rest is not None, "all of the edit remains at its start"
    if done == len(way):
        words = f"{'Now' if rest is edit else 'So far, so good. Now'} {command(rest, last)}."
        if rest is not edit and goal.task.do in (
            "introduce",
            "concatenate",
        ):  # the lender is hidden
            words += " The name in the Text panel chooses a string."
        return Advice(words)
    first, *others = _edits(way[done])
    typed = isinstance(first, core.Insert | core.Replace) and isinstance(first.text, str)
    if typed and goal.is_typed_out(way):
        return Advice(f"You typed text, which shares no nodes; {command(rest, last)}.", True)
    words = contrast(first, last, rest, last)
    if not words and others:
        words = f"You also {deed(others[0], last)}; only {command(rest, last)}."
    return Advice(words or f"That gave another text; {command(rest, last)}.", True)


def _on_query(goal: Goal, seen: Stage) -> Advice | None:
    do, wanted, before = goal.task.do, goal.after.asked, goal.before.asked
    asking = do in ("lce", "equal")
    about_query = asking or do in ("verify", "explain") or (do == "step" and goal.after.explaining)
    if not about_query or wanted is None or same_query(seen, goal.after):
        return None
    if asking and seen.asked in (None, before):
        return None
    if seen.asked is None:
        return Advice(
            f"The query is gone; this step is about {_query(goal.after.history, wanted)}.", True
        )
    a, b, length = seen.asked
    ends = max(
        (wanted[:2], wanted[1::-1]), key=lambda pair: _likeness(a, pair[0]) + _likeness(b, pair[1])
    )
    faults = [
        _misplaced(seen.history, letter, ours, theirs)
        for letter, ours, theirs in zip("AB", (a, b), ends, strict=True)
        if ours != theirs
    ]
    if length is None and wanted[2] is not None:
        faults.insert(0, f"You asked for the LCE; ask Equal, with length {wanted[2]:,}.")
    elif wanted[2] is None and length is not None:
        faults.insert(0, "You asked Equal; ask for the LCE.")
    elif length != wanted[2]:
        faults.append(f"The length is {length:,}; make it {wanted[2]:,}.")
    # The ends are changed one at a time, so one that is left from before is no mistake yet.
    changing = before is not None and (a == before[0] or b == before[1])
    return Advice(" ".join(faults), not asking or (len(faults) > 1 and not changing))


def _on_version(goal: Goal, seen: Stage) -> Advice | None:
    do, before, wanted, here = goal.task.do, goal.before, goal.after, seen.version.id
    if do in EDITING:
        edit, parent = _wanted_edit(goal), wanted.version.parent
        assert parent is not None
        if here not in (parent.id, before.version.id, goal.task.values.get("source_version")):
            return Advice(f"This is v{here}; the edit starts from v{parent.id}.")
        name = getattr(edit, "name", None)
        lends = do in ("create", "introduce", "concatenate")
        if name and not lends and seen.name not in (before.name, name):
            return Advice(f"This is {_string(seen)}; {command(edit, parent)}.")
        return None
    stays = do in ("node", "mode", "lce-all") or (do == "step" and not wanted.explaining)
    if do == "select" and (here, seen.name) != (before.version.id, before.name):
        if here != wanted.version.id:
            return Advice(f"You selected v{here}; {_task(goal)}.")
        return Advice(f"This is {_string(seen)}; select {_string(wanted)}.")
    if stays and here != wanted.version.id:
        return Advice(f"You selected v{here}; this step is about v{wanted.version.id}.", True)
    if do == "node" and seen.name != wanted.name:
        return Advice(f"This is {_string(seen)}; in {_string(wanted)}, {_task(goal)}.")
    return None


def _on_steps(goal: Goal, seen: Stage) -> Advice | None:
    do, wanted = goal.task.do, goal.after
    if do == "mode" and seen.step is not None and seen.mode is wanted.mode:
        return Advice("The steps hide that picture; press Close in the Steps panel.")
    if do not in ("explain", "step") or wanted.step is None:
        return None
    if seen.papers_steps:
        return Advice("These are the paper's steps; press Explain for this lesson's.")
    if seen.step is not None and seen.explaining != wanted.explaining:
        if wanted.explaining:
            return Advice("These are the steps of the edit; press Explain for those of the query.")
        return Advice(f"These are the steps of the query; {_task(goal)}.", True)
    if seen.step is None and wanted.explaining and goal.before.explaining:
        return Advice("The query's steps are closed; press Explain to open them again.")
    if do == "step" and seen.step is not None and seen.step > wanted.step:
        far = count(seen.step - wanted.step, "step")
        return Advice(f"You went {far} too far; stop at step {wanted.step + 1:,}.", True)
    return None


def _on_view(goal: Goal, seen: Stage) -> Advice | None:
    if goal.task.do == "mode" and seen.mode not in (goal.before.mode, goal.after.mode):
        return Advice(f"You chose {seen.mode.value}; {_task(goal)}.")
    if goal.task.do == "lce-all" and seen.lce_all not in (None, goal.before.lce_all):
        return Advice(
            f"You compared from {_lce_start(seen)}; compare from {_lce_start(goal.after)}."
        )
    return None


def _on_node(goal: Goal, seen: Stage) -> Advice | None:
    wanted = goal.after.node if goal.task.do == "node" else None
    if seen.node is None or seen.node == goal.before.node:
        if wanted is None or seen.span == goal.before.span:
            return None
        return Advice(f"That is the text; in the tree, {_task(goal)}.")
    if wanted is None:
        return Advice(f"That is {_node(seen.node)}. The task is to {_task(goal)}.")
    if seen.node.char == wanted.char:
        return Advice(f"That is another node with the same character; {_task(goal)}.")
    node = seen.node
    below = f", whose subtree spells “{spelling(node, 16)}”" if node.char and node.size > 1 else ""
    return Advice(f"That is {_node(node)}{below}; {_task(goal)}.")


def _task(goal: Goal) -> str:
    """As a command, without a capital or a full stop."""
    do, values, wanted = goal.task.do, goal.task.values, goal.after
    if do in EDITING and wanted.version.parent:
        return command(_wanted_edit(goal), wanted.version.parent)
    if do == "simulate":
        return f"simulate {count(values['versions'], 'version')} with seed {values['seed']}"
    if do == "select":
        string = f"{_string(wanted)} in " if "string" in values else ""
        return f"select {string}v{wanted.version.id}"
    if do == "node" and wanted.node:
        own = _BY_SITE.of(wanted.version, wanted.name)
        place = ("" if own.sites else "position ") + own.at(values["at"])
        return f"click {_node(wanted.node)}, at {place}"
    if do in ("lce", "equal") and wanted.asked:
        return f"ask for {_query(wanted.history, wanted.asked)}"
    if do == "step" and wanted.step is not None:
        film = "the query" if wanted.explaining else f"v{wanted.version.id}"
        return f"go to step {wanted.step + 1:,} of {film}"
    return {
        "mode": f"choose {wanted.mode.value}",
        "engine": f"switch to {_engine(wanted)}",
        "verify": "press Verify exactly",
        "explain": "press Explain",
        "factors": "press LZ77",
        "lce-all": f"ask for the LCE against all versions from {_lce_start(wanted)}",
    }[do]


def _wanted_edit(goal: Goal) -> Edit:
    edit = goal.after.version.edit
    assert edit is not None
    return edit


def _edits(version: Version) -> list[Edit]:
    return [*steps_of(version.edit)] or [core.Group(())]


def _engine(stage: Stage) -> str:
    engine = stage.history.forest.engine
    return _ENGINES.get(engine, engine)


def _string(stage: Stage) -> str:
    return f"the string {shorten(stage.name or '', 24)}"


def _node(node: NodeView) -> str:
    if node.char is None:
        return f"the rule for “{spelling(node, 16)}”"
    return f"the node “{shorten(node.char, 2)}”"


def _query(history: History, asked: Asked) -> str:
    a, b, length = asked
    kind = "the LCE" if length is None else f"the equality of {count(length, 'character')}"
    return f"{kind} from {_address(history, a)} and {_address(history, b)}"


def _lce_start(stage: Stage) -> str:
    version, at = stage.lce_all or (0, 0)
    return f"v{version} at {_BY_SITE.of_number(stage.history, version, stage.name).at(at)}"


def _address(history: History, end: Address) -> str:
    place = _BY_SITE.of_number(history, end.version, end.name).written(end.offset)
    return f"v{end.version}:{shorten(end.name, 24)}:{place}"


def _likeness(ours: Address, theirs: Address) -> int:
    return sum(x == y for x, y in zip(ours, theirs, strict=True)) + (3 if ours == theirs else 0)


def _misplaced(history: History, letter: str, ours: Address, theirs: Address) -> str:
    if ours[:2] == theirs[:2]:
        at = _BY_SITE.of_number(history, ours.version, ours.name).at
        return (
            f"{letter} is at {at(ours.offset)}; put it at {at(theirs.offset)} of v{theirs.version}."
        )
    if ours[1:] == theirs[1:]:
        return f"{letter} is in v{ours.version}; put it in v{theirs.version}."
    return f"{letter} is at {_address(history, ours)}; put it at {_address(history, theirs)}."
