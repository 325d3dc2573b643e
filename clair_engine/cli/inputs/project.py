"""Taking an item from a project, and adding one to it."""

from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.output import progress, say
from clair_engine.files import is_project
from clair_engine.names import free_name


def open_project(path: str) -> "clair.Project":
    """A project, read only once for a command."""
    opened = click.get_current_context().meta.setdefault("projects", {})
    if path not in opened:
        opened[path] = clair.Project.open(path, progress=progress)
    return opened[path]


def source_items() -> dict[str, "clair.Value"]:
    """The items of the command's source, if that is one project."""
    first, *others = click.get_current_context().params["sources"]
    return dict(open_project(first)) if is_project(first) and not others else {}


def from_project(path: str, item: str | None, kind: type, flag: str = "--item") -> Any:
    project = open_project(path)
    names = [name for name, value in project.items() if isinstance(value, kind)]
    noun = kind.__name__.lower()
    if not names:
        raise clair.FileError(path, f"this project holds no {noun}")
    if item in names or (item is None and len(names) == 1):
        return project[item or names[0]]
    raise clair.FileError(path, f"choose its {noun} with {flag}: {', '.join(map(repr, names))}")


def save_item(value: "clair.Value", path: str, name: str) -> None:
    """Add a result to a project, new or old, under a free name like the one given."""
    project = clair.Project.open(path, progress=progress) if Path(path).exists() else clair.Project()
    free = free_name(name, project)
    project.add(free, value)
    project.save(path, progress=progress)
    say(f"Saved as {free!r} in {path}.")
