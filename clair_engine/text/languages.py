"""Stemmers and stop lists."""

import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib import resources
from itertools import compress, count, repeat
from pathlib import Path

import Stemmer

from clair_engine.arguments import checked, strings
from clair_engine.errors import OptionError, check_choice
from clair_engine.files import PathLike
from clair_engine.io.decoding import read_text
from clair_engine.text.tokens import FIRST_RULES, LATEST_RULES, Tokenizer
from clair_engine.text.word_rules import ELIDED, is_address

StopWords = PathLike | Iterable[str] | None

_STOP_LISTS = resources.files("clair_resources") / "stopwords"
_GENERAL_WORDS = resources.files("clair_resources") / "general_words"
_CODES = {
    "arabic": "ar", "armenian": "hy", "basque": "eu", "bulgarian": "bg", "catalan": "ca", "chinese": "zh",
    "czech": "cs", "danish": "da", "dutch": "nl", "dutch_porter": "nl", "english": "en", "esperanto": "eo",
    "estonian": "et", "finnish": "fi", "french": "fr", "german": "de", "greek": "el", "hebrew": "he",
    "hindi": "hi", "hungarian": "hu", "indonesian": "id", "irish": "ga", "italian": "it", "japanese": "ja",
    "korean": "ko", "lithuanian": "lt", "nepali": "ne", "norwegian": "no", "persian": "fa", "polish": "pl",
    "porter": "en", "portuguese": "pt", "romanian": "ro", "russian": "ru", "serbian": "sr", "sesotho": "st",
    "spanish": "es", "swedish": "sv", "tamil": "ta", "turkish": "tr", "ukrainian": "uk", "yiddish": "yi",
    "afrikaans": "af", "albanian": "sq", "amharic": "am", "azerbaijani": "az", "belarusian": "be",
    "bengali": "bn", "bosnian": "bs", "burmese": "my", "croatian": "hr", "galician": "gl", "georgian": "ka",
    "gujarati": "gu", "hausa": "ha", "icelandic": "is", "kannada": "kn", "kazakh": "kk", "khmer": "km",
    "lao": "lo", "latin": "la", "latvian": "lv", "macedonian": "mk", "malay": "ms", "malayalam": "ml",
    "maltese": "mt", "marathi": "mr", "mongolian": "mn", "pashto": "ps", "punjabi": "pa", "sinhala": "si",
    "slovak": "sk", "slovenian": "sl", "somali": "so", "swahili": "sw", "tagalog": "tl", "telugu": "te",
    "thai": "th", "urdu": "ur", "uzbek": "uz", "vietnamese": "vi", "welsh": "cy", "yoruba": "yo",
    "assamese": "as", "dzongkha": "dz", "ganda": "lg", "kurdish": "ku", "kyrgyz": "ky", "malagasy": "mg",
    "odia": "or", "tajik": "tg", "tatar": "tt", "turkmen": "tk", "uyghur": "ug", "xhosa": "xh", "zulu": "zu",
}  # fmt: skip
_NAMES = {code: name for name, code in _CODES.items() if "porter" not in name}


def language_name(language: str) -> str:
    """The English name of a language given by its code or its stemmer's name; anything else as it is."""
    return _NAMES.get(_CODES.get(language, language), language)


def language_code(language: str) -> str:
    """The ISO 639 code of a language given by its English name, its stemmer's name or its code."""
    name = language.lower()
    if name.isalpha() and len(name) in (2, 3):
        return name
    check_choice("language", name, _CODES)
    return _CODES[name]


def stemmers() -> list[str]:
    """The names that `stem=` accepts: Snowball's languages, and "porter".

    Returns
    -------
    list of str
        In alphabetical order.

    Examples
    --------
    >>> {"german", "porter"} <= set(stemmers())
    True
    """
    return sorted(Stemmer.algorithms())


def stop_lists() -> list[str]:
    """The languages that `stop_words=` accepts.

    Returns
    -------
    list of str
        In alphabetical order.

    Examples
    --------
    >>> "french" in stop_lists()
    True
    """
    return list(_list_names())


@lru_cache
def _list_names() -> tuple[str, ...]:
    return tuple(sorted(file.name.removesuffix(".txt") for file in _STOP_LISTS.iterdir()))


