"""Centralities: scores that rank the nodes. A new one is a function and an entry in `MEASURES`."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any

import numpy as np
from scipy import sparse

from clair_engine.errors import OptionError, check_choice
from clair_engine.names import counted
from clair_engine.network.arcs import DISTANCE, Arcs, edge_lengths
from clair_engine.network.measures import notes, spectral
from clair_engine.network.measures.betweenness import path_shares
from clair_engine.network.measures.constraint import constraint
from clair_engine.network.measures.degrees import node_degrees
from clair_engine.network.measures.reach import Samples, choose_sources, reach
from clair_engine.network.measures.scores import Centrality
from clair_engine.network.measures.stationary import stationary
from clair_engine.network.measures.triangles import core_numbers, local_clustering, triangle_counts
from clair_engine.network.network import Network
from clair_engine.network.node_values import NodeValues, node_values
from clair_engine.options import Option, SeedIfNeeded
from clair_engine.progress import Progress, report
from clair_engine.value import operation

VARIANTS = {"networkx": "NetworkX", "clairlib": "Clairlib"}


@dataclass(frozen=True)
class Run:
    """What a measure is given: the arguments of `centrality`, with its defaults settled."""

    network: Network
    normalized: bool
    weighted: bool
    distance: str | None
    jump: float
    bias: NodeValues | None
    clairlib: bool
    samples: Samples
    seed: int
    progress: Progress
    attenuation: float | None = None
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # what the measure did, as fields of its Centrality


@dataclass(frozen=True)
class Measure:
    """A centrality. The command and the window offer it, and its options, from this alone."""

    title: str
    meaning: str
    score: Callable[[Run], np.ndarray]  # in the order of the network's nodes
    takes: tuple[str, ...] = ()  # the options of `centrality` that change it
    normalized: bool = True  # by default
    weighted_in: Collection[str] = ()  # the variants in which it follows weights by default
    needs_direction: bool = False  # to tell anything new
    signed: bool = False  # it takes negative weights as they are
    on_arcs: str = ""  # the note for a directed network, if the measure does not follow the arrows


def _degree(direction: str, run: Run) -> np.ndarray:
    network, count = run.network, run.network.node_count
    scores = node_degrees(network, direction, network.weights if run.weighted else None)
    if run.clairlib and network.directed and direction == "total":
        scores = scores / 2
    if not run.normalized:
        return scores
    return scores / (count - 1) if count > 1 else np.ones(count)


def _path_sources(run: Run, at_once: int) -> tuple[Arcs, np.ndarray, np.ndarray]:
    """The arcs, the nodes to search from, and the factor that scales each node's sums up to all nodes."""
    distance = run.distance or ("inverse" if run.weighted else "hops")
    arcs = Arcs.of(run.network, edge_lengths(run.network, distance))
    if endless := np.count_nonzero(run.network.sources != run.network.targets) - len(arcs.sources):
        run.notes.append(f"Left out {counted(int(endless), 'edge')} of weight 0, and so of infinite length.")
    sources = choose_sources(arcs, run.samples, run.seed, at_once=at_once if distance == "hops" else 1)
    run.facts.update(distance=distance, weighted=distance != "hops")
    if len(sources) < arcs.count:
        run.facts.update(samples=len(sources), seed=int(run.seed))
    # Each node is judged by the sources other than itself, which stand for all other nodes.
    judges = len(sources) - np.bincount(sources, minlength=arcs.count)
    return arcs, sources, max(arcs.count - 1, 1) / np.maximum(judges, 1)


def _closeness(run: Run) -> np.ndarray:
    arcs, sources, scale = _path_sources(run, at_once=16)
    found = reach(arcs.reversed() if run.clairlib else arcs, sources, run.progress)
    reached, total = found.reached * scale, found.total * scale
    raw = np.divide(1, total, out=np.zeros(arcs.count), where=total > 0)
    return (
        raw * reached * (1 if run.clairlib else reached / max(arcs.count - 1, 1)) if run.normalized else raw
    )


