"""The ways to learn a classifier, and the options that training and cross-validation share."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np

from clair_engine.learn import linear
from clair_engine.learn.decision_tree import DecisionTree, grow_tree
from clair_engine.options import Option


class Learner(NamedTuple):
    label: str
    learn: Callable[..., DecisionTree | tuple[np.ndarray, np.ndarray]]  # a tree, or weights and intercepts
    options: tuple[str, ...]  # what `learn` takes besides rows, targets and progress


LEARNERS = {
    "perceptron": Learner(
        "Perceptron", linear.perceptron, ("learning_rate", "epochs", "margin", "averaged", "shuffle", "seed")
    ),
    "svm": Learner("SVM", linear.svm, ("cost", "seed")),
    "naive-bayes": Learner("Naive Bayes", linear.naive_bayes, ("smoothing",)),
    "decision-tree": Learner("Decision tree", grow_tree, ("max_depth", "seed")),
}
METHODS = {name: learner.label for name, learner in LEARNERS.items()}

LEARNING_RATE = 0.1
EPOCHS = 20
MARGIN = 0.5
COST = 1.0
SMOOTHING = 0.03


def _taking(option: str) -> tuple[str, list[str]]:
    return "method", [name for name, learner in LEARNERS.items() if option in learner.options]


Method = Annotated[str, Option("Method", choices=METHODS)]
LearningRate = Annotated[
    float, Option("Learning rate", low=1e-9, high=1e9, goes_with=_taking("learning_rate"))
]
Epochs = Annotated[int, Option("Epochs", low=1, high=100_000, goes_with=_taking("epochs"))]
Margin = Annotated[float, Option("Margin", low=0, high=1e9, goes_with=_taking("margin"))]
Averaged = Annotated[bool, Option("Average the weights", goes_with=_taking("averaged"))]
Shuffle = Annotated[bool, Option("Shuffle each pass", goes_with=_taking("shuffle"))]
Cost = Annotated[float, Option("Cost", low=1e-9, high=1e9, goes_with=_taking("cost"))]
Smoothing = Annotated[float, Option("Smoothing", low=1e-9, high=1e9, goes_with=_taking("smoothing"))]
MaxDepth = Annotated[int | None, Option("Greatest depth", low=1, unset="Any", goes_with=_taking("max_depth"))]
TrainingSeed = Annotated[int, Option("Seed", low=0, high=2**32 - 1)]  # the most that scikit-learn takes
Folds = Annotated[int | None, Option("Folds", unset="Auto")]  # its range depends on the corpus
