"""Small building blocks. Every label made here shows its text as it is, never as HTML."""

import html
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QRect, QSettings, QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPixmap
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLayout,
    QLayoutItem,
    QMenu,
    QMessageBox,
    QPushButton,
    QSplitter,
    QWidget,
)

from clair_gui.state.jobs import chosen_files
from clair_gui.state.preferences import setting

SPACING = 6


def label(text: str = "", *, muted: bool = False, size: float = 1.0, wrap: bool = False) -> QLabel:
    """A plain-text label; one that is larger than normal is a heading."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setMinimumWidth(40)  # a long word must not widen the window
    if muted:
        widget.setProperty("role", "muted")
    if size != 1.0:
        font = widget.font()
        font.setPointSizeF(font.pointSizeF() * size)
        font.setBold(size > 1)
        widget.setFont(font)
    return widget


def tip(text: str) -> str:
    """Text for a tooltip, which Qt would otherwise read as HTML, and would not wrap."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def literal(text: str) -> str:
    """Text for a menu, tab or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def swatch(colour: str) -> QIcon:
    square = QPixmap(12, 12)
    square.fill(QColor(colour))
    return QIcon(square)


def button(text: str, clicked: Callable[[], object], help: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tip(help))
    widget.clicked.connect(lambda: clicked())  # without Qt's `checked` argument
    return widget


def add_action(widget: QWidget, text: str, triggered: Callable[[], object]) -> QAction:
    action = QAction(text, widget)
    widget.addAction(action)
    action.triggered.connect(lambda: triggered())
    return action


def context_menu(widget: QWidget, entries: Mapping[str, Callable[[], object]]) -> None:
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    for text, triggered in entries.items():
        add_action(widget, text, triggered)


def menu_button(text: str, entries: Mapping[str, Callable[[], object]]) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    menu = QMenu(widget)
    for entry, triggered in entries.items():
        add_action(menu, entry, triggered)
    widget.setMenu(menu)
    return widget


def row(*parts: QWidget | None, margin: int = 0, grow: QWidget | None = None) -> QWidget:
    """Widgets side by side. None is a stretch, and the part to `grow` takes the spare room."""
    return _box(QBoxLayout.Direction.LeftToRight, parts, margin, grow)


def column(*parts: QWidget | None, margin: int = 0, grow: QWidget | None = None) -> QWidget:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin, grow)


def fill(parent: QWidget, content: QWidget, margin: int = 0) -> None:
    """Make one widget the whole content of another."""
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.addWidget(content)


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Resizable parts, each given with its share of the room."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(SPACING)
    for part, _ in parts:
        splitter.addWidget(part)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


def _box(
    direction: QBoxLayout.Direction, parts: tuple[QWidget | None, ...], margin: int, grow: QWidget | None
) -> QWidget:
    widget = QWidget()
    layout = QBoxLayout(direction, widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(SPACING)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, int(part is grow))
    return widget


class Flow(QLayout):
    """Widgets in rows that wrap, so that a narrow window clips nothing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setContentsMargins(0, 0, 0, 0)
        self._items: list[QLayoutItem] = []

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSize(self) -> QSize:
        sizes = [QSize(0, 0), *(item.sizeHint() for item in self._items if not item.isEmpty())]
        return QSize(max(size.width() for size in sizes), max(size.height() for size in sizes))

    def setGeometry(self, area: QRect) -> None:
        super().setGeometry(area)
        for item, place in self._places(area.width()):
            item.setGeometry(place.translated(area.topLeft()))

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        height = self.minimumSize().height()
        places, x, y = [], 0, 0
        for item in self._items:
            if not item.isEmpty():
                wanted = item.sizeHint().width()
                if x and x + wanted > width:
                    x, y = 0, y + height + SPACING
                places.append((item, QRect(x, y, wanted, height)))
                x += wanted + 2 * SPACING
        return places


def message_box(parent: QWidget, text: str, details: str = "") -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Clair", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    return box


def agrees(parent: QWidget, question: str) -> bool:
    box = message_box(parent, question)
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    box.setDefaultButton(QMessageBox.StandardButton.No)
    answer = box.exec()
    box.deleteLater()
    return answer == QMessageBox.StandardButton.Yes


def show_dialog(parent: QWidget, title: str, *parts: QWidget) -> None:
    """Something to read, above a Close button."""
    dialog, buttons = QDialog(parent), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons.rejected.connect(dialog.reject)
    fill(dialog, column(*parts, buttons), margin=12)
    dialog.resize(680, 520)
    dialog.open()


def ask_open(parent: QWidget, title: str, filters: str = "") -> str:
    return _remember(QFileDialog.getOpenFileName(parent, title, _folder(), filters)[0])


def ask_open_many(parent: QWidget, title: str, filters: str = "") -> list[str]:
    return [_remember(path) for path in QFileDialog.getOpenFileNames(parent, title, _folder(), filters)[0]]


def ask_folder(parent: QWidget, title: str) -> str:
    return _remember(QFileDialog.getExistingDirectory(parent, title, _folder()))


def ask_save(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> str:
    """Ask where to save. `kinds` maps each suffix, such as ".csv", to its description."""
    filters = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    safe = "".join("-" if c in '\\/:*?"<>|' or not c.isprintable() else c for c in name)[:100]
    offered = str(Path(_folder(), safe))
    if Path(offered).is_dir():  # such as the one that a corpus came from, which the dialog would go into
        offered += next(iter(kinds))
    path, chosen = QFileDialog.getSaveFileName(parent, title, offered, ";;".join(filters))
    if path and not path.lower().endswith(tuple(kinds)):
        path += filters.get(chosen, next(iter(kinds)))
        # The dialog asked about another name.
        if Path(path).exists() and not agrees(parent, f"{Path(path).name} already exists. Replace it?"):
            return ""
    return _remember(path)


def _folder() -> str:
    return setting("folder", str(Path.home()))


def _remember(path: str) -> str:
    if path:
        chosen_files.add(path)
        QSettings().setValue("folder", str(Path(path).parent))
    return path
