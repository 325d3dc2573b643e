"""What Windows and macOS need the window's process to do differently."""

import sys

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    """macOS hands over a double-clicked file, or one dropped on the Dock, as an event, not an argument."""

    asked_to_open = Signal(list)

    def __init__(self) -> None:
        # macOS sends the arguments as events too, and Qt drops those that it was given.
        super().__init__(sys.argv if sys.platform == "darwin" else sys.argv[:1])
        self._paths: list[str] = []
        self._gathering = QTimer(self, singleShot=True, interval=100)  # files dropped together are one corpus
        self._gathering.timeout.connect(self._hand_over)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._paths.append(event.file())
            self._gathering.start()
            return True
        return super().event(event)

    def _hand_over(self) -> None:
        paths, self._paths = self._paths, []
        self.asked_to_open.emit(paths)


def switch_interval() -> float:
    """The seconds that the window waits for the GIL when a job runs Python."""
    # Windows counts whole milliseconds; less would become 0, and waiting threads would spin.
    return 0.001 if sys.platform == "win32" else 0.0003
