"""Internal and external links, and whether links join similar documents."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.panes.statistics.cards import Tile, written
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Inapplicable, Unavailable
from clair_gui.widgets.basics import column, label, row, split
from clair_gui.widgets.form import Field
from clair_gui.widgets.pane import Pane, Part
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

COUNTS = {
    "internal": ("Internal links", "Links whose two ends are both in the collection."),
    "external": ("External links", "Links with an end outside the collection."),
    "external_nodes": (
        "External targets",
        "Addresses outside a corpus; in a file, nodes marked external or named EX.",
    ),
}
MEANS = {"linked": "Linked similarity", "unlinked": "Unlinked similarity"}


class LinksPane(Pane):
    title = "Links"

    def build(self) -> QWidget:
        self.form = self.options("links", [])
        self.tiles = {name: Tile(text) for name, (text, _) in COUNTS.items()}
        self.tiles |= {name: Tile(text) for name, text in MEANS.items()}
        self.about = label(muted=True, wrap=True)
        self.plot = Plot(self.jobs, "Similarity of linked and unlinked pairs")
        self.table = TableView(self.jobs, "Linked and unlinked pairs", "bin")
        self.table.filter.hide()
        compared = split((self.plot, 2), (self.table, 1))
        self.comparison = Part(column(self.about, compared, grow=compared))
        return column(row(*self.tiles.values()), self.comparison, grow=self.comparison)

    def refresh(self) -> None:
        subject = self.subject.graph
        links = self._links(subject)
        self.form = self.options("links", self._fields(subject, links), self.form)
        counts = subject.saved("link counts", clair.link_counts, links)
        for name, (_, meaning) in COUNTS.items():
            self.tiles[name].show_figure(written(getattr(counts, name)), meaning)
        for name in MEANS:
            self.tiles[name].show_figure(written(None), "")
        with self.comparison.filling(subject):
            self._compare(subject, links)

    def _links(self, subject: Subject) -> clair.Network:
        if not isinstance(subject.value, clair.Corpus):
            return subject.network()
        links = subject.saved("hyperlinks", clair.hyperlink_network, subject.value, external=True)
        if not links.edge_count:
            raise Inapplicable(
                "These documents have no hyperlinks. If their links are in a network file, "
                "add that to the project and look here again."
            )
        return links

    def _fields(self, subject: Subject, links: clair.Network) -> list[Field]:
        own = [subject.text.name] if subject.has_text else []
        items = self.workspace.state.items
        others = [
            name for name in self.workspace.state.names if name != subject.name and _has_pairs(items[name])
        ]
        fields = [
            Field(
                "against",
                "Similarities of",
                own[0] if own else "",
                "A corpus, for its cosines, or a weighted network. Its ids must be those of the nodes.",
                choices=({} if own else {"": "Nothing"}) | {name: name for name in own + others},
            ),
        ]
        if links.directed:
            fields.append(
                Field("either", "Either way", False, "Count a pair as linked whichever way the link runs.")
            )
        return fields

    def _compare(self, subject: Subject, links: clair.Network) -> None:
        chosen = self.form.values()
        pairs = Subject(self.workspace, chosen["against"]).similarities() if chosen["against"] else None
        if pairs is None:
            raise Unavailable(
                "To see whether linked documents are more alike, add their texts or a file of their cosines, "
                "and choose it above.",
                self.workspace.button("Add a Folder of Texts…", "add_folder"),
            )
        directed = not chosen.get("either")
        found = subject.saved(
            "linked similarities", clair.linked_similarities, pairs, links, directed=directed
        )
        table, chart = subject.cached("linked histogram", _histogram, found)
        self.table.show_table(table)
        self.plot.show_chart(chart)
        for name in MEANS:
            mean, count = getattr(found, f"{name}_mean"), getattr(found, f"{name}_pairs")
            text = f"≥ {written(mean)}" if found.estimated and mean is not None else written(mean)
            self.tiles[name].show_figure(text, f"The mean over the {count:,} {name} ordered pairs.")
        words = f"{found.linked_pairs:,} ordered pairs are linked, and {found.unlinked_pairs:,} are not."
        if found.estimated:
            words += (
                f" The {found.below_floor:,} below {pairs.floor:g} count as 0, so the means are lower bounds."
            )
        self.about.setText(words)


def _has_pairs(item: clair.Value) -> bool:
    return isinstance(item, clair.Corpus | clair.Similarities) or (
        isinstance(item, clair.Network) and item.weighted
    )


def _histogram(found: clair.LinkedSimilarities) -> tuple[clair.Table, clair.Chart]:
    return found.table(), found.chart()
