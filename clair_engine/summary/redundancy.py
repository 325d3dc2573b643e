"""The order in which sentences are offered to a summary, so that it does not repeat itself."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from clair_engine.summary.methods import SummaryMethod

Cosines = Callable[[int], np.ndarray]  # one sentence's cosine with every sentence

# A score and its penalty stay within [-1, 1], so these put a sentence behind all others.
OFF_LENGTH, NEAR_REPEAT = 4.0, 8.0


def cosines_with(rows: sparse.csr_matrix) -> Cosines:
    columns = rows.tocsc()

    def cosines(row: int) -> np.ndarray:
        sums = np.zeros(rows.shape[0])
        entries = slice(*rows.indptr[row : row + 2])
        for term, weight in zip(rows.indices[entries], rows.data[entries], strict=True):
            postings = slice(*columns.indptr[term : term + 2])
            sums[columns.indices[postings]] += weight * columns.data[postings]
        return sums

    return cosines


class Ranking:
    """Hands out the best remaining sentence, given those that were taken.

    Sentences of the wrong length come after the rest, and under MMR near repeats after those.
    """

    def __init__(self, scores: np.ndarray, off_length: np.ndarray, cosines: Cosines, method: SummaryMethod):
        self._method, self._cosines = method, cosines
        self._lambda = method.mmr_lambda if method.redundancy.startswith("mmr") else 1.0
        # The small part keeps the scores as tie-breakers when lambda is 0.
        self._worth = (self._lambda + 1e-9) * scores - OFF_LENGTH * off_length
        self._values = self._worth.copy()
        self._nearest = np.zeros(len(scores))
        self._off_length = off_length
        self._waiting: Iterator[int] = iter(np.argsort(-self._worth, kind="stable") if self._one_pass else ())
        self._settled = np.zeros(len(scores), bool)

    @property
    def _one_pass(self) -> bool:
        return self._method.redundancy == "mmr-one-pass"

    def best(self, fitting: np.ndarray | None = None) -> int | None:
        """The next sentence, of those that fit if given. Each is handed out once."""
        while True:
            values = self._values if fitting is None else np.where(fitting, self._values, -np.inf)
            row = int(values.argmax())
            if values[row] == -np.inf:
                return None
            if not self._one_pass or self._settled[row]:
                self._values[row] = -np.inf
                return row
            self._settle(next(self._waiting))

    def take(self, row: int) -> None:
        if self._method.redundancy in ("mmr", "cutoff"):
            near = self._approach(row)
            repeats = near[self._nearest[near] >= self._method.max_cosine - 1e-9]
            self._values[repeats] -= NEAR_REPEAT if self._method.redundancy == "mmr" else np.inf

    def is_last_resort(self, row: int) -> bool:
        repeats = self._method.redundancy == "mmr" and self._nearest[row] >= self._method.max_cosine - 1e-9
        return bool(self._off_length[row] or repeats)

    def _settle(self, row: int) -> None:
        """One-pass MMR: a sentence weighs on all that scored lower, whether or not it is taken."""
        self._settled[row] = True
        self._approach(row)

    def _approach(self, row: int) -> np.ndarray:
        """Mark down the open sentences that are nearer to this one than to any before, and list them."""
        cosines = self._cosines(row)
        near = np.flatnonzero(cosines > self._nearest)
        near = near[(self._values[near] > -np.inf) & ~self._settled[near]]
        self._nearest[near] = cosines[near]
        self._values[near] = self._worth[near] - (1 - self._lambda) * cosines[near]
        return near
