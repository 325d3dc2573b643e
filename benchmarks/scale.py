"""The main job on the 18,846 newsgroup posts and on ten times as many documents."""

import time
from collections.abc import Callable
from typing import Any

import clair_engine as clair
from benchmarks.datasets import POSTS, Data
from benchmarks.harness import in_own_process, peak_memory

EDGES_PER_DOCUMENT = 10.62  # 2 million at ten times the size


def main_job(data: Data, times: int) -> dict[str, str]:
    """Each step's time, and the peak memory of the process up to its end."""
    corpus, figures = data.spliced(times * POSTS), {}
    project = clair.Project({"corpus": corpus})

    def step(name: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        started = time.perf_counter()
        result = function(*args, **kwargs)
        figures[name] = f"{time.perf_counter() - started:.1f} s, {peak() / 1000:.2f} GB"
        if isinstance(result, clair.Value):
            project.add(name, result)
        return result

    with peak_memory() as peak:
        index = step("index", clair.build_index, corpus)
        topics = step("topics and map", clair.find_topics, index)
        step("neighbours", clair.nearest_neighbours, index, approximate=True)
        pairs = step("cosines", clair.cosine_similarities, index, approximate=True)
        network = project["network"] = pairs.network(
            pairs.threshold_for(int(EDGES_PER_DOCUMENT * len(corpus)))
        )
        step("layout", clair.layout, network)
        step("communities", clair.communities, network)
        estimates = [step("statistics", clair.network_statistics, network, samples="auto")]
        estimates += [
            step(name, clair.centrality, network, name, samples="auto")
            for name in ("closeness", "betweenness")
        ]
        step("pagerank", clair.centrality, network, "pagerank")
        step("summary", clair.summarize, index, typical=topics)
        step("save", project.save, data.scratch / f"scale-{times}.clair")
        step("reopen", clair.Project.open, project.path)
    size = {
        "documents": len(corpus),
        "words": len(index.tokens),
        "terms": len(index.stems),
        "edges": network.edge_count,
    }
    sampled = " ".join(str(each.samples or "all") for each in estimates)
    return (
        {name: f"{count:,}" for name, count in size.items()}
        | figures
        | {
            "path sources": sampled,
            "recall of neighbours; pairs": f"{topics.recall:.2f}; {pairs.recall or 1:.2f}",
        }
    )


def main(data: Data) -> None:
    data.spliced(10 * POSTS)  # made now, so that it counts against no step's memory
    small, large = (in_own_process(main_job, data, times) for times in (1, 10))
    print(
        clair.Table({"step": list(small), "1x": list(small.values()), "10x": list(large.values())}).to_text()
    )
