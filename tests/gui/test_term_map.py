"""The map of terms, the first screen of terms, and what is done with clusters and communities."""

import random

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

import clair_engine as clair
from clair_engine.figures.colouring import colour_column
from clair_gui.state.subject import Subject
from clair_gui.widgets.table_model import Arranger

SUBJECTS = ["bee honey hive wax pollen", "ship anchor sail mast harbour", "star orbit comet moon planet"]


@pytest.fixture
def reader(user):
    """With texts on three subjects, one of which has a term for its id."""
    chance = random.Random(0)
    texts = [
        f"It is so. The {' and the '.join(chance.sample(SUBJECTS[n % 3].split(), 3))}." for n in range(60)
    ]
    documents = (
        clair.Document(
            "bee" if n == 0 else str(n), str(n), text, f"kind {n % 3}", metadata={"year": 1900 + n}
        )
        for n, text in enumerate(texts)
    )
    user.add("texts", clair.Corpus(tuple(documents)))
    return user


def test_one_click_draws_the_map_and_terms_and_links_open_their_sentences(reader):
    reader.pane("Terms", "Terms")
    reader.press("Map of Terms")
    pane, digest = reader.pane("Network", "Drawing"), reader.window.inspector.digest
    scene = pane.canvas.scene
    assert scene.words and scene.size_title == "documents" and len(scene.colouring.names) == 3
    for name in scene.colouring.names:
        assert any(set(name.split(", ")) <= set(subject.split()) for subject in SUBJECTS)
    reader.fill(pane.form, colour="attribute:mean year")
    assert pane.canvas.scene.colouring.scale

    pane.canvas.picked.emit([scene.names.index("bee")])
    reader.settle()
    sentences = [line for line in digest.toPlainText().splitlines() if "The " in line]
    assert sentences and all("bee" in each and "It is so" not in each for each in sentences)
    pane.canvas.edge_picked.emit(scene.names.index("bee"), scene.names.index("wax"))
    reader.settle()
    sentences = [line for line in digest.toPlainText().splitlines() if "The " in line]
    assert sentences and all("bee" in each and "wax" in each for each in sentences)
    digest.anchorClicked.emit(QUrl(digest.toHtml().rpartition('href="')[2].partition('"')[0]))
    reader.settle()
    assert sorted(reader.window.inspector.reader.highlighted()) == ["bee", "wax"]


def test_the_first_term_goes_on_the_stop_list_with_one_click(reader):
    pane = reader.pane("Terms", "Terms")
    first = Subject(reader.workspace).index().table(sort="prominence")["term"][0]
    assert pane.table.shown()["term"][0] == first
    reader.press("Stop Word")
    assert first not in pane.table.shown()["term"]
    reader.command("undo")
    assert pane.table.shown()["term"][0] == first


def test_clusters_start_few_and_as_labels_keep_the_earlier_ones(reader):
    assert reader.pane("Models", "Clusters").form.values()["method"] == "k-means"
    reader.press("Use as Labels")
    labelled = reader.workspace.state.items["texts by cluster"]
    assert [each.metadata["earlier label"] for each in labelled] == [f"kind {n % 3}" for n in range(60)]


def test_saved_cidr_clusters_open_as_they_were_though_no_method_was_chosen(reader, tmp_path):
    found = clair.cidr_clusters(Subject(reader.workspace).index())
    reader.workspace.keep("texts/clusters", found)
    reopen(reader, tmp_path)
    assert reader.pane("Models", "Clusters").form.values()["method"] == "cidr"
    assert reader.workspace.state.items["texts/clusters"] == found


def test_numbered_clusters_sort_by_number():
    names = ["10: tax", "2: war", None, "1: law"]
    assert Arranger(clair.Table({"label": names}), []).rows("label", False, "").tolist() == [3, 1, 0, 2]
    assert colour_column(names, "Cluster").names == ["1: law", "2: war", "10: tax"]


def reopen(user, tmp_path):
    user.choose_file(tmp_path / "saved.clair")
    user.command("save")
    user.new_window()
    user.open(tmp_path / "saved.clair")


def test_the_network_keeps_its_row_after_a_label_edit_and_reopening(reader, tmp_path):
    reader.pane("Network", "Drawing")
    row = reader.window.sidebar.topLevelItem(0).child(0).text(0)
    reader.pane("Corpus", "Documents")
    corpus = Subject(reader.workspace).corpus()
    reader.workspace.replace("texts", clair.relabel_documents(corpus, {"1": "odd"}), "Edit Labels")
    reopen(reader, tmp_path)
    assert "texts/network" not in reader.workspace.state.items
    assert reader.window.sidebar.topLevelItem(0).child(0).text(0) == row


def test_f2_renames_an_item_only_in_the_sidebar(reader):
    pane = reader.pane("Statistics", "Communities")
    reader.click_row(pane.groups, 0)
    reader.window.activateWindow()
    for widget, asks in (pane.groups.view, False), (reader.window.sidebar, True):
        widget.setFocus()
        reader.wait_until(widget.hasFocus, 10)
        QTest.keyClick(widget, Qt.Key.Key_F2)
        reader.settle()
        assert (reader.dialog() is not None) == asks
    reader.dialog().reject()
