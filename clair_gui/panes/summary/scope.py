"""The sets of documents that can be summarised."""

from __future__ import annotations

from dataclasses import dataclass

import clair_engine as clair
from clair_engine.figures.network.styling import group_names
from clair_engine.names import counted, natural_key
from clair_engine.table import printable
from clair_gui.state.subject import Subject
from clair_gui.widgets.form import Field
from clair_gui.widgets.topic_column import topic_documents

MOST_LISTED = 500  # in a drop-down list; the rest are reached by selecting their documents


@dataclass(frozen=True)
class Parts:
    """Named sets of documents, by a key that can be saved."""

    names: dict[str, str]
    members: dict[str, list[str]]

    def choices(self) -> dict[str, str]:
        largest = set(sorted(self.members, key=lambda key: -len(self.members[key]))[:MOST_LISTED])
        return {
            key: f"{printable(name[:30])} ({len(self.members[key]):,})"
            for key, name in self.names.items()
            if key in largest
        }

    def within(self, ids: list[str]) -> Parts:
        """Only these documents, and the sets that have any of them."""
        wanted = set(ids)
        members = {
            key: kept for key, all in self.members.items() if (kept := [i for i in all if i in wanted])
        }
        return Parts({key: name for key, name in self.names.items() if key in members}, members)


def labels(corpus: clair.Corpus) -> Parts:
    members: dict[str, list[str]] = {}
    for document in corpus:
        if document.label is not None:
            members.setdefault(document.label, []).append(document.id)
    return Parts({label: label for label in sorted(members, key=natural_key)}, members)


def communities(found: clair.Communities) -> Parts:
    names = {str(number): f"{number + 1}: {name}" for number, name in enumerate(group_names(found))}
    return Parts(names, {str(number): sorted(map(str, ids)) for number, ids in enumerate(found.groups)})


def topics(found: clair.Topics) -> Parts:
    members = {name: list(ids) for name, ids in topic_documents(found).items()}
    return Parts({name: name for name in members}, members)


def document_communities(text: Subject) -> clair.Communities:
    """Those of the network in view if its nodes are documents, or else those of the corpus's own."""
    shown = Subject(text.workspace).graph
    if shown.name != text.name and not shown.cached(
        "all documents", _all_documents, shown.network(), text.value
    ):
        shown = text
    return shown.communities()


def _all_documents(network: clair.Network, corpus: clair.Corpus) -> bool:
    return all(isinstance(node, str) and node in corpus for node in network.nodes)


def fields(
    captured: int, labelled: bool, kind: object, parts: dict[str, str], usual: str, every_topic: str
) -> list[Field]:
    """A choice of scope, and then of one of the `parts` if the scope is a label, a topic or a community."""
    scopes = {"corpus": "All documents", "topics": every_topic}
    if captured:
        scopes["selection"] = counted(captured, "selected document")
    if labelled:
        scopes["label"] = "One label"
    scopes |= {"topic": "One topic", "community": "One community"}
    shown = [Field("scope", "Summary of", usual, "Which documents are summarised.", choices=scopes)]
    if parts:
        help = f"The {kind} to summarise, with its number of documents."
        shown.append(Field(str(kind), str(kind).title(), next(iter(parts)), help, choices=parts))
    return shown
