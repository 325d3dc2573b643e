from pathlib import Path

import numpy as np
import pytest

import clair_engine as clair

CORPUS = clair.Corpus.from_texts(["The red fox ran far.", "A blue hen sat still."])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: clair.ngrams(CORPUS), r"index must be an Index, not Corpus.*build_index"),
        (lambda: clair.summarize("Red fox."), r"a Corpus or an Index, not 'Red fox.'.*from_texts"),
        (lambda: clair.summarize(CORPUS, 2.5), "sentences must be a whole number"),
        (lambda: clair.split_sentences(["Red fox."]), "text must be text"),
        (lambda: clair.build_index(CORPUS, sublinear_tf="no"), "True or False"),
        (lambda: clair.build_index(CORPUS, stop_words=["a", 1]), "item 2 is 1"),
        (lambda: clair.build_index(CORPUS).term(Path("fox")), "text must be text"),
        (lambda: clair.build_index(CORPUS).similar(1), "id must be text"),
        (lambda: clair.filter_corpus(CORPUS, ids=[1]), "id is text, such as '1'"),
        (lambda: clair.write_corpus(CORPUS, None), "path must be text or a path"),
        (lambda: clair.Corpus(["Red fox."]), "from_texts"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_explained(call, message):
    with pytest.raises(clair.ClairError, match=message):
        call()


def test_near_kinds_are_taken_for_what_they_mean():
    assert len(clair.sample_corpus(CORPUS, 1.0, seed=np.int64(1), by_label=0)) == 1
    assert clair.filter_corpus(CORPUS, ids=(id for id in "2")).ids == ("2",)
    assert [each.label for each in clair.Corpus.from_texts(np.array(["a", "b"]), ["x", np.nan])] == [
        "x",
        None,
    ]
