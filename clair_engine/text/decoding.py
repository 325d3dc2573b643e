"""Bytes to text: by mark, declaration or guess, with binary files refused."""

import codecs
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from clair_engine.errors import FileError, OptionError
from clair_engine.files import PathLike, explained
from clair_engine.text.codepages import guess_code_page

_MARKS = {  # UTF-32 first: its little-endian mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SIGNATURES = (b"%PDF-", b"PK\x03\x04", b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"\x1f\x8b")
_CONTROLS = bytes([*range(8), *range(14, 26), *range(28, 32)])  # not backspace or escape: old texts use them
_LOW_BYTES = re.compile(rb"[\x00-\x09\x0b-\x0e]")  # half the bytes of Latin, Greek or Hindi in UTF-16
_SAMPLE = 8192
# Files that claim these encodings use their supersets, as browsers assume.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}


@dataclass(frozen=True)
class Decoded:
    """A text, its encoding, and a caveat for the import report if that was a guess."""

    text: str
    encoding: str
    caveat: str | None = None


def decode(data: bytes, source: PathLike, encoding: str | None = None) -> str:
    r"""The text of a file's bytes, with "\n" for line ends. `source` names the file in errors.

    >>> decode(b"caf\xe9\r\n", "menu.txt")
    'café\n'
    """
    return detect(data, source, encoding).text


def read_text(path: PathLike, encoding: str | None = None) -> str:
    with explained(path):
        return decode(Path(path).read_bytes(), path, encoding)


def detect(
    data: bytes, source: PathLike, encoding: str | None = None, declared: str | None = None
) -> Decoded:
    """Decode by byte-order mark, else `encoding`, else as Unicode, else as `declared`, else by a guess.

    `encoding` is the user's choice and must fit. `declared` is the file's own claim, which is
    often left over from before the file was saved again, and is dropped if it does not fit.
    """
    encoding = encoding and codec_name(encoding)
    for mark, marked in _MARKS.items():
        if data.startswith(mark):
            data = data[len(mark) :]
            encoding = None if marked == "utf-8" else marked  # UTF-8 is tried first in any case
            break
    if not (encoding or "").startswith(("utf-16", "utf-32")):
        wide = _wide_encoding(data)
        if not wide and _is_binary(data):
            raise FileError(source, "this is a binary file, not text")
        encoding = wide or encoding
    found = _as_told(data, source, encoding) if encoding else _as_found(data, declared)
    text = found.text.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text, found.encoding, found.caveat)


def codec_name(encoding: str) -> str:
    """Python's name for an encoding that the user chose."""
    try:
        name = codecs.lookup(encoding).name
        "a".encode(name)  # refuses codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        raise OptionError(f"{encoding!r} is not an encoding; try utf-8, cp1252 or utf-16.") from None
    return name


def _as_told(data: bytes, source: PathLike, encoding: str) -> Decoded:
    try:
        return Decoded(data.decode(encoding), encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise FileError(source, f"this is not valid {encoding}; choose another encoding", line) from None


def _as_found(data: bytes, declared: str | None) -> Decoded:
    with suppress(UnicodeDecodeError):
        japanese = data.isascii() and b"\x1b$B" in data
        return Decoded(data.decode(name := "iso2022_jp" if japanese else "utf-8"), name)
    with suppress(OptionError, UnicodeError):
        name = codec_name(declared or "utf-8")
        if not name.startswith("utf") and "escape" not in name:
            return Decoded(data.decode(name := _SUPERSETS.get(name, name)), name)
    valid = data.decode("utf-8", "ignore")
    stray, sound = len(data) - len(valid.encode()), len(valid) - len(valid.encode("ascii", "ignore"))
    if sound >= 2 * stray:  # legacy text forms valid sequences by chance, but far fewer than this
        text = re.sub("[\udc80-\udcff]", _stray_byte, data.decode("utf-8", "surrogateescape"))
        return Decoded(text, "utf-8", f"UTF-8 but for {stray:,} bytes, which were read as cp1252")
    name = guess_code_page(data)
    return Decoded(data.decode(name, "replace"), name, f"not UTF-8; read as {name}, which is a guess")


def _stray_byte(match: re.Match[str]) -> str:
    return bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the reading that is clean text with the most ASCII in it."""
    sample = data[:_SAMPLE]
    if b"\0" not in sample or len(data) % 2:
        return None
    # A stray zero in ASCII text also reads cleanly as UTF-16: a row of Chinese characters.
    narrow = sample.isascii() and 4 * len(_LOW_BYTES.findall(sample)) < len(sample)
    scores = {}
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        with suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(name)().decode(sample)
            plain = len(text.encode("ascii", "ignore"))
            if plain > len(text) * (0.5 if narrow else 0.01) and _is_clean(text):
                scores[name] = plain
    return max(scores, key=scores.__getitem__, default=None)


def _is_clean(text: str) -> bool:
    odd = sum(not c.isspace() and unicodedata.category(c) in ("Cc", "Cn", "Co") for c in text)
    return 100 * odd <= len(text)


def _is_binary(data: bytes) -> bool:
    sample = data[:_SAMPLE]
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    allowed = 0.01 if b"\0" in sample else 0.05 if not sample.isascii() else 0.3
    return sample.startswith(_SIGNATURES) or controls > max(1, allowed * len(sample))
