"""Release 2's rules for words. On plain English prose they agree with release 1's.

Addresses, hashtags, mentions and emoji are taken out whole, scripts without spaces are cut by ICU's
dictionaries, and lines of encoded data are passed over. The rest is cut by `character_rules`.

Stored indexes depend on every detail here. To cut text otherwise, add an entry to `tokens.RULES`.
"""

import re
import unicodedata
from functools import cache
from itertools import pairwise

import numpy as np

from clair_engine.kernels import interpreted, kernel, kernel_besides, light_kernel
from clair_engine.text.character_rules import (
    APOSTROPHE,
    DIGIT,
    KATAKANA,
    LETTER,
    MARK,
    PUNCTUATION,
    SPACE,
    SYLLABLE,
    classes_of,
    code_points,
    scan,
)

# What stands before the apostrophe in l'usine or dell'acqua. Each is a word of its own, and a stop word.
ELIDED = {
    "catalan": "d l m n s t",
    "french": "c d j l m n s t qu jusqu lorsqu puisqu quoiqu quelqu",
    "italian": "c d l m n s t v un all coll dall dell nell sull quell quest anch com cos dov senz tutt",
}
_ELIDING = re.compile("[aeiouyhàáâèéêëìíîïòóôùúûœ]", re.IGNORECASE)

_OLDER_EMOJI = "⌚⌛⏰⏳☀☔☕☝☹☺♥⚓⚠⚡⚪⚫⚽⚾⛄⛅⛔⛪⛲⛳⛵⛺⛽✅✈✊✋✌✨❌❎❓❔❕❗❤⭐⭕"
_ADDRESS = re.compile(r"[a-z]+://.|www\.\w|[^@]+@.+\.|[^/]+\.[a-z]+/")
_FOLDING = str.maketrans("’ʼ＇", "'''", "\u00ad\u2060")
_TURKISH_CAPITALS = str.maketrans("Iİ", "ıi")
_MOST_INTERPRETED = 200_000  # characters
_LONGEST_RUN = 5000  # characters that ICU gets at once, since it holds the GIL

# What a character may be part of, as bits.
_ALPHA, _HOST, _MAILBOX, _URL, _CLOSING, _BASE64, _EMOJI = (1 << bit for bit in range(7))
_NEWLINE, _HASH, _AMPERSAND, _DOT, _SLASH, _COLON, _AT, _UNDERSCORE, _M, _W = map(ord, "\n#&./:@_Mw")
_JOINER, _AS_EMOJI, _KEYCAP = 0x200D, 0xFE0F, 0x20E3
_DOMAINS = tuple(int.from_bytes(name) for name in (b"com", b"org", b"net", b"edu", b"gov", b"co", b"ly"))


def joined(words: list[str], language: str | None) -> str:
    """Words as a phrase, with the apostrophe that parted an elision put back."""
    if language not in ELIDED:
        return " ".join(words)
    elided = set(ELIDED[language].split()) - {"un"}  # "un amico" has no apostrophe
    phrase = words[:1]
    for before, word in pairwise(words):
        phrase += ["'" if before.lower() in elided and _ELIDING.match(word) else " ", word]
    return "".join(phrase)


def word_spans(text: str, keep_numbers: bool, keep_punctuation: bool, language: str) -> np.ndarray:
    """The [start, end) of each word, in code points."""
    codes = code_points(text)
    classes = classes_of(codes)
    whole, unspaced = _take_out(codes, classes, _roles())
    if language in ELIDED:
        _part_elisions(codes, classes, language == "italian")
    spans = scan(classes, keep_numbers, keep_punctuation)
    for more in whole, _dictionary_words(text, unspaced):
        if len(more):
            spans = _merged(spans, more)
    return spans


def normalise(word: str, language: str) -> str:
    """Unicode NFKC in lower case. Unlike case folding, this leaves a spelling that people use: straße."""
    if language in ("turkish", "azerbaijani") and not is_address(word.lower()):
        word = unicodedata.normalize("NFC", word).translate(_TURKISH_CAPITALS)
    if word.isascii():
        return word.lower()
    if _roles()[ord(word[0])] & _EMOJI:
        return word.removesuffix(chr(_AS_EMOJI))
    if word.endswith(chr(_AS_EMOJI)):
        return word
    # NFKC would part the Thai and Lao vowel "am", and the dictionaries would no longer know the word.
    form = "NFC" if "\u0e00" <= word[0] <= "\u0eff" else "NFKC"
    lowered = unicodedata.normalize(form, word.translate(_FOLDING)).lower()  # type: ignore[arg-type]
    return unicodedata.normalize("NFC", lowered.replace("i\u0307", "i"))


def is_address(word: str) -> bool:
    """Whether a normalised word is a web or mail address."""
    return not word.isalnum() and _ADDRESS.match(word) is not None


def is_unspaced(word: str) -> bool:
    """Whether a word is in a script that is written without spaces."""
    return bool(classes_of(code_points(word[0]))[0] in (SYLLABLE, KATAKANA))


