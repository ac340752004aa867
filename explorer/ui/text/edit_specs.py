"""For each kind of edit: what is asked for, and the `Edit` that the answers make. No widgets."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from explorer import core
from explorer.core import Edit
from explorer.formats.addresses import whole_number
from explorer.ui.text.form_fields import EditFields
from explorer.ui.toolkit.form import Field, Values


class EditSpec(NamedTuple):
    """`build` raises ValueError or IndexError to say what is wrong with the values."""

    title: str
    fields: Callable[[EditFields], list[Field]]
    build: Callable[[EditFields, Values], Edit]
    focus: str = ""  # the key of the field to start in, if not the first


def _text(values: Values) -> str:
    if not values["text"]:
        raise ValueError("type the new text")
    return values["text"]


def _concatenate(fields: EditFields, values: Values) -> Edit:
    source, version = fields.source(values)
    return core.Concat(fields.name, source, values["into"] or None, version)


# Drop is absent, since it asks for nothing.
SPECS: Mapping[type[Edit], EditSpec] = {
    core.Create: EditSpec(
        "New string",
        lambda f: [
            f.new_name("name"),
            Field("text", "Text"),
        ],
        lambda f, v: core.Create(v["name"], v["text"]),
        focus="text",
    ),
    core.Insert: EditSpec(
        "Insert",
        lambda f: [f.at(), Field("text", "Text")],
        lambda f, v: core.Insert(f.name, f.place(v)[0], _text(v)),
        focus="text",
    ),
    core.Delete: EditSpec("Delete", EditFields.range, lambda f, v: core.Delete(f.name, *f.span(v))),
    core.Replace: EditSpec(
        "Replace",
        lambda f: [*f.range(), Field("text", "By the text")],
        lambda f, v: core.Replace(f.name, *f.span(v), _text(v)),
        focus="text",
    ),
    core.Move: EditSpec(
        "Move",
        lambda f: [*f.range(), f.to()],
        lambda f, v: core.Move(f.name, *f.span(v), f.destination(v)),
        focus="to",
    ),
    core.Split: EditSpec(
        "Split",
        lambda f: [f.at(), f.new_name("into", "Name of the right part")],
        lambda f, v: core.Split(f.name, f.place(v)[0], v["into"]),
    ),
    core.Extract: EditSpec(
        "Extract",
        lambda f: [*f.range(), f.new_name("into", "Name of the piece")],
        lambda f, v: core.Extract(f.name, *f.span(v), v["into"]),
    ),
    core.Introduce: EditSpec(
        "Introduce",
        lambda f: [f.at(), *f.source_fields()],
        lambda f, v: core.Introduce(f.name, f.place(v)[0], *f.source(v)),
        focus="source",
    ),
    core.Concat: EditSpec(
        "Concatenate",
        lambda f: [
            *f.source_fields(),
            Field("into", "As a new string", hint="leave empty to extend this one"),
        ],
        _concatenate,
    ),
    core.Repeat: EditSpec(
        "Repeat",
        lambda f: [Field("times", "Times", 2, "such as 1000 or 10^9")],
        lambda f, v: core.Repeat(f.name, whole_number(v["times"], "the count")),
    ),
    core.Rename: EditSpec(
        "Rename the string",
        lambda f: [f.new_name("into", "New name")],
        lambda f, v: core.Rename(f.name, v["into"]),
    ),
}
