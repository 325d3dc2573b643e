import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest

import clair_engine as clair
from clair_gui.state.subject import Subject

PAGES = {
    "/": "<title>Home</title><a href=fox>fox</a> <a href=gone>gone</a> <a href=hen>hen</a>",
    "/fox": "<title>Fox</title>The red fox. <a href=hen>hen</a>",
    "/hen": "<title>Hen</title>The blue hen.",
}


@pytest.fixture
def site(serve):
    """A small site with a search service. While `open` is cleared, its last page never comes."""
    site = SimpleNamespace(open=threading.Event(), keys=[])
    site.open.set()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = self.path.partition("?")[0]
            if path == "/hen":
                site.open.wait(60)
            results = {"results": [{"url": f"{site.url}/{name}"} for name in ("hen", "fox")]}
            wiki = {"query": {"pages": [{"fullurl": each["url"]} for each in results["results"]]}}
            answers = {"/search": results, "/brave": {"web": results}, "/w/api.php": wiki}
            body = json.dumps(answers[path]) if path in answers else PAGES.get(path)
            site.keys.append(self.headers["X-Subscription-Token"])
            with suppress(OSError):
                self.send_response(200 if body else 404)
                self.send_header("Content-Type", "text/html")
                self.end_headers()
                self.wfile.write((body or "").encode())

        def log_message(self, *_):
            pass

    site.url = serve(Handler)
    yield site
    site.open.set()


def titles(user):
    return [document.title for document in Subject(user.workspace).value]


def saved(user, path):
    user.choose_file(path)
    user.command("save")
    corpus = clair.Project.open(path)[user.workspace.state.current]
    return f"{corpus.recipe} {corpus.report} {path.read_bytes()}"


def stalled_crawl(user, site):
    site.open.clear()
    dialog = user.command("crawl_site")
    user.fill(dialog.form, url=site.url, delay=0.0)
    QTest.keyClick(dialog.form.editor("url"), Qt.Key.Key_Return)
    user.wait_until(lambda: len(dialog.log.shown()) == 3)
    return dialog


def test_a_crawl_from_the_start_screen(user, site):
    user.press("Crawl a Website…")
    dialog = user.dialog()
    user.press("Start", dialog)
    assert dialog.status.text() == "Give a web address."
    user.fill(dialog.form, url=site.url, delay=0.0)
    user.press("Start", dialog)
    assert Subject(user.workspace).value == clair.crawl(site.url, delay=0)
    assert "3 pages fetched, 1 skipped" in dialog.status.text()
    assert "404" in user.error
    user.press("Change Options", dialog)
    user.fill(dialog.form, exclude="gone hen$", max_depth=1)
    user.press("Start", dialog)
    assert titles(user) == ["Home", "Fox"]
    user.press("Close", dialog)
    user.command("undo")
    assert len(user.workspace.state.names) == 1


def test_a_crawl_that_met_its_limit_says_so(user, site):
    dialog = user.command("crawl_site")
    user.fill(dialog.form, url=site.url, delay=0.0, max_pages=2)
    user.press("Start", dialog)
    assert "the limit of 2 pages was reached" in dialog.status.text()


@pytest.mark.parametrize("way", ["stop", "cancel", "close"])
def test_pages_show_live_and_are_kept_however_the_crawl_ends(user, site, way):
    dialog = stalled_crawl(user, site)
    assert dialog.log.shown()["outcome"] == ["skipped", "fetched", "fetched"]
    assert not dialog.isModal()
    ways = {"stop": lambda: user.press("Stop", dialog), "cancel": user.window.activity.cancel.click}
    ways.get(way, dialog.close)()
    user.settle()
    assert titles(user) == ["Home", "Fox"]
    assert (user.dialog() is None) == (way == "close")


def test_closing_the_window_in_mid_crawl_offers_to_save_the_pages(user, site):
    stalled_crawl(user, site)
    asked = user.answer("Cancel")
    user.window.close()
    user.settle()
    assert len(asked) == 1
    assert titles(user) == ["Home", "Fox"]


