"""How an item was made, and the whole project as a script or a report."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPlainTextEdit, QWidget

import clair_engine as clair
from clair_engine.files import write_text
from clair_engine.progress import Progress, track
from clair_gui.commands.command import Command
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Workspace
from clair_gui.widgets import figures
from clair_gui.widgets.basics import agrees, ask_save, label, show_dialog
from clair_gui.widgets.network import style_options as styles
from clair_gui.widgets.network.canvas import render_drawing
from clair_gui.widgets.network.scene import Camera, Scene
from clair_gui.widgets.network.styling import scene_of
from clair_gui.widgets.viewport import render_view

FIGURE = QSize(900, 560)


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
    workspace.jobs.write(path, _write_script, path, project, data)


def export_report(workspace: Workspace, parent: QWidget) -> None:
    """All results so far, with a figure of each network and each map of topics that has been looked at."""
    scenes, pictures = {}, {}
    maps: dict[str, clair.Topics] = {}
    for subject in (Subject(workspace, name) for name in workspace.state.names):
        if (topics := subject.topics_if_found()) is not None:
            maps |= {name: topics for name, value in workspace.state.items.items() if value is topics}
        drawable = isinstance(subject.value, clair.Corpus) or subject.is_network
        only_figure = subject.name == workspace.state.current and topics is None
        if drawable and (subject.held("layout") is not None or only_figure):
            network = subject.network()
            scene = scene_of(network, subject.layout().positions, **styles.style(subject, network))
            scenes[f"{subject.name}/network" if subject.held("network") is network else subject.name] = scene
            pictures[f"{subject.name}/statistics"] = subject.statistics()
    if path := ask_save(parent, "Export Report", Subject(workspace).name, {".html": "Web page"}):
        plots = {name: _degree_plot(workspace, statistics) for name, statistics in pictures.items()}
        workspace.jobs.write(
            path, _write_report, path, clair.Project(workspace.state.up_to_date()), scenes, maps, plots
        )


def _degree_plot(workspace: Workspace, statistics: clair.NetworkStatistics) -> bytes:
    from clair_gui.widgets.plot import Plot

    plot = Plot(workspace.jobs, "Degree distribution")
    plot.show_chart(statistics.chart())
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(FIGURE.width(), 300)
    plot.show()
    picture = figures.render(".png", plot.view.size(), plot.paint_figure)
    plot.close()
    plot.deleteLater()
    return picture


def _topic_map(topics: clair.Topics) -> bytes:
    from clair_gui.widgets.map import drawing, scenery  # not at start-up

    scene = scenery.scene_of(topics)
    return render_view(".png", drawing.paint, scene, scene.fitting(FIGURE.width(), FIGURE.height()), None)


def _write_script(path: str, project: clair.Project, data: Path | None, progress: Progress = None) -> None:
    if data is not None:
        project.save(data, progress=progress)
    write_text(path, project.script())


def _write_report(
    path: str,
    project: clair.Project,
    scenes: Mapping[str, Scene],
    maps: Mapping[str, clair.Topics],
    plots: dict[str, bytes],
    progress: Progress = None,
) -> None:
    for name in track(list(maps), progress, "Drawing the maps"):
        plots[name] = _topic_map(maps[name])
    for name in track(list(scenes), progress, "Drawing the figures"):
        camera = Camera.fitting(scenes[name], FIGURE.width(), FIGURE.height())
        plots[name] = render_drawing(".png", scenes[name], camera)
    write_text(path, project.report(Path(path).stem, plots))


COMMANDS = [
    Command("Edit", "&How Was This Made?", show_recipe, bool),
    Command("File", "E&xport Report…", export_report, bool, section="export"),
    Command("File", "Export Scri&pt…", export_script, bool, section="export"),
]
