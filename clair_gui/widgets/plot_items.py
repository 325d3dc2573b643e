"""The marks of a plot: a series as lines, points, bars or a layer, and the cells of a heat map."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from clair_engine.chart import Chart, Grid, Shading
from clair_gui.widgets.theme import DARK, LIGHT, Theme

GRID = 500  # of points that fall in one cell of so fine a grid, only one is drawn
MOST_CELLS = 4000  # that are drawn one by one; more become an image
MOST_DOTS = 60  # on a line over time, to show where it has data
FAINT = "#939aa5"
KEY_WIDTH, KEY_HEIGHT = 90, 22


class SeriesShape:
    """Where the marks of one of a chart's series lie."""

    def __init__(self, chart: Chart, number: int, base: np.ndarray) -> None:
        self.chart, self.number, self.series = chart, number, chart.series[number]
        x, y = self.series.arrays()
        self.x, self.y, self.base = _scaled(x, chart.log_x), _scaled(y + base, chart.log_y), base
        self.finite, self.width = np.isfinite(self.x + self.y), 0.0
        if self.series.style == "bars":
            peers = (
                [self.series] if chart.stacked else [each for each in chart.series if each.style == "bars"]
            )
            places = np.unique(self.x[self.finite])
            gap = np.diff(places).min(initial=np.ptp(places) or 1 if len(places) else 1)
            self.width = (0.8 if chart.horizontal else 0.9) * gap / len(peers)
            self.x = self.x + (peers.index(self.series) - (len(peers) - 1) / 2) * self.width
            if chart.log_y:
                self.base = np.full(len(x), min(self.y[self.finite].min(initial=0), 0) - 0.3)

    def add_to(self, plot: Any, colours: Theme, pixel: float) -> Any:
        """Draw the series, and return the item that stands for it in a legend."""
        style = self.series.style
        colour = QColor(self.series.colour) if self.series.colour else colours.colour(self.number)
        if style == "bars":
            item = self._bars(colour)
        elif style == "points":
            item = self._points(colour, colours)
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
        x, y = self._turned(at.x(), at.y())
        x_pixel, y_pixel = self._turned(pixel_width, pixel_height)
        along, up = np.abs(self.x - x), np.abs(self.y - y)
        if self.series.style == "area":
            inside = np.interp(x, self.x, self.base) <= y < np.interp(x, self.x, self.y)
            return np.where(inside & (along == along.min()), 0, np.inf)
        if self.series.style == "bars":
            along = (along - self.width / 2).clip(0)
            up = np.where((y - self.base) * (y - self.y) < 0, 0, up)
        return np.nan_to_num(np.hypot(along / x_pixel, up / y_pixel), nan=np.inf)

    def _turned(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (y, x) if self.chart.horizontal else (x, y)

    def _bars(self, colour: QColor) -> Any:
        x, y, base = (each[self.finite] for each in (self.x, self.y, self.base))
        (x0, y0), (x1, y1) = self._turned(x - self.width / 2, base), self._turned(x + self.width / 2, y)
        return pg.BarGraphItem(x0=x0, y0=y0, x1=x1, y1=y1, brush=colour, pen=pg.mkPen(None))

    def _points(self, colour: QColor, colours: Theme) -> Any:
        x, y = thinned(*self._turned(self.x[self.finite], self.y[self.finite]))
        few = sum(len(each.x) for each in self.chart.series if each.style == "points") < 500
        colour.setAlpha(220 if few else 150)
        symbol = "od"[self.number // len(colours.series) % 2]
        return pg.ScatterPlotItem(x, y, size=7 if few else 4, symbol=symbol, brush=colour, pen=None)

    def _line(self, colour: QColor, pixel: float) -> Any:
        style = Qt.PenStyle.DashLine if self.series.style == "dashes" else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=2 * pixel if len(self.x) < 2000 else 1, style=style)
        x, y = self._turned(self.x, np.where(self.finite, self.y, np.nan))
        return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)

    def _extras(self, colour: QColor, colours: Theme, pixel: float) -> list[Any]:
        """The intervals, and the dots on a line."""
        series, extras, is_line = self.series, [], self.series.style in ("line", "dashes")
        if is_line and self.chart.dates and len(self.x) <= MOST_DOTS:
            extras.append(pg.ScatterPlotItem(self.x, self.y, size=5, brush=colour, pen=None))
        if series.low is None or series.high is None:
            return extras
        low, high = (_scaled(np.asarray(end, float), self.chart.log_y) for end in (series.low, series.high))
        if is_line and len(self.x) > 1:
            pale = QColor(colour)
            pale.setAlpha(50 // len(self.chart.series) + 10)  # or several would blend into mud
            return [*extras, self._band(low, high, pale, pg.mkPen(None))]
        known = np.isfinite(low + high)
        ends = self._turned(np.repeat(self.x[known], 2), np.c_[low, high][known].ravel())
        pen = pg.mkPen(colours.ink if series.style == "bars" else colour, width=pixel)
        return [*extras, pg.PlotCurveItem(*ends, connect="pairs", pen=pen)]

    def _band(self, low: np.ndarray, high: np.ndarray, colour: QColor, pen: Any) -> Any:
        known = np.isfinite(self.x + low + high)
        x, y = self._turned(np.r_[self.x[known], self.x[known][::-1]], np.r_[low[known], high[known][::-1]])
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
            mark, number = ("", "▲", "▼")[grid.marks[row, column]], _brief(float(grid.values[row, column]))
            faint = mark == "▼" and colour.lightness() > 230  # there are many, and they say least
            painter.setPen(QColor("white" if colour.lightness() < 130 else FAINT if faint else LIGHT.ink))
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
        before, after = f"{grid.label}:  {_brief(low) or 0} ", f" {_brief(high)}"
        if grid.marks.any():
            after += "      ▲ high, ▼ low (p < 0.05, corrected)"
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
    x, y = shading.x, np.log10(shading.y)
    columns, rows = (np.searchsorted(edges[1:-1], np.linspace(edges[0], edges[-1], GRID)) for edges in (x, y))
    opacity = np.where(shading.counts > 0, 255, 0)
    cells = np.dstack([shading.shades(shading.counts, colours is DARK), opacity]).astype(np.uint8)
    area = QRectF(x[0], y[0], np.ptp(x), np.ptp(y))
    return pg.ImageItem(cells[np.ix_(columns, rows)], axisOrder="col-major", rect=area, levels=(0, 255))


def placed(chart: Chart, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where some of a chart's numbers lie, across and up."""
    x, y = _scaled(x, chart.log_x), _scaled(y, chart.log_y)
    return (y, x) if chart.horizontal else (x, y)


def thinned(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Leave out the points that others would hide anyway."""
    if len(x) < 5000:
        return x, y
    across, up = (((v - v.min()) / (np.ptp(v) or 1) * GRID).astype(np.int64) for v in (x, y))
    kept = np.unique(across * (GRID + 1) + up, return_index=True)[1]
    return x[kept], y[kept]


def _scaled(numbers: np.ndarray, log: bool) -> np.ndarray:
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers


def _brief(number: float) -> str:
    """Nothing for zero, so that the cells that have something are easy to find."""
    if np.isnan(number) or not number:
        return ""
    return f"{number:.0f}" if abs(number) >= 9.95 or number == round(number) else f"{number:.1f}"
