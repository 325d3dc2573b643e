"""JSON and JSON Lines as tables, in the shapes that programs write them."""

import json
import math
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from clair_engine.corpus.corpus import Notice
from clair_engine.corpus.tables.columns import is_known
from clair_engine.corpus.tables.records import Records, unique_names
from clair_engine.errors import FileError
from clair_engine.io.decoding import split_lines
from clair_engine.progress import Progress, report

MAX_JSON_DEPTH = 30

_GAP = re.compile(r"[\s,]*")


def json_records(text: str, source: str, limit: int | None, progress: Progress) -> Records:
    """JSON Lines, or a JSON value that holds records. Nested keys are joined with dots."""
    table = Records([], typed=True)
    lines = text.count("\n") + 1
    for done, (place, value) in enumerate(islice(_json_values(text, source), limit)):
        if done % 200 == 0:
            report(progress, min(done / lines, 1), "Reading records")
        try:
            record = json.loads(value.rstrip(", ")) if place.startswith("line") else value
            if not isinstance(record, dict | str):
                raise ValueError("it is neither an object nor a string")
            table.rows.append(dict(_flat(record if isinstance(record, dict) else {"text": record})))
            table.places.append(f"{source}, {place}")
        except (ValueError, RecursionError) as error:
            cause = (
                "it is nested too deeply"
                if isinstance(error, RecursionError)
                else getattr(error, "msg", error)
            )
            table.notices.append(Notice(f"{source}, {place}", f"this is not a JSON record ({cause})"))
    table.names = list(dict.fromkeys(name for row in table.rows for name in row))
    return table


def _json_values(text: str, source: str) -> Iterator[tuple[str, Any]]:
    """Each record with its place: lines still as text, so that a bad one costs only itself."""
    lines = ((f"line {number}", line) for number, line in enumerate(split_lines(text), 1) if line.strip())
    if not (opening := list(islice(lines, 2))):  # the others are cut as they are read, to spare memory
        raise FileError(source, "the file is empty")
    first, last = opening[0][1].strip(), text[-10_000:].rstrip().rpartition("\n")[2].strip()
    spread = first.startswith("[") or first == "{" or last in ("}", "]}")  # values over many lines
    if len(opening) > 1 and not spread:
        yield from chain(opening, lines)
        return
    values = _values_in_a_row(text, source)
    if len(values) == 1:
        records = _records_in(values[0])
    else:
        records = [record for each in values for record in (each if isinstance(each, list) else [each])]
    for number, record in enumerate(records, 1):
        yield f"record {number}", record


def _values_in_a_row(text: str, source: str) -> list[Any]:
    decoder = json.JSONDecoder(object_hook=lambda value: value)  # a call into Python lets other threads run
    values, at = [], 0
    try:
        while (gap := _GAP.match(text, at)) and gap.end() < len(text):
            value, at = decoder.raw_decode(text, gap.end())
            values.append(value)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it is nested too deeply or has an endless number")
        raise FileError(source, f"this is not valid JSON ({cause})", getattr(error, "lineno", None)) from None
    return values


def _records_in(whole: Any) -> list[Any]:
    """The records of a list, of a list within an object, or of a table in one of the forms of pandas."""
    if not isinstance(whole, dict):
        return whole if isinstance(whole, list) else [whole]
    parts = list(whole.values())
    if any(name.lower() == "text" and isinstance(part, str) for name, part in whole.items()):
        return [whole]
    if _are(list, [whole.get("columns"), whole.get("data")]) and _are(list, whole["data"]):
        return [dict(zip(map(str, whole["columns"]), row, strict=False)) for row in whole["data"]]
    lists = list(_lists_of_records(whole))
    if (
        _are(dict, parts)
        and all(part.keys() & parts[0].keys() for part in parts)
        and (parts[1:] or not lists)
    ):
        return _keyed_records(whole)
    longest = max(lists, key=len, default=[])
    if longest and len(str(longest[:50])) > sum(len(part) for part in parts if isinstance(part, str)):
        return longest  # else it is a detail of one record, such as its authors
    if _are(list, parts) and len(set(map(len, parts))) == 1:  # a list for each column
        return [dict(zip(whole, row, strict=True)) for row in zip(*parts, strict=True)]
    return [whole]


def _keyed_records(whole: dict[str, dict[str, Any]]) -> list[Any]:
    """An object for each record, under its id; or one for each column, with the rows' names as keys."""
    rows: dict[str, dict[str, Any]] = {}
    for name, part in whole.items():
        for row, cell in part.items():
            rows.setdefault(row, {})[name] = cell
    if all(map(str.isdecimal, rows)) or (any(map(is_known, whole)) and not any(map(is_known, rows))):
        return list(rows.values())
    return [{"id": id, **record} for id, record in whole.items()]


def _are(kind: type, values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)


def _lists_of_records(value: Any, depth: int = 0) -> Iterator[list[Any]]:
    if isinstance(value, list) and _are(dict, value[:1]):
        yield value
    elif isinstance(value, dict) and depth < MAX_JSON_DEPTH:
        for each in value.values():
            yield from _lists_of_records(each, depth + 1)


def _flat(record: dict[str, Any], prefix: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    for name, value in zip(unique_names(list(record)), record.values(), strict=True):
        if name == "abstract_inverted_index" and isinstance(value, dict):
            yield f"{prefix}abstract", _storable(_uninverted(value))
        elif isinstance(value, dict) and depth < MAX_JSON_DEPTH:
            yield from _flat(value, f"{prefix}{name}.", depth + 1)
        else:
            yield _storable(prefix + name), _storable(value, depth)


def _uninverted(index: dict[str, Any]) -> str:
    """OpenAlex gives an abstract as the positions of each word."""
    lists = ((word, places) for word, places in index.items() if isinstance(places, list))
    words = {at: word for word, places in lists for at in places if isinstance(at, int)}
    return " ".join(words[at] for at in sorted(words))


def _storable(value: Any, depth: int = 0) -> Any:
    if depth >= MAX_JSON_DEPTH:
        raise RecursionError
    if isinstance(value, str):  # JSON can spell half of a surrogate pair, which no file can hold
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    if isinstance(value, list):
        return tuple(_storable(each, depth + 1) for each in value)
    if isinstance(value, dict):
        return {_storable(name): _storable(each, depth + 1) for name, each in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
