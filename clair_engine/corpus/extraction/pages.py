"""Web pages: their title, readable text and links."""

import posixpath
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple
from urllib.parse import quote, unquote, urldefrag, urljoin, urlsplit

from lxml import etree

from clair_engine.arguments import checked
from clair_engine.corpus.corpus import Document, Link
from clair_engine.corpus.extraction.titles import file_stem
from clair_engine.io.decoding import Decoded, detect
from clair_engine.io.xml import declared_encoding
from clair_engine.options import Option
from clair_engine.progress import Progress, report

MainText = Annotated[bool, Option("Leave out web pages' navigation and footers")]


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BLOCKS = _names(
    """address article aside blockquote body button caption center dd details dialog dir div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol option p pre
    section summary table tbody td tfoot th thead tr ul"""
)
_UNSEEN = _names("script style template noscript svg iframe noembed noframes select textarea rt rp title")
_EMPTY = _names("embed source track wbr")  # the parser lets these swallow what follows them
_CONTROLS = _names("input select textarea")
_BOILERPLATE_TAGS = _names("nav aside footer menu button dialog")
_BOILERPLATE_ROLES = _names("navigation banner contentinfo complementary search menu menubar dialog")
_BOILERPLATE_NAMES = re.compile(
    r"(?:^|\s)(?:(?:site|page|main|top|global)[-_]?)?(?:nav|navbar|navbox|navigation|menu|sidebar|footer"
    r"|breadcrumbs?|cookies?|share|social|advert|ads|headerlink|masthead|skip-link|mw-editsection)(?![a-z])"
)
_INVISIBLE = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_META_CHARSET = re.compile(rb"""<meta\b[^<>]*?charset\s*=\s*["']?\s*([\w.:-]+)""", re.IGNORECASE)
LINK_ATTRIBUTES = {"a": "href", "area": "href", "frame": "src", "iframe": "src"}
_PIECE = 1 << 17
_PARAGRAPH = 60  # characters; shorter blocks are headings, captions and labels


def decode_html(data: bytes, source: str, encoding: str | None, declared: str | None = None) -> Decoded:
    meta = _META_CHARSET.search(data, 0, 16_384)
    return detect(data, source, encoding, declared or (meta[1].decode() if meta else declared_encoding(data)))


def page_document(
    html: str, id: str, url: str | None = None, main_text: bool = False, progress: Progress = None
) -> Document:
    r"""A page as a document, with blank lines between the blocks of its text.

    Links are absolute URLs without fragments; in a local file (no `url`) a relative link is the id
    of the file that it leads to. `main_text` leaves navigation, side bars and footers out of the
    text, but keeps their links.

    >>> page = page_document("<title>Fox</title><p>Red<p><a href='../hen.html#top'>hen</a>", "wild/fox.html")
    >>> page.title, page.text, page.links
    ('Fox', 'Red\n\nhen', (Link(target='hen.html', text='hen'),))
    """
    page = parse_page(html, progress)
    return page.document(html, id, url, page.text(main_text))


@checked
def strip_html(html: str, *, main_text: MainText = False) -> str:
    r"""The text of a web page or of any piece of HTML, as `read_corpus` would find it.

    Parameters
    ----------
    html
        The markup. Its tags, comments, scripts and styles are dropped, and its entities are decoded.
    main_text
        Keep only the main text, without navigation and footers.

    Returns
    -------
    str
        The text, with a blank line between paragraphs.

    Examples
    --------
    >>> strip_html("<p>A <b>red</b> fox &amp; a hen.<script>run()</script><p>The end.")
    'A red fox & a hen.\n\nThe end.'
    """
    return parse_page(html).text(main_text)


def parse_page(html: str, progress: Progress = None) -> "Page":
    page = Page()
    feed(page, html, progress)
    return page


def feed(target: object, html: str, progress: Progress = None) -> None:
    """Send a page to an lxml target. Events, not a tree: that would end where tags nest too deep."""
    if html.strip():
        parser = etree.HTMLParser(target=target, encoding="utf-8", huge_tree=True)
        for start in range(0, len(html), _PIECE):
            report(progress, start / len(html), "Reading a page")
            parser.feed(html[start : start + _PIECE].encode("utf-8", "replace"))
        parser.close()


class _Context(NamedTuple):
    """What the open elements say about the text inside them."""

    unseen: bool = False
    preformatted: bool = False
    boilerplate: bool = False
    main: bool = False
    article: bool = False
    drawing: bool = False
    quoted: bool = False
    words: list[str] | None = None  # collects the text of a link or of the title


@dataclass(slots=True)
class _Block:
    pieces: list[tuple[str, _Context]] = field(default_factory=list)

    def text(self) -> str:
        text = "".join(piece for piece, _ in self.pieces)
        if self.pieces and self.pieces[0][1].preformatted:
            return text.strip("\n").rstrip()
        return re.sub(
            r"\n{3,}", "\n\n", "\n".join(" ".join(line.split()) for line in text.split("\n")).strip()
        )

    def is_main(self) -> bool:
        return self.pieces[-1][1].main

    def link_share(self) -> float:
        linked = sum(len(piece.strip()) for piece, context in self.pieces if context.words is not None)
        return linked / max(1, sum(len(piece.strip()) for piece, _ in self.pieces))


