"""Commands that measure a network."""

from functools import partial
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import command, flags_for
from clair_engine.cli.inputs.network import takes_network
from clair_engine.cli.options import top, unused
from clair_engine.cli.output import Prose, prints, progress, say, say_notes
from clair_engine.errors import check_choice

MAIN_MEASURES = "degree,closeness,betweenness,pagerank,lexrank"


class _Measures(click.Option):
    """Lists the measures in its help, without loading them for any other command."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = f"One or more of {', '.join(clair.centrality_measures())}. The first sets the order."
        return super().get_help_record(ctx)


@command()
@prints
@draws
@takes_network
@flags_for("network_statistics")
@click.option(
    "--random", "trials", type=click.IntRange(1), help="Compare with this many matched random networks."
)
@click.option("--mixing", is_flag=True, help="Instead, give the assortativity of each node attribute.")
def stats(network: "clair.Network", trials: int | None, mixing: bool, **options: Any) -> Any:
    """Size, components, paths, clustering and assortativity of a network."""
    if mixing:
        from clair_engine.network.measures.mixing import NOTHING_TO_MIX, mixing_table

        if trials:
            raise click.UsageError("Give either --mixing or --random.")
        unused(options, "with --mixing")
        if not len(table := mixing_table(network, progress=progress)):
            say(f"{NOTHING_TO_MIX} Join a table of nodes with 'clair convert --nodes'.")
        return table
    if trials:
        compared = clair.compare_with_random(network, trials=trials, progress=progress, **options)
    found = compared.observed if trials else clair.network_statistics(network, progress=progress, **options)
    say_notes(draw(found).notes)
    data = {"directed": found.directed, **found.figures(), "estimated": found.estimated}
    text = found.table().to_text()
    if found.estimated:
        data |= {"samples": found.samples, "seed": found.seed}
    if trials:
        data |= {"small_world": compared.small_world, "random": compared.table()}
        sigma = "undefined" if compared.small_world is None else f"{compared.small_world:.4g}"
        text += f"\n\n{compared.table().to_text()}\n\nSmall-world coefficient: {sigma}"
    return Prose(text, data)


@command()
@prints
@draws
@takes_network
@click.option(
    "--measure",
    "-m",
    "measures",
    multiple=True,
    default=[MAIN_MEASURES],
    cls=_Measures,
    help="The measures.",
)
@top(0)
@flags_for("centrality", normalized="--normalized/--raw", weighted="--weighted/--unweighted")
@click.option(
    "--bias", "bias_file", metavar="FILE", help="Jump to nodes in proportion to these 'node value' lines."
)
@click.option("--towards", metavar="NODE", multiple=True, help="Jump only to this node; may be repeated.")
def rank(
    network: "clair.Network",
    measures: tuple[str, ...],
    limit: int | None,
    bias_file: str | None,
    towards: tuple[str, ...],
    **options: Any,
) -> "clair.Table":
    """Rank the nodes by one or more centralities, side by side."""
    from clair_engine.network.measures.centrality import MEASURES, measures_taking

    names = list(
        dict.fromkeys(name.strip().lower().replace("-", "_") for name in ",".join(measures).split(","))
    )
    options["bias"] = _nodes_or_file(towards, bias_file)
    for name in names:
        check_choice("measure", name, MEASURES)
    for option, words in ("bias", "A bias"), ("distance", "--distance"), ("attenuation", "--attenuation"):
        if options[option] is not None and not set(names) & set(measures_taking(option)):
            raise click.UsageError(f"{words} applies only to {', '.join(measures_taking(option))}.")
    taken = {option for name in names for option in MEASURES[name].takes}
    unused(options.keys() - taken, f"on {', '.join(names)}")
    found = {}
    for name in names:
        own = {option: options[option] for option in MEASURES[name].takes}
        found[name] = clair.centrality(network, name, progress=progress, **own)
    for note in dict.fromkeys(note for each in found.values() for note in each.notes):
        say(f"{', '.join(name for name in names if note in found[name].notes)}: {note}")
    if estimates := [name for name in names if found[name].estimated]:
        say(f"Estimated from {options['samples']:,} nodes: {', '.join(estimates)}.")
    table = clair.Table(
        {"id": network.nodes, "label": network.names} | {name: found[name].scores for name in names}
    )
    first, *others = found.values()
    best = draw(first, chart=partial(first.chart, *others) if len(others) == 1 else None).top(limit)
    return table.take([network.number(node) for node, _ in best])


@command()
@prints
@draws
@takes_network
@flags_for("degree_distribution")
def degrees(network: "clair.Network", **options: Any) -> "clair.Table":
    """The degree distribution of a network."""
    return draw(clair.degree_distribution(network, **options)).table()


@command("power-law")
@prints
@draws
@takes_network
@flags_for("degree_distribution", form=None)
@flags_for("fit_power_law")
@click.option(
    "--of",
    "what",
    type=click.Choice(["degrees", "strengths", "weights"]),
    default="degrees",
    help="What to fit. A node's strength is the sum of its edges' weights.",
)
def power_law(network: "clair.Network", direction: str, what: str, **options: Any) -> Prose:
    """Fit a power law to a network's degrees, strengths or weights, and test it."""
    from clair_engine.network.measures.degrees import weight_sample
    from clair_engine.network.measures.notes import negative_weights

    if what == "degrees":
        sample: Any = clair.degree_distribution(network, direction)
    else:
        sample = weight_sample(network, what, direction)
        say_notes(negative_weights(network, weighted=True))
    fit = draw(clair.fit_power_law(sample, progress=progress, **options))
    say_notes(fit.notes)
    return Prose(f"{fit.table().to_text()}\n\n{fit.verdict}", fit.figures() | {"plausible": fit.plausible})


