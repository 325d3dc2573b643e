"""Commands that convert, build, derive and generate networks."""

import inspect
from functools import wraps
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import Flag, command, ends_with_output, flags_for, sources_argument
from clair_engine.cli.inputs.corpus import takes_corpus
from clair_engine.cli.inputs.index import takes_index, takes_weighted_index
from clair_engine.cli.inputs.network import cosines_of, read_networks, takes_network
from clair_engine.cli.inputs.project import save_item
from clair_engine.cli.options import ChoicesOf, typed, unused
from clair_engine.cli.output import Command, prints, progress, say
from clair_engine.cli.targets import NETWORK
from clair_engine.files import is_project
from clair_engine.options import options_of
from clair_engine.value import Unrecorded

_KINDS = {  # the function that builds each kind of network, and so decides which options it takes
    "cosine": "cosine_similarities",
    "neighbours": "nearest_neighbours",
    "generation": "generation_probabilities",
    "terms": "term_map",
    "cooccurrence": "cooccurrence_network",
    "bigrams": "bigram_network",
    "links": "hyperlink_network",
}
_CUTS = {"cosine": {"threshold"}, "generation": {"threshold", "k"}}  # how a kind's pairs become edges
_name = click.option("--name", default="network", help="Its name, if it is saved in a project.")
_plain = flags_for("write_network")


def _gives_network(command: Command) -> Command:
    """Save the network that a command returns, or else print its edges."""

    @draws
    @click.option(
        "-o",
        "--output",
        type=NETWORK,
        help="Save it as a network file, such as .graphml or .csv; in a .clair project; or as .svg or .html.",
    )
    @_name
    @_plain
    @wraps(command)
    def giving(output: str | None, name: str, plain: bool, **options: Any) -> Any:
        network = draw(command(**options))
        if output:
            return save_network(network, output, name, plain)
        unused(["name", "plain"], "without a network's file or project")
        if click.get_current_context().params["style"] == "csv":
            say("These are only the edges. For another command, -o - also gives the direction and all nodes.")
        return network.edge_table()

    return giving


def save_network(
    network: "clair.Network", output: str | None, name: str = "network", plain: bool = False
) -> dict[str, Any]:
    if output and is_project(output):
        unused(["plain"], "on a project")
        save_item(network, output, name)
    elif output:
        unused(["name"], "outside a project")
        clair.write_network(network, output, plain=plain, progress=progress)
        beside = ", with its node table beside it" if output.lower().endswith(".csv") else ""
        say(f"Saved {output}{beside}.")
    return {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "directed": network.directed,
        "weighted": network.weighted,
        "labels": network.labels is not None,
        "positions": network.positions is not None,
        "node_attributes": ", ".join(network.node_attributes) or None,
        "edge_attributes": ", ".join(network.edge_attributes) or None,
    }


@command()
@prints
@ends_with_output
@sources_argument("NETWORK")
@draws
@click.option("-o", "--output", type=NETWORK, help="The same as OUTPUT, or a figure: .svg or .html.")
@flags_for("read_network", directed="--directed/--undirected")
@click.option("--item", help="Which network to use, if the input is a project.")
@_name
@_plain
def convert(
    sources: tuple[str, ...],
    directed: bool | None,
    output: str | None,
    item: str | None,
    name: str,
    plain: bool,
    **reading: Any,
) -> Any:
    """Read a network file, report how it was read, and save it as OUTPUT.

    OUTPUT follows the files, or is given with -o. It is a project, or ends as a format's files do, such
    as .graphml, .net or .csv (and perhaps .gz).
    """
    network = read_networks(sources, item, directed, list(reading), **reading)
    return save_network(draw(network), output, name, plain)


