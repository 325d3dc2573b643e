"""The Models tab."""

from clair_gui.panes.models.classify import ClassifyPane
from clair_gui.panes.models.clusters import ClustersPane
from clair_gui.panes.models.distributions import DistributionsPane
from clair_gui.panes.models.lsi import LsiPane
from clair_gui.panes.models.model import SavedModelPane
from clair_gui.panes.models.parse import ParsePane
from clair_gui.panes.models.regression import RegressionPane

PANES = [ClustersPane, ClassifyPane, SavedModelPane, LsiPane, DistributionsPane, RegressionPane, ParsePane]
