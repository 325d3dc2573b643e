"""Follows the manual's guides in the window, and checks what they say that the reader will see.

With CLAIR_PICTURES set to a folder, it also takes the manual's pictures. That needs Pillow.
"""

import os
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import clair_engine as clair

pytest.importorskip("wordllama", reason="the guides show topics as they are found with meaning")

PICTURES = os.environ.get("CLAIR_PICTURES")


@pytest.fixture
def reader(user, tmp_path, monkeypatch):
    """A user who has saved the samples, and works among them."""
    clair.write_samples(tmp_path / "samples")
    monkeypatch.chdir(tmp_path / "samples")
    user.window.resize(1320, 720)
    return user


@pytest.fixture
def picture(reader, tmp_path, request):
    def take(name, shown=None):
        """Of the window, of a dialog, or from the path of a figure."""
        if not PICTURES:
            return
        from PIL import Image

        if not isinstance(shown, Path):
            reader.window.statusBar().clearMessage()
            reader.settle()
            (shown or reader.window).grab().save(str(shown := tmp_path / "shot.png"))
        image = Image.open(shown).convert("RGB")
        if name != "topics":  # the README's picture keeps its smooth shading
            image = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=200)
        image.save(request.config.rootpath / PICTURES / f"{name}.png", optimize=True)

    return take


def save_figure(user, **options):
    """Through the open dialog."""
    user.fill(user.dialog().form, dpi=150, **options)
    user.choose_file(path := Path("figure.png").resolve())
    user.press("Save…", user.dialog())
    assert QImage(str(path)).width() == 945 and user.error is None
    return path


def click_topic(user, pane, topic):
    user.click(
        pane.list.viewport(), *pane.list.visualItemRect(pane.list.rows[topic, False]).center().toTuple()
    )


def rename_topics(user, pane, names):
    """Each is known by a word of its name."""
    for word, name in names.items():
        (topic,) = [number for number, each in enumerate(pane.topics.names) if word in each]
        click_topic(user, pane, topic)
        QTest.keyClick(pane.list, Qt.Key.Key_F2)
        type_into(user, next(each for each in pane.list.findChildren(QLineEdit) if each.isVisible()), name)
    assert sorted(pane.topics.names) == sorted(names.values())
    user.command("escape")


def type_into(user, box, text):
    box.setText(text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.settle()


def test_what_is_in_these_survey_answers(reader, picture):
    reader.open("survey.csv")
    picture("survey-import", reader.dialog())
    reader.press("Import", reader.dialog())
    pane = reader.pane("Topics", "Map")
    picture("topics")
    click_topic(reader, pane, 0)
    assert reader.window.inspector.heading.text() == "flood, sea wall"
    picture("survey-topic")
    names = {"flood": "Flooding", "rent": "Housing", "doctor": "Health care", "bus": "Transport"}
    rename_topics(reader, pane, names | {"children": "Children", "shops": "Shops"})

    pane = reader.pane("Topics", "Compare")
    findings = pane.findings.text()
    assert "differ by age" in findings and "p < 0.001" in findings and "“Housing” has 48.6%" in findings
    picture("survey-compare")
    reader.press("Export…", pane)
    picture("survey-figure", save_figure(reader, title="What would most improve the town?"))
    assert "topic" in map(str.lower, reader.pane("Corpus", "Documents").table.model.names)


def test_how_did_these_speeches_change(reader, picture):
    reader.open("speeches")
    assert reader.pane("Corpus", "Fields").subject.corpus().typed_fields["year"].kind == "date"
    names = {"visitors": "Tourism", "fish": "Fishing", "jobs": "Jobs", "flood": "Flooding", "wind": "Energy"}
    rename_topics(reader, reader.pane("Topics", "Map"), names)

    pane = reader.pane("Topics", "Compare")
    assert pane.findings.text().startswith("Rising: “Energy”. Falling: “Fishing”.")
    assert pane.form.editor("step").currentText() == "Automatic: decade"
    reader.fill(pane.form, show="stacked")
    picture("speeches-compare")

    words = reader.pane("Terms", "Plots")
    type_into(reader, words.box, "boats, visitors, energy")
    reader.fill(words.form, by="year", step="decade")
    picture("speeches-words")
    type_into(reader, reader.pane("Terms", "Concordance").box, "sea")
    picture("concordance")

    reader.pane("Topics", "Compare")
    reader.press("Export…", pane.plot)
    picture("speeches-figure", save_figure(reader, title="The subjects of the mayors' speeches"))


def test_map_a_literature(reader, picture):
    reader.open("literature.ris")
    pane = reader.pane("Topics", "Map")
    assert (len(pane.topics), len(pane.topics.corpus)) == (5, 50)
    reader.fill(pane.form, colour="field:year")
    picture("literature-map")
    pane = reader.pane("Topics", "Compare")
    reader.fill(pane.form, by="year")
    assert "Falling: “sea wall" in pane.findings.text()

    pane = reader.pane("Network", "Drawing")
    reader.press("Keywords")
    bridging = {node for node, _ in clair.centrality(pane.subject.network(), "betweenness").top(3)}
    assert bridging >= {"sea level rise", "cost-benefit analysis"}
    picture("literature-keywords")
    reader.press("Export…", pane)
    picture("literature-figure", save_figure(reader))


def test_who_matters_in_this_network(reader, picture):
    reader.open("partners.csv")
    reader.fill(reader.dialog().form, directed=False)
    picture("network-import", reader.dialog())
    reader.press("Add", reader.dialog())

    ranks = reader.pane("Rankings", "Table")
    network = ranks.subject.network()
    leaders = {
        by: [node for node, _ in clair.centrality(network, by).top(3)] for by in ("degree", "betweenness")
    }
    assert leaders["degree"][:2] == ["Town council", "Food bank"]
    assert leaders["betweenness"] == ["Town council", "High school", "Ambulance"]
    header, column = ranks.table.view.horizontalHeader(), ranks.table.model.names.index("Betweenness")
    reader.click(header.viewport(), header.sectionViewportPosition(column) + 20, header.height() / 2)
    picture("network-rankings")

    pane = reader.pane("Network", "Drawing")
    reader.fill(pane.form, size="betweenness")
    reader.press("Appearance", pane)
    reader.fill(pane.panel.form_with("outlines"), outlines=True)
    reader.fill(pane.panel.form_with("largest"), largest=2.0)
    picture("network-appearance")
    reader.press("Export…", pane)
    picture("network-export", reader.dialog())
    picture("network-figure", save_figure(reader))


@pytest.mark.skipif(not PICTURES, reason="it only takes pictures")
def test_the_tour(reader, picture):
    reader.command("sample")
    picture("network")
    reader.pane("Statistics", "Overview")
    picture("statistics")
    reader.workspace.show("Storm reports")
    reader.pane("Summary")
    picture("summary")
