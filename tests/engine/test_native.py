"""Clair among other Python libraries: pandas, SciPy and notebooks."""

import base64
import re
import sys
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import sparse

import clair_engine as clair

TEXTS = ["The red foxes ran far.", "A red hen sat in 1999.", "The fox hid far away.", "A hen laid in 1999."]
CORPUS = clair.Corpus.from_texts(TEXTS, "abab")
CHAIN = clair.Network((0, 1, 2, 3), [0, 1, 2], [1, 2, 3], [0.5, 0.2, 0.9])


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def replayed(value, tmp_path, **inputs):
    """What the exported script makes of a value."""
    project, scope = clair.Project(), {}
    for name, each in {**inputs, "result": value}.items():
        project.add(name, each)
    project.save(tmp_path / "study.clair")
    script = clair.Project.open(tmp_path / "study.clair").script()
    assert "saved['result']" not in script
    exec(script, scope)
    return scope["project"]["result"]


@pytest.mark.parametrize(
    "name",
    ["ngrams", "collocations", "cosine_similarities", "nearest_neighbours", "bigram_network", "word_growth"],
)
def test_a_corpus_stands_for_its_index(name, tmp_path):
    function = getattr(clair, name)
    found = function(CORPUS)
    assert found == function(clair.build_index(CORPUS)) == replayed(found, tmp_path, corpus=CORPUS)
    assert found.recipe.arguments["index"].function == "build_index"


def test_a_corpus_lends_idfs_by_the_borrowers_rules():
    index = clair.build_index(CORPUS, keep_numbers=True, idf_from=CORPUS)
    assert index.term("1999").idf == clair.build_index(CORPUS, keep_numbers=True).term("1999").idf


def test_a_sweep_takes_a_weighted_network(tmp_path):
    sweep = clair.threshold_sweep(CHAIN, [0.2, 0.6])
    assert [row.edges for row in sweep] == [3, 1]
    assert replayed(sweep, tmp_path, chain=CHAIN) == sweep
    with pytest.raises(clair.OptionError, match="no weights"):
        clair.threshold_sweep(clair.Network("ab", [0], [1]))


def test_a_reused_index_keeps_its_options(tmp_path):
    rules = {"stop_words": ["red"], "stem": False, "keep_numbers": True, "idf": "textbook"}
    old = clair.build_index(CORPUS[:2], **rules)
    new = clair.build_index(CORPUS, reuse=old)
    assert new == clair.build_index(CORPUS, **rules) == replayed(new, tmp_path, corpus=CORPUS)
    assert clair.build_index(CORPUS, reuse=clair.take_part(old, where={"label": "a"})) == new
    assert clair.build_index(CORPUS, reuse=old, stem=True) == clair.build_index(
        CORPUS, **rules | {"stem": True}
    )
    with pytest.warns(UserWarning, match="Give idf_from again"):
        clair.build_index(CORPUS, reuse=clair.build_index(CORPUS, idf_from=old))


def test_reused_features_keep_their_stop_list(tmp_path):
    features = clair.sentence_features(clair.build_index(CORPUS, stop_words=["red"]))
    summary = clair.summarize(CORPUS, 1, reuse=features)
    assert summary.features.index.stop_words == ("red",)
    assert replayed(summary, tmp_path, corpus=CORPUS) == summary


@pytest.mark.parametrize("form", [dict, lambda given: list(given.items())], ids=["mapping", "pairs"])
def test_new_nodes_keep_their_attributes(form, tmp_path):
    grown = clair.edit_network(CHAIN, add_nodes=form({"x": {"age": 3, "label": "Xi"}, "y": {}}))
    assert grown.names == ("0", "1", "2", "3", "Xi", "y")
    assert grown.node_attributes == {"age": (None, None, None, None, 3, None)}
    assert replayed(grown, tmp_path, chain=CHAIN) == grown


def test_merged_networks_share_nodes_and_keep_attributes():
    other = clair.Network(("3", "2", "x"), [0, 0], [1, 2], labels=tuple("DCX"), edge_attributes={"k": (1, 2)})
    merged = clair.merge_networks([CHAIN, other])
    assert (merged.nodes, merged.names) == ((0, 1, 2, 3, "x"), tuple("01CDX"))
    assert (merged.weights.tolist(), merged.edge_attributes["k"][3]) == ([0.5, 0.2, 1.9, 1], 2)
    with pytest.raises(clair.OptionError, match="directed"):
        clair.merge_networks([CHAIN, clair.Network("ab", [0], [1], directed=True)])


