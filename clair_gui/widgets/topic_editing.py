"""The user's changes to topics. Each is an operation of the engine, and one step of Undo."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QFrame, QWidget

import clair_engine as clair
from clair_engine.names import counted, free_name
from clair_engine.topics.entries import COLOURS
from clair_engine.topics.grouping import best_matches
from clair_gui.state.filter import Filter
from clair_gui.state.jobs import Job
from clair_gui.state.passages import choose_topics
from clair_gui.state.subject import Subject
from clair_gui.state.topics import EDITED, FOUND, changes_to, earlier_edits
from clair_gui.widgets.basics import button, fill, label, row
from clair_gui.widgets.form import Field, FormDialog, field_for

SAME_TOPIC = 0.4  # the least Jaccard overlap at which a topic is taken for an earlier one


class Editor:
    """Changes the topics that were on show when it was made."""

    def __init__(self, parent: QWidget, subject: Subject, topics: clair.Topics) -> None:
        self._parent, self._subject, self._topics = parent, subject, topics
        self._workspace = subject.workspace

    def rename(self, topic: int, name: str) -> None:
        self._run("Rename Topic", self._topics.renamed, topic, name)

    def recolour(self, topic: int) -> None:
        for number, colour in enumerate(COLOURS):
            QColorDialog.setCustomColor(number, QColor(colour))
        dialog = QColorDialog(QColor(self._topics[topic].colour), self._parent)
        dialog.colorSelected.connect(
            lambda colour: self._run("Recolour Topic", self._topics.recoloured, topic, colour.name())
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def hide(self, topics: list[int]) -> None:
        self._run("Hide Topics", self._topics.with_hidden, sorted({*self.hidden, *topics}))

    def show(self, topics: list[int]) -> None:
        self._run("Show Topics", self._topics.with_hidden, sorted(set(self.hidden) - set(topics)))

    @property
    def hidden(self) -> list[int]:
        return [number for number, topic in enumerate(self._topics) if topic.hidden]

    def merge(self, topics: list[int]) -> None:
        self._run("Merge Topics", self._topics.merged, sorted(topics), follow=self._members(topics[0]))

    def split(self, topic: int) -> None:
        def split(parts: int) -> None:
            self._run("Split Topic", self._topics.split, topic, parts, follow=self._members(topic))

        about = f"Split “{self._topics[topic].name}” along the borders of its sub-topics."
        FormDialog(
            self._parent, "Split Topic", about, [field_for(clair.Topics.split, "parts")], "Split"
        ).then(split)

    def move(self, points: np.ndarray) -> None:
        topics = self._topics

        def move(topic: int | None) -> None:
            ids = [topics.index.corpus.ids[point] for point in points.tolist()]
            self._run("Move to Topic", topics.moved, ids, topic, follow=points)

        about = f"Move {counted(len(points), 'passage' if topics.by_passage else 'document')}."
        field = Field("topic", "To", None, choices={None: "A new topic", **dict(enumerate(topics.names))})
        FormDialog(self._parent, "Move to Topic", about, [field], "Move").then(move)

    def resize(self, count: int) -> Job:
        """From the topics as they were before the last resizing, so that steps do not pile up."""
        base = self.unresized
        if count == len(base):
            return self._run("Change Number of Topics", lambda: base)
        return self._run("Change Number of Topics", base.resized, count)

    @property
    def unresized(self) -> clair.Topics:
        recipe, history = self._topics.recipe, self._workspace.history
        if recipe.function == "Topics.resized":
            for state in history.now, *reversed(history.past):
                for value in state.items.values():
                    if isinstance(value, clair.Topics) and value.recipe in recipe.inputs:
                        return value
        return self._topics

    @property
    def as_found(self) -> clair.Topics | None:
        """The topics before all changes, if there were changes and those are at hand."""
        changes, found = changes_to(self._topics), self._subject.held(FOUND, clair.Topics)
        return found if changes and found is not None and found.recipe in changes[0].inputs else None

    def start_over(self) -> None:
        if (found := self.as_found) is not None:
            self._keep("Discard Changes to Topics", found)

    # Changes that were made before the options or the documents changed

    def carry_over(self, earlier: clair.Topics) -> None:
        self._run("Carry Over Names", with_names_of, self._topics, earlier)

    def set_aside(self) -> None:
        self._keep("Keep Earlier Topics", self._topics)

    def discard(self) -> None:
        self._subject.text.replace(EDITED, self._topics, "Discard Earlier Topics")

    def _members(self, topic: int) -> np.ndarray:
        return np.flatnonzero(self._topics.passage_topics == topic)

    def _run(
        self,
        description: str,
        change: Callable[..., clair.Topics],
        *args: Any,
        follow: np.ndarray | None = None,
    ) -> Job:
        """Afterwards, the topics of the points to `follow` are chosen."""
        return self._workspace.jobs.run(
            description, change, *args, then=partial(self._keep, description, follow=follow)
        )

    def _keep(self, description: str, changed: clair.Topics, follow: np.ndarray | None = None) -> None:
        workspace, subject = self._workspace, Subject(self._workspace, self._subject.name)
        if subject.topics_if_found() is not self._topics:
            workspace.jobs.announced.emit(f"{description} was not done: the topics changed meanwhile.")
            return
        lost = [each.name for each in self._topics if each.named_by_user and each.name not in changed.names]
        regrouped = changed.passage_topics is not self._topics.passage_topics
        if lost and regrouped:
            workspace.jobs.announced.emit(
                f"“{lost[0]}” was regrouped and has lost its name. Undo brings it back."
            )
        if subject.value is self._topics:
            workspace.replace(subject.name, changed, description)
        else:
            earlier = earlier_edits(subject, self._topics)
            subject.text.replace(EDITED, changed, description)
            if not regrouped:
                Filter(subject.text).follow_topics(dict(zip(self._topics.names, changed.names, strict=True)))
            if earlier is not None:  # it would be lost, so in the same step it becomes an item
                name = free_name(f"{subject.text.name}, earlier topics", workspace.state.items)
                workspace.keep(name, earlier)
                workspace.jobs.announced.emit(f"Your earlier topics are kept in the project as “{name}”.")
        if regrouped and workspace.state.current == subject.name:
            if follow is not None:
                choose_topics(workspace, changed, np.unique(changed.passage_topics[follow]).tolist())
            elif workspace.selection.topics is not None:
                workspace.select(())


class EarlierChanges(QFrame):
    """Says that the user's changes are to topics that are no longer shown, until they are dealt with."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self._earlier: clair.Topics
        self._editor: Editor
        text = label("The options or documents changed. Your edits are to the earlier topics.", wrap=True)
        buttons = (
            button(
                "Use My Names Here",
                lambda: self._editor.carry_over(self._earlier),
                "Name like topics as before, and keep the earlier ones as an item.",
            ),
            button(
                "Keep as an Item", lambda: self._editor.set_aside(), "Add the earlier topics to the project."
            ),
            button("Discard", lambda: self._editor.discard()),
        )
        fill(self, row(text, *buttons, grow=text), margin=6)

    def offer(self, earlier: clair.Topics | None, editor: Editor) -> None:
        self.setVisible(earlier is not None)
        if earlier is not None:
            self._earlier, self._editor = earlier, editor


def with_names_of(topics: clair.Topics, earlier: clair.Topics) -> clair.Topics:
    """Give the user's names and hiding to the topics that hold much the same documents as earlier ones."""
    before = dict(zip(earlier.corpus.ids, earlier.membership.tolist(), strict=True))
    old = np.array([before.get(id, -1) for id in topics.corpus.ids])
    if earlier.by_passage and np.array_equal(earlier.spans, topics.spans):
        heirs, overlaps = best_matches(earlier.passage_topics, topics.passage_topics)
    else:
        heirs, overlaps = best_matches(old, np.where(old >= 0, topics.membership, -1))
    matched = {int(heirs[n]): earlier[n] for n in np.argsort(overlaps).tolist() if overlaps[n] >= SAME_TOPIC}
    for heir, topic in matched.items():
        if topic.named_by_user and topic.name not in topics.names:
            topics = topics.renamed(heir, topic.name).recoloured(heir, topic.colour)
    hidden = sorted(heir for heir, topic in matched.items() if topic.hidden)
    return topics.with_hidden(hidden) if hidden else topics
