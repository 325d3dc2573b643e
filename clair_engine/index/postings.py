"""Finding words, wildcards and phrases in the token stream.

A pattern is a slot per word of a phrase, and a slot is the array of word numbers that may stand there.
"""

import fnmatch
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from clair_engine.kernels import kernel_besides
from clair_engine.table import sorted_rows

TALLIED_AT_ONCE = 4_000_000

Pattern = Sequence[np.ndarray]


class Postings:
    """Where each word of a token stream stands. Each part is built when it is first needed."""

    def __init__(self, words: Sequence[str], tokens: np.ndarray, offsets: np.ndarray) -> None:
        self.words, self.tokens, self.offsets = words, tokens, offsets

    @cached_property
    def ranks(self) -> np.ndarray:
        """Each word's place in the alphabet, where accents only break ties."""
        keys = [word if word.isascii() else _unaccented(word) + "\t" + word for word in self.words]
        ranks = np.empty(len(keys), np.int32)
        ranks[sorted_rows(range(len(keys)), keys)] = np.arange(len(keys))
        return ranks

    @cached_property
    def _letters(self) -> tuple[np.ndarray, np.ndarray]:
        """All the words as UTF-8 between line ends, and the number of the word after each byte."""
        letters = np.frombuffer("\n".join(["", *self.words, ""]).encode(), np.uint8)
        return letters, np.cumsum(letters == ord("\n"), dtype=np.int32) - 1

    @cached_property
    def _uses(self) -> np.ndarray:
        return tally(self.tokens, len(self.words))

    @cached_property
    def _places(self) -> tuple[np.ndarray, np.ndarray]:
        """The places of each word in turn, and where each word's begin."""
        bounds = np.append(0, np.cumsum(self._uses))
        return _sorted_places(self.tokens, bounds), bounds

    def containing(self, text: str) -> np.ndarray:
        """For each word, whether it holds some letters. A line end stands for its start or end."""
        letters, owners = self._letters
        wanted = text.encode("utf-8", "surrogatepass")
        starts = np.flatnonzero(letters[: max(len(letters) - len(wanted) + 1, 0)] == wanted[0])
        for at in range(1, len(wanted)):
            starts = starts[letters[starts + at] == wanted[at]]
        found = np.zeros(len(self.words) + 1, bool)
        found[owners[starts]] = True
        return found[:-1]

    def wildcard(self, text: str) -> np.ndarray:
        """The words that fit a spelling in which * stands for any letters."""
        pieces = [piece for piece in f"\n{text}\n".split("*") if piece.strip()]
        candidates = np.flatnonzero(np.all([self.containing(piece) for piece in pieces], axis=0))
        if len(pieces) == 1:
            return candidates
        fits = re.compile(fnmatch.translate(text)).match
        return np.array([word for word in candidates.tolist() if fits(self.words[word])], np.int64)

    def find(self, pattern: Pattern, document: int | None = None) -> np.ndarray:
        """The ascending places where a pattern starts, in one document or in all; overlaps count."""
        if not pattern:
            return np.zeros(0, np.int64)
        if document is not None:
            starts = np.arange(self.offsets[document], self.offsets[document + 1] - len(pattern) + 1)
            return self._narrow(starts, pattern, range(len(pattern)))
        rarest, *others = np.argsort([self._uses[slot].sum() for slot in pattern]).tolist()
        (places, bounds), words = self._places, np.asarray(pattern[rarest], np.intp)
        uses = self._uses[words]
        entries = np.repeat(bounds[words] + uses - np.cumsum(uses), uses) + np.arange(uses.sum())
        starts = np.sort(places[entries]).astype(np.int64) - rarest
        if not others:
            return starts
        starts = starts[(starts >= 0) & (starts + len(pattern) <= len(self.tokens))]
        starts = self._narrow(starts, pattern, others)
        return starts[starts + len(pattern) <= self.offsets[self.documents(starts) + 1]]

    def documents(self, places: np.ndarray) -> np.ndarray:
        """The position in the corpus of the document that holds each place."""
        return np.searchsorted(self.offsets, places, side="right") - 1

    def per_document(self, places: np.ndarray) -> np.ndarray:
        """How many of some ascending places each document holds."""
        return np.diff(np.searchsorted(places, self.offsets))

    def _narrow(self, starts: np.ndarray, pattern: Pattern, slots: Sequence[int]) -> np.ndarray:
        for slot in slots:
            allowed = np.zeros(len(self.words), bool)
            allowed[pattern[slot]] = True
            starts = starts[allowed[self.tokens[starts + slot]]]
        return starts


@kernel_besides(lambda tokens, _: np.argsort(tokens, kind="stable").astype(np.int32))
def _sorted_places(tokens: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """A counting sort, which needs no memory but its result's."""
    places, following = np.empty(len(tokens), np.int32), bounds.copy()
    for place in range(len(tokens)):
        places[following[tokens[place]]] = place
        following[tokens[place]] += 1
    return places


def tally(numbers: np.ndarray, size: int) -> np.ndarray:
    """`np.bincount`, in slices, since that first copies all its numbers at twice their width."""
    counts = np.zeros(size, np.int64)
    for start in range(0, len(numbers), TALLIED_AT_ONCE):
        counts += np.bincount(numbers[start : start + TALLIED_AT_ONCE], minlength=size)
    return counts


def _unaccented(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word))
