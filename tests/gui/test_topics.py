import random

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QToolTip

import clair_engine as clair
from clair_engine.figures.map.drawing import in_view
from clair_engine.text import meaning
from clair_gui.state.subject import Subject
from clair_gui.state.topics import changes_to
from clair_gui.widgets.table import TableView

SUBJECTS = {
    "bees": ("bee hive honey", "queen drone swarm larva cell", "clover nectar pollen meadow blossom"),
    "ships": ("ship sail harbour", "cargo crane dock freight pier", "storm mast anchor rudder wave"),
    "stars": ("star sky telescope", "comet orbit planet moon crater", "galaxy nebula quasar dust void"),
}


def sentences(subject, count, chance):
    common, *parts = (each.split() for each in SUBJECTS[subject])
    part = chance.choice(parts)
    lines = (chance.sample(common, 2) + chance.sample(part, 3) for _ in range(count))
    return " ".join("The {} and the {} are by a {}, a {} or a {}.".format(*line) for line in lines)


def mixed(count=330, seed=0, length=5):
    chance, labels = random.Random(seed), [list(SUBJECTS)[n % 3] for n in range(count)]
    texts = [sentences(label, length, chance) for label in labels]
    documents = (
        clair.Document(str(n), str(n), texts[n], labels[n], None, {"score": n / 7}) for n in range(count)
    )
    return clair.Corpus(tuple(documents))


@pytest.fixture
def plain(user, monkeypatch):
    """A user on a computer without the extra."""
    monkeypatch.setattr(meaning, "is_installed", lambda: False)
    return user


@pytest.fixture
def pane(plain):
    plain.add("mixed", mixed())
    assert plain.window.tabs.tabText(plain.window.tabs.currentIndex()) == "Topics"
    return plain.pane("Topics")


def choose(user, pane, *topics):
    for count, topic in enumerate(topics):
        place = pane.list.visualItemRect(pane.list.rows[topic, False]).center()
        adding = Qt.KeyboardModifier.ControlModifier if count else Qt.KeyboardModifier.NoModifier
        user.click(pane.list.viewport(), place.x(), place.y(), adding)


def edit(user, pane, text):
    menu = QMenu(pane)
    pane.list_changes(menu)
    action = next(each for each in menu.actions() if each.text().startswith(text))
    assert action.isEnabled()
    action.trigger()
    user.settle()


def rename(user, pane, topic, name):
    choose(user, pane, topic)
    QTest.keyClick(pane.list, Qt.Key.Key_F2)
    box = next(each for each in pane.list.findChildren(QLineEdit) if each.isVisible())
    box.setText(name)
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.settle()


def follow(user, text):
    digest = user.window.inspector.digest
    digest.anchorClicked.emit(QUrl(str([each for each, _ in digest.page.links].index(text))))
    user.settle()


def on_screen(pane, point):
    return pane.map.camera.to_screen(pane.topics.positions[point])


def bare_point(pane):
    """One that no name covers."""
    places = (QPointF(*on_screen(pane, point)) for point in range(len(pane.topics.owners)))
    boxes = [QRectF(QPointF(*it.box[:2] - 2), QPointF(*it.box[2:] + 2)) for it in pane.map.names()]
    return next(place for place in places if not any(box.contains(place) for box in boxes))


def reopened(user, path):
    """In a new window, with the names of the functions that it has run."""
    user.window.storage.save_to(path)
    user.settle()
    user.new_window()
    ran, start = [], user.workspace.jobs.start_unasked
    user.workspace.jobs.start_unasked = lambda done, function, *args, **options: (
        ran.append(function.__name__) or start(done, function, *args, **options)
    )
    user.open(path)
    return user.pane("Topics"), ran


def test_topics_are_found_only_when_asked_for(elements):
    subject = Subject(elements.workspace)
    assert subject.topics_if_found() is None
    assert "Main terms".upper() in elements.window.inspector.digest.toPlainText()
    assert elements.pane("Topics").topics is subject.topics_if_found() is subject.topics()


