"""Topics and their passages in the shared selection, and how a passage is called."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

import numpy as np

import clair_engine as clair
from clair_gui.state.workspace import Passages, Selection, TopicChoice, Workspace

if TYPE_CHECKING:
    from clair_gui.state.subject import Subject

_first_of_grouping: WeakValueDictionary[int, clair.Topics] = WeakValueDictionary()


def grouping_of(topics: clair.Topics) -> clair.Topics:
    """One value for all topics that differ only in names, colours and hiding, to work things out for once."""
    return _first_of_grouping.setdefault(id(topics.passage_topics), topics)


def topic_figures(subject: Subject, topics: clair.Topics) -> clair.Table:
    """Sizes, strengths and stabilities. The names in it may be old ones."""
    return subject.cached("topic figures", grouping_of(topics).table)


def steadiness(stability: float) -> str:
    verdict = (
        "firm"
        if stability >= 0.75
        else "its borders shift"
        if stability >= 0.5
        else "its borders are arbitrary"
    )
    return f"Stability {stability:.2f}: {verdict}"


def choose_topics(
    workspace: Workspace, topics: clair.Topics, numbers: Sequence[int], subtopics: clair.Topics | None = None
) -> None:
    """Select the documents of some topics, or of some of their sub-topics."""
    points = np.flatnonzero(np.isin((topics if subtopics is None else subtopics).passage_topics, numbers))
    choice = TopicChoice(grouping_of(topics), tuple(numbers), subtopics) if numbers else None
    workspace.select(_owners(topics, points), passages=Passages(topics.index, points), topics=choice)


def chosen_topics(workspace: Workspace, topics: clair.Topics) -> TopicChoice | None:
    """What is chosen, unless it was chosen among other topics."""
    choice = workspace.selection.topics
    return choice if choice is not None and choice.grouping.passage_topics is topics.passage_topics else None


def select_passages(
    workspace: Workspace,
    topics: clair.Topics,
    points: np.ndarray,
    terms: Sequence[str] = (),
    span: tuple[int, int] | None = None,
) -> None:
    """The reader opens at the first of them, or at a span of its document."""
    if span is None and topics.by_passage and len(points):
        span = tuple(topics.spans[points[0]].tolist())
    spans = [] if span is None else [span]
    workspace.select(
        _owners(topics, points), terms=terms, spans=spans, passages=Passages(topics.index, points)
    )


def selected_passages(selection: Selection, topics: clair.Topics) -> np.ndarray:
    """Those that were picked as such, or else all of the selected documents'."""
    if selection.passages is not None and selection.passages.index is topics.index:
        return selection.passages.numbers
    corpus = topics.corpus
    documents = [corpus.position(id) for id in selection.ids if isinstance(id, str) and id in corpus]
    return np.flatnonzero(np.isin(topics.owners, documents))


def first_topic(selection: Selection, topics: clair.Topics) -> int:
    """That of the passage or document in the reader, or -1."""
    id = next(iter(selection.ids), None)
    if not isinstance(id, str) or id not in topics.corpus:
        return -1
    if selection.passages is not None and selection.passages.index is topics.index:
        return int(topics.passage_topics[selection.passages.numbers[0]])
    return int(topics.membership[topics.corpus.position(id)])


def _owners(topics: clair.Topics, points: np.ndarray) -> list[str]:
    ids = topics.corpus.ids
    return [ids[owner] for owner in topics.owners[points].tolist()]
