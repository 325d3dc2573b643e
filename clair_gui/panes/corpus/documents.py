"""The documents of a corpus with all that is known of each, their labels and their lengths."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from clair_engine.parts.names import column_title
from clair_gui.panes.corpus.overview import Overview, documents_of, overview, table_of
from clair_gui.state.columns import PickedColumns
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.basics import add_action, button, column, label, menu_button, row, split
from clair_gui.widgets.column_picker import ColumnPicker
from clair_gui.widgets.notices import Notice
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

TIPS = {
    "label": "The group that a document belongs to: its folder, a column of its table, or your own choice.",
    "words": "Stop words included. Numbers count only if the Terms tab keeps them.",
    "begins": "The opening words of the text.",
}
NEW_CORPORA = {
    "Split Documents…": "split_corpus",
    "Filter…": "filter_corpus",
    "Sample…": "sample_corpus",
    "Drop Duplicates…": "drop_duplicates",
}


class DocumentsPane(Pane):
    title = "Documents"
    under_filter = "rows"

    def build(self) -> QWidget:
        self.table = self.linked_table("Documents", "document")
        self.picker = ColumnPicker(self.table)
        self.labels = TableView(self.jobs, "Labels", "label", compact=True)
        self.plot, self._waiting = Plot(self.jobs, "Document lengths"), Notice()
        self.totals = label(wrap=True)
        self.totals.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._overview: Overview | None = None
        self._chosen: tuple[object, ...] = ()
        self.labels.picked.connect(self._select_labelled)
        self.plot.clicked.connect(self._select_by_length)
        self._lengths = QStackedWidget()
        self._lengths.addWidget(self._waiting)
        self._lengths.addWidget(self.plot)

        command = self.workspace.button
        for text, name in ("Edit Labels…", "edit_labels"), ("New Corpus from These", "corpus_from_selection"):
            add_action(self.table.view, *command(text, name))
        tools = row(
            self.totals,
            button(*command("Edit Labels…", "edit_labels"), "Label the selection, or rename a label."),
            menu_button("New Corpus", dict(command(*entry) for entry in NEW_CORPORA.items())),
        )
        self._below = split((self._lengths, 3), (self.labels, 2))
        return split(
            (column(tools, self.picker, self.table, grow=self.table), 2), (self._below, 1), vertical=True
        )

    def refresh(self) -> None:
        text, index = self.subject.text, None
        try:
            index = text.index()
        except Unavailable as reason:  # the documents need not wait for their words to be counted
            job = reason.job if isinstance(reason, Pending) else None
            self._waiting.tell(str(reason), reason.buttons, reason.details, job)
        documents, part = text.cached("documents", documents_of, text.value), self.filter.part()
        picked = PickedColumns(text, text.value)
        labelled = {"label": column_title(text.value, "label")}
        names = self.picker.columns(picked, documents.usual, leading=2, headings=labelled)
        table = text.cached("document table", table_of, text.value, documents, picked.results, names)
        hidden, tips = {"id"}.difference(names), picked.meanings | TIPS
        self.table.show_table(table, hidden=hidden, tips=tips, headings=picked.titles | labelled, part=part)

        inputs = documents, index, part
        self._overview = shown = self.workspace.remembered("overview", inputs, lambda: overview(*inputs))
        self.totals.setText(shown.totals)
        tips = {"label": "Click a label to select its documents."}
        self.labels.show_table(shown.labels, tips=tips, headings=labelled)
        self.labels.setVisible(documents.usual["label"])
        if self.workspace.selection.ids != self._chosen:
            self.labels.select_keys(())
        if shown.chart is not None:
            self.plot.show_chart(shown.chart)
        self._lengths.setCurrentWidget(self._waiting if shown.chart is None else self.plot)
        self._below.setVisible(len(shown.ids) > 1)  # one length is no distribution

    def _select_labelled(self, rows: list[int]) -> None:
        if self._overview is not None:
            self.workspace.select(self._overview.labelled(rows))
            self._chosen = self.workspace.selection.ids

    def _select_by_length(self, words: float, _count: float) -> None:
        if self._overview is not None:
            self.workspace.select(self._overview.as_long_as(words))
