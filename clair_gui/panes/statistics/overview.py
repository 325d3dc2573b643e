"""The figures that describe the whole network."""

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.pane import Pane
from clair_gui.widgets.basics import split
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView


class OverviewPane(Pane):
    title = "Overview"

    def build(self) -> QWidget:
        self.table, self.plot = TableView(self.jobs, "Statistics"), Plot(self.jobs, "Degree distribution")
        return split((self.table, 1), (self.plot, 1))

    def refresh(self) -> None:
        statistics = self.subject.need(
            "statistics", clair.network_statistics, self.subject.network(), samples="auto"
        )
        self.table.show_table(self.subject.ask("statistics table", statistics.table))
        counts = statistics.degree_counts["total"]
        self.plot.show_chart(
            clair.Chart("Degree", "Nodes", [clair.Series("nodes", range(len(counts)), counts, "bars")])
        )
