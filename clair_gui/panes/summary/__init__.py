"""The Summary tab."""

from clair_gui.panes.summary.explain import ExplainPane
from clair_gui.panes.summary.graph import GraphPane
from clair_gui.panes.summary.groups import GroupsPane
from clair_gui.panes.summary.scores import ScoresPane
from clair_gui.panes.summary.sentences import SummaryPane

PANES = [SummaryPane, GroupsPane, ExplainPane, GraphPane, ScoresPane]
