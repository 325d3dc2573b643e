"""Guessing which texts are near a text, so that only those are compared with it.

Candidates come as a row of numbers for each text of a block, filled up with -1.
"""

import numpy as np
from scipy import sparse

from clair_engine.index.blend import Rows, arrays_of, insert
from clair_engine.kernels import kernel, summing_kernel

TERMS = 20  # of a text lead to others


def strongest_holders(words: sparse.csr_matrix, most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The columns, each cut down to the texts in which its term weighs most."""
    starts, holders, weights = arrays_of(words.tocsc())
    kept, lengths = np.ones(len(holders), bool), np.diff(starts)
    for term in np.flatnonzero(lengths > most).tolist():
        column = weights[starts[term] : starts[term + 1]]
        kept[starts[term] + np.argpartition(-column, most)[most:]] = False
    return np.append(0, np.cumsum(lengths.clip(0, most))), holders[kept], weights[kept]


def similarities_of(start: int, candidates: np.ndarray, known: np.ndarray, rows: Rows) -> np.ndarray:
    """Of the rows from `start` on with each candidate; 0 for itself, a repeated one and those `known`."""
    return _compare(start, candidates, known, arrays_of(rows.words), rows.words.shape[1], rows.dense)


@kernel
def word_candidates(
    span: tuple[int, int], words: tuple, columns: tuple, count: int, most: int, least: float
) -> np.ndarray:
    """For each row, the others with the highest sum over its strongest terms, if that passes `least`."""
    (starts, terms, weights), (column_starts, holders, their_weights) = words, columns
    candidates, best = np.full((span[1] - span[0], most), -1, np.int32), np.zeros(most, np.float32)
    sums, met = np.zeros(count, np.float32), np.empty(count + 1, np.uint32)
    for row in range(*span):
        own, found = weights[starts[row] : starts[row + 1]], 0
        for entry in starts[row] + np.argsort(-own)[:TERMS]:
            term, weight = terms[entry], weights[entry]
            for posting in range(np.uint64(column_starts[term]), np.uint64(column_starts[term + 1])):
                other = met[found] = holders[posting]
                found += sums[np.uint32(other)] == 0
                sums[np.uint32(other)] += weight * their_weights[posting]
        chosen, filled, bar = candidates[row - span[0]], 0, least
        for other in met[:found]:
            if sums[other] > bar:
                filled = min(filled + 1, most)
                insert(chosen[:filled], best[:filled], other, sums[other])
                bar = best[-1] if filled == most else least
            sums[other] = 0
    return candidates


@kernel
def leads_of(others: np.ndarray, tried: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each text's neighbours and some that chose it; and which of those are not among the `tried`."""
    count, k = others.shape
    leads, filled = np.full((count, k + k // 3), -1, np.int32), np.full(count, k)
    for row in range(count):
        for rank in range(k):
            leads[row, rank] = others[row, rank]
    for rank in range(k):
        for row in range(count):
            other = others[row, rank]
            if other >= 0 and filled[other] < leads.shape[1] and not _holds(others[other], row):
                leads[other, filled[other]] = row
                filled[other] += 1
    fresh = np.zeros(leads.shape, np.bool_)
    for row in range(count):
        for place in range(leads.shape[1]):
            fresh[row, place] = not _holds(tried[row], leads[row, place])
    return leads, fresh


@kernel
def lead_candidates(span: tuple[int, int], leads: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    """For each row, its leads and theirs, unless both steps were taken in an earlier round."""
    width = leads.shape[1]
    candidates = np.full((span[1] - span[0], width * (width + 1)), -1, np.int32)
    for row in range(*span):
        listed, found = candidates[row - span[0]], 0
        for place in range(width):
            lead = leads[row, place]
            if lead >= 0:
                listed[found] = lead
                found += 1
                for onward in range(width):
                    if leads[lead, onward] >= 0 and (fresh[row, place] or fresh[lead, onward]):
                        listed[found] = leads[lead, onward]
                        found += 1
    return candidates


@summing_kernel
def _compare(
    start: int, candidates: np.ndarray, known: np.ndarray, words: tuple, terms: int, dense: np.ndarray
) -> np.ndarray:
    starts, columns, weights = words
    found = np.zeros(candidates.shape, np.float32)
    spread, last_seen_by = np.zeros(terms, np.float32), np.full(len(dense) + 1, -1, np.int32)
    for row in range(start, start + len(candidates)):
        own = dense[row]
        for entry in range(starts[row], starts[row + 1]):
            spread[columns[entry]] = weights[entry]
        last_seen_by[row] = row
        for other in known[row - start]:
            last_seen_by[other] = row
        for place, other in enumerate(candidates[row - start]):
            if other < 0:
                break
            if last_seen_by[other] != row:
                last_seen_by[other] = row
                total, theirs = np.float32(0), dense[other]
                for dimension in range(len(own)):
                    total += own[dimension] * theirs[dimension]
                for entry in range(np.uint64(starts[other]), np.uint64(starts[other + 1])):
                    total += spread[np.uint32(columns[entry])] * weights[entry]
                found[row - start, place] = total
        for entry in range(starts[row], starts[row + 1]):
            spread[columns[entry]] = 0
    return found


@kernel
def _holds(numbers: np.ndarray, number: int) -> bool:
    for each in numbers:  # noqa: SIM110  (numba has no generator expressions)
        if each == number:
            return True
    return False