@pytest.mark.parametrize(
    ("function", "given", "options"),
    [
        (clair.centrality, (CHAIN, "degree"), {"jump": 0.5}),
        (clair.centrality, (CHAIN,), {"normalized": False}),
        (clair.train_classifier, (CORPUS, "naive-bayes"), {"cost": 2}),
        (clair.split_documents, (CORPUS,), {"words": 3}),
        (clair.sample_network, (CHAIN, 2), {"burn": 0.2}),
        (clair.build_index, (CORPUS,), {"unknown_idf": 1}),
    ],
    ids=["jump", "normalized", "cost", "words", "burn", "unknown_idf"],
)
def test_an_option_that_changes_nothing_is_warned_of(function, given, options):
    with pytest.warns(UserWarning, match=f"{next(iter(options))} has no effect") as caught:
        function(*given, **options)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        function(*given)


def test_a_reader_reports_a_choice_that_it_cannot_use(tmp_path):
    clair.write_network(CHAIN, path := tmp_path / "chain.graphml")
    assert "weight column has no effect" in clair.read_network(path, weight_column="w").report[0]


def test_a_series_of_numbers_is_a_mapping(pd, tmp_path):
    bias = {0: 0, 1: 0, 2: 0, 3: 1}
    found = clair.centrality(CHAIN, bias=pd.Series(bias))
    assert found == clair.centrality(CHAIN, bias=bias) == replayed(found, tmp_path, chain=CHAIN)
    assert clair.filter_nodes(CHAIN, pd.Series(found), top=1).nodes == (3,)
    assert clair.random_walk(CHAIN, start=pd.Series(bias)) == clair.random_walk(CHAIN, start=bias)
    with pytest.raises(clair.OptionError, match="holds 1 more than once"):
        clair.centrality(CHAIN, bias=pd.Series([1, 2], index=[1, 1]))


def test_a_series_is_a_list_where_its_index_means_nothing(pd):
    named = clair.Network("abc", [0, 1], [1, 2])
    assert clair.centrality(named, bias=pd.Series(["c"])) == clair.centrality(named, bias=["c"])
    assert clair.edit_network(named, add_nodes=pd.Series(["d"])).nodes == tuple("abcd")
    in_order = clair.relabel_documents(CORPUS, pd.Series(["x", pd.NA, "y", "y"], index=[9, 8, 7, 6]))
    assert [each.label for each in in_order] == ["x", None, "y", "y"]
    assert clair.relabel_documents(CORPUS, pd.Series({"2": "x"}))["2"].label == "x"
    assert clair.linear_regression(pd.Series([1, 2, 3], index=[5, 6, 7]), pd.Series([2, 4, 6.5])).points == 3


def test_a_dataframe_gives_its_rows_and_never_its_column_names(pd):
    frame = pd.DataFrame({"a": [0, 1], "b": [2, 3]})
    assert clair.Table.from_records(frame).records() == frame.to_dict("records")
    assert clair.edit_network(CHAIN, add_edges=frame).edge_count == 5
    ages = pd.DataFrame({"age": [3]}, index=["x"])
    assert clair.edit_network(CHAIN, add_nodes=ages).node_attributes["age"][-1] == 3
    for call in clair.Corpus.from_texts, lambda given: clair.centrality(CHAIN, bias=given):
        with pytest.raises(clair.OptionError, match="one column"):
            call(frame)


def test_a_dataframe_of_texts(pd, tmp_path):
    frame = pd.DataFrame(
        {
            "Review": ["A fine fox.", None, "A dull old hen."],
            "Stars": pd.array([5, 1, None], dtype="Int64"),
            "when": pd.to_datetime(["2020-01-02", None, "2021-03-04"]),
            "tags": [["a", "b"], [], ["c"]],
        },
        index=[10, 20, 30],
    )
    corpus = clair.Corpus.from_pandas(frame)
    assert (corpus.ids, corpus[0].text) == (("10", "30"), "A fine fox.")
    assert corpus[0].metadata == {"Stars": 5, "when": "2020-01-02", "tags": ("a", "b")}
    assert [each.source for each in corpus.report if each.skipped] == ["row 20"]
    assert corpus.typed_fields["when"].type == "date"
    assert clair.Corpus.from_pandas(corpus.to_pandas())[0] == corpus[0]
    assert clair.Corpus.from_pandas(corpus.to_pandas()).ids == corpus.ids
    index = clair.build_index(corpus)
    assert clair.build_index(frame) == index == replayed(index, tmp_path, corpus=corpus)
    assert clair.zipf(pd.Series(TEXTS)) == clair.zipf(CORPUS)
    with pytest.raises(clair.OptionError, match="no column 'body'; the columns are Review"):
        clair.Corpus.from_pandas(frame, text_column="body")


