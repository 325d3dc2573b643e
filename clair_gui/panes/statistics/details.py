"""What lies behind the figures for paths, clustering, components and mixing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QStackedWidget, QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_engine.progress import Progress
from clair_gui.panes.statistics.cards import title, written
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import ask_save, button, column, label, split
from clair_gui.widgets.form import Field, field_for
from clair_gui.widgets.network.parts import NodeScatter, some_nodes
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TABLE_KINDS, TableView

MOST_COLUMNS = 100
MOST_TRIANGLES = 50_000  # more would make the table slow to sort and filter
KINDS = {
    "distances": "Distribution of distances",
    "matrix": "Distance matrix",
    "clustering": "Local clustering",
    "triangles": "Triangles",
    "bridges": "Bridges",
    "cut nodes": "Cut nodes",
    "mixing": "Assortativity by attribute",
}
OF_WEIGHTS = {"strengths": "Power law of strengths", "weights": "Power law of weights"}
SPLITTING = "whose removal would split a component, ignoring direction."
CUT_TIPS = {
    "pieces": "How many pieces its component would fall into.",
    "cut_off": "How many nodes would be parted from the largest piece.",
}


def _of_matrix(values: Mapping[str, Any]) -> bool:
    return values["kind"] == "matrix"


def _fields(weighted: bool) -> list[Field]:
    kinds = KINDS | OF_WEIGHTS if weighted else KINDS
    fields = [Field("kind", "Show", "distances", "What to list.", choices=kinds)]
    if weighted:
        fields.append(field_for(clair.distance_matrix, "distance", when=_of_matrix))
    return fields


class DetailsPane(Pane):
    title = "Details"

    def build(self) -> QWidget:
        self.form = self.options("details", _fields(False))
        self.export_all = button("Export All…", self._export_triangles, "Save every triangle.")
        self.form.add(self.export_all)
        self.about = label(wrap=True)
        self.distance_plot, self.distances = Plot(self.jobs, "Distances"), TableView(self.jobs, "Distances")
        self.distances.filter.hide()
        self.matrix = TableView(self.jobs, "Distance matrix", "node")
        self.clustering = self.linked_table("Local clustering", "node")
        self.clustering.sort_by("clustering", descending=True)
        self.clustering_plot = NodeScatter(self.workspace, "Clustering against degree")
        self.triangles = TableView(self.jobs, "Triangles", "triangle")
        self.triangles.picked.connect(self._select_corners)
        self.bridges = TableView(self.jobs, "Bridges", "bridge")
        self.bridges.picked.connect(self._select_ends)
        self.cut_nodes = self.linked_table("Cut nodes", "node")
        self.mixing = TableView(self.jobs, "Assortativity", "attribute")
        self.law_plot, self.law = (
            Plot(self.jobs, "Power law"),
            TableView(self.jobs, "Power law", compact=True),
        )
        self._pages = QStackedWidget()
        law = split((self.law_plot, 2), (self.law, 1))
        self._kinds = {
            "distances": (self._show_distances, split((self.distance_plot, 2), (self.distances, 1))),
            "matrix": (self._show_matrix, self.matrix),
            "clustering": (self._show_clustering, split((self.clustering, 1), (self.clustering_plot, 1))),
            "triangles": (self._show_triangles, self.triangles),
            "bridges": (self._show_bridges, self.bridges),
            "cut nodes": (self._show_cut_nodes, self.cut_nodes),
            "mixing": (self._show_mixing, self.mixing),
            **dict.fromkeys(OF_WEIGHTS, (self._show_law, law)),
        }
        for page in dict.fromkeys(page for _, page in self._kinds.values()):
            self._pages.addWidget(page)
        return column(self.about, self._pages, grow=self._pages)

    def refresh(self) -> None:
        subject = self.subject.graph
        self.export_all.hide()
        network = some_nodes(subject)
        self.form = self.options("details", _fields(network.weighted), self.form)
        show, page = self._kinds[self.form.values()["kind"]]
        self.about.setText(show(subject, network))
        self._pages.setCurrentWidget(page)

    def _show_distances(self, subject: Subject, network: clair.Network) -> str:
        statistics = subject.statistics()
        if not statistics.reachable_pairs:
            raise Unavailable("No path joins any two nodes, so there are no distances.")
        table, chart = subject.cached("distances", _distances, statistics)
        self.distances.show_table(table, tips={"share": "Of the pairs that a path joins."})
        self.distance_plot.show_chart(chart)
        pairs = network.node_count * (network.node_count - 1)
        words = (
            f"A path joins {statistics.reachable_pairs:,} of the {pairs:,} ordered pairs of nodes, "
            f"in {written(statistics.mean_path)} steps on average."
        )
        return words + (
            f" These are estimates from {statistics.samples:,} nodes." if statistics.estimated else ""
        )

    def _show_matrix(self, subject: Subject, network: clair.Network) -> str:
        table = subject.cached(
            "distance matrix", _matrix, network, self.form.values().get("distance", "hops")
        )
        beyond = set(list(table.columns)[MOST_COLUMNS + 1 :])
        self.matrix.show_table(table, hidden=beyond, headings={name: name for name in table.columns})
        words = (
            "The shortest distance from each row's node to each column's. A dash means that there is no path."
        )
        if beyond:
            words += f" The first {MOST_COLUMNS} columns are shown; Export saves them all."
        return words

    def _show_clustering(self, subject: Subject, network: clair.Network) -> str:
        scores = subject.centrality("clustering")
        table, chart = subject.cached("local clustering", _clustering, scores)
        self.clustering.show_table(table, hidden=["id"])
        self.clustering_plot.show_nodes(network, chart)
        return (
            f"{clair.centrality_measures()['clustering']} It is 0 for a node with fewer than two neighbours."
        )

    def _show_triangles(self, subject: Subject, network: clair.Network) -> str:
        self._corners, named = subject.cached("triangles", _triangles, network)
        if not len(named):
            raise Unavailable("This network has no triangles.")
        self.triangles.show_table(named)
        words = (
            f"{counted(len(self._corners), 'triangle')}, ignoring direction. Pick one to select its nodes."
        )
        if len(named) < len(self._corners):
            self.export_all.show()
            words += f" The first {len(named):,} are shown."
        return words

    def _show_bridges(self, subject: Subject, network: clair.Network) -> str:
        self._ends, named = subject.cached("bridges", _bridges, network)
        if not len(named):
            raise Unavailable("This network has no bridges: no single edge holds a component together.")
        self.bridges.show_table(named, tips=CUT_TIPS)
        return f"{counted(len(named), 'bridge')}: edges {SPLITTING}"

    def _show_cut_nodes(self, subject: Subject, network: clair.Network) -> str:
        table = subject.cached("cut nodes", clair.cut_nodes, network)
        if not len(table):
            raise Unavailable("This network has no cut nodes: no single node holds a component together.")
        self.cut_nodes.show_table(table, hidden=["id"], tips=CUT_TIPS, headings={"label": "Node"})
        return f"{counted(len(table), 'cut node')}: nodes {SPLITTING}"

    def _show_mixing(self, subject: Subject, network: clair.Network) -> str:
        from clair_engine.network.measures.mixing import COLUMNS, NOTHING_TO_MIX

        corpus = subject.corpus() if subject.are_documents(network) else None
        table = subject.cached("mixing", _mixing, network, corpus)
        if not len(table):
            raise Unavailable(NOTHING_TO_MIX)
        self.mixing.show_table(table, tips=COLUMNS)
        return (
            "Whether like links to like: 1 if edges join only nodes that are alike, 0 if as often as by "
            "chance, and below 0 if less. Weights, self-loops and nodes without a value play no part."
        )

    def _show_law(self, subject: Subject, network: clair.Network) -> str:
        what = self.form.values()["kind"]
        words, table, chart = subject.cached(f"law of {what}", _law, network, what)
        self.law.show_table(table)
        self.law_plot.show_chart(chart)
        return str(words)

    def _select_ends(self, rows: list[int]) -> None:
        ends = (self._ends[side][row] for row in rows for side in ("first", "second"))
        self.workspace.select(ends, edge=len(rows) == 1)

    def _select_corners(self, rows: list[int]) -> None:
        self.workspace.select(corner[row] for row in rows for corner in self._corners.columns.values())

    def _export_triangles(self) -> None:
        if path := ask_save(self, "Export Triangles", "Triangles", TABLE_KINDS):
            self.jobs.write(path, self._corners.write, path)


def _distances(statistics: clair.NetworkStatistics) -> tuple[clair.Table, clair.Chart]:
    return statistics.distance_table(), statistics.chart("distances")


def _matrix(network: clair.Network, distance: str, progress: Progress = None) -> clair.Table:
    matrix = clair.distance_matrix(network, distance=distance, progress=progress)
    distinct = len(set(network.names)) == network.node_count
    return (replace(matrix, nodes=network.names) if distinct else matrix).table()


def _clustering(found: clair.Centrality) -> tuple[clair.Table, clair.Chart]:
    network = found.network
    degrees = clair.centrality(network, "degree", normalized=False)
    table = clair.Table(
        {"id": network.nodes, "node": network.names, "degree": degrees.scores, "clustering": found.scores}
    )
    chart = found.chart(degrees)
    return table, replace(
        chart, x_label="Degree", y_label="Local clustering", log_x=degrees.scores.max() > 60
    )


def _triangles(network: clair.Network, progress: Progress = None) -> tuple[clair.Table, clair.Table]:
    """All of them by id, and the first ones by label."""
    corners = clair.triangles(network, progress=progress)
    names = dict(zip(network.nodes, network.names, strict=True))
    shown = corners.head(MOST_TRIANGLES).columns
    return corners, clair.Table({place: [names[id] for id in ids] for place, ids in shown.items()})


def _bridges(network: clair.Network, progress: Progress = None) -> tuple[clair.Table, clair.Table]:
    """By id, and by label."""
    table = clair.bridges(network, progress=progress)
    named = {side: [network.names[network.numbers[id]] for id in table[side]] for side in ("first", "second")}
    return table, clair.Table(table.columns | named)


def _mixing(network: clair.Network, corpus: clair.Corpus | None, progress: Progress = None) -> clair.Table:
    """Of the nodes' attributes, and of their documents' fields."""
    from clair_engine.network.measures.mixing import mixing_table

    known: dict[Any, Mapping[str, Any]] = {document.id: document.metadata for document in corpus or ()}
    names = dict.fromkeys(name for metadata in known.values() for name in metadata)
    fields = {name: [known.get(node, {}).get(name) for node in network.nodes] for name in names}
    return mixing_table(network, fields, progress)


def _law(
    network: clair.Network, what: str, progress: Progress = None
) -> tuple[str, clair.Table, clair.Chart]:
    """The verdict, the figures, and the fit over the cumulative counts."""
    from clair_engine.network.measures.degrees import weight_sample
    from clair_engine.network.measures.notes import negative_weights

    fit = clair.fit_power_law(weight_sample(network, what), progress=progress)
    x, y = ("Weight", "Edges") if what == "weights" else ("Strength (sum of weights)", "Nodes")
    chart = replace(
        fit.chart(), x_label=x, y_label=f"{y} with this or more", recipes=[network.recipe, fit.recipe]
    )
    figures = fit.figures()
    table = clair.Table({"measure": list(map(title, figures)), "value": list(figures.values())})
    return " ".join([fit.verdict, *negative_weights(network, True), *fit.notes]), table, chart
