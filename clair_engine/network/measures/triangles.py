"""Triangles, local clustering and k-cores."""

import itertools
from collections.abc import Callable

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import OptionError
from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs, Lists, bit_count
from clair_engine.network.network import Network
from clair_engine.parallel import map_blocks
from clair_engine.progress import Progress, stage, track
from clair_engine.table import Table

MAX_LISTED = 2_000_000
BLOCK_STEPS = 20_000_000
BITSET_NODES = 30_000  # 112 MB


@checked
def triangles(network: Network, *, progress: Progress = None) -> Table:
    """List each triangle once, ignoring direction.

    Parameters
    ----------
    network
        The network.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Table
        The ids of the three nodes of each, in the order of `network.nodes`.

    Examples
    --------
    >>> triangles(Network(("a", "b", "c", "d"), [0, 1, 2, 2], [1, 2, 0, 3])).records()
    [{'first': 'a', 'second': 'b', 'third': 'c'}]
    """
    arcs = Arcs.of(network).undirected
    total = int(triangle_counts(arcs, stage(progress, 0.0, 0.5)).sum()) // 3
    if total > MAX_LISTED:
        raise OptionError(
            f"This network has {total:,} triangles, and at most {MAX_LISTED:,} can be listed. "
            "List those of a part of it, or raise the threshold."
        )
    corners = np.empty((total, 3), np.uint32)
    _by_lists((0, arcs.count), _upward(arcs).outgoing, corners)
    corners.sort(axis=1)
    corners = corners[np.lexsort(corners.T[::-1])]
    ids = np.fromiter(network.nodes, object, network.node_count)
    names = track(("first", "second", "third"), stage(progress, 0.5, 1.0), "Listing triangles")
    return Table({name: ids[corners[:, place]].tolist() for place, name in enumerate(names)})


def triangle_counts(arcs: Arcs, progress: Progress = None) -> np.ndarray:
    """How many triangles each node is in."""
    upward = _upward(arcs.undirected)
    steps = np.bincount(upward.sources, upward.degrees[upward.targets] + 1, minlength=arcs.count)
    words = -(-arcs.count // 64)
    function: Callable[..., np.ndarray]
    if arcs.count <= BITSET_NODES and len(upward.sources) * words < 2 * steps.sum():
        function, steps = _by_bits, upward.degrees * words
        table = _bitsets(arcs.undirected.outgoing)
    else:
        function, table = _by_lists, np.empty((0, 3), np.uint32)
    cuts = np.flatnonzero(np.diff(np.cumsum(steps).astype(np.int64) // BLOCK_STEPS)) + 1
    blocks = list(itertools.pairwise([0, *cuts.tolist(), arcs.count]))
    parts = map_blocks(
        function, blocks, upward.outgoing, table, progress=progress, message="Counting triangles"
    )
    return sum(parts, np.zeros(arcs.count, np.int64)) // 2


def local_clustering(arcs: Arcs, counts: np.ndarray) -> np.ndarray:
    """The share of each node's pairs of neighbours that are linked; 0 with fewer than two neighbours."""
    degrees = arcs.undirected.degrees
    return np.asarray(2 * counts / np.maximum(degrees * (degrees - 1), 1))


def core_numbers(arcs: Arcs) -> np.ndarray:
    """For each node, the largest k such that it is in a subnetwork whose degrees are all k or more."""
    both_ways = Arcs(arcs.count, arcs.sources, arcs.targets, False)  # opposite arcs count twice
    return _peel(both_ways.outgoing, both_ways.degrees.copy())


def _upward(arcs: Arcs) -> Arcs:
    """Each edge pointing to its end of higher degree, which keeps every list short."""
    rank = arcs.degrees * arcs.count + np.arange(arcs.count)
    turn = (arcs.targets - arcs.sources) * (rank[arcs.sources] > rank[arcs.targets])
    return Arcs(arcs.count, arcs.sources + turn, arcs.targets - turn, True)


@kernel
def _by_lists(span: tuple[int, int], upward: Lists, corners: np.ndarray) -> np.ndarray:
    """Twice the triangles at each node. They are also written into `corners`, unless that is empty."""
    starts, ends = upward
    doubled, marked = np.zeros(len(starts) - 1, np.int64), np.zeros(len(starts) - 1, np.uint8)
    listed = 0
    for node in range(span[0], span[1]):
        for arc in range(starts[node], starts[node + 1]):
            marked[ends[arc]] = 2
        for arc in range(starts[node], starts[node + 1]):
            second, shared = ends[arc], 0
            for onward in range(starts[second], starts[second + 1]):
                third = ends[onward]
                shared += marked[third]
                doubled[third] += marked[third]
                if listed < len(corners) and marked[third]:
                    corners[listed, 0], corners[listed, 1], corners[listed, 2] = node, second, third
                    listed += 1
            doubled[node] += shared
            doubled[second] += shared
        for arc in range(starts[node], starts[node + 1]):
            marked[ends[arc]] = 0
    return doubled


@kernel
def _bitsets(neighbours: Lists) -> np.ndarray:
    starts, ends = neighbours
    bits = np.zeros((len(starts) - 1, (len(starts) + 62) // 64), np.uint64)
    for node in range(len(bits)):
        for arc in range(starts[node], starts[node + 1]):
            bits[node, ends[arc] // 64] |= np.uint64(1) << np.uint64(ends[arc] % 64)
    return bits


@kernel
def _by_bits(span: tuple[int, int], upward: Lists, bits: np.ndarray) -> np.ndarray:
    """Twice the triangles at each node of a dense network, comparing 64 neighbours at a time."""
    starts, ends = upward
    doubled = np.zeros(len(bits), np.int64)
    for node in range(span[0], span[1]):
        for arc in range(starts[node], starts[node + 1]):
            second, shared = ends[arc], 0
            for word in range(bits.shape[1]):
                shared += bit_count(bits[node, word] & bits[second, word])
            doubled[node] += shared
            doubled[second] += shared
    return doubled


@kernel
def _peel(neighbours: Lists, degrees: np.ndarray) -> np.ndarray:
    """Remove the nodes of lowest degree, again and again; the degree at removal is the core number."""
    starts, ends = neighbours
    removed = np.empty(len(degrees), np.uint32)
    found = done = level = 0
    while found < len(degrees):
        for node in range(len(degrees)):
            if degrees[node] == level:
                removed[found] = node
                found += 1
        while done < found:
            for arc in range(starts[removed[done]], starts[removed[done] + 1]):
                if degrees[ends[arc]] > level:
                    degrees[ends[arc]] -= 1
                    if degrees[ends[arc]] == level:
                        removed[found] = ends[arc]
                        found += 1
            done += 1
        level += 1
    return degrees
