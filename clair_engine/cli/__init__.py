"""The `clair` command: each module here holds the subcommands of one area."""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from typing import Any

import click

import clair_engine as clair
from clair_engine.errors import ClairError


class _Clair(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            if address := context.params.pop("scheduler"):
                context.with_resource(clair.use_cluster(address))
            return super().invoke(context)
        except ClairError as error:
            raise click.ClickException(str(error)) from error
        except MemoryError as error:
            raise click.ClickException("There is not enough memory for this. Try a sample.") from error


def build() -> click.Group:
    group = _Clair(
        "clair",
        help="Explore corpora and networks. Results go to standard output, messages to standard error.\n\n"
        "A SOURCE is a folder, file, archive or table of texts, or a .clair project. A NETWORK is a "
        "network file, a project, or a SOURCE, which stands for its cosine network.",
        epilog="Run 'clair COMMAND --help' for the options of a command.",
        context_settings={
            "help_option_names": ["-h", "--help"],
            "show_default": True,
            "max_content_width": 110,
        },
    )
    for module in pkgutil.iter_modules(__path__):
        for member in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if isinstance(member, click.Command):
                group.add_command(member)
    scheduler = "A Dask scheduler's address, to share the heavy work among its workers."
    click.option("--scheduler", metavar="ADDRESS", help=scheduler)(group)
    return click.version_option(package_name="clair")(group)


def main(arguments: Sequence[str] | None = None) -> None:
    if hasattr(sys.stdout, "reconfigure"):  # a narrow console code page must not lose the result
        sys.stdout.reconfigure(errors="replace", encoding=None if sys.stdout.isatty() else "utf-8")
    build().main(
        arguments,
        prog_name="clair",
    )
