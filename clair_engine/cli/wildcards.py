"""Windows' shells leave *.txt to the program. Click would expand every argument, even the query el*."""

import glob
import os
import sys
from collections.abc import Sequence

import click

FILE_LISTS = ("sources", "references")


def expand_file_lists(command: click.Command) -> None:
    """On Windows, have the arguments that list files match their wildcards."""
    for parameter in command.params:
        if sys.platform == "win32" and parameter.name in FILE_LISTS and parameter.nargs == -1:
            parameter.callback = lambda _, __, patterns: _matches(patterns)


def _matches(patterns: Sequence[str]) -> tuple[str, ...]:
    found: list[str] = []
    for pattern in patterns:
        files = [] if os.path.lexists(pattern) else sorted(glob.glob(pattern))  # noqa: PTH207
        found += files or [pattern]
    return tuple(found)
