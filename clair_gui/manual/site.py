"""Writes the site. It works from file://, so it has no module script and fetches nothing."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from importlib import resources
from itertools import pairwise
from pathlib import Path
from string import Template

import clair_engine as clair
from clair_engine.errors import FileError
from clair_engine.files import explained
from clair_engine.progress import Progress, track
from clair_gui.manual.pages import Page, Section, plain
from clair_gui.manual.reference import command_reference, python_reference

Contents = dict[str, list[tuple[str, Page]]]  # each heading of the menu, with its pages and their labels

# Outside the guides these often mean something else, as in "degrees of freedom", and are not linked.
AMBIGUOUS = {"clustering", "component", "degree", "edge", "index", "layout", "precision", "recall", "token"}


def sources() -> Path:
    """docs/, which a wheel or an application carries as clair_resources/manual."""
    installed = Path(str(resources.files("clair_resources"))) / "manual"
    for folder in installed, Path(__file__).parents[2] / "docs":
        if (folder / "index.md").is_file():
            return folder
    raise FileError(installed, "the manual is missing; install Clair again")


def current_site(folder: Path, progress: Progress = None) -> Path:
    """The site's first page. The site is written only if the one in the folder is of another manual."""
    digest = hashlib.sha256(clair.__version__.encode())
    for path in sorted([*sources().glob("*.md"), *_assets(sources())]):
        digest.update(path.read_bytes())
    stamp, first = folder / "edition.txt", folder / "index.html"
    with explained(folder):
        if not (first.is_file() and stamp.is_file() and stamp.read_bytes() == digest.hexdigest().encode()):
            write_site(folder, progress)
            stamp.write_bytes(digest.hexdigest().encode())
    return first


def write_site(folder: Path, progress: Progress = None) -> Path:
    """Write every page of docs/ and the two references into a folder, and return the first page."""
    docs = sources()
    written = {path.stem: Page(path.stem, path.read_text("utf-8")) for path in sorted(docs.glob("*.md"))}
    references = [
        Page("python-reference", python_reference(), literal=True),
        Page("command-reference", command_reference(), literal=True),
    ]
    pages = [*written.values(), *references]
    contents = _contents(written, references)
    names = {each.heading: f"{page.address}#{each.anchor}" for page in references for each in page.sections}
    commands = {name.removeprefix("clair "): address for name, address in names.items() if " " in name}
    glossary = {each.heading.lower(): each for each in written["glossary"].sections if each.level == 3}
    template = Template((docs / "site" / "page.html").read_text("utf-8"))

    files = {path.relative_to(docs).as_posix(): path.read_bytes() for path in _assets(docs)}
    del files["site/page.html"]
    files["site/icon.svg"] = (resources.files("clair_resources") / "icon.svg").read_bytes()
    files["site/sections.js"] = _search_data(pages).encode()
    for page in track(pages, progress, "Writing the manual"):
        terms = {} if page in references else _terms_to_explain(page.name, glossary)
        files[page.address] = template.substitute(
            title=escape(page.title),
            version=escape(clair.__version__),
            menu="".join(_menu(contents, page)),
            content=page.html(names | commands if page.name == "command" else names, terms),
        ).encode()
    with explained(folder):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    return folder / "index.html"


def _terms_to_explain(page: str, glossary: dict[str, Section]) -> dict[str, Section]:
    if page in ("glossary", "options", "index"):
        return {}
    if page.startswith(("guide-", "tutorial")):
        return glossary
    return {term: entry for term, entry in glossary.items() if term not in AMBIGUOUS}


def _assets(docs: Path) -> list[Path]:
    return [*docs.glob("images/*.*"), *docs.glob("site/*.*")]


def _contents(written: Mapping[str, Page], references: Sequence[Page]) -> Contents:
    """The lists of the first page. A page that it does not list comes last, under More."""
    contents: Contents = {}
    heading, unlisted = "", {name: page for name, page in written.items() if name != "index"}
    for before, token in pairwise(written["index"].tokens):
        if before.type == "heading_open" and before.tag == "h2":
            heading = plain(token)
        for link, label in pairwise(token.children or [] if heading else []):
            if page := unlisted.pop(str(link.attrs.get("href")).removesuffix(".md"), None):
                contents.setdefault(heading, []).append((label.content, page))
    contents.setdefault("Reference", []).extend((page.title, page) for page in references)
    return contents | ({"More": [(page.title, page) for page in unlisted.values()]} if unlisted else {})


def _menu(contents: Contents, current: Page) -> Iterator[str]:
    for heading, entries in contents.items():
        yield f"<h2>{escape(heading)}</h2>\n"
        for label, page in entries:
            mark = ' aria-current="page"' if page is current else ""
            yield f'<a href="{page.address}"{mark}>{escape(label)}</a>\n'
            for section in page.sections if page is current else ():
                if section.level == 2:
                    yield f'<a class="section" href="#{section.anchor}">{escape(section.heading)}</a>\n'


def _search_data(pages: Sequence[Page]) -> str:
    searched = (page for page in pages if page.name not in ("index", "options"))  # these repeat other pages
    rows = [
        [f"{page.address}#{section.anchor}", page.title, section.heading, section.text]
        for page in searched
        for section in page.sections
    ]
    return f"const SECTIONS = {json.dumps(rows)};\n"
