"""Statistics, rankings and communities against NetworkX, on random graphs of every kind."""

import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy import stats

import clair_engine as clair
from clair_engine.network.communities import leiden
from clair_engine.network.measures import reach as searches, triangles as clustering


def random_graph(seed):
    """From dust to nearly complete; odd seeds are directed, and every third has self-loops."""
    draw = random.Random(seed)
    nodes = [1, 2, 5, 12, 30, 70, 140][seed % 7]
    degree = draw.choice([0.7, 1.5, 3, 8, 25 if nodes < 100 else 2])
    graph = nx.gnp_random_graph(nodes, min(degree / nodes, 0.9), seed=seed, directed=bool(seed % 2))
    graph.add_edges_from((node, node) for node in range(0, nodes, 4) if seed % 3 == 0)
    for _, _, data in graph.edges(data=True):
        data["weight"] = draw.choice([0.125, 0.25, 0.5, 1.0])
        data["length"] = 1 / data["weight"]
    return graph


@pytest.fixture(params=range(28))
def graph(request):
    return random_graph(request.param)


@pytest.fixture
def net(graph):
    return clair.Network.from_networkx(graph)


@pytest.fixture
def loopless(graph):
    copy = graph.copy()
    copy.remove_edges_from(nx.selfloop_edges(graph))
    return copy


def test_size_and_components(graph, net):
    figures = clair.network_statistics(net)
    pieces = list(nx.connected_components(graph.to_undirected()))
    strong = list(nx.strongly_connected_components(graph)) if net.directed else pieces
    assert (figures.nodes, figures.edges) == (len(graph), graph.size())
    assert figures.isolates == nx.number_of_isolates(graph)
    assert figures.density == (approx(nx.density(graph)) if len(graph) > 1 else None)
    assert (figures.components, figures.strong_components) == (len(pieces), len(strong))
    assert [figures.largest_component, figures.second_component] == sorted([0, *map(len, pieces)])[:-3:-1]
    for found, expected in (clair.components(net), pieces), (clair.components(net, strong=True), strong):
        assert sorted(map(sorted, found.groups)) == sorted(map(sorted, expected))
        assert list(map(len, found.groups)) == sorted(map(len, expected), reverse=True)
    if net.directed and graph.size():
        assert figures.reciprocity == approx(nx.overall_reciprocity(graph))
    assert clair.degree_distribution(net).counts.tolist() == nx.degree_histogram(graph)


def test_paths(graph, net):
    figures = clair.network_statistics(net)
    hops = [d for _, row in nx.all_pairs_shortest_path_length(graph) for d in row.values() if d]
    assert {row["distance"]: row["pairs"] for row in figures.distance_table()} == Counter(hops)
    assert figures.diameter == max(hops, default=None)
    assert figures.mean_path == (approx(np.mean(hops)) if hops else None)
    harmonic = approx(math.perm(len(graph), 2) / sum(1 / d for d in hops)) if hops else None
    assert figures.harmonic_mean_path == harmonic


@pytest.mark.filterwarnings("ignore:invalid value", "ignore:divide by zero")
def test_clustering_and_mixing(loopless, net):
    figures, simple = clair.network_statistics(net), nx.Graph(loopless)
    assert figures.triangles == sum(nx.triangles(simple).values()) // 3
    assert figures.transitivity == (approx(nx.transitivity(simple)) if figures.triples else None)
    assert figures.average_clustering == approx(nx.average_clustering(simple))
    assert clair.centrality(net, "clustering") == approx(nx.clustering(simple))
    listed = list(clair.triangles(net).rows())
    assert len(set(map(frozenset, listed))) == len(listed) == figures.triangles
    assert all(
        simple.has_edge(a, b) and simple.has_edge(b, c) and simple.has_edge(a, c) for a, b, c in listed
    )
    mixing = nx.degree_assortativity_coefficient(loopless) if loopless.size() else math.nan
    assert figures.assortativity == (approx(mixing, abs=1e-9) if math.isfinite(mixing) else None)


def test_rankings_by_paths(graph, net):
    assert clair.centrality(net, "closeness") == approx(nx.closeness_centrality(graph))
    assert clair.centrality(net, "harmonic") == approx(nx.harmonic_centrality(graph))
    assert clair.centrality(net, "betweenness") == approx(nx.betweenness_centrality(graph))
    raw = nx.betweenness_centrality(graph, normalized=False)
    assert clair.centrality(net, "betweenness", normalized=False) == approx(raw)


def test_rankings_by_weighted_paths(graph, net):
    assert clair.centrality(net, "closeness", weighted=True) == approx(
        nx.closeness_centrality(graph, distance="length")
    )
    assert clair.centrality(net, "harmonic", weighted=True) == approx(
        nx.harmonic_centrality(graph, distance="length")
    )
    assert clair.centrality(net, "betweenness", weighted=True) == approx(
        nx.betweenness_centrality(graph, weight="length")
    )


