"""Latent semantic indexing."""

import dataclasses
import math
from collections import Counter
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Series
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import NotFoundError, OptionError, check_whole
from clair_engine.index.index import Index
from clair_engine.learn.examples import Examples, examples_of
from clair_engine.learn.features import (
    FeatureSpace,
    Weighting,
    learn_space,
    new_examples,
    project,
    term_weights,
)
from clair_engine.learn.svd import truncated_svd
from clair_engine.learn.vectors import directions
from clair_engine.names import counted, natural_key
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, stage
from clair_engine.table import Table
from clair_engine.textnet.cosine import COMFORTABLE_PAIRS, COMFORTABLE_PAIRS_PER_DOCUMENT
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pair_counts import SAMPLE_ROWS
from clair_engine.textnet.pairs import similar_pairs
from clair_engine.value import Value, derived, operation

MAP_LABELS = 20  # as many as a plot has looks for
MEASURES = {"cosine": "Cosine", "euclidean": "Distance, as Clairlib"}
TERM_MEASURES = {"correlation": "Correlation", **MEASURES}
DEFAULT_RANK = 100
ROUNDING = 1e-6  # the basis is kept in single precision

Measure = Annotated[str, Option("Measure", choices=MEASURES)]


class LatentSpace(Value):
    """Documents and terms as points in a few dimensions. Made by `build_lsi`.

    With the terms-by-documents matrix A ≈ UΣVᵀ, a text with weights q lies at Uᵀq, so the documents
    lie at the rows of VΣ; terms lie at the rows of UΣ.
    """

    space: FeatureSpace
    ids: tuple[str, ...]
    titles: tuple[str, ...]
    labels: tuple[str | None, ...]
    coordinates: np.ndarray  # a row per document
    offsets: np.ndarray  # document d holds the terms held[offsets[d] : offsets[d + 1]]
    held: np.ndarray
    total: float  # the sum of the squares of A
    seed: int

    def _check(self) -> None:
        if not (
            self.space.basis is not None
            and self.coordinates.shape == (len(self.ids), self.space.basis.shape[1])
            and len(self.offsets) == len(self.ids) + 1
            and (self.offsets[0], self.offsets[-1]) == (0, len(self.held))
            and (np.diff(self.offsets) >= 0).all()
            and ((self.held >= 0) & (self.held < len(self.space.terms))).all()
        ):
            raise OptionError("The parts of this latent space do not fit together.")

    def __repr__(self) -> str:
        size = f"{counted(len(self.ids), 'document')}, {counted(len(self.space.terms), 'term')}"
        return f"LatentSpace(rank {self.rank}, {size}, {self.space.weighting})"

    @property
    def rank(self) -> int:
        """The number of dimensions."""
        return int(self.coordinates.shape[1])

    @derived
    def singular_values(self) -> np.ndarray:
        """The diagonal of Σ, largest first."""
        return np.linalg.norm(self.coordinates, axis=0)

    @derived
    def term_documents(self) -> np.ndarray:
        """How many documents hold each term."""
        return np.bincount(self.held, minlength=len(self.space.terms))

    @checked
    def fold_in(self, texts: Corpus | Index | Sequence[str], *, progress: Progress = None) -> np.ndarray:
        """The coordinates of new documents or queries, a row each. Unknown words are ignored.

        Parameters
        ----------
        texts
            A corpus, its index, or a list of texts.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        np.ndarray
            A row per text and a column per dimension.
        """
        source = texts if isinstance(texts, Corpus | Index) else Corpus.from_texts(texts)
        return project(self.space, new_examples(self.space, source, None, progress))

    @checked
    def nearest_terms(
        self,
        text: str,
        limit: int = 10,
        *,
        measure: Annotated[str, Option("Measure", choices=TERM_MEASURES)] = "correlation",
        min_documents: int | None = None,
    ) -> Table:
        """The other terms nearest to a word, or to the weighted mean of several.

        Parameters
        ----------
        text
            The word or words.
        limit
            How many terms.
        measure
            What counts as near.

            "correlation" is Pearson's, over the documents, between holding the term and lying towards the
            documents that hold the word. Each document counts once, so a thread or a signature that has won
            a dimension of its own weighs no more than its documents. The textbook's measure is the "cosine"
            between rows of UΣ, and Clairlib's is "euclidean".
        min_documents
            Terms in fewer documents (by default a quarter as many as the word's) are left out: they only
            mirror those documents.

        Returns
        -------
        Table
            A row per term, nearest first.
        """
        weights, counts = self._weights(text), self.term_documents
        if min_documents is None:
            min_documents = counts[weights.indices].min() / 4
        candidates = np.setdiff1d(np.flatnonzero(counts >= min_documents), weights.indices)
        if measure == "correlation":
            scores = self._correlations(weights)[candidates]
        else:
            points = self._basis[np.concatenate([weights.indices, candidates])] * self.singular_values
            point = np.average(points[: weights.nnz], axis=0, weights=weights.data)
            scores = _nearness(points[weights.nnz :], point, measure)
        table = Table({"term": self.space.terms, "documents": counts})
        return _nearest(table, candidates, scores, measure, limit)

    @checked
    def nearest_documents(
        self,
        text: str | None = None,
        limit: int = 10,
        *,
        document: str | None = None,
        measure: Measure = "cosine",
    ) -> Table:
        """The documents nearest to a query, or to one of the documents.

        Parameters
        ----------
        text
            The query.
        limit
            How many documents.
        document
            The id of a document, in place of a query.
        measure
            What counts as near.

        Returns
        -------
        Table
            A row per document, nearest first.
        """
        candidates = np.arange(len(self.ids))
        if (text is None) == (document is None):
            raise OptionError("Give either a text or the id of a document.")
        if text is not None:
            point = self._point(text)
        elif document in self.ids:
            point = self.coordinates[self.ids.index(document)]
            candidates = np.delete(candidates, self.ids.index(document))
        else:
            raise NotFoundError(f"This latent space has no document {document!r}; fold in its text instead.")
        scores = _nearness(self.coordinates[candidates], point, measure)
        return _nearest(Table({"id": self.ids, "title": self.titles}), candidates, scores, measure, limit)

    @checked
    def nearest_queries(self, text: str, queries: Sequence[str], *, measure: Measure = "cosine") -> Table:
        """The queries, from the nearest to the text to the farthest.

        Parameters
        ----------
        text
            What they are compared with.
        queries
            The texts to rank.
        measure
            What counts as near.

        Returns
        -------
        Table
            A row per query.
        """
        scores = _nearness(self.fold_in(queries), self._point(text), measure)
        return _nearest(Table({"query": queries}), np.arange(len(queries)), scores, measure, len(queries))

    @checked
    def dimension_terms(self, dimension: int, limit: int = 10) -> Table:
        """The terms at both ends of a dimension.

        Parameters
        ----------
        dimension
            Its number, counted from 1.
        limit
            How many terms at each end.

        Returns
        -------
        Table
            A row per term with its loading, the most positive first.
        """
        check_whole("dimension", dimension, 1, self.rank)
        positive, negative = self._ends(dimension - 1, limit)
        return Table({"term": self.space.terms, "loading": self._basis[:, dimension - 1]}).take(
            np.concatenate([positive, negative[::-1]])
        )

    def table(self) -> Table:
        """A row per dimension: its singular value, its share of A's sum of squares, and its end terms."""
        ends = [self._ends(dimension, 6) for dimension in range(self.rank)]
        positive, negative = (
            [", ".join(self.space.terms[term] for term in end[side]) for end in ends] for side in (0, 1)
        )
        return Table(
            {
                "dimension": np.arange(1, self.rank + 1),
                "singular_value": self.singular_values,
                "share": self.singular_values**2 / self.total,
                "positive": positive,
                "negative": negative,
            }
        )

    @checked
    def map(self, corpus: Corpus | Index | None = None, *, progress: Progress = None) -> Table:
        """An (x, y) per document: the first two principal components of the documents' directions.

        The first two dimensions would make a poor map, since the first only measures how typical a
        document is.

        Parameters
        ----------
        corpus
            Other documents, to fold in and place on the same map.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Table
            A row per document: id, title, label, x and y.
        """
        points = directions(self.coordinates)
        centre = points.mean(axis=0)
        axes = np.linalg.eigh((points - centre).T @ (points - centre))[1][:, :-3:-1]
        axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(axes.shape[1])])
        documents: LatentSpace | Examples = self
        if corpus is not None:
            documents = new_examples(self.space, corpus, None, progress)
            points = directions(project(self.space, documents))
        x, y = np.pad((points - centre) @ axes, ((0, 0), (0, 2 - axes.shape[1]))).T
        return Table(
            {"id": documents.ids, "title": documents.titles, "label": documents.labels, "x": x, "y": y}
        )

    def chart(self) -> Chart:
        """The `map` as a figure, with a colour for each common label."""
        return map_chart(self, by_label(self.map()))

    @operation
    def similarities(
        self,
        corpus: Corpus | Index,
        floor: Annotated[float | None, Option("Floor", low=0, high=1)] = None,
        *,
        progress: Progress = None,
    ) -> Similarities:
        """The pairs of a corpus's documents whose cosine in this space reaches the floor, for a network.

        Parameters
        ----------
        corpus
            The documents, or their index.
        floor
            The least cosine that is kept; by default the lowest whose pairs fit easily in memory.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Similarities
            The pairs and their cosines.
        """
        points = directions(self.fold_in(corpus, progress=stage(progress, 0.0, 0.3)))
        if floor is None:
            floor = _comfortable_floor(points)
        rows = sparse.csr_matrix(points)
        documents = corpus.corpus if isinstance(corpus, Index) else corpus
        pairs = document_network(documents, *similar_pairs(rows, floor, stage(progress, 0.3, 1.0)))
        return Similarities(pairs, float(floor), "LSI cosine")

    @property
    def _basis(self) -> np.ndarray:
        assert self.space.basis is not None
        return self.space.basis

    def _weights(self, text: str) -> sparse.csr_matrix:
        weights = term_weights(self.space, new_examples(self.space, Corpus.from_texts([text]), None, None))
        if not weights.nnz:
            raise NotFoundError(f"No word of {text[:60]!r} is in this corpus, stop words aside.")
        return weights

    def _point(self, text: str) -> np.ndarray:
        weights = self._weights(text)
        return weights.data @ self._basis[weights.indices]

    def _correlations(self, weights: sparse.csr_matrix) -> np.ndarray:
        """For every term; undefined if it, or the word, tells no documents apart."""
        count, holders = len(self.ids), self.term_documents
        holds = sparse.csr_matrix(
            (np.ones(len(self.held)), self.held, self.offsets), shape=(count, len(holders))
        )
        points = directions(self.coordinates)
        points -= points.mean(axis=0)
        points = directions(np.where(np.abs(points) > ROUNDING, points, 0))
        points -= points.mean(axis=0)
        towards = points @ (points.T @ (holds @ (weights.toarray()[0] / holders)))
        spread = np.sqrt(holders * (1 - holders / count)) * np.linalg.norm(towards)
        undefined = np.full(len(holders), np.nan)
        return np.divide(holds.T @ towards, spread, out=undefined, where=spread > ROUNDING).clip(-1, 1)

    def _ends(self, dimension: int, limit: int) -> tuple[np.ndarray, np.ndarray]:
        check_whole("limit", limit, 1)
        loadings = self._basis[:, dimension].copy()
        return _largest(loadings, limit), _largest(-loadings, limit)


