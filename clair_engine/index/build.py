"""Building an index."""

from collections.abc import Sequence

import numpy as np

from clair_engine.corpus.corpus import Corpus
from clair_engine.index.index import Index
from clair_engine.parallel import map_blocks
from clair_engine.progress import Progress, report, stage
from clair_engine.text.languages import StopWords, load_stop_words, stem_words, stemmers
from clair_engine.text.tokens import Tokenizer
from clair_engine.value import operation

BLOCK_CHARACTERS = 2_000_000


@operation
def build_index(
    corpus: Corpus,
    *,
    stem: bool | str = True,
    stop_words: StopWords = "english",
    keep_numbers: bool = False,
    keep_punctuation: bool = False,
    reuse: Index | None = None,
    progress: Progress = None,
) -> Index:
    """Tokenise a corpus and count its terms.

    `stem` is a stemmer's name, False, or True for the language of the stop list (else English).
    `stop_words` is a language, a file's path, a collection of words or None. Texts that `reuse`
    has already indexed are not tokenised again; the result is the same.

    >>> index = build_index(Corpus.from_texts(["Foxes chase hens.", "A fox sleeps."]))
    >>> index.term("fox").count, index.term("fox").documents
    (2, 2)
    """
    stop_list = load_stop_words(stop_words)
    stemmer = _stemmer(stem, stop_words)
    tokenizer = Tokenizer(keep_numbers, keep_punctuation)
    texts = [document.text for document in corpus]
    words, tokens, offsets = _tokenise(texts, tokenizer, reuse, stage(progress, 0.0, 0.8))

    report(progress, 0.8, "Stemming")
    stop_terms = {word: (word, True) for word in stop_list}
    keys = zip(words, stem_words(words, stemmer), strict=True)
    terms: dict[tuple[str, bool], int] = {}
    word_terms = [terms.setdefault(stop_terms.get(word) or (stem, False), len(terms)) for word, stem in keys]
    report(progress, 1.0, "Stemming")
    return Index(
        corpus=corpus,
        tokenizer=tokenizer,
        stemmer=stemmer,
        stop_words=tuple(sorted(stop_list)),
        tokens=tokens,
        offsets=offsets,
        words=words,
        word_terms=np.array(word_terms, dtype=np.int32),
        stems=tuple(stem for stem, _ in terms),
        stopped=np.array([stopped for _, stopped in terms], dtype=bool),
    )


def _stemmer(stem: bool | str, stop_words: StopWords) -> str | None:
    if isinstance(stem, str):
        return stem.lower()
    if not stem:
        return None
    language = stop_words.lower() if isinstance(stop_words, str) else None
    return language if language in stemmers() else "english"


def _tokenise(
    texts: Sequence[str], tokenizer: Tokenizer, reuse: Index | None, progress: Progress
) -> tuple[tuple[str, ...], np.ndarray, np.ndarray]:
    """The words in order of first use, the stream of their numbers, and each text's offset in it."""
    numbers: dict[str, int] = {}
    streams: dict[str, np.ndarray] = {}
    if reuse is not None and reuse.tokenizer == tokenizer:
        numbers = {word: number for number, word in enumerate(reuse.words)}
        known = np.split(reuse.tokens, reuse.offsets[1:-1])
        streams = {document.text: stream for document, stream in zip(reuse.corpus, known, strict=False)}

    blocks = _blocks([text for text in texts if text not in streams])
    encoded = map_blocks(tokenizer.encode, blocks, progress=progress, message="Reading words")
    for block, (words, tokens, lengths) in zip(blocks, encoded, strict=True):
        renumbered = np.array([numbers.setdefault(word, len(numbers)) for word in words], dtype=np.int32)
        streams.update(zip(block, np.split(renumbered[tokens], np.cumsum(lengths)[:-1]), strict=True))

    tokens = np.concatenate([np.zeros(0, np.int32), *(streams[text] for text in texts)])
    offsets = np.cumsum([0, *(len(streams[text]) for text in texts)], dtype=np.int64)
    vocabulary = tuple(numbers)
    return (*_in_order_of_use(vocabulary, tokens), offsets) if reuse else (vocabulary, tokens, offsets)


def _in_order_of_use(words: tuple[str, ...], tokens: np.ndarray) -> tuple[tuple[str, ...], np.ndarray]:
    """Drop the words that no longer occur, and number the rest as a fresh index would."""
    first_use = np.full(len(words), len(tokens))
    np.minimum.at(first_use, tokens, np.arange(len(tokens)))
    order = np.argsort(first_use)
    used = order[: np.count_nonzero(first_use < len(tokens))]
    return tuple(words[word] for word in used.tolist()), np.argsort(order).astype(np.int32)[tokens]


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
