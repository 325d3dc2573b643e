"""How the window feels on the 18,846 newsgroup posts: stalls, Cancel, panning and the threshold drag."""

import os
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

import clair_engine as clair
from benchmarks.datasets import Data
from benchmarks.harness import peak_memory
from clair_engine.figures.map import raster
from clair_gui.shell.runtime import open_window
from clair_gui.state.filter import Filter
from clair_gui.state.jobs import Jobs
from clair_gui.state.subject import Subject
from clair_gui.widgets.map_view import MapView
from clair_gui.widgets.pane import Pane
from clair_gui.widgets.viewport import Viewport

FILTERS = ["e", "the", "of the", "hock", ""]
QUERIES = [
    "space shuttle",
    '"of the"',
    "gun AND (control OR law) -waco",
    "comp* graph*",
    "what is the best way to keep the oil in a motorcycle engine clean",
]


class Session:
    def __init__(self, data: Data) -> None:
        os.environ["XDG_DATA_HOME"] = str(data.scratch)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(data.scratch))
        self.application = QApplication([])
        self.window = open_window(self.application)
        self.workspace = self.window.workspace

    def busy(self) -> bool:
        # Lazily, since searching the widgets is slow and keeps the jobs from the GIL.
        widgets = (each for kind in (Pane, Viewport) for each in self.window.findChildren(kind))
        return bool(self.workspace.jobs.running) or any(each.isVisible() and each.busy for each in widgets)

    def run(
        self, action: Callable[[], object], done: Callable[[], bool] | None = None
    ) -> tuple[float, float]:
        """The seconds until the window is idle again, and the longest that a timer had to wait meanwhile."""
        loop, timer, ticks = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer), []

        def tick() -> None:
            ticks.append(time.perf_counter())
            if len(ticks) == 1:
                action()
            elif len(ticks) > 3 and (done() if done else not self.busy()):
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        timer.stop()
        return ticks[-1] - ticks[0], float(np.diff(ticks).max())

    def start(self) -> None:
        self.step("start: imports", lambda: None)
        self.step(
            "start: kernels",
            lambda: None,
            lambda: not any(it.running for it in self.window.findChildren(Jobs)),
        )

    def has_map(self) -> bool:
        """Whether a map of topics has been painted, which is with its names."""
        if Subject(self.workspace).held("topics") is None:
            return not self.busy()  # so that a failure ends the wait
        return any(each.backdrop.frame is not None for each in self.window.findChildren(MapView))

    def step(self, name: str, action: Callable[[], object], done: Callable[[], bool] | None = None) -> None:
        seconds, stall = self.run(action, done)
        print(f"  {name:42}{seconds:8.2f} s{1000 * stall:7.0f} ms")

    def mouse(self, widget: QWidget, kind: QEvent.Type, x: float, y: float) -> None:
        left = Qt.MouseButton.LeftButton
        self.application.sendEvent(
            widget, QMouseEvent(kind, QPointF(x, y), QPointF(), left, left, Qt.KeyboardModifier(0))
        )


def stalls(session: Session, data: Data) -> None:
    window, workspace, path = session.window, session.workspace, data.scratch / "window.clair"
    print("Time to the result, and longest stall of the event loop (target 100 ms)")
    session.start()
    session.step(
        "folder to named map", lambda: window.open_paths([str(data.posts_folder())]), session.has_map
    )
    session.step("and on to sub-topics and stability", lambda: None)
    session.step("and on to the drawn network", lambda: window.show_pane("Network", "Drawing"))
    session.step("select a document", lambda: workspace.select(Subject(workspace).corpus().ids[5000:5001]))
    for tab in range(window.tabs.count()):
        title = window.tabs.tabText(tab)
        for pane in (pane for pane in window.tabs.widget(tab).panes if pane.suits(Subject(workspace))):
            session.step(f"{title} > {pane.title}", lambda: window.show_pane(title, pane.title))  # noqa: B023
    session.step("save", lambda: window.storage.save_to(path))
    window.show_pane("Network", "Drawing")
    session.step("reopen", lambda: window.storage.open(str(path)))


