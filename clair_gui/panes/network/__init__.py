"""The Network tab."""

from clair_gui.panes.network.drawing import DrawingPane
from clair_gui.panes.network.growth import GrowthPane
from clair_gui.panes.network.tables import EdgesPane, NodesPane

PANES = [DrawingPane, NodesPane, EdgesPane, GrowthPane]
