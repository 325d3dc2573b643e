"""Where the words of the token stream stand in their texts. The index does not store this."""

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.progress import Progress, track
from clair_engine.text.tokens import Tokenizer

LONG_TEXT = 100_000  # characters, which take a few milliseconds to tokenise


class WordSpans:
    """By a document's position, the [start, end) of each of its words. Found on first use, and kept."""

    def __init__(self, corpus: Corpus, tokenizer: Tokenizer) -> None:
        self._documents, self._tokenizer = corpus.documents, tokenizer
        self._long = np.flatnonzero([len(document.text) > LONG_TEXT for document in corpus])
        self._kept: dict[int, np.ndarray] = {}

    def __call__(self, position: int) -> np.ndarray:
        if position not in self._kept:
            self._kept[position] = self._tokenizer.spans(self._documents[position].text)
        return self._kept[position]

    def prepare(self, positions: np.ndarray, progress: Progress) -> None:
        """Make every later look-up of these documents quick, by reading the long ones now."""
        for position in track(self._long[np.isin(self._long, positions)].tolist(), progress, "Finding hits"):
            self(position)
