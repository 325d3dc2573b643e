"""The SVM-light format: `label id:value id:value ... # [class] source`."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from urllib.parse import quote, unquote

from clair_engine.errors import FileError
from clair_engine.files import PathLike
from clair_engine.learn.vectors import FeatureVectors, entries, parse_value, sparse_rows, vectors_of
from clair_engine.progress import Progress, track

_NAMES = "# features: "
_COMMENT = re.compile(r"\s*\[([^\]]*)\] ?(.*)")
_UNSAFE = re.compile(r"[%\]\x00-\x1f\x85\u2028\u2029]|^\s|\s$")


def are_ids(names: Sequence[str]) -> bool:
    """Whether features are known only by their numbers, as when read from another program's file."""
    if not all(re.fullmatch(r"0|[1-9][0-9]{0,18}", name) for name in names):
        return False
    return all(int(first) < int(second) for first, second in pairwise(names))


def feature_ids(names: Sequence[str]) -> list[int]:
    """The number of each feature in a file. Those that came with numbers keep them."""
    return list(map(int, names)) if are_ids(names) else list(range(1, len(names) + 1))


def in_signed_order(classes: Sequence[str]) -> list[str]:
    """Of two classes, the first is written as −1 and the second as +1, unless they are called otherwise."""
    swapped = len(classes) == 2 and re.fullmatch(r"\+?1(\.0*)? -1(\.0*)?", " ".join(classes))
    return list(classes[::-1] if swapped else classes)


def lines(vectors: FeatureVectors, classes: Sequence[str], dense: bool, progress: Progress) -> Iterator[str]:
    """The format has no dense rows, so `dense` makes no difference."""
    numbers = ["-1", "+1"] if len(classes) == 2 else [str(n + 1) for n in range(len(classes))]
    ids = feature_ids(vectors.names)
    targets: dict[str | None, str] = {None: "0"}
    targets.update(zip(in_signed_order(classes), numbers, strict=True))
    if not are_ids(vectors.names) or ids == list(range(1, len(ids) + 1)):
        yield _NAMES + json.dumps(vectors.names, ensure_ascii=False)
    for row in track(range(len(vectors)), progress, "Writing features"):
        label = vectors.labels[row]
        pairs = (f"{ids[column]}:{value}" for column, value in entries(vectors, row))
        yield " ".join([targets[label], *pairs, f"# [{_escaped(label or '')}]", _escaped(vectors.ids[row])])


def parse(lines: Sequence[str], path: PathLike, progress: Progress) -> FeatureVectors:
    names: list[str] = []
    rows: list[dict[int, float]] = []
    ids: list[str] = []
    labels: list[str | None] = []
    spellings: dict[float, str] = {}  # 1, +1 and 1.0 are one class
    for number, line in enumerate(track(lines, progress, "Reading features"), 1):
        if line.startswith(_NAMES + '["'):
            with suppress(ValueError, RecursionError):  # then it is just a comment
                names = [str(name) for name in json.loads(line.removeprefix(_NAMES))]
        data, _, comment = line.partition("#")
        if not (fields := data.split()):
            continue
        label: str | None = None
        if ":" not in fields[0]:
            target = fields.pop(0)
            label = spellings.setdefault(parse_value(target, path, number, "a numeric label"), target)
        rows.append(_row(fields, path, number))
        if described := _COMMENT.match(comment):
            label, comment = unquote(described[1]) or None, unquote(described[2].rstrip())
        ids.append(comment if described else comment.strip())
        labels.append(label)

    if len(set(ids) - {""}) < len(ids):
        ids = [str(number + 1) for number in range(len(ids))]
    used = {feature for row in rows for feature in row}
    named = dict(enumerate(names, 1))
    features = sorted(used.union(named))
    places = {feature: place for place, feature in enumerate(features)}
    rows = [
        {places[id]: value for id, value in row.items()} for row in track(rows, progress, "Reading features")
    ]
    return vectors_of(
        sparse_rows(rows, len(features)), ids, labels, [named.get(id, str(id)) for id in features]
    )


def _row(fields: Sequence[str], path: PathLike, line: int) -> dict[int, float]:
    row = {}
    for field in fields:
        id, colon, value = field.partition(":")
        if id in ("qid", "cost", "sid"):
            continue
        if not (colon and id.isdecimal() and len(id) < 20):
            raise FileError(path, f"expected feature:value, such as 12:0.5, but found {field[:40]!r}", line)
        if int(id) in row:
            raise FileError(path, f"feature {id} is given twice", line)
        row[int(id)] = parse_value(value, path, line)
    return row


def _escaped(text: str) -> str:
    return _UNSAFE.sub(lambda match: quote(match[0]), text)
