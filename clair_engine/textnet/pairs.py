"""All pairs of rows whose dot product reaches a floor, without an N x N array.

Nearly all the work of a sparse product goes into its few commonest columns, though they add
little to it. So only the other columns are added up, from postings lists, and a pair is screened
by that sum plus an estimate for the common columns: the product of the two rows' norms there,
which is an upper bound, or, where that is too loose, their dense product in single precision.
A pair that passes the screen is then computed in double precision.

Splitting each row into an indexed part and a bounded part follows Bayardo, Ma and Srikant (2007),
Scaling up all pairs similarity search.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from clair_engine.kernels import kernel
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, report, stage
from clair_engine.textnet.pair_counts import Pairs, check_room, gathered

FEW_ROWS = 500  # are multiplied outright, with no kernel to compile or threads to start
DENSE_COLUMNS = 128
BLOCK_CELLS = 4_000_000
LOOSE_SHARE = 0.02  # of pairs let through by the bound, above which the dense product is cheaper
SCREEN_MARGIN = 1e-4  # well above the error of single precision


def similar_pairs(rows: sparse.csr_matrix, floor: float, progress: Progress = None) -> Pairs:
    """Sources, targets and products of the pairs of unit rows that reach the floor, strongest first.

    Each pair appears once, with source < target. Products are rounded to 12 decimals, so that
    equal texts give exactly 1 and a threshold is not missed by the last bit.
    """
    count = rows.shape[0]
    report(progress, 0.0, "Comparing texts")
    check_room(rows, floor)
    if count <= FEW_ROWS:
        targets, sources = np.tril_indices(count, -1)
        products = _rounded((rows @ rows.T).toarray()[targets, sources])
        parts: Iterable = [tuple(each[products >= floor] for each in (sources, targets, products))]
    else:
        parts = _compared(_block_pairs, rows, float(floor), stage(progress, 0.0, 0.95))
    sources, targets, products = gathered(parts, rows, floor)
    order = np.argsort(-products, kind="stable")
    report(progress, 1.0, "Comparing texts")
    return sources[order].astype(np.int32), targets[order].astype(np.int32), products[order]


def nearest_rows(rows: sparse.csr_matrix, k: int, progress: Progress = None) -> Pairs:
    """Each unit row with the k others that give the highest positive products, and those products."""
    k = min(k, rows.shape[0] - 1)
    if k < 1:
        return np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
    others, products = map(np.concatenate, zip(*_compared(_block_nearest, rows, k, progress), strict=True))
    return np.nonzero(products)[0], others[products > 0], products[products > 0]


def _arrays(matrix: sparse.spmatrix) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data.astype(np.float64)


def _rounded(products: np.ndarray) -> np.ndarray:
    return np.minimum(np.rint(products * 1e12) / 1e12, 1.0)


def _compared(
    compare: Callable[..., Any], rows: sparse.csr_matrix, limit: float, progress: Progress
) -> Iterator[Any]:
    """Part the columns into the common and the rest, and compare the rows block by block."""
    holders = np.bincount(rows.indices, minlength=rows.shape[1])
    commonest = np.argsort(-holders, kind="stable")
    full = np.count_nonzero(holders > 0.9 * holders.max(initial=0))  # such as the dimensions of meaning
    dense = rows[:, commonest[: max(DENSE_COLUMNS, full)]].astype(np.float64).toarray()
    rest = rows[:, commonest[dense.shape[1] :]]
    rough = dense.astype(np.float32)
    shared = (
        dense,
        rough,
        np.sqrt(np.einsum("ij,ij->i", rough, rough)),
        _arrays(rest),
        _arrays(rest.tocsc()),
        limit,
    )
    blocks = spans(len(dense), max(32, min(256, BLOCK_CELLS // len(dense))))
    with threadpool_limits(1, user_api="blas"):  # the blocks already fill the cores
        yield from map_blocks(compare, blocks, *shared, progress=progress, message="Comparing texts")


def _block_pairs(
    span: tuple[int, int],
    dense: np.ndarray,
    rough: np.ndarray,
    norms: np.ndarray,
    by_row: tuple,
    by_column: tuple,
    floor: float,
) -> Pairs:
    start, stop = span
    if (np.outer(norms[start:stop:8], norms[:stop:8]) >= 0.75 * floor).mean() > LOOSE_SHARE:
        screen, factors = rough[start:stop] @ rough[:stop].T, np.ones(stop - start, np.float32)
    else:
        screen, factors = norms[None, :stop], norms[start:stop]
    return _collect(start, screen, factors, dense, by_row, by_column, floor)


def _block_nearest(
    span: tuple[int, int],
    dense: np.ndarray,
    rough: np.ndarray,
    norms: np.ndarray,
    by_row: tuple,
    by_column: tuple,
    k: int,
) -> tuple[np.ndarray, np.ndarray]:
    return _nearest(span[0], rough[slice(*span)] @ rough.T, dense, by_row, by_column, k)


@kernel
def _add_postings(sums: np.ndarray, row: int, stop: int, by_row: tuple, by_column: tuple) -> None:
    """Add the row's products, over the rarer columns, with each row before `stop`."""
    row_starts, row_columns, row_values = by_row
    column_starts, column_rows, column_values = by_column
    for entry in range(row_starts[row], row_starts[row + 1]):
        column, value = row_columns[entry], row_values[entry]
        # Unsigned indices spare a test for negative ones in the innermost loop.
        for posting in range(np.uint64(column_starts[column]), np.uint64(column_starts[column + 1])):
            if column_rows[posting] >= stop:
                break
            sums[np.uint32(column_rows[posting])] += value * column_values[posting]


