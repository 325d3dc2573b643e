"""Naming groups of texts by a few distinctive words and phrases, spelled as the texts spell them."""

import re
from collections import Counter

import numpy as np
from scipy import sparse

from clair_engine.index.counted import CountedCorpus, terms_at
from clair_engine.index.index import Index
from clair_engine.index.lookup import kept, word_spans
from clair_engine.kernels import light_kernel
from clair_engine.text.languages import stop_lists, written_stop_words
from clair_engine.text.tokens import encode
from clair_engine.topics.grouping import member_matrix
from clair_engine.topics.passages import general_terms

WEAKEST = (0, 0.05, 0.2)  # for each part of a name, its least score as a share of the first one's
NAME_LENGTH = 34  # characters, past which no third part is added
CANDIDATES = 10
RIVAL_SHARE = 0.25  # of the comparison goes to the one other group that uses a term most
SAMPLE_TEXTS = 150  # of a group, in which its phrases are looked for
SAMPLE_WORDS = 2000  # of each
PHRASE_SHARE = 0.45  # of the texts that hold a word must hold the phrase, for it to stand for the word
PHRASE_WORDS = 3
SPELLINGS_SEEN = 12
PARTICLES = {"up", "down", "out", "off"}

_REPLY = re.compile(r"^(?:\w{2,3}: *)+")  # as in "Re: " and "Fwd: "
_CRYPTIC = re.compile(r"^.$|[0-9]")
_BREAK = re.compile(r"[0-9,;:!?()\[\]\"“”，。、]|\.\s")


def term_scores(index: Index, groups: np.ndarray, telling: np.ndarray) -> sparse.csr_matrix:
    """How well each term (column) sets each group (row) apart: p ln(p / q).

    p is the term's mean weight in the group, and q that in the other texts, with extra regard for the
    group that uses it most. So neighbouring topics get different names. A term that few texts hold,
    that is general, or that is not marked as `telling`, serves only for want of better.
    """
    members = member_matrix(groups)
    sizes, texts = np.diff(members.indptr), (index.tokens, _own_starts(index), index.offsets[1:])
    rows, terms, sums, holders = _group_sums(
        (members.indptr, members.indices),
        texts,
        index.word_terms,
        index.weighted,
        int(index.document_frequencies.sum()),
    )
    inside = sums / sizes[rows]
    totals = np.bincount(terms, sums, len(index.stems))
    outside = (totals[terms] - sums + 0.1) / (sizes.sum() - sizes[rows] + 1)
    rival = _best_other(terms, sums / (sizes[rows] + 5))
    scores = inside * np.log(inside / ((1 - RIVAL_SHARE) * outside + RIVAL_SHARE * rival)).clip(0.05)
    scores *= index.idf[terms].clip(0, 3) * (holders / (holders + 2)) ** 2
    fitting = telling & ~general_terms(index)
    scores *= (np.where(fitting, 1, 0.05) * np.where(cryptic_terms(index), 0.3, 1))[terms]
    return sparse.csr_matrix((scores, (rows, terms)), (len(sizes), len(index.stems)))


@kept
def _own_starts(index: CountedCorpus) -> np.ndarray:
    """Where each text begins in the token stream, past a first line that an earlier text has too.

    The subject of a thread rightly links its posts, but it was written only once, and names nothing.
    """
    seen: set[str] = set()
    repeated = {}
    for position, document in enumerate(index.corpus):
        line, _, rest = document.text.partition("\n")
        if rest and (subject := _REPLY.sub("", line)) in seen:
            repeated[position] = line
        elif rest:
            seen.add(subject)
    starts = index.offsets[:-1].copy()
    starts[list(repeated)] += encode(index.tokenizer, list(repeated.values()))[2]
    return np.minimum(starts, index.offsets[1:])


