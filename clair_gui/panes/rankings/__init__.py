"""The Rankings tab."""

from clair_gui.panes.rankings.ranks import RanksPane

PANES = [RanksPane]