@kernel
def _exact(partial: float, first: np.ndarray, second: np.ndarray) -> float:
    for column in range(len(first)):
        partial += first[column] * second[column]
    return min(np.rint(partial * 1e12) / 1e12, 1.0)


@kernel
def _collect(
    start: int,
    screen: np.ndarray,
    factors: np.ndarray,
    dense: np.ndarray,
    by_row: tuple,
    by_column: tuple,
    floor: float,
) -> Pairs:
    """The pairs of each row of a block with the rows before it.

    `sums` holds a row's exact products over the rarer columns, and is all zeros between rows.
    A row's factor times its line of `screen`, or the only line, never falls short of the rest by more than
    the margin, so no pair is missed.
    """
    room = len(factors) * screen.shape[1]
    sources, targets, products = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
    sums, passing = np.zeros(screen.shape[1]), np.zeros(screen.shape[1] // 8 * 8 + 8, np.bool_)
    found, eights = 0, passing.view(np.uint64)
    for row in range(start, start + len(factors)):
        _add_postings(sums, row, row, by_row, by_column)
        rough, factor = screen[(row - start) % len(screen)], factors[row - start]
        for other in range(row):  # with no branch, so that the processor tests several at once
            passing[other] = sums[other] + factor * rough[other] >= floor - SCREEN_MARGIN
        for eight in np.flatnonzero(eights[: row // 8 + 1]):
            for other in range(8 * eight, 8 * eight + 8):
                if passing[other]:
                    product = _exact(sums[other], dense[row], dense[other])
                    if product >= floor:
                        sources[found], targets[found], products[found] = other, row, product
                        found += 1
        sums[:row] = 0.0
    return sources[:found].copy(), targets[:found].copy(), products[:found].copy()


@kernel
def _nearest(
    start: int, screen: np.ndarray, dense: np.ndarray, by_row: tuple, by_column: tuple, k: int
) -> tuple[np.ndarray, np.ndarray]:
    """The k best others of each row of a block, best first; a product of 0 marks an empty place.

    Each row keeps its best so far by insertion sort. `bar` is the k-th of them less the margin, so
    what the screen puts below it cannot belong, and is never computed exactly.
    """
    others, products = np.zeros((len(screen), k), np.int32), np.zeros((len(screen), k))
    sums = np.zeros(len(dense))
    for row in range(start, start + len(screen)):
        _add_postings(sums, row, len(dense), by_row, by_column)
        rough, best, chosen = screen[row - start], products[row - start], others[row - start]
        bar = 0.0
        for other in range(len(dense)):
            if sums[other] + rough[other] > bar and other != row:
                product, place = _exact(sums[other], dense[row], dense[other]), k - 1
                if product > best[place]:
                    while place and best[place - 1] < product:
                        best[place], chosen[place] = best[place - 1], chosen[place - 1]
                        place -= 1
                    best[place], chosen[place] = product, other
                    bar = max(best[k - 1] - SCREEN_MARGIN, 0.0)
        sums[:] = 0.0
    return others, products
