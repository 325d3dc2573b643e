import shutil
import threading

import lxml.html
import pytest
from PySide6.QtCore import QMimeData, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QListWidget, QPlainTextEdit

import clair_engine as clair
from clair_gui.shell import recovery
from clair_gui.shell.storage import recent_projects
from clair_gui.widgets import figures


@pytest.fixture
def working(user, samples):
    """A user who has dropped a folder on the window."""
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(samples / "reports"))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *keys))
    user.settle()
    return user


def test_unsaved_work_is_asked_about_and_untouched_samples_are_not(working, tmp_path):
    asked = working.answer("Cancel")
    working.command("new")
    assert not working.window.close()
    assert (len(asked), working.workspace.state.names) == (2, ["reports"])
    working.answer("Save")
    working.choose_file(tmp_path / "study")
    working.command("new")
    assert not working.workspace.state.items
    assert len(clair.Project.open(tmp_path / "study.clair")["reports"]) == 10
    assert recent_projects() == [str(tmp_path / "study.clair")]
    asked = working.answer("Cancel")
    working.command("sample")
    assert working.window.close()
    assert not asked


def test_closing_waits_for_the_save_and_stays_open_if_it_fails(working, tmp_path):
    working.answer("Save")
    working.choose_file(tmp_path / "missing" / "study.clair")
    working.window.close()
    working.settle()
    assert "was not saved" in working.error
    assert working.window.isVisible() and working.window.isWindowModified()
    working.choose_file(tmp_path / "study.clair")
    working.window.close()
    working.wait_until(working.window.isHidden)
    assert working.window.banner.isHidden()
    assert "reports/layout" in clair.Project.open(tmp_path / "study.clair")


def held_up(monkeypatch, owner, name):
    """Make a function wait until the event that is returned is set."""
    go, function = threading.Event(), getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: go.wait(60) and function(*args))
    return go


def test_work_done_during_the_last_save_is_asked_about_too(working, tmp_path, monkeypatch):
    working.choose_file(tmp_path / "study.clair")
    working.answer("Save")
    go = held_up(monkeypatch, clair.Project, "save")
    working.window.storage.new()
    working.workspace.rename("reports", "late")
    go.set()
    working.settle()
    assert not working.workspace.state.items
    assert "late" in clair.Project.open(tmp_path / "study.clair")


def test_a_save_that_ends_late_does_not_lend_its_file_to_the_next_project(working, tmp_path, monkeypatch):
    clair.Project({"other": clair.Corpus.from_texts(["Red fox."])}).save(tmp_path / "other.clair")
    working.answer("Discard")
    go, storage = held_up(monkeypatch, clair.Project, "save"), working.window.storage
    storage.open(str(tmp_path / "other.clair"))
    storage.save_to(tmp_path / "study.clair")
    working.wait_until(lambda: "Opening" not in [job.description for job in working.workspace.jobs.running])
    go.set()
    working.settle()
    assert (storage.name, working.workspace.state.names) == ("other", ["other"])


def test_closing_lets_an_export_finish(user, tmp_path):
    def write(progress):
        go.wait(60)
        progress(0.5, "Writing")
        (tmp_path / "out").touch()

    go = threading.Event()
    user.workspace.jobs.write("out", write)
    threading.Timer(0.05, go.set).start()
    user.window.close()
    user.wait_until(user.window.isHidden)
    assert (tmp_path / "out").exists()


def test_two_windows_on_one_file_do_not_overwrite_each_other(working, tmp_path):
    working.choose_file(tmp_path / "study.clair")
    working.command("save")
    first = working.window
    working.new_window()
    working.open(tmp_path / "study.clair")
    first.workspace.rename("reports", "mine")
    first.storage.save()
    working.wait_until(lambda: not first.isWindowModified())
    working.command("save")
    assert "another window" in working.error
    assert "mine" in clair.Project.open(tmp_path / "study.clair")