@light_kernel()
def _group_sums(
    members: tuple, texts: tuple, word_terms: np.ndarray, weighted: np.ndarray, room: int
) -> tuple:
    """For each term of each group: the group, the term, its summed weight, and how many texts hold it.

    A text's weights are ln(1 + count), scaled to length 1. `room` is at least the number of results.
    """
    (group_starts, group_texts), (tokens, starts, ends) = members, texts
    groups, terms = np.empty(room, np.int32), np.empty(room, np.int32)
    sums, holders = np.empty(room), np.empty(room, np.int32)
    counts, met = np.zeros(len(weighted), np.int32), np.empty(len(weighted) + 1, np.int32)
    place, used = np.full(len(weighted), -1, np.int64), 0
    logarithms = np.log1p(np.arange(np.append(ends - starts, 0).max() + 1))
    for group in range(len(group_starts) - 1):
        first = used  # a place before this belongs to an earlier group
        for text in group_texts[group_starts[group] : group_starts[group + 1]]:
            distinct, square = 0, 0.0
            for word in tokens[starts[text] : ends[text]]:
                term = met[distinct] = word_terms[word]
                distinct += weighted[term] and counts[term] == 0
                counts[term] += weighted[term]
            for term in met[:distinct]:
                square += logarithms[counts[term]] ** 2
            for term in met[:distinct]:
                if place[term] < first:
                    place[term], groups[used], terms[used], sums[used], holders[used] = (
                        used,
                        group,
                        term,
                        0,
                        0,
                    )
                    used += 1
                sums[place[term]] += logarithms[counts[term]] / np.sqrt(square)
                holders[place[term]] += 1
                counts[term] = 0
    return groups[:used].copy(), terms[:used].copy(), sums[:used].copy(), holders[:used].copy()


@kept
def cryptic_terms(index: CountedCorpus) -> np.ndarray:
    """Which terms tell a reader little: single characters, and codes with digits."""
    return np.array([_CRYPTIC.search(stem) is not None for stem in index.stems], bool)


