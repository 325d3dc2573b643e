"""The figures that describe a whole network."""

import dataclasses
import math
from typing import Annotated, Any

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series, at_least
from clair_engine.network.arcs import Arcs
from clair_engine.network.measures.degrees import DIRECTIONS, Y_LABELS, DegreeDistribution, node_degrees
from clair_engine.network.measures.notes import negative_weights, two_modes
from clair_engine.network.measures.reach import Samples, choose_sources, reach
from clair_engine.network.measures.triangles import local_clustering, triangle_counts
from clair_engine.network.network import Network
from clair_engine.options import Option, SeedIfNeeded
from clair_engine.progress import Progress, report, stage
from clair_engine.table import Table
from clair_engine.value import Value, operation

MOST_BARS = 60
PLOTS = {"degrees": "Degrees", "distances": "Distances"}
MEANINGS = {
    "nodes": "How many nodes there are.",
    "edges": "How many edges there are, self-loops included.",
    "self_loops": "Edges from a node to itself.",
    "isolates": "Nodes without any edge.",
    "density": "The share of all possible edges that exist.",
    "mean_degree": "How many edges meet at a node, on average.",
    "max_degree": "The most edges that meet at one node.",
    "reciprocity": "The share of edges that are returned.",
    "components": "Separate pieces, ignoring direction.",
    "largest_component": "Nodes in the largest piece.",
    "second_component": "Nodes in the second largest piece.",
    "strong_components": "Pieces in which every node leads to every other.",
    "largest_strong_component": "Nodes in the largest such piece.",
    "reachable_pairs": "Ordered pairs of nodes with a path from the first to the second.",
    "diameter": "The most steps that any shortest path takes.",
    "mean_path": "The mean number of steps between nodes that a path joins.",
    "harmonic_mean_path": "The harmonic mean of all distances, which allows for pairs without a path.",
    "ferrer_mean_path": "The mean of each node's mean distance to what it reaches, itself included.",
    "triangles": "Sets of three nodes that are all linked.",
    "triples": "Pairs of edges that share a node.",
    "transitivity": "The share of triples that close into a triangle (Newman's clustering).",
    "average_clustering": "The share of a node's pairs of neighbours that are linked, on average.",
    "watts_strogatz_clustering": "The same average, without the nodes that have no neighbour.",
    "assortativity": "From −1 to 1: whether well-linked nodes link to each other.",
}
DIRECTED_ONLY = ("reciprocity", "strong_components", "largest_strong_component")
FROM_PATHS = ("reachable_pairs", "diameter", "mean_path", "harmonic_mean_path", "ferrer_mean_path")


