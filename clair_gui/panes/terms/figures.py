"""The engine's results about terms, arranged as charts. These functions run on a job's thread."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

import clair_engine as clair


@dataclass(frozen=True)
class Figure:
    title: str
    chart: clair.Chart
    table: clair.Table
    names: Mapping[int, Sequence[str]] = field(default_factory=dict)  # by series, of each point
    hits: Sequence[clair.Concordance] = ()  # by series, if each point is an occurrence
    ids: Sequence[str] = ()  # if each point is a document
    terms: Sequence[str] = ()  # to highlight in it
    periods: Sequence[Sequence[tuple[str, list[str]]]] = ()  # by series and point, its name and documents


def trends(index: clair.Index, found: list[clair.Trend]) -> Figure | None:
    from clair_engine.index.spread import trend_chart

    corpus, terms, by = index.corpus, [each.term for each in found], found[0].by
    if not any(each.counts.any() for each in found):
        return None
    first, field = found[0], corpus.typed_fields.get(by or "")
    chart = trend_chart(found, field is not None and field.is_continuous)
    counts = {f"“{each.term}”": each.counts for each in found}
    table = clair.Table({"group": first.groups, "documents": first.documents, "words": first.words, **counts})
    single = by is None and len(first.groups) == len(corpus)
    periods = [_periods(index, each) for each in found] if chart.dates else []
    return Figure(chart.title, chart, table, ids=corpus.ids if single else (), terms=terms, periods=periods)


def _periods(index: clair.Index, found: clair.Trend) -> list[tuple[str, list[str]]]:
    """For each period of a trend over dates, a name and the documents that have the term."""
    from clair_engine.compare.sides import columns_of

    exact = found.recipe.arguments["exact"]
    holders = np.unique(clair.dispersion(index, found.term, exact=exact).positions)
    times = columns_of(index.corpus)[str(found.by)].numbers[holders]
    points = np.where(np.isnan(times), -1, np.searchsorted(np.asarray(found.starts), times, "right") - 1)
    return [
        (f"{found.term} · {name}", [index.corpus.ids[each] for each in holders[points == point].tolist()])
        for point, name in enumerate(found.groups)
    ]


def dispersions(found: list[clair.Dispersion], exact: bool) -> Figure | None:
    terms, index = [each.term for each in found], found[0].index
    if not any(each.count for each in found):
        return None
    chart = found[0].chart(*found[1:])
    return Figure(
        f"{chart.title}. Click a point to read it.",
        chart,
        clair.Table(
            {name: [getattr(each, name) for each in found] for name in ("term", "count", "documents", "dp")}
        ),
        names={number: list(each.table()["title"]) for number, each in enumerate(found)},
        hits=[clair.concordance(index, term, exact=exact) for term in terms],
    )


def law(found: clair.Zipf | clair.Heaps) -> Figure:
    chart = found.chart()
    return Figure(
        chart.title, chart, found.table(), {0: found.terms} if isinstance(found, clair.Zipf) else {}
    )
