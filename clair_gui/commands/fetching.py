"""The dialog in which pages are fetched. It shows each as it comes, and however it ends, keeps them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QSizePolicy, QWidget

import clair_engine as clair
from clair_engine.names import counted
from clair_engine.progress import Progress, report
from clair_engine.table import printable
from clair_gui.commands.importing import tell_of_skipped
from clair_gui.state.jobs import Job
from clair_gui.state.workspace import Workspace
from clair_gui.widgets.basics import button, column, fill, label, row
from clair_gui.widgets.form import Field, Form
from clair_gui.widgets.table import TableView

REFRESH_MS = 250


class FetchDialog(QDialog):
    """A subclass turns the options into a `request`. The window can be used while it runs."""

    outcome = "fetched"  # what happens to a page that is kept

    def __init__(
        self,
        workspace: Workspace,
        parent: QWidget,
        title: str,
        about: str,
        fields: Sequence[Field],
        *above: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workspace = workspace
        self._job: Job | None = None
        self._arrivals: SimpleQueue[clair.Document | clair.Notice] = SimpleQueue()
        self._rows: list[tuple[str, str, str]] = []
        self._closing = False
        self._timer = QTimer(self, interval=REFRESH_MS)
        self._timer.timeout.connect(self._follow)
        self.form = Form(fields)
        self._options = column(label(about, muted=True, wrap=True), *above, self.form, None)
        self.log = TableView(workspace.jobs, "Pages", "line")
        self.log.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.status, self._meter = label(wrap=True), QProgressBar(textVisible=False, maximum=1000)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._meter.setAccessibleName("Progress")
        self._meter.setFixedHeight(10)
        self._start = button("Start", self._begin)
        self._stop = button("Stop", self._end, "Stop, and keep the pages fetched so far.")
        self._back = button("Change Options", lambda: self._show(self._options, self._start))
        self._close = button("Close", self.reject, "Pages fetched so far are kept.")
        buttons = row(self._back, None, self._start, self._stop, self._close)
        content = column(self._options, self.log, self._meter, self.status, buttons)
        content.setMinimumWidth(520)
        fill(self, content, margin=14)
        self._show(self._options, self._start)

    def request(self, **values: Any) -> tuple[str, partial[clair.Corpus]]:
        """A name for the corpus, and the call that fetches it."""
        raise NotImplementedError

    def remember(self) -> None:
        """Called when options have worked."""

    def done(self, result: int) -> None:
        if self._job is None:
            super().done(result)
        else:
            self._closing = True
            self._end()

    def _begin(self) -> None:
        name, call = self.request(**self.form.values())
        self._rows = []
        self._job = self._workspace.jobs.start(
            f"Fetching {name}", partial(self._on_ended, name), _stoppable, call, self._arrivals.put
        )
        self._job.on_leaving = "stop"  # so that the pages join this project, and are asked about with it
        self._show(self.log, self._stop, self._meter)
        self.resize(max(self.width(), 820), max(self.height(), 480))
        self._timer.start()
        self._list_rows()
        self._follow()

    def _end(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def _show(self, page: QWidget, default: QPushButton, *others: QWidget) -> None:
        for part in self._options, self.log, self._meter, self._start, self._stop, self._back:
            part.setVisible(part in (page, default, *others))
        # Never Stop: an Enter pressed twice would end what it began.
        self._start.setDefault(default is self._start)
        self._close.setDefault(default is self._close)
        self.status.clear()

    def _follow(self) -> None:
        if arrived := self._arrivals.qsize():
            self._rows += [_row(self._arrivals.get(), self.outcome) for _ in range(arrived)]
            self._list_rows()
        if self._job is not None:
            self._meter.setValue(round(1000 * (self._job.fraction or 0)))
            doing = "Stopping" if self._job.cancelled else printable(self._job.message[:80])
            self.status.setText(f"{self._tally()} {doing}…")

    def _list_rows(self) -> None:
        names = "outcome", "address", "title or reason"
        newest_first = {name: [each[at] for each in reversed(self._rows)] for at, name in enumerate(names)}
        self.log.show_table(clair.Table(newest_first))

    def _tally(self) -> str:
        outcomes = [outcome for outcome, _, _ in self._rows]
        pages = counted(outcomes.count(self.outcome), "page")
        return f"{pages} {self.outcome}, {outcomes.count('skipped'):,} skipped."

    def _on_ended(self, name: str, job: Job) -> None:
        self._timer.stop()
        self._job = None
        self._follow()
        if job.completed and len(job.result):
            self._keep(name, job.result, job.cancelled)
        else:
            if self._rows[1:]:
                self._show(self.log, self._close, self._back)
            else:
                self._show(self._options, self._start)
            self.status.setText(printable(job.error or "Stopped before any page was fetched.")[:500])
            if job.details:
                self._workspace.jobs.failed.emit(job.error, job.details)
        if self._closing:
            self.reject()

    def _keep(self, name: str, corpus: clair.Corpus, stopped: bool) -> None:
        name = self._workspace.add(name, corpus)
        self._workspace.command_requested.emit("Corpus/Documents")
        done = f"{self.outcome.title()} {counted(len(corpus), 'page')}."
        tell_of_skipped(self._workspace, name, done, corpus.report)
        self.remember()
        self._show(self.log, self._close, self._back)
        outcome, _, reason = self._rows[-1]
        closing = f"\nNote: {printable(reason[:200])}." if outcome == "note" else ""  # a limit, say
        ending = "Stopped" if stopped else "Finished"
        self.status.setText(f"{ending}. {self._tally()} Added as {name}.{closing}")
        self._close.setFocus()


def _stoppable(
    call: partial[clair.Corpus], on_page: Callable[[Any], object], progress: Progress = None
) -> clair.Corpus:
    """Runs on the job's thread, where Cancel becomes a `Stop`, after which the pages are returned."""

    def watch(fraction: float, message: str) -> None:
        try:
            report(progress, fraction, message)
        except BaseException:
            raise clair.Stop from None

    return call(on_page=on_page, progress=watch)


def _row(arrival: clair.Document | clair.Notice, outcome: str) -> tuple[str, str, str]:
    if isinstance(arrival, clair.Document):
        return outcome, arrival.id, arrival.title
    return "skipped" if arrival.skipped else "note", arrival.source, arrival.reason
