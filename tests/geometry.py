"""What can be measured on the marks of a picture, whoever laid them out."""

from itertools import combinations, pairwise

from explorer.scene.primitives import Line, Shape, Text, mono_width, safe_width


def having(marks, *classes):
    return [mark for mark in marks if set(classes) <= set(mark.classes.split())]


def _turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def cross(a, b, c, d):
    """Whether two segments meet anywhere but at an end."""
    return _turn(a, b, c) * _turn(a, b, d) < -1e-6 and _turn(c, d, a) * _turn(c, d, b) < -1e-6


def crossings(marks):
    edges = [(edge.points[0], edge.points[-1]) for edge in having(marks, "edge")]
    pairs = ((a, b) for a, b in combinations(edges, 2) if min(b) < max(a) and min(a) < max(b))
    return [(one, other) for one, other in pairs if cross(*one, *other)]


def wrong_sides(marks):
    return [
        edge
        for side, sign in (("left", -1), ("right", 1))
        for edge in having(marks, "edge", side)
        if sign * (edge.points[-1][0] - edge.points[0][0]) <= 0
        or edge.points[-1][1] <= edge.points[0][1]
    ]


def extent(mark):
    """Left, top, right, bottom. A text's is that of its digits and capitals."""
    if isinstance(mark, Shape):
        return mark.x - mark.rx, mark.y - mark.ry, mark.x + mark.rx, mark.y + mark.ry
    width = (mono_width if mark.mono else safe_width)(mark.text, mark.size)
    width = min(width, mark.room or width)
    left = mark.x - mark.anchor * width
    return left, mark.y - 0.4 * mark.size, left + width, mark.y + 0.4 * mark.size


def _meet(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def _covers(shape, box):
    if not (box[0] - shape.rx < shape.x < box[2] + shape.rx):
        return False
    if not (box[1] - shape.ry < shape.y < box[3] + shape.ry):
        return False
    dx = max(box[0] - shape.x, shape.x - box[2], 0)
    dy = max(box[1] - shape.y, shape.y - box[3], 0)
    if shape.kind == "diamond":
        return dx / shape.rx + dy / shape.ry < 1
    if shape.kind in ("circle", "pill"):
        return abs(complex(max(0, dx - (shape.rx - shape.ry)), dy)) < shape.ry
    return True


def _passes(line, box):
    (x0, y0), (x1, y1) = line.points[0], line.points[-1]
    if (x0 < box[0] > x1) or (x0 > box[2] < x1) or (y0 < box[1] > y1) or (y0 > box[3] < y1):
        return False
    corners = [(box[0], box[1]), (box[2], box[1]), (box[2], box[3]), (box[0], box[3])]
    sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
    return any(cross(line.points[0], line.points[-1], *side) for side in sides)


def overlaps(marks):
    """Each label that another label, a node, a ring or an edge lies over, with that thing."""
    texts = [(mark, extent(mark)) for mark in marks if isinstance(mark, Text) and mark.text]
    nodes = [
        mark for mark in having(marks, "node") + having(marks, "light") if isinstance(mark, Shape)
    ]
    edges = [mark for mark in having(marks, "edge") if isinstance(mark, Line) and not mark.curved]
    found = [(a, b) for (a, p), (b, q) in combinations(texts, 2) if _meet(p, q)]
    for text, box in texts:
        under = [node for node in nodes if _covers(node, box)]
        own = [node for node in under if abs(complex(node.x - text.x, node.y - text.y)) < 1]
        found += [(text, node) for node in under if node not in own]
        found += [(text, edge) for edge in edges if not own and _passes(edge, box)]
    solid = [node for node in having(nodes, "node") if "old" not in node.classes]
    return found + [
        (a, b)
        for a, b in combinations(solid, 2)
        if abs(a.x - b.x) < a.rx + b.rx and _covers(a, extent(b))
    ]


def outside(marks, width, height):
    boxes = [(mark, extent(mark)) for mark in marks if not isinstance(mark, Line)]
    return [m for m, b in boxes if b[0] < -1 or b[1] < -1 or b[2] > width + 1 or b[3] > height + 1]


def polyline(line, steps=8):
    """The points of a line; of a curved one, points along its curves."""
    if not line.curved:
        return list(line.points)
    points = [line.points[0]]
    for at in range(0, len(line.points) - 1, 3):
        for t in (k / steps for k in range(1, steps + 1)):
            weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
            controls = list(zip(weights, line.points[at : at + 4], strict=True))
            points.append(tuple(sum(w * point[k] for w, point in controls) for k in (0, 1)))
    return points


def segments(line):
    """As straight lines of the class "edge", which `overlaps` can judge."""
    parts = pairwise(polyline(line, 7))
    return [line._replace(points=part, curved=False, classes="edge") for part in parts]


def curve_crossings(lines):
    """How often lines cross each other, along their curves."""
    parts = [(k, *part.points) for k, line in enumerate(lines) for part in segments(line)]
    parts.sort(key=lambda part: min(part[1][1], part[2][1]))
    found = 0
    for at, (k, a, b) in enumerate(parts):
        for other, c, d in parts[at + 1 :]:
            if min(c[1], d[1]) >= max(a[1], b[1]):
                break
            found += k != other and cross(a, b, c, d)
    return found
