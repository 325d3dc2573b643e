"""Weighted pairs, strongest first, so that the network at any threshold is a prefix of them."""

import bisect
import math

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import OptionError, check_range
from clair_engine.names import counted
from clair_engine.network.network import Network, take_edges
from clair_engine.table import Table
from clair_engine.value import Value, operation


class Similarities(Value):
    """All pairs of nodes whose similarity is at least `floor`.

    `pairs` is the network of all of them, with its edges by falling weight; `measure` says what
    the weights are. After an approximate search, `recall` is the share of a sample's pairs that was found.
    """

    pairs: Network
    floor: float
    measure: str
    recall: float | None = None

    def _check(self) -> None:
        if self.pairs.weights is None or (np.diff(self.pairs.weights) > 0).any():
            raise OptionError("Similarities must be weighted pairs, strongest first.")

    def __len__(self) -> int:
        return self.pairs.edge_count

    def __repr__(self) -> str:
        size = f"{counted(len(self), 'pair')} of {counted(self.pairs.node_count, 'node')}"
        marked = "" if self.recall is None else ", approximate"
        return f"Similarities({size}, {self.measure} >= {self.floor:g}{marked})"

    @property
    def weights(self) -> np.ndarray:
        """The similarity of each pair, strongest first."""
        assert self.pairs.weights is not None
        return self.pairs.weights

    @checked
    def count(self, threshold: float) -> int:
        """How many pairs reach the threshold.

        Parameters
        ----------
        threshold
            The least similarity.

        Returns
        -------
        int
            The number of pairs at or above it.
        """
        check_range("threshold", threshold, -math.inf)
        return bisect.bisect_right(self.weights, -threshold, key=lambda weight: -weight)

    @checked
    def threshold_for(self, edges: int) -> float:
        """The highest threshold that keeps this many edges (more, if there are ties).

        Parameters
        ----------
        edges
            How many to keep.

        Returns
        -------
        float
            The similarity of the weakest pair that is kept.
        """
        if not len(self):
            return self.floor
        if edges < 1:
            return math.nextafter(float(self.weights[0]), math.inf)
        return float(self.weights[min(edges, len(self)) - 1])

    def suggested_threshold(self) -> float:
        """A round threshold that gives a readable graph.

        It aims to give nine nodes in ten an edge, with a mean degree between 5 and 8, and
        keeps no more than a third of all possible pairs.
        """
        nodes = self.pairs.node_count
        positive = self.count(math.ulp(0.0))
        if not positive:
            return max(self.floor, 0.1)
        first_edge = np.full(nodes, positive)
        for ends in self.pairs.sources[:positive], self.pairs.targets[:positive]:
            np.minimum.at(first_edge, ends, np.arange(positive))
        wanted = np.clip(np.quantile(first_edge, 0.9) + 1, 2.5 * nodes, 4 * nodes)
        edges = max(1, int(min(wanted, positive, nodes * (nodes - 1) / 6)))
        exact = self.threshold_for(edges)
        for digits in range(2, 6):
            rounded = float(f"{exact:.{digits}g}")
            if rounded >= self.floor and abs(self.count(rounded) - edges) <= 0.15 * edges:
                return rounded
        return exact

    @operation
    def network(self, threshold: float | None = None) -> Network:
        """Cut the pairs at a threshold.

        Parameters
        ----------
        threshold
            The least similarity; by default `suggested_threshold()`.

        Returns
        -------
        Network
            Every node, and an edge for each pair at or above the threshold.

        Examples
        --------
        >>> edge_similarities(Network(("a", "b", "c"), [0, 1], [1, 2], [0.5, 0.2])).network(0.3)
        Network(3 nodes, 1 edge, undirected, weighted)
        """
        if threshold is None:
            threshold = self.suggested_threshold()
        if threshold < self.floor and self.measure != "weight":
            raise OptionError(
                f"The threshold {threshold:g} is below the floor of {self.floor:g} that these "
                "similarities were computed with. Compute them with a lower floor."
            )
        return take_edges(self.pairs, slice(self.count(threshold)))

    def table(self) -> Table:
        """A row per pair, strongest first."""
        return self.pairs.edge_table()


@operation
def edge_similarities(network: Network) -> Similarities:
    """Treat a weighted network's edges as similarities, to cut it at a threshold.

    Parameters
    ----------
    network
        A weighted network.

    Returns
    -------
    Similarities
        Its edges, strongest first.

    Examples
    --------
    >>> edge_similarities(Network(("a", "b", "c"), [0, 1], [1, 2], [0.5, 0.2])).network(0.3).edge_count
    1
    """
    if network.weights is None:
        raise OptionError("This network has no weights, so there is nothing to set a threshold on.")
    floor = float(network.weights.min()) if network.edge_count else 0.0
    return Similarities(take_edges(network, np.argsort(-network.weights, kind="stable")), floor, "weight")
