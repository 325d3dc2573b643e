"""The Corpus tab."""

from clair_gui.panes.corpus.documents import DocumentsPane

PANES = [DocumentsPane]
