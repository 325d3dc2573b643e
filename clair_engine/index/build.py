"""Building an index."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import compress, count, filterfalse, pairwise, repeat
from typing import Annotated, TypeVar

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import FileError, OptionError
from clair_engine.files import PathLike
from clair_engine.index.index import Index
from clair_engine.index.language import choose_language
from clair_engine.index.lookup import recount, word_ids
from clair_engine.index.reusing import with_reused_options
from clair_engine.index.weights import IDF_LABELS, LARGEST_IDF, Weighting, idf_weights, read_idf_table
from clair_engine.options import Option
from clair_engine.parallel import map_blocks, spans
from clair_engine.progress import Progress, report, stage
from clair_engine.text.detection import AUTOMATIC
from clair_engine.text.languages import StopWords, stem_words
from clair_engine.text.tokens import FIRST_RULES, LATEST_RULES, Tokenizer, encode
from clair_engine.text.word_rules import is_address
from clair_engine.value import operation

T = TypeVar("T")

BLOCK_CHARACTERS = 3_000_000
RULE_LABELS = {LATEST_RULES: "By language", FIRST_RULES: "As in release 1"}


@with_reused_options
@operation
def build_index(
    corpus: Corpus,
    *,
    stem: Annotated[bool | str, Option("Stemming")] = True,
    stop_words: Annotated[StopWords, Option("Stop list")] = AUTOMATIC,
    keep_numbers: Annotated[bool, Option("Keep numbers")] = False,
    keep_punctuation: Annotated[bool, Option("Keep punctuation")] = False,
    idf: Annotated[str, Option("IDF", choices=IDF_LABELS)] = Weighting.idf,
    sublinear_tf: Annotated[bool, Option("Sublinear TF")] = Weighting.sublinear_tf,
    min_documents: Annotated[int, Option("Fewest documents", low=1)] = Weighting.min_documents,
    max_share: Annotated[float, Option("Greatest share")] = Weighting.max_share,
    idf_from: Annotated[Index | Corpus | PathLike | None, Option("IDF from")] = None,
    unknown_idf: Annotated[
        float | None, Option("IDF of missing terms", low=0, high=LARGEST_IDF, goes_with=("idf_from", ()))
    ] = None,
    word_rules: Annotated[
        str, Option("Rules for words", choices=RULE_LABELS, formerly=FIRST_RULES)
    ] = LATEST_RULES,
    reuse: Index | None = None,
    progress: Progress = None,
) -> Index:
    """Tokenise a corpus and count its terms.

    Parameters
    ----------
    corpus
        The documents.
    stem
        Count a word's inflections as one term, shown by its commonest spelling.

        One of `stemmers()`, False, or True for the stemmer of the language, if it has one. The language
        is that of the stop list or stemmer that you name, and otherwise it is detected.
    stop_words
        The words that get no weight, such as 'the': a language, a file of words, or 'auto' for the
        language of the texts. In a command, 'none' means no list.

        It may also be a collection of words, or None.
    keep_numbers
        Count numbers as words.
    keep_punctuation
        Count each punctuation mark as a word.
    idf
        The weight of a term that is in df of N documents: smooth is ln((N+1)/(df+0.5)), textbook is
        ln(N/df), poisson is -log2(1-exp(-df/N)), and none is 1.
    sublinear_tf
        A count weighs 1 + ln(count).
    min_documents
        Terms in fewer documents than this have no weight.
    max_share
        Terms in a greater share of the documents than this (above 0, and at most 1) have no weight.
    idf_from
        Judge how rare a term is by a saved table of terms.

        It may also be another index or corpus. A table may be lines of `word 0.47` or `word: 0.47`, and
        must hold at least one of the corpus's terms.
    unknown_idf
        For terms that the other corpus or table lacks; otherwise they get the highest IDF there. At 0
        they have no weight.
    word_rules
        How text is cut into words. Release 1 detects no language, cuts addresses and hashtags apart, and
        takes each Chinese, Japanese or Thai character for a word.
    reuse
        An index whose texts need not be tokenised again. Options that are not given are as they were
        for that index, its stop list included.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Index
        The corpus's words, terms, counts and weights.

    Examples
    --------
    >>> index = build_index(Corpus.from_texts(["Foxes chase hens.", "A fox sleeps."]))
    >>> index.term("fox").count, index.term("fox").documents
    (2, 2)
    """
    weighting = Weighting(idf, sublinear_tf, min_documents, max_share)
    language = choose_language(corpus, stem, stop_words, word_rules)
    tokenizer = Tokenizer(keep_numbers, keep_punctuation, word_rules, language.name)
    if isinstance(idf_from, Corpus):
        idf_from = cut_corpus(idf_from, tokenizer, language.stemmer, language.stop_words)
    lender = (
        idf_from if idf_from is None or isinstance(idf_from, Index) else read_idf_table(idf_from, tokenizer)
    )
    index = cut_corpus(
        corpus, tokenizer, language.stemmer, language.stop_words, reuse=reuse, progress=progress
    )
    index = dataclasses.replace(index, weighting=weighting, detected_languages=language.detected)
    if lender is None:
        return index
    borrowed, highest = _borrow(index, lender)
    if isinstance(lender, dict) and len(borrowed) and np.isinf(borrowed).all():
        cause = f"none of its terms, such as {next(iter(lender))[:40]!r}, occurs in the texts"
        raise FileError(str(idf_from), cause)
    borrowed[np.isinf(borrowed)] = highest if unknown_idf is None else unknown_idf
    return dataclasses.replace(index, borrowed_idf=borrowed)


def cut_corpus(
    corpus: Corpus,
    tokenizer: Tokenizer,
    stemmer: str | None,
    stop_words: Iterable[str],
    *,
    reuse: Index | None = None,
    progress: Progress = None,
) -> Index:
    """An index with the default weights. Use this, not `build_index`, to match another index's terms."""
    stop_list = set(map(tokenizer.normalise, stop_words))
    texts = [document.text for document in corpus]
    words, tokens, offsets = _tokenise(texts, tokenizer, reuse, stage(progress, 0.0, 0.8))

    report(progress, 0.8, "Stemming")
    # A stop word is a term of its own, even where it is spelt like a stem. A line feed marks it as one.
    keys = stem_words(words, stemmer)
    stopped = stop_list.union(filter(is_address, filterfalse(str.isalnum, words)))
    for at in compress(count(), map(stopped.__contains__, words)):
        keys[at] = "\n" + words[at]
    terms = _numbering()
    word_terms = _numbered(keys, terms)
    stems = tuple(map(str.removeprefix, terms, repeat("\n")))
    report(progress, 1.0, "Stemming")
    return Index(
        corpus=corpus,
        tokenizer=tokenizer,
        stemmer=stemmer,
        stop_words=tuple(sorted(stop_list)),
        tokens=tokens,
        offsets=offsets,
        words=words,
        word_terms=word_terms,
        stems=stems,
        stopped=np.fromiter(map(str.startswith, terms, repeat("\n")), bool, len(terms)),
    )


