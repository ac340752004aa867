"""What can be wrong with a slide, judged with the widths of the real font."""

from itertools import combinations

from explorer.scene.primitives import Line, Shape, Text
from explorer.ui.toolkit.paint import width_of


def extent(mark):
    """Left, top, right and bottom. A text reaches about as far as its capitals and digits."""
    if isinstance(mark, Line):
        xs, ys = zip(*mark.points, strict=True)
        return min(xs), min(ys), max(xs), max(ys)
    if isinstance(mark, Shape):
        return mark.x - mark.rx, mark.y - abs(mark.ry), mark.x + mark.rx, mark.y + abs(mark.ry)
    width = width_of(mark.text, mark.size, bold=mark.bold, mono=mark.mono)
    width = min(width, mark.room or width)
    left = mark.x - mark.anchor * width
    return left, mark.y - 0.4 * mark.size, left + width, mark.y + 0.4 * mark.size


def meet(a, b, slack=1.5):
    across, down = (min(a[k + 2], b[k + 2]) - max(a[k], b[k]) for k in (0, 1))
    return across > slack and down > slack


def faults(figure):
    found = [] if (figure.width, figure.height) == (1280, 720) else [("size", figure.width)]
    boxes = [(mark, extent(mark)) for mark in figure.marks]
    texts = [(mark, box) for mark, box in boxes if isinstance(mark, Text) and mark.text.strip()]
    nodes = [(mark, box) for mark, box in boxes if mark.classes.startswith(("node", "cell"))]
    found += [("small", mark) for mark, _ in texts if mark.size < figure.width / 56]
    for mark, (left, top, right, bottom) in boxes:
        if min(left, top) < 0 or right > figure.width or bottom > figure.height:
            found.append(("off the page", mark))
    for kind, marks in (("words overlap", texts), ("nodes overlap", nodes)):
        found += [(kind, a, b) for (a, one), (b, two) in combinations(marks, 2) if meet(one, two)]
    return found
