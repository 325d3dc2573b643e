"""The sentence graph, with the chosen sentences marked."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtWidgets import QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.figures.colouring import Colouring
from clair_engine.figures.network.scene import Scene
from clair_engine.figures.network.styling import scene_of, sizes_of
from clair_engine.names import counted
from clair_gui.panes.summary.base import ScopedView
from clair_gui.widgets.basics import button, column, label, row
from clair_gui.widgets.form import field_for, fields_for
from clair_gui.widgets.network.canvas import Canvas
from clair_gui.widgets.network.parts import node_numbers

LAYOUT = "sentence layout"
CUTS = {None: "Automatic"} | {cut: f"{cut:g}" for cut in (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7)}
FIELDS = fields_for(
    clair.sentence_network,
    field_for(clair.sentence_network, "limit", default=200, low=2, step=50),
    field_for(
        clair.sentence_network,
        "threshold",
        label="Edges from a cosine of",
        help="This changes the drawing only.",
        choices=CUTS,
    ),
)


class GraphPane(ScopedView):
    title = "Graph"

    def build(self) -> QWidget:
        self.add_bars()
        self.drawing = self.options("sentence graph", FIELDS)
        self.canvas, self.about = Canvas(self.jobs, "Sentence graph"), label(muted=True, wrap=True)
        self.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.canvas.picked.connect(self._open)
        self.canvas.edge_picked.connect(lambda *ends: self._open(list(ends)))
        self.canvas.dropped.connect(self._pin)
        self.about.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._scene: Scene | None = None
        export = button("Export…", self.canvas.export, "Save as PNG, SVG or PDF.")
        return column(self.canvas, row(self.about, export))

    def refresh(self) -> None:
        subject, summary = self.subject, self.summary()
        network = subject.saved("sentence graph", clair.sentence_network, summary, **self.drawing.values())
        layout = subject.held(LAYOUT)
        if layout is None or network.recipe not in layout.recipe.lineage():  # or else it may have been moved
            layout = subject.saved(LAYOUT, clair.layout, network)
        scene = subject.cached("sentence scene", _scene, summary, network, layout)
        self._summary, self._network, self.canvas.values = summary, network, (network, layout)
        selected = node_numbers(network, self.opened_rows(summary.features))
        shown = self.canvas.scene
        if shown is None or scene is not self._scene or not np.array_equal(selected, shown.selected):
            if shown is None or shown.names != scene.names:
                self.canvas.fit()
            self._scene = scene
            self.canvas.show_scene(replace(scene, selected=selected), glide=False)
        self.about.setText(_about(summary, network))

    def _open(self, nodes: list[int]) -> None:
        if nodes:
            sentence = self._summary.features[cast(int, self._network.nodes[nodes[0]])]
            self.open_sentence(sentence, self._summary.sentences)
        else:
            self.workspace.select(())

    def _pin(self, places: dict[int, tuple[float, float]]) -> None:
        if (layout := self.subject.held(LAYOUT, clair.Layout)) is not None:
            moved = layout.moved({self._network.nodes[n]: at for n, at in places.items()})
            self.subject.replace(LAYOUT, moved, "Move Sentences")


def _scene(summary: clair.Summary, network: clair.Network, layout: clair.Layout) -> Scene:
    chosen = np.array(network.node_attributes["chosen"], dtype=bool)
    by_score = sizes_of(network.node_attributes["score"])
    # The chosen are the largest, which also gives them the first claim to a label.
    sizes = np.where(chosen, 1.0, 0.2 if by_score is None else 0.6 * by_score)
    colouring = Colouring(np.where(chosen, 0, -1), ["in the summary"], "Sentences", rest="left out")
    scene = scene_of(network, layout.positions, colouring, sizes=sizes, size_title="chosen, then score")
    ranks = dict(zip(summary.rows.tolist(), summary.ranks.tolist(), strict=True))
    names = zip(network.nodes, network.names, strict=True)
    return replace(scene, names=[f"{ranks[row]}. {name}" if row in ranks else name for row, name in names])


def _about(summary: clair.Summary, network: clair.Network) -> str:
    total = len(summary.scores)
    drawn = counted(total, "sentence")
    if network.node_count < total:
        drawn = f"The best {network.node_count:,} of {drawn}"
    if network.weights is None or not network.edge_count:
        return f"{drawn}; none are alike enough to be joined."
    edges = counted(network.edge_count, "edge")
    return f"{drawn} · {edges}, the weakest with a cosine of {network.weights.min():.2f}"
