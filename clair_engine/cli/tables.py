"""Commands that list documents or nodes with all that is known of them, and take a part."""

from collections.abc import Callable
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import command
from clair_engine.cli.inputs.conditions import CONDITIONS, conditions_of, results_of
from clair_engine.cli.inputs.index import takes_index
from clair_engine.cli.inputs.network import takes_network_and_index
from clair_engine.cli.inputs.project import save_item
from clair_engine.cli.options import Decorator, together
from clair_engine.cli.output import prints, progress, say
from clair_engine.cli.targets import CORPUS, NETWORK, TABLE, Target
from clair_engine.files import is_project
from clair_engine.names import counted
from clair_engine.parts.names import COMPUTED, OF_TEXTS, computed_name, score_name


def _choosing(part: Target) -> Decorator:
    return together(
        click.option(
            "--with",
            "added",
            multiple=True,
            metavar="COLUMN",
            help=f"Add a computed column; repeat for several. One of {', '.join(COMPUTED)}, "
            "a centrality, or for documents their text.",
        ),
        click.option("--column", multiple=True, help="List only this column; repeat for several, in order."),
        *CONDITIONS,
        click.option("--hide-isolated", is_flag=True, help="Leave out those without an edge in the network."),
        click.option("-o", "--output", type=TABLE, help="Save the table as .csv, .xlsx, .tsv or .json."),
        click.option("--part", type=part, help="Save those that are kept as a file, or in a .clair project."),
    )


@command()
@prints
@takes_index
@_choosing(CORPUS)
def documents(index: "clair.Index", **asked: Any) -> Any:
    """List the documents of SOURCE with their fields, topics and measures, or those that meet conditions."""
    corpus = index.corpus
    names, conditions = _settled(corpus, index, None, asked)
    table = clair.document_table(corpus, columns=names, progress=progress, **conditions)
    if path := asked["part"]:
        part = clair.take_part(corpus, **conditions)
        _save(part, path, lambda: clair.write_corpus(part, path, progress=progress))
    return _listed(table, counted(len(corpus), "document"), asked)


@command()
@prints
@takes_network_and_index
@_choosing(NETWORK)
def nodes(loaded: tuple["clair.Network", "clair.Index | None"], **asked: Any) -> Any:
    """List the nodes of NETWORK with their attributes and measures, or those that meet conditions."""
    network, index = loaded
    names, conditions = _settled(network, index, network, asked)
    table = clair.node_table(network, columns=names, **conditions)
    if path := asked["part"]:
        kept = clair.node_table(network, columns=["id"], **conditions)["id"]
        measured = clair.add_columns(network, conditions["results"], columns=names)
        part = clair.subnetwork(measured, list(kept))
        _save(part, path, lambda: clair.write_network(part, path, progress=progress))
    return _listed(table, counted(network.node_count, "node"), asked)


def _settled(
    rows: "clair.Corpus | clair.Network",
    index: "clair.Index | None",
    network: "clair.Network | None",
    asked: dict[str, Any],
) -> tuple[list[str], dict[str, Any]]:
    """The columns to list, and the arguments `where`, `search` and `results`."""
    from clair_engine.network.measures.centrality import MEASURES
    from clair_engine.parts.columns import own_columns

    own = list(own_columns(rows))
    sources = {name: source for name, (source, _) in COMPUTED.items() if index or source not in OF_TEXTS}
    sources |= {score_name(measure): measure for measure in MEASURES}
    for name in asked["added"]:
        if name not in sources and (name != "text" or network is not None):
            raise click.UsageError(f"--with takes {', '.join(sources)}; not {name!r}.")
    where = conditions_of(asked)
    if asked["hide_isolated"]:
        where.setdefault(computed_name("degree", own), {"min": 1})
    usual = "words" if network is None else "degree"
    added = [name if name == "text" else computed_name(name, own) for name in (usual, *asked["added"])]
    names = list(dict.fromkeys([*asked["column"], *added[1:]] if asked["column"] else [*own, *added]))
    needed = [source for name, source in sources.items() if computed_name(name, own) in (*names, *where)]
    results = results_of(["index", *needed] if index else needed, index, network)
    return names, {"where": where, "search": asked["search"], "results": results}


def _save(part: "clair.Value", path: str, write: Callable[[], object]) -> None:
    if is_project(path):
        save_item(part, path, "part")
    else:
        write()
        say(f"Saved {path}.")


def _listed(table: "clair.Table", whole: str, asked: dict[str, Any]) -> "clair.Table | None":
    say(f"{len(table):,} of {whole}.")
    if asked["output"]:
        table.write(asked["output"], progress=progress)
        say(f"Saved {asked['output']}.")
    return None if asked["output"] or asked["part"] else table
