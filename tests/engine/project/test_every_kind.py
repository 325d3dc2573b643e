"""Every kind of value can be saved, and the project that was saved in format 1 still opens."""

import dataclasses
import html
import shutil
from pathlib import Path

import pytest

import clair_engine as clair
from clair_engine.value import fields_of

# Written once from `one_of_everything`. Never write it again: users' files cannot be rewritten either.
FORMAT_1 = Path(__file__).with_name("format-1.clair")

PAGES = {
    "farm/fox.html": "<title>Fox</title><p>The red fox chases the old hen. "
    "Foxes hunt <a href=hen.html>hens</a> at night.",
    "farm/hen.html": "<title>Hen</title><p>The old hen fears the <a href=fox.html>red fox</a>. "
    "Hens lay eggs at dawn.",
    "farm/egg.txt": "Hens lay brown eggs in the barn. The red fox steals the eggs.",
    "sea/gull.txt": "Grey gulls circle the harbour wall. Gulls follow the fishing boats at dawn.",
    "sea/boat.txt": "The fishing boats leave the harbour at night. Grey gulls follow them.",
    "sea/copy.txt": "The fishing boats leave the harbour at night. Grey gulls follow them.",
}


def one_of_everything():
    """Run it in an empty folder."""
    for name, content in {**PAGES, "sea/photo.png": "\0"}.items():
        Path("texts", name).parent.mkdir(parents=True, exist_ok=True)
        Path("texts", name).write_text(content, encoding="utf-8")
    Path("trees.mrg").write_text("( (S (NP (NNS Foxes)) (VP (VBP hunt))) )")
    corpus, trees = clair.read_corpus("texts"), clair.read_treebank("trees.mrg")
    index = clair.build_index(corpus)
    pairs = clair.cosine_similarities(index)
    network, links = pairs.network(0.05), clair.hyperlink_network(corpus)
    degrees = clair.degree_distribution(clair.random_network("barabasi-albert", 60))
    tree, summary = clair.train_classifier(corpus, "decision-tree"), clair.summarize(index, 2)
    evaluation, predictions = clair.cross_validate(corpus, folds=2), tree.classify(corpus)
    values = [
        *(corpus, index, pairs, network, degrees, tree, summary, evaluation, predictions, trees),
        clair.preview_corpus("texts"),
        clair.find_duplicates(corpus),
        clair.train_sentence_model(corpus),
        clair.search_links(corpus),
        index.search("red fox"),
        clair.concordance(index, "fox"),
        clair.ngrams(index),
        clair.collocations(index, min_count=2),
        clair.keyness(index, label="farm"),
        clair.zipf(index),
        clair.heaps(index),
        clair.dispersion(index, "hen"),
        clair.trend(index, "hen"),
        clair.word_growth(index),
        clair.layout(network).moved({"farm/fox.html": (1.0, 2.0)}),
        clair.network_statistics(network),
        clair.compare_with_random(network),
        clair.centrality(network, "pagerank"),
        clair.name_communities(index, clair.communities(network, method="cnm")),
        clair.threshold_sweep(pairs, [0.1, 0.5]),
        clair.shortest_path(network, "farm/fox.html", "farm/egg.txt"),
        clair.distance_matrix(network),
        clair.random_walk(network, steps=3),
        clair.link_counts(links),
        clair.linked_similarities(pairs, links),
        clair.fit_power_law(degrees, bootstrap=10),
        clair.linear_regression([1, 2, 3], [2, 4, 7]),
        clair.summarize_groups(index, sentences=1),
        clair.compare_summaries(index, ["Foxes hunt hens."], 1),
        clair.rouge(summary, "Foxes hunt hens."),
        clair.find_topics(corpus).renamed(0, "Farm").resized(2),
        clair.cidr_clusters(corpus),
        clair.compare_groups(corpus, clair.kmeans_clusters(corpus, 2), "label"),
        clair.select_terms(corpus),
        clair.document_features(corpus),
        clair.build_lsi(corpus, 2),
        clair.distribution("zipfian", size=5),
        clair.fit_distribution([7, 4, 1, 1]),
        clair.chi_squared_test([5, 7], [6, 6]),
        clair.chunk_trees(trees),
        clair.WekaRun("J48", "A log.", predictions, evaluation),
    ]
    return clair.Project({type(value).__name__: value for value in values})


def kinds_in(content):
    """The names of all data classes in something, however deep."""
    if dataclasses.is_dataclass(content):
        return {type(content).__name__} | kinds_in(fields_of(content))
    parts = content.values() if isinstance(content, dict) else content if isinstance(content, tuple) else ()
    return set().union(*map(kinds_in, parts))


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("everything"))
        project = one_of_everything()
        project.save("everything.clair")
        yield project


def test_no_kind_of_value_is_left_out(everything):
    public = {
        each.__name__
        for each in map(clair.__getattr__, clair.__all__)
        if isinstance(each, type) and issubclass(each, clair.Value)
    }
    assert public - kinds_in(dict(everything)) == {"Value"}


def test_every_kind_survives_a_save_a_script_and_a_report(everything):
    opened, scope = clair.Project.open(everything.path), {}
    exec(opened.script(), scope)
    for name, value in everything.items():
        assert opened[name] == scope["project"][name] == value, name
        assert repr(opened[name]) == repr(value) and " at 0x" not in repr(value)
    assert all(f"<h2>{name}</h2>" in opened.report() for name in ("Summary", "Classifier", "Network"))
    assert opened.script().count("saved[") == 1  # only the Weka run, which was made by hand


def test_every_kind_shows_itself_in_a_notebook(everything):
    for name, value in everything.items():
        assert html.escape(repr(value)[:20]) in value._repr_html_(), name


def test_a_project_in_format_1_opens_whole_and_can_be_worked_on(tmp_path):
    project = clair.Project.open(shutil.copy(FORMAT_1, tmp_path))
    assert len(project) == 49
    for name, value in project.items():
        assert type(value).__name__ == name
        assert not hasattr(value, "table") or value.table().columns
    corpus, index = project["Corpus"], project["Index"]
    assert corpus["farm/fox.html"].links == (clair.Link("farm/hen.html", "hens"),)
    assert (index.corpus is corpus, index.term("red fox").count) == (True, 3)
    assert clair.network_statistics(project["Similarities"].network(0.05)) == project["NetworkStatistics"]
    assert list(project["Classifier"].predict(corpus)) == [document.label for document in corpus]
    assert project["Layout"].positions[corpus.position("farm/fox.html")].tolist() == [1, 2]
    first = project["Summary"].sentences[0]
    assert corpus[first.document].text[first.start : first.end] == first.text
    project.add("more", clair.summarize(index, 1))
    project.save()
    assert clair.Project.open(project.path) == project
