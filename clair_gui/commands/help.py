"""The Help menu."""

from __future__ import annotations

import html
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QTextBrowser, QWidget

import clair_engine as clair
from clair_engine.progress import Progress
from clair_gui.commands.command import Command
from clair_gui.state.workspace import Workspace
from clair_gui.widgets.basics import ask_folder, message_box, show_dialog

GESTURES = {
    "Anywhere": {
        "Add texts or a network": "Drop files or a folder on the window",
        "Learn what something means": "Point at an option, a figure or a column's heading",
    },
    "In a drawing": {
        "Zoom": "Wheel, or + and −",
        "Pan": "Drag the background, or the arrow keys",
        "See everything": "Double-click, or 0",
        "Select": "Click a node, an edge or a legend entry",
        "Select several": "Shift-click, or Shift-drag a box",
        "Find a node": "Ctrl+F",
        "Pin a node": "Drag it",
        "Change the threshold": "Drag the cut-off on the histogram, or ← and → there",
    },
    "On the map of topics": {
        "Zoom, pan and see everything": "As in a network",
        "Zoom to a topic": "Double-click its name",
        "Select texts": "Shift-drag a lasso; Shift-click adds one",
        "Read the text in the middle": "Enter",
        "Search": "Ctrl+F; Enter selects the hits",
        "Rename the chosen topic": "F2",
    },
    "In a table": {"Sort": "Click a heading", "Copy the selected rows": "Ctrl+C"},
}


def show_manual(workspace: Workspace, parent: QWidget) -> None:
    def write(folder: Path, progress: Progress = None) -> Path:
        from clair_gui.manual.site import current_site  # not at start-up

        return current_site(folder, progress)

    def show(page: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(page)):
            workspace.jobs.failed.emit(f"No web browser answered. To read the manual, open {page}", "")

    workspace.jobs.run("Opening the manual", write, manual_folder(), then=show)


def manual_folder() -> Path:
    if any((Path.home() / "snap" / browser).is_dir() for browser in ("firefox", "chromium")):
        return Path.home() / "Clair manual"  # Ubuntu's browsers may not read hidden folders
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation), "manual")


def save_samples(workspace: Workspace, parent: QWidget) -> None:
    def show(written: object) -> None:
        workspace.jobs.announced.emit(f"Saved {folder}")
        QDesktopServices.openUrl(QUrl.fromLocalFile(folder))  # to drag them from

    if chosen := ask_folder(parent, "Where Should the Folder “Clair samples” Go?"):
        folder = Path(chosen, "Clair samples")
        workspace.jobs.run("Saving the samples", clair.write_samples, folder, then=show)


def show_help(workspace: Workspace, parent: QWidget) -> None:
    keys = {  # an action's icon text is its name outside its menu
        action.iconText().rstrip("…"): action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        for action in parent.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly)
        if not action.shortcut().isEmpty()
    }
    page = QTextBrowser()
    page.setAccessibleName("Gestures and shortcuts")
    sections = GESTURES | {"Commands": keys}
    page.setHtml(f"<table cellpadding=3>{''.join(map(_rows, sections, sections.values()))}</table>")
    show_dialog(parent, "Gestures and Shortcuts", page)


def show_about(workspace: Workspace, parent: QWidget) -> None:
    about = "A workbench for corpora and networks, after the Perl library Clairlib."
    box = message_box(parent, f"Clair {clair.__version__}\n\n{about}")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def _rows(heading: str, ways: Mapping[str, str]) -> str:
    cells = (f"<td>{html.escape(what)}&emsp;</td><td>{html.escape(how)}</td>" for what, how in ways.items())
    return "".join(f"<tr>{each}</tr>" for each in (f"<td colspan=2><h3>{heading}</h3></td>", *cells))


COMMANDS = [
    Command("Help", "&Manual", show_manual, shortcut="F1"),
    Command("Help", "&Gestures and Shortcuts", show_help, shortcut="Ctrl+/"),
    Command("Help", "&Save the Sample Files…", save_samples),
    Command("Help", "&About Clair", show_about),
]
