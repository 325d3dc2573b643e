"""The process around the window: its log, its garbage collection and its last line of defence."""

import gc
import importlib
import logging
import signal
import sys
from contextlib import suppress
from importlib import resources
from logging.handlers import RotatingFileHandler

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import clair_engine as clair
from clair_engine.kernels import compiling_elsewhere
from clair_engine.progress import Progress, track
from clair_gui.shell.desktop import Application, switch_interval
from clair_gui.shell.recovery import data_folder
from clair_gui.shell.warming import warm_up
from clair_gui.shell.window import TABS, Window
from clair_gui.state.jobs import Jobs, describe
from clair_gui.state.preferences import setting
from clair_gui.widgets import theme

TITLE_BAR = 30  # pixels, roughly
MOST_WALKED = 400_000  # objects, which a collection gets through in about 50 ms


def run(path: str | None, sample: bool) -> int:
    application = Application()
    window = open_window(application, path, sample)
    application.asked_to_open.connect(window.open_paths)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    application.aboutToQuit.connect(window.workspace.jobs.shut_down)  # as when the user logs out
    return application.exec()


def open_window(application: QApplication, path: str | None = None, sample: bool = False) -> Window:
    def loaded(_: object) -> None:
        # Only now, or the window would import the panes itself and stall while it did.
        collector.set_aside()  # the modules live for ever, so later collections need not walk through them
        if sample:
            window.open_samples()
        elif path:
            window.open_paths([path])
        own_jobs = Jobs(window)  # not the project's, which end when another is opened
        application.aboutToQuit.connect(own_jobs.shut_down)
        own_jobs.start("", lambda _: None, warm_up)

    application.setOrganizationName("Clair")
    application.setApplicationName("Clair")
    application.setWindowIcon(QIcon(str(resources.files("clair_resources") / "icon.svg")))
    _follow_theme()
    application.styleHints().colorSchemeChanged.connect(_follow_theme)
    _log_to_file()
    compiling_elsewhere.set()  # until `warm_up` finds otherwise
    sys.setswitchinterval(switch_interval())
    collector = Collector(application)
    window = Window()
    window.workspace.left.connect(collector.release)
    sys.excepthook = lambda _, error, __: window.banner.tell(*describe(error))
    # A window that fills a small screen would have its status bar pushed off by the title bar.
    if window.height() + TITLE_BAR > window.screen().availableGeometry().height():
        window.showMaximized()
    else:
        window.show()
    description = "Starting" if path or sample else ""
    QTimer.singleShot(0, window, lambda: window.workspace.jobs.start(description, loaded, _import_everything))
    return window


class Collector(QTimer):
    """Collects garbage. Python would, in whichever thread allocates, and could destroy a widget there.

    A full collection walks through every object, which with a million documents takes seconds. So objects
    that survive in great numbers are set aside, until their project is closed.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=250)
        self._survivors, self._has_set_aside = 0, False
        gc.disable()
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        young, middle, old = gc.get_count()
        if young > 5000:
            self._survivors += young - gc.collect(2 if old > 20 else 1 if middle > 10 else 0)
        if self._survivors > MOST_WALKED:
            self._sweep()
            self._has_set_aside = True

    def _sweep(self) -> None:
        gc.collect()
        self.set_aside()

    def set_aside(self) -> None:
        gc.freeze()
        self._survivors = 0

    def release(self) -> None:
        if self._has_set_aside:
            gc.unfreeze()
            self._survivors, self._has_set_aside = 0, False
            QTimer.singleShot(1000, self, self._sweep)  # once the views let go


def _follow_theme(*_: object) -> None:
    theme.apply(setting("theme", "system"))


def _log_to_file() -> None:
    with suppress(OSError):
        data_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(data_folder() / "clair.log", "a", 1_000_000, 1, "utf-8", delay=True)
        logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(name)s: %(message)s")


def _import_everything(progress: Progress = None) -> None:
    for name in track(dir(clair), progress, "Starting"):
        getattr(clair, name)
    for tab in track(TABS, progress, "Starting"):
        importlib.import_module(f"clair_gui.panes.{tab.lower()}")
