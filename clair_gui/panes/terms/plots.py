"""Plots: the trend and dispersion of terms, and the laws of Zipf and Heaps."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.options import options_of
from clair_gui.panes.terms import figures
from clair_gui.panes.terms.base import MOST_TERMS, TermBox, TermsPane, options_for
from clair_gui.widgets.basics import column, split
from clair_gui.widgets.form import Field, field_for, fields_for, when
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView
from clair_gui.widgets.topic_column import BY_TOPIC, grouped_by_topic

FIRST_TERMS = 3
KINDS = {
    "trend": "Trend",
    "dispersion": "Dispersion",
    "zipf": "Rank and frequency (Zipf)",
    "heaps": "Vocabulary growth (Heaps)",
}
TIPS = {
    "dp": "Gries's DP: 0 if the term is spread as evenly as the text, near 1 if it is all in one place.",
    "fitted": "What the fitted law predicts.",
}


_is_trend = when("kind", "trend")
_has_terms = when("kind", "trend", "dispersion")


class PlotsPane(TermsPane):
    title = "Plots"
    under_filter = "part"

    def build(self) -> QWidget:
        self.form = self.options("term plots", [])
        about = f"Up to {MOST_TERMS} words or phrases, with commas between. * stands for any letters."
        self.box = TermBox("Words or phrases, with commas between", about, found_in=self)
        self.box.entered.connect(lambda text: self.pick(text.split(",")))
        self.add_bar(column(self.box))
        self.plot, self.table = (
            Plot(self.jobs, "Plot of terms"),
            TableView(self.jobs, "Plotted numbers", compact=True),
        )
        self.plot.picked.connect(self._on_point)
        self._figure: figures.Figure | None = None
        return split((self.plot, 3), (self.table, 1), vertical=True)

    def refresh(self) -> None:
        groupings = self._groupings = self.text.cached("groupings", _groupings, self.subject.corpus())
        self.form = self.options("term plots", _fields(tuple(groupings.items())), self.form)
        options = self.form.values()
        self.box.setVisible(_has_terms(options))
        self._figure = figure = self._draw(self.index(), options)
        self.plot.title.setText(figure.title)
        self.plot.show_chart(figure.chart, figure.names)
        self.table.show_table(figure.table, tips=TIPS)

    def _draw(self, index: clair.Index, options: dict[str, Any]) -> figures.Figure:
        saved, cached, kind = self.text.saved, self.text.cached, options["kind"]
        if kind == "zipf":
            law = saved("Zipf's law", clair.zipf, index, **options_for(clair.zipf, options))
            return cached("term plot", figures.law, law)
        if kind == "heaps":
            growth = saved("Heaps' law", clair.heaps, index, **options_for(clair.heaps, options))
            return cached("term plot", figures.law, growth)
        terms = list(dict.fromkeys(self.terms(index, FIRST_TERMS)))
        self.box.show_text(", ".join(terms))
        if kind == "trend":
            if options["by"] == BY_TOPIC:
                index, options["by"] = cached(
                    "index with topics", grouped_by_topic, index, self.subject.topics()
                )
            if not self._groupings.get(options["by"]):
                options["step"] = None
            found = self._each("trend", clair.trend, index, terms, **options_for(clair.trend, options))
            figure = cached("term plot", figures.trends, index, found)
        else:
            found = self._each(
                "dispersion", clair.dispersion, index, terms, **options_for(clair.dispersion, options)
            )
            figure = cached("term plot", figures.dispersions, found, options["exact"])
        if figure is None:
            raise self.nothing_found(index, "Nothing of this occurs in these documents.", " ".join(terms))
        return figure

    def _each(
        self, slot: str, function: Any, index: clair.Index, terms: list[str], **options: Any
    ) -> list[Any]:
        return [
            self.text.saved(f"{slot} {n}", function, index, term, **options)
            for n, term in enumerate(terms, 1)
        ]

    def _on_point(self, series: int, point: int) -> None:
        figure = self._figure
        if figure is not None and figure.hits:
            id, start, end = figure.hits[series].place(point)
            self.workspace.select([id], spans=[(start, end)])
        elif figure is not None and figure.periods:
            name, ids = figure.periods[series][point]
            self.workspace.select(ids, terms=[figure.terms[series]], name=name)
        elif figure is not None and figure.ids:
            self.workspace.select([figure.ids[point]], terms=figure.terms)
        elif figure is not None and series in figure.names:
            self.pick([figure.names[series][point]])


def _groupings(corpus: clair.Corpus) -> dict[str, bool]:
    """What a trend can run across, and whether that holds dates."""
    from clair_engine.corpus.fields.column import FieldColumn

    labels = [document.label for document in corpus]
    columns = {"label": FieldColumn("label", labels)} if any(labels) else {}
    return {name: column.kind == "date" for name, column in {**columns, **corpus.typed_fields}.items()}


@lru_cache(maxsize=1)  # new fields would replace the bar at every refresh, and close its open list
def _fields(known: tuple[tuple[str, bool], ...]) -> list[Field]:
    groupings = dict(known)
    by = {None: "Documents"} | {name: "Labels" if name == "label" else name for name in groupings}
    by[BY_TOPIC] = "Topics"
    ranks = {None: "All ranks"} | {rank: f"The first {rank:,}" for rank in (100, 1000, 10_000)}
    fields = [
        Field(
            "kind", "Show", "trend", "Where terms are used, or how the vocabulary is made up.", choices=KINDS
        ),
        field_for(clair.trend, "by", choices=by, when=_is_trend),
        field_for(
            clair.trend,
            "step",
            default="auto",
            choices={**(options_of(clair.trend)["step"].choices or {}), None: "Each value"},
            when=lambda values: _is_trend(values) and groupings.get(values["by"], False),
        ),
        field_for(clair.trend, "bins", default=100, high=5000, when=_is_trend),
        field_for(clair.trend, "exact", when=_has_terms),
        field_for(clair.zipf, "max_rank", choices=ranks, when=when("kind", "zipf")),
    ]
    for kind in KINDS:  # each is named after its function
        others = fields_for(getattr(clair, kind), omit=[field.name for field in fields])
        fields += [replace(field, when=when("kind", kind)) for field in others]
    return fields
