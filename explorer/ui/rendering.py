"""Figures as PNG, PDF and GIF. Needs a QGuiApplication, but no display and no widget."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import astuple

import numpy as np
from PIL import Image
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter

from explorer.scene.figure import SIGNATURE, Figure
from explorer.scene.palette import ROLE_COLOURS, Palette
from explorer.scene.slides import Slides
from explorer.ui.paint import paint

_SHARPNESS = 2
_MOST_PIXELS = 32_000_000  # of a PNG
_MOST_GIF_PIXELS = 300_000_000  # of all frames together, which Pillow holds at a byte each
_GLIDE = (0.1, 0.35, 0.65, 0.9)
_GLIDE_MS, _STEP_MS, _LETTER_MS, _END_MS = 60, 900, 12, 2000


def _draw(painter: QPainter, figure: Figure) -> None:
    painter.fillRect(QRectF(0, 0, figure.width + 2, figure.height + 2), QColor(figure.palette.card))
    paint(painter, figure.marks)


def image(figure: Figure, scale: float | None = None) -> QImage:
    """By default at double resolution, or as near to that as is sensible for its size."""
    scale = scale or min(_SHARPNESS, (_MOST_PIXELS / (figure.width * figure.height)) ** 0.5)
    width, height = (max(1, int(side * scale)) for side in (figure.width, figure.height))
    made = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    if made.isNull():
        raise MemoryError
    with QPainter(made) as painter:
        painter.scale(scale, scale)
        _draw(painter, figure)
    made.setDotsPerMeterX(round(96 * scale / 0.0254))
    made.setDotsPerMeterY(made.dotsPerMeterX())
    return made


def png(figure: Figure) -> bytes:
    buffer = QBuffer()
    writer = QImageWriter(buffer, b"png")
    writer.setText("Software", SIGNATURE)
    if not writer.write(image(figure).convertToFormat(QImage.Format.Format_RGB32)):
        raise OSError(f"cannot make the PNG: {writer.errorString()}")
    return bytes(buffer.data().data())


def pdf(title: str, pages: Iterable[Figure], width: int, height: int) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator(SIGNATURE)
    writer.setTitle(title)
    writer.setResolution(96)
    points, exactly = QSizeF(width, height) * 0.75, QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", exactly))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number, page in enumerate(pages):
            if number:
                writer.newPage()
            _draw(painter, page)
    return bytes(buffer.data().data())


def gif(slides: Slides) -> bytes:
    """Each step stays long enough to be read, and nodes glide unless the film is large."""
    area = slides.width * slides.height
    if area * len(slides) > _MOST_GIF_PIXELS:
        raise ValueError(
            f"{len(slides)} steps of {slides.width:,} × {slides.height:,} pixels are too much for "
            f"a GIF; choose at most {_MOST_GIF_PIXELS // area} steps, or write HTML or PDF"
        )
    glide = _GLIDE if 10 * area * len(slides) <= _MOST_GIF_PIXELS else ()
    colours = _Colours(slides.look.palette)

    def frames() -> Iterator[Image.Image]:
        for k, figure in enumerate(slides):
            pause = _STEP_MS + _LETTER_MS * len(slides.sentence(k))
            pause += _END_MS * (k == len(slides) - 1)
            for shown in [*slides.approach(k, glide), figure]:
                frame = colours.indexed(image(shown, 1))
                frame.info["duration"] = pause if shown is figure else _GLIDE_MS
                yield frame

    file, rest = io.BytesIO(), frames()
    next(rest).save(
        file, "GIF", save_all=True, append_images=rest, loop=0, comment=SIGNATURE, optimize=False
    )
    return file.getvalue()


class _Colours:
    """One table for all frames, with the theme's colours exact.

    Pillow's own mapping to a given table drops the low bits, which turns white into grey.
    """

    def __init__(self, palette: Palette) -> None:
        roles = ROLE_COLOURS.values()
        own = [c for c in astuple(palette) if isinstance(c, str)] + [c for r in roles for c in r]
        ramps = [(palette.card, colour, 6) for colour in own]
        ramps += [(fill, ink, 7) for fill, _, ink in roles]
        ramps += [(palette.card, palette.text, 17), (palette.warning_wash, palette.text, 9)]
        shades = [
            np.linspace(list(bytes.fromhex(a[1:])), list(bytes.fromhex(b[1:])), steps)
            for a, b, steps in ramps
        ]
        self._table = np.unique(np.concatenate(shades).round().astype(np.int32), axis=0)
        self._nearest = np.zeros(1 << 24, np.uint16)  # the index plus 1, once it is known

    def indexed(self, picture: QImage) -> Image.Image:
        pixels = np.frombuffer(picture.constBits(), np.uint32) & 0xFFFFFF
        new = np.unique(pixels[self._nearest[pixels] == 0]).astype(np.int32)
        channels = new[:, None, None] >> np.array([16, 8, 0], np.int32) & 255
        self._nearest[new] = ((channels - self._table) ** 2).sum(axis=2).argmin(axis=1) + 1
        indices = (self._nearest[pixels] - 1).astype(np.uint8)
        frame = Image.frombytes("P", (picture.width(), picture.height()), indices.tobytes())
        frame.putpalette(self._table.astype(np.uint8).tobytes())
        return frame
