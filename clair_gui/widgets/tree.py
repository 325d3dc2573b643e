"""A parse tree, drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen
from PySide6.QtWidgets import QAbstractScrollArea, QApplication

import clair_engine as clair
from clair_engine.table import printable
from clair_gui.state.jobs import Jobs
from clair_gui.widgets import theme
from clair_gui.widgets.basics import ask_save, context_menu

MARGIN, GAP = 10, 9
SMALLEST_SCALE = 0.75  # below this the words are hard to read, so the tree scrolls instead
LONGEST_TEXT = 40
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


@dataclass(frozen=True)
class _Node:
    text: str
    x: float
    level: int
    role: str  # the theme's colour for it
    children: tuple[_Node, ...] = ()


class TreeDrawing(QAbstractScrollArea):
    """Phrases above their parts, and each word under its tag. Given `jobs`, it can be exported."""

    def __init__(self, jobs: Jobs | None = None) -> None:
        super().__init__()
        self._jobs = jobs
        self.tree: clair.Tree | None = None
        self._nodes: list[_Node] = []
        self._width = 0.0
        self.setAccessibleName("Parse tree")
        self.viewport().setBackgroundRole(QPalette.ColorRole.Base)
        self.viewport().setAutoFillBackground(True)
        context_menu(self, {"Copy Brackets": self.copy} | ({"Export Figure…": self.export} if jobs else {}))

    def show_tree(self, tree: clair.Tree | None) -> None:
        if tree != self.tree:
            self.tree, self._nodes, self._width = tree, [], MARGIN
            if tree is not None:
                self._place(tree, 0, 0.0)
            self.setAccessibleDescription(str(tree or ""))
            self._fit()
            self.horizontalScrollBar().setValue(0)
            self.verticalScrollBar().setValue(0)

    def copy(self) -> None:
        QApplication.clipboard().setText(str(self.tree or ""))

    def export(self) -> None:
        from clair_gui.widgets import figures  # not at start-up

        if self._jobs and (path := ask_save(self, "Export Tree", "tree", figures.KINDS)):
            figures.write_now(self._jobs, path, self._size(), self.paint_figure)

    def paint_figure(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(QPointF(), self._size()), QColor(theme.LIGHT.paper))
        self._paint(painter, theme.LIGHT)

    def paintEvent(self, event: Any) -> None:
        scale, view = self._scale(), self.viewport()
        with QPainter(view) as painter:
            spare = max(0.0, view.width() - scale * self._size().width())
            painter.translate(
                spare / 2 - self.horizontalScrollBar().value(), -self.verticalScrollBar().value()
            )
            painter.scale(scale, scale)
            self._paint(painter, theme.current())

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    @property
    def _step(self) -> float:
        return 2.0 * self.fontMetrics().height()

    def _size(self) -> QSize:
        levels = max((node.level for node in self._nodes), default=0)
        return QSize(round(self._width + MARGIN), round((levels + 0.5) * self._step) + 2 * MARGIN)

    def _scale(self) -> float:
        size, room = self._size(), self.maximumViewportSize()
        return max(SMALLEST_SCALE, min(1.0, room.width() / size.width(), room.height() / size.height()))

    def _fit(self) -> None:
        spare = self._size() * self._scale() - self.viewport().size()
        for bar, hidden, page in (
            (self.horizontalScrollBar(), spare.width(), self.viewport().width()),
            (self.verticalScrollBar(), spare.height(), self.viewport().height()),
        ):
            bar.setRange(0, max(0, hidden))
            bar.setPageStep(page)
            bar.setSingleStep(round(self._step))
        self.viewport().update()

    def _place(self, tree: clair.Tree, level: int, room: float) -> _Node:
        """Words take the width they need, or the `room` that the labels straight above them need."""
        measure = QFontMetricsF(self.font()).horizontalAdvance
        text, word = (printable(each[:LONGEST_TEXT]) for each in (tree.label, tree.word or ""))
        room = max(room, measure(text), measure(word))
        if tree.children:
            parts = tuple(self._place(each, level + 1, room / len(tree.children)) for each in tree.children)
            node = _Node(text, (parts[0].x + parts[-1].x) / 2, level, "accent", parts)
        else:
            x = self._width + (room + GAP) / 2
            self._width += room + GAP
            self._nodes.append(leaf := _Node(word, x, level + 1, "ink"))
            node = _Node(text, x, level, "muted", (leaf,))
        self._nodes.append(node)
        return node

    def _paint(self, painter: QPainter, colours: theme.Theme) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        step, height = self._step, self.fontMetrics().height()
        for node in self._nodes:
            top = MARGIN + node.level * step
            painter.setPen(QColor(getattr(colours, node.role)))
            painter.drawText(QRectF(node.x - 200, top, 400, height), _CENTRED, node.text)
            painter.setPen(QPen(QColor(colours.other), 1))
            for child in node.children:
                painter.drawLine(QPointF(node.x, top + height), QPointF(child.x, top + step))
