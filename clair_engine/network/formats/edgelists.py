"""Edge lists: an edge per line, with spaces or another separator."""

import ast
import dataclasses
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any
from urllib.parse import quote

from clair_engine.io.decoding import split_lines
from clair_engine.io.delimited import SEPARATORS, Delimited, parse_delimited
from clair_engine.names import counted
from clair_engine.network.formats.cells import stated_separator
from clair_engine.network.formats.columns import SAMPLE, Columns, Row, column, named_ends, real
from clair_engine.network.formats.entry import NetworkFormat
from clair_engine.network.formats.matrix_market import is_matrix_market, read_matrix_market
from clair_engine.network.formats.misreadings import note_misreadings
from clair_engine.network.formats.tables import read_rows
from clair_engine.network.listing import Listing, literal, to_number
from clair_engine.network.network import Network, text_ids

_COMMENTS = ("#", "%", "//")
_UNDIRECTED = re.compile(r"#\s*undirected( graph\b.*)?|%\s*(sym|bip)\b.*", re.IGNORECASE)
# SNAP heads undirected files "# Directed graph" too, so only the bare word is believed.
_DIRECTED = re.compile(r"#\s*directed|%\s*asym\b.*", re.IGNORECASE)
_AWKWARD = re.compile(r"""[\s#%,;|"'{\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff]|^/|^[-<>→]+$|^[*<\[]""")
_QUOTED_FIELD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_DICTIONARY = re.compile(r"[ \t,;|](\{(?:\}|['\"].*\}))\s*$")
_TUPLES = re.compile(r"(\([^()]*\)) (\([^()]*\))")
_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "<->": False}


def read_edge_list(text: str, listing: Listing, columns: Columns) -> None:
    if is_matrix_market(text):
        return read_matrix_market(text, listing, columns)
    lines = list(split_lines(text))
    first = next((n for n, line in enumerate(lines) if line.strip() and not _is_comment(line)), len(lines))
    opening = [line.strip() for line in lines[:first]]
    for directed, pattern in (False, _UNDIRECTED), (True, _DIRECTED):
        if any(map(pattern.fullmatch, opening)):
            listing.directed = directed
    if lines[0] in ("# directed", "# undirected") and columns == Columns():
        columns = Columns(header=False)  # as Clair writes it, where "from to" is an edge
    if any(line.startswith("# GMT ") for line in opening[1:2]) and not columns.shape:  # by NetworkX
        if "{" in text:
            raise listing.error("this is a multiline adjacency list; save it with write_edgelist", 1)
        columns = dataclasses.replace(columns, shape="lists")
    comment = next((line for line in reversed(opening) if line), "")
    headed = stated_separator("".join(lines[first : first + 1]))
    dictionaries = _take_dictionaries(lines, listing) if "{" in text and not headed else {}
    sample = list(islice((line for line in lines if line.strip() and not _is_comment(line)), SAMPLE))
    separator = columns.separator or (None if listing.directed is not None else _evident_separator(sample))
    if separator == " " or (not separator and _is_spaced(lines, sample)):
        two_mode = any(re.match(r"%\s*bip\b", line) for line in opening)
        rows = _spaced_rows(lines, listing)
        if columns == Columns() and _has_anchors(sample, listing):
            rows = _with_anchors(lines)
        places = read_rows(_kept_apart(rows) if two_mode else rows, listing, columns, " ", comment)
        if two_mode and "mode" not in listing.node_cells:
            listing.node_cells["mode"] = {n: 1 if id[0] == "L" else 2 for id, n in listing.numbers.items()}
    else:
        table = _separated(lines, first, separator, listing)
        rows = chain(table.titles, listing.tracked(_cut_again(table.rows, table.separator)))
        places = read_rows(rows, listing, columns, table.separator, comment)
    for edge, line in enumerate(listing.tracked(places if dictionaries else ())):
        listing.describe(edge, dictionaries.get(line, {}), line)
    note_misreadings(listing)


