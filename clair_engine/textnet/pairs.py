"""All pairs of rows whose dot product reaches a floor, without an N x N array.

Nearly all the work of a sparse product goes into its few commonest columns, so those are
multiplied densely, in single precision, to screen the pairs. The other columns are added from
postings lists. A pair that passes the screen is then computed in double precision.
"""

import math

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from clair_engine.errors import OptionError
from clair_engine.parallel import kernel, map_blocks, spans
from clair_engine.progress import Progress, report, stage

MAX_PAIRS = 50_000_000  # about 2.5 GB while they are sorted
DENSE_COLUMNS = 256
BLOCK_CELLS = 4_000_000
SAMPLE_ROWS = 200
SCREEN_MARGIN = 1e-4  # well above the error of single precision


def similar_pairs(
    rows: sparse.csr_matrix, floor: float, progress: Progress = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sources, targets and products of the pairs of unit rows that reach the floor, strongest first.

    Each pair appears once, with source < target. Products are rounded to 12 decimals, so that
    equal texts give exactly 1 and a threshold is not missed by the last bit.
    """
    count = rows.shape[0]
    if math.comb(count, 2) > MAX_PAIRS and estimate_pairs(rows, np.array([floor]))[0] > MAX_PAIRS:
        raise _too_many(rows, floor)
    commonest = np.argsort(-np.bincount(rows.indices, minlength=rows.shape[1]), kind="stable")
    dense = rows[:, commonest[:DENSE_COLUMNS]].toarray()
    rest = rows[:, commonest[DENSE_COLUMNS:]]
    shared = dense, dense.astype(np.float32), _arrays(rest), _arrays(rest.tocsc()), float(floor)
    blocks = spans(count, max(32, min(256, BLOCK_CELLS // max(count, 1))))
    parts = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))]
    found = 0
    with threadpool_limits(1, user_api="blas"):  # the blocks already fill the cores
        comparing = stage(progress, 0.0, 0.95)
        for part in map_blocks(_block, blocks, *shared, progress=comparing, message="Comparing texts"):
            parts.append(part)
            found += len(part[0])
            if found > 1.5 * MAX_PAIRS:  # the sample can miss a knot of near copies
                raise _too_many(rows, floor)
    sources, targets, products = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    order = np.argsort(-products, kind="stable")
    report(progress, 1.0, "Comparing texts")
    return sources[order], targets[order], products[order]


def estimate_pairs(rows: sparse.csr_matrix, floors: np.ndarray) -> np.ndarray:
    """About how many pairs reach each of the rising floors, from evenly spaced rows."""
    count = rows.shape[0]
    sample = np.linspace(0, count - 1, min(count, SAMPLE_ROWS)).astype(int)
    columns = rows.T.tocsr()
    reached = np.zeros(len(floors))
    for row in sample:
        products = np.delete((rows[row] @ columns).toarray().ravel(), row)
        reached += len(products) - np.searchsorted(np.sort(products), floors)
    return reached * count / max(len(sample), 1) / 2


def floor_for(rows: sparse.csr_matrix, pairs: int) -> float:
    """The lowest floor, in hundredths, that keeps no more than about this many pairs."""
    if math.comb(rows.shape[0], 2) <= pairs:
        return 0.0
    floors = np.arange(1, 101) / 100
    fitting = floors[estimate_pairs(rows, floors) <= pairs]
    return float(fitting[0]) if len(fitting) else 1.0


def _too_many(rows: sparse.csr_matrix, floor: float) -> OptionError:
    higher = floor_for(rows, MAX_PAIRS // 4)
    advice = f"a floor of {higher:g} or more" if higher > floor else "a corpus without its duplicates"
    return OptionError(
        f"More than {MAX_PAIRS:,} pairs reach a similarity of {floor:g}, which is too many to hold. "
        f"Use {advice}, nearest neighbours, or a sample of the documents."
    )


def _arrays(matrix: sparse.spmatrix) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data.astype(np.float64)


def _block(
    span: tuple[int, int], dense: np.ndarray, rough: np.ndarray, by_row: tuple, by_column: tuple, floor: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    start, stop = span
    return _collect(start, rough[start:stop] @ rough[:stop].T, dense, by_row, by_column, floor)


@kernel
def _collect(
    start: int, screen: np.ndarray, dense: np.ndarray, by_row: tuple, by_column: tuple, floor: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pairs of each row of a block with the rows before it."""
    row_starts, row_columns, row_values = by_row
    column_starts, column_rows, column_values = by_column
    sources, targets = np.empty(screen.size, np.int32), np.empty(screen.size, np.int32)
    products = np.empty(screen.size)
    sums = np.zeros(screen.shape[1])
    found = 0
    for row in range(start, start + len(screen)):
        for entry in range(row_starts[row], row_starts[row + 1]):
            # The row itself is in the postings of its own columns, so the walk always ends.
            posting = column_starts[row_columns[entry]]
            while column_rows[posting] < row:
                sums[np.uint32(column_rows[posting])] += row_values[entry] * column_values[posting]
                posting += 1
        rough = screen[row - start]
        for other in range(row):
            if sums[other] + rough[other] >= floor - SCREEN_MARGIN:
                product = sums[other]
                for column in range(dense.shape[1]):
                    product += dense[row, column] * dense[other, column]
                product = min(np.rint(product * 1e12) / 1e12, 1.0)
                if product >= floor:
                    sources[found], targets[found], products[found] = other, row, product
                    found += 1
        sums[:row] = 0.0
    return sources[:found].copy(), targets[:found].copy(), products[:found].copy()
