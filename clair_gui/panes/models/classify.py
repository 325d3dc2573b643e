"""Training and testing a classifier, Clair's own or Weka's."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

import clair_engine as clair
from clair_engine.files import write_text
from clair_engine.learn.methods import LEARNERS, METHODS
from clair_engine.options import options_of
from clair_engine.progress import Progress, stage
from clair_engine.value import plan
from clair_gui.panes.models.base import WEIGHTING, ModelPane, Pages, defaults_of
from clair_gui.panes.models.learned import Labels, Printout, TellingTerms, classes_of, unscored
from clair_gui.panes.models.scores import Scores
from clair_gui.state.preferences import setting
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import ask_save, button, column, literal, menu_button, row
from clair_gui.widgets.form import Field, field_for, when
from clair_gui.widgets.table import TableView

FEATURE_FILES = {
    ".arff": "ARFF, for Weka",
    ".svm": "SVM-light",
    ".train": "SVM-light, for training",
    ".test": "SVM-light, for testing",
}
_OWN, _WEKA = when("method", *METHODS), when("method", "weka")


_field = partial(field_for, clair.train_classifier)
_METHOD = _field("method", choices=METHODS | {"weka": "Weka"})
_CLASSIFIER = field_for(clair.run_weka, "classifier", when=_WEKA)
_TEST = Field("other_item", "Test by", None, "Hold out each part of this corpus in turn, or test on another.")
_STEPS: dict[str, dict[str, Any]] = {  # for numbers that are finer or coarser than a spin box's own
    "learning_rate": {"low": 0.001, "decimals": 3},
    "margin": {"step": 0.1},
    "cost": {"low": 0.001, "decimals": 3, "step": 0.5},
    "smoothing": {"low": 0.001, "decimals": 3, "step": 0.01},
}


def _tuning(name: str) -> Field:
    """Shown with the methods that take it; if none claims it, with all of Clair's own."""
    methods = [method for method, learner in LEARNERS.items() if name in learner.options]
    return _field(name, rare=True, when=when("method", *(methods or METHODS)), **_STEPS.get(name, {}))


_PLACED = "method", "weighting", "select", "seed"
TUNING = [
    _field("select", default=0, step=100, when=_OWN),
    field_for(clair.run_weka, "select", step=100, when=_WEKA, name="weka_select"),
    # In plain sight, since it goes to a program.
    Field("options", "Options", "", "The classifier's own, such as -C 0.1.", when=_WEKA),
    field_for(clair.cross_validate, "folds", low=2, rare=True, when=when("other_item", None)),
    WEIGHTING,
    *(_tuning(name) for name in options_of(clair.train_classifier) if name not in _PLACED),
    _field("seed", rare=True),
]
_CHI_TIPS = {
    "chi_squared": "How strongly the term's presence depends on the label.",
    "p_value": "Not corrected for the number of terms tested.",
    "class": "The class in whose documents the term is likeliest.",
}


