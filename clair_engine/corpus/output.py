"""What the writers of corpora share: text files, web pages, and safe names for them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import Path

from clair_engine.corpus.corpus import Document
from clair_engine.text.sentences import paragraph_spans

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_text(path: Path, pieces: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.writelines(pieces)


def xml_characters(text: str) -> str:
    """The text with a space for each character that XML cannot hold."""
    return _NOT_XML.sub(" ", text)


def web_page(document: Document, addresses: Mapping[str, str]) -> Iterator[str]:
    """A page of the document's text, with those of its links whose targets have an address."""
    yield f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>{escape(document.title)}</title>\n<main>\n'
    yield from (
        f"<p>{escape(document.text[start:end])}</p>\n" for start, end in paragraph_spans(document.text)
    )
    yield "</main>\n<nav>\n"
    for link in document.links:
        if link.target in addresses:  # as an image's alternative text, an anchor adds no words to the page
            yield f'<a href="{escape(addresses[link.target])}"><img alt="{escape(link.text)}"></a>\n'
    yield "</nav>\n"


class FileNames:
    """Hands out names that are safe and distinct on every system, whatever its view of case."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}

    def fresh(self, wanted: str, folder: str = "") -> str:
        name = stem = folder + safe_name(wanted)
        while name.casefold() in self.counts:
            self.counts[stem.casefold()] += 1
            name = f"{stem}_{self.counts[stem.casefold()]}"
        self.counts[name.casefold()] = 1
        return name


def safe_name(name: str) -> str:
    name = re.sub(r'[<>:"/\\|?*~$\x00-\x1f\ud800-\udfff\ufffe\uffff]+', "_", name)
    name = name.encode()[-120:].decode(errors="ignore").strip(". _") or "document"
    return f"_{name}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name) else name
