"""What a plot shows, apart from how it is drawn, so that its data can be saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np

from clair_engine.arguments import checked
from clair_engine.files import PathLike, known_suffix, write_text
from clair_engine.names import free_name
from clair_engine.options import Option
from clair_engine.table import TABLE_SUFFIXES, Table, printable
from clair_engine.time_axis import time_names, time_ticks
from clair_engine.value import Recipe

Cumulative = Annotated[bool, Option("Cumulative")]

_MATLAB_CALLS = {
    "line": "plot(x, y, '-', 'DisplayName', {name});",
    "dashes": "plot(x, y, '--', 'DisplayName', {name});",
    "points": "plot(x, y, 'o', 'DisplayName', {name});",
    "bars": "bar(x, y, 'DisplayName', {name});",
    "area": "area(x, y, 'DisplayName', {name});",
}


@dataclass(frozen=True, eq=False)
class Series:
    """Paired numbers; None or NaN leaves a gap.

    `low` and `high` give each y an interval: a band around a line, and whiskers on points or bars.
    `colour` is as in "#0072b2"; without one, the series takes the next of the palette.
    """

    name: str
    x: Sequence[float | None] | np.ndarray
    y: Sequence[float | None] | np.ndarray
    style: Literal["line", "dashes", "points", "bars", "area"] = "line"
    low: np.ndarray | None = None
    high: np.ndarray | None = None
    colour: str | None = None

    def arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """x and y as arrays of floats."""
        return np.asarray(self.x, dtype=float), np.asarray(self.y, dtype=float)


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a heat map: a row for each of a chart's `categories`, and a column for each name here."""

    label: str  # what the numbers are
    columns: Sequence[str]
    values: np.ndarray
    marks: np.ndarray  # 1 for a cell that stands out as high, -1 as low, or else 0

    def colours(self) -> np.ndarray:
        """Red, green and blue from 0 to 255 for each cell."""
        return self.shades(self.values)

    def extent(self) -> tuple[float, float]:
        """The ends of the scale. If any value is negative, zero is in the middle."""
        most = float(np.abs(np.nan_to_num(self.values)).max(initial=0)) or 1.0
        return -most if (self.values < 0).any() else 0.0, most

    def shades(self, values: np.ndarray) -> np.ndarray:
        """The colours of some numbers: white for zero, blue above it and orange below.

        Parameters
        ----------
        values
            Numbers within the `extent`.

        Returns
        -------
        numpy.ndarray
            Red, green and blue for each. Small numbers get more than their share of ink, to be seen at all.
        """
        depth = np.abs(np.nan_to_num(values) / self.extent()[1])[..., None] ** 0.7
        full = np.where(values[..., None] < 0, (179, 71, 0), (8, 81, 156))
        return np.rint(255 + depth * (full - 255)).astype(int)


@dataclass(frozen=True, eq=False)
class Shading:
    """Counts as colours behind a chart's series. `counts[i, j]` fills the cell after `x[i]` and `y[j]`."""

    label: str  # what is counted
    x: np.ndarray  # the edges of the cells, rising
    y: np.ndarray
    counts: np.ndarray

    @property
    def most(self) -> int:
        """The top of the scale, which starts at 1."""
        return max(int(self.counts.max(initial=0)), 2)

    def shades(self, counts: np.ndarray, dark: bool = False) -> np.ndarray:
        """Red, green and blue for counts, on a logarithmic scale. They are warm, to set off a blue line."""
        ramp = np.array([(255, 233, 168), (240, 140, 46), (163, 22, 43)])[:: -1 if dark else 1]
        depth = np.log(np.maximum(counts, 1)) / np.log(self.most)
        return np.stack([np.interp(depth, (0, 0.5, 1), part) for part in ramp.T], axis=-1).round().astype(int)


