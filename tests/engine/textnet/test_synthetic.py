import json
from collections import Counter

import numpy as np
import pytest

import clair_engine as clair

POLICIES = list(clair.link_policies())


@pytest.fixture(scope="module")
def index():
    return clair.build_index(clair.synthetic_corpus(documents=150, lengths=30))


def arcs(corpus):
    return [(each.id, link.target, link.text) for each in corpus for link in each.links]


def test_terms_and_lengths_come_from_the_real_corpus():
    real = clair.Corpus.from_texts(["hen fox fox", "fox fox fox fox hen owl", ""])
    made = clair.synthetic_corpus(real, 2000)
    assert made.ids[:2] == ("synth.0", "synth.1") and {len(each.text.split()) for each in made} == {3, 6}
    counts = Counter(word for each in made for word in each.text.split())
    shares = {word: count / counts.total() for word, count in counts.items()}
    assert shares == pytest.approx({"fox": 6 / 9, "hen": 2 / 9, "owl": 1 / 9}, abs=0.02)
    assert (
        clair.synthetic_corpus(real, lengths=2, terms=clair.distribution("geometric", p=1))[0].text
        == "fox fox"
    )


@pytest.mark.parametrize("family", list(clair.distribution_families()))
def test_any_family_serves_for_terms_and_lengths(family):
    like = clair.synthetic_corpus(documents=30, terms=family, lengths="poisson")
    made = clair.synthetic_corpus(like, terms=family, lengths=family, seed=1)
    assert len(made) == 30 and all(each.text for each in made)
    assert set(clair.build_index(made).words) <= set(clair.build_index(like).words)


def test_a_seed_always_gives_the_same_collection():
    assert [each.text for each in clair.synthetic_corpus(documents=2, lengths=4, seed=7)] == [
        "w187 w3 w5 w388",
        "w1 w262 w219 w19",
    ]
    assert clair.synthetic_corpus(seed=1) != clair.synthetic_corpus(seed=2)


@pytest.mark.parametrize("policy", POLICIES)
def test_each_policy_is_seeded_and_makes_about_the_links_asked_for(index, policy):
    linked = clair.link_documents(index, policy, links=900, seed=3)
    made = arcs(linked)
    assert linked == clair.link_documents(index.corpus, policy, links=900, seed=3)
    assert made != arcs(clair.link_documents(index, policy, links=900, seed=4))
    assert len(set(made)) == len(made) and all(source != target for source, target, _ in made)
    assert 750 < len(made) < (1800 if "mixed" in policy else 1050)
    assert clair.hyperlink_network(linked).edge_count == len({arc[:2] for arc in made})


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.filterwarnings("error")
def test_two_empty_documents_can_be_linked(policy):
    assert len(arcs(clair.link_documents(clair.Corpus.from_texts(["", ""]), policy))) <= 2


def test_probabilities_are_not_inverted(index):
    assert not arcs(clair.link_documents(index, probability=0))
    ring = clair.link_documents(index, "watts-strogatz", neighbours=1, probability=0)
    assert [link.target for link in ring[0].links] == ["synth.1", "synth.149"]


def test_a_steep_menczer_macro_is_the_cosine_network(index):
    linked = clair.link_documents(index, "menczer-macro", steepness=1e6, threshold=0.2)
    edges = {(row["source"], row["target"]) for row in clair.cosine_similarities(index, 0.2).table()}
    assert {arc[:2] for arc in arcs(linked)} == edges | {edge[::-1] for edge in edges} != set()


def test_radev_micro_spends_its_reserve_on_the_targets_strongest_terms():
    corpus = clair.Corpus.from_texts(["fox fox fox hen owl", "fox hen hen hen owl owl"])
    options = {"term_weights": {"foxes": 1, "hen": 1, "owl": 1}, "steepness": 1000}
    linked = clair.link_documents(corpus, "radev-micro", threshold=0, reserve=1, **options)
    assert arcs(linked) == [("1", "2", "hen"), ("2", "1", "fox")]
    linked = clair.link_documents(corpus, "radev-micro", threshold=3.5, reserve=9, **options)
    assert {arc[2] for arc in arcs(linked)} == {"fox", "hen"}  # 3 + 1 each; owl has only 1 + 2


@pytest.mark.parametrize("policy", ["menczer-mixed", "radev-mixed"])
def test_mix_moves_from_degree_to_content(policy):
    corpus = clair.Corpus.from_texts([f"t{number % 10}" for number in range(400)])

    def within_topic(mix):
        made = arcs(clair.link_documents(corpus, policy, mix=mix, links=800))
        return np.mean([corpus[source].text == corpus[target].text for source, target, _ in made])

    assert within_topic(1) > 0.95 and within_topic(0) < 0.2
    degrees = Counter(arc[1] for arc in arcs(clair.link_documents(corpus, policy, mix=0, links=800)))
    assert max(degrees.values()) > 45  # early documents keep gaining


def test_clear_messages(index):
    with pytest.raises(clair.OptionError, match="not mix"):
        clair.link_documents(index, "erdos-renyi", mix=0.5)
    with pytest.raises(clair.OptionError, match="neighbours must be between 0 and 74"):
        clair.link_documents(index, "watts-strogatz", neighbours=75)
    with pytest.raises(clair.OptionError, match="at most"):
        clair.synthetic_corpus(documents=10**6, lengths=1000)
    with pytest.raises(clair.OptionError, match="no words"):
        clair.synthetic_corpus(clair.Corpus.from_texts([""]))


def test_the_command_never_writes_over_a_corpus(clair_command, tmp_path):
    (real := tmp_path / "real.csv").write_text("text\nred fox\n")
    assert "--like" in clair_command("synthesize", real).stderr
    assert real.read_text() == "text\nred fox\n"


@pytest.mark.parametrize("policy", ["erdos-renyi", "radev-micro"])
def test_the_command_saves_pages_and_projects_alike(clair_command, tmp_path, policy):
    options = ["-n", 12, "--lengths", "gaussian:mean=20,sd=2", "--policy", policy, "--json"]
    made = json.loads(clair_command("synthesize", tmp_path / "pages", *options).stdout)
    clair_command("synthesize", tmp_path / "s.clair", *options)
    pages, saved = (
        clair.read_corpus(tmp_path / "pages"),
        clair.Project.open(tmp_path / "s.clair")["synthetic"],
    )
    assert {each.title: each.text for each in pages} == {each.title: each.text for each in saved}
    assert clair.hyperlink_network(pages).edge_count == clair.hyperlink_network(saved).edge_count > 0
    assert made == {"documents": 12, "links": len(arcs(saved))}
