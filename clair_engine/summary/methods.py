"""The named ways to summarise, and the scores that their weights give."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from clair_engine.errors import OptionError, check_choice, check_range
from clair_engine.progress import Progress, track
from clair_engine.summary.sentences import SentenceFeatures

NORMALIZATIONS = ("cluster", "document", "none")
REDUNDANCIES = ("mmr", "mmr-one-pass", "cutoff", "none")
BUDGETS = ("within", "nearest")

Combiner = Callable[[dict[str, float]], float]


@dataclass(frozen=True)
class SummaryMethod:
    """How sentences are scored and chosen. Each field is an option of `select_sentences`."""

    name: str
    weights: dict[str, float]
    normalize: str = "cluster"
    min_words: int = 5
    max_words: int = 60
    redundancy: str = "mmr"
    mmr_lambda: float = 0.7
    max_cosine: float = 0.7
    budget: str = "within"


def summary_methods() -> dict[str, SummaryMethod]:
    """The presets that `method=` accepts, by name; the first is the default.

    >>> summary_methods()["mead"].weights
    {'centroid': 1.0, 'lead': 1.0, 'query': 2.0}
    """
    mead: dict[str, Any] = {"normalize": "none", "min_words": 9, "max_words": 0, "budget": "nearest"}
    methods = [
        SummaryMethod(
            "balanced", {"lexrank": 1.0, "query": 2.0, "standalone": 0.5, "lead": 0.4, "brevity": 0.1}
        ),
        SummaryMethod("lexrank", {"lexrank": 1.0}),
        SummaryMethod("centroid", {"centroid": 1.0, "query": 1.0}),
        SummaryMethod("mead", {"centroid": 1.0, "lead": 1.0, "query": 2.0}, redundancy="cutoff", **mead),
        SummaryMethod("lead", {"lead": 1.0}, redundancy="none", **mead),
        SummaryMethod("random", {"random": 1.0}, redundancy="none", **mead),
    ]
    return {method.name: method for method in methods}


def settle(name: str, changes: Mapping[str, Any]) -> SummaryMethod:
    """A preset with the options that were given in place of its own."""
    presets = summary_methods()
    check_choice("method", name, presets)
    method = replace(presets[name], **{k: v for k, v in changes.items() if v is not None})
    check_choice("normalize", method.normalize, NORMALIZATIONS)
    check_choice("redundancy", method.redundancy, REDUNDANCIES)
    check_choice("budget", method.budget, BUDGETS)
    for option, high in (
        ("min_words", math.inf),
        ("max_words", math.inf),
        ("mmr_lambda", 1),
        ("max_cosine", 1),
    ):
        check_range(option, number(getattr(method, option), option), 0, high)
    if not isinstance(method.weights, Mapping):
        raise OptionError("weights must map the names of features to numbers, as in {'lexrank': 1}.")
    weights = {each: number(weight, f"The weight of {each}") for each, weight in method.weights.items()}
    return replace(method, weights=weights)


def number(value: object, what: str) -> float:
    """A number that can be added up without overflow, or an error that names what was wrong."""
    if not isinstance(value, Real | np.bool_) or not abs(float(value)) < 1e100:
        raise OptionError(f"{what} must be a finite number, not {value!r}.")
    return float(value)


def score(
    features: SentenceFeatures, method: SummaryMethod, combine: Combiner | None, seed: int, progress: Progress
) -> np.ndarray:
    """Σ weight · feature, or what `combine` makes of the features, scaled to run from 0 to 1."""
    count = len(features.scored)
    columns = dict(features.features)
    for name in method.weights:
        check_choice("A weighted feature", name, dict.fromkeys([*columns, "query", "random"]))
    if "random" in method.weights:
        columns["random"] = np.random.default_rng(seed).random(count)
    if combine is None:
        columns = {name: column for name, column in columns.items() if method.weights.get(name)}
    if method.normalize != "none":
        owners = features.documents[features.scored] if method.normalize == "document" else None
        columns = {name: min_max(column, owners) for name, column in columns.items()}
    if combine is None:
        return min_max(sum((method.weights[name] * each for name, each in columns.items()), np.zeros(count)))
    rows = track(range(count), progress, "Combining features")
    given = ({name: float(column[row]) for name, column in columns.items()} for row in rows)
    return min_max(np.array([number(combine(each), "What combine returns") for each in given]))


def min_max(values: np.ndarray, owners: np.ndarray | None = None) -> np.ndarray:
    """(x − min) / (max − min), within each run of equal owners if given; equal values become 1.

    >>> min_max(np.array([4.0, 2, 1, 7])).round(3).tolist()
    [0.5, 0.167, 0.0, 1.0]
    """
    if not len(values):
        return values
    low, high = values.min(), values.max()
    if owners is not None:
        _, firsts, runs = np.unique(owners, return_index=True, return_inverse=True)
        low, high = np.minimum.reduceat(values, firsts)[runs], np.maximum.reduceat(values, firsts)[runs]
    varied = high - low > 1e-9 * np.maximum(abs(high), abs(low))  # rounding must not decide between equals
    return np.divide(values - low, high - low, out=np.ones(len(values)), where=varied).round(9)
