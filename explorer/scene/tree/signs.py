"""The shapes that stand for roles and steps, and the legends and keys that explain them."""

from dataclasses import dataclass, replace
from typing import Literal

from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Measure, Shape, Text, text_width
from explorer.scene.words import PROBE_SIGNS


@dataclass(frozen=True)
class LegendEntry:
    role: str
    count: int | None  # None where it only explains a sign
    words: str

    def __str__(self) -> str:
        return self.words if self.count is None else f"{self.count:,} {self.words}"


def role_marks(
    role: str, x: float, y: float, r: float, palette: Palette, classes: str = "", wide: float = 0
) -> list[Mark]:
    """A role's shape, without a label. To hold a name, it reaches `wide` to each side.

    Besides the roles there are two signs of the steps, "waiting" and "join", and those of queries.
    """
    fill, outline, _ = palette.role("shared" if role == "waiting" else role)
    w = max(r, wide)
    round_: Literal["pill", "circle"] = "pill" if wide else "circle"
    if role == "fresh":
        gap = 0.22 * r
        w, r = w + 0.08 * r, 1.08 * r
        ring = Shape(round_, x, y, w, r, palette.card, fill, max(1.0, r / 12), False, classes)
        return [ring, Shape(round_, x, y, w - gap, r - gap, fill)]
    if role == "copied":
        return [Shape("box", x, y, w - 0.06 * r, r * 0.94, fill, outline, 1.4, False, classes)]
    if role == "rotated":
        return [Shape("diamond", x, y, w + 0.2 * r, r * 1.2, fill, outline, 1.4, False, classes)]
    if role in PROBE_SIGNS:
        return [Text(x, y, PROBE_SIGNS[role], palette.probe(role)[0], 2 * r, bold=True)]
    if role in ("covering", "holding"):  # a query's lit node, and a fold with such nodes in it
        wash, edge = (
            (palette.selection_wash, None) if role == "covering" else (None, palette.accent)
        )
        body, rim, _ = palette.role("shared")
        inner = Shape("triangle", x, y - 0.1 * r, 0.7 * r, 0.6 * r, body, rim)
        return [Shape("circle", x, y, 1.2 * r, 1.2 * r, wash, edge, 1.4), inner]
    pen = (outline, 2.8 if role == "changed" else 1.1)
    if role in ("waiting", "join"):
        pen = (palette.selection, 2.8)
    return [Shape(round_, x, y, w - 0.06 * r, r * 0.94, fill, *pen, role == "ghost", classes)]


def node_classes(role: str) -> str:
    return "node " + {"ghost": "replaced", "kept": "shared"}.get(role, role)


def draw_legend(
    entries: list[LegendEntry],
    width: float,
    y: float,
    scale: float,
    palette: Palette,
    measure: Measure = text_width,
) -> list[Mark]:
    entries = [entry for entry in entries if entry.count != 0]  # no such sign is in the picture
    words = sum(measure(str(entry), 12 * scale) for entry in entries)
    # Gaps shrink before the type does.
    gap = max(31.0, min(38.0, (width - words) / scale / max(1, len(entries))))
    scale *= min(1.0, width / max(1.0, words + gap * scale * len(entries) - 0.01))
    marks: list[Mark] = []
    x, size = 10 * scale, int(12 * scale)
    for entry in entries:
        marks += _legend_sign(entry.role, x, y, 7.5 * scale, palette) if entry.role else []
        if entry.role == "join":
            marks.append(Text(x, y, "+", palette.accent, size))
        marks.append(Text(x + 14 * scale, y, str(entry), palette.text, size, 0))
        x += measure(str(entry), size) + gap * scale
    return marks


def _legend_sign(role: str, x: float, y: float, r: float, palette: Palette) -> list[Mark]:
    if role == "heavy":
        return [Line(((x - r, y + r), (x + r, y - r)), palette.text, 3.0)]
    if role == "variable":
        return [Shape("box", x, y, 1.1 * r, 0.7 * r, palette.text)]
    if role.startswith("subtree "):
        return [Shape("box", x, y, r, r, palette.tints["ABCD".index(role[-1])], palette.border)]
    if role == "lost":
        return [Shape("box", x, y, 1.2 * r, 0.9 * r, None, palette.error, 2)]
    if role in ("arc", "cycle"):
        inks = palette if role == "arc" else replace(palette, selection=palette.error)
        return _key_sign("arc", x, y, 0.8 * r, inks)
    return role_marks(role, x, y, r, palette)


def step_sign(role: str, x: float, y: float, r: float, palette: Palette) -> list[Mark]:
    """The shape of the nodes that a step makes or drops. A step that does neither is a dot."""
    if role in ("agreed", "differed"):
        return [
            Text(x, y, PROBE_SIGNS[role], palette.probe(role)[0], 3 * r, bold=True, classes="sign")
        ]
    if role == "fault":
        disc = Shape("circle", x, y, 1.25 * r, 1.25 * r, palette.error, classes="sign")
        return [disc, Text(x, y, "!", palette.card, 2.3 * r, bold=True)]
    if role == "shared":
        return [Shape("circle", x, y, 0.36 * r, 0.36 * r, palette.muted, classes="sign")]
    return role_marks(role, x, y, r, palette, "sign")


def draw_key(
    entries: list[LegendEntry],
    width: float,
    y: float,
    scale: float,
    palette: Palette,
    measure: Measure,
) -> list[Mark]:
    """Signs with their words. Where room is short the type is not enlarged, and then entries go."""
    if sum(measure(entry.words, TYPE * scale) + 26 * scale for entry in entries) > width:
        scale = 1.0
    marks: list[Mark] = []
    x, size = 0.0, TYPE * scale
    for entry in entries:
        start = x + 17 * scale if entry.role else x
        if (end := start + measure(entry.words, size)) <= width:
            marks += (
                _key_sign(entry.role, x + 7 * scale, y, 6 * scale, palette) if entry.role else []
            )
            marks.append(Text(start, y, entry.words, palette.muted, size, 0))
            x = end + 9 * scale
    return marks


def _key_sign(role: str, x: float, y: float, r: float, palette: Palette) -> list[Mark]:
    if role == "arc":
        arc = (x + r, y + r), (x + r, y - r), (x - r / 2, y - r), (x - r / 2, y + r / 2)
        tip = Shape("triangle", x - r / 2, y + r / 2, r / 2, -r / 2, palette.selection)
        return [Line(arc, palette.selection, curved=True), tip]
    if role in ("cone", "folded"):
        paints = (palette.border, None) if role == "cone" else (None, palette.muted)
        return [Shape("triangle", x, y, r, r, *paints)]
    if role == "bar":
        return [Line(((x - r, y + r / 2), (x + r, y + r / 2)), palette.text, 2.2)]
    return step_sign(role, x, y, 0.75 * r, palette)
