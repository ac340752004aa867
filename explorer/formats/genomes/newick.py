"""A clade as Newick. Its leaves are the tips, and a branch's length counts its changes."""

import re
from typing import BinaryIO

from explorer.core import Edit
from explorer.core.interface import footprints, ledger
from explorer.formats.genomes.clade import Clade

_NEEDS_QUOTES = re.compile(r"""[()\[\]{}'":;=]""")


def write_newick(clade: Clade, name: str | None, stream: BinaryIO) -> list[str]:
    """With a `name`, only the changes to that string count. Returns the remarks."""
    columns, after_sibling = ledger(clade.history), False
    for number, opens in clade.walk():
        inner = bool(clade.children[number])
        sampled = inner and clade.is_tip(number)  # it becomes a leaf, at no distance
        if opens:
            text = ("," if after_sibling else "") + ("(" if inner else "")
            text += f"{_quoted(clade.names[number])}:0," if sampled else ""
        else:
            text = (")" if inner else "") + ("" if sampled else _quoted(clade.names[number]))
            is_top = number == clade.top.id
            text += ";\n" if is_top else f":{_changes(columns.edit[number], name)}"
        after_sibling = not opens
        stream.write(text.encode())
    linked = sum(bool(columns.links.get(number)) for number in clade.children)
    if not linked:
        return []
    return [
        "Newick gives a node one parent, so the links of recombinations, merges and pastes "
        f"({linked:,}) are left out."
    ]


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name


def _changes(edit: Edit | None, name: str | None) -> int:
    """A substitution counts each of its sites; any other step is one event, however long."""
    total = 0
    for step in footprints(edit):
        if name is None or name in step.writes:
            substitutes = (
                step.text and step.place and step.place[1] - step.place[0] == len(step.text)
            )
            total += len(step.text) if substitutes else 1
    return total
