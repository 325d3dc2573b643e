"""A million spliced documents in the window: from a file to a named map, a search, a save and a reopen."""

import json
import statistics
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import clair_engine as clair
from benchmarks.datasets import Data, spliced_texts
from benchmarks.harness import in_own_process, peak_memory
from benchmarks.window import QUERIES, Session, filter_times, pan
from clair_gui.state.subject import Subject

DOCUMENTS = 1_000_000


def write_documents(data: Data, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        for text, label in islice(spliced_texts(data.posts()), DOCUMENTS):
            print(json.dumps({"text": text, "label": label}), file=file)


def main(data: Data) -> None:
    source, saved = data.scratch / f"{DOCUMENTS}.jsonl", data.scratch / "million.clair"
    if not source.exists():
        in_own_process(write_documents, data, source)
    print(
        f"{DOCUMENTS:,} documents in {source.stat().st_size / 1e9:.1f} GB: time, longest stall, peak memory"
    )
    in_own_process(first_day, data, source, saved)
    in_own_process(next_day, data, saved)


@contextmanager
def watched(data: Data) -> Iterator[tuple[Session, Callable[..., None]]]:
    """A window, and a way to take a step in it that also tells the memory."""
    session = Session(data)
    session.start()
    with peak_memory() as peak:

        def step(name: str, *call: Callable[[], object]) -> None:
            session.step(name, *call)
            print(f"{peak() / 1000:68.1f} GB")

        yield session, step
    session.workspace.jobs.shut_down()
    session.window.storage.close()


def first_day(data: Data, source: Path, saved: Path) -> None:
    with watched(data) as (session, step):
        window, workspace = session.window, session.workspace
        step(
            "import",
            lambda: workspace.create("posts", clair.read_corpus, source),
            lambda: workspace.state.items,
        )
        step("to a named map", lambda: window.show_pane("Topics", "Map"), session.has_map)
        step("and on to sub-topics and stability", lambda: None)
        pane, topics = window.show_pane("Topics", "Map"), Subject(workspace).topics()
        print(f"  {topics!r}; recall {topics.recall:.2f}; meaning {topics.meaning}; {topics.names[:4]}")
        pan(session, "the map", pane.map)
        times = [_search(session, pane, query) for query in [*QUERIES, ""] * 3]
        later = times[len(QUERIES) + 1 :]
        print("Median, worst, and worst with first uses (target 300 ms)")
        print(f"  {'Search':42}{statistics.median(later):8.0f} ms{max(later):6.0f} ms{max(times):6.0f} ms")
        filter_times(session, "Topics", "Map")
        step("save", lambda: window.storage.save_to(saved))


def next_day(data: Data, saved: Path) -> None:
    with watched(data) as (session, step):
        step(
            f"reopen {saved.stat().st_size / 1e9:.1f} GB, to the map",
            lambda: session.window.storage.open(str(saved)),
            session.has_map,
        )


def _search(session: Session, pane: Any, query: str) -> float:
    """Milliseconds, from the pause that ends the typing."""

    def enter() -> None:
        pane.search.setText(query)
        pane._typing.start(0)

    session.run(lambda: None)
    before = pane.map.scene
    return 1000 * session.run(enter, lambda: pane.map.scene is not before and not pane.map.busy)[0]
