"""A summary in one call: of a corpus, or of each group of its documents."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from typing import Annotated, Any

from clair_engine.arguments import checked
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import OptionError, check_choice
from clair_engine.index.index import Index
from clair_engine.network.communities.communities import Communities
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, stage
from clair_engine.summary.by_topic import topic_sentences, topic_sizes, typical_documents
from clair_engine.summary.features import (
    FeatureFunctions,
    corpus_of,
    document_positions,
    features_of,
    indexed,
    indexed_as_reused,
    sentence_features,
)
from clair_engine.summary.methods import (
    Bias,
    Budget,
    Jump,
    MaxCosine,
    MaxWords,
    Method,
    MinWords,
    MmrLambda,
    Normalize,
    Order,
    Percent,
    ProseOnly,
    Query,
    Redundancy,
    Sentences,
    Similarity,
    Threshold,
    Words,
)
from clair_engine.summary.scoring import Combiner
from clair_engine.summary.selection import check_length, select_sentences
from clair_engine.summary.sentences import SentenceFeatures
from clair_engine.summary.summary import GroupSummaries, Summary
from clair_engine.topics.finding import find_topics
from clair_engine.topics.topics import Topics
from clair_engine.value import Value, operation

UNLABELLED = "(no label)"

Groups = Mapping[str, Iterable[str]] | Iterable[Iterable[str]] | Communities | Topics


@indexed_as_reused
@operation
def summarize(
    corpus: Corpus | Index,
    sentences: Sentences = None,
    *,
    words: Words = None,
    percent: Percent = None,
    method: Method = "balanced",
    query: Query = None,
    documents: Iterable[str] | None = None,
    order: Order = "source",
    similarity: Similarity = "cosine",
    threshold: Threshold = None,
    bias: Bias = None,
    jump: Jump = None,
    prose_only: ProseOnly = True,
    functions: FeatureFunctions | None = None,
    weights: Mapping[str, float] | None = None,
    combine: Combiner | None = None,
    normalize: Normalize = None,
    min_words: MinWords = None,
    max_words: MaxWords = None,
    redundancy: Redundancy = None,
    mmr_lambda: MmrLambda = None,
    max_cosine: MaxCosine = None,
    budget: Budget = None,
    seed: Seed = 0,
    typical: Annotated[bool | Topics, Option("Typical documents only")] = False,
    reuse: SentenceFeatures | None = None,
    progress: Progress = None,
) -> Summary:
    """The sentences that best stand for a corpus.

    This is `sentence_features` followed by `select_sentences`. Keep the features to try several lengths or
    weights at little cost.

    Parameters
    ----------
    corpus
        The documents, or their index.
    sentences, words, percent
        The length, in one of three ways: in sentences, in words, or as a percentage of the sentences. It is
        5 sentences if none is given.
    method
        "balanced" (LexRank, with a preference for early sentences that stand alone), or another preset of
        `summary_methods()`.
    query
        Words or questions that the summary should be about.
    documents
        The ids of the documents to summarise; by default all.
    order
        Set the sentences as in the "source", or by falling "score".
    similarity, threshold, bias, jump
        LexRank's links and restarts; see `sentence_features`.
    prose_only, functions
        Which sentences count, and features of your own; see `sentence_features`.
    weights, combine, normalize
        How features make a score; see `select_sentences`.
    min_words, max_words, redundancy, mmr_lambda, max_cosine, budget
        Which sentences are passed over; see `select_sentences`.
    seed
        The same seed makes the same random choices.
    typical
        Read only about 2,000 documents: each topic's most typical, in proportion to its size. This is for
        corpora too large to weigh every sentence.

        True finds the topics first. Give the corpus's Topics if you have them.
    reuse
        Earlier features, whose sentences need not be split again.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Summary
        The chosen sentences, with what explains them.

    Examples
    --------
    >>> texts = ["The river flooded the old town. Tea was served.", "The river flooded a farm overnight."]
    >>> summary = summarize(Corpus.from_texts([*texts, "The old town has a mayor."]), sentences=1)
    >>> summary.text, summary.sentences[0].document
    ('The river flooded the old town.', '1')
    """
    check_length(sentences, words, percent)  # before the slow step, not after it
    if typical is not False:
        corpus = indexed(corpus, stage(progress, 0.0, 0.1))
        topics = find_topics(corpus, progress=stage(progress, 0.1, 0.7)) if typical is True else typical
        documents, progress = typical_documents(topics, documents), stage(progress, 0.7, 1.0)
    features = sentence_features(
        corpus,
        documents=documents,
        query=query,
        similarity=similarity,
        threshold=threshold,
        bias=bias,
        jump=jump,
        prose_only=prose_only,
        functions=functions,
        reuse=reuse,
        progress=stage(progress, 0.0, 0.9),
    )
    select = inspect.unwrap(select_sentences)  # this call's recipe would replace its own
    return select(
        features,
        sentences=sentences,
        words=words,
        percent=percent,
        method=method,
        order=order,
        weights=weights,
        combine=combine,
        normalize=normalize,
        min_words=min_words,
        max_words=max_words,
        redundancy=redundancy,
        mmr_lambda=mmr_lambda,
        max_cosine=max_cosine,
        budget=budget,
        seed=seed,
        progress=stage(progress, 0.9, 1.0),
    )


@indexed_as_reused
@operation
def summarize_groups(
    corpus: Corpus | Index,
    groups: Groups | None = None,
    sentences: Sentences = None,
    *,
    words: Words = None,
    percent: Percent = None,
    method: Method = "balanced",
    query: Query = None,
    min_size: Annotated[int, Option("Fewest documents", low=0)] = 0,
    options: Mapping[str, Any] | None = None,
    reuse: GroupSummaries | None = None,
    progress: Progress = None,
) -> GroupSummaries:
    """A summary of each group of documents.

    Parameters
    ----------
    corpus
        The documents, or their index.
    groups
        The result of `find_topics` or `communities`, a list of collections of document ids, or a mapping of
        names to such collections. By default the documents are grouped by label.

        A topic is summarised from its 40 most typical documents or passages, or with a query from all.
        Hidden topics and the leftover "Other texts" get no summary.
    sentences, words, percent
        As for `summarize`.
    method
        A preset of `summary_methods()`.
    query
        Words or questions that the summary should be about.
    min_size
        Groups of fewer documents are left out.
    options
        Any further options of `summarize`.
    reuse
        An earlier result, whose sentences need not be split again.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    GroupSummaries
        A summary for each group, by its name.

    Examples
    --------
    >>> corpus = Corpus.from_texts(["Foxes hunt.", "Hens lay eggs."], labels=["wild", "tame"])
    >>> summarize_groups(corpus)["tame"].text
    'Hens lay eggs.'
    """
    asked: dict[str, Any] = {"sentences": sentences, "words": words, "percent": percent}
    asked |= {"method": method, "query": query}
    asked |= summary_options(options, ("documents", *asked))
    check_length(sentences, words, percent)
    if isinstance(groups, Topics):
        index = indexed(corpus, stage(progress, 0.0, 0.2))
        return _summarize_topics(index, groups, min_size, asked, stage(progress, 0.2, 1.0))
    source = corpus_of(corpus)
    members = {name: document_positions(source, ids).tolist() for name, ids in _named(source, groups).items()}
    members = {name: positions for name, positions in members.items() if len(positions) >= min_size}
    earlier = {name: summary.features for name, summary in (reuse or {}).items()}
    index = indexed(corpus, stage(progress, 0.0, 0.2))
    summaries = {}
    done, total = 0, sum(map(len, members.values())) or 1
    for name, positions in members.items():
        step = stage(stage(progress, 0.2, 1.0), done / total, (done := done + len(positions)) / total)
        summaries[name] = summarize(
            index,
            documents=[source.ids[at] for at in positions],
            **asked,
            reuse=earlier.get(name),
            progress=step,
        )
    return GroupSummaries(summaries, {name: len(positions) for name, positions in members.items()})


def _summarize_topics(
    index: Index, topics: Topics, min_size: int, asked: dict[str, Any], progress: Progress
) -> GroupSummaries:
    sizes = {number: size for number, size in topic_sizes(topics).items() if size >= min_size}
    query = (asked["query"] or "").strip() or None
    measuring: dict[str, Any] = arguments_for(sentence_features, asked) | {"query": query}
    choosing, select = arguments_for(select_sentences, asked), inspect.unwrap(select_sentences)
    found = topic_sentences(index, topics, list(sizes), query is None, stage(progress, 0.0, 0.6))
    summaries = {}
    for done, (number, places) in enumerate(zip(sizes, found, strict=True)):
        step = stage(stage(progress, 0.6, 1.0), done / len(sizes), (done + 1) / len(sizes))
        features = features_of(index, places, **measuring, progress=stage(step, 0.0, 0.9))
        summaries[topics[number].name] = select(features, **choosing, progress=stage(step, 0.9, 1.0))
    return GroupSummaries(summaries, {topics[number].name: size for number, size in sizes.items()})


@checked
def summary_options(options: Mapping[str, Any] | None, settled: Collection[str]) -> dict[str, Any]:
    """Options for `summarize`, refused if it lacks them or the caller has settled them."""
    free = [name for name in _option_names(summarize) if name not in settled and name != "reuse"]
    for name in options or {}:
        check_choice("An option", name, free)
    return dict(options or {})


def arguments_for(step: Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the given options that belong to one of the two steps."""
    return {name: given[name] for name in _option_names(step) if name in given}


