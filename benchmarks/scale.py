"""The main job on the 18,846 newsgroup posts and on ten times as many documents."""

import random
import re
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import clair_engine as clair
from benchmarks.datasets import Data
from benchmarks.harness import in_own_process, peak_memory

EDGES_PER_DOCUMENT = 10.62  # 2 million at ten times the size


def enlarged(posts: clair.Corpus, times: int) -> clair.Corpus:
    """The posts and new documents, each spliced from the lines of three posts of one newsgroup.

    Each round also respells half of the rare words, so that the vocabulary grows as a real one does.
    """
    chance, lines = random.Random(0), defaultdict(list)
    for post in posts:
        lines[post.label].append(post.text.splitlines())
    counts = Counter(word for post in posts for word in re.findall(r"\w+", post.text))
    texts, labels = [post.text for post in posts], [post.label for post in posts]
    for suffix in "bcdfghjkl"[: times - 1]:
        spelling = {
            word: f"{word}q{suffix}" for word, count in counts.items() if count < 10 and chance.random() < 0.5
        }
        for post in posts:
            parts = [
                line
                for each in chance.sample(lines[post.label], 3)
                for line in each
                if chance.random() < 1 / 3
            ]
            pieces = re.split(r"(\W+)", "\n".join(parts))
            texts.append("".join(map(spelling.get, pieces, pieces)))
            labels.append(post.label)
    return clair.Corpus.from_texts(texts, labels)


def main_job(data: Data, times: int) -> dict[str, str]:
    """Each step's time, and the peak memory of the process up to its end."""
    corpus, figures = enlarged(data.posts(), times), {}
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
        pairs = step("cosines", clair.cosine_similarities, index)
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
        step("summary", clair.summarize, index)
        step("save", project.save, data.scratch / f"scale-{times}.clair")
        step("reopen", clair.Project.open, project.path)
    size = {
        "documents": len(corpus),
        "words": len(index.tokens),
        "terms": len(index.stems),
        "edges": network.edge_count,
    }
    sampled = " ".join(str(each.samples or "all") for each in estimates)
    return {name: f"{count:,}" for name, count in size.items()} | figures | {"path sources": sampled}


def main(data: Data) -> None:
    small, large = (in_own_process(main_job, data, times) for times in (1, 10))
    print(
        clair.Table({"step": list(small), "1x": list(small.values()), "10x": list(large.values())}).to_text()
    )
