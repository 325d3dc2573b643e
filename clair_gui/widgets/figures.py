"""A drawing as PNG or PDF, which take Qt to make."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from clair_engine.errors import ClairError, OptionError
from clair_engine.figures.figure import Figure
from clair_engine.figures.surface import PIXELS_PER_INCH
from clair_engine.files import replacing
from clair_engine.progress import Progress
from clair_gui.state.jobs import Jobs
from clair_gui.widgets.surface import QtSurface

KINDS = {".png": "PNG image", ".pdf": "PDF drawing", ".svg": "SVG drawing"}
USUAL_DPI = 300
MOST_PIXELS = 150_000_000

Draw = Callable[[QPainter], object]


def image_of(figure: Figure, dpi: float, progress: Progress = None) -> QImage:
    return _image(QSizeF(figure.width, figure.height), _drawing(figure, progress), dpi)


def render_figure(suffix: str, figure: Figure, dpi: float = USUAL_DPI, progress: Progress = None) -> bytes:
    return _render(suffix, QSizeF(figure.width, figure.height), _drawing(figure, progress), dpi)


def write_bytes(path: str, data: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def write_now(jobs: Jobs, path: str, size: QSize, draw: Draw) -> None:
    """Save a drawing that a widget paints, and that therefore cannot go to another thread."""
    try:
        write_bytes(path, _render(Path(path).suffix.lower(), QSizeF(size), draw, USUAL_DPI))
        jobs.announced.emit(f"Saved {path}")
    except ClairError as error:
        jobs.failed.emit(str(error), "")


def _drawing(figure: Figure, progress: Progress) -> Draw:
    return lambda painter: figure.draw(QtSurface(painter, figure=True), progress)


def _render(suffix: str, size: QSizeF, draw: Draw, dpi: float) -> bytes:
    """The file for a drawing whose size is in pixels of 96 to the inch."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".svg":
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setResolution(PIXELS_PER_INCH)
        svg.setSize(size.toSize())
        svg.setViewBox(QRect(0, 0, round(size.width()), round(size.height())))
        _draw_on(svg, draw)
        # A viewer that lacks the font, or Qt's name for it, would fall back on one with serifs.
        return re.sub(rb'(\sfont-family="[^"]*)"', rb'\1, sans-serif"', buffer.data().data())
    if suffix == ".pdf":
        pdf = QPdfWriter(buffer)
        pdf.setResolution(PIXELS_PER_INCH)
        pdf.setCreator("Clair")
        points = size * 72 / PIXELS_PER_INCH
        pdf.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
        pdf.setPageMargins(QMarginsF())
        _draw_on(pdf, draw)
    else:
        _image(size, draw, dpi).save(buffer, "PNG")  # type: ignore[call-overload]  # the stub asks for bytes
    return bytes(buffer.data().data())


def _image(size: QSizeF, draw: Draw, dpi: float) -> QImage:
    pixels = (size * dpi / PIXELS_PER_INCH).toSize()
    if pixels.width() * pixels.height() > MOST_PIXELS:
        raise OptionError(f"An image has at most {MOST_PIXELS:,} pixels. Choose fewer dots per inch, or PDF.")
    image = QImage(pixels, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    _draw_on(image, draw, pixels.width() / size.width(), pixels.height() / size.height())
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def _draw_on(device: QPaintDevice, draw: Draw, across: float = 1, down: float = 1) -> None:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(across, down)
        draw(painter)
