"""Edge lists and Clairlib's .cos files: an edge per line, with spaces or another separator."""

import ast
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from urllib.parse import quote

from clair_engine.network.listing import Listing, counted, lines_of, literal, to_number
from clair_engine.network.network import Network
from clair_engine.network.tables import SAMPLE, Columns, Row, read_rows
from clair_engine.text.delimited import SEPARATORS, parse_delimited

_COMMENTS = ("#", "%", "//")
_UNDIRECTED = re.compile(r"#\s*undirected( graph\b.*)?|%\s*(sym|bip)\b.*", re.IGNORECASE)
# SNAP heads undirected files "# Directed graph" too, so only the bare word is believed.
_DIRECTED = re.compile(r"#\s*directed|%\s*asym\b.*", re.IGNORECASE)
_AWKWARD = re.compile(r"""[\s#%,;|"'{\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff]|^/|^[-=<>]+$|^\*""")
_QUOTED_FIELD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "<->": False}


def read_edge_list(text: str, listing: Listing, columns: Columns) -> None:
    lines = lines_of(text)
    first = next((n for n, line in enumerate(lines) if line.strip() and not _is_comment(line)), len(lines))
    opening = [line.strip() for line in lines[:first]]
    for directed, pattern in (False, _UNDIRECTED), (True, _DIRECTED):
        if any(map(pattern.fullmatch, opening)):
            listing.directed = directed
    if listing.directed is not None and first == 1 and lines[0] in ("# directed", "# undirected"):
        columns = columns.or_headerless()  # as Clair writes it; "from to" may then be an edge
    if _is_spaced(lines):
        two_mode = any(re.match(r"%\s*bip\b", line) for line in opening)
        rows = _spaced_rows(lines, listing)
        read_rows(_kept_apart(rows) if two_mode else rows, listing, columns, spaced=True)
    else:
        read_rows(_separated_rows(lines, first, listing), listing, columns, spaced=False)


def read_cos(text: str, listing: Listing, columns: Columns) -> None:
    """Undirected, unless the two orders of a pair differ, as generation probabilities do."""
    read_edge_list(text, listing, columns)
    if listing.directed is None:
        weights = {(listing.sources[n], listing.targets[n]): w for n, w in listing.weights.items()}
        listing.directed = any(abs(weights.get((v, u), w) - w) > 1e-9 for (u, v), w in weights.items())


def write_edge_list(network: Network) -> Iterator[str]:
    yield "# directed" if network.directed else "# undirected"
    names = _names(network)
    weights = (
        [""] * network.edge_count
        if network.weights is None
        else map(" {!r}".format, network.weights.tolist())
    )
    for source, target, weight in zip(
        network.sources.tolist(), network.targets.tolist(), weights, strict=True
    ):
        yield f"{names[source]} {names[target]}{weight}"
    yield from _isolated(network, names)


def write_cos(network: Network) -> Iterator[str]:
    if network.directed:
        yield "# directed"
    names = _names(network)
    weights = [1.0] * network.edge_count if network.weights is None else network.weights.tolist()
    for source, target, weight in zip(
        network.sources.tolist(), network.targets.tolist(), weights, strict=True
    ):
        yield f"{names[source]} {names[target]} {weight!r}"
        if source != target and not network.directed:
            yield f"{names[target]} {names[source]} {weight!r}"
    yield from _isolated(network, names)


def _names(network: Network) -> list[str]:
    """Ids without the characters that would split a line or start a comment, which are escaped as in URLs."""
    escaped = (_AWKWARD.sub(_escaped, id) or "%" for id in network.text_ids)
    return list(escaped)


def _escaped(match: re.Match[str]) -> str:
    return quote(match[0], safe="", errors="surrogatepass").replace("-", "%2D")


def _isolated(network: Network, names: Sequence[str]) -> Iterator[str]:
    linked = {*network.sources.tolist(), *network.targets.tolist()}
    return (name for number, name in enumerate(names) if number not in linked)


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENTS) and not re.match("%[0-9A-F]{2}|%( |$)(?!.)", line)


def _is_spaced(lines: list[str]) -> bool:
    """Whether the fields are parted by blanks, rather than by a separator that lets names hold spaces."""
    sample = list(islice((line for line in lines if line.strip() and not _is_comment(line)), SAMPLE))
    # A decimal comma, or NetworkX's dictionary of attributes, holds no separator.
    bare = [
        re.sub(r"""^(\s*[^\s,]+\s+[^\s,]*[^\s,]\s+)([+-]?\d+,\d+\s*$|\{.*)|"[^"]*\"""", r"\1", s)
        for s in sample
    ]
    if any(
        2 * sum(mark in line for line in bare) >= max(len(bare), 1) for mark in SEPARATORS if mark != "\t"
    ):
        return False
    if 2 * sum("\t" in line.strip() for line in bare) < max(len(bare), 1):
        return True
    if all(to_number(field) is not None for line in sample for field in line.split()):
        return True
    tabbed = (line.strip() for line in lines if "\t" in line and not _is_comment(line))
    return not any(" " in line or "\t\t" in line or '"' in line for line in tabbed) and not any(
        line.startswith("\t") for line in sample
    )


def _spaced_rows(lines: list[str], listing: Listing) -> Iterator[Row]:
    for number, line in enumerate(listing.tracked(lines), 1):
        fields = line.split()
        if not fields or (fields[0][0] in "#%/" and _is_comment(line.lstrip())):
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
            if len(fields) > 2 and fields[2].startswith("{"):
                fields[2:] = _networkx_weight(line, number, listing)
        yield number, fields


def _networkx_weight(line: str, number: int, listing: Listing) -> list[str]:
    """Take in the dictionary that NetworkX writes after an edge, and give back its weight."""
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", line[line.index("{") :].strip())
    try:
        attributes = dict(ast.literal_eval(text if len(text) < 10_000 else ""))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise listing.error("the attributes of this edge cannot be read", number) from None
    for name, value in attributes.items():
        if name != "weight":
            cell = value if isinstance(value, int | float | str) else str(value)
            listing.edge_cells.setdefault(str(name), {})[len(listing.sources)] = cell
    return [str(attributes["weight"])] if "weight" in attributes else []


def _kept_apart(rows: Iterator[Row]) -> Iterator[Row]:
    """KONECT numbers both sides of a two-mode network from 1."""
    for line, fields in rows:
        yield line, [*map("{}{}".format, "LR", fields), *fields[2:]]


def _separated_rows(lines: list[str], first: int, listing: Listing) -> Iterator[Row]:
    """Below the opening comments, a line like "#a,#b" is an edge between hashtags."""
    body = [""] * first + lines[first:]
    skipped = [n for n in range(first, len(body)) if re.match(r"(#|%|//)(\s|$|[^\t,;|]*$)", body[n])]
    for number in skipped:
        body[number] = ""
    if skipped:
        listing.notes.append(
            f"Skipped {counted(len(skipped), 'comment')} among the edges, from line {skipped[0] + 1}."
        )
    table = parse_delimited("\n".join(body), listing.path, progress=listing.progress)
    return chain(table.titles, listing.tracked(table.rows))
