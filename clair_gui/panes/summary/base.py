"""What the views share: one set of options, and the summary that follows from them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import compress

import numpy as np

import clair_engine as clair
from clair_engine.summary.by_topic import LARGE, typical_documents
from clair_gui.panes.summary import options, scope
from clair_gui.panes.summary.topics import suits_topics
from clair_gui.state.filter import check_not_empty
from clair_gui.state.subject import Subject
from clair_gui.state.workspace import Unavailable
from clair_gui.widgets.basics import button, label
from clair_gui.widgets.form import Field
from clair_gui.widgets.pane import Pane

SLOT = "summary"


class SummaryView(Pane):
    @property
    def subject(self) -> Subject:
        """A corpus has one summary, whichever of the things made from it is in view."""
        shown = Subject(self.workspace)
        return shown.text if shown.has_text else shown

    def open_sentence(self, sentence: clair.Sentence, chosen: Iterable[clair.Sentence]) -> None:
        """Show a sentence in the reader, with the chosen ones of the same document."""
        others = {(each.start, each.end) for each in chosen if each.document == sentence.document}
        spans = sorted(others | {(sentence.start, sentence.end)})
        at = spans.index((sentence.start, sentence.end))
        self.workspace.select([sentence.document], spans=spans[at:] + spans[:at])

    def group_options(self, values: options.Options) -> options.Options:
        """The options of `summarize_groups`, from the values of the form."""
        adjusted = options.adjustments(self.subject, values["method"])
        rest = options.measuring(values) | options.choosing(values) | adjusted
        named = options.length(values) | {name: rest.pop(name) for name in ("method", "query")}
        return named | {"options": rest}

    def opened(self) -> tuple[object, int] | None:
        """The document and start of the sentence that the reader is at."""
        selection = self.workspace.selection
        return (selection.ids[0], selection.spans[0][0]) if selection.ids and selection.spans else None

    def opened_rows(self, features: clair.SentenceFeatures) -> list[int]:
        """The row of that sentence, if it is among these."""
        place, corpus = self.opened(), features.index.corpus
        if place is None or place[0] not in corpus:
            return []
        here = features.documents == corpus.position(str(place[0]))
        return np.flatnonzero(here & (features.spans[:, 0] == place[1])).tolist()


class ScopedView(SummaryView):
    """A view of the one summary, with bars for its documents and its options."""

    under_filter = "part"
    shows_every_topic = False  # otherwise it shows one topic at a time

    def add_bars(self, fields: Sequence[Field] = options.FIELDS) -> None:
        help = "Summarise the documents now selected in any tab: one, several, or the results of a search."
        self._capture = button("Summarise Selection", self._capture_selection, help)
        self.scope = self.options(SLOT, [])
        self.scope.add(self._capture)
        self.form = self.options(SLOT, fields)
        self._typical = label(muted=True)
        self.scope.add(self._typical)

    def show_scope(self) -> tuple[str, list[str], scope.Parts]:
        """Bring the bar up to date. Returns the kind of scope, the captured ids, and the parts on offer."""
        subject = self.subject
        corpus, chosen = subject.corpus(), subject.chosen(SLOT)
        self._capture.setEnabled(any(map(subject.is_document, self.workspace.selection.ids)))
        ids = chosen.get("ids")
        captured = list(filter(corpus.__contains__, ids)) if isinstance(ids, list) else []
        kind, usual = str(chosen.get("scope", "")), "corpus"
        labels = subject.cached("documents by label", scope.labels, corpus)
        parts = labels if kind == "label" else scope.Parts({}, {})
        try:
            if not kind:
                usual = "topics"  # on show while they are found, so that "All documents" is a way out
                suits = suits_topics(subject, SLOT, self.form.values()["query"], find=self.shows_every_topic)
                kind = usual = "topics" if suits else "corpus"
            if kind == "topics" and not self.shows_every_topic:
                kind = "topic"
            if kind == "topic":
                parts = subject.cached("documents by topic to summarise", scope.topics, subject.topics())
            if kind == "community":
                found = scope.document_communities(subject)
                parts = subject.cached("documents by community", scope.communities, found)
            if parts.members and (kept := self.part_ids()) is not None:
                parts = self.workspace.remembered("scopes", (parts, kept), partial(parts.within, kept))
        finally:  # the bar must offer a way back while the topics or communities are not there
            every = "Every topic" if self.shows_every_topic else "A topic at a time"
            fields = scope.fields(len(captured), bool(labels.names), kind, parts.choices(), usual, every)
            self.scope = self.options(SLOT, fields, self.scope)
        return kind, captured, parts

    def part_ids(self) -> list[str] | None:
        """The documents that meet the filter; None if there is no filter."""
        if (part := self.filter.part()) is None:
            return None
        check_not_empty(self.filter, part)
        ids = self.subject.corpus().ids
        return self.workspace.remembered(
            "ids to summarise", (part,), lambda: list(compress(ids, part.tolist()))
        )

    def documents(self) -> list[str] | None:
        """The ids to summarise, or None for all. This also brings the bar up to date."""
        subject, (kind, captured, parts) = self.subject, self.show_scope()
        if parts.members:
            return parts.members[self.scope.values()[kind]]
        if kind == "selection" and not captured:
            everything = (
                "Summarise All Documents",
                lambda: subject.choose(SLOT, "Summarise All", scope="corpus"),
            )
            raise Unavailable("The documents that were selected are no longer in the corpus.", everything)
        kept = self.part_ids()
        if kind != "selection":
            return kept
        if kept is not None and not (captured := list(filter(set(kept).__contains__, captured))):
            raise Unavailable(
                "No selected document meets the filter.", ("Clear the Filter", self.filter.clear)
            )
        return captured

    def features(self) -> clair.SentenceFeatures:
        self._typical.clear()
        subject, documents = self.subject, self.documents()
        count = len(subject.corpus() if documents is None else documents)
        if count > LARGE and not (self.form.values()["query"] or "").strip():
            documents = subject.cached("typical documents", typical_documents, subject.topics(), documents)
            self._typical.setText(
                f"From {len(documents):,} of the {count:,} documents: those most typical of their topics."
            )
        # A slot for each, so that a look at one document does not cost the work done on all of them.
        slot = "sentences" if documents is None else "sentences of a part"
        asked = options.measuring(self.form.values()) | {"documents": documents, "reuse": subject.held(slot)}
        features = subject.saved(slot, clair.sentence_features, subject.index(), **asked)
        if not len(features.scored):
            raise Unavailable("These documents have no text to summarise.")
        return features

    def choosing(self) -> options.Options:
        """The options of `select_sentences`."""
        values = self.form.values()
        adjusted = options.adjustments(self.subject, values["method"])
        return options.length(values) | options.choosing(values) | adjusted

    def summary(self) -> clair.Summary:
        return self.subject.saved(SLOT, clair.select_sentences, self.features(), **self.choosing())

    def _capture_selection(self) -> None:
        """The ids are kept, because reading the summary changes the selection."""
        ids = sorted(self.subject.selected_documents())
        self.subject.choose(SLOT, "Summarise Selection", scope="selection", ids=ids)
