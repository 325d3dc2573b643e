"""A plot of a `Chart`, with axis labels, a legend and export."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from clair_engine.chart import Chart, is_whole
from clair_engine.figures.appearance import USUAL, Appearance
from clair_engine.figures.metrics import wrapped
from clair_engine.figures.plot.marks import placed, thinned
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import Font
from clair_engine.table import as_html, display, printable, shortened
from clair_gui.state.jobs import Jobs
from clair_gui.widgets import theme
from clair_gui.widgets.basics import button, column, fill, label, row, tip
from clair_gui.widgets.plot_axis import DOT_ROOM, SMALLEST_TEXT, Axis
from clair_gui.widgets.plot_items import (
    GridItem,
    GridKey,
    SeriesShape,
    ShadingKey,
    shading_item,
)
from clair_gui.widgets.surface import screen_width

NEAR = 8  # pixels
LONGEST_UPRIGHT, LONGEST_SLANTED = 130, 260  # lines of a name under the axis


class Plot(QWidget):
    clicked = Signal(float, float)  # where, in the chart's own numbers
    picked = Signal(int, int)  # a series and one of its points, or a heat map's row and column

    def __init__(self, jobs: Jobs, title: str) -> None:
        super().__init__()
        self._jobs = jobs
        self.title = label(title)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.chart, self._appearance = Chart("", "", ()), USUAL
        self._remembered: dict[str, Any] = {}  # how it was last exported
        self._names: Mapping[int, Sequence[str]] = {}
        self._rules: Mapping[str, float] = {}
        self._pixel = 1.0  # in the device's own, by which pens are measured
        self._marked: tuple[np.ndarray, np.ndarray] = np.zeros(0), np.zeros(0)
        self.view = pg.PlotWidget(
            axisItems={side: Axis(side) for side in ("left", "bottom")}, enableMenu=False
        )
        self.view.setAccessibleName(title)
        self.view.setMinimumSize(160, 130)
        self.item = self.view.getPlotItem()
        self.item.layout.setContentsMargins(4, 10, 16, 4)
        self._legend = pg.LegendItem(verSpacing=-4, frame=False)
        self._legend.layout.setContentsMargins(0, 0, 0, 0)
        self._legend.mouseDragEvent = lambda event: event.ignore()
        self.item.layout.addItem(self._legend, 4, 1)  # under the axis, where it hides no data
        self._grid_key = GridKey()
        self.item.layout.addItem(self._grid_key, 5, 1)
        self._shading_key = ShadingKey(self.item.vb)
        self._shapes: list[SeriesShape] = []
        self._marks = pg.ScatterPlotItem(size=12, brush=None)
        self._is_zoomed = False
        self.item.vb.sigRangeChangedManually.connect(lambda: setattr(self, "_is_zoomed", True))
        self.view.scene().sigMouseClicked.connect(self._on_click)
        self.view.scene().sigMouseMoved.connect(self._on_hover)
        header = row(
            self.title, button("Export…", self.export, "Save the figure or its data."), grow=self.title
        )
        fill(self, column(header, self.view))

    def show_chart(
        self, chart: Chart, names: Mapping[int, Sequence[str]] | None = None, appearance: Appearance = USUAL
    ) -> None:
        """`names` gives, by series number, a name for each point to show when it is pointed at."""
        if chart is not self.chart or appearance != self._appearance:
            self.chart, self._names, self._appearance = chart, names or {}, appearance
            self._draw(theme.current())
            self._fit_view()

    def show_rules(self, rules: Mapping[str, float]) -> None:
        """Vertical lines, named in the legend."""
        if rules != self._rules:
            self._rules = rules
            self._draw(theme.current())

    def mark(self, x: Sequence[float] | np.ndarray, y: Sequence[float] | np.ndarray) -> None:
        """Ring some points, such as the selected ones."""
        self._marked = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        self._draw_marks(theme.current())

    def readable_height(self) -> int:
        """The least in which every row of a horizontal chart has its name."""
        below = self.item.getAxis("bottom").maximumHeight() + self._legend.maximumHeight()
        return (
            int(below + 80 + (SMALLEST_TEXT + 1) * len(self.chart.categories)) if self.chart.horizontal else 0
        )

    def mark_point(self, picked: tuple[int, int] | None) -> None:
        """Ring what `picked` announced, or nothing."""
        if picked is None:
            self.mark([], [])
        elif self.chart.grid is not None:
            self.mark(picked[:1], picked[1:])
        else:
            shape, point = self._shapes[picked[0]], [picked[1]]
            heights = (shape.y + shape.base) / 2 if self.chart.stacked else shape.y
            self.mark(shape.x[point], heights[point])

    def export(self) -> None:
        from clair_engine.figures.writing import Drawing  # not at start-up
        from clair_gui.widgets.export_dialog import Export, ExportDialog

        chart = replace(self.chart, title=self.chart.title or self.title.text())
        marked = replace(chart, rules={**self._rules, **chart.rules})
        drawing = Drawing(PlotScene(marked, self._appearance, np.array(self._marked)))
        plain = Drawing(PlotScene(chart, self._appearance)) if self._rules or len(self._marked[0]) else None
        (left, right), (bottom, top) = self.item.vb.viewRange()
        view = (left, bottom, right, top) if self._is_zoomed else None
        ExportDialog(
            self.window(), self._jobs, Export(chart.title, drawing, plain, view, self._remembered)
        ).open()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit_text()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw(theme.current())

    def _draw(self, colours: theme.Theme) -> None:
        chart, scene = self.chart, PlotScene(self.chart, self._appearance)
        self._pixel = self.devicePixelRatio()
        self.item.clear()
        self._legend.clear()
        self.view.setBackground(colours.paper)
        x_side, y_side = ("left", "bottom") if chart.horizontal else ("bottom", "left")
        self.item.invertY(chart.horizontal)
        for side, text, log in (x_side, chart.x_label, chart.log_x), (y_side, chart.y_label, chart.log_y):
            axis = self.item.getAxis(side)
            axis.setPen(colours.other, width=self._pixel)
            axis.setTextPen(colours.muted)
            axis.setLabel(as_html(text), color=colours.ink)
            axis.dates = chart.dates and side == x_side
            axis.whole = is_whole([each.x if side == x_side else each.y for each in chart.series])
            axis.logMode = log  # the series are drawn already transformed
        self._shading_key.show_shading(chart.shading, colours)
        if chart.shading is not None:
            self.item.addItem(shading_item(chart.shading, colours))
            low, high = np.log10(chart.shading.y[[0, -1]])
            self.item.setLimits(yMin=low, yMax=high)  # a mean may fall far below any cell
        self._legend.setLabelTextColor(colours.ink)
        self._grid_key.show_grid(chart.grid, colours)
        if chart.grid is not None:
            self.item.addItem(GridItem(chart.grid))
        self._shapes = [SeriesShape(chart, number, base) for number, base in enumerate(chart.bases())]
        for shape in self._shapes:
            item = shape.add_to(self.item, scene.colour(shape.number, colours), colours, self._pixel)
            if len(chart.series) > 1:
                self._legend.addItem(
                    item, html.escape(shortened(printable(scene.name(shape.series.name)), 48))
                )
        for number, (text, at) in enumerate({**self._rules, **chart.rules}.items()):
            style = Qt.PenStyle.DashLine if number else Qt.PenStyle.SolidLine
            pen = pg.mkPen(colours.muted, width=self._pixel, style=style)
            self.item.addItem(
                pg.InfiniteLine(np.log10(at) if chart.log_x else at, pen=pen), ignoreBounds=True
            )
            self._legend.addItem(pg.PlotCurveItem(pen=pen), html.escape(text))
        self._fit_text()
        self.item.addItem(self._marks, ignoreBounds=True)
        self._draw_marks(colours)

    def _draw_marks(self, colours: theme.Theme) -> None:
        across, up = placed(self.chart, *self._marked)
        finite = np.isfinite(across + up)
        pen = pg.mkPen(colours.ink, width=1.5 * self._pixel)
        size = 12 if self.chart.grid is None else 28  # around a cell's number
        self._marks.setData(*thinned(across[finite], up[finite]), pen=pen, brush=None, size=size)

    def _fit_view(self) -> None:
        chart = self.chart
        self._is_zoomed = False
        self.item.enableAutoRange()
        if chart.horizontal and chart.categories:
            self.item.setYRange(-0.5, len(chart.categories) - 0.5, padding=0)
        if chart.grid is not None:
            self.item.setXRange(-0.5, len(chart.grid.columns) - 0.5, padding=0)

    def _fit_text(self) -> None:
        """As many legend entries to a row as fit, and categories slanted or thinned until they do."""
        chart, measure = self.chart, self.fontMetrics().horizontalAdvance
        room = max(self.width() - self._fit_rows() - 20, 100)
        entries = [measure(html.unescape(caption.text)) + 40 for _, caption in self._legend.items]
        columns = max(1, len(entries) if sum(entries) <= room + 30 else room // max(entries))
        self._legend.setColumnCount(columns)
        self._legend.setMaximumWidth(min(sum(entries), columns * max(entries, default=0)))
        self._legend.setMaximumHeight(-(-len(self._legend.items) // columns) * 22)
        axis, columns_named = self.item.getAxis("bottom"), () if chart.horizontal else chart.categories
        names = columns_named if chart.grid is None else chart.grid.columns
        ordered = chart.grid is None and all(each.style != "bars" for each in chart.series)
        font, width = Font(self.fontInfo().pixelSize()), LONGEST_UPRIGHT if ordered else LONGEST_SLANTED

        def lines(at: int) -> list[str]:
            return wrapped(screen_width, names[at], font, width, 3 if ordered else 1) or [""]

        sample = [lines(at) for at in range(0, len(names), len(names) // 200 + 1)]
        widest = max((measure(line) for each in sample for line in each), default=0)
        axis.slanted = not ordered and len(names) * (widest + 10) > room
        step = 1 + int(len(names) * (17 if axis.slanted else widest + 10) // room)
        ticks = [(at, "\n".join(lines(at))) for at in range((step - 1) // 2, len(names), step)]
        axis.setTicks([ticks] if ticks else None)
        upright = 30 + self.fontMetrics().height() * max(map(len, sample), default=1)
        axis.setHeight(0.71 * widest + 42 if axis.slanted else upright if ticks else None)
        overhang = 0.71 * widest - self._fit_rows() - room / len(names) / 2 if axis.slanted else 0
        self.item.layout.setContentsMargins(max(4, overhang), 10, 16, 4)  # or the first name would be cut

    def _fit_rows(self) -> int:
        """Name the rows of a horizontal chart, and say how wide the left axis is."""
        chart, axis = self.chart, self.item.getAxis("left")
        axis.rows = list(map(printable, chart.categories)) if chart.horizontal else ()
        axis.row_colours = PlotScene(chart, self._appearance).row_colours(theme.current())
        widest = max(map(self.fontMetrics().horizontalAdvance, axis.rows[:500]), default=0)
        width = min(widest + 32 + DOT_ROOM, self.width() // 3) if axis.rows else None
        axis.setWidth(width)
        return width or 60

    def _nearest(self, place: QPointF) -> tuple[int, int] | None:
        """The cell, point, bar or layer at a place."""
        if not self.item.vb.sceneBoundingRect().contains(place):
            return None
        at, (width, height) = self.item.vb.mapSceneToView(place), self.item.vb.viewPixelSize()
        if (grid := self.chart.grid) is not None:
            row, column = round(at.y()), round(at.x())
            return (row, column) if 0 <= row < len(grid.values) and 0 <= column < len(grid.columns) else None
        best, nearest = None, float(NEAR)
        for number, shape in enumerate(self._shapes):
            distances = shape.distances(at, width, height)
            if distances.min(initial=np.inf) < nearest:
                best, nearest = (number, int(distances.argmin())), distances.min()
        return best

    def _on_hover(self, place: QPointF) -> None:
        text = self.describe(*found) if (found := self._nearest(place)) else ""
        QToolTip.showText(self.view.mapToGlobal(self.view.mapFromScene(place)), tip(text), self.view)

    def describe(self, number: int, point: int) -> str:
        """What a series' point, or a heat map's cell, stands for."""
        chart = self.chart
        if (grid := chart.grid) is not None:
            value = f"{grid.label}: {display(grid.values[number, point])}"
            mark = ("", "\nHigher than chance explains", "\nLower than chance explains")[
                grid.marks[number, point]
            ]
            return f"{chart.categories[number]}\n{chart.y_label}: {grid.columns[point]}\n{value}{mark}"
        series = chart.series[number]
        name = self._names[number][point] if number in self._names else series.name
        x = chart.x_names(series.arrays()[0])[point] if chart.categories or chart.dates else series.x[point]
        text = f"{name}\n{chart.x_label}: {display(x)}\n{chart.y_label}: {display(series.y[point])}"
        if series.low is not None and series.high is not None:
            text += f" ({display(series.low[point])} to {display(series.high[point])})"
        return text

    def _on_click(self, event: Any) -> None:
        if event.double():
            self._fit_view()
        elif self.item.vb.sceneBoundingRect().contains(event.scenePos()):
            at = self.item.vb.mapSceneToView(event.scenePos())
            x, y = 10 ** at.x() if self.chart.log_x else at.x(), 10 ** at.y() if self.chart.log_y else at.y()
            self.clicked.emit(x, y)
            if found := self._nearest(event.scenePos()):
                self.picked.emit(*found)
