"""Each document linked to those most like it."""

import dataclasses

import numpy as np

from clair_engine.errors import OptionError, check_choice, check_whole
from clair_engine.index.index import Index
from clair_engine.network.deriving import undirected
from clair_engine.network.network import Network
from clair_engine.progress import Progress, report
from clair_engine.textnet.documents import document_network
from clair_engine.textnet.pairs import MAX_PAIRS, nearest_rows
from clair_engine.value import operation

LINKS = {
    "either": "an edge where either is among the other's",
    "mutual": "an edge where each is among the other's",
    "directed": "an arc from each document to its",
}


@operation
def nearest_neighbours(
    index: Index, k: int = 5, *, link: str = "either", progress: Progress = None
) -> Network:
    """Link each document to the `k` with the highest cosine, exactly; the cosine is the weight.

    `link` is "either" (an edge if one chooses the other), "mutual" (if both do) or "directed".
    Documents that share no term are never linked. Of equally near ones, the earlier is taken.

    >>> import clair_engine as clair
    >>> index = clair.build_index(clair.Corpus.from_texts(["red fox red", "red hen", "blue hen"]))
    >>> nearest_neighbours(index, k=1, link="mutual").weights.round(4).tolist()
    [0.4893]
    """
    check_whole("k", k, 1)
    check_choice("link", link, LINKS)
    count = len(index.corpus)
    if count * min(k, count) > MAX_PAIRS:
        raise OptionError(f"{count:,} documents can have at most {MAX_PAIRS // count:,} neighbours each.")
    report(progress, 0.0, "Weighting terms")
    sources, targets, cosines = nearest_rows(index.tfidf(), k, progress)
    order = np.argsort(-cosines, kind="stable")
    network = document_network(index.corpus, sources[order], targets[order], cosines[order], directed=True)
    if link != "directed":
        network = undirected(network, combine="max", mutual=link == "mutual")
    return dataclasses.replace(network, report=(f"By cosine, {LINKS[link]} {k} nearest.",))
