"""Brandes's algorithm: for each node, the share of the shortest paths that pass through it."""

import numpy as np

from clair_engine.errors import OptionError
from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs, Lists
from clair_engine.network.measures.reach import dijkstra, source_blocks
from clair_engine.parallel import map_blocks
from clair_engine.progress import Progress

TIE = 1e-12  # lengths that differ by less than this share are equal
SHORTEST = 1e-9  # of the median length; an edge of no length would allow endless shortest paths


def path_shares(arcs: Arcs, sources: np.ndarray, progress: Progress = None) -> np.ndarray:
    """For each node v, Σ σ(s, t | v) / σ(s, t) over the given sources s and all targets t."""
    if arcs.values is None:
        work: tuple = (_by_hops, source_blocks(arcs, sources, scale=20), arcs.outgoing, arcs.incoming)
    else:
        lengths = arcs.outgoing_values
        if not lengths.all():
            typical = np.median(lengths[lengths > 0]) if lengths.any() else 1.0
            lengths = np.where(lengths > 0, lengths, SHORTEST * typical)
        work = (_by_length, source_blocks(arcs, sources), arcs.outgoing, lengths)
    shares = np.zeros(arcs.count)
    for block in map_blocks(*work, progress=progress, message="Computing betweenness"):
        shares += block
    if not np.isfinite(shares).all():
        raise OptionError("Some nodes are joined by over 1e308 shortest paths, which is too many to count.")
    return shares


@kernel
def _by_hops(sources: np.ndarray, outgoing: Lists, incoming: Lists) -> np.ndarray:
    """A breadth-first search from each source, then a pass back over its arcs (Brandes 2001).

    Each level first lists the arcs that lead one step further, in loops without a branch. `paths[v]`
    counts the shortest paths to v. Going back, `onward[v]` sums, over v and each target beyond it, the
    shortest paths from v to the target over those from the source; times `paths[v]`, that is v's share.
    """
    (starts, ends), (back_starts, back_ends) = outgoing, incoming
    count = len(starts) - 1
    shares, paths, onward = np.zeros(count), np.zeros(count), np.zeros(count)
    unseen, order = np.ones(count, np.uint8), np.empty(count + 1, np.uint32)
    tails, heads = np.empty(len(ends) + 1, np.uint32), np.empty(len(ends) + 1, np.uint32)
    one = np.uint64(1)
    for source in sources:
        order[0], unseen[source], paths[source] = source, 0, 1.0
        done, found, listed = np.uint64(0), one, np.uint64(0)
        behind = np.int64(len(ends))  # arcs into unseen nodes
        while done < found:
            ahead = 0
            for place in range(done, found):
                ahead += starts[order[place] + 1] - starts[order[place]]
                behind -= back_starts[order[place] + 1] - back_starts[order[place]]
            before = listed
            if ahead < behind + count:
                for place in range(done, found):
                    node = order[place]
                    for arc in range(starts[node], starts[node + 1]):
                        end = ends[arc]
                        tails[listed], heads[listed] = node, end
                        listed += unseen[end]
            else:  # any seen node that leads to an unseen one is on the front
                for waiting in range(count):
                    if unseen[waiting]:
                        for arc in range(back_starts[waiting], back_starts[waiting + 1]):
                            end = back_ends[arc]
                            tails[listed], heads[listed] = end, waiting
                            listed += one - unseen[end]
            done = found
            for step in range(before, listed):
                node = order[found] = heads[step]
                found += unseen[node]
                unseen[node] = 0
                paths[node] += paths[tails[step]]
        for place in range(found):
            onward[order[place]] = 1 / paths[order[place]]
        while listed:
            listed -= one
            onward[tails[listed]] += onward[heads[listed]]
        for place in range(found):
            node = order[place]
            if node != source:
                shares[node] += paths[node] * (onward[node] - 1 / paths[node])
            unseen[node], paths[node] = 1, 0.0
    return shares


@kernel
def _by_length(sources: np.ndarray, outgoing: Lists, lengths: np.ndarray) -> np.ndarray:
    starts, ends = outgoing
    shares = np.zeros(len(starts) - 1)
    tails, heads = np.empty(len(ends), np.uint32), np.empty(len(ends), np.uint32)
    for source in sources:
        order, distances, _ = dijkstra(np.int64(source), outgoing, lengths)  # type: ignore[arg-type]
        paths, through, unseen = np.zeros(len(shares)), np.zeros(len(shares)), np.ones(len(shares))
        paths[source] = 1.0
        listed = 0
        for node in order:
            unseen[node] = 0
            for arc in range(starts[node], starts[node + 1]):
                end = ends[arc]
                if distances[node] + lengths[arc] <= distances[end] * (1 + TIE) and unseen[end]:
                    paths[end] += paths[node]
                    tails[listed], heads[listed] = node, end
                    listed += 1
        for step in range(listed - 1, -1, -1):
            through[tails[step]] += paths[tails[step]] / paths[heads[step]] * (1 + through[heads[step]])
        through[source] = 0.0
        shares += through
    return shares
