import shutil
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSettings

import clair_engine as clair
from clair_gui.commands.distributions import numbers_in
from clair_gui.panes.models import base

TOPICS = {"baseball": "bat pitcher inning mitt dugout bunt", "hockey": "puck ice rink goalie skate stick"}
TREES = "( (S (NP (NNS Dogs)) (VP (VBP bark))) )\n( (S (NP (DT The) (NN cat)) (VP (VBD left))) )\n"


def sports(seed=0, labelled=True):
    """Twenty short texts; the first is about baseball but labelled hockey."""
    random = np.random.default_rng(seed)
    topics = [topic for topic in TOPICS for _ in range(10)]
    common = ["game", "team", "score", "season", "fan"]
    words = [
        [*random.choice(TOPICS[each].split(), 6 + n % 5), *random.choice(common, 3)]
        for n, each in enumerate(topics)
    ]
    texts = [f"The {' '.join(each)} was here." for each in words]
    return clair.Corpus.from_texts(texts, ["hockey", *topics[1:]] if labelled else None)


@pytest.fixture
def fan(user):
    user.add("later", sports(1))
    user.add("sports", sports())
    return user


def items(user):
    return user.workspace.state.items


def turn(user, pane, page):
    pane.pages.turn_to(page)
    user.settle()


def choose(user, button, start):
    next(each for each in button.menu().actions() if each.text().startswith(start)).trigger()
    user.settle()


def accept(user, dialog):
    dialog.accept()
    user.settle()


def reopen(user, tmp_path):
    """Save, and open in a new window; returns the recipes of what was saved."""
    user.choose_file(tmp_path / "saved.clair")
    user.command("save")
    recipes = {name: value.recipe for name, value in user.workspace.state.up_to_date().items()}
    user.new_window()
    user.open(tmp_path / "saved.clair")
    return recipes


def test_clusters_show_their_parts_and_become_colours_and_labels(elements):
    pane, corpus = elements.pane("Models", "Clusters"), items(elements)["Elements"]
    elements.fill(pane.form, method="cidr")
    found = clair.cidr_clusters(corpus)
    assert items(elements)["Elements/clusters"] == found
    elements.click_row(pane.clusters, 1)
    assert elements.workspace.selection.ids == found.groups[1] == tuple(pane.members.shown()["id"])
    assert pane.centroid.shown()["term"] == list(found.centroids[1])
    pane.sentences.setCurrentRow(0)
    (id,), ((start, end),) = elements.workspace.selection.ids, elements.workspace.selection.spans
    assert id in found.groups[1]
    assert corpus[id].text[start:end].split() == pane.sentences.item(0).text().split()

    elements.fill(pane.form, method="k-means", clusters=4)
    assert items(elements)["Elements/clusters"] == (four := clair.kmeans_clusters(corpus, 4))
    elements.press("Use as Labels")
    assert {each.id: each.label for each in items(elements)["Elements by cluster"]} == four.labels
    elements.command("undo")
    elements.press("Colour the Network")
    assert elements.pane("Network").form.values()["colour"] == "clusters"


def test_a_cell_of_the_confusion_matrix_opens_its_documents(fan):
    pane = fan.pane("Models", "Classify")
    fan.fill(pane.form, method="svm", folds=5, select=8)
    assert pane.scores.evaluation == clair.cross_validate(sports(), "svm", folds=5, select=8)
    assert pane.scores.accuracy.text().strip() == "Accuracy 95.0%"
    matrix = pane.scores.matrix
    place = matrix.visualRect(matrix.counts.index(1, 0)).center()
    fan.click(matrix.viewport(), place.x(), place.y())
    assert fan.workspace.selection.ids == ("1",) == tuple(pane.scores.documents.shown()["id"])

    fan.fill(pane.form, other_item="later")
    fan.click(matrix.viewport(), place.x(), place.y())
    assert fan.window.inspector.reader.editor.toPlainText() == sports(1)["1"].text  # not this corpus's "1"
    turn(fan, pane, "Chi-Squared")
    assert tuple(pane.ranked.shown()["term"]) == clair.select_terms(sports()).terms


