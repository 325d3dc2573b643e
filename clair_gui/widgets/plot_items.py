"""The marks of a plot: a series as lines, points, bars or a layer, and the cells of a heat map."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from clair_engine.chart import Grid, Shading
from clair_engine.figures.plot.marks import (
    MOST_CELLS,
    STANDING_OUT,
    Marks,
    brief,
    cell_ink,
    shading_pixels,
    thinned,
)
from clair_gui.widgets.theme import DARK, LIGHT, Theme

KEY_WIDTH, KEY_HEIGHT = 90, 22


class SeriesShape(Marks):
    """One of a chart's series, as items of a plot."""

    def add_to(self, plot: Any, own: str, colours: Theme, pixel: float) -> Any:
        """Draw the series in its `own` colour, and return the item that stands for it in a legend."""
        style, colour = self.series.style, QColor(own)
        if style == "bars":
            item = self._bars(colour)
        elif style == "points":
            item = self._points(colour)
        elif style == "area":
            item = pg.BarGraphItem(x=[], height=[], width=1, brush=colour, pen=pg.mkPen(None))  # a swatch
            plot.addItem(self._band(self.base, self.y, colour, pg.mkPen(colours.paper, width=0.5 * pixel)))
            return item
        else:
            item = self._line(colour, pixel)
        plot.addItem(item)
        for extra in self._extras(colour, colours, pixel):
            plot.addItem(extra)
            item.visibleChanged.connect(lambda extra=extra: extra.setVisible(item.isVisible()))
        return item

    def distances(self, at: QPointF, pixel_width: float, pixel_height: float) -> np.ndarray:
        """In pixels, from a place to each point. Inside a bar or a layer it is 0."""
        x, y = self.turned(at.x(), at.y())
        x_pixel, y_pixel = self.turned(pixel_width, pixel_height)
        along, up = np.abs(self.x - x), np.abs(self.y - y)
        if self.series.style == "area":
            inside = np.interp(x, self.x, self.base) <= y < np.interp(x, self.x, self.y)
            return np.where(inside & (along == along.min()), 0, np.inf)
        if self.series.style == "bars":
            along = (along - self.width / 2).clip(0)
            up = np.where((y - self.base) * (y - self.y) < 0, 0, up)
        return np.nan_to_num(np.hypot(along / x_pixel, up / y_pixel), nan=np.inf)

    def _bars(self, colour: QColor) -> Any:
        x, y, base = (each[self.finite] for each in (self.x, self.y, self.base))
        (x0, y0), (x1, y1) = self.turned(x - self.width / 2, base), self.turned(x + self.width / 2, y)
        return pg.BarGraphItem(x0=x0, y0=y0, x1=x1, y1=y1, brush=colour, pen=pg.mkPen(None))

    def _points(self, colour: QColor) -> Any:
        x, y = thinned(*self.turned(self.x[self.finite], self.y[self.finite]))
        few = not self.is_crowd
        colour.setAlpha(220 if few else 150)
        symbol = {"circle": "o", "diamond": "d", "square": "s"}[self.shape()]
        return pg.ScatterPlotItem(x, y, size=7 if few else 4, symbol=symbol, brush=colour, pen=None)

    def _line(self, colour: QColor, pixel: float) -> Any:
        style = Qt.PenStyle.DashLine if self.series.style == "dashes" else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=2 * pixel if len(self.x) < 2000 else 1, style=style)
        x, y = self.turned(self.x, np.where(self.finite, self.y, np.nan))
        return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)

    def _extras(self, colour: QColor, colours: Theme, pixel: float) -> list[Any]:
        """The intervals, and the dots on a line."""
        series, extras = self.series, []
        if self.has_dots:
            extras.append(pg.ScatterPlotItem(self.x, self.y, size=5, brush=colour, pen=None))
        if self.interval is None:
            return extras
        low, high = self.interval
        if self.is_line and len(self.x) > 1:
            pale = QColor(colour)
            pale.setAlphaF(self.band_opacity)
            return [*extras, self._band(low, high, pale, pg.mkPen(None))]
        known = np.isfinite(low + high)
        ends = self.turned(np.repeat(self.x[known], 2), np.c_[low, high][known].ravel())
        pen = pg.mkPen(colours.ink if series.style == "bars" else colour, width=pixel)
        return [*extras, pg.PlotCurveItem(*ends, connect="pairs", pen=pen)]

    def _band(self, low: np.ndarray, high: np.ndarray, colour: QColor, pen: Any) -> Any:
        x, y = self.band(low, high)
        band = _Band(QPolygonF(list(map(QPointF, x.tolist(), y.tolist()))))
        band.setBrush(colour)
        band.setPen(pen)
        band.setZValue(-1)
        return band


