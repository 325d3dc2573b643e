"""Shortest paths from many sources at once, summed up without an N x N array."""

import heapq
from typing import Annotated, NamedTuple

import numpy as np

from clair_engine.arguments import random_numbers
from clair_engine.errors import OptionError
from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs, Lists, bit_count
from clair_engine.options import Option
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress

Samples = Annotated[int | str | None, Option("Paths", low=2, checked_on_use=True)]

BLOCK_ARCS = 500_000  # arcs times searches in one block of work
AUTO_ARCS = 2_000_000_000  # arcs times searches beyond which samples="auto" estimates
AUTO_SAMPLES = 256  # the fewest that it takes


class Reach(NamedTuple):
    """Sums over the paths from the sources to each other node."""

    reached: np.ndarray  # per node: how many sources lead to it
    total: np.ndarray  # the sum of their distances
    inverse: np.ndarray  # the sum of 1 / distance
    counts: np.ndarray  # how many pairs lie at each number of hops; empty if edges have lengths


def choose_sources(arcs: Arcs, samples: Samples, seed: int, *, at_once: int = 1) -> np.ndarray:
    """Every node or a seeded sample, with neighbours close together so that their searches overlap."""
    if samples == "auto":
        size = arcs.count + len(arcs.outgoing[1]) * (1 if arcs.values is None else 8)
        samples = max(AUTO_SAMPLES, AUTO_ARCS * at_once // max(size, 1))
        if 2 * samples >= arcs.count:  # an estimate would save too little
            samples = None
    if samples is not None and not (isinstance(samples, int | np.integer) and samples >= 2):
        raise OptionError(f"samples must be a whole number of at least 2, 'auto' or None, not {samples!r}.")
    order = arcs.search[0]
    if samples is None or samples >= arcs.count:
        return order
    return order[np.sort(random_numbers(seed).choice(arcs.count, samples, replace=False))]


def source_blocks(arcs: Arcs, sources: np.ndarray, *, at_once: int = 1, scale: int = 1) -> list[np.ndarray]:
    """The sources that lead anywhere, cut into blocks that each take a fraction of a second."""
    sources = sources[arcs.degrees[sources] > 0]
    size = at_once * max(1, scale * BLOCK_ARCS // (arcs.count + len(arcs.outgoing[1]) + 1))
    return [sources[start:stop] for start, stop in spans(len(sources), size)]


def reach(arcs: Arcs, sources: np.ndarray, progress: Progress = None) -> Reach:
    """Search from each source: by length if the arcs have values, and otherwise by hops."""
    if arcs.values is None:
        blocks = source_blocks(arcs, sources, at_once=64)
        work: tuple = (_by_hops, blocks, arcs.outgoing, arcs.incoming, arcs.search[1])
    else:
        work = (_by_length, source_blocks(arcs, sources), arcs.outgoing, arcs.outgoing_values)
    sums, counts = np.zeros((arcs.count, 3)), np.zeros(arcs.count + 1, np.int64)
    for block_sums, block_counts in map_blocks(*work, progress=progress, message="Measuring paths"):
        sums += block_sums
        counts[: len(block_counts)] += block_counts
    longest = int(np.flatnonzero(counts).max(initial=-1))
    return Reach(sums[:, 0], sums[:, 1], sums[:, 2], counts[: longest + 1].copy())


@kernel
def _by_hops(
    sources: np.ndarray, outgoing: Lists, incoming: Lists, component: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Breadth-first search from 64 sources at a time, each owning one bit of a word per node.

    After each level, a node's word in `front` has the bits of the sources that are exactly `hops` away,
    and `awaited` those still further. One pass over the arcs so serves all 64 searches (Then et al. 2014,
    "The More the Merrier"). A wide front is expanded from the waiting side (Beamer et al. 2012).
    """
    (starts, ends), (back_starts, back_ends) = outgoing, incoming
    count = len(component)
    sums, counts = np.zeros((count, 3)), np.zeros(count + 1, np.int64)
    front, arriving = np.zeros(count, np.uint64), np.zeros(count, np.uint64)
    awaited = np.empty(count, np.uint64)  # the sources that may yet reach each node
    active, touched = np.empty(count, np.uint32), np.empty(count + 1, np.uint32)
    for first in range(0, len(sources), 64):
        width = min(64, len(sources) - first)
        ahead = behind = 0  # arcs out of the front; arcs into the nodes that still wait
        for bit in range(width):
            node = active[bit] = sources[first + bit]
            front[node] = np.uint64(1) << np.uint64(bit)
            arriving[component[node]] |= front[node]
            ahead += starts[node + 1] - starts[node]
        for node in range(count):
            awaited[node] = arriving[component[node]] & ~front[node]
            behind += (back_starts[node + 1] - back_starts[node]) * (awaited[node] != 0)
        for bit in range(width):
            arriving[component[active[bit]]] = 0
        hops = 0
        while width:
            hops += 1
            found = 0
            if 3 * ahead < behind + count:  # a narrow front tells its neighbours
                for place in range(width):
                    node = active[place]
                    word = front[node]
                    for arc in range(starts[node], starts[node + 1]):
                        touched[found] = ends[arc]
                        found += arriving[ends[arc]] == 0
                        arriving[ends[arc]] |= word
            else:  # it is cheaper for the waiting nodes to ask theirs
                for node in range(count):
                    wanted = missing = awaited[node]
                    if wanted:
                        for arc in range(back_starts[node], back_starts[node + 1]):
                            missing &= ~front[back_ends[arc]]
                            if not missing:
                                break
                        arriving[node], touched[found] = wanted ^ missing, node
                        found += missing != wanted
            for place in range(width):
                front[active[place]] = 0
            width = ahead = 0
            for place in range(found):
                node = touched[place]
                word, arriving[node] = arriving[node] & awaited[node], 0
                if word:
                    awaited[node] ^= word
                    front[node], active[width] = word, node
                    width += 1
                    ahead += starts[node + 1] - starts[node]
                    behind -= (back_starts[node + 1] - back_starts[node]) * (awaited[node] == 0)
                    pairs = bit_count(word)
                    counts[hops] += pairs
                    sums[node, 0] += pairs
                    sums[node, 1] += pairs * hops
                    sums[node, 2] += pairs * (1 / hops)
    return sums, counts


def _by_length(sources: np.ndarray, outgoing: Lists, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sums = np.zeros((len(outgoing[0]) - 1, 3))
    for source in sources.tolist():
        order, distances, _ = dijkstra(source, outgoing, lengths)
        found = distances[order[1:]]
        inverse = np.divide(1, found, out=np.zeros(len(found)), where=found > 0)
        sums[order[1:]] += np.column_stack([np.ones(len(found)), found, inverse])
    return sums, np.zeros(0, np.int64)


@kernel
def dijkstra(source: int, outgoing: Lists, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes reached, nearest first; each node's distance; and the node before it on the way."""
    starts, ends = outgoing
    count = len(starts) - 1
    order, distances, previous = np.empty(count, np.uint32), np.full(count, np.inf), np.full(count, -1)
    distances[source] = 0.0
    heap = [(0.0, np.int64(source))]
    found = 0
    while heap:
        distance, node = heapq.heappop(heap)
        if distance == distances[node]:
            order[found] = node
            found += 1
            for arc in range(starts[node], starts[node + 1]):
                further = distance + lengths[arc]
                if further < distances[ends[arc]]:
                    distances[ends[arc]], previous[ends[arc]] = further, node
                    heapq.heappush(heap, (further, np.int64(ends[arc])))
    return order[:found], distances, previous
