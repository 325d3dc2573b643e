import gzip
import itertools
import signal
import threading
import time
from email.utils import formatdate
from functools import partial
from http.server import SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import clair_engine as clair
from clair_engine.web.urls import Scope, normalise_url

MANUAL = Path("/usr/share/doc/python3.11/html")
crawl = partial(clair.crawl, delay=0)


def page(*targets):
    return "Links: " + " ".join(f'<a href="{target}">to {target}</a>' for target in targets)


def moved(target):
    return 302, {"Location": target}, ""


def in_turn(*replies):
    waiting = iter(replies)
    return lambda _: next(waiting)


def drip():
    while True:
        time.sleep(0.01)
        yield "more "


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("HTTPS://Example.ORG.:443", "https://example.org/"),
        ("http://bücher.example/a b/./c/%2e%2e/%c3%a9%", "http://xn--bcher-kva.example/a%20b/%C3%A9%25"),
        ("http://me:secret@example.org/a%2fb?utm_term=x#top", "http://example.org/a%2Fb"),
        ("http://example.org\\a/..", "http://example.org/"),
    ],
)
def test_addresses_are_normalised(url, expected):
    assert normalise_url(url) == expected


@given(st.text("a./%2eE?#&é \\:@[", max_size=12))
def test_normalising_twice_changes_nothing(tail):
    once = normalise_url(f"http://example.org/{tail}")
    assert normalise_url(once) == once


@pytest.mark.parametrize(
    ("kind", "allowed"), [("folder", "a"), ("host", "ab"), ("domain", "abc"), ("any", "abcd")]
)
def test_scopes(kind, allowed):
    scope = Scope("http://example.org/docs/start", kind, (), ())
    urls = (
        "https://www.example.org/docs/a",
        "http://example.org/b",
        "http://x.example.org/c",
        "http://myexample.org/d",
    )
    assert "".join(url[-1] for url in urls if not scope.objection(url)) == allowed


@pytest.mark.parametrize(
    ("options", "paths"),
    [
        ({}, ["/", "/a", "/b.txt", "/deep"]),
        ({"max_pages": 2}, ["/", "/a"]),
        ({"max_depth": 1}, ["/", "/a", "/b.txt"]),
        ({"include": ["/a$", "d*p"]}, ["/", "/a", "/deep"]),
        ({"exclude": "/A"}, ["/", "/b.txt"]),
    ],
)
def test_limits(site, options, paths):
    other = site({"/": "Elsewhere"})
    start = page("a", "./a#top", "/%61?utm_source=x", "b.txt", other.url, "mailto:x", "http://[", "logo.png")
    web = site({"/": start, "/a": page("deep", "/"), "/b.txt": "B", "/deep": "Deep"})
    assert web.found(crawl(web.url, **options)) == paths
    assert (web.paths, other.paths) == (["/robots.txt", *paths], [])


def test_robots_rules_and_scope_hold_across_redirects(site):
    other = site({"/robots.txt": "User-agent: *\nDisallow: /"})
    rules = "\ufeffUser-agent: clair\nDisallow: /p\nAllow: /public\nDisallow: /*.tmp$\n"
    rules += "User-agent: *\nDisallow: /"
    web = site(
        {
            "/robots.txt": moved("/rules"),
            "/rules": rules,
            "/": page("in", "private", "public", "x.tmp", "out"),
            "/public": "Public",
            "/in": moved("/private"),
            "/out": moved(other.url),
        }
    )
    corpus = crawl(web.url)
    assert web.found(corpus) == ["/", "/public"]
    assert not {"/private", "/x.tmp"} & set(web.paths) and not other.paths
    assert "robots.txt" in web.reasons(corpus)["/in"] and "another host" in web.reasons(corpus)["/out"]
    assert web.found(crawl(web.url, scope="any")) == ["/", "/public"] and other.paths == ["/robots.txt"]
    with pytest.raises(clair.WebError, match="does not allow"):
        crawl(web.url, user_agent="Study/1.0 (clair@example.org)")
    assert web.headers[0]["User-Agent"].startswith("Clair/") and "Study" in web.headers[-1]["User-Agent"]


@pytest.mark.parametrize("robots", [(403, {}, ""), moved("/robots.txt"), b"\xff\x00 nonsense"])
def test_unavailable_robots_allow_everything(site, robots):
    assert len(crawl(site({"/robots.txt": robots, "/": "Home"}).url)) == 1


def test_a_group_of_robots_txt_is_ours_only_by_our_whole_name(site):
    rules = "User-agent: Cl\nUser-agent: air\nAllow: /\n\nUser-agent: *\nDisallow: /a"
    web = site({"/robots.txt": rules, "/": page("a", "b"), "/a": "A", "/b": "B"})
    assert web.found(crawl(web.url)) == ["/", "/b"]


