import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import sparse

import clair_engine as clair
from clair_engine.summary import lexrank
from clair_engine.summary.scoring import min_max

WORDS = ["fox", "hen", "barn", "river", "wheat", "storm", "the", "of"]
sentences = st.lists(st.sampled_from(WORDS), min_size=1, max_size=6)
documents = st.lists(st.lists(sentences, min_size=1, max_size=4), min_size=1, max_size=3)


def measured(*texts, **options):
    return clair.sentence_features(clair.Corpus.from_texts(texts), **options).features


def written(document):
    return "\n\n".join(" ".join(words).capitalize() + "." for words in document)


def unit_vectors(rows, others=()):
    """The textbook's vectors, with the IDF of `rows`."""
    terms = sorted({word for row in rows for word in row} - {"the", "of"})
    idf = [math.log((len(rows) + 1) / (sum(term in row for row in rows) + 0.5)) for term in terms]
    vectors = np.array([[row.count(term) for term in terms] for row in [*rows, *others]]) * np.array(idf)
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)


def solved(weights, bias=None, jump=0.15):
    bias = np.ones(len(weights)) if bias is None or not bias.any() else bias
    moves = weights / weights.sum(axis=1, keepdims=True)
    return np.linalg.solve(np.eye(len(weights)) - (1 - jump) * moves.T, jump * bias / bias.sum())


def cosines(vectors):
    matrix = vectors @ vectors.T
    np.fill_diagonal(matrix, 1)
    return matrix


def walked(matrix, bias=None, similarity="cosine", threshold=None):
    """LexRank on vectors that have these cosines."""
    values, axes = np.linalg.eigh(matrix)
    vectors = sparse.csr_matrix(axes * np.sqrt(values))
    if threshold is None:
        return lexrank._continuous(vectors, 0.15, bias, None)
    return lexrank.stationary(lexrank._cosine_links(vectors, threshold, similarity == "cut-cosine", None))


def test_reference_length_and_position():
    found = measured("Cats chase mice. Dogs chase cats. Birds sing songs. Nobody here chases the birds.")
    assert found["length"].tolist() == [3, 3, 3, 5]
    assert found["position"].tolist() == [1, 0.75, 0.5, 0.25]
    assert found["lead"] == pytest.approx([1, 2**-0.5, 3**-0.5, 0.5])


def test_reference_user_feature_and_normalisation():
    functions = {"size": lambda sentence: len(sentence.text) + 10 * sentence.text.endswith("?")}
    text = "Rain fell all night on the quiet town. Will the rivers rise now? Nobody can tell us!"
    sizes = measured(text, functions=functions)["size"]
    assert sizes.tolist() == [38, 35, 19]
    assert min_max(sizes) == pytest.approx([1, 16 / 19, 0])
    assert min_max(measured("Too late.", functions=functions)["size"]).tolist() == [1]
    assert min_max(np.array([1.0, 2, 3, 4])) == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert min_max(np.array([1.0, 2, 3, 4, 5, 5]), np.array([0, 0, 1, 1, 4, 4])).tolist() == [
        0,
        1,
        0,
        1,
        1,
        1,
    ]


def test_reference_lexrank():
    matrix = np.array([[1, 0.1, 0.3, 0.6], [0.1, 1, 0.4, 0.1], [0.3, 0.4, 1, 0.2], [0.6, 0.1, 0.2, 1]])
    for options, expected in [
        ({}, [0.2641, 0.2261, 0.2567, 0.2530]),
        ({"bias": np.array([3, 2, 1, 0]) / 3}, [0.3054, 0.2469, 0.2437, 0.2041]),
        ({"threshold": 0.15, "similarity": "cut-cosine"}, [0.2616, 0.2185, 0.2701, 0.2499]),
        ({"threshold": 0.15}, [0.2455, 0.1850, 0.3241, 0.2455]),
    ]:
        assert walked(matrix, **options) == pytest.approx(expected, abs=1e-4)