def write_edge_list(network: Network, gap: str = " ") -> Iterator[str]:
    yield "# directed" if network.directed else "# undirected"
    names = escaped_ids(network)
    weights = (
        [""] * network.edge_count
        if network.weights is None
        else [f"{gap}{weight!r}" for weight in network.weights.tolist()]
    )
    for source, target, weight in zip(
        network.sources.tolist(), network.targets.tolist(), weights, strict=True
    ):
        yield f"{names[source]}{gap}{names[target]}{weight}"
    yield from isolated(network, names)


def escaped_ids(network: Network) -> list[str]:
    """Ids without the characters that would split a line or start a comment, which are escaped as in URLs."""
    escaped = (_AWKWARD.sub(_escaped, id) for id in text_ids(network))
    return [name if name and name[0] != "%" else "_%" + name for name in escaped]  # % starts a comment


def _escaped(match: re.Match[str]) -> str:
    return quote(match[0], safe="", errors="surrogatepass").replace("-", "%2D")


def isolated(network: Network, names: Sequence[str]) -> Iterator[str]:
    linked = {*network.sources.tolist(), *network.targets.tolist()}
    return (name for number, name in enumerate(names) if number not in linked)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENTS)


def _has_anchors(sample: list[str], listing: Listing) -> bool:
    """Whether it is one of Clairlib's .links files, in which the words of an anchor may follow the ends."""
    if not str(listing.path).lower().endswith(".links") or any('"' in line for line in sample):
        return False
    rows = [line.split() for line in sample]
    worded = [real(row[2]) is None for row in rows if len(row) > 2]
    return 2 * sum(worded) >= len(worded) > 0 and not named_ends(rows[0], Columns())


def _with_anchors(lines: list[str]) -> Iterator[Row]:
    yield 0, ["source", "target", "anchor"]
    for number, line in enumerate(lines, 1):
        if line.strip() and not _is_comment(line):
            yield number, line.strip().split(None, 2)


def _evident_separator(sample: list[str]) -> str | None:
    """The separator in Gephi's header, or a rare one that no usual one competes with."""
    if not sample or any(re.search(r"[\s,;|]", line.strip()) for line in sample):
        return stated_separator("".join(sample[:1]))
    return next((mark for mark in ("->", "=>", "::", ":") if all(mark in line for line in sample)), None)


def _is_spaced(lines: list[str], sample: list[str]) -> bool:
    """Whether the fields are parted by blanks, rather than by a separator that lets names hold spaces."""
    # A decimal comma, or a mark in quotes, is no separator.
    bare = [re.sub(r'^(\s*[^\s,]+\s+[^\s,]+\s+)[+-]?\d+,\d+\s*$|"[^"]*"', r"\1", line) for line in sample]
    if bare and all(re.match(r"[^\s,:]+ ?:( |$)", line) for line in bare):  # "a: b, c" lists neighbours
        return True
    if any(
        2 * sum(mark in line for line in bare) >= max(len(bare), 1) for mark in SEPARATORS if mark != "\t"
    ):
        return False
    if 2 * sum("\t" in line.strip() for line in bare) < max(len(bare), 1):
        return True
    if sample[0].startswith("\t") and not sample[-1].startswith("\t"):  # the corner of a matrix
        return False
    if all(to_number(field) is not None for line in sample for field in line.split()):
        return True
    weighted = (re.fullmatch(r"\s*\S+\s+\S+\s+[-+.\deE]+(\s+#.*)?\s*", line) for line in sample)
    if all(weighted) and any(line.strip().count("\t") < 2 for line in sample):
        return True  # tabs and spaces are mixed
    tabbed = (line.strip() for line in lines if "\t" in line and not _is_comment(line))
    return not any(" " in line or "\t\t" in line or '"' in line for line in tabbed) and not any(
        line.startswith("\t") for line in sample
    )


