"""What the reader says of a term or a link of a map of terms: the sentences behind it."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np

import clair_engine as clair
from clair_engine.figures.network.styling import group_names
from clair_engine.names import counted
from clair_engine.table import display, shortened
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Pending, Selection, Unavailable
from clair_gui.widgets.digest import Page

SENTENCES = 25
LISTED_TERMS = 60
COMMUNITIES, TERMS_OF_EACH = 20, 12


def is_term_map(subject: Subject) -> bool:
    """Whether the item is one, and its corpus is still there to read."""
    return isinstance(subject.value, clair.Network) and subject.are_terms(subject.value) and subject.has_text


def map_page(subject: Subject) -> Page:
    """The communities, each with its most frequent terms."""
    page = Page()
    page.note("Click a term to read its sentences, or a link to read where both stand.")
    with suppress(Unavailable):
        found = subject.communities()
        for number, name in enumerate(group_names(found)[:COMMUNITIES]):
            terms = [found.network.nodes[node] for node in np.flatnonzero(found.membership == number)]
            page.heading(name)
            page.words(
                (str(term), partial(subject.workspace.select, [term])) for term in terms[:TERMS_OF_EACH]
            )
    return page


def chosen_terms(subject: Subject, selection: Selection) -> tuple[str, ...]:
    """The selected nodes of a map of terms. A document, which may be called like one, comes with spans."""
    if not is_term_map(subject) or selection.spans or (selection.edge and len(selection.ids) > 2):
        return ()
    return tuple(str(id) for id in selection.ids if id in subject.item(clair.Network).numbers)


def term_page(subject: Subject, terms: tuple[str, ...]) -> tuple[str, Page]:
    """A heading and a page. More than two terms are only listed."""
    from clair_engine.topics.term_uses import term_uses

    page, select, network = Page(), subject.workspace.select, subject.item(clair.Network)
    if len(terms) > 2:
        page.words((term, partial(select, [term])) for term in terms[:LISTED_TERMS])
        return counted(len(terms), "term"), page
    if len(terms) == 1:
        number = network.number(terms[0])
        facts = {name: cells[number] for name, cells in network.node_attributes.items()}
        page.note(" · ".join(f"{name} {display(fact).replace(',', '')}" for name, fact in facts.items()))
        page.heading("Goes with")
        others = _neighbours(network, number)[:LISTED_TERMS]
        page.words((other, partial(select, [terms[0], other], edge=True)) for other in others)
    else:
        page.words((term, partial(select, [term])) for term in terms)
    try:
        holders, uses = subject.cached("term uses", term_uses, subject.index(), terms, SENTENCES)
    except Unavailable as reason:
        page.note("Finding sentences…" if isinstance(reason, Pending) else str(reason))
    else:
        page.heading("Sentences" if len(terms) == 1 else "Where both stand")
        if len(terms) == 2:
            page.note(f"Both are in {counted(holders, 'document')}.")
        if not uses:
            page.note("They are never close in a text." if len(terms) == 2 else "It stands in no text.")
        for use in uses:
            title = shortened(subject.corpus()[use.document].title, 60)
            read = partial(select, [use.document], terms=terms, spans=use.spans)
            page.entry("" if title.rstrip("…")[:30] in use.text else title, use.text, read)
    return " – ".join(terms), page


def _neighbours(network: clair.Network, node: int) -> list[str]:
    """The most strongly linked first."""
    edges = np.flatnonzero((network.sources == node) | (network.targets == node))
    if network.weights is not None:
        edges = edges[np.argsort(-network.weights[edges], kind="stable")]
    return [str(network.nodes[other]) for other in network.sources[edges] + network.targets[edges] - node]