@command("network")
@prints
@_gives_network
@takes_weighted_index
@click.option("--kind", type=click.Choice(list(_KINDS)), default="cosine", help="What makes an edge.")
@click.option("--sentences", is_flag=True, help="Take each sentence as a document.")
@click.option("--threshold", type=float, help="cosine, generation: the least weight; else a readable one.")
@click.option("-k", type=int, help="neighbours, generation: how many to link to each document.")
@flags_for("nearest_neighbours")
@flags_for("generation_probabilities", best=None)
@flags_for("term_map")
@flags_for("cooccurrence_network")
@flags_for("bigram_network", within_sentences=None)
@click.option(
    "--skip-stop-words/--keep-stop-words", default=None, help="By default only bigrams keep stop words."
)
@flags_for("hyperlink_network")
def build_network(
    index: "clair.Index", kind: str, sentences: bool, language: str | None, **options: Any
) -> Any:
    """Build a network of documents, sentences or words from texts, or that of their hyperlinks.

    Most options after --kind go with only one kind or two; another kind refuses them, and says which.
    """
    options = typed(options)
    if unfit := [name for name in sorted(options) if not _takes(kind, name)]:
        name = unfit[0].replace("_", "-")
        fitting = " or ".join(each for each in _KINDS if _takes(each, unfit[0]))
        raise click.UsageError(
            f"{'-' if name == 'k' else '--'}{name} goes with --kind {fitting}, not {kind}."
        )
    if sentences:
        if isinstance(index.recipe.arguments["idf_from"], clair.Recipe | Unrecorded):
            raise click.UsageError("With --sentences, give another corpus's IDFs as a table: --idf-from.")
        parts = clair.split_documents(index.corpus, language=language or index.language, progress=progress)
        index = clair.build_index(**{**index.recipe.arguments, "corpus": parts}, progress=progress)
    if kind == "links":
        return clair.hyperlink_network(index.corpus, progress=progress, **options)
    if kind == "terms":
        return clair.term_map(index, progress=progress, **options)
    if kind == "neighbours":
        network = clair.nearest_neighbours(index, progress=progress, **options)
        return _reported(network) if options.get("approximate") else network
    if kind in ("cooccurrence", "bigrams"):
        if options.get("within", "").isdecimal():
            options["within"] = int(options["within"])
        build: Command = getattr(clair, _KINDS[kind])
        return build(index, language=language, progress=progress, **options)
    threshold, best = options.pop("threshold", None), options.pop("k", None)
    if kind == "cosine":
        pairs = cosines_of(index, threshold, **options)
    else:
        pairs = clair.generation_probabilities(index, best=best, progress=progress, **options)
    if threshold is None and best is None:
        threshold = pairs.suggested_threshold()
        say(f"Linking those whose {pairs.measure} is at least {threshold:g}; set another with --threshold.")
    return pairs.network(threshold or 0.0)


@command("field-network")
@prints
@_gives_network
@takes_corpus
@flags_for("field_network")
def field_network(corpus: "clair.Corpus", **options: Any) -> Any:
    """Build a network from a field: co-authors, keywords, hashtags, or who writes to whom."""
    return _reported(clair.field_network(corpus, progress=progress, **options))


@command()
@prints
@_gives_network
@takes_corpus
@flags_for("citation_network")
def citations(corpus: "clair.Corpus", **options: Any) -> Any:
    """Build a network from cited references: co-citation, coupling or direct citation."""
    return _reported(clair.citation_network(corpus, progress=progress, **options))


def _reported(network: "clair.Network") -> "clair.Network":
    for line in network.report:
        say(line)
    return network


def _takes(kind: str, option: str) -> bool:
    return (
        option in _CUTS.get(kind, ()) or option in inspect.signature(getattr(clair, _KINDS[kind])).parameters
    )


@command("word-growth")
@prints
@draws
@takes_index
@flags_for("word_growth", skip_stop_words="--skip-stop-words/--keep-stop-words")
@click.option(
    "-o", "--output", type=NETWORK, help="Save the final network, with each edge's rank, to a file."
)
@_name
def word_growth(index: "clair.Index", output: str | None, name: str, **options: Any) -> "clair.Table":
    """Link sentences that share a word, commonest words first, and measure the network as it grows."""
    growth = draw(clair.word_growth(index, progress=progress, **options))
    if output:
        save_network(growth.network(), output, name)
    return growth.table()


@command()
@prints
@_gives_network
@click.argument("folder")
@click.option(
    "--part", type=click.Choice(["noun", "verb", "adjective", "adverb"]), multiple=True, help="Only these."
)
@click.option("--around", multiple=True, metavar="WORD", help="Keep only the neighbourhood of a word.")
@flags_for("neighbourhood", follow=None)
def wordnet(folder: str, part: tuple[str, ...], around: tuple[str, ...], **reach: Any) -> "clair.Network":
    """Build the synonym network of a WordNet FOLDER, such as /usr/share/wordnet."""
    unused([] if around else reach, "without --around")
    network = clair.wordnet_network(folder, parts_of_speech=part or None, progress=progress)
    return clair.neighbourhood(network, around, **reach) if around else network


