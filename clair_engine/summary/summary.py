"""Summaries, and what explains them."""

from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np

from clair_engine.errors import NotFoundError, OptionError
from clair_engine.names import counted
from clair_engine.network.network import Network
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option
from clair_engine.progress import Progress
from clair_engine.summary.methods import SummaryMethod, Threshold
from clair_engine.summary.sentences import Sentence, SentenceFeatures, full_column
from clair_engine.table import Column, Table
from clair_engine.textnet.pairs import similar_pairs
from clair_engine.value import Value, operation

MAX_GRAPH_SENTENCES = 5000
GRAPH_FLOOR = 0.05


class Summary(Value):
    """The chosen sentences, with the features and the method that chose them."""

    sentences: tuple[Sentence, ...]
    features: SentenceFeatures
    method: SummaryMethod
    rows: np.ndarray  # each chosen sentence's row in `features`
    ranks: np.ndarray  # and when it was chosen, from 1
    scores: np.ndarray  # for each row in `features.scored`
    seed: int

    def _check(self) -> None:
        if not len(self.sentences) == len(self.rows) == len(self.ranks) or len(self.scores) != len(
            self.features.scored
        ):
            raise OptionError("The parts of this summary do not fit together.")

    def __repr__(self) -> str:
        size = f"{len(self.sentences):,} of {counted(len(self.features), 'sentence')}"
        return f"Summary({size}, {counted(self.words, 'word')}, method={self.method.name!r})"

    def __str__(self) -> str:
        return self.text

    @property
    def text(self) -> str:
        """The sentences, one to a line."""
        return "\n".join(sentence.text for sentence in self.sentences)

    @property
    def words(self) -> int:
        """The length of the summary in words."""
        return int(self.features.lengths[self.rows].sum())

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know, such as that no sentence matches the query."""
        return (*self.features.notes, *self._shortfall())

    def _shortfall(self) -> Iterator[str]:
        """If the sentences ran out though the texts hold more, what was passed over."""
        features, taken = self.features, len(self.rows)
        if taken < len(features.scored) and taken >= (self.recipe.arguments.get("sentences") or 0):
            return
        reasons = []
        if repeats := len(features.scored) - taken:
            reasons.append(counted(repeats, "repeated sentence"))
        worded = int(np.count_nonzero(features.tokens[:, 1] > features.tokens[:, 0]))
        if (others := worded - len(features.scored)) > 0:
            reasons.append(
                f"{counted(others, 'passage')} taken for headings, fragments, quoted mail or boilerplate, "
                "as short lines without a full stop are (an option keeps them)"
            )
        if reasons:
            yield f"There are no more sentences to choose from. Left out: {' and '.join(reasons)}."

    def table(self) -> Table:
        """A row per chosen sentence, with its source."""
        names = ("text", "document", "title", "start", "end", "score")
        columns = {name: [getattr(sentence, name) for sentence in self.sentences] for name in names}
        return Table({"sentence": columns.pop("text"), **columns, "rank": self.ranks})

    def explain(self) -> Table:
        """A row per sentence of the source: if and when it was chosen, its score and its features."""
        ranks: list[int | None] = [None] * len(self.features)
        for row, rank in zip(self.rows.tolist(), self.ranks.tolist(), strict=True):
            ranks[row] = rank
        own: dict[str, Column] = {"rank": ranks, "score": full_column(self.features, self.scores)}
        return Table(own | self.features.table().columns)


class GroupSummaries(Value, Mapping[str, Summary]):
    """A summary for each group of documents, by the group's name. Made by `summarize_groups`."""

    summaries: dict[str, Summary]
    sizes: dict[str, int]  # how many documents each group has

    def __getitem__(self, name: str) -> Summary:
        if name not in self.summaries:
            raise NotFoundError(f"There is no group {name!r}.")
        return self.summaries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.summaries)

    def __len__(self) -> int:
        return len(self.summaries)

    def __repr__(self) -> str:
        return f"GroupSummaries({counted(len(self), 'group')})"

    @property
    def text(self) -> str:
        """Each group's name, then its sentences."""
        return "\n\n".join(f"{name}\n{summary.text}".rstrip() for name, summary in self.items())

    def table(self) -> Table:
        """A row per chosen sentence, with its group and source."""
        return Table.from_records({"group": name, **row} for name in self for row in self[name].table())


@operation
def sentence_network(
    summary: Summary,
    threshold: Threshold = None,
    *,
    limit: Annotated[int, Option("Sentences drawn", low=1, high=MAX_GRAPH_SENTENCES)] = 300,
    progress: Progress = None,
) -> Network:
    """The graph of similar sentences behind a summary.

    Parameters
    ----------
    summary
        The summary whose sentences are the nodes.
    threshold
        The least cosine of an edge; by default one that gives a readable graph.
    limit
        How many sentences it holds: the chosen ones and the next best.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        A node's id is its row in `summary.explain()`; its attributes are chosen, score, document, start and
        end, and its class is "in the summary" or "left out".

    Examples
    --------
    >>> import clair_engine as clair
    >>> summary = clair.summarize(clair.Corpus.from_texts(["Foxes chase hens. Hens fear foxes."]), 1)
    >>> sentence_network(summary).node_attributes["chosen"]
    (True, False)
    """
    floor = GRAPH_FLOOR if threshold is None else threshold
    features = summary.features
    chosen = np.isin(features.scored, summary.rows)
    shown = np.sort(np.lexsort((-summary.scores, ~chosen))[:limit])
    rows = features.scored[shown].tolist()
    sentences = [features[row] for row in rows]
    marks = chosen[shown].tolist()
    attributes = {
        "class": tuple("in the summary" if mark else "left out" for mark in marks),
        "chosen": tuple(marks),
        "score": tuple(summary.scores[shown].tolist()),
        **{name: tuple(getattr(each, name) for each in sentences) for name in ("document", "start", "end")},
    }
    pairs = similar_pairs(features.vectors[shown], floor, progress)
    network = Network(tuple(rows), *pairs, labels=tuple(map(str, sentences)), node_attributes=attributes)
    return Similarities(network, floor, "cosine").network(threshold)
