"""What the reader says of a topic, and of the item in view when nothing is selected."""

from __future__ import annotations

import heapq
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import clair_engine as clair
from clair_engine.corpus.corpus import opening_words
from clair_engine.figures.palettes import topic_colour
from clair_engine.figures.theme import LIGHT
from clair_engine.names import counted
from clair_engine.progress import Progress, track
from clair_engine.table import shortened
from clair_gui.state.looks import palette_of
from clair_gui.state.passages import (
    choose_topics,
    grouping_of,
    select_passages,
    steadiness,
    topic_figures,
)
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import TopicChoice, Unavailable
from clair_gui.widgets.digest import Page

TERMS = 14
TYPICAL = 8
SUMMARISED = 30  # typical texts
SUMMARISED_LENGTH = 2000  # characters of each
MOST_LISTED = 40


@dataclass(frozen=True)
class _Reading:
    """A topic's terms, its typical passages, and sentences of theirs, each with its passage."""

    terms: list[str]
    typical: list[int]
    summary: list[tuple[int, str]]


def topic_page(subject: Subject, topics: clair.Topics, choice: TopicChoice) -> Page:
    page, workspace, number = Page(), subject.workspace, choice.numbers[0]
    source = choice.grouping if choice.subtopics is None else choice.subtopics
    reading = subject.cached("topic reading", _read_topic, source, number)

    def show_term(term: str) -> None:
        corpus = topics.index.corpus
        holders = np.array([corpus.position(id) for id in topics.index.term_documents(term)["id"]], np.int64)
        holders = holders[source.passage_topics[holders] == number]
        span = _place_of(term, topics, holders[0]) if topics.by_passage and len(holders) else None
        select_passages(workspace, topics, holders, [term], span)

    def show(passage: int, sentence: str = "") -> None:
        span = _place_of(sentence, topics, passage)
        select_passages(workspace, topics, np.array([passage]), reading.terms, span)

    if reading.terms:
        page.heading("Terms")
        page.words((term, partial(show_term, term)) for term in reading.terms)
    if reading.summary:
        page.heading("Summary")
    for passage, sentence in reading.summary:
        page.entry("", shortened(sentence, 400), partial(show, passage, sentence))
    from clair_engine.topics.titles import title_and_snippet  # not at start-up

    page.heading("Typical passages" if topics.by_passage else "Typical documents")
    for passage in reading.typical:
        page.entry(*title_and_snippet(topics, passage, 160), partial(show, passage))
    return page


def topic_facts(subject: Subject, topics: clair.Topics, choice: TopicChoice) -> list[str]:
    source, number = topics if choice.subtopics is None else choice.subtopics, choice.numbers[0]
    members = np.flatnonzero(source.passage_topics == number)
    share = _percent(len(members) / len(topics.owners))
    facts = [f"{counted(len(members), 'passage' if topics.by_passage else 'document')} ({share})"]
    if choice.subtopics is not None:
        facts.append(f"part of {topics[topics.passage_topics[members[0]]].name}")
    elif not topics[number].leftover:
        with suppress(Unavailable):
            facts.append(steadiness(topic_figures(subject, topics)["stability"][number]))
    if len(choice.numbers) > 1:
        facts.append(f"first of {len(choice.numbers)} chosen")
    return facts


def item_page(subject: Subject) -> Page:
    """From what is at hand: it asks for no index, topics or network that no tab has asked for."""
    page, topics = Page(), subject.topics_if_found()
    if isinstance(subject.value, clair.Network) and subject.are_items(subject.value):
        _list_items(page, subject, subject.value)
    elif topics is not None:
        _list_topics(page, subject, topics)
    elif subject.has_text:
        _list_corpus(page, subject, subject.corpus())
    elif isinstance(network := subject.held("network") or subject.value, clair.Network):
        _list_hubs(page, subject, network)
    thing = "a document, a node or a sentence to read it" if subject.has_text else "a node to see it"
    page.note(f"Select {thing} here.")
    return page


def _list_items(page: Page, subject: Subject, network: clair.Network) -> None:
    """The authors, keywords or cited works that have the most documents."""
    counts = [count or 0 for count in network.node_attributes.get("documents", ())]
    page.heading("With the most documents")
    for node in heapq.nlargest(MOST_LISTED, range(len(counts)), key=counts.__getitem__):
        select = partial(subject.workspace.select, [network.nodes[node]])
        page.entry(shortened(network.names[node], 60), "", select, aside=f"{counts[node]:,}")


def _list_topics(page: Page, subject: Subject, topics: clair.Topics) -> None:
    examples: list[str] = []
    with suppress(Unavailable):
        examples = subject.cached("topic examples", _examples, grouping_of(topics))
    shares = np.bincount(topics.passage_topics + 1, minlength=len(topics) + 1)[1:] / len(topics.owners)
    page.heading("Topic by topic")
    for number, topic in enumerate(topics.entries[:MOST_LISTED]):
        if not topic.hidden:
            example = shortened(examples[number], 200) if examples else ""
            choose = partial(choose_topics, subject.workspace, topics, [number])
            colour = topic_colour(topic.colour, palette_of(subject), LIGHT)
            page.entry(topic.name, example, choose, colour=colour, aside=_percent(shares[number]))