def test_unreachable_robots_allow_nothing(site):
    web = site({"/robots.txt": (503, {}, ""), "/": "Home"})
    with pytest.raises(clair.WebError, match=r"503.*robots"):
        crawl(web.url)
    assert web.paths == ["/robots.txt"] * 3


@pytest.mark.parametrize(("robots", "delay"), [("", 0.15), ("User-agent: *\nCrawl-delay: 0.15", 0)])
def test_requests_are_spaced(site, robots, delay):
    web = site({"/robots.txt": robots, "/": page("a"), "/a": "A"})
    crawl(web.url, delay=delay)
    assert web.times[2] - web.times[1] >= 0.15


def test_retry_after_is_honoured(site):
    web = site({"/": in_turn((429, {"Retry-After": "1"}, ""), "Home")})
    assert crawl(web.url)[0].text == "Home" and web.times[2] - web.times[1] >= 1


@pytest.mark.parametrize(
    "pause", ["3600", formatdate(time.time() + 7200, usegmt=True)], ids=["seconds", "date"]
)
def test_a_long_retry_after_leaves_the_host_alone(site, pause):
    web = site({"/": page("a", "b"), "/a": (503, {"Retry-After": pause}, ""), "/b": "B"})
    assert "asks for a pause" in web.reasons(crawl(web.url))["/b"]
    assert web.paths == ["/robots.txt", "/", "/a"]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ((404, {}, "Gone"), "404 Not Found"),
        ((500, {}, ""), "500"),
        (moved("/bad"), "loop"),
        (lambda request: moved(f"{request.path}?"), "more than 10 redirects"),
        (moved("mailto:x"), "no http or https"),
        (moved("http://["), "no http or https"),
        (lambda _: (302, {"Location": "/bad"}, drip()), "loop"),
        (lambda _: (200, {}, itertools.repeat("x" * 9999)), "larger than"),
        ((200, {"Content-Encoding": "gzip"}, gzip.compress(b"x" * 2_000_000)), "larger than"),
        ((200, {"Content-Encoding": "gzip"}, "plain"), "compression"),
        (lambda _: (200, {}, drip()), "timed out"),
        ((200, {"Content-Length": "999"}, "Short"), "broke off"),
        (lambda _: None, "broke off"),
        ((200, {"Content-Type": "image/png"}, "x"), "not a document"),
        ((200, {"Content-Type": "application/pdf"}, "%PDF-1.4"), "PDF"),
    ],
)
def test_one_bad_page_costs_no_other(site, bad, reason):
    web = site({"/": page("good"), "/good": "Good", "/bad": bad})
    timeout = 0.7 if reason == "timed out" else 20
    corpus = clair.download(
        [f"{web.url}/bad?a", f"{web.url}/good"], delay=0, timeout=timeout, max_megabytes=1
    )
    assert web.found(corpus) == ["/good"]
    assert reason in web.reasons(corpus)["/bad?a"]


def test_endless_sites_end(site):
    web = site({"/robots.txt": "", "*": page("a/", "b/")})
    assert len(crawl(web.url)) == 1 and len(web.paths) < 10


def test_links_resolve_through_redirects_and_duplicates(site):
    web = site(
        {
            "/": page("old", "older", "copy", "refresh"),
            "/old": moved("/caf\xc3\xa9"),
            "/older": moved("/old"),
            "/caf%C3%A9": page("/"),
            "/copy": page("/"),
            "/refresh": '<meta http-equiv="refresh" content="0; URL=/last">',
            "/last": (200, {"Content-Type": "text/plain; charset=koi8-r"}, "лиса".encode("koi8-r")),
        }
    )
    corpus = crawl(web.url)
    assert web.found(corpus) == ["/", "/caf%C3%A9", "/refresh", "/last"]
    assert web.paths.count("/caf%C3%A9") == 1 and corpus[-1].text == "лиса"
    network = clair.hyperlink_network(corpus, external=True)
    arcs = list(zip(network.sources, network.targets, network.edge_attributes["links"], strict=True))
    assert arcs == [(0, 1, 3), (0, 2, 1), (1, 0, 1), (2, 3, 1)]


def test_pages_and_errors_appear_live_and_a_stop_keeps_them(site):
    web, seen = site({"/": page("gone", "a", "b"), "/a": "A", "/b": "B"}), []

    def watch(item):
        seen.append(type(item))
        if len(seen) == 3:
            raise clair.Stop

    corpus = crawl(web.url, on_page=watch)
    assert seen == [clair.Document, clair.Notice, clair.Document] and web.found(corpus) == ["/", "/a"]
    assert corpus.recipe.function == "crawl" and "stopped" in corpus.report[-1].reason


