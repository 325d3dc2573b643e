"""Commands whose flags follow from the options that the engine's functions declare.

A function is given by its name, and is imported only when its command runs or explains itself.
So `clair --help` loads nothing heavy, and one command does not pay for all the others.
"""

import functools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import clair_engine
from clair_engine.cli.options import Decorator, together
from clair_engine.cli.output import Command
from clair_engine.files import is_project
from clair_engine.options import REQUIRED, Declared, options_of


@dataclass(frozen=True)
class Flag:
    """A spelling for `flags_for`, with what else the command does differently."""

    spelling: str
    repeated: bool = False  # the command gets a tuple
    optional: bool = False  # the command gets None if it is not given, and not the function's default


Spelling = str | Flag | None


class _Flags(click.Option):
    """Holds the place of a function's options among a command's parameters, until they are needed."""

    def __init__(self, declarations: Sequence[str], function: str, spellings: dict[str, Spelling]) -> None:
        super().__init__(declarations)
        self.function, self.spellings = function, spellings

    def expanded(self) -> list[click.Parameter]:
        options = options_of(operator.attrgetter(self.function)(clair_engine))
        spellings = {name: _usual_spelling(option) for name, option in options.items()} | self.spellings
        return [_flag(options[name], spelling) for name, spelling in spellings.items() if spelling]


class _Command(click.Command):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._declared = vars(self).pop("params")

    @functools.cached_property
    def params(self) -> list[click.Parameter]:  # type: ignore[override]
        """Where a name comes twice, the command's own parameter wins, and then the first function's."""
        taken = {each.name for each in self._declared}
        found = []
        for each in self._declared:
            new = [p for p in each.expanded() if p.name not in taken] if isinstance(each, _Flags) else [each]
            taken.update(parameter.name for parameter in new)
            found += new
        return found

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), *getattr(self.callback, "last_argument", "").split()]


def command(name: str | None = None) -> Any:
    """Like `click.command`, for a command that may use `flags_for`."""
    return click.command(name, cls=_Command)


def flags_for(function: str, /, **spellings: Spelling) -> Decorator:
    """A flag for every option of a public function, such as "collocations" or "Index.search".

    `min_count` is spelled --min-count. To spell one otherwise, give its flags, as in
    `sentences="-n --sentences"`; to leave one out, give None. A word without dashes, as in
    `source="--from from_"`, is the name under which the command gets it, where its own is taken.
    """
    return click.option("--flags-to-come", cls=_Flags, function=function, spellings=spellings)


def takes(name: str, metavar: str, load: Command, *options: Decorator) -> Decorator:
    """Add sources and their options to a command, which gets `load(sources, **options)` as `name`."""

    def decorate(run: Command) -> Command:
        @functools.wraps(run)
        def loading(sources: tuple[str, ...], **asked: Any) -> Any:
            loaded = load(sources, **{option: asked.pop(option) for option in names_of(options)})
            return run(**{name: loaded}, **asked)

        return together(sources_argument(metavar), *options)(loading)

    return decorate


def sources_argument(metavar: str) -> Decorator:
    return click.argument("sources", metavar=f"{metavar}...", nargs=-1, required=True)


def ends_with(name: str, is_meant: Callable[[dict[str, Any]], bool]) -> Decorator:
    """For a command whose last argument may be no source, but what it gets as `name`.

    Click cannot tell the two apart, so `is_meant` decides from the options, if there are two or more.
    """

    def settle(options: dict[str, Any]) -> None:
        if options["sources"][1:] and is_meant(options):
            options["sources"], options[name] = options["sources"][:-1], options["sources"][-1]

    def decorate(run: Command) -> Command:
        vars(run).update(settle=settle, last_argument=f"[{name.upper()}]")
        return run

    return decorate


def _is_output(options: dict[str, Any]) -> bool:
    *sources, last = options["sources"]
    if not options["output"] and sources[1:] and not is_project(last) and Path(last).exists():
        raise click.UsageError(f"{last} exists, and may be a source. Name the output with -o.")
    return not options["output"]


ends_with_output = ends_with("output", _is_output)


def names_of(options: Iterable[Decorator]) -> list[str]:
    """The names under which a command receives some options."""
    return [each.name for each in command()(together(*options)(lambda: None)).params]


def _usual_spelling(option: Declared) -> str:
    flag = option.name.replace("_", "-")
    return f"--{flag}/--no-{flag}" if option.kind is bool and option.default is not False else f"--{flag}"


def _flag(option: Declared, spelling: str | Flag) -> click.Option:
    flag = Flag(spelling) if isinstance(spelling, str) else spelling
    settings: dict[str, Any] = (
        {"required": True} if option.default is REQUIRED else {"default": option.default}
    )
    if flag.repeated or flag.optional:
        settings = {"multiple": flag.repeated}
    if option.kind is bool:
        settings["is_flag"] = True
    else:
        settings["type"] = _click_type(option)
    words = flag.spelling.split()
    if not words[-1].isidentifier():
        words.append(option.name)
    return click.Option(words, help=option.help, **settings)


def _click_type(option: Declared) -> Any:
    if option.choices is not None:
        return click.Choice(list(option.choices))
    low, high = (bound if math.isfinite(bound) else None for bound in (option.low, option.high))
    if low is None and high is None:
        return option.kind
    return (click.IntRange if option.kind is int else click.FloatRange)(low, high)  # type: ignore[arg-type]
