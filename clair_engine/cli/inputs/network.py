"""A network as the input of a command: a file, a project's item, or texts that stand for their cosines."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import flags_for, takes
from clair_engine.cli.inputs.corpus import READING
from clair_engine.cli.inputs.index import INDEXING, WEIGHTING, load_index
from clair_engine.cli.inputs.project import from_project, open_project
from clair_engine.cli.output import progress, say
from clair_engine.files import is_project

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


def load_network(source: str, **options: Any) -> "clair.Network":
    """Read a network file, take one from a project, or build the cosine network of a corpus."""
    return _load_with_index(source, **options)[0]


def _load_with_index(source: str, directed: bool | None, threshold: float | None, **options: Any) -> tuple:
    """The network, and the index too if it is the cosine network of a corpus."""
    if _is_corpus(source, options):
        index = _load_texts(source, options)
        pairs = cosines_of(index, threshold, approximate=options["approximate"])
        if threshold is None:
            threshold = pairs.suggested_threshold()
            say(f"Linking documents whose cosine is at least {threshold:g}; set another with --threshold.")
        return pairs.network(threshold), index
    if is_project(source):
        network = from_project(source, options["item"], clair.Network)
        if directed not in (None, network.directed):
            raise click.UsageError("A project's network keeps its direction; 'clair derive' can change it.")
    else:
        reading: dict[str, Any] = {name: options.get(name) for name in _SHARED}
        reading |= {name: options.get(passed) for passed, name in _OF_FILES.items()}
        network = clair.read_network(source, directed=directed, progress=progress, **reading)
        for line in network.report:
            say(line)
    return network if threshold is None else clair.edge_similarities(network).network(threshold), None


def load_pairs(source: str, directed: bool | None, threshold: float | None, **options: Any) -> Any:
    """The cosines of a corpus, or the edges of a weighted network, from the threshold up."""
    if _is_corpus(source, options):
        return cosines_of(
            _load_texts(source, options), threshold, approximate=options.get("approximate", False)
        )
    if is_project(source) and threshold is None:
        with suppress(clair.FileError):  # it may hold only a network
            return from_project(source, options["item"], clair.Similarities)
    return clair.edge_similarities(load_network(source, directed=directed, threshold=threshold, **options))


def _load_links(source: str, directed: bool | None, threshold: float | None, **options: Any) -> tuple:
    """A network; or the hyperlinks of a corpus, external ones too, and its cosines."""
    if not _is_corpus(source, options):
        return _load_with_index(source, directed, threshold, **options)
    index = _load_texts(source, options)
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


def _load_texts(source: str, options: dict[str, Any]) -> "clair.Index":
    return load_index(
        source, **{name: each for name, each in options.items() if name not in (*_OF_FILES, "approximate")}
    )


def _is_corpus(source: str, options: dict[str, Any]) -> bool:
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
    if clair.is_network_file(source) or Path(source).suffix == ".stats":  # the reader says what that is
        return False
    # One document makes no network, so such a file is a network that is tiny or broken.
    return len(clair.preview_corpus(source, encoding=options["encoding"], limit=2).corpus) > 1


_ALL = [*LINKING, _FILE_FLAGS, *INDEXING, *WEIGHTING, *READING]
takes_network = takes("network", "NETWORK", load_network, *_ALL)
takes_network_and_index = takes("loaded", "NETWORK", _load_with_index, *_ALL)
takes_pairs = takes("pairs", "NETWORK", load_pairs, *_ALL)
takes_links = takes("loaded", "LINKS", _load_links, *_ALL)
