"""A figure as SVG. It has no style sheet and no ids, so several can share a page."""

from html import escape

from explorer.scene.export.figure import SIGNATURE, Figure
from explorer.scene.primitives import Line, Mark, Point, Shape, Text
from explorer.scene.symbols import seated
from explorer.scene.words import visible

_SANS = "'DejaVu Sans',Verdana,sans-serif"
_MONO = "'DejaVu Sans Mono',Menlo,Consolas,monospace"
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def number(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def svg(figure: Figure) -> str:
    width, height = figure.width, figure.height
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="{_SANS}" '
        'stroke-linejoin="round" style="max-width:100%;height:auto">',
        f"<!-- {SIGNATURE} -->",
        f"<title>{escape(visible(figure.title))}</title>",
        f"<desc>{escape(visible(' — '.join(figure.remarks)))}</desc>",
        f'<rect width="{width}" height="{height}" fill="{figure.palette.card}"/>',
        *map(_element, figure.marks),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _element(mark: Mark) -> str:
    tag, rest = _plain_element(mark).split(" ", 1)
    return f'{tag} class="{mark.classes}" {rest}' if mark.classes else f"{tag} {rest}"


def _plain_element(mark: Mark) -> str:
    if isinstance(mark, Text):
        return _text(mark)
    if isinstance(mark, Line):
        path = f"M{_points([mark.points[0]])}{'C' if mark.curved else 'L'}"
        path += _points(list(mark.points[1:]))
        return f'<path d="{path}" fill="none"{_stroke(mark.colour, mark)}/>'
    paint = f'fill="{mark.fill or "none"}"{_stroke(mark.outline, mark)}'
    x, y, rx, ry = mark.x, mark.y, mark.rx, mark.ry
    if mark.kind == "circle":
        return f"<ellipse {_numbers(cx=x, cy=y, rx=rx, ry=ry)} {paint}/>"
    if mark.kind in ("box", "pill"):
        box = _numbers(x=x - rx, y=y - ry, width=2 * rx, height=2 * ry, rx=mark.rounding)
        return f"<rect {box} {paint}/>"
    return f'<polygon points="{_points(mark.corners())}" {paint}/>'


def _text(mark: Text) -> str:
    style = f'font-size="{number(mark.size)}" fill="{mark.colour}"'
    if mark.anchor:
        style += f' text-anchor="{_ANCHORS[mark.anchor]}"'
    if mark.bold:
        style += ' font-weight="bold"'
    if mark.mono:
        style += f' font-family="{_MONO}"'
    if "  " in f" {mark.text} ":
        style += ' xml:space="preserve"'
    if not mark.text.isascii():  # positions run left to right, whatever the script
        style += ' unicode-bidi="bidi-override"'
    place = _numbers(x=mark.x, y=mark.y + 0.35 * mark.size)
    about = "\n".join(escape(visible(line)) for line in mark.about.split("\n"))
    title = f"<title>{about}</title>" if about else ""
    return f"<text {place} {style}>{escape(seated(mark.text))}{title}</text>"


def _stroke(colour: str | None, mark: Line | Shape) -> str:
    stroke = f' stroke="{colour}" stroke-width="{number(mark.width)}"'
    if mark.dashed:
        stroke += ' stroke-dasharray="3.5 3"'
    return stroke if colour else ""


def _numbers(**values: float) -> str:
    return " ".join(f'{name}="{number(value)}"' for name, value in values.items())


def _points(points: list[Point]) -> str:
    return " ".join(f"{number(x)},{number(y)}" for x, y in points)
