"""Burt's constraint: how far a node's contacts are tied to one another."""

import itertools

import numpy as np

from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs, Lists
from clair_engine.network.network import Network
from clair_engine.parallel import map_blocks
from clair_engine.progress import Progress

BLOCK_STEPS = 20_000_000


def constraint(network: Network, weighted: bool, progress: Progress) -> np.ndarray:
    """Σ_v (p_uv + Σ_w p_uw p_wv)² over u's neighbours, where p_uv is v's share of u's weight.

    Opposite arcs add up. It is 0 for a node without neighbours.
    """
    weights = network.weights if weighted and network.weights is not None else np.ones(network.edge_count)
    arcs = Arcs.of(network, np.where(weights > 0, weights / (weights.max(initial=0) or 1), np.inf)).undirected
    owners = np.repeat(np.arange(arcs.count), arcs.degrees)
    strengths = np.bincount(owners, arcs.outgoing_values, arcs.count).astype(np.float64)
    steps = np.bincount(owners, np.minimum(arcs.degrees[owners], arcs.degrees[arcs.outgoing[1]]), arcs.count)
    cuts = np.flatnonzero(np.diff(np.cumsum(steps) // BLOCK_STEPS)) + 1
    blocks = list(itertools.pairwise([0, *cuts.tolist(), arcs.count]))
    shared = arcs.outgoing, arcs.outgoing_values, strengths
    parts = map_blocks(_terms, blocks, *shared, progress=progress, message="Computing constraint")
    return sum(parts, np.zeros(arcs.count))


@kernel
def _terms(span: tuple[int, int], lists: Lists, weights: np.ndarray, strengths: np.ndarray) -> np.ndarray:
    """What some nodes' edges add to the constraint of both their ends.

    An edge's tie, a_uv + Σ_w a_uw a_wv / s_w, is the same from either end. So it is worked out once, by
    going through the shorter of the two lists, which keeps hubs cheap.
    """
    starts, ends = lists
    totals, through = np.zeros(len(strengths)), np.zeros(len(strengths))
    for node in range(span[0], span[1]):
        for arc in range(starts[node], starts[node + 1]):
            through[ends[arc]] = weights[arc] / strengths[ends[arc]]
        degree = starts[node + 1] - starts[node]
        for arc in range(starts[node], starts[node + 1]):
            other = ends[arc]
            other_degree = starts[other + 1] - starts[other]
            if other_degree < degree or (other_degree == degree and other < node):
                tie = weights[arc]
                for onward in range(starts[other], starts[other + 1]):
                    tie += through[ends[onward]] * weights[onward]
                totals[node] += (tie / strengths[node]) ** 2
                totals[other] += (tie / strengths[other]) ** 2
        for arc in range(starts[node], starts[node + 1]):
            through[ends[arc]] = 0.0
    return totals
