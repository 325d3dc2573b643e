"""The blended similarity of texts: by their words, their latent dimensions and, if asked for, their meaning.

Words tell near neighbours apart. Latent dimensions link texts that use different words of one subject,
and meaning links those whose words never meet in this corpus. The blend is a weighted mean of the three
cosines, so each text is one sparse and one dense row, and a similarity is a dot product.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from clair_engine.errors import OptionError
from clair_engine.files import PathLike
from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import recount
from clair_engine.index.weights import BLOCK_ROWS, by_blocks, unit_rows
from clair_engine.kernels import kernel
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, report, stage
from clair_engine.text.meaning import load_model
from clair_engine.text.tokens import encode

Meaning = bool | PathLike | np.ndarray  # none, the installed model, a model's folder, or a row per text

WORDS_SHARE = 0.6  # and the rest goes to the latent dimensions
MEANING_SHARE = 0.7  # for short texts; the rest goes to those two
LONG_MEANING_SHARE = 0.3
DIMENSIONS = 64
FADE = 16  # later dimensions count less and less, so that no exact number of them has to be right
BLOCK_CELLS = 4_000_000
LEAST_SIMILARITY = 1e-4  # above the rounding noise between unrelated texts


@dataclass(frozen=True)
class Rows:
    """Some texts as vectors, in single precision."""

    words: sparse.csr_matrix
    dense: np.ndarray

    @classmethod
    def of(cls, words: sparse.csr_matrix) -> "Rows":
        """By words alone."""
        return cls(words, np.zeros((words.shape[0], 0), np.float32))

    def __len__(self) -> int:
        return len(self.dense)

    def __getitem__(self, chosen: np.ndarray | list[int] | slice) -> "Rows":
        return Rows(self.words[chosen], self.dense[chosen])

    def similarities(self, others: "Rows") -> np.ndarray:
        """A row for each of these texts, and a column for each of the others."""
        return np.asarray((self.words @ others.words.T).toarray() + self.dense @ others.dense.T)

    def cosines(self, other: "Rows") -> np.ndarray:
        """The cosine of each of these texts with one other, as `unit_matrix` gives it."""
        products = self.words @ other.words.toarray()[0] + self.dense @ other.dense[0]
        return np.asarray(products / (self._lengths * other._lengths).clip(1e-12), np.float64).clip(-1, 1)

    def unit(self) -> "Rows":
        """Scaled so that each similarity is a cosine."""
        scales = 1 / self._lengths.clip(1e-12)
        return Rows(sparse.diags(scales) @ self.words, self.dense * scales[:, None])

    def unit_matrix(self) -> sparse.csr_matrix:
        """One row of length 1 per text, in double precision, so that equal texts have a cosine of 1."""
        joined = sparse.hstack([self.words, sparse.csr_matrix(self.dense)], "csr", np.float64)
        return unit_rows(joined, joined.data)

    @cached_property
    def _lengths(self) -> np.ndarray:
        """1, unless a text lacks one of the parts, as when no other has any of its words."""
        return np.sqrt(
            np.asarray(self.words.power(2).sum(axis=1)).ravel() + np.square(self.dense).sum(axis=1)
        )


class Blend:
    """The vectors of an index's documents, in `rows`, and the way to make them for new texts.

    Only the terms marked in `used` count; by default, those with weight that two documents share.
    """

    def __init__(
        self,
        index: CountedCorpus,
        meaning: Meaning = False,
        used: np.ndarray | None = None,
        progress: Progress = None,
    ) -> None:
        self._index = index
        if used is None:
            used = index.weighted & (index.document_frequencies > 1)
        self._used = np.flatnonzero(used)
        self._model = None
        given = _checked_vectors(meaning, len(index.corpus)) if isinstance(meaning, np.ndarray) else None
        if meaning is True or isinstance(meaning, str | os.PathLike):
            self._model = load_model(None if meaning is True else meaning)
            texts = [document.text for document in index.corpus]
            given = self._model.vectors(texts, stage(progress, 0.0, 0.7))
            given[index.lengths == 0] = 0  # punctuation alone means nothing
        self._share = MEANING_SHARE if self._model is None else _meaning_share(index.lengths)
        self._centre = None if given is None else _mean_direction(given)
        words = self.word_rows(index.counts)
        self._basis = _latent_basis(words, stage(progress, 0.0 if self._model is None else 0.7, 1.0))
        self.rows = self._blended(words, given)

    def word_rows(self, counts: sparse.csr_matrix) -> sparse.csr_matrix:
        """Unit rows of (1 + ln count) × IDF, with a column for each used term."""
        idf = self._index.idf[self._used]

        def weighed(block: sparse.csr_matrix) -> sparse.csr_matrix:
            block = block[:, self._used]
            return unit_rows(block, (1 + np.log(block.data)) * idf[block.indices]).astype(np.float32)

        return by_blocks(weighed, counts)

    def new_rows(self, texts: Sequence[str]) -> Rows:
        """The vectors of texts from outside the corpus."""
        if self._centre is not None and self._model is None:
            raise OptionError("New texts cannot be compared with vectors of your own.")
        words, tokens, lengths = encode(self._index.tokenizer, texts)
        counts = recount(self._index, words, tokens, np.cumsum([0, *lengths]))
        meanings = None if self._model is None else self._model.vectors(texts) * (lengths > 0)[:, None]
        return self._blended(self.word_rows(counts), meanings)

    def _blended(self, words: sparse.csr_matrix, meanings: np.ndarray | None) -> Rows:
        rest = 1.0 if meanings is None else 1 - self._share
        latent = self._basis.shape[1]
        dense = np.empty(
            (words.shape[0], latent + (0 if meanings is None else meanings.shape[1])), np.float32
        )
        dense[:, :latent] = _unit(words @ self._basis) * (rest * (1 - WORDS_SHARE)) ** 0.5
        for start, stop in spans(len(dense), BLOCK_ROWS):
            if meanings is not None:  # what all the texts have in common says nothing about any of them
                some = meanings[start:stop]
                centred = np.where(some.any(axis=1, keepdims=True), _unit(some) - self._centre, 0)
                dense[start:stop, latent:] = _unit(centred) * self._share**0.5
        words.data *= (rest * WORDS_SHARE) ** 0.5
        return Rows(words, dense)


def nearest(
    rows: Rows, among: Rows | None, k: int, progress: Progress = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the k most similar of `among`, or else of the other rows, and those similarities.

    They come best first. Only a positive similarity counts, and -1 fills the places that stay empty.
    """
    others = rows if among is None else among
    blocks = spans(len(rows), max(32, BLOCK_CELLS // max(len(others), 1))) or [(0, 0)]
    shared = rows, others.dense.T, others.words.tocsc(), k, among is None
    with threadpool_limits(1, user_api="blas"):  # the blocks already fill the cores
        found = list(
            map_blocks(_nearest_block, blocks, *shared, progress=progress, message="Comparing texts")
        )
    return np.concatenate([each[0] for each in found]), np.concatenate([each[1] for each in found])


def nearest_at_once(rows: Rows, k: int) -> tuple[np.ndarray, np.ndarray]:
    """`nearest` among a few rows, for work that is itself a block and so must leave the threads alone."""
    return _nearest_block((0, len(rows)), rows, rows.dense.T, rows.words.tocsc(), k, True)


def _nearest_block(
    span: tuple[int, int], rows: Rows, dense: np.ndarray, postings: sparse.csc_matrix, k: int, same: bool
) -> tuple[np.ndarray, np.ndarray]:
    start, stop = span
    words = rows.words.indptr[start : stop + 1], rows.words.indices, rows.words.data
    return _best(rows.dense[start:stop] @ dense, words, arrays_of(postings), k, start if same else -1)


def arrays_of(matrix: sparse.spmatrix) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A sparse matrix as kernels take it."""
    return matrix.indptr, matrix.indices, matrix.data


@kernel
def insert(chosen: np.ndarray, scores: np.ndarray, other: int, score: np.float32) -> None:
    """Put one in its place in a list that runs from the best, and let the last drop out."""
    place = len(scores) - 1
    while place and scores[place - 1] < score:
        scores[place], chosen[place] = scores[place - 1], chosen[place - 1]
        place -= 1
    scores[place], chosen[place] = score, other


@kernel
def _best(
    sums: np.ndarray, words: tuple, columns: tuple, k: int, first: int
) -> tuple[np.ndarray, np.ndarray]:
    """Add the products by words to the dense products in `sums`, and keep each row's k highest.

    Row r is itself column `first` + r, which is passed over; `first` is -1 if the rows are other texts.
    """
    starts, terms, weights = words
    column_starts, holders, their_weights = columns
    chosen, best = np.full((len(sums), k), -1, np.int32), np.zeros((len(sums), k), np.float32)
    for row in range(len(sums)):
        line, top, who = sums[row], best[row], chosen[row]
        for entry in range(starts[row], starts[row + 1]):
            term, weight = terms[entry], weights[entry]
            # Unsigned indices spare a test for negative ones in the innermost loop.
            for posting in range(np.uint64(column_starts[term]), np.uint64(column_starts[term + 1])):
                line[np.uint32(holders[posting])] += weight * their_weights[posting]
        if first >= 0:
            line[first + row] = 0
        bar = np.float32(LEAST_SIMILARITY)
        for other in range(len(line)):
            if line[other] > bar:
                insert(who, top, other, line[other])
                bar = max(bar, top[k - 1])
    return chosen, best


def _latent_basis(words: sparse.csr_matrix, progress: Progress) -> np.ndarray:
    """The leading right singular vectors, faded, by the randomised method of Halko and others (2011).

    It is ten times as quick as the exact decomposition of `build_lsi`, and neighbours need no more.
    """
    width = min(DIMENSIONS + 8, *words.shape)
    if not width:
        return np.zeros((words.shape[1], 0), np.float32)
    sketch = np.random.default_rng(0).standard_normal((words.shape[1], width), np.float32)
    with threadpool_limits(1, user_api="blas"):  # so that the sums do not depend on the number of cores
        for turn in range(2):
            report(progress, turn / 2, "Finding dimensions")
            sketch = words.T @ _orthonormal(words @ sketch)
        squares, mixes = np.linalg.eigh((sketch.T @ sketch).astype(np.float64))
        leading = np.argsort(-squares)[: min(DIMENSIONS, np.count_nonzero(squares > 1e-5 * squares[-1]))]
        fading = 1 + (np.arange(len(leading)) / FADE) ** 2
        return sketch @ (mixes[:, leading] / np.sqrt(squares[leading] * fading)).astype(np.float32)


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """Orthonormal columns with the same span. For a tall matrix this is far quicker than QR."""
    precise = columns.astype(np.float64)
    squares, mixes = np.linalg.eigh(precise.T @ precise)
    kept = squares >= 1e-9 * squares[-1]
    return np.asarray(precise @ (mixes[:, kept] / np.sqrt(squares[kept].clip(1e-30))), np.float32)


def _checked_vectors(vectors: np.ndarray, count: int) -> np.ndarray:
    if vectors.ndim != 2 or len(vectors) != count or not vectors.shape[1]:
        raise OptionError(
            f"meaning needs a row of numbers for each of the {count:,} documents, "
            f"but its shape is {vectors.shape}."
        )
    if vectors.dtype.kind not in "biuf" or not np.isfinite(vectors).all():
        raise OptionError("The vectors given as meaning must hold only finite numbers.")
    return (vectors / (np.abs(vectors).max(initial=0) or 1)).astype(np.float32)


def _meaning_share(lengths: np.ndarray) -> float:
    """Long texts share words enough, and the mean of their many tokens is blurred, so it counts less."""
    usual = np.median(lengths[lengths > 0]) if lengths.any() else 1
    return float(np.interp(np.log(usual), np.log([20, 200]), [MEANING_SHARE, LONG_MEANING_SHARE]))


def _mean_direction(vectors: np.ndarray) -> np.ndarray:
    """Shrunk as if there were one more text, so that a corpus of equal texts is not centred to nothing."""
    return np.asarray(_unit(vectors).sum(axis=0) / (np.count_nonzero(vectors.any(axis=1)) + 1), np.float32)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12))
