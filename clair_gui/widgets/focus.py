"""The order of the Tab key. Qt's own is that in which widgets were made, not that in which they stand."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget


def tab_stops(widget: QWidget) -> Iterator[QWidget]:
    """The widgets in this one that take the keyboard, in reading order."""
    if not widget.isVisible() or not widget.isEnabled():
        return
    takes_tab = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
    if takes_tab and widget.focusProxy() is None and not isinstance(widget, QScrollArea):
        yield widget
    else:
        for part in _parts(widget):
            yield from tab_stops(part)


def _parts(widget: QWidget) -> list[QWidget]:
    def place(part: QWidget) -> tuple[int, int, int]:
        return layout.indexOf(part) if isinstance(layout, QLayout) else 0, part.y(), part.x()

    layout = widget.layout()
    parts = (each for each in widget.children() if isinstance(each, QWidget) and not each.isWindow())
    return sorted(parts, key=place)