# Erkan and Radev (2004), JAIR 22: the cosines of Figure 1, the degrees of Table 1 and LexRank in Table 2.
PAPER_COSINES = """
    1.00 0.45 0.02 0.17 0.03 0.22 0.03 0.28 0.06 0.06 0.00
    0.45 1.00 0.16 0.27 0.03 0.19 0.03 0.21 0.03 0.15 0.00
    0.02 0.16 1.00 0.03 0.00 0.01 0.03 0.04 0.00 0.01 0.00
    0.17 0.27 0.03 1.00 0.01 0.16 0.28 0.17 0.00 0.09 0.01
    0.03 0.03 0.00 0.01 1.00 0.29 0.05 0.15 0.20 0.04 0.18
    0.22 0.19 0.01 0.16 0.29 1.00 0.05 0.29 0.04 0.20 0.03
    0.03 0.03 0.03 0.28 0.05 0.05 1.00 0.06 0.00 0.00 0.01
    0.28 0.21 0.04 0.17 0.15 0.29 0.06 1.00 0.25 0.20 0.17
    0.06 0.03 0.00 0.00 0.20 0.04 0.00 0.25 1.00 0.26 0.38
    0.06 0.15 0.01 0.09 0.04 0.20 0.00 0.20 0.26 1.00 0.12
    0.00 0.00 0.00 0.01 0.18 0.03 0.01 0.17 0.38 0.12 1.00
"""
PAPER_DEGREES = {0.1: [5, 7, 2, 6, 5, 7, 2, 9, 5, 6, 5], 0.3: [2, 2, 1, 1, 1, 1, 1, 1, 2, 1, 2]}
PAPER_LEXRANK = [0.6007, 0.8466, 0.3491, 0.7520, 0.5907, 0.7993, 0.3548, 1.0000, 0.5921, 0.6910, 0.5921]


def test_lexrank_of_the_paper():
    matrix = np.array(PAPER_COSINES.split(), float).reshape(11, 11)
    vectors = sparse.csr_matrix(np.linalg.cholesky(matrix))
    for threshold, degrees in PAPER_DEGREES.items():
        assert lexrank._cosine_links(vectors, threshold, False, None).getnnz(axis=1).tolist() == degrees
    shares = walked(matrix, threshold=0.101)  # the paper links cosines above 0.1, printed to two decimals
    assert shares / shares.max() == pytest.approx(PAPER_LEXRANK, abs=0.001)


@given(documents)
def test_features_agree_with_their_formulas(texts):
    rows = [row for document in texts for row in document]
    matrix = cosines(vectors := unit_vectors(rows))
    found = measured(*map(written, texts), prose_only=False)
    assert found["lexrank"] == pytest.approx(solved(matrix), abs=1e-7)
    firsts = [sum(map(len, texts[:number])) for number, document in enumerate(texts) for _ in document]
    assert found["first"] == pytest.approx((vectors * vectors[firsts]).sum(axis=1))

    linked = measured(*map(written, texts), prose_only=False, threshold=0.3141)["lexrank"]
    assert linked == pytest.approx(solved(1.0 * (matrix >= 0.3141)), abs=1e-7)
    bias = np.concatenate([np.linspace(1, 0, len(document)) for document in texts])
    biased = measured(*map(written, texts), prose_only=False, bias="position")["lexrank"]
    assert biased == pytest.approx(solved(matrix, bias), abs=1e-7)


@given(documents, st.lists(sentences, min_size=1, max_size=3))
def test_every_sentence_of_a_query_counts(texts, query):
    rows = [row for document in texts for row in document]
    vectors = unit_vectors(rows, query)
    relevance = (vectors[: len(rows)] @ vectors[len(rows) :].T).mean(axis=1)
    options = {"prose_only": False, "query": written(query)}
    found = measured(*map(written, texts), **options)
    assert found["query"] == pytest.approx(relevance / (relevance.max() or 1))
    assert found["lexrank"] == pytest.approx(solved(cosines(vectors[: len(rows)]), relevance, 0.7), abs=1e-7)
    shares = solved(cosines(vectors))[: len(rows)]
    as_nodes = measured(*map(written, texts), **options, bias="query-nodes")["lexrank"]
    assert as_nodes == pytest.approx(shares / shares.sum(), abs=1e-7)


