"""Reading and writing network files, whatever their format."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

from clair_engine.arguments import checked
from clair_engine.errors import ClairError, FileError, check_choice
from clair_engine.files import PathLike, replacing
from clair_engine.io.compression import write_packed
from clair_engine.network.formats.columns import SHAPES, Columns
from clair_engine.network.formats.comments import remainder
from clair_engine.network.formats.detection import FORMATS, format_by_name, lists_network, suffix_of
from clair_engine.network.formats.entry import NetworkFormat
from clair_engine.network.formats.node_tables import node_table_names
from clair_engine.network.formats.reading import Choices, read_file
from clair_engine.network.listing import STEP, Found, Listing
from clair_engine.network.merging import REPEATS
from clair_engine.network.network import Network
from clair_engine.options import Option
from clair_engine.progress import Progress, report, stage
from clair_engine.value import operation

_TITLES = {name: each.title for name, each in FORMATS.items()}


def network_formats() -> dict[str, tuple[str, tuple[str, ...]]]:
    """The formats of network files that Clair reads.

    Returns
    -------
    dict
        Each format's title and suffixes, the usual one first, by name.

    Examples
    --------
    >>> network_formats()["gml"]
    ('GML', ('.gml',))
    """
    return {name: (format.title, format.suffixes) for name, format in FORMATS.items()}


def written_suffixes() -> dict[str, str]:
    """The usual suffix of each format that can be written, with its title."""
    return {each.suffixes[0]: each.title for each in FORMATS.values() if each.write}


@operation
def read_network(
    path: PathLike,
    *,
    directed: Annotated[bool | None, Option("Direction", unset="As the file has it")] = None,
    format: Annotated[str | None, Option("Format", choices=_TITLES, unset="Detect")] = None,
    encoding: Annotated[str | None, Option("Encoding", unset="Detect")] = None,
    nodes: Annotated[PathLike | None, Option("Node table")] = None,
    repeats: Annotated[str, Option("Repeated edges", choices=REPEATS)] = "sum",
    separator: Annotated[str | None, Option("Separator", unset="Detect")] = None,
    header: Annotated[bool | None, Option("Header row", unset="Detect")] = None,
    source_column: Annotated[str | None, Option("Source column")] = None,
    target_column: Annotated[str | None, Option("Target column")] = None,
    weight_column: Annotated[str | None, Option("Weight column")] = None,
    sheet: Annotated[str | None, Option("Sheet")] = None,
    shape: Annotated[str | None, Option("Shape", choices=SHAPES, unset="Detect")] = None,
    relation: Annotated[str | None, Option("Relation", unset="All, pooled")] = None,
    relation_column: Annotated[str | None, Option("Relation column", unset="Detect")] = None,
    progress: Progress = None,
) -> Network:
    """Read a network from an Excel workbook or a file in one of `network_formats()`, perhaps compressed.

    Parameters
    ----------
    path
        The file.
    directed
        Whether an edge leads one way only, whatever the file declares or suggests.
    format
        The file's format, if it is not to be detected.
    encoding
        The file's encoding, such as utf-8 or cp1252, if it is not to be detected.
    nodes
        A table with a row per node, for labels and attributes, to go with a list or table of edges.

        By default, one that is named like a CSV edge table is used, or a workbook's sheet of nodes.
    repeats
        What an edge weighs if it is listed more than once.
    separator
        What stands between the fields of a table, if it is not to be detected.
    header
        Whether a table's first row names its columns.
    source_column
        In a table, the name of the column where edges start.
    target_column
        In a table, the name of the column where edges end.
    weight_column
        In a table, the name of the column with the weights.
    sheet
        Which sheet of a workbook holds the edges.
    shape
        How a table holds the network, if that is not to be detected: a row per edge (edges), the same
        between two kinds of node (two-mode), a square matrix (matrix), a matrix of two kinds of node
        (incidence), or a row per node with its neighbours (lists).
    relation
        The one kind of edge to read, in a file that has several.
    relation_column
        The column or attribute that names the kind of each edge.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        Its `report` tells of every guess and change.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "friends.txt").write_text("ann bob 2\\nbob cy 1")
    ...     read_network(Path(folder, "friends.txt"), directed=False)
    Network(3 nodes, 2 edges, undirected, weighted)
    """
    columns = Columns(header, source_column, target_column, weight_column, separator, shape)
    choices = Choices(columns, format, encoding, nodes, sheet, relation, relation_column, directed, repeats)
    return read_file(path, choices, Found(), progress)


@checked
def write_network(
    network: Network,
    path: PathLike,
    *,
    format: str | None = None,
    plain: Annotated[bool, Option("Without comments")] = False,
    progress: Progress = None,
) -> None:
    """Save a network in the format that the path's suffix names.

    What the format has no place for (attributes in Pajek, say) goes into comments, so that Clair reads
    the same network back. A CSV edge table gets its node table beside it, as NAME.nodes.csv.

    Parameters
    ----------
    network
        The network.
    path
        Where to save it; add .gz to compress it.
    format
        One of `network_formats()`, whatever the suffix.
    plain
        Do not keep in comments what the format cannot hold.
    progress
        Called with the fraction done and a message.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_network(Network(("a b", "c"), [0], [1]), Path(folder, "pair.net"))
    ...     read_network(Path(folder, "pair.net")).nodes
    ('a b', 'c')
    """
    kind, write = writing_format(path, format)
    text = _joined(write(network), network, stage(progress, 0.0, 0.4))
    if kind.write_nodes:
        table = _joined(kind.write_nodes(network), network, stage(progress, 0.4, 0.9))
        with replacing(path) as edges, replacing(node_table_names(path)[0]) as nodes:
            for temporary, content in (edges, text), (nodes, table):
                write_packed(temporary, content.encode("utf-8" if content.isascii() else "utf-8-sig"), path)
        return
    if kind.comment and not plain:
        listing = Listing(path, stage(progress, 0.4, 0.9))
        kind.read(text, listing, Columns(header=False))
        comments = [
            kind.comment.format(words)
            for words in remainder(network, listing.network(network.directed), text)
        ]
        block = "".join(f"{comment}\n" for comment in comments)
        text = block + text if kind.comments_first else text + block
    report(progress, 0.9, "Writing the network")
    with replacing(path) as temporary:
        write_packed(temporary, text.replace("\n", kind.newline).encode(), path)


def writing_format(
    path: PathLike, format: str | None = None
) -> tuple[NetworkFormat, Callable[[Network], Iterable[str]]]:
    format = format or format_by_name(path)
    if format is None:
        suffixes = ", ".join(written_suffixes())
        raise FileError(path, f"its name does not tell the format; end it in one of {suffixes}")
    check_choice("format", format, FORMATS)
    kind = FORMATS[format]
    write = kind.write_as.get(suffix_of(path), kind.write)
    if write is None:
        raise FileError(path, f"Clair reads {kind.title}, but does not write it")
    return kind, write


@checked
def is_network_file(path: PathLike) -> bool:
    """Whether a path is a network file rather than texts, judged by its name and its first lines.

    Parameters
    ----------
    path
        Any path.

    Returns
    -------
    bool
        False also if it cannot be read.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := Path(folder, "friends.txt")).write_text("ann bob\\nann cy")
    ...     is_network_file(path)
    True
    """
    try:
        return Path(path).is_file() and lists_network(path)
    except (ClairError, OSError):
        return False


def _joined(lines: Iterable[str], network: Network, progress: Progress) -> str:
    done: list[str] = []
    for line in lines:
        if len(done) % STEP == 0:
            size = network.node_count + network.edge_count
            report(progress, len(done) / (len(done) + size + 1), "Writing the network")
        done.append(line)
    return "\n".join(done) + "\n"
