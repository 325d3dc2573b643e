"""The network: nodes, and edges as parallel arrays of node numbers."""

import dataclasses
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.errors import NotFoundError, OptionError
from clair_engine.names import counted
from clair_engine.table import Table, plain
from clair_engine.value import Value

if TYPE_CHECKING:
    import networkx
    import pandas

Node = Hashable
Columns = Mapping[str, tuple[Any, ...]]


class Network(Value):
    """An immutable graph, directed or not, without parallel edges; self-loops are allowed.

    Nodes are known by their ids, and shown by their labels. In a network of documents the ids
    are the documents' ids, the labels their titles, and the attribute "class" their labels.

    >>> Network(("a", "b", "c"), sources=[0, 1], targets=[1, 2], directed=True)
    Network(3 nodes, 2 edges, directed)
    """

    nodes: tuple[Node, ...]
    sources: np.ndarray  # numbers in `nodes`, one per edge
    targets: np.ndarray
    weights: np.ndarray | None = None
    directed: bool = False
    labels: tuple[str, ...] | None = None
    node_attributes: Columns = dataclasses.field(default_factory=dict)  # None where a node has none
    edge_attributes: Columns = dataclasses.field(default_factory=dict)
    positions: np.ndarray | None = None  # an (x, y) per node, y upward
    report: tuple[str, ...] = ()  # how it was imported or built, in words

    def __post_init__(self) -> None:
        types = {"sources": np.int32, "targets": np.int32, "weights": np.float64, "positions": np.float64}
        try:
            object.__setattr__(self, "nodes", tuple(self.nodes))
            for name, dtype in types.items():
                if getattr(self, name) is not None or dtype is np.int32:
                    object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), dtype=dtype))
        except (TypeError, ValueError, OverflowError) as error:
            raise OptionError(
                "A network takes a list of ids, and its edges as two lists of places in it. "
                f"For edges by name, use Network.from_networkx or read_network ({error})."
            ) from error
        super().__post_init__()

    def _check(self) -> None:
        per_node = [self.labels, self.positions, *self.node_attributes.values()]
        per_edge = [self.targets, self.weights, *self.edge_attributes.values()]
        for count, columns in (self.node_count, per_node), (self.edge_count, per_edge):
            if any(column is not None and len(column) != count for column in columns):
                raise OptionError("The columns of this network differ in length.")
        for ends in self.sources, self.targets:
            if len(ends) and not 0 <= ends.min() <= ends.max() < self.node_count:
                raise OptionError("An edge of this network ends at no node.")
        if self.weights is not None and not np.isfinite(self.weights).all():
            raise OptionError("Edge weights must be finite numbers.")
        if self.positions is not None and self.positions.size and self.positions.shape[1:] != (2,):
            raise OptionError("Positions must be an x and a y for each node.")

    def __eq__(self, other: object) -> bool:
        """Networks with the same content are equal, whatever their reports say."""
        if not isinstance(other, Network):
            return False
        return Value.__eq__(
            self if self.report == other.report else dataclasses.replace(self, report=other.report), other
        )

    def __repr__(self) -> str:
        kind = ("directed" if self.directed else "undirected") + (", weighted" if self.weighted else "")
        return f"Network({counted(self.node_count, 'node')}, {counted(self.edge_count, 'edge')}, {kind})"

    @property
    def node_count(self) -> int:
        """How many nodes there are."""
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        """How many edges there are, self-loops included."""
        return len(self.sources)

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self.weights is not None

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What to call each node: its label, or else its id."""
        return self.labels if self.labels is not None else tuple(map(str, self.nodes))

    @cached_property
    def numbers(self) -> Mapping[Node, int]:
        """Each node's place in `nodes`, by id."""
        return {node: number for number, node in enumerate(self.nodes)}

    @cached_property
    def modes(self) -> np.ndarray | None:
        """Each node's mode: 1, 2, or 0 if it has none. None unless most edges join two such modes."""
        column = self.node_attributes.get("mode", ())
        if 1 not in column or 2 not in column or any(cell not in (1, 2, None) for cell in column):
            return None
        modes = np.array([cell or 0 for cell in column], dtype=np.int8)
        modes.flags.writeable = False
        joining = np.count_nonzero(modes[self.sources] + modes[self.targets] == 3)
        return modes if 2 * joining >= self.edge_count else None

    def number(self, node: Node) -> int:
        """Find a node.

        Parameters
        ----------
        node
            Its id.

        Returns
        -------
        int
            Its place in `nodes`.
        """
        if node not in self.numbers:
            raise NotFoundError(f"The network has no node {node!r}.")
        return self.numbers[node]

    def adjacency(self, *, weighted: bool = False, loops: bool = False) -> sparse.csr_matrix:
        """The matrix with an entry at (u, v) for each way that an edge can be followed.

        Parameters
        ----------
        weighted
            Enter the weights, if there are any, in place of 1.
        loops
            Keep self-loops.

        Returns
        -------
        scipy.sparse.csr_matrix
            Rows and columns are in the order of `nodes`.
        """
        sources, targets = self.sources, self.targets
        weights = self.weights if weighted and self.weights is not None else np.ones(self.edge_count)
        proper = sources != targets
        forward = slice(None) if loops else proper
        backward = slice(0) if self.directed else proper
        rows = np.concatenate([sources[forward], targets[backward]])
        columns = np.concatenate([targets[forward], sources[backward]])
        entries = np.concatenate([weights[forward], weights[backward]])
        return sparse.csr_matrix((entries, (rows, columns)), shape=(self.node_count, self.node_count))

    def node_table(self) -> Table:
        """A row per node: id, label and attributes."""
        own = {"id": self.nodes, "label": self.names}
        return Table(own | _beside(own, self.node_attributes))

    def table(self) -> Table:
        """The same as `edge_table`."""
        return self.edge_table()

    def edge_table(self) -> Table:
        """A row per edge: source, target, weight and attributes."""
        own: dict[str, Any] = {
            "source": [self.nodes[number] for number in self.sources.tolist()],
            "target": [self.nodes[number] for number in self.targets.tolist()],
        }
        if self.weights is not None:
            own["weight"] = self.weights
        return Table(own | _beside(own, self.edge_attributes))

    @classmethod
    @checked
    def from_pandas(
        cls,
        edges: "pandas.DataFrame",
        nodes: "pandas.DataFrame | None" = None,
        *,
        source_column: str | None = None,
        target_column: str | None = None,
        weight_column: str | None = None,
        directed: bool | None = None,
    ) -> "Network":
        """Read a DataFrame with a row per edge. Repeated edges add their weights.

        Parameters
        ----------
        edges
            Its other columns become attributes. One whose rows and columns have the same names is a matrix.
        nodes
            Labels and attributes, with the ids in a column called id or else in the index.
        source_column, target_column, weight_column
            By default those called source, target and weight. In a narrow table, the first two
            columns are the ends, whatever they are called.
        directed
            Whether an edge leads one way only. By default it does only in a matrix that is not symmetric.

        Returns
        -------
        Network
            Its ids keep their types.
        """
        from clair_engine.network.frames import network_of_frames

        return network_of_frames(edges, nodes, source_column, target_column, weight_column, directed)

    @classmethod
    @checked
    def from_matrix(
        cls, matrix: Any, nodes: Sequence[Node] | None = None, *, directed: bool | None = None
    ) -> "Network":
        """An edge for each entry of a square matrix that is not zero, from its row to its column.

        Parameters
        ----------
        matrix
            A SciPy matrix, a NumPy array or a DataFrame. Its entries are weights, unless all are 0 or 1.
        nodes
            The id of each row; by default 0, 1, 2... or a DataFrame's index.
        directed
            By default, whether the matrix is not symmetric. With False, such a matrix has its
            opposite entries added.

        Returns
        -------
        Network
            `adjacency(weighted=True, loops=True)` gives the matrix back.

        Examples
        --------
        >>> Network.from_matrix([[0, 2], [2, 0]], ["a", "b"])
        Network(2 nodes, 1 edge, undirected, weighted)
        """
        from clair_engine.network.frames import network_of_matrix

        return network_of_matrix(matrix, nodes, directed)

    @classmethod
    def from_networkx(cls, graph: "networkx.Graph") -> "Network":
        """Copy a NetworkX graph, with its ids and attributes. Parallel edges add their weights.

        Parameters
        ----------
        graph
            Any kind of NetworkX graph.

        Returns
        -------
        Network
            It takes its weights from "weight" and its labels from "label".
        """
        import networkx

        if not isinstance(graph, networkx.Graph):
            raise OptionError(f"graph must be a NetworkX graph, not a {type(graph).__name__}.")
        numbers = {node: number for number, node in enumerate(graph)}
        edges: dict[tuple[int, int], dict[str, Any]] = {}
        for source, target, data in graph.edges(data=True):
            pair = numbers[source], numbers[target]
            if pair in edges:
                data = data | {"weight": _weight(edges[pair].get("weight")) + _weight(data.get("weight"))}
            edges[pair] = data
        edge_attributes = as_columns(list(edges.values()))
        node_attributes = as_columns([data for _, data in graph.nodes(data=True)])
        weights, labels = edge_attributes.pop("weight", None), node_attributes.pop("label", None)
        ends = np.array(list(edges), dtype=np.int32).reshape(-1, 2)
        return cls(
            nodes=tuple(map(plain, graph)),
            sources=ends[:, 0],
            targets=ends[:, 1],
            weights=None
            if weights is None
            else np.array([_weight(each.get("weight")) for each in edges.values()]),
            directed=graph.is_directed(),
            labels=labels and tuple(str(n if t is None else t) for n, t in zip(graph, labels, strict=True)),
            node_attributes=node_attributes,
            edge_attributes=edge_attributes,
        )

    def to_networkx(self) -> "networkx.Graph":
        """A NetworkX Graph or DiGraph, with "label" on the nodes and "weight" on the edges."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        of_nodes = {**self.node_attributes, **({"label": self.labels} if self.labels else {})}
        of_edges: dict[str, Sequence[Any]] = dict(self.edge_attributes)
        if self.weights is not None:
            of_edges["weight"] = self.weights.tolist()
        graph.add_nodes_from((node, _row(of_nodes, number)) for number, node in enumerate(self.nodes))
        graph.add_edges_from(
            (self.nodes[source], self.nodes[target], _row(of_edges, number))
            for number, (source, target) in enumerate(zip(self.sources, self.targets, strict=True))
        )
        return graph


def take_edges(network: Network, edges: slice | np.ndarray) -> Network:
    """All the nodes, and the edges with these numbers, in this order."""
    return dataclasses.replace(
        network,
        sources=network.sources[edges],
        targets=network.targets[edges],
        weights=None if network.weights is None else network.weights[edges],
        edge_attributes={name: _taken(column, edges) for name, column in network.edge_attributes.items()},
    )


def take_nodes(network: Network, nodes: np.ndarray) -> Network:
    """The nodes with these numbers, in this order, and the edges among them."""
    places = np.full(network.node_count, -1)
    places[nodes] = np.arange(len(nodes))
    inner = take_edges(
        network, np.flatnonzero((places[network.sources] >= 0) & (places[network.targets] >= 0))
    )
    return dataclasses.replace(
        inner,
        nodes=_taken(network.nodes, nodes),
        sources=places[inner.sources],
        targets=places[inner.targets],
        labels=None if network.labels is None else _taken(network.labels, nodes),
        node_attributes={name: _taken(column, nodes) for name, column in network.node_attributes.items()},
        positions=None if network.positions is None else network.positions[nodes],
        report=(),
    )


def text_ids(network: Network) -> tuple[str, ...]:
    """The ids as distinct strings, for files."""
    ids = tuple(map(str, network.nodes))
    return ids if len(set(ids)) == len(ids) else tuple(map(repr, network.nodes))


def _weight(given: Any) -> float:
    try:
        return 1.0 if given is None else float(given)
    except (TypeError, ValueError, OverflowError) as error:
        raise OptionError(f"Edge weights must be numbers: {error}.") from error


def _taken(column: tuple[Any, ...], rows: slice | np.ndarray) -> tuple[Any, ...]:
    return column[rows] if isinstance(rows, slice) else tuple(map(column.__getitem__, rows.tolist()))


def as_columns(rows: Sequence[Mapping[Any, Any]]) -> dict[str, tuple[Any, ...]]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {str(name): tuple(plain(row.get(name)) for row in rows) for name in names}


def _row(columns: Mapping[str, Sequence[Any]], number: int) -> dict[str, Any]:
    return {name: column[number] for name, column in columns.items() if column[number] is not None}


def _beside(own: Mapping[str, Any], attributes: Columns) -> dict[str, Any]:
    return {f"{name} (attribute)" if name in own else name: column for name, column in attributes.items()}
