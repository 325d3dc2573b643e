"""Networks made from a network. Labels, attributes, weights and positions come along."""

import dataclasses
import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from scipy.sparse import csgraph

from clair_engine.errors import NotFoundError, OptionError, check_range
from clair_engine.network.listing import to_number
from clair_engine.network.merging import REPEATS, merge, pair_keys
from clair_engine.network.network import Network, Node, as_columns, take_edges, take_nodes, text_ids
from clair_engine.network.node_values import NodeFinder
from clair_engine.options import Option
from clair_engine.value import operation

Nodes = Collection[Node] | Node  # several, or one
WAYS = {"both": "Both ways", "out": "Along the arrows", "in": "Against the arrows"}


@operation
def largest_component(
    network: Network, *, strong: Annotated[bool, Option("Strongly connected")] = False
) -> Network:
    """The largest set of nodes that are joined by paths.

    Parameters
    ----------
    network
        The network.
    strong
        As for `components`.

    Returns
    -------
    Network
        Of equally large pieces, that with the earliest node.

    Examples
    --------
    >>> largest_component(Network(tuple("abcde"), [0, 2, 3], [1, 3, 4])).nodes
    ('c', 'd', 'e')
    """
    if not network.node_count:
        return network
    _, groups = csgraph.connected_components(network.adjacency(), connection="strong" if strong else "weak")
    largest = groups[np.argmax(np.bincount(groups)[groups])]
    return take_nodes(network, np.flatnonzero(groups == largest))


@operation
def subnetwork(network: Network, nodes: Nodes) -> Network:
    """Some nodes, and the edges among them.

    Parameters
    ----------
    network
        The network.
    nodes
        One node or several, by id or label.

    Returns
    -------
    Network
        Its nodes keep their order.

    Examples
    --------
    >>> subnetwork(Network(tuple("abc"), [0, 1], [1, 2]), ["a", "b"])
    Network(2 nodes, 1 edge, undirected)
    """
    return take_nodes(network, _numbers(network, nodes))


@operation
def neighbourhood(
    network: Network,
    nodes: Nodes,
    steps: Annotated[int, Option("Steps around it", low=0)] = 1,
    *,
    follow: Annotated[str, Option("Follow edges", choices=WAYS)] = "both",
) -> Network:
    """Everything within some steps of some nodes.

    Parameters
    ----------
    network
        The network.
    nodes
        One node or several, by id or label.
    steps
        How far to reach: 0 keeps only the chosen nodes, and 1 adds their neighbours.
    follow
        Which way the edges of a directed network are followed.

    Returns
    -------
    Network
        Those nodes, and the edges among them.

    Examples
    --------
    >>> neighbourhood(Network(tuple("abcd"), [0, 1, 2], [1, 2, 3]), ["a"], steps=2).nodes
    ('a', 'b', 'c')
    """
    starts = _numbers(network, nodes)
    if not len(starts):
        return take_nodes(network, starts)
    arcs = network.adjacency().T.tocsr() if follow == "in" else network.adjacency()
    distances = csgraph.dijkstra(arcs, follow != "both", starts, unweighted=True, limit=steps, min_only=True)
    return take_nodes(network, np.flatnonzero(np.isfinite(distances)))


