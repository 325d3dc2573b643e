"""Values as JSON and plain arrays. docs/project-file.md describes the encoding."""

import dataclasses
import datetime
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import clair_engine
from clair_engine.errors import OptionError
from clair_engine.project.migrations import Migration, migrate_recipe, migrate_record
from clair_engine.value import Recipe, Unrecorded, Value, completed, fields_of

PART_BYTES = 1 << 20  # small enough that no one call holds the GIL for long
_SCALARS = {type(None), bool, int, float, str}

Stored = Value | Recipe


def key_of(stored: Stored) -> str:
    return f"recipe:{stored.id}" if isinstance(stored, Recipe) else f"value:{stored.recipe.id}"


def to_json(data: Any) -> bytes:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode("utf-8", "surrogatepass")


def from_json(part: bytes) -> Any:
    return json.loads(part.decode("utf-8", "surrogatepass"))


class Encoder:
    """One value or recipe as `parts`, of which the first is JSON, and the others that it `uses`."""

    def __init__(self, stored: Stored) -> None:
        self._parts: list[bytes | memoryview | Sequence[Any]] = [b""]
        self.uses: dict[str, Stored] = {}
        fields = {name: self._encode(content) for name, content in fields_of(stored).items()}
        if isinstance(stored, Recipe):
            self._parts[0] = to_json(fields)
        else:
            self._parts[0] = to_json({"type": _name(stored), "fields": fields, **self._encode(stored.recipe)})

    def parts(self) -> Iterator[bytes | memoryview]:
        """One at a time, so that the texts of a large corpus are never in memory twice."""
        return (each if isinstance(each, bytes | memoryview) else to_json(each) for each in self._parts)

    def _encode(self, content: Any) -> Any:
        if isinstance(content, np.generic):
            content = content.item()
        if content is None or isinstance(content, int | float | str):
            return content
        if isinstance(content, Value | Recipe):
            self.uses[key_of(content)] = content
            return {"object": key_of(content)}
        if isinstance(content, np.ndarray) and content.dtype.kind in "biuf":
            return self._array(content)
        if isinstance(content, tuple):
            return self._tuple(content)
        if isinstance(content, list):
            return {"list": self._tuple(content)}
        if isinstance(content, Mapping):
            if all(type(key) is str for key in content):
                return {"dict": {key: self._encode(each) for key, each in content.items()}}
            return {"keys": self._tuple(tuple(content)), "values": self._tuple(tuple(content.values()))}
        if isinstance(content, datetime.date):
            return {"datetime" if isinstance(content, datetime.datetime) else "date": content.isoformat()}
        if isinstance(content, Unrecorded):
            return {"unrecorded": content.description}
        return {"record": _name(content), "fields": self._encode(fields_of(content))}

    def _array(self, array: np.ndarray) -> dict[str, Any]:
        little = np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<"))
        data = little.reshape(-1).view(np.uint8).data
        parts = [self._add(data[start : start + PART_BYTES]) for start in range(0, len(data), PART_BYTES)]
        return {"array": little.dtype.str, "shape": array.shape, "parts": parts}

    def _tuple(self, items: Sequence[Any]) -> Any:
        kinds = set(map(type, items))
        if len(kinds) == 1 and _is_record(items[0]):
            names = fields_of(items[0])
            columns = {name: self._tuple([getattr(item, name) for item in items]) for name in names}
            return {"records": _name(items[0]), "columns": columns}
        pieces = [piece if kinds <= _SCALARS else list(map(self._encode, piece)) for piece in _pieces(items)]
        return pieces[0] if len(pieces) == 1 else {"parts": [self._add(piece) for piece in pieces]}

    def _add(self, part: memoryview | Sequence[Any]) -> int:
        self._parts.append(part)
        return len(self._parts) - 1