def _list_corpus(page: Page, subject: Subject, corpus: clair.Corpus) -> None:
    select, index = subject.workspace.select, subject.text.held("index", clair.Index)

    def show_label(label: str) -> None:
        select(document.id for document in corpus if document.label == label)

    with suppress(Unavailable):
        current = index is not None and corpus.recipe in index.recipe.inputs[:1]
        if index is not None and current and (terms := subject.cached("main terms", _main_terms, index)):
            page.heading("Main terms")
            page.words((term, partial(_show_term, subject, index, term)) for term in terms)
    with suppress(Unavailable):
        if labels := subject.cached("commonest labels", _commonest_labels, corpus):
            page.heading("Labels")
            page.words(
                (f"{shortened(each, 40)} ({count:,})", partial(show_label, each)) for each, count in labels
            )
    if len(corpus):
        page.heading("Some documents")
    for document in corpus.documents[:: len(corpus) // TYPICAL + 1]:
        title, opening = shortened(document.title, 100), opening_words(document.text)
        rest = "" if opening == title else opening_words(document.text[:500].removeprefix(f"{title}\n"))
        page.entry(title, rest, partial(select, [document.id]))


def _list_hubs(page: Page, subject: Subject, network: clair.Network) -> None:
    with suppress(Unavailable):
        for rank, (node, edges) in enumerate(subject.cached("hubs", _hubs, network)):
            if not rank:
                page.heading("Best linked")
            select = partial(subject.workspace.select, [network.nodes[node]])
            page.entry(shortened(network.names[node], 100), "", select, aside=f"· {counted(edges, 'edge')}")


def _show_term(subject: Subject, index: clair.Index, term: str) -> None:
    subject.workspace.select(index.term_documents(term)["id"], terms=[term])


def _main_terms(index: clair.Index) -> list[str]:
    return list(index.table(sort="prominence")["term"][: 2 * TERMS])


def _commonest_labels(corpus: clair.Corpus) -> list[tuple[str, int]]:
    return Counter(document.label for document in corpus if document.label).most_common(TERMS)


def _hubs(network: clair.Network) -> list[tuple[int, int]]:
    edges = np.bincount(np.r_[network.sources, network.targets].astype(int), minlength=network.node_count)
    return [(node, int(edges[node])) for node in np.argsort(-edges, kind="stable")[:TERMS].tolist()]


def _typical(topics: clair.Topics, topic: int, limit: int) -> list[int]:
    """The numbers of the passages."""
    found, passages = topics.typical(topic, limit), []
    for id, start in zip(found["id"], found["start"], strict=True):
        first, last = np.searchsorted(topics.owners, topics.corpus.position(id) + np.arange(2))
        passages.append(int(first + np.searchsorted(topics.spans[first:last, 0], start)))
    return passages


def _examples(topics: clair.Topics, progress: Progress = None) -> list[str]:
    """A sentence for each topic."""
    from clair_engine.topics.titles import snippet

    examples = []
    for topic in track(range(min(len(topics), MOST_LISTED)), progress, "Reading the topics"):
        reading = _read_topic(topics, topic, 1)
        examples.append(
            reading.summary[0][1]
            if reading.summary
            else snippet(topics, reading.typical[0], 140, heading=False)
        )
    return examples


def _read_topic(topics: clair.Topics, topic: int, sentences: int = 3) -> _Reading:
    """The summary leans towards the topic's terms. Texts of a sentence or two are their own summary."""
    from clair_engine.index.build import cut_corpus
    from clair_engine.topics.titles import snippet

    typical, terms = _typical(topics, topic, SUMMARISED), list(topics.terms(topic, TERMS)["term"])
    texts = {str(each): snippet(topics, each, SUMMARISED_LENGTH, heading=False) for each in typical}
    summary = []
    if np.median([len(text) for text in texts.values()]) > 200:
        corpus = clair.Corpus(tuple(clair.Document(id, "", text) for id, text in texts.items()))
        index = cut_corpus(corpus, topics.index.tokenizer, topics.index.stemmer, topics.index.stop_words)
        limits: dict[str, Any] = {"min_words": 8, "max_words": 24 if sentences == 1 else 40, "order": "score"}
        with suppress(clair.ClairError):  # they may hold no sentence
            found = clair.summarize(index, sentences, query=" ".join(terms[:8]), **limits)
            summary = [(int(each.document), each.text) for each in found.sentences]
    return _Reading(terms, typical[:TYPICAL], summary)


def _place_of(sentence: str, topics: clair.Topics, passage: int) -> tuple[int, int] | None:
    """Where a sentence or a term of the cleaned passage stands in its document."""
    start, end = topics.spans[passage].tolist()
    pattern = re.compile(r"[\s>]+".join(map(re.escape, sentence.split())), re.IGNORECASE)
    found = pattern.search(topics.corpus.documents[topics.owners[passage]].text, start, end)
    return found.span() if sentence and found else None


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0095 else f"{share:.1%}"