@operation
def filter_nodes(
    network: Network,
    scores: Mapping[Node, float] | str,
    *,
    minimum: Annotated[float | None, Option("Least score")] = None,
    maximum: Annotated[float | None, Option("Highest score")] = None,
    top: Annotated[int | None, Option("Nodes", low=0)] = None,
) -> Network:
    """The nodes whose scores lie between some bounds, or the best so many of them.

    Parameters
    ----------
    network
        The network.
    scores
        A result of `centrality`, any mapping of node to number, or the name of an attribute.
    minimum
        Keep the nodes with at least this score.
    maximum
        Keep the nodes with at most this score.
    top
        Keep only so many of the nodes with the highest scores.

    Returns
    -------
    Network
        Those nodes, and the edges among them. Nodes without a score are left out.

    Examples
    --------
    >>> filter_nodes(Network(tuple("abc"), [0], [1]), {"a": 3, "b": 2, "c": 1}, minimum=2).nodes
    ('a', 'b')
    """
    if minimum is None and maximum is None and top is None:
        raise OptionError("Give a minimum score, a maximum score, or the number of top nodes to keep.")
    low, high = -math.inf if minimum is None else minimum, math.inf if maximum is None else maximum
    check_range("minimum", low, -math.inf, high)
    if isinstance(scores, str):
        if scores not in network.node_attributes:
            raise NotFoundError(f"The nodes have no attribute {scores!r}.")
        given: Sequence[Any] = network.node_attributes[scores]
    else:
        given = [scores.get(node) for node in network.nodes]
    values = np.array([to_number(value) for value in given], dtype=np.float64)
    if network.node_count and np.isnan(values).all():
        raise OptionError("These scores give no node of this network a number.")
    kept = np.flatnonzero((values >= low) & (values <= high))
    return take_nodes(network, np.sort(kept[np.argsort(-values[kept], kind="stable")[:top]]))


@operation
def transpose(network: Network) -> Network:
    """The network with every arc reversed.

    Parameters
    ----------
    network
        The network.

    Returns
    -------
    Network
        An undirected network comes back as it is.

    Examples
    --------
    >>> transpose(Network(("a", "b"), [0], [1], directed=True)).edge_table().records()
    [{'source': 'b', 'target': 'a'}]
    """
    if not network.directed:
        return network
    return dataclasses.replace(network, sources=network.targets, targets=network.sources, report=())


@operation
def undirected(
    network: Network,
    *,
    combine: Annotated[str, Option("Weight of two arrows", choices=REPEATS)] = "sum",
    mutual: Annotated[bool, Option("Only where arrows go both ways")] = False,
) -> Network:
    """The network without direction: an edge wherever there is an arc.

    Parameters
    ----------
    network
        The network.
    combine
        How two opposite arrows give one weight.
    mutual
        Link two nodes only if each points to the other.

    Returns
    -------
    Network
        An undirected network comes back as it is.

    Examples
    --------
    >>> undirected(Network(("a", "b"), [0, 1], [1, 0], [2, 3], directed=True)).weights.tolist()
    [5.0]
    """
    if not network.directed:
        return network
    if mutual:
        forward = pair_keys(network.sources, network.targets, True)
        returned = np.isin(forward, pair_keys(network.targets, network.sources, True))
        network = take_edges(network, np.flatnonzero(returned))
    kept, weights = merge(pair_keys(network.sources, network.targets, False), network.weights, combine)
    return dataclasses.replace(take_edges(network, kept), weights=weights, directed=False, report=())


@operation
def merge_networks(networks: Sequence[Network]) -> Network:
    """All the nodes and edges of several networks. Ids that are written alike are one node.

    Parameters
    ----------
    networks
        All directed, or all undirected.

    Returns
    -------
    Network
        An edge that several have gets the sum of its weights, if there are any. Of labels and attributes
        that differ, the first is kept. Positions are left out.

    Examples
    --------
    >>> merge_networks([Network(("a", "b"), [0], [1]), Network(("b", "c"), [0], [1])])
    Network(3 nodes, 2 edges, undirected)
    """
    if not networks or not all(isinstance(each, Network) for each in networks):
        raise OptionError("networks must be a list of at least one network.")
    if len({each.directed for each in networks}) > 1:
        raise OptionError("Some of these networks are directed and some are not; make them alike first.")
    ids: dict[str, Node] = {}
    rows: dict[str, dict[str, Any]] = {}
    labels: dict[str, str] = {}
    for each in networks:
        for place, id in enumerate(text_ids(each)):
            ids.setdefault(id, each.nodes[place])
            cells = {name: cells[place] for name, cells in each.node_attributes.items()}
            rows[id] = cells | {name: cell for name, cell in rows.get(id, {}).items() if cell is not None}
            if each.labels is not None:
                labels.setdefault(id, each.labels[place])
    numbers = {id: number for number, id in enumerate(ids)}
    places = [(np.array([numbers[id] for id in text_ids(each)], np.int32), each) for each in networks]
    weights = [np.ones(each.edge_count) if each.weights is None else each.weights for each in networks]
    pooled = Network(
        tuple(ids.values()),
        np.concatenate([place[each.sources] for place, each in places]),
        np.concatenate([place[each.targets] for place, each in places]),
        np.concatenate(weights) if any(each.weighted for each in networks) else None,
        networks[0].directed,
        tuple(labels.get(id, id) for id in ids) if labels else None,
        as_columns(list(rows.values())),
        {
            name: tuple(
                cell for n in networks for cell in n.edge_attributes.get(name, (None,) * n.edge_count)
            )
            for name in dict.fromkeys(name for each in networks for name in each.edge_attributes)
        },
    )
    kept, summed = merge(_keys(pooled), pooled.weights, "sum")
    return dataclasses.replace(take_edges(pooled, kept), weights=summed)