@checked
def stem_text(text: str, stemmer: str = "english") -> str:
    """A word's stem, or a text with each word in lower case and cut to its stem.

    Parameters
    ----------
    text
        A word or any text. Its spaces, line breaks, numbers and punctuation stay as they are.
    stemmer
        One of `stemmers()`. Clairlib's is closest to "porter".

    Returns
    -------
    str
        The text with stems for words.

    Examples
    --------
    >>> stem_text("Running"), stem_text("Two foxes, 3 hens: generously fed.", "porter")
    ('run', 'two fox, 3 hen: gener fed.')
    """
    stemmer = stemmer.lower()
    check_choice("stemmer", stemmer, stemmers())
    tokenizer = Tokenizer(rules=LATEST_RULES, language=language_name(stemmer))
    spans = tokenizer.spans(text).tolist()
    words = [tokenizer.normalise(text[start:end]) for start, end in spans]
    pieces: list[str] = []
    at = 0
    for (start, end), word, stem in zip(spans, words, stem_words(words, stemmer), strict=True):
        pieces += text[at:start], text[start:end] if is_address(word) else stem
        at = end
    return "".join(pieces) + text[at:]


def stem_words(words: Sequence[str], stemmer: str | None) -> list[str]:
    """What each word counts as. Straße is STRASSE, and a hashtag or mention is never cut short."""
    if stemmer is not None:
        check_choice("stem", stemmer, stemmers())
    stem = list if stemmer is None else Stemmer.Stemmer(stemmer, 0).stemWords
    stems: list[str] = []
    for start in range(0, len(words), 5000):  # in slices, because the stemmer holds the GIL for a whole call
        some = words[start : start + 5000]
        if "ß" in "".join(some):
            some = [word.replace("ß", "ss") for word in some]
        stems += stem(some)
        for at in compress(count(), map(str.startswith, some, repeat(("#", "@")))):
            stems[start + at] = some[at]
    return stems


@checked
def load_stop_words(source: StopWords, *, tokenizer: Tokenizer | None = None) -> frozenset[str]:
    """Read a stop list.

    Parameters
    ----------
    source
        One of `stop_lists()`, a file (with # comments), a collection of words, or None.
    tokenizer
        Whose rules to normalise by, such as `index.tokenizer`. By default they are release 1's.

    Returns
    -------
    frozenset of str
        Its words, normalised.

    Examples
    --------
    >>> "the" in load_stop_words("english"), load_stop_words(["Said"])
    (True, frozenset({'said'}))
    """
    tokenizer = tokenizer or Tokenizer()
    return frozenset(map(tokenizer.normalise, written_stop_words(source, tokenizer.rules)))


def standard_stop_words(language: str) -> frozenset[str]:
    """A language's list, if it has one, with its elided words and with ss beside ß."""
    listed = _built_in(language) or frozenset()
    return listed.union(ELIDED.get(language, "").split(), (word.replace("ß", "ss") for word in listed))


def written_stop_words(source: StopWords, rules: str = LATEST_RULES) -> frozenset[str]:
    """The words of a stop list as they are written, for an index to normalise by its own rules."""
    if source is None:
        return frozenset()
    if not isinstance(source, str | os.PathLike):
        return frozenset(strings("The stop list", source))
    if (built_in := _built_in(str(source).lower(), rules)) is not None:
        return built_in
    if not Path(source).is_file():
        raise OptionError(
            f"The stop list {str(source)!r} is not a file, nor one of {', '.join(stop_lists())}."
        )
    return _listed(read_text(source))


@lru_cache
def _built_in(language: str, rules: str = LATEST_RULES) -> frozenset[str] | None:
    if language not in stop_lists():
        return None
    text = (_STOP_LISTS / f"{language}.txt").read_text(encoding="utf-8")
    return _listed(text.partition("# Not in release 1:")[0] if rules == FIRST_RULES else text)


@lru_cache
def general_words(language: str) -> frozenset[str]:
    """Words beyond the stop list that tell nothing of a text's subject; none if the language has no list."""
    file = _GENERAL_WORDS / f"{language}.txt"
    return _listed(file.read_text(encoding="utf-8")) if file.is_file() else frozenset()


def _listed(text: str) -> frozenset[str]:
    lines = (line.partition("#")[0].replace(",", " ").replace(";", " ") for line in text.splitlines())
    return frozenset(word for line in lines for word in line.split())
