"""The small windows in which one condition is set. Every change applies at once."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from clair_engine.parts.names import column_title
from clair_engine.table import printable, shortened
from clair_gui.state.columns import is_of_documents, rows_of
from clair_gui.state.filter import Filter, chosen_values, condition_of
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Pending, Unavailable
from clair_gui.widgets.basics import button, column, fill, label, row
from clair_gui.widgets.filter.histogram import Histogram
from clair_gui.widgets.filter.wording import NO_VALUE, spelt
from clair_gui.widgets.notices import Notice

if TYPE_CHECKING:
    from clair_engine.parts.spread import Bars, Categories

MOST_LISTED = 300  # categories; typing finds the others
LONG_LIST = 12
VALUE = Qt.ItemDataRole.UserRole
SYNTAX = 'Words, "a phrase", prefix*, -without, AND, OR, NOT and (brackets).'


def open_editor(pane: QWidget, owner: Subject, name: str | None, under: QWidget | None) -> None:
    """For a column, or with None for the search."""
    editor = SearchEditor(pane, owner) if name is None else ColumnEditor(pane, owner, name)
    under = under or pane
    corner, window = under.mapToGlobal(QPoint(0, under.height() + 2)), pane.window().geometry()
    editor.move(max(min(corner.x(), window.right() - editor.width() - 8), window.left()), corner.y())
    editor.show()


class _Editor(QDialog):
    """It closes at a click elsewhere."""

    def __init__(self, pane: QWidget, owner: Subject) -> None:
        super().__init__(pane, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workspace, self._owner = owner.workspace, owner.name

    @property
    def filter(self) -> Filter:
        return Filter(Subject(self._workspace, self._owner))

    def set_content(self, title: str, *parts: QWidget) -> None:
        self.setAccessibleName(title)
        card = QFrame()
        card.setProperty("role", "card")
        top = row(label(printable(shortened(title, 40)), size=1.05), None, button("Done", self.accept))
        fill(card, column(top, *parts), margin=10)
        fill(self, card)
        self.setFixedWidth(440)


class SearchEditor(_Editor):
    def __init__(self, pane: QWidget, owner: Subject) -> None:
        super().__init__(pane, owner)
        self.box = QLineEdit(self.filter.search, clearButtonEnabled=True)
        self.box.setAccessibleName("Search")
        self.box.returnPressed.connect(self.accept)
        self.accepted.connect(lambda: self.filter.set_search(self.box.text()))
        about = SYNTAX
        with suppress(Unavailable):
            about = SYNTAX if is_of_documents(owner) else "Letters in a node's label."
        self.set_content("Search", self.box, label(f"{about} Enter applies it.", muted=True, wrap=True))
        self.box.setFocus()


class ColumnEditor(_Editor):
    """A list of categories or a histogram, once the column is there. It counts what the others leave."""

    def __init__(self, pane: QWidget, owner: Subject, name: str) -> None:
        super().__init__(pane, owner)
        self._name, self.notice = name, Notice()
        self._spread: Categories | Bars | None = None

        self.finder = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.finder.textChanged.connect(self._list_categories)
        self.list, self.unlisted = QTreeWidget(), label(muted=True)
        self.list.setAccessibleName(f"Values of {name}")
        self.list.setColumnCount(2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().resizeSection(1, self.fontMetrics().horizontalAdvance("0,000,000") + 8)
        self.list.itemChanged.connect(self._tick)
        self.list.itemPressed.connect(self._note_press)
        self.list.itemClicked.connect(self._click)
        self._pressed = Qt.CheckState.Unchecked
        self.exclude = QCheckBox("Leave out the ticked ones")
        self.exclude.clicked.connect(lambda: self._set_values(self._values()))
        self._categories = column(self.finder, self.list, row(self.exclude, None, self.unlisted))

        self.histogram = Histogram()
        self.histogram.brushed.connect(self._set_range)
        self.low, self.high = QLineEdit(), QLineEdit()
        for box, title in (self.low, "From"), (self.high, "To"):
            box.setAccessibleName(title)
            box.editingFinished.connect(self._type_range)
        self._range = column(self.histogram, row(label("From"), self.low, label("to"), self.high))

        title = column_title(self.filter.owner.value, name)
        self.set_content(title, self.notice, self._categories, self._range)
        self._workspace.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        from clair_engine.parts.spread import Bars, spread

        chosen = self.filter
        owner, condition = chosen.owner, chosen.where.get(self._name)
        try:
            arguments = chosen.without(self._name).arguments(also=[self._name])
            found = owner.cached("spread", spread, rows_of(owner), self._name, **arguments)
        except Unavailable as reason:
            job = reason.job if isinstance(reason, Pending) else None
            self.notice.tell(str(reason), reason.buttons, reason.details, job)
            self._spread = None
            return self._show_only(self.notice)
        is_new, self._spread = found is not self._spread, found
        if isinstance(found, Bars):
            ends = condition if isinstance(condition, dict) else {}
            self.histogram.show_bars(found, ends.get("min"), ends.get("max"))
            for box, end, hint in (self.low, "min", found.lows[0]), (self.high, "max", found.highs[-1]):
                box.setPlaceholderText(spelt(hint))
                if not box.isModified():
                    box.setText(spelt(ends.get(end)))
            self._show_only(self._range)
        elif is_new:
            self.exclude.setChecked(chosen_values(condition)[1])
            self.finder.setVisible(len(found.values) > LONG_LIST)
            self._list_categories()
            self.list.setFixedHeight(self.list.sizeHintForRow(0) * min(len(found.values), LONG_LIST) + 6)
            self._show_only(self._categories)
            (self.list if self.finder.isHidden() else self.finder).setFocus()

    def _show_only(self, part: QWidget) -> None:
        for each in self.notice, self._categories, self._range:
            each.setVisible(each is part)
        self.adjustSize()

    def _list_categories(self) -> None:
        found, ticked, letters = self._spread, set(self._values()), self.finder.text().strip().casefold()
        values: list[str | None] = getattr(found, "values", [])
        places = [at for at, value in enumerate(values) if letters in (value or NO_VALUE).casefold()]
        listed = places[:MOST_LISTED] + [at for at in places[MOST_LISTED:] if values[at] in ticked]
        self.unlisted.setText(
            f"Type to find {len(places) - len(listed):,} more" if places[len(listed) :] else ""
        )
        with QSignalBlocker(self.list):
            self.list.clear()
            for at in listed:
                assert found is not None
                text = printable(shortened(values[at] or NO_VALUE, 200))
                item = QTreeWidgetItem(self.list, [text, f"{found.counts[at]:,}"])
                item.setData(0, VALUE, values[at])
                item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setCheckState(
                    0, Qt.CheckState.Checked if values[at] in ticked else Qt.CheckState.Unchecked
                )

    def _values(self) -> list[Any]:
        """Those that are ticked, without any that the column no longer has."""
        values = chosen_values(self.filter.where.get(self._name))[0]
        return [value for value in values if value in getattr(self._spread, "values", ())]

    def _note_press(self, item: QTreeWidgetItem) -> None:
        self._pressed = item.checkState(0)

    def _click(self, item: QTreeWidgetItem) -> None:
        """A click anywhere on a row ticks it. One on its box has done so already."""
        if item.checkState(0) == self._pressed:
            was_ticked = self._pressed == Qt.CheckState.Checked
            item.setCheckState(0, Qt.CheckState.Unchecked if was_ticked else Qt.CheckState.Checked)

    def _tick(self, item: QTreeWidgetItem) -> None:
        value = item.data(0, VALUE)
        others = [each for each in self._values() if each != value]
        self._set_values([*others, value] if item.checkState(0) == Qt.CheckState.Checked else others)

    def _set_values(self, values: list[Any]) -> None:
        self._set(condition_of(values, self.exclude.isChecked()) if values else None)

    def _type_range(self) -> None:
        if self.low.isModified() or self.high.isModified():
            self._set_range(*(box.text().strip() or None for box in (self.low, self.high)))

    def _set_range(self, low: Any, high: Any) -> None:
        for box in self.low, self.high:
            box.setModified(False)
        self._set({end: bound for end, bound in (("min", low), ("max", high)) if bound is not None})

    def _set(self, condition: Any) -> None:
        if condition:
            self.filter.set(self._name, condition)
        else:
            self.filter.remove(self._name)
