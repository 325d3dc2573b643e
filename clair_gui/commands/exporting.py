"""How an item was made, and the whole project as a script or a report."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QTreeWidget, QTreeWidgetItem, QWidget

import clair_engine as clair
from clair_engine.files import write_text
from clair_engine.progress import Progress, track
from clair_engine.value import fields_of
from clair_gui.commands.command import Command
from clair_gui.state.filter import document_part, node_part
from clair_gui.state.looks import origins, remembered_export
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable, Workspace
from clair_gui.widgets.basics import agrees, ask_save, label, show_dialog
from clair_gui.widgets.form import FormDialog, field_for

if TYPE_CHECKING:
    from clair_engine.figures.writing import Drawing

Call = dict[str, Any]  # the arguments of write_figure, but for the path


def show_recipe(workspace: Workspace, parent: QWidget) -> None:
    state, name = workspace.state, Subject(workspace).name
    items = state.up_to_date()
    steps = clair.Project(items).methods(*(each for each in items if state.owner(each) == name))
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setAccessibleName("Steps")
    text.setPlainText(
        "\n\n".join(
            f"{step}. {result or 'On the way'}: {function}\n{settings}".rstrip()
            for step, result, function, settings in steps.rows()
        )
    )
    about = label(f"The steps behind {name} and its results, with every setting.", muted=True, wrap=True)
    show_dialog(parent, "How It Was Made", about, text)


def export_script(workspace: Workspace, parent: QWidget) -> None:
    """It also draws each network and each map of topics that has been looked at, as the window does."""
    calls = {}
    for subject in (Subject(workspace, name) for name in workspace.state.names):
        for kind, call in _drawings(subject).items():
            calls[f"{subject.name} {kind}"] = call | _as_exported(subject, kind, call["value"])
    if not (path := ask_save(parent, "Export Script", Subject(workspace).name, {".py": "Python script"})):
        return
    project, data = clair.Project(workspace.state.up_to_date()), None
    from clair_engine.project.script import stored_items  # late, to start quickly

    if stored_items(project):
        data = Path(path).with_suffix(".data.clair")
        reason = f"Some items cannot be made again by a script, so it will read them from {data.name}."
        question = "That file already exists. Replace it?" if data.exists() else "Save that file beside it?"
        if not agrees(parent, f"{reason} {question}"):
            return
    workspace.jobs.write(path, _write_script, path, project, data, calls)


def export_report(workspace: Workspace, parent: QWidget) -> None:
    """The results that the user picks, with each network and each map of topics that has been looked at."""
    calls: dict[str, Call] = {}
    for subject in (Subject(workspace, name) for name in workspace.state.names):
        is_only = subject.name == workspace.state.current and subject.topics_if_found() is None
        for kind, call in _drawings(subject, is_only).items():
            calls |= {name: call for name, value in workspace.state.items.items() if value is call["value"]}
            if kind == "network":
                calls[f"{subject.name}/statistics"] = {"value": subject.statistics()}
    project = clair.Project(workspace.state.up_to_date())
    about = "Choose what the report holds. Its networks and maps can be explored in the browser."
    dialog = FormDialog(parent, "Export Report", about, [field_for(clair.write_figure, "texts")], "Export…")
    dialog.form.add(tree := _ItemTree(project))

    def export(texts: bool) -> None:
        if path := ask_save(parent, "Export Report", Subject(workspace).name, {".html": "Web page"}):
            workspace.jobs.write(path, _write_report, path, project, tree.chosen(), calls, texts)

    dialog.then(export)


class _ItemTree(QTreeWidget):
    """The items and their results, each with a tick."""

    def __init__(self, project: clair.Project) -> None:
        from clair_engine.project.report import sections_of

        super().__init__()
        self.setHeaderHidden(True)
        self.setAccessibleName("Items")
        self.setMinimumHeight(16 * self.fontMetrics().height())
        self.rows: dict[str, QTreeWidgetItem] = {}
        for owner, parts in sections_of(project).items():
            for name, title in parts.items():
                self.rows[name] = row = QTreeWidgetItem(self if name == owner else self.rows[owner], [title])
                row.setFlags(row.flags() | Qt.ItemFlag.ItemIsAutoTristate)
                row.setCheckState(0, Qt.CheckState.Checked)
        self.expandAll()

    def chosen(self) -> list[str]:
        return [name for name, row in self.rows.items() if row.checkState(0) != Qt.CheckState.Unchecked]


def _drawings(subject: Subject, lay_out: bool = False) -> dict[str, Call]:
    """An item's map and its network, as far as they have been drawn. Work that they still need is started."""
    from clair_gui.widgets.map_options import map_look
    from clair_gui.widgets.network.style_options import figure_call

    calls = {}
    owns_texts = isinstance(subject.value, clair.Corpus | clair.Topics)
    if owns_texts and (topics := subject.topics_if_found()) is not None:
        results = origins(subject, topics.corpus)
        calls["map"] = {"value": topics, "results": results, "appearance": map_look(subject, topics)[1]}
    drawable = isinstance(subject.value, clair.Corpus) or subject.is_network
    if drawable and (subject.held("layout") is not None or lay_out) and subject.network().node_count:
        calls["network"] = figure_call(subject)
    return calls


def _as_exported(subject: Subject, kind: str, value: clair.Value) -> Call:
    """The size and the other options with which a figure was last exported."""
    from clair_gui.widgets.export_dialog import stored_sheet

    workspace = subject.workspace
    remembered = remembered_export(subject, kind)
    call = fields_of(stored_sheet(remembered))
    if remembered.get("selection") is not False:
        with suppress(Unavailable):
            ids = value.nodes if isinstance(value, clair.Network) else subject.corpus().ids
            part = node_part(subject) if kind == "network" else document_part(subject)
            call["part"] = None if part is None else list(compress(ids, part))
            if subject.name == workspace.state.current:
                known = set(ids)
                call["selected"] = tuple(id for id in workspace.selection.ids if id in known)
    return call


def _write_script(
    path: str, project: clair.Project, data: Path | None, calls: Mapping[str, Call], progress: Progress = None
) -> None:
    from clair_engine.project.script import to_script

    if data is not None:
        project.save(data, progress=progress)
    write_text(path, to_script(project, project.path, calls))


def _write_report(
    path: str,
    project: clair.Project,
    items: list[str],
    calls: Mapping[str, Call],
    texts: bool,
    progress: Progress = None,
) -> None:
    from clair_engine.figures.figure import Figure, Sheet
    from clair_engine.figures.writing import drawing_of
    from clair_gui.widgets.figures import render_figure

    pictures, pages, sheet = {}, {}, Sheet(width=24)
    for name in track([each for each in items if each in calls], progress, "Drawing the figures"):
        drawing: Drawing = drawing_of(**calls[name])
        figure = Figure(drawing.scene, sheet if drawing.values else replace(sheet, height=8))
        pictures[name] = render_figure(".png", figure, 200)
        if drawing.values:
            with suppress(clair.OptionError):  # too large for a page, so the picture stands alone
                pages[name] = drawing.page(sheet, texts)
    write_text(path, project.report(Path(path).stem, pictures, items=items, pages=pages))


COMMANDS = [
    Command("Edit", "&How Was This Made?", show_recipe, bool),
    Command("File", "E&xport Report…", export_report, bool, section="export"),
    Command("File", "Export Scri&pt…", export_script, bool, section="export"),
]
