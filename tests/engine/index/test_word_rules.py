"""An index keeps the rules that it was cut with."""

import dataclasses
import re

import numpy as np
import pytest

import clair_engine as clair
from clair_engine.index.build import cut_corpus
from clair_engine.learn.examples import index_of, indexing_of
from clair_engine.text.tokens import RULES, Rules

TRICKY = [
    ("Don’t l'été 'tis dogs' O'Neil's", "don't l'été tis dogs o'neil's"),
    ("https://a.org/x_y?q=1 bo@c.de #Tag @you", "https a org x y q bo c de tag you"),
    ("well-known U.S.A. 3.5kg 1,200 H2O x² ½", "well known u s a 3.5kg h2o x2"),
    ("İzmir ISPARTA Straße ΟΔΌΣ ﬁn Ｆｏｘ", "izmir isparta strasse οδόσ fin fox"),
    ("cafe\u0301 hy\u00adphen a\u200cb a\u200bb", "café hyphen a\u200cb a b"),
    ("北京 のｺｰﾋｰ ไทย 한국어 ok👍🏽no", "北 京 の コーヒー ไ ท ย 한국어 ok no"),
]


@pytest.mark.parametrize(("text", "words"), TRICKY)
def test_the_rules_of_release_1_never_change(text, words):
    assert clair.Tokenizer().rules == "release-1"
    assert clair.Tokenizer().words(text) == words.split()


def test_nor_do_its_numbers_marks_and_places():
    tokenizer, text = clair.Tokenizer(True, True, "release-1"), "👍 -1,200.5% it’s…"
    assert tokenizer.words(text) == ["👍", "-", "1,200.5", "%", "it's", "..."]
    assert tokenizer.spans(text).tolist() == [[0, 1], [2, 3], [3, 10], [10, 11], [12, 16], [16, 17]]


def test_unknown_rules_are_refused():
    with pytest.raises(clair.OptionError, match="rules for words"):
        clair.Tokenizer(rules="later")


@pytest.fixture
def index(monkeypatch):
    """Cut by other rules: at spaces only, and into capitals."""

    def spans(text, *_):
        return np.array([word.span() for word in re.finditer(r"\S+", text)], np.int32).reshape(-1, 2)

    monkeypatch.setitem(RULES, "spaces", Rules(spans, lambda word, _: word.upper()))
    corpus = clair.Corpus.from_texts(["the red-fox ran", "the hen ran"])
    return cut_corpus(corpus, clair.Tokenizer(rules="spaces"), None, ["the"])


def test_an_index_reads_queries_and_texts_by_its_own_rules(index):
    assert index.stop_words == ("THE",)
    assert index.search("red-fox")[0].spans == index.spans("1", "red-fox") == [(4, 11)]
    assert index.table(containing="d-f")["term"] == ["RED-FOX"]
    assert list(clair.concordance(index, "red-*").table()["hit"]) == ["red-fox"]
    assert index.vectors(["red-fox"]).nnz == 1
    found = clair.keyness(index, reference=clair.Corpus.from_texts(["red-fox hen"]), min_count=2)
    assert dict(zip(found.terms, found.reference_counts, strict=True)) == {"RED-FOX": 1, "HEN": 1, "RAN": 0}


def test_words_cut_by_other_rules_are_neither_reused_nor_borrowed(index):
    plain = clair.build_index(index.corpus)
    again = clair.build_index(index.corpus, reuse=index)
    assert (again.words, again.tokenizer) == (plain.words, plain.tokenizer)
    assert clair.build_index(index.corpus, idf_from=index).idf.tolist() == plain.idf.tolist()


def test_a_model_cuts_new_texts_by_the_rules_that_it_learnt_with(index):
    indexing = indexing_of(index)
    assert index_of(index.corpus, indexing, None) == index
    del indexing["rules"]  # as release 1 stored it
    assert index_of(index, indexing, None).tokenizer == dataclasses.replace(
        index.tokenizer, rules="release-1"
    )
