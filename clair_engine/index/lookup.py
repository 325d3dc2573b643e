"""The inner interface of an index: what the rest of the engine looks up in it. None of this is public."""

import functools
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy import sparse

from clair_engine.index.counted import CountedCorpus, count_matrix
from clair_engine.index.postings import Postings
from clair_engine.index.spans import WordSpans
from clair_engine.index.weights import BLOCK_ROWS, by_blocks, tf_weights, unit_rows
from clair_engine.text.languages import stem_words
from clair_engine.text.tokens import encode

T = TypeVar("T")

FEW_DOCUMENTS = 10  # a term that is in this many has half its prominence


def kept(function: Callable[[CountedCorpus], T]) -> Callable[[CountedCorpus], T]:
    """Work something out once for each index, and keep it there, as a cached property would."""
    key = f"_kept_{function.__name__}"

    @functools.wraps(function)
    def keeping(index: CountedCorpus) -> T:
        if key not in vars(index):
            vars(index)[key] = function(index)
        return vars(index)[key]

    return keeping


@kept
def postings(index: CountedCorpus) -> Postings:
    """Where each word stands in the token stream."""
    return Postings(index.words, index.tokens, index.offsets)


@kept
def word_spans(index: CountedCorpus) -> WordSpans:
    """Where each word stands in its document's text."""
    return WordSpans(index.corpus, index.tokenizer)


@kept
def content_lengths(index: CountedCorpus) -> np.ndarray:
    """The number of words in each document, stop words left out."""
    return np.asarray(index.counts @ (~index.stopped).astype(index.counts.dtype), np.int64)


@kept
def _by_term(index: CountedCorpus) -> sparse.csc_matrix:
    return index.counts.tocsc()


def holders_of(index: CountedCorpus, term: int) -> tuple[np.ndarray, np.ndarray]:
    """The documents that hold a term, in order, and how often."""
    columns = _by_term(index)
    own = slice(*columns.indptr[term : term + 2])
    return columns.indices[own].astype(np.int64), columns.data[own].astype(np.int64)


@kept
def document_vectors(index: CountedCorpus) -> sparse.csr_matrix:
    """`Index.tfidf()` without the copy, so not to be written to."""
    return unit_vectors(index, index.counts)


@kept
def term_prominence(index: CountedCorpus) -> np.ndarray:
    """Each term's squared weights in the unit vectors, summed, and less if few documents hold it."""
    squares, holders = np.zeros(len(index.stems)), index.document_frequencies
    for start in range(0, len(index.corpus), BLOCK_ROWS):  # all vectors at once would take gigabytes
        vectors = unit_vectors(index, index.counts[start : start + BLOCK_ROWS])
        squares += np.bincount(vectors.indices, vectors.data**2, len(squares))
    return np.asarray(squares * holders / (holders + FEW_DOCUMENTS))


def unit_vectors(index: CountedCorpus, counts: sparse.csr_matrix) -> sparse.csr_matrix:
    """Rows of counts as TF times IDF, scaled to length 1."""
    idf = index.idf * index.weighted
    return by_blocks(
        lambda some: unit_rows(some, tf_weights(index.weighting, some.data) * idf[some.indices]), counts
    )


def cosines_with(index: CountedCorpus, vector: np.ndarray) -> np.ndarray:
    """The cosine of every document with a dense unit vector of term weights."""
    return np.minimum(document_vectors(index) @ vector, 1.0)


def word_ids(index: CountedCorpus, words: Sequence[str]) -> list[int]:
    """The term number of each normalised word, or -1 where the corpus lacks it."""
    stop_numbers, stem_numbers = _stop_numbers(index), _stem_numbers(index)
    return [
        stop_numbers[word] if word in stop_numbers else stem_numbers.get(stem, -1)
        for word, stem in zip(words, stem_words(words, index.stemmer), strict=True)
    ]


def term_ids(index: CountedCorpus, text: str) -> list[int]:
    """The term number of each word of a text, or -1 where the corpus lacks it."""
    return word_ids(index, index.tokenizer.words(text))


def words_of(index: CountedCorpus, term: int) -> np.ndarray:
    """The numbers of the words that count as a term."""
    return np.flatnonzero(index.word_terms == term)


def count_texts(index: CountedCorpus, texts: Sequence[str]) -> sparse.csr_matrix:
    """New texts, cut by this index's rules and counted in its terms, a row each."""
    words, tokens, lengths = encode(index.tokenizer, texts)
    return recount(index, words, tokens, np.cumsum([0, *lengths]))


def recount(
    index: CountedCorpus, words: Sequence[str], tokens: np.ndarray, offsets: np.ndarray
) -> sparse.csr_matrix:
    """Another token stream counted in this index's terms, a row per document."""
    terms = np.array(word_ids(index, words), dtype=np.int32) + 1  # column 0 collects the unknown
    return count_matrix(tokens, terms, offsets, len(index.stems) + 1)[:, 1:]


def document_columns(index: CountedCorpus, positions: np.ndarray) -> dict[str, list[str]]:
    """The columns "id" and "title" of a table about the documents at some positions."""
    return {name: column[positions].tolist() for name, column in _names(index).items()}


@kept
def _names(index: CountedCorpus) -> dict[str, np.ndarray]:
    titles = [document.title for document in index.corpus]
    return {"id": np.array(index.corpus.ids, object), "title": np.array(titles, object)}


@kept
def _stop_numbers(index: CountedCorpus) -> dict[str, int]:
    used = {index.stems[term]: term for term in np.flatnonzero(index.stopped).tolist()}
    return dict.fromkeys(index.stop_words, -1) | used


@kept
def _stem_numbers(index: CountedCorpus) -> dict[str, int]:
    return {index.stems[term]: term for term in np.flatnonzero(~index.stopped).tolist()}
