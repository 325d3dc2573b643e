"""Topics and their map, beside TF-IDF, LSA and UMAP with HDBSCAN or k-means."""

import csv
import gzip
import tarfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import clair_engine as clair
from benchmarks.datasets import POSTS, Data
from benchmarks.harness import Race

CHOSEN_ON = ("newsgroups", "stackoverflow", "banking77")
HELD_OUT = "opinosis"

Found = tuple[np.ndarray, np.ndarray]  # a topic and a place for each text


def ours(texts: Sequence[str], meaning: bool = False) -> Found:
    topics = clair.find_topics(clair.Corpus.from_texts(texts), meaning=meaning)
    return topics.membership, topics.map().positions


def umap_places(texts: Sequence[str]) -> np.ndarray:
    """Without a seed, since UMAP uses only one core when it has one."""
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer
    from umap import UMAP

    rows = TfidfVectorizer(stop_words="english", sublinear_tf=True, min_df=2).fit_transform(texts)
    latent = TruncatedSVD(100, random_state=0).fit_transform(rows)
    return np.nan_to_num(UMAP(metric="cosine").fit_transform(latent))


def hdbscan(places: np.ndarray) -> np.ndarray:
    from sklearn.cluster import HDBSCAN

    return HDBSCAN(min_cluster_size=max(15, len(places) // 200), copy=True).fit_predict(places)


def labelled(data: Data, name: str) -> tuple[list[str], list[str]]:
    if name == HELD_OUT:  # review sentences, each labelled by the file of its product and aspect
        with tarfile.open(data.folder / "summarisation" / "opinosis.tar.gz") as archive:
            files = {m.name: archive.extractfile(m).read() for m in archive if m.name.endswith(".data")}
        rows = [(line.decode("latin-1"), file) for file in files for line in files[file].splitlines()]
    else:
        with gzip.open(data.folder / "topics" / f"{name}.csv.gz", "rt", encoding="utf-8", newline="") as file:
            rows = [(row["text"], row["label"]) for row in csv.DictReader(file)]
    return [text for text, _ in rows], [label for _, label in rows]


def scores(labels: Sequence[Any], found: Found) -> tuple[float, float, int]:
    """Adjusted mutual information; the share of ten neighbours on the map with the same label; topics."""
    from scipy.spatial import KDTree
    from sklearn.metrics import adjusted_mutual_info_score

    (topics, places), numbers = found, np.unique(labels, return_inverse=True)[1]
    near = KDTree(places).query(places, 11)[1][:, 1:]
    alike = (numbers[near] == numbers[:, None]).mean()
    return adjusted_mutual_info_score(numbers, topics), alike, len(set(topics.tolist()) - {-1})


def term_map_line(data: Data) -> str:
    """Its communities against each term's commonest label."""
    from sklearn.metrics import adjusted_mutual_info_score

    texts, labels = labelled(data, "newsgroups")
    index = clair.build_index(clair.Corpus.from_texts(texts))
    network, label_of = clair.term_map(index), dict(zip(index.corpus.ids, labels, strict=True))
    holders = (index.term_documents(str(term))["id"] for term in network.nodes)
    commonest = [Counter(label_of[id] for id in ids).most_common(1)[0][0] for ids in holders]
    information = adjusted_mutual_info_score(commonest, clair.communities(network).membership)
    return (
        f"Map of terms on newsgroups, which its rule was chosen on: {network.node_count} terms, "
        f"mean degree {2 * network.edge_count / network.node_count:.1f}, AMI {information:.2f} "
        "(targets: at least 150, at most 15, at least 0.5)"
    )


def main(data: Data) -> None:
    from sklearn.cluster import KMeans

    results: dict[str, list[tuple[float, float, int]]] = {}
    for name in *CHOSEN_ON, HELD_OUT:
        texts, labels = labelled(data, name)
        places = umap_places(texts)
        told = KMeans(len(set(labels)), n_init=3, random_state=0).fit_predict(places)
        methods = {
            "Clair, by words": ours(texts),
            "Clair, with meaning": ours(texts, meaning=True),
            "UMAP, HDBSCAN": (hdbscan(places), places),
            "UMAP, k-means told k": (told, places),
        }
        for method, found in methods.items():
            results.setdefault(method, []).append(scores(labels, found))
    print(f"AMI / map neighbours (topics) on {', '.join(CHOSEN_ON)}; their mean; and {HELD_OUT}, held out")
    for method, rows in results.items():
        cells = [f"{information:.3f} / {alike:.3f} ({count})" for information, alike, count in rows]
        information, alike, _ = np.mean(rows[:-1], axis=0)
        print(f"  {method:21}", *cells[:-1], f"mean {information:.3f} / {alike:.3f}", cells[-1], sep="  ")
    print("Targets for the mean: AMI 0.53 by words and 0.65 with meaning; map neighbours 0.49 by words")
    print(term_map_line(data))


def peer(texts: Sequence[str]) -> Found:
    return hdbscan(places := umap_places(texts)), places


def timed(find: Callable[[Sequence[str]], Found], documents: int, data: Data) -> Callable[[], Found]:
    texts = [document.text for document in data.spliced(documents)]
    if documents > POSTS:
        find(texts[:POSTS])  # to load the code
    return lambda: find(texts)


def check(documents: int, data: Data, our_answer: Found, theirs: Found) -> str:
    labels = [document.label for document in data.spliced(documents)]
    (ami, _, count), (their_ami, _, their_count) = scores(labels, our_answer), scores(labels, theirs)
    assert 10 <= count <= 60
    outliers = (theirs[0] < 0).mean()
    return f"AMI {their_ami:.3f}, {their_count} topics, {outliers:.0%} outliers; Clair's {ami:.3f}, {count}"


RACES = [
    Race(
        job,
        f"{documents:,} texts to topics and map",
        5,
        partial(timed, ours, documents),
        {"TF-IDF, LSA, UMAP, HDBSCAN": partial(timed, peer, documents)},
        partial(check, documents),
        once=documents > POSTS,
    )
    for job, documents in (("topics", POSTS), ("large-topics", 10 * POSTS))
]