def test_a_kept_model_survives_reopening_and_labels_another_corpus(fan, tmp_path):
    pane = fan.pane("Models", "Classify")
    fan.fill(pane.form, method="decision-tree")
    turn(fan, pane, "Rules")
    model = clair.train_classifier(sports(), "decision-tree")
    assert pane.rules.toPlainText() == model.rules()
    fan.press("Keep Model")
    fan.workspace.remove("sports")
    fan.add("new", sports(2, labelled=False))
    reopen(fan, tmp_path)
    fan.workspace.show("Decision tree of sports")
    pane = fan.pane("Models")
    assert pane.terms.weights.shown().records() == model.table(30).records()
    fan.fill(pane.form, other_item="new")
    fan.press("Use as Labels")
    assert [each.label for each in items(fan)["new labelled"]] == model.predict(sports(2))


@pytest.mark.parametrize("suffix", [".arff", ".svm"])
def test_features_go_out_and_come_back(fan, tmp_path, suffix):
    pane = fan.pane("Models", "Classify")
    fan.fill(pane.form, other_item="later", select=6)
    scores = pane.scores.evaluation
    for name, entry in ("test", "Export later"), ("train", "Export…"):
        fan.choose_file(tmp_path / f"{name}{suffix}")
        choose(fan, pane.files, entry)
    for name in "test", "train":
        fan.choose_file(tmp_path / f"{name}{suffix}")
        fan.command("add_features")
    assert items(fan)["train"] == clair.document_features(sports(), select=6)
    fan.fill(pane.form, other_item="test")
    assert pane.ready and pane.scores.evaluation is not scores and pane.scores.evaluation == scores


@pytest.mark.parametrize(("labels", "words"), [(None, "have no labels"), ("aa", "all have the label “a”")])
def test_too_few_classes_are_explained(user, labels, words):
    user.add("two", clair.Corpus.from_texts(["red fox", "blue hen"], labels))
    assert words in user.pane("Models", "Classify").notice.text.text()
    user.press("Make Labels from Clusters")
    assert user.pane("Models").title == "Clusters"


def test_much_data_waits_for_a_button(fan, monkeypatch):
    monkeypatch.setattr(base, "QUICK_NUMBERS", 10)
    pane = fan.pane("Models", "LSI")
    assert "sports/LSI" not in items(fan)
    fan.press("Build LSI")
    assert pane.ready
    fan.fill(pane.form, rank=3)
    assert not pane.ready
    fan.command("undo")
    assert pane.ready and items(fan)["sports/LSI"] == clair.build_lsi(sports())


def test_lsi(fan):
    pane = fan.pane("Models", "LSI")
    fan.fill(pane.form, rank=21)
    assert "cannot be above the number of documents (20)" in pane.notice.text.text()
    fan.press("Choose the Rank for Me")
    space = clair.build_lsi(sports())
    point = space.map().records()[12]
    place = pane.map.view.mapFromScene(pane.map.item.vb.mapViewToScene(QPointF(point["x"], point["y"])))
    fan.click(pane.map.view.viewport(), place.x(), place.y())
    assert fan.workspace.selection.ids == (point["id"],)

    turn(fan, pane, "Nearest")
    fan.press("Near the Selected Document")
    assert pane.documents.shown()["id"] == space.nearest_documents(None, 50, document=point["id"])["id"]
    fan.fill(pane.near, text="puck", queries="bat; rink")
    assert pane.terms.shown().records() == space.nearest_terms("puck", 50).records()
    assert pane.queries.shown()["query"] == ["rink", "bat"]
    fan.fill(pane.form, other_item="later")
    turn(fan, pane, "Coordinates")
    assert np.array_equal(pane.coordinates.shown()["dimension_2"], space.fold_in(sports(1))[:, 1])

    choose(fan, pane.uses, "Features")
    assert fan.pane("Models").scores.evaluation == clair.cross_validate(sports(), rank=space.rank)
    fan.pane("Models", "LSI")
    choose(fan, pane.uses, "Similarity")
    assert items(fan)["sports by LSI"] == space.similarities(sports())