def test_rankings_by_degree(graph, loopless, net):
    assert clair.centrality(net, "degree") == approx(nx.degree_centrality(graph))
    assert clair.centrality(net, "degree", normalized=False, weighted=True) == dict(
        graph.degree(weight="weight")
    )
    assert clair.centrality(net, "core") == nx.core_number(loopless)
    if net.directed:
        assert clair.centrality(net, "in_degree") == approx(nx.in_degree_centrality(graph))
        assert clair.centrality(net, "out_degree") == approx(nx.out_degree_centrality(graph))


def test_rankings_by_walks(graph, net):
    tight = {"tol": 1e-13, "max_iter": 1000}
    assert clair.centrality(net, "pagerank") == approx(nx.pagerank(graph, **tight))
    biased = nx.pagerank(graph, 0.7, {0: 1}, weight=None, **tight)
    assert clair.centrality(net, "pagerank", bias=[0], jump=0.3, weighted=False) == approx(biased, abs=1e-9)
    graph.add_weighted_edges_from([(node, node, 1) for node in graph if not graph.has_edge(node, node)])
    assert clair.centrality(net, "lexrank") == approx(nx.pagerank(graph, **tight))


@pytest.mark.parametrize("directed", [False, True])
def test_rankings_by_eigenvectors(directed):
    graph = nx.gnp_random_graph(40, 0.15, seed=1, directed=directed)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 3 for edge in graph.edges}, "weight")
    net = clair.Network.from_networkx(graph)
    for weight in None, "weight":
        expected = nx.eigenvector_centrality(graph, 1000, 1e-13, weight=weight)
        assert clair.centrality(net, "eigenvector", weighted=bool(weight)) == approx(expected, abs=1e-9)
    hubs, authorities = nx.hits(graph)
    assert clair.centrality(net, "hubs") == approx(hubs, abs=1e-7)
    assert clair.centrality(net, "authorities") == approx(authorities, abs=1e-7)


def test_eigenvector_of_a_long_path_and_of_an_acyclic_network():
    wave = np.sin(np.arange(1, 301) * math.pi / 301)
    found = clair.centrality(clair.Network.from_networkx(nx.path_graph(300)), "eigenvector")
    assert found.scores == approx(wave / np.linalg.norm(wave), abs=1e-8)
    with pytest.raises(clair.OptionError, match="without cycles"):
        clair.centrality(clair.Network.from_networkx(nx.path_graph(5, nx.DiGraph)), "eigenvector")


@pytest.mark.parametrize("method", ["leiden", "cnm"])
def test_communities_are_connected_and_report_their_modularity(graph, net, method):
    found = clair.communities(net, method=method, resolution=1.3)
    undirected = nx.MultiGraph()
    undirected.add_nodes_from(graph)
    undirected.add_edges_from((u, v, data) for u, v, data in graph.edges(data=True))
    expected = (
        approx(nx.community.modularity(undirected, found.groups, resolution=1.3)) if graph.size() else None
    )
    assert found.modularity == expected
    assert all(nx.is_connected(undirected.subgraph(group)) for group in found.groups)
    assert found == clair.communities(net, method=method, resolution=1.3)
    assert sum(found.group_table()["nodes"]) == len(found.table()) == len(graph)


def test_leiden_finds_the_known_best_divisions(monkeypatch):
    karate = clair.Network.from_networkx(nx.karate_club_graph())
    assert clair.communities(karate, weighted=False).modularity == approx(0.419790, abs=1e-6)
    novel = clair.Network.from_networkx(nx.les_miserables_graph())
    assert clair.communities(novel).modularity == approx(0.566688, abs=1e-6)
    whole = clair.communities(novel, seed=3)
    monkeypatch.setattr(leiden, "VISIT_ARCS", 50)
    assert clair.communities(novel, seed=3).modularity == approx(whole.modularity)


@pytest.mark.parametrize("seed", range(5))
def test_greedy_merging_is_networkx_s(seed):
    graph = nx.connected_watts_strogatz_graph(80, 6, 0.3, seed=seed)
    draw = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: draw.random() for edge in graph.edges}, "weight")  # no ties
    found = clair.communities(clair.Network.from_networkx(graph), method="cnm")
    expected = nx.community.greedy_modularity_communities(graph, weight="weight")
    assert set(map(frozenset, found.groups)) == set(expected)
    history = found.history()
    assert history["communities"].tolist() == list(range(79, 0, -1))
    assert max(history["modularity"]) == approx(found.modularity)
    assert history["modularity"][-1] == approx(0, abs=1e-12)


def test_the_size_of_blocks_does_not_matter(monkeypatch):
    net = clair.Network.from_networkx(nx.powerlaw_cluster_graph(300, 3, 0.5, seed=0))
    figures, between = clair.network_statistics(net), clair.centrality(net, "betweenness")
    monkeypatch.setattr(searches, "BLOCK_ARCS", 1)
    monkeypatch.setattr(clustering, "BLOCK_STEPS", 100)
    for limit in 0, 1000:
        monkeypatch.setattr(clustering, "BITSET_NODES", limit)
        assert clair.network_statistics(net).figures() == approx(figures.figures())
    assert clair.centrality(net, "betweenness").scores == approx(between.scores)


