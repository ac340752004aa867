"""The figure of several versions, with each node coloured by the version that made it."""

from explorer.scene.export import slide_page
from explorer.scene.export.figure import MARGIN, Figure, Look, as_slide, header, translated
from explorer.scene.primitives import Network
from explorer.scene.sharing.drawing import draw
from explorer.scene.sharing.layout import SharingRequest, SharingSheet, rule_name
from explorer.scene.words import title

_TOP = 38


def sharing_figure(
    request: SharingRequest, look: Look, width: int = 900, height: int = 500
) -> Figure:
    heading = "Sharing across versions"
    marks, corner = header(heading, [], look.palette), (MARGIN, _TOP)
    if look.slide:
        marks = slide_page.title_marks(heading, look.palette)
        corner = slide_page.EDGE, slide_page.TITLE_ROW
        width, height = slide_page.INSIDE, slide_page.HEIGHT - sum(corner)
    sheet, network = SharingSheet(request, width, height), Network()
    marks += translated(draw(sheet, look.palette, look.numbering), *corner)
    for card in sheet.cards:
        scene = card.drawing.scene
        for glyph in scene.glyphs:
            if not glyph.folded:  # Graphviz has room for names where the sheet has none
                glyph.name = rule_name(request.history, glyph.node)
        if numbers := scene.add_to(network):
            network.tag(numbers[scene.glyphs[0]], f"v{card.version.id}")
    remarks = [
        "A node has the colour of the version that made it.",
        *(f"v{card.version.id}: {title(card.version, look.numbering)}" for card in sheet.cards),
    ]
    size = width + 2 * MARGIN, height + _TOP + MARGIN
    figure = Figure(*size, marks, look.palette, heading, remarks, network)
    return as_slide(figure) if look.slide else figure
