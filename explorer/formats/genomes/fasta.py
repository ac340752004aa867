"""The tips of a clade as FASTA."""

from collections.abc import Iterator
from typing import BinaryIO

from explorer.core import DynamicString
from explorer.core.support.progress import report
from explorer.formats import export
from explorer.formats.errors import quoted
from explorer.formats.genomes.clade import Clade, as_word
from explorer.formats.genomes.room import require_room


def write_fasta(clade: Clade, name: str | None, stream: BinaryIO, gaps: bool = True) -> list[str]:
    """A record for each tip; or for each of its strings, if no `name` chooses among several."""
    versions = clade.history.versions
    several = name is None and any(len(versions[tip].strings) > 1 for tip in clade.tips)

    def records() -> Iterator[tuple[int, str, DynamicString]]:
        for done, tip in enumerate(clade.tips):
            if done % 64 == 63:
                report("Writing the tips", done, len(clade.tips))
            names = [name] if name else list(versions[tip].strings)
            if not names:
                raise ValueError(f"{clade.mention(tip)} holds no string; discard it")
            yield from ((tip, each, clade.string(tip, each)) for each in names)

    size = sum(len(string) for _, _, string in records())
    require_room(size + size // export.WIDTH, stream)
    taken = set[str]()
    for tip, each, string in records():
        header = f"{clade.names[tip]}#{as_word(each)}" if several else clade.names[tip]
        while header in taken:
            header += "_"
        taken.add(header)
        try:
            export.write(string, stream, fasta_name=header, gaps=gaps)
        except ValueError as error:
            raise ValueError(f"in {quoted(each)} of {clade.mention(tip)}, {error}") from None
    return ["Named the records TIP#STRING, since a tip holds several strings."] if several else []
