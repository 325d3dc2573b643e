"""An axis of a plot: numbers, dates, or the names of rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from clair_engine.figures.ticks import written
from clair_engine.time_axis import time_ticks

DATE_ROOM = 80  # pixels for each date's label
SMALLEST_TEXT = 9  # pixels
DOT_ROOM = 14


class Axis(pg.AxisItem):
    """Labels only round numbers on a logarithmic scale, and writes them in full."""

    slanted = False
    dates = False  # the numbers are seconds since 1970
    whole = False  # fractions would mean nothing
    rows: Sequence[str] = ()  # names for 0, 1, 2... from the top of a left axis
    row_colours: Sequence[str] = ()

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=0, tickLength=4)
        self.setTickDensity(1.6)
        self._date_labels: dict[float, str] = {}

    def boundingRect(self) -> QRectF:
        if self.slanted:  # labels are judged by where they would stand if upright
            return super().boundingRect().adjusted(-200, 0, 200, 0)
        return super().boundingRect().adjusted(-50 if self.orientation == "bottom" else 0, 0, 0, 0)

    def drawPicture(self, painter: QPainter, axis: Any, ticks: Any, texts: Any) -> None:
        super().drawPicture(painter, axis, ticks, [] if self.slanted else texts)
        for box, _, text in texts if self.slanted else ():
            painter.save()
            painter.translate(box.center().x(), box.top())
            painter.rotate(-45)
            painter.drawText(QPointF(-painter.fontMetrics().horizontalAdvance(text), 8), text)
            painter.restore()
        if self.rows:
            self._draw_rows(painter)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[Any, list[float]]]:
        if self.whole and not (self.dates or self.rows or self.logMode) and high - low < 16:
            every = 1 + int((high - low) * 24 / max(size, 1))
            return [(every, list(np.arange(np.ceil(low), high, every)))]
        if not self.dates:
            return [] if self.rows else super().tickValues(low, high, size)
        self._date_labels = dict(time_ticks(low, high, int(size / DATE_ROOM)))
        return [(1, list(self._date_labels))]

    def logTickValues(
        self, low: float, high: float, size: float, _: object
    ) -> list[tuple[None, list[float]]]:
        decades = range(int(np.floor(max(low, -300))), int(np.ceil(min(high, 300))) + 1)
        per_decade = size / max(high - low, 1e-9)
        labelled = (1, 2, 5) if per_decade > (130 if high < 4 else 200) else (1,)
        levels = labelled if high - low > 0.8 else range(1, 10), range(1, 10) if per_decade > 25 else ()
        ticks = (
            [d + np.log10(digit) for d in decades[:: 1 + int(22 / per_decade)] for digit in each]
            for each in levels
        )
        return [(None, [tick for tick in level if low <= tick <= high]) for level in ticks]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.dates:
            return [self._date_labels.get(value, "") for value in values]
        numbers = (10**value if self.logMode else round(value, 12) + 0.0 for value in values)
        return list(map(written, numbers))

    def _draw_rows(self, painter: QPainter) -> None:
        """In smaller letters where rows are close, and only some of them where even those would collide."""
        first, last = sorted(self.range)
        pitch, font = self.height() / (last - first), painter.font()
        if pitch < painter.fontMetrics().height():
            font.setPixelSize(max(min(int(pitch) - 1, painter.fontInfo().pixelSize()), SMALLEST_TEXT))
        painter.setFont(font)
        left, right = 22, self.width() - 6 - DOT_ROOM * bool(self.row_colours)
        for row in range(0, len(self.rows), int(np.ceil(SMALLEST_TEXT / pitch))):
            if not first <= row <= last:
                continue
            y = (row - first) * pitch
            name = painter.fontMetrics().elidedText(
                self.rows[row], Qt.TextElideMode.ElideRight, int(right - left)
            )
            painter.setPen(self.textPen())
            aligned = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(left, y - 12, right - left, 24), aligned, name)
            if self.row_colours:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(self.row_colours[row]))
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.drawEllipse(QPointF(right + DOT_ROOM / 2 + 2, y), 3.5, 3.5)