@command()
@prints
@takes_network
@click.argument("first", metavar="FROM")
@click.argument("last", metavar="TO")
@flags_for("shortest_path")
def path(network: "clair.Network", first: str, last: str, **options: Any) -> Prose:
    """A shortest path between two nodes, given by id or label."""
    found = clair.shortest_path(network, first, last, **options)
    text = found.table().to_text() if found.nodes else f"No path leads from {first} to {last}."
    return Prose(text, {"length": found.length, "path": found.table()})


@command()
@prints
@draws
@takes_network
@click.option("--matrix", is_flag=True, help="Give every pair's distance, for up to 5,000 nodes.")
@flags_for("distance_matrix")
@flags_for("network_statistics")
def distances(network: "clair.Network", matrix: bool, distance: str, **options: Any) -> "clair.Table":
    """How many pairs of nodes lie at each distance, or the distance matrix."""
    if matrix:
        unused(options, "with --matrix")
        return clair.distance_matrix(network, distance=distance, progress=progress).table()
    if distance != "hops":
        raise click.UsageError("The distribution counts hops. Add --matrix to use --distance.")
    found = clair.network_statistics(network, progress=progress, **options)
    if found.estimated:
        say(f"Estimated from {found.samples:,} nodes.")
    return draw(found, chart=partial(found.chart, show="distances")).distance_table()


@command()
@prints
@takes_network
def triangles(network: "clair.Network") -> "clair.Table":
    """List every triangle of a network."""
    return clair.triangles(network, progress=progress)


@command()
@prints
@draws
@takes_network
@flags_for("random_walk", weighted="--weighted/--unweighted")
@click.option(
    "--start", "start_file", metavar="FILE", help="Start in proportion to these 'node value' lines."
)
@click.option("--from", "origins", metavar="NODE", multiple=True, help="Start at this node; may be repeated.")
def walk(network: "clair.Network", start_file: str | None, origins: tuple[str, ...], **options: Any) -> Any:
    """Follow a random walk for some --steps, or else to its stationary distribution.

    A transition file of 'from to weight' lines is a NETWORK, with --directed.
    """
    say(f"Walking on {network!r}.")
    found = clair.random_walk(
        network, start=_nodes_or_file(origins, start_file), progress=progress, **options
    )
    say_notes(found.notes)
    return draw(found).table()


def _nodes_or_file(nodes: tuple[str, ...], file: str | None) -> Any:
    if nodes and file:
        raise click.UsageError("Give either nodes or a file of them, not both.")
    return list(nodes) or file
