"""The axes of a chart in a figure. They take what room their labels need, so that none is cut."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clair_engine.chart import is_whole
from clair_engine.figures.camera import View
from clair_engine.figures.metrics import width_of, wrapped
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import PLAIN, Box, Fill, Font, Pen, Surface
from clair_engine.figures.theme import Theme
from clair_engine.figures.ticks import Ticks, log_marks, log_ticks, number_ticks
from clair_engine.time_axis import time_ticks

LINE, EDGE, TICK, GAP = 13, 6, 4, 8  # pixels
DOT_ROOM = 12
ROWS_SHARE = 0.42  # of the width, at most, for the names of rows
SLANTED_WIDTH = 150
SMALLEST_TYPE = 7
SLANT = math.sqrt(0.5)


class Tick(NamedTuple):
    at: float
    lines: list[str]


class Axes:
    """Without a `height`, it is what suits the chart. `box` is where the data go."""

    def __init__(self, scene: PlotScene, width: float, height: float | None, view: View | None) -> None:
        self._scene, chart = scene, scene.chart
        self._left, self._bottom, self._right, self._top = view or scene.extent
        self._titles = [chart.x_label, chart.y_label][:: -1 if chart.horizontal else 1]  # across and up
        self._rows = list(map(scene.name, chart.categories)) if chart.horizontal else []
        self._columns: Sequence[str] = () if chart.horizontal else list(map(scene.name, chart.categories))
        if chart.grid is not None:
            self._columns = chart.grid.columns
        self._row_font, self._slanted = PLAIN, False
        self._dot_room = DOT_ROOM if self._rows and chart.category_colours else 0
        self.box: Box = (width / 5, EDGE + 4, width - EDGE, EDGE + 4 + (height or self._natural(width)))
        for _ in range(3):  # each side's labels depend on the room that the other's leave
            self._fit(width, height)

    def to_screen(self, across: np.ndarray | float, up: np.ndarray | float) -> np.ndarray:
        """Rows of x and y. The rows of a horizontal chart run downward."""
        left, top, right, bottom = self.box
        x = left + (np.asarray(across) - self._left) / (self._right - self._left) * (right - left)
        share = (np.asarray(up) - self._bottom) / (self._top - self._bottom)
        y = top + (share if self._scene.chart.horizontal else 1 - share) * (bottom - top)
        return np.column_stack(np.broadcast_arrays(x, y))

    def paint(self, surface: Surface, theme: Theme) -> None:
        left, top, right, bottom = self.box
        pen, chart = Pen(theme.muted, 0.8), self._scene.chart
        if chart.grid is None:
            surface.polyline(np.array([(left, top), (left, bottom), (right, bottom)]), pen)
        for at, lines in self._across:
            x = self.to_screen(at, 0)[0, 0]
            surface.lines(np.array([[x, bottom, x, bottom + TICK]]), pen)
            for number, line in enumerate(lines):
                length, y = width_of(line, PLAIN), bottom + TICK + LINE * (number + 1) - 2
                if self._slanted:
                    shift = 3 + (number - (len(lines) - 1) / 2) * LINE / SLANT
                    y = bottom + TICK + 7 + SLANT * length
                    surface.text(x + shift - SLANT * length, y, line, PLAIN, theme.ink, angle=-45)
                else:
                    surface.text(x - length / 2, y, line, PLAIN, theme.ink)
        self._paint_left(surface, theme, pen)
        self._paint_minor_ticks(surface, pen)
        below, beside = self._title_lines
        for number, line in enumerate(below[::-1]):
            x = min((left + right - width_of(line, PLAIN)) / 2, self._width - EDGE - width_of(line, PLAIN))
            surface.text(x, self.height - EDGE - LINE * number, line, PLAIN, theme.ink)
        for number, line in enumerate(beside):
            y = max((top + bottom + width_of(line, PLAIN)) / 2, EDGE + width_of(line, PLAIN))
            surface.text(EDGE + LINE * (number + 1) - 3, y, line, PLAIN, theme.ink, angle=-90)

    def _paint_left(self, surface: Surface, theme: Theme, pen: Pen) -> None:
        left, font = self.box[0], self._row_font
        for at, lines in self._up:
            y = self.to_screen(0, at)[0, 1]
            if self._dot_room:
                colour = Fill(self._scene.row_colours(theme)[int(at)])
                surface.marks(np.array([[left - DOT_ROOM / 2 - 2, y]]), np.array([3.5]), "circle", colour)
            elif not self._rows:
                surface.lines(np.array([[left - TICK, y, left, y]]), pen)
            for number, line in enumerate(lines):
                base = y + (0.35 + 1.1 * (number - (len(lines) - 1) / 2)) * font.size
                surface.text(
                    left - TICK - 2 - self._dot_room - width_of(line, font), base, line, font, theme.ink
                )

    def _paint_minor_ticks(self, surface: Surface, pen: Pen) -> None:
        left, top, right, bottom = self.box
        across, up = self._logs
        if across and (right - left) / (self._right - self._left) > 30:
            x = self.to_screen(np.array(log_marks(self._left, self._right, range(1, 10))), 0)[:, :1]
            surface.lines(x * (1, 0, 1, 0) + (0, bottom, 0, bottom + TICK / 2), pen)
        if up and (bottom - top) / (self._top - self._bottom) > 30:
            y = self.to_screen(0, np.array(log_marks(self._bottom, self._top, range(1, 10))))[:, 1:]
            surface.lines(y * (0, 1, 0, 1) + (left - TICK / 2, 0, left, 0), pen)

    @property
    def _logs(self) -> list[bool]:
        chart = self._scene.chart
        return [chart.log_x, chart.log_y][:: -1 if chart.horizontal else 1]

    def _natural(self, width: float) -> float:
        """The height of the data."""
        if not self._rows:
            return min(0.52 * width, 330)
        lines = max(len(wrapped(width_of, row, PLAIN, ROWS_SHARE * width)) for row in self._rows)
        chart = self._scene.chart
        bars = 0 if chart.stacked else sum(each.style == "bars" for each in chart.series)
        return min(max(len(self._rows) * max(12 * lines + 4, 10 * bars), 60), 6 * width)

    def _fit(self, width: float, height: float | None) -> None:
        left, top, right, bottom = self.box
        self._width = width
        self._up, self._across = self._ticks_up(width, bottom - top), self._ticks_across(right - left)
        below = wrapped(width_of, self._titles[0], PLAIN, width - 2 * EDGE)
        beside = wrapped(width_of, self._titles[1], PLAIN, max(bottom - EDGE, 60))
        self._title_lines = below, beside
        names = max((_widest(lines, self._row_font) for _, lines in self._up), default=0)
        left, right = EDGE + LINE * len(beside) + 4 + names + TICK + 2 + self._dot_room, width - EDGE
        labels: float = LINE * max((len(lines) for _, lines in self._across), default=0)
        if self._slanted:
            labels = 10 + SLANT * max((_widest(lines) for _, lines in self._across), default=0)
        for at, lines in self._across:  # the first and the last label may reach beyond the axis
            share, beyond = (at - self._left) / (self._right - self._left), _widest(lines) / 2
            before = SLANT * (_widest(lines) + LINE * len(lines)) if self._slanted else beyond
            left = max(left, EDGE + before - share * (right - left))
            right = min(
                right, width - EDGE + (1 - share) * (right - left) - (LINE if self._slanted else beyond)
            )
        under = TICK + labels + 3 + LINE * len(below) + EDGE
        bottom = top + self._natural(width) if height is None else max(height - under, top + 20)
        self.box, self.height = (left, top, max(right, left + 20), bottom), bottom + under

    def _ticks_up(self, width: float, length: float) -> list[Tick]:
        if not self._rows:
            return [
                Tick(at, [text]) for at, text in self._numbers(1, self._bottom, self._top, int(length / 32))
            ]
        pitch, rows = length / (self._top - self._bottom), _within(self._rows, self._bottom, self._top)
        for size in range(int(PLAIN.size), SMALLEST_TYPE - 1, -1):
            self._row_font = Font(size)
            ticks = [Tick(at, wrapped(width_of, name, Font(size), ROWS_SHARE * width)) for at, name in rows]
            needed = 1.1 * size * max((len(lines) for _, lines in ticks), default=1)
            if needed <= pitch:
                break
        return ticks[:: math.ceil(needed / pitch)]

    def _ticks_across(self, length: float) -> list[Tick]:
        if not self._columns:
            for most in range(max(int(length / 45), 2), 1, -1):
                ticks = [Tick(at, [text]) for at, text in self._numbers(0, self._left, self._right, most)]
                gap = (
                    np.diff([at for at, _ in ticks]).min(initial=np.inf) / (self._right - self._left) * length
                )
                if all(_widest(lines) + GAP <= gap for _, lines in ticks):
                    break
            return ticks
        pitch, names = length / (self._right - self._left), _within(self._columns, self._left, self._right)
        ordered = self._scene.chart.grid is None and all(
            each.style != "bars" for each in self._scene.chart.series
        )
        sample = [name for _, name in names[:: len(names) // 200 + 1]]
        needed = min(max(map(upright_width, sample), default=0) + GAP, length / 2)
        self._slanted = needed > pitch and not ordered
        if self._slanted:
            step = math.ceil(LINE / SLANT / pitch)
            room: float = SLANTED_WIDTH if pitch * SLANT >= 2 * LINE else 2 * SLANTED_WIDTH
            return [Tick(at, wrapped(width_of, name, PLAIN, room, 2)) for at, name in names[::step]]
        step = math.ceil(needed / pitch)
        room = min(step * pitch - GAP, SLANTED_WIDTH)
        return [Tick(at, wrapped(width_of, name, PLAIN, room)) for at, name in names[(step - 1) // 2 :: step]]

    def _numbers(self, side: int, low: float, high: float, most: int) -> Ticks:
        chart = self._scene.chart
        is_x = side == chart.horizontal
        if self._logs[side]:
            return log_ticks(low, high, most)
        if is_x and chart.dates:
            return time_ticks(low, high, most)
        return number_ticks(
            low, high, most, whole=is_whole([each.x if is_x else each.y for each in chart.series])
        )


def upright_width(name: str) -> float:
    """What a name under an axis needs, on up to three lines."""
    return max([width_of(name, PLAIN) / 2.4, *(width_of(word, PLAIN) for word in name.split())])


def _widest(lines: list[str], font: Font = PLAIN) -> float:
    return max((width_of(line, font) for line in lines), default=0)


def _within(names: Sequence[str], low: float, high: float) -> list[tuple[int, str]]:
    return [(at, name) for at, name in enumerate(names) if low <= at <= high]