class Page:
    """A page's title, links and blocks of text, gathered from the parser's events."""

    def __init__(self) -> None:
        self.title: list[str] | None = None
        self.base: str | None = None
        self.links: list[tuple[str, list[str]]] = []
        self.blocks: list[_Block] = []
        self.tags: Counter[str] = Counter()
        self.depth = 0
        self._block = _Block()
        self._open = [_Context()]

    def text(self, main_text: bool = False) -> str:
        return (main_text and _main_text(self.blocks)) or "\n\n".join(block.text() for block in self.blocks)

    def unquoted_text(self) -> str:
        return "\n\n".join(block.text() for block in self.blocks if not block.pieces[-1][1].quoted)

    def prose_length(self) -> int:
        """The characters in paragraphs that are not mostly links."""
        lengths = (len(block.text()) for block in self.blocks if block.link_share() < 0.5)
        return sum(length for length in lengths if length >= _PARAGRAPH)

    def document(self, html: str, id: str, url: str | None, text: str) -> Document:
        targets = ((link_target(href, self.base, id, url), words) for href, words in self.links)
        links = tuple(Link(target, _one_line(words)) for target, words in targets if target)
        title = _one_line(self.title or []) or url or file_stem(id)
        return Document(id, title, text, url=url, html=html, links=links)

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.tags[tag] += 1
        self.depth = max(self.depth, len(self._open))
        context = self._open[-1] if tag in _EMPTY else _inside(self._open[-1], tag, attributes)
        if tag in _BLOCKS:
            self.close()
        elif tag == "br":
            self._block.pieces.append(("\n", context))
        elif tag in _CONTROLS:
            self.data(" ")
        elif tag == "img" and context.words is not None:
            context.words.append(f" {attributes.get('alt', '')} ")
        elif tag == "title" and self.title is None and not context.drawing:
            self.title = []
            context = context._replace(words=self.title)
        elif tag == "base" and self.base is None:
            self.base = attributes.get("href")
        elif tag in LINK_ATTRIBUTES and (href := attributes.get(LINK_ATTRIBUTES[tag])):
            self.links.append((href, [attributes.get("alt", "")]))
            context = context._replace(words=self.links[-1][1])
        if context.words is not None and (tag == "br" or tag in _BLOCKS):
            context.words.append(" ")
        self._open.append(context)

    def end(self, tag: str) -> None:
        if len(self._open) > 1:
            self._open.pop()
        if tag in _BLOCKS:
            self.close()

    def data(self, text: str) -> None:
        context = self._open[-1]
        if context.words is not None and (not context.unseen or context.words is self.title):
            context.words.append(text)
        if not context.unseen:
            self._block.pieces.append((text if context.preformatted else text.replace("\n", " "), context))

    def close(self) -> None:
        """End the current block."""
        if any(piece.strip() for piece, _ in self._block.pieces):
            self.blocks.append(self._block)
        self._block = _Block()


def _inside(context: _Context, tag: str, attributes: Mapping[str, str]) -> _Context:
    role, names, hidden = "", "", False
    if attributes and tag not in ("html", "body"):  # scripts often hide a whole page until it has loaded
        role = attributes.get("role", "")
        names = (
            f"{attributes.get('class', '')} {attributes.get('id', '') if tag != 'section' else ''}".lower()
        )
        hidden = "hidden" in attributes or _INVISIBLE.search(attributes.get("style", "")) is not None
    if tag in _UNSEEN or hidden:
        return context._replace(unseen=True, drawing=context.drawing or tag == "svg")
    if tag == "main" or role == "main":
        return context._replace(main=True, boilerplate=False)
    if tag == "article":
        return context._replace(article=True)
    if tag == "blockquote":
        context = context._replace(quoted=True)
    if tag == "pre":
        return context._replace(preformatted=True)
    banner = tag == "header" and not (context.main or context.article)
    if banner or tag in _BOILERPLATE_TAGS or role in _BOILERPLATE_ROLES or _BOILERPLATE_NAMES.search(names):
        return context._replace(boilerplate=True)
    return context


def _main_text(blocks: list[_Block]) -> str:
    """What the page marks as its content; failing that, the blocks that are not mostly links."""
    blocks = [_Block([each for each in block.pieces if not each[1].boilerplate]) for block in blocks]
    blocks = [block for block in blocks if block.text()]
    prose = [block for block in blocks if block.link_share() < 0.7]
    articles = [block for block in blocks if block.pieces[-1][1].article]
    if 2 * sum(len(block.text()) for block in articles) < sum(len(block.text()) for block in prose):
        articles = []  # mere teasers beside the content
    kept = [block for block in blocks if block.is_main()] or articles or prose
    return "\n\n".join(block.text() for block in kept)


def _one_line(words: list[str]) -> str:
    return " ".join("".join(words).split())


def link_target(href: str, base: str | None, id: str, url: str | None) -> str | None:
    """The address, or for a local page the id of the file, that a link leads to."""
    href = href.strip()
    if not href or href.startswith("#"):
        return None
    try:
        here = urljoin(url or "", (base or "").strip())
        if url or urlsplit(here).netloc or urlsplit(href).scheme or href.startswith("//"):
            target = urldefrag(urljoin(here if urlsplit(here).netloc else "https:", href)).url
            parts = urlsplit(target)
            return target if parts.scheme in ("http", "https") and parts.netloc else None
        path = quote(id)
        for step in (urlsplit(here).path, urlsplit(href).path.replace("\\", "/")):
            path = posixpath.join(posixpath.dirname(path), step) if step else path
    except ValueError:  # a malformed address
        return None
    if posixpath.basename(path) in ("", ".", ".."):
        path = posixpath.join(path, "index.html")
    return unicodedata.normalize("NFC", posixpath.normpath(unquote(path)).lstrip("/"))
