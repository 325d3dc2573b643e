"""The Summary tab."""

from clair_gui.panes.summary.sentences import SummaryPane

PANES = [SummaryPane]
