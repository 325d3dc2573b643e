"""Commands that measure a network."""

import math
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli import inputs
from clair_engine.cli.inputs import takes_network
from clair_engine.cli.output import Prose, prints, progress, say

MEASURES = (
    "degree, in_degree, out_degree, closeness, harmonic, betweenness, pagerank, lexrank, eigenvector, "
    "hubs, authorities, core, clustering"
)
MAIN_MEASURES = "degree,closeness,betweenness,pagerank,lexrank"
BY_PATHS = ("closeness", "harmonic", "betweenness")
BY_WALK = ("pagerank", "lexrank")

seed = click.option("--seed", type=click.IntRange(0), default=0, help="Seed for the random choices.")
samples = click.option(
    "--samples", type=click.IntRange(2), help="Estimate paths from this many random nodes."
)
direction = click.option(
    "--direction", type=click.Choice(["total", "in", "out"]), default="total", help="Which edges count."
)
distance = click.option(
    "--distance",
    type=click.Choice(["hops", "inverse", "complement", "log", "weight"]),
    help="The length of an edge of weight w: 1 (the default), 1/w, 1-w, -ln w, or w.",
)


def _load_with_index(source: str, directed: bool | None, threshold: float | None, **options: Any) -> tuple:
    """The network, and the index too if it is the cosine network of a corpus."""
    if not _is_corpus(source, options):
        return inputs.load_network(source, directed, threshold, **options), None
    index = inputs.load_index(source, **options)
    pairs = clair.cosine_similarities(index, threshold, progress=progress)
    if threshold is None:
        threshold = pairs.suggested_threshold()
        say(f"Linking documents whose cosine is at least {threshold:g}; set another with --threshold.")
    return pairs.network(threshold), index


def _load_pairs(source: str, directed: bool | None, threshold: float | None, **options: Any) -> Any:
    """The cosines of a corpus, or the edges of a weighted network, from the threshold up."""
    if _is_corpus(source, options):
        return clair.cosine_similarities(inputs.load_index(source, **options), threshold, progress=progress)
    return clair.edge_similarities(inputs.load_network(source, directed, threshold, **options))


def _is_corpus(source: str, options: dict[str, Any]) -> bool:
    return not inputs._is_project(source) and (options["text_column"] or not clair.is_network_file(source))


_OPTIONS = inputs._LINKING | inputs._INDEXING | inputs._READING
takes_network_and_index = inputs._takes("loaded", "NETWORK", _load_with_index, _OPTIONS)
takes_pairs = inputs._takes("pairs", "NETWORK", _load_pairs, _OPTIONS)


@click.command()
@prints
@takes_network
@samples
@click.option(
    "--random", "trials", type=click.IntRange(1), help="Compare with this many matched random networks."
)
@seed
def stats(network: "clair.Network", trials: int | None, **options: Any) -> Any:
    """Size, components, paths, clustering and assortativity of a network."""
    if trials:
        compared = clair.compare_with_random(network, trials=trials, progress=progress, **options)
    found = compared.observed if trials else clair.network_statistics(network, progress=progress, **options)
    data = {"directed": found.directed, **found.figures(), "estimated": found.estimated}
    text = found.table().to_text()
    if found.estimated:
        data |= {"samples": found.samples, "seed": found.seed}
    if trials:
        data |= {"small_world": compared.small_world, "random": compared.table()}
        sigma = "undefined" if compared.small_world is None else f"{compared.small_world:.4g}"
        text += f"\n\n{compared.table().to_text()}\n\nSmall-world coefficient: {sigma}"
    return Prose(text, data)


@click.command()
@prints
@takes_network
@click.option(
    "--measure",
    "-m",
    "measures",
    multiple=True,
    default=[MAIN_MEASURES],
    help=f"One or more of {MEASURES}. The first sets the order.",
)
@click.option("--top", type=click.IntRange(0), help="Show only this many nodes.")
@click.option(
    "--normalized/--raw", default=None, help="Scale degree and path measures by the network's size."
)
@click.option(
    "--weighted/--unweighted", default=None, help="Use weights; by default PageRank, LexRank and HITS do."
)
@distance
@click.option("--jump", default=0.15, help="PageRank and LexRank: the chance of a jump at each step.")
@click.option(
    "--bias", "bias_file", metavar="FILE", help="Jump to nodes in proportion to these 'node value' lines."
)
@click.option("--towards", metavar="NODE", multiple=True, help="Jump only to this node; may be repeated.")
@click.option(
    "--variant", type=click.Choice(["networkx", "clairlib"]), default="networkx", help="Whose definitions."
)
@samples
@seed
def rank(
    network: "clair.Network",
    measures: tuple[str, ...],
    top: int | None,
    weighted: bool | None,
    distance: str | None,
    bias_file: str | None,
    towards: tuple[str, ...],
    **options: Any,
) -> "clair.Table":
    """Rank the nodes by one or more centralities, side by side."""
    names = list(
        dict.fromkeys(name.strip().lower().replace("-", "_") for name in ",".join(measures).split(","))
    )
    bias = _nodes_or_file(towards, bias_file)
    for name in names:
        clair.centrality(clair.Network((), [], []), name)  # type: ignore[arg-type]  # refuse a typo at once
    for given, what, takers in (bias, "A bias", BY_WALK), (distance, "--distance", BY_PATHS):
        if given and not set(names) & set(takers):
            raise click.UsageError(f"{what} applies only to {', '.join(takers)}.")
    found = {
        name: clair.centrality(
            network,
            name,
            weighted=None if name in ("core", "clustering") else weighted,
            distance=distance if name in BY_PATHS else None,
            bias=bias if name in BY_WALK else None,
            progress=progress,
            **options,
        )
        for name in names
    }
    if estimates := [name for name in names if found[name].estimated]:
        say(f"Estimated from {options['samples']:,} nodes: {', '.join(estimates)}.")
    table = clair.Table(
        {"id": network.nodes, "label": network.names} | {name: found[name].scores for name in names}
    )
    best = found[names[0]].top(network.node_count if top is None else top)
    return table.take([network.number(node) for node, _ in best])