@operation
def edit_network(
    network: Network,
    *,
    add_nodes: Mapping[Node, Mapping[str, Any]] | Nodes = (),
    remove_nodes: Nodes = (),
    add_edges: Collection[Sequence[Any]] = (),
    remove_edges: Collection[Sequence[Any]] = (),
) -> Network:
    """Remove edges and nodes, then add nodes and edges.

    Parameters
    ----------
    network
        The network.
    add_nodes
        The ids of new nodes, or a mapping of each id to its attributes, of which "label" is its label.
        As in NetworkX, an id in a list may be paired with its attributes.
    remove_nodes
        One node or several, by id or label.
    add_edges
        Each is (source, target) or (source, target, weight); its ends must exist or be among `add_nodes`.
        Adding an edge that is there already sets its weight.
    remove_edges
        Each is (source, target).

    Returns
    -------
    Network
        A copy, in which a new node is placed among its neighbours.

    Examples
    --------
    >>> pair = Network(("a", "b"), [0], [1])
    >>> edit_network(pair, add_nodes=["c"], add_edges=[("b", "c", 2)]).weights.tolist()
    [1.0, 2.0]
    """
    network = _without_edges(network, remove_edges)
    network = take_nodes(
        network, np.setdiff1d(np.arange(network.node_count), _numbers(network, remove_nodes))
    )
    old = network.node_count
    network = _with_new_edges(_with_new_nodes(network, _described(add_nodes)), add_edges)
    if network.positions is None or not 0 < old < network.node_count:
        return network
    links = (network.adjacency() + network.adjacency().T)[old:, :old]
    placed, counts = network.positions[:old], np.asarray(links.sum(axis=1))
    centres = np.where(counts > 0, links @ placed / np.maximum(counts, 1), placed.mean(axis=0))
    angles = 2.4 * np.arange(old, network.node_count)  # the golden angle, so that none hides another
    aside = 0.05 * (np.ptp(placed, axis=0).max() or 1) * np.column_stack([np.cos(angles), np.sin(angles)])
    return dataclasses.replace(network, positions=np.vstack([placed, centres + aside]))


def _without_edges(network: Network, edges: Collection[Sequence[Any]]) -> Network:
    sources, targets, _ = _ends(network, edges)
    keys, present = pair_keys(sources, targets, network.directed), _keys(network)
    for edge, found in zip(edges, np.isin(keys, present), strict=True):
        if not found:
            raise NotFoundError(f"The network has no edge from {edge[0]!r} to {edge[1]!r}.")
    return take_edges(network, np.flatnonzero(~np.isin(present, keys)))


