import json
from urllib.parse import parse_qsl, urlsplit

import pytest

import clair_engine as clair

KEY = "made-up-key"


@pytest.fixture
def pages(site):
    return site({"/robots.txt": "User-agent: *\nDisallow: /9", "*": lambda request: f"Page {request.path}"})


def api(answer):
    """A page that gives the JSON, or status, headers and JSON, of a function of the parameters."""

    def reply(request):
        data = answer(dict(parse_qsl(urlsplit(request.path).query)))
        status, headers, data = data if isinstance(data, tuple) else (200, {}, data)
        return status, {"Content-Type": "application/json", **headers}, json.dumps(data)

    return reply


def search(service, server, **options):
    return clair.search_web("red & fox", service, server.url, api_key=KEY, delay=0, **options)


def test_searxng_pages_until_nothing_is_new(site, pages):
    def answer(asked):
        assert (asked["q"], asked["format"]) == ("red & fox", "json")
        results = [{"url": f"{pages.url}/{n}"} for n in ([1, 2] if asked["pageno"] == "1" else [2, 9, 3])]
        return {"results": results, "unresponsive_engines": [["slow", "timeout"]]}

    server = site({"/search": api(answer)})
    corpus = search("searxng", server)
    assert pages.found(corpus) == ["/1", "/2", "/3"] and [each.metadata["rank"] for each in corpus] == [
        1,
        2,
        4,
    ]
    assert [notice.reason for notice in corpus.report] == [
        "an engine did not answer (slow: timeout)",
        "robots.txt does not allow it",
    ]
    assert len(server.paths) == 3 and KEY not in str(server.headers[0])


def test_mediawiki_is_found_continued_and_waited_for(site, pages, monkeypatch):
    monkeypatch.setattr("clair_engine.web.searching.WIKI_PAUSE", 0)
    refusals = [{"error": {"code": "ratelimited", "info": "Wait."}}]

    def answer(asked):
        assert (asked["generator"], asked["gsrsearch"]) == ("search", "red & fox")
        if "gsroffset" in asked and refusals:
            return refusals.pop()
        if "gsroffset" in asked:
            return {"query": {"pages": {"7": {"fullurl": f"{pages.url}/3"}}}}
        found = [{"index": n, "fullurl": f"{pages.url}/{n}"} for n in (2, 1)]
        return {"continue": {"gsroffset": 2, "continue": "gsroffset||"}, "query": {"pages": found}}

    assert pages.found(search("mediawiki", site({"/api.php": api(answer)}))) == ["/1", "/2", "/3"]


def test_brave_pages_and_keeps_its_key(site, pages, tmp_path):
    def answer(asked):
        more = asked["offset"] == "0"
        results = [{"url": f"{pages.url}/{asked['offset']}?echo={KEY}"}]
        return {"query": {"more_results_available": more}, "web": {"results": results}}

    server, project = site({"/": api(answer)}), clair.Project()
    project.add("found", corpus := search("brave", server))
    project.save(tmp_path / "found.clair")
    assert len(corpus) == 2 and [each["X-Subscription-Token"] for each in server.headers] == [KEY, KEY]
    assert KEY not in repr(
        (corpus.recipe, corpus.ids, corpus.report, pages.paths, list(map(str, pages.headers)))
    )
    assert KEY.encode() not in (tmp_path / "found.clair").read_bytes()


def test_a_key_follows_no_redirect(site, pages):
    with pytest.raises(clair.WebError, match="302"):
        search("brave", site({"/": (302, {"Location": pages.url}, "")}))
    assert not pages.paths


def test_a_spent_quota_keeps_the_earlier_results(site, pages):
    spent = {"X-RateLimit-Limit": "1, 2000", "X-RateLimit-Remaining": "1, 0", "X-RateLimit-Reset": "1, 86400"}
    first = {"web": {"results": [{"url": pages.url}]}}
    server = site({"/": api(lambda asked: first if asked["offset"] == "0" else (429, spent, {}))})
    corpus = search("brave", server)
    assert len(corpus) == 1 and "pause of 1,440 minutes" in corpus.report[0].reason and len(server.paths) == 2


@pytest.mark.parametrize(
    ("service", "reply", "message"),
    [
        ("searxng", {"results": []}, "found nothing"),
        ("searxng", {"results": [], "unresponsive_engines": [["a", "CAPTCHA"]]}, "CAPTCHA"),
        ("searxng", (403, {}, ""), "search.formats"),
        ("searxng", (429, {}, ""), "too many requests"),
        ("searxng", ["odd"], "check the address"),
        ("mediawiki", {"batchcomplete": True}, "found nothing"),
        ("mediawiki", {"error": {"code": "readapidenied", "info": "Log in first."}}, "Log in first"),
        ("mediawiki", (404, {}, ""), "api.php"),
        ("brave", {"type": "search", "web": None}, "found nothing"),
        ("brave", (422, {}, {"error": {"detail": f"{KEY} is invalid"}}), r"\*\*\* is invalid"),
    ],
)
def test_failures_are_explained(site, service, reply, message):
    with pytest.raises(clair.WebError, match=message):
        search(service, site({"*": api(lambda _: reply)}))


def test_the_command(site, pages, clair_command):
    server = site({"/search": api(lambda _: {"results": [{"url": f"{pages.url}/{n}"} for n in (1, 2)]})})
    options = "--service", "searxng", "--url", server.url, "--delay", 0, "--max-results", 1, "--json"
    rows = json.loads(clair_command("web-search", "fox", *options).stdout)
    assert [row["url"] for row in rows] == [f"{pages.url}/1"]


def test_addresses_are_saved_without_a_download_and_the_pages_later(site, pages, clair_command, tmp_path):
    server = site({"/search": api(lambda _: {"results": [{"url": f"{pages.url}/{n}"} for n in (2, 1)]})})
    found = search("searxng", server, fetch=False)
    assert [(each.text, each.metadata["rank"]) for each in found] == [("", 1), ("", 2)]
    listed, asked = tmp_path / "found.urls", ["--service", "searxng", "--url", server.url, "--delay", 0]
    assert "Pages found: 2" in clair_command("web-search", "fox", *asked, "--no-fetch", "-o", listed).stderr
    assert listed.read_text().split() == [f"{pages.url}/2", f"{pages.url}/1"]
    assert clair_command("download", listed, "--to", "pagez", "-o", tmp_path / "site").exit_code == 1
    assert pages.paths == []
    clair_command("download", listed, "--delay", 0, "--to", "pages", "-o", tmp_path / "site")
    saved = {each.name: each.read_text() for each in (tmp_path / "site").glob("*/*")}
    assert saved == {"1.html": "Page /1", "2.html": "Page /2"}
