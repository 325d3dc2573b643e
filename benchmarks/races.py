"""The jobs that are timed beside a peer. Peers are imported late, so that each counts only against itself."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import clair_engine as clair
from benchmarks.datasets import Data
from benchmarks.harness import Race, Work, check_equal
from clair_engine.parallel import WORKERS

SAME_MODULARITY = 0.001
MOST_STARTS = 10  # as many as Clair makes on a small network
FIGURES = "components largest_component diameter mean_path transitivity average_clustering assortativity"


def index(data: Data) -> Work:
    corpus = data.posts()
    return lambda: clair.build_index(corpus).tfidf()


def sklearn_index(data: Data) -> Work:
    from sklearn.feature_extraction.text import TfidfVectorizer

    texts = [document.text for document in data.posts()]
    return lambda: TfidfVectorizer(stop_words="english").fit_transform(texts)


def check_index(data: Data, ours: Any, theirs: Any) -> str:
    """The terms differ by design, so compare cosines, with the peer given stems and no addresses too."""
    import Stemmer
    from sklearn.feature_extraction.text import TfidfVectorizer

    stem, stop_words = Stemmer.Stemmer("english").stemWords, clair.load_stop_words("english")

    def terms(text: str) -> list[str]:
        prose = " ".join(piece for piece in text.lower().split() if "@" not in piece)
        return stem(
            [word for word in re.findall(r"[a-z][a-z0-9]*(?:'[a-z]+)?", prose) if word not in stop_words]
        )

    alike = TfidfVectorizer(analyzer=terms).fit_transform([document.text for document in data.posts()])
    assert ours.shape[0] == theirs.shape[0]
    first, second = ((rows[:500] @ rows[500:1500].T).toarray().ravel() for rows in (ours, alike))
    correlation = np.corrcoef(first, second)[0, 1]
    assert correlation > 0.9
    return f"cosines correlate at {correlation:.3f}"


def cosine(data: Data) -> Work:
    posts = data.cached("index", lambda: clair.build_index(data.posts()))
    return lambda: clair.cosine_similarities(posts, 0.2).weights


def topn_cosine(data: Data) -> Work:
    from scipy import sparse
    from sparse_dot_topn import sp_matmul_topn

    rows = data.cached("index", list).tfidf()
    columns = rows.T.tocsr()
    return lambda: sparse.tril(sp_matmul_topn(rows, columns, 1000, 0.2 - 1e-12, n_threads=WORKERS), -1).data


def check_cosine(data: Data, ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(np.sort(ours), np.sort(theirs), atol=1e-9)


def as_igraph(network: "clair.Network") -> Any:
    import igraph

    return igraph.Graph(network.node_count, np.column_stack([network.sources, network.targets]))


def figures(found: "clair.NetworkStatistics") -> np.ndarray:
    return np.array([getattr(found, name) for name in FIGURES.split()], dtype=float)


def igraph_figures(graph: Any) -> list[float]:
    """One search of all pairs gives both the diameter and the mean path."""
    paths, sizes = graph.path_length_hist(directed=False), graph.connected_components().sizes()
    diameter = max((start for start, _, count in paths.bins() if count), default=np.nan)
    clustering = graph.transitivity_undirected(), graph.transitivity_avglocal_undirected("zero")
    mean_path = paths.mean if paths.n else np.nan
    return [len(sizes), max(sizes), diameter, mean_path, *clustering, graph.assortativity_degree(False)]


def statistics(name: str, data: Data) -> Work:
    network = data.network(name)
    return lambda: figures(clair.network_statistics(network))


def igraph_statistics(name: str, data: Data) -> Work:
    return partial(igraph_figures, as_igraph(data.network(name)))


def betweenness(name: str, data: Data) -> Work:
    network = data.network(name)
    return lambda: clair.centrality(network, "betweenness", normalized=False).scores


def igraph_betweenness(name: str, data: Data) -> Work:
    return as_igraph(data.network(name)).betweenness


def as_networkit(network: "clair.Network") -> Any:
    import networkit

    graph = networkit.Graph(network.node_count)
    for source, target in zip(network.sources.tolist(), network.targets.tolist(), strict=True):
        graph.addEdge(source, target)
    networkit.setNumberOfThreads(WORKERS)
    return graph


def networkit_betweenness(name: str, data: Data) -> Work:
    import networkit

    graph = as_networkit(data.network(name))
    return lambda: np.array(networkit.centrality.Betweenness(graph).run().scores()) / 2


def sweep(lowest: float, data: Data) -> Work:
    pairs = data.cosines(2000, 0.01)
    return lambda: list(map(figures, clair.threshold_sweep(pairs, np.linspace(lowest, 1, 100))))


def igraph_sweep(lowest: float, data: Data) -> Work:
    pairs = data.cosines(2000, 0.01)
    networks = [pairs.network(threshold) for threshold in np.linspace(lowest, 1, 100)]
    return lambda: [igraph_figures(as_igraph(network)) for network in networks]


def check_numbers(data: Data, ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


def communities(name: str, data: Data) -> Work:
    network = data.network(name)
    return lambda: clair.communities(network).membership


def as_good(name: str, data: Data, start: Callable[[], Any]) -> Work:
    """A peer's best of as many starts as it takes, on average, to match Clair's modularity."""
    graph = as_igraph(data.network(name))
    wanted = graph.modularity(communities(name, data)()) - SAME_MODULARITY
    matched = sum(graph.modularity(start()) >= wanted for _ in range(MOST_STARTS))
    starts = round(MOST_STARTS / max(matched, 1))
    return lambda: max((start() for _ in range(starts)), key=graph.modularity) if starts > 1 else start()


def igraph_leiden(name: str, data: Data) -> Work:
    graph = as_igraph(data.network(name))
    return as_good(name, data, lambda: graph.community_leiden("modularity", n_iterations=3).membership)


def networkit_plm(name: str, data: Data) -> Work:
    import networkit

    graph = as_networkit(data.network(name))
    return as_good(
        name, data, lambda: networkit.community.PLM(graph, refine=True).run().getPartition().getVector()
    )


def check_communities(name: str, data: Data, *found: Any) -> str:
    ours, theirs = map(as_igraph(data.network(name)).modularity, found)
    return f"modularity {theirs:.4f} against Clair's {ours:.4f}"


def layout(data: Data) -> Work:
    network = data.network("power grid")
    return lambda: clair.layout(network).positions


def igraph_layout(data: Data) -> Work:
    graph = as_igraph(data.network("power grid"))
    return lambda: np.array(graph.layout_fruchterman_reingold().coords)


def check_layout(data: Data, *drawings: np.ndarray) -> str:
    """How well distance on the page follows distance in the graph, and how often edges cross."""
    from scipy.sparse.csgraph import shortest_path
    from scipy.spatial.distance import cdist

    network = data.network("power grid")
    sample = np.arange(0, network.node_count, 20)
    hops = shortest_path(network.adjacency(), unweighted=True, indices=sample).ravel()
    fits = [np.corrcoef(hops, cdist(points[sample], points).ravel())[0, 1] for points in drawings]
    crossings = []
    for points in drawings:
        starts, ends = (points[side] @ (1, 1j) for side in (network.sources, network.targets))
        sides = [
            ((other - starts[:, None]) * (ends - starts)[:, None].conj()).imag for other in (starts, ends)
        ]
        straddles = sides[0] * sides[1] < -1e-9
        crossings.append(int((straddles & straddles.T).sum()) // 2)
    ours, theirs = (
        f"distance fit {fit:.2f}, {count:,} crossings" for fit, count in zip(fits, crossings, strict=True)
    )
    return f"{theirs}; Clair has {ours}"


def study(corpus: "clair.Corpus") -> "clair.Project":
    """What the window makes of a corpus on the way to its network and statistics."""
    posts = clair.build_index(corpus)
    pairs = clair.cosine_similarities(posts)
    network = pairs.network()
    results = clair.layout(network), clair.communities(network), clair.network_statistics(network)
    return clair.Project({type(each).__name__: each for each in (corpus, posts, pairs, network, *results)})


def reopen(data: Data) -> Work:
    if not (path := data.scratch / "posts.clair").exists():
        study(data.posts()).save(path)
    return lambda: clair.Project.open(path)["NetworkStatistics"]


def rebuild(data: Data) -> Work:
    return lambda: study(clair.read_corpus(data.posts_folder(), format="text"))["NetworkStatistics"]


def _per_graph(job: str, target: float, ours: Any, **peers: Any) -> list[Race]:
    return [
        Race(
            job,
            f"{job}, {name}",
            target,
            partial(ours, name),
            {k: partial(p, name) for k, p in peers.items()},
            check_numbers,
        )
        for name in ("Facebook", "cosine graph")
    ]


RACES = [
    Race("index", "index, 20 Newsgroups", 4, index, {"scikit-learn": sklearn_index}, check_index),
    Race("cosine", "cosine pairs >= 0.2", 5, cosine, {"sparse_dot_topn": topn_cosine}, check_cosine),
    *_per_graph("statistics", 10, statistics, igraph=igraph_statistics),
    *_per_graph("betweenness", 2.5, betweenness, igraph=igraph_betweenness, NetworKit=networkit_betweenness),
    *(
        Race(
            "sweep",
            f"sweep from {low}",
            10,
            partial(sweep, low),
            {"igraph": partial(igraph_sweep, low)},
            check_numbers,
        )
        for low in (0.01, 0.1)
    ),
    *(
        Race(
            "communities",
            f"communities, {name}",
            1,
            partial(communities, name),
            {
                "igraph's Leiden": partial(igraph_leiden, name),
                "NetworKit's PLM": partial(networkit_plm, name),
            },
            partial(check_communities, name),
        )
        for name in ("Facebook", "power grid", "Enron")
    ),
    Race("layout", "layout, power grid", 1, layout, {"igraph": igraph_layout}, check_layout),
    Race("reopen", "reopen 20 Newsgroups", 10, reopen, {"building it": rebuild}, check_equal),
]