def test_a_large_corpus_opens_on_named_regions_in_their_colours(user, pane):
    topics = pane.topics
    assert [pane.list.rows[n, False].text(0) for n in range(len(topics))] == list(topics.names)
    assert {name.region.name for name in pane.map.names()} == set(topics.names)
    assert "by words." in pane.account.text()
    assert meaning.HOW_TO_INSTALL in pane.account.text()
    assert not pane.form.editor("meaning").isEnabled()
    assert all(name in user.window.inspector.digest.toPlainText() for name in topics.names)
    place = bare_point(pane)
    user.click(pane.map, place.x(), place.y())
    hue = pane.map.grab().toImage().pixelColor(QPointF(*on_screen(pane, pane.points[0])).toPoint()).hue()
    assert abs(hue - QColor(topics[topics.passage_topics[pane.points[0]]].colour).hue()) < 5


def test_a_large_folder_opens_here_and_makes_no_network(plain, tmp_path):
    (tmp_path / "texts").mkdir()
    for document in mixed():
        (tmp_path / "texts" / f"{document.id}.txt").write_text(document.text)
    plain.open(tmp_path / "texts")
    assert plain.window.tabs.tabText(plain.window.tabs.currentIndex()) == "Topics"
    assert Subject(plain.workspace).held("similarities") is None


def test_a_topic_is_read_in_the_reader_and_all_of_it_leads_to_text(user, pane):
    reader, topics = user.window.inspector, pane.topics
    name = pane.map.names()[0]
    user.click(pane.map, *(name.box[:2] + name.box[2:]) / 2)
    topic = name.region.group
    assert set(user.workspace.selection.ids) == set(topics.groups[topics[topic].name])
    assert pane.list.selectedItems() == [pane.list.rows[topic, False]]
    assert (reader.heading.text(), "Stability" in reader.about.text()) == (topics[topic].name, True)
    links = [text for text, _ in reader.digest.page.links]
    assert links[0] == topics.terms(topic)["term"][0]
    sentence = next(text for text in links if text.endswith("."))
    follow(user, sentence)
    assert reader.reader.highlighted() == [sentence]
    reader.topic.click()
    user.settle()
    follow(user, links[0])
    assert set(reader.reader.highlighted()) == {links[0]}


def test_hover_search_lasso_and_labels(user, pane):
    corpus, place = pane.topics.corpus, bare_point(pane)
    none = Qt.MouseButton.NoButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(pane.map, QMouseEvent(QEvent.Type.MouseMove, place, place, *none))
    assert " are by a " in QToolTip.text()
    assert pane.map.scene.title(7).startswith("The ")  # and not "7"

    pane.search.setText('"comet')
    user.settle()
    comets = {n for n, each in enumerate(corpus) if "comet" in each.text}
    assert set(pane.map.scene.lit) == comets
    assert pane.tally.text().startswith(f"{len(comets)} documents found")
    QTest.keyClick(pane.search, Qt.Key.Key_Return)
    user.settle()
    assert set(user.workspace.selection.ids) == set(map(str, comets))
    pane.search.clear()

    user.press("Lasso")
    half, height = pane.map.width() // 2, pane.map.height() - 1
    QTest.mousePress(pane.map, Qt.MouseButton.LeftButton, pos=QPoint(1, 1))
    for corner in QPointF(half, 1), QPointF(half, height), QPointF(1, height):
        QApplication.sendEvent(pane.map, QMouseEvent(QEvent.Type.MouseMove, corner, corner, *none))
    QTest.mouseRelease(pane.map, Qt.MouseButton.LeftButton, pos=QPoint(1, height))
    user.settle()
    left = np.flatnonzero(on_screen(pane, slice(None))[:, 0] < half)
    assert 0 < len(left) < len(corpus)
    assert set(user.workspace.selection.ids) == set(map(str, left))

    user.fill(pane.form, colour="label")
    colouring = pane.map.scene.colouring
    assert [colouring.names[group] for group in colouring.groups] == [each.label for each in corpus]
    user.fill(pane.form, colour="field:score")
    assert (
        np.diff(pane.map.scene.colouring.groups).tolist().count(1) == 47
    )  # each step of the scale, in order


def test_zooming_in_brings_sub_topics(user, pane):
    pane.detail.slider.setValue(pane.detail.counts.index(3))
    user.settle()
    assert pane.list.rows[0, False].childCount() >= 2
    assert all(name.region.within is None for name in pane.map.names())
    choose(user, pane, 0)
    edit(user, pane, "Zoom to Selection")
    pane.map.zoom(1.5)
    assert 0 in {name.region.within for name in pane.map.names()}
    assert len(in_view(pane.map.scene, pane.map.scene.shown, pane.map.camera, 1000)) < 330
    user.press("Fit")
    assert pane.map.view is None


