"""One page of Markdown as HTML, with the headings and the text that the search needs."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token


@dataclass
class Section:
    level: int
    heading: str
    anchor: str
    text: str = ""


class Page:
    """`name` is the file's name without its ending. Asterisks in a `literal` page are not emphasis."""

    def __init__(self, name: str, markdown: str, *, literal: bool = False) -> None:
        self.name = name
        self._parser = MarkdownIt("commonmark", {"html": False}).enable("table")
        if literal:
            self._parser.disable("emphasis")
        self.tokens = self._parser.parse(markdown)
        self.sections = self._divide()
        self.title = self.sections[0].heading if self.sections else name

    @property
    def address(self) -> str:
        return f"{self.name}.html"

    def html(self, names: Mapping[str, str], glossary: Mapping[str, Section]) -> str:
        """Code that is one of `names` leads to its address, and a glossary term's first use to its entry."""
        unexplained = dict(glossary)
        for before, token in pairwise(self.tokens):
            if token.children and before.type not in ("heading_open", "th_open"):
                token.children = list(_linked(token.children, names, unexplained))
        return self._parser.renderer.render(self.tokens, self._parser.options, {})

    def _divide(self) -> list[Section]:
        """Also gives each heading the anchor that GitHub would, so that links work in both places."""
        sections: list[Section] = []
        seen: Counter[str] = Counter()
        for before, token in pairwise(self.tokens):
            if before.type == "heading_open":
                slug = re.sub(r"[^\w\- ]", "", plain(token).lower()).replace(" ", "-")
                anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
                seen[slug] += 1
                before.attrSet("id", anchor)
                if before.tag in ("h1", "h2", "h3"):
                    sections.append(Section(int(before.tag[1]), plain(token), anchor))
            elif sections and token.type in ("inline", "fence"):
                sections[-1].text = " ".join(f"{sections[-1].text} {plain(token)}".split())
        return sections


def plain(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if each.type == "softbreak" else each.content for each in token.children)


def _linked(
    tokens: list[Token], names: Mapping[str, str], unexplained: dict[str, Section]
) -> Iterator[Token]:
    depth = 0  # within a link, or within bold text, which names something in the window
    for token in tokens:
        depth += token.nesting
        if token.type == "link_open":
            _point_at_site(token)
        if not depth and token.type == "code_inline" and (name := token.content.split("(")[0]) in names:
            yield from _link(token, {"href": names[name]})
        elif not depth and token.type == "text":
            yield from _explained(token.content, unexplained)
        else:
            yield token


def _point_at_site(link: Token) -> None:
    target = str(link.attrs["href"])
    if target.startswith("../"):  # a file of the source tree, which the site does not hold
        del link.attrs["href"]
    elif ":" not in target:
        link.attrs["href"] = re.sub(r"\.md(?=#|$)", ".html", target)


def _explained(text: str, unexplained: dict[str, Section]) -> Iterator[Token]:
    """The text, with a link on each term that is still unexplained; those are then taken off the list."""
    while unexplained:
        terms = "|".join(map(re.escape, sorted(unexplained, key=len, reverse=True)))
        found = re.search(rf"(?<![\w-])({terms})s?(?![\w-])", text, re.I | re.A)
        if found is None:
            break
        entry = unexplained.pop(found[1].lower())
        link = {"href": f"glossary.html#{entry.anchor}", "class": "term", "title": entry.text}
        yield _text(text[: found.start()])
        yield from _link(_text(found[0]), link)
        text = text[found.end() :]
    yield _text(text)


def _link(token: Token, attributes: Mapping[str, str]) -> list[Token]:
    return [Token("link_open", "a", 1, dict(attributes)), token, Token("link_close", "a", -1)]


def _text(content: str) -> Token:
    return Token("text", "", 0, content=content)