def test_work_is_offered_back_after_a_crash(working, tmp_path, monkeypatch):
    monkeypatch.setattr(recovery, "DELAY_MS", 1)
    working.new_window()
    working.add("notes", clair.Corpus.from_texts(["Red fox.", "Red hen."]))
    folder = tmp_path / "data" / "recovery"
    working.wait_until(lambda: list(folder.glob("*.clair")) and not working.busy())
    assert not recovery.abandoned_work()  # its window is alive
    copy = next(path for path in folder.glob("*.clair") if "notes" in clair.Project.open(path))
    shutil.copy(copy, folder / "crashed.clair")  # what a crash leaves: the file, with no living owner
    working.new_window()
    working.command("sample")  # as when Clair is started with a file
    working.answer("No")
    working.press("Delete It")
    assert "had not been saved" in working.window.recovery_offer.text.text()
    working.press("Recover It")
    assert working.workspace.state.items["notes"][1].text == "Red hen."
    assert working.window.isWindowModified()
    working.leave()
    working.windows.clear()
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "view", [{}, {"choices": 3, "current": [], "slots": {"reports/camera": "x"}, "window": {"tab": 9}}]
)
def test_without_its_view_a_project_keeps_its_results(working, tmp_path, view):
    working.pane("Network").cut_off.threshold.setValue(0.21)
    working.settle()
    working.choose_file(tmp_path / "study.clair")
    working.command("save")
    project = clair.Project.open(tmp_path / "study.clair")
    project.view = view
    project.save()
    working.command("open")
    assert working.pane("Network").subject.network().recipe == project["reports/network"].recipe


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty", None, "empty"),
        ("photo.bin", bytes(range(256)) * 9, "photo.bin"),
        ("other.clair", b"PK\x03\x04", "not a Clair project"),
    ],
)
def test_bad_input_is_explained_and_costs_nothing(elements, tmp_path, name, content, message):
    (tmp_path / name).mkdir() if content is None else (tmp_path / name).write_bytes(content)
    elements.open(tmp_path / name)
    assert message in elements.error
    assert elements.workspace.state.current == "Elements"


def test_script_report_and_recipe(working, tmp_path):
    working.pane("Summary")
    working.choose_file(tmp_path / "report.html")
    working.press("Export…", working.command("export_report"))
    page = lxml.html.parse(tmp_path / "report.html").getroot()
    assert len(page.xpath("//img[starts-with(@src, 'data:image/png;base64,iVBOR')]")) == 2
    assert working.workspace.state.items["reports/summary"].sentences[0].text in page.text_content()
    working.choose_file(tmp_path / "study.py")
    working.command("export_script")
    scope = {}
    exec((tmp_path / "study.py").read_text(encoding="utf-8"), scope)
    assert scope["project"] == working.workspace.state.up_to_date()
    steps = working.command("show_recipe").findChild(QPlainTextEdit).toPlainText()
    assert "reports/index: build_index" in steps and "stem = True" in steps


def test_a_script_asks_before_it_writes_or_replaces_its_data(user, tmp_path):
    user.add("typed", clair.Corpus.from_texts(["Rain fell.", "Rivers rose."]))
    script, data = tmp_path / "study.py", tmp_path / "study.data.clair"
    user.choose_file(script)
    asked = user.answer("Yes")
    user.command("export_script")
    assert data.name in asked[0] and "typed" in clair.Project.open(data)
    script.unlink()
    data.write_text("mine")
    asked = user.answer("No")
    user.command("export_script")
    assert "Replace" in asked[0] and data.read_text() == "mine" and not script.exists()


def test_the_name_offered_for_a_project_is_not_that_of_its_folder_of_texts(working, samples, monkeypatch):
    offered = []
    QSettings().setValue("folder", str(samples))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: offered.append(args[2]) or ("", ""))
    working.command("save")
    assert offered == [str(samples / "reports.clair")]


def test_one_click_opens_a_recent_project(working, tmp_path):
    working.choose_file(tmp_path / "study.clair")
    working.command("save")
    working.command("new")
    working.click(working.window.start.findChild(QListWidget).viewport(), 20, 8)
    assert working.window.storage.name == "study"


def test_a_report_has_the_degree_plot_of_the_statistics_tab(user, tmp_path, monkeypatch):
    user.add("arcs", clair.Network(("a", "b", "c"), [0, 0, 1], [1, 2, 2], directed=True))
    plot, drawn = user.pane("Statistics", "Overview").plot, []
    monkeypatch.setattr(figures, "render_figure", lambda _, figure, __: drawn.append(figure.svg()) or b"")
    user.choose_file(tmp_path / "report.html")
    user.press("Export…", user.command("export_report"))
    assert [series.name for series in plot.chart.series] == ["in-degree", "out-degree"]
    assert ">in-degree<" in drawn[1] and ">out-degree<" in drawn[1]
