import numpy as np
import pytest
from scipy import sparse

import clair_engine as clair
from clair_engine.textnet import pair_counts, pairs


def indexed(*texts, **options):
    return clair.build_index(clair.Corpus.from_texts(texts), **options)


def random_index(count, seed=0):
    """Zipfian texts, some of them empty and some copies."""
    random = np.random.default_rng(seed)
    texts = [" ".join(f"w{k % 900}" for k in random.zipf(1.2, random.integers(30))) for _ in range(count)]
    return indexed(*texts, *texts[:3], stem=False)


def oracle(index):
    weights = index.counts.toarray() * np.log((len(index.corpus) + 1) / (index.document_frequencies + 0.5))
    unit = weights / np.maximum(np.linalg.norm(weights, axis=1, keepdims=True), 1e-300)
    return (unit @ unit.T).round(12)


def test_reference_cosines():
    index = indexed("red fox red", "red hen", "blue hen")
    found = clair.cosine_similarities(index)
    assert [(row["source"], row["target"]) for row in found.table()] == [("1", "2"), ("2", "3"), ("1", "3")]
    assert found.weights == pytest.approx([0.4893, 0.3056, 0], abs=5e-5)
    assert sum(clair.shared_terms(index, "1", "2")["contribution"]) == pytest.approx(found.weights[0])
    with pytest.raises(clair.OptionError, match="below the floor"):
        clair.cosine_similarities(index, 0.3).network(0.2)


@pytest.mark.parametrize("floor", [0, 0.05, 0.3, 1])
@pytest.mark.parametrize(("count", "loose"), [(0, 0), (40, 0), (600, -1), (600, 1)])
def test_pairs_equal_the_dense_product(monkeypatch, count, loose, floor):
    monkeypatch.setattr(pairs, "LOOSE_SHARE", loose)  # each way of screening
    index = random_index(count)
    found, cosines = clair.cosine_similarities(index, floor).pairs, oracle(index)
    kept = np.zeros(cosines.shape, bool)
    kept[found.sources, found.targets] = True
    assert np.array_equal(kept, np.triu(cosines >= floor, 1)) and found.edge_count == kept.sum()
    assert np.allclose(found.weights, cosines[found.sources, found.targets], rtol=0, atol=1e-11)


def test_rows_may_have_negative_entries():
    rows = np.random.default_rng(0).normal(size=(600, 150))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    expected = np.sort(np.triu(rows @ rows.T, 1), axis=None)[::-1]
    assert pairs.similar_pairs(sparse.csr_matrix(rows), 0.2)[2] == pytest.approx(expected[expected >= 0.2])


def test_too_many_pairs_are_refused_with_a_floor_that_fits(monkeypatch):
    monkeypatch.setattr(pair_counts, "MAX_PAIRS", 2000)
    with pytest.raises(clair.OptionError, match=r"a floor of 0\.\d+ or more"):
        clair.cosine_similarities(random_index(200), 0)


def test_sentences_can_be_the_documents():
    sentences = clair.split_documents(clair.Corpus.from_texts(["Red fox. Blue hen.", "A red fox."]))
    network = clair.cosine_similarities(clair.build_index(sentences)).network(1)
    assert network.edge_table().records() == [{"source": "1#1", "target": "2#1", "weight": 1.0}]


@pytest.mark.parametrize(("count", "k"), [(0, 1), (5, 50), (300, 1), (300, 7)])
def test_nearest_neighbours_equal_a_full_sort(count, k):
    index = random_index(count)
    cosines = oracle(index)
    np.fill_diagonal(cosines, 0)
    chosen = np.zeros(cosines.shape, bool)
    np.put_along_axis(chosen, np.argsort(-cosines, kind="stable")[:, :k], True, axis=1)
    for link, kept in {"directed": chosen, "either": chosen | chosen.T, "mutual": chosen & chosen.T}.items():
        network = clair.nearest_neighbours(index, k, link=link)
        assert np.allclose(network.adjacency(weighted=True).toarray(), cosines * kept, rtol=0, atol=1e-11)
        assert (network.weights > 0).all()


@pytest.mark.parametrize("best", [None, 2])
def test_generation_probabilities_follow_the_formula(best):
    index = indexed("red fox red", "", "red hen of old", "blue hen", "old old fox hen", stop_words=None)
    counts = index.counts.toarray()
    models = (counts + 10 * counts.sum(axis=0) / counts.sum()) / (counts.sum(axis=1, keepdims=True) + 10)
    expected = np.zeros((5, 5))
    for j in 0, 2, 3, 4:
        ranked = sorted(
            (np.prod(models[i] ** counts[j]) ** (1 / counts[j].sum()), i) for i in {0, 2, 3, 4} - {j}
        )
        for probability, i in ranked[::-1][:best]:
            expected[i, j] = probability
    found = clair.generation_probabilities(index, smoothing=10, best=best).network(0)
    assert found.directed and np.allclose(found.adjacency(weighted=True).toarray(), expected)


@pytest.mark.parametrize("texts", [(), ("",), ("the", "of"), ("fox",)])
def test_corpora_with_nothing_to_compare_give_no_edges(texts):
    index = indexed(*texts)
    assert not len(clair.generation_probabilities(index)) and not clair.nearest_neighbours(index).edge_count
    assert clair.cosine_similarities(index).network().edge_count == 0
