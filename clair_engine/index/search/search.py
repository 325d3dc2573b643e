"""Searching an index, and the hits that come back."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import cached_property
from typing import overload

import numpy as np

from clair_engine.corpus.corpus import Corpus, Document, made_from
from clair_engine.errors import ClairError, OptionError
from clair_engine.files import PathLike
from clair_engine.index.columns import LazyColumn
from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import document_columns, word_spans
from clair_engine.index.related import blend_of, pairs_text
from clair_engine.index.search.fusion import fused, stand_ins
from clair_engine.index.search.matching import Matcher
from clair_engine.index.search.query import Group, Node, Phrase, is_strict, parse, wanted, without
from clair_engine.index.search.ranking import RANKINGS, expanded, expansion
from clair_engine.progress import Progress
from clair_engine.table import Column, Table
from clair_engine.text.meaning import MeaningModel, load_model
from clair_engine.value import Value, operation

SNIPPET_WORDS = 30
SNIPPET_LEAD = 6
LONGEST_SNIPPET = 400

Span = tuple[int, int]


class Hit:
    """A document that a search found, and its score. Spans and snippet are worked out when asked for."""

    def __init__(self, results: "SearchResults", rank: int) -> None:
        self._results, self._position = results, int(results.positions[rank])
        self.document: Document = results.index.corpus[self._position]
        self.score = float(results.scores[rank])

    def __repr__(self) -> str:
        return f"Hit(id={self.document.id!r}, title={self.document.title!r}, score={self.score:.4g})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hit) and (self.document, self.score) == (other.document, other.score)

    @cached_property
    def spans(self) -> list[Span]:
        """Where the query's words stand in the text, as [start, end) code points that do not overlap."""
        places = word_spans(self._results.index)(self._position)
        starts, ends = self._hits
        merged: list[Span] = []
        for start, end in zip(places[starts, 0].tolist(), places[ends - 1, 1].tolist(), strict=True):
            if merged and start < merged[-1][1]:
                start, end = merged[-1][0], max(end, merged.pop()[1])
            merged.append((start, end))
        return merged

    @property
    def snippet(self) -> str:
        """The passage with most of the query in it, as one line of plain text."""
        return self._snippet[0]

    @property
    def snippet_spans(self) -> list[Span]:
        """Where the query's words stand in `snippet`."""
        return self._snippet[1]

    @cached_property
    def related(self) -> dict[str, str]:
        """For a hit by meaning that has none of the query's words: its own words that stand in for them."""
        results = self._results
        if results._model is None or len(results._matcher.hits(results._tree, self._position)[0]):
            return {}
        return stand_ins(results._model, results.index, results._tree, self._position)

    @cached_property
    def _hits(self) -> tuple[np.ndarray, np.ndarray]:
        results = self._results
        instead = Group("", tuple(Phrase((word,)) for word in self.related.values()))
        starts, ends = results._matcher.hits(instead if self.related else results._tree, self._position)
        first = results.index.offsets[self._position]
        return starts - first, ends - first

    @cached_property
    def passage(self) -> Span:
        """Where the snippet comes from: the stretch with the most different hits, and then the most hits."""
        index, text = self._results.index, self.document.text
        places, starts = word_spans(index)(self._position), self._hits[0]
        if not len(starts):
            return 0, int(places[SNIPPET_WORDS - 1, 1]) if len(places) > SNIPPET_WORDS else len(text)
        terms = index.word_terms[index.tokens[index.offsets[self._position] + starts]].tolist()
        reach = np.searchsorted(starts, starts + SNIPPET_WORDS - SNIPPET_LEAD).tolist()
        best = int(
            starts[max(range(len(starts)), key=lambda n: (len(set(terms[n : reach[n]])), reach[n] - n))]
        )
        first = max(min(best - SNIPPET_LEAD, len(places) - SNIPPET_WORDS), 0)
        start = max(places[first, 0] if first else 0, places[best, 0] - LONGEST_SNIPPET // 2)
        last = first + SNIPPET_WORDS - 1
        return int(start), int(places[last, 1]) if last + 1 < len(places) else len(text)

    @cached_property
    def _snippet(self) -> tuple[str, list[Span]]:
        text = self.document.text
        start, end = self.passage
        end = min(end, start + LONGEST_SNIPPET)
        line, marks = "… " if start else "", []
        for first, last in self.spans:
            if start <= first < end:
                line = re.sub(r"\s+", " ", line + text[start:first]).lstrip()
                start = min(last, end)
                hit = " ".join(text[first:start].split())
                marks.append((len(line), len(line) + len(hit)))
                line += hit
        return " ".join((line + text[start:end]).split()) + (" …" if end < len(text) else ""), marks


class SearchResults(Value, Sequence[Hit]):
    """The hits of `Index.search`, best first. `total` counts all matching documents, shown or not."""

    # The `Index` that was searched.
    index: CountedCorpus = field()  # type: ignore[assignment]  # hides Sequence.index, which is of no use here
    query: str
    ranking: str
    operators: bool
    added_terms: tuple[str, ...]  # what feedback added to the query
    total: int
    positions: np.ndarray  # in the corpus
    scores: np.ndarray
    meaning: bool | str = False  # as given to the search

    def __len__(self) -> int:
        return len(self.positions)

    @overload
    def __getitem__(self, key: int) -> Hit: ...
    @overload
    def __getitem__(self, key: slice) -> list[Hit]: ...
    def __getitem__(self, key: int | slice) -> Hit | list[Hit]:
        ranks = range(len(self))[key]
        return [Hit(self, rank) for rank in ranks] if isinstance(ranks, range) else Hit(self, ranks)

    def __repr__(self) -> str:
        return f"SearchResults({self.query!r}, {self.ranking}, {len(self):,} of {self.total:,} hits)"

    @property
    def ids(self) -> list[str]:
        """The ids of the documents found, best first."""
        return [self.index.corpus.ids[position] for position in self.positions.tolist()]

    @property
    def ignored(self) -> list[str]:
        """The numbers in the query, if the index keeps none. They were not looked for."""
        tokenizer = self.index.tokenizer
        indexed = set(tokenizer.words(self.query))
        return [
            word for word in replace(tokenizer, keep_numbers=True).words(self.query) if word not in indexed
        ]

    @operation
    def to_corpus(self) -> Corpus:
        """The documents found, best first, as a corpus of their own."""
        return made_from(self.index.corpus, (self.index.corpus[at] for at in self.positions.tolist()))

    def table(self, *, progress: Progress = None) -> Table:
        """The hits as a table.

        Parameters
        ----------
        progress
            Called with the fraction done and a message.

        Returns
        -------
        Table
            A row per hit: id, title, score and snippet; and with meaning, its `related` words.
        """
        word_spans(self.index).prepare(self.positions, progress)
        snippets = LazyColumn(len(self), lambda rank: self[rank].snippet)
        columns: dict[str, Column] = {"score": self.scores, "snippet": snippets}
        if self._model is not None:
            columns["related"] = LazyColumn(len(self), lambda rank: pairs_text(self[rank].related.items()))
        return Table({**document_columns(self.index, self.positions), **columns})

    @cached_property
    def _model(self) -> MeaningModel | None:
        """None also if the model has gone since the search, for the hits can be read without it."""
        if self.meaning is not False:
            with suppress(ClairError):
                return load_model(None if self.meaning is True else self.meaning)
        return None

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.index, wide=True)

    @cached_property
    def _tree(self) -> Node:
        return _tree(self.index, self.query, self.ranking, self.operators)