@operation
def build_lsi(
    corpus: Corpus | Index,
    rank: Annotated[int | None, Option("Rank", low=1, unset="Auto")] = None,
    *,
    weighting: Weighting = "log-tfidf",
    seed: Seed = 0,
    progress: Progress = None,
) -> LatentSpace:
    """The truncated singular value decomposition A ≈ UΣVᵀ of the terms-by-documents matrix.

    Parameters
    ----------
    corpus
        The documents, or their index.
    rank
        How many dimensions; by default the square root of the number of documents, from 2 to 100.
    weighting
        What a term weighs in a document.

        See `document_features`; Clairlib's is "counts".
    seed
        It only starts the iteration.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    LatentSpace
        The documents and terms as points.

    Examples
    --------
    >>> import clair_engine as clair
    >>> corpus = clair.Corpus.from_texts(["car engine", "automobile engine", "rose petal", "tulip petal"])
    >>> build_lsi(corpus, rank=2).nearest_documents("car", 2)["cosine"].round(3).tolist()
    [1.0, 1.0]
    """
    examples = examples_of(corpus, progress=stage(progress, 0.0, 0.2))
    space = learn_space(examples, weighting=weighting)
    weights = term_weights(space, examples)
    if rank is None:
        rank = min(DEFAULT_RANK, max(2, round(len(examples.ids) ** 0.5)), *weights.shape)
    space = dataclasses.replace(space, basis=truncated_svd(weights, rank, seed, stage(progress, 0.2, 1.0)))
    return LatentSpace(
        space=space,
        ids=tuple(examples.ids),
        titles=tuple(examples.titles),
        labels=tuple(examples.labels),
        coordinates=project(space, examples),
        offsets=weights.indptr,
        held=weights.indices,
        total=float(np.sum(weights.data**2)),
        seed=seed,
    )


