import gc
import time

import pytest

from clair_gui.app import startup_problem

if problem := startup_problem():
    pytest.skip(problem, allow_module_level=True)

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QSettings, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QMessageBox

from clair_gui.shell import recovery
from clair_gui.shell.window import Window
from clair_gui.widgets import theme
from clair_gui.widgets.network import canvas
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.viewport import Viewport


class User:
    """Works the window through its widgets, and waits for it as a person would."""

    def __init__(self, monkeypatch):
        self.monkeypatch = monkeypatch
        self.windows = []
        self.new_window()

    def new_window(self):
        self.window = Window()
        self.workspace = self.window.workspace
        self.windows.append(self.window)
        self.window.show()
        return self.window

    def busy(self):
        # Lazily, since searching the widgets is slow and keeps the jobs from the GIL.
        views = (each for kind in (Pane, Viewport) for each in self.window.findChildren(kind))
        return bool(self.workspace.jobs.running) or any(each.isVisible() and each.busy for each in views)

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            QApplication.processEvents()
            time.sleep(0.001)  # unlike QTest.qWait, this lets go of the GIL

    def settle(self):
        """Wait until all work has ended and been shown."""
        for _ in range(2):
            QApplication.processEvents()
            self.wait_until(lambda: not self.busy())

    def open(self, *paths):
        self.window.open_paths([str(path) for path in paths])
        self.settle()

    def add(self, name, value):
        self.workspace.add(name, value)
        self.settle()

    def pane(self, tab, view=None):
        pane = self.window.show_pane(tab, view)
        self.settle()
        return pane

    def command(self, name):
        """Trigger a menu entry; returns the dialog that it opened, if any."""
        assert self.window.menus.actions[name].isEnabled()
        self.window.menus.trigger(name)
        self.settle()
        return self.dialog()

    def dialog(self):
        return next((each for each in self.window.findChildren(QDialog) if each.isVisible()), None)

    def fill(self, form, **values):
        """Set options in a Form, one at a time."""
        for name, value in values.items():
            editor, choices = form.editor(name), form.fields[name].choices
            if choices is not None:
                editor.setCurrentIndex(list(choices).index(value))
            elif isinstance(value, bool):
                editor.setChecked(value)
            elif isinstance(value, str):
                editor.setText(value)
                editor.editingFinished.emit()
            else:
                editor.setValue(value)
            self.settle()

    def press(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        button = next(each for each in buttons if each.text().replace("&", "") == text and each.isVisible())
        assert button.isEnabled()
        button.click()
        self.settle()

    def click(self, widget, x, y, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifier, QPoint(round(x), round(y)))
        self.settle()

    def click_row(self, table, row, modifier=Qt.KeyboardModifier.NoModifier):
        index = table.model.index(row, 0)
        table.view.scrollTo(index)
        place = table.view.visualRect(index).center()
        self.click(table.view.viewport(), place.x(), place.y(), modifier)

    def drag(self, widget, start, end, modifier=Qt.KeyboardModifier.NoModifier, release=True):
        start, end = (QPoint(round(x), round(y)) for x, y in (start, end))
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, modifier, start)
        for place in (start + end) / 2, end:
            buttons = Qt.MouseButton.NoButton, Qt.MouseButton.LeftButton
            move = QMouseEvent(QEvent.Type.MouseMove, place, widget.mapToGlobal(place), *buttons, modifier)
            QApplication.sendEvent(widget, move)
        if release:
            QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, modifier, end)
        self.settle()

    def choose_file(self, *paths):
        """Answer the next file dialogs with these paths."""
        paths = [str(path) for path in paths]
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (paths[0], ""))
        self.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (paths[0], ""))
        self.monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
        self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: paths[0])

    def export(self, view, path, **options):
        """Save a drawing or a plot through its dialog."""
        view.export()
        self.settle()
        self.fill(self.dialog().form, **options)
        self.choose_file(path)
        self.press("Save…", self.dialog())

    def answer(self, button):
        """Answer the next questions with a button's name; returns the list of questions asked."""
        asked = []
        answer = getattr(QMessageBox.StandardButton, button)
        self.monkeypatch.setattr(QMessageBox, "exec", lambda box: asked.append(box.text()) or answer)
        return asked

    @property
    def error(self):
        """The message across the top of the window, if there is one."""
        return self.window.banner.text.text() if self.window.banner.isVisible() else None

    def leave(self):
        self.answer("Discard")
        for window in self.windows:
            window.close()
            self.wait_until(window.isHidden)
            window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(scope="session")
def dressed(qapp):
    qapp.setOrganizationName("Clair tests")
    theme.apply("light")


@pytest.fixture
def user(qtbot, dressed, monkeypatch, tmp_path, caplog):
    """A user at an empty window with settings of its own. An unexpected error fails the test."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(recovery, "data_folder", lambda: tmp_path / "data")
    monkeypatch.setattr(canvas, "GLIDE_MS", 1)
    gc.disable()  # as in the application: a job's thread must not collect widgets
    user = User(monkeypatch)
    yield user
    user.leave()
    gc.collect(1)
    gc.enable()
    assert not [record for record in caplog.get_records("call") if record.name.startswith("clair_gui")]


@pytest.fixture
def elements(user):
    """The same user, with the samples open."""
    user.command("sample")
    return user
