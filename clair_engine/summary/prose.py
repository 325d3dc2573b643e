"""Telling a text's own sentences from its headers, quotations, headings, fragments and boilerplate.

The rules look at layout and punctuation, so that they hold in any language; only the stock
phrases of boilerplate and the words that point to a context are English.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile

import regex

from clair_engine.progress import Progress, report, stage, track
from clair_engine.text.sentences import sentence_spans

KINDS = ("sentence", "fragment", "heading", "quotation", "boilerplate", "signature", "header")
SENTENCE, FRAGMENT, HEADING, QUOTATION, BOILERPLATE, SIGNATURE, HEADER = range(len(KINDS))

SIGNATURE_LINES = 12
FOOTER_SENTENCES = 3
FOOTER_DOCUMENTS = 3

# Too common to tell what a sentence is about, yet too useful in a search to be stop words.
VAGUE_WORDS = (
    "one two first last new old many much lot well really like just also even still never always now today "
    "may might must can could would should will shall get got go going gone make made take come came give "
    "put use try look see know think thought say said tell mean want need seem thing something anything way "
    "nothing everything time year day people someone anyone everyone fact point problem case kind right sure"
)

Piece = tuple[int, int, int]  # start, end and kind

_LINE = re.compile(r"[^\n\r]*(?:\r\n|\n|\r)|[^\n\r]+")
_FIELD = re.compile(r"[A-Za-z][\w-]*:\s")
_MAIL_FIELD = re.compile(r"(?:from|to|subject|date|newsgroups|path|received|return-path):\s", re.IGNORECASE)
_QUOTED = re.compile(r"\w{0,8}>|[|:}]|[#=+*%$]{1,4} ?>")
_ATTRIBUTION = re.compile(r"\b(?:writes|wrote) ?:$|^In (?:article )?<|@.*\b(?:says|writes|wrote)\W*$")
_RULE = re.compile(r"--|[-=_*~+#/\\.|<>^ ]{3,}")
_BULLET = re.compile(r"\s*(?:[-*•‣▪–]|\(?\d{1,2}[.)])\s+")
_ENDED = regex.compile(r"[\p{Sentence_Terminal}…][\p{Pe}\p{Pf}\p{Pi}\"' ]*(?:\[[\d\s,–-]+\]\s*)*$")
_NOT_WRITING = re.compile(r"\w@\w|://|\bwww\.|[{}|\\^]|==|[-=]>|<\w+>|[-_*#+/]{4}|\S {5,}\S|\S\t+\S")
_UNLETTERED = regex.compile(r"[^\p{L}\p{M}\s]")
_STOCK_PHRASE = re.compile(
    r"all rights reserved|©|copyright (?:\(c\)|\d{4})|click here|(?:uses?|accept(?: all)?) cookies"
    r"|(?:our|the) (?:privacy|cookie) policy|terms (?:of use|of service|and conditions) apply"
    r"|(?:subscribe|sign up) (?:to|for) (?:our|the) .{0,20}newsletter|to unsubscribe|follow us on"
    r"|share this (?:article|story|page|post)|enable javascript|^disclaimer|^sent from my"
    r"|(?:opinions|views) (?:expressed|are (?:my own|mine))|intended (?:solely|only) for the"
    r"|thanks?(?: you)? in advance|(?:would|will) be (?:\w+ )?appreciated"
)
_CONNECTIVE = re.compile(
    r"\W*(?:and|but|or|nor|so|yet|also|then|thus|hence|however|therefore|instead|besides|moreover|furthermore"
    r"|meanwhile|otherwise|nevertheless|anyway|still|because|yes|no,|well,|oh|of course|for example"
    r"|for instance|that|those|such|both|other|another|neither|(?:the )?same|hi|hello)(?!\w)",
    re.IGNORECASE,
)
_PERSONAL = re.compile(
    r"\b(?:I|[Mm][ey]|[Ss]?[Hh]e|him|[Hh]is|[Hh]er|[Ii]ts?|[Tt]h(?:ey|em|eir|is|ese|anks?)"
    r"|[Yy]our?|[Pp]lease)\b"
)


def context_signs(sentence: str) -> int:
    """One for each pronoun or courtesy, and two for a question or an opening connective."""
    asks = sentence.rstrip("\"'”’) ").endswith(("?", "？", "؟"))
    return 2 * asks + 2 * bool(_CONNECTIVE.match(sentence)) + len(_PERSONAL.findall(sentence))


def cut(texts: Sequence[str], language: str, progress: Progress) -> list[list[Piece]]:
    """The sentences and other pieces of each text, each with its kind."""
    pieces: list[list[Piece]] = []
    done, total = 0, sum(map(len, texts))
    for text in texts:
        pieces.append([])
        for piece in _pieces(text, language):
            report(progress, 0.9 * (done + piece[0]) / total, "Finding sentences")
            pieces[-1].append(piece)
        done += len(text)
    _mark_footers(texts, pieces, stage(progress, 0.9, 1.0))
    return pieces


def _pieces(text: str, language: str) -> Iterator[Piece]:
    lines = _LINE.findall(text)
    alone = len(lines) == 1
    cased = not text.islower()
    for start, end, kind in _passages(lines):
        if kind != SENTENCE:
            yield start, end, kind
            continue
        for first, last in sentence_spans(text[start:end], language=language):
            yield start + first, start + last, _kind(text[start + first : start + last], alone, cased)


def _passages(lines: list[str]) -> Iterator[Piece]:
    """The stretches of a text that no sentence runs across."""
    at = 0
    for kind, run in groupby(zip(_line_kinds(lines), lines, strict=True), key=lambda pair: pair[0]):
        paragraph = [line for _, line in run]
        for passage in _unwrapped(paragraph) if kind == SENTENCE else ["".join(paragraph)]:
            if kind is not None:
                bullet = _BULLET.match(passage) if kind == SENTENCE else None
                indent = bullet.end() if bullet else len(passage) - len(passage.lstrip())
                if passage[indent:].strip():
                    yield at + indent, at + len(passage.rstrip()), kind
            at += len(passage)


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
    if _QUOTED.match(line) or (len(line) < 200 and _ATTRIBUTION.search(line)):
        return QUOTATION
    if _RULE.fullmatch(line):
        return FRAGMENT
    return HEADING if line.startswith(("# ", "##")) else SENTENCE


def _unwrapped(lines: list[str]) -> Iterator[str]:
    """Cut a paragraph at the line ends that its writer meant, as after a heading or a list item."""
    wrapped = any(line.lstrip()[0].islower() for line in lines[1:])
    width = min(max(map(len, lines)), 100) if wrapped else 80
    start = 0
    for end, (line, following) in enumerate(pairwise(lines), 1):
        runs_on = following.lstrip()[0].islower() or line.rstrip().endswith(
            (",", " the", " of", " and", " a")
        )
        if _BULLET.match(following) or not (runs_on or 0.7 * width <= len(line) <= 130):
            yield "".join(lines[start:end])
            start = end
    yield "".join(lines[start:])


def _kind(text: str, alone: bool, cased: bool) -> int:
    """`alone`: the document is one line, such as a review, which often goes without a full stop."""
    words = text.split()
    if _STOCK_PHRASE.search(text.lower()):
        return BOILERPLATE
    if _NOT_WRITING.search(text) or 2 * len(_UNLETTERED.findall(text)) > len(text) + 2:
        return FRAGMENT
    if not (_ENDED.search(text[-30:]) or (alone and len(words) >= 8)):
        return HEADING if len(words) <= 12 and not text[0].islower() else FRAGMENT
    if len(words) > 3 and 4 * sum(word[0].islower() for word in words) < len(words) and text != text.lower():
        return HEADING if _has_case(text) else SENTENCE
    if (cased and not alone and text[0].islower() and words[0].islower()) or text.count("(") < text.count(
        ")"
    ):
        return FRAGMENT
    return FRAGMENT if text[0] in ",;:.)]" or (text[0] in "[(" and text[-1] in "])") else SENTENCE


def _has_case(text: str) -> bool:
    """Whether most of the text is in an alphabet with capitals; Arabic that names IBM is not."""
    return 2 * sum(letter.islower() or letter.isupper() for letter in text) > len(text)


def _mark_footers(texts: Sequence[str], pieces: list[list[Piece]], progress: Progress) -> None:
    """Mark what otherwise different documents repeat word for word: at their ends, or in half of them."""
    own = [
        {n: hash(text[start:end]) for n, (start, end, kind) in enumerate(each) if kind == SENTENCE}
        for text, each in zip(track(texts, progress, "Finding sentences"), pieces, strict=True)
    ]
    documents = Counter(key for keys in own for key in set(keys.values()))
    for keys, each in zip(own, pieces, strict=True):
        repeated = [n for n, key in keys.items() if documents[key] >= FOOTER_DOCUMENTS]
        if 2 * len(repeated) >= len(keys):  # a copy of another document, not a page with a footer
            continue
        last = list(keys)[-FOOTER_SENTENCES:]
        for n in repeated:
            at_end = n in last and all(later in repeated for later in last if later > n)
            if at_end or documents[keys[n]] > max(len(texts) / 2, FOOTER_DOCUMENTS + 1):
                each[n] = (*each[n][:2], BOILERPLATE)
