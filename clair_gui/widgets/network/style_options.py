"""What colour, size and labels can stand for, and what the user has chosen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import clair_engine as clair
from clair_engine.figures.colouring import is_numeric
from clair_engine.parts.names import ATTRIBUTE, attribute_title
from clair_gui.state.filter import Filter
from clair_gui.state.looks import NETWORK, Look, network_results
from clair_gui.state.subject import Subject
from clair_gui.widgets.fields import measure_titles
from clair_gui.widgets.form import Field, field_for


def fields(subject: Subject, network: clair.Network) -> list[Field]:
    columns = network.node_attributes
    attributes = {
        ATTRIBUTE + name: attribute_title(name) for name in sorted(columns, key=lambda name: name != "class")
    }
    types = subject.corpus().field_types if subject.are_documents(network) else {}
    numeric = {
        ATTRIBUTE + name: attribute_title(name)
        for name in columns
        if _has_sizes(name, columns[name], types.get(name))
    }
    measures, by_documents = measure_titles(network), ATTRIBUTE + "documents"
    counts_documents = subject.are_terms(network) or subject.are_items(network)
    clusters = (
        {"clusters": "Cluster"} if subject.has_text and subject.text.held("clusters") is not None else {}
    )
    topics = {"topic": "Topic"} if subject.are_documents(network) else {}
    groups = {"community": "Community", **topics, **clusters, **attributes, "component": "Component"}
    return [
        Field(
            "colour",
            "Colour",
            "community",
            "What the colours stand for.",
            choices=groups | measures | {"": "None"},
        ),
        Field(
            "size",
            "Size",
            by_documents if counts_documents and by_documents in numeric else "degree",
            "What a node's area stands for.",
            choices=measures | numeric | {"": "Equal"},
        ),
        field_for(clair.Appearance, "labels"),
    ]


def label_sources(network: clair.Network) -> dict[str | None, str]:
    return {None: "Name", "id": "Id"} | {name: attribute_title(name) for name in network.node_attributes}


def look_of(subject: Subject, network: clair.Network) -> tuple[Look, clair.Appearance]:
    """A choice that this network does not offer gives way to the default."""
    given = subject.chosen(NETWORK)
    chosen = {
        each.name: given[each.name] if each.accepts(given.get(each.name)) else each.default
        for each in fields(subject, network)
    }
    look = Look(subject, NETWORK, chosen["colour"])
    label = look.values().get("label")
    chosen |= {"label": label if label in label_sources(network) else None}
    return look, look.appearance(**chosen, hide_isolated=Filter(subject.graph).hides_isolated)


def figure_call(subject: Subject) -> dict[str, Any]:
    """The arguments with which `write_figure` draws the network in view. The first result is its layout."""
    network = subject.network()
    look = look_of(subject, network)[1]
    results = [subject.layout(), *network_results(subject, network, look.colour or "", look.size or "")]
    return {"value": network, "results": results, "appearance": look}


def _has_sizes(name: str, cells: Sequence[Any], type: str | None) -> bool:
    """Judged by a few values, since this runs on the window's thread."""
    from clair_engine.corpus.fields.column import FieldColumn

    few = cells[:: len(cells) // 50 + 1]
    return is_numeric(cells[:500]) or FieldColumn(name, few, type).is_continuous