def test_samples_give_estimates_that_say_so(monkeypatch):
    net = clair.Network.from_networkx(nx.barabasi_albert_graph(1000, 3, seed=0))
    exact, rough = clair.network_statistics(net, samples="auto"), clair.network_statistics(net, samples=200)
    assert (exact.estimated, rough.estimated, rough.samples, rough.seed) == (False, True, 200, 0)
    for name in "mean_path", "harmonic_mean_path", "reachable_pairs", "ferrer_mean_path":
        assert getattr(rough, name) == approx(getattr(exact, name), rel=0.03)
    assert "Estimated from 200" in rough.table().to_text() and "Estimated" not in exact.table().to_text()
    for measure in "closeness", "harmonic", "betweenness":
        estimate, truth = clair.centrality(net, measure, samples=200), clair.centrality(net, measure)
        assert estimate.estimated and estimate.scores.sum() == approx(truth.scores.sum(), rel=0.03)
        assert np.corrcoef(estimate.scores, truth.scores)[0, 1] > 0.95
    monkeypatch.setattr(searches, "AUTO_ARCS", 1000)
    assert clair.network_statistics(net, samples="auto").samples == searches.AUTO_SAMPLES


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("nodes", [0, 1, 3])
def test_networks_without_edges_give_no_nan(nodes, directed):
    net = clair.Network(tuple(range(nodes)), [], [], np.zeros(0), directed)
    figures = clair.network_statistics(net)
    assert (figures.diameter, figures.mean_path, figures.transitivity, figures.assortativity) == (None,) * 4
    for measure in clair.centrality_measures():
        found = clair.centrality(net, measure)
        assert len(found.table()) == nodes and np.isfinite(found.scores).all() and measure in repr(found)
    for found in (
        clair.communities(net),
        clair.communities(net, method="cnm"),
        clair.components(net, strong=True),
    ):
        assert (len(found.group_table()), found.modularity) == (nodes, None)
    for form in "plain", "cumulative", "log-binned":
        assert len(clair.degree_distribution(net, form=form).table()) == (nodes > 0 and form != "log-binned")


def test_zero_and_negative_weights():
    net = clair.Network(tuple("abcd"), [0, 1, 2], [1, 2, 3], np.array([1.0, 0.0, -1.0]))
    assert clair.communities(net).groups == [{"a", "b"}, {"c"}, {"d"}]
    assert clair.centrality(net, "pagerank")["d"] == approx(clair.centrality(net, "pagerank")["c"])
    with pytest.raises(clair.OptionError, match="from 'c' to 'd' has weight -1"):
        clair.centrality(net, "closeness", distance="inverse")
    # Two copies of a text are at distance 0.
    assert clair.centrality(net, "betweenness", distance="complement", normalized=False) == {
        "a": 0,
        "b": 2,
        "c": 2,
        "d": 0,
    }


def test_lengths_that_differ_only_by_rounding_tie():
    net = clair.Network(tuple("abc"), [0, 1, 0], [1, 2, 2], np.array([0.1, 0.2, 0.3]))
    assert clair.centrality(net, "betweenness", distance="weight", normalized=False)["b"] == approx(0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "betweeness"}, "Did you mean 'betweenness'"),
        ({"measure": "degree", "bias": [0]}, "applies to pagerank"),
        ({"measure": "closeness", "distance": "log"}, "no weights"),
        ({"measure": "closeness", "samples": 0}, "samples must be"),
        ({"bias": []}, "above 0"),
        ({"bias": {0: -1}}, "0 or more"),
        ({"bias": ["nobody"]}, "no node 'nobody'"),
        ({"jump": 2}, "between 0 and 1"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(clair.ClairError, match=message):
        clair.centrality(clair.Network((0, 1, 2), [0], [1]), **options)


@pytest.mark.parametrize(
    "work",
    [
        clair.network_statistics,
        clair.communities,
        lambda net, progress: clair.communities(net, method="cnm", progress=progress),
        lambda net, progress: clair.centrality(net, "betweenness", progress=progress),
        lambda net, progress: clair.centrality(net, "pagerank", progress=progress),
    ],
)
def test_work_can_be_cancelled_in_the_middle(work):
    def cancel(fraction, message):
        if fraction > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        work(clair.Network.from_networkx(nx.karate_club_graph()), progress=cancel)


def test_correlations_are_scipy_s_and_undefined_for_equal_scores(net):
    degree, core = clair.centrality(net, "degree"), clair.centrality(net, "core")
    varied = np.ptp(degree.scores) and np.ptp(core.scores)
    for method, oracle in ("spearman", stats.spearmanr), ("pearson", stats.pearsonr):
        expected = approx(oracle(degree.scores, core.scores)[0], abs=1e-9) if varied else None
        assert degree.correlation(core, method) == expected
    with pytest.raises(clair.OptionError, match="same nodes"):
        degree.correlation(clair.centrality(clair.Network(("other",), [], [])))
