"""The figure of several versions, with nodes in the colours of their makers."""

from explorer.scene.export.figure import MARGIN, Figure, Look, head, placed
from explorer.scene.primitives import Network
from explorer.scene.sharing.drawing import draw, role_of
from explorer.scene.sharing.layout import Request, Sheet, letter, rule_name
from explorer.scene.words import compact, title

_TOP = 38


def sharing_figure(request: Request, look: Look, width: int = 900, height: int = 500) -> Figure:
    sheet, network = Sheet(request, width, height), Network()
    for card in sheet.cards:
        numbers = {spot: k for k, spot in enumerate(card.spots, len(network.vertices))}
        for spot, number in numbers.items():
            role, node = role_of(sheet, spot.maker), spot.node
            if spot.folded:
                network.vertices.append((compact(node.size), "folded", role))
            else:
                text = letter(spot) or rule_name(request.history, node)
                network.vertices.append((text, "node", role))
            if spot.parent:
                network.arcs.append((numbers[spot.parent], number, spot.side, False))
            else:
                network.tags[number] = f"v{card.version.id}"
    heading = "Sharing across versions"
    marks = head(heading, [], look.palette)
    marks += placed(draw(sheet, look.palette, look.numbering), MARGIN, _TOP)
    remarks = [
        "A node has the colour of the version that made it.",
        *(f"v{card.version.id}: {title(card.version, look.numbering)}" for card in sheet.cards),
    ]
    size = width + 2 * MARGIN, height + _TOP + MARGIN
    return Figure(*size, marks, look.palette, heading, remarks, network)