def _harmonic(run: Run) -> np.ndarray:
    arcs, sources, scale = _path_sources(run, at_once=16)
    found = reach(arcs.reversed() if run.clairlib else arcs, sources, run.progress)
    return found.inverse * scale / (max(arcs.count - 1, 1) if run.normalized else 1)


def _betweenness(run: Run) -> np.ndarray:
    arcs, sources, scale = _path_sources(run, at_once=1)
    shares = path_shares(arcs, sources, run.progress) * scale
    if run.normalized:
        return shares / (max(arcs.count - 1, 1) * max(arcs.count - 2, 1))
    return shares if arcs.directed or run.clairlib else shares / 2


def _walk(links: sparse.csr_matrix, run: Run) -> np.ndarray:
    bias = None if run.bias is None else node_values(run.network, run.bias, "bias")
    run.facts.update(jump=float(run.jump), biased=bias is not None)
    dangling = "uniform" if run.clairlib else "bias"
    return stationary(links, jump=run.jump, bias=bias, dangling=dangling, progress=run.progress)


def _links(run: Run, loops: bool = True) -> sparse.csr_matrix:
    return run.network.adjacency(weighted=run.weighted, loops=loops)


def _lexrank(run: Run) -> np.ndarray:
    network = run.network
    unlooped = np.ones(network.node_count)
    unlooped[network.sources[network.sources == network.targets]] = 0
    return _walk(_links(run) + sparse.diags(unlooped, format="csr"), run)


def _noted(run: Run, found: spectral.Noted) -> np.ndarray:
    run.notes.extend(found[1])
    return found[0]


def _katz(run: Run) -> np.ndarray:
    scores, attenuation = spectral.katz(_links(run), run.network.directed, run.attenuation, run.progress)
    run.facts.update(attenuation=float(attenuation))
    if run.attenuation is None and attenuation != spectral.USUAL_ATTENUATION:
        run.notes.append(
            f"The attenuation is {attenuation:.4g}: nine tenths of the most that this network allows."
        )
    if not run.normalized:
        return scores
    scores = scores / scores.max(initial=1.0)  # so that no square overflows
    return scores / np.linalg.norm(scores)


def _constraint(run: Run) -> np.ndarray:
    scores = constraint(run.network, run.weighted, run.progress)
    if alone := np.count_nonzero(scores == 0):
        run.notes.append(
            f"The 0 of {counted(int(alone), 'node')} without a neighbour means no contacts, not a broker."
        )
    return scores


def _clustering(run: Run) -> np.ndarray:
    arcs = Arcs.of(run.network)
    return local_clustering(arcs, triangle_counts(arcs, run.progress))