class ClassifyPane(ModelPane):
    title = "Classify"
    kind = "FeatureVectors"

    def build(self) -> QWidget:
        self.form = self.options("classify", [])
        self.keep = button(
            "Keep Model", self._keep, "Add the model to the project, to label other documents."
        )
        self.files = menu_button(
            "Features",
            {
                "Export…": self._export,
                "Export Test": self._export_test,
                "Export Their Weights as a Model File…": self._export_model,
            },
        )
        read, command = self.workspace.button("Read SVM-light or ARFF…", "add_features")
        self.files.menu().addAction(read, command)
        self.form.add(self.keep, self.files)
        self.scores, self.terms, self.labels = Scores(self), TellingTerms(self), Labels(self)
        self.ranked = TableView(self.jobs, "Terms by chi-squared", "term", key="term")
        self.rules, self.log = Printout("Rules"), Printout("Weka's log")
        log = column(self.log, row(None, button("Export…", self._export_log, "Save the whole log.")))
        self.pages = Pages(
            self,
            {
                "Scores": (self.scores, self._show_scores),
                "Telling Terms": (self.terms, lambda: self.terms.show_model(self._model())),
                "Rules": (
                    self.rules,
                    lambda: self.rules.show_text(self.subject.cached("rules", self._model().rules)),
                ),
                "Chi-Squared": (self.ranked, self._show_ranked),
                "Labels": (self.labels, self._show_labels),
                "Log": (log, lambda: self.log.show_text(self._weka().log)),
            },
        )
        text, command = self.workspace.button("Edit Labels…", "edit_labels")
        self.relabel = button(text, command, "Choose what to predict, such as another column of a table.")
        self.pages.setCornerWidget(self.relabel)
        return self.pages

    def refresh(self) -> None:
        self._arrange_options()
        method, test = self.form.values()["method"], self.form.values()["other_item"]
        self.relabel.setVisible(not self._is_vectors)
        self.keep.setVisible(method != "weka")
        export, export_test, export_model = self.files.menu().actions()[:3]
        export_test.setText(literal(f"Export {test} with the Same Columns…"))
        export_test.setVisible(test is not None)
        for each in self.keep, export, export_test, export_model:
            each.setEnabled(False)
        self._source()
        export.setEnabled(True)
        export_test.setEnabled(True)
        self._check_labels()
        self.keep.setEnabled(True)
        export_model.setEnabled(method not in ("weka", "decision-tree"))
        self.pages.offer("Telling Terms", method != "weka")
        self.pages.offer("Rules", method == "decision-tree")
        self.pages.offer("Labels", test is not None)
        self.pages.offer("Log", method == "weka")
        self.pages.fill()

    def _arrange_options(self) -> None:
        others = self.items_of(clair.FeatureVectors if self._is_vectors else clair.Corpus)
        fields = [
            _METHOD,
            replace(_CLASSIFIER, choices={name: name for name in clair.weka_classifiers()}),
            replace(_TEST, choices={None: "Cross-validation"} | others),
            *(each for each in TUNING if each is not WEIGHTING or not self._is_vectors),
        ]
        self.form = self.options("classify", fields, self.form)
        for name in "select", "weka_select":
            self.form.editor(name).setSpecialValueText("All")

    @property
    def _is_vectors(self) -> bool:
        return isinstance(self.subject.value, clair.FeatureVectors)

    def _source(self) -> Any:
        return self.subject.value if self._is_vectors else self.subject.index()

    def _check_labels(self) -> None:
        subject = self.subject
        classes = subject.cached("classes", classes_of, subject.value)
        if len(classes) < 2:
            have = f"all have the label “{classes[0][:60]}”" if classes else "have no labels"
            remedies = [("Edit Labels…", "edit_labels"), ("Make Labels from Clusters", "Models/Clusters")]
            raise Unavailable(
                f"A classifier learns from examples of two or more classes, and these {have}."
                + ("" if self._is_vectors else " A folder for each class gives labels too."),
                *(self.workspace.button(*each) for each in remedies if not self._is_vectors),
            )

    def _options(self, *without: str) -> dict[str, Any]:
        """The options that apply, under the engine's names."""
        options = {name.removeprefix("weka_"): each for name, each in self.form.relevant().items()}
        options["select"] = options["select"] or None
        return {name: each for name, each in options.items() if name not in ("other_item", *without)}

    def _test(self) -> tuple[str, Any]:
        """The name of what is tested on, and the item itself if it is another."""
        name = self.form.values()["other_item"]
        return name or self.subject.name, self.workspace.state.items.get(name)

    def _remedied(self) -> Any:
        return self.remedied("classify", "Reset the Options", **defaults_of(TUNING))

    def _model(self) -> clair.Classifier:
        with self._remedied():
            return self.result(
                "classifier", "Train", clair.train_classifier, self._source(), **self._options("folds")
            )

    def _weka(self) -> clair.WekaRun:
        options = self._options("method") | {"test": self._test()[1]}
        try:
            options["options"] = shlex.split(options["options"])
        except ValueError:
            raise Unavailable("A quotation mark in the options is not closed.") from None
        offer = f"Weka is a separate program. Clair will run its {options['classifier']} on these documents."
        paths = {"program": lambda: setting("weka") or None}
        return self.on_request("Weka", "Run Weka", offer, paths, clair.run_weka, self._source(), **options)

    def _show_scores(self) -> None:
        name, test = self._test()
        if _WEKA(self.form.values()):
            evaluation = self._weka().evaluation
        elif test is None:
            with self._remedied():
                evaluation = self.result(
                    "evaluation", "Cross-Validate", clair.cross_validate, self._source(), **self._options()
                )
        elif self.subject.cached("test classes", classes_of, test):
            evaluation = self.subject.saved("evaluation", self._model().evaluate, test)
        else:
            evaluation = None
        if evaluation is None:
            raise unscored(name, self.pages)
        self.scores.show_scores(evaluation, name)

    def _show_labels(self) -> None:
        name, test = self._test()
        if _WEKA(self.form.values()):
            self.labels.show_labels(self._weka().predictions, name)
        else:
            self.labels.show_labels(self.subject.saved("predictions", self._model().classify, test), name)

    def _show_ranked(self) -> None:
        ranked = self.subject.saved("terms by chi-squared", clair.select_terms, self._source())
        table = self.subject.cached("chi-squared table", ranked.table)
        self.ranked.show_table(table, tips=_CHI_TIPS, headings={"chi_squared": "Chi-squared", "p_value": "p"})

    def _keep(self) -> None:
        with suppress(Unavailable):
            source, options, held = self._source(), self._options("folds"), self.subject.held("classifier")
            name = f"{METHODS[options['method']]} of {self.subject.name}"
            if held is not None and held.recipe.same_call(plan(clair.train_classifier, source, **options)):
                self.workspace.add(name, held)
            else:
                self.workspace.create(name, clair.train_classifier, source, **options)

    def _export(self) -> None:
        self._export_features(self.subject.name, None)

    def _export_test(self) -> None:
        self._export_features(*self._test())

    def _export_features(self, name: str, test: Any) -> None:
        with suppress(Unavailable):
            source = self._source()
            options = {k: v for k, v in self._options().items() if k in options_of(clair.document_features)}
            if path := ask_save(self, "Export Features", name, FEATURE_FILES):
                self.jobs.write(path, _write_features, path, source, test, options)

    def _export_model(self) -> None:
        with suppress(Unavailable):
            source, options = self._source(), self._options("folds")
            if path := ask_save(self, "Export Model", self.subject.name, {".model": "Clairlib's model file"}):
                self.jobs.write(path, _write_model, path, source, options)

    def _export_log(self) -> None:
        if path := ask_save(self, "Export Log", "Weka log", {".txt": "Text"}):
            self.jobs.write(path, write_text, path, self.log.text)


def _write_model(path: str, source: Any, options: Mapping[str, Any], progress: Progress) -> None:
    """Its features are numbered as in the file that Export writes."""
    model = clair.train_classifier(source, progress=stage(progress, 0, 0.7), **options)
    shared = {name: each for name, each in options.items() if name in options_of(clair.document_features)}
    vectors = clair.document_features(source, progress=stage(progress, 0.7, 1), **shared)
    clair.write_classifier(model, path, vectors=vectors)


def _write_features(
    path: str, source: Any, test: Any, options: Mapping[str, Any], progress: Progress
) -> None:
    """A test file gets the columns and classes of the training file."""
    described, training = (source, None) if test is None else (test, source)
    vectors = clair.document_features(
        described, training=training, progress=stage(progress, 0, 0.5), **options
    )
    classes = classes_of(source.corpus if isinstance(source, clair.Index) else source)
    clair.write_features(vectors, path, classes=classes or None, progress=stage(progress, 0.5, 1))