@dataclass(frozen=True, eq=False)
class Chart:
    """Series on shared axes. `categories` name the x values 0, 1, 2... where x is not a quantity.

    With `dates`, x is in seconds since 1970. A `horizontal` chart has its x axis running down the left
    side, where long names fit, and y along the bottom. In a `stacked` one, each series stands on those
    before it. One with a `grid` is a heat map: it is horizontal, and `y_label` says what its columns are.
    `rules` are named lines across the plot, each at a value of x.

    >>> Chart("rank", "count", [Series("words", [1, 2], [9, 4])]).table().records()[0]
    {'series': 'words', 'rank': 1.0, 'count': 9.0}
    """

    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    categories: Sequence[str] = ()
    category_colours: Sequence[str] = ()  # for a dot beside each name
    dates: bool = False
    horizontal: bool = False
    stacked: bool = False
    grid: Grid | None = None
    title: str = ""
    rules: Mapping[str, float] = field(default_factory=dict)
    shading: Shading | None = None
    recipes: Sequence[Recipe] = ()  # of the results that it shows, for a caption

    def _repr_html_(self) -> str:
        from clair_engine.figures.notebook import html_of

        return html_of(self)

    def bases(self) -> list[np.ndarray]:
        """For each series, what its y values stand on: zeros, unless the chart is stacked."""
        heights = [np.nan_to_num(series.arrays()[1]) for series in self.series]
        if not self.stacked:
            return [np.zeros(len(each)) for each in heights]
        return list(np.cumsum(heights, axis=0) - heights)

    def table(self) -> Table:
        """A row per point, or per cell of a heat map."""
        if self.grid is not None:
            return self._grid_table(self.grid)
        names = [series.name for series in self.series for _ in range(len(series.x))]
        x, y = np.concatenate([np.zeros((2, 0)), *(np.array(each.arrays()) for each in self.series)], axis=1)
        y_name = self.y_label if self.y_label != self.x_label else f"{self.y_label} (y)"
        columns: dict[str, Any] = {"series": names, self.x_label: self.x_names(x), y_name: y}
        if any(series.low is not None for series in self.series):
            for end in "low", "high":
                ends = [(getattr(series, end), len(series.x)) for series in self.series]
                columns[free_name(end, columns)] = np.concatenate(
                    [np.full(count, np.nan) if numbers is None else numbers for numbers, count in ends]
                )
        return Table(columns)

    def x_names(self, x: np.ndarray) -> Sequence[str] | np.ndarray:
        """Some x values as people know them.

        Parameters
        ----------
        x
            Places on the x axis.

        Returns
        -------
        sequence
            Their categories, their dates, or the numbers themselves.
        """
        if self.categories:
            return [self.categories[int(place)] for place in x]
        return time_names(x) if self.dates else x

    def to_matlab(self) -> str:
        """A script that draws the chart in MATLAB or Octave."""
        lines = ["figure; hold on;", *(self._matlab_series() if self.grid is None else _image(self.grid))]
        for axis, label, log in ("x", self.x_label, self.log_x), ("y", self.y_label, self.log_y):
            lines.append(f"{axis}label({_quoted(label)}, 'Interpreter', 'none');")
            if log:
                lines.append(f"set(gca, '{axis}scale', 'log');")
        if self.categories:
            lines.append(_named_ticks("x", f"0:{len(self.categories) - 1}", self.categories))
        elif self.dates and len(x := np.concatenate([[], *(each.arrays()[0] for each in self.series)])):
            ticks = dict(time_ticks(x.min(), x.max(), 8))
            lines.append(_named_ticks("x", _vector(np.array(list(ticks))), list(ticks.values())))
        for name, at in self.rules.items():
            lines.append(f"plot([{at} {at}], ylim, 'k:', 'DisplayName', {_quoted(name)});")
        if self.horizontal:
            lines.append("view(90, 90);")
        if self.grid is None:
            lines.append("set(legend('show'), 'Interpreter', 'none');")
        return "\n".join([*lines, "hold off;", ""])

    @checked
    def write(self, path: PathLike) -> None:
        """Save as a script or a table.

        Parameters
        ----------
        path
            Ends in .m for a MATLAB/Octave script, or else as for `Table.write`.
        """
        if known_suffix(path, (*TABLE_SUFFIXES, ".m")) == ".m":
            write_text(path, self.to_matlab())
        else:
            self.table().write(path)

    def _grid_table(self, grid: Grid) -> Table:
        columns: dict[str, Any] = {}
        for name, cells in (
            (self.x_label, [row for row in self.categories for _ in grid.columns]),
            (self.y_label, list(grid.columns) * len(self.categories)),
            (grid.label, grid.values.ravel()),
            ("stands_out", [("", "high", "low")[mark] for mark in grid.marks.ravel().tolist()]),
        ):
            columns[free_name(name, columns)] = cells
        return Table(columns)

    def _matlab_series(self) -> list[str]:
        lines = []
        layers = list(zip(self.series, self.bases(), strict=True))
        for series, base in layers[::-1] if self.stacked else layers:  # the lower ones are painted over
            x, y = series.arrays()
            lines += [f"x = {_vector(x)};", f"y = {_vector(y + base if self.stacked else y)};"]
            lines.append(_MATLAB_CALLS[series.style].format(name=_quoted(series.name)))
            if series.low is not None and series.high is not None:
                lines += [f"low = {_vector(series.low)};", f"high = {_vector(series.high)};"]
                lines.append("plot([x; x], [low; high], 'k-', 'HandleVisibility', 'off');")
        return lines


def at_least(counts: Sequence[float] | np.ndarray) -> np.ndarray:
    """Each count together with all that follow it, which makes a distribution cumulative."""
    return np.cumsum(np.asarray(counts)[::-1])[::-1]


def is_whole(columns: Sequence[Any]) -> bool:
    """Whether some series' numbers are counts or the like, so that an axis should show no fractions."""
    numbers = np.concatenate([[], *(np.asarray(each, dtype=float) for each in columns)])
    numbers = numbers[np.isfinite(numbers)]
    return bool(numbers.any() and (numbers == numbers.round()).all())


def _image(grid: Grid) -> list[str]:
    rows, columns = (f"0:{count - 1}" for count in grid.values.shape)
    return [
        "z = [" + ";\n     ".join(map(_vector, grid.values.T)) + "];",
        f"imagesc({rows}, {columns}, z); axis tight;",
        f"ylabel(colorbar, {_quoted(grid.label)}, 'Interpreter', 'none');",
        _named_ticks("y", columns, grid.columns),
    ]


def _vector(numbers: np.ndarray) -> str:
    rows = (" ".join(map(repr, numbers[at : at + 8].tolist())) for at in range(0, len(numbers), 8))
    return "[" + " ...\n     ".join(rows) + "]"


def _named_ticks(axis: str, places: str, names: Sequence[str]) -> str:
    ticks = f"'{axis}tick', {places}, '{axis}ticklabel', {{{', '.join(map(_quoted, names))}}}"
    return f"set(gca, {ticks}, 'TickLabelInterpreter', 'none');"


def _quoted(text: str) -> str:
    return "'" + printable(text).replace("'", "''") + "'"
