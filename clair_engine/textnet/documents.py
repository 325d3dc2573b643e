"""Documents as the nodes of a network."""

import re

import numpy as np

from clair_engine.corpus.corpus import Corpus, Document, opening_words
from clair_engine.network.network import Network
from clair_engine.progress import Progress, track
from clair_engine.text.boilerplate import without_boilerplate

OPENING = 3000  # characters, within which any mail header has ended
# As in "53446", "Document 7" and "wsj_0012", but not "1845-Polk".
_NUMBERED = re.compile(
    r"((?:doc|document|file|text|post|message)[\W_]*|[a-z]{1,4}[\W_]*\d\d)?\d[\W\d_]*", re.I
)
_DATED = re.compile(r"\D*(1[5-9]|20)\d\d(\D.*|[01]\d[0-3]\d)?")
_REPLY = re.compile(r"^(?:re: *)+", re.IGNORECASE)


def document_network(
    corpus: Corpus,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None = None,
    *,
    directed: bool = False,
) -> Network:
    """A node per document, with its title, label and metadata, and edges between positions."""
    attributes = corpus.metadata_columns()
    if any(document.label is not None for document in corpus):
        attributes["class"] = tuple(document.label for document in corpus)
    titles = tuple(document.title for document in corpus)
    return Network(corpus.ids, sources, targets, weights, directed, titles, attributes)


def telling_title(document: Document) -> str:
    """Its title; or, if that is only a file's number, its subject or opening words."""
    return better_titles(Corpus((document,))).get(document.id, document.title)


def better_titles(corpus: Corpus, progress: Progress = None) -> dict[str, str]:
    """By id, the subject or opening words of each document whose title is only a file's number.

    Numbers that are nearly all years or dates do say something, and stay.
    """
    if "_kept_titles" not in vars(corpus):  # every new threshold asks again
        numbered = [each for each in corpus if _NUMBERED.fullmatch(each.title[:100])]
        if sum(bool(_DATED.fullmatch(each.title)) for each in numbered) > 0.9 * len(numbered):
            numbered = []
        read = track(numbered, progress, "Reading titles")
        vars(corpus)["_kept_titles"] = {each.id: _heading(each) or each.title for each in read}
    return vars(corpus)["_kept_titles"]


def _heading(document: Document) -> str:
    text = _REPLY.sub("", without_boilerplate([document.text[:OPENING]])[0].lstrip())
    line = text.partition("\n")[0]
    return opening_words(line if len(line.split()) > 1 else text)
