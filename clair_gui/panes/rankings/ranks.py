"""Centralities side by side."""

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.pane import Pane

MEASURES = ("degree", "closeness", "betweenness", "pagerank", "lexrank")


class RanksPane(Pane):
    title = "Table"

    def build(self) -> QWidget:
        self.table = self.linked_table("Rankings", "node")
        return self.table

    def refresh(self) -> None:
        network = self.subject.network()
        scores = {measure: self.subject.centrality(measure).scores for measure in MEASURES}
        self.table.show_table(
            clair.Table({"id": network.nodes, "node": network.names, **scores}), hidden=["id"]
        )
