"""Web pages. They are written anew with the links between the documents, as they came, or as addresses."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, unquote

from clair_engine.corpus.corpus import Document, Notice
from clair_engine.corpus.extraction.articles import ARTICLE_KEPT, read_page
from clair_engine.corpus.extraction.gutenberg import LEFT_OUT, unwrapped
from clair_engine.corpus.extraction.pages import decode_html
from clair_engine.corpus.format import Export, File, Format, Writer, opens_with
from clair_engine.corpus.output import FileNames, safe_name, web_page, write_text
from clair_engine.errors import OptionError
from clair_engine.table import printable

_ENDING = r"\.html?|\.txt"


def _read(file: File) -> Iterator[Document | Notice]:
    page = file.text(decode_html(file.data, file.id, file.options.encoding))
    reading = read_page(page, file.id, None, file.options.main_text, file.options.articles, file.progress)
    text = whole = reading.document.text
    if not (file.options.format or file.options.first_rules) and "PROJECT GUTENBERG" in whole:
        text = unwrapped(whole)[1]
    yield replace(reading.document, text=text)
    if text != whole:
        yield Notice(file.id, LEFT_OUT, skipped=False)
    if reading.is_article:
        yield Notice(file.id, ARTICLE_KEPT, skipped=False)


def _write_pages(folder: Path, export: Export) -> None:
    names = FileNames()
    pages = {id: names.fresh(re.sub(r"\.(html?|txt)$", "", id)) + ".html" for id in export.corpus.ids}
    addresses = {id: quote(page) for id, page in pages.items()}
    for document in export.documents:
        write_text(folder / pages[document.id], web_page(document, addresses))


def _write_originals(folder: Path, export: Export) -> None:
    """Each page's own markup, at host/path. Of anything else, such as a PDF, only the text was kept."""
    names = FileNames()
    for document in export.documents:
        *above, name = _place(document)
        # The underscore keeps a folder from taking the name of a file.
        inner = "".join(re.sub(rf"(?i)({_ENDING})$", r"\1_", safe_name(each)) + "/" for each in above)
        own = re.search(r"(?i)\.html?$" if document.html else r"(?i)\.txt$", name)
        ending = own[0] if own else ".html" if document.html else ".txt"
        (folder / inner).mkdir(parents=True, exist_ok=True)
        # The byte-order mark overrules the encoding that a page declares, which it no longer has.
        mark = "\ufeff" if document.html and not document.html.isascii() else ""
        file = names.fresh(name.removesuffix(ending), inner) + ending
        write_text(folder / file, [mark, document.html or document.text])


def _place(document: Document) -> list[str]:
    """The folders and the name that a document's address, or else its id, suggests."""
    path, _, query = re.sub(r"^\w+://", "", document.url or document.id).partition("?")
    *above, name = (path if "/" in path or not document.url else f"{path}/").split("/")
    return [*map(unquote, filter(None, above)), unquote(name or "index") + (f"_{query}" if query else "")]


def _write_addresses(path: Path, export: Export) -> None:
    addresses = dict.fromkeys(document.url for document in export.documents if document.url)
    if not addresses:
        raise OptionError("None of these documents has a web address.")
    write_text(path, (printable(address) + "\n" for address in addresses))


FORMAT = Format(
    name="html",
    description="Web page",
    position=4,
    read=_read,
    suffixes=(".html", ".htm", ".xhtml", ".shtml"),
    recognise=opens_with(r"(?i)\s*(?:<[?!][^<>]*>\s*)*<(?:!doctype html|html)\b"),
    media_types=("text/html", "application/xhtml+xml"),
    writers=(
        Writer("html", "Folder of linked web pages", "", _write_pages),
        Writer("pages", "Folder of the original web pages", "", _write_originals),
        Writer("urls", "List of web addresses", ".urls", _write_addresses),
    ),
)
