"""Finding the sentences of a corpus and measuring them: the slow step of a summary."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any, cast

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.build import build_index
from clair_engine.index.index import Index
from clair_engine.index.lookup import count_texts
from clair_engine.index.weights import row_numbers
from clair_engine.options import Function
from clair_engine.progress import Progress, report, stage, track
from clair_engine.summary.lexrank import lexrank, query_sentences, settle_walk
from clair_engine.summary.methods import Bias, Jump, ProseOnly, Query, Similarity, Threshold
from clair_engine.summary.prose import HEADING, SENTENCE
from clair_engine.summary.scoring import number
from clair_engine.summary.sentences import (
    Places,
    Sentence,
    SentenceFeatures,
    locate,
    places_of,
    share_texts,
    term_counts,
    term_weights,
    weighted_rows,
)
from clair_engine.summary.standalone import standalone
from clair_engine.summary.summary import GroupSummaries
from clair_engine.value import operation

FeatureFunctions = Mapping[str, Callable[[Sentence], float]]

CENTROID_WEIGHT, CENTROID_TERMS_PER_DOCUMENT = 3, 8  # MEAD's rule for the words that a centroid keeps
MIN_PROSE_SHARE = 0.2
LONG_SENTENCE = 60  # words

_RESERVED = ("sentence", "document", "start", "end", "kind", "rank", "score", "random", "query")


def indexed_as_reused(summarise: Function) -> Function:
    """A corpus is indexed by the rules of what is reused, and the recipe names that index."""

    @wraps(summarise)
    def summarising(corpus: Any, *args: Any, **asked: Any) -> Any:
        old = asked.get("reuse")
        if isinstance(old, GroupSummaries):
            old = next((summary.features for summary in old.values()), None)
        if isinstance(corpus, Corpus) and isinstance(old, SentenceFeatures):
            corpus = build_index(corpus, reuse=old.index, progress=stage(asked.get("progress"), 0.0, 0.0))
        return summarise(corpus, *args, **asked)

    return cast(Function, summarising)


@indexed_as_reused
@operation
def sentence_features(
    corpus: Corpus | Index,
    *,
    documents: Iterable[str] | None = None,
    query: Query = None,
    similarity: Similarity = "cosine",
    threshold: Threshold = None,
    bias: Bias = None,
    jump: Jump = None,
    prose_only: ProseOnly = True,
    functions: FeatureFunctions | None = None,
    reuse: SentenceFeatures | None = None,
    progress: Progress = None,
) -> SentenceFeatures:
    """Split documents into sentences, and give each its features.

    For sentence k of a document of T:

    - lexrank: its share of a random walk over similar sentences.
    - centroid: Σ count · idf / documents over its words, as a share of the largest sum.
    - position: (T − k + 1) / T; lead: 1 / √k; first: its cosine with sentence 1.
    - length: its words; brevity: 1 − length / 60, and at least 0.
    - standalone: 1, halved for each sign that it needs its context, such as "they" or an opening "but".
    - query: the sum of its cosines with the sentences of the query, as a share of the largest sum.

    Parameters
    ----------
    corpus
        The documents; or an `Index` of them, for another language, stemmer or stop list.
    documents
        The ids of the documents to use; by default all.
    query
        Words or questions that the summary should be about.
    similarity
        What joins two sentences in the graph that LexRank walks over.
    threshold
        Link only sentences whose cosine is at least this.

        Each link then weighs 1, or with "cut-cosine" its own cosine.
    bias
        Where LexRank's walk restarts, which it then favours; by default near the query, if there is one.

        With "query-nodes" the query's sentences join the graph, whether of cosines or of generation.
    jump
        How often the walk restarts: by default 0.15, or 0.7 near a query.
    prose_only
        Leave out headings, fragments, quoted mail and boilerplate, unless there is little else.
    functions
        Features of your own: for each name, a function from a `Sentence` to a number.
    reuse
        An earlier result. What it has split is not split again; the result is the same.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    SentenceFeatures
        Every sentence, with its place and features.

    References
    ----------
    Erkan and Radev (2004). LexRank: graph-based lexical centrality as salience in text summarization.
    Journal of Artificial Intelligence Research 22.

    Examples
    --------
    >>> features = sentence_features(Corpus.from_texts(["Cats chase mice. Nobody here chases birds."]))
    >>> features.features["length"].tolist(), features.features["position"].tolist()
    ([3.0, 4.0], [1.0, 0.5])
    """
    query = query if query and not query.isspace() else None
    settle_walk(similarity, threshold, bias, jump, query)  # before the slow step, not after it
    positions = document_positions(corpus, documents)
    index = indexed(corpus, stage(progress, 0.0, 0.2))
    positions = positions[[bool(index.corpus.documents[at].text.strip()) for at in positions.tolist()]]
    if reuse and reuse.index == index and np.array_equal(np.unique(reuse.documents), positions):
        places = places_of(reuse)
    else:
        places, reuse = locate(index, positions, stage(progress, 0.2, 0.8)), None
    walk = similarity, threshold, bias, jump
    return features_of(index, places, query, *walk, prose_only, functions, reuse, stage(progress, 0.8, 1.0))


def features_of(
    index: Index,
    places: Places,
    query: str | None = None,
    similarity: str = "cosine",
    threshold: float | None = None,
    bias: str | None = None,
    jump: float | None = None,
    prose_only: bool = True,
    functions: FeatureFunctions | None = None,
    reuse: SentenceFeatures | None = None,
    progress: Progress = None,
) -> SentenceFeatures:
    """`sentence_features` for sentences that have been found. `reuse` must be of the very same ones."""
    walk = settle_walk(similarity, threshold, bias, jump, query)
    found = SentenceFeatures(index, *places, _worth_scoring(places, prose_only), {}, query, *walk)

    alike = reuse if reuse and np.array_equal(reuse.scored, found.scored) else None
    features, vectors = _measure(found, alike, stage(progress, 0.0, 0.75))
    for name, function in (functions or {}).items():
        if name in features or name in _RESERVED or not callable(function):
            raise OptionError(f"The feature {name!r} needs a function and a name that is not in use.")
        rows = track(found.scored.tolist(), stage(progress, 0.75, 0.75), f"Measuring {name}")
        features[name] = np.array([number(function(found[row]), f"The feature {name!r}") for row in rows])
    report(progress, 1.0, "Measuring sentences")
    measured = replace(found, features=features, notes=_notes(found, features))
    vars(measured)["vectors"] = vectors  # saves the selection from working them out again
    if reuse:
        share_texts(reuse, measured)
    return measured


def indexed(corpus: Corpus | Index, progress: Progress) -> Index:
    return corpus if isinstance(corpus, Index) else build_index(corpus, progress=progress)


def corpus_of(source: Corpus | Index) -> Corpus:
    return source.corpus if isinstance(source, Index) else source


def document_positions(source: Corpus | Index, documents: Iterable[str] | None) -> np.ndarray:
    """Where the documents stand, in source order. Search hits and documents count as their ids."""
    corpus = corpus_of(source)
    if documents is None:
        return np.arange(len(corpus))
    given = documents if isinstance(documents, Iterable) and not isinstance(documents, str) else [documents]
    found = (getattr(each, "document", each) for each in given)
    return np.unique(np.array([corpus.position(getattr(each, "id", each)) for each in found], np.intp))


def _worth_scoring(places: Places, prose_only: bool) -> np.ndarray:
    """The sentences; with the fragments and headings if those are most of the text; or all there is."""
    worded = places.tokens[:, 1] > places.tokens[:, 0]
    prose = worded & (places.kinds == SENTENCE)
    written = worded & (places.kinds <= HEADING)
    enough = places.lengths[prose].sum() >= MIN_PROSE_SHARE * places.lengths[written].sum()
    choices = [prose & enough, written, worded] if prose_only else [worded]
    return np.flatnonzero(next((choice for choice in choices if choice.any()), np.ones(len(worded), bool)))


def _measure(
    found: SentenceFeatures, alike: SentenceFeatures | None, progress: Progress
) -> tuple[dict[str, np.ndarray], sparse.csr_matrix]:
    """The features and vectors. `alike` scored the same sentences, and shares all that cannot differ."""
    index, owners = found.index, found.documents[found.scored]
    report(progress, 0.0, "Measuring sentences")
    counts = term_counts(index, found.tokens[found.scored])
    weights = term_weights(index, counts)
    vectors = weighted_rows(counts, weights) if alike is None else alike.vectors
    firsts = owners.searchsorted(owners)  # the first sentence of each one's document
    before, total = np.arange(len(owners)) - firsts, owners.searchsorted(owners, "right") - firsts
    report(progress, 0.1, "Measuring sentences")
    fixed: dict[str, Callable[[], np.ndarray]] = {
        "centroid": lambda: _centroid(counts, weights, int((before == 0).sum())),
        "position": lambda: (total - before) / total,
        "lead": lambda: 1 / np.sqrt(before + 1),
        "length": lambda: found.lengths[found.scored].astype(np.float64),
        "brevity": lambda: np.maximum(0, 1 - found.lengths[found.scored] / LONG_SENTENCE),
        "first": lambda: _cosines(vectors, firsts),
        "standalone": lambda: standalone(found, counts, vectors, stage(progress, 0.2, 0.4)),
    }
    features = {name: measure() if alike is None else alike.features[name] for name, measure in fixed.items()}
    asked = None
    if found.query is not None:
        asked = weighted_rows(count_texts(index, query_sentences(found.query)), weights)
        features["query"] = _of_largest(vectors @ (asked.T @ np.ones(asked.shape[0])))
    by_position = np.where(total > 1, (total - 1 - before) / np.maximum(total - 1, 1), 1.0)
    bias = {"position": by_position, "query": features.get("query")}.get(found.bias)
    return {"lexrank": lexrank(found, vectors, asked, bias, stage(progress, 0.4, 1.0)), **features}, vectors


def _centroid(counts: sparse.csr_matrix, idf: np.ndarray, documents: int) -> np.ndarray:
    weights = np.bincount(counts.indices, counts.data, len(idf)) * idf / max(documents, 1)
    used = np.flatnonzero(weights)
    lesser = used[np.argsort(-weights[used], kind="stable")[CENTROID_TERMS_PER_DOCUMENT * documents :]]
    weights[lesser[weights[lesser] <= CENTROID_WEIGHT]] = 0
    return _of_largest(counts @ weights)


def _cosines(vectors: sparse.csr_matrix, partners: np.ndarray) -> np.ndarray:
    """The cosine of each row with its partner, which is not a later row."""
    rows = row_numbers(vectors)
    cells = rows * vectors.shape[1] + vectors.indices  # sorted, as the columns of each row are
    wanted = partners[rows] * vectors.shape[1] + vectors.indices
    found = np.searchsorted(cells, wanted)
    products = vectors.data * vectors.data[found] * (cells[found] == wanted)
    return np.minimum(np.bincount(rows, products, len(partners)), 1.0)


def _of_largest(values: np.ndarray) -> np.ndarray:
    return values / (values.max(initial=0) or 1)


def _notes(found: SentenceFeatures, features: Mapping[str, np.ndarray]) -> tuple[str, ...]:
    if not len(found.scored):
        return ("There is no text to summarise.",)
    if "query" in features and not features["query"].any():
        return ("No sentence shares a word with the query, stop words aside, so this is a general summary.",)
    return ()
