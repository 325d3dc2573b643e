"""The laws of Zipf and Heaps, fitted to a corpus. Both count every word, stop words too."""

import math
from typing import Annotated

import numpy as np

from clair_engine.chart import Chart, Series
from clair_engine.index.index import Index
from clair_engine.options import Option
from clair_engine.stats.regression import linear_regression
from clair_engine.table import Table, display
from clair_engine.value import Value, operation

GROWTH_POINTS = 200


class Zipf(Value):
    """Terms by falling count, and the fit count = constant / rank^exponent. Made by `zipf`."""

    exponent: float | None
    constant: float | None
    r_squared: float | None
    max_rank: int | None
    terms: tuple[str, ...]
    counts: np.ndarray

    def table(self) -> Table:
        """A row per term: plot `count` and `fitted` against `rank`, on logarithmic axes."""
        ranks = np.arange(1, len(self.counts) + 1)
        fitted = _curve(ranks, self.constant, -(self.exponent or 0))
        return Table({"rank": ranks, "term": self.terms, "count": self.counts, "fitted": fitted})

    def chart(self) -> Chart:
        """Each term's count against its rank, with the fitted line, on logarithmic axes."""
        table = self.table()
        fitted = min(self.max_rank or len(table), len(table))
        ends = table.take([0, fitted - 1] if fitted else [])
        series = [
            Series("terms", table["rank"], table["count"], "points"),
            Series("fit", ends["rank"], ends["fitted"], "dashes"),
        ]
        title = _title(
            "Zipf's law", f"count = {display(self.constant)} / rank^{display(self.exponent)}", self
        )
        return Chart("rank", "count", series, log_x=True, log_y=True, title=title, recipes=[self.recipe])


class Heaps(Value):
    """The growth of the vocabulary, and the fit terms = constant · words^exponent. Made by `heaps`."""

    exponent: float | None
    constant: float | None
    r_squared: float | None
    words: np.ndarray
    terms: np.ndarray

    def table(self) -> Table:
        """Plot `terms` and `fitted` against `words`."""
        fitted = _curve(self.words, self.constant, self.exponent or 0)
        return Table({"words": self.words, "terms": self.terms, "fitted": fitted})

    def chart(self) -> Chart:
        """The different terms against the words read, with the fitted line, on logarithmic axes."""
        series = [
            Series("seen", self.words, self.terms, "points"),
            Series("fit", self.words, self.table()["fitted"], "dashes"),
        ]
        title = _title(
            "Heaps' law", f"terms = {display(self.constant)} × words^{display(self.exponent)}", self
        )
        return Chart(
            "words read",
            "different terms",
            series,
            log_x=True,
            log_y=True,
            title=title,
            recipes=[self.recipe],
        )


@operation
def zipf(
    index: Index, *, max_rank: Annotated[int | None, Option("Fit to", low=2, unset="All ranks")] = None
) -> Zipf:
    """Rank the terms, and fit ln(count) = ln(constant) − exponent · ln(rank) by least squares.

    Parameters
    ----------
    index
        The indexed corpus.
    max_rank
        Fit the line to only this many of the commonest terms. Otherwise the rarest words, which hold
        most ranks, decide it.

    Returns
    -------
    Zipf
        The ranked terms and the fit.

    Examples
    --------
    >>> import clair_engine as clair
    >>> zipf(clair.build_index(clair.Corpus.from_texts(["a a a a a a b b b c c"])))
    Zipf(exponent=1, constant=6, r_squared=1, max_rank=None)
    """
    order = np.argsort(-index.term_counts, kind="stable")
    counts = index.term_counts[order]
    slope, constant, r_squared = _fit(np.arange(1, len(counts) + 1)[:max_rank], counts[:max_rank])
    terms = tuple(index.vocabulary[term] for term in order.tolist())
    return Zipf(slope and -slope, constant, r_squared, max_rank, terms, counts)


@operation
def heaps(index: Index) -> Heaps:
    """Count the terms seen as the corpus is read in order, and fit a line to the logarithms of both.

    The count is taken at up to 200 points, evenly spaced on a logarithmic scale. The first
    thousandth of the text is passed over: there nearly every word is new, and the law does not hold.

    Parameters
    ----------
    index
        The indexed corpus.

    Returns
    -------
    Heaps
        The growth of the vocabulary and the fit.

    Examples
    --------
    >>> import clair_engine as clair
    >>> heaps(clair.build_index(clair.Corpus.from_texts(["red fox red hen"]))).terms.tolist()
    [1, 2, 2, 3]
    """
    size = len(index.tokens)
    points = np.geomspace(max(size // 1000, 1), size, GROWTH_POINTS) if size else np.zeros(0)
    words = np.unique(points.round().astype(np.int64))
    # Terms are numbered in order of first use, so the highest number so far counts them.
    terms = np.maximum.accumulate(index.stream)[words - 1] + 1
    return Heaps(*_fit(words, terms), words, terms)


def _fit(x: np.ndarray, y: np.ndarray) -> tuple[float | None, float | None, float | None]:
    """The exponent, constant and r² of y = constant · x^exponent."""
    if len(x) < 2:
        return None, None, None
    line = linear_regression(np.log(x), np.log(y))
    return line.slope, math.exp(line.intercept), line.r_squared


def _curve(x: np.ndarray, constant: float | None, exponent: float) -> np.ndarray:
    return np.full(len(x), np.nan) if constant is None else constant * x.astype(np.float64) ** exponent


def _title(name: str, formula: str, law: Zipf | Heaps) -> str:
    if law.exponent is None:
        return f"{name}: too few words to fit"
    return f"{name}: {formula}, r² = {display(law.r_squared)}"
