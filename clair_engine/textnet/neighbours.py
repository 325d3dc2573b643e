"""Each document linked to those most like it."""

import dataclasses
from typing import Annotated

import numpy as np

from clair_engine.errors import OptionError
from clair_engine.index.index import Index
from clair_engine.index.related import UseMeaning, compared_rows, rough_rows
from clair_engine.network.deriving import undirected
from clair_engine.network.network import Network
from clair_engine.options import Option
from clair_engine.progress import Progress, report, stage
from clair_engine.textnet.approximate_pairs import (
    APPROXIMATE_ABOVE,
    Approximate,
    approximate_nearest,
    recall_note,
)
from clair_engine.textnet.cosine import WITH_MEANING
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pair_counts import MAX_PAIRS
from clair_engine.textnet.pairs import nearest_rows
from clair_engine.value import operation

LINKS = {
    "either": "If either chooses the other",
    "mutual": "If both do",
    "directed": "An arrow for each choice",
}
_REPORTS = {
    "either": "an edge where either is among the other's",
    "mutual": "an edge where each is among the other's",
    "directed": "an arc from each document to its",
}


@operation
def nearest_neighbours(
    index: Index,
    k: Annotated[int, Option("Neighbours", low=1)] = 5,
    *,
    link: Annotated[str, Option("Link", choices=LINKS)] = "either",
    meaning: UseMeaning = False,
    approximate: Approximate = False,
    progress: Progress = None,
) -> Network:
    """Link each document to the `k` with the highest cosine; the cosine is the weight.

    By words, documents that share no term are never linked. Of equally near ones, the earlier is taken.

    Parameters
    ----------
    index
        The indexed corpus.
    k
        How many others each document chooses.
    link
        Link two documents if either chooses the other, or only if the choice is mutual; or make a
        directed network, with an arrow for each choice.
    meaning, approximate
        As for `cosine_similarities`.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Network
        A node per document.

    Examples
    --------
    >>> import clair_engine as clair
    >>> index = clair.build_index(clair.Corpus.from_texts(["red fox red", "red hen", "blue hen"]))
    >>> nearest_neighbours(index, k=1, link="mutual").weights.round(4).tolist()
    [0.4893]
    """
    count = len(index.corpus)
    if count * min(k, count) > MAX_PAIRS:
        raise OptionError(f"{count:,} documents can have at most {MAX_PAIRS // count:,} neighbours each.")
    report(progress, 0.0, "Weighting terms")
    share, measure = (0.0, "cosine") if meaning is False else (0.5, WITH_MEANING)
    weighing, searching = stage(progress, 0.0, share), stage(progress, share, 1.0)
    if approximate and count > APPROXIMATE_ABOVE:
        (sources, targets, cosines), recall = approximate_nearest(
            rough_rows(index, meaning, weighing), k, searching
        )
    else:
        (sources, targets, cosines), recall = (
            nearest_rows(compared_rows(index, meaning, weighing), k, searching),
            None,
        )
    order = np.argsort(-cosines, kind="stable")
    network = document_network(index.corpus, sources[order], targets[order], cosines[order], directed=True)
    if link != "directed":
        network = undirected(network, combine="max", mutual=link == "mutual")
    notes = () if recall is None else (recall_note(recall, "true neighbours"),)
    return dataclasses.replace(network, report=(f"By {measure}, {_REPORTS[link]} {k} nearest.", *notes))
