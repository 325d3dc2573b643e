"""A corpus from the results of a web search: SearXNG, a MediaWiki site, or Brave."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlencode

from clair_engine.corpus.corpus import Corpus, Document
from clair_engine.corpus.extraction.articles import Articles
from clair_engine.corpus.extraction.pages import MainText
from clair_engine.errors import OptionError
from clair_engine.options import Option
from clair_engine.progress import Progress
from clair_engine.value import operation
from clair_engine.web.harvest import (
    DELAY,
    MAX_MEGABYTES,
    TIMEOUT,
    Delay,
    Harvest,
    Megabytes,
    OnPage,
    Timeout,
    UserAgent,
)
from clair_engine.web.urls import WebError, is_loopback, normalise_url, origin, typed_url

BRAVE = "https://api.search.brave.com/res/v1/web/search"
BRAVE_COUNT, BRAVE_PAGES = 20, 10
WIKI_COUNT, WIKI_TRIES, WIKI_PAUSE = 50, 3, 5.0
MOST_RESULTS = 10_000


class _NotThisService(WebError):
    """An address at which the service does not answer."""


class _Api:
    """A search service's endpoint. robots.txt is for crawlers, and does not bind the user of an API."""

    def __init__(self, harvest: Harvest, url: str, key: str) -> None:
        self.harvest, self.url, self.key = harvest, url, key
        self.headers: dict[str, str] = {}

    def ask(self, parameters: Mapping[str, Any], hints: Mapping[int, str] | None = None) -> dict[str, Any]:
        from clair_engine.web.fetching import status_words

        fetcher = self.harvest.fetcher
        address = f"{self.url}{'&' if '?' in self.url else '?'}{urlencode(parameters, errors='replace')}"
        headers = {
            "X-Subscription-Token": self.key,
            "Accept": "application/json",
            "Cache-Control": "no-cache",
        }
        try:
            # A key goes to the address that the user gave, and is never carried through a redirect.
            reply = (
                fetcher.request(address, headers)
                if self.key
                else fetcher.follow(address, headers=self.headers)
            )
        except WebError as error:
            raise WebError(self.url, error.cause) from None
        assert reply is not None
        answer = None
        with suppress(ValueError, RecursionError):
            answer = json.loads(reply.body)
            if self.key:  # a service may quote it back
                answer = json.loads(json.dumps(answer).replace(json.dumps(self.key)[1:-1], "***"))
        if reply.status == 200 and isinstance(answer, dict):
            return answer
        if reply.status == 200:
            raise _NotThisService(
                self.url, "the reply is not the JSON of a search service; check the address"
            )
        detail = _dig(answer, "error", "detail") or _dig(answer, "error")
        hint = {429: "too many requests; try again later", **(hints or {})}.get(reply.status)
        cause = ": ".join(str(part)[:300] for part in (status_words(reply), detail, hint) if part)
        cause += fetcher.advice(reply)
        raise (_NotThisService if reply.status == 404 else WebError)(self.url, cause)


def _searxng(api: _Api, query: str) -> Iterator[list[str]]:
    if not api.url.partition("?")[0].endswith("/search"):
        api.url = api.url.partition("?")[0].rstrip("/") + "/search"
    # Its limiter requires a language. Some versions fail on "*", and English is what it assumes without one.
    api.headers["Accept-Language"] = "en"
    hints = {
        403: "this instance may not allow JSON; add json to search.formats in its settings.yml",
        429: "too many requests; an instance with its limiter on answers programs four times an hour",
    }
    failed = set()
    for page in range(1, MOST_RESULTS):
        answer = api.ask({"q": query, "format": "json", "pageno": page}, hints)
        if "results" not in answer:
            raise WebError(api.url, "the reply is not that of SearXNG; check the address")
        for failure in _items(answer.get("unresponsive_engines")):
            if (words := ": ".join(map(str, _items(failure)))) not in failed:
                failed.add(words)
                api.harvest.note(api.url, f"an engine did not answer ({words})", skipped=False)
        yield _addresses(answer["results"], "url")


def _brave(api: _Api, query: str) -> Iterator[list[str]]:
    hints = dict.fromkeys((401, 403), "check your API key")
    for page in range(BRAVE_PAGES):  # the offset counts pages, not results
        answer = api.ask({"q": query, "count": BRAVE_COUNT, "offset": page, "result_filter": "web"}, hints)
        yield _addresses(_dig(answer, "web", "results"), "url")
        if _dig(answer, "query", "more_results_available") is False:
            return
    api.harvest.note(api.url, f"Brave gives at most {BRAVE_COUNT * BRAVE_PAGES} results", skipped=False)


def _mediawiki(api: _Api, query: str) -> Iterator[list[str]]:
    parameters = {"action": "query", "format": "json", "formatversion": 2, "prop": "info", "inprop": "url"}
    parameters |= {"generator": "search", "gsrsearch": query, "gsrlimit": WIKI_COUNT, "gsrwhat": "text"}
    answer = _find_wiki(api, parameters)
    while True:
        pages = _items(_dig(answer, "query", "pages"))  # in no order, but each knows its rank
        pages.sort(key=lambda page: rank if isinstance(rank := _dig(page, "index"), int) else 0)
        yield _addresses(pages, "fullurl")
        if not isinstance(answer.get("continue"), dict):
            return
        answer = _ask_wiki(api, parameters | answer["continue"])


