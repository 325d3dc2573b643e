"""What a summary takes from each topic, and which corpora are better summarised topic by topic."""

import math
from collections.abc import Iterable

import numpy as np

from clair_engine.errors import OptionError
from clair_engine.index.index import Index
from clair_engine.progress import Progress, stage, track
from clair_engine.summary.features import document_positions
from clair_engine.summary.sentences import Places, locate
from clair_engine.topics.found import by_typicality
from clair_engine.topics.grouping import link_matrix, link_shares
from clair_engine.topics.topics import Topics

TYPICAL = 40  # texts of each topic; more are slower, and stray further from its subject
LARGE = 30_000  # documents, above which the window summarises only typical ones
TYPICAL_IN_ALL = 2000  # texts that then stand for them
MANY_DOCUMENTS = 200  # fewer can be read as one collection
FEWEST_TOPICS = 3
LARGEST_SHARE = 0.7  # of the texts; a larger topic is the corpus's one subject
LEAST_STRENGTH = 0.7  # on average; weaker topics are only aspects of one subject


def is_mixed(topics: Topics) -> bool:
    """Whether a corpus is large and has several distinct subjects, for which no one summary can stand."""
    proper = [number for number, topic in enumerate(topics) if not topic.leftover]
    if len(topics.corpus) < MANY_DOCUMENTS or len(proper) < FEWEST_TOPICS:
        return False
    groups, placed = topics.passage_topics, np.isin(topics.passage_topics, proper)
    largest = np.bincount(groups[placed]).max() / placed.sum()
    links = link_matrix(topics.neighbours, topics.originals, topics.index.lengths > 0)
    strength = link_shares(links, groups)[topics.originals][placed].mean()
    return bool(largest <= LARGEST_SHARE and strength >= LEAST_STRENGTH)


def topic_sizes(topics: Topics) -> dict[int, int]:
    """For each topic that has a subject and is not hidden, how many documents speak of it."""
    return {
        number: len(np.unique(topics.owners[topics.passage_topics == number]))
        for number, topic in enumerate(topics)
        if not (topic.hidden or topic.leftover)
    }


def typical_documents(
    topics: Topics, among: Iterable[str] | None = None, progress: Progress = None
) -> list[str]:
    """The ids of each topic's most typical documents, in proportion to its size, in the corpus's order."""
    corpus, groups = topics.corpus, topics.passage_topics
    if among is not None:
        groups = np.where(np.isin(topics.owners, document_positions(corpus, among)), groups, -1)
    chosen: list[np.ndarray] = [np.zeros(0, np.intp)]
    total = max(int(np.count_nonzero(groups >= 0)), 1)
    for number in track(range(len(topics)), progress, "Choosing typical texts"):
        if len(members := np.flatnonzero(groups == number)) and not topics[number].hidden:
            chosen.append(
                by_typicality(topics, members)[0][: math.ceil(TYPICAL_IN_ALL * len(members) / total)]
            )
    return [corpus.ids[at] for at in np.unique(topics.owners[np.concatenate(chosen)]).tolist()]


def topic_sentences(
    index: Index, topics: Topics, numbers: list[int], typical: bool, progress: Progress
) -> list[Places]:
    """For each of some topics, the sentences of its typical texts, or else of all its texts."""
    corpus = index.corpus
    if [(each.id, each.text) for each in corpus] != [(each.id, each.text) for each in topics.corpus]:
        raise OptionError("These are the topics of another corpus.")
    limit = TYPICAL if typical else len(topics.owners)
    # Every place in the corpus gets one number, so that a sentence's passage is found by bisection.
    origins = np.cumsum([0, *(len(each.text) + 1 for each in corpus)])
    starts = origins[topics.owners] + topics.spans[:, 0]
    chosen = []
    for number in track(numbers, stage(progress, 0.0, 0.2), "Choosing typical texts"):
        texts = topics.typical(number, limit)
        places = origins[[corpus.position(id) for id in texts["id"]]] + texts["start"]
        chosen.append(np.searchsorted(starts, places))
    documents = np.unique(topics.owners[np.concatenate([np.zeros(0, np.intp), *chosen])])
    found = locate(index, documents, stage(progress, 0.2, 1.0))
    passages = np.searchsorted(starts, origins[found.documents] + found.spans[:, 0], "right") - 1
    return [Places(*(column[np.isin(passages, own)] for column in found)) for own in chosen]