def _comfortable_floor(points: np.ndarray) -> float:
    """The lowest floor, in thousandths, whose pairs fit easily in memory, judged from evenly spaced rows."""
    count = len(points)
    share = max(COMFORTABLE_PAIRS, COMFORTABLE_PAIRS_PER_DOCUMENT * count) / max(math.comb(count, 2), 1)
    if share >= 1:
        return 0.0
    cosines = points[:: max(1, count // SAMPLE_ROWS)].astype(np.float32) @ points.T.astype(np.float32)
    return float(np.clip(math.ceil(np.quantile(cosines, 1 - share) * 1000) / 1000, 0, 1))


def _largest(values: np.ndarray, limit: int) -> np.ndarray:
    """The places of the largest positive values, best first."""
    cut = np.partition(values, -limit)[-limit] if limit < len(values) else 0
    places = np.flatnonzero((values >= cut) & (values > ROUNDING))
    return places[np.argsort(-values[places], kind="stable")][:limit]


def _nearness(points: np.ndarray, point: np.ndarray, measure: str) -> np.ndarray:
    if measure == "euclidean":
        return np.linalg.norm(points - point, axis=1)
    return (directions(points) @ directions(point[None])[0]).clip(-1, 1)


def _nearest(table: Table, candidates: np.ndarray, scores: np.ndarray, measure: str, limit: int) -> Table:
    check_whole("limit", limit, 0)
    best = np.argsort(scores if measure == "euclidean" else -scores, kind="stable")[:limit]
    return Table(table.take(candidates[best]).columns | {measure: scores[best].astype(np.float64)})


def by_label(places: Table, most: int | None = None) -> list[tuple[str, Table]]:
    """A map's rows for each common label, and the others. Over `most` labels are not told apart at all."""
    counts = Counter(filter(None, places["label"]))
    named = {label for label, _ in counts.most_common(MAP_LABELS - (len(counts) > MAP_LABELS))}
    if most is not None and len(named) > most:
        named = set()
    rows: dict[str | None, list[int]] = {label: [] for label in sorted(named, key=natural_key)}
    for number, each in enumerate(places["label"]):
        rows.setdefault(each if each in named else None, []).append(number)
    return [
        (label or ("Others" if named else "Documents"), places.take(each)) for label, each in rows.items()
    ]


def map_chart(space: LatentSpace, parts: Sequence[tuple[str, Table]]) -> Chart:
    """A series for each named part of a map."""
    series = [Series(name, each["x"], each["y"], "points") for name, each in parts]
    title = "The documents in latent semantic space"
    return Chart("First component", "Second component", series, title=title, recipes=[space.recipe])
