"""The documents of a corpus."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.pane import Pane


class DocumentsPane(Pane):
    title = "Documents"

    def build(self) -> QWidget:
        self.table = self.linked_table("Documents", "document")
        return self.table

    def refresh(self) -> None:
        table = self.subject.ask("documents", _documents, self.subject.index())
        self.table.show_table(table, hidden=["id", "url"])


def _documents(index: clair.Index) -> clair.Table:
    return clair.Table(index.corpus.table().columns | {"words": index.lengths})
