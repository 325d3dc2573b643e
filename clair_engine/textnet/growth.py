"""The word-growth model: a network of sentences that grows as words are admitted, commonest first."""

import dataclasses
from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Series
from clair_engine.corpus.corpus import opening_words
from clair_engine.errors import OptionError, check_choice
from clair_engine.index.index import Index
from clair_engine.index.sentences import sentence_offsets
from clair_engine.names import counted
from clair_engine.network.measures.statistics import NetworkStatistics, network_statistics
from clair_engine.network.measures.sweep import ThresholdSweep
from clair_engine.network.network import Network, take_edges
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option
from clair_engine.progress import Progress, stage, track
from clair_engine.table import Column, Table, heading
from clair_engine.textnet.words import Language, MinCount, SkipStopWords, commonest_terms, presence
from clair_engine.value import Value, operation

MAX_EDGES = 5_000_000
STEP_RANKS = 50


class WordGrowth(Value):
    """A growing network of sentences, and its statistics along the way. Made by `word_growth`."""

    full: Network  # with its edges in order of arrival
    arrivals: np.ndarray  # the rank of the word that brought each edge
    words: tuple[str, ...]  # by rank, from 1
    counts: np.ndarray
    statistics: tuple[NetworkStatistics, ...]  # each with its rank as `threshold`

    def _check(self) -> None:
        ranked = not len(self.arrivals) or 1 <= self.arrivals.min() <= self.arrivals.max() <= len(self.words)
        if not (
            ranked and len(self.arrivals) == self.full.edge_count and len(self.counts) == len(self.words)
        ):
            raise OptionError("The parts of this word growth do not fit together.")

    def __repr__(self) -> str:
        return f"WordGrowth({counted(self.full.node_count, 'sentence')}, {counted(len(self.words), 'word')})"

    @operation
    def network(self, rank: Annotated[int | None, Option("Rank", low=0, unset="All")] = None) -> Network:
        """The network at one stage of its growth.

        Parameters
        ----------
        rank
            How many of the commonest words are in; by default all.

        Returns
        -------
        Network
            Each arc has the "rank" of the word that brought it.
        """
        rank = len(self.words) if rank is None else rank
        edges = slice(int(np.searchsorted(self.arrivals, rank, "right")))
        ranks = {"rank": tuple(self.arrivals[edges].tolist())}
        return dataclasses.replace(take_edges(self.full, edges), edge_attributes=ranks)

    @operation
    def similarities(self) -> Similarities:
        """The arcs weighted by their words' counts, so that lowering a threshold replays the growth."""
        pairs = dataclasses.replace(self.full, weights=self.counts[self.arrivals - 1])
        return Similarities(pairs, 0.0, "count of the commonest shared word")

    def table(self) -> Table:
        """A row per step: the rank, its word, that word's count, and the columns of a threshold sweep."""
        ranks = [int(step.threshold or 0) for step in self.statistics]
        places = np.array(ranks, np.intp) - 1
        words = [self.words[place] for place in places]
        own: dict[str, Column] = {"rank": ranks, "word": words, "count": self.counts[places]}
        figures = ThresholdSweep(self.similarities(), self.statistics).table().columns
        return Table({**own, **{name: column for name, column in figures.items() if name != "threshold"}})

    @checked
    def chart(self, show: Annotated[str, Option("Plot")] = "edges") -> Chart:
        """A statistic of the network as words come in.

        Parameters
        ----------
        show
            A column of the table, such as mean_path.

        Returns
        -------
        Chart
            One line, against the rank of the last word admitted.
        """
        table = self.table()
        check_choice("show", show, [name for name in table.columns if name != "word"])
        line = Series(show, table["rank"], table[show])
        title = "Growth of the network as words are admitted"
        return Chart("Rank of the word", heading(show), [line], title=title, recipes=[self.recipe])


