"""The index: a corpus as one stream of word numbers, with the counts and weights on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.parallel import kernel
from clair_engine.table import Table
from clair_engine.text.languages import stem_words
from clair_engine.text.tokens import Tokenizer
from clair_engine.value import Value


@dataclass(frozen=True)
class Term:
    """A word or phrase: how often it occurs, in how many documents, and its IDF."""

    text: str
    count: int
    documents: int
    idf: float


class Index(Value):
    """The words of a corpus, in order, and the terms that they count as. Made by `build_index`.

    A word is a normalised spelling; a term is a stem, or a word if stemming is off. Stop words
    are terms of their own, never stemmed: they stay in the stream, so that phrases work, and
    have no weight.
    """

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

    def _check(self) -> None:
        if not (
            len(self.offsets) == len(self.corpus) + 1
            and (self.offsets[0], self.offsets[-1]) == (0, len(self.tokens))
            and (np.diff(self.offsets) >= 0).all()
            and (len(self.word_terms), len(self.stopped)) == (len(self.words), len(self.stems))
            and _within(self.tokens, len(self.words))
            and _within(self.word_terms, len(self.stems))
        ):
            raise OptionError("The parts of this index do not fit together.")

    def __repr__(self) -> str:
        return f"Index({len(self.corpus):,} documents, {len(self.tokens):,} words, {len(self.stems):,} terms)"

    @cached_property
    def stream(self) -> np.ndarray:
        """The term number of each token."""
        return self.word_terms[self.tokens]

    @cached_property
    def vocabulary(self) -> tuple[str, ...]:
        """Each term by its commonest spelling, in the order of the columns of `tfidf()`."""
        uses = np.bincount(self.tokens, minlength=len(self.words))
        order = np.lexsort((-uses, self.word_terms))
        commonest = order[np.searchsorted(self.word_terms[order], np.arange(len(self.stems)))]
        return tuple(self.words[word] for word in commonest.tolist())

    @property
    def lengths(self) -> np.ndarray:
        """The number of words in each document, stop words included."""
        return np.diff(self.offsets)

    @cached_property
    def counts(self) -> sparse.csr_matrix:
        """How often each term (column) occurs in each document (row), stop words included."""
        parts = _count(self.stream, self.offsets, len(self.stems))
        counts = sparse.csr_matrix(parts, shape=(len(self.corpus), len(self.stems)))
        counts.sort_indices()
        return counts

    @cached_property
    def term_counts(self) -> np.ndarray:
        return np.bincount(self.stream, minlength=len(self.stems))

    @cached_property
    def document_frequencies(self) -> np.ndarray:
        return np.bincount(self.counts.indices, minlength=len(self.stems))

    @cached_property
    def idf(self) -> np.ndarray:
        """ln((N + 1) / (df + 0.5)) for each term."""
        return np.log((len(self.corpus) + 1) / (self.document_frequencies + 0.5))

    def tfidf(self) -> sparse.csr_matrix:
        """Count times IDF, a unit-length row per document, as the cosine uses it."""
        weights = self.counts.astype(np.float64)
        weights.data *= np.where(self.stopped, 0.0, self.idf)[weights.indices]
        weights.eliminate_zeros()
        norms = np.sqrt(np.asarray(weights.power(2).sum(axis=1)).ravel())
        weights.data /= np.repeat(norms, np.diff(weights.indptr))
        return weights

    def term_ids(self, text: str) -> list[int]:
        """The term number of each word of a text, or -1 where the corpus lacks it."""
        words = self.tokenizer.words(text)
        stop_words = set(self.stop_words)
        return [
            self._numbers.get((word, True) if word in stop_words else (stem, False), -1)
            for word, stem in zip(words, stem_words(words, self.stemmer), strict=True)
        ]

    def term(self, text: str) -> Term:
        """The counts of a word or phrase in any of its inflections; zeros if it never occurs."""
        ids = self.term_ids(text)
        if len(ids) != 1 or ids[0] < 0:
            return Term(text, 0, 0, 0.0)
        (id,) = ids
        count, documents = int(self.term_counts[id]), int(self.document_frequencies[id])
        return Term(self.vocabulary[id], count, documents, float(self.idf[id]))

    def table(self) -> Table:
        """Every term but the stop words, by falling TF-IDF (its count in the corpus times its IDF)."""
        columns = {
            "term": self.vocabulary,
            "count": self.term_counts,
            "documents": self.document_frequencies,
            "idf": self.idf,
            "tfidf": self.term_counts * self.idf,
        }
        order = np.argsort(-self.term_counts * self.idf, kind="stable")
        return Table(columns).take(order[~self.stopped[order]])

    def document_terms(self, id: str) -> Table:
        """The terms of one document, by falling TF-IDF."""
        row = self.counts[self.corpus.position(id)]
        kept = ~self.stopped[row.indices]
        terms, counts = row.indices[kept], row.data[kept]
        names = [self.vocabulary[term] for term in terms]
        columns = {"term": names, "count": counts, "idf": self.idf[terms], "tfidf": counts * self.idf[terms]}
        return Table(columns).sorted("tfidf", descending=True)

    def term_documents(self, text: str) -> Table:
        """The documents that hold a word or phrase, by falling count."""
        ids = self.term_ids(text)
        column = self.counts[:, ids[0]].toarray().ravel() if len(ids) == 1 and ids[0] >= 0 else np.zeros(0)
        rows = np.flatnonzero(column)
        documents = [self.corpus[row] for row in rows.tolist()]
        columns = {
            "id": [document.id for document in documents],
            "title": [document.title for document in documents],
            "count": column[rows],
            "tfidf": column[rows] * self.term(text).idf,
        }
        return Table(columns).sorted("count", descending=True)

    def spans(self, id: str, *texts: str) -> list[tuple[int, int]]:
        """Where words or phrases stand in a document's text, as [start, end) code points."""
        position = self.corpus.position(id)
        stream = self.stream[self.offsets[position] : self.offsets[position + 1]]
        spans = self.tokenizer.spans(self.corpus[position].text)
        wanted = [ids[0] for ids in map(self.term_ids, texts) if len(ids) == 1]
        return [(start, end) for start, end in spans[np.isin(stream, wanted)].tolist()]

    @cached_property
    def _numbers(self) -> dict[tuple[str, bool], int]:
        return {key: number for number, key in enumerate(zip(self.stems, self.stopped.tolist(), strict=True))}


def _within(numbers: np.ndarray, count: int) -> bool:
    return not len(numbers) or bool(numbers.min() >= 0 and numbers.max() < count)


@kernel
def _count(stream: np.ndarray, offsets: np.ndarray, terms: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    counts, columns = np.empty(len(stream), np.int32), np.empty(len(stream), np.int32)
    starts = np.zeros(len(offsets), np.int64)
    place = np.full(terms, -1, np.int64)
    used = 0
    for document in range(len(offsets) - 1):
        for term in stream[offsets[document] : offsets[document + 1]]:
            if place[term] < starts[document]:
                place[term], columns[used], counts[used] = used, term, 0
                used += 1
            counts[place[term]] += 1
        starts[document + 1] = used
    return counts[:used].copy(), columns[:used].copy(), starts
