"""Writing a corpus out, in forms that `read_corpus` or `download` reads back."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from clair_engine.arguments import checked
from clair_engine.corpus.corpus import Corpus
from clair_engine.corpus.format import Export, Writer
from clair_engine.corpus.formats import all_writers
from clair_engine.errors import FileError, OptionError, check_choice
from clair_engine.files import PathLike, explained, replacing
from clair_engine.options import Option, filled_in
from clair_engine.progress import Progress, track
from clair_engine.text.detection import AUTOMATIC, main_language


@checked
@filled_in(formats=", ".join(all_writers()))
def write_corpus(
    corpus: Corpus,
    path: PathLike,
    *,
    format: Annotated[str | None, Option("Format")] = None,
    language: Annotated[str, Option("Sentence rules")] = AUTOMATIC,
    progress: Progress = None,
) -> None:
    """Save a corpus as one file, or as a folder of files.

    Parameters
    ----------
    corpus
        The documents to write.
    path
        A file, which is replaced whole or not at all, or a folder, which must be new or empty.
    format
        What to write, if the name's ending does not say: {formats}. Tables, JSON Lines, XML and a folder of
        texts keep titles, labels and metadata. XML, html and trecweb keep links; trecweb and pages keep
        each web page's own markup; urls is only the web addresses.

        In "trecweb" a document without an address gets http://localhost/ and its id. "pages" are saved
        at host/path, in UTF-8; of a PDF or the like, only the text is. "urls" passes over documents
        that have no address.
    language
        The language whose abbreviations and punctuation tell where a sentence ends, by its name or ISO
        639 code, or 'auto' to detect it.

        Only a MEAD cluster has sentences.
    progress
        Called with the fraction done and a message.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_corpus(Corpus.from_texts(["Red fox.", "Blue hen."]), Path(folder, "a.txt"))
    ...     Path(folder, "a.txt").read_text().splitlines()
    ['Red fox.', 'Blue hen.']
    """
    target, writer = Path(path), writer_for(path, format)
    if not corpus:
        raise OptionError("The corpus has no documents to write.")
    documents = track(corpus, progress, "Writing documents")
    with replacing(target) if writer.suffix else _new_folder(target) as temporary:
        language = main_language([document.text for document in corpus], language)
        writer.write(temporary, Export(corpus, documents, target.resolve().name, language))


def writer_for(path: PathLike, format: str | None) -> Writer:
    target, writers = Path(path), all_writers()
    by_suffix = {writer.suffix: name for name, writer in writers.items() if writer.suffix}
    if not format:
        format = "folder" if target.is_dir() or not target.suffix else by_suffix.get(target.suffix.lower())
    if format is None:
        known = ", ".join(by_suffix)
        raise OptionError(f"{target.name} names no format. End it in {known}, or give the format.")
    check_choice("format", format, writers)
    return writers[format]


def check_new_folder(path: Path) -> None:
    with explained(path):
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise FileError(path, "this exists already; choose a new or empty folder")


@contextmanager
def _new_folder(path: Path) -> Iterator[Path]:
    """Give a temporary folder to fill, whose contents move to `path` only on success."""
    check_new_folder(path)
    with explained(path):
        temporary = (path if path.exists() else path.resolve().parent) / f".{uuid.uuid4().hex[:12]}.part"
        temporary.mkdir()
        try:
            yield temporary
            if path.exists():
                for child in list(temporary.iterdir()):
                    child.rename(path / child.name)
            else:
                temporary.rename(path)
        finally:
            shutil.rmtree(temporary, ignore_errors=True)