def _best_other(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each entry, the highest value among the other entries of its term."""
    first, second = np.zeros(terms.max(initial=0) + 1), np.zeros(terms.max(initial=0) + 1)
    np.maximum.at(first, terms, values)
    is_first = values == first[terms]
    np.maximum.at(second, terms[~is_first], values[~is_first])
    alone = is_first & (np.bincount(terms, is_first, len(first))[terms] == 1)
    return np.where(alone, second[terms], first[terms])


def best_terms(row: sparse.csr_matrix, count: int) -> np.ndarray:
    return np.asarray(row.indices[np.lexsort((row.indices, -row.data))[:count]])


class Sample:
    """Some texts of a group, in which its terms are looked at in context."""

    def __init__(self, index: Index, members: np.ndarray) -> None:
        self._index = index
        texts = members[:: -(-len(members) // SAMPLE_TEXTS)]
        bounds = zip(_own_starts(index)[texts], index.offsets[texts + 1], strict=True)
        self._places = np.concatenate(
            [np.arange(start, min(end, start + SAMPLE_WORDS)) for start, end in bounds]
        )
        self._terms = terms_at(index, self._places)
        self._size = len(texts)

    def name(self, scores: sparse.csr_matrix) -> str:
        """The best few terms by a row of scores, each grown into the phrase that it usually stands in."""
        terms = best_terms(scores, 5 * CANDIDATES).tolist()
        if language := _other_language(self._index, terms[:CANDIDATES]):
            function_words = written_stop_words(language)
            terms = [term for term in terms if self._index.vocabulary[term] not in function_words]
        parts = [f"in {language.title()}"] if language else []
        said: set[int] = set()
        for term in terms[:CANDIDATES]:
            if scores[0, term] < WEAKEST[len(parts)] * scores[0, terms[0]]:
                break
            if term in said:
                continue
            phrase, spelling = self.phrase(term, avoiding=said)
            if any(_alike(spelling, part) for part in parts):
                continue
            if len(parts) > 1 and len(", ".join([*parts, spelling])) > NAME_LENGTH:
                break
            parts.append(spelling)
            said.update(phrase)
            if len(parts) == len(WEAKEST):
                break
        return ", ".join(parts)

    def phrase(self, term: int, avoiding: set[int]) -> tuple[list[int], str]:
        """The terms and the spelling of the longest usual phrase around a term, which may be itself."""
        starts, length = self._places[self._terms == term], 1
        if not len(starts):
            return [term], self._index.vocabulary[term]
        needed = max(3, 0.08 * self._size, PHRASE_SHARE * len(np.unique(self._texts_of(starts))))
        spelling = self._spelling(starts, 1)
        while grown := self._grown(starts, length, needed, avoiding):
            if grown[1] > PHRASE_WORDS or _BREAK.search(longer := self._spelling(*grown)):
                break
            (starts, length), spelling = grown, longer
        return terms_at(self._index, slice(starts[0], starts[0] + length)).tolist(), spelling

    def spelling(self, term: int) -> str:
        starts = self._places[self._terms == term]
        return self._spelling(starts, 1) if len(starts) else self._index.vocabulary[term]

    def _grown(
        self, starts: np.ndarray, length: int, needed: float, avoiding: set[int]
    ) -> tuple[np.ndarray, int] | None:
        """The places and length of the phrase with one more word, if enough texts agree on that word.

        A stop word may stand between, as in "bill of rights". It may end the phrase only if it is a
        verb's particle, as in "top up".
        """
        index, texts = self._index, self._texts_of(starts)
        best, most = None, needed - 0.5
        for offset in length, -1, length + 1, -2:
            places = starts + offset
            fits = (index.offsets[texts] <= places) & (places < index.offsets[texts + 1])
            if offset in (length + 1, -2):
                fits[fits] = index.stopped[terms_at(index, places[fits] - np.sign(offset))]
            words = terms_at(index, places[fits])
            holders = Counter(word for word, _ in set(zip(words.tolist(), texts[fits].tolist(), strict=True)))
            for word, count in sorted(holders.items(), key=lambda pair: (-pair[1], pair[0]))[:1]:
                bound = offset == length and index.vocabulary[word] in PARTICLES
                own = word in terms_at(index, slice(starts[0], starts[0] + length))
                if count > most and (index.weighted[word] or bound) and word not in avoiding and not own:
                    grown = (starts[fits] + min(offset, 0))[words == word]
                    best, most = (grown, offset + 1 if offset > 0 else length - offset), count
        return best

    def _texts_of(self, places: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._index.offsets, places, side="right") - 1

    def _spelling(self, starts: np.ndarray, length: int) -> str:
        """The commonest spelling. It has capitals only if nearly every use has, as a name or acronym does."""
        texts, firsts = np.unique(self._texts_of(starts)[::-1], return_index=True)  # the last use: no heading
        seen = []
        for text, start in zip(texts[:SPELLINGS_SEEN].tolist(), starts[::-1][firsts].tolist(), strict=False):
            words = word_spans(self._index)(text)[start - self._index.offsets[text] :]
            seen.append(
                " ".join(self._index.corpus.documents[text].text[words[0, 0] : words[length - 1, 1]].split())
            )
        commonest = Counter(map(str.lower, seen)).most_common(1)[0][0]
        cases = Counter(each for each in seen if each.lower() == commonest)
        return commonest if 4 * cases[commonest] > cases.total() else cases.most_common(1)[0][0]


def _other_language(index: Index, terms: list[int]) -> str | None:
    """The language whose stop words are most of these terms, as when a few posts are in Spanish."""
    words = {index.vocabulary[term] for term in terms}
    shared = {language: len(words & written_stop_words(language)) for language in stop_lists()}
    language = max(shared, key=shared.__getitem__)
    return language if language != index.language and 2 * shared[language] > CANDIDATES else None


def _alike(first: str, second: str) -> bool:
    """Whether two words are of one family that the stemmer did not join, such as Israel and Israeli."""
    first, second = sorted((each.lower().replace("-", "") for each in (first, second)), key=len)
    return " " not in first + second and len(first) > 3 and second.startswith(first[: max(4, len(first) - 1)])
