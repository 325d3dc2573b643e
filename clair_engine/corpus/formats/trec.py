"""TREC's collections of newswire and web pages."""

import html
import re
import string
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from clair_engine.corpus.corpus import Document, Notice, opening_words
from clair_engine.corpus.extraction.pages import page_document
from clair_engine.corpus.format import Export, File, Format, Writer, opens_with
from clair_engine.corpus.output import web_page, write_text
from clair_engine.errors import FileError

_TAG = re.compile(r"<(/?)([A-Za-z][\w-]*)(?:\s[^<>]*)?>")
_ENTITY = re.compile(r"&#?\w{1,10};")
_MARKUP = re.compile(r"(?i)<(html|body|head|title|p|a|div|br)[\s>]")
_TREC_TITLES = ("title", "headline", "head", "hl", "ti", "ttl")
_TREC_TEXTS = ("lp", "leadpara", "text", "body")


def _read(file: File) -> Iterator[Document | Notice]:
    """The `<DOC>` records of newswire and web collections. They are SGML, and seldom well-formed XML."""
    before, *records = re.split(r"(?i)<DOC(\s[^<>]*)?>", file.text())
    if not records:
        raise FileError(file.id, "there is no <DOC> record, so this is not a TREC file")
    line = before.count("\n") + 1
    for attributes, record in zip(records[::2], records[1::2], strict=True):
        body, *closed = re.split(r"(?i)</DOC\s*>", record, maxsplit=1)
        named = re.search(r"(?i)<DOCNO>([^<]*)</DOCNO>", body) or re.search(
            r'(?i)id="(.*?)"', attributes or ""
        )
        if not closed:
            yield Notice(f"{file.id}, line {line}", "the record has no </DOC>")
        elif not named or not named[1].strip():
            yield Notice(f"{file.id}, line {line}", "the record has no <DOCNO>")
        else:
            yield _trec_document(_unescaped(named[1].strip()), body, file.options.main_text)
        line += record.count("\n")


def _trec_document(id: str, body: str, main_text: bool) -> Document:
    header, *content = re.split(r"(?i)</DOCHDR>", body, maxsplit=1)
    if content:
        address = re.search(r"(?i)<DOCHDR>\s*(\S+)", header)
        url, page = address[1] if address else None, content[0].strip()
        if _MARKUP.search(page):
            return page_document(page, id, url, main_text)
        return Document(id, opening_words(page) or id, page, url=url)
    fields = _fields(body)
    fields.pop("docno", None)
    title = next((" ".join(fields.pop(name).split()) for name in _TREC_TITLES if name in fields), "")
    texts = [fields.pop(name) for name in _TREC_TEXTS if name in fields]
    text = "\n\n".join(texts) if texts else _plain(re.sub(r"(?i)<DOCNO>[^<]*</DOCNO>", "", body))
    label, url = fields.pop("label", None), fields.pop("url", None)
    return Document(id, title or opening_words(text) or id, text, label, url, fields)


def _fields(body: str) -> dict[str, str]:
    """The text of each outermost element that is closed, by its name in lower case."""
    tags = list(_TAG.finditer(body))
    last_end = {tag[2].lower(): tag.start() for tag in tags if tag[1]}
    fields: dict[str, list[str]] = {}
    name, start = None, 0
    for tag in tags:
        if name is None and not tag[1] and last_end.get(tag[2].lower(), 0) > tag.start():
            name, start = tag[2].lower(), tag.end()
        elif tag[1] and tag[2].lower() == name:
            fields.setdefault(name, []).append(_plain(body[start : tag.start()]))
            name = None
    return {name: "\n\n".join(texts) for name, texts in fields.items()}


def _plain(markup: str) -> str:
    paragraphs = re.split(r"(?i)</?P>", re.sub(r"<!--[^<>]*-->", "", markup))
    return _unescaped("\n\n".join(filter(None, (_TAG.sub(" ", each).strip() for each in paragraphs))))


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def _write_records(path: Path, export: Export) -> None:
    write_text(path, map(_trec_record, export.documents))


def _trec_record(document: Document) -> str:
    fields = {"DOCNO": document.id, "TITLE": document.title, "LABEL": document.label, "URL": document.url}
    head = "".join(f"<{tag}>{html.escape(text, False)}</{tag}>\n" for tag, text in fields.items() if text)
    return f"<DOC>\n{head}<TEXT>\n{html.escape(document.text, False)}\n</TEXT>\n</DOC>\n"


def _write_pages(path: Path, export: Export) -> None:
    """As in TREC's web collections and Clairlib's corpora, where every record needs an address."""
    targets = {link.target for document in export.corpus for link in document.links}
    addresses = {target: target for target in targets if re.match(r"https?://", target)}
    addresses |= {each.id: each.url or f"http://localhost/{quote(each.id)}" for each in export.corpus}
    write_text(path, (_web_record(document, addresses) for document in export.documents))


def _web_record(document: Document, addresses: Mapping[str, str]) -> str:
    page = document.html or "".join(web_page(document, addresses))
    page = re.sub(r"(?i)<(?=/?DOC[\s>])", "&lt;", page.strip())  # which would end the record
    address = quote(addresses[document.id], safe=string.punctuation.replace("<", ""))
    head = f"<DOCNO>{html.escape(document.id, False)}</DOCNO>\n<DOCHDR>\n{address}\n</DOCHDR>"
    return f"<DOC>\n{head}\n{page if _MARKUP.search(page) else f'<html>{page}</html>'}\n</DOC>\n"


FORMAT = Format(
    name="trec",
    description="TREC collection",
    position=13,
    read=_read,
    suffixes=(".trec", ".trecweb"),
    recognise=opens_with(r'(?i)\s*(?:<[^<>]*>\s*){0,2}?<DOC(?: id="|>(?s:.{0,300})<DOCNO>)'),
    writers=(
        Writer("trec", "TREC collection", ".trec", _write_records),
        Writer("trecweb", "TREC pages, with markup and links", ".trecweb", _write_pages),
    ),
    many_documents=True,
    has_queries=True,
)
