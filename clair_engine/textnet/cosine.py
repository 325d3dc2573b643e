"""The IDF-weighted cosine between documents."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from clair_engine.arguments import checked
from clair_engine.files import PathLike
from clair_engine.index.index import Index
from clair_engine.index.lookup import document_vectors
from clair_engine.index.related import (
    UseMeaning,
    best_pairs,
    compared_rows,
    heaviest_terms,
    rough_rows,
    word_closeness,
)
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option
from clair_engine.progress import Progress, report, stage
from clair_engine.table import Table
from clair_engine.text.meaning import load_model
from clair_engine.textnet.approximate_pairs import (
    APPROXIMATE_ABOVE,
    Approximate,
    approximate_pairs,
    recall_note,
)
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pair_counts import floor_for
from clair_engine.textnet.pairs import similar_pairs
from clair_engine.value import operation

COMFORTABLE_PAIRS = 1_500_000
COMFORTABLE_PAIRS_PER_DOCUMENT = 25
WITH_MEANING = "cosine with meaning"
RELATED_PAIRS = 15


@operation
def cosine_similarities(
    index: Index,
    floor: Annotated[float | None, Option("Least cosine", low=0, high=1)] = None,
    *,
    meaning: UseMeaning = False,
    approximate: Approximate = False,
    progress: Progress = None,
) -> Similarities:
    """Every pair of documents whose cosine is at least `floor`.

    cos(x, y) = Σ tf_x(w) tf_y(w) idf(w)² / (‖x‖ ‖y‖), and 0 if either has no terms.

    Parameters
    ----------
    index
        The indexed corpus.
    floor
        Leave out the pairs that are less alike than this. By default it is 0 for up to 1,700 documents,
        and otherwise as low as fits easily in memory.
    meaning
        Compare by meaning as well as by words, as topics do. The installed model is for English.

        True needs the extra `meaning`; it may also be the folder of a model2vec model.
    approximate
        Above 30,000 documents, compare only the pairs that look promising. This is far faster, but misses
        some weak links; the result says how many. Its cosines have five decimals.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Similarities
        The pairs, strongest first.

    Examples
    --------
    >>> import clair_engine as clair
    >>> index = clair.build_index(clair.Corpus.from_texts(["red fox red", "red hen", "blue hen"]))
    >>> cosine_similarities(index, floor=0.1).weights.round(4).tolist()
    [0.4893, 0.3056]
    """
    report(progress, 0.0, "Weighting terms")
    share = 0.0 if meaning is False else 0.5
    count, measure = len(index.corpus), "cosine" if meaning is False else WITH_MEANING
    approximate = approximate and count > APPROXIMATE_ABOVE
    rows = (rough_rows if approximate else compared_rows)(index, meaning, stage(progress, 0.0, share))
    progress = stage(progress, share, 1.0)
    report(progress, 0.0, "Weighting terms")
    if floor is None:
        floor = floor_for(rows, max(COMFORTABLE_PAIRS, COMFORTABLE_PAIRS_PER_DOCUMENT * count))
    if not approximate:
        return Similarities(
            document_network(index.corpus, *similar_pairs(rows, floor, progress)), float(floor), measure
        )
    pairs, recall = approximate_pairs(rows, floor, progress)
    note = recall_note(recall, f"pairs with a cosine of {floor:g} or more")
    return Similarities(
        replace(document_network(index.corpus, *pairs), report=(note,)), float(floor), measure, recall
    )


@checked
def shared_terms(index: Index, first: str, second: str) -> Table:
    """The terms that two documents share, by falling contribution; these add up to their cosine.

    Parameters
    ----------
    index
        The indexed corpus.
    first, second
        The ids of the two documents.

    Returns
    -------
    Table
        A row per shared term, with its contribution.

    Examples
    --------
    >>> from clair_engine import Corpus, build_index
    >>> index = build_index(Corpus.from_texts(["red fox", "red hen"]))
    >>> list(shared_terms(index, "1", "2")["term"])
    ['red']
    """
    rows = document_vectors(index)[[index.corpus.position(first), index.corpus.position(second)]]
    products = rows[0].multiply(rows[1]).tocsr()
    terms = [index.vocabulary[term] for term in products.indices]
    table = Table({"term": terms, "contribution": np.asarray(products.data)})
    return table.sorted("contribution", descending=True)


@checked
def related_terms(index: Index, first: str, second: str, *, model: PathLike | None = None) -> Table:
    """The terms of two documents that are closest in meaning. They explain a link that shares no word.

    Parameters
    ----------
    index
        The indexed corpus.
    first, second
        The ids of the two documents.
    model
        The folder of a model2vec model; by default that of the extra `meaning`.

    Returns
    -------
    Table
        Up to 15 rows, each with a term of the first, one of the second and their closeness, which is 1 for
        a shared term. Close pairs of terms that weigh much in their documents come first.
    """
    found = [heaviest_terms(index, index.corpus.position(id)) for id in (first, second)]
    ours, theirs = ([index.vocabulary[term] for term in terms.tolist()] for terms, _ in found)
    closeness = word_closeness(load_model(model), ours, theirs)
    # Cubed, since among hundreds of terms some are a little alike by chance.
    pairs = best_pairs(closeness**3 * np.sqrt(np.outer(found[0][1], found[1][1])), RELATED_PAIRS)
    return Table(
        {
            "first": [ours[row] for row, _ in pairs],
            "second": [theirs[column] for _, column in pairs],
            "closeness": [float(closeness[pair]) for pair in pairs],
        }
    )