def test_distributions_are_fitted_tested_and_sampled(elements, tmp_path):
    pane = elements.pane("Models", "Distributions")
    elements.fill(pane.form, observed="lengths")
    lengths = clair.corpus_distribution(items(elements)["Elements"], "lengths")
    fit = clair.fit_distribution(lengths, "log-normal", min_expected=5)
    assert pane.tests.shown()["p"] == [fit.goodness_of_fit.p_value, fit.contingency.p_value]
    elements.fill(pane.form, fit=False)
    assert pane.form.values()["family log-normal mean"] == round(fit.distribution.parameters["mean"], 4)

    elements.fill(pane.form, observed="nothing")
    elements.fill(pane.form, family="poisson", first=0, **{"family poisson mean": 3.0})
    elements.press("Sample…")
    accept(elements, elements.dialog())
    assert items(elements)["Poisson sample"] == clair.distribution("poisson", mean=3, start=0).sampled(1000)
    assert pane.form.values()["family"] == "poisson"

    (tmp_path / "coin.txt").write_text("60 1\n40 2\n")
    elements.choose_file(tmp_path / "coin.txt")
    elements.press("Read a File…")
    elements.fill(pane.form, family="weights", **{"family weights weights": "1 1"})
    assert pane.tests.shown()["chi_squared"][0] == 4


def test_regression_of_typed_numbers(fan):
    pane = fan.pane("Models", "Regression")
    assert pane.table.shown()["points"] == [20]
    fan.fill(pane.form, x="", y="", **{"x values": "1 2 3 4", "y values": "2, 4, 5"})
    assert pane.notice.text.text() == "There are 4 values of x but 3 of y."
    fan.fill(pane.form, **{"y values": "2,4,5,9"})
    assert (
        pane.table.shown().records() == clair.linear_regression([1, 2, 3, 4], [2, 4, 5, 9]).table().records()
    )


def test_a_comma_inside_a_number_is_refused():
    with pytest.raises(clair.OptionError, match="'1,5' is not a number"):
        numbers_in("1,5 2,5")


def test_a_synthetic_collection_is_the_engines_under_every_policy(fan):
    plain = clair.synthetic_corpus(sports(), terms="zipfian", lengths=clair.distribution("poisson"), seed=4)
    for policy in clair.link_policies():
        dialog = fan.command("synthetic_collection")
        fan.fill(
            dialog.form, terms="zipfian", lengths="poisson", policy=policy, seed=4, **{"fit lengths": False}
        )
        accept(fan, dialog)
        assert items(fan)["Synthetic sports"] == clair.link_documents(plain, policy, seed=4)
        fan.command("undo")


def test_a_synthetic_collection_needs_no_corpus_and_has_a_link_network(user):
    accept(user, user.command("synthetic_collection"))
    corpus = items(user)["Synthetic collection"]
    assert corpus == clair.link_documents(clair.synthetic_corpus())
    user.press("Link Network…", user.window.banner)
    accept(user, user.dialog())
    assert items(user)["Synthetic collection links"] == clair.hyperlink_network(corpus)


def test_a_treebank_is_drawn_chunked_and_exported(user, tmp_path):
    (tmp_path / "pets.mrg").write_text(TREES)
    trees = clair.read_treebank(tmp_path / "pets.mrg")
    user.choose_file(tmp_path / "pets.mrg")
    user.command("add_treebank")
    pane = user.pane("Models")
    user.click_row(pane.sentences, 1)
    assert pane.drawing.tree == user.window.inspector.tree.tree == trees[1]
    turn(user, pane, "Chunks")
    assert pane.chunks.shown()["iob_inner"] == ["B-NP", "B-VP", "B-NP", "I-NP", "B-VP"]
    for entry, name in ("This Tree", "tree.svg"), ("All Trees", "copy.mrg"), ("Chunks", "chunks.txt"):
        user.choose_file(tmp_path / name)
        choose(user, pane.pages.cornerWidget(), entry)
    assert ">cat<" in (tmp_path / "tree.svg").read_text()
    assert (tmp_path / "copy.mrg").read_text() == TREES
    assert (tmp_path / "chunks.txt").read_text() == clair.chunk_trees(trees).text


@pytest.mark.skipif(not shutil.which("link-parser"), reason="Link Grammar is not installed")
def test_the_selected_document_is_parsed_and_marked(user):
    user.add("pets", clair.Corpus.from_texts(["Hens sleep.", "Dogs bark. The cat left."]))
    pane = user.pane("Models", "Parse")
    user.workspace.select(["2"])
    user.settle()
    user.press("Parse Selected Document")
    user.click_row(pane.sentences, 1)
    assert user.window.inspector.reader.highlighted() == ["The cat left."]
    assert user.window.inspector.tree.tree.words == ["The", "cat", "left", "."]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in parser is a shell script")
