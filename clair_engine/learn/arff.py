"""Weka's attribute-relation file format, dense and sparse."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from clair_engine.errors import FileError
from clair_engine.files import PathLike
from clair_engine.learn.vectors import FeatureVectors, entries, parse_value, sparse_rows, vectors_of
from clair_engine.progress import Progress, track

MAX_NOMINAL_CELLS = 20_000_000

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|%.*|[{}'"]|[^\s,{}%]+""")
_ESCAPES = {"\n": "n", "\r": "r", "\t": "t", "\\": "\\", "'": "'", '"': '"', "%": "%"}
_ESCAPING = str.maketrans({character: "\\" + letter for character, letter in _ESCAPES.items()})
_UNESCAPES = {letter: character for character, letter in _ESCAPES.items()}
_ID = "% id "


@dataclass(frozen=True)
class _Attribute:
    name: str
    values: dict[str, int] | None  # the place of each value of a nominal attribute


def lines(vectors: FeatureVectors, classes: Sequence[str], dense: bool, progress: Progress) -> Iterator[str]:
    target, names = "class", set(vectors.names)
    while target in names:  # it is a common word, and names must differ
        target = f"_{target}_"
    yield "@RELATION clair"
    yield from (f"@ATTRIBUTE {_quoted(name)} NUMERIC" for name in vectors.names)
    yield f"@ATTRIBUTE {target} {{{', '.join(map(_quoted, classes or ['unknown']))}}}"
    yield "@DATA"
    for row in track(range(len(vectors)), progress, "Writing features"):
        label, width = vectors.labels[row], len(vectors.names)
        cells = dict(entries(vectors, row)) | {width: "?" if label is None else _quoted(label)}
        yield _ID + _quoted(vectors.ids[row])
        if dense:
            yield ",".join(cells.get(column, "0") for column in range(width + 1))
        else:
            yield "{" + ",".join(f"{column} {cell}" for column, cell in cells.items()) + "}"


def parse(lines: Sequence[str], path: PathLike, progress: Progress) -> FeatureVectors:
    numbered = enumerate(track(lines, progress, "Reading features"), 1)
    attributes = _header(numbered, path)
    nominal = [place for place, attribute in enumerate(attributes) if attribute.values is not None]
    called_class = [place for place in nominal if attributes[place].name.strip("_@").lower() == "class"]
    target = (called_class or nominal or [-1])[-1]
    if len(nominal) * sum(line.lstrip().startswith("{") for line in lines) > MAX_NOMINAL_CELLS:
        cause = f"its sparse rows stand for more than {MAX_NOMINAL_CELLS:,} nominal values"
        raise FileError(path, f"{cause}; declare attributes that are mostly 0 as numeric")
    names: list[str] = []
    starts = []
    for place, attribute in enumerate(attributes):
        starts.append(len(names))
        if place != target:
            names += [f"{attribute.name}={value}" for value in attribute.values or ()] or [attribute.name]
    # A sparse row leaves out zeros, and the zero of a nominal attribute is its first value.
    unsaid = {place: _quoted(next(iter(attributes[place].values or ()))) for place in nominal}

    rows: list[dict[int, float]] = []
    ids: list[str] = []
    labels: list[str | None] = []
    id = None
    for number, line in numbered:
        if line.startswith(_ID):
            id = _unquoted(line.removeprefix(_ID).strip())
        if not (tokens := _tokens(line, path, number)):
            continue
        row, label = {}, None
        for place, cell in (unsaid | _cells(tokens, len(attributes), path, number)).items():
            name, values = attributes[place].name, attributes[place].values
            if cell == "?":
                continue
            if values is None:
                row[starts[place]] = parse_value(_unquoted(cell), path, number)
            elif _unquoted(cell) not in values:
                raise FileError(
                    path, f"{_unquoted(cell)[:40]!r} is not a declared value of {name[:40]!r}", number
                )
            elif place == target:
                label = _unquoted(cell)
            else:
                row[starts[place] + values[_unquoted(cell)]] = 1.0
        rows.append(row)
        labels.append(label)
        ids.append(str(len(rows)) if id is None else id)
        id = None
    return vectors_of(sparse_rows(rows, len(names)), ids, labels, names)


def _header(numbered: Iterator[tuple[int, str]], path: PathLike) -> list[_Attribute]:
    attributes: dict[str, _Attribute] = {}
    for number, line in numbered:
        tokens = _tokens(line, path, number)
        keyword = tokens[0].lower() if tokens else ""
        if keyword in ("", "@relation"):
            continue
        if keyword == "@data" and len(tokens) == 1:
            return list(attributes.values())
        if keyword != "@attribute" or len(tokens) < 3:
            raise FileError(path, "expected '@attribute NAME TYPE', or '@data' on a line of its own", number)
        name, kind = _unquoted(tokens[1]), tokens[2].lower()
        if name in attributes:
            raise FileError(path, f"the attribute {name[:40]!r} is declared twice", number)
        if kind == "{" and tokens[-1] == "}" and len(tokens) > 4:
            values = dict.fromkeys(map(_unquoted, tokens[3:-1]))
            attributes[name] = _Attribute(name, {value: place for place, value in enumerate(values)})
        elif kind in ("numeric", "real", "integer"):
            attributes[name] = _Attribute(name, None)
        else:
            cause = f"the attribute {name[:40]!r} is neither numeric nor a list of values in braces"
            advice = "; turn it into words with Weka's StringToWordVector" if kind == "string" else ""
            raise FileError(path, cause + advice, number)
    raise FileError(path, "there is no @data line")


def _cells(tokens: list[str], width: int, path: PathLike, line: int) -> dict[int, str]:
    if len(tokens) > 3 and tokens[-3] == "{" and tokens[-1] == "}":
        raise FileError(path, "this row has a weight of its own, which Clair cannot use", line)
    if tokens[0] != "{":
        if len(tokens) != width:
            raise FileError(path, f"this row has {len(tokens):,} values for {width:,} attributes", line)
        return dict(enumerate(tokens))
    places, values = tokens[1:-1:2], tokens[2:-1:2]
    numbered = all(place.isdecimal() and len(place) < 12 and int(place) < width for place in places)
    if tokens[-1] != "}" or len(places) != len(values) or not numbered or len(set(places)) < len(places):
        raise FileError(path, f"expected {{index value, ...}} with different indexes below {width:,}", line)
    return dict(zip(map(int, places), values, strict=True))


def _tokens(line: str, path: PathLike, number: int) -> list[str]:
    tokens = []
    for match in _TOKEN.finditer(line):
        if match[0] in ("'", '"'):
            raise FileError(path, "a quotation mark is not closed", number)
        if match[0][0] != "%":
            tokens.append(match[0])
    return tokens


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z][\w.-]*", text, re.ASCII) else f"'{text.translate(_ESCAPING)}'"


def _unquoted(token: str) -> str:
    if not token.startswith(("'", '"')):
        return token
    return re.sub(r"\\(.)", lambda match: _UNESCAPES.get(match[1], match[1]), token[1:-1])
