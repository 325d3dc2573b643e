"""The Leiden method (Traag, Waltman and van Eck 2019), which finds well-connected communities.

Nodes move to the neighbouring community that raises modularity most. Each community is then
rebuilt from connected parts, the parts become the nodes of a smaller network, and so on.
"""

import numpy as np

from clair_engine.kernels import light_kernel
from clair_engine.network.arcs import Arcs, Lists
from clair_engine.progress import Progress, report

GAIN = 1e-12  # of a node's strength; anything less is rounding
VISIT_ARCS = 10_000_000  # between two progress reports


def improve(
    arcs: Arcs,
    strengths: np.ndarray,
    membership: np.ndarray,
    resolution: float,
    random: np.random.Generator,
    progress: Progress,
    surpluses: np.ndarray | None = None,
) -> np.ndarray:
    """One pass of the method over undirected arcs with weights, starting from the given communities.

    A node's surplus d is its outgoing less its incoming weight, or 0 if direction is ignored. With s its
    strength, chance links two nodes in proportion to out · in′ + in · out′ = (s s′ − d d′) / 2.
    """
    lists, weights = arcs.outgoing, arcs.outgoing_values
    if surpluses is None:
        surpluses = np.zeros(arcs.count)
    cost = resolution / strengths.sum()
    merged_into = np.arange(arcs.count)
    membership = membership.astype(np.uint32)
    while True:
        count = len(strengths)
        done = 1 - len(weights) / max(len(arcs.outgoing_values), 1)
        order = random.permutation(count).astype(np.uint32)
        waiting = order
        while len(waiting):
            report(progress, done, "Finding communities")
            waiting = _move(lists, weights, strengths, surpluses, membership, waiting, cost)
        parts, part_count = _refine(lists, weights, strengths, surpluses, membership, order, cost)
        if part_count == count:
            return membership[merged_into]
        report(progress, done, "Finding communities")
        merged_into = parts[merged_into]
        inherited = np.empty(part_count, np.uint32)
        inherited[parts] = membership
        membership = np.unique(inherited, return_inverse=True)[1].astype(np.uint32)
        strengths, surpluses = np.bincount(parts, strengths), np.bincount(parts, surpluses)
        lists, weights = _merge(lists, weights, parts, part_count)


@light_kernel(10_000)
def _move(
    lists: Lists,
    weights: np.ndarray,
    strengths: np.ndarray,
    surpluses: np.ndarray,
    membership: np.ndarray,
    waiting: np.ndarray,
    cost: float,
) -> np.ndarray:
    """Move waiting nodes to their best community, for a while; return those that still wait.

    This is the paper's fast local moving: a move queues only the node's neighbours in other communities.
    `pull[c]` is the node's weight into community c, and is zero again before the next node's turn.
    """
    starts, ends = lists
    count = len(strengths)
    totals, sizes, pull = np.zeros(count), np.zeros(count, np.int32), np.zeros(count)
    near, queue, queued = (
        np.empty(count + 1, np.uint32),
        np.empty(count, np.uint32),
        np.zeros(count, np.uint8),
    )
    balances = np.zeros(count)
    for member in range(count):
        balances[membership[member]] += surpluses[member]
        totals[membership[member]] += strengths[member]
        sizes[membership[member]] += 1
    vacant = [np.uint32(each) for each in range(count) if not sizes[each]]
    for place in range(len(waiting)):
        queue[place], queued[waiting[place]] = waiting[place], 1
    head, tail, visited = 0, len(waiting), 0
    while head < tail and visited < VISIT_ARCS:
        node = queue[head % count]
        head, queued[node], found = head + 1, 0, 0
        visited += starts[node + 1] - starts[node]
        for arc in range(starts[node], starts[node + 1]):
            group = near[found] = membership[ends[arc]]
            found += pull[group] == 0
            pull[group] += weights[arc]
        home = best = membership[node]
        totals[home] -= strengths[node]
        balances[home] -= surpluses[node]
        price, rebate = cost * strengths[node], cost * surpluses[node]
        most = pull[home] - price * totals[home] + rebate * balances[home] + GAIN * strengths[node]
        for place in range(found):
            group = near[place]
            gain = pull[group] - price * totals[group]
            if rebate:
                gain += rebate * balances[group]
            if gain > most:
                best, most = group, gain
            pull[group] = 0.0
        if most < 0 and sizes[home] > 1:
            best = vacant.pop()
        totals[best] += strengths[node]
        balances[best] += surpluses[node]
        if best != home:
            membership[node] = best
            sizes[best] += 1
            sizes[home] -= 1
            if not sizes[home]:
                vacant.append(home)
            for arc in range(starts[node], starts[node + 1]):
                if not queued[ends[arc]] and membership[ends[arc]] != best:
                    queue[tail % count], queued[ends[arc]] = ends[arc], 1
                    tail += 1
    left = np.empty(tail - head, np.uint32)
    for place in range(head, tail):
        left[place - head] = queue[place % count]
    return left


