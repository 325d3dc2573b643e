"""A network as lists of neighbours, the form in which the compiled measures walk it."""

import dataclasses
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError
from clair_engine.kernels import kernel, light_kernel
from clair_engine.network.network import Network
from clair_engine.options import Option

# Node v's neighbours are ends[starts[v] : starts[v + 1]]. Both arrays are unsigned, which spares the
# compiled loops a test for negative indices.
Lists = tuple[np.ndarray, np.ndarray]

_LENGTHS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "inverse": lambda weights: 1 / weights,
    "complement": lambda weights: 1 - weights,
    "log": lambda weights: 0.0 - np.log(weights),
    "weight": lambda weights: weights,
}
WEIGHT_DISTANCES = {
    "inverse": "1 / weight",
    "complement": "1 − weight",
    "log": "−ln weight",
    "weight": "weight",
}
DISTANCE = Option("Length of an edge", choices={"hops": "1, whatever its weight", **WEIGHT_DISTANCES})


@dataclasses.dataclass(frozen=True)
class Arcs:
    """The edges of a network without its self-loops, and what is derived from them on demand."""

    count: int  # of nodes
    sources: np.ndarray
    targets: np.ndarray
    directed: bool
    values: np.ndarray | None = None  # a length or a weight per edge

    @classmethod
    def of(cls, network: Network, values: np.ndarray | None = None) -> "Arcs":
        """Edges whose value is infinite are left out too."""
        kept = network.sources != network.targets
        if values is not None:
            kept &= np.isfinite(values)
            values = values[kept]
        return cls(network.node_count, network.sources[kept], network.targets[kept], network.directed, values)

    def reversed(self) -> "Arcs":
        if not self.directed:
            return self
        return dataclasses.replace(self, sources=self.targets, targets=self.sources)

    @property
    def outgoing(self) -> Lists:
        return self._lists[:2]

    @property
    def outgoing_values(self) -> np.ndarray:
        return self._lists[2]

    @cached_property
    def incoming(self) -> Lists:
        return self.reversed().outgoing

    @cached_property
    def undirected(self) -> "Arcs":
        """One edge for each linked pair; opposite arcs add their values."""
        if not self.directed:
            return self
        low, high = np.minimum(self.sources, self.targets), np.maximum(self.sources, self.targets)
        entries = np.ones(len(low)) if self.values is None else self.values
        pairs = sparse.csr_matrix((entries, (low, high)), shape=(self.count, self.count)).tocoo()
        return Arcs(self.count, pairs.row, pairs.col, False, None if self.values is None else pairs.data)

    @cached_property
    def degrees(self) -> np.ndarray:
        """How many nodes each node leads to."""
        return np.diff(self.outgoing[0]).astype(np.int64)

    @cached_property
    def search(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes in breadth-first order, ignoring direction, and each node's weak component."""
        return _search(*self.undirected.outgoing)

    @cached_property
    def strong_components(self) -> np.ndarray:
        """A number per node, the same for nodes that lead to each other."""
        return _tarjan(*self.outgoing) if self.directed else self.search[1]

    @cached_property
    def _lists(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        values = np.zeros(0) if self.values is None else self.values
        return _gather(self.count, self.sources, self.targets, values, not self.directed)


def edge_lengths(network: Network, distance: str) -> np.ndarray | None:
    """How long each edge is, given its weight w; None if all count as one hop.

    A similarity becomes a length by "inverse" (1/w), "complement" (1 − w) or "log" (−ln w);
    "weight" takes w itself as the length. An edge of infinite length cannot be followed.
    """
    if distance == "hops":
        return None
    if network.weights is None:
        raise OptionError(f"This network has no weights, so distance must be 'hops', not {distance!r}.")
    weights = network.weights + 0.0  # turns −0 into 0
    with np.errstate(all="ignore"):
        lengths = _LENGTHS[distance](weights)
    if len(wrong := np.flatnonzero(~(lengths >= 0) & (network.sources != network.targets))):
        source, target = (network.names[ends[wrong[0]]] for ends in (network.sources, network.targets))
        raise OptionError(
            f"The edge from {source!r} to {target!r} has weight {weights[wrong[0]]:g}, which gives no length "
            f"of 0 or more by distance={distance!r}. Choose another distance, or set a threshold."
        )
    return np.asarray(lengths)


@kernel
def bit_count(word: np.uint64) -> int:
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))  # type: ignore[return-value]


@light_kernel(20_000)
def _gather(
    count: int, sources: np.ndarray, targets: np.ndarray, values: np.ndarray, both_ways: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    starts = np.zeros(count + 1, np.uint32)
    for edge in range(len(sources)):
        starts[sources[edge]] += 1
        starts[targets[edge]] += both_ways
    for node in range(count):
        starts[node + 1] += starts[node]
    ends = np.empty(starts[count], np.uint32)
    gathered = np.empty(len(ends) if len(values) else 0)
    for edge in range(len(sources) - 1, -1, -1):  # each list fills from its end, back to its start
        here, there = sources[edge], targets[edge]
        for _ in range(1 + both_ways):
            starts[here] -= 1
            ends[starts[here]] = there
            if len(values):
                gathered[starts[here]] = values[edge]
            here, there = there, here
    return starts, ends, gathered


@kernel
def _search(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count = len(starts) - 1
    order, component = np.empty(count, np.uint32), np.full(count, -1, np.int32)
    found = done = components = 0
    for root in range(count):
        if component[root] < 0:
            order[found], component[root] = root, components
            found += 1
            while done < found:
                for arc in range(starts[order[done]], starts[order[done] + 1]):
                    if component[ends[arc]] < 0:
                        order[found], component[ends[arc]] = ends[arc], components
                        found += 1
                done += 1
            components += 1
    return order, component


@kernel
def _tarjan(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Tarjan's strong components, without recursion. SciPy's would hold the GIL for too long."""
    count = len(starts) - 1
    component, entered, lowest = (
        np.full(count, -1, np.int32),
        np.zeros(count, np.int32),
        np.zeros(count, np.int32),
    )
    trail, unplaced, next_arc = np.empty(count, np.int64), np.empty(count, np.int64), starts.copy()
    clock = components = waiting = 0
    for root in range(count):
        trail[0], depth = root, 0 if entered[root] else 1
        while depth:
            node = trail[depth - 1]
            if not entered[node]:
                clock += 1
                entered[node], lowest[node], unplaced[waiting] = clock, clock, node
                waiting += 1
            if next_arc[node] < starts[node + 1]:
                end = ends[next_arc[node]]
                if not entered[end]:  # go there, and look at this arc again on the way back
                    trail[depth] = end
                    depth += 1
                    continue
                next_arc[node] += 1
                if component[end] < 0:
                    lowest[node] = min(lowest[node], lowest[end])
                continue
            depth -= 1
            if lowest[node] == entered[node]:
                while component[node] < 0:
                    waiting -= 1
                    component[unplaced[waiting]] = components
                components += 1
    return component
