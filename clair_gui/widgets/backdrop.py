"""Drawing a large picture without holding up the window."""

import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from clair_engine.figures.camera import Camera
from clair_gui.widgets import theme
from clair_gui.widgets.surface import QtSurface

SLICE_SECONDS = 0.012

Paint = Callable[..., Iterator[None]]  # takes a surface, a scene, a camera and a theme, and yields often


@dataclass(frozen=True)
class Frame:
    image: QImage
    scene: Any
    camera: Camera


class Backdrop(QObject):
    """Paints frames a slice at a time, between other events. `frame` is the last one finished.

    A frame that was begun is always finished, so that a steady stream of requests, as from a drag,
    still shows a steady stream of pictures.
    """

    finished = Signal()

    def __init__(
        self, parent: QObject, wanted: Callable[[], tuple[Any, Camera, float] | None], paint: Paint
    ) -> None:
        super().__init__(parent)
        self._wanted, self._paint_scene = wanted, paint
        self.frame: Frame | None = None
        self._painting: Generator[None, None, None] | None = None
        self._stale = False
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._advance)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def request(self) -> None:
        self._stale = True
        self._timer.start()

    def clear(self) -> None:
        self.stop()
        self.frame = None

    def stop(self) -> None:
        if self._painting is not None:
            self._painting.close()
        self._painting = None
        self._timer.stop()

    def _advance(self) -> None:
        if self._painting is None:
            wanted = self._wanted() if self._stale else None
            self._stale = False
            if wanted is None:
                self._timer.stop()
                return
            self._painting = self._paint(*wanted)
        painting, self._painting = self._painting, None  # if it raises, it is not tried again
        deadline = time.monotonic() + SLICE_SECONDS
        for _ in painting:
            if time.monotonic() > deadline:
                self._painting = painting
                return
        self.finished.emit()

    def _paint(self, scene: Any, camera: Camera, ratio: float) -> Generator[None, None, None]:
        colours = theme.current()
        image = QImage(
            QSize(round(camera.width * ratio), round(camera.height * ratio)), QImage.Format.Format_RGB32
        )
        image.setDevicePixelRatio(ratio)
        image.fill(QColor(colours.paper))
        painter = QPainter(image)
        try:
            yield from self._paint_scene(QtSurface(painter), scene, camera, colours)
        finally:
            painter.end()
        self.frame = Frame(image, scene, camera)
