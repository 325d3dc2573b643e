"""Where the marks of a chart lie, on screen and in figures alike."""

from typing import Any

import numpy as np

from clair_engine.chart import Chart, Shading
from clair_engine.figures.palettes import group_shape
from clair_engine.figures.surface import Shape

GRID = 500  # of points that fall in one cell of so fine a grid, only one is drawn
MOST_CELLS = 4000  # of a heat map that are drawn one by one; more become an image
MOST_DOTS = 60  # on a line over time, to show where it has data
FAINT = "#939aa5"
STANDING_OUT = "▲ high, ▼ low (p < 0.05, corrected)"


class Marks:
    """Those of one series. On a logarithmic axis, the numbers are logarithms."""

    def __init__(self, chart: Chart, number: int, base: np.ndarray) -> None:
        self.chart, self.number, self.series = chart, number, chart.series[number]
        x, y = self.series.arrays()
        self.x, self.y, self.base = scaled(x, chart.log_x), scaled(y + base, chart.log_y), base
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

    @property
    def is_line(self) -> bool:
        return self.series.style in ("line", "dashes")

    @property
    def has_dots(self) -> bool:
        return self.is_line and ((self.chart.dates and len(self.x) <= MOST_DOTS) or len(self.x) == 1)

    @property
    def is_crowd(self) -> bool:
        return sum(len(each.x) for each in self.chart.series if each.style == "points") >= 500

    @property
    def interval(self) -> tuple[np.ndarray, np.ndarray] | None:
        if self.series.low is None or self.series.high is None:
            return None
        low, high = (np.asarray(end, float) for end in (self.series.low, self.series.high))
        return scaled(low, self.chart.log_y), scaled(high, self.chart.log_y)

    @property
    def band_opacity(self) -> float:
        return 0.2 / len(self.chart.series) + 0.04  # or several would blend into mud

    def shape(self, palette: str = "standard") -> Shape:
        return group_shape(self.number, palette)

    def turned(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Across and up."""
        return (y, x) if self.chart.horizontal else (x, y)

    def band(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The corners of the area between two curves."""
        known = np.isfinite(self.x + low + high)
        return self.turned(np.r_[self.x[known], self.x[known][::-1]], np.r_[low[known], high[known][::-1]])


def shading_pixels(shading: Shading, dark: bool) -> tuple[np.ndarray, tuple[float, float, float, float]]:
    """Columns of pixels from the bottom up, and their left, bottom, right and top on a logarithmic y axis."""
    x, y = shading.x, np.log10(shading.y)
    columns, rows = (np.searchsorted(edges[1:-1], np.linspace(edges[0], edges[-1], GRID)) for edges in (x, y))
    cells = np.dstack([shading.shades(shading.counts, dark), np.where(shading.counts > 0, 255, 0)])
    return cells.astype(np.uint8)[np.ix_(columns, rows)], (x[0], y[0], x[-1], y[-1])


def placed(chart: Chart, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where some of a chart's numbers lie, across and up."""
    x, y = scaled(x, chart.log_x), scaled(y, chart.log_y)
    return (y, x) if chart.horizontal else (x, y)


def thinned(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Leave out the points that others would hide anyway."""
    if len(x) < 5000:
        return x, y
    across, up = (((v - v.min()) / (np.ptp(v) or 1) * GRID).astype(np.int64) for v in (x, y))
    kept = np.unique(across * (GRID + 1) + up, return_index=True)[1]
    return x[kept], y[kept]


def scaled(numbers: np.ndarray, log: bool) -> np.ndarray:
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers


def brief(number: float) -> str:
    """Nothing for zero, so that the cells that have something are easy to find."""
    if np.isnan(number) or not number:
        return ""
    return f"{number:.0f}" if abs(number) >= 9.95 or number == round(number) else f"{number:.1f}"


def cell_ink(shade: np.ndarray, mark: Any, ink: str) -> str:
    """For the number in a heat map's cell. The low ones are faint, since they are many and say least."""
    lightness = (int(shade.max()) + int(shade.min())) / 2
    return "#ffffff" if lightness < 130 else FAINT if mark < 0 and lightness > 230 else ink
