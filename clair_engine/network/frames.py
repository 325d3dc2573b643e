"""Networks from DataFrames and matrices."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.frames import by_index, cells_of, columns_of, is_frame
from clair_engine.names import counted
from clair_engine.network.merging import merge, pair_keys
from clair_engine.network.network import Network, Node, take_edges


def network_of_matrix(matrix: Any, nodes: Sequence[Node] | None, directed: bool | None) -> Network:
    if is_frame(matrix):
        if not _is_square(matrix):
            raise OptionError("As a matrix, a DataFrame needs the same names for its rows and its columns.")
        nodes = cells_of(matrix.index) if nodes is None else nodes
        matrix = matrix.loc[:, matrix.index]
    try:
        given = matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=np.float64)
        entries = sparse.csr_matrix(given, dtype=np.float64, copy=True)
    except (TypeError, ValueError) as error:
        raise OptionError(f"matrix must be rows of numbers: {error}.") from error
    size, width = entries.shape
    if size != width:
        raise OptionError(f"A network's matrix must be square, not {size:,} by {width:,}.")
    ids = tuple(range(size) if nodes is None else nodes)
    if not len(set(ids)) == len(ids) == size:
        raise OptionError(f"nodes must be {counted(size, 'different id')}, one for each row.")
    if not np.isfinite(entries.data).all():
        raise OptionError("The matrix holds NaN or infinity; write 0 where there is no edge.")
    entries.sum_duplicates()
    entries.eliminate_zeros()
    # Similarities that are symmetric in theory often differ in their last digits.
    is_symmetric = not entries.nnz or abs(entries - entries.T).max() <= 1e-9 * abs(entries).max()
    directed = not is_symmetric if directed is None else directed
    cells = (sparse.triu(entries) if is_symmetric and not directed else entries).tocoo()
    weights = None if (cells.data == 1).all() else cells.data
    return _without_repeats(Network(ids, cells.row, cells.col, weights, bool(directed)))


def network_of_frames(
    edges: Any, nodes: Any, source: str | None, target: str | None, weight: str | None, directed: bool | None
) -> Network:
    if not is_frame(edges) or not (nodes is None or is_frame(nodes)):
        raise OptionError("The edges and the nodes must be DataFrames.")
    if (source, target, weight) == (None, None, None) and _is_square(edges) and _has_names(edges):
        network = network_of_matrix(edges, None, directed)
    else:
        network = _of_edges(columns_of(edges), source, target, weight, bool(directed))
    return network if nodes is None else _with_nodes(network, nodes)


def _is_square(frame: Any) -> bool:
    return 0 < len(frame) == len(frame.columns) and set(frame.index) == set(frame.columns)


def _has_names(frame: Any) -> bool:
    """Two unnamed columns of two edges would pass for a matrix."""
    return list(frame.columns) != list(range(len(frame)))


def _of_edges(
    columns: dict[str, list[Any]], source: str | None, target: str | None, weight: str | None, directed: bool
) -> Network:
    ends = [_taken(columns, source, "source", "from"), _taken(columns, target, "target", "to")]
    weights = _taken(columns, weight, "weight")
    if ends.count(None) > len(columns):
        raise OptionError("A DataFrame of edges needs a column of sources and one of targets.")
    if None in ends and len(columns) > 3 - (weights is not None):
        raise OptionError(f"Name source_column and target_column; the columns are {', '.join(columns)}.")
    sources, targets = (columns.pop(next(iter(columns))) if each is None else each for each in ends)
    for row, pair in enumerate(zip(sources, targets, strict=True), 1):
        if None in pair:
            raise OptionError(f"Edge {row:,} lacks its source or its target.")
    if odd := [each for each in weights or () if not isinstance(each, int | float)]:
        raise OptionError(f"Edge weights must be numbers, not {odd[0]!r}.")
    ids = dict.fromkeys(node for pair in zip(sources, targets, strict=True) for node in pair)
    numbers = {node: number for number, node in enumerate(ids)}
    places = (np.array([numbers[node] for node in side]) for side in (sources, targets))
    attributes = {name: tuple(cells) for name, cells in columns.items()}
    network = Network(
        tuple(ids),
        next(places),
        next(places),
        None if weights is None else np.array(weights),
        directed,
        edge_attributes=attributes,
    )
    return _without_repeats(network)


def _taken(columns: dict[str, list[Any]], asked: str | None, *usual: str) -> list[Any] | None:
    """Remove the column that was asked for, or else one with a usual name."""
    if asked is not None and asked not in columns:
        raise OptionError(f"There is no column {asked!r}; the columns are {', '.join(columns)}.")
    name = asked or next((name for name in columns if name.lower() in usual), None)
    return None if name is None else columns.pop(name)


def _without_repeats(network: Network) -> Network:
    keys = pair_keys(network.sources, network.targets, network.directed)
    kept, weights = merge(keys, network.weights, "sum" if network.weighted else "count")
    if not (repeats := network.edge_count - len(kept)):
        return network
    note = f"{counted(repeats, 'edge')} repeated another, and added to its weight."
    return dataclasses.replace(take_edges(network, kept), weights=weights, report=(note,))


def _with_nodes(network: Network, frame: Any) -> Network:
    """The table's nodes come first, in its order."""
    columns = columns_of(frame)
    name = next((name for name in columns if name.lower() == "id"), None)
    if name in frame.columns:
        frame = frame.set_index(name)
    columns.pop(name or frame.index.name, None)
    listed = by_index("nodes", frame.index, list(range(len(frame))))
    if network.nodes and listed.keys().isdisjoint(network.nodes):
        raise OptionError(
            f"No id of the nodes is among the edges, whose first is {network.nodes[0]!r}. "
            "Put the ids in the index, or in a column called id."
        )
    numbers = {node: number for number, node in enumerate(dict.fromkeys([*listed, *network.nodes]))}
    places = np.array([numbers[node] for node in network.nodes], dtype=np.int32)
    columns = {name: cells + [None] * (len(numbers) - len(listed)) for name, cells in columns.items()}
    labels = _taken(columns, None, "label")
    shown = [
        str(node if label is None else label) for node, label in zip(numbers, labels or (), strict=False)
    ]
    return dataclasses.replace(
        network,
        nodes=tuple(numbers),
        sources=places[network.sources],
        targets=places[network.targets],
        labels=tuple(shown) or None,
        node_attributes={name: tuple(cells) for name, cells in columns.items()},
    )