def _find_wiki(api: _Api, parameters: dict[str, Any]) -> dict[str, Any]:
    """The first answer, from whichever of the usual places holds the wiki's api.php."""
    given = api.url.partition("?")[0]
    folders = given.partition("/index.php")[0].partition("/wiki/")[0].rstrip("/"), origin(given)
    places = [f"{folder}{path}/api.php" for folder in folders for path in ("/w", "")]
    for place in [given] if given.endswith("/api.php") else dict.fromkeys(places):
        api.url = place
        with suppress(_NotThisService):
            return _ask_wiki(api, parameters)
    raise WebError(given, "no MediaWiki API answers here; give the address of the wiki's api.php")


def _ask_wiki(api: _Api, parameters: dict[str, Any]) -> dict[str, Any]:
    """A wiki reports errors, even its rate limit, in a successful reply."""
    for _ in range(WIKI_TRIES):
        answer = api.ask(parameters)
        if "error" not in answer:
            return answer
        if _dig(answer, "error", "code") not in ("ratelimited", "maxlag"):
            break
        api.harvest.fetcher.hold(api.url, WIKI_PAUSE)
    raise WebError(api.url, f"the wiki says: {str(_dig(answer, 'error', 'info') or answer['error'])[:300]}")


class Service(NamedTuple):
    label: str
    search: Callable[[_Api, str], Iterator[list[str]]]  # the addresses on each page of results


SERVICES = {
    "mediawiki": Service("Wikipedia or another MediaWiki", _mediawiki),
    "searxng": Service("SearXNG", _searxng),
    "brave": Service("Brave Search", _brave),
}


@operation
def search_web(
    query: str,
    service: Annotated[str, Option("Service", choices={name: each.label for name, each in SERVICES.items()})],
    url: Annotated[str | None, Option("Its address")] = None,
    *,
    api_key: str | None = None,
    max_results: Annotated[int, Option("Most results", low=1, high=MOST_RESULTS)] = 20,
    fetch: Annotated[bool, Option("Download the pages")] = True,
    delay: Delay = DELAY,
    main_text: MainText = True,
    articles: Articles = None,
    user_agent: UserAgent = None,
    timeout: Timeout = TIMEOUT,
    max_megabytes: Megabytes = MAX_MEGABYTES,
    on_page: OnPage = None,
    progress: Progress = None,
) -> Corpus:
    """Search the web and download the pages found, or only list their addresses.

    Parameters
    ----------
    query
        Words, as you would type them on the site.
    service
        Who does the searching.
    url
        The address of the wiki or of the SearXNG instance.
    api_key
        Your key for Brave. It is kept out of the result and its recipe.
    max_results
        How many results to fetch.
    fetch
        Download the pages that are found. Otherwise only the search service is asked, and each result is
        an address without a text.
    delay
        Seconds between two requests to one site.
    main_text, articles, user_agent
        As for `crawl`.
    timeout
        The most seconds that a page may take.
    max_megabytes
        Larger pages are skipped.
    on_page
        As for `crawl`.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Corpus
        The pages as `download` gives them, each with its `rank` as metadata.

    Examples
    --------
    >>> search_web("noble gases", "mediawiki", "https://en.wikipedia.org")  # doctest: +SKIP
    """
    if not query.strip():
        raise OptionError("There is nothing to search for: the query is empty.")
    if not url and service != "brave":
        raise OptionError(f"A {service} search needs the site's address (url).")
    endpoint = typed_url(url or BRAVE)
    key = _brave_key(api_key, endpoint) if service == "brave" else ""
    with Harvest(
        delay, timeout, max_megabytes, user_agent, main_text, articles, on_page, progress
    ) as harvest:
        harvest.message = "Searching"
        api = _Api(harvest, endpoint, key)
        found = _results(api, SERVICES[service].search(api, query), max_results)
        if not found:
            trouble = "".join(f"; {notice.reason}" for notice in harvest.notices[:5])
            raise WebError(api.url, f"the search for {query!r} found nothing{trouble}")
        for rank, address in enumerate(found, 1):
            harvest.fraction = (rank - 1) / len(found)
            if not fetch:
                harvest.add(Document(address, address, "", url=address, metadata={"rank": rank}))
            elif address not in harvest.outcomes:
                harvest.visit(address, rank=rank)
    return harvest.corpus(endpoint)


def _brave_key(key: str | None, endpoint: str) -> str:
    key = (key or "").strip()
    if not key or not (key.isascii() and key.isprintable()):
        raise OptionError("A Brave search needs your API key, as one line of ASCII text.")
    if not endpoint.startswith("https:") and not is_loopback(endpoint):
        raise OptionError("An API key is only sent over https.")
    return key


def _results(api: _Api, pages: Iterator[list[str]], limit: int) -> list[str]:
    """The distinct addresses, until there are enough or a page brings none. A late failure keeps them."""
    found: dict[str, None] = {}
    while len(found) < limit:
        try:
            page = next(pages, [])
        except WebError as error:
            if not found:
                raise
            api.harvest.note(error.url, f"later results are missing: {error.cause}", skipped=False)
            break
        before = len(found)
        for address in page:
            try:
                found[normalise_url(address)] = None
            except WebError as error:
                api.harvest.note(error.url, error.cause)
        if len(found) == before:
            break
    return list(found)[:limit]


def _dig(data: Any, *names: str) -> Any:
    """A field of nested JSON objects, or None if the reply has another form."""
    for name in names:
        data = data.get(name) if isinstance(data, dict) else None
    return data


def _items(data: Any) -> list[Any]:
    """The members of a JSON list, or of an object, as which older wikis give their pages."""
    return list(data.values()) if isinstance(data, dict) else data if isinstance(data, list) else []


def _addresses(results: Any, name: str) -> list[str]:
    return [str(address) for result in _items(results) if (address := _dig(result, name))]
