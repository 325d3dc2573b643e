"""PDF, Word and Excel files, through the libraries that know them."""

import datetime
import io
import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from clair_engine.corpus.sources import check_zip
from clair_engine.errors import ClairError, FileError
from clair_engine.progress import Progress, report
from clair_engine.text.delimited import Row
from clair_engine.text.xml import parse_xml

_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_WORD_CHARACTERS = {f"{_WORD}tab": "\t", f"{_WORD}br": "\n", f"{_WORD}cr": "\n", f"{_WORD}noBreakHyphen": "-"}
_WORD_REPEATS = ("{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback", f"{_WORD}moveFrom")
_DEFAULT_TITLE = re.compile(
    r"untitled.*|microsoft word - .*|word document|.*\.(docx?|pdf|dvi|tex|indd)", re.I
)

logging.getLogger("pypdf").addHandler(logging.NullHandler())  # it logs each flaw that it gets round


def read_pdf(data: bytes, source: str, progress: Progress) -> tuple[str, str, int]:
    """The title, the text and the number of pages without text."""
    pages, title = [], ""
    for title, text, fraction in _pdf_pages(data, source):  # noqa: B007
        report(progress, fraction, "Reading pages")
        pages.append(text.strip())
    if not any(pages):
        raise FileError(source, "this PDF has no text; if it is a scan, run OCR on it first")
    # A sentence that runs on to the next page is not cut by a blank line.
    text = "".join(page + ("\n\n" if page[-1] in ".?!" else "\n") for page in pages if page).strip()
    text = re.sub("[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return _chosen_title(title), _rejoin_words(text), pages.count("")


def _pdf_pages(data: bytes, source: str) -> Iterator[tuple[str, str, float]]:
    import pypdf

    with _explained_as("PDF", source):
        reader = pypdf.PdfReader(io.BytesIO(data))
        if reader.is_encrypted and not reader.decrypt(""):
            raise FileError(source, "this PDF has a password")
        title = str((reader.metadata and reader.metadata.title) or "")
        for number, page in enumerate(reader.pages, 1):
            text = page.extract_text().encode("utf-8", "replace").decode().replace("\0", "")
            yield title, text, number / len(reader.pages)


def _rejoin_words(text: str) -> str:
    """Undo hyphenation at line ends, but keep the hyphen of a compound that the text uses elsewhere."""
    compounds = set(re.findall(r"\b\w+-\w+", text.lower()))

    def joined(match: re.Match[str]) -> str:
        compound = f"{match[1]}-{match[2]}"
        return (
            match[1] + match[2] if match[2][0].islower() and compound.lower() not in compounds else compound
        )

    return re.sub(r"\b(\w+)-\n(\w+)", joined, text)


def read_docx(data: bytes, source: str) -> tuple[str, str]:
    """The title, and the text of the paragraphs, tables, text boxes and notes, with changes accepted."""
    import docx

    _check_package(data, source)
    with _explained_as("Word", source):
        file = docx.Document(io.BytesIO(data))
        notes = [part for part in file.part.package.iter_parts() if part.partname.endswith("notes.xml")]
        roots = [file.element, *(parse_xml(part.blob, source) for part in notes)]
        title = file.core_properties.title
    for root in roots:
        for repeat in list(root.iter(*_WORD_REPEATS)):
            repeat.clear()
    paragraphs = (_paragraph_text(each) for root in roots for each in root.iter(f"{_WORD}p"))
    return _chosen_title(title), "\n\n".join(filter(None, paragraphs))


def _paragraph_text(paragraph: Any) -> str:
    runs = (run for run in paragraph.iter(f"{_WORD}r") if next(run.iterancestors(f"{_WORD}p")) is paragraph)
    parts = (part for run in runs for part in run)
    return "".join(
        part.text or "" if part.tag == f"{_WORD}t" else _WORD_CHARACTERS.get(part.tag, "") for part in parts
    ).strip()


def read_sheets(data: bytes, source: str, limit: int | None, progress: Progress) -> dict[str, list[Row]]:
    """The rows of each visible sheet that has any, with cells as the text that a CSV file would hold."""
    _check_package(data, source)
    sheets: dict[str, list[Row]] = {}
    for name, row, fraction in _sheet_rows(data, source, limit):
        if row.line % 200 == 0:
            report(progress, fraction, "Reading rows")
        if any(row.cells):
            sheets.setdefault(name, []).append(row)
    return sheets


def _sheet_rows(data: bytes, source: str, limit: int | None) -> Iterator[tuple[str, Row, float]]:
    import openpyxl

    with _explained_as("Excel", source), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, never values
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
            height = sheet.max_row or 1
            sheet.reset_dimensions()  # some programs state a wrong size, which would hide rows
            for line, cells in enumerate(sheet.iter_rows(max_row=limit, values_only=True), 1):
                if line > 1 << 20:
                    raise FileError(source, "a sheet has more rows than Excel allows")
                yield sheet.title, Row(line, [_cell_text(cell) for cell in cells]), min(line / height, 1.0)


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell).replace("_x000D_", "").replace("\r\n", "\n").strip()


def _chosen_title(title: str) -> str:
    title = " ".join(title.encode("utf-8", "replace").decode().split())
    return "" if _DEFAULT_TITLE.fullmatch(title) else title


def _check_package(data: bytes, source: str) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(source, "this file has a password or an old Office format; save it again without")
    check_zip(data, source)


@contextmanager
def _explained_as(kind: str, source: str) -> Iterator[None]:
    try:
        yield
    except (ClairError, MemoryError):
        raise
    except Exception as error:  # these libraries meet damage with every kind of exception
        raise FileError(source, f"this {kind} file cannot be read ({error})") from error
