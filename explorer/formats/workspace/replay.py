"""What the readers of both formats share: the state of a replay, and the ways in which it stops."""

from pathlib import Path
from typing import Any

from explorer.core import Forest, History, Version
from explorer.core.interface import ENGINES, Credit, engine_traits, set_credit, set_links
from explorer.core.support.limits import TooLong
from explorer.formats.errors import ReadError
from explorer.formats.memory_limit import DEFAULT_ENGINE, Limit
from explorer.formats.workspace.records import typed

# What an invalid record can raise although its checksum is right.
RECORD_ERRORS = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
ALTERED_HEADER = "its header was altered"


class Damaged(ReadError):
    """`recovered` holds the versions before the damage, if there are any besides version 0."""

    recovered: History | None = None


class TooNew(ReadError):
    """A workspace that needs a later release."""


class WorkspaceDamage(Exception):
    """Damage that stops the replay, in words that follow “the workspace is damaged”."""


def too_new(path: Path, reason: str) -> TooNew:
    return TooNew(path, "workspace", f"it {reason}; upgrade FeAVL Explorer to open it")


class WorkspaceReader:
    """One replay of a workspace, which keeps the versions that came before any damage."""

    def __init__(self, path: Path, limit: Limit) -> None:
        self.path, self.limit = path, limit
        self.history: History | None = None  # only ever the versions that passed their checks
        self.count = 0
        self.flaw = ""  # damage that does not stop the replay

    def run(self, engine: str | None) -> None:
        raise NotImplementedError

    def replay(self, forest: Forest, stop: int = -1) -> None:
        """Make the history afresh, with only the versions before `stop` if that is given."""
        raise NotImplementedError

    def forest_for(self, engine: str | None, stored: str, modulus: int, base: int) -> Forest:
        if not engine and stored not in ENGINES:
            raise too_new(self.path, f"uses the unknown engine {stored!r:.40}")
        return Forest(engine or stored, modulus=modulus, base=base)

    def forest_without_header(self, engine: str | None) -> Forest:
        self.flaw = ALTERED_HEADER
        return Forest(engine or DEFAULT_ENGINE)

    def stopped(self, count: int, flaw: str, error: Exception | None = None) -> Exception:
        """What to raise. Versions from `count` on were made and then failed, and are left out."""
        assert self.history is not None
        old = self.history.forest
        if isinstance(error, TooLong) and not engine_traits(old).has_nodes:
            return ReadError(self.path, "workspace", str(error))
        if not count:
            self.history = None
        elif len(self.history.versions) > count:
            self.replay(Forest(old.engine, modulus=old.modulus, base=old.base), count)
        return WorkspaceDamage(f"{flaw} ({error!s:.200})" if error else flaw)


def annotate(version: Version, extras: Any) -> None:
    typed(extras, dict, "what is noted of a version")

    def field(key: str, kind: type) -> Any:
        return typed(extras.get(key, kind()), kind, f"the field {key!r}")

    version.label, version.note = field("label", str), field("note", str)
    version.bookmarked, version.discarded = field("bookmark", bool), field("discarded", bool)
    links = tuple(field("links", list))
    if not all(type(link) is int and 0 <= link < version.id for link in links):
        raise ValueError("a link is not to an earlier version")
    set_links(version, links)
    if "credit" in extras:
        author, date, commit = (
            typed(field("credit", dict)[key], str, f"the field {key!r}")
            for key in ("author", "date", "commit")
        )
        tags = tuple(typed(tag, str, "a tag") for tag in field("tags", list))
        set_credit(version, Credit(author, date, commit, field("body", str), tags))
