"""From documents to numbers, in a way that is learned once and repeated on new documents."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.index import Index
from clair_engine.index.weights import smooth_idf, unit_rows
from clair_engine.learn.examples import Examples, OwnFeatures, Source, examples_of, indexing_of
from clair_engine.learn.selection import chi_squared, ranked
from clair_engine.learn.svd import truncated_svd
from clair_engine.learn.svmlight import are_ids
from clair_engine.learn.vectors import FeatureVectors, directions, vectors_of
from clair_engine.names import counted
from clair_engine.options import Option, SeedIfNeeded
from clair_engine.progress import Progress, report, stage
from clair_engine.table import Table
from clair_engine.value import Value, operation

WEIGHTINGS = {
    "log-tfidf": "Log TF × IDF",
    "tfidf": "TF × IDF",
    "counts": "Counts",
    "binary": "Present or not",
}

Weighting = Annotated[str, Option("Weighting", choices=WEIGHTINGS)]
Select = Annotated[int | None, Option("Terms", low=0, unset="All")]
Rank = Annotated[int | None, Option("LSI dimensions", low=1, unset="None")]


class FeatureSpace(Value):
    """What a model knows of its training data's columns: vocabulary, IDF, selection and LSI."""

    indexing: Mapping[str, Any] | None  # from `indexing_of`; None if there was no text
    weighting: str
    keys: tuple[str, ...]  # the stem of each term
    terms: tuple[str, ...]
    idf: np.ndarray
    own: tuple[str, ...]  # the names of the user's own features
    own_scales: np.ndarray
    basis: np.ndarray | None = None  # a row per term and a column per latent dimension

    def _check(self) -> None:
        rows = len(self.terms if self.basis is None else self.basis)
        if len({len(self.keys), len(self.terms), len(self.idf), rows}) > 1 or len(self.own) != len(
            self.own_scales
        ):
            raise OptionError("The parts of this feature space do not fit together.")

    def __repr__(self) -> str:
        size = f"{counted(len(self.names), 'feature')} from {counted(len(self.terms), 'term')}"
        return f"FeatureSpace({size}, {self.weighting})"

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What each column is called. An own feature that is also a term is marked."""
        rank = 0 if self.basis is None else self.basis.shape[1]
        first = tuple(f"dimension {number + 1}" for number in range(rank)) or self.terms
        taken = set(first if self.own else ())
        return first + tuple(f"{name} (own)" if name in taken else name for name in self.own)

    def table(self) -> Table:
        """The vocabulary with its IDF."""
        return Table({"term": self.terms, "idf": self.idf})


def learn_space(
    examples: Examples,
    *,
    weighting: str = "log-tfidf",
    select: int | None = None,
    rank: int | None = None,
    seed: int = 0,
    progress: Progress = None,
) -> FeatureSpace:
    """Learn from these examples and no others. Feature vectors are never weighted."""
    if not len(examples.ids):
        raise OptionError("There are no documents to learn from.")
    report(progress, 0.0, "Choosing terms")
    frequencies = np.bincount(examples.counts.indices, minlength=len(examples.keys))
    used = np.flatnonzero(frequencies)
    if select is None:
        scores = np.zeros(len(used))
    else:
        labelled = examples.labelled()
        classes, targets = labelled.classes()
        scores = chi_squared(labelled.counts, targets, len(classes))[0][used]
    if select is not None or examples.indexing is not None:
        used = used[ranked(scores, [examples.keys[term] for term in used.tolist()])][:select]
    largest = np.zeros(len(examples.own_names))
    np.maximum.at(largest, examples.own.indices, np.abs(examples.own.data))
    if not len(used) and not largest.any():
        raise OptionError(
            "There is nothing to learn from: the documents are empty or hold only stop words, "
            "or no term was selected."
        )
    space = FeatureSpace(
        indexing=examples.indexing,
        weighting="counts" if examples.indexing is None else weighting,
        keys=tuple(examples.keys[term] for term in used.tolist()),
        terms=tuple(examples.names[term] for term in used.tolist()),
        idf=smooth_idf(frequencies[used], len(examples.ids)),
        own=tuple(examples.own_names[each] for each in np.flatnonzero(largest).tolist()),
        own_scales=largest[largest > 0],
    )
    if rank is None:
        return space
    return dataclasses.replace(
        space, basis=truncated_svd(term_weights(space, examples), rank, seed, progress)
    )


def new_examples(space: FeatureSpace, source: Source, features: OwnFeatures, progress: Progress) -> Examples:
    """Read a source as the training data was read."""
    if isinstance(source, FeatureVectors) != (space.indexing is None):
        kind = "feature vectors" if space.indexing is None else "a corpus"
        raise OptionError(f"This model was made from {kind}, so it needs {kind} here too.")
    names = source.names if isinstance(source, FeatureVectors) else ()
    if names and space.keys and are_ids(space.keys) and not any(map(str.isdecimal, names)):
        raise OptionError(
            "This model knows its features by number, and these have names. If it came from a model file, "
            "read that again for these features."
        )
    if space.own and features is None:
        raise OptionError("This model uses your own features: pass the same function as `features`.")
    return examples_of(source, features, space.indexing, progress)


def term_weights(space: FeatureSpace, examples: Examples) -> sparse.csr_matrix:
    """A column per known term; others are ignored."""
    weights = _aligned(examples.counts, examples.keys, space.keys)
    if space.weighting == "binary":
        weights.data[:] = 1.0
    if space.weighting == "log-tfidf":
        weights.data = 1 + np.log(weights.data)
    if space.weighting.endswith("tfidf"):
        return unit_rows(weights, weights.data * space.idf[weights.indices])
    return weights


def project(space: FeatureSpace, examples: Examples) -> np.ndarray:
    """The examples' coordinates in the latent dimensions."""
    return np.asarray(term_weights(space, examples).astype(np.float32) @ space.basis, dtype=np.float64)


