"""The inputs of the benchmarks."""

import pickle
import random
import re
import tarfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from typing import Any

import clair_engine as clair

POSTS = 18_846


@dataclass(frozen=True)
class Data:
    """The `folder` of public data, and a `scratch` folder through which the processes of a run share work."""

    folder: Path
    scratch: Path

    def posts_folder(self) -> Path:
        target = self.scratch / "20news"
        if not target.exists():
            with tarfile.open(self.folder / "corpora" / "20news-bydate.tar.gz") as archive:
                archive.extractall(target, filter="data")
        return target

    def posts(self) -> "clair.Corpus":
        return self.cached("posts", lambda: clair.read_corpus(self.posts_folder(), format="text"))

    def spliced(self, documents: int) -> "clair.Corpus":
        """The posts, and then new documents up to this number."""

        def make() -> clair.Corpus:
            return clair.Corpus.from_texts(*zip(*islice(spliced_texts(self.posts()), documents), strict=True))

        return self.cached(f"spliced-{documents}", make)

    def cosines(self, documents: int, floor: float) -> "clair.Similarities":
        """Between a seeded sample of the posts."""

        def compute() -> clair.Similarities:
            return clair.cosine_similarities(
                clair.build_index(clair.sample_corpus(self.posts(), documents)), floor
            )

        return self.cached(f"cosines-{documents}-{floor}", compute)

    def network(self, name: str) -> "clair.Network":
        """One of "Facebook", "Enron", "power grid" and "cosine graph", which has 10,000 nodes."""
        if name == "cosine graph":
            pairs = self.cosines(10_000, 0.1)
            return pairs.network(pairs.threshold_for(104_000))
        files = {
            "Facebook": "edgelist/facebook_combined.txt.gz",
            "Enron": "edgelist/Email-Enron.txt.gz",
            "power grid": "gml/power.gml",
        }
        return clair.read_network(self.folder / "networks" / files[name], directed=False)

    def cached(self, name: str, make: Callable[[], Any]) -> Any:
        path = self.scratch / f"{name}.pickle"
        if not path.exists():
            path.write_bytes(pickle.dumps(make()))
        return pickle.loads(path.read_bytes())


def spliced_texts(posts: "clair.Corpus") -> Iterator[tuple[str, str]]:
    """Texts and labels without end: the posts, then texts spliced from the lines of three posts of a group.

    Each round respells half of the rare words, so that the vocabulary grows as a real one does. Lines are
    broken afresh, or Clair would set them aside as boilerplate, and have less to do than its peers.
    """
    yield from ((post.text, post.label) for post in posts)
    chance = random.Random(0)
    counts = Counter(word for post in posts for word in re.findall(r"\w+", post.text))
    rare = [word for word, count in counts.items() if count < 10]
    pieces = [re.split(r"(\W+)", post.text) for post in posts]
    for turn in count():
        suffix = "q" + "bcdfghjkl"[turn % 9] + "x" * (turn // 9)
        spelling = {word: word + suffix for word in rare if chance.random() < 0.5}
        groups = defaultdict(list)
        for post, parts in zip(posts, pieces, strict=True):
            groups[post.label].append("".join(map(spelling.get, parts, parts)).splitlines())
        for post in posts:
            lines = [line for each in chance.sample(groups[post.label], 3) for line in each]
            words = " ".join(chance.sample(lines, -(-len(lines) // 3))).split()
            yield "\n".join(" ".join(words[at : at + 20]) for at in range(0, len(words), 20)), post.label
