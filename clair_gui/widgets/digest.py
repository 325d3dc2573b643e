"""A short page of headings and links, for the reader's column."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTextBrowser, QWidget

from clair_engine.table import as_html
from clair_gui.widgets import theme

Follow = Callable[[], object]


class Page:
    """Is given plain text only, so that nothing in it is ever read as markup."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.links: list[tuple[str, Follow]] = []
        self._colours = theme.current()

    def heading(self, text: str) -> None:
        style = f"margin: {14 if self.parts else 0}px 0 0 0; color: {self._colours.muted}; font-weight: 600"
        self.parts.append(f'<p style="{style}"><small>{as_html(text.upper())}</small></p>')

    def note(self, text: str) -> None:
        self._paragraph(f'<span style="color: {self._colours.muted}">{as_html(text)}</span>')

    def words(self, words: Iterable[tuple[str, Follow]]) -> None:
        """Short links, run together."""
        links = (self._link(text, follow, self._colours.accent) for text, follow in words)
        self._paragraph(f'<span style="color: {self._colours.other}">&nbsp;· </span>'.join(links))

    def entry(self, title: str, text: str, follow: Follow, *, colour: str = "", aside: str = "") -> None:
        """A title, perhaps after a dot of colour, above some text. Either may be empty."""
        colours, lines = self._colours, []
        if title:
            dot = f'<span style="color: {as_html(colour)}">●</span> ' if colour else ""
            beside = f' <span style="color: {colours.muted}">{as_html(aside)}</span>' if aside else ""
            lines.append(f"{dot}<b>{self._link(title, follow, colours.ink)}</b>{beside}")
        if text:
            lines.append(self._link(text, follow, colours.muted if title else colours.ink))
        self._paragraph("<br>".join(lines))

    def _paragraph(self, markup: str) -> None:
        self.parts.append(f'<p style="margin: 4px 0 7px 0">{markup}</p>')

    def _link(self, text: str, follow: Follow, colour: str) -> str:
        self.links.append((text, follow))
        style = f"color: {colour}; text-decoration: none"
        return f'<a href="{len(self.links) - 1}" style="{style}">{as_html(text)}</a>'


class Digest(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Description")
        self.setAccessibleDescription("Left and Right go from link to link, and Enter follows one.")
        self.document().setDocumentMargin(8)
        self.page = Page()
        self._about: object = None
        self.anchorClicked.connect(self._follow)

    def show_page(self, page: Page, about: object) -> None:
        """It stays where it was scrolled to while it is `about` the same."""
        before, self.page = self.page, page
        if page.parts != before.parts:
            place = self.verticalScrollBar().value() if about == self._about else 0
            self.setHtml("".join(page.parts))
            self.verticalScrollBar().setValue(place)
        self._about = about

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab leaves at once, since there may be a hundred links."""
        return QWidget.focusNextPrevChild(self, forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            super().focusNextPrevChild(event.key() == Qt.Key.Key_Right)
        else:
            super().keyPressEvent(event)

    def _follow(self, link: QUrl) -> None:
        self.page.links[int(link.toString())][1]()