def _described(nodes: Any) -> list[tuple[Node, Mapping[str, Any]]]:
    """Each new node with its attributes."""

    def is_pair(item: Any) -> bool:
        return isinstance(item, tuple | list) and len(item) == 2 and isinstance(item[1], Mapping)

    if not isinstance(nodes, Mapping):
        items = [nodes] if is_pair(nodes) else _several(nodes)
        return [tuple(item) if is_pair(item) else (item, {}) for item in items]  # type: ignore[arg-type]
    for node, attributes in nodes.items():
        if not isinstance(attributes, Mapping | None):
            raise OptionError(f"The attributes of {node!r} must be a dictionary, not {attributes!r}.")
    return [(node, attributes or {}) for node, attributes in nodes.items()]


def _with_new_nodes(network: Network, described: list[tuple[Node, Mapping[str, Any]]]) -> Network:
    nodes, given = tuple(node for node, _ in described), as_columns([each for _, each in described])
    taken = set(text_ids(network))
    for node in nodes:
        if node is None or node != node or not isinstance(node, Hashable):
            raise OptionError(f"{node!r} cannot be the id of a node.")
        if str(node) in taken:
            raise OptionError(f"The network already has a node {node!r}.")
        taken.add(str(node))
    is_labelled = network.labels is not None or "label" in given
    labels = zip(nodes, given.pop("label", (None,) * len(nodes)), strict=True)
    names = network.names + tuple(str(node if label is None else label) for node, label in labels)
    old, gaps = network.node_attributes, (None,) * network.node_count
    added = {name: old.get(name, gaps) + cells for name, cells in given.items()}
    return dataclasses.replace(
        network,
        nodes=network.nodes + nodes,
        labels=names if is_labelled else None,
        node_attributes=_padded(old, len(nodes)) | added,
        positions=None
        if network.positions is None
        else np.vstack([network.positions, np.zeros((len(nodes), 2))]),
    )


def _with_new_edges(network: Network, edges: Collection[Sequence[Any]]) -> Network:
    sources, targets, given = _ends(network, edges)
    old = np.ones(network.edge_count) if network.weights is None else network.weights
    grown = dataclasses.replace(
        network,
        sources=np.append(network.sources, sources),
        targets=np.append(network.targets, targets),
        weights=np.append(old, np.ones(len(sources))),
        edge_attributes=_padded(network.edge_attributes, len(sources)),
    )
    grown = take_edges(grown, merge(_keys(grown), None, "first")[0])
    if not network.weighted and all(weight is None for weight in given):
        return dataclasses.replace(grown, weights=None)
    keys, weights = _keys(grown), np.array(grown.weights)
    order = np.argsort(keys)
    places = order[np.searchsorted(keys[order], pair_keys(sources, targets, network.directed))]
    for place, weight in zip(places, given, strict=True):
        if weight is not None:
            weights[place] = weight
    return dataclasses.replace(grown, weights=weights)


def _ends(
    network: Network, edges: Collection[Sequence[Any]]
) -> tuple[np.ndarray, np.ndarray, list[float | None]]:
    for edge in edges:
        if not isinstance(edge, tuple | list) or len(edge) not in (2, 3) or None in map(to_number, edge[2:]):
            raise OptionError(f"An edge is (source, target) or (source, target, weight), not {edge!r}.")
    find = NodeFinder(network)
    sources, targets = (np.array([find(edge[end]) for edge in edges], np.int32) for end in (0, 1))
    return sources, targets, [to_number(edge[2]) if len(edge) > 2 else None for edge in edges]


def _keys(network: Network) -> np.ndarray:
    return pair_keys(network.sources, network.targets, network.directed)


def _padded(columns: Mapping[str, tuple[Any, ...]], count: int) -> dict[str, tuple[Any, ...]]:
    return {name: column + (None,) * count for name, column in columns.items()}


def _several(nodes: Nodes) -> Collection[Node]:
    return nodes if isinstance(nodes, Collection) and not isinstance(nodes, str) else [nodes]


def _numbers(network: Network, nodes: Nodes) -> np.ndarray:
    one = isinstance(nodes, tuple) and nodes in network.nodes  # as in a grid
    chosen: Any = [nodes] if one else _several(nodes)
    return np.unique(np.array(list(map(NodeFinder(network), chosen)), dtype=np.intp))