def search(
    index: CountedCorpus,
    query: str,
    limit: int | None,
    ranking: str,
    feedback: bool,
    operators: bool,
    meaning: bool | PathLike,
    progress: Progress,
) -> SearchResults:
    fuzzy = ranking == "fuzzy-or"
    if feedback and fuzzy:
        raise OptionError("Feedback works with the rankings bm25 and tfidf, not with fuzzy-or.")
    tree, matcher = _tree(index, query, ranking, operators), Matcher(index, wide=True)
    score = RANKINGS[ranking].score
    weights = Counter(wanted(tree))
    matching, scores = matcher.satisfying(tree, fuzzy=fuzzy), score(matcher, weights)
    added = expansion(index, _best(matching, scores), scores) if feedback else {}
    if added:
        scores = score(matcher, expanded(weights, added))
        if not is_strict(tree):
            matching |= scores > 0
    if meaning is not False:
        matching, scores = fused(blend_of(index, meaning, progress), matcher, tree, matching, scores)
    shown, total = _best(matching, scores, limit), int(np.count_nonzero(matching))
    model = meaning if isinstance(meaning, bool) else os.fspath(meaning)
    return SearchResults(index, query, ranking, operators, tuple(added), total, shown, scores[shown], model)


def _tree(index: CountedCorpus, query: str, ranking: str, operators: bool) -> Node:
    """The parsed query. Loose stop words are dropped, except by fuzzy OR, which counts every word."""
    tree, stop_words = parse(query, index.tokenizer, operators=operators), set(index.stop_words)

    def idle(phrase: Phrase) -> bool:
        return not phrase.quoted and stop_words.issuperset(phrase.words)

    return tree if ranking == "fuzzy-or" else without(tree, idle)


def _best(matching: np.ndarray, scores: np.ndarray, limit: int | None = None) -> np.ndarray:
    positions = np.flatnonzero(matching)
    if limit and limit < len(positions):  # only those that can be among the best need sorting
        found = scores[positions]
        positions = positions[found >= np.partition(found, -limit)[-limit]]
    return positions[np.argsort(-scores[positions], kind="stable")][:limit]
