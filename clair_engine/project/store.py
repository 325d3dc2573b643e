"""The .clair file: one SQLite database of immutable objects. See docs/project-file.md."""

import json
import sqlite3
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clair_engine.errors import FileError, OptionError
from clair_engine.files import explained, replacing
from clair_engine.progress import Progress, report, track
from clair_engine.project.codec import Decoder, Encoder, Stored, UnknownTypeError, from_json, key_of, to_json
from clair_engine.project.migrations import (
    Migration,
    current_format,
    migrate_name,
    migrate_view,
    migrations_from,
)
from clair_engine.value import Value

APPLICATION_ID = int.from_bytes(b"CLAR")
BUSY_SECONDS = 5

_SCHEMA = f"""
    PRAGMA page_size = 8192;
    PRAGMA auto_vacuum = FULL;
    PRAGMA journal_mode = OFF;
    PRAGMA application_id = {APPLICATION_ID};
    CREATE TABLE objects (number INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, uses TEXT NOT NULL);
    CREATE TABLE parts (key TEXT NOT NULL, number INTEGER NOT NULL, crc INTEGER NOT NULL, data BLOB NOT NULL,
                        PRIMARY KEY (key, number));
"""
_DAMAGED = "this project is damaged or incomplete; it may have been cut short while being copied"
_SQLITE_CAUSES = {
    "FULL": "the disk is full",
    "READONLY": "the file or its folder is read-only",
    "CANTOPEN": "the file or its folder is read-only, or gone",
    "BUSY": "another program is using this project; try again in a moment",
    "IOERR": "the disk reported an error; it may be full or disconnected",
}
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError, SyntaxError)


@dataclass(frozen=True)
class Contents:
    """What a file holds. `revision` is new with every save."""

    items: Mapping[str, Value]
    view: dict[str, Any]
    revision: str


def read(path: Path, progress: Progress) -> Contents:
    _check_header(path)
    with _connection(path, path) as database:
        database.execute("BEGIN")  # one state of the file, even if someone saves meanwhile
        migrations = migrations_from(_format(database))
        known: dict[str, Stored] = {}
        keys = database.execute("SELECT key FROM objects ORDER BY number").fetchall()
        for (key,) in track(keys, progress, "Opening the project"):
            with _decoding(path):
                known[key] = Decoder(_read_parts(database, key), known, migrations).stored()
        with _decoding(path):
            contents = _read_json(database, "contents")
            items = {
                migrate_name(migrations, str(name)): _as_value(known[key]) for name, key in contents["items"]
            }
            return Contents(items, _read_view(database, migrations, items), contents["revision"])


def write(
    path: Path, items: Mapping[str, Value], view: dict[str, Any], last: str | None, progress: Progress
) -> str:
    """Save, and return the new revision. `last` is the revision that the file should be at, if known.

    A file at that revision is updated in one transaction, which adds only the new objects.
    Any other, or one of an older format, is written whole beside the old one, and then takes its place.
    """
    contents = Contents(items, view, uuid.uuid4().hex)
    if last is not None and path.exists():
        _check_header(path)
        with _connection(path, path) as database:
            database.execute("BEGIN IMMEDIATE")
            with _decoding(path):
                revision = _read_json(database, "contents")["revision"]
            if revision != last:
                raise FileError(
                    path,
                    "another window or program has saved this project since it was opened here. "
                    "Save under a new name to keep both versions",
                )
            if _format(database) == current_format():
                _update(database, contents, path, progress)
                return contents.revision
    _settle_journal(path)
    with replacing(path, project=True) as temporary, _connection(temporary, path) as database:
        database.executescript(f"{_SCHEMA} PRAGMA user_version = {current_format()}; BEGIN;")
        _update(database, contents, path, progress)
    return contents.revision


def _format(database: sqlite3.Connection) -> int:
    return database.execute("PRAGMA user_version").fetchone()[0]


def _update(database: sqlite3.Connection, contents: Contents, path: Path, progress: Progress) -> None:
    with _decoding(path):
        uses = {key: json.loads(used) for key, used in database.execute("SELECT key, uses FROM objects")}
    for done, (name, value) in enumerate(contents.items.items()):
        try:
            for key, encoded in _new_objects(value, uses):
                report(progress, done / len(contents.items), "Saving the project")
                row = key, json.dumps(uses[key])
                database.execute("INSERT INTO objects (key, uses) VALUES (?, ?)", row)
                _write_parts(database, key, encoded.parts())
        except OptionError as error:
            raise FileError(path, f"the item {name!r} cannot be saved: {error}") from error
    items = [(name, key_of(value)) for name, value in contents.items.items()]
    for key in uses.keys() - _reachable([key for _, key in items], uses):
        database.execute("DELETE FROM objects WHERE key = ?", (key,))
        database.execute("DELETE FROM parts WHERE key = ?", (key,))
    _write_parts(database, "contents", [to_json({"revision": contents.revision, "items": items})])
    try:
        _write_parts(database, "view", [to_json(contents.view)])
    except (TypeError, ValueError) as error:
        raise FileError(path, f"the project's view can hold only JSON data ({error})") from error
    report(progress, 1.0, "Saving the project")
    database.execute("COMMIT")


