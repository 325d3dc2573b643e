"""Where sentences stand in the token stream."""

import numpy as np

from clair_engine.corpus.corpus import sentences_of
from clair_engine.index.index import Index
from clair_engine.progress import Progress, track
from clair_engine.text.sentences import Span


def sentence_offsets(
    index: Index, language: str | None, progress: Progress
) -> tuple[np.ndarray, list[tuple[int, Span]]]:
    """Where each sentence starts in the token stream (and the last one ends), and its document and span.

    The language is by default that of the index.
    """
    starts, sentences = [], []
    for number, document in enumerate(track(index.corpus.documents, progress, "Finding sentences")):
        found = sentences_of(document, language or index.language)
        before = index.tokenizer.spans(document.text)[:, 0].searchsorted([start for start, _ in found])
        starts.append(index.offsets[number] + before)
        sentences += [(number, span) for span in found]
    return np.concatenate([*starts, [len(index.tokens)]]), sentences
