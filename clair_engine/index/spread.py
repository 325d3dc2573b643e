"""Where in a corpus a term is used: its dispersion, and its trend across groups of documents."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from clair_engine.chart import Chart, Series
from clair_engine.corpus.corpus import Corpus, column_meant
from clair_engine.corpus.fields.column import FieldColumn
from clair_engine.corpus.fields.steps import STEPS, periods
from clair_engine.errors import OptionError, check_choice
from clair_engine.index.index import Index
from clair_engine.index.lookup import document_columns, postings
from clair_engine.index.search.matching import Exact, occurrences
from clair_engine.names import counted, natural_key
from clair_engine.options import Option
from clair_engine.table import Table
from clair_engine.value import Value, operation

SPAN = " – "  # between the first and the last name of merged groups
STEP_CHOICES = {"auto": "Automatic", **{step: step.title() for step in STEPS}}


class Dispersion(Value):
    """Each occurrence of a term, and how evenly they are spread. Made by `dispersion`."""

    index: Index
    term: str
    count: int
    documents: int
    dp: float | None  # 0 if spread like the text itself, near 1 if all in one small document
    positions: np.ndarray  # for each occurrence, its document's position in the corpus
    offsets: np.ndarray  # and its place among that document's words, from 0

    def table(self) -> Table:
        """A row per occurrence: plot `fraction` (of the way through the document) against `document`."""
        return Table(
            {
                **document_columns(self.index, self.positions),
                "document": self.positions + 1,
                "word": self.offsets + 1,
                "fraction": (self.offsets + 0.5) / self.index.lengths[self.positions],
            }
        )

    def chart(self, *others: "Dispersion") -> Chart:
        """A point for each occurrence: its document, and how far through that it stands.

        Parameters
        ----------
        others
            The dispersions of other terms, to draw with it.

        Returns
        -------
        Chart
            A series for each term.
        """
        found, series = [self, *others], []
        for each in found:
            if not isinstance(each, Dispersion):
                raise OptionError("A dispersion can be drawn only with other dispersions.")
            table = each.table()
            series.append(Series(each.term, table["document"], 100 * np.asarray(table["fraction"]), "points"))
        title = f"Dispersion of {', '.join(each.term for each in found)}"
        recipes = [each.recipe for each in found]
        return Chart("document number", "% of the way through", series, title=title, recipes=recipes)


class Trend(Value):
    """A term's rate in each of an ordered series of groups of documents. Made by `trend`."""

    term: str
    by: str | None
    groups: tuple[Any, ...]
    documents: np.ndarray
    words: np.ndarray
    counts: np.ndarray
    left_out: int  # documents with no value to group by
    step: str | None = None  # by which dates were grouped
    starts: np.ndarray | None = None  # if the groups are dates, when each begins, in seconds since 1970

    def table(self) -> Table:
        """A row per group: plot `per_million` against `group`."""
        rates = self.counts * 1e6 / np.where(self.words > 0, self.words, np.nan)
        sizes = {"documents": self.documents, "words": self.words}
        return Table({"group": self.groups, **sizes, "count": self.counts, "per_million": rates})

    def chart(self, *others: "Trend") -> Chart:
        """The rate per million words: a line across documents, dates or numbers, and bars for categories.

        Parameters
        ----------
        others
            The trends of other terms across the same groups, to draw with it.

        Returns
        -------
        Chart
            A series for each term.
        """
        if not all(isinstance(each, Trend) and each.groups == self.groups for each in others):
            raise OptionError("Trends can be drawn together only if they run across the same groups.")
        ends = [end for group in self.groups for end in str(group).split(SPAN)]
        return trend_chart([self, *others], FieldColumn("", ends).is_continuous)


@operation
def dispersion(index: Index, term: str, *, exact: Exact = False) -> Dispersion:
    """Where a word or phrase stands in each document.

    Gries's DP = ½ Σ |share of the occurrences − share of the words| over the documents.

    Parameters
    ----------
    index
        The indexed corpus.
    term
        A word or phrase, or anything else that `concordance` takes.
    exact
        Leave out the other inflections of a word.

    Returns
    -------
    Dispersion
        Each occurrence, and DP.

    References
    ----------
    Gries (2008), Dispersions and adjusted frequencies in corpora.

    Examples
    --------
    >>> import clair_engine as clair
    >>> dispersion(clair.build_index(clair.Corpus.from_texts(["fox fox", "hen hen"])), "fox")
    Dispersion(term='fox', count=2, documents=1, dp=0.5)
    """
    starts, _ = occurrences(index, term, exact)
    counts, positions = postings(index).per_document(starts), postings(index).documents(starts)
    dp = None
    if len(starts):
        dp = float(np.abs(counts / len(starts) - index.lengths / len(index.tokens)).sum() / 2)
    documents = int(np.count_nonzero(counts))
    return Dispersion(index, term, len(starts), documents, dp, positions, starts - index.offsets[positions])


