"""What a lesson can do or ask for, and the state of the window that each action leads to."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from explorer import core
from explorer.core import DynamicString, Edit, Forest, History, NodeView, Version
from explorer.core.interface import ENGINES, cover, engine_traits, left_size, recombination
from explorer.formats import simulation
from explorer.formats.addresses import Address, find_address, find_name
from explorer.scene.queries.query_film import QueryFilm, SplayQueryFilm
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film
from explorer.scene.structure.request import Mode
from explorer.scene.words import Numbering

DRAWABLE_ENGINES = tuple(name for name in ENGINES if engine_traits(name).has_nodes)
MODES = {"version": Mode.VERSION, "parent": Mode.BESIDE, "shared": Mode.SHARED}
MOST_SIMULATED = 1000  # a lesson is replayed from its start at every step
Values = Mapping[str, Any]
Asked = tuple[Address, Address, int | None]

# For each action: the keys that it needs, and those that it may have.
_EDIT_EXTRAS = "version string label"
KEYS: dict[str, tuple[str, str]] = {
    "create": ("string text", "version label"),
    "insert": ("at text", _EDIT_EXTRAS),
    "delete": ("start stop", _EDIT_EXTRAS),
    "replace": ("start stop text", _EDIT_EXTRAS),
    "move": ("start stop to", _EDIT_EXTRAS),
    "split": ("at into", _EDIT_EXTRAS),
    "extract": ("start stop into", _EDIT_EXTRAS),
    "introduce": ("at source", _EDIT_EXTRAS + " source_version"),
    "concatenate": ("source", _EDIT_EXTRAS + " source_version into"),
    "repeat": ("times", _EDIT_EXTRAS),
    "rename": ("into", _EDIT_EXTRAS),
    "drop": ("", _EDIT_EXTRAS),
    "recombine": ("at source_version", _EDIT_EXTRAS),
    "simulate": ("versions seed", ""),
    "select": ("version", "string"),
    "node": ("at", ""),
    "mode": ("mode", ""),
    "engine": ("engine", ""),
    "lce": ("a b", ""),
    "equal": ("a b length", ""),
    "verify": ("", ""),
    "explain": ("", ""),
    "step": ("until", ""),
    "factors": ("", ""),
    "lce-all": ("at", ""),
}
TEXT_KEYS = {"string", "text", "label", "into", "source", "mode", "engine", "a", "b", "until"}

EDITS: dict[str, Callable[[str, Values], Edit]] = {
    "create": lambda s, v: core.Create(s, v["text"]),
    "insert": lambda s, v: core.Insert(s, v["at"], v["text"]),
    "delete": lambda s, v: core.Delete(s, v["start"], v["stop"]),
    "replace": lambda s, v: core.Replace(s, v["start"], v["stop"], v["text"]),
    "move": lambda s, v: core.Move(s, v["start"], v["stop"], v["to"]),
    "split": lambda s, v: core.Split(s, v["at"], v["into"]),
    "extract": lambda s, v: core.Extract(s, v["start"], v["stop"], v["into"]),
    "introduce": lambda s, v: core.Introduce(s, v["at"], v["source"], v.get("source_version")),
    "concatenate": lambda s, v: core.Concat(s, v["source"], v.get("into"), v.get("source_version")),
    "repeat": lambda s, v: core.Repeat(s, v["times"]),
    "rename": lambda s, v: core.Rename(s, v["into"]),
    "drop": lambda s, v: core.Drop(s),
}
EDITING = {*EDITS, "recombine"}  # the actions that make one version


@dataclass(frozen=True)
class Action:
    """One of the actions in `KEYS`, with the values that a lesson file gives it."""

    do: str
    values: Values


@dataclass(frozen=True)
class Stage:
    """As much of the window's state as a lesson sets and watches."""

    version: Version
    name: str | None = None
    node: NodeView | None = None
    span: tuple[int, int] = (0, 0)
    mode: Mode = Mode.VERSION
    asked: Asked | None = None
    verified: bool = False
    explaining: bool = False  # whether the stepper holds the query, not the edit
    step: int | None = None  # None while no step is shown
    factors: bool = False
    lce_all: tuple[int, int] | None = None  # that colouring's version and position, if it is shown
    papers_steps: bool = False  # the stepper holds the paper's search, which no task asks for

    @property
    def history(self) -> History:
        return self.version.history

    @property
    def string(self) -> DynamicString:
        return self.version.strings[find_name(self.version, self.name)]

    def film(self) -> Film:
        if not (self.explaining and self.asked):
            return EditFilm(self.version, Numbering())
        kind = SplayQueryFilm if engine_traits(self.history.forest).splays else QueryFilm
        return kind(self.history, *self.asked, Numbering())

    def node_at(self, position: int) -> tuple[NodeView, int]:
        """The node that holds a character, and where that node's text starts."""
        length = len(self.string)
        if not 0 <= position < length:
            raise IndexError(f"position {position} is outside a string of length {length}")
        node, at, whole = next(cover(self.string.root, position, position + 1))
        return node, at if whole else at - left_size(node)


