"""Cutting documents into sentences, paragraphs, lines or runs of words."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from operator import itemgetter
from typing import Annotated

from clair_engine.corpus.corpus import (
    Corpus,
    Document,
    Notice,
    made_from,
    opening_words,
    sentences_of,
    with_unique_ids,
)
from clair_engine.options import Option
from clair_engine.progress import Progress, report, track
from clair_engine.text.detection import AUTOMATIC, main_language
from clair_engine.text.languages import language_name
from clair_engine.text.sentences import SentenceModel, Span, paragraph_spans
from clair_engine.text.tokens import LATEST_RULES, Tokenizer
from clair_engine.value import operation

UNITS = {"sentence": "sentence", "paragraph": "paragraph", "line": "line", "words": "run of words"}


@operation
def split_documents(
    corpus: Corpus,
    by: Annotated[str, Option("A document per", choices=UNITS)] = "sentence",
    *,
    words: Annotated[int, Option("Words", low=1, goes_with=("by", ["words"]))] = 100,
    language: Annotated[str, Option("Sentence rules")] = AUTOMATIC,
    model: SentenceModel | None = None,
    progress: Progress = None,
) -> Corpus:
    """Cut the documents into sentences, paragraphs, lines or runs of words.

    Parameters
    ----------
    corpus
        The documents to cut.
    by
        What becomes a document. A blank line ends a paragraph.
    words
        How many words each part has, when cutting into runs of words.
    language
        The language whose abbreviations and punctuation tell where a sentence ends, by its name or ISO
        639 code, or 'auto' to detect it.
    model
        What `train_sentence_model` learnt, to use in place of the language's rules.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Corpus
        Part n of document d has the id "d#n" and d's label and metadata; its metadata `document` and
        `offset` say where it stood.

    Examples
    --------
    >>> split_documents(Corpus.from_texts(["It rains. We stay."])).ids
    ('1#1', '1#2')
    """
    if by in ("sentence", "words"):
        language = main_language([document.text for document in corpus], language)
    cutters: dict[str, Callable[[Document], list[Span]]] = {
        "sentence": lambda each: sentences_of(each, language, model),
        "paragraph": lambda each: paragraph_spans(each.text),
        "line": lambda each: [line.span() for line in re.finditer(r"\S(?:.*\S)?", each.text)],
        "words": lambda each: _word_runs(each.text, words, language),
    }
    parts, notices = [], []
    for done, document in enumerate(track(corpus, progress, "Splitting documents")):
        spans = cutters[by](document)
        if not spans:
            notices.append(Notice(document.id, "the document has no text"))
        for number, (start, end) in enumerate(spans, 1):
            if number % 5000 == 0:
                report(progress, done / len(corpus), "Splitting documents")
            text = document.text[start:end]
            title = opening_words(text) if by == "sentence" else f"{document.title} ({number})"
            metadata = {**document.metadata, "document": document.id, "offset": start}
            id, marked = f"{document.id}#{number}", _marked_within(document, start, end)
            parts.append(Document(id, title, text, document.label, document.url, metadata, sentences=marked))
    return made_from(corpus, with_unique_ids(parts), notices)


def _marked_within(document: Document, start: int, end: int) -> tuple[Span, ...]:
    """The marked sentences of a part, cut short at its ends."""
    marked = document.sentences
    inside = marked[
        bisect_right(marked, start, key=itemgetter(1)) : bisect_left(marked, end, key=itemgetter(0))
    ]
    return tuple((max(first, start) - start, min(last, end) - start) for first, last in inside)


def _word_runs(text: str, words: int, language: str) -> list[Span]:
    cuts = [0]
    spans = Tokenizer(keep_numbers=True, rules=LATEST_RULES, language=language_name(language)).spans(text)
    for before, start in zip(
        spans[words - 1 :: words, 1].tolist(), spans[words::words, 0].tolist(), strict=False
    ):
        gap = text[before:start]  # an opening quote or bracket goes with the word after it
        cuts.append(
            start - len(gap.split()[-1]) if len(f"x{gap}".split()) > 1 and not gap[-1].isspace() else start
        )
    ends = [
        start + len(text[start:end].rstrip()) for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True)
    ]
    cuts[0] = len(text) - len(text.lstrip())
    return [(start, end) for start, end in zip(cuts, ends, strict=True) if start < end]
