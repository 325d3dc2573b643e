"""Scoring documents for a query: BM25, the cosine, fuzzy OR, and pseudo-relevance feedback."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import content_lengths, cosines_with, document_vectors, kept
from clair_engine.index.search.matching import Matcher
from clair_engine.index.search.query import ANY_WORD, Phrase
from clair_engine.index.weights import tf_weights

K1, B = 1.5, 0.75
FEEDBACK_DOCUMENTS, FEEDBACK_TERMS, FEEDBACK_SHARE = 10, 20, 0.5

Weights = Mapping[Phrase, float]


@kept
def _damping(index: CountedCorpus) -> np.ndarray:
    lengths = content_lengths(index)
    return np.asarray(K1 * (1 - B + B * lengths * len(lengths) / max(lengths.sum(), 1)))


def bm25(matcher: Matcher, weights: Weights) -> np.ndarray:
    """Σ idf · tf (k1 + 1) / (tf + k1 (1 − b + b · length / mean length)). A phrase is one term."""
    damping = _damping(matcher.index)
    scores = np.zeros(len(damping))
    for phrase, weight in weights.items():
        documents, counts = matcher.counts(phrase)
        idf = np.log1p((len(scores) - len(documents) + 0.5) / (len(documents) + 0.5))
        scores[documents] += weight * idf * counts * (K1 + 1) / (counts + damping[documents])
    return scores


def cosine(matcher: Matcher, weights: Weights) -> np.ndarray:
    """The cosine with the query as a document, made of the words of its phrases and wildcards."""
    index = matcher.index
    counts = np.zeros(len(index.stems))
    for phrase, weight in weights.items():
        for word in phrase.words:
            if word != ANY_WORD:
                counts[index.word_terms[matcher.slot(word)]] += weight
    counts[counts > 1] = tf_weights(index.weighting, counts[counts > 1])
    vector = counts * index.idf * index.weighted
    return cosines_with(index, vector / (np.sqrt(np.square(vector).sum()) or 1))


def fuzzy_or(matcher: Matcher, weights: Weights) -> np.ndarray:
    """Σ occurrences × words in the phrase."""
    scores = np.zeros(len(matcher.index.corpus))
    for phrase, weight in weights.items():
        documents, counts = matcher.counts(phrase)
        scores[documents] += weight * counts * len(phrase.words)
    return scores


class Ranking(NamedTuple):
    label: str
    score: Callable[[Matcher, Weights], np.ndarray]


RANKINGS = {
    "bm25": Ranking("BM25", bm25),
    "tfidf": Ranking("TF-IDF cosine", cosine),
    "fuzzy-or": Ranking("Fuzzy OR", fuzzy_or),
}
RANKING_LABELS = {name: ranking.label for name, ranking in RANKINGS.items()}


def expansion(index: CountedCorpus, best: np.ndarray, scores: np.ndarray) -> dict[str, float]:
    """The heaviest terms in the score-weighted centroid of the best documents, with shares that sum to 1."""
    best = best[:FEEDBACK_DOCUMENTS]
    centroid = document_vectors(index)[best].T @ scores[best]
    terms = np.flatnonzero(centroid)
    terms = terms[np.argsort(-centroid[terms], kind="stable")[:FEEDBACK_TERMS]]
    return {index.vocabulary[term]: float(centroid[term] / centroid[terms].sum()) for term in terms}


def expanded(weights: Weights, added: dict[str, float]) -> Weights:
    """The query with added terms, which take a fixed share of its weight."""
    mixed = {phrase: weight * (1 - FEEDBACK_SHARE) for phrase, weight in weights.items()}
    total = sum(weights.values())
    for word, share in added.items():
        mixed[Phrase((word,))] = mixed.get(Phrase((word,)), 0) + share * total * FEEDBACK_SHARE
    return mixed
