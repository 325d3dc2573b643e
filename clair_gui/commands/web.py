"""Crawling, downloading and searching the web, and the network of a corpus's links."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

import clair_engine as clair
from clair_gui.commands.command import Command, has_text
from clair_gui.commands.fetching import FetchDialog
from clair_gui.state.preferences import setting
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable, Workspace
from clair_gui.widgets.basics import ask_open, button, row
from clair_gui.widgets.form import Field, FormDialog, field_for, fields_for

NO_LINKS = "These documents have no hyperlinks. Web pages and Markdown files keep theirs."


def _fields(fetch: Callable[..., clair.Corpus], *own: str | Field) -> list[Field]:
    """A way of fetching's own options, and then those that all ways share."""
    return fields_for(
        fetch,
        *own,
        field_for(fetch, "delay", step=0.5),
        field_for(fetch, "articles", default=True),
        "main_text",
        field_for(fetch, "user_agent", default=_recalled("user_agent")),
        *(
            field_for(fetch, name, low=1, decimals=0, step=1, rare=True)
            for name in ("timeout", "max_megabytes")
        ),
    )


def _recalled(name: str) -> str:
    return setting(f"web/{name}")


class _WebDialog(FetchDialog):
    def hint(self, **hints: str) -> None:
        for name, hint in {"user_agent": self.form.fields["user_agent"].unset, **hints}.items():
            self.form.editor(name).setPlaceholderText(hint)

    def remember(self) -> None:
        QSettings().setValue("web/user_agent", self.form.values()["user_agent"])


class CrawlDialog(_WebDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        patterns = (field_for(clair.crawl, name, default="", rare=True) for name in ("include", "exclude"))
        fields = _fields(
            clair.crawl,
            Field("url", "Start at", "", "The address of the first page, or of a sitemap."),
            "scope",
            field_for(clair.crawl, "max_pages", step=100),
            "max_depth",
            *patterns,
            field_for(clair.crawl, "sitemaps", default=True, rare=True),
            field_for(clair.crawl, "obey_tags", rare=True),
        )
        about = "Fetch a page, the pages that it links to, and so on, as far as the site's robots.txt allows."
        super().__init__(workspace, parent, "Crawl a Website", about, fields)
        self.hint(url="https://…", include="such as /news/ /blog/", exclude="such as .pdf$ ?print")

    def request(self, **values: Any) -> tuple[str, partial[clair.Corpus]]:
        values |= {name: values[name].split() for name in ("include", "exclude")}
        host = re.sub(r"^\s*(\w+://)?(.*@)?(www\.)?|[/?#].*", "", values["url"], flags=re.IGNORECASE)
        return host, partial(clair.crawl, **values)


class DownloadDialog(_WebDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        self.addresses = QPlainTextEdit(placeholderText="An address on each line", tabChangesFocus=True)
        self.addresses.setAccessibleName("Addresses")
        self.addresses.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        choose = button("Use a File…", self._choose_file, "A list of addresses, or a table that holds them.")
        about = "Fetch the pages, PDFs or other documents at some addresses, without following their links."
        above = self.addresses, row(choose, None)
        super().__init__(workspace, parent, "Download Pages", about, _fields(clair.download), *above)
        self.hint()
        self._file = ""

    def request(self, **values: Any) -> tuple[str, partial[clair.Corpus]]:
        text = self.addresses.toPlainText()
        if text and text == self._file:
            return Path(text).stem, partial(clair.download, text, **values)
        # Addresses that were pasted side by side are parted too.
        return "Downloads", partial(clair.download, re.split(r"\n|[,;]?[ \t]+(?=https?://)", text), **values)

    def _choose_file(self) -> None:
        if path := ask_open(self, "Choose a List of Addresses"):
            self._file = path
            self.addresses.setPlainText(path)


class SearchDialog(_WebDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        def keyed(values: Mapping[str, Any]) -> bool:
            return values["service"] == "brave"

        key = "It is sent to Brave alone, and is saved nowhere."
        fields = _fields(
            clair.search_web,
            Field("query", "Search for", "", "Words, as you would type them on the site."),
            field_for(clair.search_web, "service", default="mediawiki"),
            field_for(clair.search_web, "url", default="", when=lambda values: not keyed(values)),
            Field("api_key", "Your API key", os.environ.get("BRAVE_API_KEY", ""), key, when=keyed),
            field_for(clair.search_web, "max_results", step=10),
            "fetch",
        )
        about = "Make a corpus of the pages that a search finds."
        super().__init__(workspace, parent, "Search the Web", about, fields)
        self.form.editor("api_key").setEchoMode(QLineEdit.EchoMode.Password)
        self.form.edited.connect(self._offer_address)
        self._offer_address("service")

    def request(self, **values: Any) -> tuple[str, partial[clair.Corpus]]:
        del values["url" if values["service"] == "brave" else "api_key"]
        self.outcome = "fetched" if values["fetch"] else "found"
        return values["query"][:40], partial(clair.search_web, **values)

    def remember(self) -> None:
        super().remember()
        values = self.form.values()
        QSettings().setValue(f"web/{values['service']}", values["url"])

    def _offer_address(self, edited: str) -> None:
        if edited == "service":
            service = self.form.values()["service"]
            self.form.editor("url").setText(_recalled(service))
            self.hint(url="such as en.wikipedia.org" if service == "mediawiki" else "such as localhost:8888")


def crawl_site(workspace: Workspace, parent: QWidget) -> None:
    CrawlDialog(workspace, parent).show()


def download_pages(workspace: Workspace, parent: QWidget) -> None:
    DownloadDialog(workspace, parent).show()


def search_web(workspace: Workspace, parent: QWidget) -> None:
    SearchDialog(workspace, parent).show()


def has_links(corpus: clair.Corpus) -> bool:
    return any(document.links for document in corpus)


def make_link_network(workspace: Workspace, parent: QWidget) -> None:
    text = Subject(workspace).text
    if not text.cached("has links", has_links, text.value):
        raise Unavailable(NO_LINKS)
    fields = fields_for(clair.hyperlink_network, "external", "self_links")
    about = "Make a network with an arrow wherever one document links to another."
    make = partial(workspace.create, f"{text.name} links", clair.hyperlink_network, text.value)
    FormDialog(parent, "Link Network", about, fields, "Make").then(make)


COMMANDS = [
    Command("File", "&Crawl a Website…", crawl_site, section="add"),
    Command("File", "&Download Pages…", download_pages, section="add"),
    Command("File", "Searc&h the Web…", search_web, section="add"),
    Command("Corpus", "Lin&k Network…", make_link_network, has_text, section="links"),
]
