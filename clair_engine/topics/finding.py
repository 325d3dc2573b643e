"""Finding the topics of a corpus."""

import os
from pathlib import Path
from typing import Annotated

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError
from clair_engine.index.approximate import find_neighbours
from clair_engine.index.blend import Blend, Meaning, Rows
from clair_engine.index.index import Index
from clair_engine.names import counted
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report, stage
from clair_engine.text.meaning import read_vectors
from clair_engine.topics import grouping
from clair_engine.topics.entries import described, with_leftover
from clair_engine.topics.passages import (
    first_copies,
    passage_corpus,
    passage_index,
    passage_spans,
    telling_terms,
)
from clair_engine.topics.placing import place
from clair_engine.topics.topics import Count, Topics
from clair_engine.value import operation

FEW_TEXTS = 30


@operation
def find_topics(
    corpus: Corpus | Index,
    count: Count = None,
    meaning: Annotated[Meaning, Option("Use meaning")] = False,
    seed: Seed = 0,
    *,
    by_passage: Annotated[bool, Option("By passage")] = False,
    exact: Annotated[bool, Option("Exact neighbours")] = False,
    progress: Progress = None,
) -> Topics:
    """Find what a corpus is about: its topics, their names, and a map of its documents.

    Mail headers, signatures and repeated lines are set aside. Each text is then linked to its 15 nearest
    neighbours, by words and latent dimensions together, and the topics are the communities of those links.

    Parameters
    ----------
    corpus
        The documents. Give an index to choose the language, the stemming or the stop words.
    count
        About how many topics to find. Otherwise the texts decide.
    meaning
        Also link texts that say the same in other words. The installed model is for English.

        True needs the extra `meaning`. It may also be the folder of a model2vec model, or an array with
        a row per document, or a .npy file of one. Nothing is downloaded.
    seed
        The same seed gives the same topics and the same map.
    by_passage
        Cut long documents into passages of about 130 words, so that each gets its mix of topics.
    exact
        Compare all pairs of texts even if there are over 10,000, which takes far longer and changes little.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Topics
        Numbered from the largest.

    References
    ----------
    Traag, Waltman and van Eck (2019), From Louvain to Leiden. Scientific Reports 9, 5233.

    Examples
    --------
    >>> texts = ["Bees make honey.", "Bees like clover.", "A hive of bees.", "Ships dock.", "Ships sail."]
    >>> topics = find_topics(Corpus.from_texts(texts))
    >>> topics.membership.tolist(), topics.terms(0, 1)["term"]
    ([0, 0, 0, 1, 1], ['bees'])
    """
    given, documents = (corpus, corpus.corpus) if isinstance(corpus, Index) else (None, corpus)
    if isinstance(meaning, str | os.PathLike) and Path(meaning).suffix.lower() == ".npy":
        meaning = read_vectors(meaning)
    if by_passage and isinstance(meaning, np.ndarray):
        raise OptionError("Vectors of your own stand for whole documents, so they cannot be used by passage.")
    owners, spans = passage_spans(documents, by_passage)
    passages = passage_corpus(documents, owners, spans, stage(progress, 0.0, 0.1))
    index = passage_index(passages, given, stage(progress, 0.1, 0.3))
    if not index.lengths.any():
        raise OptionError("These documents hold no words, so they have no topics.")
    telling = telling_terms(index, documents, owners)
    originals = (
        np.arange(len(owners), dtype=np.int32) if isinstance(meaning, np.ndarray) else first_copies(index)
    )
    # Copies are left out, since they would be each other's only neighbours.
    distinct = np.flatnonzero((originals == np.arange(len(owners))) & (index.lengths > 0))
    rows = Blend(index, meaning, telling, stage(progress, 0.3, 0.5)).rows
    if index is not given:
        del vars(index)["counts"]  # the second largest thing in memory, and not needed again
    rows = rows[distinct]
    neighbours, recall = _neighbours(rows, distinct, len(owners), exact, stage(progress, 0.5, 0.75))
    del rows  # the largest thing in memory

    report(progress, 0.75, "Finding topics")
    links = grouping.link_matrix(neighbours, originals, index.lengths > 0)
    groups = grouping.natural_groups(links, seed)
    positions = place(links, groups, originals, seed, stage(progress, 0.8, 0.95))
    if count is not None:
        groups = grouping.regrouped(links, groups, count, seed)
    groups = grouping.by_size(groups[originals])
    return Topics(
        corpus=documents,
        index=index,
        entries=described(groups, index, telling, positions, progress=stage(progress, 0.95, 1.0)),
        owners=owners,
        spans=spans,
        originals=originals,
        neighbours=neighbours,
        passage_topics=with_leftover(groups, index),
        positions=positions,
        telling=telling,
        meaning=meaning is not False,
        seed=seed,
        notes=_notes(index, groups, count, meaning),
        recall=recall,
    )


def _neighbours(
    rows: Rows, distinct: np.ndarray, count: int, exact: bool, progress: Progress
) -> tuple[np.ndarray, float | None]:
    """Of all `count` texts, from the rows of the `distinct` ones."""
    found, _, recall = find_neighbours(rows, grouping.neighbour_count(len(distinct)), exact, progress)
    neighbours = np.full((count, found.shape[1]), -1, np.int32)
    neighbours[distinct] = np.where(found >= 0, distinct[found], -1)
    return neighbours, recall


def _notes(index: Index, groups: np.ndarray, count: int | None, meaning: Meaning) -> tuple[str, ...]:
    """What a reader should know before trusting the topics."""
    notes = []
    found, worded = int(groups.max()) + 1, int(np.count_nonzero(index.lengths))
    if not found:
        notes.append("These texts share too few words to fall into topics.")
    elif worded < FEW_TEXTS:
        notes.append(f"With only {counted(worded, 'text')}, topics say little.")
    if count is not None and 0 < found < count:
        notes.append(f"The texts fall into no more than {counted(found, 'topic')}.")
    if empty := len(groups) - worded:
        notes.append(f"Left without a topic for having no words: {counted(empty, 'text')}.")
    if meaning is True and index.language != "english":
        notes.append("The installed model of meaning is for English, and may not suit these texts.")
    return tuple(notes)
