"""What the panes that measure networks share."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.figures.colouring import Colouring, colour_numbers
from clair_engine.figures.network.styling import scene_of, sizes_of
from clair_gui.state import looks
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable, Workspace
from clair_gui.widgets.basics import button, context_menu, fill, label, row
from clair_gui.widgets.network.canvas import Canvas
from clair_gui.widgets.notices import Buttons
from clair_gui.widgets.pane import Part
from clair_gui.widgets.plot import Plot

Look = tuple[Colouring, np.ndarray | None]  # colours and sizes


class Remark(QWidget):
    """A line under some content, with a button if there is something to do about it."""

    def __init__(self) -> None:
        super().__init__()
        self._buttons: Buttons = ()
        self.text, self._button = label(muted=True, wrap=True), button("", lambda: self._buttons[0][1]())
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        fill(self, row(self.text, self._button))

    def tell(self, message: str, buttons: Buttons = ()) -> None:
        self._buttons = buttons
        self.text.setText(message)
        self._button.setText(buttons[0][0] if buttons else "")
        self._button.setVisible(bool(buttons))
        self.setVisible(bool(message))


class NodeMap(Part):
    """A small drawing of the network, in its usual layout, that shows and sets the selection."""

    def __init__(self, workspace: Workspace) -> None:
        self.canvas = canvas = Canvas(workspace.jobs)
        super().__init__(canvas)
        self._workspace = workspace
        self._nodes: Sequence[Hashable] = ()
        self._drawn: tuple[object, ...] = (None,) * 3
        self._selection: object = None
        canvas.picked.connect(lambda nodes: workspace.select(self._nodes[node] for node in nodes))
        canvas.edge_picked.connect(lambda *ends: workspace.select((self._nodes[n] for n in ends), edge=True))
        canvas.dropped.connect(lambda places: Subject(workspace).pin(places))
        context_menu(canvas, {"Fit to Window": canvas.fit, "Export Figure…": canvas.export})

    def draw(self, subject: Subject, look: Look) -> None:
        """Call this within `filling`, with a cached look."""
        network, layout, selection = subject.network(), subject.layout(), self._workspace.selection
        chosen = looks.Look(subject.graph, looks.NETWORK, look[0].title.lower())
        scene, wanted, appearance = self.canvas.scene, (network, layout, look), chosen.appearance(labels=True)
        if scene is None or not all(map(operator.is_, wanted, self._drawn)) or scene.appearance != appearance:
            names = subject.node_names(network)
            scene = scene_of(network, layout.positions, look[0], names, appearance, sizes=look[1])
            self.canvas.values = network, layout
        elif selection is self._selection:
            return
        if network.nodes != self._nodes:
            self.canvas.fit()
        self._nodes, self._drawn, self._selection = network.nodes, wanted, selection
        selected = node_numbers(network, selection.ids)
        self.canvas.show_scene(replace(scene, selected=selected), glide=False)
        if len(selected) == 1:
            self.canvas.reveal(selected[0])


class NodeScatter(Plot):
    """A plot whose one series has a point for each node. It shows and sets the selection."""

    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__(workspace.jobs, title)
        self._workspace = workspace
        self._nodes: Sequence[Hashable] = ()
        self.picked.connect(self._select)

    def show_nodes(self, network: clair.Network, chart: clair.Chart) -> None:
        self._nodes = network.nodes
        self.show_chart(chart, {0: network.names})
        selected = node_numbers(network, self._workspace.selection.ids)
        self.mark(*(axis[selected] for axis in chart.series[0].arrays()))

    def _select(self, _: int, node: int) -> None:
        """Every node at that point, since ties hide each other."""
        x, y = (np.isclose(axis, axis[node], rtol=1e-9, atol=0) for axis in self.chart.series[0].arrays())
        self._workspace.select(self._nodes[each] for each in np.flatnonzero(x & y).tolist())


def look_of(numbers: np.ndarray, title: str) -> Look:
    """Both colour and size stand for the numbers."""
    return colour_numbers(numbers.astype(float), title), sizes_of(numbers)


def p_value(p: float | None) -> str:
    return "no p-value" if p is None else "p\u00a0<\u00a00.0001" if p < 1e-4 else f"p\u00a0=\u00a0{p:.4f}"


def node_numbers(network: clair.Network, ids: Sequence[Hashable]) -> np.ndarray:
    """The places in the network of those ids that it has."""
    numbers = network.numbers if ids else {}
    return np.array([numbers[id] for id in ids if id in numbers], dtype=int)


def some_nodes(subject: Subject) -> clair.Network:
    """The subject's network, unless it is empty."""
    network = subject.network()
    if not network.node_count:
        raise Unavailable("This network has no nodes.")
    return network
