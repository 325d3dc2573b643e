"""Random parts of a network."""

import dataclasses
from collections import deque
from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np

from clair_engine.arguments import random_numbers
from clair_engine.errors import OptionError
from clair_engine.network.network import Network, take_edges, take_nodes
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report
from clair_engine.value import operation


class Sampler(NamedTuple):
    """A way to draw a part of a network."""

    title: str
    words: str  # for the sample's report
    draw: Callable[[Network, int, float, np.random.Generator, Progress], Network]


def _nodes(network: Network, size: int, _burn: float, random: np.random.Generator, _: Progress) -> Network:
    return take_nodes(network, np.sort(random.permutation(network.node_count)[:size]))


def _edges(network: Network, size: int, _burn: float, random: np.random.Generator, _: Progress) -> Network:
    part = take_edges(network, np.sort(random.permutation(network.edge_count)[:size]))
    return take_nodes(part, np.union1d(part.sources, part.targets))


def _forest_fire(
    network: Network, size: int, burn: float, random: np.random.Generator, progress: Progress
) -> Network:
    size = min(size, network.node_count)
    arcs = network.adjacency()
    burnt = np.zeros(network.node_count, bool)
    sparks = (node for node in random.permutation(network.node_count) if not burnt[node])
    burning: deque[int] = deque()
    count = turns = 0
    while count < size:
        if burning:
            node = burning.popleft()
            near = arcs.indices[arcs.indptr[node] : arcs.indptr[node + 1]]
            lit = random.permutation(near[~burnt[near]])[: min(random.geometric(1 - burn) - 1, size - count)]
        else:
            lit = np.array([next(sparks)])
        burnt[lit] = True
        burning.extend(lit.tolist())
        count, turns = count + len(lit), turns + 1
        if turns % 5000 == 0:
            report(progress, count / size, "Sampling")
    return take_nodes(network, np.flatnonzero(burnt))


SAMPLERS = {
    "node": Sampler("Random nodes", "random node", _nodes),
    "edge": Sampler("Random edges", "random edge", _edges),
    "forest-fire": Sampler("Forest fire", "forest fire (burn {burn:g})", _forest_fire),
}
_TITLES = {name: sampler.title for name, sampler in SAMPLERS.items()}


@operation
def sample_network(
    network: Network,
    size: Annotated[int, Option("Size", low=0)],
    method: Annotated[str, Option("Method", choices=_TITLES)] = "node",
    *,
    burn: Annotated[float, Option("Spread", low=0, high=1, goes_with=("method", ["forest-fire"]))] = 0.7,
    seed: Seed = 0,
    progress: Progress = None,
) -> Network:
    """A random part of a network.

    Parameters
    ----------
    network
        The network.
    size
        How many nodes to draw; or edges, if those are drawn.
    method
        What is drawn. A forest fire keeps local structure best.

        "node" keeps the edges among the nodes drawn, and "edge" the ends of the edges. "forest-fire" sets
        fire to a random node; each burning node lights some of its unburnt successors, and a new fire
        starts when one dies out.
    burn
        How readily a forest fire spreads, from 0 to below 1.

        A node lights burn / (1 − burn) others on average.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        The sample, or everything if there is no more than `size`.

    References
    ----------
    Leskovec and Faloutsos (2006), "Sampling from large graphs".

    Examples
    --------
    >>> sample_network(Network(tuple("abcd"), [0, 1, 2], [1, 2, 3]), 2, "edge").edge_count
    2
    """
    if burn == 1:
        raise OptionError("burn must be below 1.")
    sampler = SAMPLERS[method]
    part = sampler.draw(network, size, burn, random_numbers(seed), progress)
    return dataclasses.replace(
        part, report=(f"A {sampler.words.format(burn=burn)} sample with seed {seed}.",)
    )
