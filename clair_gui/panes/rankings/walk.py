"""A random walk, step by step and in the long run."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

import clair_engine as clair
from clair_engine.network.measures.random_walk import MOST_LINES
from clair_gui.panes.rankings.weighting import NodeChoice, node_weights
from clair_gui.widgets.basics import ask_open, button, column, label, row, split
from clair_gui.widgets.form import field_for, fields_for
from clair_gui.widgets.network.parts import Look, NodeMap, Remark, look_of, some_nodes
from clair_gui.widgets.pane import Pane, Part
from clair_gui.widgets.plot import Plot

SLOT = "random walk"

TIPS = {
    "start": "The chance of starting at this node.",
    "stationary": "The share of its time that the walker spends here in the long run.",
}


class WalkPane(Pane):
    title = "Random Walk"

    def build(self) -> QWidget:
        steps = field_for(clair.random_walk, "steps", default=10, low=1, high=1000)
        self.form = self.options(SLOT, fields_for(clair.random_walk, steps, "jump"))
        self.start = NodeChoice(self.workspace, SLOT, "start", "anywhere", "Where the walker begins.")
        help = "Add a file of 'from to weight' lines as a directed network, and walk on that."
        self.form.add(self.start, button("Open Transitions…", self._open_transitions, help))
        self.slider, self.step = QSlider(Qt.Orientation.Horizontal), label()
        self.slider.setPageStep(1)
        self.slider.setAccessibleName("Step shown")
        self.slider.setValue(1)
        self.slider.valueChanged.connect(self.refresh_soon)
        self.step.setMinimumWidth(self.fontMetrics().horizontalAdvance("After step 1000"))
        self.table, self.map = self.linked_table("Random walk", "node"), NodeMap(self.workspace)
        self.plot = Plot(self.jobs, "Where the walker is")
        self.lines = Part(self.plot)
        self._shown: tuple[object, ...] = ()
        drawing = column(row(self.step, self.slider), self.map, grow=self.map)
        self.remark = Remark()
        return split(
            (split((column(self.table, self.remark, grow=self.table), 1), (drawing, 1)), 3),
            (self.lines, 2),
            vertical=True,
        )

    def refresh(self) -> None:
        subject, options = self.subject, self.form.values()
        self.start.refresh()
        network, steps = some_nodes(subject), options.pop("steps")
        options["start"] = node_weights(subject.chosen(SLOT).get("start"))
        walk = subject.graph.saved("random walk", clair.random_walk, network, steps, **options)
        limit = subject.graph.saved("stationary distribution", clair.random_walk, network, **options)
        self.remark.tell(" ".join(walk.notes))
        self.slider.setMaximum(steps + 1)  # the last notch is the long run
        step = self.slider.value()
        name = "stationary" if step > steps else f"step {step}" if step else "start"
        self.step.setText("In the long run" if step > steps else f"After {name}" if step else "At the start")
        if self._shown != (shown := (walk.recipe, limit.recipe, step)):
            self._shown = shown
            columns = {"id": network.nodes, "node": network.names} | walk.table().columns
            del columns["label"]
            table = clair.Table(columns | {"stationary": limit.probabilities})
            seen = {"node", "start", f"step {min(max(step, 1), steps)}", "stationary"}
            self.table.show_table(table, hidden=table.columns.keys() - seen, tips=TIPS)
            self.table.sort_by(name, descending=True)
        with self.map.filling(subject):
            self.map.draw(subject, subject.cached("walk look", _look, limit if step > steps else walk, step))
        with self.lines.filling(subject):
            selected = [id for id in self.workspace.selection.ids[:MOST_LINES] if id in network.numbers]
            self.plot.show_chart(chart := subject.cached("walk chart", walk.chart, selected))
            self.plot.title.setText(chart.title)
            self.plot.show_rules({} if step > steps else {name: step})

    def _open_transitions(self) -> None:
        def show(network: clair.Network) -> None:
            self.workspace.add(Path(path).stem, network)
            self.workspace.command_requested.emit("Rankings")  # a new network opens as a drawing

        if path := ask_open(self, "Open a File of Transitions"):
            self.jobs.run("Reading transitions", clair.read_network, path, directed=True, then=show)


def _look(walk: clair.RandomWalk, step: int) -> Look:
    chances = walk.distributions[min(step, len(walk.distributions) - 1)]
    return look_of(np.where(chances > 0, chances, np.nan), "Chance")  # grey where it cannot be
