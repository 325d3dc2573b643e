import networkx as nx
import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import clair_engine as clair
from clair_gui.state.subject import Subject

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def pane(elements):
    return elements.pane("Network", "Drawing")


def place_of(pane, name):
    scene = pane.canvas.scene
    return pane.canvas.camera.to_screen(scene.positions[scene.names.index(name)])


def test_the_graph_follows_the_drag_and_nodes_keep_their_places(user, pane):
    histogram, before = pane.cut_off.histogram, pane.canvas.scene
    pairs = pane.subject.similarities()
    user.drag(histogram, (histogram.x_of(histogram.threshold), 20), (histogram.x_of(0.15), 20), release=False)
    assert (
        len(pane.canvas.backdrop.frame.scene.sources)
        == pairs.count(histogram.threshold)
        < len(before.sources)
    )
    assert not user.workspace.history.past  # not a change until it is let go
    QTest.mouseRelease(histogram, Qt.MouseButton.LeftButton)
    user.settle()
    assert pane.cut_off.threshold.value() == pytest.approx(0.15, abs=0.002)
    assert pane.cut_off.edges.value() == pane.subject.network().edge_count == len(pane.canvas.scene.sources)
    assert pane.canvas.scene.positions is before.positions
    user.command("undo")
    assert len(pane.canvas.scene.sources) == len(before.sources)


def test_threshold_edges_and_density_are_linked(user, pane):
    control, pairs = pane.cut_off, pane.subject.similarities()
    for field, value, edges in (control.edges, 100, 100), (control.density, 0.1, 177), (control.edges, 0, 0):
        field.setValue(value)
        user.settle()
        assert pane.subject.network().edge_count == control.edges.value() == edges
        assert pairs.count(control.threshold.value()) == edges  # the number shown gives the same network
        assert control.density.value() == pytest.approx(edges / 1770, abs=0.0005)


def test_stepping_the_edges_down_gets_past_a_tie(user):
    user.add("ties", clair.Network(tuple("abcd"), [0, 1, 2], [1, 2, 3], [5, 2, 2]))
    pane = user.pane("Network")
    pane.cut_off.edges.stepDown()
    user.settle()
    assert pane.subject.network().edge_count == 1


def test_a_threshold_below_the_floor_computes_more_pairs(user, pane):
    pane.subject.choose("network", "", floor=0.09)
    user.settle()
    pane.cut_off.threshold.setValue(0.05)
    user.settle()
    assert pane.subject.network() == clair.cosine_similarities(pane.subject.index()).network(0.05)


def test_clicking_reads_a_document_and_explains_an_edge(user, pane):
    user.click(pane.canvas, *place_of(pane, "Helium"))
    inspector, scene = user.window.inspector, pane.canvas.scene
    assert inspector.reader.editor.toPlainText() == pane.subject.corpus()["Noble gases/helium.html"].text
    points = pane.canvas.camera.to_screen(scene.positions)
    middles = (points[scene.sources] + points[scene.targets]) / 2
    user.click(pane.canvas, *max(middles, key=lambda middle: np.hypot(*(points - middle).T).min()))
    first, second = user.workspace.selection.ids
    weight = pane.subject.network().to_networkx().edges[first, second]["weight"]
    assert sum(inspector.terms.shown()["contribution"]) == pytest.approx(weight)
    user.click(pane.canvas, 3, 3)
    assert user.workspace.selection.ids == ()


def test_find_box_selection_and_the_legend_select(user, pane):
    QTest.keyClicks(pane.finder, "tin")
    assert user.workspace.selection.ids == ("Post-transition metals/tin.html",)  # not Platinum too
    canvas = pane.canvas
    user.drag(canvas, (2, 2), (canvas.width() // 2, canvas.camera.height), SHIFT)
    left = canvas.camera.to_screen(canvas.scene.positions)[:, 0] <= canvas.width() // 2
    assert canvas.scene.selected.tolist() == np.flatnonzero(left).tolist()
    user.fill(pane.form, colour="attribute:class")
    legend = canvas.legend
    user.click(
        canvas, next(x for x in range(200) if legend.group_at(x, 10) == 0) + 3, canvas.camera.height + 10
    )
    assert {pane.subject.corpus()[id].label for id in user.workspace.selection.ids} == {"Actinides"}


def test_zoom_keeps_the_point_under_the_pointer_and_dragging_pans(user, pane):
    canvas, at = pane.canvas, QPointF(*place_of(pane, "Iron"))
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(canvas, QWheelEvent(at, at, QPoint(), QPoint(0, 240), *keys))
    assert canvas.camera.zoom > 1.3
    assert place_of(pane, "Iron") == pytest.approx((at.x(), at.y()))
    QTest.keyClick(canvas, "0")
    user.drag(canvas, (3, 3), (43, 23))
    assert place_of(pane, "Iron") == pytest.approx((at.x() + 40, at.y() + 20))


def test_a_dragged_node_is_pinned_through_a_new_layout_until_undone(user, pane):
    before, start = pane.subject.layout(), place_of(pane, "Gold")
    user.drag(pane.canvas, start, start - 50)
    assert place_of(pane, "Gold") == pytest.approx(start - 50, abs=1)
    gold = pane.canvas.scene.names.index("Gold")
    moved = pane.subject.layout().positions[gold]
    pane.layouts.menu().actions()[0].trigger()
    user.settle()
    assert (pane.subject.layout().seed, *pane.subject.layout().positions[gold]) == (1, *moved)
    user.command("undo")
    user.command("undo")
    assert pane.canvas.scene.positions is before.positions


def test_every_colour_and_size_can_be_drawn(user):
    graph = nx.gnp_random_graph(30, 0.1, 1, directed=True)
    graph.add_edge(0, 0)
    for node in range(1, 30):
        graph.nodes[node].update(age=node * 1.5, team="xy"[node % 2], mixed=node if node % 2 else "none")
    user.add("people", clair.Network.from_networkx(graph))
    pane = user.pane("Network")
    for name in "colour", "size":
        for choice in pane.form.fields[name].choices:
            user.fill(pane.form, **{name: choice})
            assert pane.ready, pane.notice.text.text()
    user.fill(pane.form, colour="attribute:age", size="attribute:age")
    scene = pane.canvas.scene
    assert (scene.colouring.groups[0], scene.colouring.about(29), scene.sizes.argmax()) == (-1, "43.5", 29)


def test_a_large_network_is_stamped_in_slices(user):
    user.add("ring", clair.Network.from_networkx(nx.cycle_graph(4000)))
    canvas = user.pane("Network").canvas
    x, y = canvas.camera.to_screen(Subject(user.workspace).layout().positions[0])
    assert canvas.backdrop.frame.image.pixelColor(int(x), int(y)).name() != "#ffffff"