_OF_DEGREES = ("normalized", "weighted")
_OF_PATHS = ("normalized", "weighted", "distance", "variant", "samples", "seed")
_OF_WALKS = ("weighted", "jump", "bias", "variant")
MEASURES = {
    "degree": Measure(
        "Degree",
        "How many edges a node has.",
        partial(_degree, "total"),
        (*_OF_DEGREES, "variant"),
        signed=True,
    ),
    "in_degree": Measure(
        "In-degree",
        "How many edges lead to a node.",
        partial(_degree, "in"),
        _OF_DEGREES,
        signed=True,
        needs_direction=True,
    ),
    "out_degree": Measure(
        "Out-degree",
        "How many edges leave a node.",
        partial(_degree, "out"),
        _OF_DEGREES,
        signed=True,
        needs_direction=True,
    ),
    "closeness": Measure(
        "Closeness", "How few steps separate a node from the others.", _closeness, _OF_PATHS, signed=True
    ),
    "harmonic": Measure(
        "Harmonic",
        "Closeness as a sum of 1 / distance, which suits a network in several pieces.",
        _harmonic,
        _OF_PATHS,
        normalized=False,
        signed=True,
    ),
    "betweenness": Measure(
        "Betweenness",
        "How often a node lies on the shortest paths between others.",
        _betweenness,
        _OF_PATHS,
        signed=True,
    ),
    "pagerank": Measure(
        "PageRank",
        "How much of its time a random walk along the edges spends at a node.",
        lambda run: _walk(_links(run), run),
        _OF_WALKS,
        weighted_in=["networkx"],
    ),
    "lexrank": Measure(
        "LexRank",
        "How typical a text is: PageRank on similarities, each node also linked to itself.",
        _lexrank,
        _OF_WALKS,
        weighted_in=VARIANTS,
    ),
    "eigenvector": Measure(
        "Eigenvector",
        "How well a node is linked to nodes that are themselves well linked.",
        lambda run: _noted(run, spectral.eigenvector(_links(run), run.network.directed, run.progress)),
        ("weighted",),
    ),
    "hubs": Measure(
        "Hub",
        "How well a node points to good authorities (HITS).",
        lambda run: _noted(run, spectral.hits(_links(run).T, run.progress)),
        ("weighted",),
        weighted_in=VARIANTS,
    ),
    "authorities": Measure(
        "Authority",
        "How well a node is pointed to by good hubs (HITS).",
        lambda run: _noted(run, spectral.hits(_links(run), run.progress)),
        ("weighted",),
        weighted_in=VARIANTS,
    ),
    "core": Measure(
        "K-core",
        "The largest k for which a node is in a group whose members all have k links within it. "
        "Every arc is a link, in or out.",
        lambda run: core_numbers(Arcs.of(run.network)),
        normalized=False,
        on_arcs="Arcs in and out both count, so two opposite arcs are two links. "
        "Make the network undirected to count them once.",
    ),
    "clustering": Measure(
        "Clustering",
        "The share of a node's pairs of neighbours that are linked.",
        _clustering,
        on_arcs=notes.DIRECTION_IGNORED,
    ),
    "katz": Measure(
        "Katz",
        "How many walks lead to a node, with longer ones counting for less.",
        _katz,
        ("normalized", "weighted", "attenuation"),
    ),
    "constraint": Measure(
        "Constraint",
        "How far a node's contacts are tied to one another (Burt). Brokers between groups score low.",
        _constraint,
        ("weighted",),
        on_arcs="Direction was ignored: opposite arcs add up.",
    ),
}


def centrality_measures() -> dict[str, str]:
    """The measures that `centrality` knows.

    Returns
    -------
    dict
        Each measure's meaning in a sentence, by name.

    Examples
    --------
    >>> centrality_measures()["degree"]
    'How many edges a node has.'
    """
    return {name: entry.meaning for name, entry in MEASURES.items()}


def measures_taking(option: str) -> list[str]:
    """The measures that an option of `centrality` changes."""
    return [name for name, entry in MEASURES.items() if option in entry.takes]


