"""Every statistic against the threshold."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_engine.network.formats.files import written_suffixes
from clair_engine.options import options_of
from clair_engine.table import heading
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Inapplicable, Unavailable
from clair_gui.widgets.basics import ask_folder, ask_save, column, label, menu_button, split, tip
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TABLE_KINDS, TableView

QUICK = 100_000_000  # nodes times pairs, up to which a sweep starts unasked
MOST_STEPS = 10_000
FITS = {
    "exponent": "The power law's exponent, by regression on the cumulative degree distribution.",
    "r_squared": "How closely that regression fits.",
    "p_value": "The p-value of that regression's slope; it does not test the power law.",
    "newman_exponent": "Newman's estimate of the exponent, from degree 2 up.",
    "newman_error": "The standard error of Newman's estimate.",
}


def _own_range(values: Mapping[str, Any]) -> bool:
    return values["own"]


def _fields(columns: list[str]) -> list[Field]:
    figures = {name: heading(name) for name in columns if name not in ("threshold", "estimated")}
    number: dict[str, Any] = {"decimals": 4, "rare": True, "when": _own_range}
    return [
        Field("upper", "Plot", "mean_path", "The statistic of the upper right plot.", choices=figures),
        Field(
            "lower", "and", "average_clustering", "The statistic of the lower right plot.", choices=figures
        ),
        Field(
            "own",
            "Choose the thresholds",
            False,
            "Otherwise up to 100 round steps cover the weights.",
            rare=True,
        ),
        Field("first", "From", 0.0, "The lowest threshold.", low=-1e9, **number),
        Field("last", "To", 1.0, "The highest threshold.", low=-1e9, **number),
        Field("step", "Step", 0.01, "The distance between thresholds.", low=0.0001, step=0.01, **number),
        Field("exact", "Exact paths", False, "Never estimate paths from a sample, however slow.", rare=True),
        *fields_for(clair.threshold_sweep, omit=["samples"]),
    ]


class SweepPane(Pane):
    title = "Sweep"

    def build(self) -> QWidget:
        self.form = self.options("sweep", _fields(["mean_path", "average_clustering"]))
        exports = {
            "Table…": self._export_table,
            "Degree Counts…": self._export_degrees,
            "A Network for Each Threshold…": self._export_networks,
        }
        self.exports = menu_button("Export", exports)
        self.form.add(self.exports)
        self.about = label(wrap=True)
        self.giant, self.upper_plot, self.lower_plot = (
            Plot(self.jobs, name) for name in ("Components", "Upper", "Lower")
        )
        self.heat_map = Plot(self.jobs, "Nodes of each degree, and the mean")
        self.plots = self.giant, self.upper_plot, self.lower_plot, self.heat_map
        for plot in self.plots:
            plot.clicked.connect(self._set_threshold)
            plot.item.setMouseEnabled(y=False)
            plot.item.getAxis("left").setWidth(62)
            plot.item.vb.sigRangeChangedManually.connect(partial(self._follow, plot))
            plot.view.scene().sigMouseClicked.connect(self._unzoom)
        self.table = TableView(self.jobs, "Threshold sweep", "threshold", key="threshold")
        self.table.activated.connect(self._set_threshold)
        sides = column(self.giant, self.heat_map), column(self.upper_plot, self.lower_plot)
        self.tabs = QTabWidget()
        self.tabs.addTab(column(split((sides[0], 1), (sides[1], 1)), margin=2), "Plots")
        self.tabs.addTab(column(self.table, margin=2), "Table")
        return column(self.about, self.tabs)

    def refresh(self) -> None:
        subject = self.subject.graph
        self.exports.setEnabled(False)
        if (pairs := subject.similarities()) is None:
            raise Inapplicable(
                "A sweep cuts a network at rising weights, and this one's edges all weigh the same."
            )
        if not len(pairs):
            raise Inapplicable("No two nodes have a similarity, so there is nothing to sweep.")
        self._sweep = sweep = self._run(subject, pairs)
        table, tips = subject.cached("sweep table", _table, sweep)
        self.form = self.options("sweep", _fields(list(table.columns)), self.form)
        self.table.show_table(table, tips=tips)
        self.heat_map.show_chart(subject.cached("sweep degrees", sweep.chart, "degrees"))
        self.giant.show_chart(subject.cached("sweep components", sweep.chart))
        for plot, place in (self.upper_plot, "upper"), (self.lower_plot, "lower"):
            name = self.form.values()[place]
            plot.show_chart(subject.cached(f"sweep {place} chart", sweep.chart, name))
            plot.title.setText(heading(name))
            plot.title.setToolTip(tip(tips[name]))
            plot.view.setAccessibleName(heading(name))
        threshold = subject.threshold(pairs)
        for plot in self.plots:
            plot.show_rules({"now": threshold})
        self.table.select_keys([threshold])
        self.about.setText(_summary(sweep, threshold))
        self.exports.setEnabled(True)

    def _run(self, subject: Subject, pairs: clair.Similarities) -> clair.ThresholdSweep:
        chosen, nodes = self.form.values(), pairs.pairs.node_count
        if nodes * len(pairs) > QUICK and not self.subject.chosen("sweep").get("started"):
            raise Unavailable(
                f"A sweep measures the network at each of many thresholds. With {nodes:,} nodes and "
                f"{len(pairs):,} pairs, that may take a minute or more.",
                ("Start the Sweep", lambda: self.subject.choose("sweep", "Start Sweep", started=True)),
            )
        thresholds = _steps(pairs, chosen["first"], chosen["last"], chosen["step"]) if chosen["own"] else None
        samples = None if chosen["exact"] else "auto"
        options = {name: chosen[name] for name in options_of(clair.threshold_sweep) if name in chosen}
        return subject.saved("sweep", clair.threshold_sweep, pairs, thresholds, samples=samples, **options)

    def _set_threshold(self, near: float, *_: float) -> None:
        thresholds = self._sweep.thresholds
        self.subject.set_threshold(float(thresholds[np.abs(thresholds - near).argmin()]))

    def _follow(self, leader: Plot, *_: object) -> None:
        for plot in self.plots:
            if plot is not leader:
                plot.item.setXRange(*leader.item.viewRange()[0], padding=0)

    def _unzoom(self, click: Any) -> None:
        if click.double():
            for plot in self.plots:
                plot.item.enableAutoRange()

    def _export_table(self) -> None:
        kinds = TABLE_KINDS | {".stats": "Clairlib's cos_to_stats"}
        if path := ask_save(self, "Export Sweep", "Threshold sweep", kinds):
            self.jobs.write(path, self._sweep.write, path)

    def _export_degrees(self) -> None:
        sweep = self._sweep
        if path := ask_save(self, "Export Degree Counts", "Degree counts", TABLE_KINDS):
            self.jobs.write(path, lambda: _degree_counts(sweep).write(path))

    def _export_networks(self) -> None:
        def write(suffix: str) -> None:
            if folder := ask_folder(self, "Folder for the Networks"):
                self.jobs.write(folder, sweep.write_networks, folder, suffix)

        sweep = self._sweep
        about = (
            f"This writes {counted(len(sweep), 'file')}, with {sum(row.edges for row in sweep):,} edges. "
            "Each is named network- and its threshold, and replaces any file of that name."
        )
        field = field_for(clair.ThresholdSweep.write_networks, "suffix", choices=written_suffixes())
        FormDialog(self, "Export Networks", about, [field], "Choose a Folder…").then(write)


def _steps(pairs: clair.Similarities, first: float, last: float, step: float) -> list[float]:
    count = math.floor((last - first) / step + 1e-9) + 1
    if not 1 <= count <= MOST_STEPS:
        raise Unavailable(f"Under More, choose a range that rises in no more than {MOST_STEPS:,} steps.")
    lowest = -math.inf if pairs.measure == "weight" else pairs.floor
    steps = [cut for number in range(count) if (cut := round(first + number * step, 4)) >= lowest]
    if not steps:
        raise Unavailable(f"Similarities below {lowest:g} were not kept. Under More, choose a higher range.")
    return steps


def _summary(sweep: clair.ThresholdSweep, threshold: float) -> str:
    if (breakup := sweep.breakup) is None:
        words = ["The largest component keeps over half of its nodes throughout."]
    else:
        words = [f"The giant component breaks up at {breakup:g}."]
    words.append(f"Click a plot or double-click a row to move the threshold from {threshold:.4g}.")
    if sweep.estimated:
        words.append("Some paths are estimates.")
    return " ".join(words)


def _table(sweep: clair.ThresholdSweep) -> tuple[clair.Table, dict[str, str]]:
    table, figures = sweep.table(), sweep[0].table()
    tips = dict(zip(figures["measure"], figures["meaning"], strict=True))
    for name in table.columns:
        tips.setdefault(name, FITS.get(name.partition("power_law_")[2], ""))
    return table, tips | {"estimated": "Whether the path figures come from a sample of the nodes."}


def _degree_counts(sweep: clair.ThresholdSweep) -> clair.Table:
    histograms = sweep.degree_histograms()
    rows, degrees = np.nonzero(histograms)
    return clair.Table(
        {"threshold": sweep.thresholds[rows], "degree": degrees, "nodes": histograms[rows, degrees]}
    )
