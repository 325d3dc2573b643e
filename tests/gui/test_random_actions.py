"""A seeded stream of arbitrary actions, in mid-job too, and awkward inputs in every view."""

import gc
import os
import random
import threading

import networkx as nx
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QTabBar,
    QTableView,
    QWidget,
)

import clair_engine as clair
from clair_gui.state.jobs import Job
from clair_gui.state.subject import Subject
from clair_gui.widgets.network.style_options import look_of
from clair_gui.widgets.network.threshold import Histogram
from clair_gui.widgets.viewport import Viewport

HOSTILE = ["<b>x</b>", "=1+1", "a \"quoted\" 'name'\x07\n&amp; {0} %s", "東京 مرحبا"]
WORDS = ["", "storm", "wall", '"sea wall', "sea AND (", "a*", *HOSTILE[:2]]
# These would leave the test's own folder: other programs, other hosts, or the end of the run.
LEFT_ALONE = {"quit", "crawl_site", "download_pages", "search_web", "edit_settings"}


def act(user, chance):
    window, scope = user.window, user.dialog() or user.window
    kinds = QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar, QTableView, Viewport, Histogram
    usable = [each for each in scope.findChildren(QWidget) if isinstance(each, kinds)]
    widget = chance.choice([each for each in usable if each.isVisible() and each.isEnabled()])
    place = QPoint(
        chance.randrange(max(widget.width(), 1)), chance.randrange(min(max(widget.height(), 1), 300))
    )
    if (roll := chance.random()) < 0.25 and scope is window:
        names = sorted(window.menus.actions.keys() - LEFT_ALONE - {"new", "open", "light", "dark", "system"})
        window.menus.trigger(chance.choice(names))
    elif roll < 0.3 and window.workspace.state.names:
        window.workspace.show(chance.choice(window.workspace.state.names))
    elif isinstance(widget, QComboBox):
        widget.setCurrentIndex(chance.randrange(max(widget.count(), 1)))
    elif isinstance(widget, QAbstractSpinBox):
        widget.stepBy(chance.choice([-9, -1, 1, 3]))
    elif isinstance(widget, QLineEdit) and not isinstance(widget.parent(), QAbstractSpinBox):
        widget.setText(chance.choice(WORDS))
        QTest.keyClick(widget, Qt.Key.Key_Return)
    elif isinstance(widget, QPushButton) and widget.menu() is not None:
        widget.menu().aboutToShow.emit()  # some are filled only then
        chance.choice(widget.menu().actions() or [QAction()]).trigger()
    elif isinstance(widget, QAbstractButton):
        widget.click()
    else:
        target = widget.viewport() if isinstance(widget, QTableView) else widget
        QTest.mouseClick(target, Qt.MouseButton.LeftButton, pos=place)
    if popup := QApplication.activePopupWidget():
        popup.close()


@pytest.mark.parametrize("seed", range(int(os.environ.get("CLAIR_RANDOM_RUNS", 2))))
def test_random_actions_leave_no_crash_stale_result_or_thread(user, samples, tmp_path, seed):
    chance = random.Random(seed)
    user.choose_file(tmp_path / "chosen")
    user.answer("Yes")
    user.add("karate", clair.Network.from_networkx(nx.karate_club_graph()))
    user.open(samples / "reports")
    for _ in range(200):
        act(user, chance)
        QApplication.processEvents()
        assert not [name for name in user.workspace.state.names if "/" in name]  # no result without its item
        if chance.random() < 0.4:
            user.settle()
    while dialog := user.dialog():
        dialog.reject()
    user.command("sample")
    user.workspace.jobs.cancel_all()
    user.settle()
    for name in user.workspace.state.names:
        user.workspace.show(name)
        pane = user.pane("Network", "Drawing")
        if pane.ready:
            scene, subject = pane.canvas.scene, Subject(user.workspace)
            network = subject.network()
            assert (len(scene.names), len(scene.sources)) == (len(network.nodes), network.edge_count)
            if not look_of(subject, network)[1].label:  # an action may have chosen other labels
                assert scene.names == network.names
    user.window.storage.save_to(tmp_path / "after.clair")
    user.settle()
    assert clair.Project.open(tmp_path / "after.clair").keys() >= set(user.workspace.state.names)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("clair")]
    assert not any(type(each) is Job and each.isRunning() for each in gc.get_objects())


def hostile_corpus():
    text = "<b>x</b> foxes chase the red hens in the yard. =1+1 is a sum that the hens know."
    documents = [
        clair.Document(t, t, f"{text} {t}", HOSTILE[n % 2], None, {t: t}) for n, t in enumerate(HOSTILE)
    ]
    return clair.Corpus(tuple(documents))


@pytest.mark.parametrize(
    "make",
    [
        lambda: clair.Corpus.from_texts(["One lonely document."]),
        lambda: clair.Corpus.from_texts(["", "123 ...", "the of"]),
        lambda: clair.Corpus(()),
        lambda: clair.Network((), [], []),
        lambda: clair.Network(tuple(HOSTILE), [0, 1, 3], [1, 2, 3], [1, -2, 0], True),
        lambda: clair.build_index(clair.Corpus.from_texts(["An index without its corpus."])),
        hostile_corpus,
    ],
    ids=["one document", "no words", "no documents", "no nodes", "odd network", "other item", "markup"],
)
def test_every_view_gives_a_result_or_a_reason(user, make):
    value = make()
    user.add("<i>item</i> & co", value)
    user.workspace.select(getattr(value, "ids", getattr(value, "nodes", ()))[:1])
    for number in range(user.window.tabs.count()):
        for pane in user.window.tabs.widget(number).panes:
            if pane.suits(Subject(user.workspace)):
                user.pane(user.window.tabs.tabText(number), pane.title)
                assert pane.ready or pane.notice.text.text(), pane.title
                assert user.window.minimumSizeHint().width() <= 1280
    for each in user.window.findChildren(QLabel):
        assert each.textFormat() == Qt.TextFormat.PlainText or "<b>x" not in each.text()
        assert "nan" not in each.text().lower().split()
    assert not [each.toolTip() for each in user.window.findChildren(QWidget) if "<b>x" in each.toolTip()]
