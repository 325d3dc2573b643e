"""How commands print: results on standard output, progress and messages on standard error."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from clair_engine.arguments import strings
from clair_engine.errors import FileError
from clair_engine.files import is_project, known_suffix, write_text
from clair_engine.table import TABLE_SUFFIXES, Table, plain, printable

Command = Callable[..., Any]

_INPUTS = ("source", "sources", "urls", "add", "like", "test", "training", "idf_from", "vectors")
_OUTPUTS = ("output", "outputs", "target", "network", "link_list", "part")


@dataclass(frozen=True)
class Prose:
    """A result that people read as text, and programs as data."""

    text: str
    data: Any


def prints(command: Command) -> Command:
    """Print what the command returns: a Table, a mapping of names to values and tables, or Prose.

    A command that has no -o of its own gets one, which saves that instead.
    """
    has_own = any("-o" in each.opts for each in getattr(command, "__click_params__", ()))
    saves_itself = getattr(command, "saves", None)  # tells the paths that are figures

    @click.option("--json", "style", flag_value="json", help="Print the result as JSON.")
    @click.option("--csv", "style", flag_value="csv", help="Print the result as one table of CSV.")
    @wraps(command)
    def printing(style: str | None, **options: Any) -> None:
        _protect_inputs(options)
        _check_folders(options)
        path = None if has_own else options.pop("output")
        if path and saves_itself and saves_itself(path):
            path = None
        suffix = path and known_suffix(path, (*TABLE_SUFFIXES, ".txt"))
        try:
            result = command(**options)
        finally:
            _erase_progress()
        if result is None:
            return
        if not path:
            click.echo(_json(result) if style == "json" else _text(result, as_csv=style == "csv"))
        elif suffix == ".json" or (style == "json" and suffix in ("", ".txt")):
            write_text(path, _json(result) + "\n")
        elif suffix in ("", ".txt"):
            write_text(path, _text(result, as_csv=style == "csv") + "\n")
        else:
            _one_table(result).write(path)
        say_notes([f"Saved {path}."] if path else [])

    kinds = "a table, such as .csv or .xlsx, or as .txt" + (
        ", or as a figure: .svg, .html, .m" if saves_itself else ""
    )
    saving = click.option("-o", "--output", metavar="FILE", help=f"Save the result as {kinds}.")
    return printing if has_own else saving(printing)


def _check_folders(options: Mapping[str, Any]) -> None:
    """Before the work, so that a slip of the keyboard costs nothing."""
    for path in (each for name in _OUTPUTS for each in strings(name, options.get(name))):
        folder = Path(path).absolute().parent
        if Path(path).suffix and not folder.is_dir():
            raise FileError(path, f"there is no folder {Path(path).parent} to save it in")


def _protect_inputs(options: Mapping[str, Any]) -> None:
    """Refuse to write over a file that the command reads. A project is added to, not replaced."""
    inputs, outputs = (
        {os.path.realpath(each) for name in names for each in strings(name, options.get(name))}
        for names in (_INPUTS, _OUTPUTS)
    )
    for output in inputs & outputs:
        if not is_project(output):
            raise FileError(output, "this is also the input; save under another name")


def say(message: str) -> None:
    """Tell the user something that is not the result."""
    _erase_progress()
    click.echo(printable(message), err=True)


def say_notes(notes: Iterable[str]) -> None:
    """Tell what a result left out."""
    for note in notes:
        say(note)


class _TerminalProgress:
    """A line that rewrites itself, shown only on a terminal."""

    shown = 0.0

    def __call__(self, fraction: float, message: str) -> None:
        if time.monotonic() - self.shown > 0.1 and sys.stderr.isatty():
            self.shown = time.monotonic()
            click.echo(f"\r{printable(message)[:60]} {fraction:.0%}".ljust(72), err=True, nl=False)


progress = _TerminalProgress()


def _erase_progress() -> None:
    if progress.shown:
        progress.shown = 0.0
        click.echo("\r".ljust(72) + "\r", err=True, nl=False)


def _data(result: Any) -> Any:
    if isinstance(result, Prose):
        return _data(result.data)
    if isinstance(result, Mapping):
        return {str(name): _data(each) for name, each in result.items()}
    if isinstance(result, Table | list | tuple):
        return [_data(each) for each in result]
    return plain(result)


def _json(result: Any) -> str:
    return json.dumps(_data(result), ensure_ascii=False, indent=1, allow_nan=False)


def _text(result: Any, as_csv: bool) -> str:
    if as_csv:
        return _one_table(result).to_csv().replace("\r\n", "\n").rstrip("\n")
    if isinstance(result, Prose):
        return "\n".join(map(printable, result.text.splitlines()))
    return "\n\n".join(table.to_text() for table in _tables(result))


def _one_table(result: Any) -> Table:
    """The main one. The others are told as messages, so that a program reads just one table."""
    data = result.data if isinstance(result, Prose) else result
    tables = _tables(data)
    has_figures = isinstance(data, Mapping) and not all(isinstance(each, Table) for each in data.values())
    main = tables.pop(int(has_figures and len(tables) > 1))
    say_notes(line for table in tables for line in table.to_text().splitlines())
    return main


def _tables(result: Table | Mapping[str, Any]) -> list[Table]:
    """Single values make a table of their own, which comes first."""
    if isinstance(result, Table):
        return [result]
    figures = {name: each for name, each in result.items() if not isinstance(each, Table)}
    tables = [Table({"measure": list(figures), "value": list(figures.values())})] if figures else []
    return tables + [each for each in result.values() if isinstance(each, Table)]
