"""Networks from a corpus's fields: by name and ready to read, or from any field with options."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.options import options_of
from clair_engine.parts.names import column_title
from clair_engine.progress import Progress
from clair_engine.table import printable
from clair_gui.commands.command import Command, has_text
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Workspace
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for, when

if TYPE_CHECKING:
    from clair_engine.textnet.fields.offers import Offer


class Named(NamedTuple):
    entry: str  # in the menu
    help: str


NAMED = {  # by the engine's titles
    "Co-authors": Named("Co-&authors", "Link the people who wrote together."),
    "Keywords": Named("&Keywords", "Link the keywords that describe the same documents."),
    "Co-citation": Named("&Co-citation", "Link the works that are cited together."),
    "Bibliographic coupling": Named(
        "&Bibliographic Coupling", "Link the documents that cite the same works."
    ),
    "Direct citation": Named(
        "&Direct Citation", "An arrow from each document to those of this corpus that it cites."
    ),
    "Who writes to whom": Named("Who &Writes to Whom", "An arrow from each sender to the recipients."),
    "Hashtags": Named("&Hashtags", "Link the hashtags that stand in the same posts."),
    "Who mentions whom": Named(
        "Who &Mentions Whom", "An arrow from each author to the accounts that they mention."
    ),
}
BUILDERS = "field_network", "citation_network"
_MENU = "Network/From &Fields"
_COUNTING_AND_CUTS = "counting", "min_documents", "max_nodes", "strongest", "unlinked"


def offers(subject: Subject) -> dict[str, Offer]:
    """The named networks that the corpus in view allows."""
    if not subject.has_text:
        return {}
    from clair_engine.textnet.fields.offers import offered_networks

    corpus = subject.corpus()
    return subject.workspace.remembered("field networks", [corpus], lambda: offered_networks(corpus))


def command_name(title: str) -> str:
    return title.lower().replace("-", "_").replace(" ", "_") + "_network"


def _named(title: str) -> Command:
    def show(workspace: Workspace, parent: QWidget) -> None:
        text = Subject(workspace).text
        name = f"{title} of {text.name}" if _is_of_another(workspace, title, text.value) else title
        if name in workspace.state.items and not _is_of_another(workspace, name, text.value):
            workspace.show(name)
            workspace.command_requested.emit("Network/Drawing")
        else:
            workspace.create(name, _readable, text.value, offers(text)[title])

    show.__name__ = command_name(title)
    return Command(
        _MENU, NAMED[title].entry, show, lambda subject: title in offers(subject), section="documents"
    )


def _readable(corpus: clair.Corpus, offer: Offer, progress: Progress = None) -> clair.Network:
    from clair_engine.textnet.fields.readable import readable_network

    return readable_network(corpus, offer, progress)


def _is_of_another(workspace: Workspace, name: str, corpus: clair.Corpus) -> bool:
    """Whether an item has this name, and is no network of this very corpus."""
    held = workspace.state.items.get(name)
    return held is not None and (
        held.recipe.function not in BUILDERS or corpus.recipe not in held.recipe.inputs
    )


def network_from_field(workspace: Workspace, parent: QWidget) -> None:
    def create(**options: Any) -> None:
        name = " to ".join(filter(None, (options["field"], options.get("to"))))
        workspace.create(f"Network of {name}", clair.field_network, text.value, **options)

    text = Subject(workspace).text
    start = {"max_nodes": 200, "strongest": 4, "unlinked": False}  # small enough to read
    _ask_for_field(text, parent, start, create)


def change_field_network(workspace: Workspace, parent: QWidget) -> None:
    """Build the network in view again, from the options that it was built with."""

    def land(network: clair.Network) -> None:
        workspace.replace(subject.name, network, "Change Network")
        if subject.chosen("network").get("threshold") is not None:  # the weights may have another scale
            subject.choose("network", "Reset Threshold", threshold=None)
        workspace.select(())

    def rebuild(**options: Any) -> None:
        workspace.jobs.run(f"Making {subject.name}", build, subject.corpus(), then=land, **options)

    subject = Subject(workspace)
    recipe = subject.item(clair.Network).recipe
    build: Callable[..., clair.Network] = getattr(clair, str(recipe.function))
    if build is clair.field_network:
        _ask_for_field(subject.text, parent, recipe.arguments, rebuild)
        return
    kind = recipe.arguments["kind"]
    shown = [name for name in _COUNTING_AND_CUTS if name != "min_documents" or kind == "co-citation"]
    dialog = FormDialog(parent, subject.name, "", [field_for(build, name) for name in shown], "Build")
    dialog.form.set_values(recipe.arguments)
    dialog.then(lambda **options: rebuild(kind=kind, **options))


def can_change(subject: Subject) -> bool:
    return subject.value is not None and subject.value.recipe.function in BUILDERS and subject.has_text


def _ask_for_field(
    text: Subject, parent: QWidget, start: Mapping[str, Any], then: Callable[..., object]
) -> None:
    build = clair.field_network
    sources = text.cached("fields to link", _sources, text.corpus())
    sources = sources | {
        start[end]: start[end] for end in ("field", "to") if start.get(end) not in (None, *sources)
    }
    fields = fields_for(
        build,
        Field(
            "field",
            options_of(build)["field"].label,
            next(iter(sources)),
            "Its items are the nodes.",
            choices=sources,
        ),
        field_for(build, "to", choices={None: "None", **sources}, when=when("two_mode", False)),
        "two_mode",
        *_COUNTING_AND_CUTS,
    )
    about = "Link the items that share a document, or draw arrows from them to those of another field."
    dialog = FormDialog(parent, "Network from a Field", about, fields, "Build")
    dialog.form.set_values(start)
    dialog.then(lambda **_: then(**dialog.form.relevant()))


def _sources(corpus: clair.Corpus) -> dict[str, str]:
    """What can give nodes, lists first. Text is offered too, since names that never repeat pass for it."""
    from clair_engine.textnet.fields.offers import HASHTAGS, LABEL, MENTIONS

    def of_kind(kind: str) -> dict[str, str]:
        return {name: printable(str(name)) for name, each in corpus.typed_fields.items() if each.kind == kind}

    label = {LABEL: printable(column_title(corpus, LABEL))} if any(each.label for each in corpus) else {}
    in_text = {HASHTAGS: "Hashtags in the text", MENTIONS: "Mentions in the text"}
    return of_kind("list") | of_kind("category") | label | in_text | of_kind("text")


COMMANDS = [
    *map(_named, NAMED),
    Command(_MENU, "Any &Field…", network_from_field, has_text, section="documents"),
    Command(_MENU, "Change &This Network…", change_field_network, can_change, section="documents"),
]
