"""The keyboard, the help and what the window remembers."""

import re
from itertools import pairwise

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMenu, QSplitter, QTabBar, QTextBrowser, QToolButton

import clair_engine as clair
from clair_gui.state.subject import Subject
from clair_gui.widgets import theme
from clair_gui.widgets.table import TableView


def test_every_menu_entry_has_a_letter_and_a_shortcut_of_its_own(user):
    bar = user.window.menuBar()
    for menu in bar, *bar.findChildren(QMenu):
        texts = [action.text() for action in menu.actions() if action.text()]
        assert len({re.search(r"&(\w)", text)[1].lower() for text in texts}) == len(texts), texts
    keys = [key.toString() for action in user.window.menus.actions.values() for key in action.shortcuts()]
    assert len(set(filter(None, keys))) == len(list(filter(None, keys)))


def test_tab_goes_through_a_pane_in_reading_order(elements):
    pane = elements.pane("Network", "Drawing")
    pane.form.editor("colour").setFocus()
    visited = []
    for _ in range(12):
        QTest.keyClick(elements.window.focusWidget(), Qt.Key.Key_Tab)
        visited.append(elements.window.focusWidget())
    names = [each.accessibleName() or each.text() for each in visited[:9]]
    assert names == [
        "Size",
        "Labels",
        "Find a node",
        "Layout",
        "Appearance",
        "Export…",
        "Threshold",
        "Edges",
        "Density",
    ]
    assert visited[9:] == [pane.cut_off.histogram, pane.meaning, pane.canvas]
    QTest.keyClick(pane.canvas, Qt.Key.Key_Backtab)
    assert elements.window.focusWidget() is pane.meaning


def test_in_every_view_tab_never_turns_back_and_each_stop_has_a_name(elements):
    window = elements.window
    for number in range(window.tabs.count()):
        for pane in window.tabs.widget(number).panes:
            if not pane.suits(Subject(elements.workspace)):
                continue
            elements.pane(window.tabs.tabText(number), pane.title)
            window.sidebar.setFocus()
            stops = []
            while (stop := window.focusWidget()) not in stops:
                stops.append(stop)
                QTest.keyClick(stop, Qt.Key.Key_Tab)
            assert stop is stops[0], f"{pane.title} traps the focus"
            stops = [each for each in stops if pane.isAncestorOf(each)]
            assert all(isinstance(each, QTabBar) or each.accessibleName() or each.text() for each in stops)
            places = [QRect(each.mapTo(pane, QPoint()), each.size()) for each in stops]
            for before, after in pairwise(places):
                assert after.left() >= before.right() - 2 or after.top() >= before.bottom() - 2, pane.title


def test_help_lists_gestures_and_the_shortcuts_of_the_menus(user):
    text = user.command("show_help").findChild(QTextBrowser).toPlainText()
    assert "Shift-drag" in text and re.search(r"Edit Labels\s+Ctrl\+L", text)


def test_the_panels_are_as_they_were_left(elements):
    elements.window.sidebar.parent().moveSplitter(130, 1)
    elements.command("reader")
    width = elements.window.sidebar.width()
    assert elements.window.close()
    elements.new_window().resize(elements.windows[0].size())
    elements.command("sample")
    assert not elements.window.inspector.isVisible()
    assert abs(elements.window.sidebar.width() - width) <= 2


def test_what_was_merged_in_a_network_file_is_said_at_once(user, tmp_path):
    (tmp_path / "twice.net").write_text("*Vertices 2\n*Edges\n1 2\n1 2\n")
    user.open(tmp_path / "twice.net")
    assert "Merged 1 repeated edge" in user.error


def test_documents_have_titles_and_labels_in_every_table(elements):
    headings = elements.pane("Network", "Nodes").table.model.headings
    assert headings[1:] == ["Title", "Label", "Community", "Degree"]
    table = elements.pane("Corpus", "Documents").table.shown()
    assert table["begins"][0].count(table["title"][0]) == 1


def test_a_p_value_of_zero_is_shown_as_a_bound(user):
    table = TableView(user.workspace.jobs, "Tests")
    table.model.least_p = 1 / 500
    table.show_table(clair.Table({"p": [0.0, 0.25], "count": [0, 1]}))
    assert [table.model.text(0, 0), table.model.text(0, 1)] == ["< 0.002", "0"]


def test_a_pane_is_divided_as_it_was_left(elements):
    splitter = elements.pane("Terms", "Terms").findChild(QSplitter)
    usual = splitter.sizes()
    splitter.moveSplitter(usual[0] - 60, 1)
    dragged = splitter.sizes()
    elements.new_window()
    elements.command("sample")
    assert elements.pane("Terms", "Terms").findChild(QSplitter).sizes() == dragged != usual


def test_the_file_dialog_has_arrows_that_show_in_the_dark(user):
    theme.apply("dark")
    try:
        dialog = QFileDialog(user.window, options=QFileDialog.Option.DontUseNativeDialog)
        dialog.show()
        for name in "backButton", "forwardButton", "toParentButton":
            arrow = dialog.findChild(QToolButton, name)
            arrow.setEnabled(True)
            image = arrow.grab().toImage()
            assert image.pixelColor(image.rect().center()).lightness() > 128
    finally:
        theme.apply("light")


def test_a_refresh_leaves_the_bar_of_options_in_place(elements):
    for tab, view, bar in ("Terms", "Plots", "form"), ("Summary", "Groups", "kind"):
        pane = elements.pane(tab, view)
        before = getattr(pane, bar)
        elements.workspace.changed.emit()
        elements.settle()
        assert getattr(pane, bar) is before
