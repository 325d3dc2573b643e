import runpy

import lxml.html
import networkx as nx
import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QMenu, QTreeWidget

import clair_engine as clair
from clair_gui.widgets import theme

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def pane(user, tmp_path):
    clair.write_network(clair.Network.from_networkx(nx.karate_club_graph()), tmp_path / "club.graphml")
    user.open(tmp_path / "club.graphml")
    pane = user.pane("Network", "Drawing")
    user.fill(pane.form, colour="attribute:club")
    user.press("Appearance", pane)
    return pane


def change(user, pane, **options):
    for name, value in options.items():
        user.fill(pane.panel.form_with(name), **{name: value})


def entry(view, group):
    """A place on the group's entry in the legend."""
    places = (
        QPoint(x, y)
        for y in range(int(view.camera.height), view.height(), 4)
        for x in range(0, view.width(), 6)
    )
    return next(place for place in places if view.group_at(place) == group)


def choose(user, view, place, text):
    view.customContextMenuRequested.emit(place)
    menu = next(each for each in user.window.findChildren(QMenu) if each.isVisible())
    next(each for each in menu.actions() if each.text().startswith(text)).trigger()
    menu.close()
    user.settle()


def colours(view):
    colouring = view.scene.colouring
    return {colouring.name(n): colouring.colour(n, theme.LIGHT) for n in np.unique(colouring.groups).tolist()}


def recolour_and_rename(user, view, group):
    choose(user, view, entry(view, group), "Recolour")
    user.dialog().setCurrentColor(QColor("#123456"))
    user.dialog().accept()
    user.settle()
    choose(user, view, entry(view, group), "Rename")
    user.fill(user.dialog().form, name="Mine")
    user.press("Rename", user.dialog())


def test_the_appearance_is_undone_saved_and_kept_in_a_derived_network(user, pane, tmp_path):
    before = colours(pane.canvas)
    recolour_and_rename(user, pane.canvas, 1)
    change(user, pane, edge_curve=0.5)
    assert colours(pane.canvas) == {"Mr. Hi": before["Mr. Hi"], "Mine": "#123456"}
    look = pane.canvas.scene.appearance
    user.choose_file(tmp_path / "study.clair")
    user.command("save")
    for _ in range(3):
        user.command("undo")
    assert colours(pane.canvas) == before and pane.panel.form_with("edge_curve").values()["edge_curve"] == 0
    officers = [pane.subject.network().nodes[n] for n in pane.canvas.scene.colouring.members(1)]
    user.add("officers", clair.neighbourhood(pane.subject.network(), officers, 0))
    user.fill(pane.form, colour="attribute:club")
    assert colours(pane.canvas) == {"Officer": before["Officer"]}
    user.answer("Discard")
    user.open(tmp_path / "study.clair")
    assert user.pane("Network", "Drawing").canvas.scene.appearance == look


def test_a_label_keeps_its_colour_on_the_map_and_in_the_network(elements):
    pane = elements.pane("Topics", "Map")
    elements.fill(pane.form, colour="label")
    recolour_and_rename(elements, pane.map, 2)
    on_map = colours(pane.map)
    elements.click(pane.map, *entry(pane.map, 0).toTuple())
    elements.click(pane.map, *entry(pane.map, 1).toTuple(), SHIFT)
    assert len({pane.topics.corpus[id].label for id in elements.workspace.selection.ids}) == 2
    pane = elements.pane("Network", "Drawing")
    elements.fill(pane.form, colour="attribute:class")
    assert colours(pane.canvas) == on_map and on_map["Mine"] == "#123456"
    elements.fill(pane.form, colour="topic")
    recolour_and_rename(elements, pane.canvas, 0)
    assert (pane.subject.topics()[0].name, pane.subject.topics()[0].colour) == ("Mine", "#123456")


def test_shift_click_adds_a_group_and_takes_it_out(user, pane):
    counts = []
    for group in 0, 1, 0:
        user.click(pane.canvas, *entry(pane.canvas, group).toTuple(), SHIFT)
        counts.append(len(user.workspace.selection.ids))
    assert counts == [17, 34, 17]


def test_a_long_legend_leaves_the_drawing_its_room(user):
    kinds = tuple(f"a kind with a long name that goes on and on and on, number {n}" for n in range(20))
    user.add("kinds", clair.Network(tuple(range(20)), [0], [1], node_attributes={"kind": kinds}))
    pane = user.pane("Network", "Drawing")
    user.fill(pane.form, colour="attribute:kind")
    assert pane.canvas.camera.height >= 0.79 * pane.canvas.height() and pane.canvas.legend.left_out


