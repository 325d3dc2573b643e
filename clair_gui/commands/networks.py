"""Opening, generating and exporting networks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.progress import Progress
from clair_gui.commands import building, deriving, field_networks
from clair_gui.commands.command import Command, has_network
from clair_gui.commands.network_files import ask_how, read_again
from clair_gui.state.columns import PickedColumns
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Pending, Workspace
from clair_gui.widgets.basics import ask_open, ask_save
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for, when


def open_network(workspace: Workspace, parent: QWidget) -> None:
    if path := ask_open(parent, "Add a Network"):
        ask_how(workspace, parent, path)


def read_network_again(workspace: Workspace, parent: QWidget) -> None:
    read_again(workspace, parent, Subject(workspace).network())


def _was_read(subject: Subject) -> bool:
    return isinstance(subject.value, clair.Network) and subject.value.recipe.function == "read_network"


def export_network(workspace: Workspace, parent: QWidget) -> None:
    from clair_engine.network.formats.files import written_suffixes

    subject = Subject(workspace)
    network, layout = subject.network(), subject.graph.held("layout", clair.Layout)
    columns = PickedColumns(subject.graph, network)  # those of the Nodes table
    for reason in columns.missing.values():
        if isinstance(reason, Pending):
            raise reason
    call = None
    if layout is not None and network.node_count:  # it has been drawn
        from clair_gui.widgets.network.style_options import figure_call

        call = figure_call(subject)
    if path := ask_save(parent, "Export Network", subject.name, written_suffixes()):
        workspace.jobs.write(path, _write_with_columns, path, network, call, columns)


def _write_with_columns(
    path: str, network: clair.Network, call: dict[str, Any] | None, columns: PickedColumns, progress: Progress
) -> None:
    """`call` says how it is drawn. Formats that can hold colours and sizes get those too."""
    from clair_engine.figures.writing import NETWORK_SUFFIXES, drawing_of, with_look

    names = [name for name in columns.ready if columns.offered[name].source != "layout"]
    network = clair.add_columns(network, columns.results, columns=names)
    if call is not None and path.lower().endswith(NETWORK_SUFFIXES):
        network = with_look(network, cast(Any, drawing_of(**call).scene))
    elif call is not None:
        network = call["results"][0].applied_to(network)
    clair.write_network(network, path, progress=progress)


def _of_model(function: Callable[..., Any], name: str, **changes: Any) -> Field:
    """A field that is shown only with the models that ask for it."""
    from clair_engine.network.generators import MODELS

    asking = [model for model, entry in MODELS.items() if name in entry.asks]
    return field_for(function, name, when=when("model", *asking), **changes)


def random_network(workspace: Workspace, parent: QWidget) -> None:
    from clair_engine.network.generators import LINKS, MODELS

    generate = clair.random_network
    fields = fields_for(
        generate,
        "model",
        field_for(generate, "nodes", low=1),
        _of_model(generate, "edges", default=200),
        _of_model(generate, "probability", default=0.04, decimals=6, step=0.01),
        _of_model(generate, "links", default=LINKS, low=1),
        _of_model(generate, "rewiring"),
        "directed",
        "weighted",
        "seed",
    )
    dialog = FormDialog(parent, "Random Network", "A network drawn from a classic model.", fields, "Generate")
    dialog.then(
        lambda model, **_: workspace.create(
            MODELS[model].title.split(" (")[0], clair.random_network, **dialog.form.relevant()
        )
    )


def matched_network(workspace: Workspace, parent: QWidget) -> None:
    subject = Subject(workspace)
    network, about = (
        subject.network(),
        "A random network with the same nodes and as many edges, to compare with.",
    )
    fields = fields_for(clair.matched_network, "model", _of_model(clair.matched_network, "rewiring"), "seed")
    FormDialog(parent, "Matched Random Network", about, fields, "Generate").then(
        lambda **options: workspace.create(
            f"{subject.name} at random", clair.matched_network, network, **options
        )
    )


COMMANDS = [
    Command("File", "Add a Networ&k…", open_network, section="add"),
    Command("File/New", "&Random Network…", random_network),
    Command("File", "Export Net&work…", export_network, has_network, section="export"),
    *field_networks.COMMANDS,
    *building.COMMANDS,
    *deriving.COMMANDS,
    Command("Network", "Read the File &Again with Options…", read_network_again, _was_read, section="file"),
    Command("Network", "Matched &Random Network…", matched_network, has_network, section="compare"),
]