class Decoder:
    """Decodes what Encoder wrote. It builds only Clair's own public data classes, and calls nothing else."""

    def __init__(
        self, parts: Sequence[bytes], known: Mapping[str, Stored], migrations: Sequence[Migration] = ()
    ) -> None:
        self._parts = list(parts)
        self._known = known
        self._migrations = migrations

    def stored(self) -> Stored:
        head = from_json(self._parts[0])
        if "type" not in head:
            return self._recipe(head)
        kind, fields = self._record(head["type"], head["fields"])
        value = kind(**fields)
        recipe = self._known[head["object"]]
        if not isinstance(value, Value) or not isinstance(recipe, Recipe):
            raise TypeError("not a value with a recipe")
        object.__setattr__(value, "recipe", recipe)
        return value

    def _recipe(self, head: dict[str, Any]) -> Recipe:
        recipe = Recipe(**self._fields(head))
        if not isinstance(recipe.arguments, dict) or not isinstance(recipe.function, str | None):
            raise TypeError("not a recipe")
        return completed(migrate_recipe(self._migrations, recipe))

    def _record(self, name: str, fields: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        """A data class and its decoded fields, by today's names."""
        name, fields = migrate_record(self._migrations, name, fields)
        return _public_class(name, fields), self._fields(fields)

    def _fields(self, fields: dict[str, Any]) -> dict[str, Any]:
        return {name: self._decode(content) for name, content in fields.items()}

    def _decode(self, data: Any) -> Any:
        match data:
            case list():
                return tuple(data if set(map(type, data)) <= _SCALARS else map(self._decode, data))
            case {"dict": fields}:
                return self._fields(fields)
            case {"object": key}:
                return self._known[key]
            case {"array": dtype, "shape": shape, "parts": parts} if np.dtype(dtype).kind in "biuf":
                return np.frombuffer(b"".join(self._distinct(parts)), dtype).reshape(shape)
            case {"parts": parts}:
                return tuple(each for part in self._distinct(parts) for each in self._decode(from_json(part)))
            case {"list": items}:
                return list(self._decode(items))
            case {"keys": keys, "values": values}:
                return dict(zip(self._decode(keys), self._decode(values), strict=True))
            case {"records": name, "columns": columns}:
                kind, columns = self._record(name, columns)
                rows = zip(*columns.values(), strict=True)
                return tuple(kind(**dict(zip(columns, row, strict=True))) for row in rows)
            case {"record": name, "fields": {"dict": fields}}:
                kind, fields = self._record(name, fields)
                return kind(**fields)
            case {"date": text}:
                return datetime.date.fromisoformat(text)
            case {"datetime": text}:
                return datetime.datetime.fromisoformat(text)
            case {"unrecorded": description}:
                return Unrecorded(description)
            case dict():
                raise ValueError("unknown kind of data")
        return data

    def _distinct(self, numbers: list[int]) -> Iterator[bytes]:
        """The numbered parts. Each serves once, so a small file cannot unfold into a huge value."""
        for number in numbers:
            if number < 1 or not (part := self._parts[number]):
                raise ValueError("a part is used twice")
            self._parts[number] = b""
            yield part


class UnknownTypeError(ValueError):
    """The file names a kind of value, or a field, that this version of Clair does not have."""


def _public_class(name: str, fields: Mapping[str, Any]) -> Any:
    found = getattr(clair_engine, name, None)
    if not (isinstance(found, type) and dataclasses.is_dataclass(found)):
        raise UnknownTypeError(name)
    if unknown := set(fields) - {field.name for field in dataclasses.fields(found)}:
        raise UnknownTypeError(f"{name} with {min(unknown)!r}")
    return found


def _name(content: Any) -> str:
    name = type(content).__name__
    if not dataclasses.is_dataclass(content) or getattr(clair_engine, name, None) is not type(content):
        raise OptionError(
            f"it holds a {name}, and a project stores only text, numbers and Clair's own values"
        )
    return name


def _is_record(content: Any) -> bool:
    return dataclasses.is_dataclass(content) and not isinstance(content, Value | Recipe | Unrecorded)


def _pieces(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    """Slices of about PART_BYTES; always at least one."""
    start = size = 0
    for end, item in enumerate(items):
        if size > PART_BYTES:
            yield items[start:end]
            start, size = end, 0
        size += 32 + (len(item) if type(item) is str else 0)
    yield items[start:]
