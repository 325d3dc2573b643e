"""Dividing the nodes into groups: components and communities."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np

from clair_engine.arguments import checked, random_numbers
from clair_engine.chart import Chart, Series
from clair_engine.errors import OptionError
from clair_engine.files import PathLike, known_suffix, write_text
from clair_engine.names import counted
from clair_engine.network.arcs import Arcs
from clair_engine.network.communities.greedy import greedy_joins
from clair_engine.network.communities.leiden import improve
from clair_engine.network.communities.modularity import Modularity
from clair_engine.network.measures.degrees import node_degrees
from clair_engine.network.measures.notes import DIRECTION_IGNORED, negative_weights
from clair_engine.network.network import Network, Node
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report, stage
from clair_engine.table import TABLE_SUFFIXES, Table, printable
from clair_engine.value import Value, derived, operation

PASSES = 3  # of the Leiden method, each starting from the result of the last
MOST_BARS = 30
MAX_STARTS = 10
START_EDGES = 100_000  # a small network gets fresh starts until they add up to this many edges


class Communities(Value):
    """A division of a network's nodes, largest group first. `membership` counts from 0, tables from 1.

    `modularity` is None if no edge has weight. `joins` and `join_modularity` are the history of
    the method "cnm": the (surviving, absorbed) nodes of each join, and the modularity after it.
    """

    network: Network
    membership: np.ndarray  # each node's group, in the order of `network.nodes`
    modularity: float | None
    method: str
    weighted: bool = False
    resolution: float = 1.0
    seed: int | None = None
    names: tuple[str, ...] | None = None  # one per group, from `name_communities`
    joins: np.ndarray | None = None
    join_modularity: np.ndarray | None = None
    directed: bool = False  # whether `modularity` is the directed one

    def _check(self) -> None:
        if len(self.membership) != self.network.node_count or self.membership.min(initial=0) < 0:
            raise OptionError("These communities do not fit their network.")

    def __len__(self) -> int:
        return len(self.sizes)

    def __repr__(self) -> str:
        modularity = "undefined" if self.modularity is None else f"{self.modularity:.4f}"
        return f"Communities({counted(len(self), 'group')}, modularity {modularity}, {self.method})"

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the method left out."""
        searched = self.method in METHODS
        notes = negative_weights(self.network, self.weighted and searched)
        if self.network.directed and not self.directed and self.method != "strong components":
            notes.append(DIRECTION_IGNORED)
        return tuple(notes)

    @derived
    def sizes(self) -> np.ndarray:
        """How many nodes each group has."""
        return np.bincount(self.membership)

    @cached_property
    def groups(self) -> list[set[Node]]:
        """The ids of the nodes in each group, largest first."""
        groups: list[set[Node]] = [set() for _ in self.sizes]
        for node, group in zip(self.network.nodes, self.membership.tolist(), strict=True):
            groups[group].add(node)
        return groups

    def table(self) -> Table:
        """A row per node: id, label, community, and the community's name if it has one."""
        table = Table(
            {"id": self.network.nodes, "label": self.network.names, "community": self.membership + 1}
        )
        if self.names is not None:
            table.columns["name"] = [self.names[group] for group in self.membership.tolist()]
        return table

    def group_table(self) -> Table:
        """A row per community: its name if any, nodes, edges inside and leaving, and best-linked node."""
        first, second = self.membership[self.network.sources], self.membership[self.network.targets]
        crossing = first != second
        order = np.lexsort((-node_degrees(self.network), self.membership))
        hubs = order[np.cumsum(self.sizes) - self.sizes]
        return Table(
            {
                "community": np.arange(1, len(self) + 1),
                **({} if self.names is None else {"name": self.names}),
                "nodes": self.sizes,
                "edges_inside": np.bincount(first[~crossing], minlength=len(self)),
                "edges_leaving": np.bincount(
                    np.append(first[crossing], second[crossing]), minlength=len(self)
                ),
                "hub": [self.network.names[node] for node in hubs.tolist()],
            }
        )

    def chart(self) -> Chart:
        """The modularity after each join of the method "cnm", or else the sizes of the largest groups."""
        if self.joins is not None:
            table = self.history()
            return Chart(
                "Communities left",
                "Modularity",
                [Series("modularity", table["communities"], table["modularity"])],
                log_x=len(table) > 100,
                title="Modularity as communities are joined",
                rules={f"kept: {len(self):,}": len(self)},
                recipes=[self.recipe],
            )
        sizes = self.sizes[:MOST_BARS]
        return Chart(
            "Group",
            "Nodes",
            [Series("nodes", range(len(sizes)), sizes, "bars")],
            categories=(self.names or [str(number + 1) for number in range(len(sizes))])[:MOST_BARS],
            horizontal=True,
            title="Sizes of the groups"
            if len(sizes) == len(self)
            else f"The {MOST_BARS} largest of {len(self):,} groups",
            recipes=[self.recipe],
        )

    def history(self) -> Table:
        """A row per join of the method "cnm". A community goes by the id of one of its nodes."""
        if self.joins is None or self.join_modularity is None:
            raise OptionError("Only communities found with method='cnm' have a merge history.")
        surviving, absorbed = ([self.network.nodes[node] for node in side] for side in self.joins.T.tolist())
        left = self.network.node_count - 1 - np.arange(len(self.joins))
        return Table(
            {
                "surviving": surviving,
                "absorbed": absorbed,
                "communities": left,
                "modularity": self.join_modularity,
            }
        )

    @checked
    def write(self, path: PathLike) -> None:
        """Save the nodes' communities, or the merge history.

        Parameters
        ----------
        path
            A table, or Clairlib's .bestComm; or .joins for the history.
        """
        suffix = known_suffix(path, (*TABLE_SUFFIXES, ".bestcomm", ".joins"))
        if suffix == ".joins":
            _write_rows(path, list(self.history().rows()), "\t")
        elif suffix == ".bestcomm":
            _write_rows(path, list(zip(self.network.nodes, (self.membership + 1).tolist(), strict=True)), " ")
        else:
            self.table().write(path)


