"""A whole corpus as one XML file, with its titles, labels, fields and links."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from lxml import etree

from clair_engine.corpus.corpus import Document, Link, opening_words
from clair_engine.corpus.format import Evidence, Export, File, Format, Writer, opens_with
from clair_engine.corpus.output import write_text, xml_characters
from clair_engine.errors import FileError
from clair_engine.io.xml import parse_xml
from clair_engine.table import plain

_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<corpus format="clair">\n'


def _read(file: File) -> Iterator[Document]:
    root = parse_xml(file.data, file.id, file.options.encoding)
    for number, element in enumerate(root.iterfind("document"), 1):
        id = element.get("id") or str(number)
        text = "\n\n".join("".join(each.itertext()) for each in element.iterfind("text"))
        title = element.findtext("title") or opening_words(text) or id
        fields = {each.get("name", "field"): _value(each, file) for each in element.iterfind("field")}
        links = tuple(Link(each.get("target", ""), each.text or "") for each in element.iterfind("link"))
        yield Document(id, title, text, element.get("label"), element.get("url"), fields, links=links)


def _value(field: Any, file: File) -> Any:
    if field.get("type") != "json":
        return field.text or ""
    try:
        value = json.loads(field.text or "")
    except (ValueError, RecursionError):
        raise FileError(file.id, f"the field {field.get('name')!r} is not JSON", field.sourceline) from None
    return tuple(value) if isinstance(value, list) else value


def _write(path: Path, export: Export) -> None:
    def pieces() -> Iterator[str]:
        yield _OPENING
        for document in export.documents:
            yield etree.tostring(_element(document), encoding="unicode", pretty_print=True)
        yield "</corpus>\n"

    write_text(path, pieces())


def _element(document: Document) -> Any:
    def add(tag: str, text: str, **attributes: str) -> None:
        etree.SubElement(element, tag, _present(attributes)).text = xml_characters(text)

    element = etree.Element(
        "document", _present({"id": document.id, "label": document.label, "url": document.url})
    )
    add("title", document.title)
    for name, value in document.metadata.items():
        if isinstance(value, str):
            add("field", value, name=str(name))
        else:
            add(
                "field",
                json.dumps(plain(value), ensure_ascii=False, default=str),
                name=str(name),
                type="json",
            )
    add("text", document.text)
    for link in document.links:
        add("link", link.text, target=link.target)
    return element


def _present(attributes: Mapping[str, str | None]) -> dict[str, str]:
    return {name: xml_characters(text) for name, text in attributes.items() if text is not None}


FORMAT = Format(
    name="xml-corpus",
    description="XML corpus, as Clair writes it",
    position=17,
    read=_read,
    recognise=opens_with(r'\s*(?:<\?xml[^<>]*>\s*)?<corpus format="clair"', Evidence.SIGNATURE),
    writers=(Writer("xml", "XML", ".xml", _write),),
    many_documents=True,
)