def test_a_new_project_in_mid_crawl_asks_about_the_pages_and_does_not_inherit_them(user, site):
    stalled_crawl(user, site)
    asked = user.answer("Discard")
    user.command("new")
    assert len(asked) == 1
    assert not user.workspace.state.items


def test_pages_are_ranked_by_their_links_in_one_step(elements):
    pane = elements.pane("Rankings", "Table")
    elements.press("Rank by Links")
    network = clair.hyperlink_network(elements.workspace.state.items["Elements"])
    best = clair.centrality(network, "pagerank").scores.argmax()
    assert pane.isVisible() and not pane.remark.isVisible()
    assert pane.table.shown()["id"][0] == network.nodes[best]


def test_a_failure_leaves_the_options_to_be_mended(user, site):
    dialog = user.command("crawl_site")
    user.fill(dialog.form, url=f"{site.url}/gone", delay=0.0)
    user.press("Start", dialog)
    assert "404" in dialog.status.text()
    assert dialog.form.isVisible()
    assert not user.workspace.state.items


def test_a_list_is_downloaded_without_keeping_its_passwords(user, site, tmp_path):
    dialog = user.command("download_pages")
    private = site.url.replace("//", "//me:sesame@")
    dialog.addresses.setPlainText(f"{site.url}/fox, {site.url}/hen\n\n{private}/\n")
    user.fill(dialog.form, delay=0.0)
    user.press("Start", dialog)
    assert titles(user) == ["Fox", "Hen"]
    content = saved(user, tmp_path / "pages.clair")
    assert "/fox" in content
    assert "sesame" not in content

    (path := tmp_path / "birds.csv").write_text(f"name,url\nhen,{site.url}/hen\n")
    user.choose_file(path)
    for text in "Change Options", "Use a File…", "Start":
        user.press(text, dialog)
    assert (user.workspace.state.current, titles(user)) == ("birds", ["Hen"])


@pytest.mark.parametrize("service", ["mediawiki", "searxng"])
def test_a_search_remembers_its_service(user, site, service):
    dialog = user.command("search_web")
    user.fill(dialog.form, query="farm", service=service, url=site.url, delay=0.0)
    user.press("Start", dialog)
    assert (user.workspace.state.current, titles(user)) == ("farm", ["Hen", "Fox"])
    user.press("Close", dialog)
    dialog = user.command("search_web")
    user.fill(dialog.form, service=service)
    assert dialog.form.values()["url"] == site.url


def test_the_key_goes_to_the_service_alone(user, site, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("clair_engine.web.searching.BRAVE", f"{site.url}/brave")
    caplog.set_level("DEBUG")
    dialog = user.command("search_web")
    user.fill(dialog.form, query="farm", service="brave", api_key="sesame", max_results=2, delay=0.0)
    assert "sesame" not in dialog.form.editor("api_key").displayText()
    user.press("Start", dialog)
    assert titles(user) == ["Hen", "Fox"]
    assert site.keys[0] == "sesame"
    assert not any(site.keys[1:])
    settings = [QSettings().value(key) for key in QSettings().allKeys()]
    assert "sesame" not in f"{saved(user, tmp_path / 'farm.clair')} {settings} {caplog.text}"


def test_a_search_may_only_list_addresses_which_are_filtered_and_exported(user, site, tmp_path):
    dialog = user.command("search_web")
    user.fill(dialog.form, query="farm", service="searxng", url=site.url, delay=0.0, fetch=False)
    user.press("Start", dialog)
    found = user.workspace.state.items["farm"]
    assert "pages found" in dialog.status.text() and not any(each.text for each in found)
    user.press("Close", dialog)
    dialog = user.command("filter_corpus")
    user.fill(dialog.form, address="hen")
    user.press("Filter", dialog)
    user.choose_file(tmp_path / "farm.urls")
    dialog = user.command("export_corpus")
    user.fill(dialog.form, format="urls")
    dialog.accept()
    user.settle()
    assert (tmp_path / "farm.urls").read_text().split() == [found[0].url]
