"""What the colours and the titles on a map can stand for, and what the user has chosen."""

from __future__ import annotations

import clair_engine as clair
from clair_engine.parts.names import FIELD
from clair_engine.table import heading
from clair_gui.state.looks import MAP, Look
from clair_gui.state.subject import Subject
from clair_gui.state.topics import FOUND


def label_sources(corpus: clair.Corpus) -> dict[str | None, str]:
    own: dict[str | None, str] = {None: "Title", "id": "Id", "label": "Label"}
    return own | {name: heading(name) for name in corpus.typed_fields if name not in own}


def map_look(subject: Subject, topics: clair.Topics) -> tuple[Look, clair.Appearance]:
    """A choice that these documents do not offer gives way to the default."""
    colour, corpus = subject.chosen(FOUND).get("colour"), topics.corpus
    if colour not in ("label", *(FIELD + name for name in corpus.typed_fields)):
        colour = "topic"
    look = Look(subject if subject.value is topics else subject.text, MAP, str(colour))
    label = look.values().get("label")
    return look, look.appearance(colour=colour, label=label if label in label_sources(corpus) else None)