@cache
def _roles() -> np.ndarray:
    letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
    plain = letters + "0123456789"
    members = {
        _ALPHA: letters,
        _HOST: plain + ".-",
        _MAILBOX: plain + ".-_+%",
        _URL: plain + ".-_+%/:?#@!$&'()*,;=~",
        _CLOSING: ".-,;:!?'()",
        _BASE64: plain + "+/=",
        _EMOJI: _OLDER_EMOJI,
    }
    roles = np.zeros(0x110000, np.uint8)
    for role, characters in members.items():
        roles[code_points(characters)] |= role
    roles[0x1F1E6:0x1F200] = roles[0x1F300:0x1F650] = roles[0x1F680:0x1F700] = _EMOJI
    roles[0x1F191:0x1F19B] = roles[0x1F7E0:0x1F7F1] = roles[0x1F90C:0x1FA00] = roles[0x1FA70:0x1FB00] = _EMOJI
    return roles


def _dictionary_words(text: str, runs: np.ndarray) -> np.ndarray:
    """The words in runs of Chinese, Japanese, Thai, Lao, Khmer or Burmese."""
    spans = []
    if len(runs):
        from icu4py.breakers import WordBreaker

        for at, end in runs.tolist():
            for word in WordBreaker(text[at:end], "und"):  # by lengths, since its own offsets are UTF-16
                spans.append((at, at + len(word)))
                at += len(word)
    return np.array(spans, np.int32).reshape(-1, 2)


def _merged_by_sorting(spans: np.ndarray, more: np.ndarray) -> np.ndarray:
    both = np.vstack([more, spans])
    return both[np.argsort(both[:, 0], kind="stable")]


@kernel_besides(_merged_by_sorting)
def _merged(spans: np.ndarray, more: np.ndarray) -> np.ndarray:
    merged = np.empty((len(spans) + len(more), 2), np.int32)
    one = other = 0
    for row in range(len(merged)):
        if other == len(more) or (one < len(spans) and spans[one, 0] < more[other, 0]):
            merged[row, 0], merged[row, 1] = spans[one, 0], spans[one, 1]
            one += 1
        else:
            merged[row, 0], merged[row, 1] = more[other, 0], more[other, 1]
            other += 1
    return merged


def _take_out_by_lines(codes: np.ndarray, classes: np.ndarray, roles: np.ndarray) -> tuple[np.ndarray, ...]:
    """Few lines of prose have anything to take out, so plain Python can go through those."""
    ends = np.append(np.flatnonzero(codes == _NEWLINE) + 1, len(codes) + 1)
    starts = np.append(0, ends[:-1])
    odd = np.isin(codes, (_HASH, _AT, _SLASH, _AS_EMOJI)) | (roles[codes] & _EMOJI > 0)
    odd |= (classes == SYLLABLE) | (classes == KATAKANA)
    odd[2:] |= (codes[2:] == _DOT) & (codes[1:-1] | 32 == _W) & (codes[:-2] | 32 == _W)
    long = starts[ends - starts > 60]
    openings = codes[long[:, None] + np.arange(60)]
    odd[long] |= (roles[openings] & _BASE64 > 0).all(axis=1) | (openings <= 96).all(axis=1)
    lines = np.unique(np.searchsorted(ends, np.flatnonzero(odd), "right"))
    if (ends - starts)[lines].sum() > _MOST_INTERPRETED:
        return _take_out.compiled(codes, classes, roles)  # type: ignore[attr-defined]
    found = [(np.zeros((0, 2), np.int32),) * 2]
    for start, end in zip(starts[lines].tolist(), ends[lines].tolist(), strict=True):
        whole, unspaced = interpreted(_take_out, codes[start:end], classes[start:end], roles)
        found.append((whole + start, unspaced + start))
    return tuple(map(np.concatenate, zip(*found, strict=True)))


