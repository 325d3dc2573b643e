"""Races at finding things: the hits of a query, and the neighbours of a text."""

import re
from functools import partial
from typing import Any

import numpy as np

import clair_engine as clair
from benchmarks.datasets import Data
from benchmarks.harness import Race, Work
from clair_engine.parallel import WORKERS


def subjects(data: Data) -> list[str]:
    """The subject lines of every thirtieth post, as plain words."""
    lines = (each.text.partition("Subject:")[2].partition("\n")[0] for each in data.posts().documents[::30])
    queries = (re.findall("[a-z]{3,}", line.lower()) for line in lines)
    return [" ".join(words) for words in queries if len(words) > 2]


def search(data: Data) -> Work:
    posts, queries = data.cached("index", lambda: clair.build_index(data.posts())), subjects(data)
    return lambda: [posts.search(query, 10).positions for query in queries]


def bm25s_search(backend: str, data: Data) -> Work:
    """One query at a time, as people search."""
    import bm25s
    import Stemmer

    options = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
    peer, queries = bm25s.BM25(backend=backend), subjects(data)
    peer.index(bm25s.tokenize([each.text for each in data.posts()], **options), show_progress=False)
    return lambda: [
        peer.retrieve(
            bm25s.tokenize(query, return_ids=False, **options), k=10, show_progress=False
        ).documents[0]
        for query in queries
    ]


def check_search(data: Data, ours: Any, theirs: Any) -> str:
    shared = np.mean([len(set(first) & set(second)) for first, second in zip(ours, theirs, strict=True)])
    assert shared > 5
    return f"{shared:.1f} of the ten best are the same"


def blended(data: Data) -> Any:
    from clair_engine.index.blend import Blend

    return data.cached("rows", lambda: Blend(clair.build_index(data.posts())).rows)


def neighbours(data: Data) -> Work:
    from clair_engine.index.approximate import find_neighbours

    rows = blended(data)
    return lambda: find_neighbours(rows, 15).others


def pynndescent_neighbours(data: Data) -> Work:
    from pynndescent import NNDescent
    from scipy import sparse

    rows = sparse.hstack([blended(data).words, blended(data).dense], format="csr")
    return lambda: NNDescent(rows, "cosine", n_neighbors=16, n_jobs=WORKERS).neighbor_graph[0][:, 1:]


def usearch_neighbours(data: Data) -> Work:
    """It takes only the dense half of each row, so its hundred best are compared again in full."""
    from usearch.index import Index

    from clair_engine.index.candidates import similarities_of

    rows = blended(data)

    def search() -> np.ndarray:
        tree = Index(ndim=rows.dense.shape[1], metric="cos")
        tree.add(np.arange(len(rows)), rows.dense, threads=WORKERS)
        near = tree.search(rows.dense, 100, threads=WORKERS).keys.astype(np.int32).clip(0, len(rows) - 1)
        return np.take_along_axis(
            near, np.argsort(-similarities_of(0, near, near[:, :0].copy(), rows))[:, :15], 1
        )

    return search


def check_neighbours(data: Data, *found: np.ndarray) -> str:
    from clair_engine.index.blend import nearest

    rows = blended(data)
    sample = np.arange(0, len(rows), 20)
    truth = nearest(rows[sample], rows, 16)[0][:, 1:]
    ours, theirs = ((each[sample, :, None] == truth[:, None]).any(axis=1).mean() for each in found)
    return f"recall {theirs:.2f} against Clair's {ours:.2f}"


RACES = [
    Race(
        "search",
        "searches for subject lines",
        1,
        search,
        {f"bm25s, {each}": partial(bm25s_search, each) for each in ("numpy", "numba")},
        check_search,
    ),
    Race(
        "neighbours",
        "15 nearest neighbours",
        1,
        neighbours,
        {"pynndescent": pynndescent_neighbours, "usearch": usearch_neighbours},
        check_neighbours,
    ),
]
