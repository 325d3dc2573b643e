"""The references of the Python API and of the command, as Markdown, from their docstrings and help."""

import dataclasses
import functools
import inspect
import math
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import click

import clair_engine as clair
from clair_engine import cli
from clair_engine.options import Declared, options_of, parameter_docs

_SECTION = re.compile(r"^(\S.*)\n-{3,}\n", re.M)
_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.M)


def python_reference() -> str:
    parts = [
        "# Python reference",
        "Every public name of `clair_engine`. [The Python API](api.md) groups them by task.",
    ]
    for name in sorted(dir(clair), key=str.lower):
        public = getattr(clair, name)
        if not callable(public):
            continue
        parts += [f"## {name}", *_described(f"clair.{name}", public)]
        if inspect.isclass(public):
            parts += _members(name, public)
    return "\n\n".join(parts)


def command_reference() -> str:
    group = cli.build()
    top = click.Context(group, info_name="clair", **group.context_settings)
    parts = [
        "# Command reference",
        "Every command and flag. [The clair command](command.md) groups them by task.",
    ]
    for name, command in [("clair", group), *sorted(group.commands.items())]:
        context = top if command is group else click.Context(command, top, name)
        usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
        flags = filter(None, (each.get_help_record(context) for each in command.params))
        parts += [
            f"## {context.command_path}",
            _code(usage),
            inspect.cleandoc(command.help or "").replace("\b\n", ""),
            "\n".join(f"- `{spelling}` {help}" for spelling, help in flags if spelling.startswith("-")),
        ]
    return "\n\n".join(parts)


def allowed(option: Declared) -> str:
    """The values that an option takes, if they are limited."""
    if option.choices is not None:
        return ", ".join(f"`{choice}`" for choice in option.choices)
    if option.high < math.inf:
        return f"{option.low:,} to {option.high:,}" if option.low > -math.inf else f"up to {option.high:,}"
    return f"from {option.low:,}" if option.low > -math.inf else ""


def _members(name: str, kind: type) -> Iterator[str]:
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("clair_engine")]
    members = {key: it for base in ours for key, it in vars(base).items() if not key.startswith("_")}
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    if attributes := [f"`{field.name}`" for field in fields if not field.name.startswith("_")]:
        yield f"Holds {', '.join(attributes)}."
    for key, member in sorted(members.items()):
        if isinstance(member, property | functools.cached_property):
            yield from (f"### {name}.{key}", *_prose(inspect.getdoc(member) or ""))
        elif inspect.isroutine(method := getattr(kind, key)):
            yield from (f"### {name}.{key}", *_described(key, method))


def _described(name: str, function: Callable[..., Any]) -> Iterator[str]:
    opening, *sections = _SECTION.split(inspect.getdoc(function) or "")
    is_exception = inspect.isclass(function) and issubclass(function, Exception)
    if not is_exception:
        yield _code(name + _signature(function))
    yield from _prose(opening)
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        yield f"#### {heading}"
        if heading == "Parameters" and not is_exception:
            yield from _parameters(function)
        elif heading in ("Parameters", "Returns", "Yields", "Raises", "Attributes"):
            entries = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", text.strip()))
            yield from (_entry(term, textwrap.dedent(about)) for term, _, about in entries)
        else:
            yield from _prose(text)


def _parameters(function: Callable[..., Any]) -> Iterator[str]:
    options = options_of(function)
    for name, about in parameter_docs(function).items():
        if option := options.get(name):
            about = option.help if about.startswith("As for `") and "\n\n" not in about else about
            about += f"\n\nValues: {values}." if (values := allowed(option)) else ""
        yield _entry(name, about)


def _signature(function: Callable[..., Any]) -> str:
    """With defaults but no annotations, which would bury them."""
    given = inspect.signature(function).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return str(inspect.Signature(plain))


def _entry(term: str, about: str) -> str:
    return f"- `{term}` " + textwrap.indent(about, "  ").lstrip()


def _prose(text: str) -> Iterator[str]:
    yield _EXAMPLE.sub(lambda example: _code(example[0]), text)


def _code(text: str) -> str:
    return f"```text\n{text}\n```"
