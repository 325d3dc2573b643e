"""Random networks, without self-loops or parallel edges."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import Annotated, NamedTuple

import numpy as np

from clair_engine.arguments import random_numbers
from clair_engine.errors import OptionError, check_whole
from clair_engine.network.listing import MAX_NODES, STEP
from clair_engine.network.network import Network
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report
from clair_engine.value import operation

REWIRING = 0.1
LINKS = 2
MAX_EDGES = 20_000_000
_MESSAGE = "Generating a network"


class Plan(NamedTuple):
    """What a model is asked to draw."""

    nodes: int
    edges: int
    pairs: int  # that could be linked
    directed: bool
    rewiring: float
    random: np.random.Generator
    progress: Progress


class Model(NamedTuple):
    """A way to draw the sources and targets of a random network."""

    title: str
    words: str  # for the network's report
    draw: Callable[[Plan], tuple[np.ndarray, np.ndarray]]
    asks: tuple[str, ...]  # the options by which it is usually described
    independent: bool = False  # each pair is decided on its own, so the number of edges varies
    grows: bool = False  # a node links only to earlier ones


def _any_pairs(plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    return _ring_pairs(_distinct(plan.pairs, plan.edges, plan.random), plan.nodes)


def _ring_pairs(numbers: np.ndarray, nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Pairs, numbered round a ring: neighbours first, then next neighbours, and so on.

    The first n(n − 1)/2 are all the unordered pairs, and the rest are those reversed.
    """
    gaps, sources = np.divmod(numbers, max(nodes, 1))
    return sources, (sources + gaps + 1) % max(nodes, 1)


def _distinct(total: int, count: int, random: np.random.Generator) -> np.ndarray:
    """`count` numbers below `total`, in memory that grows only with `count`."""
    if 4 * count >= total:
        return np.sort(random.permutation(total)[:count])
    drawn = np.zeros(0, np.int64)
    while len(drawn) < count:
        drawn = np.sort(np.append(drawn, random.integers(total, size=count - len(drawn))))
        drawn = drawn[np.diff(drawn, prepend=-1) > 0]
    return drawn


def _uniforms(random: np.random.Generator) -> Iterator[float]:
    while True:
        yield from random.random(1024).tolist()


def _rewired(plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    """A ring lattice, some of whose edges have their far end moved to a random node."""
    nodes, count, _, directed, rewiring, random, progress = plan
    sources, targets = _ring_pairs(np.arange(count), nodes)
    taken: list[set[int]] = [{node} for node in range(nodes)]
    for edge, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True)):
        if edge % STEP == 0:
            report(progress, edge / count / 2, _MESSAGE)
        taken[source].add(target)
        if not directed:
            taken[target].add(source)
    draws = _uniforms(random)
    for turn, edge in enumerate(np.flatnonzero(random.random(count) < rewiring).tolist()):
        if turn % 100 == 0:
            report(progress, (1 + edge / count) / 2, _MESSAGE)
        source, old = int(sources[edge]), int(targets[edge])
        if len(taken[source]) < nodes:
            new = next(node for draw in draws if (node := int(draw * nodes)) not in taken[source])
            targets[edge] = new
            taken[source] ^= {old, new}
            if not directed:
                taken[old].remove(source)
                taken[new].add(source)
    return sources, targets


