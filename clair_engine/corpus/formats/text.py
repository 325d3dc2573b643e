"""Plain text, a document per file. A file that no format recognises is read as this."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clair_engine.corpus.corpus import Document
from clair_engine.corpus.extraction.titles import file_stem
from clair_engine.corpus.format import Evidence, Export, File, Format, Writer
from clair_engine.corpus.output import FileNames, safe_name, write_text
from clair_engine.corpus.tables.columns import MANIFEST
from clair_engine.corpus.tables.writing import as_record, write_table


def _read(file: File) -> Iterator[Document]:
    yield Document(file.id, file_stem(file.id), file.text())


def _write_folder(folder: Path, export: Export) -> None:
    names = FileNames()

    def saved(document: Document) -> dict[str, Any]:
        inner = f"{safe_name(document.label)}/" if document.label else ""
        stem = document.id.rstrip("/").rpartition("/")[2].removesuffix(".txt")
        file = names.fresh(stem, inner) + ".txt"
        (folder / inner).mkdir(exist_ok=True)
        write_text(folder / file, [document.text])
        return as_record(document) | {"file": file}

    write_table(folder / MANIFEST, map(saved, export.documents), export.corpus, "file", ",")


FORMAT = Format(
    name="text",
    description="Text, a document per file",
    position=1,
    read=_read,
    suffixes=(".txt",),
    suffix_evidence=Evidence.SHARED_SUFFIX,
    media_types=("text/plain",),
    writers=(Writer("folder", "Folder of text files", "", _write_folder),),
)
