"""Choosing sentences by their features: the fast step of a summary."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from clair_engine.errors import OptionError
from clair_engine.options import Seed
from clair_engine.progress import Progress, report, stage
from clair_engine.summary.methods import (
    Budget,
    MaxCosine,
    MaxWords,
    Method,
    MinWords,
    MmrLambda,
    Normalize,
    Order,
    Percent,
    Redundancy,
    Sentences,
    SummaryMethod,
    Words,
)
from clair_engine.summary.redundancy import Ranking, cosines_with
from clair_engine.summary.scoring import Combiner, adjusted_preset, score
from clair_engine.summary.sentences import SentenceFeatures
from clair_engine.summary.summary import Summary
from clair_engine.value import operation

DEFAULT_SENTENCES = 5
REPORT_SENTENCES = 20  # so few give LexRank little to go on, and place counts for more
REPORT_LEAD = 1.0
LOOK_AHEAD = 10  # sentences passed over for one that fits; further down they are only filler


@operation
def select_sentences(
    features: SentenceFeatures,
    sentences: Sentences = None,
    *,
    words: Words = None,
    percent: Percent = None,
    method: Method = "balanced",
    order: Order = "source",
    weights: Mapping[str, float] | None = None,
    combine: Combiner | None = None,
    normalize: Normalize = None,
    min_words: MinWords = None,
    max_words: MaxWords = None,
    redundancy: Redundancy = None,
    mmr_lambda: MmrLambda = None,
    max_cosine: MaxCosine = None,
    budget: Budget = None,
    seed: Seed = 0,
    progress: Progress = None,
) -> Summary:
    """Choose the sentences of a summary by their features.

    A score is Σ weight · feature, scaled to run from 0 to 1; a sentence of the wrong length scores 0.
    `method` names a preset of `summary_methods()`, and the options from `weights` to `budget` take the
    place of its own.

    Parameters
    ----------
    features
        The result of `sentence_features`.
    sentences
        The length in sentences; 5 if no length is given.
    words
        The length in words.
    percent
        The length as a percentage of the sentences, rounded up.
    method
        Balanced is LexRank with a preference for early sentences that can stand alone; lead and random take
        the first sentences or random ones, to compare with.
    order
        The order in which the chosen sentences are set.
    weights
        The weight of each feature, by name.
    combine
        A function from a sentence's features to its score, in place of the weighted sum.
    normalize
        Make each feature run from 0 to 1 before it is weighted, over all the documents or within each.
    min_words
        Shorter sentences are a last resort.
    max_words
        Longer sentences are a last resort; 0 is no limit.
    redundancy
        MMR marks down sentences that are like those already chosen; a cut-off skips them.

        "mmr" takes in turn the best λ · score − (1 − λ) · greatest cosine with those taken. "mmr-one-pass"
        compares with all that scored higher, as Clairlib does. Only "none" repeats a sentence exactly.
    mmr_lambda
        From 0, where only novelty counts, to 1, where only the score does.
    max_cosine
        A sentence is a repeat if its cosine with a chosen one is at least this.

        Under "mmr" a repeat is a last resort; under "cutoff" it is never taken.
    budget
        Whether the last sentence may go over a length that is given in words.

        "within" stays within it if any sentence does; "nearest" may go over, as MEAD does.
    seed
        The same seed makes the same random choices.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Summary
        The chosen sentences, with what explains them.

    Examples
    --------
    >>> import clair_engine as clair
    >>> features = clair.sentence_features(clair.Corpus.from_texts(["Rain fell. The river rose fast."]))
    >>> select_sentences(features, 1, weights={"length": 1}).text
    'The river rose fast.'
    """
    check_length(sentences, words, percent)
    changes = {
        "weights": weights,
        "normalize": normalize,
        "min_words": min_words,
        "max_words": max_words,
        "redundancy": redundancy,
        "mmr_lambda": mmr_lambda,
        "max_cosine": max_cosine,
        "budget": budget,
    }
    rules = adjusted_preset(method, changes)
    if method == "balanced" and weights is None and _is_short_report(features):
        rules = replace(rules, weights=rules.weights | {"lead": REPORT_LEAD})
    scores = score(features, rules, combine, seed, stage(progress, 0.0, 0.2))
    lengths = features.lengths[features.scored]
    off_length = (lengths < rules.min_words) | (lengths > (rules.max_words or math.inf))
    if percent is not None:
        sentences = math.ceil(round(percent * len(scores) / 100, 9))
    elif sentences is None:
        sentences = DEFAULT_SENTENCES if words is None else len(scores)

    taken: list[int] = []
    if len(scores):
        ranking = Ranking(scores, off_length, cosines_with(features.vectors), rules)
        taken = _take(
            features, ranking, rules, sentences, float(words or math.inf), stage(progress, 0.2, 1.0)
        )
    report(progress, 1.0, "Choosing sentences")

    scores = np.where(off_length, 0.0, scores)
    picks = np.array(taken, np.intp)
    turns = np.argsort(picks if order == "source" else -scores[picks], kind="stable")
    rows = features.scored[picks[turns]]
    chosen = (
        replace(features[row], score=float(s)) for row, s in zip(rows, scores[picks[turns]], strict=True)
    )
    if combine is not None:
        rules = replace(rules, name="custom", weights={})
    return Summary(tuple(chosen), features, rules, rows, turns + 1, scores, seed)


def check_length(sentences: int | None, words: int | None, percent: float | None) -> None:
    if sum(each is not None for each in (sentences, words, percent)) > 1:
        raise OptionError("Give the length in one way only: sentences, words or percent.")
    if percent is not None and not 0 < percent <= 100:
        raise OptionError(f"percent must be above 0 and at most 100, not {percent}.")


def _is_short_report(features: SentenceFeatures) -> bool:
    """Whether this is one short text that takes up the words of its opening, as a news item does."""
    owners, echoes = features.documents[features.scored], features.features["first"][1:]
    if features.query is not None or not 1 < len(owners) <= REPORT_SENTENCES or owners[0] != owners[-1]:
        return False
    return bool(5 * np.count_nonzero(echoes) >= len(echoes))


def _take(
    features: SentenceFeatures,
    ranking: Ranking,
    method: SummaryMethod,
    count: int,
    budget: float,
    progress: Progress,
) -> list[int]:
    """The scored sentences of the summary, in the order in which they are chosen."""
    lengths = features.lengths[features.scored]
    taken: list[int] = []
    said: set[str] = set()
    used = passed = 0
    fitting = lengths <= budget
    opening = fitting if method.budget == "within" and fitting.any() else None
    while len(taken) < count and (row := ranking.best(None if taken else opening)) is not None:
        report(progress, min(1.0, max(len(taken) / count, used / budget)), "Choosing sentences")
        wording = "".join(filter(str.isalnum, features[features.scored[row]].text.casefold()))
        if wording in said and method.redundancy != "none":
            continue
        excess = used + lengths[row] - budget
        if taken and excess > 0 and not (method.budget == "nearest" and excess < budget - used):
            passed += 1
            if method.budget == "nearest" or passed > LOOK_AHEAD:
                break
            continue
        if passed and ranking.is_last_resort(row):
            break
        taken.append(row)
        said.add(wording)
        used += int(lengths[row])
        if len(taken) < count:
            ranking.take(row)
    return taken
