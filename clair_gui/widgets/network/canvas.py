"""The network canvas: zoom, pan, point, select and drag."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEasingCurve, QEvent, QPointF, QRectF, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QToolTip

from clair_engine.figures.network.drawing import paint
from clair_engine.figures.network.scene import MOST_EDGES, Scene
from clair_gui.state.jobs import Jobs
from clair_gui.widgets.basics import tip
from clair_gui.widgets.viewport import ADDING, Viewport, toggled

GLIDE_MS = 600
REACH = 4  # pixels by which a click may miss
HELP = "Scroll to zoom, drag to pan, double-click to fit. Shift-drag selects; dragging a node pins it."


class Canvas(Viewport):
    """Shows a `Scene`. It only reports what the user does; the owner shows the scene that follows."""

    picked = Signal(object)  # node numbers
    edge_picked = Signal(int, int)
    dropped = Signal(object)  # node number to (x, y)
    scene: Scene | None

    def __init__(self, jobs: Jobs, name: str = "Network") -> None:
        super().__init__(jobs, name, HELP, paint)
        self._between: np.ndarray | None = None  # positions during a glide or a drag
        self._glide_from = np.zeros((0, 2))
        self._pressed = self._pointer = QPointF()
        self._gesture = ""
        self._hovered: int | None = None
        self._held = np.zeros(0, dtype=int)
        self._glide = QVariantAnimation(self, duration=GLIDE_MS, startValue=0.0, endValue=1.0)
        self._glide.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self._glide.valueChanged.connect(self._on_glide)

    @property
    def busy(self) -> bool:
        return self.backdrop.busy or self._between is not None

    def show_scene(self, scene: Scene, *, glide: bool = True) -> None:
        """Nodes glide to new positions from where they were; new nodes unfold from the middle."""
        before, self.scene = self.scene, scene
        if before is None or before.positions is not scene.positions:
            self._glide.stop()
            self._between, self._hovered, self._gesture = None, None, ""
            same_nodes = before is not None and before.names == scene.names
            if not same_nodes:
                self.backdrop.clear()
            if glide and len(scene.positions):
                middle = scene.positions.mean(axis=0)
                unfolding = middle + 0.4 * (scene.positions - middle)
                self._glide_from = self._between = before.positions if before and same_nodes else unfolding
                self._glide.start()
        self.refit()

    def reveal(self, node: int) -> None:
        """Pan to a node, if it is out of sight."""
        if self.scene is not None:
            self.bring_into_sight(self.scene.positions[node])

    def plain(self) -> Scene | None:
        scene = self.scene
        if scene is None or (scene.part is None and not len(scene.selected)):
            return None
        return replace(scene, selected=scene.selected[:0], part=None)

    def pick_group(self, group: int, adding: bool) -> None:
        if self.scene is not None:
            self.picked.emit(
                toggled(self.scene.selected, self.scene.colouring.members(group), adding).tolist()
            )

    # Painting

    def paint_marks(self, painter: QPainter) -> None:
        if self._gesture == "box":
            painter.drawRect(QRectF(self._pressed, self._pointer))
        elif self._hovered is not None and self.scene is not None and not self._gesture:
            radius = self.scene.radii(self.camera)[self._hovered] + 2
            middle = self.camera.to_screen(self.scene.positions[self._hovered])
            painter.drawEllipse(QPointF(*middle), radius, radius)

    def wanted(self) -> Scene | None:
        if self.scene is None or self._between is None:
            return self.scene
        return replace(self.scene, positions=self._between, moving=self._gesture != "drag")

    def _on_glide(self, share: float) -> None:
        if self.scene is not None:
            self._between = (
                self._glide_from + share * (self.scene.positions - self._glide_from) if share < 1 else None
            )
            self.redraw()

    # The mouse

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._node_at(event.position()) is None:
            self.fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.scene is not None and event.button() != Qt.MouseButton.RightButton:
            self._pressed = self._pointer = event.position()
            self._gesture = "click"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, scene = event.position(), self.scene
        if scene is None:
            return
        if self._gesture == "click":
            if (place - self._pressed).manhattanLength() < QApplication.startDragDistance():
                return
            self._begin_drag(scene, event)
        if self._gesture == "pan":
            self.pan(place - self._pointer)
        elif self._gesture == "drag":
            self._between = scene.positions.copy()
            shift = (place - self._pressed) / self.camera.scale
            self._between[self._held] += shift.x(), -shift.y()
            self.redraw()
        elif not self._gesture and (node := self._node_at(place)) != self._hovered:
            self._hovered = node
            QToolTip.showText(
                event.globalPosition().toPoint(), "" if node is None else _about(scene, node), self
            )
        self._pointer = place
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture, scene = self._gesture, "", self.scene
        if scene is None:
            return
        if gesture == "click":
            self._click(scene, event.position(), bool(event.modifiers() & ADDING))
        elif gesture == "box":
            corners = np.array([(point.x(), point.y()) for point in (self._pressed, event.position())])
            points = self.camera.to_screen(scene.positions)
            inside = ((points >= corners.min(axis=0)) & (points <= corners.max(axis=0))).all(axis=1)
            self.picked.emit(np.flatnonzero(inside).tolist())
        elif gesture == "drag" and self._between is not None:
            self.look((self.camera.x, self.camera.y, self.camera.zoom))
            self.scene, self._between = replace(scene, positions=self._between), None
            self.dropped.emit(
                {node: tuple(self.scene.positions[node].tolist()) for node in self._held.tolist()}
            )
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def _begin_drag(self, scene: Scene, event: QMouseEvent) -> None:
        # In a crowd there is a node under every pixel, and a drag is surely meant to pan.
        node = self._node_at(self._pressed)
        if event.modifiers() & ADDING:
            self._gesture = "box"
        elif node is None or (scene.radii(self.camera)[node] < 3 and node not in scene.selected):
            self._gesture = "pan"
        else:
            self._glide.stop()
            self._gesture, self._held = "drag", scene.selected if node in scene.selected else np.array([node])

    def _click(self, scene: Scene, place: QPointF, adding: bool) -> None:
        if place.y() > self.camera.height:
            self.click_legend(place, adding)
        elif (node := self._node_at(place)) is not None:
            others = [each for each in scene.selected.tolist() if each != node] if adding else []
            self.picked.emit(others if adding and node in scene.selected else [node, *others])
        elif (edge := self._edge_at(scene, place)) is not None:
            self.edge_picked.emit(int(scene.sources[edge]), int(scene.targets[edge]))
        elif not adding:
            self.picked.emit([])

    def _node_at(self, place: QPointF) -> int | None:
        if self.scene is None or not len(self.scene.positions) or place.y() > self.camera.height:
            return None
        offsets = self.camera.to_screen(self.scene.positions) - (place.x(), place.y())
        gaps = np.hypot(*offsets.T) - self.scene.radii(self.camera)
        return int(gaps.argmin()) if gaps.min() <= REACH / 2 else None

    def _edge_at(self, scene: Scene, place: QPointF) -> int | None:
        points = self.camera.to_screen(scene.positions) - (place.x(), place.y())
        starts = points[scene.sources[:MOST_EDGES]]
        steps = points[scene.targets[:MOST_EDGES]] - starts
        shares = np.clip(-(starts * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-9), 0, 1)
        gaps = np.hypot(*(starts + shares[:, None] * steps).T)
        return int(gaps.argmin()) if gaps.min(initial=np.inf) <= REACH else None


def _about(scene: Scene, node: int) -> str:
    colour = scene.colouring.about(node)
    lines = [
        scene.names[node][:300],
        colour and f"{scene.colouring.title}: {colour}",
        f"Edges: {scene.degrees[node]:,}",
    ]
    return tip("\n".join(filter(None, lines)))
