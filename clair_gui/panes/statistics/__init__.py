"""The Statistics tab."""

from clair_gui.panes.statistics.communities import CommunitiesPane
from clair_gui.panes.statistics.degrees import DegreesPane
from clair_gui.panes.statistics.details import DetailsPane
from clair_gui.panes.statistics.links import LinksPane
from clair_gui.panes.statistics.overview import OverviewPane
from clair_gui.panes.statistics.sweep import SweepPane

PANES = [OverviewPane, DegreesPane, CommunitiesPane, SweepPane, DetailsPane, LinksPane]
