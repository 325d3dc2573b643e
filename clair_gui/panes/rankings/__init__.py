"""The Rankings tab."""

from clair_gui.panes.rankings.compare import ComparePane
from clair_gui.panes.rankings.ranks import RanksPane
from clair_gui.panes.rankings.walk import WalkPane

PANES = [RanksPane, ComparePane, WalkPane]
