"""Rows as edges or nodes: finding the header, the columns that matter, and each column's type."""

import csv
import dataclasses
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from clair_engine.network.listing import Cells, Listing, counted, literal, put, shown, to_number
from clair_engine.network.network import Network
from clair_engine.text.delimited import MAX_TITLE_LINES, parse_delimited

Row = tuple[int, list[str]]

SAMPLE = 200
_ENDS = [
    *[(f"source{end}", f"target{end}") for end in ("", "id", "node", "name")],
    *[(f"from{end}", f"to{end}") for end in ("", "id", "node", "nodeid")],
    *[(f"{start}1", f"{start}2") for start in ("node", "vertex", "id", "v")],
    ("src", "dst"),
    ("src", "dest"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("nodea", "nodeb"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("u", "v"),
]
_WEIGHTS = ("weight", "weights", "value", "strength", "similarity", "cosine", "count")
_KINDS = {"directed": True, "undirected": False, "mutual": False}
_MISSING = {"", "NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL"}
_RENAMED = " (attribute)"


@dataclasses.dataclass(frozen=True)
class Columns:
    """What the user said of a table; None leaves it to be found."""

    header: bool | None = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None

    def or_headerless(self) -> "Columns":
        return self if self != Columns() else Columns(header=False)


def read_rows(rows: Iterator[Row], listing: Listing, columns: Columns, spaced: bool) -> None:
    """Read edges from rows, which may have titles and a header above them, or form a matrix."""
    # Spaced rows are made on demand, and may add attributes to the edge that comes next.
    head = list(islice(rows, 1))
    if not listing.edge_cells:
        head += islice(rows, SAMPLE) if not (head and spaced and columns.header is False) else ()
    if not head:
        return
    start, names = _header(head, listing, columns)
    body = chain(head[start:], rows)
    if columns.header is not False and not columns.source and _is_matrix(head[max(start - 1, 0) :]):
        _read_matrix([*head[max(start - 1, 0) :], *rows], listing)
    else:
        _read_edges(body, head[start:], names, listing, columns, spaced)


def named_ends(cells: Sequence[str], columns: Columns = Columns()) -> tuple[int, int] | None:  # noqa: B008
    """Where a header has the source and the target."""
    names = list(map(_folded, cells))
    if columns.source and columns.target:
        choices = [(_folded(columns.source), _folded(columns.target))]
    else:
        choices = _ENDS if all(literal(cell) is None for cell in cells) else []
    return next(((names.index(a), names.index(b)) for a, b in choices if a in names and b in names), None)


def _header(head: list[Row], listing: Listing, columns: Columns) -> tuple[int, list[str] | None]:
    """Where the edges start, and the names of the columns if a row above gives them."""
    if columns.header is False:
        return 0, None
    top = [cells for _, cells in head[: MAX_TITLE_LINES + 1]]
    for place, cells in enumerate(top):
        if named_ends(cells, columns) and all(_filled(above) != _filled(cells) for above in top[:place]):
            _note_titles(head[:place], listing)
            listing.likely_directed = True
            return place + 1, cells
    if columns.source:
        names = ", ".join(map(shown, max(top[:3], key=len)))
        raise listing.error(
            f"no header has the columns {columns.source!r} and {columns.target!r}; it has {names}"
        )
    start = next((place for place in range(len(top)) if not _is_words_above(head, place)), 0)
    if columns.header and not (start and _filled(top[start - 1]) > 1):
        start = min(start + 1, len(top))
    if start and _filled(top[start - 1]) > 1 and len(top[start - 1]) == len(head[-1][1]):
        _note_titles(head[: start - 1], listing)
        listing.notes.append(f"Line {head[start - 1][0]} was taken as the header.")
        return start, top[start - 1]
    _note_titles(head[:start], listing)
    return start, None


def _is_words_above(head: list[Row], place: int) -> bool:
    """Whether a row is words that name no node, above rows that have numbers in their place."""
    cells, below = head[place][1], [cells for _, cells in head[place + 1 :]]
    data = [row for row in below[-max(len(below) // 2, 1) :] if _filled(row) > 1]
    if not data or {*cells[:2]} & {cell for row in data for cell in row[:2]}:
        return False
    if _filled(cells) == 1 and " " in cells[0] and not any(" " in row[0] for row in data):
        return True
    if all(literal(cell) is not None for row in data for cell in row[:2]):
        return literal(cells[0]) is None and (_filled(cells) > 1 and literal(cells[1]) is None)
    weighted = all(len(row) > 2 and _real(row[2]) is not None for row in data)
    return weighted and _filled(cells) > 2 and _real(cells[2]) is None


def _note_titles(rows: Sequence[Row], listing: Listing) -> None:
    listing.notes += [
        f"Line {line} was skipped as a title: {shown(' '.join(cells).strip())}." for line, cells in rows
    ]


def _read_edges(
    rows: Iterable[Row],
    sample: list[Row],
    names: list[str] | None,
    listing: Listing,
    columns: Columns,
    spaced: bool,
) -> None:
    source, target = (names and named_ends(names, columns)) or (0, 1)
    if names is None:
        names = [f"column {place + 1}" for place in range(max(3, len(sample[0][1]) if sample else 0))]
        _check_header(sample, listing, columns, spaced)
        third = [cells[2] for _, cells in sample if len(cells) > 2 and cells[2]]
        weight = 2 if spaced or not third or any(_real(cell) is not None for cell in third) else None
        if columns.weight:
            raise listing.error(f"there is no header to find the column {columns.weight!r} in")
    else:
        weight = _weight_column(names, (source, target), sample, listing, columns)
    others = [place for place in range(len(names)) if place not in (source, target, weight)]
    texts: list[dict[int, str]] = [{} for _ in names]
    numbers, sources, targets, lines, alone = listing.numbers, listing.sources, listing.targets, [], []
    width, needed, extras = len(names), max(source, target) + 1, others + ([] if weight is None else [weight])
    for line, cells in rows:
        size = len(cells)
        if size > width and any(cells[width:]):
            cause = f"this line has {_filled(cells)} fields, but the lines above have at most {width}"
            raise listing.error(cause + ("; put names that hold spaces in quotes" if spaced else ""), line)
        if size < needed or not (cells[source] and cells[target]):
            if _filled(cells) > 1 or size <= source or not cells[source]:
                raise listing.error("this edge lacks its source or its target", line)
            alone.append(line)
            listing.node(cells[source] if spaced else unguarded(cells[source]))
            continue
        first, second = cells[source], cells[target]
        if not spaced and "'" in (first[0], second[0]):
            first, second = unguarded(first), unguarded(second)
        if size > 2:
            for place in extras:
                if place < size and cells[place]:
                    texts[place][len(sources)] = cells[place]
        sources.append(numbers.setdefault(first, len(numbers)))
        targets.append(numbers.setdefault(second, len(numbers)))
        lines.append(line)
    if alone:
        listing.notes.append(
            f"{counted(len(alone), 'line')} with one name, from line {alone[0]}, gave a node but no edge."
        )
    if weight is not None:
        _read_weights(texts[weight], lines, listing)
    for place in others:
        if not (_folded(names[place]) == "type" and _read_kinds(texts[place], listing)):
            _add_column(listing.edge_cells, names[place] or f"column {place + 1}", texts[place], place)


def _check_header(sample: list[Row], listing: Listing, columns: Columns, spaced: bool) -> None:
    """Say so where a first row might have been a header."""
    if columns.header is None and not spaced and len(sample) > 1:
        line, cells = sample[0]
        elsewhere = {cell for _, row in sample[1:] for cell in row[:2]}
        if all(literal(cell) is None and cell not in elsewhere for cell in cells):
            listing.notes.append(
                f"Line {line} was read as an edge. If it is a header, say so with the header option."
            )


def _weight_column(
    names: list[str], ends: tuple[int, int], sample: list[Row], listing: Listing, columns: Columns
) -> int | None:
    folded = [_folded(name) if place not in ends else "" for place, name in enumerate(names)]
    if columns.weight:
        if _folded(columns.weight) not in folded:
            raise listing.error(
                f"there is no column {columns.weight!r}; there are {', '.join(map(shown, names))}"
            )
        return folded.index(_folded(columns.weight))
    if "weight" in folded:
        return folded.index("weight")
    for place in (folded.index(name) for name in _WEIGHTS if name in folded):
        if all(_real(cells[place]) is not None for _, cells in sample if place < len(cells) and cells[place]):
            listing.notes.append(f"The column {shown(names[place])} was taken as the weight.")
            return place
    return None


def _read_weights(texts: Mapping[int, str], lines: Sequence[int], listing: Listing) -> None:
    commas = {edge: text for edge, text in texts.items() if "," in text}
    if commas and all(re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text) for text in commas.values()):
        edge = next(iter(commas))
        cause = f"the comma in the weight {shown(commas[edge])} could mark thousands or decimals"
        raise listing.error(f"{cause}; save the file with decimal points and no grouping", lines[edge])
    if commas and (dotted := next((edge for edge, text in texts.items() if "." in text), None)) is not None:
        edge = max(dotted, next(iter(commas)))
        raise listing.error(
            f"the weights hold both commas and points, as in {shown(texts[edge])}", lines[edge]
        )
    for edge in listing.tracked(list(texts)):
        weight = to_number(texts[edge])
        if weight is None and (weight := _real(texts[edge])) is None:
            raise listing.error(f"the weight {shown(texts[edge])} is not a finite number", lines[edge])
        listing.weights[edge] = weight


def _read_kinds(texts: Mapping[int, str], listing: Listing) -> bool:
    """Gephi's Type column, if that is what this is."""
    kinds = {edge: _KINDS.get(text.lower()) for edge, text in texts.items()}
    if not kinds or None in kinds.values():
        return False
    listing.directed = any(kinds.values())
    listing.contrary = [edge for edge, kind in kinds.items() if kind != listing.directed]
    return True


def _is_matrix(head: list[Row]) -> bool:
    """Whether the first row names the rows below it, or all is numbers in a square wider than any edge."""
    cells, below = head[0][1], [cells for _, cells in head[1:]]
    if not below or named_ends(cells) or any(_real(cell or "0") is None for row in below for cell in row[1:]):
        return False
    names = cells[len(cells) - len(below[0]) + 1 :]
    sized = len(names) == len(below) or len(below) >= SAMPLE - MAX_TITLE_LINES
    if (
        sized
        and len(names) > 1
        and (len(names) > 2 or not cells[0])
        and names[: len(below)] == [r[0] for r in below]
    ):
        return True
    square = len(cells) == len(head) > 4 or len(cells) > len(head) > SAMPLE
    return square and all(len(row) == len(cells) for row in below) and None not in map(_real, cells)


def _read_matrix(rows: list[Row], listing: Listing) -> None:
    top = rows[0][1]
    named = len(top) != len(rows) or _real(top[0]) is None
    names = top[len(top) - len(rows[1][1]) + 1 :] if named else [str(n + 1) for n in range(len(top))]
    if len(rows) - named != len(names) or len(set(names)) < len(names):
        raise listing.error(
            "this matrix needs one row for each column, each with a name of its own", rows[-1][0]
        )
    listing.numbers = {name: number for number, name in enumerate(names)}
    for source, (line, cells) in enumerate(rows[named:]):
        if len(cells) != len(names) + named or (named and cells[0] != names[source]):
            raise listing.error(
                f"this should be the row of {shown(names[source])}, with {len(names):,} values", line
            )
        for target, cell in enumerate(listing.tracked(cells[named:])):
            if cell not in ("", "0") and (weight := _real(cell)) != 0:
                listing.edge(source, target, {"weight": weight or cell}, line)
    if set(listing.weights.values()) == {1.0}:
        listing.weights.clear()
    listing.likely_directed = True
    listing.notes[:] = ["The file is a matrix; each cell that is not zero gave an edge."]


def read_node_table(text: str, nodes: Listing) -> None:
    """Read a table with a row per node, keyed by its column Id (or Name, or its first column)."""
    table = parse_delimited(text, nodes.path, progress=nodes.progress)
    if not table.rows:
        raise nodes.error("the file is empty")
    (_, names), *rows = table.rows
    folded = list(map(_folded, names))
    key = next((folded.index(name) for name in ("id", "nodeid", "node", "name") if name in folded), 0)
    texts: list[dict[int, str]] = [{} for _ in names]
    for line, cells in nodes.tracked(rows):
        if any(cells[len(names) :]):
            raise nodes.error(f"this row has {_filled(cells)} fields, but the header has {len(names)}", line)
        nodes.declare(unguarded(cells[key]) if key < len(cells) and cells[key] else None, {}, line)
        for column, cell in zip(texts, cells, strict=False):
            if cell:
                column[len(nodes.numbers) - 1] = cell
    for place, name in enumerate(names):
        if folded[place] == "label" and place != key:
            nodes.node_cells["label"] = {node: unguarded(text) for node, text in texts[place].items()}
        elif place != key:
            _add_column(nodes.node_cells, name or f"column {place + 1}", texts[place], place)


def _add_column(cells: Cells, name: str, texts: Mapping[int, str], place: int) -> None:
    """Store a column as numbers or truth values if all its cells are, and else as text."""
    name = unguarded(name)
    name = f"{name} ({place + 1})" if name in cells else name
    present = {number: text for number, text in texts.items() if text not in _MISSING}
    values = {number: _value(text) for number, text in present.items()}
    if not present or any(
        type(value) is str and present[number][0] != "'" for number, value in values.items()
    ):
        values = {number: unguarded(text) for number, text in texts.items()}
    for number, value in values.items():
        put(cells, number, {name: value})


def _value(text: str) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    number = (
        None if re.match(r"0\d|\+|\d{20}", text) else literal(text)
    )  # codes and telephone numbers are text
    return unguarded(text) if number is None else number


def write_edge_table(network: Network) -> Iterator[str]:
    ids = list(map(guarded, network.text_ids))
    own: dict[str, Sequence[Any]] = {
        "Source": [ids[node] for node in network.sources.tolist()],
        "Target": [ids[node] for node in network.targets.tolist()],
        "Type": ["Directed" if network.directed else "Undirected"] * network.edge_count,
    }
    if network.weights is not None:
        own["Weight"] = network.weights.tolist()
    return _csv_lines(own, network.edge_attributes, {"source", "target", "type", *_WEIGHTS})


def write_node_table(network: Network) -> Iterator[str]:
    own: dict[str, Sequence[Any]] = {
        "Id": list(map(guarded, network.text_ids)),
        "Label": list(map(guarded, network.names)),
    }
    if network.positions is not None:
        own["x"], own["y"] = network.positions.T.tolist()
    return _csv_lines(own, network.node_attributes, {"id", "label", "x", "y"})


def restore_names(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Give back their names to attributes that were renamed to keep clear of the table's own columns."""
    plain = {name: name.removesuffix(_RENAMED) for name in columns}
    distinct = len(set(plain.values())) == len(plain)
    return {plain[name] if distinct else name: column for name, column in columns.items()}


def _csv_lines(
    own: Mapping[str, Sequence[Any]], attributes: Mapping[str, Any], taken: set[str]
) -> Iterator[str]:
    names = [n + _RENAMED if _folded(n) in taken or n.endswith(_RENAMED) else n for n in attributes]
    cells = (map(_cell, column) for column in attributes.values())
    for row in chain([[*own, *map(guarded, names)]], zip(*own.values(), *cells, strict=True)):
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(row)
        yield line.getvalue()


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, int | float):
        return value
    return "'" + text if _is_typed(text := str(value)) else guarded(text)


def _is_typed(text: str) -> bool:
    return text in _MISSING - {""} or text.lower() in ("true", "false") or literal(text) is not None


def guarded(text: str) -> str:
    """Text as a cell that spreadsheets will not run and readers will not trim: an apostrophe goes before it."""
    if not text or text != text.strip() or not text.isprintable():
        return "'" + json.dumps(text)
    formula = text[0] in "=+-@#%/" and literal(text) is None
    return (
        "'" + text
        if formula or (text[0] == "'" and (text[1:2] in "'\"" or unguarded(text) != text))
        else text
    )


def unguarded(cell: str) -> str:
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    rest = cell[1:]
    return rest if cell[:1] == "'" and (rest.startswith(tuple("=+-@#%/'")) or _is_typed(rest)) else cell


def _real(text: str) -> float | None:
    """A number, perhaps with a decimal comma or a typographic minus."""
    return to_number(text.replace(",", ".").replace("−", "-"))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _folded(name: str) -> str:
    return re.sub(r"[\s_.-]", "", name).casefold()