def test_a_dataframe_of_edges(pd):
    edges = pd.DataFrame({"who": ["a", "b", "b"], "whom": ["b", "a", "c"], "n": [1, 2, 4]})
    nodes = pd.DataFrame({"label": ["Di", "Al"], "age": [7, None]}, index=["d", "a"])
    network = clair.Network.from_pandas(edges, nodes, weight_column="n")
    assert (network.nodes, network.names) == (tuple("dabc"), ("Di", "Al", "b", "c"))
    assert network.weights.tolist() == [3, 4]
    assert network.node_attributes == {"age": (7, None, None, None)}
    tables = network.edge_table().to_pandas(), network.node_table().to_pandas()
    assert clair.Network.from_pandas(*tables) == network
    assert clair.Network.from_pandas(edges, directed=True).edge_attributes == {"n": (1, 2, 4)}
    assert clair.centrality(CHAIN.table().to_pandas()) == clair.centrality(CHAIN)
    for call, message in [
        (lambda: clair.Network.from_pandas(edges.assign(more=1)), "Name source_column"),
        (lambda: clair.Network.from_pandas(edges.assign(who=None)), "Edge 1 lacks"),
        (lambda: clair.Network.from_pandas(edges, nodes.reset_index(drop=True)), "No id of the nodes"),
    ]:
        with pytest.raises(clair.OptionError, match=message):
            call()


def test_a_square_dataframe_is_a_matrix(pd):
    frame = pd.DataFrame([[2, 0], [0, 0]], index=["a", "b"], columns=["b", "a"])
    assert clair.Network.from_pandas(frame) == clair.Network("ab", [0], [1], [2], directed=True)


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array, lambda each: each.toarray()])
@pytest.mark.parametrize("directed", [False, True])
def test_a_matrix_comes_back_as_it_went_in(form, directed):
    network = clair.Network((0, 1, 2), [0, 1, 2], [1, 2, 2], [0.5, 0.2, 3], directed)
    assert clair.Network.from_matrix(form(network.adjacency(weighted=True, loops=True))) == network


def test_a_sparse_matrix_stands_for_its_network():
    assert clair.centrality(CHAIN.adjacency(weighted=True)) == clair.centrality(CHAIN)
    for matrix, message in (np.ones((2, 3)), "square"), ([[np.nan]], "NaN"), ([["a"]], "numbers"):
        with pytest.raises(clair.OptionError, match=message):
            clair.Network.from_matrix(matrix)


def test_a_matrix_of_features():
    vectors = clair.document_features(CORPUS)
    assert clair.FeatureVectors.from_matrix(vectors.matrix, vectors.labels, vectors.names) == vectors
    with pytest.raises(clair.OptionError, match="needs 4 labels"):
        clair.FeatureVectors.from_matrix(vectors.matrix, ["a"])


def test_a_table_keeps_its_types_in_pandas(pd):
    frame = clair.Table({"n": np.array([1, 2]), "x": [0.5, None], "word": ("a", "b")}).to_pandas()
    assert (frame["n"].dtype.kind, frame["x"].isna().tolist(), list(frame["word"])) == (
        "i",
        [False, True],
        ["a", "b"],
    )


def test_without_pandas_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert clair.centrality(CHAIN, bias=[3])
    with pytest.raises(clair.ClairError, match="pip install pandas"):
        CHAIN.table().to_pandas()


def words_in_picture(value):
    (encoded,) = re.findall(r'base64,([^"]+)', value._repr_html_())
    return " ".join(ElementTree.fromstring(base64.b64decode(encoded)).itertext())


def test_a_notebook_shows_the_start_of_a_table_with_text_as_text():
    html = clair.Table({"<b>": ["<script>x</script>"] * 1000})._repr_html_()
    assert ("<script>" in html, "<b>" in html, html.count("&lt;script")) == (False, False, 20)
    assert "20 of 1,000 rows" in html
    assert "fox" in clair.build_index(CORPUS)._repr_html_()


def test_a_notebook_draws_networks_maps_and_charts(samples):
    network = clair.Network(('"><script>', "b"), [0], [1])
    assert "<script>" not in network._repr_html_()
    assert "<script>" in words_in_picture(network)
    assert "<script>" in words_in_picture(clair.layout(network))
    assert "Zipf" in words_in_picture(clair.zipf(CORPUS).chart())
    topics = clair.find_topics(clair.read_corpus(samples / "elements"))
    assert topics[0].name.split(",")[0] in words_in_picture(topics)


@pytest.mark.parametrize("size", [0, 50_000])
def test_a_notebook_does_not_lay_out_a_huge_or_empty_network(size, monkeypatch):
    network = clair.Network(range(size), np.arange(size)[1:], np.arange(size)[:-1])
    monkeypatch.setattr(clair, "layout", None)
    html = network._repr_html_()
    assert (repr(network) in html, "<img" in html, len(html) < 10_000) == (True, False, True)
