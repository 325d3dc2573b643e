"""The `clair` command: each module here holds the subcommands of one area."""

import atexit
import gc
import importlib
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.output import say
from clair_engine.cli.streams import in_words
from clair_engine.cli.wildcards import expand_file_lists
from clair_engine.errors import ClairError, UnusedOptionWarning

# The headings of `clair --help`, each with the modules whose commands stand under it.
AREAS = {
    "Texts": ("corpus", "web"),
    "Topics": ("topics", "compare"),
    "Tables and filters": ("tables",),
    "Terms and search": ("terms",),
    "Networks": ("networks",),
    "Network measures": ("measures", "structure"),
    "Summaries": ("summaries",),
    "Models": ("models",),
    "Distributions and parsing": ("synthetic", "parsing"),
    "Projects": ("projects",),
}


def _commands(modules: Sequence[str]) -> list[click.Command]:
    members = (vars(importlib.import_module(f"{__name__}.{module}")).values() for module in modules)
    return [member for each in members for member in each if isinstance(member, click.Command)]


class _Clair(click.Group):
    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for area, modules in AREAS.items():
            with formatter.section(area):
                formatter.write_dl([(f"{c.name:17}", c.get_short_help_str(200)) for c in _commands(modules)])

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if command := super().get_command(context, name):
            expand_file_lists(command)  # only now, since looking at its parameters imports its work
        return command

    def invoke(self, context: click.Context) -> Any:
        try:
            if address := context.params.pop("scheduler"):
                context.with_resource(clair.use_cluster(address))
            with warnings.catch_warnings():
                warnings.simplefilter("default", UnusedOptionWarning)
                warnings.showwarning = lambda message, *_, **__: say(str(message))
                return super().invoke(context)
        except ClairError as error:
            raise click.ClickException(in_words(str(error))) from error
        except MemoryError as error:
            raise click.ClickException("There is not enough memory for this. Try a sample.") from error


def build() -> click.Group:
    group = _Clair(
        "clair",
        help="Explore corpora and networks. Results go to standard output, messages to standard error.\n\n"
        "A SOURCE is a folder, file, archive or table of texts, or a .clair project. A NETWORK is a "
        "network file, a project, or a SOURCE, which stands for its cosine network. Several are read as one, "
        "and - is standard input.",
        epilog="Run 'clair COMMAND --help' for the options of a command.",
        context_settings={
            "help_option_names": ["-h", "--help"],
            "show_default": True,
            "max_content_width": 110,
        },
    )
    for command in _commands([module for modules in AREAS.values() for module in modules]):
        group.add_command(command)
    scheduler = "A Dask scheduler's address, to share the heavy work among its workers."
    click.option("--scheduler", metavar="ADDRESS", help=scheduler)(group)
    return click.version_option(clair.__version__)(group)


def main(arguments: Sequence[str] | None = None) -> None:
    if arguments is None:  # the process is ours, and a small command spent a fifth of it looking for garbage
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    if hasattr(sys.stdout, "reconfigure"):  # a narrow console code page must not lose the result
        sys.stdout.reconfigure(errors="replace", encoding=None if sys.stdout.isatty() else "utf-8")
    build().main(arguments, prog_name="clair", windows_expand_args=False)
