import tarfile

import numpy as np
import pytest

import clair_engine as clair

TOPICS = {
    "baseball": "bat pitcher inning mitt dugout bunt",
    "hockey": "puck ice rink goalie skate stick",
    "tennis": "racket serve volley deuce lob court",
}


@pytest.fixture(scope="session")
def sports():
    """Make a labelled corpus of short texts, each a mix of its topic's words and common ones."""

    def make(each=12, seed=0, topics=tuple(TOPICS)):
        random = np.random.default_rng(seed)
        common = ["game", "team", "score", "season", "fan", "win", "coach", "ticket"]
        labels = [topic for topic in topics for _ in range(each)]
        texts = [[*random.choice(TOPICS[label].split(), 8), *random.choice(common, 5)] for label in labels]
        return clair.Corpus.from_texts(map(" ".join, texts), labels)

    return make


@pytest.fixture(scope="session")
def newsgroups(data):
    """The training and test posts of baseball and hockey."""
    parts = {"train": [], "test": []}
    with tarfile.open(data / "corpora" / "20news-bydate.tar.gz") as archive:
        for member in archive:
            if member.isfile() and "rec.sport." in member.name:
                *_, part, group, name = member.name.split("/")
                text = archive.extractfile(member).read().decode("latin-1")
                parts[part.rpartition("-")[2]].append(clair.Document(f"{group}/{name}", name, text, group))
    return [
        clair.build_index(clair.Corpus(tuple(sorted(part, key=lambda d: d.id)))) for part in parts.values()
    ]


@pytest.fixture
def reopened(tmp_path):
    """Pass a value through a saved project."""

    def reopen(value):
        clair.Project({"item": value}).save(tmp_path / "saved.clair")
        return clair.Project.open(tmp_path / "saved.clair")["item"]

    return reopen
