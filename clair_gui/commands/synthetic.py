"""Synthetic collections and links, and the files that the Models tab reads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_engine.options import options_of
from clair_engine.progress import Progress, stage
from clair_gui.commands.command import Command, has_text
from clair_gui.commands.distributions import FAMILIES, Values, parameter_fields, parameters_in
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Workspace
from clair_gui.widgets.basics import ask_folder, ask_open
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for, when

ITEM = "item/"  # before the name of a distribution in the project


def synthetic_collection(workspace: Workspace, parent: QWidget) -> None:
    def generate(**values: Any) -> None:
        show = partial(_show, workspace, f"Synthetic {values['like'] or 'collection'}")
        workspace.jobs.run("Generating", _generate, items, dialog.form.relevant(), then=show)

    def suit_words(edited: str) -> None:
        """Without a corpus there is nothing observed to follow."""
        values = dialog.form.values()
        if edited in ("like", "terms", "lengths") and not values["like"]:
            plain = {"terms": values["terms"] or "zipfian", "lengths": values["lengths"] or "equal"}
            dialog.form.set_values(values | plain)
        _fit(dialog)

    subject = Subject(workspace)
    items = {name: workspace.state.items[name] for name in workspace.state.names}
    fields = [
        *_text_fields(items, subject.text.name if subject.has_text else None),
        *_link_fields({None: "No links"}),
        field_for(clair.synthetic_corpus, "seed"),
    ]
    about = "Documents whose words are drawn at random, to compare with real ones."
    dialog = FormDialog(parent, "Synthetic Collection", about, fields, "Generate")
    dialog.form.edited.connect(suit_words)
    suit_words("like")
    dialog.then(generate)


def invent_links(workspace: Workspace, parent: QWidget) -> None:
    def link(**_: Any) -> None:
        show = partial(_show, workspace, f"{text.name} linked")
        workspace.jobs.run("Linking", _linked, text.value, dialog.form.relevant(), then=show)

    text = Subject(workspace).text
    about = "Make a new corpus of the same texts, with links drawn by a policy in place of their own."
    fields = [*_link_fields({}), field_for(clair.link_documents, "seed")]
    dialog = FormDialog(parent, "Invent Links", about, fields, "Link")
    dialog.form.edited.connect(lambda _: _fit(dialog))
    dialog.then(link)


def _fit(dialog: FormDialog) -> None:
    """Fields come and go with the choices."""
    dialog.layout().activate()  # type: ignore[union-attr]
    dialog.resize(dialog.width(), dialog.sizeHint().height())


def _show(workspace: Workspace, wanted: str, corpus: clair.Corpus) -> None:
    """Add a new corpus, and offer the network of its links."""

    def make_network() -> None:
        if name in workspace.state.names:
            workspace.show(name)
            workspace.command_requested.emit("make_link_network")

    name = workspace.add(wanted, corpus)
    workspace.command_requested.emit("Corpus")
    if links := sum(len(each.links) for each in corpus):
        made = f"{name} has {counted(len(corpus), 'document')} and {counted(links, 'link')}."
        workspace.noticed.emit(made, [("Link Network…", make_network)])


def _text_fields(items: Values, current: str | None) -> list[Field]:
    def drawn(name: str, title: str, help: str, more: dict[str, str]) -> list[Field]:
        def can_fit(values: Values) -> bool:
            return bool(values["like"]) and values[name] in FAMILIES.keys() - {"weights"}

        return [
            Field(name, title, None, help, choices={None: "As in the corpus"} | more | FAMILIES | kept),
            Field(f"fit {name}", "Fit it to the corpus", True, "Or else set its parameters.", when=can_fit),
            *parameter_fields(name, lambda values: not (can_fit(values) and values[f"fit {name}"])),
        ]

    corpora = {name: name for name, item in items.items() if isinstance(item, clair.Corpus)}
    kept = {ITEM + name: name for name, item in items.items() if isinstance(item, clair.Distribution)}
    return [
        Field(
            "like",
            "Words from",
            current,
            "The real corpus to imitate.",
            choices=corpora | {None: "No corpus: w1, w2, w3…"},
        ),
        *fields_for(clair.synthetic_corpus, "documents", omit=["seed"]),
        *drawn("terms", "Word frequencies", "How likely the commonest word is, the second, and so on.", {}),
        *drawn("lengths", "Document lengths", "How many words a document has.", {"equal": "All equal"}),
        Field(
            "length",
            "Words in each",
            100,
            low=1,
            high=1_000_000,
            when=lambda values: values["lengths"] == "equal",
        ),
    ]


def _link_fields(more: dict[None, str]) -> list[Field]:
    """Each policy has fields of its own, since their defaults differ."""
    policy = field_for(clair.link_documents, "policy")
    fields = [
        replace(policy, choices={**more, **(policy.choices or {})}),
        field_for(clair.link_documents, "links", low=1, when=lambda values: bool(values["policy"])),
    ]
    for each, defaults in clair.link_policies().items():
        for name, default in defaults.items():
            field = field_for(clair.link_documents, name, default=default, low=0, decimals=4)
            fields.append(replace(field, name=f"{each} {name}", when=when("policy", each)))
    return fields


def _generate(items: Values, values: Values, progress: Progress) -> clair.Corpus:
    def drawn(name: str) -> Any:
        choice = values[name]
        if choice is None or values.get(f"fit {name}"):
            return choice
        if choice == "equal":
            return values["length"]
        if choice.startswith(ITEM):
            return items[choice.removeprefix(ITEM)]
        size = None
        if like is not None and (name, choice) == ("terms", "zipfian"):  # it should reach every word
            size = len(clair.corpus_distribution(like, progress=stage(progress, 0, 0)).weights)
        return clair.distribution(choice, size=size, **parameters_in(values, name))

    like = items.get(values["like"])
    corpus = clair.synthetic_corpus(
        like,
        terms=drawn("terms"),
        lengths=drawn("lengths"),
        **{name: values[name] for name in options_of(clair.synthetic_corpus)},
        progress=stage(progress, 0, 0.5),
    )
    return _linked(corpus, values, stage(progress, 0.5, 1)) if values["policy"] else corpus


def _linked(corpus: clair.Corpus, values: Values, progress: Progress) -> clair.Corpus:
    policy = values["policy"]
    options = {name: values[f"{policy} {name}"] for name in clair.link_policies()[policy]}
    return clair.link_documents(
        corpus, policy, links=values["links"], seed=values["seed"], progress=progress, **options
    )


def add_features(workspace: Workspace, parent: QWidget) -> None:
    _add(workspace, ask_open(parent, "Add an SVM-light or ARFF File"), clair.read_features)


def add_model(workspace: Workspace, parent: QWidget) -> None:
    """A model file has only numbers, so the features in the project are offered for their names."""

    def read(features: str | None = None) -> None:
        vectors = items.get(features or "")
        path = ask_open(parent, "Add a Perceptron's Model File")
        _add(workspace, path, lambda path, progress=None: clair.read_classifier(path, vectors=vectors))

    state = workspace.state
    items = {
        name: each for name in state.names if isinstance(each := state.items[name], clair.FeatureVectors)
    }
    if not items:
        return read()
    help = "The model's training or test examples, which name its features and classes."
    choices = {name: name for name in items} | {None: "None of these"}
    fields = [Field("features", "Made for", list(items)[-1], help, choices=choices)]
    about = "A model file holds a weight for each feature's number, as Clairlib's learn.pl writes it."
    FormDialog(parent, "Add a Perceptron Model", about, fields, "Choose File…").then(read)


def add_distribution(workspace: Workspace, parent: QWidget) -> None:
    _add(
        workspace,
        ask_open(parent, "Add Observations: a Value, or a Count and a Value, on Each Line"),
        clair.read_distribution,
    )


def add_treebank(workspace: Workspace, parent: QWidget) -> None:
    _add(workspace, ask_open(parent, "Add a Treebank File"), clair.read_treebank)


def add_treebank_folder(workspace: Workspace, parent: QWidget) -> None:
    _add(workspace, ask_folder(parent, "Add a Folder of Treebank Files"), clair.read_treebank)


def _add(workspace: Workspace, path: str, read: Callable[..., clair.Value]) -> None:
    def show(value: clair.Value) -> None:
        workspace.add(Path(path).stem, value)
        workspace.command_requested.emit("Models")

    if path:
        workspace.jobs.run(f"Reading {Path(path).name}", read, path, then=show)


_OTHER = "File/Add Oth&er Data"
COMMANDS = [
    Command("File/New", "&Synthetic Collection…", synthetic_collection),
    Command("Corpus", "In&vent Links…", invent_links, has_text, section="links"),
    Command(_OTHER, "&Features (SVM-light or ARFF)…", add_features, section="add"),
    Command(_OTHER, "&Perceptron Model…", add_model, section="add"),
    Command(_OTHER, "&Observations of a Distribution…", add_distribution, section="add"),
    Command(_OTHER, "&Treebank File…", add_treebank, section="add"),
    Command(_OTHER, "Treebank Fol&der…", add_treebank_folder, section="add"),
]