def test_the_script_makes_the_very_figure_of_the_window(user, pane, tmp_path):
    recolour_and_rename(user, pane.canvas, 0)
    change(user, pane, palette="muted", outlines=True, largest=1.5, edge_opacity=0.3, label_size=1.2)
    user.press("Group By…", pane)
    user.press("Lay Out", user.dialog())
    for text in "Spread Out", "Remove Overlaps":
        user.press(text, pane)
    user.workspace.select([11])
    choose(user, pane.canvas, QPoint(5, 5), "Always Label")
    pane.canvas.zoom(1.3)
    user.press("Export…", pane)
    user.fill(user.dialog().form, width=12.0, title="The club", legend="right")
    user.choose_file(tmp_path / "window.svg")
    user.press("Save…", user.dialog())
    user.choose_file(tmp_path / "study.py")
    user.command("export_script")
    runpy.run_path(str(tmp_path / "study.py"), run_name="__main__")
    assert (tmp_path / "study-club_network.svg").read_text() == (tmp_path / "window.svg").read_text()
    assert "labelled={11: True}" in (tmp_path / "study.py").read_text()


def test_the_script_makes_the_map_too(elements, tmp_path):
    pane = elements.pane("Topics", "Map")
    elements.press("Appearance", pane)
    change(elements, pane, palette="dark", largest=2.0)
    pane.filter.set("label", ["Halogens", "Noble gases"])
    elements.settle()
    elements.export(pane.map, tmp_path / "window.svg")
    elements.choose_file(tmp_path / "study.py")
    elements.answer("Yes")
    elements.command("export_script")
    runpy.run_path(str(tmp_path / "study.py"), run_name="__main__")
    assert next(tmp_path.glob("study-*map.svg")).read_text() == (tmp_path / "window.svg").read_text()


def test_the_dialog_previews_copies_and_saves_at_the_size_asked_for(user, pane, tmp_path):
    user.press("Export…", pane)
    dialog = user.dialog()
    user.fill(dialog.form, width=10.2, height=5.1, unit="in", dpi=200, background="transparent")
    assert dialog.about.text() == "4.0 × 2.0 in, 800 × 400 pixels." and not dialog.preview.image.isNull()
    assert "Colour shows club" in dialog.caption.toPlainText()
    user.press("Copy as Image", dialog)
    assert QApplication.clipboard().image().size().toTuple() == (800, 400)
    user.fill(dialog.form, font_size=40.0)
    assert "too large" in dialog.about.text()
    dialog.reject()
    for name in "club.png", "club.pdf", "club.html":
        user.export(pane.canvas, tmp_path / name)
    image, page = QImage(str(tmp_path / "club.png")), PdfReader(tmp_path / "club.pdf").pages[0]
    assert (image.width(), image.pixelColor(0, 0).alpha(), round(image.dotsPerMeterX() * 0.0254)) == (
        800,
        0,
        200,
    )
    assert (page.mediabox.width, page.mediabox.height) == (288, 144) and "Officer" in page.extract_text()
    assert "<canvas" in (tmp_path / "club.html").read_text()


def test_a_figure_may_leave_out_the_selection_and_the_zoom(user, pane, tmp_path):
    user.export(pane.canvas, tmp_path / "plain.svg")
    user.workspace.select([0])
    pane.canvas.zoom(2)
    user.settle()
    user.export(pane.canvas, tmp_path / "seen.svg")
    user.export(pane.canvas, tmp_path / "whole.svg", extent="whole", selection=False)
    plain, seen, whole = ((tmp_path / f"{name}.svg").read_text() for name in ("plain", "seen", "whole"))
    assert plain == whole != seen


def test_a_report_holds_what_was_ticked_and_a_gexf_file_the_colours(user, pane, tmp_path):
    user.choose_file(tmp_path / "club.gexf")
    user.command("export_network")
    assert set(clair.read_network(tmp_path / "club.gexf").node_attributes["color"]) == set(
        colours(pane.canvas).values()
    )
    user.add("other", clair.Corpus.from_texts(["Rain fell.", "Rivers rose."]))
    user.workspace.show("club")
    dialog = user.command("export_report")
    dialog.findChild(QTreeWidget).rows["other"].setCheckState(0, Qt.CheckState.Unchecked)
    user.choose_file(tmp_path / "report.html")
    user.press("Export…", dialog)
    page = lxml.html.parse(tmp_path / "report.html")
    assert page.xpath("//h2/text()") == ["club", "Methods"] and len(page.xpath("//iframe")) == 1


def test_odd_stored_choices_give_way_to_the_defaults(user, pane):
    pane.subject.choose("style", "", edge_curve="much", labelled=7, label="gone", largest=-1)
    pane.subject.choose(
        "colours", "", palette=3, **{"colours of club": {"Officer": "<b>"}, "names of club": 1}
    )
    user.settle()
    assert pane.ready and pane.canvas.scene.appearance == clair.Appearance(
        colour="attribute:club", size="degree"
    )
