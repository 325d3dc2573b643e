"""Layouts: where to draw each node."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Annotated

import numpy as np
from scipy import sparse

from clair_engine.arguments import random_numbers
from clair_engine.errors import NotFoundError, OptionError, check_choice
from clair_engine.names import counted
from clair_engine.network.communities.communities import Communities, communities
from clair_engine.network.layout.methods import METHODS, Task, springs_of
from clair_engine.network.layout.spacing import evened, without_overlaps
from clair_engine.network.network import Network, Node
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report
from clair_engine.table import Table
from clair_engine.value import Value, operation

Places = Mapping[Node, tuple[float, float]]


class Layout(Value):
    """An (x, y) for each node, in `positions`; `pinned` are the nodes that were placed by hand."""

    nodes: tuple[Node, ...]
    positions: np.ndarray
    method: str
    seed: int
    pinned: tuple[Node, ...] = ()

    def _check(self) -> None:
        if self.positions.shape != (len(self.nodes), 2) or not np.isfinite(self.positions).all():
            raise OptionError("A layout needs a finite x and y for every node.")

    def __repr__(self) -> str:
        return f"Layout({counted(len(self.nodes), 'node')}, {self.method}, seed {self.seed})"

    @operation
    def moved(self, places: Places) -> "Layout":
        """The same layout with some nodes put elsewhere, and pinned there.

        Parameters
        ----------
        places
            An (x, y) for each node to move, by id.

        Returns
        -------
        Layout
            A copy.
        """
        positions = self.positions.copy()
        numbers = {node: number for number, node in enumerate(self.nodes)}
        for node, place in places.items():
            if node not in numbers:
                raise NotFoundError(f"The layout has no node {node!r}.")
            positions[numbers[node]] = place
        pinned = tuple(dict.fromkeys([*self.pinned, *places]))
        return of_source(Layout(self.nodes, positions, self.method, self.seed, pinned), source_of(self))

    @operation
    def spread(self, amount: Annotated[float, Option("Amount", low=0, high=1)] = 0.5) -> "Layout":
        """The same layout with its crowded parts opened up, at the cost of the empty ones.

        Parameters
        ----------
        amount
            From 0 for no change to 1 for nodes that fill the drawing evenly.

        Returns
        -------
        Layout
            A copy, in which pinned nodes stay where they are.
        """
        return self._adjusted(self.positions + amount * (evened(self.positions) - self.positions))

    @operation
    def separated(self, radii: float | Sequence[float]) -> "Layout":
        """The same layout with nodes nudged apart until they no longer overlap, as far as there is room.

        Parameters
        ----------
        radii
            How large the nodes are, in the units of the layout: one number, or one for each node.

        Returns
        -------
        Layout
            A copy of the same extent, in which pinned nodes stay where they are.
        """
        sizes = np.asarray(radii, float)
        if sizes.shape not in ((), (len(self.nodes),)) or not (sizes >= 0).all():
            raise OptionError("radii must be one number, or one for each node, and none below 0.")
        sizes = np.broadcast_to(sizes, len(self.nodes))
        return self._adjusted(without_overlaps(self.positions, sizes, self._is_pinned(), confined=True))

    def _is_pinned(self) -> np.ndarray:
        pinned = set(self.pinned)
        return np.array([node in pinned for node in self.nodes], bool)

    def _adjusted(self, positions: np.ndarray) -> "Layout":
        positions = np.where(self._is_pinned()[:, None], self.positions, positions)
        return of_source(dataclasses.replace(self, positions=positions), source_of(self))

    @operation
    def applied_to(self, network: Network) -> Network:
        """The network with these as its stored positions, as for writing it to a file.

        Parameters
        ----------
        network
            A network with the same nodes.

        Returns
        -------
        Network
            A copy.
        """
        if network.nodes != self.nodes:
            raise OptionError("This layout is of another network's nodes.")
        return dataclasses.replace(network, positions=self.positions)

    def table(self) -> Table:
        """A row per node: id, x and y."""
        return Table({"id": self.nodes, "x": self.positions[:, 0], "y": self.positions[:, 1]})


def source_of(layout: Layout) -> Value | None:
    """The network or the topics that it places, to draw it with. A saved layout does not keep them."""
    return vars(layout).get("_source")


def of_source(layout: Layout, source: Value | None) -> Layout:
    vars(layout)["_source"] = source
    return layout


_TITLES = {name: method.title for name, method in METHODS.items()}


@operation
def layout(
    network: Network,
    method: Annotated[str, Option("Method", choices=_TITLES)] = "force",
    *,
    seed: Seed = 0,
    pinned: Places | None = None,
    by: Annotated[str | Communities | None, Option("Group by", unset="Community")] = None,
    progress: Progress = None,
) -> Layout:
    """Place the nodes of a network.

    Parameters
    ----------
    network
        The network.
    method
        How to place them: force draws linked nodes together and packs the components, circle keeps
        neighbours near each other on a ring, groups gives each group a disc of its own, columns sets the
        two modes of a two-mode network side by side, and stored takes the positions in the network's file.
    seed
        The same seed gives the same result.
    pinned
        An (x, y) for some nodes, which go there and draw their neighbours along.
    by
        For the method groups, the attribute whose values are the groups. By default, the communities.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Layout
        An x and a y for each node.

    Examples
    --------
    >>> import clair_engine as clair, networkx
    >>> layout(clair.Network.from_networkx(networkx.path_graph(4))).positions.shape
    (4, 2)
    """
    random = random_numbers(seed)
    report(progress, 0.0, "Laying out")
    if by is not None and method != "groups":
        raise OptionError(f"by goes with the method groups, not {method}.")
    springs = springs_of(network)
    groups = _groups(network, by, seed) if method == "groups" else None
    positions = METHODS[method].place(Task(network, springs, groups, random, progress))
    if pinned:
        _pin(positions, springs, [network.number(node) for node in pinned], np.array(list(pinned.values())))
    return of_source(Layout(network.nodes, positions, method, seed, tuple(pinned or ())), network)


def _groups(network: Network, by: str | Communities | None, seed: int) -> np.ndarray:
    if isinstance(by, str):
        check_choice("by", by, network.node_attributes)
        return np.unique(list(map(str, network.node_attributes[by])), return_inverse=True)[1]
    found = communities(network, seed=seed) if by is None else by
    if found.network.nodes != network.nodes:
        raise OptionError("These are the communities of another network's nodes.")
    return found.membership


def _pin(positions: np.ndarray, springs: sparse.csr_matrix, nodes: list[int], places: np.ndarray) -> None:
    """Move the pinned nodes, and let the shift fade out through their neighbours."""
    shifts = np.zeros_like(positions)
    resistance = np.asarray(springs.sum(axis=1)) + 0.05
    for _ in range(30):
        shifts[nodes] = places - positions[nodes]
        shifts = springs @ shifts / resistance
    positions += shifts
    positions[nodes] = places
