"""How well the language model of one document generates another (Erkan 2006)."""

from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.index.index import Index
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress
from clair_engine.textnet.cosine import COMFORTABLE_PAIRS, COMFORTABLE_PAIRS_PER_DOCUMENT
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pair_counts import MAX_PAIRS
from clair_engine.value import operation

BLOCK_CELLS = 500_000


@operation
def generation_probabilities(
    index: Index,
    *,
    smoothing: Annotated[float, Option("Smoothing", low=1e-9, high=1e12)] = 1000.0,
    best: Annotated[int | None, Option("Best generators", low=1)] = None,
    progress: Progress = None,
) -> Similarities:
    """An arc from document i to j, weighted by the mean probability that i's model gives j's words.

    gen(i → j) = (Π p_i(w)^tf_j(w))^(1/|j|), where p_i(w) = (tf_i(w) + μ p_C(w)) / (|i| + μ), p_C is the
    corpus's model and μ is `smoothing`. Stop words are left out, and a document without terms has no
    arcs.

    Parameters
    ----------
    index
        The indexed corpus.
    smoothing
        How much the whole corpus counts in each document's model, as a number of words.
    best
        Keep only this many arrows into each document. By default all are kept for up to 1,700
        documents, and beyond that as many as fit easily in memory.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Similarities
        The arcs, likeliest first.

    References
    ----------
    Erkan (2006), Language model-based document clustering using random walks.

    Examples
    --------
    >>> import clair_engine as clair
    >>> index = clair.build_index(clair.Corpus.from_texts(["red fox", "red"]))
    >>> generation_probabilities(index, smoothing=3).weights.round(3).tolist()
    [0.6, 0.433]
    """
    counts = index.counts[:, np.flatnonzero(~index.stopped)].astype(np.float64)
    lengths = np.asarray(counts.sum(axis=1)).ravel()
    worded = np.flatnonzero(lengths)
    counts, lengths, count = counts[worded], lengths[worded], len(worded)
    if best is None:
        best = max(2 * COMFORTABLE_PAIRS // max(count, 1), COMFORTABLE_PAIRS_PER_DOCUMENT)
    best = min(best, max(count - 1, 0))
    if count * best > MAX_PAIRS:
        raise OptionError(f"With {count:,} documents, best can be at most {MAX_PAIRS // count:,}.")

    # ln p_i(w) = ln prior(w) + ln(1 + tf_i(w) / prior(w)) − ln(|i| + μ), whose middle term is sparse.
    prior = smoothing * np.asarray(counts.sum(axis=0)).ravel() / max(lengths.sum(), 1)
    gains, shares = counts.copy(), counts.copy()
    gains.data = np.log1p(gains.data / prior[gains.indices])
    shares.data /= np.repeat(lengths, np.diff(shares.indptr))
    shared = shares, gains.T.tocsr(), np.log(prior), np.log(lengths + smoothing), best
    blocks = spans(count if best else 0, max(1, BLOCK_CELLS // max(count, 1)))
    parts = [(np.zeros(0, np.intp), np.zeros(0))]
    parts += map_blocks(_generators, blocks, *shared, progress=progress, message="Comparing texts")
    sources, weights = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(-weights, kind="stable")
    ends = worded[sources[order]], worded[order // max(best, 1)]
    kept = "" if best >= count - 1 else f", best {best}"
    pairs = document_network(index.corpus, *ends, weights[order], directed=True)
    return Similarities(pairs, 0.0, f"generation probability{kept}")


def _generators(
    span: tuple[int, int],
    shares: sparse.csr_matrix,
    gains: sparse.csr_matrix,
    log_priors: np.ndarray,
    log_sizes: np.ndarray,
    best: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The best generators of each document of a block, and their probabilities."""
    block = shares[slice(*span)]
    logs = (block @ gains).toarray() + (block @ log_priors)[:, None] - log_sizes
    logs[np.arange(len(logs)), np.arange(*span)] = -np.inf
    chosen = np.sort(np.argpartition(-logs, best - 1, axis=1)[:, :best], axis=1)
    return chosen.ravel(), np.exp(np.take_along_axis(logs, chosen, axis=1)).ravel()