def test_each_change_is_one_step_and_is_saved_and_scripted(user, pane, tmp_path):
    versions, steps = [pane.topics], len(user.workspace.history.past)

    def changed():
        assert pane.topics != versions[-1]
        versions.append(pane.topics)
        assert len(user.workspace.history.past) == steps + len(versions) - 1

    rename(user, pane, 0, "<b>Mine</b> & yours")
    changed()
    choose(user, pane, 0, 1)
    edit(user, pane, "Merge")
    changed()
    assert user.window.inspector.heading.text() == "<b>Mine</b> & yours"
    edit(user, pane, "Split")
    user.press("Split", user.dialog())
    changed()
    choose(user, pane, 1)
    edit(user, pane, "Recolour")
    user.dialog().setCurrentColor(QColor("#123456"))
    user.dialog().accept()
    user.settle()
    changed()
    edit(user, pane, "Hide")
    changed()
    assert not (pane.topics.passage_topics[pane.map.scene.shown] == 1).any()
    user.workspace.select(["3", "6", "9"])
    user.settle()
    edit(user, pane, "Move Selection")
    user.press("Move", user.dialog())
    changed()
    assert pane.topics.groups[pane.topics.names[-1]] == ("3", "6", "9")

    for earlier in reversed(versions[:-1]):
        user.command("undo")
        assert pane.topics is earlier
    for _ in versions[1:]:
        user.command("redo")
    again, ran = reopened(user, tmp_path / "edited.clair")
    assert again.topics == versions[-1]
    assert not {"build_index", "find_topics"} & set(ran)
    script = clair.Project.open(tmp_path / "edited.clair").script()
    assert all(f".{step}(" in script for step in ("renamed", "merged", "split", "recoloured", "moved"))
    edit(user, again, "Discard All")
    assert again.topics == versions[0]


def test_a_name_that_is_taken_is_refused(user, pane):
    names = pane.topics.names
    rename(user, pane, 0, names[1])
    assert "already called" in user.error
    assert pane.list.rows[0, False].text(0) == names[0]


def test_the_slider_leaves_the_map_and_one_step_in_the_recipe(user, pane):
    found, slider = pane.topics, pane.detail.slider
    for count in 2, 10, 3:
        slider.setValue(pane.detail.counts.index(count))
        user.settle()
        assert len(pane.topics) == count
        assert pane.topics.positions is found.positions
        assert len(changes_to(pane.topics)) <= 1
    slider.setValue(pane.detail.counts.index(len(found)))
    user.settle()
    assert pane.topics is found


def test_changes_outlive_other_options_and_documents(user, pane, tmp_path):
    rename(user, pane, 0, "Mine")
    edited = pane.topics
    user.fill(pane.form, seed=5)
    assert pane.earlier.isVisible()
    assert "Mine" not in pane.topics.names
    user.fill(pane.form, seed=0)
    assert pane.topics is edited

    user.workspace.replace("mixed", clair.relabel_documents(edited.corpus, {"0": "odd"}), "Relabel")
    user.settle()
    pane, _ = reopened(user, tmp_path / "changed.clair")
    user.press("Use My Names Here")
    assert pane.topics.groups["Mine"] == edited.groups["Mine"]
    assert not pane.earlier.isVisible()
    user.workspace.show("mixed, earlier topics")
    assert user.pane("Topics").topics == edited
    rename(user, pane, 1, "Also mine")
    assert "Also mine" in user.workspace.state.items["mixed, earlier topics"].names


@pytest.mark.skipif(not meaning.is_installed(), reason="needs the extra meaning")
def test_meaning_is_used_and_its_topics_open_without_the_extra(user, tmp_path, monkeypatch):
    user.add("mixed", mixed())
    pane = user.pane("Topics")
    assert "by words and meaning" in pane.account.text()
    found = pane.topics
    monkeypatch.setattr(meaning, "is_installed", lambda: False)
    pane, ran = reopened(user, tmp_path / "meaning.clair")
    assert (pane.topics, "find_topics" in ran) == (found, False)
    user.fill(pane.form, meaning=False)
    assert not pane.topics.meaning