def test_lexrank_on_generation_probability():
    rows = [["fox", "hen"], ["fox", "fox", "barn"], ["river", "storm", "wheat", "hen"]]
    totals = Counter(word for row in rows for word in row)

    def generates(model, row):
        chances = [(model.count(word) + 1000 * totals[word] / 9) / (len(model) + 1000) for word in row]
        return math.prod(chances) ** (1 / len(row))

    matrix = np.array([[generates(model, row) * (model is not row) for row in rows] for model in rows])
    assert measured(written(rows), similarity="generation")["lexrank"] == pytest.approx(solved(matrix))


def test_centroid_keeps_the_best_eight_terms_of_a_document():
    common = "Fox hen barn river wheat storm goat lamb"
    found = measured(f"{common}. {common}. Pear plum. Fox fox.")["centroid"]
    fox, other = 4 * math.log(5 / 3.5), 2 * math.log(5 / 2.5)
    assert found == pytest.approx([1, 1, 0, 2 * fox / (fox + 7 * other)])


def test_standalone_falls_with_each_sign_of_a_missing_context():
    text = (
        "Storms flood coastal towns. Storms flood their towns. But storms flood towns. "
        "Will storms flood towns? We might get one."
    )
    assert measured(text)["standalone"].tolist() == [1, 0.5, 0.25, 0.25, 0.125]


def test_reuse_changes_nothing_and_splits_nothing_again(reports, features):
    again = clair.sentence_features(reports, query="school", reuse=features)
    assert again == clair.sentence_features(reports, query="school")
    assert again.spans is features.spans
    part = clair.sentence_features(reports, documents=reports.ids[:2], reuse=features)
    assert set(part.table()["document"]) == set(reports.ids[:2])


@given(st.lists(st.text("ab AB.?\n\r\t>-:é日😀", max_size=40), max_size=4))
def test_sentences_point_to_their_text_and_their_words(texts):
    found = clair.sentence_features(clair.Corpus.from_texts(texts))
    index = found.index
    for row, (first, last) in enumerate(found.tokens):
        sentence = found[row]
        assert sentence.text == " ".join(
            index.corpus[sentence.document].text[sentence.start : sentence.end].split()
        )
        assert [index.words[token] for token in index.tokens[first:last]] == index.tokenizer.words(
            sentence.text
        )
    assert all(np.isfinite(column).all() for column in found.features.values())


def test_limits_are_refused_with_advice(reports, monkeypatch):
    monkeypatch.setattr(lexrank, "MAX_LINKS", 50)
    monkeypatch.setattr(lexrank, "MAX_GENERATING", 50)
    with pytest.raises(clair.OptionError, match="Use a threshold of"):
        clair.sentence_features(reports, threshold=0.01)
    with pytest.raises(clair.OptionError, match="up to 50 sentences"):
        clair.sentence_features(reports, similarity="generation")


def test_the_sentences_of_a_query_join_the_walk_on_generation_probability():
    rows, asked = [["fox", "hen"], ["fox", "barn"], ["river", "storm"]], [["storm", "wheat"], ["river"]]
    together = measured(written(rows + asked), similarity="generation", prose_only=False)["lexrank"][:3]
    biased = measured(written(rows), similarity="generation", query=written(asked), bias="query-nodes")
    assert biased["lexrank"] == pytest.approx(together / together.sum(), abs=1e-9)
    assert biased["lexrank"][2] > measured(written(rows), similarity="generation")["lexrank"][2]
