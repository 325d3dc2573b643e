"""Clair's engine: corpora, indexes, networks, summaries and models, without a window.

This module is the whole public API. Each name is imported on first use, so importing it is instant.

>>> import clair_engine as clair
>>> index = clair.build_index(clair.Corpus.from_texts(["red fox red", "red hen", "blue hen"]))
>>> clair.cosine_similarities(index, floor=0.1).network(threshold=0.4)
Network(3 nodes, 1 edges, undirected, weighted)
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from clair_engine.corpus.corpus import Corpus, Document, Link, Notice
    from clair_engine.errors import ClairError, FileError, NotFoundError, OptionError
    from clair_engine.index.build import build_index
    from clair_engine.index.index import Index, Term
    from clair_engine.network.network import Network
    from clair_engine.network.similarities import Similarities, edge_similarities
    from clair_engine.table import Table
    from clair_engine.text.languages import stemmers, stop_lists
    from clair_engine.text.tokens import Tokenizer
    from clair_engine.textnet.cosine import cosine_similarities, shared_terms
    from clair_engine.value import Recipe

_NAMES = {
    "corpus.corpus": ["Corpus", "Document", "Link", "Notice"],
    "errors": ["ClairError", "FileError", "NotFoundError", "OptionError"],
    "index.build": ["build_index"],
    "index.index": ["Index", "Term"],
    "network.network": ["Network"],
    "network.similarities": ["Similarities", "edge_similarities"],
    "table": ["Table"],
    "text.languages": ["stemmers", "stop_lists"],
    "text.tokens": ["Tokenizer"],
    "textnet.cosine": ["cosine_similarities", "shared_terms"],
    "value": ["Recipe"],
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}

__all__ = sorted(_MODULES)

if not TYPE_CHECKING:  # hidden from type checkers, so that they catch a misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