@cache
def _option_names(function: Callable[..., Any]) -> list[str]:
    return [name for name in inspect.signature(function).parameters if name not in ("corpus", "progress")]


def _named(corpus: Corpus, groups: Groups | None) -> dict[str, Iterable[str]]:
    if groups is None:
        if all(document.label is None for document in corpus):
            raise OptionError("These documents have no labels to group them by; use communities instead.")
        labels: dict[str, list[str]] = {}
        for document in corpus:
            labels.setdefault(UNLABELLED if document.label is None else document.label, []).append(
                document.id
            )
        return dict(sorted(labels.items()))
    if isinstance(groups, Communities):
        names = [f": {name}" if name else "" for name in groups.names or [""] * len(groups)]
        return {f"Community {n + 1}{names[n]}": list(map(str, ids)) for n, ids in enumerate(groups.groups)}
    if isinstance(groups, Value):
        raise OptionError(f"groups must be communities or collections of ids; of {groups!r}, try its groups.")
    if isinstance(groups, Mapping):
        return {str(name): ids for name, ids in groups.items()}
    if isinstance(groups, str) or not isinstance(groups, Iterable):
        raise OptionError(f"groups must be communities, or collections of document ids, not {groups!r}.")
    return {f"Group {number}": ids for number, ids in enumerate(groups, 1)}
