"""The engine's drawings on a QPainter: on screen, in an image or in a PDF."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
)

from clair_engine.figures import metrics
from clair_engine.figures.surface import (
    DIAMOND_REACH,
    HALO_OPACITY,
    HALO_WIDTH,
    SQUARE_REACH,
    Box,
    Fill,
    Font,
    Measure,
    Pen,
    Shape,
)
from clair_engine.figures.svg import THINNEST, SvgSurface

STAMPED_MARKS = 60  # from this many in one call, marks on screen are stamped from pixmaps
FIGURE_TYPE = 100  # Qt sets whole pixels only, so a figure's text is set at this size and scaled


class QtSurface:
    """See `Surface`. For a `figure`, text is measured and set as in an SVG file, so that the two match."""

    def __init__(self, painter: QPainter, *, figure: bool = False) -> None:
        self._painter = painter
        self.on_screen = not figure
        self.width_of: Measure = metrics.width_of if figure else screen_width
        self.ratio = SvgSurface.ratio if figure else painter.device().devicePixelRatioF()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)

    def text(
        self, x: float, y: float, text: str, font: Font, colour: str, *, halo: str = "", angle: float = 0
    ) -> None:
        painter = self._painter
        painter.save()
        painter.translate(*((round(x), round(y)) if self.on_screen else (x, y)))
        painter.rotate(angle)
        if self.on_screen:
            face = screen_font(font)
            if halo:  # stroking takes a millisecond, too long for every frame of a pan
                painter.drawImage(*_halo_image(text, font, halo, self.ratio))
        else:
            face, scale = _figure_font(font.bold), font.size / FIGURE_TYPE
            # Where the computer has none of the figures' fonts, a wider one must still fit.
            width = scale * QFontMetricsF(face).horizontalAdvance(text)
            painter.scale(scale * min(1, metrics.width_of(text, font) / (width or 1)), scale)
            if halo:
                _stroke_halo(painter, text, face, halo, HALO_WIDTH / scale)
        painter.setFont(face)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(), text)
        painter.restore()

    def lines(self, ends: np.ndarray, pen: Pen) -> None:
        self._use(None, pen)
        if ends.shape[1] == 4:
            rows = np.ascontiguousarray(ends, np.float64)
            if len(rows):
                self._painter.drawLines(shiboken6.wrapInstance(rows.ctypes.data, QLineF), len(rows))  # type: ignore[call-overload]
            return
        for x, y, *onward in ends.tolist():
            curve = QPainterPath(QPointF(x, y))
            curve.quadTo(*onward)
            self._painter.drawPath(curve)

    def marks(
        self, centres: np.ndarray, radii: np.ndarray, shape: Shape, fill: Fill | None, rim: Pen | None = None
    ) -> None:
        if self.on_screen and len(centres) >= STAMPED_MARKS:
            sizes = np.rint(5 * np.log2(radii))  # steps too small to see
            for size in np.unique(sizes):
                self._stamp(centres[sizes == size], 2 ** (size / 5), shape, fill, rim)
            return
        self._use(fill, rim)
        for (x, y), radius in zip(centres.tolist(), radii.tolist(), strict=True):
            if shape == "circle":
                self._painter.drawEllipse(QPointF(x, y), radius, radius)
            elif shape == "square":
                reach = SQUARE_REACH * radius
                self._painter.drawRect(QRectF(x - reach, y - reach, 2 * reach, 2 * reach))
            else:
                reach = DIAMOND_REACH * radius
                corners = (x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)
                self._painter.drawPolygon(_polygon(np.array(corners)))

    def polyline(self, points: np.ndarray, pen: Pen) -> None:
        self._use(None, pen)
        self._painter.drawPolyline(_polygon(points))

    def polygon(self, corners: np.ndarray, fill: Fill | None, rim: Pen | None = None) -> None:
        self._use(fill, rim)
        self._painter.drawPolygon(_polygon(corners))

    def rectangle(self, box: Box, fill: Fill | None, rim: Pen | None = None) -> None:
        self._use(fill, rim)
        self._painter.drawRect(_rectangle(box))

    def image(self, box: Box, pixels: np.ndarray) -> None:
        height, width = pixels.shape[:2]
        pixels = np.ascontiguousarray(pixels, np.uint8)
        image = QImage(pixels.data, width, height, QImage.Format.Format_RGBA8888)
        self._painter.drawImage(
            _rectangle(box), image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        )

    @contextmanager
    def within(self, box: Box, scale: float = 1.0) -> Iterator[None]:
        with self._saved():
            self._painter.setClipRect(_rectangle(box), Qt.ClipOperation.IntersectClip)
            self._painter.translate(*box[:2])
            self._painter.scale(scale, scale)
            yield

    @contextmanager
    def faded(self, opacity: float) -> Iterator[None]:
        with self._saved():
            self._painter.setOpacity(opacity * self._painter.opacity())
            yield

    @contextmanager
    def _saved(self) -> Iterator[None]:
        self._painter.save()
        try:
            yield
        finally:
            if self._painter.isActive():  # a drawing may be abandoned half way
                self._painter.restore()

    def _use(self, fill: Fill | None, pen: Pen | None) -> None:
        self._painter.setBrush(QBrush(_colour(*fill)) if fill else Qt.BrushStyle.NoBrush)
        if pen is None:
            self._painter.setPen(Qt.PenStyle.NoPen)
            return
        width = pen.width or (1 / self.ratio if self.on_screen else THINNEST)
        stroke = QPen(_colour(pen.colour, pen.opacity), width)
        stroke.setCapStyle(Qt.PenCapStyle.FlatCap)
        stroke.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if pen.dashes:
            stroke.setDashPattern(pen.dashes)
        self._painter.setPen(stroke)

    def _stamp(
        self, centres: np.ndarray, radius: float, shape: Shape, fill: Fill | None, rim: Pen | None
    ) -> None:
        ratio = self.ratio
        stamp = _stamp_of(float(radius), shape, fill, rim, ratio)
        side = stamp.width()
        fragments = np.empty((len(centres), 10))  # laid out as QPainter.PixmapFragment
        fragments[:, :2] = np.rint(centres * ratio) / ratio
        fragments[:, 2:] = 0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1
        first = shiboken6.wrapInstance(fragments.ctypes.data, QPainter.PixmapFragment)
        self._painter.drawPixmapFragments(first, len(centres), stamp)  # type: ignore[arg-type]


@lru_cache(maxsize=2000)
def _stamp_of(radius: float, shape: Shape, fill: Fill | None, rim: Pen | None, ratio: float) -> QPixmap:
    side = 2 * int(np.ceil((DIAMOND_REACH * radius + (rim.width if rim else 0.5)) * ratio))
    stamp = QPixmap(side, side)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as small:
        small.scale(ratio, ratio)
        QtSurface(small).marks(np.full((1, 2), side / ratio / 2), np.array([radius]), shape, fill, rim)
    return stamp


@lru_cache(maxsize=20_000)
def screen_width(text: str, font: Font) -> float:
    return QFontMetricsF(screen_font(font)).horizontalAdvance(text)


def screen_font(font: Font) -> QFont:
    face = QGuiApplication.font()
    face.setPixelSize(max(round(font.size), 1))
    face.setBold(font.bold)
    return face


def _figure_font(bold: bool) -> QFont:
    face = QFont(metrics.FAMILIES)
    face.setPixelSize(FIGURE_TYPE)
    face.setBold(bold)
    face.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return face


def _colour(colour: str, opacity: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made


def _rectangle(box: Box) -> QRectF:
    return QRectF(QPointF(*box[:2]), QPointF(*box[2:])).normalized()


def _polygon(points: np.ndarray) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def _stroke_halo(painter: QPainter, text: str, face: QFont, colour: str, width: float) -> None:
    outline = QPainterPath()
    outline.addText(QPointF(), face, text)
    painter.strokePath(outline, QPen(_colour(colour, HALO_OPACITY), width, j=Qt.PenJoinStyle.RoundJoin))


@lru_cache(maxsize=600)
def _halo_image(text: str, font: Font, colour: str, ratio: float) -> tuple[QPointF, QImage]:
    """With the place of its corner, from the start of the baseline."""
    face, margin = screen_font(font), HALO_WIDTH
    box = QFontMetricsF(face).boundingRect(text).adjusted(-margin, -margin, margin, margin).toAlignedRect()
    image = QImage(box.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(-box.topLeft())
        _stroke_halo(painter, text, face, colour, HALO_WIDTH)
    return QPointF(box.topLeft()), image
