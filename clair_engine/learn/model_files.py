"""Clairlib's model files: a line `intercept w0`, and then a line `id weight` for each feature."""

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import FileError, OptionError
from clair_engine.files import PathLike, write_text
from clair_engine.io.decoding import read_text
from clair_engine.learn.classifier import Classifier, Training
from clair_engine.learn.features import FeatureSpace
from clair_engine.learn.methods import COST, SMOOTHING
from clair_engine.learn.svmlight import are_ids, feature_ids, in_signed_order
from clair_engine.learn.vectors import FeatureVectors, parse_value
from clair_engine.value import operation

# A file does not say how its model was trained, so this is Clairlib's way: one plain pass.
_TRAINING = Training("perceptron", "counts", None, None, 1.0, 1, 0.0, False, False, COST, SMOOTHING, None, 0)


@operation
def read_classifier(path: PathLike, *, vectors: FeatureVectors | None = None) -> Classifier:
    """Read a perceptron's model file, from Clairlib's learn.pl or from `write_classifier`.

    Parameters
    ----------
    path
        The file.
    vectors
        Its training or test examples. The file has only numbers, so these give the features their names,
        and the classes theirs if they have both. Otherwise the classes are "-1" and "+1".

    Returns
    -------
    Classifier
        A model that labels feature vectors.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "a.model")).write_text("intercept 0\\n1 -2\\n2 3\\n")
    ...     model = read_classifier(path)
    >>> model.predict(FeatureVectors.from_records([{"1": 1}, {"2": 1}]))
    ['-1', '+1']
    """
    intercept, weights = _parse(path)
    ids = sorted(weights)
    names = tuple(map(str, ids))
    if vectors is not None and not are_ids(vectors.names):
        if outside := [id for id in ids if not 1 <= id <= len(vectors.names)]:
            cause = f"it weighs feature {outside[0]}, but the examples have 1 to {len(vectors.names):,}"
            raise FileError(path, f"{cause}, so it was not made for them")
        names = tuple(vectors.names[id - 1] for id in ids)
    labels = sorted(set(filter(None, vectors.labels))) if vectors is not None else []
    classes = in_signed_order(labels) if len(labels) == 2 else ["-1", "+1"]
    if labels in (["1"], ["1.0"], ["-1.0"]):  # one class alone, in another spelling
        classes[float(labels[0]) > 0] = labels[0]
    space = FeatureSpace(None, "counts", names, names, np.ones(len(names)), (), np.zeros(0))
    signs = np.array([-1.0, 1.0])
    rows = np.outer(signs, [weights[id] for id in ids])
    return Classifier(_TRAINING, tuple(classes), 0, space, rows, signs * intercept)


def _parse(path: PathLike) -> tuple[float, dict[int, float]]:
    """The intercept, and the weight of each feature by its number."""
    found: dict[str | int, float] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not (fields := line.partition("#")[0].split()):
            continue
        name = fields[0]
        if len(fields) != 2 or not (name == "intercept" or (name.isdecimal() and len(name) < 20)):
            cause = f"expected a feature's number and its weight, but found {line.strip()[:40]!r}"
            raise FileError(path, cause, number)
        if (key := name if name == "intercept" else int(name)) in found:
            raise FileError(path, f"the weight of {name} is given twice", number)
        found[key] = parse_value(fields[1], path, number)
    if "intercept" not in found:
        raise FileError(path, "there is no line 'intercept', so this is not a perceptron's model file")
    return found["intercept"], {id: weight for id, weight in found.items() if isinstance(id, int)}


@checked
def write_classifier(model: Classifier, path: PathLike, *, vectors: FeatureVectors) -> None:
    """Save a linear model of two classes as a perceptron's model file, which Clairlib's classify.pl reads.

    The file holds only weights, so it labels feature vectors and not texts. To keep a whole model of any
    kind, put it in a `Project`.

    Parameters
    ----------
    model
        A perceptron, an SVM or naive Bayes, without LSI.
    path
        The file, whose name usually ends in .model.
    vectors
        The training examples, whose features are numbered as `write_features` numbers them. For a model
        that learned from texts, give their `document_features`, with the same options.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import clair_engine as clair
    >>> vectors = FeatureVectors.from_records([{"ice": 1}, {"bat": 1}], ["hockey", "baseball"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sport.model")
    ...     write_classifier(clair.train_classifier(vectors), path, vectors=vectors)
    ...     read_classifier(path, vectors=vectors).predict(vectors)
    ['hockey', 'baseball']
    """
    if model.weights is None or model.intercepts is None or model.space.basis is not None:
        raise OptionError("A model file cannot hold a decision tree or LSI. Keep this model in a project.")
    if len(model.classes) != 2:
        raise OptionError(
            f"A model file tells two classes apart, and here are {len(model.classes):,}. "
            "Keep this model in a project."
        )
    ids = dict(zip(vectors.names, feature_ids(vectors.names), strict=True))
    if missing := [name for name in model.space.names if name not in ids]:
        raise OptionError(f"These are not the training examples: they lack the feature {missing[0]!r}.")
    negative, positive = map(model.classes.index, in_signed_order(sorted(model.classes)))
    intercept = float(model.intercepts[positive] - model.intercepts[negative]) / 2
    weights = ((model.weights[positive] - model.weights[negative]) / 2).tolist()
    numbered = sorted(zip(map(ids.__getitem__, model.space.names), weights, strict=True))
    write_text(path, "".join(f"{id} {weight!r}\n" for id, weight in [("intercept", intercept), *numbered]))
