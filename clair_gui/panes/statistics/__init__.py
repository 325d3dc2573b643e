"""The Statistics tab."""

from clair_gui.panes.statistics.overview import OverviewPane

PANES = [OverviewPane]
