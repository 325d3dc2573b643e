"""The greedy merging of Clauset, Newman and Moore (2004)."""

import heapq

import numpy as np

from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs
from clair_engine.progress import Progress, report

MESSAGE = "Joining communities"


def greedy_joins(
    arcs: Arcs, strengths: np.ndarray, surpluses: np.ndarray, resolution: float, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Join the linked communities that gain most, ΔQ = w_ij / M − 2 a_i a_j, until none are linked.

    Gives the (surviving, absorbed) pair of each join, and its gain. Surpluses bring in direction, as in
    the Leiden method.

    Each pair is watched by whichever of its communities was formed later, and the heap holds each
    community's best gain. A join passes all the pairs that it changes to the new community, so an
    older entry can only be too high, and needs checking only when it comes to the top.
    """
    starts, ends = arcs.outgoing
    total = strengths.sum() or 1.0
    shares, weights, ends = strengths / total, arcs.outgoing_values / total, ends.copy()
    owner, formed = np.arange(arcs.count), np.argsort(np.argsort(arcs.degrees, kind="stable"))
    balances = surpluses / total
    state = owner, formed, shares, balances, np.zeros(arcs.count), float(resolution)
    # Apart, since a tuple for each node would keep the garbage collector busy.
    neighbours: dict[int, np.ndarray] = {}
    between: dict[int, np.ndarray] = {}
    heap: list[tuple[float, int]] = []

    def watch(group: int) -> tuple[float, int]:
        gain, partner, kept = _best_partner(group, neighbours[group], between[group], *state)
        neighbours[group], between[group] = neighbours[group][:kept], between[group][:kept]
        return gain, partner

    for node in np.flatnonzero(arcs.degrees).tolist():
        report(progress, 0.0, MESSAGE)
        own = slice(starts[node], starts[node + 1])
        neighbours[node], between[node] = ends[own], weights[own]
        heapq.heappush(heap, (-watch(node)[0], node))
    joins: list[tuple[int, int]] = []
    gains = []
    while heap:
        report(progress, len(joins) / arcs.count, MESSAGE)
        bound, group = heapq.heappop(heap)
        gain, partner = watch(group) if group in neighbours else (0.0, -1)
        if partner < 0:
            continue
        if gain >= -bound:
            group, gone = (group, partner) if shares[group] >= shares[partner] else (partner, group)
            owner[gone], formed[group] = group, arcs.count + len(joins)
            shares[group] += shares[gone]
            balances[group] += balances[gone]
            for lists in neighbours, between:
                lists[group] = np.concatenate([lists[group], lists.pop(gone)])
            joins.append((group, gone))
            gains.append(gain)
            gain, _ = watch(group)
        heapq.heappush(heap, (-gain, group))
    return np.array(joins, dtype=np.int32).reshape(-1, 2), np.array(gains)


@kernel
def _best_partner(
    group: int,
    neighbours: np.ndarray,
    between: np.ndarray,
    owner: np.ndarray,
    formed: np.ndarray,
    shares: np.ndarray,
    balances: np.ndarray,
    pull: np.ndarray,
    resolution: float,
) -> tuple[float, int, int]:
    """The best gain among the group's watched pairs, and the partner, or −1.

    The group's lists are brought up to date in place; the third result is their new length.
    """
    kept = 0
    for place in range(len(neighbours)):
        other = np.int64(neighbours[place])
        while owner[other] != other:
            owner[other] = owner[owner[other]]
            other = owner[other]
        if other != group:
            neighbours[kept] = other
            kept += pull[other] == 0
            pull[other] += between[place]
    best, partner = -np.inf, -1
    for place in range(kept):
        end = neighbours[place]
        between[place], pull[end] = pull[end], 0.0
        gain = 2 * (between[place] - resolution * shares[group] * shares[end])
        gain += 2 * resolution * balances[group] * balances[end]
        if gain > best and formed[end] < formed[group]:
            best, partner = gain, end
    return best, partner, kept
