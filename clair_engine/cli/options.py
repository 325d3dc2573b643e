"""Options that commands of several areas share."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import click

import clair_engine
from clair_engine.cli.output import Command, say
from clair_engine.options import options_of

Decorator = Callable[[Command], Command]


class ChoicesOf(click.Choice):
    """The choices of an engine function's option, which is imported only when they are needed."""

    def __init__(self, function: str, option: str) -> None:
        self.function, self.option, self.case_sensitive = function, option, True

    @cached_property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(options_of(getattr(clair_engine, self.function))[self.option].choices or ())


def together(*options: Decorator) -> Decorator:
    """Several options as one decorator, which lists them in this order."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that were set, so that the engine's defaults stand for the rest."""
    return {name: option for name, option in options.items() if option is not None}


def typed(options: dict[str, Any]) -> dict[str, Any]:
    """The options that were typed on the command line, even if with their default value."""
    source = click.get_current_context().get_parameter_source
    return {
        name: each for name, each in options.items() if source(name) != click.core.ParameterSource.DEFAULT
    }


def unused(names: Iterable[str], cause: str) -> None:
    """Tell which of these options were typed in vain. That is no error, since scripts may pass them."""
    context = click.get_current_context()
    idle = typed({name: None for name in names if name in context.params})
    flags = [
        each.secondary_opts[0] if each.secondary_opts and context.params[each.name] is False else each.opts[0]
        for each in context.command.params
        if each.name in idle
    ]
    if flags:
        say(f"{', '.join(flags)} {'have' if flags[1:] else 'has'} no effect {cause}.")


def top(default: int) -> Decorator:
    """The option for how many rows to show; the command gets None for all."""
    return click.option(
        "--top",
        "--limit",
        "limit",
        type=click.IntRange(0),
        default=default,
        callback=lambda _context, _option, count: count or None,
        help="How many rows; 0 for all.",
    )


def one_output(argument: str | None, option: str | None) -> str:
    """For a command that takes its OUTPUT either as its last argument or with -o."""
    if bool(argument) == bool(option):
        raise click.UsageError("Give one OUTPUT, as the last argument or with -o.")
    return str(argument or option)
