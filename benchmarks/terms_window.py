"""Time the Terms tab from a key or click until the new rows are painted.

python benchmarks/terms_window.py CORPUS
"""

import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QApplication

import clair_engine as clair
from clair_gui import runtime, theme
from clair_gui.window import Window

ROUNDS = 5
FILTERS = ["e", "the", "of the", "hock", ""]
QUERIES = [
    "space shuttle",
    '"of the"',
    "gun AND (control OR law) -waco",
    "comp* graph*",
    "what is the best way to keep the oil in a motorcycle engine clean",
]


def wait(done: Callable[[], bool]) -> None:
    QApplication.processEvents()
    while not done():
        time.sleep(0.001)
        QApplication.processEvents()


def measure(pane: Any, table: Any, actions: dict[str, Callable[[], object]]) -> None:
    def idle() -> bool:
        return pane.ready and not pane.jobs.running

    times: dict[str, list[tuple[float, float]]] = {name: [] for name in actions}
    for _ in range(ROUNDS):
        for name, action in actions.items():
            wait(idle)
            before, start = table.model.table, (time.process_time(), time.perf_counter())
            action()
            wait(lambda before=before: table.model.table is not before)
            QApplication.processEvents()  # which paints
            times[name].append((time.process_time() - start[0], time.perf_counter() - start[1]))
    for name, pairs in times.items():
        processor, clock = (1000 * statistics.median(each) for each in zip(*pairs, strict=True))
        print(f"{name[:44]:46}{processor:10.0f}{clock:8.0f}{1000 * pairs[0][0]:8.0f}")


def enter(box: Any, text: str) -> None:
    box.setText(text)
    box.enter()


def main(source: str) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    application.setOrganizationName("Clair benchmarks")
    theme.apply("light")
    sys.setswitchinterval(0.001)  # as the application does
    runtime.collect_garbage_on_timer(application)
    window = Window()
    window.show()
    window.workspace.add("corpus", clair.read_corpus(source))

    def opened(view: str) -> Any:
        pane = window.show_pane("Terms", view)
        wait(lambda: not pane.busy and not pane.jobs.running)
        return pane

    print(f"{'median ms':46}{'processor':>10}{'clock':>8}{'first':>8}")
    pane = opened("Terms")
    names = pane.table.model.names
    measure(pane, pane.table, {f"sort by {n}": partial(pane.table.order_wanted.emit, n) for n in names})
    measure(pane, pane.table, {f"filter {text!r}": partial(pane.box.setText, text) for text in FILTERS})
    pane = opened("Search")
    enter(pane.box, "first")
    measure(pane, pane.table, {f"search {text}": partial(enter, pane.box, text) for text in QUERIES})
    pane = opened("Concordance")
    measure(pane, pane.lines, {f"concordance {n}": partial(enter, pane.box, n) for n in ("god", "the")})
    window.workspace.jobs.shut_down()
    window.storage.close()


if __name__ == "__main__":
    main(sys.argv[1])