class _Band(QGraphicsPolygonItem):
    def boundingRect(self) -> QRectF:
        return self.polygon().boundingRect()  # Qt would add the pen's width, in the units of the data

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.pen())
        painter.setBrush(self.brush())
        painter.drawPolygon(self.polygon())


class GridItem(pg.GraphicsObject):
    """A heat map. Each cell has its number and its mark, as far as they fit."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self._grid, self._colours = grid, np.ascontiguousarray(grid.colours(), np.uint8)

    def boundingRect(self) -> QRectF:
        return QRectF(-0.5, -0.5, len(self._grid.columns), len(self._grid.values))

    def paint(self, painter: QPainter, *_: Any) -> None:
        grid, (rows, columns) = self._grid, self._grid.values.shape
        if grid.values.size > MOST_CELLS:
            image = QImage(self._colours.tobytes(), columns, rows, 3 * columns, QImage.Format.Format_RGB888)
            painter.drawImage(self.boundingRect(), image.copy())
            return
        to_pixels = painter.worldTransform()
        painter.resetTransform()
        size, font = to_pixels.mapRect(QRectF(0, 0, 1, 1)), painter.font()
        font.setPixelSize(int(np.clip(min(size.height() - 2, size.width() / 3), 8, 12)))
        painter.setFont(font)
        for row, column in np.ndindex(rows, columns):
            box = to_pixels.mapRect(QRectF(column - 0.5, row - 0.5, 1, 1))
            colour = QColor(*self._colours[row, column].tolist())
            painter.fillRect(box.adjusted(0, 0, -1, -1) if size.width() > 6 else box, colour)
            mark, number = ("", "▲", "▼")[grid.marks[row, column]], brief(float(grid.values[row, column]))
            painter.setPen(QColor(cell_ink(self._colours[row, column], grid.marks[row, column], LIGHT.ink)))
            for text in number + mark, mark:
                if size.height() >= 8 and painter.fontMetrics().horizontalAdvance(text) < size.width():
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
                    break


class GridKey(pg.GraphicsWidget):
    """The scale of a heat map's colours, and the meaning of its marks."""

    def __init__(self) -> None:
        super().__init__()
        self.show_grid(None, LIGHT)

    def show_grid(self, grid: Grid | None, colours: Theme) -> None:
        self._grid, self._ink = grid, QColor(colours.ink)
        self.setFixedHeight(0 if grid is None else KEY_HEIGHT)
        self.update()

    def boundingRect(self) -> QRectF:
        return self.rect().adjusted(-self.x(), 0, 0, 0)  # it also has the room under the rows' names

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (grid := self._grid) is None:
            return
        (low, high), measure = grid.extent(), painter.fontMetrics().horizontalAdvance
        before, after = f"{grid.label}:  {brief(low) or 0} ", f" {brief(high)}"
        if grid.marks.any():
            after += f"      {STANDING_OUT}"
        spare = self.width() - measure(before + after) - KEY_WIDTH
        left = max(min(spare / 2, spare), -self.x()) + measure(before)
        for step, shade in enumerate(grid.shades(np.linspace(low, high, KEY_WIDTH // 3)).tolist()):
            painter.fillRect(QRectF(left + 3 * step, 6, 3.5, 10), QColor(*shade))
        painter.setPen(self._ink)
        painter.drawText(QPointF(left - measure(before), 15), before)
        painter.drawText(QPointF(left + KEY_WIDTH, 15), after)


class ShadingKey(pg.GradientLegend):
    """The scale of a shading, in a corner of the plot."""

    def __init__(self, view: Any) -> None:
        super().__init__((8, 50), (-56, 24))
        self.setParentItem(view)
        self.pen, self.brush = pg.mkPen(None), pg.mkBrush(None)
        self.hide()

    def show_shading(self, shading: Shading | None, colours: Theme) -> None:
        self.setVisible(shading is not None)
        if shading is not None:
            self.setColorMap(
                pg.ColorMap(None, shading.shades(np.geomspace(1, shading.most, 3), colours is DARK))
            )
            self.setLabels({"1": 0, f"{shading.most:,}": 1})
            self.textPen = pg.mkPen(colours.muted)


def shading_item(shading: Shading, colours: Theme) -> Any:
    """An image of the cells, for a logarithmic y axis."""
    pixels, (left, bottom, right, top) = shading_pixels(shading, colours is DARK)
    area = QRectF(left, bottom, right - left, top - bottom)
    return pg.ImageItem(pixels, axisOrder="col-major", rect=area, levels=(0, 255))
