"""What was found: the topic of each text, and what can be read from that."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import NotFoundError, OptionError
from clair_engine.index.counted import counts_of
from clair_engine.index.index import Index
from clair_engine.index.lookup import unit_vectors
from clair_engine.names import counted, free_name
from clair_engine.options import Option
from clair_engine.table import Table
from clair_engine.topics import grouping, naming
from clair_engine.topics.entries import Topic, with_leftover
from clair_engine.value import Value, derived

OTHER_SEEDS = 4
LONG = 2  # times the usual length; a longer text is near its topic's mean merely by having all its words


class FoundTopics(Value):
    """The data of `Topics`, and all that only reads them.

    What is analysed are passages: whole documents, unless they were cut up. `index` holds their texts,
    without boilerplate, and the arrays from `owners` to `positions` have a row for each.
    """

    corpus: Corpus
    index: Index
    entries: tuple[Topic, ...]
    owners: np.ndarray  # the position of the passage's document
    spans: np.ndarray  # its [start, end) in that document's text
    originals: np.ndarray  # the first passage with the same words
    neighbours: np.ndarray  # its nearest passages, best first, and then -1
    passage_topics: np.ndarray  # -1 if it has no words
    positions: np.ndarray  # its place on the map
    telling: np.ndarray  # for each term of the index, whether it counted
    meaning: bool
    seed: int
    notes: tuple[str, ...] = ()
    recall: float | None = None  # the share of true neighbours found, on a sample; None if all were

    def _check(self) -> None:
        count = len(self.index.corpus)
        bounds = [
            (self.owners, 1, 0, len(self.corpus)),
            (self.spans, 2, 0, np.inf),
            (self.originals, 1, 0, count),
            (self.neighbours, 2, -1, count),
            (self.passage_topics, 1, -1, len(self.entries)),
        ]
        if not (
            all(_fits(each, count, dimensions, low, above) for each, dimensions, low, above in bounds)
            and self.positions.shape == self.spans.shape == (count, 2)
            and np.isfinite(self.positions).all()
            and (self.telling.shape, self.telling.dtype) == ((len(self.index.stems),), bool)
        ):
            raise OptionError("The parts of these topics do not fit together.")

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Topic]:
        return iter(self.entries)

    def __getitem__(self, topic: int) -> Topic:
        return self.entries[topic]

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({counted(len(self), 'topic')} in {counted(len(self.corpus), 'document')})"
        )

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each topic; no two are the same."""
        return tuple(topic.name for topic in self)

    @property
    def by_passage(self) -> bool:
        """Whether documents were cut into passages, so that one can have several topics."""
        return len(self.owners) > len(self.corpus)

    @derived
    def membership(self) -> np.ndarray:
        """The number of each document's main topic, in the corpus's order; -1 if it has no words."""
        shares = self.document_mix.tocoo()  # SciPy's argmax would go through the rows in Python
        order = np.lexsort((shares.col, -shares.data, shares.row))
        documents, firsts = np.unique(shares.row[order], return_index=True)
        main = np.full(len(self.corpus), -1, np.int32)
        main[documents] = shares.col[order[firsts]]
        return main

    @derived
    def strengths(self) -> np.ndarray:
        """How well each document fits its topic, from 0 to 1: the share of its links that stay inside."""
        fits = self._in_main_topic * self._passage_strengths
        return np.bincount(self.owners, fits, len(self.corpus)).clip(0, 1)

    @derived
    def stabilities(self) -> np.ndarray:
        """For each topic, its Jaccard index with the most similar one that another seed gives.

        It is the mean over four other seeds (Hennig 2007). Below 0.5, a topic's borders are arbitrary.
        """
        links, count = self._links, sum(not topic.leftover for topic in self)
        natural = grouping.natural_groups(links, self.seed).max() + 1
        matches = []
        for seed in range(self.seed + 1, self.seed + 1 + OTHER_SEEDS):
            groups = grouping.natural_groups(links, seed)
            groups = groups if count == natural else grouping.regrouped(links, groups, max(count, 1), seed)
            matches.append(
                grouping.best_matches(self.passage_topics, with_leftover(groups[self.originals], self.index))[
                    1
                ]
            )
        return np.asarray(np.mean(matches, axis=0))

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The ids of each topic's documents, under its name. Hidden topics are left out."""
        ids = np.array(self.corpus.ids, object)
        return {each.name: tuple(ids[self.membership == n]) for n, each in enumerate(self) if not each.hidden}

    def table(self) -> Table:
        """A row per topic: its number, name, documents, share of the passages, strength and stability."""
        passages = self._totals(None)
        columns: dict[str, Any] = {
            "topic": np.arange(len(self)),
            "name": self.names,
            "documents": np.bincount(self.membership + 1, minlength=len(self) + 1)[1:],
            **({"passages": passages} if self.by_passage else {}),
            "share": passages / passages.sum(),
            "strength": self._totals(self._passage_strengths) / passages.clip(1),
            "stability": self.stabilities,
        }
        if any(topic.hidden for topic in self):
            columns["hidden"] = [topic.hidden for topic in self]
        return Table(columns)

    def document_table(self) -> Table:
        """A row per document: id, title, its main topic's number and name, strength, and place on the map."""
        x, y = self._document_positions().T
        return Table({**self._assignment(self.corpus, self.membership, self.strengths), "x": x, "y": y})

    def mix(self) -> Table:
        """A row per document: its id, and for each topic the share of its words that are about it."""
        shares = self.document_mix.toarray().T
        names = [free_name(name, {"id"}) for name in self.names]
        return Table({"id": self.corpus.ids, **dict(zip(names, shares, strict=True))})

    @checked
    def terms(self, topic: int, limit: Annotated[int, Option("Most terms", low=1)] = 20) -> Table:
        """The terms that set a topic apart.

        Parameters
        ----------
        topic
            Its number.
        limit
            How many terms to list.

        Returns
        -------
        Table
            The terms, best first, each with the share of the topic's texts that hold it and that of the rest.
        """
        members = self._members(topic)
        terms = naming.best_terms(self._term_scores[topic], limit)
        holders = np.asarray(counts_of(self.index, members)[:, terms].sign().sum(axis=0)).ravel()
        elsewhere = (self.index.document_frequencies[terms] - holders) / max(
            len(self.owners) - len(members), 1
        )
        spelled = list(map(naming.Sample(self.index, members).spelling, terms.tolist()))
        return Table({"term": spelled, "in_topic": holders / len(members), "elsewhere": elsewhere})

    @checked
    def typical(self, topic: int, limit: Annotated[int, Option("Most documents", low=1)] = 10) -> Table:
        """The documents, or passages, that best stand for a topic.

        Parameters
        ----------
        topic
            Its number.
        limit
            How many to list.

        Returns
        -------
        Table
            Best first and without copies: id, title, the passage's start and end in the text, and a score,
            which is its strength times its cosine with the topic's mean, and less if it is unusually long.
        """
        best, scores = (each[:limit] for each in by_typicality(self, self._members(topic)))
        documents = [self.corpus.documents[owner] for owner in self.owners[best].tolist()]
        starts, ends = self.spans[best].T
        named = {"id": [each.id for each in documents], "title": [each.title for each in documents]}
        return Table({**named, "start": starts, "end": ends, "score": scores})

    def _assignment(self, corpus: Corpus, topics: np.ndarray, strengths: np.ndarray) -> dict[str, Any]:
        numbers = [None if topic < 0 else topic for topic in topics.tolist()]
        return {
            "id": corpus.ids,
            "title": [document.title for document in corpus],
            "topic": numbers,
            "name": [None if topic is None else self[topic].name for topic in numbers],
            "strength": strengths,
        }

    def _number(self, topic: int) -> int:
        if not isinstance(topic, int | np.integer) or not 0 <= topic < len(self):
            raise NotFoundError(f"There is no topic {topic!r}; they are numbered from 0 to {len(self) - 1}.")
        return int(topic)

    def _members(self, topic: int) -> np.ndarray:
        return np.flatnonzero(self.passage_topics == self._number(topic))

    def _totals(self, values: np.ndarray | None) -> np.ndarray:
        """The sum of some values of the passages, or else their number, for each topic."""
        return np.bincount(self.passage_topics + 1, values, len(self) + 1)[1:]

    def _document_positions(self) -> np.ndarray:
        if not self.by_passage:
            return self.positions
        weights = self._in_main_topic + 1e-9
        sums = [np.bincount(self.owners, weights * each) for each in self.positions.T]
        return np.column_stack(sums) / np.bincount(self.owners, weights)[:, None]

    @cached_property
    def _links(self) -> sparse.csr_matrix:
        return grouping.link_matrix(self.neighbours, self.originals, self.index.lengths > 0)

    @cached_property
    def _term_scores(self) -> sparse.csr_matrix:
        return naming.term_scores(self.index, self.passage_topics, self.telling)

    @cached_property
    def _passage_strengths(self) -> np.ndarray:
        shares = grouping.link_shares(self._links, self.passage_topics)[self.originals]
        leftover = [number for number, topic in enumerate(self) if topic.leftover]
        with_original = self.passage_topics == self.passage_topics[self.originals]
        return np.where(with_original & ~np.isin(self.passage_topics, leftover), shares, 0.0)

    @cached_property
    def _document_shares(self) -> np.ndarray:
        """Each passage's share of its document's words."""
        words = self.index.lengths.clip(1) * (self.passage_topics >= 0)
        return words / np.bincount(self.owners, words).clip(1)[self.owners]

    @cached_property
    def document_mix(self) -> sparse.csr_matrix:
        """The numbers of `mix` as a sparse matrix, with a row per document and a column per topic."""
        placed = self.passage_topics >= 0
        entries = self._document_shares[placed], (self.owners[placed], self.passage_topics[placed])
        return sparse.csr_matrix(entries, shape=(len(self.corpus), len(self)))

    @cached_property
    def _in_main_topic(self) -> np.ndarray:
        """Each passage's share of its document, or 0 if it is not in that document's main topic."""
        return np.where(self.passage_topics == self.membership[self.owners], self._document_shares, 0.0)


def by_typicality(topics: FoundTopics, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Some passages of one topic without their copies, the most typical first, and their scores."""
    members = members[np.unique(topics.originals[members], return_index=True)[1]]
    vectors = unit_vectors(topics.index, counts_of(topics.index, members))
    mean = np.asarray(vectors.sum(axis=0)).ravel()
    scores = vectors @ mean / (np.linalg.norm(mean) or 1) * topics._passage_strengths[members]
    lengths = topics.index.lengths[members].clip(1)
    scores *= np.sqrt(LONG * np.median(lengths) / lengths).clip(0, 1)
    order = np.argsort(-scores, kind="stable")
    return members[order], scores[order]


def _fits(numbers: np.ndarray, rows: int, dimensions: int, low: int, above: float) -> bool:
    shaped = numbers.dtype.kind == "i" and numbers.ndim == dimensions and len(numbers) == rows
    return shaped and bool(((low <= numbers) & (numbers < above)).all())
