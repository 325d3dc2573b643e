"""A network as the input of a command: a file, a project's item, or texts that stand for their cosines."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import flags_for, names_of, takes
from clair_engine.cli.inputs.corpus import READING
from clair_engine.cli.inputs.index import INDEXING, WEIGHTING, load_index
from clair_engine.cli.inputs.project import from_project, open_project
from clair_engine.cli.options import unused
from clair_engine.cli.output import progress, say, say_notes
from clair_engine.files import explained, is_project

LINKING = [
    click.option("--directed/--undirected", default=None, help="Override the file's direction."),
    click.option("--threshold", type=float, help="Keep the edges of at least this weight."),
    flags_for("cosine_similarities", floor=None, meaning=None),
]
# The options of read_network that only a network's file has, by the names under which they are passed.
_OF_FILES = {
    "shape": "shape",
    "relation": "relation",
    "relation_column": "relation_column",
    "source_column": "source_column",
    "target_column": "target_column",
    "weight_column": "weight_column",
    "node_table": "nodes",
}
_SHARED = ("encoding", "format", "separator", "header", "sheet")  # with read_corpus
_FILE_FLAGS = flags_for(
    "read_network", **dict.fromkeys((*_SHARED, "directed", "repeats")), nodes="--node-table node_table"
)
_HYPERLINKS = click.option(
    "--links", "hyperlinks", is_flag=True, help="Of web pages, take the hyperlinks and not the cosines."
)
_OF_TEXTS = [*INDEXING, *WEIGHTING, *READING]
_SWEEP = re.compile(rb'\W*threshold([,\t]nodes[,\t]edges|": [^,]+,\s*"nodes")')
Sources = Sequence[str]


def load_network(sources: Sources, **options: Any) -> "clair.Network":
    """Read network files, take networks from projects, or build the network of a corpus."""
    return _load_with_index(sources, **options)[0]


def _load_with_index(
    sources: Sources, directed: bool | None, threshold: float | None, hyperlinks: bool = False, **options: Any
) -> tuple:
    """The network, and the index too if it is the network of a corpus."""
    if hyperlinks:
        return _load_hyperlinks(sources, directed, options)
    if _are_texts(sources, options):
        unused(["directed"], "on cosines")
        index = _load_texts(sources, options)
        pairs = cosines_of(index, threshold, approximate=options["approximate"])
        if threshold is None:
            threshold = pairs.suggested_threshold()
            say(f"Linking documents whose cosine is at least {threshold:g}; set another with --threshold.")
        if click.get_current_context().command.name == "rank" and any(each.links for each in index.corpus):
            say("These pages have hyperlinks too. To rank by those instead, add --links.")
        return pairs.network(threshold), index
    unused({"approximate", *names_of(_OF_TEXTS)} - {*_SHARED, "item"}, "on a network that is already made")
    reading: dict[str, Any] = {name: options.get(name) for name in _SHARED}
    reading |= {name: options.get(passed) for passed, name in _OF_FILES.items()}
    network = read_networks(sources, options["item"], directed, [*_SHARED, *_OF_FILES], **reading)
    return network if threshold is None else clair.edge_similarities(network).network(threshold), None


def read_networks(
    sources: Sources, item: str | None, directed: bool | None, flags: Iterable[str], **reading: Any
) -> "clair.Network":
    """Those of files and projects, as one. `flags` are the options that only a file has use for."""
    if all(map(is_project, sources)):
        unused(flags, "on a project")
    elif not any(map(is_project, sources)):
        unused(["item"], "without a project")
    parts = []
    for source in dict.fromkeys(sources):
        if is_project(source):
            parts.append(from_project(source, item, clair.Network))
            if directed not in (None, parts[-1].directed):
                raise click.UsageError(
                    "A project's network keeps its direction; 'clair derive' can change it."
                )
        else:
            parts.append(clair.read_network(source, directed=directed, progress=progress, **reading))
            say_notes(f"{source}: {line}" if sources[1:] else line for line in parts[-1].report)
    return clair.merge_networks(parts) if parts[1:] else parts[0]


def _load_hyperlinks(sources: Sources, directed: bool | None, options: dict[str, Any]) -> tuple:
    unused(["threshold", "approximate", *_OF_FILES], "on hyperlinks")
    for source in sources:
        if not is_project(source) and not _is_corpus(source, options | dict.fromkeys(_OF_FILES)):
            raise clair.FileError(source, "--links is for web pages, and this is a network already")
    index = _load_texts(sources, options)
    network = clair.hyperlink_network(index.corpus, progress=progress)
    if not network.edge_count:
        raise clair.ClairError(
            "None of these documents links to another. A crawl keeps its links if it is saved as .clair."
        )
    return clair.undirected(network) if directed is False else network, index


def load_pairs(sources: Sources, directed: bool | None, threshold: float | None, **options: Any) -> Any:
    """The cosines of a corpus, or the edges of a weighted network, from the threshold up."""
    if _are_texts(sources, options):
        return cosines_of(
            _load_texts(sources, options), threshold, approximate=options.get("approximate", False)
        )
    if len(sources) == 1 and is_project(sources[0]) and threshold is None:
        with suppress(clair.FileError):  # it may hold only a network
            return from_project(sources[0], options["item"], clair.Similarities)
    return clair.edge_similarities(load_network(sources, directed=directed, threshold=threshold, **options))


def _load_links(sources: Sources, directed: bool | None, threshold: float | None, **options: Any) -> tuple:
    """A network; or the hyperlinks of a corpus, external ones too, and its cosines."""
    if not _are_texts(sources, options):
        return _load_with_index(sources, directed, threshold, **options)
    index = _load_texts(sources, options)
    links = clair.hyperlink_network(index.corpus, external=True, progress=progress)
    return links, cosines_of(index, threshold, approximate=options["approximate"])


def cosines_of(index: "clair.Index", floor: float | None, **options: Any) -> "clair.Similarities":
    from clair_engine.textnet.approximate_pairs import APPROXIMATE_ABOVE

    if len(index.corpus) > APPROXIMATE_ABOVE and not options.get("approximate"):
        say("All pairs will be compared. With so many documents, --approximate is far faster.")
    pairs = clair.cosine_similarities(index, floor, progress=progress, **options)
    for note in pairs.pairs.report:
        say(note)
    return pairs


def _load_texts(sources: Sources, options: dict[str, Any]) -> "clair.Index":
    return load_index(
        sources, **{name: each for name, each in options.items() if name not in (*_OF_FILES, "approximate")}
    )


def _are_texts(sources: Sources, options: dict[str, Any]) -> bool:
    """Among several, a file that holds one document is a text too."""
    kinds = {_is_corpus(source, options, alone=not sources[1:]): source for source in sources}
    if len(kinds) > 1:
        with explained(kinds[True]):
            Path(kinds[True]).stat()
        raise click.UsageError(f"{kinds[False]} is a network, but {kinds[True]} is texts; give one kind.")
    return True in kinds


def _is_corpus(source: str, options: dict[str, Any], alone: bool = False) -> bool:
    """Whether a NETWORK argument names texts."""
    if is_project(source):  # only if it holds texts and no network
        project = open_project(source)
        kinds = {type(value) for name, value in project.items() if options["item"] in (None, name)}
        return clair.Corpus in kinds and not kinds & {clair.Network, clair.Similarities}
    if any(options.get(name) for name in _OF_FILES):
        return False
    if options["format"] in clair.network_formats() and options["text_column"] is None:
        # Where texts have a format of that name too, as with JSON, the file decides; tables are of edges.
        return options["format"] == "json" and not clair.is_network_file(source)
    if options["text_column"] or options["format"] or not Path(source).is_file():
        return True
    with explained(source), Path(source).open("rb") as file:
        if _SWEEP.match(file.read(200)):
            cause = "this is the table of a sweep, not a network; 'clair sweep --networks' saves its networks"
            raise clair.FileError(source, cause)
    if clair.is_network_file(source) or Path(source).suffix == ".stats":  # the reader says what that is
        return False
    # One document makes no network, so such a file is a network that is tiny or broken.
    return not alone or len(clair.preview_corpus(source, encoding=options["encoding"], limit=2).corpus) > 1


_ALL = [*LINKING, _FILE_FLAGS, *_OF_TEXTS]
takes_network = takes("network", "NETWORK", load_network, _HYPERLINKS, *_ALL)
takes_network_and_index = takes("loaded", "NETWORK", _load_with_index, _HYPERLINKS, *_ALL)
takes_pairs = takes("pairs", "NETWORK", load_pairs, *_ALL)
takes_links = takes("loaded", "LINKS", _load_links, *_ALL)
