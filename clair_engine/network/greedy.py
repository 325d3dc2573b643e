"""The greedy merging of Clauset, Newman and Moore (2004)."""

import heapq

import numpy as np

from clair_engine.network.arcs import Arcs
from clair_engine.progress import Progress, report

MESSAGE = "Joining communities"


def greedy_joins(
    arcs: Arcs, strengths: np.ndarray, resolution: float, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Join the linked communities that gain most, ΔQ = w_ij / M − 2 a_i a_j, until none are linked.

    Gives the (surviving, absorbed) pair of each join, and its gain.

    The heap holds one entry per community: its best gain when it was last looked at. A join lowers
    the gain of every pair but those of the joined community, which is looked at anew. So an entry is
    an upper bound, and needs checking only when it comes to the top.
    """
    starts, ends = arcs.outgoing
    total = strengths.sum() or 1.0
    shares, weights = strengths / total, arcs.outgoing_values / total
    owner = np.arange(arcs.count)
    links: dict[int, tuple[np.ndarray, np.ndarray]] = {}
    members: dict[int, np.ndarray] = {}
    heap: list[tuple[float, int]] = []

    def best_partner(group: int) -> tuple[float, int]:
        """The highest gain, negated for the heap, and with whom; −1 if the group is linked to none."""
        others, between = links[group]
        others, places = np.unique(owner[others], return_inverse=True)
        outside = others != group
        others, between = links[group] = others[outside], np.bincount(places, between)[outside]
        if not len(others):
            return 0.0, -1
        gains = 2 * (between - resolution * shares[group] * shares[others])
        return -float(gains.max()), int(others[gains.argmax()])

    for node in np.flatnonzero(arcs.degrees).tolist():
        report(progress, 0.0, MESSAGE)
        links[node] = ends[starts[node] : starts[node + 1]], weights[starts[node] : starts[node + 1]]
        members[node] = np.array([node])
        heapq.heappush(heap, (best_partner(node)[0], node))
    joins: list[tuple[int, int]] = []
    gains = []
    while heap:
        report(progress, len(joins) / arcs.count, MESSAGE)
        _, group = heapq.heappop(heap)
        loss, partner = best_partner(group) if group in links else (0.0, -1)
        if partner < 0:
            continue
        if not heap or loss <= heap[0][0]:
            group, gone = (
                (group, partner) if len(members[group]) >= len(members[partner]) else (partner, group)
            )
            owner[members[gone]] = group
            members[group] = np.append(members[group], members.pop(gone))
            (others, between), (more, beside) = links[group], links.pop(gone)
            links[group] = np.append(others, more), np.append(between, beside)
            shares[group] += shares[gone]
            joins.append((group, gone))
            gains.append(-loss)
            loss, _ = best_partner(group)
        heapq.heappush(heap, (loss, group))
    return np.array(joins, dtype=np.int32).reshape(-1, 2), np.array(gains)
