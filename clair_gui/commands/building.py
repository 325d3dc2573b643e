"""Networks from text, beyond the cosine network that every corpus has."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_gui.commands.command import Command, has_text
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Workspace
from clair_gui.widgets.basics import ask_folder
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for, when


def nearest_neighbours(workspace: Workspace, parent: QWidget) -> None:
    fields = fields_for(
        clair.nearest_neighbours,
        field_for(clair.nearest_neighbours, "k", default=3),
        "link",
        "meaning",
        field_for(clair.nearest_neighbours, "approximate", default=True, rare=True),
    )
    about = "Link each document to those most like it, so that none is left out as by a threshold."
    _ask(workspace, parent, "Nearest Neighbours", about, fields, clair.nearest_neighbours)


def sentence_cosines(workspace: Workspace, parent: QWidget) -> None:
    def show(sentences: clair.Corpus) -> None:
        workspace.add(f"{text.name} sentences", sentences)
        workspace.command_requested.emit("Network/Drawing")

    text = Subject(workspace).text
    workspace.jobs.run(
        "Splitting into sentences",
        clair.split_documents,
        text.value,
        language=text.sentence_language(),
        then=show,
    )


def generation_probability(workspace: Workspace, parent: QWidget) -> None:
    build = clair.generation_probabilities
    fields = fields_for(build, field_for(build, "smoothing", low=1, decimals=0, step=100))
    about = "An arrow from each document to those whose words its language model makes likely."
    _ask(workspace, parent, "Generation Probability", about, fields, build)


def map_of_terms(workspace: Workspace, parent: QWidget) -> None:
    workspace.create("Map of terms", clair.term_map, Subject(workspace).index())


def map_of_terms_with_options(workspace: Workspace, parent: QWidget) -> None:
    about = "The words and phrases that tell most, each linked to those that it goes with."
    _ask(workspace, parent, "Map of Terms", about, fields_for(clair.term_map), clair.term_map)


def word_cooccurrence(workspace: Workspace, parent: QWidget) -> None:
    places = {"sentence": "In a sentence", "document": "In a document", "window": "Within some words"}
    fields = _word_fields(
        clair.cooccurrence_network,
        Field("within", "Together", "sentence", choices=places),
        Field("window", "Words apart", 5, low=1, when=when("within", "window")),
    )
    about = "Link the terms that occur together, weighted by how often they do."
    _ask(workspace, parent, "Co-occurrence", about, fields, clair.cooccurrence_network)


def word_bigrams(workspace: Workspace, parent: QWidget) -> None:
    about = "An arrow from each term to the next, weighted by how often it comes next."
    _ask(workspace, parent, "Bigrams", about, _word_fields(clair.bigram_network), clair.bigram_network)


def word_growth(workspace: Workspace, parent: QWidget) -> None:
    build = clair.word_growth
    fields = fields_for(build, "min_count", field_for(build, "skip_stop_words", default=True))
    about = "Link the sentences that share a word, adding words from the commonest down. For small corpora."
    _ask(workspace, parent, "Word Growth", about, fields, build)


def wordnet(workspace: Workspace, parent: QWidget) -> None:
    if folder := ask_folder(parent, "Choose WordNet's Folder, Which Holds data.noun"):
        workspace.create("WordNet", clair.wordnet_network, folder)


def _word_fields(build: Callable[..., Any], *first: Field) -> list[Field]:
    """The window starts from a network of words that is small enough to read."""
    return fields_for(
        build,
        *first,
        field_for(build, "words", default=100, optional=int),
        field_for(build, "min_count", default=2),
        field_for(build, "skip_stop_words", default=True),
    )


def _ask(
    workspace: Workspace,
    parent: QWidget,
    title: str,
    about: str,
    fields: Sequence[Field],
    build: Callable[..., Any],
) -> None:
    def create(**options: Any) -> None:
        window = options.pop("window", None)
        if options.get("within") == "window":
            options["within"] = window
        workspace.create(title.capitalize(), build, index, **options)

    index = Subject(workspace).index()
    FormDialog(parent, title, about, fields, "Build").then(create)


COMMANDS = [
    Command("Network", "&Nearest Neighbours…", nearest_neighbours, has_text, section="documents"),
    Command("Network", "Cosine Between &Sentences", sentence_cosines, has_text, section="documents"),
    Command("Network", "&Generation Probability…", generation_probability, has_text, section="documents"),
    Command("Network", "&Map of Terms", map_of_terms, has_text, section="words"),
    Command("Network", "Map of Terms with &Options…", map_of_terms_with_options, has_text, section="words"),
    Command("Network", "Word &Co-occurrence…", word_cooccurrence, has_text, section="words"),
    Command("Network", "&Bigrams…", word_bigrams, has_text, section="words"),
    Command("Network", "&Word Growth…", word_growth, has_text, section="words"),
    Command("File/New", "&WordNet's Synonym Network…", wordnet),
]