@operation
def trend(
    index: Index,
    term: str,
    *,
    by: Annotated[str | None, Option("Across", unset="Documents")] = None,
    bins: Annotated[int | None, Option("Most points", low=1, unset="All")] = None,
    step: Annotated[str | None, Option("Dates by", choices=STEP_CHOICES, unset="Each value")] = None,
    exact: Exact = False,
) -> Trend:
    """A word's or phrase's count and rate per million words, document by document.

    Parameters
    ----------
    index
        The indexed corpus.
    term
        As for `dispersion`.
    by
        Pool the documents by 'label' or by a metadata column, in rising order. By default each document
        stands alone.

        Dates are in the order of time. In a list, a document counts for each of its items.
    bins
        Merge neighbouring groups into at most this many.
    step
        Pool dates by this period; auto takes the finest that gives at most 100.
    exact
        Leave out the other inflections of a word.

    Returns
    -------
    Trend
        The counts, group by group.

    Examples
    --------
    >>> import clair_engine as clair
    >>> corpus = clair.Corpus.from_texts(["fox hen", "fox", "hen"], labels=[2010, 990, 2010])
    >>> found = trend(clair.build_index(corpus), "fox", by="label")
    >>> found.groups, found.counts.tolist(), found.words.tolist()
    (('990', '2010'), [1, 1], [1, 3])
    """
    column = None if by is None else _column(index.corpus, by)
    positions = np.arange(len(index.corpus))
    names: list[Any]
    if column is None or column.kind != "date":
        step = None
    if column is None:
        names, members = [document.title for document in index.corpus], positions
    elif step is not None:
        pooled = periods(column, step)
        step, names, members = pooled.step, pooled.names, pooled.codes
    elif column.kind == "list":
        names, (positions, members) = column.categories, column.pairs
    else:
        names, members = _groups(column)
    positions, members = positions[members >= 0], members[members >= 0]
    starts = None
    if column is not None and column.kind == "date":
        starts = np.full(len(names), np.nan)
        starts[members] = (
            column.numbers[positions] if step is None else pooled.starts[members].astype(np.int64)
        )
    if bins is not None and bins < len(names):
        merged = np.arange(len(names)) * bins // len(names)
        firsts, lasts = (
            np.searchsorted(merged, range(bins)),
            np.searchsorted(merged, range(bins), "right") - 1,
        )
        names = [
            str(names[a]) if a == b else f"{names[a]}{SPAN}{names[b]}"
            for a, b in zip(firsts, lasts, strict=True)
        ]
        members, starts = merged[members], None if starts is None else starts[firsts]
    counts = postings(index).per_document(occurrences(index, term, exact)[0])
    documents, words, counts = (
        np.bincount(members, each[positions], len(names)).astype(np.int64)
        for each in (np.ones(len(counts)), index.lengths, counts)
    )
    left_out = len(index.corpus) - len(np.unique(positions))
    return Trend(term, by, tuple(names), documents, words, counts, left_out, step, starts)


def trend_chart(found: Sequence[Trend], continuous: bool) -> Chart:
    """Trends across the same groups. `continuous` says whether their field holds numbers or dates."""
    first = found[0]
    ordered = (continuous or first.by is None or first.starts is not None) and len(first.groups) > 1
    dates = ordered and first.starts is not None and bool(np.isfinite(first.starts).all())
    x = np.asarray(first.starts) if dates else np.arange(len(first.groups))
    title = f"Trend of {', '.join(each.term for each in found)}"
    if first.step:
        title += f" by {first.step}"
    if first.left_out:
        title += f", without {counted(first.left_out, 'document')} with no {first.by}"
    return Chart(
        first.by or "document",
        "per million words",
        [Series(each.term, x, each.table()["per_million"], "line" if ordered else "bars") for each in found],
        categories=() if dates else list(map(str, first.groups)),
        dates=dates,
        title=title,
        recipes=[each.recipe for each in found],
    )


def _column(corpus: Corpus, by: str) -> FieldColumn:
    columns = dict(corpus.typed_fields)
    if any(document.label is not None for document in corpus) or "label" not in columns:
        labels = FieldColumn("label", [document.label for document in corpus])
        columns["label"] = (
            labels if labels.kind == "date" else FieldColumn("label", labels.values, "category")
        )
    by = column_meant(corpus, by)
    check_choice("by", by, columns)
    return columns[by]


def _groups(column: FieldColumn) -> tuple[list[Any], np.ndarray]:
    """The distinct values in order, and the place among them of each document's, or -1."""
    values = [each if each is None or isinstance(each, int | float) else str(each) for each in column.values]
    names = sorted({each for each in values if each not in (None, "") and each == each}, key=_natural)
    if column.is_continuous:
        sizes = dict(zip(values, np.nan_to_num(column.numbers, nan=math.inf).tolist(), strict=True))
        names.sort(key=sizes.__getitem__)  # those that do not fit the type come last
    numbers: dict[Any, int] = {name: number for number, name in enumerate(names)}
    return names, np.array([numbers.get(each, -1) for each in values], dtype=np.int64)


def _natural(value: Any) -> tuple[Any, ...]:
    """Numbers by size, then text by the alphabet, with "week 2" before "week 10"."""
    try:
        if math.isfinite(float(value)):
            return 0, float(value), str(value)
    except (ValueError, OverflowError):
        pass
    return 1, natural_key(str(value)), str(value)
