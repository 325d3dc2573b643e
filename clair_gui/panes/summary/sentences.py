"""The summary."""

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.pane import Pane
from clair_gui.widgets.table import TableView


class SummaryPane(Pane):
    title = "Summary"

    def build(self) -> QWidget:
        self.table = TableView(self.jobs, "Summary", "sentence")
        return self.table

    def refresh(self) -> None:
        self.table.show_table(self.subject.need("summary", clair.summarize, self.subject.index()).table())
