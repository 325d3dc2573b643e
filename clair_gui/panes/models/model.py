"""A classifier that was kept in the project."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.learn.methods import METHODS
from clair_engine.names import counted
from clair_gui.panes.models.base import ModelPane, Pages
from clair_gui.panes.models.learned import Labels, Printout, TellingTerms, classes_of, unscored
from clair_gui.panes.models.scores import Scores
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import column, label
from clair_gui.widgets.form import Field


class SavedModelPane(ModelPane):
    title = "Model"
    kind = "Classifier"

    @classmethod
    def suits(cls, subject: Subject) -> bool:
        return isinstance(subject.value, clair.Classifier)

    def build(self) -> QWidget:
        self.form = self.options("applied", [])
        self.about = label(muted=True, wrap=True)
        self.terms, self.rules = TellingTerms(self), Printout("Rules")
        self.labels, self.scores = Labels(self), Scores(self)
        self.pages = Pages(
            self,
            {
                "Telling Terms": (
                    self.terms,
                    lambda: self.terms.show_model(self.subject.item(clair.Classifier)),
                ),
                "Rules": (self.rules, self._show_rules),
                "Labels": (self.labels, self._show_labels),
                "Scores": (self.scores, self._show_scores),
            },
        )
        return column(self.about, self.pages)

    def refresh(self) -> None:
        model = self.subject.value
        if not isinstance(model, clair.Classifier):
            raise Unavailable("This view is for a classifier that was kept.")
        choices = {None: "Choose…"} | self.items_of(
            clair.Corpus if self._reads_text else clair.FeatureVectors
        )
        target = Field("other_item", "Label the documents of", None, "What to apply it to.", choices=choices)
        if (form := self.options("applied", [target], self.form)) is not self.form:
            self.form = form
            form.edited.connect(self._turn_to_labels)
        origin = f"trained on {model.documents:,} documents" if model.documents else "read from a file"
        self.about.setText(
            f"{METHODS[model.training.method]} with {len(model.classes):,} classes and "
            f"{counted(len(model.space.names), 'feature')}, {origin}."
        )
        self.pages.offer("Rules", model.tree is not None)
        self.pages.fill()

    @property
    def _reads_text(self) -> bool:
        return self.subject.item(clair.Classifier).space.indexing is not None

    def _turn_to_labels(self) -> None:
        if self.pages.part.content is not self.scores:
            self.pages.turn_to("Labels")

    def _target(self) -> Subject:
        if name := self.form.values()["other_item"]:
            return Subject(self.workspace, name)
        add = (
            ("Add a Folder of Texts…", "add_folder")
            if self._reads_text
            else ("Add Features…", "add_features")
        )
        raise Unavailable(
            "Choose above what to label, or add it to the project.", self.workspace.button(*add)
        )

    def _show_rules(self) -> None:
        self.rules.show_text(self.subject.cached("rules", self.subject.item(clair.Classifier).rules))

    def _show_labels(self) -> None:
        subject, target = self.subject, self._target()
        self.labels.show_labels(
            subject.saved("predictions", subject.item(clair.Classifier).classify, target.value), target.name
        )

    def _show_scores(self) -> None:
        subject, target = self.subject, self._target()
        if not subject.cached("test classes", classes_of, target.value):
            raise unscored(target.name, self.pages)
        evaluation = subject.saved("evaluation", subject.item(clair.Classifier).evaluate, target.value)
        if subject.has_text and subject.corpus() is target.value:
            self.scores.show_scores(evaluation, target.name, "It learned from these, so this flatters it.")
        else:
            self.scores.show_scores(evaluation, target.name)
