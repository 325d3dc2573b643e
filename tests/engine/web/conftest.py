import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

import pytest


class Site:
    """A loopback site. A page is HTML, (status, headers, body), or a function of the request handler."""

    def __init__(self, serve, pages):
        self.pages, self.paths, self.times, self.headers = pages, [], [], []
        site = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                site.paths.append(self.path)
                site.times.append(time.monotonic())
                site.headers.append(self.headers)
                with suppress(OSError):  # the crawler hung up
                    site.answer(self)

            def log_message(self, *_):
                pass

        self.url = serve(Handler)

    def answer(self, request):
        page = self.pages.get(request.path.partition("?")[0], self.pages.get("*", (404, {}, "")))
        page = page(request) if callable(page) else page
        if page is None:
            return
        status, headers, body = page if isinstance(page, tuple) else (200, {}, page)
        request.send_response(status)
        for name, value in {"Content-Type": "text/html", **headers}.items():
            request.send_header(name, value)
        request.end_headers()
        for piece in [body] if isinstance(body, str | bytes) else body:
            request.wfile.write(piece.encode() if isinstance(piece, str) else piece)

    def found(self, corpus):
        return [id.removeprefix(self.url) for id in corpus.ids]

    def reasons(self, corpus):
        return {notice.source.removeprefix(self.url): notice.reason for notice in corpus.report}


@pytest.fixture
def site(serve, monkeypatch):
    monkeypatch.setattr("clair_engine.web.fetching.FIRST_PAUSE", 0.001)
    return lambda pages: Site(serve, pages)
