"""The lower part of an index: a corpus as one stream of word numbers, and the counts on it."""

from functools import cached_property

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.postings import tally
from clair_engine.index.weights import Weighting, idf_weights, within_limits
from clair_engine.kernels import kernel_besides
from clair_engine.text.languages import language_name
from clair_engine.text.tokens import FIRST_RULES, Tokenizer
from clair_engine.value import Value, derived


class CountedCorpus(Value):
    """What an `Index` stores, and the figures that follow from it. Search is built on this."""

    corpus: Corpus
    tokenizer: Tokenizer
    stemmer: str | None
    stop_words: tuple[str, ...]
    tokens: np.ndarray  # a number in `words` for each token of the corpus
    offsets: np.ndarray  # document d is tokens[offsets[d] : offsets[d + 1]]
    words: tuple[str, ...]
    word_terms: np.ndarray  # a number in `stems` for each word
    stems: tuple[str, ...]
    stopped: np.ndarray  # for each term, whether it is a stop word
    weighting: Weighting = Weighting()
    borrowed_idf: np.ndarray | None = None  # for each term, if the IDF came from elsewhere
    detected_languages: tuple[str, ...] = ()  # the main one first; none if it was given or could not be told

    def _check(self) -> None:
        if not (
            len(self.offsets) == len(self.corpus) + 1
            and (self.offsets[0], self.offsets[-1]) == (0, len(self.tokens))
            and (np.diff(self.offsets) >= 0).all()
            and (len(self.word_terms), len(self.stopped)) == (len(self.words), len(self.stems))
            and (self.borrowed_idf is None or len(self.borrowed_idf) == len(self.stems))
            and _within(self.tokens, len(self.words))
            and _within(self.word_terms, len(self.stems))
        ):
            raise OptionError("The parts of this index do not fit together.")

    @property
    def language(self) -> str:
        """The language by which words and sentences are cut. `detected_languages` has it if it is a guess."""
        if self.tokenizer.rules == FIRST_RULES:
            return language_name(self.stemmer or "english")
        return self.tokenizer.language

    @derived
    def stream(self) -> np.ndarray:
        """The term number of each token."""
        return self.word_terms[self.tokens]

    @cached_property
    def vocabulary(self) -> tuple[str, ...]:
        """Each term by its commonest spelling, in the order of the columns of `tfidf()`."""
        return tuple(self.words[word] for word in commonest_words(self).tolist())

    @property
    def lengths(self) -> np.ndarray:
        """The number of words in each document, stop words included."""
        return np.diff(self.offsets)

    @derived
    def counts(self) -> sparse.csr_matrix:
        """How often each term (column) occurs in each document (row), stop words included."""
        return count_matrix(self.tokens, self.word_terms, self.offsets, len(self.stems))

    @derived
    def term_counts(self) -> np.ndarray:
        """How often each term occurs in the corpus."""
        return np.bincount(self.word_terms, tally(self.tokens, len(self.words)), len(self.stems)).astype(
            np.int64
        )

    @derived
    def document_frequencies(self) -> np.ndarray:
        """How many documents hold each term."""
        return tally(self.counts.indices, len(self.stems))

    @derived
    def idf(self) -> np.ndarray:
        """The IDF of each term: by default ln((N + 1) / (df + 0.5))."""
        if self.borrowed_idf is not None:
            return self.borrowed_idf
        return idf_weights(self.weighting, self.document_frequencies, len(self.corpus))

    @derived
    def weighted(self) -> np.ndarray:
        """For each term, whether it has weight: no stop word, and within the document-frequency limits."""
        return ~self.stopped & within_limits(self.weighting, self.document_frequencies, len(self.corpus))


def counts_of(index: CountedCorpus, texts: np.ndarray) -> sparse.csr_matrix:
    """Some rows of `index.counts`, which for a large corpus is not worth holding for their sake."""
    if "counts" in vars(index):
        return index.counts[texts]
    lengths = index.offsets[texts + 1] - index.offsets[texts]
    offsets = np.append(0, np.cumsum(lengths))
    tokens = index.tokens[np.repeat(index.offsets[texts] - offsets[:-1], lengths) + np.arange(offsets[-1])]
    tokens.flags.writeable = offsets.flags.writeable = False  # as an index's are, so that one kernel serves
    return count_matrix(tokens, index.word_terms, offsets, len(index.stems))


def terms_at(index: CountedCorpus, places: np.ndarray | slice) -> np.ndarray:
    """`index.stream[places]`, without making that second array as long as the corpus."""
    return index.word_terms[index.tokens[places]]


def commonest_words(index: CountedCorpus) -> np.ndarray:
    """The most used word of each term."""
    order = np.lexsort((-tally(index.tokens, len(index.words)), index.word_terms))
    return order[np.searchsorted(index.word_terms[order], np.arange(len(index.stems)))]


def count_matrix(
    tokens: np.ndarray, word_terms: np.ndarray, offsets: np.ndarray, terms: int
) -> sparse.csr_matrix:
    """A row per text and a column per term, from the texts' word numbers and the term of each word."""
    counts = sparse.csr_matrix(_count(tokens, word_terms, offsets, terms), shape=(len(offsets) - 1, terms))
    counts.sort_indices()
    return counts


def _within(numbers: np.ndarray, count: int) -> bool:
    return not len(numbers) or bool(numbers.min() >= 0 and numbers.max() < count)


def _count_by_summing(tokens: np.ndarray, word_terms: np.ndarray, offsets: np.ndarray, terms: int) -> tuple:
    columns = word_terms[tokens[offsets[0] : offsets[-1]]]
    ones = np.ones(len(columns), np.int32), columns, np.asarray(offsets) - offsets[0]
    counts = sparse.csr_matrix(ones, shape=(len(offsets) - 1, terms))
    counts.sum_duplicates()
    return counts.data, counts.indices, counts.indptr


@kernel_besides(_count_by_summing)
def _count(
    tokens: np.ndarray, word_terms: np.ndarray, offsets: np.ndarray, terms: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The three arrays of a CSR matrix, in one pass.

    `place` says where each term was last counted. A place before the present row's start belongs to an
    earlier document, so nothing needs clearing between documents.
    """
    counts, columns = np.empty(len(tokens), np.int32), np.empty(len(tokens), np.int32)
    starts = np.zeros(len(offsets), np.int64)
    place = np.full(terms, -1, np.int64)
    used = 0
    for document in range(len(offsets) - 1):
        for word in tokens[offsets[document] : offsets[document + 1]]:
            term = word_terms[word]
            if place[term] < starts[document]:
                place[term], columns[used], counts[used] = used, term, 0
                used += 1
            counts[place[term]] += 1
        starts[document + 1] = used
    return counts[:used].copy(), columns[:used].copy(), starts
