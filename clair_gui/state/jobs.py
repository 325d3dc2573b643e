"""The one way to do slow work in the window: a call on its own thread, with progress and Cancel."""

import ctypes
import functools
import inspect
import logging
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, Literal

from PySide6.QtCore import QObject, QThread, Signal, Slot

import clair_engine as clair
from clair_engine.access import NotAllowedError, only_reading
from clair_engine.errors import ClairError
from clair_gui.state.preferences import setting

log = logging.getLogger(__name__)

TRIM_SECONDS = 5
STACK_BYTES = 16 * 2**20  # macOS gives a thread 512 KB, which numba's compiler overflows

chosen_files: set[str] = set()  # those that the user has picked or allowed since the project was opened


class _Cancelled(BaseException):
    """Raised from the progress callback. Not an Exception, so that no library can swallow it."""


class Job(QThread):
    """One call. The thread only sets plain attributes, which the window reads when it likes."""

    def __init__(self, description: str, call: Callable[[Callable[[float, str], None]], Any]) -> None:
        super().__init__()
        self.setStackSize(STACK_BYTES)
        self.description = self.message = description
        self.fraction: float | None = None
        self.cancelled = self.completed = False  # both, if Cancel came too late
        self.result: Any = None
        self.error: str | None = None
        self.refused_file: str | None = None  # the error is that this file was not chosen
        self.details = ""  # a traceback, if the error was not the user's
        # When its project is left, it is dropped, or waited for, or stopped and then waited for.
        self.on_leaving: Literal["drop", "wait", "stop"] = "drop"
        self._call = call
        self._next_pause, self._next_trim = 0.0, time.monotonic() + TRIM_SECONDS

    def cancel(self) -> None:
        self.cancelled = True

    def run(self) -> None:
        try:
            self.result = self._call(self._report)
            self.completed = True
        except _Cancelled:
            pass
        except Exception as error:
            self.error, self.details = describe(error)
            if isinstance(error, NotAllowedError):
                self.refused_file = error.path

    def _report(self, fraction: float, message: str) -> None:
        if self.cancelled:
            raise _Cancelled
        self.fraction, self.message = fraction, message
        # A loop of small numpy calls drops and retakes the GIL too quickly for the window to get it.
        if time.monotonic() > self._next_pause:
            time.sleep(0.0002)
            self._next_pause = time.monotonic() + 0.01
        if time.monotonic() > self._next_trim:
            _trim_memory()
            self._next_trim = time.monotonic() + TRIM_SECONDS


class Jobs(QObject):
    """Starts jobs, keeps them alive until they end, and hands over their outcome on the GUI thread."""

    changed = Signal()
    failed = Signal(str, str)  # a message, and details to copy
    announced = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: dict[Job, Callable[[Job], object]] = {}
        self._leave: Callable[[], object] | None = None
        self._closed = False

    @property
    def running(self) -> list[Job]:
        return list(self._running)

    @property
    def awaited(self) -> list[Job]:
        """The jobs that must end before their project is left."""
        return [job for job in self._running if job.on_leaving != "drop"]

    def start(
        self,
        description: str,
        done: Callable[[Job], object],
        function: Callable[..., Any],
        /,
        *args: Any,
        **kwargs: Any,
    ) -> Job:
        """Call the function, with `progress=` if it takes it; then `done(job)`, however it ended.

        A job without a description is housekeeping, which the window does not show.
        """
        scheduler = setting("scheduler")

        def call(progress: Callable[[float, str], None]) -> Any:
            watched = _takes_progress(function)
            with clair.use_cluster(scheduler) if scheduler and description else nullcontext():
                return function(*args, **kwargs, **({"progress": progress} if watched else {}))

        job = Job(description, call)
        if self._closed:  # a late timer may still ask, and nothing would wait for the thread
            job.cancel()
            return job
        self._running[job] = done
        job.finished.connect(self._collect)
        job.start(QThread.Priority.LowPriority)
        self.changed.emit()
        return job

    def start_unasked(
        self, done: Callable[[Job], object], function: Callable[..., Any], /, *args: Any, **kwargs: Any
    ) -> Job:
        """Start work that a view needs. It may read only the files that the user has chosen."""
        allowed = list(chosen_files)

        @functools.wraps(function)
        def confined(*args: Any, **kwargs: Any) -> Any:
            with only_reading(allowed):
                return function(*args, **kwargs)

        return self.start("Working", done, confined, *args, **kwargs)

    def run(
        self,
        description: str,
        function: Callable[..., Any],
        /,
        *args: Any,
        then: Callable[[Any], object] | None = None,
        **kwargs: Any,
    ) -> Job:
        """A job that the user asked for: its result goes to `then`, and its error to the window."""

        def done(job: Job) -> None:
            if job.cancelled:
                self.announced.emit("Cancelled.")
            elif job.error is not None:
                self.failed.emit(job.error, job.details)
            elif then is not None:
                then(job.result)

        return self.start(description, done, function, *args, **kwargs)

    def write(self, path: str, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Job:
        """Run a function that writes `path`, and say so when it has."""

        def done(job: Job) -> None:
            if job.error is not None:
                self.failed.emit(job.error, job.details)
            else:
                self.announced.emit(f"Saved {path}" if job.completed else "Cancelled.")

        job = self.start("Exporting", done, function, *args, **kwargs)
        job.on_leaving = "wait"
        return job

    def wind_up(self, leave: Callable[[], object]) -> None:
        """Call `leave` once the awaited jobs have ended, unless one fails, which the user must see."""
        self._leave = leave if self.awaited else None
        for job in self.awaited:
            if job.on_leaving == "stop":
                job.cancel()
        if self._leave is None:
            leave()
        else:
            self.announced.emit("Waiting for the work in hand to end…")

    def cancel_all(self) -> None:
        for job in self._running:
            job.cancel()

    def shut_down(self) -> None:
        """Cancel everything and wait. Qt aborts the program if a running thread is destroyed."""
        self._closed = True
        self.cancel_all()
        for job in self._running:
            job.wait()
        self._running.clear()

    @Slot()
    def _collect(self) -> None:
        job = self.sender()
        if isinstance(job, Job) and job in self._running:
            job.wait()
            done = self._running.pop(job)
            try:
                done(job)
            finally:
                self.changed.emit()
            if job.on_leaving != "drop" and (leave := self._leave):
                self._leave = None
                if job.error is None or job.cancelled:
                    self.wind_up(leave)


def _trim_memory() -> None:
    """Linux's allocator keeps what long work has freed, which with a million documents is gigabytes."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _takes_progress(function: Callable[..., Any]) -> bool:
    return (
        not inspect.isbuiltin(inspect.unwrap(function))
        and "progress" in inspect.signature(function).parameters
    )


def describe(error: BaseException) -> tuple[str, str]:
    """An error in words, and its traceback if it is a fault of ours."""
    if isinstance(error, ClairError):
        return str(error), ""
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a sample, or a higher threshold.", ""
    log.error("Unexpected error", exc_info=error)
    return "Something went wrong inside Clair. Your project is unharmed.", "".join(
        traceback.format_exception(error)
    )