@kernel_besides(_take_out_by_lines)
def _take_out(codes: np.ndarray, classes: np.ndarray, roles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The spans of whole tokens, and of runs without spaces. They, and encoded lines, become SPACE."""
    size = len(codes)
    whole, unspaced = np.empty((size, 2), np.int32), np.empty((size, 2), np.int32)
    wholes = runs = at = taken = 0
    while at < size:
        code, kind = codes[at], classes[at]
        begins_line = at == 0 or codes[at - 1] == _NEWLINE
        if kind <= MARK and not begins_line:  # nearly every character
            at += 1
            continue
        start = end = at
        if begins_line:
            end = _encoded_end(codes, roles, at)
        if end > at:
            pass  # an encoded line gives no token
        elif kind <= MARK:
            at += 1
            continue
        elif kind <= KATAKANA:
            while end < size and MARK <= classes[end] <= KATAKANA and end - at < _LONGEST_RUN:
                end += 1
            unspaced[runs, 0], unspaced[runs, 1] = start, end
            runs += 1
        else:
            if roles[code] & _EMOJI or (at + 1 < size and codes[at + 1] == _AS_EMOJI):
                end = _emoji_end(codes, roles, at)
            elif code == _HASH or (code == _AT and (at == taken or not roles[codes[at - 1]] & _HOST)):
                end = _tag_end(codes, classes, at)
            elif code == _AT or _DOT <= code <= _COLON:
                start, end = _address(codes, classes, roles, at, taken)
            if end <= at + (code < 128):
                at += 1
                continue
            whole[wholes, 0], whole[wholes, 1] = start, end
            wholes += 1
        classes[start:end] = SPACE
        at = taken = end
    return whole[:wholes].copy(), unspaced[:runs].copy()


@kernel
def _encoded_end(codes: np.ndarray, roles: np.ndarray, start: int) -> int:
    """The end of the line that starts here if it is a full line of uuencode or base64, or else its start."""
    uuencode, base64 = codes[start] == _M, True
    spaces = capitals = small = 0
    end = start
    while end < len(codes) and codes[end] != _NEWLINE and codes[end] != 13:
        code = codes[end]
        uuencode &= 32 <= code <= 96
        base64 &= roles[code] & _BASE64 != 0
        if not (uuencode or base64):
            return start
        spaces += code == 32
        capitals += 65 <= code <= 90
        small += code >= 97
        end += 1
    if uuencode and 60 <= end - start <= 63 and (spaces < 3 or capitals + spaces < 45):
        return end
    return end if base64 and end - start >= 60 and min(capitals, small) >= 5 else start


@kernel
def _emoji_end(codes: np.ndarray, roles: np.ndarray, start: int) -> int:
    """An emoji goes on through its skin tone, the second letter of a flag, and all that is joined to it."""
    size, end = len(codes), start + 1
    if end < size and 0x1F1E6 <= codes[start] <= 0x1F1FF and 0x1F1E6 <= codes[end] <= 0x1F1FF:
        return end + 1
    while end < size:
        code = codes[end]
        if code in (_AS_EMOJI, _KEYCAP) or 0x1F3FB <= code <= 0x1F3FF or 0xE0020 <= code <= 0xE007F:
            end += 1
        elif (
            code == _JOINER
            and end + 1 < size
            and (roles[codes[end + 1]] & _EMOJI or _is_sign(codes[end + 1]))
        ):
            end += 2
        else:
            break
    return end


@kernel
def _is_sign(code: int) -> bool:
    return 0x2190 <= code <= 0x2BFF


@kernel
def _tag_end(codes: np.ndarray, classes: np.ndarray, start: int) -> int:
    """The end of a hashtag or mention, or its start if it is none: C#, &#x27; and #1 are not."""
    if start and (LETTER <= classes[start - 1] <= DIGIT or codes[start - 1] == _AMPERSAND):
        return start
    end, lettered = start + 1, False
    while end < len(codes) and (LETTER <= classes[end] <= KATAKANA or codes[end] == _UNDERSCORE):
        lettered |= classes[end] == LETTER or SYLLABLE <= classes[end] <= KATAKANA
        end += 1
    return end if lettered else start


@kernel
def _address(
    codes: np.ndarray, classes: np.ndarray, roles: np.ndarray, at: int, taken: int
) -> tuple[int, int]:
    """The address around the @ of a mailbox, the : of ://, the dot of www. or the slash of .com/."""
    size, code = len(codes), codes[at]
    if at + 1 == size or classes[at + 1] == SPACE:
        return at, at
    before = _MAILBOX if code == _AT else _HOST if code == _SLASH else _ALPHA
    start = at
    while start > taken and at - start < 256 and roles[codes[start - 1]] & before:
        start -= 1
    while start < at and classes[start] > DIGIT:
        start += 1
    if code == _COLON:
        begins = at + 2 < size and codes[at + 1] == codes[at + 2] == _SLASH
    elif code == _DOT:
        begins = at - start == 3 and codes[start] | 32 == codes[start + 1] | 32 == codes[start + 2] | 32 == _W
        begins &= classes[at + 1] <= DIGIT
    elif code == _SLASH:
        dot, domain = at - 1, np.int64(0)
        while dot > start and at - dot <= 3 and codes[dot] != _DOT:
            domain |= np.int64(codes[dot]) << 8 * (at - 1 - dot)
            dot -= 1
        begins = dot > start and codes[dot] == _DOT and domain in _DOMAINS
    else:
        begins = code == _AT
    if start == at or not begins:
        return at, at
    end, after = at + 1, _HOST if code == _AT else _URL
    while end < size and (roles[codes[end]] & after or classes[end] == LETTER):
        end += 1
    while end > at + 1 and roles[codes[end - 1]] & _CLOSING:
        end -= 1
    if (code == _AT and not (codes[at:end] == _DOT).any()) or (code == _COLON and end <= at + 3):
        return at, at
    return start, end


@light_kernel()
def _part_elisions(codes: np.ndarray, classes: np.ndarray, always: bool) -> None:
    """Let an apostrophe part words after one letter or "qu", so that aujourd'hui stays whole."""
    for at in range(1, len(codes)):
        if classes[at] == APOSTROPHE and classes[at - 1] == LETTER:
            single = at == 1 or not LETTER <= classes[at - 2] <= MARK
            if always or single or (codes[at - 2] | 32 == 113 and codes[at - 1] | 32 == 117):
                classes[at] = PUNCTUATION
