"""Plain text, a document per line."""

from collections.abc import Iterator
from pathlib import Path

from clair_engine.corpus.corpus import Document, opening_words
from clair_engine.corpus.format import Export, File, Format, Writer
from clair_engine.corpus.output import write_text
from clair_engine.io.decoding import split_lines


def _read(file: File) -> Iterator[Document]:
    lines = enumerate(map(str.strip, split_lines(file.text())), 1)
    return (Document(str(number), opening_words(line), line) for number, line in lines if line)


def _write_lines(path: Path, export: Export) -> None:
    write_text(path, (" ".join(document.text.split()) + "\n" for document in export.documents))


FORMAT = Format(
    name="lines",
    description="Text, a document per line",
    position=2,
    read=_read,
    writers=(Writer("lines", "One text file, a document per line", ".txt", _write_lines),),
    many_documents=True,
    local_ids=True,
)
