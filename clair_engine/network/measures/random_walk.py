"""A random walk on a network, step by step or in the long run."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Series
from clair_engine.errors import check_whole
from clair_engine.names import counted
from clair_engine.network.arcs import Arcs
from clair_engine.network.measures.notes import negative_weights
from clair_engine.network.measures.stationary import distribution, stationary, stepper
from clair_engine.network.network import Network, Node
from clair_engine.network.node_values import NodeValues, node_values
from clair_engine.options import Option
from clair_engine.progress import Progress, track
from clair_engine.table import Table
from clair_engine.value import Value, operation

MOST_LINES = 6
MAX_STEPS = 10_000
MAX_CELLS = 50_000_000  # steps times nodes: 400 MB


class RandomWalk(Value):
    """Where a walker is: a row of `distributions` for the start and for each step, a column per node.

    If `steps` is None there are two rows, the start and the stationary distribution.
    """

    network: Network
    distributions: np.ndarray
    steps: int | None
    jump: float
    weighted: bool

    def __repr__(self) -> str:
        length = "stationary" if self.steps is None else counted(self.steps, "step")
        return f"RandomWalk({counted(self.network.node_count, 'node')}, {length}, jump {self.jump:g})"

    @property
    def probabilities(self) -> np.ndarray:
        """Each node's probability at the end, in the order of `network.nodes`."""
        return np.asarray(self.distributions[-1])

    @property
    def notes(self) -> tuple[str, ...]:
        """What the walk left out."""
        return tuple(negative_weights(self.network, self.weighted))

    def table(self) -> Table:
        """A row per node: id, label, and its probability at the start and after each step."""
        later = ["stationary"] if self.steps is None else [f"step {k + 1}" for k in range(self.steps)]
        columns = dict(zip(["start", *later], self.distributions, strict=True))
        return Table({"id": self.network.nodes, "label": self.network.names, **columns})

    @checked
    def chart(self, nodes: Sequence[Node] = ()) -> Chart:
        """The chance of being at some nodes, step by step.

        Parameters
        ----------
        nodes
            Their ids. By default, the most visited.

        Returns
        -------
        Chart
            A line for each node.
        """
        chances, names = self.distributions, self.network.names
        numbers = [self.network.number(node) for node in nodes]
        numbers = numbers or np.argsort(-chances.sum(axis=0), kind="stable")[:MOST_LINES].tolist()
        shown = chances[:, numbers]
        fading = shown.max(initial=0) > 10 * shown[-1].max(initial=0) > 0  # the start would dwarf the rest
        return Chart(
            "Step",
            "Chance",
            [Series(names[node], range(len(chances)), chances[:, node]) for node in numbers],
            log_y=bool(fading),
            categories=("start", "in the long run") if self.steps is None else (),
            title=f"The chance of being at the {'selected' if len(nodes) else 'most visited'} nodes",
            recipes=[self.recipe],
        )


@operation
def random_walk(
    network: Network,
    steps: Annotated[int | None, Option("Steps", low=0, high=MAX_STEPS)] = None,
    *,
    start: NodeValues | None = None,
    jump: Annotated[float, Option("Jump", low=0, high=1)] = 0.0,
    weighted: Annotated[bool, Option("Use weights")] = True,
    progress: Progress = None,
) -> RandomWalk:
    """Follow x ← Pᵀx for some steps or, by default, to its stationary distribution.

    P is the weights, self-loops included, with each row scaled to sum 1; a transition file is an edge
    list, so `read_network(path, directed=True)` reads it. From a dead end the walker goes anywhere. A
    periodic walk gives its mean over time.

    Parameters
    ----------
    network
        The network.
    steps
        How many steps to follow one by one.
    start
        Some nodes, a mapping of node to weight, or a file of `node value` lines; by default all nodes
        alike.
    jump
        The chance, at each step, of going to any node instead.
    weighted
        Follow each edge in proportion to its weight.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    RandomWalk
        The chance of being at each node, at the start and after each step.

    Examples
    --------
    >>> random_walk(Network(("a", "b", "c"), [0, 1], [1, 2]), 2, start=["a"]).distributions.tolist()
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.5, 0.0, 0.5]]
    """
    count, weighted = network.node_count, weighted and network.weighted
    rows = [distribution(None if start is None else node_values(network, start, "start"), count)]
    links = network.adjacency(weighted=weighted, loops=True)
    if steps is not None:
        check_whole("steps", steps, 0, min(MAX_STEPS, MAX_CELLS // max(count, 1)))
        step = stepper(links, jump=jump, bias=None)
        for _ in track(range(steps), progress, "Following the random walk"):
            rows.append(step(rows[-1]))
    elif jump == 0 and not network.directed and (links.data > 0).any():
        rows.append(_undirected_limit(links, rows[0]))
    else:
        rows.append(stationary(links, jump=jump, start=rows[0], progress=progress))
    return RandomWalk(network, np.array(rows), steps, float(jump), weighted)


def _undirected_limit(links: sparse.csr_matrix, start: np.ndarray) -> np.ndarray:
    """However slowly it mixes, each component ends up sharing what it started with by strength."""
    links = links.maximum(0) / links.max()
    sources, targets = links.nonzero()
    strengths, piece = links @ np.ones(len(start)), Arcs(len(start), sources, targets, False).search[1]
    linked = strengths > 0
    held = np.bincount(piece, linked * (start + start[~linked].sum() / linked.sum()))
    return np.asarray(held[piece] * strengths / np.where(linked, np.bincount(piece, strengths)[piece], 1))
