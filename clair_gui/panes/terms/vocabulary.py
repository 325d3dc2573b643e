"""Every term of a corpus, and the documents that hold the selected one."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from clair_gui.pane import Pane
from clair_gui.widgets.basics import split
from clair_gui.widgets.form import Field
from clair_gui.widgets.table import TableView


class VocabularyPane(Pane):
    title = "Terms"

    def build(self) -> QWidget:
        self.form = self.options(
            "index",
            [
                Field("stem", "Stemming", True, "Count a word's inflections as one term."),
                Field("stop_words", "Stop list", "english", choices={"english": "English", None: "None"}),
            ],
        )
        self.terms = TableView(self.jobs, "Terms", "term", key="term")
        self.documents = TableView(self.jobs, "Documents with the term", "document", key="id")
        self.terms.picked.connect(
            lambda terms: self.workspace.select(self.workspace.selection.ids, terms=terms)
        )
        self.documents.picked.connect(
            lambda ids: self.workspace.select(ids, terms=self.workspace.selection.terms)
        )
        return split((self.terms, 3), (self.documents, 2))

    def refresh(self) -> None:
        subject, index = self.subject, self.subject.index()
        table = subject.ask("terms", index.table)
        self.terms.show_table(table)
        for term in (self.workspace.selection.terms or table["term"])[:1]:
            self.documents.show_table(
                subject.ask("term documents", index.term_documents, term), hidden=["id"]
            )