@click.command()
@prints
@takes_network_and_index
@click.option(
    "--method", type=click.Choice(["leiden", "cnm"]), default="leiden", help="cnm is Clauset-Newman-Moore."
)
@click.option("--resolution", default=1.0, help="Higher gives smaller communities.")
@click.option("--weighted/--unweighted", default=True, help="Use the weights, if there are any.")
@click.option("--members", is_flag=True, help="List every node with its community.")
@click.option(
    "--output",
    "-o",
    "outputs",
    metavar="FILE",
    multiple=True,
    help="Save as .csv, .bestComm or (cnm) .joins.",
)
@seed
def communities(loaded: tuple, members: bool, outputs: tuple[str, ...], **options: Any) -> Any:
    """Find communities. Those of a corpus are named by their distinctive terms."""
    network, index = loaded
    found = clair.communities(network, progress=progress, **options)
    if index is not None:
        found = clair.name_communities(index, found, progress=progress)
    for path in outputs:
        found.write(path)
    return _groups(found, members, modularity=found.modularity, method=found.method, seed=found.seed)


@click.command()
@prints
@takes_network
@click.option("--strong", is_flag=True, help="Follow direction: every node must lead to every other.")
@click.option("--members", is_flag=True, help="List every node with its component.")
def components(network: "clair.Network", strong: bool, members: bool) -> Any:
    """List the separate pieces of a network, largest first."""
    return _groups(clair.components(network, strong=strong), members)


@click.command()
@prints
@takes_network
@direction
@click.option(
    "--form", type=click.Choice(["plain", "cumulative", "log-binned"]), default="plain", help="How to count."
)
def degrees(network: "clair.Network", **options: Any) -> "clair.Table":
    """The degree distribution of a network."""
    return clair.degree_distribution(network, **options).table()


@click.command("power-law")
@prints
@takes_network
@direction
@click.option(
    "--method",
    type=click.Choice(["discrete", "newman", "cumulative", "regression"]),
    default="discrete",
    help="Only discrete tests the fit.",
)
@click.option("--x-min", type=click.IntRange(1), help="The lowest degree to fit; discrete finds the best.")
@click.option("--bootstrap", default=500, help="How many samples to simulate for the p-value.")
@seed
def power_law(network: "clair.Network", direction: str, **options: Any) -> Prose:
    """Fit a power law to a network's degrees, and test it."""
    fit = clair.fit_power_law(clair.degree_distribution(network, direction), progress=progress, **options)
    return Prose(f"{fit.table().to_text()}\n\n{fit.verdict}", fit.figures() | {"plausible": fit.plausible})


@click.command()
@prints
@takes_network
@click.argument("first", metavar="FROM")
@click.argument("last", metavar="TO")
@distance
def path(network: "clair.Network", first: str, last: str, distance: str | None) -> Prose:
    """A shortest path between two nodes, given by id or label."""
    found = clair.shortest_path(network, first, last, distance=distance or "hops")
    text = found.table().to_text() if found.nodes else f"No path leads from {first} to {last}."
    return Prose(text, {"length": found.length, "path": found.table()})


@click.command()
@prints
@takes_network
@click.option("--matrix", is_flag=True, help="Give every pair's distance, for up to 5,000 nodes.")
@distance
@samples
@seed
def distances(network: "clair.Network", matrix: bool, distance: str | None, **options: Any) -> "clair.Table":
    """How many pairs of nodes lie at each distance, or the distance matrix."""
    if matrix:
        return clair.distance_matrix(network, distance=distance or "hops", progress=progress).table()
    if distance not in (None, "hops"):
        raise click.UsageError("The distribution counts hops. Add --matrix to use --distance.")
    found = clair.network_statistics(network, progress=progress, **options)
    if found.estimated:
        say(f"Estimated from {found.samples:,} nodes.")
    return found.distance_table()


