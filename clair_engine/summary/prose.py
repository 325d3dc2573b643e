"""Telling a text's own sentences from its headers, quotations, headings, fragments and boilerplate.

The rules look at layout and punctuation, so that they hold in any language; only the stock
phrases of boilerplate are English.
"""

import re
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile

import regex

from clair_engine.corpus.corpus import Document
from clair_engine.progress import Progress, stage, track
from clair_engine.text.sentences import sentence_spans

# From the most to the least fit for a summary.
KINDS = ("sentence", "fragment", "heading", "quotation", "boilerplate", "signature", "header")
SENTENCE, FRAGMENT, HEADING, QUOTATION, BOILERPLATE, SIGNATURE, HEADER = range(len(KINDS))

SIGNATURE_LINES = 12
FOOTER_SENTENCES = 3
FOOTER_DOCUMENTS = 3

Piece = tuple[int, int, int]  # start, end and kind

_LINE = re.compile(r"[^\n\r]*(?:\r\n|\n|\r)|[^\n\r]+")
_FIELD = re.compile(r"[A-Za-z][\w-]*:\s")
_MAIL_FIELD = re.compile(r"(?:from|to|subject|date|newsgroups|path|received|return-path):\s", re.IGNORECASE)
_QUOTED = re.compile(r"\w{0,8}>|[|:;}]|[#=+*%$]{1,4} ?>|In (?:article )?<")
_RULE = re.compile(r"--|[-=_*~+#/\\.|<>^ ]{3,}")
_BULLET = re.compile(r"\s*(?:[-*•‣▪–]|\(?\d{1,2}[.)])\s+")
_INNER_STOP = re.compile(r"[.!?][^\w.!?]*\w")
_ENDED = regex.compile(r"[\p{Sentence_Terminal}…][\p{Pe}\p{Pf}\p{Pi}\"' ]*(?:\[[\d\s,–-]+\]\s*)*$")
_CODE = re.compile(
    r"[@{}|\\^=>/_*#\t-](?:(?<=[{}|\\^])|(?<=\w@)\w|(?<===|[-=]>|:/)|[-_*#]{3}|(?<=\S\t)\t*\S)"
)
_COLUMNS = re.compile(r"\S {5,}\S")
_LETTERS = (string.ascii_letters + string.whitespace).encode()
_STOCK_PHRASES = (
    "rights reserved", "copyright (c)", "copyright ©", "copyright 19", "copyright 20", "© ", "click here",
    "uses cookies", "use cookies", "accept cookies", "read our privacy", "subscribe to our", "unsubscribe ",
    "sign up for our", "follow us on", "share this article", "enable javascript", "disclaimer: ",
    "sent from my", "views expressed", "opinions expressed", "opinions are my", "intended recipient",
    "thanks in advance", "would be appreciated", "greatly appreciated",
)  # fmt: skip
_STOCK_OPENINGS = frozenset(  # a quick first test
    case(phrase.split()[0]) for phrase in _STOCK_PHRASES for case in (str.lower, str.title, str.upper)
)


def cut(documents: Sequence[Document], language: str, progress: Progress) -> list[list[Piece]]:
    """The sentences and other pieces of each text, each with its kind."""
    pieces: list[list[Piece]] = []
    texts = [document.text for document in documents]
    done, total = 0, sum(map(len, texts))
    for document, text in zip(documents, texts, strict=True):
        pieces.append([])
        marked = [(start, end, SENTENCE) for start, end in document.sentences]
        for piece in marked or _pieces(text, language):
            if progress is not None:
                progress(0.9 * (done + piece[0]) / total, "Finding sentences")
            pieces[-1].append(piece)
        done += len(text)
    _mark_footers(texts, pieces, stage(progress, 0.9, 1.0))
    return pieces


def _pieces(text: str, language: str) -> Iterator[Piece]:
    body = text.strip()
    alone = "\n" not in body and "\r" not in body
    cased = not text.islower()
    passages = [_passage(text, 0, _line_kind(body))] if alone else _passages(_LINE.findall(text))
    for start, end, kind in filter(None, passages):
        if kind != SENTENCE:
            yield start, end, kind
            continue
        passage = text[start:end]
        single = passage.isascii() and not _INNER_STOP.search(passage)  # the splitter would take far longer
        for first, last in [(0, end - start)] if single else sentence_spans(passage, language=language):
            yield start + first, start + last, _kind(passage[first:last], alone, cased)


def _passages(lines: list[str]) -> Iterator[Piece | None]:
    """The stretches of a text that no sentence runs across."""
    at = 0
    for kind, run in groupby(zip(_line_kinds(lines), lines, strict=True), key=lambda pair: pair[0]):
        paragraph = [line for _, line in run]
        for passage in _unwrapped(paragraph) if kind == SENTENCE else ["".join(paragraph)]:
            yield _passage(passage, at, kind)
            at += len(passage)


def _passage(text: str, at: int, kind: int | None) -> Piece | None:
    """The place of a passage without its bullet and the space around it; None if that leaves nothing."""
    bullet = _BULLET.match(text) if kind == SENTENCE else None
    start, end = bullet.end() if bullet else len(text) - len(text.lstrip()), len(text.rstrip())
    return (at + start, at + end, kind) if kind is not None and start < end else None


