"""The Network tab."""

from clair_gui.panes.network.drawing import DrawingPane

PANES = [DrawingPane]