def looking_up(session: Session) -> None:
    def opened(view: str) -> Any:
        pane = session.window.show_pane("Terms", view)
        session.run(lambda: None)
        return pane

    def enter(pane: Any, text: str) -> None:
        pane.box.setText(text)
        pane.box.enter()

    def measure(name: str, table: Any, actions: list[Callable[[], object]]) -> None:
        times = []
        for action in actions * 3:
            before = table.model.table
            times.append(1000 * session.run(action, lambda: table.model.table is not before)[0])  # noqa: B023
            session.run(lambda: None)
        later = times[len(actions) :]
        print(f"  {name:42}{statistics.median(later):8.0f} ms{max(later):6.0f} ms{max(times):6.0f} ms")

    print("From a key or click to the new rows: median, worst, and worst with first uses (target 100 ms)")
    pane = opened("Terms")
    measure(
        "sort the vocabulary",
        pane.table,
        [partial(pane.table.order_wanted.emit, n) for n in pane.table.model.names],
    )
    measure("filter it", pane.table, [partial(pane.box.setText, text) for text in FILTERS])
    pane = opened("Search")
    session.run(partial(enter, pane, "first"))
    measure("search", pane.table, [partial(enter, pane, text) for text in QUERIES])
    pane = opened("Concordance")
    measure("concordance", pane.lines, [partial(enter, pane, text) for text in ("god", "the")])


def filtering(session: Session) -> None:
    print("From a change of the filter to the view: median, worst, and worst with first uses (target 100 ms)")
    for tab, view in ("Corpus", "Documents"), ("Topics", "Map"), ("Terms", "Terms"):
        filter_times(session, tab, view)