@command()
@prints
@_gives_network
@takes_network
@click.option(
    "--remove-edge", "remove_edges", nargs=2, multiple=True, metavar="FROM TO", help="Remove an edge."
)
@click.option("--remove-node", "remove_nodes", multiple=True, metavar="NODE", help="Remove a node.")
@click.option("--add-node", "add_nodes", multiple=True, metavar="NODE", help="Add a node.")
@click.option("--add-edge", "add_edges", nargs=2, multiple=True, metavar="FROM TO", help="Add an edge.")
@click.option(
    "--set-weight", type=(str, str, float), multiple=True, metavar="FROM TO W", help="Add or reweigh one."
)
@click.option("--onto", type=click.IntRange(1, 2), metavar="MODE", help="Project two modes onto 1 or 2.")
@flags_for("projection", mode=None, weighting=Flag("--onto-weight", optional=True))
@flags_for("backbone", alpha=Flag("--backbone", optional=True))
@click.option("--transpose", is_flag=True, help="Reverse the arcs.")
@click.option(
    "--merge-arcs",
    type=ChoicesOf("undirected", "combine"),
    help="Make it undirected, combining opposite arcs' weights so.",
)
@click.option("--select", multiple=True, metavar="NODE", help="Keep these nodes.")
@click.option("--steps", default=0, help="With --select, also keep all within so many steps.")
@click.option("--score", metavar="NAME", help="Keep nodes by an attribute, or a measure of 'clair rank'.")
@flags_for("filter_nodes")
@click.option("--largest", type=click.Choice(["weak", "strong"]), help="Keep the largest component.")
def derive(network: "clair.Network", **asked: Any) -> "clair.Network":
    """Edit a network, project it or take a part of it. The steps are taken in the order listed here."""
    if asked["steps"] and not asked["select"]:
        raise click.UsageError("--steps goes with --select.")
    limits = typed({name: asked[name] for name in options_of(clair.filter_nodes)})
    if limits and not asked["score"]:
        raise click.UsageError("--maximum, --minimum and --top go with --score.")
    if asked["weighting"] and not asked["onto"]:
        raise click.UsageError("--onto-weight goes with --onto.")
    edits = {name: asked[name] for name in ("remove_edges", "remove_nodes", "add_nodes")}
    network = clair.edit_network(network, add_edges=asked["add_edges"] + asked["set_weight"], **edits)
    if asked["onto"]:
        network = clair.projection(network, asked["onto"], asked["weighting"] or "count", progress=progress)
        say(" ".join(network.report))
    if asked["alpha"] is not None:
        network = clair.backbone(network, asked["alpha"])
        say(" ".join(network.report))
    if asked["transpose"]:
        network = clair.transpose(network)
    if asked["merge_arcs"]:
        network = clair.undirected(network, combine=asked["merge_arcs"])
    if asked["select"]:
        network = clair.neighbourhood(network, asked["select"], asked["steps"])
    if scores := asked["score"]:
        if scores not in network.node_attributes:
            scores = clair.centrality(network, scores, progress=progress)
        network = clair.filter_nodes(network, scores, **limits)
    return (
        clair.largest_component(network, strong=asked["largest"] == "strong") if asked["largest"] else network
    )


@command()
@prints
@_gives_network
@takes_network
@flags_for("sample_network")
def sample(network: "clair.Network", **options: Any) -> "clair.Network":
    """Draw a random part of a network."""
    return clair.sample_network(network, progress=progress, **options)


@command()
@prints
@_gives_network
@click.argument("model", type=ChoicesOf("random_network", "model"))
@flags_for("random_network")
@click.option("--like", metavar="FILE", help="Match the nodes, edges, direction and weights of a network.")
def generate(model: str, like: str | None, **options: Any) -> "clair.Network":
    """Generate a random network."""
    options = typed(options)
    if like is None:
        return clair.random_network(model, progress=progress, **options)
    if unfit := [name for name in options if name not in options_of(clair.matched_network)]:
        raise click.UsageError(f"--like sets the size and kind, so leave out --{unfit[0]}.")
    return clair.matched_network(read_networks([like], None, None, ()), model, progress=progress, **options)


@command()
@prints
@draws
@takes_network
@flags_for("layout")
def layout(network: "clair.Network", **options: Any) -> "clair.Table":
    """Print an x and a y for every node, or draw the network with -o."""
    return draw(clair.layout(network, progress=progress, **options)).table()
