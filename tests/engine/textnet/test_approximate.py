import numpy as np
import pytest

import clair_engine as clair
from clair_engine.index import approximate
from clair_engine.summary import by_topic
from clair_engine.text import meaning
from clair_engine.textnet import approximate_pairs, cosine, neighbours

WORDS = [
    "rocket orbit launch moon planet shuttle comet telescope galaxy astronaut satellite gravity",
    "hockey goal skate puck league playoff referee penalty coach season trophy rink",
    "bread oven flour yeast butter recipe dough sugar pastry kitchen salt crust",
]


@pytest.fixture(scope="module")
def index():
    random = np.random.default_rng(0)
    texts = [
        " ".join(
            [*random.choice(WORDS[n % 3].split(), 7), *(f"rare{it}x" for it in random.integers(0, 200, 3))]
        )
        + "."
        for n in range(600)
    ]
    return clair.build_index(clair.Corpus.from_texts(texts, [str(n % 3) for n in range(600)]))


@pytest.fixture
def large(monkeypatch):
    """Makes 600 documents count as many."""
    for module in approximate_pairs, cosine, neighbours:
        monkeypatch.setattr(module, "APPROXIMATE_ABOVE", 100)
    monkeypatch.setattr(approximate_pairs, "HOLDERS", 40)
    monkeypatch.setattr(approximate, "EXACT_UP_TO", 100)
    monkeypatch.setattr(approximate, "CELL", 60)


def weights_of(network):
    ends = np.sort([network.sources, network.targets], axis=0).T.tolist()
    return dict(zip(map(tuple, ends), network.weights.tolist(), strict=True))


needs_meaning = pytest.mark.skipif(not meaning.is_installed(), reason="needs the extra meaning")


@pytest.mark.parametrize("by_meaning", [False, pytest.param(True, marks=needs_meaning)])
def test_every_pair_found_is_true_and_the_recall_is_honest(index, large, by_meaning):
    floor = clair.cosine_similarities(index, meaning=by_meaning).threshold_for(3000)
    exact, rough = (
        clair.cosine_similarities(index, floor, meaning=by_meaning, approximate=way) for way in (False, True)
    )
    true, found = weights_of(exact.pairs), weights_of(rough.pairs)
    common = found.keys() & true.keys()
    assert len(common) > 0.99 * len(found) and all(
        found[it] == pytest.approx(true[it], abs=1e-4) for it in common
    )
    assert exact.recall is None and rough.recall == pytest.approx(len(found) / len(true), abs=0.05)
    assert (
        rough.recall > 0.6
        and "Approximate" in rough.network(floor).report[0]
        and "approximate" in repr(rough)
    )


def test_neighbours_are_mostly_the_true_ones_and_say_so(index, large):
    exact, rough = (
        clair.nearest_neighbours(index, 5, link="directed", approximate=way) for way in (False, True)
    )
    assert len(weights_of(exact).keys() & weights_of(rough).keys()) > 0.88 * len(weights_of(exact))
    assert "Approximate" in rough.report[-1] and len(exact.report) == 1


def test_a_small_corpus_is_always_compared_exactly(index):
    assert clair.cosine_similarities(index, 0.3, approximate=True) == clair.cosine_similarities(index, 0.3)


def test_a_summary_can_read_only_each_topics_typical_documents(index, monkeypatch):
    monkeypatch.setattr(by_topic, "TYPICAL_IN_ALL", 30)
    topics = clair.find_topics(index, 3)
    summary = clair.summarize(index, 3, typical=topics, prose_only=False)
    read = {index.corpus.ids[at] for at in summary.features.documents.tolist()}
    assert read == {id for topic in range(3) for id in topics.typical(topic, 10)["id"]}
    part = index.corpus.ids[:90:3]
    assert set(by_topic.typical_documents(topics, part)) == set(part)