def filter_times(session: Session, tab: str, view: str) -> None:
    """Each condition in turn, until the view shows its new rows, or has painted its new map."""
    subject = Subject(session.workspace)
    labels = sorted({each.label for each in subject.corpus() if each.label})
    changes: list[Callable[[], object]] = [
        lambda: Filter(subject).set("label", labels[: len(labels) // 2]),
        lambda: Filter(subject).set("words", {"min": 100, "max": 500}),
        lambda: Filter(subject).set("topic", {"not": list(subject.topics().names[:3])}),
        lambda: Filter(subject).set_search(QUERIES[3]),
        lambda: Filter(subject).clear(),
    ]
    session.workspace.select(())

    def milliseconds(pane: Any, change: Callable[[], object]) -> float:
        def shown() -> object:
            return pane.map.scene if pane.title == "Map" else pane.table.model.rows

        session.run(lambda: None)
        before, drawn = shown(), pane.map if pane.title == "Map" else pane
        return 1000 * session.run(change, lambda: shown() is not before and not drawn.busy)[0]

    pane = session.window.show_pane(tab, view)
    times = [milliseconds(pane, change) for change in changes * 4]
    later = times[len(changes) :]
    print(f"  Filter, {view:34}{statistics.median(later):8.0f} ms{max(later):6.0f} ms{max(times):6.0f} ms")


def cancelling(session: Session, data: Data) -> None:
    subject, jobs = Subject(session.workspace), session.workspace.jobs
    corpus, index, pairs, network = (
        subject.corpus(),
        subject.index(),
        subject.similarities(),
        subject.network(),
    )
    work = {
        "reading": (clair.read_corpus, data.posts_folder()),
        "index": (clair.build_index, corpus),
        "cosines": (clair.cosine_similarities, index),
        "layout": (clair.layout, network),
        "statistics": (clair.network_statistics, pairs.pairs),
        "communities": (clair.communities, pairs.pairs),
        "betweenness": (clair.centrality, network, "betweenness"),
        "sweep": (clair.threshold_sweep, pairs, np.linspace(0.15, 1, 18)),
        "summary": (clair.summarize, index),
        "classifier": (clair.train_classifier, corpus),
        "clusters": (clair.kmeans_clusters, index),
        "LSI": (clair.build_lsi, index),
    }
    print("Each job whole, its longest stall, and from Cancel to idle at worst of three (target 1 s)")
    for name, call in work.items():
        waits = []
        for delay in 0.2, 0.6, 1.5:
            until = time.perf_counter() + delay
            session.run(partial(jobs.run, name, *call), lambda: time.perf_counter() > until)  # noqa: B023
            waits.append(session.run(jobs.cancel_all)[0])
        seconds, stall = session.run(partial(jobs.run, name, *call))
        print(f"  {name:42}{seconds:8.2f} s{1000 * stall:7.0f} ms{max(waits):8.2f} s")


def dragging(session: Session) -> None:
    pane = session.window.show_pane("Network", "Drawing")
    session.workspace.select(())
    session.run(lambda: None)
    histogram, times = pane.cut_off.histogram, []
    session.mouse(histogram, QEvent.Type.MouseButtonPress, histogram.x_of(0.5), 10)
    session.run(lambda: None)
    for threshold in np.linspace(0.48, 0.2, 15):
        move = (histogram, QEvent.Type.MouseMove, histogram.x_of(threshold), 10)
        times.append(1000 * session.run(lambda: session.mouse(*move))[0])  # noqa: B023
    session.run(lambda: session.mouse(histogram, QEvent.Type.MouseButtonRelease, 0, 10))
    typical = statistics.median(times)
    print(f"Threshold drag, 0.48 to 0.2: a redraw in {typical:.0f} ms, at worst {max(times):.0f} (target 50)")


def panning(session: Session, name: str, network: clair.Network) -> None:
    session.run(lambda: session.workspace.add(name, network))
    pan(session, name, session.window.show_pane("Network", "Drawing").canvas)


def panning_the_map(session: Session) -> None:
    """The posts, and then a million points scattered around them."""
    view = session.window.show_pane("Topics").map
    session.run(lambda: None)
    pan(session, "the map of the posts", view)
    scene, random = view.scene, np.random.default_rng(0)
    copies = random.choice(scene.shown, 1_000_000)
    positions = scene.positions[copies] + random.normal(0, np.ptp(scene.bounds) / 250, (len(copies), 2))
    colouring = replace(scene.colouring, groups=scene.colouring.groups[copies])
    scene = replace(scene, positions=positions, shown=np.arange(len(copies)), colouring=colouring, lit=None)
    raster.compile_for(scene.positions, scene.shown, colouring.groups)
    view.show_scene(scene)
    pan(session, "a map of a million points", view)


def pan(session: Session, name: str, canvas: Viewport) -> None:
    frames, full = [], []
    canvas.backdrop.finished.connect(lambda: full.append(1))

    def move() -> bool:
        frames.append(time.perf_counter())
        session.mouse(canvas, QEvent.Type.MouseMove, 5 + len(frames) % 100, 5)
        canvas.repaint()
        return frames[-1] - frames[0] > 3

    session.run(lambda: session.mouse(canvas, QEvent.Type.MouseButtonPress, 5, 5), move)
    session.mouse(canvas, QEvent.Type.MouseButtonRelease, 5, 5)
    shown, fresh = len(frames) // 3, len(full) // 3
    print(f"Panning {name}: {shown} frames a second (target 30), {fresh} of them drawn afresh")


def main(data: Data) -> None:
    data.posts_folder()
    session = Session(data)
    with peak_memory() as peak:
        stalls(session, data)
        print(f"Peak memory so far: {peak() / 1000:.2f} GB")
    looking_up(session)
    filtering(session)
    cancelling(session, data)
    dragging(session)
    panning_the_map(session)
    panning(
        session, "20,000 nodes and 100,000 edges", clair.random_network("watts-strogatz", 20_000, links=5)
    )
    panning(session, "Enron", data.network("Enron"))
    session.workspace.jobs.shut_down()
    session.window.storage.close()
