"""The result of a centrality: a score for each node."""

from collections.abc import Iterator, Mapping

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Series
from clair_engine.errors import OptionError, check_choice, check_range
from clair_engine.names import counted
from clair_engine.network.network import Network, Node
from clair_engine.table import Table, heading
from clair_engine.value import Value

BARS = 20


class Centrality(Value, Mapping[Node, float]):
    """A mapping of node id to score. If `samples` is set, it is an estimate from that many nodes."""

    network: Network
    scores: np.ndarray  # in the order of `network.nodes`
    measure: str
    variant: str = "networkx"
    normalized: bool = True
    weighted: bool = False
    distance: str | None = None
    jump: float | None = None
    biased: bool = False
    samples: int | None = None
    seed: int | None = None
    attenuation: float | None = None
    notes: tuple[str, ...] = ()  # what the measure left out or could not score

    def _check(self) -> None:
        if self.scores.shape != (self.network.node_count,):
            raise OptionError("These scores do not fit their network.")

    def __eq__(self, other: object) -> bool:
        """Like any mapping, it equals a dict with the same items."""
        return Value.__eq__(self, other) if isinstance(other, Value) else Mapping.__eq__(self, other)

    def __getitem__(self, node: Node) -> float:
        return self.scores[self.network.number(node)].item()

    def __iter__(self) -> Iterator[Node]:
        return iter(self.network.nodes)

    def __len__(self) -> int:
        return len(self.scores)

    def __repr__(self) -> str:
        best = "".join(f", {node!r}: {score:.4g}" for node, score in self.top(3))
        kind = f"estimated {self.measure}" if self.estimated else self.measure
        return f"Centrality({kind} of {counted(len(self), 'node')}{best}{', ...' if len(self) > 3 else ''})"

    @property
    def estimated(self) -> bool:
        """Whether the scores come from a sample of the nodes."""
        return self.samples is not None

    @checked
    def top(self, n: int | None = 10) -> list[tuple[Node, float]]:
        """The nodes with the highest scores.

        Parameters
        ----------
        n
            How many; None for all.

        Returns
        -------
        list
            (node, score) pairs, best first; ties keep the order of the network.
        """
        check_range("n", n or 0, 0)
        return [(self.network.nodes[node], self.scores[node].item()) for node in self._order()[:n].tolist()]

    def table(self) -> Table:
        """A row per node, best first: id, label, and the score under the measure's name."""
        table = Table({"id": self.network.nodes, "label": self.network.names, self.measure: self.scores})
        return table.take(self._order())

    @checked
    def correlation(self, other: "Centrality", method: str = "spearman") -> float | None:
        """How well these scores agree with others.

        Parameters
        ----------
        other
            Scores of the same nodes.
        method
            "spearman" correlates the ranks, where ties share their mean rank; "pearson" the scores as
            they are.

        Returns
        -------
        float or None
            Pearson's r; None if either gives all nodes the same score.

        Examples
        --------
        >>> from clair_engine import centrality
        >>> chain = Network(("a", "b", "c", "d"), [0, 1, 2], [1, 2, 3])
        >>> centrality(chain, "degree").correlation(centrality(chain, "betweenness"))
        1.0
        """
        check_choice("method", method, ("spearman", "pearson"))
        self._check_same_nodes(other)
        both = [_rounded(self.scores), _rounded(other.scores)]
        if not len(self) or not all(map(np.ptp, both)):
            return None
        x, y = (each - each.mean() for each in (map(_ranks, both) if method == "spearman" else both))
        return float(np.clip(x @ y / np.sqrt((x @ x) * (y @ y)), -1, 1))

    def chart(self, against: "Centrality | None" = None) -> Chart:
        """Bars for the nodes with the highest scores, or a point for each node against another measure.

        Parameters
        ----------
        against
            Scores of the same nodes, for the horizontal axis.

        Returns
        -------
        Chart
            With one series.
        """
        name = heading(self.measure)
        if against is None:
            best = self._order()[:BARS]
            return Chart(
                "Node",
                name,
                [Series(name, range(len(best)), self.scores[best], "bars")],
                categories=[self.network.names[node] for node in best.tolist()],
                horizontal=True,
                title=f"The nodes of highest {name.lower()}",
                recipes=[self.recipe],
            )
        self._check_same_nodes(against)
        other, points = heading(against.measure), Series("nodes", against.scores, self.scores, "points")
        recipes = [against.recipe, self.recipe]
        return Chart(other, name, [points], title=f"{name} against {other.lower()}", recipes=recipes)

    def _check_same_nodes(self, other: "Centrality") -> None:
        if not isinstance(other, Centrality) or other.network.nodes != self.network.nodes:
            raise OptionError("Only scores of the same nodes, in the same order, can be correlated.")

    def _order(self) -> np.ndarray:
        return np.argsort(-_rounded(self.scores), kind="stable")


def _rounded(scores: np.ndarray) -> np.ndarray:
    """The scores as shares of the largest, without the errors of arithmetic that would break ties."""
    return np.asarray(np.round(scores / (np.abs(scores).max(initial=0) or 1), 12))


def _ranks(scores: np.ndarray) -> np.ndarray:
    _, places, ties = np.unique(scores, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - (ties - 1) / 2)[places])
