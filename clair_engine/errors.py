"""The errors that a user can cause, each with a message that says what to change."""

import difflib
import inspect
import math
import numbers
import os
import sys
import warnings
from collections.abc import Collection


class ClairError(Exception):
    """Base of every error that a user can cause."""


def needs_extra(what: str, extra: str) -> str:
    """How to get a part of Clair that is installed only on request."""
    if getattr(sys, "frozen", False):
        return f"{what} is not in the download. To get it, install Clair with Python, as the manual says."
    return f'{what} needs the extra "{extra}": in Clair\'s folder, run pip install ".[{extra}]".'


class FileError(ClairError):
    """A file that cannot be read or written. The message names the file, the line and the cause."""

    def __init__(self, path: str | os.PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path = os.fspath(path)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        place = "" if self.line is None else f", line {self.line}"
        return f"{self.path}{place}: {self.cause}"


class OptionError(ClairError, ValueError):
    """An argument outside what a function accepts."""


class NotFoundError(ClairError, KeyError):
    """A document, node or item that is not there."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the message in quotes


class UnusedOptionWarning(UserWarning):
    """An option that changes nothing in this call. It is no error, since programs may pass it."""


def warn_unused(message: str) -> None:
    """The warning points at the user's own line, however many wrappers lie between."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("clair_engine."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnusedOptionWarning, stacklevel=level)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices, and list them."""
    if isinstance(value, str) and value in choices:
        return
    near = difflib.get_close_matches(str(value), list(choices), n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}.{hint}")


def check_range(name: str, value: float, low: float, high: float = math.inf) -> None:
    """Refuse a number outside [low, high]; NaN is outside every range."""
    if not low <= value <= high:
        if high == math.inf:
            span = f"at least {low:,}"
        elif low == -math.inf:
            span = f"at most {high:,}"
        else:
            span = f"between {low:,} and {high:,}"
        raise OptionError(f"{name} must be {span}, not {value}.")


def check_whole(name: str, value: int, low: int, high: float = math.inf) -> None:
    if not isinstance(value, numbers.Integral):
        raise OptionError(f"{name} must be a whole number, not {value!r}.")
    check_range(name, value, low, high)
