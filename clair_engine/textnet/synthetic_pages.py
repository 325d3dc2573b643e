"""A linked collection as web pages."""

from html import escape
from pathlib import Path

from clair_engine.arguments import checked
from clair_engine.corpus.corpus import Corpus
from clair_engine.errors import FileError
from clair_engine.files import PathLike, explained
from clair_engine.progress import Progress, track


@checked
def write_pages(corpus: Corpus, folder: PathLike, *, progress: Progress = None) -> None:
    """Write 0.html, 1.html... into a new or empty folder; `read_corpus` reads back their texts and links.

    >>> write_pages(Corpus.from_texts(["red fox"]), folder := getfixture("tmp_path") / "site")
    >>> [page.name for page in folder.iterdir()]
    ['0.html']
    """
    pages = {id: f"{position}.html" for position, id in enumerate(corpus.ids)}
    with explained(folder):
        Path(folder).mkdir(exist_ok=True)
        if any(Path(folder).iterdir()):
            raise FileError(folder, "this folder is not empty; choose a new one")
        for document in track(corpus, progress, "Writing pages"):
            inside = (link for link in document.links if link.target in pages)
            # As an image's alternative text, an anchor does not add to the words of the document.
            anchors = ((pages[link.target], escape(link.text)) for link in inside)
            links = "".join(f'<a href="{target}"><img alt="{text}"></a>\n' for target, text in anchors)
            page = (
                f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>{escape(document.title)}</title>\n'
                f"<main><p>{escape(document.text)}</p></main>\n<nav>\n{links}</nav>\n"
            )
            Path(folder, pages[document.id]).write_text(page, encoding="utf-8", errors="replace")
