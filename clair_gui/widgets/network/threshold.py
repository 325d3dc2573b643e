"""The cut-off: a histogram of the similarities to drag it on, linked to three fields."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QDoubleSpinBox, QGridLayout, QSizePolicy, QSpinBox, QWidget

import clair_engine as clair
from clair_engine.figures.surface import PLAIN
from clair_gui.widgets import theme
from clair_gui.widgets.basics import SPACING, label, tip
from clair_gui.widgets.surface import screen_font

BINS = 100
EDGE, FOOT = 10, 15  # pixels beside and under the bars


class Histogram(QWidget):
    dragged = Signal(float)
    released = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Histogram of similarities, with the cut-off")
        self.setToolTip(tip("How many pairs have each similarity, on a logarithmic scale. Drag the cut-off."))
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumSize(160, 56)
        self.low, self.high, self.threshold = 0.0, 1.0, 0.0
        self.digits = 3
        self.dragging = False
        self._heights = np.zeros(BINS)
        self._measure = ""

    def show_pairs(self, pairs: clair.Similarities) -> None:
        self.low = pairs.floor
        self.high = float(pairs.weights[0]) if len(pairs) and pairs.weights[0] > self.low else self.low + 1
        self.digits = int(np.clip(2 - math.floor(math.log10(self.high - self.low) - 1e-9), 0, 12))
        reached = [pairs.count(edge) for edge in np.linspace(self.low, self.high, BINS + 1)[:-1]]
        heights = np.log1p(-np.diff(reached, append=0))
        self._heights, self._measure = heights / (heights.max() or 1), pairs.measure
        self.update()

    def x_of(self, weight: float) -> float:
        share = min(max((weight - self.low) / (self.high - self.low), 0), 1)
        return EDGE + share * (self.width() - 2 * EDGE)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, base, cut = theme.current(), self.height() - FOOT, self.x_of(self.threshold)
        step = (self.width() - 2 * EDGE) / BINS
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            for number, share in enumerate(self._heights.tolist()):
                bar = QRectF(EDGE + number * step, base, max(step - 1, step * 0.8), -share * (base - 5))
                painter.fillRect(
                    bar.normalized(), QColor(colours.accent if bar.center().x() >= cut else colours.other)
                )
            painter.setPen(QColor(colours.accent if self.hasFocus() else colours.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setFont(screen_font(PLAIN))
            painter.setPen(QColor(colours.muted))
            foot, align = QRectF(EDGE - 4, base, self.width() - 2 * EDGE + 8, FOOT), Qt.AlignmentFlag
            painter.drawText(foot, align.AlignLeft, f"{self.low:.4g}")
            painter.drawText(foot, align.AlignHCenter, f"pairs by {self._measure}")
            painter.drawText(
                foot, align.AlignRight, f"{self.high:.4g}" if self.high > 1 else f"{self.high:.2g}"
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours.ink), 1.5))
            painter.setBrush(QColor(colours.paper))
            painter.drawLine(QPointF(cut, 3), QPointF(cut, base))
            painter.drawRoundedRect(QRectF(cut - 4, base / 2 - 7, 8, 16), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.dragging = event.button() == Qt.MouseButton.LeftButton
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dragging:
            share = (event.position().x() - EDGE) / (self.width() - 2 * EDGE)
            self.dragged.emit(self._rounded(self.low + share * (self.high - self.low)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.dragging:
            self.dragging = False
            self.released.emit(self.threshold)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            step = (self.high - self.low) / BINS * (1 if event.key() == Qt.Key.Key_Right else -1)
            self.released.emit(self._rounded(self.threshold + step))
        else:
            super().keyPressEvent(event)

    def _rounded(self, weight: float) -> float:
        return min(max(round(weight, self.digits), self.low), self.high)


class ThresholdControl(QWidget):
    previewed = Signal(float)  # during a drag
    chosen = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self._pairs: Any = None
        self.histogram = Histogram()
        self.histogram.dragged.connect(self._preview)
        self.histogram.released.connect(self.chosen)
        self.threshold, self.edges, self.density = QDoubleSpinBox(), QSpinBox(), QDoubleSpinBox()
        self.edges.setGroupSeparatorShown(True)
        self.threshold.valueChanged.connect(self.chosen)
        self.edges.valueChanged.connect(self._choose_edges)
        self.density.valueChanged.connect(
            lambda density: self._choose_edges(round(density * self._possible()))
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(SPACING)
        grid.setVerticalSpacing(2)
        fields = (
            (self.threshold, "Threshold", "Two nodes are linked if their similarity is at least this."),
            (self.edges, "Edges", "How many of the strongest pairs to link; ties are kept together."),
            (self.density, "Density", "The share of all possible edges that exist."),
        )
        for number, (field, name, help) in enumerate(fields):
            field.setKeyboardTracking(False)
            field.setAccessibleName(name)
            field.setToolTip(tip(help))
            grid.addWidget(label(name), 0, number, Qt.AlignmentFlag.AlignBottom)
            grid.addWidget(field, 1, number, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.histogram, 0, len(fields), 2, 1)
        grid.setColumnStretch(len(fields), 1)

    def show_pairs(self, pairs: clair.Similarities, threshold: float, lowest: float) -> None:
        """`lowest` is the least that may be typed; below the pairs' floor the owner must compute more."""
        histogram = self.histogram
        with QSignalBlocker(self.threshold), QSignalBlocker(self.edges), QSignalBlocker(self.density):
            if pairs is not self._pairs:
                self._pairs = pairs
                histogram.show_pairs(pairs)
                self.threshold.setDecimals(min(histogram.digits + 1, 12))
                self.threshold.setSingleStep(10 ** (1 - histogram.digits))
                self.threshold.setRange(lowest, max(histogram.high, 1))
                self.edges.setRange(0, len(pairs))
                self.edges.setSingleStep(max(1, pairs.pairs.node_count // 10))
                self.density.setDecimals(max(3, len(str(pairs.pairs.node_count)) + 1))
                self.density.setSingleStep(self.edges.singleStep() / self._possible())
                self.density.setRange(0, max(1, len(pairs) / self._possible()))
        if not histogram.dragging:
            self._show(threshold)

    def _show(self, threshold: float) -> None:
        self.histogram.threshold = threshold
        self.histogram.update()
        edges = self._pairs.count(threshold)
        with QSignalBlocker(self.threshold), QSignalBlocker(self.edges), QSignalBlocker(self.density):
            self.threshold.setValue(threshold)
            self.edges.setValue(edges)
            self.density.setValue(edges / self._possible())

    def _preview(self, threshold: float) -> None:
        self._show(threshold)
        self.previewed.emit(threshold)

    def _choose_edges(self, edges: int) -> None:
        """Choose the shortest number that gives those edges, so that the threshold shown is the one used."""
        exact = self._pairs.threshold_for(edges)
        if 0 < edges < self.edges_now and self._pairs.count(exact) == self.edges_now:  # step over a tie
            exact = self._pairs.threshold_for(self._pairs.count(math.nextafter(exact, math.inf)))
        rounding = math.floor if self._pairs.count(exact) else math.ceil
        for digits in range(13):
            short = rounding(exact * 10**digits) / 10**digits
            if short >= self._pairs.floor and self._pairs.count(short) == self._pairs.count(exact):
                exact = short
                break
        self._show(exact)
        self.chosen.emit(exact)

    @property
    def edges_now(self) -> int:
        return self._pairs.count(self.histogram.threshold)

    def _possible(self) -> int:
        network = self._pairs.pairs
        return max(1, math.comb(network.node_count, 2) * (2 if network.directed else 1))
