"""Meaning for an index: its blended vectors, made once, and the words that explain a match by meaning."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.files import PathLike
from clair_engine.index.blend import Blend, Rows
from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import document_vectors, kept, unit_vectors
from clair_engine.index.weights import by_blocks
from clair_engine.options import Option
from clair_engine.progress import Progress
from clair_engine.text.meaning import MeaningModel

UseMeaning = Annotated[bool | PathLike, Option("Use meaning")]  # the installed model, or a model's folder

MOST_TERMS = 500  # of a document, the heaviest, among which related words are looked for


def blend_of(index: CountedCorpus, meaning: bool | PathLike, progress: Progress = None) -> Blend:
    """The index's blend with a model of meaning. It is worked out once, and kept with the index."""
    blends, model = _blends(index), meaning if isinstance(meaning, bool) else Path(meaning).resolve()
    if model not in blends:
        blends[model] = Blend(index, meaning, progress=progress)
    return blends[model]


@kept
def _blends(index: CountedCorpus) -> dict[bool | Path, Blend]:
    return {}


def compared_rows(index: CountedCorpus, meaning: bool | PathLike, progress: Progress) -> sparse.csr_matrix:
    """A unit row per document, whose products are the cosines by words, or with meaning too."""
    if meaning is False:
        return document_vectors(index)
    return blend_of(index, meaning, progress).rows.unit_matrix()


def rough_rows(index: CountedCorpus, meaning: bool | PathLike, progress: Progress) -> Rows:
    """The same in single precision, for an approximate search."""
    if meaning is False:
        return Rows.of(by_blocks(lambda some: unit_vectors(index, some).astype(np.float32), index.counts))
    return blend_of(index, meaning, progress).rows.unit()


def heaviest_terms(index: CountedCorpus, position: int) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of a document's terms by falling TF-IDF, and those weights."""
    row = document_vectors(index)[position]
    order = np.argsort(-row.data, kind="stable")[: min(MOST_TERMS, np.count_nonzero(row.data))]
    return row.indices[order], row.data[order]


def word_closeness(model: MeaningModel, first: Sequence[str], second: Sequence[str]) -> np.ndarray:
    """The cosine in meaning of each of the first words (rows) with each of the second (columns)."""
    vectors = model.vectors([*first, *second])
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-12)
    return np.asarray(vectors[: len(first)] @ vectors[len(first) :].T, np.float64).clip(-1, 1)


def best_pairs(scores: np.ndarray, count: int) -> list[tuple[int, int]]:
    """The rows and columns of the highest positive scores, best first, with none used twice."""
    left, pairs = scores.copy(), list[tuple[int, int]]()
    while len(pairs) < count and left.max(initial=0) > 0:
        row, column = divmod(int(left.argmax()), left.shape[1])
        pairs.append((row, column))
        left[row] = left[:, column] = 0
    return pairs


def pairs_text(pairs: Iterable[tuple[str, str]]) -> str:
    """As in "card, stolen ≈ theft"."""
    return ", ".join(first if first == second else f"{first} ≈ {second}" for first, second in pairs)