@operation
def centrality(
    network: Network,
    measure: str = "pagerank",
    *,
    normalized: Annotated[
        bool | None, Option("Normalised", goes_with=("measure", measures_taking("normalized")))
    ] = None,
    weighted: Annotated[bool | None, Option("Weights", unset="As usual")] = None,
    distance: Annotated[str | None, DISTANCE] = None,
    jump: Annotated[
        float,
        Option("Jump", low=0, high=1, checked_on_use=True, goes_with=("measure", measures_taking("jump"))),
    ] = 0.15,
    bias: NodeValues | None = None,
    attenuation: Annotated[float | None, Option("Attenuation", low=0)] = None,
    variant: Annotated[str, Option("Definitions", choices=VARIANTS)] = "networkx",
    samples: Samples = None,
    seed: SeedIfNeeded = 0,
    progress: Progress = None,
) -> Centrality:
    """Score every node by one of `centrality_measures()`. The defaults are NetworkX's.

    With n nodes, of which r lead to v at distances d, and σ the number of shortest paths:

    - degree, in_degree, out_degree: edges at v, or their weights; normalised, over n − 1.
    - closeness: 1 / Σ d; normalised, times r² / (n − 1).
    - harmonic: Σ 1 / d; normalised (not the default), over n − 1.
    - betweenness: Σ σ(s, t through v) / σ(s, t); normalised, over the number of pairs without v.
    - pagerank: the limit of x ← (1 − jump) Pᵀx + jump · bias, with P the weights scaled by row.
    - lexrank: the same with a self weight of 1 for each node that has no self-loop; `weighted=False` gives
      the textbook's 0/1 links.
    - eigenvector: Aᵀx = λx, of unit length. authorities, hubs: that of AᵀA and AAᵀ, summing to 1.
    - katz: x = attenuation · Aᵀx + 1; normalised, of unit length.
    - core: the k-core number. A degree counts arcs in and out, so two opposite arcs are two links.
    - clustering: the local clustering coefficient, ignoring direction.
    - constraint: Σ (p_vu + Σ_w p_vw p_wu)² over the neighbours u, with p_vu their shares of v's edges.

    Parameters
    ----------
    network
        The network.
    measure
        One of `centrality_measures()`.
    normalized
        Scale degree and the path measures by the network's size.

        By default all but harmonic are.
    weighted
        Whether to use the weights. As usual, PageRank, LexRank and HITS do, and the other measures count
        edges.
    distance
        How long an edge of weight w is: 1 (hops), 1/w (inverse), 1 - w (complement), -ln w (log) or w
        (weight). For closeness, harmonic and betweenness.

        By default "hops", or "inverse" with `weighted=True`.
    jump
        The chance, at each step, that the walker of PageRank or LexRank jumps: 1 - damping.
    bias
        Where it jumps to: some nodes, a mapping of node to weight, or a file of `node value` lines.
    attenuation
        What each step of a walk is multiplied by in Katz centrality. By default 0.1, or 0.9 / λ if that
        is less, where λ is the network's largest eigenvalue.
    variant
        Whose definitions to follow. Clairlib scales closeness and directed degree differently, and its
        PageRank ignores weights.
    samples
        As for `network_statistics`.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Centrality
        A mapping of node id to score. Its `notes` tell what the measure left out or could not score.

    Examples
    --------
    >>> centrality(Network(("a", "b", "c"), [0, 1], [1, 2]), "betweenness").top(2)
    [('b', 1.0), ('a', 0.0)]
    """
    check_choice("measure", measure, MEASURES)
    entry = MEASURES[measure]
    if bias is not None and "bias" not in entry.takes:
        raise OptionError(f"A bias applies to {' and '.join(measures_taking('bias'))}, not to {measure}.")
    if distance not in (None, "hops") and "distance" not in entry.takes:
        raise OptionError(
            f"A distance applies to {', '.join(measures_taking('distance'))}, not to {measure}."
        )
    if attenuation is not None and "attenuation" not in entry.takes:
        raise OptionError(f"An attenuation applies to katz, not to {measure}.")
    if weighted and "weighted" not in entry.takes:
        raise OptionError(f"The measure {measure} has no weighted form.")
    report(progress, 0.0, f"Computing {measure.replace('_', '-')}")
    if normalized is None or "normalized" not in entry.takes:
        normalized = entry.normalized
    if weighted is None:
        weighted = variant in entry.weighted_in
    weighted = weighted and network.weighted
    clairlib = variant == "clairlib"
    run = Run(
        network, normalized, weighted, distance, jump, bias, clairlib, samples, seed, progress, attenuation
    )
    scores = entry.score(run)
    if not np.isfinite(scores).all():
        raise OptionError(f"The weights of this network are too large or too small to compute {measure}.")
    facts = {"weighted": weighted, **run.facts}
    said = [entry.on_arcs] if network.directed and entry.on_arcs else []
    if not (facts["weighted"] and entry.signed):
        said += notes.negative_weights(network, facts["weighted"])
    return Centrality(network, scores, measure, variant, normalized, **facts, notes=(*said, *run.notes))