Division = tuple[np.ndarray, dict[str, Any]]  # each node's group, and any further fields of Communities


class Method(NamedTuple):
    """A way to find communities."""

    title: str
    find: Callable[[Modularity, np.random.Generator, Progress], Division]
    seeded: bool


def _leiden(goal: Modularity, random: np.random.Generator, progress: Progress) -> Division:
    """The best of several starts from single nodes."""
    arcs, alone = goal.arcs, np.arange(goal.network.node_count)
    if not len(arcs.sources):
        return alone, {}
    starts = max(1, min(MAX_STARTS, START_EDGES // (len(arcs.sources) + arcs.count)))
    tries = [alone] * starts
    for done in range(starts * PASSES):
        share = stage(progress, done / (starts * PASSES), (done + 1) / (starts * PASSES))
        tries[done // PASSES] = improve(
            arcs, goal.strengths, tries[done // PASSES], goal.resolution, random, share, goal.surpluses
        )
    return max(tries, key=lambda each: goal.of(each) or 0.0), {}


def _greedy(goal: Modularity, _: np.random.Generator, progress: Progress) -> Division:
    """The joins up to the first that lowers the modularity."""
    membership = np.arange(goal.network.node_count)
    joins, gains = greedy_joins(goal.arcs, goal.strengths, goal.surpluses, goal.resolution, progress)
    after = np.cumsum(gains) + (goal.of(membership) or 0.0)
    for surviving, absorbed in joins[: np.argmax(np.append(gains, -1) < 0)][::-1].tolist():
        membership[absorbed] = membership[surviving]
    return membership, {"joins": joins, "join_modularity": after}


METHODS = {
    "leiden": Method("Leiden", _leiden, seeded=True),
    "cnm": Method("Clauset–Newman–Moore", _greedy, seeded=False),
}
_TITLES = {name: method.title for name, method in METHODS.items()}


@operation
def communities(
    network: Network,
    method: Annotated[str, Option("Method", choices=_TITLES)] = "leiden",
    *,
    resolution: Annotated[float, Option("Resolution", low=0, high=1_000_000)] = 1.0,
    weighted: Annotated[bool, Option("Use weights")] = True,
    directed: Annotated[bool, Option("Follow direction")] = False,
    seed: Seed = 0,
    progress: Progress = None,
) -> Communities:
    """Groups of nodes that are linked more among themselves than chance would have it.

    Both methods raise the modularity Q = Σ_c (w_c / M − resolution · a_c²), where M is the total weight,
    w_c the weight inside community c, and a_c its share of all edge ends. In the directed modularity,
    a_c² gives way to the share of the weight that starts in c times the share that ends there. Negative
    weights count as 0.

    Parameters
    ----------
    network
        The network.
    method
        Leiden is faster and finds better groups; Clauset-Newman-Moore (cnm) keeps a history of its
        merges.
    resolution
        Higher gives smaller groups.
    weighted
        Let strong edges count for more, if there are weights.
    directed
        Raise the directed modularity of Leicht and Newman, if the network has arrows. Otherwise opposite
        arcs add up.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Communities
        The groups, largest first, and their modularity. Its `notes` tell what was left out.

    References
    ----------
    Traag, Waltman and van Eck (2019), "From Louvain to Leiden". Clauset, Newman and Moore (2004),
    "Finding community structure in very large networks". Leicht and Newman (2008), "Community structure
    in directed networks".

    Examples
    --------
    >>> found = communities(Network(tuple("abcdef"), [0, 1, 2, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5, 3]))
    >>> [sorted(group) for group in found.groups], round(found.modularity, 4)
    ([['a', 'b', 'c'], ['d', 'e', 'f']], 0.3571)
    """
    random, weighted = random_numbers(seed), weighted and network.weighted
    report(progress, 0.0, "Finding communities")
    goal = Modularity(network, weighted, float(resolution), directed and network.directed)
    membership, history = METHODS[method].find(goal, random, progress)
    return Communities(
        network,
        by_size(membership),
        goal.of(membership),
        method,
        weighted,
        goal.resolution,
        int(seed) if METHODS[method].seeded else None,
        directed=goal.directed,
        **history,
    )


@operation
def components(
    network: Network, *, strong: Annotated[bool, Option("Strongly connected")] = False
) -> Communities:
    """The separate pieces of a network.

    Parameters
    ----------
    network
        The network.
    strong
        Follow direction: every node must lead to every other along the arrows.

    Returns
    -------
    Communities
        The pieces, largest first.

    Examples
    --------
    >>> components(Network(("a", "b", "c"), [1], [2])).membership.tolist()
    [1, 0, 0]
    """
    arcs = Arcs.of(network)
    membership = arcs.strong_components if strong else arcs.search[1]
    modularity = Modularity(network, network.weighted).of(membership)
    method = "strong components" if strong else "components"
    return Communities(network, by_size(membership), modularity, method, network.weighted)


def by_size(membership: np.ndarray) -> np.ndarray:
    """The groups renumbered, largest first, and then by their first node."""
    _, first, places, sizes = np.unique(
        membership, return_index=True, return_inverse=True, return_counts=True
    )
    return np.argsort(np.lexsort((first, -sizes))).astype(np.int32)[places]


def _write_rows(path: PathLike, rows: Sequence[tuple], separator: str) -> None:
    write_text(path, "".join(separator.join(printable(str(cell)) for cell in row) + "\n" for row in rows))
