"""Latent semantic indexing: the map, the dimensions, and what is near what."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.learn.lsi import MAP_LABELS, MEASURES, by_label, map_chart
from clair_engine.names import counted
from clair_engine.progress import Progress
from clair_gui.panes.models.base import WEIGHTING, Documents, ModelPane, Pages, titled
from clair_gui.state.looks import group_look
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import button, column, label, menu_button, split
from clair_gui.widgets.form import Field, field_for, fields_for
from clair_gui.widgets.pane import Part
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView

LISTED = 50
_FOLDED = Field(
    "other_item", "Fold in", None, "Place another corpus in this space without changing the space."
)
_MEASURES = {None: "Correlation for terms, else cosine"} | MEASURES
NEAR = [
    Field("text", "Near", "", "A word, or a query of several."),
    Field("queries", "Other queries", "", "Queries to rank by their nearness to it, with ; between them."),
    field_for(clair.LatentSpace.nearest_documents, "measure", default=None, choices=_MEASURES, rare=True),
]
_TIPS = {
    "share": "The part of the matrix's sum of squares that this dimension holds.",
    "positive": "The terms at one end of the dimension.",
    "negative": "The terms at the other end.",
    "correlation": "How closely having this term goes with being like the documents that have your word.",
}


@dataclass(frozen=True)
class _Map:
    chart: clair.Chart
    points: list[clair.Table]  # for each series
    places: dict[str, tuple[float, float]]  # of the corpus's own documents


class LsiPane(ModelPane):
    title = "LSI"

    def build(self) -> QWidget:
        self.form = self.options("LSI", [])
        uses = {"Features for a Classifier": self._as_features, "Similarity for a Network": self._as_network}
        self.uses = menu_button("Use As", uses)
        self.form.add(self.uses)
        self.about = label(muted=True, wrap=True)
        self.map = Plot(self.jobs, "Map of the documents")
        self.map.picked.connect(self._pick)
        self.dimensions = TableView(self.jobs, "Dimensions", "dimension", key="dimension")
        self.loadings = TableView(self.jobs, "Terms of the dimension", key="term", compact=True)
        self._dimension = 1
        self.dimensions.picked.connect(self._pick_dimension)
        self.coordinates = Documents(self, "Coordinates")
        self.pages = Pages(
            self,
            {
                "Map": (self.map, self._show_map),
                "Dimensions": (split((self.dimensions, 3), (self.loadings, 1)), self._show_dimensions),
                "Nearest": (self._build_nearest(), self._show_nearest),
                "Coordinates": (self.coordinates, self._show_coordinates),
            },
        )
        return column(self.pages, self.about)

    def _build_nearest(self) -> QWidget:
        self.near = self.options("nearest", NEAR)
        self._like = button(
            "Near the Selected Document", self._near_selected, "List the documents most like it."
        )
        self.near.add(self._like)
        self.near.edited.connect(lambda name: name == "text" and self.workspace.view.pop(self._anchor, None))
        self.terms = TableView(self.jobs, "Nearest terms", "term", key="term")
        self.documents = Documents(self, "Nearest documents")
        self.queries = TableView(self.jobs, "Nearest queries", compact=True)
        self.terms.activated.connect(lambda term: self.subject.choose("nearest", "Change Near", text=term))
        self.found = Part(
            split((split((self.terms, 3), (self.queries, 1), vertical=True), 4), (self.documents, 5))
        )
        return column(self.near, self.found, grow=self.found)

    def refresh(self) -> None:
        folded = replace(_FOLDED, choices={None: "Nothing"} | self.items_of(clair.Corpus))
        self.form = self.options("LSI", fields_for(clair.build_lsi, "rank", folded, WEIGHTING), self.form)
        self.uses.setEnabled(False)
        options, index = self.form.values(), self.subject.index()
        self._folded = options.pop("other_item")
        with self.remedied("LSI", "Choose the Rank for Me", rank=None):
            self._space = space = self.result("LSI", "Build LSI", clair.build_lsi, index, **options)
        self._table = self.subject.cached("dimensions", space.table)
        self.about.setText(
            f"{counted(space.rank, 'dimension')} for {counted(len(space.ids), 'document')} and "
            f"{counted(len(space.space.terms), 'term')}, holding {np.sum(self._table['share']):.1%} of the "
            "sum of squares."
        )
        self.uses.setEnabled(True)
        self.pages.fill()

    def _show_map(self) -> None:
        other = self.workspace.state.items.get(self._folded)
        self._map = shown = self.subject.cached("map", _map_of, self._space, other, self._folded)
        titles: Any = dict(enumerate(each["title"] for each in shown.points))
        look = group_look(self.subject, "label") if other is None else clair.Appearance()
        self.map.show_chart(shown.chart, titles, look)
        marked = [shown.places[id] for id in self.workspace.selection.ids if id in shown.places]
        self.map.mark(*np.reshape(marked, (-1, 2)).T)

    def _pick(self, series: int, point: int) -> None:
        folded = self._folded and series == len(self._map.points) - 1
        self.open_documents(
            self._folded if folded else self.subject.name, [self._map.points[series]["id"][point]]
        )

    def _show_dimensions(self) -> None:
        dimension = min(self._dimension, self._space.rank)
        self.dimensions.show_table(
            self._table, tips=_TIPS, headings={"dimension": "No.", "singular_value": "Value"}
        )
        self.dimensions.select_keys([dimension])
        self.loadings.show_table(self.subject.cached("loadings", self._space.dimension_terms, dimension, 10))

    def _pick_dimension(self, dimensions: list[int]) -> None:
        self._dimension = dimensions[0] if dimensions else 1
        self.refresh_soon()

    @property
    def _anchor(self) -> str:
        """Where the view keeps the document that stands in for a query."""
        return f"{self.subject.name}/near document"

    def _near_selected(self) -> None:
        self.workspace.view[self._anchor] = self.subject.selected_documents()[0]
        self.subject.choose("nearest", "Change Near", text="")
        self.refresh_soon()

    def _show_nearest(self) -> None:
        subject, space, asked = self.subject, self._space, self.near.values()
        text, document = asked["text"].strip(), self.workspace.view.get(self._anchor)
        document = document if not text and subject.is_document(document) else None
        queries = [each.strip() for each in asked["queries"].split(";") if each.strip()]
        measure = {"measure": asked["measure"]} if asked["measure"] else {}
        self._like.setEnabled(bool(subject.selected_documents()))
        self.near.editor("text").setPlaceholderText(
            subject.corpus()[document].title if document else "a word or query"
        )
        with self.found.filling(subject):
            if not text and not document:
                word = self._table["positive"][min(1, space.rank - 1)].partition(",")[0]
                example = f"Try “{word}”", lambda: subject.choose("nearest", "Change Near", text=word)
                raise Unavailable(
                    "Type a word or a query to see what lies near it.", *([example] if word else [])
                )
            text = text or subject.corpus()[str(document)].text
            terms, documents, ranked = subject.cached(
                "nearest", _nearest, space, subject.value, text, document, queries, measure
            )
            self.terms.show_table(terms, tips=_TIPS)
            self.documents.show_documents(subject.name, documents)
            self.queries.show_table(ranked)
            self.queries.setVisible(bool(queries))

    def _show_coordinates(self) -> None:
        placed = Subject(self.workspace, self._folded or self.subject.name)
        table = self.subject.cached(
            "coordinates", _coordinates, self._space, placed.value, bool(self._folded)
        )
        self.coordinates.show_documents(placed.name, table)

    def _as_features(self) -> None:
        subject, space = self.subject, self._space
        own = {"method": "svm"} if subject.chosen("classify").get("method") == "weka" else {}
        subject.choose(
            "classify", "Classify with LSI", rank=space.rank, weighting=space.space.weighting, **own
        )
        self.workspace.command_requested.emit("Models/Classify")

    def _as_network(self) -> None:
        subject = self.subject
        self.workspace.create(f"{subject.name} by LSI", self._space.similarities, subject.held("index"))


def _map_of(
    space: clair.LatentSpace, other: clair.Corpus | None, name: str | None, progress: Progress = None
) -> _Map:
    """A series for each common label, and one for the corpus that is folded in."""
    table = space.map()
    series = by_label(table, None if other is None else MAP_LABELS // 2)  # or it would be lost among them
    if other is not None:
        series.append((f"{name}, folded in", space.map(other, progress=progress)))
    places = dict(zip(table["id"], zip(table["x"], table["y"], strict=True), strict=True))
    return _Map(map_chart(space, series), [each for _, each in series], places)


def _nearest(
    space: clair.LatentSpace,
    corpus: clair.Corpus,
    text: str,
    document: str | None,
    queries: list[str],
    measure: dict[str, Any],
) -> tuple[clair.Table, clair.Table, clair.Table]:
    documents = space.nearest_documents(None if document else text, LISTED, document=document, **measure)
    return (
        space.nearest_terms(text, LISTED, **measure),
        clair.Table(titled(corpus, list(documents["id"])).columns | documents.columns),
        space.nearest_queries(text, queries, **measure) if queries else clair.Table({}),
    )


def _coordinates(
    space: clair.LatentSpace, corpus: clair.Corpus, folded: bool, progress: Progress = None
) -> clair.Table:
    points = space.fold_in(corpus, progress=progress) if folded else space.coordinates
    dimensions = {f"dimension_{number}": each for number, each in enumerate(points.T, 1)}
    return clair.Table({"id": corpus.ids, "title": [each.title for each in corpus], **dimensions})
