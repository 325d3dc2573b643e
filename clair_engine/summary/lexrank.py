"""LexRank (Erkan and Radev 2004): how often a random walk over similar sentences visits each."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.build import cut_corpus
from clair_engine.network.measures.stationary import distribution, stationary
from clair_engine.progress import Progress, report, stage
from clair_engine.summary.sentences import SentenceFeatures
from clair_engine.text.sentences import split_sentences
from clair_engine.textnet.generation import generation_probabilities
from clair_engine.textnet.pair_counts import estimate_pairs, floor_for
from clair_engine.textnet.pairs import similar_pairs

JUMP = 0.15
QUERY_JUMP = 0.7  # with less, the walk forgets the query
CLAIRLIB_CUT = 0.15
MAX_LINKS = 10_000_000  # about 1 GB while the walk runs
MAX_GENERATING = 30_000  # sentences
TOLERANCE = 1e-8  # of the residual, as a share of its first size


class Walk(NamedTuple):
    similarity: str
    threshold: float | None
    bias: str
    jump: float


def settle_walk(
    similarity: str, threshold: float | None, bias: str | None, jump: float | None, query: str | None
) -> Walk:
    """The options of the walk, with their defaults, refused if they do not go together."""
    if bias is None:
        bias = "uniform" if query is None else "query"
    if bias.startswith("query") and query is None:
        raise OptionError(f"The bias {bias!r} needs a query.")
    if similarity == "generation" and threshold is not None:
        raise OptionError("A threshold can only go with the cosine, not with generation.")
    if jump is None:
        jump = QUERY_JUMP if bias == "query" else JUMP
    if threshold is None and similarity == "cut-cosine":
        threshold = CLAIRLIB_CUT
    return Walk(similarity, threshold, bias, float(jump))


def query_sentences(query: str) -> list[str]:
    return split_sentences(query) or [query]


def lexrank(
    found: SentenceFeatures,
    vectors: sparse.csr_matrix,
    query: sparse.csr_matrix | None,
    bias: np.ndarray | None,
    progress: Progress,
) -> np.ndarray:
    """Each scored sentence's share of the walk, from its unit vector; the shares add up to 1."""
    count = vectors.shape[0]
    if not count:
        return np.zeros(0)
    if found.bias == "query-nodes":
        vectors = sparse.vstack([vectors, query], format="csr")
    linking, walking = stage(progress, 0.0, 0.8), stage(progress, 0.8, 1.0)
    if found.similarity == "generation":
        shares = stationary(_generation_links(found, linking), jump=found.jump, bias=bias, progress=walking)
    elif found.threshold is not None:
        links = _cosine_links(vectors, found.threshold, found.similarity == "cut-cosine", linking)
        shares = stationary(links, jump=found.jump, bias=bias, progress=walking)
    else:
        shares = _continuous(vectors, found.jump, bias, progress)
    return shares[:count] / shares[:count].sum()


def _continuous(
    rows: sparse.csr_matrix, jump: float, bias: np.ndarray | None, progress: Progress
) -> np.ndarray:
    """The walk on all cosines, 1 on the diagonal. They are never listed, since W y = X (Xᵀ y).

    With D the row sums of W, the shares are D y where (D − (1 − jump) W) y = jump · bias. That system
    is symmetric, so conjugate gradients solve it in a quarter of the rounds that the walk would take.
    """
    across = rows.T
    termless = np.diff(rows.indptr) == 0  # linked to themselves alone
    totals = rows @ (across @ np.ones(len(termless))) + termless
    diagonal = totals - (1 - jump) * termless
    residual = jump * distribution(bias, len(termless))
    solution, direction = np.zeros(len(totals)), residual / totals
    size = first = residual @ direction
    done = 0.0
    while size > first * TOLERANCE**2:
        done = max(done, math.log(size / first, TOLERANCE**2))
        report(progress, done, "Ranking sentences")
        image = diagonal * direction - rows @ (across @ ((1 - jump) * direction))
        step = size / (direction @ image)
        solution += step * direction
        residual -= step * image
        scaled = residual / totals
        previous, size = size, residual @ scaled
        direction = scaled + size / previous * direction
    return np.maximum(totals * solution, 0)


def _cosine_links(
    vectors: sparse.csr_matrix, threshold: float, weighted: bool, progress: Progress
) -> sparse.csr_matrix:
    """The cosines that reach the threshold, or 1 for each, and 1 on the diagonal."""
    count = vectors.shape[0]
    floor = max(threshold, 1e-9)  # sentences that share nothing are never linked
    if math.comb(count, 2) > MAX_LINKS and estimate_pairs(vectors, np.array([floor]))[0] > MAX_LINKS:
        report(progress, 0.0, "Counting links")
        raise OptionError(
            f"More than {MAX_LINKS:,} pairs of sentences reach a cosine of {threshold:g}. Use a threshold of "
            f"{floor_for(vectors, MAX_LINKS):g} or more, or none: continuous LexRank has no such limit."
        )
    sources, targets, cosines = similar_pairs(vectors, floor, progress)
    upper = sparse.csr_matrix(
        (cosines if weighted else np.ones(len(cosines)), (sources, targets)), (count, count)
    )
    return upper + upper.T + sparse.identity(count, format="csr")


def _generation_links(found: SentenceFeatures, progress: Progress) -> sparse.csr_matrix:
    if len(found.scored) > MAX_GENERATING:
        raise OptionError(
            f"Generation probability compares every pair, and takes up to {MAX_GENERATING:,} sentences; "
            f"here are {len(found.scored):,}. Use the cosine, or fewer documents."
        )
    texts = [found[row].text for row in found.scored.tolist()]
    if found.bias == "query-nodes":
        texts += query_sentences(found.query or "")
    index = cut_corpus(
        Corpus.from_texts(texts),
        dataclasses.replace(found.index.tokenizer, keep_punctuation=False),
        found.index.stemmer,
        found.index.stop_words,
    )
    return generation_probabilities(index, progress=progress).pairs.adjacency(weighted=True)
