"""A drawing looks the same on Qt's surface as in an SVG file."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from clair_engine.figures.metrics import fitted
from clair_engine.figures.surface import Fill, Font, Pen
from clair_engine.figures.svg import SvgSurface
from clair_gui.widgets.surface import QtSurface

POINTS = np.array([[20.0, 20], [80, 30], [40, 90]])
DRAWINGS = {
    "lines": lambda on: on.lines(np.array([[5.0, 5, 90, 60]]), Pen("#0072b2", 4, 0.5)),
    "curves": lambda on: on.lines(POINTS.reshape(1, 6), Pen("#0072b2", 4)),
    "dashes": lambda on: on.polyline(POINTS, Pen("#000000", 4, dashes=(3, 2))),
    "circles": lambda on: on.marks(POINTS, np.array([5, 9, 7]), "circle", Fill("#d55e00"), Pen("#000000")),
    "squares": lambda on: on.marks(POINTS, np.array([5, 9, 7]), "square", Fill("#d55e00", 0.5)),
    "diamonds": lambda on: on.marks(POINTS, np.array([5, 9, 7]), "diamond", None, Pen("#000000", 3)),
    "polygon": lambda on: on.polygon(POINTS, Fill("#009e73")),
    "rectangle": lambda on: on.rectangle((60, 70, 10, 20), Fill("#009e73")),
    "image": lambda on: on.image((10, 10, 60, 40), np.full((2, 3, 4), (200, 0, 50, 128), np.uint8)),
}


def pixels(paint):
    image = QImage(100, 100, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        paint(painter)
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


@pytest.mark.parametrize("name", DRAWINGS)
def test_both_surfaces_draw_alike(qapp, name):
    svg = SvgSurface(100, 100)
    DRAWINGS[name](svg)
    from_file = pixels(QSvgRenderer(svg.document().encode()).render)
    painted = pixels(lambda painter: DRAWINGS[name](QtSurface(painter, figure=True)))
    assert np.abs(from_file - painted).sum() < 0.05 * (255 - painted).sum()


def test_text_stays_text():
    svg = SvgSurface(100, 100)
    svg.text(0, 10, '</text><b a="1">&\x00', Font(10), "#000000")
    assert [each.text for each in ElementTree.fromstring(svg.document())] == ['</text><b a="1">& ']


def test_a_long_text_is_cut_to_fit():
    svg, font = SvgSurface(100, 100), Font(10)
    assert fitted(svg.width_of, "a\nfew  words", font, 100) == "a few words"
    cut = fitted(svg.width_of, "many words " * 20, font, 100)
    assert cut.endswith("…") and 88 < svg.width_of(cut, font) <= 100
