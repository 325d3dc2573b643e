"""The figures that describe the whole network."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QApplication, QFrame, QPlainTextEdit, QScrollArea, QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_gui.panes.statistics.cards import Card, Tile, title, written
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.basics import ask_save, button, column, label, row, split
from clair_gui.widgets.fields import samples_field
from clair_gui.widgets.form import fields_for
from clair_gui.widgets.network.parts import Remark
from clair_gui.widgets.notices import Buttons
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TABLE_KINDS

QUICK = 500_000_000  # nodes times edges, up to which random networks are measured unasked
TILES = ("nodes", "edges", "density", "mean_degree", "max_degree", "assortativity")
CARDS = {
    "Structure": (
        "components",
        "largest_component",
        "second_component",
        "strong_components",
        "largest_strong_component",
        "isolates",
        "self_loops",
    ),
    "Paths": (
        "diameter",
        "mean_path",
        "harmonic_mean_path",
        "ferrer_mean_path",
        "reachable_pairs",
        "reciprocity",
    ),
    "Clustering": ("average_clustering", "watts_strogatz_clustering", "transitivity", "triangles", "triples"),
}


class OverviewPane(Pane):
    title = "Overview"

    def build(self) -> QWidget:
        self.form = self.options(
            "statistics", fields_for(clair.compare_with_random, samples_field(clair.compare_with_random))
        )
        self._table: clair.Table | None = None
        self._exports = (
            button("Copy Figures", self._copy, "Copy them all, ready for a spreadsheet."),
            button("Export Figures…", self._export, "Save them all, with what each means."),
        )
        self.form.add(*self._exports)
        self.tiles = {figure: Tile(title(figure)) for figure in TILES}
        self.cards = [Card(name, figures, "Random") for name, figures in CARDS.items()]
        self.notes, self.remark = Remark(), Remark()
        self.plot = Plot(self.jobs, "Degree distribution")
        self.report = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.report.setAccessibleName("How the network was read or built")
        self._reporting = column(label("How it was read or built"), self.report)
        below = split((self.plot, 3), (self._reporting, 2))
        below.setMinimumHeight(170)
        below.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)  # takes what is left
        content = column(
            self.notes, row(*self.tiles.values()), row(*self.cards), self.remark, below, grow=below
        )
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setAccessibleName("Statistics")
        area.setWidget(content)
        return area

    def refresh(self) -> None:
        subject = self.subject
        for each in self._exports:
            each.setEnabled(False)
        network, statistics = subject.network(), subject.statistics()
        self.plot.show_chart(subject.cached("degree chart", statistics.chart))
        comparison, note, buttons = self._comparison(subject, network)
        self._table = table = _figures(statistics, comparison)
        names = table["measure"]
        meanings = dict(zip(names, table["meaning"], strict=True))
        texts = {name: _mark(name, statistics) + written(v) for name, v in statistics.figures().items()}
        others = {}
        if comparison is not None:
            means = comparison.table()
            for name, mean in zip(means["measure"], means["random"], strict=True):
                others[name] = _mark(name, comparison.random[0]) + written(mean)
        for name, tile in self.tiles.items():
            tile.show_figure(texts[name], meanings[name])
        for card in self.cards:
            card.show_figures(texts, meanings, others)
        if statistics.estimated:
            note = f"≈ and ≥ mark estimates from {statistics.samples:,} nodes. {note}"
        self.remark.tell(note, buttons)
        project = self.workspace.button("Projection…", "project_modes")
        self.notes.tell(" ".join(statistics.notes), [] if network.modes is None else [project])
        report = "\n\n".join(network.report)
        if report != self.report.toPlainText():
            self.report.setPlainText(report)
        self._reporting.setVisible(bool(report))
        for each in self._exports:
            each.setEnabled(True)

    def _comparison(
        self, subject: Subject, network: clair.Network
    ) -> tuple[clair.RandomComparison | None, str, Buttons]:
        """The random networks' figures if they are ready, and what to say of them."""
        try:
            if not network.edge_count:
                raise Unavailable("Without edges most figures are undefined, which a dash shows.")
            if network.node_count * network.edge_count > QUICK and not subject.chosen("statistics").get(
                "random"
            ):
                raise Unavailable(
                    "Random networks of this size show how much clustering and what paths chance would give.",
                    ("Compare with Random", self._compare),
                )
            found = subject.graph.saved(
                "random comparison", clair.compare_with_random, network, **self.form.values()
            )
        except Unavailable as reason:
            return (
                None,
                "Measuring random networks…" if isinstance(reason, Pending) else str(reason),
                reason.buttons,
            )
        note = f"Random is the mean of {counted(len(found.random), 'network')} with as many nodes and edges."
        if found.small_world is not None:
            note += f" The small-world coefficient is {written(found.small_world)}; chance gives about 1."
        return found, note, ()

    def _compare(self) -> None:
        self.subject.choose("statistics", "Compare with Random", random=True)

    def _copy(self) -> None:
        if self._table is not None:
            QApplication.clipboard().setText(self._table.to_csv("\t"))
            self.jobs.announced.emit("Copied the figures.")

    def _export(self) -> None:
        table = self._table
        if table is not None and (path := ask_save(self, "Export Figures", "Statistics", TABLE_KINDS)):
            self.jobs.write(path, table.write, path)


def _mark(figure: str, statistics: clair.NetworkStatistics) -> str:
    if not statistics.estimated or figure not in CARDS["Paths"] or figure == "reciprocity":
        return ""
    return "≥ " if figure == "diameter" else "≈ "


def _figures(statistics: clair.NetworkStatistics, comparison: clair.RandomComparison | None) -> clair.Table:
    """The engine's table, with the random networks' figures beside it."""
    if comparison is None:
        return statistics.table()
    random: dict[Any, Any] = {each["measure"]: each for each in comparison.table()}
    sigma = "Transitivity over mean path, each as a multiple of the random networks'."
    return clair.Table.from_records(
        {
            "measure": each["measure"],
            "value": each["value"],
            "random_mean": random.get(each["measure"], {}).get("random"),
            "random_deviation": random.get(each["measure"], {}).get("deviation"),
            "meaning": each["meaning"],
        }
        for each in [
            *statistics.table(),
            {"measure": "small_world", "value": comparison.small_world, "meaning": sigma},
        ]
    )
