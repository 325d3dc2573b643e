"""The Terms tab."""

from clair_gui.panes.terms.vocabulary import VocabularyPane

PANES = [VocabularyPane]
