"""Bringing files into the project."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources
from pathlib import Path

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.progress import Progress
from clair_gui.dialogs.command import Command
from clair_gui.widgets.basics import ask_folder, ask_open_many, counted
from clair_gui.workspace import Workspace

SAMPLES = {"Elements": "elements", "Storm reports": "reports"}


def add_paths(workspace: Workspace, parent: QWidget, paths: Sequence[str]) -> None:
    """Read dropped or chosen files as a corpus or a network, and show its network."""

    def show(value: clair.Corpus | clair.Network) -> None:
        workspace.add(name, value)
        workspace.command_requested.emit("Network")
        if isinstance(value, clair.Corpus) and (skipped := sum(notice.skipped for notice in value.report)):
            workspace.jobs.announced.emit(f"Skipped {counted(skipped, 'file')}; the Corpus tab says why.")

    first = Path(paths[0]).absolute()
    name = first.parent.name if len(paths) > 1 else first.name if first.is_dir() else first.name.split(".")[0]
    workspace.jobs.run(f"Reading {name}", _read, list(paths), then=show)


def read_samples(progress: Progress = None) -> dict[str, clair.Corpus]:
    with resources.as_file(resources.files("clair_resources") / "samples") as folder:
        return {name: clair.read_corpus(folder / each, progress=progress) for name, each in SAMPLES.items()}


def add_folder(workspace: Workspace, parent: QWidget) -> None:
    if folder := ask_folder(parent, "Add a Folder of Texts"):
        add_paths(workspace, parent, [folder])


def add_files(workspace: Workspace, parent: QWidget) -> None:
    if paths := ask_open_many(parent, "Add Files"):
        add_paths(workspace, parent, paths)


def _read(paths: list[str], progress: Progress = None) -> clair.Corpus | clair.Network:
    if len(paths) > 1:
        return clair.read_corpus(paths, progress=progress)
    read = clair.read_network if clair.is_network_file(paths[0]) else clair.read_corpus
    return read(paths[0], progress=progress)


COMMANDS = [
    Command("File", "Add a &Folder of Texts…", add_folder, shortcut="Ctrl+Shift+O", section="add"),
    Command("File", "Add F&iles…", add_files, shortcut="Ctrl+I", section="add"),
]
