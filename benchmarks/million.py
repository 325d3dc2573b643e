"""A million spliced documents in the window: from a file to a named map, a search, a save and a reopen."""

import json
import os
import statistics
from itertools import islice
from pathlib import Path

import clair_engine as clair
from benchmarks.datasets import Data, spliced_texts
from benchmarks.harness import in_own_process, peak_memory
from benchmarks.window import QUERIES, Session, filter_times, pan
from clair_gui.state.subject import Subject

DOCUMENTS = int(os.environ.get("DOCUMENTS", 1_000_000))


def write_documents(data: Data, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        for text, label in islice(spliced_texts(data.posts()), DOCUMENTS):
            print(json.dumps({"text": text, "label": label}), file=file)


def main(data: Data) -> None:
    source, saved = data.scratch / f"{DOCUMENTS}.jsonl", data.scratch / "million.clair"
    if not source.exists():
        in_own_process(write_documents, data, source)
    session = Session(data)
    window, workspace = session.window, session.workspace
    session.run(lambda: None)
    print(
        f"{DOCUMENTS:,} documents in {source.stat().st_size / 1e9:.1f} GB. Time, longest stall, peak memory"
    )
    with peak_memory() as peak:

        def step(name: str, *call: object) -> None:
            session.step(name, *call)
            print(f"{peak() / 1000:68.1f} GB")

        step(
            "import",
            lambda: workspace.create("posts", clair.read_corpus, source),
            lambda: bool(workspace.state.items),
        )
        step("to a named map", lambda: window.show_pane("Topics", "Map"), session.has_map)
        step("and on to sub-topics and stability", lambda: None)
        pane, topics = window.show_pane("Topics", "Map"), Subject(workspace).topics()
        print(f"  {topics!r}; recall {topics.recall:.2f}; meaning {topics.meaning}; {topics.names[:4]}")
        pan(session, "the map", pane.map)
        times = [_search(session, pane, query) for query in [*QUERIES, ""] * 2]
        later = times[len(QUERIES) + 1 :]
        print(
            f"  A search lights the map in {statistics.median(later):.0f} ms, at worst {max(later):.0f}",
            end="",
        )
        print(f"; the first in {times[0]:.0f} (target 300)")
        filter_times(session, "Topics", "Map")
        step("save", lambda: window.storage.save_to(saved))
        del topics
        session.run(lambda: window.menus.trigger("new"))  # or both copies would be open for a moment
        step("reopen", lambda: window.storage.open(str(saved)))
    workspace.jobs.shut_down()
    window.storage.close()


def _search(session: Session, pane: object, query: str) -> float:
    """Milliseconds, from the pause that ends the typing."""

    def enter() -> None:
        pane.search.setText(query)
        pane._typing.start(0)

    session.run(lambda: None)
    before = pane.map.scene
    return 1000 * session.run(enter, lambda: pane.map.scene is not before and not pane.map.busy)[0]
