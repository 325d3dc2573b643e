"""The truncated singular value decomposition, in steps that can be cancelled."""

import itertools

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.network.generators import check_whole
from clair_engine.progress import Progress, report

DENSE_SIDE = 600
MAX_RANK = 1000
MAX_CELLS = 200_000_000
NEGLIGIBLE = 1e-6  # of the largest singular value: below this lies the rounding error of squaring


def check_rank(rank: int, documents: int, terms: int) -> None:
    check_whole("rank", rank, 1)
    for count, noun in (documents, "documents"), (terms, "terms"):
        if rank > count:
            raise OptionError(
                f"The rank ({rank:,}) cannot be above the number of {noun} ({count:,}). "
                f"Choose a rank of {min(documents, terms):,} or less."
            )
    check_whole("rank", rank, 1, min(MAX_RANK, MAX_CELLS // max(documents, terms)))


def truncated_svd(matrix: sparse.csr_matrix, rank: int, seed: int, progress: Progress) -> np.ndarray:
    """The leading right singular vectors as columns; those past the matrix's own rank are zero."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    check_rank(rank, *matrix.shape)
    wide = matrix.shape[0] <= matrix.shape[1]
    short = matrix if wide else matrix.T.tocsr()
    side = short.shape[0]
    steps = itertools.count()

    def gram(vector: np.ndarray) -> np.ndarray:
        step = next(steps)
        report(progress, step / (step + rank + 10), "Finding dimensions")
        return short @ (short.T @ vector)

    report(progress, 0.0, "Finding dimensions")
    if side <= max(DENSE_SIDE, 2 * rank):
        squares, vectors = np.linalg.eigh((short @ short.T).toarray())
    else:
        start = np.random.default_rng(seed).uniform(-1, 1, side)
        squares, vectors = eigsh(LinearOperator((side, side), gram, dtype=float), rank, v0=start, tol=1e-8)
    leading = np.argsort(-squares, kind="stable")[:rank]
    values = np.sqrt(squares[leading].clip(0))
    basis = np.zeros((matrix.shape[1], rank), np.float32)
    for place in np.flatnonzero(values > NEGLIGIBLE * values[0]):
        report(progress, 0.95, "Finding dimensions")
        vector = vectors[:, leading[place]]
        vector = matrix.T @ vector / values[place] if wide else vector
        basis[:, place] = vector * np.sign(vector[np.abs(vector).argmax()])  # the sign is arbitrary: fix it
    return basis