def _new_objects(root: Value, uses: dict[str, list[str]]) -> Iterator[tuple[str, Encoder]]:
    """The objects under a value that the file lacks, each after those it uses; notes them in `uses`."""
    stack: list[tuple[Stored, Encoder | None]] = [(root, None)]
    while stack:
        stored, encoded = stack.pop()
        key = key_of(stored)
        if key in uses:
            continue
        if encoded is None:
            encoded = Encoder(stored)
            stack += [(stored, encoded), *((used, None) for used in encoded.uses.values())]
        else:
            uses[key] = list(encoded.uses)
            yield key, encoded


def _reachable(roots: list[str], uses: Mapping[str, list[str]]) -> set[str]:
    reached: set[str] = set()
    while roots:
        key = roots.pop()
        if key not in reached:
            reached.add(key)
            roots += uses.get(key, [])
    return reached


def _write_parts(database: sqlite3.Connection, key: str, parts: Iterable[bytes | memoryview]) -> None:
    rows = ((key, number, zlib.crc32(part), part) for number, part in enumerate(parts))
    database.executemany("INSERT OR REPLACE INTO parts VALUES (?, ?, ?, ?)", rows)


def _read_parts(database: sqlite3.Connection, key: str) -> list[bytes]:
    rows = database.execute("SELECT number, crc, data FROM parts WHERE key = ? ORDER BY number", (key,))
    parts: list[bytes] = []
    for number, crc, data in rows:
        if number != len(parts) or crc != zlib.crc32(data):
            raise ValueError("a part is missing or changed")
        parts.append(data)
    return parts


def _read_json(database: sqlite3.Connection, key: str) -> Any:
    return from_json(_read_parts(database, key)[0])


def _read_view(
    database: sqlite3.Connection, migrations: Sequence[Migration], items: Iterable[str]
) -> dict[str, Any]:
    """The view state, or nothing: it is never worth losing the data for."""
    with suppress(sqlite3.DatabaseError, *_MALFORMED):
        view = _read_json(database, "view")
        if isinstance(view, dict):
            return migrate_view(migrations, view, items)
    return {}


def _as_value(stored: Stored) -> Value:
    if not isinstance(stored, Value):
        raise TypeError("an item is not a value")
    return stored


def _check_header(path: Path) -> None:
    with explained(path), path.open("rb") as file:
        header = file.read(100)
    if not header:
        raise FileError(path, "this file is empty, so it is not a Clair project")
    if not header.startswith(b"SQLite format 3\0"[: len(header)]):
        raise FileError(path, "this is not a Clair project")
    if len(header) < 100:
        raise FileError(path, _DAMAGED)
    if int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise FileError(path, "this is another program's database, not a Clair project")
    if (version := int.from_bytes(header[60:64])) > (newest := current_format()):
        raise FileError(
            path,
            f"this project is in format {version}, from a newer Clair; this one reads up to format {newest}",
        )


def _settle_journal(path: Path) -> None:
    """Finish off an interrupted save, whose journal SQLite would otherwise apply to the new file."""
    journal = path.with_name(path.name + "-journal")
    with explained(path):
        if journal.exists():
            with suppress(FileError), _connection(path, path) as database:
                database.execute("PRAGMA schema_version")
            journal.unlink(missing_ok=True)


@contextmanager
def _connection(path: Path, shown: Path) -> Iterator[sqlite3.Connection]:
    """A connection whose errors name `shown`. Closing it rolls back whatever was not committed."""
    try:
        with closing(sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA fullfsync = ON")  # or on macOS a power cut could damage the file
            database.execute("PRAGMA secure_delete = ON")  # or removed text would stay in the file
            # A view or trigger in a forged file could run for ever; ours have none.
            if database.execute("SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')").fetchone():
                raise FileError(shown, _DAMAGED)
            yield database
    except (sqlite3.Error, UnicodeDecodeError) as error:
        code = getattr(error, "sqlite_errorname", "SQLITE_ERROR").split("_")[1]
        raise FileError(shown, _SQLITE_CAUSES.get(code, _DAMAGED)) from error


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    try:
        yield
    except UnknownTypeError as error:
        raise FileError(path, f"this project holds a {error}, which needs a newer Clair") from error
    except _MALFORMED as error:
        raise FileError(path, _DAMAGED) from error
