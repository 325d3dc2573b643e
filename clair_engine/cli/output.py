"""How commands print: results on standard output, progress and messages on standard error."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from clair_engine.cli.streams import DASH, in_words, send, standard_input, standard_output
from clair_engine.cli.targets import TABLE, Target
from clair_engine.errors import FileError
from clair_engine.files import check_writable, is_project, write_text
from clair_engine.table import Table, plain, printable

Command = Callable[..., Any]

# The parameters that name something to read. Those that name something to write have a `Target` as type.
_INPUTS = (
    "sources", "source", "urls", "add", "like", "test", "training", "idf_from", "idf_corpus", "vectors",
    "reference", "references", "summary", "against", "bias_file", "start_file", "nodes", "node_table",
    "project", "distribution",
)  # fmt: skip


@dataclass(frozen=True)
class Prose:
    """A result that people read as text, and programs as data. CSV gives its `table`, if any."""

    text: str
    data: Any
    table: Table | None = None


def with_main(result: Mapping[str, Any], name: str | None = None) -> Prose:
    """A result of several tables, of which CSV gives the one of this name, or else the single values."""
    return Prose(_text(result, as_csv=False), result, _tables(result)[0] if name is None else result[name])


def prints(command: Command) -> Command:
    """Print what the command returns: a Table, a mapping of names to values and tables, or Prose.

    A command that has no -o of its own gets one, which saves that instead.
    """
    has_own = any("-o" in each.opts for each in getattr(command, "__click_params__", ()))
    is_figure = getattr(command, "saves", lambda _: False)

    @click.option("--json", "style", flag_value="json", help="Print the result as JSON.")
    @click.option("--csv", "style", flag_value="csv", help="Print the result as one table of CSV.")
    @wraps(command)
    def printing(style: str | None, **options: Any) -> None:
        context = click.get_current_context()
        if not has_own and options["output"] == DASH:
            options["output"] = None
            style = context.params["style"] = style or "csv"
        if settle := getattr(command, "settle", None):
            settle(options)
        piped = _settle_outputs(options, is_figure)
        for name in options.keys() & _INPUTS:
            options[name] = _replaced(options[name], standard_input)
        context.params.update(options)
        path = None if has_own else options.pop("output")
        try:
            result = command(**options)
        finally:
            _erase_progress()
        if piped:
            send(piped)
        if piped or result is None:
            say_notes([f"--{style} has no effect when the result is saved."] if style else [])
        elif path and not is_figure(path):
            _save(result, path, style)
        else:
            click.echo(_json(result) if style == "json" else _text(result, as_csv=style == "csv"))

    kinds = "a table, such as .csv or .xlsx, or as .txt" + (
        ", or as a figure: .svg, .html, .m" if hasattr(command, "saves") else ""
    )
    saving = click.option("-o", "--output", type=TABLE, help=f"Save the result as {kinds}.")
    return printing if has_own else saving(printing)


def _save(result: Any, path: str, style: str | None) -> None:
    suffix = Path(path).suffix.lower()
    is_plain = suffix in ("", ".txt")
    if style and not is_plain and suffix != f".{style}":
        say(f"--{style} has no effect on a {suffix} file.")
    if suffix == ".json" or (style == "json" and is_plain):
        write_text(path, _json(result) + "\n")
    elif is_plain:
        write_text(path, _text(result, as_csv=style == "csv") + "\n")
    else:
        _one_table(result).write(path)
    say(f"Saved {path}.")


def _paths(given: Any) -> list[str]:
    return [each for each in (given if isinstance(given, tuple) else [given]) if isinstance(each, str)]


def _replaced(given: Any, stream: Callable[[], str]) -> Any:
    if isinstance(given, tuple):
        return tuple(_replaced(each, stream) for each in given)
    return stream() if given == DASH else given


def _settle_outputs(options: dict[str, Any], is_figure: Callable[[str], bool]) -> str | None:
    """Check them before the work, so that a slip costs nothing. Gives the file that stands for `-`."""
    parameters = click.get_current_context().command.params
    targets = {str(each.name): each.type for each in parameters if isinstance(each.type, Target)}
    inputs = {os.path.realpath(each) for name in _INPUTS for each in _paths(options.get(name))}
    piped = None
    for name, target in targets.items():
        for path in _paths(options[name]):
            if path == DASH:
                if piped:
                    raise click.UsageError("Only one output can be -.")
                piped = standard_output(target.piped_suffix())
                options[name] = _replaced(options[name], partial(str, piped))
            elif not path:
                raise click.UsageError("The name to save under is empty.")
            elif os.path.realpath(path) in inputs and not is_project(path):  # a project is added to
                raise FileError(path, "this is also the input; save under another name")
            elif name.startswith("output") and is_figure(path):
                check_writable(path)
            else:
                target.check(path)
    return piped


def say(message: str) -> None:
    """Tell the user something that is not the result."""
    _erase_progress()
    click.echo(printable(in_words(message)), err=True)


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
    main = getattr(result, "table", None)
    if main is None:
        main = tables[int(has_figures and len(tables) > 1)]
    others = (table for table in tables if table.columns.keys() != main.columns.keys())
    say_notes(line for table in others for line in table.to_text().splitlines())
    return main


def _tables(result: Table | Mapping[str, Any]) -> list[Table]:
    """Single values make a table of their own, which comes first."""
    if isinstance(result, Table):
        return [result]
    figures = {name: each for name, each in result.items() if not isinstance(each, Table)}
    tables = [Table({"measure": list(figures), "value": list(figures.values())})] if figures else []
    return tables + [each for each in result.values() if isinstance(each, Table)]
