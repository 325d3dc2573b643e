"""How a passage on the map is called, and its opening words."""

import re

from clair_engine.table import printable, shortened
from clair_engine.textnet.documents import telling_title
from clair_engine.topics.topics import Topics

_QUOTED_OR_HEADER = re.compile(r"[\s#:]*[>|]|\w+-[\w.-]+: ")
_REPLY = re.compile(r"^(re: *)+", re.IGNORECASE)


def title_of(topics: Topics, passage: int) -> str:
    """Its document's title; or, if that is only a file's number, the passage's subject or opening words."""
    title = telling_title(topics.index.corpus.documents[passage])
    return printable(shortened(_REPLY.sub("", title).strip() or title, 100))


def snippet(topics: Topics, passage: int, length: int, heading: bool = True) -> str:
    """Its start on one line, without headers, signatures and, if it has words of its own, quotations.

    The `heading` is a first line that is the text's title, such as a message's subject.
    """
    first, *lines = topics.index.corpus.documents[passage].text[:4000].strip().splitlines() or [""]
    own = [line for line in lines if line.strip() and not _QUOTED_OR_HEADER.match(line)] or lines
    if heading or not own or _REPLY.sub("", first).strip() != title_of(topics, passage):
        own.insert(0, first)
    text = " ".join(" ".join(own).split())
    return printable(text if len(text) <= length else text[:length].rsplit(" ", 1)[0] + "…")


def title_and_snippet(topics: Topics, passage: int, length: int) -> tuple[str, str]:
    """With no title if that is only the text's own opening."""
    title, text = title_of(topics, passage), snippet(topics, passage, length, heading=False)
    return "" if title.rstrip("…")[:40] in text[:50] else title, text