@light_kernel(10_000)
def _refine(
    lists: Lists,
    weights: np.ndarray,
    strengths: np.ndarray,
    surpluses: np.ndarray,
    membership: np.ndarray,
    order: np.ndarray,
    cost: float,
) -> tuple[np.ndarray, int]:
    """Let each node that is still alone join the best neighbouring part of its own community."""
    starts, ends = lists
    count = len(strengths)
    parts, near = np.empty(count, np.uint32), np.empty(count + 1, np.uint32)
    totals, pull, alone = strengths.copy(), np.zeros(count), np.ones(count, np.uint8)
    balances = surpluses.copy()
    for node in range(count):
        parts[node] = node
    for node in order:
        if alone[node]:
            found, most = 0, 0.0
            for arc in range(starts[node], starts[node + 1]):
                if membership[ends[arc]] == membership[node]:
                    part = near[found] = parts[ends[arc]]
                    found += pull[part] == 0
                    pull[part] += weights[arc]
            for place in range(found):
                part = near[place]
                gain = pull[part] - cost * strengths[node] * totals[part]
                if surpluses[node]:
                    gain += cost * surpluses[node] * balances[part]
                if gain > most:
                    parts[node], most = part, gain
                pull[part] = 0.0
            alone[parts[node]] = 0
            totals[parts[node]] += strengths[node] * (most > 0)
            balances[parts[node]] += surpluses[node] * (most > 0)
    part_count = 0
    for node in range(count):  # number the parts from 0
        near[node] = part_count
        part_count += parts[node] == node
    for node in range(count):
        parts[node] = near[parts[node]]
    return parts, part_count


@light_kernel(10_000)
def _merge(lists: Lists, weights: np.ndarray, parts: np.ndarray, count: int) -> tuple[Lists, np.ndarray]:
    """The network whose nodes are the parts, without self-loops."""
    starts, ends = lists
    first, following = np.full(count, -1), np.full(len(parts), -1)
    for node in range(len(parts)):
        following[node], first[parts[node]] = first[parts[node]], node
    new_starts, new_ends = np.zeros(count + 1, np.uint32), np.empty(len(ends) + 1, np.uint32)
    new_weights, pull = np.empty(len(ends)), np.zeros(count)
    used = 0
    for part in range(count):
        node, pull[part] = first[part], 1.0  # so that the part never lists itself
        while node >= 0:
            for arc in range(starts[node], starts[node + 1]):
                other = new_ends[used] = parts[ends[arc]]
                used += pull[other] == 0
                pull[other] += weights[arc]
            node = following[node]
        for arc in range(new_starts[part], used):
            new_weights[arc], pull[new_ends[arc]] = pull[new_ends[arc]], 0.0
        new_starts[part + 1], pull[part] = used, 0.0
    return (new_starts, new_ends[:used]), new_weights[:used]
