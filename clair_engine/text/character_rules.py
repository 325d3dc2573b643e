"""Release 1's rules for words, which go by the class of each character.

A word is a run of letters, digits and combining marks, with apostrophes inside it. In scripts
written without spaces each character is a word, so any longer word can be found as a phrase.

Stored indexes depend on every detail here. To cut text otherwise, add an entry to `tokens.RULES`.
"""

import re
import unicodedata
from functools import cache

import numpy as np

from clair_engine.kernels import kernel_besides

SPACE, LETTER, DIGIT, MARK, SYLLABLE, KATAKANA, APOSTROPHE, DECIMAL, PUNCTUATION, UNSEEN = range(10)

_UNSPACED = ("CJK ", "HIRAGANA", "IDEOGRAPHIC", "THAI", "LAO", "KHMER", "MYANMAR")
_JOINERS = "\u00ad\u200c\u200d\u2060"  # soft hyphen and zero-width joiners: inside a word, but unseen
_FOLDING = str.maketrans("’ʼ＇", "'''", "\u00ad\u2060")


def word_spans(text: str, keep_numbers: bool, keep_punctuation: bool) -> np.ndarray:
    """The [start, end) of each word, in code points."""
    return scan(classes_of(code_points(text)), keep_numbers, keep_punctuation)


def classes_of(codes: np.ndarray) -> np.ndarray:
    table = _class_table()
    classes = _looked_up(table, codes)
    if classes.max(initial=0) < UNSEEN:
        return classes
    for code in np.unique(codes[classes == UNSEEN]).tolist():
        table[code] = _classify(chr(code))
    return _looked_up(table, codes)


@kernel_besides(np.take)
def _looked_up(table: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Several times as fast as table[codes], which first widens every code."""
    classes = np.empty(len(codes), np.uint8)
    for at in range(len(codes)):
        classes[at] = table[codes[at]]
    return classes


def normalise(word: str) -> str:
    """One form for all the ways to write a word: Unicode NFKC, case-folded."""
    if word.isascii():
        return word.lower()
    folded = unicodedata.normalize("NFKC", word.translate(_FOLDING)).casefold()
    # Folding the Turkish capital İ leaves a dot that nobody types.
    return unicodedata.normalize("NFC", folded.replace("i\u0307", "i"))


def code_points(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype=np.uint32)


@cache
def _class_table() -> np.ndarray:
    """The class of each code point, filled in as characters are met."""
    return np.full(0x110000, UNSEEN, dtype=np.uint8)


def _classify(character: str) -> int:
    category = unicodedata.category(character)
    if character in "'’ʼ＇":
        return APOSTROPHE
    if character in ".,":
        return DECIMAL
    if category[0] == "M" or character in _JOINERS:
        return MARK
    if category[0] == "L":
        name = unicodedata.name(character, "")
        return KATAKANA if "KATAKANA" in name else SYLLABLE if name.startswith(_UNSPACED) else LETTER
    if category == "Nd" or character.isdigit():
        return DIGIT
    return PUNCTUATION if category[0] in "PSN" else SPACE


def _scan_by_pattern(classes: np.ndarray, keep_numbers: bool, keep_punctuation: bool) -> np.ndarray:
    """With a letter for each class, in their order."""
    letters = classes.tobytes().translate(bytes.maketrans(bytes(range(UNSEEN)), b" ldmskqcp"))
    number = rb"d(?:[dm]|c(?=d))*+"
    kept = [rb"(?:%s)?l(?:[ldm]|q(?=l))*+" % number, rb"k[km]*", rb"sm*", *[number] * keep_numbers]
    kept += [rb"[qcp]m*"] * keep_punctuation
    found = re.finditer(rb"(%s)|%s" % (b"|".join(kept), number), letters)
    return np.fromiter((end for each in found if each.lastindex for end in each.span()), np.int32).reshape(
        -1, 2
    )


@kernel_besides(_scan_by_pattern)
def scan(classes: np.ndarray, keep_numbers: bool, keep_punctuation: bool) -> np.ndarray:
    """One pass from left to right, in which the class of a token's first character says how it may go on.

    An apostrophe joins letters, a full stop or comma joins digits, and a mark stays with what it follows.
    """
    size = len(classes)
    spans = np.empty((size, 2), np.int32)
    count = at = 0
    while at < size:
        start, first = at, classes[at]
        at += 1
        if first == SPACE or first == MARK:  # noqa: SIM109  (comparisons compile to tighter code)
            continue
        if first <= DIGIT:
            lettered = first == LETTER
            while at < size:
                this, following = classes[at], classes[at + 1] if at + 1 < size else SPACE
                if LETTER <= this <= MARK:
                    lettered |= this == LETTER
                elif not (
                    (this == APOSTROPHE and lettered and following == LETTER)
                    or (this == DECIMAL and not lettered and following == DIGIT)
                ):
                    break
                at += 1
            keep = lettered or keep_numbers
        else:
            while at < size and (classes[at] == MARK or classes[at] == first == KATAKANA):
                at += 1
            keep = first <= KATAKANA or keep_punctuation
        if keep:
            spans[count, 0], spans[count, 1] = start, at
            count += 1
    return spans[:count].copy()
