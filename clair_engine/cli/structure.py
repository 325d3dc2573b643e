"""Commands for communities, components, the threshold sweep and link statistics."""

import math
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import command, flags_for
from clair_engine.cli.inputs.network import (
    load_pairs,
    takes_links,
    takes_network,
    takes_network_and_index,
    takes_pairs,
)
from clair_engine.cli.options import unused
from clair_engine.cli.output import Prose, prints, progress, say, say_notes
from clair_engine.cli.targets import FOLDER, table_or


@command()
@prints
@draws
@takes_network_and_index
@flags_for("communities", weighted="--weighted/--unweighted", directed="--follow-direction follow_direction")
@click.option("--members", is_flag=True, help="List every node with its community.")
@click.option("--topic-names", is_flag=True, help="Name them as topics are: by phrases, without boilerplate.")
@click.option(
    "--output",
    "-o",
    "outputs",
    type=table_or(".bestcomm", ".joins"),
    multiple=True,
    help="Save as .csv, .bestComm or (cnm) .joins; or draw them, as .svg or .html.",
)
def communities(
    loaded: tuple,
    members: bool,
    topic_names: bool,
    outputs: tuple[str, ...],
    follow_direction: bool,
    **options: Any,
) -> Any:
    """Find communities. Those of a corpus, or of a map of terms in a project, are named by terms."""
    network, index = loaded
    unused(["topic_names"] if index is None else [], "without texts")
    if options["method"] != "cnm" and any(path.lower().endswith(".joins") for path in outputs):
        raise clair.OptionError("Only --method cnm, or in Python method='cnm', has joins to save.")
    found = clair.communities(network, directed=follow_direction, progress=progress, **options)
    if index is not None:
        name = clair.name_like_topics if topic_names else clair.name_communities
        found = name(index, found, progress=progress)
    elif network.recipe.function == "term_map":
        found = clair.name_term_communities(found)
    draw(network, found)
    for path in outputs:
        found.write(path)
        say(f"Saved {path}.")
    return _groups(found, members, modularity=found.modularity, method=found.method, seed=found.seed)


@command()
@prints
@takes_network
@flags_for("components")
@click.option("--members", is_flag=True, help="List every node with its component.")
@click.option("--bridges", is_flag=True, help="List the edges whose removal would split a piece.")
@click.option("--cut-nodes", is_flag=True, help="List the nodes whose removal would split a piece.")
def components(network: "clair.Network", members: bool, strong: bool, bridges: bool, cut_nodes: bool) -> Any:
    """List the separate pieces of a network, largest first, or what holds them together."""
    if not (bridges or cut_nodes):
        return _groups(clair.components(network, strong=strong), members)
    if bridges + cut_nodes + members + strong > 1:
        raise click.UsageError("--bridges and --cut-nodes each go alone, without --members or --strong.")
    if network.directed:
        say("Direction was ignored.")
    return (clair.bridges if bridges else clair.cut_nodes)(network, progress=progress)


@command()
@prints
@draws
@takes_pairs
@click.option(
    "--thresholds", metavar="LIST", help="Such as 0.1,0.2,0.5 or 0:1:0.01; by default up to 100 round steps."
)
@click.option(
    "--output",
    "-o",
    type=table_or(".stats"),
    help="Save the table: .csv, .tsv, .json, or Clairlib's .stats; or a plot: .svg, .m.",
)
@click.option("--networks", type=FOLDER, help="Save the network at each threshold here.")
@flags_for("ThresholdSweep.write_networks")
@flags_for("threshold_sweep")
def sweep(
    pairs: "clair.Similarities",
    thresholds: str | None,
    output: str | None,
    networks: str | None,
    suffix: str,
    **options: Any,
) -> Prose:
    """A weighted network's statistics at each threshold. --csv and --json give every column."""
    from clair_engine.network.formats.files import writing_format

    if networks:
        writing_format(f"network.{suffix.lstrip('.')}")
    else:
        unused(["suffix"], "without --networks")
    found = draw(clair.threshold_sweep(pairs, _thresholds(thresholds), progress=progress, **options))
    if found.breakup is not None:
        say(f"The giant component breaks up at {found.breakup:g}.")
    if found.estimated:
        say(f"The path figures are estimated from {options['samples']:,} nodes.")
    if output:
        found.write(output)
        say(f"Saved {output}.")
    if networks:
        written = found.write_networks(networks, suffix, progress=progress)
        say(f"Wrote {len(written):,} networks to {networks}.")
    table = found.table()
    shown = "edges", "components", "largest_component", "diameter", "mean_path", "transitivity", "mean_degree"
    return Prose(clair.Table({name: table[name] for name in ("threshold", *shown)}).to_text(), table)


@command("link-stats")
@prints
@draws
@takes_links
@click.option(
    "--against", metavar="SOURCE", help="A corpus or .cos file: compare linked and unlinked pairs' cosines."
)
@click.option("--either-way", is_flag=True, help="Count a pair as linked whichever way the link runs.")
def link_stats(loaded: tuple, against: str | None, either_way: bool) -> dict[str, Any]:
    """Count internal and external links, and see whether linked documents are more alike.

    LINKS is a corpus of web pages or a network file.
    """
    network, pairs = loaded
    result = clair.link_counts(network).table().records()[0]
    if against is not None:
        pairs = load_pairs([against], None, None, item=None, encoding=None, format=None, text_column=None)
    if pairs is None:
        unused(["either_way"], "without --against")
        return result
    found = draw(clair.linked_similarities(pairs, network, directed=not either_way, progress=progress))
    if found.estimated:
        say(f"{found.below_floor:,} pairs below {pairs.floor:g} count as 0, so the means are lower bounds.")
    figures = "linked_pairs", "linked_mean", "unlinked_pairs", "unlinked_mean"
    return result | {name: getattr(found, name) for name in figures} | {"histogram": found.table()}


def _groups(found: "clair.Communities", members: bool, **figures: Any) -> Any:
    say_notes(found.notes)
    if members:
        return found.table()
    summary = {"count": len(found), **figures, "groups": found.group_table()}
    as_json = click.get_current_context().params["style"] == "json"
    return summary | {"members": found.table()} if as_json else summary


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