@pytest.mark.parametrize("robots", ["", "User-agent: *\nCrawl-delay: 100"], ids=["stalled", "delayed"])
def test_a_stop_breaks_into_a_wait(site, robots):
    web, ticks = site({"/robots.txt": robots, "/": page("a"), "/a": lambda r: r.rfile.read() or None}), []

    def watch(_fraction, message):
        ticks.append(message)
        if sum(each.endswith(f"Fetching {web.url}/a") for each in ticks) == 4:
            raise clair.Stop

    assert web.found(crawl(web.url, progress=watch)) == ["/"]
    assert not (robots and "/a" in web.paths)
    for thread in threading.enumerate():
        if thread.name == "clair-web":
            thread.join(5)
            assert not thread.is_alive()


def test_any_other_exception_cancels(site):
    with pytest.raises(ZeroDivisionError):
        crawl(site({"/": "Home"}).url, progress=lambda *_: 1 / 0)


@pytest.mark.parametrize("url", ["", "mailto:x", "no address", "http://", "http://me:secret@{}/"])
def test_a_bad_start_is_refused(site, url):
    with pytest.raises(clair.ClairError) as caught:
        crawl(url.format(site({}).url.removeprefix("http://")))
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("login", ["http://me:secret", "me:secret", "http://me:a/secret", "http://secret"])
def test_a_listed_password_is_neither_sent_nor_recorded(site, login):
    web = site({"/@me": "Mine"})
    listed = [f"{web.url}/@me", f"{login}@{web.url.removeprefix('http://')}/private"]
    for urls in listed, " ".join(listed), iter(listed):
        corpus = clair.download(urls, delay=0)
        assert web.found(corpus) == ["/@me"]
        assert "password" in corpus.report[0].reason
        assert "secret" not in f"{corpus.recipe} {corpus.report}"
    assert "/private" not in web.paths


@pytest.mark.parametrize(
    "text",
    [
        "# mine\n{0}/a,1\n\n {0}/b \n{0}/b#again",
        "My pages\n\nURL\n{0}/a,1\n{0}/b",
        'url,title\n"{0}/a,1",First\n{0}/b,Second',
        "Title;Address\nFirst;{0}/a,1\n;\nSecond;{0}/b",
    ],
)
def test_a_list_as_people_save_it(site, tmp_path, text):
    web = site({"/a,1": page("c"), "/b": "B", "/c": "C"})
    (tmp_path / "urls").write_text(text.format(web.url), encoding="utf-16")
    assert web.found(clair.download(tmp_path / "urls", delay=0)) == ["/a,1", "/b"]


def test_ctrl_c_saves_what_was_fetched(site, clair_command, tmp_path):
    def interrupt(request):
        signal.raise_signal(signal.SIGINT)
        request.rfile.read()

    web = site({"/": page("a", "b"), "/a": page("/"), "/b": interrupt})
    result = clair_command("crawl", web.url, "--delay", 0, "-o", tmp_path / "site.clair")
    assert result.exit_code == 0 and f"Fetched {web.url}/a" in result.stderr
    assert web.found(clair.Project.open(tmp_path / "site.clair")["corpus"]) == ["/", "/a"]


def test_pages_outlive_a_failed_save(site, clair_command, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def fill_the_disk(corpus, path, **_):
        raise clair.FileError(path, "the disk is full")

    monkeypatch.setattr(clair, "write_corpus", fill_the_disk)
    result = clair_command("download", site({"/": "Home"}).url, "--delay", 0, "-o", tmp_path / "pages.csv")
    (rescued,) = tmp_path.glob("*/pages.clair")
    assert result.exit_code == 1 and str(rescued) in result.stderr


def test_a_crawl_comes_through_a_pipe_with_its_links(site, clair_command):
    url = site({"/": '<a href="/fox">Red fox</a>', "/fox": "A fox."}).url
    pages = clair_command("crawl", url, "--delay", 0, "-o", "-").stdout_bytes
    ranks = clair_command("rank", "-", "--links", "-m", "pagerank", "--csv", input=pages).stdout
    assert ranks.splitlines()[1].startswith(f"{url}/fox,")


@pytest.mark.skipif(not MANUAL.is_dir(), reason="python3.11-doc is not installed")
def test_a_real_site(serve):
    url = serve(partial(SimpleHTTPRequestHandler, directory=MANUAL))
    corpus = crawl(f"{url}/tutorial", scope="folder")
    assert len(corpus) == len(list(MANUAL.glob("tutorial/*.html")))
    assert clair.centrality(clair.hyperlink_network(corpus), "pagerank").top(1)[0][0] == f"{url}/tutorial/"
