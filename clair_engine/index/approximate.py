"""Nearest neighbours in about linear time, with a measure of how many of the true ones were found.

Each text is first compared with the texts of its own cell, and then with those that share its strongest
terms. After that a neighbour's neighbours are tried, round after round (Dong, Charikar and Li 2011), until
a sample shows that enough of the true neighbours are known. Each round reads only the one before, so the
result does not depend on the number of cores.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from clair_engine.index.blend import LEAST_SIMILARITY, Rows, arrays_of, insert, nearest, nearest_at_once
from clair_engine.index.candidates import (
    lead_candidates,
    leads_of,
    similarities_of,
    strongest_holders,
    word_candidates,
)
from clair_engine.kernels import kernel
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, report, stage

EXACT_UP_TO = 10_000  # texts; up to here, comparing all pairs is about as quick
WANTED_RECALL = 0.92
SAMPLE = 200
MOST_ROUNDS = 8
CELL = 1500
HOLDERS = 100  # of a term are looked at: those in which it weighs most
WORD_LEADS = 30
FEWEST_LEADS = 15  # neighbours are kept during a search, since fewer would lead nowhere
BLOCK = 1000
_MESSAGE = "Comparing texts"


class Neighbours(NamedTuple):
    """For each text, the nearest others, best first, and then -1."""

    others: np.ndarray
    similarities: np.ndarray
    recall: float | None = None  # on a sample; None if all pairs were compared


def find_neighbours(rows: Rows, k: int, exact: bool = False, progress: Progress = None) -> Neighbours:
    """The k most similar other rows of each row: exactly if they are few, or if `exact`."""
    if exact or len(rows) <= EXACT_UP_TO:
        return Neighbours(*nearest(rows, None, k, progress))
    with threadpool_limits(1, user_api="blas"):
        cells = _cells(rows.dense, np.arange(len(rows)), np.random.default_rng(0), progress)
    order = np.concatenate(cells)
    found = _searched(rows[order], np.cumsum([0, *map(len, cells)]), k, progress)  # near in memory too
    places = np.argsort(order)
    others = np.where(found.others >= 0, order[found.others], -1).astype(np.int32)
    return Neighbours(others[places], found.similarities[places], found.recall)


def _cells(dense: np.ndarray, members: np.ndarray, random: np.random.Generator, progress: Progress) -> list:
    """Halve the members along their widest direction, again and again."""
    if len(members) <= CELL:
        return [members]
    report(progress, 0.0, _MESSAGE)
    sample = dense[random.choice(members, 500)]
    sample -= sample.mean(axis=0)
    direction = random.standard_normal(dense.shape[1], np.float32)
    for _ in range(6):
        direction = sample.T @ (sample @ direction) / len(sample)
        direction /= np.linalg.norm(direction) or 1
    halves = np.array_split(members[np.argsort(dense[members] @ direction, kind="stable")], 2)
    return [cell for half in halves for cell in _cells(dense, half, random, progress)]


def _searched(rows: Rows, bounds: np.ndarray, k: int, progress: Progress) -> Neighbours:
    cells = list(zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True))
    sample = np.linspace(0, len(rows) - 1, SAMPLE).astype(int)
    truth = nearest(rows[sample], rows, k + 1, stage(progress, 0.0, 0.1))[1][:, 1:]  # the first is itself

    def in_blocks(search: Callable, blocks: list, *shared: object, span: tuple[float, float]) -> Neighbours:
        parts = list(
            map_blocks(search, blocks, rows, *shared, progress=stage(progress, *span), message=_MESSAGE)
        )
        others, similarities = map(np.concatenate, zip(*parts, strict=True))
        return Neighbours(others, similarities)

    with threadpool_limits(1, user_api="blas"):
        found = in_blocks(_within_cell, cells, max(k, FEWEST_LEADS), span=(0.1, 0.25))
    blocks = spans(len(rows), BLOCK)
    found = in_blocks(
        _through_words, blocks, found, strongest_holders(rows.words, HOLDERS), span=(0.25, 0.45)
    )
    tried = np.zeros((len(rows), 0), np.int32)
    for turn in range(MOST_ROUNDS):
        if _recall(found.similarities[sample, :k], truth) >= WANTED_RECALL:
            break
        leads, fresh = leads_of(found.others, tried)
        span = 1 - 0.55 / 2**turn, 1 - 0.55 / 2 ** (turn + 1)
        found, tried = in_blocks(_through_leads, blocks, found, leads, fresh, span=span), leads
    return Neighbours(
        found.others[:, :k], found.similarities[:, :k], _recall(found.similarities[sample, :k], truth)
    )


def _recall(found: np.ndarray, truth: np.ndarray) -> float:
    """By similarity, so that of equally near texts any will do."""
    wanted = truth > 0
    least = np.where(wanted, truth, np.inf).min(axis=1, keepdims=True)
    hits = np.minimum((found >= least - 1e-5).sum(axis=1), wanted.sum(axis=1))
    return float(hits.sum() / wanted.sum()) if wanted.any() else 1.0


def _within_cell(span: tuple[int, int], rows: Rows, k: int) -> tuple[np.ndarray, np.ndarray]:
    others, similarities = nearest_at_once(rows[slice(*span)], k)
    return np.where(others >= 0, others + span[0], others), similarities


def _through_words(span: tuple[int, int], rows: Rows, found: Neighbours, columns: tuple) -> tuple:
    candidates = word_candidates(span, arrays_of(rows.words), columns, len(rows), WORD_LEADS, 0.0)
    return _improved(span, rows, found, candidates)


def _through_leads(
    span: tuple[int, int], rows: Rows, found: Neighbours, leads: np.ndarray, fresh: np.ndarray
) -> tuple:
    return _improved(span, rows, found, lead_candidates(span, leads, fresh))


def _improved(span: tuple[int, int], rows: Rows, found: Neighbours, candidates: np.ndarray) -> tuple:
    others, similarities = found.others[slice(*span)].copy(), found.similarities[slice(*span)].copy()
    _keep_best(others, similarities, candidates, similarities_of(span[0], candidates, others, rows))
    return others, similarities


@kernel
def _keep_best(others: np.ndarray, best: np.ndarray, candidates: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(others)):
        for place in range(candidates.shape[1]):
            if found[row, place] > max(best[row, -1], LEAST_SIMILARITY):
                insert(others[row], best[row], candidates[row, place], found[row, place])
