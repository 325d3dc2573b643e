"""Network statistics, betweenness, the sweep and communities beside igraph and NetworkX.

    python benchmarks/measures.py DATA_FOLDER [JOB ...] [--runs 3]

The folder holds networks/edgelist/ and corpora/20news-bydate.tar.gz. Each job checks that the
answers agree, and prints the median of the runs' ratios.
"""

import argparse
import statistics
import tarfile
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import igraph
import networkx
import numpy as np

import clair_engine as clair


def race(name: str, ours: Callable[[], Any], theirs: Callable[[], Any], runs: int) -> tuple[Any, Any]:
    """Time both in turn, after a run of ours that loads its kernels; return the answers."""
    answers, times = [ours(), None], []
    for _ in range(runs):
        for side, work in enumerate((ours, theirs)):
            started = time.perf_counter(), time.process_time()
            answers[side] = work()
            times.append((time.perf_counter() - started[0], time.process_time() - started[1]))
    own, peer = np.array(times[::2]), np.array(times[1::2])
    ratio, cpu_ratio = np.median(peer / own, axis=0)
    seconds = f"{statistics.median(own[:, 0]):.3f} s against {statistics.median(peer[:, 0]):.3f} s"
    print(f"{name:44} {ratio:6.1f}x  ({seconds}; {cpu_ratio:.1f}x in processor time)", flush=True)
    return answers[0], answers[1]


@cache
def cosines(data: Path, documents: int, floor: float) -> clair.Similarities:
    """Between a seeded sample of the newsgroup posts."""
    with tarfile.open(data / "corpora" / "20news-bydate.tar.gz") as tar:
        posts = [file.read().decode("latin-1") for each in tar if (file := tar.extractfile(each))]
    chosen = np.random.default_rng(0).choice(len(posts), documents, replace=False)
    return clair.cosine_similarities(
        clair.build_index(clair.Corpus.from_texts([posts[k] for k in chosen])), floor
    )


def edge_list(data: Path, name: str) -> clair.Network:
    return clair.read_network(data / "networks" / "edgelist" / name, directed=False)


def graphs(data: Path) -> dict[str, clair.Network]:
    pairs = cosines(data, 10_000, 0.1)
    cosine = pairs.network(pairs.threshold_for(104_000))
    return {"Facebook": edge_list(data, "facebook_combined.txt.gz"), "10,000-node cosine graph": cosine}


def as_igraph(network: clair.Network) -> igraph.Graph:
    return igraph.Graph(network.node_count, np.column_stack([network.sources, network.targets]))


def igraph_figures(graph: igraph.Graph) -> list[float]:
    """One search of all pairs gives both the diameter and the mean path."""
    paths, sizes = graph.path_length_hist(directed=False), graph.connected_components().sizes()
    diameter = max((start for start, _, count in paths.bins() if count), default=np.nan)
    clustering = graph.transitivity_undirected(), graph.transitivity_avglocal_undirected("zero")
    mean_path = paths.mean if paths.n else np.nan
    return [len(sizes), max(sizes), diameter, mean_path, *clustering, graph.assortativity_degree(False)]


def own_figures(found: clair.NetworkStatistics) -> np.ndarray:
    names = "components largest_component diameter mean_path transitivity average_clustering assortativity"
    return np.array([getattr(found, name) for name in names.split()], dtype=float)


def network_statistics(data: Path, runs: int) -> None:
    for name, network in graphs(data).items():
        work = partial(clair.network_statistics, network), partial(igraph_figures, as_igraph(network))
        ours, theirs = race(f"statistics, {name}", *work, runs)
        np.testing.assert_allclose(own_figures(ours), theirs)


def betweenness(data: Path, runs: int) -> None:
    for name, network in graphs(data).items():
        work = partial(clair.centrality, network, "betweenness", normalized=False)
        ours, theirs = race(f"betweenness, {name}", work, as_igraph(network).betweenness, runs)
        np.testing.assert_allclose(ours.scores, theirs, atol=1e-6)


def igraph_sweep(pairs: clair.Similarities, thresholds: np.ndarray) -> list[list[float]]:
    return [igraph_figures(as_igraph(pairs.network(threshold))) for threshold in thresholds]


def sweep(data: Path, runs: int) -> None:
    for floor in 0.01, 0.1:
        options = cosines(data, 2_000, 0.01), np.linspace(floor, 1, 100)
        work = partial(clair.threshold_sweep, *options), partial(igraph_sweep, *options)
        ours, theirs = race(f"sweep, 2,000 documents, from {floor}", *work, runs)
        np.testing.assert_allclose(list(map(own_figures, ours)), theirs, atol=1e-9)


def communities(data: Path, runs: int) -> None:
    network = edge_list(data, "Email-Enron.txt.gz")
    graph = network.to_networkx()
    louvain = partial(networkx.community.louvain_communities, graph, seed=0)
    ours, theirs = race("communities, Enron", partial(clair.communities, network), louvain, runs)
    np.testing.assert_allclose(ours.modularity, networkx.community.modularity(graph, ours.groups))
    print(f"  modularity {ours.modularity:.4f} against {networkx.community.modularity(graph, theirs):.4f}")


JOBS = {
    "statistics": network_statistics,
    "betweenness": betweenness,
    "sweep": sweep,
    "communities": communities,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("jobs", nargs="*", default=JOBS, help=", ".join(JOBS))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for job in arguments.jobs:
        JOBS[job](arguments.data, arguments.runs)
