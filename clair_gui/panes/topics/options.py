"""The options of the Topics tab, and what it says about how the topics were found."""

from __future__ import annotations

from typing import Any

import numpy as np

import clair_engine as clair
from clair_engine.figures.map.scenery import BY_TOPIC
from clair_engine.names import counted
from clair_engine.text import meaning
from clair_gui.state.subject import Subject
from clair_gui.state.topics import FOUND, topic_options
from clair_gui.widgets.form import Field, field_for, fields_for

MANY_COPIES = 0.1  # of the texts
MEANING_HELP = "Also link texts that say the same in other words. The installed model is for English."
MODEL_HELP = "The folder of a model2vec model, such as a multilingual one, to use for meaning."
VECTORS_HELP = "A .npy file with a row of numbers for each document, to use for meaning."


def fields(subject: Subject, colourings: dict[str, str]) -> list[Field]:
    """Each shows what is in force, be it the user's choice or the window's."""
    colour = [Field("colour", "Colour", BY_TOPIC, choices=colourings)] if len(colourings) > 1 else []
    if isinstance(subject.value, clair.Topics):
        return colour
    options = topic_options(subject.text)
    help = MEANING_HELP if meaning.is_installed() else meaning.HOW_TO_INSTALL
    return colour + fields_for(
        clair.find_topics,
        Field("meaning", "Use meaning", options["meaning"] is True, help, when=_has_no_own),
        field_for(clair.find_topics, "by_passage", default=options["by_passage"]),
        Field("model", "Model folder", "", MODEL_HELP, file="folder", rare=True),
        Field("vectors", "Vectors file", "", VECTORS_HELP, file="open", rare=True),
        omit=["count"],
    )


def account(subject: Subject, topics: clair.Topics) -> str:
    """What was analysed and how, with all that a reader should know before trusting it."""
    texts = counted(len(topics.corpus), "document")
    if topics.by_passage:
        texts = f"{len(topics.owners):,} passages of {texts}"
    parts = [
        f"{counted(len(topics), 'topic')} in {texts}, by words{' and meaning' if topics.meaning else ''}."
    ]
    copies = np.count_nonzero(
        (topics.originals != np.arange(len(topics.owners))) & (topics.passage_topics >= 0)
    )
    if copies >= MANY_COPIES * len(topics.owners):
        parts.append(f"Copies of other texts: {copies:,}.")
    if topics.recall is not None:
        parts.append(f"Neighbours are approximate: {topics.recall:.0%} were found.")
    if subject.value is not topics:
        if topics.by_passage and subject.chosen(FOUND).get("by_passage") is None:
            parts.append("Long documents are cut into passages.")
        if not topics.meaning and not meaning.is_installed():
            parts.append(meaning.HOW_TO_INSTALL)
    return " ".join([*parts, *topics.notes])


def _has_no_own(values: Any) -> bool:
    return not (values["model"] or values["vectors"])
