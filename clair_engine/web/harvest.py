"""Gathering fetched pages into a corpus, so that a failure or a stop loses none of them."""

import hashlib
import html
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar
from urllib.parse import urljoin

from clair_engine.corpus.corpus import Corpus, Document, Link, Notice
from clair_engine.errors import FileError
from clair_engine.options import Option
from clair_engine.progress import Progress, report
from clair_engine.web.urls import WebError, tidied_url

if TYPE_CHECKING:
    from clair_engine.web.transport import Reply

T = TypeVar("T")

OnPage = Callable[[Document | Notice], object] | None
"""Called with each document as it arrives, and with each notice of a page that failed."""

Delay = Annotated[float, Option("Pause in seconds", low=0, high=3600)]
UserAgent = Annotated[str | None, Option("Your contact", unset="email or web address, for site owners")]
Timeout = Annotated[float, Option("Time-out in seconds", low=0.01, high=3600)]
Megabytes = Annotated[float, Option("Largest page in MB", low=0.001, high=1000)]
DELAY, TIMEOUT, MAX_MEGABYTES = 1.0, 20.0, 20.0

_CHARSET = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_REFRESH = re.compile(
    r"""<meta(?=[^<>]{0,300}\brefresh\b)[^<>]{0,300}?[\d;,]\s{0,9}url\s*=\s*["']?([^"'<>]+)""", re.IGNORECASE
)


class Stop(Exception):
    """Raise this from `progress` or `on_page` to end a crawl, download or search and keep its pages."""


class Fetched(NamedTuple):
    document: Document
    trail: list[str]  # the address that was asked for, and each that it redirected to
    headers: Mapping[str, str]
    digest: bytes


class Harvest:
    """The pages and notices so far. As a context, it ends quietly at a `Stop` and hangs up."""

    def __init__(
        self,
        delay: float,
        timeout: float,
        max_megabytes: float,
        user_agent: str | None,
        main_text: bool,
        articles: bool | None,
        on_page: OnPage,
        progress: Progress,
    ) -> None:
        from clair_engine.web.fetching import Fetcher  # brings in requests

        self.fetcher = Fetcher(
            delay, timeout, max_megabytes, user_agent, self._tick, partial(self.note, skipped=False)
        )
        self.main_text, self.articles = main_text, articles
        self.on_page, self.progress = on_page, progress
        self.documents: list[Document] = []
        self.notices: list[Notice] = []
        self.fraction, self.message = 0.0, "Connecting"
        self.stopped = False
        self.outcomes: dict[str, str | None] = {}  # for each address tried, the id of its document
        self._contents: dict[bytes, str] = {}

    def __enter__(self) -> "Harvest":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        self.fetcher.close()
        self.stopped = isinstance(error, Stop)
        return self.stopped

    def note(self, source: str, reason: str, *, skipped: bool = True) -> None:
        self.notices.append(Notice(source, reason, skipped))
        if self.on_page is not None:
            self.on_page(self.notices[-1])

    def visit(self, url: str, **metadata: Any) -> None:
        """Fetch a page and keep it, or note why not."""
        if page := self.fetch(url):
            self.keep(page, **metadata)

    def fetch(
        self,
        url: str,
        objection: Callable[[str], str | None] = lambda _: None,
        taken: Callable[["Reply"], bool] | None = None,
    ) -> Fetched | None:
        """A page to `keep` or `leave_out`; or None, with a note of why.

        `objection` is asked about each redirect. `taken` may claim the reply as something else than a page.
        """
        trail = [url]

        def enter(target: str) -> bool:
            trail.append(target)
            if target not in self.outcomes and (reason := objection(target)):
                raise WebError(url, f"redirects to {target}, which {reason}")
            return target not in self.outcomes

        self.message = f"Fetching {url}"
        try:
            reply = self.fetcher.page(url, enter)
            if reply is not None and taken is not None and taken(reply):
                self.outcomes |= dict.fromkeys(trail)
                return None
            if reply is not None:
                document = self.watched(lambda: _document(reply, self.main_text, self.articles))
                return Fetched(document, trail, reply.headers, hashlib.sha256(reply.body).digest())
        except WebError as error:
            self.outcomes[url] = None
            self.note(url, error.cause)
            return None
        kept = self.outcomes[trail[-1]]  # it leads to a page that was tried before
        self.outcomes |= dict.fromkeys(trail, kept)
        fate = "was fetched before" if kept else "was skipped"
        self.note(url, f"redirects to {trail[-1]}, which {fate}", skipped=not kept)
        return None

    def keep(self, page: Fetched, **metadata: Any) -> bool:
        """Add a page to the corpus, unless it is a duplicate."""
        document = replace(page.document, metadata={**page.document.metadata, **metadata})
        original = self._contents.setdefault(page.digest, document.id)
        if original != document.id:
            self.leave_out(page, f"a duplicate of {original}", original)
            return False
        self.outcomes |= dict.fromkeys(page.trail, document.id)
        self.add(document)
        if not document.text.strip():
            self.note(document.id, "the page has no text; it may need JavaScript", skipped=False)
        return True

    def add(self, document: Document) -> None:
        self.documents.append(document)
        if self.on_page is not None:
            self.on_page(document)

    def leave_out(self, page: Fetched, reason: str, original: str | None = None) -> None:
        """Links to the page will lead to `original`, if there is one."""
        self.outcomes |= dict.fromkeys(page.trail, original)
        self.note(page.trail[0], reason)

    def watched(self, work: Callable[[], T]) -> T:
        """Do work that cannot be interrupted in such a way that it can be given up."""
        from clair_engine.web.transport import watched

        return watched(work, self._tick)

    def corpus(self, source: str) -> Corpus:
        """The pages, with links through redirects and to duplicates led to the page that was kept."""
        if self.stopped:
            self.notices.append(Notice(source, "stopped on request, so there may be more pages", False))
        elif not self.documents:
            first, *others = sorted(self.notices, key=lambda notice: not notice.skipped)
            more = f" (and {len(others):,} more notices)" if others else ""
            raise WebError(first.source, first.reason + more)

        def resolved(link: Link) -> Link:
            target = self.outcomes.get(link.target)
            return link if target in (None, link.target) else Link(str(target), link.text)

        documents = (replace(each, links=tuple(map(resolved, each.links))) for each in self.documents)
        return Corpus(tuple(documents), tuple(self.notices))

    def _tick(self) -> None:
        report(self.progress, self.fraction, self.fetcher.pause + self.message)


def _document(reply: "Reply", main_text: bool, articles: bool | None) -> Document:
    from clair_engine.corpus.importing.detection import downloaded_document

    kind = reply.headers.get("Content-Type", "")
    charset = _CHARSET.search(kind)
    try:
        declared = charset[1] if charset else None
        document = downloaded_document(
            reply.body, reply.url, kind, declared=declared, main_text=main_text, articles=articles
        )
    except FileError as error:
        raise WebError(reply.url, error.cause) from error
    except Exception as error:  # whatever one page does to a reader, the others are still wanted
        raise WebError(reply.url, f"the page could not be read ({type(error).__name__})") from error
    links = list(document.links)
    if moved := _REFRESH.search(document.html or "", 0, 20_000):
        with suppress(ValueError):
            links.append(Link(urljoin(reply.url, html.unescape(moved[1]).strip())))
    tidy = cache(tidied_url)
    links = [Link(url, each.text) for each in links if (url := tidy(each.target))]
    return replace(document, links=tuple(links), metadata=document.metadata if document.html else {})
