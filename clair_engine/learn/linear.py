"""Linear learners. Each gives a row of weights and an intercept per class; the highest score wins."""

import threading
import warnings

import numpy as np
from scipy import sparse

from clair_engine.kernels import kernel
from clair_engine.learn.vectors import class_sums
from clair_engine.parallel import spans
from clair_engine.progress import Progress, report, track

Linear = tuple[np.ndarray, np.ndarray]

STEP_PRODUCTS = 50_000_000  # the work between two reports of progress
STEP_CELLS = 5_000_000
_LIBLINEAR = threading.Lock()  # it has one random generator, so two fits at once would spoil the seed


def perceptron(
    rows: sparse.csr_matrix,
    targets: np.ndarray,
    *,
    learning_rate: float,
    epochs: int,
    margin: float,
    averaged: bool,
    shuffle: bool,
    seed: int,
    progress: Progress,
) -> Linear:
    """Each class against the rest: where y (w·x + w0) ≤ margin, add ηyx to w and ηy to w0."""
    count, separated = rows.shape[0], _separated(targets)
    weights = np.zeros((rows.shape[1] + 1, len(separated)))  # the last row holds the intercepts
    delays = np.zeros_like(weights)  # each change times the number of steps before it
    arrays = rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data
    rule = separated, float(learning_rate), float(margin)
    blocks = spans(count, max(1, STEP_PRODUCTS * count // (max(rows.nnz, count) * len(separated))))
    random = np.random.default_rng(seed)
    for epoch in range(epochs):
        order = random.permutation(count) if shuffle else np.arange(count)
        for start, stop in blocks:
            step = epoch * count + start
            report(progress, step / (epochs * count), "Training the perceptron")
            _correct(order[start:stop], step, arrays, targets, rule, weights, delays)
    if averaged:
        weights -= delays / (epochs * count)
    return _per_class(weights[:-1].T, weights[-1])


def svm(rows: sparse.csr_matrix, targets: np.ndarray, cost: float, seed: int, progress: Progress) -> Linear:
    """Each class against the rest, by LIBLINEAR, with the squared hinge loss."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    weights, intercepts = [], []
    for target in track(_separated(targets).tolist(), progress, "Training the SVM"):
        with _LIBLINEAR, warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the last weights are still usable
            fitted = LinearSVC(C=cost, tol=1e-3, random_state=seed).fit(rows, targets == target)
        weights.append(fitted.coef_[0])
        intercepts.append(fitted.intercept_[0])
    return _per_class(np.array(weights), np.array(intercepts))


def naive_bayes(rows: sparse.csr_matrix, targets: np.ndarray, smoothing: float, progress: Progress) -> Linear:
    """Multinomial; or, if a feature is negative, Gaussian with a variance that the classes share."""
    from sklearn.naive_bayes import MultinomialNB

    sizes = np.bincount(targets)
    if (rows.data >= 0).all():
        model = MultinomialNB(alpha=smoothing)
        # In blocks, as it makes a dense table of rows by classes.
        for start, stop in track(spans(len(targets), STEP_CELLS // len(sizes)), progress, "Counting"):
            model.partial_fit(rows[start:stop], targets[start:stop], np.arange(len(sizes)))
        return model.feature_log_prob_, model.class_log_prior_
    # scikit-learn's GaussianNB gives each class its own variance, and so is not linear.
    priors, sums = np.log(sizes / len(targets)), class_sums(rows, targets, len(sizes))
    means = sums / sizes[:, None]
    squares = np.asarray(rows.power(2).sum(axis=0)).ravel()
    variances = np.maximum(squares - (sums * means).sum(axis=0), 1e-9 * squares.max()) / len(targets)
    weights = means / variances
    return weights, priors - (weights * means).sum(axis=1) / 2


def _separated(targets: np.ndarray) -> np.ndarray:
    """The classes that need a boundary: of two, only the second."""
    count = int(targets.max()) + 1
    return np.arange(1 if count == 2 else 0, count)


def _per_class(weights: np.ndarray, intercepts: np.ndarray) -> Linear:
    if len(weights) == 1:
        return np.vstack([-weights, weights]), np.concatenate([-intercepts, intercepts])
    return np.ascontiguousarray(weights), intercepts.copy()


@kernel
def _correct(
    order: np.ndarray,
    step: int,
    arrays: tuple,
    targets: np.ndarray,
    rule: tuple,
    weights: np.ndarray,
    delays: np.ndarray,
) -> None:
    """One pass of the perceptron over these rows, for every class at once.

    `delays` sums each correction times the step at which it came, so that the mean of the weights over
    all steps (Freund and Schapire 1999) follows at the end without adding them up at every step.
    """
    offsets, columns, values = arrays
    separated, rate, margin = rule
    for row in order:
        scores = weights[-1].copy()
        for entry in range(offsets[row], offsets[row + 1]):
            for each in range(len(scores)):
                scores[each] += values[entry] * weights[columns[entry], each]
        for each in range(len(scores)):
            sign = 1.0 if targets[row] == separated[each] else -1.0
            if sign * scores[each] <= margin:
                weights[-1, each] += rate * sign
                delays[-1, each] += step * rate * sign
                for entry in range(offsets[row], offsets[row + 1]):
                    weights[columns[entry], each] += rate * sign * values[entry]
                    delays[columns[entry], each] += step * rate * sign * values[entry]
        step += 1
