"""A straight line through two quantities, with the t-test of its slope."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.errors import OptionError
from clair_engine.names import counted
from clair_engine.progress import Progress
from clair_engine.table import display, plain
from clair_gui.commands.distributions import numbers_in
from clair_gui.panes.models.base import ModelPane
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import column, label, split
from clair_gui.widgets.form import Field, when
from clair_gui.widgets.network.parts import p_value
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

TYPED = ""
_X = Field("x", "x", TYPED, "The quantity that explains.")
_Y = Field("y", "y", TYPED, "The quantity that is explained.")
_X_VALUES, _Y_VALUES = (
    Field(
        f"{axis} values",
        "Values",
        "",
        "Type or paste numbers, with spaces between them.",
        when=when(axis, TYPED),
    )
    for axis in "xy"
)
_LOGS = Field("logs", "Logarithms", False, "Fit ln y to ln x, leaving out what is not above 0.")
_HEADINGS = {"r_squared": "R²", "slope_error": "Error of slope", "t": "t", "p_value": "p"}
_TIPS = {
    "r_squared": "The share of the variance of y that the line explains.",
    "p_value": "Two-sided, for the slope being 0.",
}


class RegressionPane(ModelPane):
    title = "Regression"

    @property
    def subject(self) -> Subject:
        subject = Subject(self.workspace)
        return subject if subject.is_network else super().subject

    def build(self) -> QWidget:
        self.form = self.options("regression", [])
        self.plot, self.about = Plot(self.jobs, "Least-squares line"), label(wrap=True)
        self.table = TableView(self.jobs, "Regression", compact=True)
        self.table.setMinimumHeight(4 * self.fontMetrics().height())
        self._points: dict[Hashable, int] = {}
        self.plot.picked.connect(self._pick)
        return split((column(self.plot, self.about), 100), (self.table, 1), vertical=True)

    def refresh(self) -> None:
        subject = self.subject
        source = subject.network() if subject.is_network else subject.index()
        _, columns = subject.cached("quantities", _quantities, source)
        choices = {name: name for name in columns} | {TYPED: "Typed numbers"}
        x, y = (
            replace(axis, default=name, choices=choices)
            for axis, name in zip((_X, _Y), choices, strict=False)
        )
        self.form = self.options("regression", [x, _X_VALUES, y, _Y_VALUES, _LOGS], self.form)
        values = self.form.relevant()
        for axis in "xy":
            editor = self.form.editor(f"{axis} values")
            editor.setMaxLength(10_000_000)  # or else Qt would cut a long column short in silence
            if values[axis] == TYPED and not values[f"{axis} values"].strip():
                raise Unavailable(f"Type or paste the values of {axis} above.", ("Go There", editor.setFocus))
        line, chart, table, self._points = subject.cached("regression", _regress, source, values)
        self.plot.show_chart(chart)
        marked = [self._points[id] for id in self.workspace.selection.ids if id in self._points]
        self.plot.mark(*(axis[marked] for axis in chart.series[0].arrays()))
        self.table.show_table(table, headings=_HEADINGS, tips=_TIPS)
        self.about.setText(
            f"{chart.y_label} = {display(line.slope)} × {chart.x_label} {'−' if line.intercept < 0 else '+'} "
            f"{display(abs(line.intercept))}, from {counted(line.points, 'point')} ({p_value(line.p_value)})."
        )

    def _pick(self, series: int, point: int) -> None:
        if series == 0 and self._points:
            self.workspace.select([list(self._points)[point]])


def _quantities(
    source: clair.Index | clair.Network, progress: Progress = None
) -> tuple[Sequence[Hashable], dict[str, np.ndarray]]:
    """The documents or nodes, and every number that is known of them."""
    if isinstance(source, clair.Index):
        ids, fields = source.corpus.ids, source.corpus.metadata_columns()
        columns = {"Words": source.lengths, "Distinct terms": np.diff(source.counts.indptr)}
    else:
        ids, fields = source.nodes, source.node_attributes  # type: ignore[assignment]
        columns = {
            "Degree": clair.centrality(source, "degree", normalized=False).scores,
            "PageRank": clair.centrality(source, "pagerank", progress=progress).scores,
        }
    for name, cells in fields.items():
        known = [cell for cell in map(plain, cells) if cell is not None]
        if name and known and all(type(cell) in (int, float) for cell in known):
            columns[f"{name} (field)" if name in columns else name] = np.array(cells, dtype=float)
    return ids, columns


def _regress(
    source: clair.Index | clair.Network, values: Mapping[str, Any], progress: Progress = None
) -> tuple[clair.Regression, clair.Chart, clair.Table, dict[Hashable, int]]:
    """The line through the points where both x and y are known, and each document's or node's point."""
    ids, columns = _quantities(source, progress)
    given = (columns[values[axis]] if values[axis] else numbers_in(values[f"{axis} values"]) for axis in "xy")
    x, y = (np.array(each, dtype=float) for each in given)
    if len(x) != len(y):
        raise OptionError(f"There are {counted(len(x), 'value')} of x but {len(y):,} of y.")
    rows = np.flatnonzero((x > 0) & (y > 0) if values["logs"] else ~np.isnan(x + y))
    x, y = (np.log(each[rows]) if values["logs"] else each[rows] for each in (x, y))
    line = clair.linear_regression(x, y)
    x_name, y_name = (("ln " if values["logs"] else "") + (values[axis] or axis) for axis in "xy")
    points = (
        {ids[row]: point for point, row in enumerate(rows.tolist())} if values["x"] or values["y"] else {}
    )
    chart = replace(line.chart(), x_label=x_name, y_label=y_name, recipes=[source.recipe, line.recipe])
    return line, chart, line.table(), points
