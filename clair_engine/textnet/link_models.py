"""Links drawn from the documents' content, alone or mixed with preferential attachment."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from clair_engine.errors import OptionError, check_range
from clair_engine.index.index import Index
from clair_engine.index.lookup import term_ids
from clair_engine.kernels import kernel
from clair_engine.parallel import spans
from clair_engine.progress import Progress, report, stage, track

Arc = tuple[int, int, str]  # the positions of source and target, and the anchor text

BLOCK_CELLS = 2_000_000
SAMPLE_VALUES = 3_000_000  # how many pairs or shared terms a default threshold is estimated from
MAX_CANDIDATES = 10_000_000
NEVER = -36.0  # log odds too low for any random number to fall below
FLAT = 1e-12  # a steepness as good as 0, but safe to divide by and to multiply by infinity


def menczer_macro(
    index: Index,
    links: int,
    random: np.random.Generator,
    progress: Progress,
    steepness: float,
    threshold: float | None,
) -> Iterator[Arc]:
    if threshold is None:
        rows, count = index.tfidf(), len(index.corpus)
        sample = np.linspace(0, count - 1, min(count, SAMPLE_VALUES // count)).astype(int)
        cosines = (rows[sample] @ rows.T).toarray()[np.arange(count) != sample[:, None]]
        wanted = links * len(sample) / count
        threshold = _threshold_for(
            wanted, lambda t: _sigmoid(cosines, steepness, t).sum(), 1, steepness, progress
        )
    for later, earlier in _pairs(index, lambda each: _sigmoid(each, steepness, threshold), random, progress):
        yield later, earlier, ""
        yield earlier, later, ""


def proportional(index: Index, links: int, random: np.random.Generator, progress: Progress) -> Iterator[Arc]:
    """Each pair, both ways, with probability links · cos / Σ cos, the sum being over pairs."""
    rows = index.tfidf()
    total = (np.square(np.asarray(rows.sum(axis=0))).sum() - np.square(rows.data).sum()) / 2
    for one, other in _pairs(index, lambda cosines: links * cosines / max(total, 1e-9), random, progress):
        yield one, other, ""
        yield other, one, ""


def radev_micro(
    index: Index,
    links: int,
    random: np.random.Generator,
    progress: Progress,
    steepness: float,
    threshold: float | None,
    reserve: float,
    term_weights: Mapping[str, float] | None = None,
) -> Iterator[Arc]:
    """Links anchored on shared terms, drawn one target at a time.

    A term is worth v = tf · weight in a document. Each term of the target, strongest first, gives every
    other document that has it the chance σ(v_source + v_target) of a link, while the chances that this
    pair has had add up to less than `reserve`. A missing threshold is set to give about `links`.
    """
    rows = index.counts.astype(np.float64)
    rows.data *= _weights(index, term_weights)[rows.indices]
    rows.eliminate_zeros()
    if not rows.nnz:
        return
    columns, count = rows.tocsc(), rows.shape[0]

    def shared(target: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Source, term and v_source + v_target for each use of the target's terms, by falling v_target."""
        own = slice(rows.indptr[target], rows.indptr[target + 1])
        order = np.argsort(-rows.data[own], kind="stable")
        terms, values = rows.indices[own][order], rows.data[own][order]
        found = columns[:, terms]
        sizes = np.diff(found.indptr)
        sums = found.data + np.repeat(values, sizes)
        sums[found.indices == target] = -np.inf  # no chance of a link to itself
        return found.indices, np.repeat(terms, sizes), sums

    def chances(sources: np.ndarray, sums: np.ndarray, threshold: float) -> np.ndarray:
        return _spend(sources, max(steepness, FLAT) * (sums - threshold), np.full(count, reserve - 1e-9))

    if threshold is None:
        work = np.square(np.diff(columns.indptr).astype(float)).sum() / count
        # A few documents with very strong terms draw most links, so the sample is densest among them.
        strongest = np.argsort(-rows.max(axis=1).toarray().ravel(), kind="stable")
        size = int(np.clip(SAMPLE_VALUES / max(work, 1), 10, 200))
        edges = np.unique(np.geomspace(1, count + 1, size).round().astype(int)) - 1
        targets = strongest[(edges[:-1] + edges[1:]) // 2].tolist()
        choosing = track(targets, stage(progress, 0, 0), "Choosing a threshold")
        sample = [shared(target)[::2] for target in choosing]
        threshold = _threshold_for(
            links,
            lambda t: np.diff(edges) @ [chances(*each, t).sum() for each in sample],
            2 * rows.data.max(),
            steepness,
            progress,
        )
    for target in track(range(count), progress, "Drawing links"):
        sources, terms, sums = shared(target)
        each = chances(sources, sums, threshold)
        made = np.flatnonzero(each)
        made = made[random.random(len(made)) < each[made]]
        for source, term in zip(sources[made].tolist(), terms[made].tolist(), strict=True):
            yield source, target, index.vocabulary[term]


@kernel
def _spend(sources: np.ndarray, log_odds: np.ndarray, budgets: np.ndarray) -> np.ndarray:
    """Each probability in turn, taken off its source's budget; 0 once that is spent."""
    chances = np.zeros(len(sources))
    for place, source in enumerate(sources):
        if log_odds[place] > NEVER and budgets[source] > 0:
            chances[place] = 1 / (1 + np.exp(-log_odds[place]))
            budgets[source] -= chances[place]
    return chances


def menczer_mixed(
    index: Index, links: int, random: np.random.Generator, progress: Progress, mix: float
) -> Iterator[Arc]:
    content = proportional(index, links, random, stage(progress, 0.0, 0.7))
    return mixed(content, len(index.corpus), links, mix, random, stage(progress, 0.7, 1.0))


def radev_mixed(
    index: Index, links: int, random: np.random.Generator, progress: Progress, mix: float, **shape: Any
) -> Iterator[Arc]:
    # Twice the links, since only the half that points at earlier documents will be used.
    content = radev_micro(index, 2 * links, random, stage(progress, 0.0, 0.7), **shape)
    return mixed(content, len(index.corpus), links, mix, random, stage(progress, 0.7, 1.0))


def mixed(
    content: Iterator[Arc],
    count: int,
    links: int,
    mix: float,
    random: np.random.Generator,
    progress: Progress,
) -> Iterator[Arc]:
    """Grow the network a document at a time, each linking back by content or else by degree."""
    order = random.permutation(count)
    turns = np.argsort(order).tolist()
    rounds = min(count, max(2, 2 * round(links / count)))
    offered: list[list[tuple[int, str]]] = [[] for _ in range(count)]
    for source, target, anchor in islice(content, MAX_CANDIDATES):
        if turns[target] < turns[source]:
            offered[turns[source]].append((turns[target], anchor))
    if next(content, None) is not None:
        raise OptionError(
            f"These settings make more than {MAX_CANDIDATES:,} links, which is too many to hold."
        )
    degrees = np.zeros(count)
    for turn in track(range(count), progress, "Attaching documents"):
        if turn < rounds:
            chosen = [(other, "") for other in range(rounds) if other != turn]
        elif random.random() < mix:
            chosen = offered[turn]
        else:  # the chance of winning at least one of the rounds
            chances = 1 - (1 - degrees[:turn] / degrees.sum()) ** rounds
            chosen = [(other, "") for other in np.flatnonzero(random.random(turn) < chances).tolist()]
        targets = list({target for target, _ in chosen})
        degrees[targets] += 1
        degrees[turn] += len(targets)
        yield from ((int(order[turn]), int(order[target]), anchor) for target, anchor in chosen)


def _pairs(
    index: Index, chance: Callable[[np.ndarray], np.ndarray], random: np.random.Generator, progress: Progress
) -> Iterator[tuple[int, int]]:
    """Each pair of documents, with a probability that depends on its cosine."""
    rows = index.tfidf()
    columns, count = rows.T.tocsr(), rows.shape[0]
    for start, stop in track(spans(count, max(1, BLOCK_CELLS // count)), progress, "Drawing links"):
        cosines = (rows[start:stop] @ columns).toarray()[:, :stop]
        later, earlier = np.nonzero(np.tril(random.random(cosines.shape) < chance(cosines), start - 1))
        yield from zip((later + start).tolist(), earlier.tolist(), strict=True)


def _weights(index: Index, term_weights: Mapping[str, float] | None) -> np.ndarray:
    if term_weights is None:
        return np.where(index.stopped, 0.0, index.idf)
    weights = np.zeros(len(index.stems))
    for word, weight in term_weights.items():
        check_range(f"The weight of {word!r}", weight, 0, 1e6)
        if len(terms := term_ids(index, word)) == 1 and terms[0] >= 0:
            weights[terms[0]] = weight
    if not weights.any():
        raise OptionError("None of the weighted terms occurs in these documents.")
    return weights


def _sigmoid(values: np.ndarray, steepness: float, threshold: float) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(max(steepness, FLAT) * (values - threshold) / 2)


def _threshold_for(
    wanted: float, expected: Callable[[float], float], largest: float, steepness: float, progress: Progress
) -> float:
    """By bisection, the threshold at which the expected number of links is the wanted one."""
    reach = 40 / max(steepness, FLAT)
    low, high = -reach, largest + reach
    for _ in range(24):
        report(progress, 0.0, "Choosing a threshold")
        middle = (low + high) / 2
        low, high = (middle, high) if expected(middle) > wanted else (low, middle)
    return high