@click.command()
@prints
@takes_network
def triangles(network: "clair.Network") -> "clair.Table":
    """List every triangle of a network."""
    return clair.triangles(network, progress=progress)


@click.command()
@prints
@takes_network
@click.option(
    "--steps", type=click.IntRange(0), help="Show this many steps, not the stationary distribution."
)
@click.option(
    "--start", "start_file", metavar="FILE", help="Start in proportion to these 'node value' lines."
)
@click.option("--from", "origins", metavar="NODE", multiple=True, help="Start at this node; may be repeated.")
@click.option("--jump", default=0.0, help="The chance of a jump to any node at each step.")
@click.option("--weighted/--unweighted", default=True, help="Follow edges in proportion to their weights.")
def walk(network: "clair.Network", start_file: str | None, origins: tuple[str, ...], **options: Any) -> Any:
    """Follow a random walk. A transition file of 'from to weight' lines is a NETWORK, with --directed."""
    say(f"Walking on {network!r}.")
    return clair.random_walk(
        network, start=_nodes_or_file(origins, start_file), progress=progress, **options
    ).table()


@click.command()
@prints
@takes_pairs
@click.option(
    "--thresholds", metavar="LIST", help="Such as 0.1,0.2,0.5 or 0:1:0.01; by default up to 100 round steps."
)
@click.option(
    "--output", "-o", metavar="FILE", help="Save the table: .csv, .tsv, .json, or Clairlib's .stats."
)
@click.option("--networks", metavar="FOLDER", help="Save the network at each threshold here.")
@click.option("--suffix", default=".graphml", help="The format of those networks.")
@samples
@seed
def sweep(
    pairs: "clair.Similarities",
    thresholds: str | None,
    output: str | None,
    networks: str | None,
    suffix: str,
    **options: Any,
) -> Prose:
    """A weighted network's statistics at each threshold. --csv and --json give every column."""
    found = clair.threshold_sweep(pairs, _thresholds(thresholds), progress=progress, **options)
    if found.breakup is not None:
        say(f"The giant component breaks up at {found.breakup:g}.")
    if found.estimated:
        say(f"The path figures are estimated from {options['samples']:,} nodes.")
    if output:
        found.write(output)
    if networks:
        say(
            f"Wrote {len(found.write_networks(networks, suffix, progress=progress)):,} networks to {networks}."
        )
    table = found.table()
    shown = "edges", "components", "largest_component", "diameter", "mean_path", "transitivity", "mean_degree"
    return Prose(clair.Table({name: table[name] for name in ("threshold", *shown)}).to_text(), table)


@click.command("link-stats")
@prints
@takes_network
@click.option(
    "--against", metavar="SOURCE", help="A corpus or .cos file: compare linked and unlinked pairs' cosines."
)
@click.option("--either-way", is_flag=True, help="Count a pair as linked whichever way the link runs.")
def link_stats(network: "clair.Network", against: str | None, either_way: bool) -> dict[str, Any]:
    """Count internal and external links, and see whether linked documents are more alike."""
    result = clair.link_counts(network).table().records()[0]
    if against is None:
        return result
    pairs = _load_pairs(against, None, None, item=None, encoding=None, format=None, text_column=None)
    found = clair.linked_similarities(pairs, network, directed=not either_way, progress=progress)
    if found.estimated:
        say(f"{found.below_floor:,} pairs below {pairs.floor:g} count as 0, so the means are lower bounds.")
    figures = "linked_pairs", "linked_mean", "unlinked_pairs", "unlinked_mean"
    return result | {name: getattr(found, name) for name in figures} | {"histogram": found.table()}


def _groups(found: "clair.Communities", members: bool, **figures: Any) -> Any:
    if members:
        return found.table()
    summary = {"count": len(found), **figures, "groups": found.group_table()}
    as_json = click.get_current_context().params["style"] == "json"
    return summary | {"members": found.table()} if as_json else summary


def _nodes_or_file(nodes: tuple[str, ...], file: str | None) -> Any:
    if nodes and file:
        raise click.UsageError("Give either nodes or a file of them, not both.")
    return list(nodes) or file


def _thresholds(text: str | None) -> list[float] | None:
    if text is None:
        return None
    try:
        if ":" not in text:
            return [float(part) for part in text.replace(",", " ").split()]
        first, last, step = map(float, text.split(":"))
        count = min(math.floor((last - first) / step + 1e-9) + 1, 100_000)  # the sweep refuses that many
        return [round(first + number * step, 12) for number in range(count)]
    except (ValueError, ArithmeticError) as error:
        raise click.UsageError(
            f"--thresholds must be like 0.1,0.2 or FIRST:LAST:STEP, not {text!r}."
        ) from error
