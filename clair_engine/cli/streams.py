"""`-` as standard input and output. Readers and writers need files, so each stream gets a temporary one."""

import re
import shutil
import tempfile
from pathlib import Path

import click

from clair_engine.errors import FileError
from clair_engine.files import Transient, explained

DASH = "-"
_NAMES = {"stdin": "standard input", "stdout": "standard output"}
# What a file's name would have told. Other formats are known by their content.
_SUFFIXES = {
    rb"SQLite format 3\0": ".clair",
    rb"PK\x03\x04[\s\S]*(xl/|\[Content_Types\][\s\S]*spreadsheet)": ".xlsx",
    rb"PK\x03\x04[\s\S]*word/": ".docx",
    rb"PK\x03\x04": ".zip",
    rb"[\s\S]{257}ustar": ".tar",
    rb"%PDF": ".pdf",
    rb"\s*<": ".xml",
    rb'\{\s*".*\}[ \t\r]*\n\s*\{': ".jsonl",
    rb'\s*(\{\s*"|\[\s*[\[{"])': ".json",
    rb"(?i)(\s*%.*\n)*\s*@relation\b": ".arff",
    rb"(#.*\n)*\S+( \d+:[-+.\de]+)+ *(#.*)?\r?\n": ".svm",
    rb"[^\t\n]*(\t[^\t\n]*)+\n[^\t\n]*\t": ".tsv",
    # A header of short names, which unlike prose has no blank after its commas.
    rb"([^,\n]{0,80})(,(?! )[^,\n]{0,80})+(?<![.!?])\r?\n.*[,\"]": ".csv",
    rb"([^;\n]{0,80})(;(?! )[^;\n]{0,80})+(?<![.!?])\r?\n.*[;\"]": ".csv",
}
_ALIGNED = re.compile(rb" *(id|source|term|document|threshold|degree|value)( {2,}[a-z_]+)+\r?\n")


def standard_input() -> Transient:
    """A copy of it, under a name that suits its content."""
    meta = click.get_current_context().meta
    if "stdin" not in meta:
        copy = _folder() / "stdin"
        with explained(_NAMES["stdin"]), copy.open("wb+") as file:
            shutil.copyfileobj(click.open_file(DASH, "rb"), file)
            file.seek(0)
            opening = file.read(1 << 16)
        meta["stdin"] = Transient(copy.rename(copy.with_suffix(_suffix(opening))))
    return meta["stdin"]


def _suffix(opening: bytes) -> str:
    if opening.startswith((b"\xff\xfe", b"\xfe\xff")):
        opening = opening.decode("utf-16", "replace").encode()
    opening = opening.removeprefix(b"\xef\xbb\xbf")
    if not opening.strip():
        raise FileError(_NAMES["stdin"], "nothing came; if a command feeds it, that one may have failed")
    if _ALIGNED.match(opening) and not click.get_current_context().params.get("format"):
        cause = "this table is laid out for people, with rounded numbers; give the command before it --csv"
        raise FileError(_NAMES["stdin"], cause)
    if opening.startswith((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ")):
        raise FileError(_NAMES["stdin"], "this is compressed; unpack it on the way, or name the file")
    if re.match(rb"(?i)\s*<(!doctype html|html)", opening):
        return ".html"
    return next((suffix for sign, suffix in _SUFFIXES.items() if re.match(sign, opening)), ".txt")


def standard_output(suffix: str) -> str:
    """A path to save to, which `send` then prints."""
    if suffix == ".clair" and click.open_file(DASH, "wb").isatty():
        raise click.UsageError("Here -o - writes a project, which is for a pipe and not for the screen.")
    return str(_folder() / f"stdout{suffix}")


def send(path: str) -> None:
    if Path(path).exists():
        click.echo(Path(path).read_bytes().removeprefix(b"\xef\xbb\xbf"), nl=False)


def in_words(message: str) -> str:
    """With the streams' names in place of their temporary files."""
    context = click.get_current_context(silent=True)
    if context is None or "streams" not in context.meta:
        return message
    file = rf"(?:{re.escape(str(context.meta['streams']))}.)?\b(stdin|stdout)\.\w+"
    return re.sub(file, lambda found: _NAMES[found[1]], message)


def _folder() -> Path:
    context = click.get_current_context()
    if "streams" not in context.meta:
        folder = tempfile.TemporaryDirectory(prefix="clair-", ignore_cleanup_errors=True)
        context.meta["streams"] = Path(context.with_resource(folder))
    return context.meta["streams"]
