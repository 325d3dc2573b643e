"""Documents as the nodes of a network."""

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.network.network import Network


def document_network(
    corpus: Corpus,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None = None,
    *,
    directed: bool = False,
) -> Network:
    """A node per document, with its title, label and metadata, and edges between positions."""
    attributes = corpus.metadata_columns()
    if any(document.label is not None for document in corpus):
        attributes["class"] = tuple(document.label for document in corpus)
    titles = tuple(document.title for document in corpus)
    return Network(corpus.ids, sources, targets, weights, directed, titles, attributes)