def index_of_part(index: Index, part: Corpus, kept: np.ndarray) -> Index:
    """The index of `part`, which is the documents marked in `kept`, by the same rules. No text is read."""
    tokens = index.tokens[np.repeat(kept, index.lengths)]
    used, renumbered = _in_order_of_use(range(len(index.words)), tokens)
    words, old_terms = tuple(map(index.words.__getitem__, used)), index.word_terms[list(used)]
    terms, word_terms = _in_order_of_use(range(len(index.stems)), old_terms)
    return dataclasses.replace(
        index,
        corpus=part,
        tokens=renumbered,
        offsets=np.append(0, np.cumsum(index.lengths[kept], dtype=np.int64)),
        words=words,
        word_terms=word_terms,
        stems=tuple(index.stems[term] for term in terms),
        stopped=index.stopped[list(terms)],
        borrowed_idf=None if index.borrowed_idf is None else index.borrowed_idf[list(terms)],
    )


def _borrow(index: Index, lender: Index | dict[str, float]) -> tuple[np.ndarray, float]:
    """The lender's IDF for each term, infinite where it has none, and its highest IDF."""
    if isinstance(lender, dict):
        idf = np.full(len(index.stems) + 1, np.inf)  # the last entry collects the unknown
        np.minimum.at(idf, word_ids(index, list(lender)), list(lender.values()))
        return idf[:-1], max(lender.values())
    if not len(lender.tokens):
        raise OptionError("The index given as idf_from holds no words.")
    if lender.tokenizer.rules != index.tokenizer.rules:
        lender = cut_corpus(lender.corpus, index.tokenizer, index.stemmer, index.stop_words)
    # Counted afresh, since the lender may stem differently.
    counts = recount(index, lender.words, lender.tokens, lender.offsets)
    frequencies = np.bincount(counts.indices, minlength=len(index.stems))
    idf = idf_weights(index.weighting, np.maximum(frequencies, 1), len(lender.corpus))
    highest = idf_weights(index.weighting, lender.document_frequencies.min(), len(lender.corpus))
    return np.where(frequencies > 0, idf, np.inf), float(highest)


