"""Communities and components: their sizes, their members and, for greedy merging, their history."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

import clair_engine as clair
from clair_engine.figures.network.styling import colour_groups, community_areas, group_names, sizes_of
from clair_engine.names import counted
from clair_gui.panes.statistics.cards import written
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import ask_save, button, column, label, split
from clair_gui.widgets.form import Field, field_for, fields_for
from clair_gui.widgets.network.parts import Look, NodeMap, node_numbers, some_nodes
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TABLE_KINDS, TableView

TIPS = {
    "name": "The terms that set these documents apart from the rest.",
    "edges_inside": "Edges with both ends in the group.",
    "edges_leaving": "Edges with only one end in the group.",
    "hub": "The member with the most edges.",
    "surviving": "A node of the community that grew; it stands for the whole community.",
    "absorbed": "A node of the community that was merged into it.",
    "communities": "How many were left after this join.",
    "modularity": "The modularity after this join. The division with the highest is kept.",
}


def _methods() -> Mapping[str, Any]:
    from clair_engine.network.communities.communities import METHODS

    return METHODS


def _searching(values: Mapping[str, Any]) -> bool:
    return values["kind"] == "communities"


def _seeded(values: Mapping[str, Any]) -> bool:
    return _searching(values) and _methods()[values["method"]].seeded


def _fields(directed: bool) -> list[Field]:
    pieces = (
        {"weak": "Weak components", "strong": "Strong components"} if directed else {"weak": "Components"}
    )
    resolution = field_for(clair.communities, "resolution", high=1000, step=0.1)
    arrows = ["directed"] if directed else []
    options = fields_for(clair.communities, "method", resolution, *arrows, omit=["directed"])
    return [
        Field(
            "kind",
            "Find",
            "communities",
            "Communities are densely linked groups. Components are separate pieces; in a strong one, "
            "every node leads to every other.",
            choices={"communities": "Communities", **pieces},
        ),
        *(replace(each, when=_seeded if each.name == "seed" else _searching) for each in options),
    ]


class CommunitiesPane(Pane):
    title = "Communities"

    def build(self) -> QWidget:
        self.form = self.options("communities", _fields(False))
        self.form.add(button("Export Members…", self._export, "Save every node with its group."))
        self.about = label(wrap=True)
        self.groups = TableView(self.jobs, "Groups", "group")
        self.groups.picked.connect(self._select)
        self.map, self.members = NodeMap(self.workspace), self.linked_table("Members", "node")
        self.plot, self.history = Plot(self.jobs, "Modularity"), TableView(self.jobs, "Merge history", "join")
        self.history.filter.hide()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.map, "Drawing")
        self.tabs.addTab(self.members, "Members")
        self.tabs.addTab(split((self.plot, 1), (self.history, 1)), "Merge History")
        self.tabs.currentChanged.connect(self.refresh_soon)
        return split((column(self.about, self.groups), 5), (self.tabs, 6), vertical=True)

    def refresh(self) -> None:
        subject = self.subject.graph
        network = some_nodes(subject)
        self.form = self.options("communities", _fields(network.directed), self.form)
        found = self._found(subject)
        groups, members, look = subject.cached("groups", _describe, found)
        self.about.setText(_summary(found))
        self.groups.show_table(groups, tips=TIPS)
        selected = found.membership[node_numbers(network, self.workspace.selection.ids)]
        whole = np.bincount(selected, minlength=len(found)) == found.sizes
        self.groups.select_keys(np.flatnonzero(whole).tolist())
        self.members.show_table(members, hidden=["id"], tips=TIPS)
        self.tabs.setTabVisible(2, found.joins is not None)
        if found.joins is not None:
            history, chart = subject.cached("merge history", _history, found)
            self.history.show_table(history, tips=TIPS)
            self.plot.show_chart(chart)
        if self.tabs.currentWidget() is self.map:
            with self.map.filling(subject):
                self.map.draw(subject, look)

    def _found(self, subject: Subject) -> clair.Communities:
        kind = self.form.values()["kind"]
        if kind == "communities":
            return subject.communities()
        slot = "strong components" if kind == "strong" else "components"
        return subject.saved(slot, clair.components, subject.network(), strong=kind == "strong")

    def _select(self, groups: list[int]) -> None:
        with suppress(Unavailable):
            found = self._found(self.subject.graph)
            members = np.flatnonzero(np.isin(found.membership, groups)).tolist()
            self.workspace.select(found.network.nodes[member] for member in members)

    def _export(self) -> None:
        try:
            found = self._found(self.subject.graph)
        except Unavailable:
            self.jobs.announced.emit("There are no groups to export yet.")
            return
        kinds = TABLE_KINDS | {".bestcomm": "Clairlib's communities"}
        if found.joins is not None:
            kinds[".joins"] = "Clairlib's merge history"
        if path := ask_save(self, "Export Members", "Members", kinds):
            self.jobs.write(path, found.write, path)


def _summary(found: clair.Communities) -> str:
    searched = found.method in _methods()
    count = counted(len(found), *(("community", "communities") if searched else (found.method[:-1],)))
    lone = int(np.count_nonzero(found.sizes == 1))
    words = count + (f", {lone:,} of them a single node" if lone and len(found) > 1 else "")
    words += f". The largest holds {found.sizes[0] / found.network.node_count:.0%} of the nodes."
    if searched and found.modularity is not None:
        kind = ("weighted " if found.weighted else "") + ("directed " if found.directed else "")
        words += " " + f"{kind}modularity {written(found.modularity)}.".capitalize()
    return " ".join([words, *found.notes])


def _describe(found: clair.Communities) -> tuple[clair.Table, clair.Table, Look]:
    noun = "community" if found.method in _methods() else "component"
    groups, members = (
        clair.Table(
            {
                {"community": noun, "label": "node"}.get(name, name): cells
                for name, cells in table.columns.items()
            }
        )
        for table in (found.group_table(), found.table())
    )
    degrees = clair.centrality(found.network, "degree").scores
    colouring = colour_groups(found.membership, group_names(found), noun.title(), community_areas(found))
    colouring = replace(colouring, numbered=True)  # as in the table beside it
    return groups, members, (colouring, sizes_of(degrees))


def _history(found: clair.Communities) -> tuple[clair.Table, clair.Chart]:
    table, network = found.history(), found.network
    for side in "surviving", "absorbed":
        table.columns[side] = [network.names[network.numbers[node]] for node in table[side]]
    return table, found.chart()
