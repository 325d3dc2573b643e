"""Link statistics: how many links leave a corpus, and whether links join similar documents."""

import re

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series, at_least
from clair_engine.errors import OptionError
from clair_engine.network.network import Network
from clair_engine.network.similarities import Similarities
from clair_engine.progress import Progress, report, track
from clair_engine.table import Table
from clair_engine.value import Value, fields_of, operation

BINS = 101
PAIRS_AT_ONCE = 1_000_000


class LinkCounts(Value):
    """The links among internal nodes, and those that touch an external node."""

    internal: int
    external: int
    external_nodes: int

    def table(self) -> Table:
        """The counts as one row."""
        return Table.from_records([fields_of(self)])


class LinkedSimilarities(Value):
    """The similarities of the ordered pairs that are linked, against those that are not.

    Bin k of a histogram counts the similarities that round to k / 100. The `below_floor` pairs
    whose similarity was never computed count as 0, which makes the means lower bounds.
    """

    linked_mean: float | None
    unlinked_mean: float | None
    linked_pairs: int
    unlinked_pairs: int
    below_floor: int
    directed: bool
    linked_histogram: np.ndarray
    unlinked_histogram: np.ndarray

    @property
    def estimated(self) -> bool:
        """Whether the means are only lower bounds."""
        return self.below_floor > 0

    def table(self) -> Table:
        """The two histograms: similarity, linked and unlinked."""
        counts = {"linked": self.linked_histogram, "unlinked": self.unlinked_histogram}
        return Table({"similarity": np.arange(BINS) / 100, **counts})

    @checked
    def chart(self, *, cumulative: Cumulative = False) -> Chart:
        """The two histograms, as shares, since far fewer pairs are linked than not.

        Parameters
        ----------
        cumulative
            Count the pairs that are at least as similar as each value.

        Returns
        -------
        Chart
            Bars, or cumulative lines.
        """
        used = np.flatnonzero(self.linked_histogram + self.unlinked_histogram).max(initial=0) + 1
        table, series = self.table().head(used), []
        for name in "linked", "unlinked":
            shares = np.asarray(table[name]) / max(np.sum(table[name]), 1)
            x = table["similarity"]
            series.append(
                Series(name, x, at_least(shares)) if cumulative else Series(name, x, shares, "bars")
            )
        label = "Share of the pairs at or above it" if cumulative else "Share of the pairs"
        title = "Similarity of linked and unlinked pairs"
        return Chart("Similarity", label, series, title=title, recipes=[self.recipe])


@operation
def link_counts(network: Network) -> LinkCounts:
    """Count internal and external links.

    A node is external if its attribute "external" is true. In a network without that attribute, it
    is one named as Clairlib names them: EX, or EX and a number.

    Parameters
    ----------
    network
        The network.

    Returns
    -------
    LinkCounts
        The links of each kind, and the external nodes.

    Examples
    --------
    >>> link_counts(Network(("home", "INDEX", "EX1"), [0, 1], [1, 2], directed=True))
    LinkCounts(internal=1, external=1, external_nodes=1)
    """
    if "external" in network.node_attributes:
        marks = [
            str(mark).lower() in ("true", "yes", "1", "1.0") for mark in network.node_attributes["external"]
        ]
    else:
        marks = [re.fullmatch(r"EX\d*", name) is not None for name in network.names]
    outside = np.array(marks, dtype=bool)
    external = int(np.count_nonzero(outside[network.sources] | outside[network.targets]))
    return LinkCounts(network.edge_count - external, external, sum(marks))


@operation
def linked_similarities(
    similarities: Similarities, links: Network, *, directed: bool = True, progress: Progress = None
) -> LinkedSimilarities:
    """Compare the similarity of linked and unlinked pairs; nodes are matched by id.

    Parameters
    ----------
    similarities
        Use a floor of 0 for exact means.
    links
        Every ordered pair (u, v) counts once, and is linked if this network leads from u to v.
    directed
        If False, a link either way will do.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    LinkedSimilarities
        The mean and the histogram of each kind of pair.

    Examples
    --------
    >>> from clair_engine import edge_similarities
    >>> pairs = edge_similarities(Network(("a", "b", "c"), [0, 0, 1], [1, 2, 2], [0.75, 0.5, 0.0]))
    >>> found = linked_similarities(pairs, Network(("a", "b"), [0], [1]))
    >>> found.linked_mean, found.unlinked_mean
    (0.75, 0.25)
    """
    pairs, weights, message = similarities.pairs, similarities.weights, "Comparing links with similarities"
    if len(weights) and not 0 <= weights[-1] <= weights[0] < 1.005:
        raise OptionError("Links can be compared only with similarities between 0 and 1.")
    report(progress, 0.0, message)
    directed = directed and links.directed
    arcs = _arcs_among(pairs, links, directed)
    sums, histograms = np.zeros(2), np.zeros(2 * BINS, np.int64)
    for start in track(range(0, len(weights), PAIRS_AT_ONCE), progress, message):
        part = slice(start, start + PAIRS_AT_ONCE)
        proper = pairs.sources[part] != pairs.targets[part]
        first, second, values = (column[part][proper] for column in (pairs.sources, pairs.targets, weights))
        for here, there in [(first, second), (second, first)][: 1 if pairs.directed else 2]:
            keys = here.astype(np.int64) * pairs.node_count + there
            unlinked = np.append(arcs, -1)[np.searchsorted(arcs, keys)] != keys
            sums += np.bincount(unlinked, values, 2)
            histograms += np.bincount(unlinked * BINS + np.rint(values * 100).astype(int), minlength=2 * BINS)
    sizes = np.array([len(arcs), pairs.node_count * (pairs.node_count - 1) - len(arcs)])
    missing = sizes - histograms.reshape(2, BINS).sum(axis=1)
    histograms[::BINS] += missing
    linked_mean, unlinked_mean = (float(sums[k] / sizes[k]) if sizes[k] else None for k in (0, 1))
    below_floor = int(missing.sum()) if similarities.floor > 0 else 0
    return LinkedSimilarities(
        linked_mean, unlinked_mean, len(arcs), int(sizes[1]), below_floor, directed, *np.split(histograms, 2)
    )


def _arcs_among(pairs: Network, links: Network, directed: bool) -> np.ndarray:
    """The links between nodes of `pairs`, each as source · node count + target, sorted."""
    by_id = {str(node): number for number, node in enumerate(pairs.nodes)}  # a file may hold 1 as "1"
    numbers = np.array([by_id.get(str(node), -1) for node in links.nodes], dtype=np.int64)
    if len(numbers) and numbers.max() < 0:
        raise OptionError(
            f"The links and the similarities share no node; one link ends at {links.nodes[0]!r}."
        )
    here, there = numbers[links.sources], numbers[links.targets]
    if not directed:
        here, there = np.append(here, there), np.append(there, here)
    return np.unique((here * pairs.node_count + there)[(here >= 0) & (there >= 0) & (here != there)])