class NetworkStatistics(Value):
    """The figures of a network; `table()` says what each means. An undefined figure is None.

    If `samples` is set, the path figures are estimates from that many nodes, and the diameter is
    a lower bound. `threshold` is set on the rows of a sweep.
    """

    nodes: int
    edges: int
    directed: bool
    self_loops: int
    isolates: int
    density: float | None
    mean_degree: float | None
    max_degree: int | None
    reciprocity: float | None
    components: int
    largest_component: int
    second_component: int
    strong_components: int
    largest_strong_component: int
    reachable_pairs: int
    diameter: int | None
    mean_path: float | None
    harmonic_mean_path: float | None
    ferrer_mean_path: float | None
    triangles: int
    triples: int
    transitivity: float | None
    average_clustering: float | None
    watts_strogatz_clustering: float | None
    assortativity: float | None
    degree_counts: dict[str, np.ndarray]  # nodes of each degree: "total", and "in" and "out" if directed
    distance_counts: np.ndarray  # ordered pairs at each distance
    samples: int | None = None
    seed: int | None = None
    threshold: float | None = None
    notes: tuple[str, ...] = ()  # what the figures leave out of account

    @property
    def estimated(self) -> bool:
        """Whether the path figures come from a sample of the nodes."""
        return self.samples is not None

    def figures(self) -> dict[str, Any]:
        """The figures that apply to this kind of network, by name."""
        return {name: getattr(self, name) for name in MEANINGS if self.directed or name not in DIRECTED_ONLY}

    def table(self) -> Table:
        """A row per figure: measure, value and meaning, which also says if it is an estimate."""
        figures = self.figures()
        notes = dict.fromkeys(FROM_PATHS, f" Estimated from {self.samples} nodes.") if self.estimated else {}
        if self.estimated:
            notes["diameter"] = f" At least this; from {self.samples} nodes."
        meanings = [MEANINGS[name] + notes.get(name, "") for name in figures]
        return Table({"measure": list(figures), "value": list(figures.values()), "meaning": meanings})

    def distance_table(self) -> Table:
        """The distribution of distances: how many ordered pairs lie at each, and their share."""
        pairs = self.distance_counts[1:]
        shares = pairs / max(self.reachable_pairs, 1)
        return Table({"distance": np.arange(1, len(pairs) + 1), "pairs": pairs, "share": shares})

    @checked
    def chart(
        self,
        show: Annotated[str, Option("Show", choices=PLOTS)] = "degrees",
        *,
        cumulative: Cumulative = False,
    ) -> Chart:
        """The distribution of the degrees or of the distances.

        Parameters
        ----------
        show
            How many nodes have each degree, or how many pairs lie at each distance.
        cumulative
            Count all that have each value or more.

        Returns
        -------
        Chart
            Bars, or points on logarithmic axes if there are many degrees.
        """
        chart = self._degree_chart(cumulative) if show == "degrees" else self._distance_chart(cumulative)
        return dataclasses.replace(chart, recipes=[self.recipe])

    def _degree_chart(self, cumulative: bool) -> Chart:
        wide, form = len(self.degree_counts["total"]) > MOST_BARS, "cumulative" if cumulative else "plain"
        series = []
        for way in ("in", "out") if self.directed else ("total",):
            table = DegreeDistribution(self.degree_counts[way], way, form).table()
            name = f"{way}-degree" if self.directed else "nodes"
            series.append(Series(name, table["degree"], table["nodes"], "points" if wide else "bars"))
        return Chart("Degree", Y_LABELS[form], series, log_x=wide, log_y=wide, title="Degree distribution")

    def _distance_chart(self, cumulative: bool) -> Chart:
        table = self.distance_table()
        pairs = Series(
            "pairs", table["distance"], at_least(table["pairs"]) if cumulative else table["pairs"], "bars"
        )
        label = "Ordered pairs this far apart or more" if cumulative else "Ordered pairs"
        if self.estimated:
            label += " (estimate)"
        return Chart("Distance", label, [pairs], title="Distribution of distances")


@operation
def network_statistics(
    network: Network, *, samples: Samples = None, seed: SeedIfNeeded = 0, progress: Progress = None
) -> NetworkStatistics:
    """Size, components, paths, clustering and mixing. Weights play no part.

    Paths follow direction, and are over the ordered pairs that a path joins. Clustering ignores
    direction: transitivity = 3 · triangles / triples, and a node with fewer than two neighbours
    counts as 0 in the average. Assortativity correlates, over the edges, the source's out-degree
    with the target's in-degree. Self-loops count only as edges and in degrees.

    Parameters
    ----------
    network
        The network.
    samples
        Estimate the paths from this many random nodes, which is faster on a huge network.

        "auto" does so only if exact figures would take more than several seconds.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    NetworkStatistics
        Its `table()` says what each figure means.

    Examples
    --------
    >>> figures = network_statistics(Network(("a", "b", "c", "d"), [0, 1, 2, 2], [1, 2, 0, 3]))
    >>> figures.diameter, figures.triangles, figures.transitivity
    (2, 1, 0.6)
    """
    notes = two_modes(network) + negative_weights(network, weighted=False)
    if network.directed:
        notes.append("Paths follow direction; triangles and clustering ignore it.")
    return dataclasses.replace(describe(network, samples, seed, progress), notes=tuple(notes))


def describe(network: Network, samples: Samples, seed: int, progress: Progress) -> NetworkStatistics:
    """The statistics without a recipe, which would cost a sweep more than its sparse networks do."""
    report(progress, 0.0, "Finding components")
    arcs = Arcs.of(network).reversed()  # searching backward sums each node's outgoing paths
    size = _size(network, arcs)
    report(progress, 0.01, "Finding components")
    return NetworkStatistics(
        **size,
        **_components(arcs),
        **_clustering(arcs, stage(progress, 0.02, 0.1)),
        **_paths(arcs, samples, seed, stage(progress, 0.1, 1.0)),
        assortativity=_assortativity(arcs),
    )


