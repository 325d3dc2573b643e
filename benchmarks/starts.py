"""Races at starting: the window, a first launch, and a small command."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.datasets import Data
from benchmarks.harness import Race, Work, check_equal

_FIRST_PAINT = """
import os
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication
class Watch(QObject):
    def eventFilter(self, watched, event):
        return event.type() == QEvent.Type.Paint and os._exit(42)
{imports}
application = QApplication([])
window = {window}
application.installEventFilter(watch := Watch())
window.show()
application.exec()
"""


def start(imports: str, window: str, data: Data) -> Work:
    command = [sys.executable, "-c", _FIRST_PAINT.format(imports=imports, window=window)]
    return lambda: subprocess.run(command, env=os.environ | {"XDG_DATA_HOME": str(data.scratch)}).returncode


_FIRST_DRAWING = """
import multiprocessing, os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from clair_gui.shell.runtime import open_window
application = QApplication([])
window = open_window(application, sample=True)
def look():
    pane = window.workspace.state.items and window.tabs.currentWidget().currentWidget()
    if hasattr(pane, "canvas") and pane.canvas.backdrop.frame is not None:
        [each.kill() for each in multiprocessing.active_children()]
        os._exit(42)
timer = QTimer(interval=20, timeout=look)
timer.start()
application.exec()
"""


def first_launch(data: Data) -> Work:
    """With no kernel compiled."""

    def launch() -> int:
        with tempfile.TemporaryDirectory() as empty:
            folders = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR"), empty)
            return subprocess.run([sys.executable, "-c", _FIRST_DRAWING], env=os.environ | folders).returncode

    return launch


def small_command(data: Data) -> Work:
    command = [Path(sys.executable).with_name("clair"), "terms", data.folder / "corpora" / "inaugural"]
    return lambda: subprocess.run(command, capture_output=True).returncode


def bare_imports(data: Data) -> Work:
    return lambda: subprocess.run([sys.executable, "-c", "import numpy, scipy.sparse"]).returncode


def check_painted(data: Data, *codes: int) -> str:
    assert codes == (42, 42)
    return "both painted"


RACES = [
    Race(
        "start",
        "start to first window",
        1 / 1.5,
        partial(start, "from clair_gui.shell.runtime import open_window", "open_window(application)"),
        {"a bare window": partial(start, "import pyqtgraph", "pyqtgraph.PlotWidget()")},
        check_painted,
    ),
    Race(
        "start",
        "first launch to the drawn samples",
        1 / 3,
        first_launch,
        {"a bare window": partial(start, "import pyqtgraph", "pyqtgraph.PlotWidget()")},
        check_painted,
    ),
    Race(
        "start",
        "clair terms on the inaugurals",
        1 / 2.5,
        small_command,
        {"importing NumPy and scipy.sparse": bare_imports},
        check_equal,
    ),
]
