"""The manual as a site: whole, self-contained, and searchable from file:// in a real browser."""

import shutil
import subprocess
from urllib.parse import unquote

import lxml.html
import pytest

import clair_engine as clair
from clair_engine.cli import build
from clair_gui.manual import site
from clair_gui.manual.pages import Page, Section


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return site.current_site(tmp_path_factory.mktemp("site") / "é #1").parent


@pytest.fixture(scope="module")
def pages(folder):
    return {path.name: lxml.html.fromstring(path.read_bytes()) for path in folder.glob("*.html")}


def test_every_page_is_in_the_menu(pages):
    listed = {*pages["index.html"].xpath("//nav/a/@href"), "index.html"}
    assert listed == set(pages) >= {f"{path.stem}.html" for path in site.sources().glob("*.md")}


def test_every_link_and_anchor_leads_somewhere_and_nothing_is_loaded_from_outside(folder, pages):
    anchors = {name: {"", *page.xpath("//@id")} for name, page in pages.items()}
    broken = []
    for name, page in pages.items():
        for element, _, address, _ in page.iterlinks():
            if element.tag == "a" and address.startswith(("http:", "https:")):
                continue
            file, _, anchor = unquote(address).partition("#")
            if not (folder / (file or name)).is_file() or anchor not in anchors.get(file or name, {""}):
                broken.append((name, address))
    assert broken == []


def test_the_references_hold_every_name_command_and_flag(pages):
    public = {name for name in clair.__all__ if callable(getattr(clair, name))}
    assert set(pages["python-reference.html"].xpath("//article/h2/text()")) == public
    assert "Topics.resized" in pages["python-reference.html"].xpath("//h3/text()")
    for name, command in build().commands.items():
        (flags,) = pages["command-reference.html"].xpath(f"//h2[.='clair {name}']/following-sibling::ul[1]")
        shown = [each for each in command.params if each.opts[0][0] == "-" and not each.hidden]
        assert all(each.opts[0] in flags.text_content() for each in shown), name


def test_a_term_is_explained_once_and_markup_stays_text():
    page = Page("p", "# Edge\n\n**Edge** `find()` <b>Edges</b> and an edge, in [a](a.md#b).")
    html = page.html({"find": "r.html#find"}, {"edge": Section(3, "Edge", "edge", 'A "link".')})
    assert html.splitlines()[1] == (
        '<p><strong>Edge</strong> <a href="r.html#find"><code>find()</code></a> &lt;b&gt;'
        '<a href="glossary.html#edge" class="term" title="A &quot;link&quot;.">Edges</a>&lt;/b&gt; '
        'and an edge, in <a href="a.html#b">a</a>.</p>'
    )


def test_the_site_is_written_again_only_when_the_manual_has_changed(folder, tmp_path, monkeypatch):
    copy = shutil.copytree(folder, tmp_path / "site")
    docs = shutil.copytree(site.sources(), tmp_path / "docs")
    monkeypatch.setattr(site, "sources", lambda: docs)
    (copy / "index.html").write_text("as it was")
    assert site.current_site(copy).read_text() == "as it was"
    (docs / "new.md").write_text("# A new page")
    assert '<a href="new.html">A new page</a>' in site.current_site(copy).read_text("utf-8")


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_the_search_works_from_a_file(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "site")
    typing = """<script>addEventListener("load", () => {
        for (const words of ["What is betweenness?", "find_topics", "summarizing", "<b>(zzzq"]) {
            query.value = words;
            query.dispatchEvent(new Event("input"));
            const first = results.querySelector("a")?.getAttribute("href");
            document.body.append(element("output", first ?? "none"));
        }
    })</script>"""
    with (copy / "index.html").open("a") as page:
        page.write(typing)
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", f"--user-data-dir={tmp_path}/b"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"]
    shown = subprocess.run(
        ["chromium", *flags, (copy / "index.html").as_uri()], capture_output=True, timeout=120
    )
    term, function, other_spelling, nothing = lxml.html.fromstring(shown.stdout).xpath("//output/text()")
    assert (term, function) == ("glossary.html#betweenness", "python-reference.html#find_topics")
    assert other_spelling != "none" == nothing
