"""Whether the learner has done a task, judged from the state of the window alone."""

from dataclasses import dataclass

from explorer.core import Version
from explorer.core.interface import ledger, unshared
from explorer.lab.teaching.lesson_actions import EDITING, Action, Stage

COMPARED = 10_000  # characters; under a tiny prime a fingerprint alone would pass wrong texts
_SHARING = ("move", "introduce", "concatenate", "repeat", "recombine")  # not by typing them out


@dataclass(frozen=True)
class Goal:
    """Tells whether the window has reached what a step's task asks for."""

    task: Action
    before: Stage
    after: Stage  # with the task done, in a history of its own

    def reached(self, seen: Stage) -> bool:
        do, wanted = self.task.do, self.after
        if seen.history.forest.engine != wanted.history.forest.engine:
            return False
        if do in EDITING:
            return self._is_new(seen) and self.has_the_edit(seen.version)
        if do == "simulate":
            count = self.task.values["versions"]
            ours, theirs = (stage.history.versions[-count:] for stage in (seen, wanted))
            alike = [*map(texts_of, ours)] == [*map(texts_of, theirs)]
            return ours[0].id >= self.first_new and alike
        here = seen.version.id == wanted.version.id
        asked = same_query(seen, wanted)
        film = seen.explaining == wanted.explaining and (asked if wanted.explaining else here)
        return {
            "select": here and ("string" not in self.task.values or seen.name == wanted.name),
            "node": here and seen.name == wanted.name and self._on_node(seen),
            "mode": here and seen.mode is wanted.mode and seen.step is None,
            "engine": True,
            "lce": asked,
            "equal": asked,
            "verify": asked and seen.verified,
            "explain": film,
            "step": film and seen.step == wanted.step,
            "factors": seen.factors,
            "lce-all": seen.lce_all == wanted.lce_all,
        }[do]

    def counts_differ(self, seen: Stage) -> bool:
        """Whether the learner's way gave other nodes, names or numbers than the lesson quotes."""
        return self.task.do in EDITING and _outcome(seen.version) != _outcome(self.after.version)

    @property
    def first_new(self) -> int:
        """Not read from `before`, whose history the window goes on to edit."""
        made = 1 if self.task.do in EDITING else self.task.values.get("versions", 0)
        return len(self.after.history.versions) - int(made)

    def _is_new(self, seen: Stage) -> bool:
        return seen.version.id >= self.first_new

    def way_to(self, version: Version) -> tuple[Version, list[Version]]:
        """The lesson's own version from which the learner set out, and theirs from there on."""
        way = []
        while version.id >= self.first_new and version.parent is not None:
            way.append(version)
            version = version.parent
        return version, way[::-1]

    def has_the_edit(self, version: Version) -> bool:
        """Any way to the same texts counts, in one edit or several, such as a cut and a paste."""
        wanted, (start, way) = self.after.version, self.way_to(version)
        if wanted.parent is None or start.id != wanted.parent.id:
            return False
        # A gesture makes up the name of a new string.
        names = {*(wanted if self.task.do == "rename" else start).strings}
        return _unnamed(version, names) == _unnamed(wanted, names) and not self.is_typed_out(way)

    def is_typed_out(self, way: list[Version]) -> bool:
        """Whether these versions made fresh nodes, where the task is to share old ones."""
        roles = (each.role(node) for each in way for node in each.new_nodes())
        return self.task.do in _SHARING and "fresh" in roles

    def _on_node(self, seen: Stage) -> bool:
        if self.task.do != "node":
            return False
        return seen.node == seen.node_at(self.task.values["at"])[0]


def same_query(seen: Stage, wanted: Stage) -> bool:
    """A and B may change places."""
    if seen.asked is None or wanted.asked is None:
        return False
    return seen.asked[2] == wanted.asked[2] and {*seen.asked[:2]} == {*wanted.asked[:2]}


def texts_of(version: Version) -> dict[str, tuple[int, int, str]]:
    return {
        name: (len(s), s.fingerprint(), "".join(s.chunks(0, min(len(s), COMPARED))))
        for name, s in version.strings.items()
    }


def _unnamed(version: Version, names: set[str]) -> object:
    """Its texts, without any name but these."""
    return sorted((name if name in names else "", text) for name, text in texts_of(version).items())


def _outcome(version: Version) -> object:
    """New nodes are counted twice: on a grammar, a wrong attempt may have made some rules first."""
    parent, facts = version.parent, ledger(version.history)
    assert parent is not None
    made = unshared(version.strings.values(), parent.strings.values(), False)[0]
    counts = len(made), facts.new_nodes[version.id], facts.rotations[version.id]
    return parent.id, counts, {*version.strings}
