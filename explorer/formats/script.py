"""A Python script that rebuilds a version through the public API."""

from dataclasses import fields, is_dataclass

from explorer.core import Group, Version
from explorer.core.interface import ledger
from explorer.core.support.limits import MAX_EXPANSION, check_expansion
from explorer.core.support.progress import report


def script_for(version: Version) -> str:
    """Only the versions that it needs: its ancestors, and those that they borrow from."""
    columns, forest = ledger(version.history), version.history.forest
    needed, pending = set(), [version.id]
    while pending:
        number = pending.pop()
        if number > 0 and number not in needed:
            needed.add(number)
            pending += (columns.parent[number], *columns.links.get(number, ()))
    names, size = {"Forest", "History"}, 0
    lines: list[str] = []
    for number in sorted(needed):
        if len(lines) % 1024 == 1023:
            report("Writing the script", len(lines), len(needed))
        words = [f"v{columns.parent[number]}", _source(columns.edit[number], names)]
        words += [f"label={columns.label[number]!r}"] if number in columns.label else []
        lines.append(f"v{number} = history.apply({', '.join(words)})")
        if (size := size + len(lines[-1])) > MAX_EXPANSION:
            check_expansion(size)
    head = [
        f"from explorer.core import {', '.join(sorted(names))}",
        "",
        (
            f"history = History(Forest({forest.engine!r}, modulus={forest.modulus}, "
            f"base={forest.base}))"
        ),
        "v0 = history.root",
    ]
    return "\n".join([*head, *lines, f"version = v{version.id}", ""])


def _source(value: object, names: set[str]) -> str:
    if isinstance(value, Group):
        return f"[{', '.join(_source(edit, names) for edit in value.edits)}]"
    if not is_dataclass(value):
        return repr(value)
    kind = next(each for each in type(value).__mro__ if not each.__name__.startswith("_"))
    names.add(kind.__name__)
    arguments = []
    for field in fields(value):
        item = getattr(value, field.name)
        if field.name == "version" and item is not None:
            arguments.append(f"version=v{item}")
        elif item is not None:
            arguments.append(_source(item, names))
    return f"{kind.__name__}({', '.join(arguments)})"
