"""The Examples menu."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from explorer.core import Forest, Version
from explorer.core.support.limits import MAX_LENGTH
from explorer.formats.addresses import whole_number
from explorer.lab import examples
from explorer.scene.words import count
from explorer.ui.files.documents import Documents
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, Values
from explorer.ui.toolkit.places import MenuGroup


@dataclass(frozen=True)
class _SizedExample:
    """An example whose size the user chooses."""

    title: str
    build: Callable[[Forest, int], Version]
    size: str
    sizes: tuple[int, ...]  # the stops of its slider
    first: int
    length: Callable[[int], int]
    engine: str = "grammar"


_EXAMPLES = {
    "fibonacci": _SizedExample(
        "Fibonacci word",
        examples.fibonacci,
        "Order",
        tuple(range(2, 59)),
        9,
        examples.fibonacci_length,
    ),
    "thue-morse": _SizedExample(
        "Thue-Morse word", examples.thue_morse, "Order", tuple(range(1, 41)), 5, lambda k: 2**k
    ),
    "splay": _SizedExample(
        "Splay worst case",
        examples.splay_path,
        "Length",
        (2, 8, 14, 26, 100, 1000, 10_000),
        14,
        int,
        "splay",
    ),
    "run": _SizedExample(
        "Run of one letter",
        examples.run,
        "Length",
        (*(10**k for k in range(13)), MAX_LENGTH),
        100,
        int,
    ),
}


def example_commands(documents: Documents) -> list[Command]:
    def command(key: str, title: str, run: Callable[[], object]) -> Command:
        unlocked = documents.session.unlocked
        return Command(f"example {key}", title, MenuGroup.EXAMPLES, run, enabled=unlocked)

    branching = partial(documents.start, "Example", examples.branching)
    haplotypes = partial(documents.start, "Haplotypes", examples.haplotypes)
    return [
        command("branching", "Branching edits", branching),
        command("haplotypes", "Two haplotypes recombine", haplotypes),
        *(command(key, f"{e.title}…", partial(_ask, documents, e)) for key, e in _EXAMPLES.items()),
    ]


def _ask(documents: Documents, example: _SizedExample) -> None:
    def size(values: Values) -> int:
        number = whole_number(values["size"], "the size")
        least, most = example.sizes[0], example.sizes[-1]
        if not least <= number <= most:
            raise ValueError(f"choose from {least} to {most:,}")
        return number

    def start(values: Values) -> None:
        number = size(values)
        documents.start(example.title, lambda forest: example.build(forest, number), example.engine)

    field = Field("size", example.size, example.first, stops=example.sizes)
    Form(
        documents.window,
        example.title,
        [field],
        lambda v: count(example.length(size(v)), "character"),
        start,
    )
