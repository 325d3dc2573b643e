import sys

import lxml.etree
import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

import clair_engine as clair
from clair_gui import app
from clair_gui.widgets import reader
from clair_gui.widgets.form import Field, Form
from clair_gui.widgets.plot import Plot
from clair_gui.widgets.table import TableView


@pytest.fixture
def table(user, qtbot):
    view = TableView(user.workspace.jobs, "Words", key="id")
    qtbot.addWidget(view)
    columns = {"id": list("abcd"), "word": ["hen", "=Fox", "<b>fox</b> and more words", None]}
    view.show_table(clair.Table(columns | {"score": np.array([2, np.nan, 3, 1])}), hidden=["id"])
    view.show()
    return view


def test_a_table_sorts_filters_and_keeps_its_selection(user, table):
    picked = []
    table.picked.connect(picked.append)
    user.click_row(table, 0)
    user.click_row(table, 2, Qt.KeyboardModifier.ControlModifier)
    header = table.view.horizontalHeader()
    user.click(header.viewport(), header.sectionPosition(1) + 10, 5)
    assert table.shown()["id"] == list("cadb")
    assert table.model.text(3, 1) == "–"
    assert sorted(index.row() for index in table.view.selectionModel().selectedRows()) == [0, 1]
    QTest.keyClicks(table.filter, "FOX")
    assert (table.shown()["id"], picked) == (["c", "b"], [["a"], ["c", "a"]])
    assert "&lt;b&gt;" in table.model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_a_table_copies_and_exports_what_is_shown(user, table, tmp_path, qapp):
    table.filter.setText("=")
    table.copy()
    user.choose_file(tmp_path / "words.csv")
    user.press("Export…", table)
    assert qapp.clipboard().text().split() == ["word", "score", "'=Fox"]
    assert (tmp_path / "words.csv").read_text(encoding="utf-8-sig").split() == ["id,word,score", "b,'=Fox,"]


def test_a_plot_picks_points_and_exports(user, qtbot, tmp_path):
    plot = Plot(user.workspace.jobs, "Zipf")
    plot.setParent(user.window)  # whose dialogs the user sees
    series = [
        clair.Series("<i>seen", [1, 10, 100], [100, 9, 0], "points"),
        clair.Series("fit", [1, 100], [80, 1]),
    ]
    plot.show_chart(clair.Chart("rank", "count", series, log_x=True, log_y=True))
    plot.show()
    user.settle()
    plot.grab()
    at = plot.view.mapFromScene(plot.item.vb.mapViewToScene(QPointF(1, np.log10(9))))
    with qtbot.waitSignal(plot.picked) as picked:
        user.click(plot.view.viewport(), at.x(), at.y())
    assert picked.args == [0, 1]
    for suffix in "png", "svg", "csv", "m":
        user.export(plot, tmp_path / f"zipf.{suffix}")
    assert QImage(str(tmp_path / "zipf.png")).width() == round(16 / 2.54 * 300)
    assert "&lt;i&gt;seen" in (tmp_path / "zipf.svg").read_text(encoding="utf-8")
    assert "fit,100.0,1.0" in (tmp_path / "zipf.csv").read_text(encoding="utf-8")
    assert "y = [100.0 9.0 0.0];" in (tmp_path / "zipf.m").read_text()


def test_the_reader_highlights_the_right_characters_on_any_page(qtbot, monkeypatch):
    monkeypatch.setattr(reader, "PAGE", 100)
    text = "😀 filler\r\n" * 50 + "the fox" + "😀 filler\r\n" * 50
    widget = reader.Reader()
    qtbot.addWidget(widget)
    widget.show_text(text, [(text.index("fox"), text.index("fox") + 3)])
    assert widget.highlighted() == ["fox"]


def test_a_form_falls_back_to_defaults_and_hides_what_does_not_apply(qtbot):
    form = Form(
        [
            Field("method", "Method", "a", choices={"a": "A", "b": "B"}),
            Field("size", "Size", 3, high=10, when=lambda values: values["method"] == "b"),
        ]
    )
    qtbot.addWidget(form)
    form.set_values({"method": "gone", "size": 99})
    assert (form.values(), form.editor("size").isHidden()) == ({"method": "a", "size": 3}, True)
    form.set_values({"method": "b", "size": 5})
    assert (form.values(), form.editor("size").isHidden()) == ({"method": "b", "size": 5}, False)


def test_a_missing_system_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(app, "_loads", lambda library: "cursor" not in library)
    assert "sudo apt install libxcb-cursor0\n" in app.startup_problem()
    for name in "QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    assert "needs a desktop" in app.startup_problem()


def test_a_plot_is_exported_as_a_figure_and_as_data(elements, tmp_path):
    plot = elements.pane("Statistics", "Degrees").plot
    for name in "plot.svg", "plot.m":
        elements.export(plot, tmp_path / name)
    assert (tmp_path / "plot.m").read_text() == plot.chart.to_matlab()
    assert {"Observed", "Degree"} <= set(lxml.etree.parse(tmp_path / "plot.svg").getroot().itertext())
