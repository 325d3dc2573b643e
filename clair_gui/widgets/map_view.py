"""The map on screen: pan, zoom, point, click and lasso."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPolygonF
from PySide6.QtWidgets import QApplication, QHBoxLayout, QToolButton, QToolTip, QWidget

from clair_engine.figures.map import raster
from clair_engine.figures.map.drawing import paint, paint_ring, pixel_view, placed_names
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.regions import Name
from clair_gui.state.jobs import Jobs
from clair_gui.widgets import theme
from clair_gui.widgets.basics import tip
from clair_gui.widgets.surface import QtSurface, screen_width
from clair_gui.widgets.viewport import ADDING, Viewport

REACH = 5  # pixels by which the pointer may miss a dot
HELP = "Scroll or press + and - to zoom, drag or use the arrows to pan, 0 to fit. Shift-drag draws a lasso."


class MapView(Viewport):
    """Shows a `MapScene`. It only reports what the user does; the owner shows the scene that follows."""

    picked = Signal(object)  # an array of points
    toggled = Signal(int)  # a point to add to the selection, or to take from it
    name_picked = Signal(object)  # a Name
    group_picked = Signal(object, bool)  # the points of a legend's entry, and whether to add them
    scene: MapScene | None

    def __init__(self, jobs: Jobs, name: str) -> None:
        super().__init__(jobs, name, HELP, paint)
        self.lassoing = False  # whether a plain drag draws a lasso
        self._gesture = ""
        self._trail: list[QPointF] = []  # of the pointer, since it was pressed
        self._hovered: int | None = None
        self._names: list[Name] | None = None
        self._add_zoom_buttons()

    def show_scene(self, scene: MapScene) -> None:
        if self.scene is None or self.scene.positions is not scene.positions:
            self.backdrop.clear()
        self.scene, self._hovered = scene, None
        self.refit()

    def add_button(self, button: QWidget) -> None:
        """In the corner, before those that zoom."""
        button.setCursor(Qt.CursorShape.ArrowCursor)
        self._corner.insertWidget(1, button, alignment=Qt.AlignmentFlag.AlignTop)
        self._corner.insertSpacing(2, 6)

    def names(self) -> list[Name]:
        """Those on show."""
        if self._names is None:
            self._names = [] if self.scene is None else placed_names(self.scene, self.camera, screen_width)
        return self._names

    def frame_points(self, points: np.ndarray) -> None:
        """Zoom to where most of these points are."""
        if self.scene is not None and len(points):
            sample = self.scene.positions[points[:: len(points) // 2000 + 1]]
            low, high = np.quantile(sample, [0.04, 0.96], axis=0)
            zoom = 0.7 * (np.array(self.area) / np.maximum(high - low, 1e-9)).min() / self.whole.fit
            x, y = (low + high) / 2
            self.look((x, y, float(np.clip(zoom, 1, 12))))

    def plain(self) -> MapScene | None:
        scene = self.scene
        if scene is None or (scene.lit is None and not len(scene.marked)):
            return None
        return replace(scene, lit=None, lit_regions=(), marked=scene.marked[:0])

    def pick_group(self, group: int, adding: bool) -> None:
        if self.scene is not None:
            self.group_picked.emit(
                np.intersect1d(self.scene.colouring.members(group), self.scene.shown), adding
            )

    def redraw(self) -> None:
        self._names = None
        super().redraw()

    def paint_marks(self, painter: QPainter) -> None:
        colours = theme.current()
        if self._gesture == "lasso":
            inside = QColor(colours.accent)
            inside.setAlphaF(0.1)
            painter.setBrush(inside)
            painter.drawPolygon(QPolygonF(self._trail), Qt.FillRule.WindingFill)
        elif self._hovered is not None and self.scene is not None and not self._gesture:
            paint_ring(QtSurface(painter), self.scene, self._hovered, self.camera, colours)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter opens the text nearest to the middle."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if (point := self._point_at(QPointF(*self.area) / 2, max(self.area))) is not None:
                self.picked.emit(np.array([point]))
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.scene is not None and self.scene.lit is not None and self._name_at(event.position()):
            self.frame_points(self.scene.lit)  # which the first click chose
        elif self._point_at(event.position()) is None:
            self.fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._gesture, self._trail = "click", [event.position()]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = event.position()
        if self._gesture == "click":
            if (place - self._trail[0]).manhattanLength() < QApplication.startDragDistance():
                return
            self._gesture = "lasso" if self.lassoing or event.modifiers() & ADDING else "pan"
            QToolTip.hideText()
        if self._gesture == "pan":
            self.pan(place - self._trail.pop())
        if self._gesture:
            self._trail.append(place)
        else:
            self._hover(event)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, ""
        if self.scene is not None and gesture == "click":
            self._click(self.scene, event.position(), bool(event.modifiers() & ADDING))
        elif self.scene is not None and gesture == "lasso":
            self.picked.emit(self._lassoed(self.scene))
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def _add_zoom_buttons(self) -> None:
        """For those without a wheel. The keyboard has its own keys, so Tab passes them by."""
        self._corner = corner = QHBoxLayout(self)
        corner.setContentsMargins(4, 4, 4, 4)
        corner.setSpacing(0)
        corner.addStretch()
        for text, name, pressed in (
            ("+", "Zoom in", lambda: self.zoom(1.6)),
            ("−", "Zoom out", lambda: self.zoom(1 / 1.6)),
            ("Fit", "Show the whole map", self.fit),
        ):
            each = QToolButton()
            each.setText(text)
            each.setToolTip(name)
            each.setAccessibleName(name)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setCursor(Qt.CursorShape.ArrowCursor)
            each.clicked.connect(pressed)
            corner.addWidget(each, alignment=Qt.AlignmentFlag.AlignTop)

    def _hover(self, event: QMouseEvent) -> None:
        name = self._name_at(event.position())
        point = None if name else self._point_at(event.position())
        idle = Qt.CursorShape.CrossCursor if self.lassoing else Qt.CursorShape.ArrowCursor
        self.setCursor(Qt.CursorShape.PointingHandCursor if name else idle)
        if point != self._hovered and self.scene is not None:
            self._hovered = point
            about = "" if point is None else tip(self.scene.about(point))
            QToolTip.showText(event.globalPosition().toPoint(), about, self)

    def _click(self, scene: MapScene, place: QPointF, adding: bool) -> None:
        if place.y() > self.camera.height:
            self.click_legend(place, adding)
        elif name := self._name_at(place):
            self.name_picked.emit(name)
        elif (point := self._point_at(place)) is None:
            if not adding:
                self.picked.emit(scene.shown[:0])
        elif adding:
            self.toggled.emit(point)
        else:
            self.picked.emit(np.array([point]))

    def _name_at(self, place: QPointF) -> Name | None:
        at = place.x(), place.y()
        return next(
            (it for it in self.names() if (it.box[:2] <= at).all() and (at <= it.box[2:]).all()), None
        )

    def _point_at(self, place: QPointF, reach: float = REACH) -> int | None:
        """A lit point goes before a faded one."""
        scene, camera = self.scene, self.camera
        if scene is None or place.y() > camera.height:
            return None
        x, y = camera.to_layout(place.x(), place.y()).tolist()
        within = (reach + scene.radius(camera)) / camera.scale
        for points in [scene.shown] if scene.lit is None else [scene.lit, scene.shown]:
            if (point := raster.nearest_point(scene.positions, points, x, y, within)) >= 0:
                return point
        return None

    def _lassoed(self, scene: MapScene) -> np.ndarray:
        image = QImage(QSize(*map(round, self.area)), QImage.Format.Format_Grayscale8)
        image.fill(0)
        with QPainter(image) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawPolygon(QPolygonF(self._trail), Qt.FillRule.WindingFill)
        mask = np.array(image.constBits(), np.uint8).reshape(image.height(), -1)
        view = pixel_view(self.camera)
        return raster.points_within(scene.positions, scene.shown, view, mask, len(scene.shown))
