"""Bridges and cut nodes: the single edges and nodes that hold a component together."""

import numpy as np

from clair_engine.arguments import checked
from clair_engine.kernels import kernel
from clair_engine.network.arcs import Arcs, Lists
from clair_engine.network.network import Network
from clair_engine.progress import Progress, report
from clair_engine.table import Table


@checked
def bridges(network: Network, *, progress: Progress = None) -> Table:
    """List the edges whose removal would split a component, ignoring direction.

    Parameters
    ----------
    network
        The network. Two opposite arcs are one edge here.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Table
        The ids of each one's ends, and how many nodes it would `cut_off`, most first. Those lie on the
        side of the `second` end.

    Examples
    --------
    >>> bridges(Network(tuple("abcd"), [0, 1, 2, 2], [1, 2, 0, 3])).records()
    [{'first': 'c', 'second': 'd', 'cut_off': 1}]
    """
    parents, entered, lowest, below, whole = _search(network, progress)
    children = np.flatnonzero((parents >= 0) & (lowest == entered))
    beyond, rest = below[children], whole[children] - below[children]
    ends = np.where(beyond <= rest, [parents[children], children], [children, parents[children]])
    first, second = ([network.nodes[node] for node in side] for side in ends.tolist())
    cut_off = np.minimum(beyond, rest)
    return Table({"first": first, "second": second, "cut_off": cut_off}).take(_most_first(cut_off))


@checked
def cut_nodes(network: Network, *, progress: Progress = None) -> Table:
    """List the nodes whose removal would split a component (articulation points), ignoring direction.

    Parameters
    ----------
    network
        The network.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Table
        Each one's id and label, the `pieces` that its component would fall into, and how many nodes would
        be `cut_off` from the largest of them, most first.

    Examples
    --------
    >>> cut_nodes(Network(tuple("abcd"), [0, 1, 2, 2], [1, 2, 0, 3])).records()
    [{'id': 'c', 'label': 'c', 'pieces': 2, 'cut_off': 1}]
    """
    parents, entered, lowest, below, whole = _search(network, progress)
    hanging = np.flatnonzero((parents >= 0) & (lowest >= entered[parents]))  # by their parents alone
    rest = whole - 1 - np.bincount(parents[hanging], below[hanging], network.node_count).astype(np.int64)
    pieces = np.bincount(parents[hanging], minlength=network.node_count) + (rest > 0)
    largest = rest.copy()
    np.maximum.at(largest, parents[hanging], below[hanging])
    cut_off, nodes = whole - 1 - largest, np.flatnonzero(pieces > 1)
    table = Table({"id": network.nodes, "label": network.names, "pieces": pieces, "cut_off": cut_off})
    return table.take(nodes[_most_first(cut_off[nodes])])


def _most_first(counts: np.ndarray) -> np.ndarray:
    return np.argsort(-counts, kind="stable")


def _search(network: Network, progress: Progress) -> tuple[np.ndarray, ...]:
    report(progress, 0.0, "Finding what holds the network together")
    return _depth_first(Arcs.of(network).undirected.outgoing)


@kernel
def _depth_first(lists: Lists) -> tuple[np.ndarray, ...]:
    """The search of Hopcroft and Tarjan (1973), without recursion.

    For each node: its parent in the search, or −1; when it was entered; the earliest node that an edge
    from its subtree leads back to; the size of that subtree; and the size of its component.
    """
    starts, ends = lists
    count = len(starts) - 1
    parents, roots, below = np.full(count, -1), np.arange(count), np.ones(count, np.int64)
    entered, lowest, next_arc = np.zeros(count, np.int64), np.zeros(count, np.int64), starts.copy()
    clock = 0
    for root in range(count):
        node = -1 if entered[root] else root
        while node >= 0:
            if not entered[node]:
                clock += 1
                entered[node], lowest[node], roots[node] = clock, clock, root
            parent = parents[node]
            if next_arc[node] < starts[node + 1]:
                end = np.int64(ends[next_arc[node]])
                next_arc[node] += 1
                if not entered[end]:
                    parents[end] = node
                    node = int(end)
                elif end != parent:
                    lowest[node] = min(lowest[node], entered[end])
                continue
            if parent >= 0:
                lowest[parent] = min(lowest[parent], lowest[node])
                below[parent] += below[node]
            node = parent
    return parents, entered, lowest, below, below[roots]
