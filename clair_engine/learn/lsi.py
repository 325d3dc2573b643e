"""Latent semantic indexing."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import NotFoundError, OptionError, check_choice, check_range
from clair_engine.index.index import Index
from clair_engine.learn.examples import examples_of
from clair_engine.learn.features import FeatureSpace, learn_space, new_examples, project, term_weights
from clair_engine.learn.svd import truncated_svd
from clair_engine.learn.vectors import directions
from clair_engine.network.generators import check_whole
from clair_engine.network.similarities import Similarities
from clair_engine.progress import Progress, stage
from clair_engine.table import Table
from clair_engine.textnet.cosine import COMFORTABLE_PAIRS, COMFORTABLE_PAIRS_PER_DOCUMENT
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pairs import SAMPLE_ROWS, similar_pairs
from clair_engine.value import Value, operation

MEASURES = ("cosine", "euclidean")
DEFAULT_RANK = 100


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
    term_documents: np.ndarray  # how many documents hold each term
    total: float  # the sum of the squares of A
    seed: int

    def _check(self) -> None:
        if self.space.basis is None or self.coordinates.shape != (len(self.ids), self.space.basis.shape[1]):
            raise OptionError("The parts of this latent space do not fit together.")

    def __repr__(self) -> str:
        size = f"{len(self.ids):,} documents, {len(self.space.terms):,} terms"
        return f"LatentSpace(rank {self.rank}, {size}, {self.space.weighting})"

    @property
    def rank(self) -> int:
        return int(self.coordinates.shape[1])

    @cached_property
    def singular_values(self) -> np.ndarray:
        return np.linalg.norm(self.coordinates, axis=0)

    def fold_in(self, texts: Corpus | Index | Sequence[str], *, progress: Progress = None) -> np.ndarray:
        """The coordinates of new documents or queries, a row each. Unknown words are ignored."""
        source = texts if isinstance(texts, Corpus | Index) else Corpus.from_texts(texts)
        return project(self.space, new_examples(self.space, source, None, progress))

    def nearest_terms(
        self, text: str, limit: int = 10, *, measure: str = "covariance", min_documents: int | None = None
    ) -> Table:
        """The other terms nearest to a word, or to the weighted mean of several.

        "covariance" is that of two terms' weights over the documents, in the matrix of this rank.
        The textbook's "cosine" between rows of UΣ puts words that are common everywhere near every
        common word; Clairlib's measure is "euclidean". Terms in fewer than `min_documents` documents
        (by default a quarter as many as the word's) are left out: they only mirror those documents.
        """
        check_choice("measure", measure, ("covariance", *MEASURES))
        weights = self._weights(text)
        if min_documents is None:
            min_documents = self.term_documents[weights.indices].min() / 4
        candidates = np.setdiff1d(np.flatnonzero(self.term_documents >= min_documents), weights.indices)
        point = weights.data @ self._basis[weights.indices] / weights.data.sum()
        if measure == "covariance":
            centred = self.coordinates - self.coordinates.mean(axis=0)
            points, point = self._basis, centred.T @ (centred @ point) / len(centred)
        else:
            points, point = (
                self._basis * self.singular_values.astype(np.float32),
                point * self.singular_values,
            )
        table = Table({"term": self.space.terms, "documents": self.term_documents})
        return _nearest(table, points, candidates, point, measure, limit)

    def nearest_documents(
        self,
        text: str | None = None,
        limit: int = 10,
        *,
        document: str | None = None,
        measure: str = "cosine",
    ) -> Table:
        """The documents nearest to a query, or the others nearest to the document with this id."""
        check_choice("measure", measure, MEASURES)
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
        return _nearest(
            Table({"id": self.ids, "title": self.titles}), self.coordinates, candidates, point, measure, limit
        )

    def nearest_queries(self, text: str, queries: Sequence[str], *, measure: str = "cosine") -> Table:
        """The queries, from the nearest to the text to the farthest."""
        check_choice("measure", measure, MEASURES)
        points, count = self.fold_in(queries), len(queries)
        return _nearest(
            Table({"query": queries}), points, np.arange(count), self._point(text), measure, count
        )

    def dimension_terms(self, dimension: int, limit: int = 10) -> Table:
        """The terms at both ends of a dimension (counted from 1), the most positive first."""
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

    def map(self) -> Table:
        """An (x, y) per document: the first two principal components of the documents' directions.

        The first two dimensions would make a poor map, since the first only measures how typical a
        document is.
        """
        points = directions(self.coordinates)
        points -= points.mean(axis=0)
        axes = np.linalg.eigh(points.T @ points)[1][:, :-3:-1]
        axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(axes.shape[1])])
        x, y = np.pad(points @ axes, ((0, 0), (0, 2 - axes.shape[1]))).T
        return Table({"id": self.ids, "title": self.titles, "label": self.labels, "x": x, "y": y})

    @operation
    def similarities(
        self, corpus: Corpus | Index, floor: float | None = None, *, progress: Progress = None
    ) -> Similarities:
        """The pairs of a corpus's documents whose cosine in this space reaches the floor, for a network."""
        points = directions(self.fold_in(corpus, progress=stage(progress, 0.0, 0.3)))
        if floor is None:
            floor = _comfortable_floor(points)
        check_range("floor", floor, 0, 1)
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

    def _ends(self, dimension: int, limit: int) -> tuple[np.ndarray, np.ndarray]:
        check_whole("limit", limit, 1)
        loadings = self._basis[:, dimension].copy()
        return _largest(loadings, limit), _largest(-loadings, limit)


@operation
def build_lsi(
    corpus: Corpus | Index,
    rank: int | None = None,
    *,
    weighting: str = "log-tfidf",
    seed: int = 0,
    progress: Progress = None,
) -> LatentSpace:
    """The truncated singular value decomposition A ≈ UΣVᵀ of the terms-by-documents matrix.

    By default `rank` is the square root of the number of documents, from 2 to 100. `weighting` is that of
    `document_features`; Clairlib's is "counts". The seed only starts the iteration.

    >>> import clair_engine as clair
    >>> corpus = clair.Corpus.from_texts(["car engine", "automobile engine", "rose petal", "tulip petal"])
    >>> build_lsi(corpus, rank=2).nearest_documents("car", 2)["cosine"].round(3).tolist()
    [1.0, 1.0]
    """
    check_whole("seed", seed, 0)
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
        term_documents=np.bincount(weights.indices, minlength=weights.shape[1]),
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
    places = np.flatnonzero((values >= cut) & (values > 1e-6))
    return places[np.argsort(-values[places], kind="stable")][:limit]


def _nearest(
    table: Table, points: np.ndarray, candidates: np.ndarray, point: np.ndarray, measure: str, limit: int
) -> Table:
    check_whole("limit", limit, 0)
    points, point = points[candidates], point.astype(points.dtype)
    if measure == "cosine":
        scores = (directions(points) @ directions(point[None])[0]).clip(-1, 1)
    else:
        scores = np.linalg.norm(points - point, axis=1) if measure == "euclidean" else points @ point
    best = np.argsort(scores if measure == "euclidean" else -scores, kind="stable")[:limit]
    return Table(table.take(candidates[best]).columns | {measure: scores[best].astype(np.float64)})
