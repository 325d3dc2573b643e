"""A parsed query against an index: which documents satisfy it, and where its phrases stand."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.index.counted import CountedCorpus
from clair_engine.index.lookup import holders_of, postings, word_ids, words_of
from clair_engine.index.search.query import ANY_WORD, Group, Node, Phrase, is_negated, parse_target, wanted
from clair_engine.options import Option
from clair_engine.text.tokens import FIRST_RULES
from clair_engine.text.word_rules import is_unspaced

Exact = Annotated[bool, Option("Exact spelling")]


class Matcher:
    """Looks phrases up in an index, each once. If `exact`, a word does not match its inflections.

    If `wide`, as in a search, a word also matches its hashtag and mention, and a word of a script without
    spaces also matches the longer ones that hold it, since a dictionary may cut a text and a query apart.
    """

    def __init__(self, index: CountedCorpus, *, exact: bool = False, wide: bool = False) -> None:
        self.index, self.exact = index, exact
        self.wide = wide and not exact and index.tokenizer.rules != FIRST_RULES
        self._slots: dict[str, np.ndarray] = {}
        self._counts: dict[tuple[str, ...], tuple[np.ndarray, np.ndarray]] = {}

    def slot(self, word: str) -> np.ndarray:
        """The numbers of the words that a word of a query matches."""
        if word not in self._slots:
            self._slots[word] = self._look_up(word)
        return self._slots[word]

    def starts(self, phrase: Phrase, document: int | None = None) -> np.ndarray:
        return postings(self.index).find([self.slot(word) for word in phrase.words], document)

    def counts(self, phrase: Phrase) -> tuple[np.ndarray, np.ndarray]:
        """The documents that hold a phrase, and how often."""
        if phrase.words not in self._counts:
            self._counts[phrase.words] = self._count(phrase)
        return self._counts[phrase.words]

    def satisfying(self, node: Node, *, fuzzy: bool = False) -> np.ndarray:
        """For each document, whether it satisfies the query. If `fuzzy`, a negated item excludes nothing."""
        found = np.zeros(len(self.index.corpus), bool)
        if isinstance(node, Phrase):
            found[self.counts(node)[0]] = True
            return found
        if node.operator == "NOT":
            return ~self.satisfying(node.parts[0], fuzzy=fuzzy)
        required, optional = np.ones_like(found), 0
        for part in node.parts:
            if node.operator == "AND" or (is_negated(part) and not node.operator and not fuzzy):
                required &= self.satisfying(part, fuzzy=fuzzy)
            else:
                found |= self.satisfying(part, fuzzy=fuzzy)
                optional += 1
        return required & found if optional or not node.parts else required

    def hits(self, node: Node, document: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The [start, end) in the token stream of all that a query asks for, in order."""
        phrases = {phrase.words: phrase for phrase in wanted(node)}
        base = max(map(len, phrases), default=0) + 1
        found = [self.starts(phrase, document) * base + len(words) for words, phrase in phrases.items()]
        merged = np.sort(np.concatenate([np.zeros(0, np.int64), *found]))
        starts, sizes = np.divmod(merged[np.diff(merged, prepend=-1) > 0], base)
        return starts, starts + sizes

    def _count(self, phrase: Phrase) -> tuple[np.ndarray, np.ndarray]:
        is_word = len(phrase.words) == 1 and not self.exact and not self._is_pattern(phrase.words[0])
        if is_word and len(terms := self._terms(phrase.words[0])) < 2:  # which needs no positions
            return holders_of(self.index, terms[0]) if terms else (np.zeros(0, int), np.zeros(0, int))
        counts = postings(self.index).per_document(self.starts(phrase))
        documents = np.flatnonzero(counts)
        return documents, counts[documents]

    def _is_pattern(self, word: str) -> bool:
        is_part = self.wide and not word.isascii() and is_unspaced(word) and word not in self.index.stop_words
        return word == ANY_WORD or "*" in word or is_part

    def _terms(self, word: str) -> list[int]:
        """Its own, and those of its hashtag and mention, as far as the index has them."""
        tags = [f"#{word}", f"@{word}"] if self.wide and word not in self.index.stop_words else []
        return [term for term in word_ids(self.index, [word, *tags]) if term >= 0]

    def _look_up(self, word: str) -> np.ndarray:
        index = self.index
        if word == ANY_WORD:
            return np.arange(len(index.words))
        if self._is_pattern(word):
            return postings(index).wildcard(word if "*" in word else f"*{word}*")
        spellings = np.sort(
            np.concatenate([np.zeros(0, int), *(words_of(index, it) for it in self._terms(word))])
        )
        return spellings[[index.words[each] == word for each in spellings]] if self.exact else spellings


def members(corpus: Corpus, ids: Sequence[str]) -> np.ndarray:
    """For each document, whether it has one of some ids."""
    chosen = np.zeros(len(corpus), bool)
    chosen[[corpus.position(id) for id in ([ids] if isinstance(ids, str) else ids)]] = True
    return chosen


def occurrences(index: CountedCorpus, target: str, exact: bool) -> tuple[np.ndarray, np.ndarray]:
    """The [start, end) of a word or phrase; or of a query's words, in the documents that satisfy it."""
    matcher, node = Matcher(index, exact=exact), parse_target(target, index.tokenizer)
    starts, ends = matcher.hits(node)
    if isinstance(node, Group):
        kept = matcher.satisfying(node)[postings(index).documents(starts)]
        starts, ends = starts[kept], ends[kept]
    return starts, ends