def _tokenise(
    texts: Sequence[str], tokenizer: Tokenizer, reuse: Index | None, progress: Progress
) -> tuple[tuple[str, ...], np.ndarray, np.ndarray]:
    """The words in order of first use, the stream of their numbers, and each text's offset in it."""
    numbers = _numbering()
    streams: dict[str, np.ndarray] = {}
    if reuse is not None and reuse.tokenizer == tokenizer:
        numbers = _numbering(reuse.words)
        known = pieces(reuse.tokens, reuse.offsets)
        streams = {document.text: stream for document, stream in zip(reuse.corpus, known, strict=False)}

    blocks = _blocks([text for text in texts if text not in streams])
    encoded = map_blocks(partial(encode, tokenizer), blocks, progress=progress, message="Reading words")
    for block, (words, tokens, lengths) in zip(blocks, encoded, strict=True):
        renumbered = _numbered(words, numbers)
        streams.update(zip(block, pieces(renumbered[tokens], np.cumsum([0, *lengths.tolist()])), strict=True))

    tokens = np.concatenate([np.zeros(0, np.int32), *(streams[text] for text in texts)])
    offsets = np.cumsum([0, *(len(streams[text]) for text in texts)], dtype=np.int64)
    vocabulary = tuple(numbers)
    return (*_in_order_of_use(vocabulary, tokens), offsets) if reuse else (vocabulary, tokens, offsets)


def _numbering(known: Sequence[str] = ()) -> dict[str, int]:
    """Looking up a new word gives it the next number, with no step of Python for each."""
    return defaultdict(count(len(known)).__next__, zip(known, count()))


def _numbered(words: Sequence[str], numbers: dict[str, int]) -> np.ndarray:
    found = np.empty(len(words), np.int32)
    for start, stop in spans(len(words), 20_000):  # between which other threads can run
        found[start:stop] = np.fromiter(map(numbers.__getitem__, words[start:stop]), np.int32, stop - start)
    return found


def pieces(stream: np.ndarray, offsets: np.ndarray) -> list[np.ndarray]:
    """Each text's part of a stream. `np.split` takes five times as long."""
    return [stream[start:end] for start, end in pairwise(offsets.tolist())]


def _in_order_of_use(words: Sequence[T], tokens: np.ndarray) -> tuple[tuple[T, ...], np.ndarray]:
    """Drop the words that no longer occur, and renumber `tokens`, in place, as a fresh index would."""
    first_use = np.full(len(words), len(tokens))
    parts = spans(len(tokens), 1_000_000)  # since NumPy makes copies of twice the size on the way
    for start, stop in parts:
        np.minimum.at(first_use, tokens[start:stop], np.arange(start, stop))
    order = np.argsort(first_use)
    used, numbers = order[: np.count_nonzero(first_use < len(tokens))], np.argsort(order).astype(np.int32)
    for start, stop in parts:
        tokens[start:stop] = numbers[tokens[start:stop]]
    return tuple(map(words.__getitem__, used.tolist())), tokens


def _blocks(texts: Sequence[str]) -> list[list[str]]:
    blocks: list[list[str]] = []
    room = 0
    for text in texts:
        if room <= 0:
            blocks.append([])
            room = BLOCK_CHARACTERS
        blocks[-1].append(text)
        room -= len(text) + 1
    return blocks
