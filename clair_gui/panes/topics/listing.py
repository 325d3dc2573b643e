"""The list of topics, and the control that makes them coarser or finer."""

from __future__ import annotations

import sys
from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QSlider,
    QStyle,
    QStyledItemDelegate,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

import clair_engine as clair
from clair_engine.figures.map.scenery import Division, sizes_of
from clair_engine.figures.palettes import topic_colour
from clair_engine.names import counted
from clair_engine.table import printable
from clair_gui.state.passages import steadiness
from clair_gui.widgets import theme
from clair_gui.widgets.basics import fill, label, row, tip

KEY, LOOK = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
MOST_TOPICS = 300

Key = tuple[int, bool]  # a number, and whether it is a sub-topic's


class _Row(QStyledItemDelegate):
    """A name and its size, over a bar in the topic's colour."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        return QSize(100, option.fontMetrics.height() + 11)

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        colour, share, size, hidden = index.data(LOOK)
        colours, box, metrics = theme.current(), QRectF(option.rect), option.fontMetrics
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(colours.selected))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QColor(colours.accent))
            painter.drawRect(box.adjusted(0.5, 0.5, -0.5, -0.5))
        box.adjust(3, 2, -6, -7)
        painter.setPen(QColor(colours.muted))
        painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, size)
        room = box.width() - metrics.horizontalAdvance(size) - 6
        name = metrics.elidedText(printable(index.data()), Qt.TextElideMode.ElideRight, round(room))
        painter.setPen(QColor(colours.muted if hidden else colours.ink))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.line if hidden else colour))
        painter.drawRoundedRect(QRectF(box.left(), box.bottom(), max(share * box.width(), 6), 4), 2, 2)
        painter.restore()


class TopicList(QTreeWidget):
    chosen = Signal(object)  # keys, the current one first
    renamed = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Topics")
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setMinimumWidth(150)
        self.setUniformRowHeights(True)
        self.setExpandsOnDoubleClick(False)
        self.setItemDelegate(_Row(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.rows: dict[Key, QTreeWidgetItem] = {}
        self._grouping: np.ndarray | None = None
        self._shown: tuple[Any, ...] = ()
        self.itemSelectionChanged.connect(lambda: self.chosen.emit(self._selected_keys()))
        self.itemChanged.connect(self._on_edited)

    def show_topics(
        self,
        topics: clair.Topics,
        division: Division | None,
        figures: clair.Table | None,
        hits: np.ndarray | None,
        palette: str,
    ) -> None:
        """Rows stay as long as the grouping does, so that late figures disturb no typing or scrolling.

        If there are `hits`, the points that a search or the filter leaves, only those are counted.
        """
        wanted = topics, division, figures, hits, sys.intern(palette)
        if list(map(id, wanted)) == list(map(id, self._shown)):
            return
        with QSignalBlocker(self):
            if self._grouping is not topics.passage_topics:
                self.clear()
                self.rows, self._grouping = {}, topics.passage_topics
            self._shown, sizes = wanted, sizes_of(topics)
            found = _hits_by_topic(topics, hits)
            largest = max((sizes if found is None else found).max(), 1)
            noun = "passage" if topics.by_passage else "document"

            def show(key: Key, name: str, topic: clair.Topic, size: int, found: np.ndarray | None) -> None:
                item, count = self.rows[key], size if found is None else int(found[key[0]])
                about = [name, counted(size, noun) + ("" if found is None else f", {count:,} found")]
                if figures is not None and not key[1] and not topic.leftover:
                    about.append(steadiness(figures["stability"][key[0]]))
                if item.text(0) != name:
                    item.setText(0, name)
                shown = "hidden" if topic.hidden else f"{count:,}"
                colour = topic_colour(topic.colour, palette, theme.current())
                item.setData(0, LOOK, (colour, float(count / largest), shown, topic.hidden or not count))
                item.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, ". ".join(about[1:]))
                item.setToolTip(0, tip("\n".join(about)))

            for number, topic in enumerate(topics):
                self._add((number, False), self.invisibleRootItem())
                show((number, False), topic.name, topic, int(sizes[number]), found)
            if division is not None:
                found = _hits_by_topic(division.subtopics, hits)
                for part, parent in division.parents.items():
                    self._add((part, True), self.rows[parent, False])
                    name = division.subtopics[part].name
                    show((part, True), name, topics[parent], int(division.sizes[part]), found)

    def select_keys(self, keys: Collection[Key]) -> None:
        """Without announcing it."""
        items = [self.rows[key] for key in keys if key in self.rows]
        if set(keys) != set(self._selected_keys()):
            with QSignalBlocker(self):
                self.clearSelection()
                if items:
                    self.setCurrentItem(items[0])
                    self.scrollToItem(items[0])
                for item in items:
                    item.setSelected(True)

    def rename(self, topic: int) -> None:
        self.setFocus()
        self.editItem(self.rows[topic, False])

    def _add(self, key: Key, parent: QTreeWidgetItem) -> None:
        if key not in self.rows:
            self.rows[key] = item = QTreeWidgetItem(parent)
            item.setData(0, KEY, key)
            if not key[1]:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)

    def _selected_keys(self) -> list[Key]:
        items = sorted(self.selectedItems(), key=lambda item: item is not self.currentItem())
        return [tuple(item.data(0, KEY)) for item in items]

    def _on_edited(self, item: QTreeWidgetItem) -> None:
        """The old name stays until the new one has been accepted."""
        number, name = item.data(0, KEY)[0], item.text(0)
        with QSignalBlocker(self):
            item.setText(0, old := self._shown[0][number].name)
        if name != old:
            self.renamed.emit(number, name)


class Detail(QWidget):
    """A slider for the number of topics, in steps that grow with it."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(3)
        self.slider.setTracking(False)  # a drag is one change, when it ends
        self.slider.setAccessibleName("Number of topics")
        self.setToolTip(tip("Coarser or finer topics. The map stays as it is."))
        self.counts = [1]
        self._count = label()
        self._count.setMinimumWidth(self.fontMetrics().horizontalAdvance("000 topics"))
        self.slider.sliderMoved.connect(self._say)
        self.slider.valueChanged.connect(self._say)
        self.slider.valueChanged.connect(lambda step: self.chosen.emit(self.counts[step]))
        fill(self, row(self._count, self.slider, grow=self.slider))

    def show_count(self, count: int, natural: int, texts: int) -> None:
        """The `natural` number is always one of the steps, so that one can go back to it."""
        if not self.slider.isSliderDown():
            most = int(np.clip(texts // 5, 2, MOST_TOPICS))
            self.counts = sorted({*np.geomspace(2, most, 30).round().astype(int).tolist(), count, natural})
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, len(self.counts) - 1)
                self.slider.setValue(self.counts.index(count))
            self._say(self.slider.value())

    def _say(self, step: int) -> None:
        self._count.setText(counted(self.counts[step], "topic"))
        self.slider.setAccessibleDescription(self._count.text())


def _hits_by_topic(topics: clair.Topics, hits: np.ndarray | None) -> np.ndarray | None:
    if hits is None:
        return None
    return np.bincount(topics.passage_topics[hits] + 1, minlength=len(topics) + 1)[1:]
