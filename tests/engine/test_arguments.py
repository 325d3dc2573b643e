from pathlib import Path

import numpy as np
import pytest

import clair_engine as clair

CORPUS = clair.Corpus.from_texts(["The red fox ran far.", "A blue hen sat still."])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: clair.ngrams("fox"), r"index must be an Index, not 'fox'.*build_index"),
        (lambda: clair.summarize("Red fox."), r"a Corpus or an Index, not 'Red fox.'.*from_texts"),
        (lambda: clair.summarize(CORPUS, 2.5), "sentences must be a whole number"),
        (lambda: clair.split_sentences(["Red fox."]), "text must be text"),
        (lambda: clair.build_index(CORPUS, sublinear_tf="no"), "True or False"),
        (lambda: clair.build_index(CORPUS, stop_words=["a", 1]), "item 2 is 1"),
        (lambda: clair.build_index(CORPUS).term(Path("fox")), "text must be text"),
        (lambda: clair.build_index(CORPUS).similar(1), "id must be text"),
        (lambda: clair.filter_corpus(CORPUS, documents=[1]), "id is text, such as '1'"),
        (lambda: clair.write_corpus(CORPUS, None), "path must be text or a path"),
        (lambda: clair.Corpus(["Red fox."]), "from_texts"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_explained(call, message):
    with pytest.raises(clair.ClairError, match=message):
        call()


def test_near_kinds_are_taken_for_what_they_mean():
    assert len(clair.sample_corpus(CORPUS, 1.0, seed=np.int64(1), by_label=0)) == 1
    assert clair.filter_corpus(CORPUS, documents=(id for id in "2")).ids == ("2",)
    assert [each.label for each in clair.Corpus.from_texts(np.array(["a", "b"]), ["x", np.nan])] == [
        "x",
        None,
    ]


INDEX = clair.build_index(CORPUS)
NETWORK = clair.Network(["a", "b"], [0], [1], [0.5])


@pytest.mark.parametrize(
    "call",
    [
        lambda: clair.Project.open(None),
        lambda: clair.Project().save(3),
        lambda: clair.Project().report(figures="x"),
        lambda: INDEX.table().head("3"),
        lambda: INDEX.table().head(-1),
        lambda: INDEX.table().to_csv("ab"),
        lambda: clair.concordance(INDEX, "fox").place(5),
        lambda: clair.edge_similarities(NETWORK).count("x"),
        lambda: clair.edge_similarities(NETWORK).count(np.nan),
        lambda: clair.centrality(NETWORK).correlation({"a": 1}),
        lambda: clair.centrality(NETWORK, bias=[[1, 2]]),
        lambda: clair.edit_network(NETWORK, add_nodes=[np.nan]),
        lambda: clair.search_links(CORPUS, text=[[1]]),
        lambda: clair.Network(["a", "b"], ["a"], ["b"]),
        lambda: clair.Corpus([clair.Document(1, "title", None)]),
        lambda: clair.relabel_documents(CORPUS, ["only one"]),
    ],
)
def test_methods_and_constructors_explain_slips_too(call):
    with pytest.raises(clair.OptionError):
        call()


def test_labels_may_be_given_in_order():
    assert [each.label for each in clair.relabel_documents(CORPUS, ["wild", None])] == ["wild", None]


def test_any_collection_is_written_into_a_recipe():
    assert clair.subnetwork(NETWORK, {"a": 1}.keys()).recipe.arguments["nodes"] == ["a"]


def test_what_a_result_works_out_cannot_be_changed():
    for array in INDEX.idf, INDEX.counts.data, INDEX.term_counts, clair.communities(NETWORK).sizes:
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 0
