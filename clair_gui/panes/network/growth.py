"""The statistics of the word-growth model, as words come in."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.table import heading
from clair_gui.state.subject import Subject
from clair_gui.widgets.basics import split
from clair_gui.widgets.form import Field
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView


class GrowthPane(Pane):
    title = "Growth"

    @staticmethod
    def suits(subject: Subject) -> bool:
        return subject.value is not None and isinstance(subject.value, clair.WordGrowth)

    def build(self) -> QWidget:
        self.form = self.options("growth", [])
        self.plot, self.table = (
            Plot(self.jobs, "Growth of the network"),
            TableView(self.jobs, "Growth", "step"),
        )
        return split((self.plot, 1), (self.table, 1), vertical=True)

    def refresh(self) -> None:
        subject = self.subject
        table = subject.cached("growth table", subject.item(clair.WordGrowth).table)
        figures = {name: heading(name) for name in table.columns if name not in ("rank", "word")}
        self.form = self.options("growth", [Field("figure", "Plot", "edges", choices=figures)], self.form)
        self.table.show_table(table)
        growth = subject.item(clair.WordGrowth)
        self.plot.show_chart(subject.cached("growth chart", growth.chart, self.form.values()["figure"]))
