"""Sentences as places in a corpus and in its token stream, with their features."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.index.counted import count_matrix
from clair_engine.index.index import Index
from clair_engine.index.weights import smooth_idf, unit_rows
from clair_engine.names import counted
from clair_engine.progress import Progress, stage, track
from clair_engine.summary.prose import KINDS, cut
from clair_engine.table import Table
from clair_engine.value import Value

BLOCK_CHARACTERS = 1_000_000


@dataclass(frozen=True)
class Sentence:
    """A sentence on one line, and where it stands: [start, end) in the text of `document`, an id."""

    text: str
    document: str
    title: str
    start: int
    end: int
    score: float | None = None

    def __str__(self) -> str:
        return self.text


class Places(NamedTuple):
    """An entry per sentence, in source order."""

    documents: np.ndarray  # positions in the corpus
    spans: np.ndarray  # [start, end) in the document's text
    tokens: np.ndarray  # [start, end) in the index's stream
    kinds: np.ndarray  # numbers in KINDS
    lengths: np.ndarray  # in words, as a word processor counts them


class SentenceFeatures(Value):
    """Every sentence of some documents, with its features. Made by `sentence_features`.

    Index it by row for a `Sentence`. Only the rows in `scored` are nodes of the sentence graph and
    have features; the others are headings, fragments and the like.
    """

    index: Index
    documents: np.ndarray  # the arrays of Places
    spans: np.ndarray
    tokens: np.ndarray
    kinds: np.ndarray
    lengths: np.ndarray
    scored: np.ndarray
    features: dict[str, np.ndarray]  # a value for each row in `scored`
    query: str | None
    similarity: str
    threshold: float | None
    bias: str
    jump: float
    notes: tuple[str, ...] = ()

    def _check(self) -> None:
        if not (
            all(len(column) == len(self) for column in places_of(self))
            and all(len(column) == len(self.scored) for column in self.features.values())
            and ((self.scored >= 0) & (self.scored < len(self))).all()
            and ((self.tokens >= 0) & (self.tokens <= len(self.index.tokens))).all()
        ):
            raise OptionError("The parts of these sentence features do not fit together.")

    def __len__(self) -> int:
        return len(self.documents)

    def __getitem__(self, row: int) -> Sentence:
        document = self.index.corpus[int(self.documents[row])]
        start, end = self.spans[row].tolist()
        return Sentence(" ".join(document.text[start:end].split()), document.id, document.title, start, end)

    def __repr__(self) -> str:
        return f"SentenceFeatures({counted(len(self), 'sentence')}; {', '.join(self.features)})"

    @cached_property
    def vectors(self) -> sparse.csr_matrix:
        """A unit-length TF-IDF row for each scored sentence."""
        counts = term_counts(self.index, self.tokens[self.scored])
        return weighted_rows(counts, term_weights(self.index, counts))

    def table(self) -> Table:
        """A row per sentence, in source order: its text, place, kind and features."""
        features = {name: full_column(self, values) for name, values in self.features.items()}
        return Table(self._columns | features | {"length": self.lengths})

    @cached_property
    def _columns(self) -> dict[str, Any]:
        documents = [self.index.corpus.documents[position] for position in self.documents.tolist()]
        places = zip(documents, *self.spans.T.tolist(), strict=True)
        return {
            "sentence": [" ".join(document.text[start:end].split()) for document, start, end in places],
            "document": [document.id for document in documents],
            "start": self.spans[:, 0],
            "end": self.spans[:, 1],
            "kind": [KINDS[kind] for kind in self.kinds.tolist()],
        }


def places_of(found: SentenceFeatures) -> Places:
    return Places(found.documents, found.spans, found.tokens, found.kinds, found.lengths)


def full_column(found: SentenceFeatures, values: np.ndarray) -> np.ndarray:
    """Values of the scored sentences as a column for all, undefined elsewhere."""
    column = np.full(len(found), np.nan)
    column[found.scored] = values
    return column


def share_texts(earlier: SentenceFeatures, later: SentenceFeatures) -> None:
    """Keep one copy of the sentences' texts, however many results are made from them."""
    if "_columns" in vars(earlier):
        vars(later)["_columns"] = vars(earlier)["_columns"]


def locate(index: Index, documents: np.ndarray, progress: Progress) -> Places:
    """Cut the documents at these positions into sentences, and find each in the token stream."""
    chosen = [index.corpus.documents[position] for position in documents.tolist()]
    texts = [document.text for document in chosen]
    pieces = cut(chosen, index.language, stage(progress, 0.0, 0.9))
    blocks = [np.zeros((0, 7), np.int64)]
    ends = list(accumulate(map(len, texts), initial=0))
    firsts = sorted({bisect(ends, at) - 1 for at in range(0, ends[-1], BLOCK_CHARACTERS)})
    for first, last in track(
        list(pairwise([*firsts, len(texts)])), stage(progress, 0.9, 1.0), "Finding words"
    ):
        blocks.append(_block(index, documents[first:last], texts[first:last], pieces[first:last]))
    rows = np.concatenate(blocks)
    owners, characters, kinds, lengths = (rows[:, part].astype(np.int32) for part in (0, slice(1, 3), 3, 4))
    return Places(owners, characters, rows[:, 5:].copy(), kinds.astype(np.int8), lengths)


def _block(index: Index, documents: np.ndarray, texts: Sequence[str], pieces: Sequence[list]) -> np.ndarray:
    """A row per sentence: document, start, end, kind, length, first token and last."""
    found = [
        (number, start, end, kind, len(text[start:end].split()))
        for number, (text, each) in enumerate(zip(texts, pieces, strict=True))
        for start, end, kind in each
    ]
    rows = np.array(found, np.int64).reshape(-1, 5)
    numbers, rows[:, 0] = rows[:, 0].copy(), documents[rows[:, 0]]
    if all(len(each) == 1 for each in pieces):  # as in reviews or tweets: each has all its document's words
        within = np.outer(index.offsets[rows[:, 0] + 1] - index.offsets[rows[:, 0]], [0, 1])
    else:
        word_starts = index.tokenizer.spans("\n".join(texts))[:, 0]
        origins = np.cumsum([0, *(len(text) + 1 for text in texts)])[numbers, None]
        within = word_starts.searchsorted(origins + rows[:, 1:3]) - word_starts.searchsorted(origins)
    counted = within[:, 1] - within[:, 0]
    rows[:, 4] = np.where(counted > 3 * rows[:, 4], counted, rows[:, 4])  # scripts written without spaces
    return np.hstack([rows, index.offsets[rows[:, :1]] + within])


def term_counts(index: Index, tokens: np.ndarray) -> sparse.csr_matrix:
    """How often each term of the index occurs in each [start, end) of its stream."""
    sizes = tokens[:, 1] - tokens[:, 0]
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    words = index.tokens[np.repeat(tokens[:, 0] - offsets[:-1], sizes) + np.arange(offsets[-1])]
    return count_matrix(words, index.word_terms, offsets, len(index.stems))


def term_weights(index: Index, counts: sparse.csr_matrix) -> np.ndarray:
    """ln((N + 1) / (df + 0.5)) with each sentence as a document; 0 for stop words and absent terms."""
    frequencies = np.bincount(counts.indices, minlength=counts.shape[1])
    used = np.flatnonzero(frequencies)
    weights = np.zeros(counts.shape[1])
    weights[used] = smooth_idf(frequencies[used], counts.shape[0]) * ~index.stopped[used]
    return weights


def weighted_rows(counts: sparse.csr_matrix, weights: np.ndarray) -> sparse.csr_matrix:
    return unit_rows(counts, counts.data * weights[counts.indices])
