"""What `diff --lines` prints: a unified diff, which `patch` applies."""

from collections.abc import Iterator

from explorer.core import DynamicString, Version
from explorer.core.interface import (
    Difference,
    StringPair,
    differences,
    line_differences,
    spell,
    split_lines,
)
from explorer.scene.findings.coordinates import Lines

_CONTEXT = 3  # lines
_MOST = 2**26  # characters that are read at once


def unified(versions: tuple[Version, Version], names: tuple[str, str]) -> Iterator[str]:
    """Lines without their LF. A string that a version lacks is a file that does not exist."""
    nothing = versions[0].history.forest.make_string("")
    a, b = (v.strings.get(name, nothing) for v, name in zip(versions, names, strict=True))
    hunks, lines = _hunks(a, _changes(a, b)), Lines()
    if hunks:
        for start, version, name in zip(("---", "+++"), versions, names, strict=True):
            folder = "a/" if start == "---" else "b/"
            path = _quoted(folder + name) if name in version.strings else "/dev/null"
            yield f"{start} {path}\t(version {version.id})"
    for hunk in hunks:
        first, last = hunk[0], hunk[-1]
        before = first.a_start - _above(a, first.a_start, _CONTEXT)
        after = _below(a, last.a_stop, _CONTEXT) - last.a_stop
        body: list[str] = []
        at = first.a_start - before
        for i, i_stop, j, j_stop, _ in hunk:
            body += _signed(" ", a, at, i) + _signed("-", a, i, i_stop) + _signed("+", b, j, j_stop)
            at = i_stop
        body += _signed(" ", a, at, at + after)
        old = _range(lines.line(a, first.a_start - before), sum(line[0] != "+" for line in body))
        new = _range(lines.line(b, first.b_start - before), sum(line[0] != "-" for line in body))
        yield f"@@ -{old} +{new} @@"
        for line in body:
            yield line.removesuffix("\n")
            if not line.endswith("\n"):
                yield "\\ No newline at end of file"


def _changes(a: DynamicString, b: DynamicString) -> list[Difference]:
    """Of strings too long to read, only the lines around each changed character are read."""
    regions: list[Difference] = []
    if max(len(a), len(b)) <= _MOST:
        regions.append(Difference(0, len(a), 0, len(b)))
    else:
        for i, i_stop, j, j_stop, _ in differences(StringPair(a, b)):
            start, stop = _above(a, i, 0), _below(a, i_stop, 1)
            other = j + start - i
            if regions and start <= regions[-1].a_stop:
                start, _, other, _, _ = regions.pop()
            regions.append(Difference(start, stop, other, j_stop + stop - i_stop))
    return [
        Difference(i + x, i + x_stop, j + y, j + y_stop)
        for i, i_stop, j, j_stop, _ in regions
        for x, x_stop, y, y_stop, _ in line_differences(_read(a, i, i_stop), _read(b, j, j_stop))
    ]


def _hunks(a: DynamicString, changes: list[Difference]) -> list[list[Difference]]:
    """Changes whose context would touch stand together."""
    hunks: list[list[Difference]] = []
    for change in changes:
        if hunks and change.a_start <= _below(a, hunks[-1][-1].a_stop, 2 * _CONTEXT):
            hunks[-1].append(change)
        else:
            hunks.append([change])
    return hunks


def _above(string: DynamicString, position: int, lines: int) -> int:
    """The start of the line so many above the one that holds the position."""
    reach = 512
    while True:
        low = max(0, position - reach)
        parts = _read(string, low, position).rsplit("\n", lines + 1)
        if len(parts) > lines + 1:
            return low + len(parts[0]) + 1
        if not low:
            return 0
        reach *= 2


def _below(string: DynamicString, position: int, lines: int) -> int:
    """The place after so many line ends from the position, or the end of the string."""
    reach = 512
    while True:
        high = min(len(string), position + reach)
        parts = _read(string, position, high).split("\n", lines)
        if len(parts) > lines:
            return high - len(parts[-1])
        if high == len(string):
            return high
        reach *= 2


def _read(string: DynamicString, start: int, stop: int) -> str:
    if stop - start > _MOST:
        raise ValueError(
            f"the lines of a change near position {start:,} have over {_MOST:,} characters; "
            "leave out --lines to compare characters"
        )
    return spell(string, start, stop)


def _signed(sign: str, string: DynamicString, start: int, stop: int) -> list[str]:
    return [sign + line for line in split_lines(_read(string, start, stop))]


def _range(first: int, length: int) -> str:
    return str(first) if length == 1 else f"{first if length else first - 1},{length}"


def _quoted(path: str) -> str:
    """As a C string, if it holds what `patch` would misread."""
    if path.isprintable() and not set(path) & set('"\\') and not path.endswith(" "):
        return path
    raw = path.encode("utf-8", "surrogatepass")
    plain = set(range(32, 127)) - set(b'"\\')
    return '"' + "".join(chr(byte) if byte in plain else f"\\{byte:03o}" for byte in raw) + '"'
