"""The process that runs a user's own tree. Nothing else ever does."""

import os
import sys
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from traceback import walk_tb
from typing import Any

from explorer.lab.child_process import end_with_parent
from explorer.lab.debugging.channel import CASE, HEARTBEAT, ChannelWriter
from explorer.lab.debugging.conditions import Conditions
from explorer.lab.debugging.confinement import confine
from explorer.lab.debugging.own_trees.code_facts import CodeFacts
from explorer.lab.debugging.own_trees.guessing import Guesser, Unrecognised
from explorer.lab.debugging.own_trees.judge import TreeJudge
from explorer.lab.debugging.own_trees.loading import UserModules
from explorer.lab.debugging.own_trees.operations import Operation, parse, written
from explorer.lab.debugging.own_trees.recording import Printed, StepRecorder, limited
from explorer.lab.debugging.own_trees.search import TreeSearch
from explorer.lab.debugging.own_trees.survey import TreeSurvey

_STEPPED_OPERATIONS = 40


def _work(task: dict[str, Any], channel: ChannelWriter, printed: Printed) -> None:
    """Without "operations" it searches or surveys. Given ones it records, after what is "first"."""
    conditions = Conditions() if task["operations"] is not None else None

    def limit() -> Any:
        channel.progress[HEARTBEAT] += 1
        return limited(user.sources)

    user = UserModules(Path(task["file"]), conditions, limit)
    channel.progress[HEARTBEAT] += 1
    try:
        main = user.load()
    except BaseException as error:
        places = [(f.f_code.co_filename, at) for f, at in walk_tb(error.__traceback__)]
        if isinstance(error, SyntaxError):
            places.append((error.filename or "", error.lineno or 0))
        file, line = next((p for p in places[::-1] if p[0] in user.sources), (task["file"], None))
        words = str(error.msg if isinstance(error, SyntaxError) else error)[:300]
        channel.send("unloadable", error=type(error).__name__, words=words, file=file, line=line)
        return
    finally:
        channel.send("loaded", sources=user.sources, missing=user.missing)
    guesser = Guesser(main, user, limit)
    try:
        first_guess = guesser.driver()  # its trials may have spoilt what all trees share
        driver = Guesser(user.reload(), user, limit, first_guess).driver()
    except Unrecognised as error:
        names = [kind.__name__ for kind in guesser.candidates.classes]
        advice = {"adapter": guesser.is_adapter, "inserting": guesser.candidates.likely_insertion()}
        channel.send("unrecognised", why=str(error), classes=names, **advice)
        return
    channel.send(
        "guessed",
        driven=driver.words(),
        reading=driver.reader.words,
        fields=driver.reader.fields,
        persistent=driver.persistent,
        functions=list(driver.calls),
        remarks=guesser.remarks,
    )
    judge = TreeJudge(driver, list(user.syntax.values()))

    def beginning(history: Sequence[Operation]) -> None:
        channel.progress[CASE] += 1
        channel.note(written(history))

    if task["first"] == "survey":
        for name in task["left_out"]:
            del driver.calls[name]
        survey = TreeSurvey(judge, beginning)
        survey.failure()
        failed = {check: written(history) for check, history in survey.failed.items()}
        channel.send(
            "surveyed", failed=failed, can_insert=survey.can_insert, **asdict(survey.coverage)
        )
        return
    search = TreeSearch(judge, beginning)
    if conditions is None:
        if failure := search.failure():
            channel.send("failing", operations=written(failure))
        else:
            channel.send("passed", harmless=list(judge.harmless), **asdict(search.coverage))
        return
    history = parse(task["operations"])
    if lacking := next((each for each in history if each.needs not in driver.calls), None):
        why = f"{lacking} needs {lacking.needs}, and the calls that were found are {driver.words()}"
        channel.send("refused", why=why)
        return
    check = task["check"]  # whose failure these operations are to show
    judge.overlooks_changes = check not in ("", "persistence")
    short_run = partial(limited, user.sources, 40_000)
    if task["first"]:
        search.failing_start(history, short_run)
    if judge.first_stale and not judge.last_fault:
        search.failure()  # to learn whether such stale fields ever do harm
    if task["first"] == "shrink":
        history = search.shrunk(history, short_run, judge.last_fault if check else None)
    channel.progress[CASE] += 1
    facts = CodeFacts(user.syntax, driver.reader.child_names)
    recorder = StepRecorder(judge, facts, conditions, list(user.sources), channel, printed)
    recorder.record(history, 0 if check == "cost" else 1 if check else _STEPPED_OPERATIONS)


def main(task: dict[str, Any]) -> None:
    end_with_parent()
    channel, printed = ChannelWriter(Path(task["folder"])), Printed()
    confine()
    os.chdir(task["folder"])  # so that a call that was tried in vain leaves no file with the user
    sys.stdout = sys.stderr = printed
    try:
        _work(task, channel, printed)
        channel.send("over")
    finally:
        os._exit(0)
