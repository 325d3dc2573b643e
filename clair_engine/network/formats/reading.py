"""The steps from a file to a network, which `read_network` and its preview share."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clair_engine.errors import FileError, OptionError
from clair_engine.files import PathLike
from clair_engine.io.compression import read_unpacked
from clair_engine.io.decoding import detect
from clair_engine.io.xml import declared_encoding
from clair_engine.network.formats import cells, comments, excel
from clair_engine.network.formats.columns import Columns
from clair_engine.network.formats.detection import (
    FORMATS,
    SHAPE_BY_SUFFIX,
    detect_format,
    foreign_kind,
    suffix_of,
)
from clair_engine.network.formats.node_tables import add_node_table, network_of_map
from clair_engine.network.listing import Found, Listing
from clair_engine.network.network import Network
from clair_engine.network.relations import choose_relation
from clair_engine.progress import Progress, stage


@dataclass(frozen=True)
class Choices:
    """The options of `read_network`."""

    columns: Columns
    format: str | None = None
    encoding: str | None = None
    nodes: PathLike | None = None
    sheet: str | None = None
    relation: str | None = None
    relation_column: str | None = None
    directed: bool | None = None
    repeats: str = "sum"

    @classmethod
    def of(
        cls,
        *,
        header: bool | None = None,
        source_column: str | None = None,
        target_column: str | None = None,
        weight_column: str | None = None,
        separator: str | None = None,
        shape: str | None = None,
        **others: Any,
    ) -> "Choices":
        return cls(Columns(header, source_column, target_column, weight_column, separator, shape), **others)


def read_file(path: PathLike, choices: Choices, found: Found, progress: Progress) -> Network:
    """Read a network, and note in `found` what is made of the file on the way."""
    columns, nodes = choices.columns, choices.nodes
    if (columns.source is None) != (columns.target is None):
        raise OptionError("Name both the source column and the target column, or neither.")
    data = read_unpacked(path, stage(progress, 0.0, 0.1))
    reading = stage(progress, 0.1, 1.0)
    if excel.is_workbook(data, suffix_of(path), path):
        listing = excel.read_edges(data, path, choices.sheet, columns, nodes is None, found, reading)
        if nodes:
            add_node_table(listing, nodes, choices.encoding)
        return cells.restored(_network(listing, choices))
    decoded = detect(data, path, choices.encoding, declared_encoding(data))
    text = decoded.text
    if not text.strip():
        raise FileError(path, "the file is empty")
    if nodes is None and (links := network_of_map(path, text)):
        network = read_file(links, dataclasses.replace(choices, nodes=path), found, reading)
        note = f"The edges were read from {Path(links).name}."
        return dataclasses.replace(network, report=(note, *network.report))
    found.format = choices.format or detect_format(text, path)
    kind, listing = FORMATS[found.format], Listing(path, reading, found=found)
    if decoded.caveat:
        listing.notes.append(f"The file is {decoded.caveat}.")
    if kind.tabular and (foreign := foreign_kind(text)):
        cause = f"this is {foreign}, not one of the formats that Clair reads: {', '.join(FORMATS)}"
        raise listing.error(cause, 1)
    if not kind.tabular and (nodes is not None or columns.shape):
        what = "A shape" if nodes is None else "A node table"
        raise OptionError(f"{what} goes with an edge list or table, not with {kind.title}.")
    of_tables = {"separator": columns.separator, "header": columns.header, "weight column": columns.weight}
    of_tables["source and target columns"] = columns.source
    unused = {"sheet": choices.sheet} | ({} if kind.tabular else of_tables)
    if names := [name for name, given in unused.items() if given is not None]:
        listing.notes.append(f"The choice of {', '.join(names)} has no effect on this format, {kind.title}.")
    kind.read(
        text,
        listing,
        dataclasses.replace(columns, shape=columns.shape or SHAPE_BY_SUFFIX.get(suffix_of(path))),
    )
    if kind.tabular:
        if nodes or kind.write_nodes or (listing.directed is None and found.format == "edgelist"):
            add_node_table(listing, nodes, choices.encoding)
        if not listing.sources and listing.directed is None and not listing.likely_directed:
            raise FileError(path, "the file lists no edges")
    network = _network(listing, choices)
    if kind.restore:
        return kind.restore(network)
    return network if nodes else comments.restored(network, text)


def _network(listing: Listing, choices: Choices) -> Network:
    choose_relation(listing, choices.relation, choices.relation_column)
    return listing.network(choices.directed, choices.repeats)