def feature_matrix(space: FeatureSpace, examples: Examples) -> sparse.csr_matrix:
    """The rows that a classifier sees, with a column for each of `space.names`."""
    if space.basis is None:
        matrix = term_weights(space, examples)
    else:
        matrix = sparse.csr_matrix(directions(project(space, examples)))
    if not space.own:
        return matrix
    own = _aligned(examples.own, examples.own_names, space.own)
    own.data /= space.own_scales[own.indices]
    return sparse.hstack([matrix, own], format="csr")


@operation
def document_features(
    corpus: Source,
    *,
    training: Source | None = None,
    weighting: Weighting = "log-tfidf",
    select: Select = None,
    rank: Rank = None,
    features: OwnFeatures = None,
    seed: SeedIfNeeded = 0,
    progress: Progress = None,
) -> FeatureVectors:
    """The documents as numbers, for `write_features` or another learner.

    Parameters
    ----------
    corpus
        A corpus, its index, or feature vectors.
    training
        Where vocabulary, IDF, selection and LSI come from, so that a test file gets the columns of its
        training file; by default the corpus itself.
    weighting
        What a term weighs in a document.

        It is (1 + ln tf) · idf for "log-tfidf" and tf · idf for "tfidf", both in rows of length 1.
    select
        As for `train_classifier`.
    rank
        Use this many LSI dimensions in place of the terms.
    features
        Features of your own: a function from a document to a mapping of names to values. Each is divided by
        its largest size in training.
    seed
        The same seed makes the same random choices.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    FeatureVectors
        A row for each document.

    Examples
    --------
    >>> import clair_engine as clair
    >>> vectors = document_features(clair.Corpus.from_texts(["red fox red", "hen"]), weighting="counts")
    >>> vectors.names, vectors.matrix.toarray().tolist()
    (('fox', 'hen', 'red'), [[1.0, 0.0, 2.0], [0.0, 1.0, 0.0]])
    """
    indexing = indexing_of(corpus) if isinstance(corpus, Index) and isinstance(training, Corpus) else None
    examples = examples_of(
        corpus if training is None else training, features, indexing, stage(progress, 0, 0.4)
    )
    learning = stage(progress, 0.4, 0.7)
    space = learn_space(examples, weighting=weighting, select=select, rank=rank, seed=seed, progress=learning)
    if training is not None:
        examples = new_examples(space, corpus, features, stage(progress, 0.7, 1.0))
    return vectors_of(feature_matrix(space, examples), examples.ids, examples.labels, space.names)


def _aligned(matrix: sparse.csr_matrix, have: Sequence[str], wanted: Sequence[str]) -> sparse.csr_matrix:
    """A copy of the matrix with the wanted columns, empty where it has none of that name."""
    places = {key: place for place, key in enumerate(wanted)}
    moved = np.array([places.get(key, -1) for key in have], dtype=np.int32)[matrix.indices]
    kept = moved >= 0
    offsets = np.concatenate([[0], np.cumsum(kept)])[matrix.indptr]
    aligned = sparse.csr_matrix(
        (matrix.data[kept], moved[kept], offsets), shape=(matrix.shape[0], len(wanted))
    )
    aligned.sort_indices()
    return aligned
