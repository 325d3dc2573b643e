"""Bytes to text."""

from pathlib import Path

from clair_engine.files import PathLike, explained


def decode(data: bytes, source: PathLike, encoding: str | None = None) -> str:
    """The text of a file's bytes. `source` names the file in errors."""
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def read_text(path: PathLike, encoding: str | None = None) -> str:
    with explained(path):
        return decode(Path(path).read_bytes(), path, encoding)
