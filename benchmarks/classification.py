"""Accuracy on the 20 Newsgroups by-date split, whole and stripped, beside scikit-learn's plain pipelines."""

import re
import tarfile
import time
from collections.abc import Callable
from pathlib import Path

from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import Perceptron
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier

import clair_engine as clair
from benchmarks.datasets import Data

PEERS = {
    "perceptron": Perceptron(random_state=0),
    "svm": LinearSVC(random_state=0),
    "naive-bayes": MultinomialNB(),
    "decision-tree": DecisionTreeClassifier(random_state=0),
}
QUOTED = re.compile(r"^\s*[>|]|^In article|\b(writes|wrote|says|said):\s*$")


def posts(data: Path) -> list[tuple[str, str, str]]:
    """The part, group and text of each post."""
    found = []
    with tarfile.open(data / "corpora" / "20news-bydate.tar.gz") as archive:
        for member in archive:
            if file := archive.extractfile(member):
                *_, part, group, _ = member.name.split("/")
                found.append((member.name, part.rpartition("-")[2], group, file.read().decode("latin-1")))
    return [post[1:] for post in sorted(found)]


def stripped(text: str) -> str:
    """A post without its header, its quoted lines and the lines that introduce them."""
    return "\n".join(line for line in text.partition("\n\n")[2].split("\n") if not QUOTED.search(line))


def compare(everything: list[tuple[str, str, str]], form: str, shape: Callable[[str], str]) -> list[dict]:
    texts, labels = {}, {}
    for part in "train", "test":
        texts[part] = [shape(text) for where, _, text in everything if where == part]
        labels[part] = [group for where, group, _ in everything if where == part]
    train, test = (clair.Corpus.from_texts(texts[part], labels[part]) for part in texts)
    rows = []
    for method, peer in PEERS.items():
        start = time.process_time()
        ours = clair.train_classifier(train, method).evaluate(test).accuracy
        middle = time.process_time()
        pipeline = make_pipeline(TfidfVectorizer(sublinear_tf=True), peer)
        theirs = pipeline.fit(texts["train"], labels["train"]).score(texts["test"], labels["test"])
        ratio = (time.process_time() - middle) / (middle - start)
        rows.append(
            {"posts": form, "method": method, "Clair": ours, "scikit-learn": theirs, "speed-up": ratio}
        )
    return rows


def main(data: Data) -> None:
    everything = posts(data.folder)
    rows = compare(everything, "whole", str) + compare(everything, "stripped", stripped)
    print(clair.Table.from_records(rows).to_text())
