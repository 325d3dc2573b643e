"""Summaries: ROUGE beside sumy and the lead baseline, speed beside sumy, and 100,000 sentences."""

import gzip
import json
import re
import tarfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import clair_engine as clair
from benchmarks.datasets import Data
from benchmarks.harness import in_own_process, peak_memory

SENTENCES = 2
MANY_SENTENCES = 100_000

Summarizer = Callable[[list[str]], str]


class Task(NamedTuple):
    texts: list[str]
    references: list[str]


def opinosis(data: Path) -> list[Task]:
    """A task per topic, with each line as a document."""
    topics, references = {}, defaultdict(list)
    with tarfile.open(data / "summarisation" / "opinosis.tar.gz") as archive:
        for member in archive:
            if file := archive.extractfile(member):
                text, topic = file.read().decode("cp1252", "replace"), Path(member.name).name.split(".")[0]
                if member.name.endswith(".gold"):
                    references[topic].append(text)
                else:
                    topics[topic] = [line.strip() for line in text.splitlines() if line.strip()]
    return [Task(topics[topic], references[topic]) for topic in sorted(topics)]


def gum(data: Path) -> list[Task]:
    with gzip.open(data / "summarisation" / "gum-test.jsonl.gz", "rt", encoding="utf-8") as lines:
        return [Task([record["text"]], record["references"]) for record in map(json.loads, lines)]


def by_clair(**options: Any) -> Summarizer:
    return lambda texts: clair.summarize(clair.Corpus.from_texts(texts), SENTENCES, **options).text


def by_opening(texts: list[str]) -> str:
    """The usual lead baseline: the first sentences as they stand, a title included."""
    return " ".join(clair.split_sentences("\n\n".join(texts))[:SENTENCES])


class SumyTokenizer:
    """Sumy's own tokenizer needs data that NLTK downloads."""

    def to_words(self, sentence: str) -> list[str]:
        return re.findall(r"[^\W\d_](?:[^\W\d_]|['-])*", sentence)


def by_sumy(texts: list[str]) -> str:
    from sumy.models.dom import ObjectDocumentModel, Paragraph, Sentence
    from sumy.nlp.stemmers import Stemmer
    from sumy.summarizers.lex_rank import LexRankSummarizer
    from sumy.utils import get_stop_words

    lines = texts if len(texts) > 1 else clair.split_sentences(texts[0])
    document = ObjectDocumentModel([Paragraph([Sentence(line, SumyTokenizer()) for line in lines])])
    summarizer = LexRankSummarizer(Stemmer("english"))
    summarizer.stop_words = get_stop_words("english")
    return " ".join(map(str, summarizer(document, SENTENCES)))


def evaluate(tasks: list[Task], summarizers: dict[str, Summarizer], limit: int) -> clair.Table:
    """Stemmed F1 by the rouge-score package, averaged over references and then tasks."""
    from rouge_score.rouge_scorer import RougeScorer

    measures = {"ROUGE-1": "rouge1", "ROUGE-2": "rouge2", "ROUGE-L": "rougeL"}
    scorer = RougeScorer(list(measures.values()), use_stemmer=True)
    rows = []
    for name, summarizer in summarizers.items():
        summarizer(tasks[0].texts)  # imports and compiled kernels load here
        started = time.process_time()
        summaries = [summarizer(task.texts) for task in tasks]
        seconds = time.process_time() - started
        scores = [
            [scorer.score(reference, " ".join(summary.split()[:limit])) for reference in task.references]
            for summary, task in zip(summaries, tasks, strict=True)
        ]
        means = {
            title: mean(mean(score[measure].fmeasure for score in each) for each in scores)
            for title, measure in measures.items()
        }
        rows.append({"method": name, **means, "CPU seconds": seconds})
    return clair.Table.from_records(rows)


def many_sentences(data: Data) -> str:
    """Summarise newsgroup posts that hold 100,000 sentences of prose. Run it in a process of its own."""
    posts = data.posts()
    found = clair.sentence_features(posts[:12_000])
    posts = posts[: int(found.documents[found.scored[MANY_SENTENCES]]) + 1]
    del found
    with peak_memory() as peak:
        started = time.perf_counter()
        sentences = len(clair.summarize(posts).features.scored)
        cost = f"{time.perf_counter() - started:.1f} s, with at most {peak():,.0f} MB in the whole process"
    return f"{sentences:,} sentences of prose, from {len(posts):,} posts: {cost}"


def main(data: Data) -> None:
    summarizers = {name: by_clair(method=name) for name in clair.summary_methods()}
    summarizers |= {"first sentences": by_opening, "sumy LexRank": by_sumy}

    table = evaluate(opinosis(data.folder), summarizers, 25)
    print(f"Opinosis: {SENTENCES} sentences, cut to 25 words\n{table.to_text()}")
    print(f"The default is {table['CPU seconds'][-1] / table['CPU seconds'][0]:.0f} times as fast as sumy.\n")
    table = evaluate(gum(data.folder), summarizers, 50)
    print(f"GUM: {SENTENCES} sentences, cut to 50 words\n{table.to_text()}\n")
    print(in_own_process(many_sentences, data))
