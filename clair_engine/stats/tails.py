"""Where a sample's power-law tail starts, and how near simulated samples come to their own fits.

A sample is a histogram: its distinct values, rising, and their counts. If it is `whole`, the law is the
discrete one, and otherwise the continuous one.
"""

import math
from typing import NamedTuple

import numpy as np

from clair_engine.kernels import kernel
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, track
from clair_engine.stats.zeta import likeliest, scaled_zeta

# Left free, the search for x_min finds the last few values of almost any distribution to be a very
# steep power law. So a higher x_min must keep enough values, and give an exponent that is met in nature.
MIN_TAIL = 50  # or a quarter of all values, if that is fewer
MAX_ALPHA = 5.0
BLOCK_STARTS = 20_000
TABULATED = 2_000  # beyond this many values, rounding the continuous law is as good as exact


class Tail(NamedTuple):
    alpha: float
    start: float
    distance: float  # Kolmogorov and Smirnov's


def fit(
    values: np.ndarray,
    counts: np.ndarray,
    x_min: float,
    whole: bool,
    progress: Progress = None,
    *,
    guarded: bool = True,
) -> Tail:
    """The likeliest law from x_min on. If that is 0, every value is tried, and the least distance wins."""
    if x_min:  # as a first value that may not occur
        above = values > x_min
        values, counts = (
            np.append(x_min, values[above]),
            np.append(counts[values == x_min].sum(), counts[above]),
        )
    values = values.astype(np.float64)
    left = np.append(np.cumsum(counts[::-1])[::-1], 0).astype(np.float64)
    # Σ ln(x / start) over each start's tail, built from the top so that nothing cancels.
    logs = np.append(np.cumsum((left[1:-1] * np.log1p(np.diff(values) / values[:-1]))[::-1])[::-1], 0.0)
    least = min(MIN_TAIL, left[0] / 4) if guarded else 0
    usable = 1 if x_min else max(1, int(np.count_nonzero(left[:-2] >= least)))
    # A coarse round finds a short distance early, against which most other starts fail at once.
    firsts = np.append(np.arange(0, usable, math.isqrt(usable)), np.arange(usable)) if usable > 1 else [0]
    best, steepest = (2.0, float(values[0]), math.inf), MAX_ALPHA if guarded else math.inf
    for low, high in track(spans(len(firsts), BLOCK_STARTS), progress, "Finding where the power law starts"):
        best = _search(values, left, logs, np.asarray(firsts[low:high]), whole, steepest, best)
    return Tail(*best)


def simulated_distances(
    values: np.ndarray,
    counts: np.ndarray,
    law: Tail,
    x_min: float,
    whole: bool,
    rounds: int,
    seed: int,
    progress: Progress,
) -> np.ndarray:
    """The distances of samples that follow the data below the law's start and the law above, fitted anew."""
    body = values < law.start
    support, shares = values[body], counts[body] / counts.sum()
    if whole:
        table = law.start + np.arange(TABULATED)
        chances = (table / law.start) ** -law.alpha / scaled_zeta(law.alpha, law.start)
        support = np.append(support, table)
        shares = np.append(counts[body], chances * counts[~body].sum()) / counts.sum()
    model = support, np.append(shares, max(0.0, 1 - shares.sum())), law
    blocks = spans(rounds, 10 if len(values) < 2_000 else 1)
    shared = model, int(counts.sum()), x_min, whole, seed
    parts = map_blocks(_simulate, blocks, *shared, progress=progress, message="Testing the power law")
    return np.array([distance for part in parts for distance in part])


def _simulate(
    span: tuple[int, int], model: tuple, size: int, x_min: float, whole: bool, seed: int
) -> list[float]:
    support, shares, law = model
    distances = []
    for number in range(*span):
        random = np.random.default_rng([seed, number])
        drawn = random.multinomial(size, shares / shares.sum())
        factors = np.exp(np.minimum(random.exponential(1 / (law.alpha - 1), drawn[-1]), 100))
        beyond = np.floor((support[-1] + 0.5) * factors + 0.5) if whole else law.start * factors
        far, times = np.unique(beyond, return_counts=True)
        values, counts = np.append(support, far), np.append(drawn[:-1], times)
        if counts[values >= x_min].any():
            distances.append(fit(values[counts > 0], counts[counts > 0], x_min, whole).distance)
    return distances


@kernel
def _search(
    values: np.ndarray,
    left: np.ndarray,
    logs: np.ndarray,
    firsts: np.ndarray,
    whole: bool,
    steepest: float,
    best: tuple[float, float, float],
) -> tuple[float, float, float]:
    """The best Tail so far, after trying the starts at these places (Clauset, Shalizi and Newman, 3.3).

    A distance is the widest gap between two falling curves. So a start is given up at the first gap
    wider than the best distance, which is usually where the last start failed. And between two places
    no gap exceeds the higher curve at the first less the lower curve at the second, so a stretch is
    halved only while it could hold a wider gap than is known.
    """
    worst, last = 0, len(values) - 1
    for first in firsts:
        start, size = values[first], left[first]
        alpha = likeliest(start, logs[first] / size) if whole else 1 + size / max(logs[first], 1e-12)
        if alpha > steepest and first:
            continue
        total = scaled_zeta(alpha, start) if whole else 0.0
        worst = max(worst, first)
        distance = _gap(values, left, first, worst, alpha, total)[0]
        if distance > best[2]:
            continue
        stretches = [(first - 1, last + 1, 1.0, 0.0)]  # the places beside it, and the law's shares there
        while stretches and distance <= best[2]:
            low, high, upper, lower = stretches.pop()
            if high - low > 1 and max(left[low + 1] / size - lower, upper - left[high] / size) > distance:
                middle = (low + high) // 2
                gap, at_least, above = _gap(values, left, first, middle, alpha, total)
                if gap > distance:
                    distance, worst = gap, middle
                stretches.append((middle, high, above, lower))
                stretches.append((low, middle, upper, at_least))
        if (distance, start) < (best[2], best[1]):
            best = (alpha, start, distance)
    return best


@kernel
def _gap(
    values: np.ndarray, left: np.ndarray, first: int, place: int, alpha: float, total: float
) -> tuple[float, float, float]:
    """The gap at a value, and the law's shares from it on and above it. `total` is 0 if it is continuous."""
    ratio = values[place] / values[first]
    if total:
        share = ratio**-alpha / total
        at_least = share * scaled_zeta(alpha, values[place])
        above = at_least - share
    else:
        at_least = above = ratio ** (1 - alpha)
    gap = max(abs(left[place] / left[first] - at_least), abs(left[place + 1] / left[first] - above))
    return gap, at_least, above
