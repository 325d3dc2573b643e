"""The MEAD summariser's documents (.docsent), and the clusters that list them."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from html import escape
from pathlib import Path

from clair_engine.corpus.corpus import Document, sentences_of
from clair_engine.corpus.extraction.titles import file_stem
from clair_engine.corpus.format import Export, File, Format, Writer, opens_with
from clair_engine.corpus.output import FileNames, safe_name, write_text, xml_characters
from clair_engine.errors import FileError
from clair_engine.files import explained
from clair_engine.io.xml import parse_xml
from clair_engine.text.sentences import paragraph_spans


def _read(file: File) -> Iterator[Document]:
    """A MEAD document: its sentences joined into their paragraphs, with the headline as title."""
    root = parse_xml(file.data, file.id, file.options.encoding)
    if root.tag != "DOCSENT":
        raise FileError(file.id, f"the root element is <{root.tag}>, not <DOCSENT>", root.sourceline)
    paragraphs: dict[tuple[str, str], list[str]] = {}
    for sentence in root.iter("S"):
        place = (sentence.getparent().tag, sentence.get("PAR"))
        paragraphs.setdefault(place, []).append(" ".join("".join(sentence.itertext()).split()))
    title = " ".join(" ".join(each) for (part, _), each in paragraphs.items() if part == "HEADLINE")
    text = "\n\n".join(" ".join(each) for (part, _), each in paragraphs.items() if part != "HEADLINE")
    id = root.get("DID") or file_stem(file.id)
    spans, end = [], 0
    for sentence in (s for (part, _), each in paragraphs.items() if part != "HEADLINE" for s in each if s):
        start = text.index(sentence, end)
        spans.append((start, end := start + len(sentence)))
    yield Document(id, title or id, text, sentences=() if file.options.first_rules else tuple(spans))


def cluster_paths(cluster: Path) -> list[Path]:
    """The documents that a .cluster file names, in its order."""
    with explained(cluster):
        ids = [each.get("DID", "") for each in parse_xml(cluster.read_bytes(), cluster).iter("D")]
    folder = cluster.parent / "docsent" if (cluster.parent / "docsent").is_dir() else cluster.parent
    return [folder / f"{Path(id).name}.docsent" for id in ids]


def _write_cluster(folder: Path, export: Export) -> None:
    names, members = FileNames(), []
    lang = export.language[:3].upper()
    (folder / "docsent").mkdir()
    for document in export.documents:
        id = names.fresh(document.id)
        write_text(folder / "docsent" / f"{id}.docsent", _docsent(document, id, export.language))
        members.append(f'<D DID="{_xml(id)}"/>\n')
    cluster = [
        '<?xml version="1.0" encoding="UTF-8"?>\n',
        f'<CLUSTER LANG="{lang}">\n',
        *members,
        "</CLUSTER>\n",
    ]
    write_text(folder / f"{safe_name(export.name)}.cluster", cluster)


def _docsent(document: Document, id: str, language: str) -> Iterator[str]:
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<DOCSENT DID="{_xml(id)}">\n<BODY>\n'
    yield f'<HEADLINE><S PAR="1" RSNT="1" SNO="1">{_xml(document.title)}</S></HEADLINE>\n<TEXT>\n'
    starts = [start for start, _ in paragraph_spans(document.text)]
    places: Counter[int] = Counter()
    for number, (start, end) in enumerate(sentences_of(document, language), 2):
        places[paragraph := bisect(starts, start) + 1] += 1
        sentence = _xml(document.text[start:end])
        yield f'<S PAR="{paragraph}" RSNT="{places[paragraph]}" SNO="{number}">{sentence}</S>\n'
    yield "</TEXT>\n</BODY>\n</DOCSENT>\n"


def _xml(text: str) -> str:
    return escape(" ".join(xml_characters(text).split()), False)


FORMAT = Format(
    name="mead",
    description="MEAD docsent",
    position=15,
    read=_read,
    suffixes=(".docsent",),
    recognise=opens_with(r"\s*(?:<[?!][^<>]*>\s*)*<DOCSENT\b"),
    writers=(Writer("mead", "MEAD cluster", "", _write_cluster),),
)
