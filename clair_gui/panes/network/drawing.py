"""The network, drawn, under its threshold."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QWidget

import clair_engine as clair
from clair_engine.figures.network.style import style_of
from clair_engine.figures.network.styling import scene_of
from clair_engine.names import counted
from clair_engine.network.layout.methods import METHODS
from clair_engine.options import options_of
from clair_engine.parts.names import ATTRIBUTE, attribute_title
from clair_engine.text import meaning
from clair_gui.panes.network.field_bar import FieldBar
from clair_gui.state.filter import node_part
from clair_gui.state.looks import NETWORK, network_results, remembered_export
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.appearance import AppearancePanel
from clair_gui.widgets.basics import add_action, button, column, label, menu_button, row, tip
from clair_gui.widgets.form import Field, FormDialog
from clair_gui.widgets.network import style_options as styles
from clair_gui.widgets.network.canvas import Canvas
from clair_gui.widgets.network.parts import node_numbers
from clair_gui.widgets.network.threshold import ThresholdControl
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.viewport import stored_view

# While the threshold is dragged, an even sample stands for more edges, and more nodes go without labels.
PREVIEWED_EDGES, PREVIEWED_LABELS = 30_000, 3000
SMALL_FIGURE = 600, 420  # pixels; nodes that are apart in this are apart in any larger one


class DrawingPane(Pane):
    title = "Drawing"
    under_filter = "dimmed"

    def build(self) -> QWidget:
        self.canvas, self.cut_off = Canvas(self.jobs), ThresholdControl()
        self._network: Any = None
        self._drawn: tuple[object, ...] = ()
        self._style: dict[str, Any] = {}
        self._results: list[clair.Value] = []  # that the style was made from
        self.canvas.picked.connect(lambda nodes: self.workspace.select(self._ids(nodes)))
        self.canvas.edge_picked.connect(lambda *ends: self.workspace.select(self._ids(ends), edge=True))
        self.canvas.dropped.connect(lambda places: self.subject.pin(places))
        self.canvas.looked.connect(self._remember_view)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._open_menu)
        self.cut_off.previewed.connect(self._preview)
        self.cut_off.chosen.connect(lambda threshold: self.subject.set_threshold(threshold))

        self.finder = QLineEdit(placeholderText="Find a node", clearButtonEnabled=True)
        self.finder.setAccessibleName("Find a node")
        self.finder.setFixedWidth(self.fontMetrics().horizontalAdvance("Find a node") + 44)
        self.finder.textEdited.connect(self._find)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.finder.setFocus)
        adjustments: dict[str, Callable[[], object]] = {
            "Spread Out": partial(self._adjust, "Spread Out", lambda layout: layout.spread(0.4)),
            "Remove Overlaps": self._separate,
            "Group By…": self._ask_groups,
        }
        layouts: dict[str, Callable[[], object]] = {
            "Lay Out Again": self._lay_out_again,
            **{METHODS[name].title: partial(self._lay_out, name) for name in ("circle", "stored", "columns")},
            **adjustments,
            "Release Pinned Nodes and Lay Out": lambda: self._lay_out("force"),
            "Fit to Window": self.canvas.fit,
        }
        self.layouts = menu_button("Layout", layouts)
        self.panel = AppearancePanel(self.workspace, adjustments)
        self.field_bar = FieldBar(self.workspace)
        self.add_bar(column(self.field_bar))
        self.form = self.options(NETWORK, [])
        export = button("Export…", self.canvas.export, "Save as a figure, or as a web page to explore.")
        self.form.add(self.finder, self.layouts, self.panel.switch, export)
        self.meaning = QCheckBox("Use meaning")
        help = options_of(clair.cosine_similarities)["meaning"].help
        self.meaning.setToolTip(tip(help if meaning.is_installed() else meaning.HOW_TO_INSTALL))
        self.meaning.clicked.connect(lambda checked: self.subject.set_meaning(checked))
        help = "In place of one threshold for all, keep the edges that stand out at each node."
        self.backbone = button(*self.workspace.button("Backbone…", "find_backbone"), help)
        self.projection = button(
            *self.workspace.button("Projection…", "project_modes"), "Keep one of the two modes."
        )
        self.form.add(self.projection)
        self.projection.hide()
        self.backbone.hide()
        self.exact = QCheckBox("Exact")
        self.exact.setToolTip(tip("Compare all pairs of documents. Twice as many take four times as long."))
        self.exact.clicked.connect(lambda checked: self.subject.set_exact(checked))
        self.recall = label(muted=True, wrap=True)
        self.add_bar(row(self.cut_off, self.backbone, self.exact, self.meaning, grow=self.cut_off))
        self.cut_off.hide()
        picture = column(self.canvas, self.recall, grow=self.canvas)
        return row(picture, self.panel, grow=picture)

    def refresh(self) -> None:
        subject = self.subject
        self.field_bar.show_subject(subject)
        self.meaning.setVisible(subject.has_text and not subject.is_network)
        self.exact.setVisible(subject.can_approximate())
        self.exact.setChecked(not subject.is_approximate())
        self.meaning.setChecked(subject.graph.chosen("network").get("meaning") is True)
        self.meaning.setEnabled(meaning.is_installed() or self.meaning.isChecked())
        try:
            pairs, network = subject.similarities(), subject.network()
        except Unavailable:
            self.cut_off.hide()
            self.backbone.hide()
            raise
        self.form = self.options(NETWORK, styles.fields(subject, network), self.form)
        stored, columns = self.layouts.menu().actions()[2:4]
        stored.setEnabled(network.positions is not None)
        columns.setEnabled(network.modes is not None)
        self.recall.setText(" ".join(note for note in network.report if note.startswith("Approximate")))
        self.recall.setVisible(bool(self.recall.text()))
        self.cut_off.setVisible(pairs is not None)
        self.backbone.setVisible(pairs is not None and not subject.has_text)
        self.projection.setVisible(network.modes is not None)
        if pairs is not None:
            lowest = 0.0 if isinstance(subject.graph.value, clair.Corpus) else pairs.floor
            self.cut_off.show_pairs(pairs, subject.threshold(pairs), lowest)
        if not network.node_count:
            raise Unavailable("This network has no nodes.")
        layout = subject.layout()
        same_nodes = self._network is not None and self._network.nodes == network.nodes
        look, appearance = styles.look_of(subject, network)
        try:
            choices = appearance.colour or "", appearance.size or ""
            results = network_results(subject, network, *choices)
            self._style = subject.graph.cached("look", style_of, network, results, *choices, appearance.label)
            self._results = results
        except Pending:  # the edges need not wait for their new colours
            if not same_nodes:
                raise
        self._draw(network, layout, appearance, same_nodes)
        self.canvas.values = network, layout, *self._results
        self.canvas.remembered = remembered_export(subject, "network")
        if (scene := self.canvas.scene) is not None:
            self.panel.show_look(look, scene.colouring, styles.label_sources(network))

    def _draw(
        self, network: clair.Network, layout: clair.Layout, appearance: clair.Appearance, same_nodes: bool
    ) -> None:
        selection, part = self.workspace.selection, node_part(self.subject)
        wanted = network, layout, selection, part, self._style
        unchanged = len(self._drawn) == len(wanted) and all(map(operator.is_, wanted, self._drawn))
        unchanged = unchanged and self.canvas.scene is not None and self.canvas.scene.appearance == appearance
        if not unchanged and not self.cut_off.histogram.dragging:
            self._network, self._drawn = network, wanted
            selected = node_numbers(network, selection.ids)
            marks: dict[str, Any] = {
                "selected": selected,
                "pinned": node_numbers(network, layout.pinned),
                "path": selection.edge,
                "part": part,
            }
            scene = scene_of(network, layout.positions, appearance=appearance, **self._style, **marks)
            shown = self.canvas.scene
            moved = shown is None or not same_nodes or not np.array_equal(shown.positions, layout.positions)
            self.canvas.show_scene(scene, glide=moved)
            self.canvas.look(stored_view(self.workspace.view.get(f"{self.subject.name}/camera")))
            if len(selected) == 1 and same_nodes:
                self.canvas.reveal(selected[0])

    def _preview(self, threshold: float) -> None:
        with suppress(Unavailable):
            pairs, scene = self.subject.similarities(), self.canvas.scene
            if pairs is not None and scene is not None and self._network.nodes == pairs.pairs.nodes:
                count, every = pairs.count(threshold), pairs.pairs
                kept = slice(0, count, count // PREVIEWED_EDGES + 1)
                edges: dict[str, Any] = {
                    "sources": every.sources[kept],
                    "targets": every.targets[kept],
                    "weights": pairs.weights[kept],
                }
                self.canvas.show_scene(replace(scene, **edges, moving=len(scene.names) > PREVIEWED_LABELS))
                self._drawn = ()

    def _ids(self, numbers: Any) -> list[Hashable]:
        return [self._network.nodes[number] for number in numbers]

    def _find(self, text: str) -> None:
        wanted = text.strip().casefold()
        names = [name.casefold() for name in self._network.names] if wanted and self._network else []
        shown = self._style["names"] if names else ()
        found = [n for n, name in enumerate(names) if wanted in name or wanted in shown[n].casefold()]
        self.workspace.select(self._ids([number for number in found if names[number] == wanted] or found))
        if wanted:
            self.jobs.announced.emit(f"{counted(len(found), 'node')} found")

    def _remember_view(self, view: tuple[float, float, float] | None) -> None:
        self.workspace.view[f"{self.subject.name}/camera"] = view and list(view)

    def _lay_out_again(self) -> None:
        """For the present edges, around the pinned nodes. Asking twice tries another seed."""
        if (
            held := self.subject.graph.held("layout", clair.Layout)
        ) is not None and self._network is not None:
            again = held.method == "force" and self._network.recipe in held.recipe.lineage()
            pinned = zip(
                held.pinned, held.positions[node_numbers(self._network, held.pinned)].tolist(), strict=False
            )
            self._lay_out("force", seed=held.seed + again, pinned=dict(pinned) or None)

    def _lay_out(self, method: str, **options: Any) -> None:
        with suppress(Unavailable):
            self._place("Change Layout", clair.layout, self.subject.network(), method, **options)

    def _adjust(self, description: str, change: Callable[[clair.Layout], clair.Layout]) -> None:
        with suppress(Unavailable):
            self._place(description, change, self.subject.layout())

    def _separate(self) -> None:
        """For the sizes that the nodes have in a figure of the whole, with a little room between them."""
        if (scene := self.canvas.scene) is not None:
            whole = scene.fitting(*SMALL_FIGURE)
            radii = [float(f"{each:.3g}") for each in (scene.radii(whole) + 0.6) / whole.scale]
            self._adjust("Remove Overlaps", lambda layout: layout.separated(radii))

    def _ask_groups(self) -> None:
        def lay_out(by: str | None) -> None:
            communities = self.subject.graph.held("communities", clair.Communities)
            fits = communities is not None and communities.network.nodes == self._network.nodes
            self._lay_out("groups", by=by or (communities if fits else None))

        if self._network is not None:
            choices = {None: "Community"} | {
                name: attribute_title(name) for name in self._network.node_attributes
            }
            colour = self.form.values()["colour"].removeprefix(ATTRIBUTE)
            field = Field("by", "Group by", colour if colour in choices else None, choices=choices)
            FormDialog(self, "Group Nodes", "Each group gets a disc of its own.", [field], "Lay Out").then(
                lay_out
            )

    def _place(
        self, description: str, place: Callable[..., clair.Layout], *args: Any, **options: Any
    ) -> None:
        def show(layout: clair.Layout) -> None:
            self.workspace.view.pop(f"{graph.name}/camera", None)
            graph.replace("layout", layout, description)

        graph = self.subject.graph
        self.jobs.run("Laying out", place, *args, then=show, **options)

    def _open_menu(self, place: Any) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.panel.list_group(menu, self.canvas.group_at(place))
        selected = len(self.workspace.selection.ids)
        for text, command, enabled in (
            ("Shortest Path Between the Two", "find_path", selected == 2),
            ("New Network from the Selection", "network_from_selection", selected > 0),
        ):
            add_action(menu, *self.workspace.button(text, command)).setEnabled(enabled)
        menu.addSeparator()
        self.panel.list_labelling(menu)
        menu.addSeparator()
        add_action(menu, "Fit to Window", self.canvas.fit)
        add_action(menu, "Export Figure…", self.canvas.export)
        menu.popup(self.canvas.mapToGlobal(place))
