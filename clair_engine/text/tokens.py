"""Cutting text into words, by a named set of rules.

Only the distinct spellings are normalised, never the text, so positions in it stay true.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import check_choice
from clair_engine.kernels import kernel, kernel_besides
from clair_engine.text import character_rules, word_rules
from clair_engine.text.character_rules import code_points


class Rules(NamedTuple):
    """Where words stand in a text, and the form in which they are counted."""

    spans: Callable[[str, bool, bool, str], np.ndarray]  # text, keep_numbers, keep_punctuation, language
    normalise: Callable[[str, str], str]  # word, language


# An index finds its words by cutting its texts again, so an entry never changes once it is released.
RULES = {
    "release-1": Rules(
        lambda text, numbers, punctuation, _: character_rules.word_spans(text, numbers, punctuation),
        lambda word, _: character_rules.normalise(word),
    ),
    "release-2": Rules(word_rules.word_spans, word_rules.normalise),
}
FIRST_SLOTS = 1024  # of the table of spellings, which is kept small to stay in the processor's cache
FIRST_RULES, LATEST_RULES = "release-1", "release-2"


@dataclass(frozen=True)
class Tokenizer:
    """How text is cut into words. An index keeps its own, and uses it for every text and query.

    Parameters
    ----------
    keep_numbers, keep_punctuation
        Whether numbers and punctuation marks count as words too.
    rules
        The name of the rules. The default stays "release-1", which is what a file without it means.
        `build_index` uses "release-2".
    language
        The language, by its English name, for the elisions and capitals of "release-2".

    Examples
    --------
    >>> Tokenizer().words("Don’t shout: 3.5 kg of H2O!")
    ["don't", 'shout', 'kg', 'of', 'h2o']
    """

    keep_numbers: bool = False
    keep_punctuation: bool = False
    rules: str = "release-1"
    language: str = "english"

    def __post_init__(self) -> None:
        check_choice("The rules for words", self.rules, RULES)

    @checked
    def spans(self, text: str) -> np.ndarray:
        """Find where the words of a text stand.

        Parameters
        ----------
        text
            Any text.

        Returns
        -------
        numpy.ndarray
            A row per word, with its [start, end) in code points.
        """
        return RULES[self.rules].spans(text, self.keep_numbers, self.keep_punctuation, self.language)

    @checked
    def words(self, text: str) -> list[str]:
        """Cut a text into words.

        Parameters
        ----------
        text
            Any text.

        Returns
        -------
        list of str
            The normalised words, in order.
        """
        if len(text) < 50 and text.isascii() and text.isalpha():  # as most words of a query are
            return [self.normalise(text)]
        return [self.normalise(text[start:end]) for start, end in self.spans(text).tolist()]

    def normalise(self, word: str) -> str:
        """Give one form to all the ways to write a word.

        Parameters
        ----------
        word
            A word as it stands in a text.

        Returns
        -------
        str
            The word as an index holds it.
        """
        return RULES[self.rules].normalise(word, self.language)


def encode(tokenizer: Tokenizer, texts: Sequence[str]) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Cut many texts at once: a list of words, each token's place in it, and tokens per text."""
    joined = "\n".join(texts)
    spans = tokenizer.spans(joined)
    codes = code_points(joined)
    tokens, firsts = _intern(codes, spans)
    words = _normalised(tokenizer, joined, codes, spans[firsts])
    text_ends = np.cumsum([len(text) + 1 for text in texts], dtype=np.int64)
    return words, tokens, np.diff(np.searchsorted(spans[:, 0], text_ends), prepend=0)


def _normalised(tokenizer: Tokenizer, text: str, codes: np.ndarray, spans: np.ndarray) -> list[str]:
    """The words at some spans. Those in ASCII need only lower case, which they get all at once."""
    lengths = spans[:, 1] - spans[:, 0] + 1  # with a line feed after each
    ends = np.cumsum(lengths)
    letters = codes.take(np.repeat(spans[:, 1] + 1 - ends, lengths) + np.arange(lengths.sum()), mode="clip")
    letters[ends - 1] = ord("\n")
    others = np.unique(np.searchsorted(ends, np.flatnonzero(letters > 127), "right"))
    words = letters.clip(0, 127).astype(np.uint8).tobytes().lower().decode().split("\n")[:-1]
    if tokenizer.normalise("I") != "i":  # as in Turkish
        others = np.arange(len(spans))
    for at, (start, end) in zip(others.tolist(), spans[others].tolist(), strict=True):
        words[at] = tokenizer.normalise(text[start:end])
    return words


def _intern_by_dictionary(codes: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    text = codes.tobytes()
    numbers: dict[bytes, int] = {}
    spellings = (text[start:end] for start, end in zip(*(spans.T * codes.itemsize).tolist(), strict=True))
    tokens = np.array([numbers.setdefault(each, len(numbers)) for each in spellings], np.int32)
    return tokens, np.unique(tokens, return_index=True)[1].astype(np.int32)


@kernel_besides(_intern_by_dictionary)
def _intern(codes: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct spellings: each token's number, and each spelling's first token.

    A hash table with linear probing, keyed by an FNV-style hash of the code points. It is at most half
    full, so a probe always ends; and spellings are compared in full, so a collision does no harm.
    """
    table, count = np.full(FIRST_SLOTS, -1, np.int32), 0
    tokens, firsts = np.empty(len(spans), np.int32), np.empty(len(spans), np.int32)
    known = np.empty((len(spans), 3), np.int64)  # each spelling's hash, start and length, side by side
    for token in range(len(spans)):
        start, length = spans[token, 0], spans[token, 1] - spans[token, 0]
        digest = np.int64(0)
        for at in range(np.uint64(start), np.uint64(start + length)):
            digest = (digest ^ np.int64(codes[at])) * 1099511628211
        digest ^= digest >> 29
        slot = digest & (len(table) - 1)
        while table[slot] >= 0:
            word = table[slot]
            if known[word, 0] == digest and known[word, 2] == length:
                differences = 0
                for step in range(length):
                    differences |= codes[np.uint64(start + step)] ^ codes[np.uint64(known[word, 1] + step)]
                if not differences:
                    break
            slot = (slot + 1) & (len(table) - 1)
        tokens[token] = count if table[slot] < 0 else table[slot]
        if table[slot] < 0:
            table[slot], firsts[count] = count, token
            known[count, 0], known[count, 1], known[count, 2] = digest, start, length
            count += 1
            if 2 * count > len(table):
                table = _larger_table(known[:count, 0], 4 * len(table))
    return tokens, firsts[:count]


@kernel
def _larger_table(digests: np.ndarray, slots: int) -> np.ndarray:
    table = np.full(slots, -1, np.int32)
    for word in range(len(digests)):
        slot = digests[word] & (slots - 1)
        while table[slot] >= 0:
            slot = (slot + 1) & (slots - 1)
        table[slot] = word
    return table
