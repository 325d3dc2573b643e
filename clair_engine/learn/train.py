"""Training and cross-validating classifiers."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from clair_engine.errors import OptionError
from clair_engine.learn import linear
from clair_engine.learn.classifier import Classifier, Training, predictions_of
from clair_engine.learn.decision_tree import grow_tree
from clair_engine.learn.evaluation import Evaluation, evaluation_of, fold_count, stratified_folds
from clair_engine.learn.examples import Examples, OwnFeatures, Source, examples_of
from clair_engine.learn.features import feature_matrix, learn_space
from clair_engine.progress import Progress, report, stage
from clair_engine.value import operation

MAX_WEIGHTS = 100_000_000


@operation
def train_classifier(
    corpus: Source,
    method: str = "perceptron",
    *,
    weighting: str = "log-tfidf",
    select: int | None = None,
    rank: int | None = None,
    features: OwnFeatures = None,
    learning_rate: float = 0.1,
    epochs: int = 20,
    margin: float = 0.5,
    averaged: bool = True,
    shuffle: bool = True,
    cost: float = 1.0,
    smoothing: float = 0.03,
    max_depth: int | None = None,
    seed: int = 0,
    progress: Progress = None,
) -> Classifier:
    """Learn to label documents from the labelled ones of a corpus, an index or feature vectors.

    `weighting`, `select`, `rank` and `features` are those of `document_features`. The methods:

    - "perceptron": for each class against the rest and each of `epochs` passes, where
      y (w·x + w0) ≤ `margin`, add η·y·x to w and η·y to w0 (η is the `learning_rate`). `averaged`
      returns the mean of the weights over all steps; `shuffle` gives each pass a new order.
    - "svm": a linear support vector machine, whose C is `cost`.
    - "naive-bayes": multinomial, with `smoothing` added to each term's weight in each class.
    - "decision-tree": CART with the Gini impurity, down to `max_depth`.

    >>> import clair_engine as clair
    >>> corpus = clair.Corpus.from_texts(["puck on ice", "bat and ball"], ["hockey", "baseball"])
    >>> train_classifier(corpus).predict(clair.Corpus.from_texts(["thin ice", "a new bat"]))
    ['hockey', 'baseball']
    """
    training = _training(locals())
    examples = examples_of(corpus, features, progress=stage(progress, 0.0, 0.4)).labelled()
    return _train(examples, training, stage(progress, 0.4, 1.0))


@operation
def cross_validate(
    corpus: Source,
    method: str = "perceptron",
    *,
    folds: int | None = None,
    weighting: str = "log-tfidf",
    select: int | None = None,
    rank: int | None = None,
    features: OwnFeatures = None,
    learning_rate: float = 0.1,
    epochs: int = 20,
    margin: float = 0.5,
    averaged: bool = True,
    shuffle: bool = True,
    cost: float = 1.0,
    smoothing: float = 0.03,
    max_depth: int | None = None,
    seed: int = 0,
    progress: Progress = None,
) -> Evaluation:
    """Label each fold with a model trained on the others; the options are those of `train_classifier`.

    Folds are stratified, and by default ten. Vocabulary, IDF, selection and LSI are learned afresh
    for each, from its training documents alone.

    >>> import clair_engine as clair
    >>> corpus = clair.Corpus.from_texts(["ice puck", "ice rink", "bat ball", "bat mitt"], "hhbb")
    >>> cross_validate(corpus, "svm", folds=2).accuracy
    1.0
    """
    training = _training(locals())
    examples = examples_of(corpus, features, progress=stage(progress, 0.0, 0.1)).labelled()
    folds = fold_count(examples, folds)
    predicted = np.empty(len(examples.ids), dtype=object)
    for fold, (known, held_out, rows) in enumerate(stratified_folds(examples, folds, seed)):
        step = stage(stage(progress, 0.1, 1.0), fold / folds, (fold + 1) / folds)
        try:
            model = _train(known, training, stage(step, 0.0, 0.9))
        except OptionError as error:
            raise OptionError(
                f"In fold {fold + 1}, which trains on {len(known.ids):,} documents: {error}"
            ) from error
        predicted[rows] = predictions_of(model, held_out, stage(step, 0.9, 1.0)).labels
    return evaluation_of(examples, predicted.tolist(), method, folds, seed)


def _training(arguments: Mapping[str, Any]) -> Training:
    return Training(**{field.name: arguments[field.name] for field in dataclasses.fields(Training)})


def _train(examples: Examples, training: Training, progress: Progress) -> Classifier:
    classes, targets = examples.classes()
    share = 0.1 if training.rank is None else 0.7
    space = learn_space(
        examples,
        weighting=training.weighting,
        select=training.select,
        rank=training.rank,
        seed=training.seed,
        progress=stage(progress, 0.0, share),
    )
    if len(classes) * len(space.names) > MAX_WEIGHTS:
        raise OptionError(
            f"{len(classes):,} classes of {len(space.names):,} features are too many to hold. "
            f"Select {MAX_WEIGHTS // len(classes):,} terms or fewer."
        )
    report(progress, share, "Weighting terms")
    rows = feature_matrix(space, examples)
    progress = stage(progress, share, 1.0)
    if training.method == "decision-tree":
        tree = grow_tree(rows, targets, training.max_depth, training.seed, progress)
        return Classifier(training, classes, len(targets), space, tree=tree)
    if training.method == "svm":
        learned = linear.svm(rows, targets, training.cost, training.seed, progress)
    elif training.method == "naive-bayes":
        learned = linear.naive_bayes(rows, targets, training.smoothing, progress)
    else:
        learned = linear.perceptron(
            rows,
            targets,
            learning_rate=training.learning_rate,
            epochs=training.epochs,
            margin=training.margin,
            averaged=training.averaged,
            shuffle=training.shuffle,
            seed=training.seed,
            progress=progress,
        )
    return Classifier(training, classes, len(targets), space, *learned)
