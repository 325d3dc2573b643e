"""The texts that are analysed: whole documents or passages of them, without boilerplate."""

import re
from collections import Counter
from hashlib import blake2b
from itertools import pairwise

import numpy as np
from scipy import sparse

from clair_engine.corpus.corpus import Corpus, Document
from clair_engine.index.build import build_index, cut_corpus
from clair_engine.index.counted import CountedCorpus, terms_at
from clair_engine.index.index import Index
from clair_engine.index.lookup import kept
from clair_engine.progress import Progress
from clair_engine.text.boilerplate import without_boilerplate
from clair_engine.text.languages import general_words
from clair_engine.topics.lengths import PASSAGE

AUTHOR_FIELDS = ("author", "authors", "from", "sender", "speaker", "user", "username", "screen_name")
HABIT_SHARE = 0.6  # of the texts that hold a term; if one author wrote more of them, it is a habit
MAIN_AUTHOR_SHARE = 0.1  # of the corpus; the words of an author who wrote more are what it is about

_LINK = re.compile(r"https?://[!-~]*")
_BREAKS = [re.compile(each) for each in (r"\n\s*\n\s*", r"[.!?][\"'”’»)]*\s+|[。！？]", r"\s+")]


def passage_spans(corpus: Corpus, split: bool) -> tuple[np.ndarray, np.ndarray]:
    """For each passage, the position of its document, and its [start, end) in that document's text."""
    if not split:
        ends = np.array([len(document.text) for document in corpus], np.int64)
        return np.arange(len(corpus), dtype=np.int32), np.column_stack([np.zeros_like(ends), ends])
    spans = [_cut(document.text) for document in corpus]
    owners = np.repeat(np.arange(len(corpus), dtype=np.int32), [len(each) for each in spans])
    return owners, np.array([span for each in spans for span in each], np.int64).reshape(-1, 2)


def _cut(text: str) -> list[tuple[int, int]]:
    """Passages of about equal length, which end with a paragraph if they can, or else with a sentence."""
    starts = [0]
    while len(text) - starts[-1] > 1.6 * PASSAGE:
        earliest, latest = starts[-1] + int(0.6 * PASSAGE), starts[-1] + int(1.3 * PASSAGE)
        breaks = (pattern.search(text, earliest, latest) for pattern in _BREAKS)
        starts.append(next((found.end() for found in breaks if found), starts[-1] + PASSAGE))
    return list(zip(starts, [*starts[1:], len(text)], strict=True))


def passage_corpus(corpus: Corpus, owners: np.ndarray, spans: np.ndarray, progress: Progress) -> Corpus:
    """A document for each passage, with the text that is analysed; the corpus itself if that is the same."""
    sources = [corpus.documents[owner] for owner in owners.tolist()]
    whole = len(sources) == len(corpus)
    texts = [source.text[start:end] for source, start, end in zip(sources, *spans.T.tolist(), strict=True)]
    texts = [_without_links(text) for text in without_boilerplate(texts, progress)]
    if whole:
        texts = [_with_title(source, text) for source, text in zip(sources, texts, strict=True)]
        if all(source.text == text for source, text in zip(sources, texts, strict=True)):
            return corpus
    numbers = (np.arange(len(owners)) - np.searchsorted(owners, owners) + 1).tolist()
    return Corpus(
        tuple(
            Document(source.id if whole else f"{source.id} #{number}", source.title, text)
            for source, number, text in zip(sources, numbers, texts, strict=True)
        )
    )


def _without_links(text: str) -> str:
    """Otherwise all posts that end in a shortened link would be one topic, called "t.co, https"."""
    return _LINK.sub("", text) if "://" in text else text


def _with_title(document: Document, text: str) -> str:
    """A real title says much about its text; a file's name or the text's own opening adds nothing."""
    title = document.title
    made_up = title in document.id or title == f"Document {document.id}" or not text.strip()
    opening = document.text[: 2 * len(title) + 200]
    if made_up or title in opening or title.removesuffix("…") in " ".join(opening.split(None, 30)):
        return text
    return f"{title}\n{text}"


def passage_index(passages: Corpus, given: Index | None, progress: Progress) -> Index:
    """An index of the passages, by the rules of the given index if there is one."""
    if given is None:
        return build_index(passages, progress=progress)
    if passages is given.corpus:
        return given
    return cut_corpus(
        passages, given.tokenizer, given.stemmer, given.stop_words, reuse=given, progress=progress
    )


def first_copies(index: Index) -> np.ndarray:
    """For each text, the first one with the same words, which is itself unless it is a copy."""
    firsts: dict[bytes, int] = {}
    digests = (
        blake2b(terms_at(index, slice(*span)).data, digest_size=16).digest()
        for span in pairwise(index.offsets.tolist())
    )
    return np.array([firsts.setdefault(digest, at) for at, digest in enumerate(digests)], np.int32)


@kept
def general_terms(index: CountedCorpus) -> np.ndarray:
    """Which terms are no stop words, and yet turn up on any subject, such as "thing" and "said"."""
    words = general_words(index.language)
    return np.array([word in words for word in index.vocabulary], bool)


def telling_terms(index: Index, corpus: Corpus, owners: np.ndarray) -> np.ndarray:
    """Which terms may link texts: those that several share, and that are not one author's habit."""
    shared = index.weighted & (index.document_frequencies > 1)
    if index.language != "english":  # in English, leaving them out brought topics no closer to known labels
        shared &= ~general_terms(index)
    authors = _authors(corpus)[owners]
    written = np.bincount(authors)
    minor = np.flatnonzero((written[authors] > 1) & (written[authors] < MAIN_AUTHOR_SHARE * len(authors)))
    if not len(minor):
        return shared
    by_author = sparse.csr_matrix(
        (np.ones(len(minor), np.int32), (authors[minor], minor)), (len(written), len(authors))
    )
    most = (by_author @ index.counts.astype(bool)).max(axis=0).toarray().ravel()
    return shared & (most <= HABIT_SHARE * index.document_frequencies)


def _authors(corpus: Corpus) -> np.ndarray:
    """A number for each document's author. A document without one counts as an author of its own."""
    fields = Counter(name for each in corpus for name in each.metadata if name.lower() in AUTHOR_FIELDS)
    field = max(fields, key=fields.__getitem__, default="")
    numbers: dict[object, int] = {}
    names = (str(document.metadata.get(field) or "") or at for at, document in enumerate(corpus))
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)
