"""The Terms tab."""

from clair_gui.panes.terms.concordance import ConcordancePane
from clair_gui.panes.terms.keyness import KeynessPane
from clair_gui.panes.terms.phrases import PhrasesPane
from clair_gui.panes.terms.plots import PlotsPane
from clair_gui.panes.terms.search import SearchPane
from clair_gui.panes.terms.vocabulary import VocabularyPane

PANES = [VocabularyPane, SearchPane, ConcordancePane, PhrasesPane, KeynessPane, PlotsPane]
