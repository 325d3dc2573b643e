"""Clair's engine: corpora, indexes, networks, summaries and models, without a window.

This module is the whole public API. __init__.pyi lists its names; each is imported on first use.

>>> import clair_engine as clair
>>> index = clair.build_index(clair.Corpus.from_texts(["red fox red", "red hen", "blue hen"]))
>>> clair.cosine_similarities(index, floor=0.1).network(threshold=0.4)
Network(3 nodes, 1 edge, undirected, weighted)
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