def _attached(plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    """Preferential attachment, with the edges shared out as evenly as the early nodes allow."""
    nodes, count, random, progress = plan.nodes, plan.edges, plan.random, plan.progress
    links = next(k for k in range(nodes + 1) if nodes * k - math.comb(k + 1, 2) >= count)
    shares = np.minimum(np.arange(nodes), links)
    shares[random.permutation(np.arange(links + 1, nodes))[: shares.sum() - count]] -= 1
    ends: list[int] = []  # each node as often as it has edges
    targets: list[int] = []
    draws = _uniforms(random)
    for node, share in enumerate(shares.tolist()):
        if node % (1 + STEP // (links + 1)) == 0:
            report(progress, node / nodes, _MESSAGE)
        chosen = dict.fromkeys(range(node) if share == node else ())  # the first nodes form a clique
        while len(chosen) < share:
            chosen[ends[int(next(draws) * len(ends))]] = None
        targets += chosen
        ends += [*chosen, *[node] * share]
    return np.repeat(np.arange(nodes), shares), np.array(targets, np.int32)


MODELS = {
    "gnm": Model("Random, G(n, m)", "Erdős–Rényi G(n, m)", _any_pairs, ("edges",)),
    "gnp": Model("Random, G(n, p)", "Erdős–Rényi G(n, p)", _any_pairs, ("probability",), independent=True),
    "watts-strogatz": Model(
        "Small world (Watts-Strogatz)",
        "Watts–Strogatz, rewiring {rewiring:g}",
        _rewired,
        ("links", "rewiring"),
    ),
    "barabasi-albert": Model(
        "Scale-free (Barabási-Albert)", "Barabási–Albert", _attached, ("links",), grows=True
    ),
}
ModelName = Annotated[str, Option("Model", choices={name: model.title for name, model in MODELS.items()})]
Rewiring = Annotated[float, Option("Rewiring", low=0, high=1, goes_with=("model", ["watts-strogatz"]))]


@operation
def random_network(
    model: ModelName = "gnm",
    nodes: Annotated[int, Option("Nodes", low=0, high=MAX_NODES)] = 100,
    *,
    edges: Annotated[int | None, Option("Edges", low=0)] = None,
    probability: Annotated[float | None, Option("Probability", low=0, high=1)] = None,
    links: Annotated[int | None, Option("Links per node", low=0)] = None,
    rewiring: Rewiring = REWIRING,
    directed: Annotated[bool, Option("Directed")] = False,
    weighted: Annotated[bool, Option("Random weights")] = False,
    seed: Seed = 0,
    progress: Progress = None,
) -> Network:
    """A random network. Say how dense it is in one way only: by `edges`, `probability` or `links`.

    Parameters
    ----------
    model
        How the edges are drawn.

        "gnm" draws exactly so many, and "gnp" decides each pair on its own. "watts-strogatz" links each
        node of a ring to the next ones, then moves some far ends. "barabasi-albert" links each node to
        earlier ones, chosen in proportion to their degree.
    nodes
        How many nodes.
    edges
        How many edges in all.
    probability
        The share of all pairs that are linked.
    links
        How many edges each node makes; 2 unless the density is given in another way.
    rewiring
        As for `matched_network`.
    directed
        Give each edge a direction.
    weighted
        Give each edge a random weight between 0 and 1.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        Its nodes are "0", "1" and so on.

    Examples
    --------
    >>> random_network("watts-strogatz", 20, links=2, seed=1)
    Network(20 nodes, 40 edges, undirected)
    """
    random = random_numbers(seed)
    entry = MODELS[model]
    pairs = math.comb(nodes, 2) * (2 if directed and not entry.grows else 1)
    expected = _edge_count(entry, nodes, pairs, edges, probability, links)
    if expected > MAX_EDGES:
        raise OptionError(f"That would be {expected:,.0f} edges; at most {MAX_EDGES:,} can be generated.")
    count = int(random.binomial(pairs, expected / pairs)) if entry.independent and pairs else round(expected)
    report(progress, 0.0, _MESSAGE)
    sources, targets = entry.draw(Plan(nodes, count, pairs, directed, rewiring, random, progress))
    ids = tuple(str(node) for node in range(nodes))
    weights = 1 - random.random(count) if weighted else None
    words = f"{entry.words.format(rewiring=rewiring)}, seed {seed}."
    return Network(ids, sources, targets, weights, directed, report=(words,))


@operation
def matched_network(
    network: Network,
    model: ModelName = "gnm",
    *,
    rewiring: Rewiring = REWIRING,
    seed: Seed = 0,
    progress: Progress = None,
) -> Network:
    """A random network with the nodes, direction and number of edges of another, to compare it with.

    Parameters
    ----------
    network
        The one to match. Its self-loops are not counted.
    model
        How the edges are drawn.

        As in `random_network`; "gnp" matches their number only on average.
    rewiring
        In a small world (watts-strogatz), the chance that an edge of the ring is moved to a random node.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        The weights, if any, are dealt out again at random.

    Examples
    --------
    >>> matched_network(Network(tuple("abcd"), [0, 1, 2], [1, 2, 3]))
    Network(4 nodes, 3 edges, undirected)
    """
    proper = network.sources != network.targets
    drawn = random_network(
        model,
        network.node_count,
        edges=int(proper.sum()),
        rewiring=rewiring,
        directed=network.directed,
        seed=seed,
        progress=progress,
    )
    weights = None
    if network.weights is not None:
        shuffled = np.random.default_rng([seed, 1]).permutation(network.weights[proper])
        weights = np.resize(shuffled, drawn.edge_count)
    return dataclasses.replace(
        drawn,
        nodes=network.nodes,
        weights=weights,
        labels=network.labels,
        node_attributes=network.node_attributes,
    )


def _edge_count(
    model: Model, nodes: int, pairs: int, edges: int | None, probability: float | None, links: int | None
) -> float:
    if sum(option is not None for option in (edges, probability, links)) > 1:
        raise OptionError("Give only one of edges, probability and links.")
    if probability is not None:
        return probability * pairs
    if edges is not None:
        check_whole("edges", edges, 0, pairs)
        return edges
    most = max(nodes - 1, 0) if model.grows else pairs // max(nodes, 1)
    links = min(LINKS, most) if links is None else links
    check_whole("links", links, 0, most)
    return nodes * links - (math.comb(links + 1, 2) if model.grows else 0)