@operation
def word_growth(
    index: Index,
    *,
    min_count: MinCount = 2,
    skip_stop_words: SkipStopWords = False,
    language: Language = None,
    progress: Progress = None,
) -> WordGrowth:
    """Grow a network on the distinct sentences of a corpus.

    Terms are ranked by falling count. At rank r, an arc runs from a sentence to each later one with
    which it shares a term of rank r or better. Statistics are taken at ranks 1, 51, 101, ... and at the
    last term of each count.

    Parameters
    ----------
    index
        The indexed corpus.
    min_count
        Ignore the words that occur less often than this.
    skip_stop_words
        Leave out words such as 'the' and 'of'.
    language
        As for `cooccurrence_network`.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    WordGrowth
        The final network, and its statistics along the way.

    Examples
    --------
    >>> import clair_engine as clair
    >>> index = clair.build_index(clair.Corpus.from_texts(["Red fox. Red hen. Blue hen. Red ant."]))
    >>> [(row["word"], row["edges"]) for row in word_growth(index).table()]
    [('red', 3), ('hen', 4)]
    """
    terms, stream = commonest_terms(index, None, skip_stop_words)
    terms = terms[index.term_counts[terms] >= min_count]
    offsets, sentences = sentence_offsets(index, language, stage(progress, 0.0, 0.1))
    firsts: dict[str, int] = {}
    for number, (document, (start, end)) in enumerate(sentences):
        text = index.corpus.documents[document].text[start:end]
        firsts.setdefault(" ".join(text.split()), number)
    units = presence(np.where(stream < len(terms), stream, -1), offsets, len(terms))[list(firsts.values())]
    sources, targets, arrivals = _arcs(units, stage(progress, 0.1, 0.2))
    documents = tuple(index.corpus.ids[sentences[number][0]] for number in firsts.values())
    full = Network(
        nodes=tuple(str(number + 1) for number in range(len(firsts))),
        sources=sources,
        targets=targets,
        directed=True,
        labels=tuple(map(opening_words, firsts)),
        node_attributes={"text": tuple(firsts), "document": documents},
    )
    counts = index.term_counts[terms]
    steps = 1 + np.union1d(np.arange(0, len(terms), STEP_RANKS), np.flatnonzero(np.diff(counts, append=0)))
    statistics: list[NetworkStatistics] = []
    for done, rank in enumerate(steps.tolist()):
        edges = int(np.searchsorted(arrivals, rank, "right"))
        measuring = stage(stage(progress, 0.2, 1.0), done / len(steps), (done + 1) / len(steps))
        unchanged = statistics and statistics[-1].edges == edges
        found = (
            statistics[-1]
            if unchanged
            else network_statistics(take_edges(full, slice(edges)), progress=measuring)
        )
        statistics.append(dataclasses.replace(found, threshold=float(rank)))
    words = tuple(index.vocabulary[term] for term in terms.tolist())
    return WordGrowth(full, arrivals, words, counts, tuple(statistics))


def _arcs(units: sparse.csr_matrix, progress: Progress) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each pair of rows that share a column, with the first such column (from 1), in that order."""
    holders = units.tocsc()
    parts, found = [(np.zeros(0, np.intp),) * 3], 0
    for row in track(range(units.shape[0]), progress, "Linking sentences"):
        columns = np.sort(units.indices[units.indptr[row] : units.indptr[row + 1]])
        later = [holders.indices[holders.indptr[column] : holders.indptr[column + 1]] for column in columns]
        later = [rows[np.searchsorted(rows, row, "right") :] for rows in later]
        if later:
            others, firsts = np.unique(np.concatenate(later), return_index=True)
            parts.append(
                (np.full(len(others), row), others, np.repeat(columns + 1, list(map(len, later)))[firsts])
            )
            if (found := found + len(others)) > MAX_EDGES:
                raise OptionError(
                    f"These {units.shape[0]:,} sentences would have more than {MAX_EDGES:,} links. "
                    "Use fewer documents, or leave out the stop words."
                )
    sources, targets, ranks = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(ranks, kind="stable")
    return sources[order], targets[order], ranks[order].astype(np.int32)
