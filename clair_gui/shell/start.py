"""What an empty project shows: the ways to begin."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QWidget

from clair_gui.widgets.basics import button, column, fill, label, row, tip

WAYS = (
    ("add_folder", "Add a Folder…", "Text, HTML, PDF or Word files. Sub-folders become labels."),
    ("add_files", "Add Files…", "A spreadsheet of texts, an archive, or a network file."),
    ("crawl_site", "Crawl a Website…", "Pages and the links between them."),
    ("open", "Open a Project…", "Go on where you left off."),
    (
        "sample",
        "Explore the Samples",
        "Articles on the elements, and reports of an invented storm. Model-written.",
    ),
    ("show_manual", "Read the Manual", "Four short guides, each from a question to a figure."),
)


class Start(QWidget):
    def __init__(self, trigger: Callable[[str], object], open_project: Callable[[str], object]) -> None:
        super().__init__()
        self.buttons = {name: self._button(name, text, trigger) for name, text, _ in WAYS}
        widest = max(each.sizeHint().width() for each in self.buttons.values())
        for each in self.buttons.values():
            each.setFixedSize(widest + 24, each.sizeHint().height() + 10)
        ways = [row(self.buttons[name], label(about, muted=True), None) for name, _, about in WAYS]
        self._recent = QListWidget()
        self._recent.setAccessibleName("Recent projects")
        self._recent.setStyleSheet("QListView { activate-on-singleclick: 1; }")  # as the buttons above do
        self._recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self._recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._recent.itemActivated.connect(lambda item: open_project(item.data(Qt.ItemDataRole.UserRole)))
        self._history = column(label(), label("Recent projects", muted=True), self._recent)
        card = QFrame()
        card.setProperty("role", "card")
        invitation = label("Drop a folder of texts on this window to see what is in it, or:")
        fill(card, column(label("Clair", size=2.2), invitation, label(), *ways, self._history), margin=32)
        fill(self, column(None, row(None, card, None), None))

    def show_recent(self, paths: Sequence[str]) -> None:
        self._recent.clear()
        for path in paths[:5]:
            item = QListWidgetItem(f"{Path(path).stem}   –   {Path(path).parent}", self._recent)
            item.setData(Qt.ItemDataRole.UserRole, path)
            item.setToolTip(tip(path))
        self._recent.setFixedHeight(self._recent.count() * max(self._recent.sizeHintForRow(0), 0) + 6)
        self._history.setVisible(bool(paths))

    @staticmethod
    def _button(name: str, text: str, trigger: Callable[[str], object]) -> QWidget:
        return button(text, lambda: trigger(name))
