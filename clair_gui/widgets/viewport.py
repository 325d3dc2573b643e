"""What the network canvas and the map share: a picture that can be panned and zoomed, above its legend."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from clair_engine.figures.camera import Camera
from clair_engine.figures.legend import Legend
from clair_engine.figures.surface import Fill
from clair_engine.table import printable, shortened
from clair_engine.value import Value
from clair_gui.state.jobs import Jobs
from clair_gui.widgets import theme
from clair_gui.widgets.backdrop import Backdrop, Paint
from clair_gui.widgets.basics import add_action, literal, swatch
from clair_gui.widgets.surface import QtSurface, screen_width

LEGEND_SHARE = 0.2  # of the height, at most; the other entries are in a menu
LEGEND_HELP = "Click to select this group; Shift-click adds it to the selection."
ZOOMS = 0.3, 300.0
ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_ARROWS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}

View = tuple[float, float, float]  # x, y and zoom


class Viewport(QWidget):
    """A subclass sets the `scene`, and takes the mouse."""

    looked = Signal(object)  # the new `view`

    scene: Any

    def __init__(self, jobs: Jobs, name: str, help: str, paint: Paint) -> None:
        super().__init__()
        self._jobs, self.scene = jobs, None
        self.values: Sequence[Value] = ()  # what the scene shows, as for `Drawing`
        self.remembered: dict[str, Any] = {}  # how it was last exported
        self.setAccessibleName(name)
        self.setAccessibleDescription(help)
        self.setStatusTip(help)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 160)
        self.view: View | None = None  # None shows the whole
        self.whole = Camera(0, 0, 1, 1, 1, 1)
        self.legend = Legend([], screen_width, 1)
        self.backdrop = Backdrop(self, self._next_frame, paint)
        self.backdrop.finished.connect(self.update)

    def wanted(self) -> Any:
        """The scene for the next frame, or None."""
        return self.scene

    def plain(self) -> Any:
        """The scene without its selection and its filter; None if it has neither."""
        raise NotImplementedError

    def pick_group(self, group: int, adding: bool) -> None:
        raise NotImplementedError

    def refit(self) -> None:
        if self.scene is not None:
            entries, most = self.scene.key(theme.current()), max(LEGEND_SHARE * self.height(), 42)
            self.legend = Legend(entries, screen_width, self.width(), most)
            self.whole = self.scene.fitting(*self.area)
            self.redraw()

    def group_at(self, place: QPoint | QPointF) -> int | None:
        """The group of the legend's entry there."""
        return self.legend.group_at(place.x(), place.y() - self.camera.height)

    def click_legend(self, place: QPointF, adding: bool) -> None:
        if (group := self.group_at(place)) is not None:
            self.pick_group(group, adding)
        elif self.legend.has_more_at(place.x(), place.y() - self.camera.height):
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for entry in self.legend.left_out:
                if entry.group is not None:
                    text = literal(shortened(printable(entry.text), 60))
                    add_action(menu, text, partial(self.pick_group, entry.group, adding)).setIcon(
                        swatch(entry.colour)
                    )
            menu.popup(self.mapToGlobal(place.toPoint()))

    def export(self) -> None:
        from clair_engine.figures.writing import Drawing  # not at start-up
        from clair_gui.widgets.export_dialog import Export, ExportDialog

        if self.scene is not None:
            drawing, plain = Drawing(self.scene, self.values), self.plain()
            view = self.view and self.camera.view
            export = Export(
                self.accessibleName(), drawing, plain and Drawing(plain, self.values), view, self.remembered
            )
            ExportDialog(self.window(), self._jobs, export).open()

    def paint_marks(self, painter: QPainter) -> None:
        """What follows the pointer, over the picture."""

    @property
    def camera(self) -> Camera:
        return self.whole if self.view is None else Camera(*self.view, self.whole.fit, *self.area)

    @property
    def area(self) -> tuple[float, float]:
        """The picture's width and height."""
        return self.width(), max(self.height() - self.legend.height, 60)

    @property
    def busy(self) -> bool:
        return self.backdrop.busy

    def look(self, view: View | None) -> None:
        if view != self.view:
            self.view = view and (float(view[0]), float(view[1]), float(np.clip(view[2], *ZOOMS)))
            self.looked.emit(self.view)
            self.redraw()

    def fit(self) -> None:
        self.look(None)

    def pan(self, shift: QPointF) -> None:
        camera = self.camera
        self.look((camera.x - shift.x() / camera.scale, camera.y + shift.y() / camera.scale, camera.zoom))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        camera = self.camera
        zoom = float(np.clip(camera.zoom * factor, *ZOOMS))
        middle = np.array([camera.x, camera.y])
        fixed = middle if about is None else camera.to_layout(about.x(), about.y())
        x, y = fixed + (middle - fixed) * camera.zoom / zoom
        self.look((x, y, zoom))

    def bring_into_sight(self, position: np.ndarray) -> None:
        if not QRectF(0, 0, *self.area).contains(*self.camera.to_screen(position)):
            self.look((position[0], position[1], self.camera.zoom))

    def redraw(self) -> None:
        self.backdrop.request()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, camera, frame = theme.current(), self.camera, self.backdrop.frame
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            if frame is not None:  # moved to where it belongs now, until the next one is ready
                corners = [
                    frame.camera.to_layout(0, 0),
                    frame.camera.to_layout(frame.camera.width, frame.camera.height),
                ]
                (left, top), (right, bottom) = camera.to_screen(np.array(corners))
                painter.drawImage(QRectF(left, top, right - left, bottom - top), frame.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours.accent), 2))
            self.paint_marks(painter)
            surface = QtSurface(painter)
            with surface.within((0, camera.height, self.width(), self.height())):
                surface.rectangle((0, 0, self.width(), self.legend.height), Fill(colours.paper))
                self.legend.paint(surface, colours)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QColor(colours.accent if self.hasFocus() else colours.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: Any) -> None:
        self.refit()

    def showEvent(self, event: Any) -> None:
        self.redraw()

    def hideEvent(self, event: Any) -> None:
        self.backdrop.stop()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.group_at(event.pos()) is not None:
            QToolTip.showText(event.globalPos(), LEGEND_HELP, self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS:
            self.pan(QPointF(*_ARROWS[Qt.Key(event.key())]) * 60)
        elif event.text() in ("+", "=", "-"):
            self.zoom(0.8 if event.text() == "-" else 1.25)
        elif event.text() == "0" or event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def _next_frame(self) -> tuple[Any, Camera, float] | None:
        scene = self.wanted() if self.isVisible() else None
        return None if scene is None else (scene, self.camera, self.devicePixelRatioF())


def toggled(selected: np.ndarray, group: np.ndarray, adding: bool) -> np.ndarray:
    """The selection after a click on a group. One that is in it already is taken out."""
    if not adding:
        return group
    return np.setdiff1d(selected, group) if np.isin(group, selected).all() else np.union1d(selected, group)


def stored_view(stored: object) -> View | None:
    """A view as a project holds it, if it is sound."""
    match stored:
        case [float(x), float(y), float(zoom)] if np.isfinite([x, y, zoom]).all():
            return x, y, zoom
    return None
