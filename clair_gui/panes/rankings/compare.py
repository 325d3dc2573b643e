"""One measure against another."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_engine.table import display
from clair_gui.panes.rankings import measures
from clair_gui.panes.rankings.measures import caption
from clair_gui.widgets.basics import column, label
from clair_gui.widgets.fields import measure_titles
from clair_gui.widgets.form import Field
from clair_gui.widgets.network.parts import NodeScatter, some_nodes
from clair_gui.widgets.pane import Pane


def _fields(titles: dict[str, str]) -> list[Field]:
    shared = " It follows the options of the Table view."
    return [
        Field("x", "Across", "degree", "The measure on the horizontal axis." + shared, choices=titles),
        Field("y", "Up", "betweenness", "The measure on the vertical axis." + shared, choices=titles),
        Field("log", "Log axes", False, "Spread out the small scores. Scores of 0 cannot be shown."),
    ]


class ComparePane(Pane):
    title = "Compare"

    def build(self) -> QWidget:
        self.form = self.options("comparison", [])
        self.plot, self.about, self.notes = (
            NodeScatter(self.workspace, "Comparison"),
            label(wrap=True),
            label(muted=True, wrap=True),
        )
        return column(self.plot, self.about, self.notes, grow=self.plot)

    def refresh(self) -> None:
        subject = self.subject
        network = some_nodes(subject)
        self.form = self.options("comparison", _fields(measure_titles(network)), self.form)
        chosen = self.form.values()
        x, y = (measures.score(subject, network, chosen[axis]) for axis in "xy")
        chart, about = subject.cached("comparison", _compare, x, y, chosen["log"])
        self.plot.title.setText(chart.title)
        self.plot.show_nodes(network, chart)
        self.about.setText(about)
        self.notes.setText("\n".join(f"{caption(each)}: {measures.describe(each)}" for each in (x, y)))


def _compare(x: clair.Centrality, y: clair.Centrality, log: bool) -> tuple[clair.Chart, str]:
    title = f"{caption(y)} against {caption(x)}"
    chart = replace(y.chart(x), x_label=caption(x), y_label=caption(y), log_x=log, log_y=log, title=title)
    spearman, pearson = (display(x.correlation(y, method)) for method in ("spearman", "pearson"))
    words = f"Rank correlation (Spearman) {spearman}; linear correlation (Pearson) {pearson}."
    if log and (zeros := int(np.count_nonzero((x.scores <= 0) | (y.scores <= 0)))):
        words += f" Not shown: {counted(zeros, 'node')} with a score of 0."
    return chart, f"{words} Click a point to select its node."
