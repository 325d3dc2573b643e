"""Leaving out what a text carries besides its subject: mail headers, signatures, footers, encoded blocks.

The rules look at layout and repetition, so they hold in any language.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from clair_engine.kernels import kernel, light_kernel
from clair_engine.parallel import map_blocks, spans, use_cluster
from clair_engine.progress import Progress, stage, track
from clair_engine.text.character_rules import code_points

SIGNATURE_LINES = 12
REPEATS = 3  # a line that so many different texts share belongs to none of them
PARAGRAPH = 200  # characters; a longer line is not wrapped, and is compared sentence by sentence
ENCODED_LINE = 50  # characters, at least
TEXTS_PER_BLOCK = 500

_HEADER = re.compile(r"\s*((?:[A-Za-z][\w.-]*:.*\n(?:[ \t]+\S.*\n)*){2,})")
_MAIL_FIELD = re.compile(r"^(?:from|subject|newsgroups|received|return-path):", re.IGNORECASE | re.MULTILINE)
_SUBJECT = re.compile(r"^subject:(.*)", re.IGNORECASE | re.MULTILINE)
_ATTRIBUTION = ("writes:", "wrote:", "writes...", "says...", "a écrit :", "schrieb:", "escribió:")
_SIGNATURE_MARKS = ("--", "---")
_SPACE, _LINE_FEED, _RETURN, _COLON, _STOP, _LESS, _M, _DASH = map(ord, " \n\r:.<M-")
_STOPS, _WIDE_STOPS = tuple(map(ord, ".!?")), tuple(map(ord, "。！？"))
_MESSAGE = "Setting boilerplate aside"


def without_boilerplate(texts: Sequence[str], progress: Progress = None) -> list[str]:
    """Each text without its boilerplate. A text that has none, or nothing else, comes back as it is.

    >>> without_boilerplate([f"{word} are out.\\nSent from my phone" for word in ("Bees", "Ants", "Owls")])
    ['Bees are out.', 'Ants are out.', 'Owls are out.']
    """
    distinct = list(dict.fromkeys(texts))
    blocks = [distinct[start:stop] for start, stop in spans(len(distinct), TEXTS_PER_BLOCK)]
    with use_cluster(None):
        cut = list(map_blocks(_Pieces, blocks, progress=stage(progress, 0.0, 0.7), message=_MESSAGE))
    digests, holders = np.unique(
        np.concatenate([np.zeros(0, np.int64), *(each.held() for each in cut)]), return_counts=True
    )
    repeated = digests[holders >= REPEATS]
    cleaned = [
        text for each in track(cut, stage(progress, 0.7, 1.0), _MESSAGE) for text in each.without(repeated)
    ]
    by_text = dict(zip(distinct, cleaned, strict=True))
    return [by_text[text] for text in texts]


class _Pieces:
    """Some texts as lines or sentences, with those marked as `noise` that are boilerplate by their look."""

    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self.subjects, self.bodies = zip(*map(_split_header, texts), strict=True)
        bounds = np.cumsum([0, *map(len, self.bodies)])
        codes = code_points("".join(self.bodies))
        self.owners, self.starts, self.ends, self.digests, odd = _cut(codes, bounds).T
        self.noise = np.zeros(len(odd), bool)
        firsts = np.searchsorted(self.owners, np.arange(len(texts) + 1)).tolist()
        suspects = np.vstack([np.arange(len(odd)), self.owners, self.starts, self.ends])[:, odd > 0]
        for piece, owner, start, end in zip(*suspects.tolist(), strict=True):
            line, after = self.bodies[owner][start:end], firsts[owner + 1]
            if line in _SIGNATURE_MARKS and firsts[owner] < piece >= after - SIGNATURE_LINES:
                self.noise[piece:after] = True
            elif is_encoded(line) or is_attribution(line):
                self.noise[piece] = True

    def held(self) -> np.ndarray:
        """The digest of each piece, once for each text that holds it."""
        _, firsts = np.unique(self.digests + self.owners, return_index=True)
        return self.digests[firsts]

    def without(self, repeated: np.ndarray) -> Iterator[str]:
        """Each text without its noise, and without its repeated pieces unless it has no others."""
        own = ~self.noise & ~_among(self.digests, repeated)
        has_own = np.bincount(self.owners, own, len(self.texts)) > 0
        kept = np.where(has_own[self.owners], own, ~self.noise)
        joined = kept[1:] & kept[:-1] & (np.diff(self.owners) == 0)  # of each piece to the next
        opens, closes = kept & ~np.append(False, joined), kept & ~np.append(joined, False)
        parts = [[subject] if subject else [] for subject in self.subjects]
        runs = np.vstack([self.owners[opens], self.starts[opens], self.ends[closes]])
        for owner, start, end in zip(*runs.tolist(), strict=True):
            parts[owner].append(self.bodies[owner][start:end])
        dropped = np.bincount(self.owners, ~kept, len(self.texts)).tolist()
        for text, body, left, count in zip(self.texts, self.bodies, parts, dropped, strict=True):
            yield "\n".join(left) if left and (count or body is not text) else text


def _among(numbers: np.ndarray, rising: np.ndarray) -> np.ndarray:
    places = np.searchsorted(rising, numbers)
    return (places < len(rising)) & (np.append(rising, 0)[places] == numbers)


@light_kernel()
def _cut(codes: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """A row per line, or per sentence where a line is long or is a whole text.

    It has the text's number, the piece's start and end in that text, a digest of its characters, and
    whether it is odd: shaped so that it may be encoded, an attribution or a signature's mark.
    """
    rows = []
    for text in range(len(bounds) - 1):
        first, last = bounds[text], bounds[text + 1]
        start = line_end = first
        by_sentence = False
        while start < last:
            if codes[start] <= _SPACE:
                start += 1
                continue
            if start >= line_end:
                line_end = start
                while line_end < last and codes[line_end] != _LINE_FEED and codes[line_end] != _RETURN:
                    line_end += 1
                by_sentence = line_end - start > PARAGRAPH or line_end - start >= last - first - 2
            end = _sentence_end(codes, start, line_end) if by_sentence else line_end
            while codes[end - 1] <= _SPACE:
                end -= 1
            digest, spaces, brackets = np.int64(0), 0, 0
            for code in codes[start:end]:
                digest = (digest ^ np.int64(code)) * 1099511628211
                spaces += code == _SPACE
                brackets += code == _LESS
            trails = codes[end - 1] == _COLON or (
                end - start > 1 and codes[end - 1] == codes[end - 2] == _STOP
            )
            encoded = end - start >= ENCODED_LINE and (not spaces or codes[start] == _M)
            odd = encoded or brackets > 0 or trails or (codes[start] == _DASH and end - start <= 3)
            rows.append((text, start - first, end - first, digest, np.int64(odd)))
            start = end
    found = np.empty((len(rows), 5), np.int64)
    for number, row in enumerate(rows):
        for column in range(5):
            found[number, column] = row[column]
    return found


@kernel
def _sentence_end(codes: np.ndarray, start: int, line_end: int) -> int:
    for at in range(start + 1, line_end):
        if codes[at - 1] in _WIDE_STOPS or (codes[at] == _SPACE and codes[at - 1] in _STOPS):
            return at
    return line_end


def _split_header(text: str) -> tuple[str, str]:
    """The subject and the body of a mail or news post; any other text is all body."""
    header = _HEADER.match(text)
    if header is None or not _MAIL_FIELD.search(header[1]):
        return "", text
    subject = _SUBJECT.search(header[1])
    return subject[1].strip() if subject else "", text[header.end() :]


def signature_start(lines: Sequence[str]) -> int:
    """Where the `--` above a signature stands among some lines; past their end if there is none."""
    for number in range(max(1, len(lines) - SIGNATURE_LINES), len(lines)):
        if lines[number].strip() in _SIGNATURE_MARKS:
            return number
    return len(lines)


def is_encoded(line: str) -> bool:
    """Whether a line looks like base64 or uuencode."""
    if " " in line:
        return line[0] == "M" and 60 <= len(line) <= 62 and line.isupper()
    return len(line) >= ENCODED_LINE and line.isascii()


def is_attribution(line: str) -> bool:
    """Whether a line only says whose words are quoted below it."""
    return len(line) < PARAGRAPH and (line.endswith(_ATTRIBUTION) or "In article <" in line)
