"""How many pairs of texts reach a similarity, told from a sample, and whether so many can be held."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.index.blend import BLOCK_CELLS, Rows
from clair_engine.parallel import spans

Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]  # sources, targets and similarities
Vectors: TypeAlias = sparse.csr_matrix | Rows

MAX_PAIRS = 50_000_000  # about 2.5 GB while they are sorted
SAMPLE_ROWS = 200
GLANCE_ROWS = 20  # are enough to tell that the pairs are far from too many


def sample_of(count: int, size: int = SAMPLE_ROWS) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, size)).astype(int)


def estimate_pairs(vectors: Vectors, floors: np.ndarray, size: int = SAMPLE_ROWS) -> np.ndarray:
    """About how many pairs reach each of the rising floors, from so many evenly spaced rows."""
    rows = _as_rows(vectors)
    sample, columns = sample_of(len(rows), size), rows.words.T.tocsr()
    highest = np.zeros(len(floors) + 1)  # the products that reach no floor, just the first, and so on
    for span in spans(len(sample), BLOCK_CELLS // max(len(rows), 1) + 1):
        some = sample[slice(*span)]
        products = (rows.words[some] @ columns).toarray()
        products += rows.dense[some] @ rows.dense.T
        products[np.arange(len(some)), some] = -np.inf
        reached = np.searchsorted(floors, products[products >= floors[0]], "right")
        highest += np.bincount(reached, minlength=len(highest))
    return np.cumsum(highest[:0:-1])[::-1] * len(rows) / max(len(sample), 1) / 2


def floor_for(vectors: Vectors, pairs: int) -> float:
    """The lowest floor, in hundredths, that keeps no more than about this many pairs."""
    if math.comb(len(_as_rows(vectors)), 2) <= pairs:
        return 0.0
    floors = np.arange(1, 101) / 100
    fitting = floors[estimate_pairs(vectors, floors) <= pairs]
    return float(fitting[0]) if len(fitting) else 1.0


def check_room(vectors: Vectors, floor: float) -> None:
    if (
        math.comb(len(_as_rows(vectors)), 2) > MAX_PAIRS
        and estimate_pairs(vectors, np.array([floor]), GLANCE_ROWS)[0] > MAX_PAIRS / 10
        and estimate_pairs(vectors, np.array([floor]))[0] > MAX_PAIRS
    ):
        raise _too_many(vectors, floor)


def gathered(parts: Iterable[Pairs], vectors: Vectors, floor: float) -> Pairs:
    """All the parts together, unless they become too many, since a sample can miss a knot of near copies."""
    kept, found = [], 0
    for part in parts:
        kept.append(part)
        found += len(part[0])
        if found > 1.5 * MAX_PAIRS:
            raise _too_many(vectors, floor)
    sources, targets, products = map(np.concatenate, zip(*kept, strict=True))
    return sources, targets, products


def _as_rows(vectors: Vectors) -> Rows:
    return vectors if isinstance(vectors, Rows) else Rows.of(vectors)


def _too_many(vectors: Vectors, floor: float) -> OptionError:
    higher = floor_for(vectors, MAX_PAIRS // 4)
    advice = f"a floor of {higher:g} or more" if higher > floor else "a corpus without its duplicates"
    return OptionError(
        f"More than {MAX_PAIRS:,} pairs reach a similarity of {floor:g}, which is too many to hold. "
        f"Use {advice}, nearest neighbours, or a sample of the documents."
    )