def perform(stage: Stage, action: Action) -> Stage:
    """Edits add to the stage's own history. A mistake raises ValueError or IndexError."""
    do, values, history = action.do, action.values, stage.history
    resting = replace(stage, explaining=False, step=None)
    if do in EDITING or do == "select":
        version = history.versions[values.get("version", stage.version.id)]
        name = values.get("string") or (stage.name if stage.name in version.strings else None)
        if do != "create" and (do != "select" or name):
            name = find_name(version, name)
        if do != "select":
            edit = _edit(action, version, name or "")
            version = history.apply(version, edit, label=values.get("label", ""))
            name = values.get("into", name) if do in ("concatenate", "rename") else name
        name = name if name in version.strings else next(iter(version.strings), None)
        return replace(resting, version=version, name=name, node=None, span=(0, 0), lce_all=None)
    if do == "simulate":
        if not 0 < values["versions"] <= MOST_SIMULATED:
            raise ValueError(f"a lesson simulates from 1 to {MOST_SIMULATED:,} versions")
        name = find_name(stage.version, stage.name)
        deque(simulation.evolve(stage.version, name, values["versions"], values["seed"]), 0)
        return replace(resting, lce_all=None)
    if do == "node":
        at = values["at"]
        return replace(resting, node=stage.node_at(at)[0], span=(at, at + 1))
    if do == "mode":
        return replace(resting, mode=MODES[one_of("mode", values["mode"], tuple(MODES))])
    if do == "engine":
        engine, old = one_of("engine", values["engine"], DRAWABLE_ENGINES), history.forest
        other = history.replay(Forest(engine, modulus=old.modulus, base=old.base))
        version = other.versions[stage.version.id]
        return replace(resting, version=version, node=None, verified=False)
    if do in ("lce", "equal"):
        a, b = (find_address(history, values[end]) for end in "ab")
        if do == "equal":
            s, t = (history.versions[end.version].strings[end.name] for end in (a, b))
            s.equal(a.offset, t, b.offset, values["length"])  # refuses a length past an end
        asked = a, b, values.get("length")
        return replace(resting, asked=asked, verified=False, node=None, span=(0, 0))
    if do in ("verify", "explain") and stage.asked is None:
        raise ValueError(f"there is no query to {do}; put an lce or an equal before it")
    if do == "verify":
        return replace(stage, verified=True)
    if do == "explain":
        return replace(stage, explaining=True, step=0)
    if do == "step":
        return replace(stage, step=_step(stage, values["until"]))
    if do == "factors":
        return replace(stage, factors=True)
    stage.node_at(at := values["at"])
    return replace(resting, node=None, span=(at, at), lce_all=(stage.version.id, at))


def _edit(action: Action, version: Version, name: str) -> Edit:
    do, values = action.do, action.values
    if do == "recombine":
        donor = version.history.versions[values["source_version"]]
        return recombination(version, find_name(donor, name), values["at"], donor)
    return EDITS[do](name, values)


def one_of(what: str, value: str, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise ValueError(f"the {what} is one of {', '.join(choices)}, not {value[:40]!r}")
    return value


def _step(stage: Stage, until: str) -> int:
    film = stage.film()
    if not len(film):
        raise ValueError(f"v{stage.version.id} has no steps; select a version that has an edit")
    ahead = range(0 if stage.step is None else stage.step + 1, len(film))
    if one_of("until", until, ("start", "next", "rotation", "end")) in ("start", "end"):
        return 0 if until == "start" else len(film) - 1
    rotates = isinstance(film, EditFilm)
    for index in ahead:
        if until == "next" or (rotates and film.role(index) == "rotated"):
            return index
    raise ValueError(f"no {'step' if until == 'next' else 'rotation'} follows at this point")