def test_the_network_offers_no_meaning_without_the_extra(plain, pane):
    box = plain.pane("Network", "Drawing").meaning
    assert not box.isEnabled() and "install" in box.toolTip()


def test_vectors_from_a_file_are_not_read_again_on_opening(user, pane, tmp_path):
    path = tmp_path / "own.npy"
    np.save(path, np.eye(2)[np.arange(330) % 2] + np.random.default_rng(0).normal(0, 0.01, (330, 2)))
    user.choose_file(path)
    pane.form.editor("vectors").actions()[0].trigger()
    user.settle()
    assert all(len({int(id) % 2 for id in ids}) == 1 for ids in pane.topics.groups.values())
    found = pane.topics
    path.unlink()
    assert reopened(user, tmp_path / "vectors.clair")[0].topics == found


def test_a_typed_path_needs_no_permission_but_one_that_was_only_shown_does(user, pane, tmp_path):
    user.fill(pane.form, model=str(tmp_path / "shown"))
    assert "only if you agree" in pane.notice.text.text()
    line = pane.form.editor("model")
    line.selectAll()
    line.insert(str(tmp_path))
    line.editingFinished.emit()
    user.settle()
    assert "not a model2vec folder" in pane.notice.text.text()


def test_long_documents_are_mapped_by_passage_and_open_at_it(plain):
    chance = random.Random(0)
    texts = ["\n\n".join(sentences(name, 16, chance) for name in [*SUBJECTS] * 10) for _ in range(12)]
    plain.add("books", clair.Corpus.from_texts(texts))
    assert plain.window.tabs.tabText(plain.window.tabs.currentIndex()) == "Topics"
    pane = plain.pane("Topics")
    assert "cut into passages" in pane.account.text()
    place = bare_point(pane)
    plain.click(pane.map, place.x(), place.y())
    (point,) = pane.points
    start, end = pane.topics.spans[point]
    assert plain.window.inspector.reader.highlighted() == [texts[pane.topics.owners[point]][start:end]]
    plain.fill(pane.form, by_passage=False)
    assert len(pane.map.scene.positions) == 12


def test_tables_and_pictures_are_exported_and_another_corpus_is_assigned(user, pane, tmp_path):
    for action, name in zip(pane.export.menu().actions()[1:], "abc", strict=True):
        user.choose_file(tmp_path / f"{name}.csv")
        action.trigger()
        user.settle()
    for suffix in "png", "svg", "pdf":
        user.export(pane.map, tmp_path / f"map.{suffix}")
    rows = [len((tmp_path / f"{name}.csv").read_text().splitlines()) - 1 for name in "abc"]
    assert rows == [len(pane.topics), 330, 330]
    assert QImage(str(tmp_path / "map.png")).width() == round(16 / 2.54 * 300)
    assert f">{pane.topics.names[0].split(', ')[0]}<" in (tmp_path / "map.svg").read_text()
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")

    user.add("new", new := mixed(9, seed=1))
    user.workspace.show("mixed")
    user.settle()
    edit(user, pane, "Assign")
    user.press("Assign", user.dialog())
    names = list(pane.topics.assign(new)["name"])
    assert list(user.dialog().findChild(TableView).shown()["name"]) == names
    user.press("Add as a Labelled Corpus", user.dialog())
    assert [each.label for each in user.workspace.state.items["new, by topic"]] == names


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        (["Bees make honey.", "Ships dock.", "Stars shine."], "too few words"),
        (["The very same words."] * 40, "1 topic in 40 documents"),
        (["Bees make honey.", "Bees like honey.", ""], "no words: 1 text"),
        (["", " "], "hold no words"),
    ],
)
def test_odd_corpora_get_a_result_or_a_reason(plain, texts, said):
    plain.add("odd", clair.Corpus.from_texts(texts))
    pane = plain.pane("Topics")
    assert said in (pane.account.text() if pane.ready else pane.notice.text.text())
    if pane.ready:
        choose(plain, pane, 0)
        assert plain.window.inspector.ready
        edit(plain, pane, "Hide")
        assert not len(pane.map.scene.shown)