def _ratio(part: Any, whole: Any) -> float | None:
    return float(part / whole) if whole else None


def _size(network: Network, arcs: Arcs) -> dict[str, Any]:
    nodes, edges, directed = network.node_count, network.edge_count, network.directed
    counts = {way: np.bincount(node_degrees(network, way)) for way in (DIRECTIONS if directed else ["total"])}
    returned = 2 * (len(arcs.sources) - len(arcs.undirected.sources))
    return {
        "nodes": nodes,
        "edges": edges,
        "directed": directed,
        "self_loops": edges - len(arcs.sources),
        "isolates": int(counts["total"][:1].sum()),
        "density": _ratio(edges * (1 if directed else 2), nodes * (nodes - 1)),
        "mean_degree": _ratio(2 * edges, nodes),
        "max_degree": len(counts["total"]) - 1 if nodes else None,
        "reciprocity": _ratio(returned, edges) if directed else None,
        "degree_counts": counts,
    }


def _components(arcs: Arcs) -> dict[str, Any]:
    weak = np.bincount(arcs.search[1])
    strong = np.bincount(arcs.strong_components) if arcs.directed else weak
    return {
        "components": len(weak),
        "largest_component": int(weak.max(initial=0)),
        "second_component": int(np.delete(weak, weak.argmax()).max()) if len(weak) > 1 else 0,
        "strong_components": len(strong),
        "largest_strong_component": int(strong.max(initial=0)),
    }


def _clustering(arcs: Arcs, progress: Progress) -> dict[str, Any]:
    report(progress, 0.0, "Counting triangles")
    counts, degrees = triangle_counts(arcs, progress), arcs.undirected.degrees
    corners, triples = int(counts.sum()), int(degrees @ (degrees - 1)) // 2
    local = local_clustering(arcs, counts).sum()
    return {
        "triangles": corners // 3,
        "triples": triples,
        "transitivity": _ratio(corners, triples),
        "average_clustering": _ratio(local, arcs.count),
        "watts_strogatz_clustering": _ratio(local, np.count_nonzero(degrees)),
    }


def _paths(arcs: Arcs, samples: Samples, seed: int, progress: Progress) -> dict[str, Any]:
    sources = choose_sources(arcs, samples, seed, at_once=16)
    found = reach(arcs, sources, progress)
    sampled = len(sources) < arcs.count
    scale = arcs.count / len(sources) if sampled else 1
    counts = np.rint(found.counts * scale).astype(np.int64) if sampled else found.counts
    leading = found.reached > 0
    own_means = scale * found.total[leading] / (scale * found.reached[leading] + 1)
    return {
        "reachable_pairs": int(counts.sum()),
        "diameter": len(counts) - 1 if len(counts) else None,
        "mean_path": _ratio(found.total.sum(), found.reached.sum()),
        "harmonic_mean_path": _ratio(len(sources) * (arcs.count - 1), found.inverse.sum()),
        "ferrer_mean_path": _ratio(own_means.sum(), len(own_means)),
        "distance_counts": counts,
        "samples": len(sources) if sampled else None,
        "seed": int(seed) if sampled else None,
    }


def _assortativity(arcs: Arcs) -> float | None:
    leaving = arcs.degrees
    entering = np.diff(arcs.incoming[0]).astype(np.int64) if arcs.directed else leaving
    if not (total := leaving.sum()):
        return None
    # A node stands at the end of as many arcs as its degree, so the moments are sums over nodes.
    x, y = leaving - leaving @ leaving / total, entering - entering @ entering / total
    covariance = (x[arcs.sources] * y[arcs.targets]).sum() * (1 if arcs.directed else 2)
    ratio = _ratio(covariance, math.sqrt((leaving * x * x).sum() * (entering * y * y).sum()))
    return ratio and max(-1.0, min(1.0, ratio))
