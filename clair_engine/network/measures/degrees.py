"""Degrees and their distribution."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series
from clair_engine.errors import OptionError
from clair_engine.names import counted
from clair_engine.network.network import Network
from clair_engine.options import Option
from clair_engine.stats.power_law import PowerLaw, fitted_lines
from clair_engine.table import Table
from clair_engine.value import Value, operation

DIRECTIONS = {"total": "Total", "in": "In", "out": "Out"}
FORMS = {"plain": "Plain", "cumulative": "Cumulative", "log-binned": "Log-binned"}
Y_LABELS = {"plain": "Nodes", "cumulative": "Nodes of this degree or more", "log-binned": "Nodes per degree"}


class DegreeDistribution(Value):
    """`counts[k]` nodes have degree k. `form` is how `table()` shows that."""

    counts: np.ndarray
    direction: str = "total"
    form: str = "plain"

    def __repr__(self) -> str:
        return (
            f"DegreeDistribution({counted(self.counts.sum(), 'node')}, {self.direction} degree, {self.form})"
        )

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """Every node's degree, in rising order, which is how `fit_power_law` takes them."""
        return np.repeat(np.arange(len(self.counts), dtype=dtype), self.counts)

    def table(self) -> Table:
        """The columns degree, nodes and share, for each degree that occurs.

        Cumulative rows count the nodes of that degree or more. Log-binned rows cover the degrees
        `from` 1, 2, 4, 8... `to` just below the next; their degree is the geometric middle, their
        share is per degree in the bin, and degree 0 is left out.
        """
        total = max(int(self.counts.sum()), 1)
        at_least = np.append(np.cumsum(self.counts[::-1])[::-1], 0)
        if self.form == "log-binned":
            low = 2 ** np.arange(max(len(self.counts) - 1, 0).bit_length())
            nodes = at_least[low] - at_least[np.minimum(2 * low, len(self.counts))]
            columns = {"degree": np.sqrt(low * (2 * low - 1)), "nodes": nodes, "share": nodes / total / low}
            return Table(columns | {"from": low, "to": 2 * low - 1}).take(np.flatnonzero(nodes))
        degrees = np.flatnonzero(self.counts)
        nodes = (at_least if self.form == "cumulative" else self.counts)[degrees]
        return Table({"degree": degrees, "nodes": nodes, "share": nodes / total})

    @checked
    def chart(
        self,
        fits: PowerLaw | Sequence[PowerLaw] = (),
        *,
        cumulative: Cumulative = False,
        log: Annotated[bool, Option("Log axes")] = True,
    ) -> Chart:
        """The distribution as a figure.

        Parameters
        ----------
        fits
            Power laws from `fit_power_law`, to draw over it.
        cumulative
            Count the nodes of each degree or more, whatever the distribution's `form`.
        log
            A power law is a straight line on logarithmic axes. They cannot show degree 0.

        Returns
        -------
        Chart
            Points, or bars for plain counts on plain axes.
        """
        fits = [fits] if isinstance(fits, PowerLaw) else fits
        form = "cumulative" if cumulative else self.form
        table = replace(self, form=form).table()
        nodes = np.asarray(table["share"]) * self.counts.sum() if form == "log-binned" else table["nodes"]
        observed = Series("Observed", table["degree"], nodes, "points" if log or form != "plain" else "bars")
        unseen = int(self.counts[:1].sum()) if log or form == "log-binned" else 0
        return Chart(
            "Degree" if self.direction == "total" else f"{self.direction.title()}-degree",
            Y_LABELS[form],
            [observed, *fitted_lines(fits, form == "cumulative", min(nodes, default=0))],
            log_x=log,
            log_y=log,
            title="Degree distribution"
            + (f", without {counted(unseen, 'node')} of degree 0" if unseen else ""),
            rules={"x_min": fits[0].x_min} if len(fits) == 1 else {},
            recipes=[self.recipe, *(fit.recipe for fit in fits)],
        )


@operation
def degree_distribution(
    network: Network,
    direction: Annotated[str, Option("Degree", choices=DIRECTIONS)] = "total",
    *,
    form: Annotated[str, Option("Show", choices=FORMS)] = "plain",
) -> DegreeDistribution:
    """How many nodes have each degree. A self-loop adds 2 to a node's total degree.

    Parameters
    ----------
    network
        The network.
    direction
        Which of a node's edges count. In an undirected network it makes no difference.
    form
        How to count. Cumulative counts and bins that double in width both smooth the sparse tail.

    Returns
    -------
    DegreeDistribution
        The number of nodes with each degree.

    Examples
    --------
    >>> degree_distribution(Network(("a", "b", "c"), [0, 0], [1, 2])).counts.tolist()
    [0, 2, 1]
    """
    return DegreeDistribution(np.bincount(node_degrees(network, direction)), direction, form)


def node_degrees(network: Network, direction: str = "total", weights: np.ndarray | None = None) -> np.ndarray:
    """Each node's number of edges, or the sum of their weights."""
    leaving, entering = (
        np.bincount(ends, weights, network.node_count) for ends in (network.sources, network.targets)
    )
    if direction == "total" or not network.directed:
        return leaving + entering
    return entering if direction == "in" else leaving


def weight_sample(network: Network, what: str, direction: str = "total") -> np.ndarray:
    """The edges' "weights" or the nodes' "strengths", to fit a law to. Negative weights are left out."""
    if network.weights is None:
        raise OptionError(f"This network has no weights, so its {what} cannot be fitted.")
    if what == "weights":
        return np.asarray(network.weights[network.weights >= 0])
    return node_degrees(network, direction, np.maximum(network.weights, 0))
