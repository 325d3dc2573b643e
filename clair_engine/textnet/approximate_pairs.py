"""Most of the similar pairs of a large corpus, in about linear time, and a measure of how many that is.

By words, a text is compared with those that weigh its strongest terms most. With meaning, it is compared
with its nearest neighbours and theirs. No pair is found that is not similar, but weak ones may be missed.
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from clair_engine.index.approximate import BLOCK, FEWEST_LEADS, find_neighbours
from clair_engine.index.blend import Rows, arrays_of
from clair_engine.index.candidates import (
    lead_candidates,
    leads_of,
    similarities_of,
    strongest_holders,
    word_candidates,
)
from clair_engine.options import Option
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, stage
from clair_engine.textnet.pair_counts import Pairs, check_room, estimate_pairs, gathered, sample_of

Approximate = Annotated[bool, Option("Approximate")]

APPROXIMATE_ABOVE = 30_000  # documents; up to here, comparing all pairs takes a few seconds
HOLDERS = 1000  # of a term are looked at
MOST_CANDIDATES = 1000  # of a text
PROMISING = 0.5  # of the floor must come from a text's strongest terms, for a pair to be compared in full
DECIMALS = 5  # that single precision gets right
_MESSAGE = "Comparing texts"


def approximate_pairs(rows: Rows, floor: float, progress: Progress = None) -> tuple[Pairs, float]:
    """As `similar_pairs` for unit rows, and the share of a sample's true pairs that is among them."""
    check_room(rows, floor)
    blocks = spans(len(rows), BLOCK)
    search: Callable[..., Pairs]
    guide: tuple[np.ndarray, ...]
    if rows.dense.shape[1]:
        near = find_neighbours(rows, FEWEST_LEADS, progress=stage(progress, 0.0, 0.6)).others
        search, guide = _through_leads, leads_of(near, near[:, :0].copy())
        progress = stage(progress, 0.6, 1.0)
    else:
        search, guide = _through_words, strongest_holders(rows.words, HOLDERS)
    parts = map_blocks(
        search, blocks, rows, guide, floor, progress=stage(progress, 0.0, 0.9), message=_MESSAGE
    )
    sources, targets, cosines = gathered(parts, rows, floor)
    firsts = np.unique(targets.astype(np.int64) * len(rows) + sources, return_index=True)[1]
    order = firsts[np.argsort(-cosines[firsts], kind="stable")]
    pairs = sources[order], targets[order], cosines[order]
    return pairs, _recall(pairs, rows, floor)


def approximate_nearest(rows: Rows, k: int, progress: Progress = None) -> tuple[Pairs, float | None]:
    """As `nearest_rows` for unit rows, and the share of a sample's true neighbours that was found."""
    others, similarities, recall = find_neighbours(rows, k, progress=progress)
    found = others >= 0
    return (np.nonzero(found)[0], others[found], _rounded(similarities[found])), recall


def recall_note(recall: float, found: str) -> str:
    return f"Approximate: in a sample, {np.floor(100 * recall):.0f}% of the {found} were found."


def _through_words(span: tuple[int, int], rows: Rows, columns: tuple, floor: float) -> Pairs:
    found = word_candidates(
        span, arrays_of(rows.words), columns, len(rows), MOST_CANDIDATES, PROMISING * floor
    )
    return _reaching(span[0], found, rows, floor)


def _through_leads(span: tuple[int, int], rows: Rows, leads: tuple, floor: float) -> Pairs:
    return _reaching(span[0], lead_candidates(span, *leads), rows, floor)


def _reaching(start: int, candidates: np.ndarray, rows: Rows, floor: float) -> Pairs:
    """The pairs of a row and a candidate that reach the floor, each with its earlier text first."""
    similarities = similarities_of(start, candidates, candidates[:, :0].copy(), rows)
    at = np.nonzero(similarities > max(floor - 10**-DECIMALS, 0))
    ours, theirs, cosines = (start + at[0]).astype(np.int32), candidates[at], _rounded(similarities[at])
    kept = cosines >= floor
    return np.minimum(ours, theirs)[kept], np.maximum(ours, theirs)[kept], cosines[kept]


def _rounded(similarities: np.ndarray) -> np.ndarray:
    return similarities.astype(np.float64).round(DECIMALS).clip(0, 1)


def _recall(pairs: Pairs, rows: Rows, floor: float) -> float:
    """Since every pair that was found is a true one, counting them is enough."""
    degrees = np.bincount(pairs[0], minlength=len(rows)) + np.bincount(pairs[1], minlength=len(rows))
    found = np.mean(degrees[sample_of(len(rows))]) * len(rows) / 2
    true = estimate_pairs(rows, np.array([floor - 0.5 * 10**-DECIMALS]))[0]
    return float(min(found / true, 1)) if true else 1.0
