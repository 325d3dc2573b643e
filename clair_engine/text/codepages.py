"""Guessing a legacy code page.

Statistical detectors do well on Cyrillic, Greek or Chinese, where nearly every byte is evidence,
and badly on Latin text with a few accents. That is judged here by spelling instead: the right
code page gives letters of one alphabet, and punctuation where punctuation can stand.
"""

import re
from collections import Counter

_WESTERN = (
    "àâæçéèêëîïôœùûü",  # French
    "äöüßé",  # German
    "áéíñóúüçàèòï",  # Spanish, Catalan
    "áàâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "åäöæøéü",  # Nordic
    "áðéíóúýþæö",  # Icelandic
    "äöõüšž",  # Estonian
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_LATIN = {  # the likeliest first
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıöşüâîi̇",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
_EAST_ASIAN = ("cp950", "gb18030", "cp932", "cp949", "euc_jp")
_COMMONEST = {  # eight letters that make about half of a text
    **dict.fromkeys(("cp1251", "koi8-r", "cp866"), "оеаинтср"),
    "cp1253": "αοιετσνη",
    "cp1255": "יוהלארמת",
    "cp1256": "اليمونرت",
}
_OTHER = (*_COMMONEST, "cp874", *_EAST_ASIAN)
_WITHIN_WORDS = "’–—…´·\u00a0\u00ad\u3000"
_BESIDE_WORDS = _WITHIN_WORDS + "‘“”„«»¡¿€£¥¢§©®™°ºª±×½¼¾²³µ•"
_SAMPLE = 20_000


def guess_code_page(data: bytes) -> str:
    """The likeliest encoding of text that is not Unicode; Windows Western unless another fits better."""
    first = re.search(rb"[\x80-\xff]", data)
    sample = data[max(0, first.start() - 20) if first else 0 :][:_SAMPLE]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    high = sum(map(len, runs))
    misfits = {name: _misfits(sample.decode(name, "replace"), each) for name, each in _LATIN.items()}
    if not misfits["cp1252"]:
        return "cp1252"
    if name := _wide_punctuation(sample):
        return name
    joined = sum(len(run) for run in runs if len(run) > 2)
    quotes = sum(len(run) == 1 and 0x91 <= run[0] <= 0x97 for run in runs)  # alike in all Windows pages
    if joined >= 6 and 2 * joined > high - quotes and (name := _by_statistics(sample)):
        return name
    best = min(misfits, key=misfits.__getitem__)
    gain = misfits["cp1252"] - misfits[best]
    # One odd byte is weak evidence, unless Windows has no character for it.
    enough = 1 if "\ufffd" in sample.decode("cp1252", "replace") else 2
    return best if gain >= enough and 5 * misfits[best] <= high else "cp1252"


def _misfits(text: str, alphabets: tuple[str, ...]) -> int:
    """How many of the characters outside ASCII are out of place, in the alphabet that suits best."""
    letters: Counter[str] = Counter()
    count = 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        at, character = match.start(), match[0]
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if character in _BESIDE_WORDS:
            count += before.isalpha() and after.isalpha() and character not in _WITHIN_WORDS
        elif character.isupper() and before.islower():
            count += 1
        elif before.isalpha() or after.isalpha() or character in "àèéåíáÀÈÉ":
            letters[character.lower()] += 1
        else:
            count += 1
    return count + min(sum(n for letter, n in letters.items() if letter not in each) for each in alphabets)


def _wide_punctuation(sample: bytes) -> str | None:
    """English that was saved on an East Asian system, where dashes and quotes take two bytes."""
    for name in _EAST_ASIAN:
        wide = re.findall(r"[^\x00-\x7f]", sample.decode(name, "replace"))
        fitting = sum(character in "‘’“”–—…\u3000" for character in wide)
        if fitting >= 2 and fitting >= 0.8 * len(wide):
            return name
    return None


def _by_statistics(sample: bytes) -> str | None:
    for name in ("cp932", "euc_jp"):  # hiragana gives Japanese away, even in a text too short for statistics
        wide = re.sub(r"[\x00-\x7f]", "", sample.decode(name, "replace"))
        if "\ufffd" not in wide[:-1] and 3 * len(re.findall("[ぁ-ん]", wide)) > len(wide):
            return name

    from charset_normalizer import from_bytes

    for whole in (sample, sample[:-1]):  # a sample may end inside a character
        if match := from_bytes(whole, cp_isolation=list(_OTHER)).best():
            return match.encoding
    high = re.sub(rb"[\x00-\x7f]", b"", sample)  # much markup or code among the words defeats the detector
    counts = {name: sum(map(high.decode(name, "replace").count, each)) for name, each in _COMMONEST.items()}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 0.4 * len(high) else None