def _line_kinds(lines: list[str]) -> list[int | None]:
    """The kind of each line, as far as its look and place tell; None if it is blank."""
    kinds = [_line_kind(line.strip()) for line in lines]
    head = lines[: kinds.index(None)] if None in kinds else lines
    fields = [n for n, line in enumerate(head) if _FIELD.match(line)]
    is_mail = len(fields) > 1 and fields[0] <= 1 and any(_MAIL_FIELD.match(head[n]) for n in fields)
    if is_mail:
        folded = sum(1 for _ in takewhile(lambda line: line[0] in " \t", head[fields[-1] + 1 :]))
        kinds[: fields[-1] + 1 + folded] = [HEADER] * (fields[-1] + 1 + folded)
    is_mail = is_mail or any(
        kind == QUOTATION and "@" in line for kind, line in zip(kinds, lines, strict=True)
    )
    written = [n for n, kind in enumerate(kinds) if kind is not None]
    for n in written[-SIGNATURE_LINES:]:
        ruled = lines[n].strip() == "--" or (is_mail and _RULE.fullmatch(lines[n].strip()))
        if ruled and SENTENCE in kinds[:n]:
            kinds[n:] = [None if kind is None else SIGNATURE for kind in kinds[n:]]
            break
    return kinds


def _line_kind(line: str) -> int | None:
    if not line:
        return None
    introduces = line.endswith(("writes:", "wrote:")) or ("@" in line and line.endswith((":", "says...")))
    if _QUOTED.match(line) or (introduces and len(line) < 200):
        return QUOTATION
    if _RULE.fullmatch(line):
        return FRAGMENT
    return HEADING if line.startswith(("# ", "##")) else SENTENCE


def _unwrapped(lines: list[str]) -> list[str]:
    """Cut a paragraph at the line ends that its writer meant, as after a heading or a list item."""
    if len(lines) == 1:
        return lines
    wrapped = any(line.lstrip()[0].islower() for line in lines[1:])
    width = min(max(map(len, lines)), 100) if wrapped else 80
    starts = [0]
    for number, (line, following) in enumerate(pairwise(lines), 1):
        runs_on = following.lstrip()[0].islower() or line.rstrip().endswith(
            (",", " the", " of", " and", " a")
        )
        if _BULLET.match(following) or not (runs_on or 0.7 * width <= len(line) <= 130):
            starts.append(number)
    return ["".join(lines[start:end]) for start, end in pairwise([*starts, len(lines)])]


def _kind(text: str, alone: bool, cased: bool) -> int:
    """`alone`: the document is one line, such as a review, which often goes without a full stop."""
    words = text.split()
    if not _STOCK_OPENINGS.isdisjoint(words) and any(map(text.lower().__contains__, _STOCK_PHRASES)):
        return BOILERPLATE
    tabular = "     " in text and _COLUMNS.search(text)
    symbols = text.encode("ascii", "ignore").translate(None, _LETTERS)  # digits and punctuation
    if tabular or _CODE.search(text) or 2 * len(symbols) > len(text) + 2:
        return FRAGMENT
    if not (text[-1] == "." or _ENDED.search(text[-30:]) or (alone and len(words) >= 8)):
        return HEADING if len(words) <= 12 and not text[0].islower() else FRAGMENT
    if len(words) > 3 and not text[1:].islower() and _is_capitalised(text, words):
        return HEADING
    if (cased and not alone and text[0].islower() and words[0].islower()) or text.count("(") < text.count(
        ")"
    ):
        return FRAGMENT
    return FRAGMENT if text[0] in ",;:.)]" or (text[0] in "[(" and text[-1] in "])") else SENTENCE


def _is_capitalised(text: str, words: list[str]) -> bool:
    """Whether few words are in lower case, in an alphabet that has one; Arabic that names IBM has not."""
    if 4 * sum(map(str.islower, words)) >= len(words):
        return False
    return 2 * (sum(map(str.islower, text)) + sum(map(str.isupper, text))) > len(text)


def _mark_footers(texts: Sequence[str], pieces: list[list[Piece]], progress: Progress) -> None:
    """Mark what otherwise different documents repeat word for word: at their ends, or in half of them."""
    long_enough = [(text, each) for text, each in zip(texts, pieces, strict=True) if len(each) > 2]
    own = [
        {n: hash(text[start:end]) for n, (start, end, kind) in enumerate(each) if kind == SENTENCE}
        for text, each in track(long_enough, progress, "Finding sentences")
    ]
    documents = Counter(key for keys in own for key in set(keys.values()))
    for keys, (_, each) in zip(own, long_enough, strict=True):
        repeated = [n for n, key in keys.items() if documents[key] >= FOOTER_DOCUMENTS]
        if 2 * len(repeated) >= len(keys):  # a copy of another document, not a page with a footer
            continue
        last = list(keys)[-FOOTER_SENTENCES:]
        for n in repeated:
            at_end = n in last and all(later in repeated for later in last if later > n)
            if at_end or documents[keys[n]] > max(len(texts) / 2, FOOTER_DOCUMENTS + 1):
                each[n] = (*each[n][:2], BOILERPLATE)
