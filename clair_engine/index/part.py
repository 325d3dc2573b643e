"""The table of terms for some of an index's documents, from the counts that the whole already has."""

import numpy as np
from scipy import sparse

from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import FEW_DOCUMENTS, kept
from clair_engine.index.weights import idf_weights, tf_weights, within_limits
from clair_engine.kernels import kernel
from clair_engine.table import Table


def terms_of_part(index: CountedCorpus, part: np.ndarray, sort: str, descending: bool) -> Table:
    """What `Index.table` gives for the documents marked in `part`, far sooner than they can be indexed.

    It has the column of prominence, and is sorted by any column of numbers.
    """
    documents, weighting = np.flatnonzero(part), index.weighting
    counts = index.counts[documents]

    def matrix(entries: np.ndarray) -> sparse.csr_matrix:
        return sparse.csr_matrix((entries, counts.indices, counts.indptr), counts.shape)

    each = np.ones(len(documents), np.int32)
    holders = (each @ matrix(np.ones_like(counts.data))).astype(np.int64)
    idf = index.borrowed_idf
    if idf is None:
        idf = idf_weights(weighting, holders.clip(1), len(documents))
    weighted = ~index.stopped & within_limits(weighting, holders, len(documents))

    tf = tf_weights(weighting, counts.data)
    tf_squares, idf_squares = matrix(tf**2), (idf * weighted) ** 2
    square_lengths = tf_squares @ idf_squares
    votes = (1 / np.where(square_lengths > 0, square_lengths, np.inf)) @ tf_squares * idf_squares
    columns = {
        "count": (each @ counts).astype(np.int64),
        "documents": holders,
        "idf": idf,
        "tfidf": each @ matrix(tf) * idf,
        "prominence": votes * holders / (holders + FEW_DOCUMENTS),
    }

    terms, spellings = _terms_used(index.tokens, index.offsets, documents, index.word_terms, len(index.stems))
    terms = terms[weighted[terms]]
    keys = columns[sort][terms]
    rows = terms[np.argsort(-keys if descending else keys, kind="stable")]
    names = _words(index)[spellings[rows]].tolist()
    return Table({"term": names, **{name: column[rows] for name, column in columns.items()}})


@kept
def _words(index: CountedCorpus) -> np.ndarray:
    return np.array(index.words, object)


@kernel
def _terms_used(
    tokens: np.ndarray, offsets: np.ndarray, documents: np.ndarray, word_terms: np.ndarray, term_count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The terms of some documents in order of first use, and for every term its commonest word there."""
    uses, words = np.zeros(len(word_terms), np.int32), []
    for document in documents:
        for word in tokens[offsets[document] : offsets[document + 1]]:
            if not uses[word]:
                words.append(word)
            uses[word] += 1
    commonest, terms = np.full(term_count, -1), []
    for word in words:
        term = word_terms[word]
        if commonest[term] < 0:
            terms.append(term)
        if commonest[term] < 0 or uses[word] > uses[commonest[term]]:
            commonest[term] = word
    return np.array(terms), commonest
