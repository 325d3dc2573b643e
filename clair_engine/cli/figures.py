"""Figures from commands: `-o figure.svg`, with `--figure NAME=VALUE` for its options."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.output import Command, progress, say
from clair_engine.options import options_of

SUFFIXES = (".svg", ".html", ".m", ".png", ".pdf")  # the last two are refused, with the reason
HELP = (
    "With -o NAME.svg, .html or .m: an option of write_figure, of Appearance or of the result's chart, such "
    "as width=8.5, colour=party or cumulative=yes. May be repeated."
)


@dataclass
class _Request:
    paths: list[str]
    settings: dict[str, str]
    drawn: bool = False


def draws(command: Command) -> Command:
    """For a command that calls `draw`. If its output is a figure, it prints nothing unless asked to."""

    @click.option("--figure", multiple=True, metavar="NAME=VALUE", help=HELP)
    @wraps(command)
    def drawing(figure: tuple[str, ...], **options: Any) -> Any:
        context = click.get_current_context()
        given = context.params.get("outputs") or filter(None, [context.params.get("output")])
        paths = [path for path in given if is_figure(path)]
        if figure and not paths:
            raise click.UsageError("--figure goes with -o NAME.svg, .html or .m.")
        context.meta["figure"] = request = _Request(paths, _settings(figure, paths))
        if "outputs" in options:
            options["outputs"] = tuple(path for path in options["outputs"] if path not in paths)
        elif paths and "output" in options:
            options["output"] = None
        result = command(**options)
        if paths and not request.drawn:
            raise click.UsageError("With these options the result is a table, and has no figure.")
        return None if paths and not context.params["style"] else result

    vars(drawing)["saves"] = is_figure
    return drawing


def is_figure(path: str) -> bool:
    return Path(path).suffix.lower() in SUFFIXES


def draw(value: Any, *results: "clair.Value", chart: Callable[..., "clair.Chart"] | None = None) -> Any:
    """Save the figure of a value, if one was asked for, and hand the value back.

    `chart` makes the plot, where that is not the value's own `chart` with its defaults.
    """
    meta = click.get_current_context().meta
    request: _Request = meta["figure"]
    if not request.paths:
        return value
    settings, shown = dict(request.settings), value
    if hasattr(value, "chart"):
        shown = (chart or value.chart)(**_taken(settings, type(value).chart))
    look, options = (
        clair.Appearance(**_taken(settings, clair.Appearance)),
        _taken(settings, clair.write_figure),
    )
    if settings:
        takers = [clair.write_figure, clair.Appearance, getattr(type(value), "chart", clair.Appearance)]
        known = ", ".join(dict.fromkeys(name for each in takers for name in options_of(each)))
        raise click.UsageError(f"--figure has no option {next(iter(settings))!r} here. It has: {known}.")
    for path in request.paths:
        if not path.lower().endswith(".m"):
            with_texts = [*results, *meta.get("texts", ())]
            say(clair.write_figure(shown, path, with_texts, appearance=look, progress=progress, **options))
        elif isinstance(shown, clair.Chart):
            shown.write(path)
        else:
            raise clair.FileError(path, "only a plot can be a MATLAB script; end the name in .svg or .html")
        say(f"Saved {path}.")
    request.drawn = True
    return value


def _settings(pairs: Sequence[str], paths: Sequence[str]) -> dict[str, str]:
    """Whatever can be refused before the work, is."""
    if odd := [each for each in pairs if "=" not in each]:
        raise click.UsageError(f"Write --figure as NAME=VALUE, such as width=8.5, not {odd[0]!r}.")
    parts = (each.partition("=") for each in pairs)
    settings = {name.strip().replace("-", "_").replace("color", "colour"): text for name, _, text in parts}
    for path in (each for each in paths if not each.lower().endswith(".m")):
        from clair_engine.figures.writing import figure_suffix

        figure_suffix(path)
        clair.Appearance(**_taken(dict(settings), clair.Appearance))
    return settings


def _taken(settings: dict[str, str], function: Callable[..., Any]) -> dict[str, Any]:
    """Remove the settings that are options of a function, and give them as their types."""
    options, taken = options_of(function), {}
    for name in options.keys() & settings.keys():
        try:
            taken[name] = click.types.convert_type(options[name].kind)(settings.pop(name))
        except click.BadParameter as error:
            raise click.UsageError(f"--figure {name}: {error.message}") from error
    return taken
