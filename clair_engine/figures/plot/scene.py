"""A chart with the choices that a figure adds to it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from clair_engine.chart import Chart
from clair_engine.figures.appearance import USUAL, Appearance
from clair_engine.figures.camera import View
from clair_engine.figures.legend import Bar, Entry
from clair_engine.figures.palettes import group_colour, topic_colour
from clair_engine.figures.plot.marks import STANDING_OUT, Marks, scaled
from clair_engine.figures.theme import Theme, hex_colour
from clair_engine.figures.ticks import log_ticks, number_ticks

PADDING = 0.04  # of the numbers' range, on either side


@dataclass(frozen=True, eq=False)
class PlotScene:
    chart: Chart
    appearance: Appearance = USUAL
    ringed: np.ndarray = field(default_factory=lambda: np.zeros((2, 0)))  # the x and the y of some points

    @cached_property
    def marks(self) -> list[Marks]:
        return [Marks(self.chart, number, base) for number, base in enumerate(self.chart.bases())]

    @cached_property
    def extent(self) -> View:
        """All that it shows, across and up."""
        chart = self.chart
        if chart.grid is not None:
            return -0.5, -0.5, len(chart.grid.columns) - 0.5, len(chart.categories) - 0.5
        xs, ys, floors = [scaled(np.array(list(chart.rules.values()), float), chart.log_x)], [], []
        for each in self.marks:
            xs += (each.x[each.finite] + side * each.width / 2 for side in (-1, 1))
            ys += [each.y[each.finite], *(each.interval or ())]
            floors += [each.base] if each.series.style in ("bars", "area") else []
        filled = any(each.series.style == "area" for each in self.marks)
        x, y = _range(xs, [], 0 if filled else PADDING / 2), _range(ys, floors, PADDING)
        if chart.categories and not filled:
            x = -0.5, len(chart.categories) - 0.5
        if chart.shading is not None:
            x, y = tuple(chart.shading.x[[0, -1]]), tuple(np.log10(chart.shading.y[[0, -1]]))
        (left, right), (bottom, top) = (y, x) if chart.horizontal else (x, y)
        return left, bottom, right, top

    def name(self, own: str) -> str:
        return self.appearance.names.get(own, own)

    def colour(self, number: int, theme: Theme) -> str:
        series, look = self.chart.series[number], self.appearance
        if series.name in look.colours:
            return look.colours[series.name]
        if series.colour:
            return topic_colour(series.colour, look.palette, theme)
        return group_colour(number, look.palette, theme)

    def row_colours(self, theme: Theme) -> list[str]:
        return [topic_colour(each, self.appearance.palette, theme) for each in self.chart.category_colours]

    def key(self, theme: Theme) -> list[Entry]:
        chart, entries = self.chart, []
        for each in self.marks if len(chart.series) > 1 or chart.shading is not None else ():
            style = each.series.style
            mark = (
                style
                if each.is_line
                else each.shape(self.appearance.palette)
                if style == "points"
                else "square"
            )
            entries.append(Entry(self.name(each.series.name), self.colour(each.number, theme), mark))  # type: ignore[arg-type]
        entries += (
            Entry(name, theme.muted, "dashes" if number else "line")
            for number, name in enumerate(chart.rules)
        )
        if (grid := chart.grid) is not None:
            low, high = grid.extent()
            ticks = [((at - low) / (high - low), label) for at, label in number_ticks(low, high, 5)]
            shades = grid.shades(np.linspace(low, high, 48))
            entries.append(Entry(f"{grid.label}:", bar=Bar(list(map(hex_colour, shades)), ticks)))
            entries += [Entry(STANDING_OUT)] if grid.marks.any() else []
        if (shading := chart.shading) is not None:
            top = np.log10(shading.most)
            shades = shading.shades(np.geomspace(1, shading.most, 48), theme.is_dark)
            ticks = [(at / top, label) for at, label in log_ticks(0, top, 4)]
            entries.append(Entry(f"{shading.label}:", bar=Bar(list(map(hex_colour, shades)), ticks)))
        return entries


def _range(columns: list[np.ndarray], floors: list[np.ndarray], padding: float) -> tuple[float, float]:
    """With some room on either side, but none under what bars stand on."""
    numbers, bases = (np.concatenate([[], *each]) for each in ([*columns, *floors], floors))
    if not len(numbers := numbers[np.isfinite(numbers)]):
        return 0.0, 1.0
    low, high = float(numbers.min()), float(numbers.max())
    room = padding * (high - low) if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
    return low if low in bases else low - room, high + room