def test_a_program_runs_from_settings_and_only_from_a_button(fan, tmp_path):
    program, runs = tmp_path / "parseIt", tmp_path / "runs"
    program.write_text(f"#!/bin/sh\necho run >> '{runs}'\necho '(S1 (S (NP (NNS Dogs)) (VP (VBP bark))))'\n")
    program.chmod(0o755)
    pane = fan.pane("Models", "Parse")
    fan.fill(pane.form, parser="charniak")
    fan.press("Parse an Example")
    assert "parseIt was not found" in pane.notice.text.text()
    fan.press("Settings…")
    fan.fill(fan.dialog().form, charniak=str(program), **{"charniak-model": str(tmp_path)})
    accept(fan, fan.dialog())
    assert not runs.exists()
    fan.press("Try Again")
    reopen(fan, tmp_path)
    assert fan.pane("Models").drawing.tree.words == ["Dogs", "bark"]
    QSettings().remove("charniak")  # the path in the saved recipe must not stand in for it
    pane = fan.pane("Models")
    pane.typed.setText("Hens sleep.")
    fan.press("Parse", pane)
    assert "parseIt was not found" in pane.notice.text.text()
    assert runs.read_text() == "run\n"


def test_missing_weka_says_how_to_install_it(fan, tmp_path):
    QSettings().setValue("weka", str(tmp_path / "weka.jar"))
    pane = fan.pane("Models", "Classify")
    fan.fill(pane.form, method="weka")
    fan.press("Run Weka")
    assert "apt install weka" in pane.pages.part.notice.text.text()


@pytest.mark.skipif(not shutil.which("weka"), reason="Weka is not installed")
def test_weka_keeps_its_log(fan, tmp_path):
    pane = fan.pane("Models", "Classify")
    fan.fill(pane.form, method="weka", classifier="SMO", other_item="later", options="-C 2")
    assert "sports/Weka" not in items(fan)
    fan.press("Run Weka")
    assert pane.scores.evaluation.accuracy > 0.8
    reopen(fan, tmp_path)
    turn(fan, pane := fan.pane("Models"), "Log")
    assert "SMO" in pane.log.toPlainText()


def test_reopening_computes_nothing(fan, tmp_path):
    views = "Clusters", "Classify", "LSI", "Distributions"
    for view in views:
        fan.pane("Models", view)
    recipes = reopen(fan, tmp_path)
    assert all(fan.pane("Models", view).ready for view in views)
    assert {name: value.recipe for name, value in items(fan).items()} == recipes


@pytest.mark.parametrize(
    "make",
    [
        lambda: clair.Corpus.from_texts(["fox"]),
        lambda: clair.Corpus.from_texts(["", "the"], "ab"),
        lambda: clair.Corpus.from_texts(["fox", "fox"], ["<b>a", "b"]),
        lambda: clair.Network(("a", "b"), [], []),
    ],
)
def test_every_page_copes_with_next_to_nothing(user, make):
    user.add("little", make())
    for view in "Clusters", "Classify", "LSI", "Distributions", "Regression", "Parse":
        pane = user.pane("Models", view)
        assert pane.ready or pane.notice.text.text()
        for tab in range(pane.pages.count() if pane.ready and hasattr(pane, "pages") else 0):
            if pane.pages.isTabVisible(tab):
                turn(user, pane, pane.pages.tabText(tab))
                assert pane.pages.part.content.isVisible() or pane.pages.part.notice.text.text()


def test_links_are_invented_for_the_texts_as_they_are(fan):
    dialog = fan.command("invent_links")
    fan.fill(dialog.form, policy="menczer-macro", seed=4)
    accept(fan, dialog)
    assert items(fan)["sports linked"] == clair.link_documents(sports(), "menczer-macro", seed=4)


def test_a_model_file_is_exported_and_added_again(fan, tmp_path):
    pane = fan.pane("Models", "Classify")
    for entry, name in ("Export…", "sports.train"), ("Export Their Weights", "weights.model"):
        fan.choose_file(tmp_path / name)
        choose(fan, pane.files, entry)
    fan.choose_file(tmp_path / "sports.train")
    fan.command("add_features")
    vectors = items(fan)[fan.workspace.state.current]
    fan.choose_file(tmp_path / "weights.model")
    accept(fan, fan.command("add_model"))
    assert items(fan)["weights"].predict(vectors) == clair.train_classifier(sports()).predict(sports())
    assert "read from a file" in fan.pane("Models").about.text()
    reopen(fan, tmp_path)
    assert items(fan)["weights"].classes == ("baseball", "hockey")