def _spaced_rows(lines: list[str], listing: Listing) -> Iterator[Row]:
    for number, line in enumerate(listing.tracked(lines), 1):
        fields = line.split()
        if not fields or fields[0].startswith(_COMMENTS):
            continue
        if '"' in line and re.search(r'(^|\s)"[^"]+"(\s|$)', line):
            fields = [quoted or bare for quoted, bare in _QUOTED_FIELD.findall(line)]
        if len(fields) > 2:
            if fields[1] in _ARROWS and (
                len(fields) > 3 or literal(fields[2]) is None or fields[0].isdecimal()
            ):
                listing.directed = _ARROWS[fields.pop(1)] or bool(listing.directed)
            if "#" in fields[2:]:
                fields = fields[: fields.index("#", 2)]
        yield number, fields


def _take_dictionaries(lines: list[str], listing: Listing) -> dict[int, dict[str, Any]]:
    """Cut off the attributes that NetworkX writes after each edge, and return them by line."""
    dictionaries = {}
    for number, line in enumerate(listing.tracked(lines), 1):
        if line.rstrip().endswith("}") and not _is_comment(line) and (match := _DICTIONARY.search(line)):
            dictionaries[number] = _dictionary(match[1], number, listing)
            ends = line[: match.start()]
            tuples = _TUPLES.fullmatch(ends)  # the nodes of a grid
            lines[number - 1] = tuples.expand(r'"\1" "\2"') if tuples else ends
    return dictionaries


def _dictionary(text: str, number: int, listing: Listing) -> dict[str, Any]:
    if text == "{}":
        return {}
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)
    try:
        attributes = dict(ast.literal_eval(text if len(text) < 10_000 else ""))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise listing.error("the attributes of this edge cannot be read", number) from None
    return {
        str(name): each if isinstance(each, int | float) else str(each) for name, each in attributes.items()
    }


def _kept_apart(rows: Iterator[Row]) -> Iterator[Row]:
    """KONECT numbers both sides of a two-mode network from 1."""
    for line, fields in rows:
        yield line, [*map("{}{}".format, "LR", fields), *fields[2:]]


def _cut_again(rows: Sequence[Row], separator: str) -> Sequence[Row]:
    """Cytoscape cuts at tabs and commas alike, so its tables may end in "node,remark"."""
    if separator != "\t" or not all(len(cells) > 2 and "," in cells[-1] for _, cells in rows):
        return rows
    nodes = set(column(rows, 0))
    if 2 * sum(cells[-1].partition(",")[0] in nodes for _, cells in rows) <= len(rows):
        return rows
    if all(real(cells[-1]) is not None for _, cells in rows):  # decimal commas
        return rows
    return [(line, [*cells[:-1], *cells[-1].split(",", 1)]) for line, cells in rows]


def _separated(lines: list[str], first: int, separator: str | None, listing: Listing) -> Delimited:
    """Below the opening comments, a line like "#a,#b" is an edge between hashtags."""
    body = [""] * first + lines[first:]
    skipped = [n for n in range(first, len(body)) if re.match(r"(#|%|//)(\s|$|[^\t,;|]*$)", body[n])]
    for number in skipped:
        body[number] = ""
    if skipped:
        listing.notes.append(
            f"Skipped {counted(len(skipped), 'comment')} among the edges, from line {skipped[0] + 1}."
        )
    text = "\n".join(body)
    if separator and separator not in set(SEPARATORS):
        text, separator = text.replace(separator, "\t"), "\t"
    return parse_delimited(text, listing.path, separator, listing.progress)


FORMAT = NetworkFormat(
    name="edgelist",
    title="Edge list",
    suffixes=(".edges", ".edgelist", ".ncol", ".el", ".graph", ".links", ".txt", ".tsv", ".wlst"),
    order=60,
    tabular=True,
    read=read_edge_list,
    write=write_edge_list,
    write_as={".tsv": partial(write_edge_list, gap="\t")},
    comment="# {}",
)
