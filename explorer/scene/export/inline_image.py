"""A figure inside a notebook's HTML."""

from base64 import b64encode
from html import escape

from explorer.scene.export.figure import Figure
from explorer.scene.export.svg import svg
from explorer.scene.words import visible


def image_tag(figure: Figure, style: str = "max-width:100%;height:auto") -> str:
    """Unlike an SVG output, it shrinks to its cell, and an untrusted notebook shows it."""
    source = f"data:image/svg+xml;base64,{b64encode(svg(figure).encode()).decode()}"
    told = visible(" — ".join([figure.title, *figure.remarks]))
    return f'<img src="{source}" alt="{attribute(told)}" style="{style}">'


def attribute(text: str) -> str:
    """Programs that rewrite outputs find no tags in it, and no formula."""
    return escape(text).replace("$", "&#36;")
